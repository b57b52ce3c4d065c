"""Describe the processor and the packages on which the benchmarks run."""

import platform
import re
from importlib.metadata import version
from pathlib import Path

import pyproj

from auxcore._arrays.threads import thread_limit
from auxcore._engines.compiled.settings import processor
from gallery.benchmarks.timer import limited_threads

VECTOR_INSTRUCTIONS = {"+avx512f": "AVX-512", "+avx2": "AVX2", "+neon": "NEON"}
PACKAGES = "NumPy", "Numba", "Shapely", "GeoPandas", "pandas", "pyproj"


def processor_name():
    """Return the processor's model, which only Linux gives in full."""
    info = Path("/proc/cpuinfo")
    if info.exists():
        model = re.search(r"model name\s*: (.*)", info.read_text())
        if model:
            return model[1]
    return platform.processor() or platform.machine()


def vector_instructions():
    """Return the name of the widest vector instructions that Numba can use."""
    for feature, name in VECTOR_INSTRUCTIONS.items():
        if feature in processor().features:
            return name
    return "no vector instructions"


def describe():
    """Return one line for the processor, and one for the versions."""
    with limited_threads(None):
        thread_count = thread_limit()
    packages = ", ".join(f"{name} {version(name)}" for name in PACKAGES)
    return (
        f"{processor_name()}, {vector_instructions()}, {thread_count} threads.\n"
        f"Python {platform.python_version()}, {packages} (PROJ {pyproj.proj_version_str})."
    )
