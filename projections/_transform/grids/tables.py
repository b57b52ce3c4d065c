"""A transformer's grids as constants of its formula, and the search for a point's sub-grid."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from auxcore._formula_api import (
    ArrayRef,
    GatherArray,
    Mask,
    Namespace,
    Real,
    Scalars,
    Signal,
    Table,
    map_leaves,
    wrap_longitude,
)
from projections._transform.areas import contains
from projections._transform.grids.buckets import Buckets
from projections._transform.grids.grid import Subgrid
from projections._transform.grids.index import LINK_LENGTH, SubgridBox, SubgridIndex

_ZEROS = GatherArray(np.zeros(16, np.float32))
"""The nodes of the null grid, and of any sub-grid that has not been read."""
_LONGEST_CHAIN = 2**20


class SubgridRow(NamedTuple):
    """A sub-grid, in the turn of longitude in which its box lies."""

    west: Real
    south: Real
    per_x: Real
    """The number of cells in one unit of x."""
    per_y: Real
    cells_across: Real
    cells_up: Real
    unit: Real
    """The degrees in one unit of a shift in longitude and latitude, and otherwise 1.

    It is 0 as long as the nodes have not been read.
    """
    nodes: ArrayRef

    def in_cells(self, x: Real, y: Real) -> tuple[Real, Real]:
        """Return how many cells a point is from the south-west node."""
        return (x - self.west) * self.per_x, (y - self.south) * self.per_y

    def scaled(self, shift: tuple[Real, ...]) -> tuple[Real, ...]:
        """Bring a shift from the unit of the nodes to that of x and y. A height stays as it is."""
        east, north, *height = shift
        return east * self.unit, north * self.unit, *height


class _ListRow(NamedTuple):
    """A `SubgridIndex`, and where its boxes are in the table of sub-grids."""

    extent: tuple[Real, ...]
    offset: Real
    """What to add to the number of one of its boxes, to get that box's row."""
    buckets: Buckets
    entries: ArrayRef
    links: ArrayRef

    def box_at(self, xp: Namespace, x: Real, y: Real) -> Real:
        """Return the number of the first box that holds a point, or 0."""

        def follow_chain(entry: Real, links: ArrayRef, x: Real, y: Real) -> Real:
            def follow_link(entry: Real) -> tuple[Real, Mask]:
                *extent, number, following = xp.gather(links, -entry * LINK_LENGTH, LINK_LENGTH)
                found = xp.where(contains(extent, x, y), number, following)
                return found, (entry < 0) & (found < 0)

            return xp.iterate(follow_link, entry, _LONGEST_CHAIN)

        (entry,) = xp.gather(self.entries, self.buckets.number_at(xp, x, y), 1)
        return xp.amend(entry, entry < 0, follow_chain, entry, self.links, x, y)


class GridTables(NamedTuple):
    """All the lists of grids that the steps of a route use. Each step knows its list's number."""

    lists: Table
    subgrids: Table
    """A `SubgridRow` for each box of each list, after row 0 for the points outside them all."""
    wanted: Signal
    """Tells which rows a point needed whose nodes have not been read. They give zeros meanwhile."""

    @staticmethod
    def of(xp: Scalars, indices: Sequence[SubgridIndex], wanted: Signal) -> "GridTables":
        """Lay out the lists, with the nodes that have been read so far."""
        lists, rows = [], [_row_of_zeros(xp, math.nan)]
        for index in indices:
            extent, buckets = map_leaves(xp.number, (index.extent, index.buckets))
            offset = xp.number(len(rows) - 1)
            lists.append(
                _ListRow(extent, offset, buckets, index.entries.ref(xp), index.links.ref(xp))
            )
            rows.extend(_subgrid_row(xp, box) for box in index.boxes)
        return GridTables(Table(lists), Table(rows), wanted)

    def subgrid_at(self, xp: Namespace, list_number: Real, x: Real, y: Real) -> SubgridRow:
        """Return the finest sub-grid that holds a point. A longitude must be within ±180°.

        Outside all the grids of the list, every value that the row gives is NaN.
        """
        grids: _ListRow = xp.pick(self.lists, list_number)
        inside = contains(grids.extent, x, y)
        box = xp.amend(
            xp.where(inside, 1, 0),
            inside & (grids.buckets.side > 1),
            lambda grids, x, y: grids.box_at(xp, x, y),
            grids,
            x,
            y,
        )
        number = xp.where(box > 0, box + grids.offset, 0)
        row: SubgridRow = xp.pick(self.subgrids, number)
        xp.signal(self.wanted, row.unit == 0, number)
        return row

    def subgrid_on_globe(
        self, xp: Namespace, list_number: Real, lon: Real, lat: Real
    ) -> SubgridRow:
        """Do `subgrid_at` for any longitude, and move the row to the same turn of the globe."""
        wrapped = wrap_longitude(xp, lon)
        row = self.subgrid_at(xp, list_number, wrapped, lat)
        return row._replace(west=row.west + 360 * xp.rint((lon - wrapped) / 360))


def subgrids_by_row(indices: Sequence[SubgridIndex]) -> list[Subgrid | None]:
    """Return the sub-grid behind each row of `GridTables.subgrids`."""
    return [None, *(box.subgrid for index in indices for box in index.boxes)]


def _row_of_zeros(xp: Scalars, corner: float) -> SubgridRow:
    start, two = xp.number(corner), xp.number(2)
    return SubgridRow(start, start, xp.zero, xp.zero, two, two, xp.number(1), _ZEROS.ref(xp))


def _subgrid_row(xp: Scalars, box: SubgridBox) -> SubgridRow:
    if box.subgrid is None:
        return _row_of_zeros(xp, 0)
    west, south, x_step, y_step, columns, rows = map(xp.number, box.subgrid.lattice)
    place = west + box.turn, south, 1 / x_step, 1 / y_step, columns - 1, rows - 1
    nodes = box.subgrid.nodes
    if nodes is None:
        return SubgridRow(*place, xp.zero, _ZEROS.ref(xp))
    degrees = {"arc-second": xp.number(1) / 3600, "radian": xp.radian}
    return SubgridRow(*place, degrees.get(nodes.unit, xp.number(1)), nodes.array.ref(xp))
