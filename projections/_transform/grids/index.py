"""The index by which a point finds its sub-grid, in a list of grids such as ``+grids=a,b,c``.

PROJ takes the first grid that holds the point, and descends from there to the finest sub-grid. Here
each sub-grid becomes one or two boxes, in an order such that the first to hold a point is the one
that PROJ reaches. Most buckets of the index lie wholly in one box, and name it at once. A bucket
that an edge crosses names a short chain of boxes to test.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple
from weakref import WeakValueDictionary

import numpy as np

from auxcore._formula_api import GatherArray
from projections._transform.grids.buckets import Buckets
from projections._transform.grids.grid import NULL_GRID, Lattice, ShiftGrid, Subgrid

MARGIN = 1e-5
"""A sub-grid holds the points within this fraction of a cell's width plus its height."""
LINK_LENGTH = 6
"""A link of a chain is a box's four sides, the box's number, and the entry to try next."""

Extent = tuple[float, float, float, float]
_POLE = 90 + math.degrees(1e-12)  # with PROJ's allowance for rounding
_GLOBE = (-180.0, -_POLE, 180.0, _POLE)
_PLANE = (-1e15, -1e15, 1e15, 1e15)


class SubgridBox(NamedTuple):
    """An area that a sub-grid serves, unless an earlier box holds the point too."""

    extent: Extent
    subgrid: Subgrid | None
    """None for the null grid."""
    turn: int
    """The multiple of 360° that brings the sub-grid's longitudes to those of the box."""


@dataclass(frozen=True, eq=False)
class SubgridIndex:
    """The boxes of a list of grids, which are numbered from 1, and the means to find them."""

    boxes: list[SubgridBox]
    extent: Extent
    buckets: Buckets
    entries: GatherArray
    """For each bucket: a box's number, 0 for none, or −n for the nth link of `links`."""
    links: GatherArray


_in_use: WeakValueDictionary[tuple[ShiftGrid, ...], SubgridIndex] = WeakValueDictionary()


def index_of(grids: tuple[ShiftGrid, ...]) -> SubgridIndex:
    """Return the index of a list of grids, which all transformers that use the list share."""
    index = _in_use.get(grids)
    if index is None:
        index = _in_use[grids] = _new_index(grids)
    return index


def _new_index(grids: Sequence[ShiftGrid]) -> SubgridIndex:
    projected = any(grid.quantity is not None and grid.quantity.projected for grid in grids)
    boxes: list[SubgridBox] = []
    for grid in grids:
        if grid is NULL_GRID:
            boxes.append(SubgridBox(_PLANE if projected else _GLOBE, None, 0))
        boxes.extend(_boxes_by_precedence(grid, projected))
    if not boxes:  # the grids lie wholly beyond a pole
        boxes.append(SubgridBox((0, 91, 0, 91), None, 0))
    wests, souths, easts, norths = zip(*(box.extent for box in boxes), strict=True)
    extent = min(wests), min(souths), max(easts), max(norths)

    side = 1 if len(boxes) == 1 else min(64 * len(boxes), 1024)
    buckets = Buckets.over(extent, side)
    entries = np.zeros((side, side), np.float32)
    links = [[0.0] * LINK_LENGTH]  # the links are numbered from 1 too
    # The boxes are painted from last to first, so that each chain starts with the first.
    for number, box in reversed(list(enumerate(boxes, start=1))):
        first_column, first_row, last_column, last_row = buckets.touched_by(*box.extent)
        touched = entries[first_row : last_row + 1, first_column : last_column + 1]
        crossed = np.ones(touched.shape, bool)
        left, bottom, right, top = buckets.covered_by(*box.extent) - ((first_column, first_row) * 2)
        crossed[bottom : max(top + 1, 0), left : max(right + 1, 0)] = False
        following, link_of_bucket = np.unique(touched[crossed], return_inverse=True)
        touched[crossed] = -(len(links) + link_of_bucket)
        touched[~crossed] = number
        links.extend([*box.extent, number, entry] for entry in following.tolist())
    return SubgridIndex(
        boxes, extent, buckets, GatherArray(entries.reshape(-1)), GatherArray(np.ravel(links))
    )


def _boxes_by_precedence(grid: ShiftGrid, projected: bool) -> Iterator[SubgridBox]:
    """Yield each sub-grid's boxes before those of its parent and of its later siblings."""
    ancestries: list[tuple[int, ...]] = []
    boxes: list[list[SubgridBox]] = []
    for index, subgrid in enumerate(grid.subgrids):
        parent = subgrid.header.parent
        if parent is None:
            ancestries.append((index,))
            parent_extents = [_PLANE if projected else _GLOBE]
        else:
            ancestries.append((*ancestries[parent], index))
            parent_extents = [box.extent for box in boxes[parent]]
        parts = dict.fromkeys(_parts_within(subgrid.lattice, parent_extents, projected))
        boxes.append([SubgridBox(extent, subgrid, turn) for extent, turn in parts])
    for index in sorted(range(len(boxes)), key=lambda index: (*ancestries[index], math.inf)):
        yield from boxes[index]


def _parts_within(
    lattice: Lattice, parent_extents: list[Extent], projected: bool
) -> Iterator[tuple[Extent, int]]:
    """Yield the parts of a sub-grid, with PROJ's margin, that lie within its parent's parts."""
    margin = (lattice.x_step + lattice.y_step) * MARGIN
    turns = [0] if projected else [0, -360, 360, -720, 720]
    # A grid round the world claims even a gap at its seam, where no later grid may then serve.
    gap = 0.0
    if lattice.circles_the_globe and not projected:
        gap = max(360 - (lattice.east - lattice.west + 2 * margin), 0)
    for turn in turns:
        start = lattice.west - margin + turn - (gap if turn > 0 else 0)
        end = lattice.east + margin + turn + (gap if turn < 0 else 0)
        for west, south, east, north in parent_extents:
            west, east = max(west, start), min(east, end)
            south, north = max(south, lattice.south - margin), min(north, lattice.north + margin)
            if west <= east and south <= north:
                yield (west, south, east, north), turn
        if turn == 0 and start <= -180 and end >= 180:
            return  # the other turns would add only slivers, which this one hides
