"""Transforming lines and rings, with vertices added until each edge follows its true curve.

An edge is straight in the source's coordinates, and becomes a curve in the target's. Its chord is
the straight segment between its two transformed ends. An edge is halved, again and again, while the
curve strays too far from the chord.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from projections.geometry._paths import Paths
from projections.geometry._types import Array, CoordinateFunction, Indices, Mask

_BLOCK_SIZE = 2**14
"""How many edges are densified together. It is few enough to stay in the processor's cache."""
_MAX_HALVINGS = 48
_MAX_SEGMENTS = 2**24
"""How many segments of one block may be halved in one round."""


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

    def densify(self, paths: Paths) -> tuple[Paths, Indices]:
        """Return the transformed paths, and the indices of the geometries that have failed.

        A geometry fails if one of its vertices, or a point on one of its edges, has no result.
        """
        source, path_of_vertex = paths.coordinates, paths.path_of_vertex
        target = self.transform(source)
        vertex_failed = np.isnan(target[:, 0])

        # Each block adds some vertices, and the indices of the vertices that they go before.
        added, before = [target[:0]], [np.empty(0, np.intp)]
        for first in range(0, len(source), _BLOCK_SIZE):
            # A vertex starts an edge if the next vertex is in the same path.
            starts_edge = np.diff(path_of_vertex[first : first + _BLOCK_SIZE + 1]) == 0
            starts = first + np.flatnonzero(starts_edge)
            vertices, edge_of_vertex, edge_failed = self._new_vertices(
                source[starts], source[starts + 1], target[starts], target[starts + 1]
            )
            added.append(vertices)
            before.append(starts[edge_of_vertex] + 1)
            vertex_failed[starts[edge_failed]] = True

        positions = np.concatenate(before)
        target = np.insert(target, positions, np.concatenate(added), axis=0)
        # The caller drops failed geometries later. Until then, their rings must still close.
        target[np.isnan(target[:, 0])] = 0
        densified = paths._replace(
            coordinates=target,
            path_of_vertex=np.insert(path_of_vertex, positions, path_of_vertex[positions]),
        )
        return densified, np.unique(paths.geometry_of_path[path_of_vertex[vertex_failed]])

    def _new_vertices(
        self, source_start: Array, source_end: Array, start: Array, end: Array
    ) -> tuple[Array, Indices, Mask]:
        """Return the vertices to add to edges, the edge of each, and which edges have failed.

        The arguments are the two ends of each edge, before and after they are transformed. The
        vertices are in the order of their edges, and in order along each edge.
        """
        edge_count = len(start)
        failed = np.zeros(edge_count, bool)
        # The loop works on segments. At first each is a whole edge; then come halves, and so on.
        edge = np.arange(edge_count)
        fraction = np.full(edge_count, 0.5)  # how far along its edge each segment's middle is
        middle = self.transform((source_start + source_end) / 2)
        added_vertices, added_edges, added_fractions = [], [], []
        for depth in range(_MAX_HALVINGS):
            source_middle = (source_start + source_end) / 2
            quarter = self.transform((source_start + source_middle) / 2)
            three_quarters = self.transform((source_middle + source_end) / 2)
            failed[edge[np.isnan(quarter[:, 0] + middle[:, 0] + three_quarters[:, 0])]] = True

            chord = self._difference(start, end)
            strays = self._strays(start, chord, quarter, 0.25)
            strays |= self._strays(start, chord, middle, 0.5)
            strays |= self._strays(start, chord, three_quarters, 0.75)
            split = np.flatnonzero(strays & ~failed[edge])
            added_vertices.append(middle[split])
            added_edges.append(edge[split])
            added_fractions.append(fraction[split])
            if not len(split):
                break
            if len(split) > _MAX_SEGMENTS:
                raise ValueError("the tolerance is too fine: an edge would need too many vertices")

            # The next round has the first halves of those segments, and then the second halves.
            source_start = np.concatenate([source_start[split], source_middle[split]])
            source_end = np.concatenate([source_middle[split], source_end[split]])
            start = np.concatenate([start[split], middle[split]])
            end = np.concatenate([middle[split], end[split]])
            middle = np.concatenate([quarter[split], three_quarters[split]])
            edge = np.tile(edge[split], 2)
            shift = 0.25 / 2**depth
            fraction = np.concatenate([fraction[split] - shift, fraction[split] + shift])
        else:
            # A segment that still strays after so many halvings spans a jump.
            if self.fail_at_jumps:
                failed[edge] = True

        edge_of_vertex = np.concatenate(added_edges)
        order = np.lexsort((np.concatenate(added_fractions), edge_of_vertex))
        return np.concatenate(added_vertices)[order], edge_of_vertex[order], failed

    def _strays(self, start: Array, chord: Array, point: Array, fraction: float) -> Mask:
        """Tell for which segments a point of the true curve is too far from the chord.

        Before it was transformed, the point lay at `fraction` of the way along the segment.
        """
        from_start = self._difference(start, point)
        length_squared = _dot(chord, chord)
        # The nearest point of the chord lies at this fraction of its length.
        nearest = np.clip(_dot(from_start, chord) / np.maximum(length_squared, 1e-300), 0, 1)
        offset = from_start - nearest[:, None] * chord
        distance = np.sqrt(_dot(offset, offset))
        if self.error_scale is not None:
            distance = distance * self.error_scale(point[:, :2], point[:, :2] - offset)
        # Only part of the tolerance is allowed, since the curve may bulge further between the
        # points that are tested. The second term allows for rounding in large coordinates.
        allowed = 0.75 * self.tolerance + 1e-12 * (abs(start[:, 0]) + abs(start[:, 1]))
        # A point may be on the chord, but far from the expected fraction of it. The scale then
        # changes fast, and the curve may make a detour between the points, as round an antipode.
        slip = (abs(nearest - fraction) - 0.2) * np.sqrt(length_squared)
        return np.asarray((distance > allowed) | (slip > allowed))

    def _difference(self, start: Array, end: Array) -> Array:
        """Return the vectors in x and y from some transformed points to others."""
        difference = end[:, :2] - start[:, :2]
        if self.x_is_longitude:
            difference[:, 0] -= 360 * np.round(difference[:, 0] / 360)
        return difference


def _dot(a: Array, b: Array) -> Array:
    """Return the dot product of each row of one array with the same row of another."""
    return np.asarray(np.einsum("ij,ij->i", a, b))
