"""The engines that run formulas, and the choice among them."""

import importlib.util
import os
import warnings
from functools import cache

from auxcore._checks import one_of, require
from auxcore._engines.kernel import Kernel

ENGINES = ("numba", "numpy", "mpmath")


@cache
def _default() -> str:
    if importlib.util.find_spec("numba") is None:
        return "numpy"
    try:
        _load("numba")
    except Exception as error:  # a Numba built for another NumPy or LLVM fails in many ways
        warnings.warn(
            f"Numba is installed but cannot be used, so the slower NumPy engine runs: {error}",
            RuntimeWarning,
            stacklevel=2,
        )
        return "numpy"
    return "numba"


@cache
def _load(name: str) -> type[Kernel]:
    if name == "numba":
        if require("numba", "fast").config.DISABLE_JIT:
            raise RuntimeError("the Numba engine cannot run while NUMBA_DISABLE_JIT is set")
        from auxcore._engines.compiled.kernel import NumbaKernel

        return NumbaKernel
    if name == "mpmath":
        require("mpmath", "exact")
        from auxcore._engines.mpmath_engine import MpmathKernel

        return MpmathKernel
    from auxcore._engines.numpy_engine import NumpyKernel

    return NumpyKernel


def check_engine(engine: str | None) -> str | None:
    """Return the name of an engine, or None for the default, without loading it."""
    return None if engine is None else one_of("engine", engine, ENGINES)


def kernel_type(engine: str | None) -> type[Kernel]:
    """Return the engine named by the argument, else by AUXPROJ_ENGINE, else the fastest one."""
    if engine is None and (preferred := os.environ.get("AUXPROJ_ENGINE")):
        engine = one_of("AUXPROJ_ENGINE", preferred, ENGINES)
    return _load(check_engine(engine) or _default())
