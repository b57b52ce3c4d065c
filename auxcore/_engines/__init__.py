"""The engines that run formulas, and the choice among them.

A formula is written once, over the functions of `namespace.Namespace`. An engine turns it into a
`kernel.Kernel` that runs on points and arrays: by Numba (`compiled`), by NumPy (`numpy_engine`) or
by mpmath (`mpmath_engine`). Two more namespaces serve the formulas themselves: `decimals` computes
their constants, and `duals` their derivatives.
"""

import importlib.util
import os
import time
from collections.abc import Callable
from functools import cache

from auxcore._checks import one_of, require
from auxcore._engines.fallback import give_up_numba
from auxcore._engines.kernel import Kernel
from auxcore._engines.numpy_engine import NumpyKernel
from auxcore._forks import SETUP_LOCK

ENGINES = ("numba", "numpy", "mpmath")
IMPORT_TIME = time.time()
"""A source file that has changed since then may differ from the code that is running."""


def _load_getenv() -> Callable[[bytes], bytes | None] | None:
    """Return the C library's `getenv`, or None where it is not available.

    Every call of a geodesic function looks up AUXPROJ_ENGINE, which is usually not set.
    `os.environ` finds that out by raising and catching a KeyError, which takes about six times as
    long as `getenv` does. Changes to `os.environ` are passed on to the C library, so both agree.
    """
    if os.name != "posix":
        return None
    try:
        import ctypes

        # A PyDLL keeps the GIL, so no other Python thread can change the environment meanwhile.
        getenv = ctypes.PyDLL(None).getenv
    except (AttributeError, ImportError, OSError):
        return None
    getenv.restype = ctypes.c_char_p
    return getenv


_getenv = _load_getenv()
_PROCESS_ENVIRON = os.environ
"""`getenv` does not see a mapping that a program puts in the place of this one, as tests may."""


def _fastest() -> type[Kernel]:
    """Return the Numba engine if it is installed and suits the processor, and else NumPy's."""
    try:
        if importlib.util.find_spec("numba") is None:
            return NumpyKernel
        _load("numba")
        from auxcore._engines.compiled.kernel import DefaultKernel
        from auxcore._engines.compiled.settings import processor

        return DefaultKernel if processor().has_fused_multiply_add else NumpyKernel
    except Exception as error:  # a Numba built for another NumPy or LLVM fails in many ways
        give_up_numba(error)
        return NumpyKernel


@cache
def _load(name: str | None) -> type[Kernel]:
    """Import an engine and return its class of kernels. None stands for the fastest engine."""
    if name == "numpy":
        return NumpyKernel
    with SETUP_LOCK:
        if name is None:
            return _fastest()
        if name == "numba":
            if importlib.util.find_spec("numba") is None:
                require("numba")  # which says how to install it
            from auxcore._engines.compiled.kernel import NumbaKernel
            from auxcore._engines.compiled.settings import is_jit_disabled

            if is_jit_disabled():
                raise RuntimeError("the Numba engine cannot run while NUMBA_DISABLE_JIT is set")
            return NumbaKernel
        require("mpmath")
        from auxcore._engines.mpmath_engine import MpmathKernel

        return MpmathKernel


def check_engine(engine: str | None) -> str | None:
    """Check and return the `engine` argument of a public function, without loading the engine."""
    return None if engine is None else one_of("engine", engine, ENGINES)


def kernel_type(engine: str | None) -> type[Kernel]:
    """Return the engine named by the argument, else by AUXPROJ_ENGINE, else the fastest one."""
    if engine is not None:
        return _load(check_engine(engine))
    if _getenv and os.environ is _PROCESS_ENVIRON and not _getenv(b"AUXPROJ_ENGINE"):
        return _load(None)
    preferred = os.environ.get("AUXPROJ_ENGINE")
    if not preferred:
        return _load(None)
    return _load(one_of("AUXPROJ_ENGINE", preferred, ENGINES))


def float_engine(engine: str | None = None) -> str | None:
    """Return an engine that computes in floats: the one given, or NumPy in place of mpmath."""
    return "numpy" if kernel_type(engine).dtype is object else engine
