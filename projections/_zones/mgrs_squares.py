"""The 100 km squares of MGRS: their letters, and which of them exist.

A square's *column* and *row* are the easting and the northing of its south-west corner, in units of
100 km. Its three letters are those of its band, its column and its row, held as ASCII codes.

The lettering is the one for WGS 84. The limits of the grid, and the test of whether a square
exists, are as in the class `MGRS` of C. F. F. Karney's GeographicLib.
"""

from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from projections._zones.utm_ups import UPS_ZONE, from_utm

SQUARE_METRES = 100_000
"""The side of a square."""
EQUATOR_ROW = 100
"""The row at which the equator lies in the southern hemisphere. In the northern it is row 0."""
NO_SQUARE = -1
"""The column and the row of letters that name no square."""


def _codes(letters: str) -> NDArray[np.uint8]:
    return np.frombuffer(letters.encode(), np.uint8)


_ALPHABET = _codes("ABCDEFGHJKLMNPQRSTUVWXYZ")
"""I and O are left out, since they look like digits."""
_UTM_BANDS = _codes("CDEFGHJKLMNPQRSTUVWX")
"""Each has 8° of latitude, from 80° S. The last has 12°."""
_UTM_COLUMNS = range(1, 9)
_UTM_ROWS = range(-90, 95)
"""These count from the equator. They reach a row or so into each polar grid."""
_LETTERING_PERIOD = 6
"""Zones that are this far apart have the same letters."""

_UPS_BANDS = _codes("YZAB").reshape(2, 2)
"""West and east of the north pole, then west and east of the south pole."""
_UPS_COLUMN_LETTERS = _codes("ABCFGHJKLPQRSTUXYZ")
"""These run east from the pole. The columns to its west count back from Z."""
_POLE = 20
"""The column and the row of either pole."""
_UPS_REACH = np.array([7, 12])
"""How many squares the grid extends from the north pole, and from the south pole."""


def _remainder(numbers: Any, divisor: int) -> Any:
    """Return `numbers % divisor`. NumPy divides integers many times as fast as it does that."""
    return numbers - numbers // divisor * divisor


def _band_index(lat: Any) -> Any:
    """Return the index of a latitude's band in `_UTM_BANDS`. A band includes its southern edge."""
    return np.clip(np.floor(lat).astype(np.int32) // 8 + 10, 0, len(_UTM_BANDS) - 1)


def _utm_letters(zone: Any, band_index: Any, column: Any, row: Any) -> NDArray[np.uint8]:
    # Three zones share out the alphabet, eight columns each. The rows repeat after twenty, and in
    # an even zone they start from F.
    column_index = 8 * _remainder(zone - 1, 3) + column - 1
    row_index = _remainder(row + 5 * _remainder(zone - 1, 2), 20)
    band = _UTM_BANDS.take(band_index)
    return np.array([band, _ALPHABET.take(column_index), _ALPHABET.take(row_index)])


def _ups_letters(south: Any, column: Any, row: Any) -> NDArray[np.uint8]:
    hemisphere, is_east = south.astype(int), (column >= _POLE).astype(int)
    first_row = _POLE - _UPS_REACH[hemisphere]
    band = _UPS_BANDS[hemisphere, is_east]
    return np.array([band, _UPS_COLUMN_LETTERS[column - _POLE], _ALPHABET[row - first_row]])


def letters_of(zone: Any, south: Any, lat: Any, column: Any, row: Any) -> NDArray[np.uint8]:
    """Return the letters of the squares in which points lie, with the shape (3, points)."""
    in_ups = zone == UPS_ZONE
    letters = _utm_letters(zone, _band_index(lat), np.where(in_ups, 1, column), row)
    polar = np.flatnonzero(in_ups)
    letters[:, polar] = _ups_letters(south[polar], column[polar], row[polar])
    return letters


def _utm_squares() -> tuple[Any, Any, Any]:
    """Return the band index, the column and the row of each square in a UTM zone.

    A square is in every band that some part of it reaches, so it may be listed twice. Its distance
    from the central meridian is not tested, since maps carry a zone's grid beyond its edges.
    """
    column, row = np.array(np.meshgrid(_UTM_COLUMNS, _UTM_ROWS)).reshape(2, -1)
    # The least and the greatest latitude are at corners. These are taken a millimetre inside the
    # square, so that one which only touches the equator does not count as crossing it.
    sides = np.array([0.001, SQUARE_METRES - 0.001])
    x = column * SQUARE_METRES + sides[:, None, None]
    y = row * SQUARE_METRES + sides[:, None]
    corner_bands = _band_index(from_utm(x, y, 1, False, engine="numpy")[1])
    bands = np.r_[corner_bands.min(axis=(0, 1)), corner_bands.max(axis=(0, 1))]
    row = np.where(row < 0, row + EQUATOR_ROW, row)
    return bands, np.tile(column, 2), np.tile(row, 2)


class _Squares(NamedTuple):
    """Where the squares lie. Each array is indexed by `_table_index`."""

    column: NDArray[np.int8]
    row: NDArray[np.int8]


def _table_index(zone: Any, letters: Any) -> tuple[Any, ...]:
    lettering = np.where(zone == UPS_ZONE, _LETTERING_PERIOD, _remainder(zone, _LETTERING_PERIOD))
    return lettering, *(letters - ord("A"))


@cache
def _square_table() -> _Squares:
    """Return the inverse of the lettering, which is found by lettering every square."""
    table = _Squares(*np.full((2, _LETTERING_PERIOD + 1, 26, 26, 26), NO_SQUARE, np.int8))
    band_index, column, row = _utm_squares()
    for zone in range(1, _LETTERING_PERIOD + 1):
        index = _table_index(zone, _utm_letters(zone, band_index, column, row))
        table.column[index], table.row[index] = column, row
    for south, reach in enumerate(_UPS_REACH):
        column, row = np.mgrid[-reach:reach, -reach:reach].reshape(2, -1) + _POLE
        index = _table_index(UPS_ZONE, _ups_letters(np.full_like(row, south), column, row))
        table.column[index], table.row[index] = column, row
    return table


def find_squares(zone: Any, letters: Any) -> tuple[Any, Any, Any]:
    """Return the column and the row of lettered squares, and whether each is in the south."""
    table = _square_table()
    index = np.ravel_multi_index(_table_index(zone, letters), table.column.shape)
    # The polar bands follow the same rule: A and B are in the south, and Y and Z in the north.
    return table.column.take(index), table.row.take(index), letters[0] < ord("N")


def why_no_square(zone: int, letters: str) -> str:
    """Say which of three capital letters is the reason that they name no square in a zone."""
    band, column, row = list(letters)
    lettering, band_index, column_index, row_index = _table_index(zone, _codes(letters))
    exists = _square_table().column[lettering] != NO_SQUARE
    if not exists[band_index].any():
        if zone == UPS_ZONE:
            return "it needs the number of a zone, which only the polar bands A, B, Y and Z lack"
        return f"zone {zone} has no band {band}"
    grid_zone = f"the polar band {band}" if zone == UPS_ZONE else f"zone {zone}{band}"
    if not exists[band_index, column_index].any():
        return f"{grid_zone} has no column {column}"
    if not exists[:, :, row_index].any():
        return f"{grid_zone} has no row {row}"
    return f"the square {column}{row} lies outside {grid_zone}"
