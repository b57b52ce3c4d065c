"""What the readers share: the warning about a datum shift, and the giving of their warnings."""

from collections.abc import Callable
from typing import TypeVar

from auxcore import WGS84, Ellipsoid
from projections._definitions.ellipsoids import axis_difference
from projections._definitions.matching import AGREEMENT_METRES
from projections._definitions.quoting import shortened
from projections._warnings import Advice, DefinitionWarning, ignored_shift_warning, warn_of_each

ResultT = TypeVar("ResultT")

_LONGEST_MESSAGE = 800
"""The most characters in a message. A limit is needed because it may quote input of any length."""


def shift_moves_points(has_nonzero_term: bool, ellipsoid: Ellipsoid) -> bool:
    """Tell whether a datum shift from this ellipsoid to WGS 84 changes any coordinates.

    Even a shift whose terms are all zero does, if the two ellipsoids differ.
    """
    return has_nonzero_term or axis_difference(ellipsoid, WGS84) > AGREEMENT_METRES


def datum_shift_warning(quote: str) -> DefinitionWarning:
    """Return the warning that a projection ignores the datum shift that `quote` gives."""
    return ignored_shift_warning(
        f"{quote} is a datum shift, which a projection ignores: latitudes and longitudes are "
        "taken to be on the definition's own datum. For WGS 84 or GPS positions, ",
        Advice.USE_TRANSFORMER,
    )


def read_and_warn(read: Callable[[list[Warning]], ResultT]) -> ResultT:
    """Call ``read(warnings)`` with an empty list, give the warnings it adds, and return its result.

    If it raises an error, no warning is given. Every message is limited in length.
    """
    warnings: list[Warning] = []
    try:
        result = read(warnings)
    except ValueError as error:
        raise ValueError(shortened(str(error), _LONGEST_MESSAGE)) from None
    for warning in warnings:
        warning.args = (shortened(str(warning), _LONGEST_MESSAGE),)
    warn_of_each(warnings)
    return result
