"""The engines that run formulas, and the choice among them."""

import importlib.util
import os
from functools import cache

from auxcore._checks import one_of, require
from auxcore._engines.fallback import give_up_numba
from auxcore._engines.kernel import Kernel
from auxcore._engines.numpy_engine import NumpyKernel
from auxcore._forks import SETTING_UP

ENGINES = ("numba", "numpy", "mpmath")
_VARIABLE = getattr(os.environ, "encodekey", str)("AUXPROJ_ENGINE")


def _fastest() -> type[Kernel]:
    try:
        if importlib.util.find_spec("numba") is None:
            return NumpyKernel
        _load("numba")
        from auxcore._engines.compiled.kernel import DefaultKernel, has_fused_multiply_add

        return DefaultKernel if has_fused_multiply_add() else NumpyKernel
    except Exception as error:  # a Numba built for another NumPy or LLVM fails in many ways
        give_up_numba(error)
        return NumpyKernel


@cache
def _load(name: str | None) -> type[Kernel]:
    if name == "numpy":
        return NumpyKernel
    with SETTING_UP:
        if name is None:
            return _fastest()
        if name == "numba":
            if require("numba").config.DISABLE_JIT:
                raise RuntimeError("the Numba engine cannot run while NUMBA_DISABLE_JIT is set")
            from auxcore._engines.compiled.kernel import NumbaKernel

            return NumbaKernel
        require("mpmath")
        from auxcore._engines.mpmath_engine import MpmathKernel

        return MpmathKernel


def check_engine(engine: str | None) -> str | None:
    """Return the name of an engine, or None for the default, without loading it."""
    return None if engine is None else one_of("engine", engine, ENGINES)


def kernel_type(engine: str | None) -> type[Kernel]:
    """Return the engine named by the argument, else by AUXPROJ_ENGINE, else the fastest one."""
    if engine is not None:
        return _load(check_engine(engine))
    # Asking `os.environ` for a missing name takes as long as solving two geodesics.
    absent = _VARIABLE not in getattr(os.environ, "_data", (_VARIABLE,))
    preferred = None if absent else os.environ.get("AUXPROJ_ENGINE")
    return _load(one_of("AUXPROJ_ENGINE", preferred, ENGINES) if preferred else None)
