"""Numba's settings, found without importing it wherever they must be its defaults."""

import os
import sys
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from llvmlite import binding

from auxcore._checks import require

_VARIABLES = "NUMBA_CPU_NAME", "NUMBA_CPU_FEATURES", "NUMBA_ENABLE_AVX", "NUMBA_DISABLE_JIT"


class Processor(NamedTuple):
    """What the code is compiled for, in LLVM's words."""

    triple: str
    name: str
    features: str
    """What the code may use, such as "+avx2,-avx512f"."""

    @property
    def has_fused_multiply_add(self) -> bool:
        """Without that instruction each use is a library call, and NumPy is the faster engine."""
        if not self.triple.startswith(("x86", "i386", "i686")):
            return True  # it is part of every other 64-bit architecture that Numba runs on
        return not {"+fma", "+fma4"}.isdisjoint(self.features.split(","))


def _config() -> Any:
    """Return `numba.config`, or None if nothing can have changed it."""
    is_set = any(name in os.environ for name in _VARIABLES) or os.path.exists(".numba_config.yaml")
    return require("numba").config if is_set or "numba" in sys.modules else None


def is_jit_disabled() -> bool:
    """Tell whether NUMBA_DISABLE_JIT is set."""
    config = _config()
    return config is not None and bool(config.DISABLE_JIT)


def numbas_processor() -> Processor:
    """Import Numba, and return what it compiles for."""
    context = require("numba.core.registry").cpu_target.target_context
    return Processor(*map(str, context.codegen().magic_tuple()))


@cache
def processor() -> Processor:
    """Return the processor, or the one that Numba is told to compile for."""
    if _config() is not None:
        return numbas_processor()
    try:
        features = binding.get_host_cpu_features().flatten()
    except RuntimeError:  # LLVM cannot tell on some systems
        features = ""
    return Processor(binding.get_process_triple(), binding.get_host_cpu_name(), features)


def cache_folder() -> Path:
    """Return the folder for machine code: within Numba's cache if that is set, else the user's."""
    config = _config()
    root = os.environ.get("NUMBA_CACHE_DIR") if config is None else config.CACHE_DIR
    if not root:
        if os.name == "nt":
            root = os.environ.get("LOCALAPPDATA") or "~/AppData/Local"
        elif sys.platform == "darwin":
            root = "~/Library/Caches"
        else:
            root = os.environ.get("XDG_CACHE_HOME") or "~/.cache"
    return Path(os.path.expanduser(root), "auxproj")
