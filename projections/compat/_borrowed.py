"""pyproj's own types where it is installed, so that a caller's `except` clauses still work."""

import contextlib
from collections.abc import Iterator
from typing import Any

from auxcore._runtime import require


def borrowed(module: str, name: str, otherwise: Any) -> Any:
    """Return something from one of pyproj's modules, or its stand-in."""
    try:
        return getattr(require(f"pyproj.{module}"), name)
    except ImportError:
        return otherwise


def error(kind: str, message: str) -> Exception:
    """Return one of pyproj's errors, or without pyproj their base class."""
    made: Exception = borrowed("exceptions", kind, RuntimeError)(message)
    return made


@contextlib.contextmanager
def raising(kind: str) -> Iterator[None]:
    """Turn our refusal of a definition into pyproj's."""
    try:
        yield
    except ValueError as refusal:
        raise error(kind, str(refusal)) from None


def lacking(what: str) -> NotImplementedError:
    """Return the error for something that pyproj has and we do not."""
    return NotImplementedError(f"projections.compat does not support {what}")
