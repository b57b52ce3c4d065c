"""The classes of the warnings that auxproj gives, by which a program can filter them."""

import copy
import enum
from collections.abc import Iterable, Mapping
from typing import TypeVar

from auxcore._runtime import warn


class DefinitionWarning(UserWarning):
    """Part of the definition of a projection or a coordinate system is ignored or assumed.

    >>> import warnings
    >>> from projections import from_proj
    >>> with warnings.catch_warnings(action="error", category=DefinitionWarning):
    ...     from_proj("+proj=merc +lat_1=30")
    Traceback (most recent call last):
    projections.DefinitionWarning: +lat_1=30 has no effect on ...
    """

    __module__ = "projections"

    _is_about_datum_shift = False


class BallparkWarning(UserWarning):
    """A datum shift, horizontal or vertical, is guessed or left out.

    >>> import warnings
    >>> from projections import Transformer
    >>> with warnings.catch_warnings(action="error", category=BallparkWarning):
    ...     Transformer("+proj=longlat +ellps=bessel", "EPSG:4326")
    Traceback (most recent call last):
    projections.BallparkWarning: between ... there is only a ballpark guess...
    """

    __module__ = "projections"


class MissingGridWarning(UserWarning):
    """A better operation lacks a grid or a step, or a grid file that was given is not used.

    >>> import warnings
    >>> from projections import Transformer
    >>> with warnings.catch_warnings(action="error", category=MissingGridWarning):
    ...     Transformer("EPSG:4267", "EPSG:4269")
    Traceback (most recent call last):
    projections.MissingGridWarning: a better operation cannot run...
    """

    __module__ = "projections"


class Advice(enum.Enum):
    """The parts of messages that name the Python interface. The command has its own wording."""

    USE_TRANSFORMER = "use Transformer"
    SEE_MISSING = " See Transformer.missing"
    READ_WITH_FROM_CRS = ". To give a projection its datum, read it with from_crs"
    READ_AS_PIPELINE = ": read it with Transformer.from_pipeline"
    PASS_GRIDS = " Pass the grid file, or its folder, as grids=."
    ALLOW_BALLPARK = ". Pass ballpark='allow' to accept the guess"
    REFUSE_BALLPARK = ". ballpark='raise' gives NaN there"


MessagePart = str | Advice
_Exception = TypeVar("_Exception", bound=Exception)


def with_advice(kind: type[_Exception], *parts: MessagePart) -> _Exception:
    """Return a warning or an error whose message joins the parts, and which remembers them."""
    exception = kind("".join(part.value if isinstance(part, Advice) else part for part in parts))
    vars(exception)["_message_parts"] = parts
    return exception


def message_parts(message: object) -> tuple[MessagePart, ...]:
    """Return the parts that were given to `with_advice`. Any other message is a single part."""
    return getattr(message, "_message_parts", (str(message),))


def reworded(exception: _Exception, wording: Mapping[Advice, str]) -> _Exception:
    """Return a warning or an error with its advice in the words of another interface."""
    parts = message_parts(exception)
    if not any(isinstance(part, Advice) for part in parts):
        return exception
    texts = (wording.get(part, part) if isinstance(part, Advice) else part for part in parts)
    return with_advice(type(exception), *texts)


def ignored_shift_warning(*parts: MessagePart) -> DefinitionWarning:
    """Return the warning that a projection ignores the datum shift in its definition.

    A caller that does apply the shift, as `Transformer` does, finds it with `is_about_shift`.
    """
    warning = with_advice(DefinitionWarning, *parts)
    warning._is_about_datum_shift = True
    return warning


def is_about_shift(warning: object) -> bool:
    """Tell whether a warning was made by `ignored_shift_warning`."""
    return isinstance(warning, DefinitionWarning) and warning._is_about_datum_shift


def warn_of_each(warnings: Iterable[Warning]) -> None:
    """Give the warnings in order, leaving out any that repeats an earlier one."""
    for warning in {str(warning): warning for warning in warnings}.values():
        # A filter may raise the warning, so a copy is given: the original may be in a cache.
        warn(copy.copy(warning))
