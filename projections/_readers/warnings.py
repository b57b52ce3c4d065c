"""The warnings of the readers, which are given only once a definition has been read."""

from collections.abc import Callable
from typing import TypeVar

from auxcore import WGS84, Ellipsoid
from projections._definitions.angles import shortened
from projections._definitions.ellipsoids import axis_difference
from projections._definitions.matching import AGREEMENT_METRES
from projections._warnings import (
    DefinitionWarning,
    ignored_shift_warning,
    warn_of_each,
)

Result = TypeVar("Result")

_LONGEST = 800
"""Characters of a message, which may quote text of any length."""


def shifts(any_term: bool, ellipsoid: Ellipsoid) -> bool:
    """Tell whether a shift to WGS 84 moves a point. Even zeros do, between two ellipsoids."""
    return any_term or axis_difference(ellipsoid, WGS84) > AGREEMENT_METRES


def ignored_shift(quote: str) -> DefinitionWarning:
    """Word the warning about a datum shift."""
    return ignored_shift_warning(
        f"{quote} is a datum shift, which a projection ignores: latitudes and longitudes are "
        "taken to be on the definition's own datum. For WGS 84 or GPS positions, use Transformer"
    )


def read_and_warn(read: Callable[[list[Warning]], Result]) -> Result:
    """Return read(notes), and show the notes to the caller of the public function."""
    notes: list[Warning] = []
    try:
        result = read(notes)
    except ValueError as error:
        raise ValueError(shortened(str(error), _LONGEST)) from None
    for note in notes:
        note.args = (shortened(str(note), _LONGEST),)
    warn_of_each(notes)
    return result
