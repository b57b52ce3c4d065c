"""The formula of the rule `average`: the sum of the source's pixels over a quadrilateral.

Each pixel counts by the exact area of its overlap, which is worked out row by row.
"""

from functools import partial
from typing import Any, NamedTuple

from auxcore._formula_api import Mask, Namespace, Real
from auxcore._runtime import Formula
from projections.raster._window import LONGEST_RUN, Window, floor

_ROUNDING = 1e-11
"""A smaller share than this may come from a source pixel that has no overlap at all."""
_NO_LIMIT = 2**40


def near_centre(
    xp: Namespace, turn: Real, centre: Real, columns: tuple[Real, ...]
) -> tuple[Real, ...]:
    """Return the corners' columns in the same turn of the globe as the centre's."""
    per_column = xp.where(turn > 0, 1 / xp.maximum(turn, 1), 0)
    return tuple(u - turn * xp.rint((u - centre) * per_column) for u in columns)


class _Edge(NamedTuple):
    """An edge of a footprint. Heights and areas are in units of the footprint's signed area."""

    u_1: Real
    v_1: Real
    v_2: Real
    slope: Real
    """In columns for each row."""
    triangle_factor: Real
    """The signed area of a right triangle under the edge, over the square of its width."""


class _Crossing(NamedTuple):
    """The part of an edge that lies in one row."""

    height: Real
    """It is signed, and in the unit of `_Edge`."""
    last_column: Real
    width: Real
    triangle_factor: Real


def _area_beyond(xp: Namespace, crossings: tuple[_Crossing, ...], column: Real) -> Real:
    """Return the share of a footprint that lies in one row, beyond a column."""
    area = 0
    for height, last_column, width, triangle_factor in crossings:
        # By Green's theorem, each edge adds the area between itself and the column. That is the
        # rectangle out to its far end, with the part beside the edge replaced by a triangle.
        reach = xp.maximum(last_column - column, 0)
        beside = xp.minimum(reach, width)
        area = beside * (triangle_factor * beside - height) + (height * reach + area)
    return area


def _sums(
    run_length: int, xp: Namespace, window: Window, band: Real, centre_u: Real, *corners: Real
) -> Any:
    """Return the mean of the values over a footprint, with 0 for missing ones, and their share.

    So many pixels of a row are read at a time.
    """
    layout = window.layout
    u, v = near_centre(xp, layout.turn, centre_u, corners[:4]), corners[4:]
    area = ((u[2] - u[0]) * (v[3] - v[1]) - (u[3] - u[1]) * (v[2] - v[0])) / 2
    per_area = xp.quotient(1, area)
    edges = []
    for k in range(4):
        run, rise = u[k - 3] - u[k], v[k - 3] - v[k]
        slope = xp.where(abs(rise) > 1e-12, xp.quotient(run, rise), 0)
        triangle_factor = rise * per_area / xp.maximum(2 * abs(run), 1e-100)
        edges.append(_Edge(u[k], v[k], v[k - 3], slope, triangle_factor))
    first_row = xp.maximum(floor(xp, xp.minimum(xp.minimum(*v[:2]), xp.minimum(*v[2:]))), 0)
    end_row = xp.minimum(xp.maximum(xp.maximum(*v[:2]), xp.maximum(*v[2:])), layout.grid_rows)
    end_row = xp.nan_unless(area == area, end_row - 1e-9)

    def add_run(state: Any, given: Any) -> tuple[Any, Mask]:
        column, beyond, total, share = state
        band, row, end_column, crossings = given
        for k, value in enumerate(window.run(xp, band, column, row, run_length)):
            beyond_next = _area_beyond(xp, crossings, column + (k + 1))
            overlap, beyond = beyond - beyond_next, beyond_next
            counts = (overlap > _ROUNDING) & (value == value)
            total += xp.where(counts, overlap * value, 0)
            share += xp.where(counts, overlap, 0)
        column += run_length
        return (column, beyond, total, share), column < end_column

    def add_row(state: Any, given: Any) -> tuple[Any, Mask]:
        row, total, share = state
        band, end_row, per_area, edges = given
        crossings, start, end = [], _NO_LIMIT + 0 * row, -_NO_LIMIT + 0 * row
        for u_1, v_1, v_2, slope, triangle_factor in edges:
            enters, leaves = xp.clip(v_1, row, row + 1), xp.clip(v_2, row, row + 1)
            rise = leaves - enters
            entry, run = u_1 + (enters - v_1) * slope, rise * slope
            high, width = entry + xp.maximum(run, 0), abs(run)
            crossings.append(_Crossing(rise * per_area, high, width, triangle_factor))
            is_in_row = abs(rise) > 0
            start = xp.where(is_in_row, xp.minimum(start, high - width), start)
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


FOOTPRINT_SUMS = {
    run_length: Formula(partial(_sums, run_length), 10, 2, is_register_bound=True)
    for run_length in (4, LONGEST_RUN)
}
"""The formula, by the number of pixels that it reads at a time."""
