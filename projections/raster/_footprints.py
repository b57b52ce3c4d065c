"""The rule `average`: the mean of the source over each target pixel's footprint.

A footprint is the quadrilateral of the pixel's corners, and each source pixel counts by the exact
area of its overlap. A pixel that is too bent for that, as round a pole or across the edge of a map,
is cut into quarters, again and again.
"""

from typing import Any, NamedTuple

import numpy as np

from auxcore._formula_api import Mask, Namespace, Real
from auxcore._runtime import Formula, Kernel
from projections.raster._positions import Mapping, TargetTile
from projections.raster._types import Array
from projections.raster._window import Window, floor

_MAX_TWIST, _MAX_BEND = 0.02, 0.003
"""As shares of a footprint's size: how far it may be from a parallelogram, and its centre from the
middle of its corners."""
_MAX_HALVINGS = 5
_SPECK = 1e-4
"""In source pixels. The smallest pieces, if still bent, shrink to a square of this size."""
_NO_OVERLAP = 1e-7
"""A footprint that has values in a smaller share than this only touches them."""
_ROUNDING = 1e-11
"""A smaller share than this may come from a source pixel that has no overlap at all."""
_RUN_LENGTH = 4
"""So many pixels of a row are read at a time."""
_NO_LIMIT = 2**40

_Corners = tuple[Real, Real, Real, Real]
"""A column or a row of each corner, in order round the footprint."""


def _near_centre(xp: Namespace, turn: Real, centre: Real, columns: _Corners) -> tuple[Real, ...]:
    """Return the corners' columns in the same turn of the globe as the centre's."""
    per_column = xp.where(turn > 0, 1 / xp.maximum(turn, 1), 0)
    return tuple(u - turn * xp.rint((u - centre) * per_column) for u in columns)


def _centre_if_flat(xp: Namespace, constants: tuple[Real], *points: Real) -> tuple[Real]:
    """Return the centre's column if a footprint is nearly a parallelogram, and else NaN."""
    centre_u, centre_v, *corners = points
    u, v = _near_centre(xp, *constants, centre_u, tuple(corners[:4])), corners[4:]
    size = xp.norm(u[2] - u[0], v[2] - v[0]) + xp.norm(u[3] - u[1], v[3] - v[1])
    is_flat = size > 0
    for centre, (first, second, third, fourth) in (centre_u, u), (centre_v, v):
        # Each axis is also judged by its own extent, since a footprint may be long and thin.
        extent = xp.minimum(size / 2, abs(third - first) + abs(fourth - second)) + 1e-5
        is_flat &= abs(first - second + third - fourth) <= _MAX_TWIST * extent
        is_flat &= abs((first + second + third + fourth) / 4 - centre) <= _MAX_BEND * extent
    return (xp.nan_unless(is_flat, centre_u),)


def _area_beyond(xp: Namespace, crossings: tuple[Any, ...], column: Real) -> Real:
    """Return the signed area of one row of a footprint that lies beyond a column."""
    area = 0
    for height, low, width, height_per_width in crossings:
        # The edge's part runs from `low` over `width`. Beyond the column it bounds a triangle, and
        # a rectangle too if the column comes before it.
        gap = low - column
        triangle = xp.clip(gap + width, 0, width)
        area += height * xp.maximum(gap, 0) + height_per_width * triangle * triangle
    return area


def _sums(xp: Namespace, window: Window, band: Real, centre_u: Real, *corners: Real) -> Any:
    """Return the mean of the values over a footprint, with 0 for missing ones, and their share."""
    layout = window.layout
    u, v = _near_centre(xp, layout.turn, centre_u, corners[:4]), corners[4:]
    area = ((u[2] - u[0]) * (v[3] - v[1]) - (u[3] - u[1]) * (v[2] - v[0])) / 2
    per_area = xp.quotient(1, area)
    edges = []
    for k in range(4):
        rise = v[k - 3] - v[k]
        slope = xp.where(abs(rise) > 1e-12, xp.quotient(u[k - 3] - u[k], rise), 0)
        edges.append((u[k], v[k], v[k - 3], slope))
    first_row = xp.maximum(floor(xp, xp.minimum(xp.minimum(*v[:2]), xp.minimum(*v[2:]))), 0)
    end_row = xp.minimum(xp.maximum(xp.maximum(*v[:2]), xp.maximum(*v[2:])), layout.grid_rows)
    end_row = xp.nan_unless(area == area, end_row - 1e-9)

    def add_run(state: Any, given: Any) -> tuple[Any, Mask]:
        column, beyond, total, share = state
        band, row, end_column, crossings = given
        for k, value in enumerate(window.run(xp, band, column, row, _RUN_LENGTH)):
            beyond_next = _area_beyond(xp, crossings, column + (k + 1))
            overlap, beyond = beyond - beyond_next, beyond_next
            counts = (overlap > _ROUNDING) & (value == value)
            total += xp.where(counts, overlap * value, 0)
            share += xp.where(counts, overlap, 0)
        column += _RUN_LENGTH
        return (column, beyond, total, share), column < end_column

    def add_row(state: Any, given: Any) -> tuple[Any, Mask]:
        row, total, share = state
        band, end_row, per_area, edges = given
        # By Green's theorem, each edge adds the area between a column and its part in this row.
        crossings, start, end = [], _NO_LIMIT + 0 * row, -_NO_LIMIT + 0 * row
        for u_1, v_1, v_2, slope in edges:
            enters, leaves = xp.clip(v_1, row, row + 1), xp.clip(v_2, row, row + 1)
            is_in_row = abs(leaves - enters) > 0
            ends = [xp.where(is_in_row, u_1 + (at - v_1) * slope, u_1) for at in (enters, leaves)]
            low, high = xp.minimum(*ends), xp.maximum(*ends)
            height, width = (leaves - enters) * per_area, high - low
            crossings.append((height, low, width, height / xp.maximum(2 * width, 1e-12)))
            start = xp.where(is_in_row, xp.minimum(start, low), start)
            end = xp.where(is_in_row, xp.maximum(end, high), end)
        start = xp.maximum(floor(xp, start), -layout.turn)
        end = xp.minimum(end, layout.grid_columns + layout.turn) - 1e-9
        start = xp.nan_unless((row < end_row) & (start < end), start)
        first = start, _area_beyond(xp, tuple(crossings), start), total, share
        given = band, row, end, tuple(crossings)
        _, _, total, share = xp.iterate_on(add_run, first, _NO_LIMIT, given)
        return (row + 1, total, share), row + 1 < end_row

    state = first_row, xp.zero, xp.zero
    return xp.iterate_on(add_row, state, _NO_LIMIT, (band, end_row, per_area, tuple(edges)))[1:]


CENTRE_IF_FLAT = Formula(_centre_if_flat, 10, 1)
FOOTPRINT_SUMS = Formula(_sums, 10, 2)


class Footprints(NamedTuple):
    """The footprints of a tile's pixels. Each set is the points of `FOOTPRINT_SUMS`."""

    shape: tuple[int, int]
    whole: list[Array]
    """One for each corner of the tile's pixels, up to the last pixel's first. The centre's column
    is NaN for those that are bent or are not pixels."""
    pieces: list[Array]
    """The pieces of the bent ones."""
    owners: Any
    """For each piece, the index of its pixel in `whole`."""
    shares: Array
    """For each piece, its share of its pixel."""

    @staticmethod
    def of(mapping: Mapping, tile: TargetTile, centre_if_flat: Kernel) -> "Footprints":
        """Work out a tile's footprints. The kernel is that of `CENTRE_IF_FLAT`."""
        height, width = tile.box.shape
        # With a spare column, each corner of all the pixels is a plain slice of one flat array.
        count = height * (width + 1) - 1
        centres = np.full((2, height, width + 1), np.nan)
        centres[0, :, :width], centres[1, :, :width] = mapping.positions(tile)
        centre_u, centre_v = centres.reshape(2, -1)[:, :count]
        corners = [
            np.ascontiguousarray(positions).reshape(-1)[first : first + count]
            for positions in mapping.positions(tile, of_corners=True)
            for first in (0, 1, width + 2, width + 1)
        ]
        flat = np.empty(count)
        centre_if_flat.block([centre_u, centre_v, *corners], [flat])
        bent = np.flatnonzero(np.isnan(flat) & ~np.isnan(centre_u))
        rows, columns = np.divmod(bent, width + 1)
        first_corners = columns + tile.box.column_start, rows + tile.box.row_start
        pieces = _pieces(mapping, centre_if_flat, bent, *first_corners)
        return Footprints((height, width), [flat, *corners], *pieces)

    def means(self, sums: Kernel, band: float) -> Array:
        """Return each pixel's mean in a band. The kernel is that of `FOOTPRINT_SUMS`."""
        height, width = self.shape
        results = np.zeros((2, height * (width + 1)))
        count = len(self.whole[0])
        sums.block([np.full(count, band), *self.whole], list(results[:, :count]))
        if len(self.owners):
            of_pieces = np.empty((2, len(self.owners)))
            sums.block([np.full(len(self.owners), band), *self.pieces], list(of_pieces))
            for result, part in zip(results, of_pieces, strict=True):
                result += np.bincount(self.owners, part * self.shares, len(result))
        totals, shares = results.reshape(2, height, width + 1)[:, :, :width]
        with np.errstate(invalid="ignore"):
            return np.asarray(totals / np.where(shares > _NO_OVERLAP, shares, np.nan))

    def corner_positions(self, turn: int) -> tuple[Array, Array]:
        """Return the columns and the rows of the corners, with a row of four for each footprint."""
        centre, *corners = (
            np.concatenate(pair) for pair in zip(self.whole, self.pieces, strict=True)
        )
        counts = ~np.isnan(centre)
        columns, rows = np.stack(corners)[:, counts].reshape(2, 4, -1)
        if turn:
            columns -= turn * np.rint((columns - centre[counts]) / turn)
        return columns.T, rows.T


def _pieces(
    mapping: Mapping, centre_if_flat: Kernel, owners: Any, columns: Any, rows: Any
) -> tuple[list[Array], Any, Array]:
    """Cut pixels, given by their first corners, into pieces that are flat enough."""
    found, found_owners, shares = [np.empty((9, 0))], [owners[:0]], [np.empty(0)]
    across, down = np.array([[0.5, 0, 1, 1, 0], [0.5, 0, 0, 1, 1]])[..., None]
    for halvings in range(1, _MAX_HALVINGS + 1):
        if not len(owners):
            break
        side = 0.5**halvings
        columns = (columns + side * across[1:]).ravel()
        rows = (rows + side * down[1:]).ravel()
        owners = np.tile(owners, 4)
        u, v = map(np.ascontiguousarray, mapping.exact(columns + side * across, rows + side * down))
        flat = np.empty(len(owners))
        centre_if_flat.block([u[0], v[0], *u[1:], *v[1:]], [flat])
        is_bent = np.isnan(flat)
        if halvings == _MAX_HALVINGS:
            u[1:, is_bent] = u[0, is_bent] + _SPECK * across[1:]
            v[1:, is_bent] = v[0, is_bent] + _SPECK * down[1:]
            is_bent[:] = False
        found.append(np.vstack([u, v[1:]])[:, ~is_bent])
        found_owners.append(owners[~is_bent])
        shares.append(np.full(len(found_owners[-1]), side * side))
        # A piece that is wholly off the map is dropped.
        again = is_bent & ~np.isnan(u).all(axis=0)
        columns, rows, owners = columns[again], rows[again], owners[again]
    pieces = np.ascontiguousarray(np.hstack(found))
    return list(pieces), np.concatenate(found_owners), np.concatenate(shares)
