"""Transforming lines and rings, with vertices added until each edge follows its true curve.

An edge is straight in the source's coordinates, or a geodesic, and becomes a curve in the target's.
Its chord is the straight segment between its two transformed ends. An edge is halved, again and
again, while the curve strays too far from the chord.
"""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from projections._array_helpers import short_way
from projections.geometry._edges import split_long_edges, straight_midpoints
from projections.geometry._paths import Paths
from projections.geometry._types import Array, CoordinateFunction, Indices, Mask
from projections.geometry._vertex_limit import check_new_vertices

_BLOCK_SIZE = 2**14
"""How many segments are tested together. It is few enough to stay in the processor's cache."""
_MAX_HALVINGS = 48
_HALVINGS_FOR_ESTIMATE = 3
_VERTICES_BEFORE_ESTIMATE = 2**17
"""Work that adds fewer vertices than this is done without first asking how large it is."""
_ROUNDING_ON_GLOBE = 1e-12
"""In degrees of arc. It is a few times as far as rounding moves a transformed place."""
_REMEDY = "give a larger tolerance, or fewer shapes at a time"


class _Segments(NamedTuple):
    """Whole edges, or parts of them that have all been halved equally often."""

    halvings: int
    edge: Indices
    """The index of the vertex that starts each one's edge."""
    fraction: Array
    """How far along its edge each one's middle is."""
    source: Array
    """The starts, the middles and the ends, before they are transformed."""
    target: Array
    """The same points, transformed."""

    def blocks(self) -> Iterator["_Segments"]:
        """Yield the segments in blocks."""
        for first in range(0, len(self.edge), _BLOCK_SIZE):
            block = slice(first, first + _BLOCK_SIZE)
            yield _Segments(
                self.halvings,
                self.edge[block],
                self.fraction[block],
                self.source[:, block],
                self.target[:, block],
            )


class _NewVertices(NamedTuple):
    """The middles of the segments of one block that stray too far from their chords."""

    halvings: int
    edge: Indices
    fraction: Array
    coordinates: Array
    excess: Array
    """How many times as far from its chord as is allowed each segment's curve is."""


class Densifier(NamedTuple):
    """Transforms paths, and densifies them to within a tolerance of their true curves."""

    transform: CoordinateFunction
    tolerance: float
    """In the units of the transformed coordinates."""
    x_is_longitude: bool = False
    """Whether the transformed x is a longitude, so that a jump of 360° is no distance."""
    error_scale: Callable[[Array, Array], Array] | None = None
    """Takes two arrays of transformed points, and gives a factor for the distance between each
    pair. It allows for a later projection, which will enlarge the errors that are made here."""
    fail_at_jumps: bool = False
    """Whether an edge fails if its curve is not continuous, as when it crosses a seam."""
    midpoints: Callable[[Array, Array], Array] = straight_midpoints
    """Takes the starts and the ends of edges, before they are transformed."""
    period: float = math.inf
    """The change of the source's x that goes once round the globe. Longer edges are split first,
    since all the points that are tested on one might be the same place."""

    def densify(self, paths: Paths) -> tuple[Paths, Indices]:
        """Return the transformed paths, and the indices of the geometries that have failed.

        A geometry fails if one of its vertices, or a point on one of its edges, has no result.
        """
        if self.period < math.inf:
            paths = split_long_edges(paths, 1.25 * self.period)
        given_count = len(paths.coordinates)
        target = self.transform(paths.coordinates)
        failed = np.isnan(target[:, 0])

        edges, fractions, added = [np.empty(0, np.intp)], [np.empty(0)], [target[:0]]
        added_count, is_estimated = 0, False
        for new in self._halve_edges(paths, target, failed, _MAX_HALVINGS):
            edges.append(new.edge)
            fractions.append(new.fraction)
            added.append(new.coordinates)
            added_count += len(new.edge)
            if added_count > max(_VERTICES_BEFORE_ESTIMATE, given_count) and not is_estimated:
                check_new_vertices(self._estimate(paths, target, failed), given_count, _REMEDY)
                is_estimated = True
            check_new_vertices(added_count, given_count, _REMEDY)
            # A segment that still strays after so many halvings spans a jump.
            if self.fail_at_jumps and new.halvings == _MAX_HALVINGS:
                failed[new.edge] = True

        edge = np.concatenate(edges)
        order = np.lexsort((np.concatenate(fractions), edge))
        densified = paths._replace(coordinates=target.copy()).with_vertices_after(
            edge[order], np.concatenate(added).take(order, axis=0)
        )
        # The caller drops failed geometries later. Until then, their rings must still close.
        densified.coordinates[np.isnan(densified.coordinates[:, 0])] = 0
        return densified, np.unique(paths.geometry_of_path[paths.path_of_vertex[failed]])

    def _estimate(self, paths: Paths, target: Array, failed: Mask) -> float:
        """Return about how many vertices all the edges need, from their first few halvings."""
        count = 0.0
        for new in self._halve_edges(paths, target, failed, _HALVINGS_FOR_ESTIMATE):
            if new.halvings < _HALVINGS_FOR_ESTIMATE:
                count += len(new.edge)
            else:
                # The gap between a curve and its chord grows as the square of their length. Halving
                # overshoots the least number of pieces by a factor that averages 1/ln 2.
                count += np.sum(np.maximum(np.sqrt(new.excess) / math.log(2) - 1, 1))
        return count

    def _halve_edges(
        self, paths: Paths, target: Array, failed: Mask, max_halvings: int
    ) -> Iterator[_NewVertices]:
        """Yield the vertices to add. Set `failed` at the start of each edge that fails."""
        edge_starts, transformed = paths.edge_starts, paths._replace(coordinates=target)
        for first in range(0, len(edge_starts), _BLOCK_SIZE):
            edge = edge_starts[first : first + _BLOCK_SIZE]
            start, end = paths.edge_ends(edge)
            middle = self.midpoints(start, end)
            target_start, target_end = transformed.edge_ends(edge)
            whole_edges = _Segments(
                0,
                edge,
                np.full(len(edge), 0.5),
                np.stack([start, middle, end]),
                np.stack([target_start, self.transform(middle), target_end]),
            )
            pending = [whole_edges]
            while pending:
                new, halves = self._halve(pending.pop(), failed)
                yield new
                if halves.halvings < max_halvings:
                    pending += halves.blocks()

    def _halve(self, segments: _Segments, failed: Mask) -> tuple[_NewVertices, _Segments]:
        """Return the middles and the halves of the segments that stray from their chords."""
        source, (start, middle, end) = segments.source, segments.target
        source_quarters = self.midpoints(source[0], source[1]), self.midpoints(source[1], source[2])
        quarter, three_quarters = map(self.transform, source_quarters)
        failed[segments.edge[np.isnan(quarter[:, 0] + middle[:, 0] + three_quarters[:, 0])]] = True

        chord = self._difference(start, end)
        # Only part of the tolerance is allowed, since the curve may bulge further between the
        # points that are tested. In very large coordinates, rounding sets the limit instead.
        rounding = 3e-14 * np.maximum(abs(middle[:, 0]), abs(middle[:, 1]))
        allowed = np.maximum(0.75 * self.tolerance, rounding)
        x_noise = _longitude_noise(start, middle, end) if self.x_is_longitude else None
        distance, slip = np.zeros((2, len(start)))
        for point, fraction in (quarter, 0.25), (middle, 0.5), (three_quarters, 0.75):
            across, along = self._deviation(start, chord, point, fraction, x_noise)
            distance, slip = np.maximum(distance, across), np.maximum(slip, along)
        split = np.flatnonzero((np.maximum(distance, slip) > allowed) & ~failed[segments.edge])

        halvings = segments.halvings + 1
        edge, fractions = segments.edge[split], segments.fraction[split]
        excess = distance[split] / allowed[split]
        new = _NewVertices(halvings, edge, fractions, middle.take(split, axis=0), excess)
        shift = 0.5 / 2**halvings
        return new, _Segments(
            halvings,
            np.tile(edge, 2),
            np.concatenate([fractions - shift, fractions + shift]),
            _halves(source, source_quarters, split),
            _halves(segments.target, (quarter, three_quarters), split),
        )

    def _deviation(
        self,
        start: Array,
        chord: tuple[Array, Array],
        point: Array,
        fraction: float,
        x_noise: Array | None,
    ) -> tuple[Array, Array]:
        """Return how far a point of each true curve is from the chord, and its slip along that.

        Before it was transformed, the point lay at `fraction` of the way along the segment. If it
        has slipped far from that fraction of the chord, the scale changes fast. The curve may then
        make a detour between the points that are tested, as round an antipode.

        `x_noise` is how much of a difference in x may be only rounding, which does not count.
        """
        (x, y), (chord_x, chord_y) = self._difference(start, point), chord
        length_squared = chord_x**2 + chord_y**2
        # The nearest point of the chord lies at this fraction of its length.
        nearest = np.clip((x * chord_x + y * chord_y) / np.maximum(length_squared, 1e-300), 0, 1)
        offset_x, offset_y = x - nearest * chord_x, y - nearest * chord_y
        slip = (abs(nearest - fraction) - 0.2) * np.sqrt(length_squared)
        if x_noise is not None:
            offset_x -= np.clip(offset_x, -x_noise, x_noise)
            slip -= x_noise
        distance = np.sqrt(offset_x**2 + offset_y**2)
        if self.error_scale is not None:
            on_chord = point[:, :2] - np.column_stack([offset_x, offset_y])
            distance = distance * self.error_scale(point[:, :2], on_chord)
        return distance, slip

    def _difference(self, start: Array, end: Array) -> tuple[Array, Array]:
        """Return the changes of x and of y from some transformed points to others."""
        x = end[:, 0] - start[:, 0]
        return short_way(x) if self.x_is_longitude else x, end[:, 1] - start[:, 1]


def _longitude_noise(start: Array, middle: Array, end: Array) -> Array:
    """Return the rounding error of the longitudes of each segment, in degrees.

    It grows without bound towards a pole. To follow it there would make a zigzag of thousands of
    vertices within a millimetre, on which an overlay in GEOS may not finish.
    """
    lat = np.minimum(np.minimum(abs(start[:, 1]), abs(middle[:, 1])), abs(end[:, 1]))
    return np.asarray(_ROUNDING_ON_GLOBE / np.cos(np.radians(lat)))


def _halves(points: Array, quarters: tuple[Array, Array], chosen: Indices) -> Array:
    """Return the starts, middles and ends of the first halves of some segments, and the second."""
    start, middle, end = points.take(chosen, axis=1)
    first_halves = np.stack([start, quarters[0].take(chosen, axis=0), middle])
    second_halves = np.stack([middle, quarters[1].take(chosen, axis=0), end])
    return np.concatenate([first_halves, second_halves], axis=1)
