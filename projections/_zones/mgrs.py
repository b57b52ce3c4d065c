"""The Military Grid Reference System: UTM and UPS coordinates on WGS 84, written as text.

In 33UXP0501439495, 33 is the UTM zone and U is the band of latitude. XP is a square of 100 km, and
05014 and 39495 are the metres east and north of its corner. Fewer digits name a larger square.
"""

import math
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from auxcore import WGS84
from auxcore._runtime import (
    as_array,
    blocks,
    containers,
    integer,
    kernel_type,
    one_of,
    pieces,
    real_array,
)
from projections._definitions.quoting import shortened
from projections._frame.errors import DomainError
from projections._zones.mgrs_squares import (
    EQUATOR_ROW,
    NO_SQUARE,
    SQUARE_METRES,
    find_squares,
    letters_of,
    why_no_square,
)
from projections._zones.mgrs_text import (
    MAX_DIGITS,
    Parts,
    as_text,
    join_parts,
    split_references,
    text_dtype,
    why_malformed,
)
from projections._zones.utm_ups import NO_ZONE, run_forward, run_inverse

DEFAULT_DIGITS = 5
"""These give a square of one metre."""
ROUND_TRIP_METRES = 5e-8
"""A bound on how far rounding moves a grid coordinate, on its way to degrees and back."""

_POINTS_PER_PIECE = 16_000
"""So many references are handled at a time, which keeps their characters in the cache.

With a power of two, the rows of characters would compete for the same lines of that cache.
"""
_SQUARE_MICROMETRES = 10**MAX_DIGITS
_POWERS_OF_TEN = 10 ** np.arange(MAX_DIGITS + 1, dtype=np.int64)


class InvalidReferenceError(DomainError):
    """The `DomainError` of a text that names no square. Its `point` is NaN."""

    def __init__(self, reference: str, index: tuple[int, ...], reason: str) -> None:
        super().__init__((math.nan, math.nan), index, reason)
        self.reference = reference
        self.args = reference, index, reason

    def __str__(self) -> str:
        quoted = f"MGRS reference {shortened(self.reference)!r}"
        if not self.index:
            return f"{quoted}: {self.reason}"
        index = self.index[0] if len(self.index) == 1 else self.index
        return f"{quoted} at index {index}: {self.reason}"


def _flat_pieces(*arrays: Any) -> Iterator[tuple[slice, list[NDArray[Any]]]]:
    """Yield flat pieces of arrays of one shape, each with its place in the flattened whole."""
    shape, start = arrays[0].shape, 0
    for index in pieces(shape, _POINTS_PER_PIECE) if shape else [...]:
        piece = [array[index].ravel() for array in arrays]
        yield slice(start, start + len(piece[0])), piece
        start += len(piece[0])


def _parts_at(lon: Any, lat: Any, digits: int, engine: str | None, slack: float) -> Parts:
    """Return the parts of the references of points, which are given as flat arrays."""
    x, y, zone, south = run_forward(WGS84, True, engine, lon, lat)
    zone = zone.astype(np.int32)
    metres, lat = np.array([x, y], np.float64) + slack, lat.astype(np.float64)
    # A bad point gets the parts of some good one. Its zone marks it.
    bad = np.flatnonzero(zone == NO_ZONE)
    metres[:, bad], lat[bad] = SQUARE_METRES, 0

    # All the truncation is done on whole micrometres, so that fewer digits are a prefix of more.
    micrometres = np.floor(metres * (_SQUARE_MICROMETRES // SQUARE_METRES)).astype(np.int64)
    # The northing of a point within a nanometre south of the equator rounds to the equator's own.
    np.minimum(micrometres[1], EQUATOR_ROW * _SQUARE_MICROMETRES - 1, out=micrometres[1])
    square = micrometres // _SQUARE_MICROMETRES
    offsets = (micrometres - square * _SQUARE_MICROMETRES) // 10 ** (MAX_DIGITS - digits)
    column, row = square.astype(np.int32)
    return Parts(zone, letters_of(zone, south, lat, column, row), offsets, digits)


def write_references(
    digits: int, engine: str | None, lon: Any, lat: Any, slack: float = 0.0
) -> tuple[Any]:
    """Compute `to_mgrs` for plain scalars or arrays.

    A point that is up to `slack` metres west or south of a grid line counts as lying on it.
    """
    lon, lat = blocks.broadcast([real_array(lon), real_array(lat)])
    references = np.empty(lon.size, text_dtype(digits))
    for place, piece in _flat_pieces(lon, lat):
        join_parts(_parts_at(piece[0], piece[1], digits, engine, slack), out=references[place])
    return (references.reshape(lon.shape) if lon.shape else references.item(),)


def _centres(parts: Parts, engine: str | None) -> Any:
    """Return the longitudes and latitudes of the squares' centres, or NaN where there is none."""
    column, row, south = find_squares(parts.zone, parts.letters)
    zone = np.where(column == NO_SQUARE, NO_ZONE, parts.zone)
    # Counted in halves of the smallest square, the centre is a whole number, and so is exact.
    divisions = _POWERS_OF_TEN[parts.digits]
    halves = 2 * (np.array([column, row]) * divisions + parts.offsets) + 1
    x, y = halves / (2 * divisions / SQUARE_METRES)
    return run_inverse(WGS84, engine, x, y, zone, south)


def why_invalid(reference: str) -> str:
    """Say why a text that is not blank names no square."""
    parts = split_references(np.array([reference], object))
    if parts.zone[0] == NO_ZONE:
        return why_malformed(reference)
    return why_no_square(int(parts.zone[0]), parts.letters.tobytes().decode())


def read_references(errors: str, engine: str | None, references: Any) -> tuple[Any, Any]:
    """Compute `from_mgrs` for a plain array."""
    references = as_array(references)
    shape = references.shape
    if references.dtype.kind not in "USTOf":  # Floats pass, since they may all be missing values.
        raise TypeError(f"MGRS references must be strings or bytes, not {references.dtype}")
    lon, lat = (np.empty(references.size, kernel_type(engine).dtype) for _ in range(2))
    for place, (items,) in _flat_pieces(references):
        lon[place], lat[place] = _centres(split_references(items), engine)
        if errors == "raise":
            # Only NaN differs from itself. Unlike `np.isnan`, this works on mpmath's numbers too.
            for i in np.flatnonzero(lon[place] != lon[place]):
                text = as_text(items[i])
                if text.strip():  # A missing value is not an error.
                    index = tuple(map(int, np.unravel_index(place.start + i, shape)))
                    raise InvalidReferenceError(text, index, why_invalid(text))
    if not shape:
        return lon.item(), lat.item()
    return lon.reshape(shape), lat.reshape(shape)


def to_mgrs(lon: Any, lat: Any, digits: int = DEFAULT_DIGITS) -> Any:
    """Return the MGRS references of longitudes and latitudes, in degrees on WGS 84.

    A reference names the square that contains the point, so its digits are truncated and not
    rounded. The easting and the northing each have `digits` digits, from 0 to 11: 5 gives a square
    of 1 m, and 3 gives one of 100 m. A bad point gives an empty string.

    >>> to_mgrs(16.3725, 48.2083)
    '33UXP0196840362'
    >>> to_mgrs([5.32, 0, 0], [60.39, 90, 91], digits=2).tolist()
    ['32VKN9700', 'ZAH0000', '']
    """
    run = partial(write_references, integer("digits", digits, 0, MAX_DIGITS), None)
    return containers.apply(run, (lon, lat), 1, units=("degrees", "degrees"))[0]


def from_mgrs(references: Any, *, errors: str = "nan") -> tuple[Any, Any]:
    """Return the longitudes and latitudes of the centres of MGRS squares, in degrees on WGS 84.

    A reference may be in either case, with or without spaces between its parts. One that is
    malformed, or whose square does not exist, gives NaN. With ``errors="raise"`` it raises a
    `DomainError` that quotes it. A missing value or an empty string always gives NaN.

    >>> lon, lat = from_mgrs(["33UXP0196840362", "33u xp 019 403", "33U XP 019 40362"])
    >>> lon.round(4), lat.round(4)
    (array([16.3725, 16.3722,     nan]), array([48.2083, 48.2082,     nan]))
    """
    run = partial(read_references, one_of("errors", errors, ("nan", "raise")), None)
    lon, lat = containers.apply_to_text(run, references, 2)
    return lon, lat
