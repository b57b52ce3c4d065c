"""Cutting and clipping lines by walking along them.

Shapely's overlay treats a line as a set of points. It splits one wherever it crosses itself, drops
the stretches that it retraces, and gives the parts in any order. Here each edge is cut on its own
into stretches, which stay in the order of travel and are joined again at the end.
"""

from typing import NamedTuple

import numpy as np
import shapely

from projections._array_helpers import repeat_with_ranks
from projections.geometry._antimeridian import snap_to_antimeridian, turns_between
from projections.geometry._edges import points_along
from projections.geometry._paths import Paths
from projections.geometry._types import LINES, Array, Indices, Mask
from projections.geometry._vertex_limit import check_new_vertices

_RUN_LENGTH = 64
"""So many stretches in a row share one bounding box, which rules out most of them at once."""
_BLOCK_SIZE = 2**16
"""How many stretches are made into Shapely's lines at a time."""
_SAME_FRACTION = 1e-13
"""Cuts that are closer than this, as fractions of a stretch, differ only by rounding."""


class Stretches(NamedTuple):
    """Parts of the straight edges of some lines, in the order of travel."""

    lines: Paths
    edge: Indices
    """The index of the vertex that starts each one's edge."""
    start: Array
    """How far along its edge each one starts, from 0 to 1."""
    end: Array
    turn: Indices
    """How often each one must move west by 360°, to lie within 180° of the central meridian."""

    @staticmethod
    def whole_edges(lines: Paths) -> "Stretches":
        """Return the edges of lines, uncut."""
        edge = lines.edge_starts
        return Stretches(lines, edge, np.zeros(len(edge)), np.ones(len(edge)), np.zeros_like(edge))

    @staticmethod
    def cut_at_antimeridian(lines: Paths, lon_0: float) -> "Stretches":
        """Return the edges of lines in degrees, cut wherever they pass opposite a meridian."""
        edge = lines.edge_starts
        lon_1, lon_2 = lines.coordinates[edge, 0], lines.coordinates[edge + 1, 0]
        first, last = turns_between(np.minimum(lon_1, lon_2), np.maximum(lon_1, lon_2), lon_0)
        _settle_edges_on_antimeridian(first, last, lines.path_of_vertex[edge])
        remedy = "the lines cross the antimeridian that often"
        check_new_vertices(2 * np.sum(last - first), len(lines.coordinates), remedy)

        index, rank = repeat_with_ranks(last - first + 1)
        eastward = (lon_2 > lon_1)[index]
        turn = np.where(eastward, first[index] + rank, last[index] - rank)
        start, end = np.zeros(len(index)), np.ones(len(index))
        after_cut = np.flatnonzero(rank > 0)
        lon = lon_0 + 360 * turn[after_cut] + np.where(eastward[after_cut], -180, 180)
        lon_1, lon_2 = lon_1[index[after_cut]], lon_2[index[after_cut]]
        start[after_cut] = end[after_cut - 1] = (lon - lon_1) / (lon_2 - lon_1)
        return Stretches(lines, edge[index], start, end, turn)

    def inside(self, region: shapely.Geometry) -> "Stretches":
        """Return what lies in a polygon, or on its boundary."""
        pieces, is_inside = self._split_by(region)
        return pieces.select(is_inside)

    def outside(self, region: shapely.Geometry) -> "Stretches":
        """Return what does not lie in a polygon, or on its boundary."""
        if region.is_empty:
            return self
        pieces, is_inside = self._split_by(region)
        return pieces.select(~is_inside)

    def joined(self, seam_opposite: float | None = None) -> Paths:
        """Return the lines that the stretches make, with a new part after each gap.

        If a central meridian is given, a new part also starts at each crossing of the meridian
        opposite it, and longitudes come out within 180° of it.
        """
        edge, start, end = self.edge, self.start, self.end
        same_edge = (edge[1:] == edge[:-1]) & (start[1:] == end[:-1])
        next_edge = (edge[1:] == edge[:-1] + 1) & (start[1:] == 0) & (end[:-1] == 1)
        starts_part = np.ones(len(edge), bool)
        starts_part[1:] = ~(same_edge | next_edge)
        if seam_opposite is not None:
            starts_part[1:] |= self.turn[1:] != self.turn[:-1]

        # A cut leaves a vertex only where a part starts or ends.
        keeps_end = (end == 1) | np.roll(starts_part, -1)
        stretch, is_end = np.nonzero(np.column_stack([starts_part, keeps_end]))
        coordinates = self._points(stretch, np.where(is_end, end[stretch], start[stretch]))
        if seam_opposite is not None:
            lon = coordinates[:, 0] - 360 * self.turn[stretch]
            coordinates[:, 0] = snap_to_antimeridian(lon, seam_opposite)

        part_of_vertex = np.cumsum(starts_part)[stretch] - 1
        owner = self.lines.geometry_of_path[self.lines.path_of_vertex[edge[starts_part]]]
        return Paths(coordinates, part_of_vertex, np.arange(len(owner)), owner)

    def select(self, chosen: Mask | Indices) -> "Stretches":
        """Return some of the stretches."""
        return Stretches(
            self.lines, self.edge[chosen], self.start[chosen], self.end[chosen], self.turn[chosen]
        )

    def _points(self, stretch: Indices | slice, fractions: Array) -> Array:
        """Return the points that are so far along the edges of some stretches."""
        return points_along(*self.lines.edge_ends(self.edge[stretch]), fractions)

    def xy_at(self, fractions: Array) -> Array:
        """Return x and y at a fraction of each stretch's edge, moved west by its turns."""
        xy = self._points(slice(None), fractions)[:, :2]
        xy[:, 0] -= 360 * self.turn
        return xy

    def _split_by(self, region: shapely.Geometry) -> tuple["Stretches", Mask]:
        """Cut the stretches at a polygon's boundary. Return the pieces, and which are inside."""
        cut, share = _crossings(self.xy_at(self.start), self.xy_at(self.end), region.boundary)
        index, rank = repeat_with_ranks(np.bincount(cut, minlength=len(self.edge)) + 1)
        pieces = self.select(index)
        after_cut = np.flatnonzero(rank > 0)
        fractions = self.start[cut] + share * (self.end[cut] - self.start[cut])
        pieces.start[after_cut] = pieces.end[after_cut - 1] = fractions

        middles = pieces.xy_at((pieces.start + pieces.end) / 2)
        shapely.prepare(region)
        return pieces, shapely.intersects_xy(region, *middles.T)


def _settle_edges_on_antimeridian(first: Indices, last: Indices, path: Indices) -> None:
    """Give each edge that lies along the antimeridian one turn, in place, of the two beside it.

    It stays on the side that its line comes from, or else the side that the line goes on to. So a
    line is cut only where it really crosses.
    """
    is_along = first > last
    along, others = np.flatnonzero(is_along), np.flatnonzero(~is_along)
    wanted = np.zeros(len(along), np.intp)
    if len(others):
        position = np.searchsorted(others, along)
        following = others[np.minimum(position, len(others) - 1)]
        previous = others[np.maximum(position - 1, 0)]
        for neighbour in following, previous:
            # Of its turns, this picks the one that is next to the edge.
            turn = np.clip(first[along], first[neighbour], last[neighbour])
            wanted = np.where(path[neighbour] == path[along], turn, wanted)
    first[along] = last[along] = np.clip(wanted, last[along], first[along])


def _crossings(start: Array, end: Array, boundary: shapely.Geometry) -> tuple[Indices, Array]:
    """Return which segments meet a boundary between their ends, and how far along, in order."""
    near = _near(start, end, boundary)
    segments, shares = [np.empty(0, np.intp)], [np.empty(0)]
    if len(near):
        rings = Paths.from_geometries(np.array([boundary]), LINES, include_z=False)
        sides = np.stack(rings.edge_ends(rings.edge_starts), axis=1)
        tree = shapely.STRtree(shapely.linestrings(sides))
        for first in range(0, len(near), _BLOCK_SIZE):
            block = near[first : first + _BLOCK_SIZE]
            lines = shapely.linestrings(np.stack([start[block], end[block]], axis=1))
            line, side = tree.query(lines, predicate="intersects")
            segments.append(block[line])
            shares.append(_share_to_side(start[block[line]], end[block[line]], sides[side]))

    segment, share = np.concatenate(segments), np.concatenate(shares)
    order = np.lexsort((share, segment))
    order = order[(share[order] > _SAME_FRACTION) & (share[order] < 1 - _SAME_FRACTION)]
    segment, share = segment[order], share[order]
    # A crossing at a corner of the boundary is found for both its sides.
    is_new = (np.diff(segment, prepend=-1) > 0) | (np.diff(share, prepend=0) > _SAME_FRACTION)
    return segment[is_new], share[is_new]


def _near(start: Array, end: Array, boundary: shapely.Geometry) -> Indices:
    """Return the segments of each run whose bounding box touches a boundary."""
    if not len(start):
        return np.empty(0, np.intp)
    firsts = np.arange(0, len(start), _RUN_LENGTH)
    # The boxes are widened by the least amount, so that each has an interior.
    low = np.nextafter(np.minimum.reduceat(np.minimum(start, end), firsts), -np.inf)
    high = np.nextafter(np.maximum.reduceat(np.maximum(start, end), firsts), np.inf)
    shapely.prepare(boundary)
    touches = shapely.intersects(boundary, shapely.box(*low.T, *high.T))
    return np.flatnonzero(np.repeat(touches, _RUN_LENGTH)[: len(start)])


def _share_to_side(start: Array, end: Array, sides: Array) -> Array:
    """Return how far along each segment it meets the line of a side; 0 if they are parallel."""
    along_x, along_y = (sides[:, 1] - sides[:, 0]).T
    # These are in proportion to the distances of the segment's ends from the side.
    at_start, at_end = (
        along_x * offset[:, 1] - along_y * offset[:, 0]
        for offset in (start - sides[:, 0], end - sides[:, 0])
    )
    change = at_start - at_end
    return np.asarray(np.divide(at_start, change, out=np.zeros(len(start)), where=change != 0))
