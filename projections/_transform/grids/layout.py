"""Lists of grids, flattened into the tables that the formulas search."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple
from weakref import WeakValueDictionary

import numpy as np

from auxcore._formula_api import PairArray, Real, Scalars, Table, map_leaves
from projections._transform.grids.grid import NULL_GRID, Grid, Lattice, Subgrid

STRIDE = 512
"""Each list has its boxes this many degrees east of the last list's, so one search serves all."""
MARGIN = 1e-5
"""A sub-grid holds the points within this fraction of a cell's width plus its height."""

Extent = tuple[float, float, float, float]
_POLE = 90 + math.degrees(1e-12)  # with PROJ's allowance for rounding
_EVERYWHERE = (-180.0, -_POLE, 180.0, _POLE)
_joined: WeakValueDictionary[tuple[Grid, ...], PairArray] = WeakValueDictionary()


class Box(NamedTuple):
    """An area that a sub-grid serves, unless a later box holds the point too."""

    west: Real
    south: Real
    east: Real
    north: Real
    sheet: Real


class Sheet(NamedTuple):
    """A sub-grid, in the turn of longitude in which its box lies."""

    west: Real
    south: Real
    per_lon: Real
    """Cells per degree."""
    per_lat: Real
    across: Real
    """The number of cells in a row."""
    up: Real
    first: Real
    """The index in the store of its south-west node. Only the null grid starts at 0."""
    unit: Real
    """The unit of its shifts, in degrees."""


def lay_out(xp: Scalars, lists: Sequence[Sequence[Grid]]) -> tuple[Table, Table, PairArray]:
    """Return the boxes, the sheets and the nodes. Sheet 0 is for points outside every grid."""
    nodes, starts = _store(lists)
    units = {"arc-second": xp.number(1) / 3600, "degree": xp.number(1), "radian": xp.radian}
    boxes: list[Box] = []
    sheets = [map_leaves(xp.number, Sheet(math.nan, math.nan, 0, 0, 1, 1, 0, 0))]

    def add(which: int, extent: Extent, sheet: Sheet) -> None:
        west, south, east, north = extent
        box = Box(west + STRIDE * which, south, east + STRIDE * which, north, len(sheets))
        boxes.append(map_leaves(xp.number, box))
        sheets.append(sheet)

    for which, grids in enumerate(lists):
        for grid in grids:
            if grid is NULL_GRID:
                add(which, _EVERYWHERE, map_leaves(xp.number, Sheet(0, 0, 0, 0, 1, 1, 0, 0)))
            for (lattice, first, unit, _), turn, extent in _by_precedence(grid):
                west, south, lon_step, lat_step, columns, rows = map(xp.number, lattice)
                place = west + turn, south, 1 / lon_step, 1 / lat_step, columns - 1, rows - 1
                add(which, extent, Sheet(*place, xp.number(starts[grid] + first), units[unit]))
    if not boxes:
        add(0, _EVERYWHERE, sheets[0])
    return Table(reversed(boxes)), Table(sheets), nodes


def _store(lists: Sequence[Sequence[Grid]]) -> tuple[PairArray, dict[Grid, int]]:
    """Return one store for all the grids, and where each starts in it."""
    grids = sorted({grid for grids in lists for grid in grids} - {NULL_GRID}, key=id) or [NULL_GRID]
    starts = np.cumsum([0, *(len(grid.nodes.array) for grid in grids)]).tolist()
    store = grids[0].nodes if len(grids) == 1 else _joined.get(tuple(grids))
    if store is None:
        store = _joined[tuple(grids)] = PairArray(
            np.concatenate([grid.nodes.array for grid in grids])
        )
    return store, dict(zip(grids, starts, strict=False))


def _by_precedence(grid: Grid) -> Iterator[tuple[Subgrid, int, Extent]]:
    """Yield each sub-grid before its parent and its later siblings, with a turn and an area.

    A sub-grid serves only within its parent, so the first of these that holds a point is the one
    that PROJ reaches by descending from the top.
    """
    paths: list[tuple[int, ...]] = []
    areas: list[list[tuple[int, Extent]]] = []
    for index, (lattice, _, _, parent) in enumerate(grid.subgrids):
        paths.append((index,) if parent is None else (*paths[parent], index))
        within = [(0, _EVERYWHERE)] if parent is None else areas[parent]
        areas.append(list(dict.fromkeys(_areas(lattice, within))))
    for index in sorted(range(len(paths)), key=lambda index: (*paths[index], math.inf)):
        for turn, extent in areas[index]:
            yield grid.subgrids[index], turn, extent


def _areas(lattice: Lattice, within: list[tuple[int, Extent]]) -> Iterator[tuple[int, Extent]]:
    """Yield the parts of a sub-grid, with PROJ's margin, that lie within its parent's parts."""
    margin = (lattice.lon_step + lattice.lat_step) * MARGIN
    span = lattice.east - lattice.west + 2 * margin
    # A grid round the world claims even a gap at its seam, where no later grid may then serve.
    gap = max(360 - span, 0) if lattice.lon_step * lattice.columns > 360 - 1e-8 else 0
    for turn in 0, -360, 360, -720, 720:
        start = lattice.west - margin + turn - (gap if turn > 0 else 0)
        end = lattice.east + margin + turn + (gap if turn < 0 else 0)
        for _, (west, south, east, north) in within:
            west, east = max(west, start), min(east, end)
            south, north = max(south, lattice.south - margin), min(north, lattice.north + margin)
            if west <= east and south <= north:
                yield turn, (west, south, east, north)
