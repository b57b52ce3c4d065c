"""Checks of arguments, and helpers for warnings and optional imports.

Each check takes the argument's name and value, and returns the value. Otherwise it raises a
ValueError that gives the name, the value and what is allowed.
"""

import importlib
import math
import sys
import warnings
from collections.abc import Collection
from decimal import Decimal
from numbers import Integral, Real
from types import ModuleType
from typing import Any

import numpy as np

from auxcore._forks import SETUP_LOCK

LATITUDES = ("geographic", "parametric", "geocentric", "rectifying", "conformal", "authalic")
_PACKAGES = ("auxcore", "projections")


def one_of(name: str, value: object, choices: Collection[str]) -> str:
    """Return value if it is among the choices."""
    if isinstance(value, str) and value in choices:
        return value
    raise ValueError(f"{name}={value!r} is not one of {', '.join(map(repr, choices))}")


def number(name: str, value: Any, low: float = -math.inf, high: float = math.inf) -> float:
    """Return value as a float if it is a finite real number from low to high."""
    if type(value) is not float:
        if getattr(value, "shape", None) == ():  # a NumPy scalar, or an array of no dimensions
            value = value.item()
        if isinstance(value, bool) or not isinstance(value, int | Real | Decimal):
            raise ValueError(f"{name}={value!r} must be a real number")
    try:
        if not math.isfinite(value):
            raise ValueError(f"{name}={value!r} must be finite")
    except OverflowError:
        raise ValueError(f"{name} is too large for a float, beyond ±1.8e308") from None
    if not low <= value <= high:
        raise ValueError(f"{name}={value!r} must be from {low:g} to {high:g}")
    return float(value)


def positive(name: str, value: Any) -> float:
    """Return value as a float if it is a finite number above zero."""
    result = number(name, value)
    if result <= 0:
        raise ValueError(f"{name}={value!r} must be greater than 0")
    return result


def integer(name: str, value: Any, low: int, high: int) -> int:
    """Return value as an int if it is a whole number from low to high."""
    if isinstance(value, bool) or not isinstance(value, Integral) or not low <= int(value) <= high:
        raise ValueError(f"{name}={value!r} must be an integer from {low} to {high}")
    return int(value)


def boolean(name: str, value: Any) -> bool:
    """Return value if it is True or False. Text is refused, since "False" would count as true."""
    if not isinstance(value, bool | np.bool_):
        raise ValueError(f"{name}={value!r} must be True or False")
    return bool(value)


def warn(message: str | Warning, category: type[Warning] = UserWarning) -> None:
    """Give a warning that points at the caller's own line, however deep in auxproj it arises."""
    level, frame = 1, sys._getframe()
    while frame.f_back and frame.f_globals.get("__name__", "").partition(".")[0] in _PACKAGES:
        level, frame = level + 1, frame.f_back
    warnings.warn(message, category, stacklevel=level)


def require(module: str) -> ModuleType:
    """Import an optional package, or say how to install it."""
    try:
        with SETUP_LOCK:
            return importlib.import_module(module)
    except ImportError as error:
        package = module.partition(".")[0]
        raise ImportError(
            f"this needs the package {package}, which did not import ({error}). "
            f"Install it with `pip install {package}`",
            name=package,
        ) from error
