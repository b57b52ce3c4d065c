"""Access to pyproj's exceptions and result classes, with stand-ins where pyproj is not installed.

Using pyproj's own classes keeps a caller's `except` clauses and `isinstance` tests working.
"""

import contextlib
from collections.abc import Iterator
from typing import Any

from auxcore._runtime import require
from projections._warnings import Advice, reworded

WORDING = {
    Advice.SEE_MISSING: "",
    Advice.READ_WITH_FROM_CRS: "",
    Advice.PASS_GRIDS: " A grid must be in one of pyproj's data folders.",
    Advice.ALLOW_BALLPARK: ". Pass allow_ballpark=True to accept the guess",
    Advice.REFUSE_BALLPARK: ". allow_ballpark=True accepts it, and False gives infinity there",
}
"""The advice of auxproj's messages, in terms of pyproj's options."""


def pyproj_type(module: str, name: str, fallback: Any) -> Any:
    """Return the class `pyproj.<module>.<name>`, or `fallback` if pyproj is not installed."""
    try:
        return getattr(require(f"pyproj.{module}"), name)
    except ImportError:
        return fallback


def pyproj_transformer_class() -> Any:
    """Return pyproj's own class, even if a program has put ours in `pyproj.Transformer`."""
    return require("pyproj.transformer").Transformer


def pyproj_error(class_name: str, message: str) -> Exception:
    """Return one of pyproj's exceptions. Without pyproj it is their base class, `RuntimeError`."""
    error: Exception = pyproj_type("exceptions", class_name, RuntimeError)(message)
    return error


@contextlib.contextmanager
def reraise_as(class_name: str) -> Iterator[None]:
    """Turn a `ValueError` from auxproj into the exception that pyproj would raise."""
    try:
        yield
    except ValueError as error:
        raise pyproj_error(class_name, str(reworded(error, WORDING))) from None


def outside_domain_error(prefix: str, detail: object) -> Exception:
    """Return the exception of `errcheck=True`. It has PROJ's wording, which Cartopy looks for."""
    message = f"{prefix} error: Point outside of projection domain: {detail}"
    return pyproj_error("ProjError", message)


def unsupported_error(feature: str) -> NotImplementedError:
    """Return the exception for a feature of pyproj that this package does not have."""
    return NotImplementedError(f"projections.compat does not support {feature}")
