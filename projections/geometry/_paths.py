"""Lines and polygons as flat arrays of vertices, on which NumPy can work all at once."""

from typing import NamedTuple

import numpy as np
import shapely

from projections.geometry._parts import collect, explode
from projections.geometry._types import (
    POLYGONS,
    Array,
    CoordinateFunction,
    Geometries,
    Indices,
    Mask,
)


def signed_areas(coordinates: Array, ring_of_vertex: Indices, ring_count: int) -> Array:
    """Return the planar area of each ring, which is positive if the ring runs anticlockwise."""
    first_vertex = np.searchsorted(ring_of_vertex, np.arange(ring_count))
    x, y = (column - column[first_vertex][ring_of_vertex] for column in coordinates.T[:2])
    # This is the shoelace formula. Each ring now starts and ends at (0, 0), so the term that joins
    # its last vertex to the first of the next ring is zero.
    return np.bincount(ring_of_vertex[1:], x[:-1] * y[1:] - x[1:] * y[:-1], ring_count) / 2.0


class Paths(NamedTuple):
    """The vertices of an array of lines, or of an array of polygons.

    A path is a line or a ring. A geometry has parts, a part has paths, and a path has vertices.
    Three arrays of indices, each in ascending order, lead from a vertex back to its geometry.
    """

    coordinates: Array
    """A row of x, y and perhaps z for each vertex."""
    path_of_vertex: Indices
    part_of_path: Indices
    """A line has one path. A polygon has its exterior ring, and then its holes."""
    geometry_of_part: Indices

    @staticmethod
    def from_geometries(geometries: Geometries, dimension: int, include_z: bool) -> "Paths":
        """Return the paths of geometries that are all lines or all polygons."""
        parts, geometry_of_part = explode(geometries)
        if dimension == POLYGONS:
            rings, part_of_ring = shapely.get_rings(parts, return_index=True)
            not_empty = ~shapely.is_empty(rings)
            paths, part_of_path = rings[not_empty], part_of_ring[not_empty]
        else:
            paths, part_of_path = parts, np.arange(len(parts))
        coordinates, path_of_vertex = shapely.get_coordinates(
            paths, include_z=include_z, return_index=True
        )
        return Paths(coordinates, path_of_vertex, part_of_path, geometry_of_part)

    @property
    def path_count(self) -> int:
        """The number of lines or rings."""
        return len(self.part_of_path)

    @property
    def geometry_of_path(self) -> Indices:
        """The index of the geometry that each path belongs to."""
        return self.geometry_of_part[self.part_of_path]

    @property
    def offsets(self) -> Indices:
        """The index of each path's first vertex, followed by the number of vertices."""
        return np.searchsorted(self.path_of_vertex, np.arange(self.path_count + 1))

    @property
    def is_exterior(self) -> Mask:
        """Whether each ring is the exterior of its polygon, and not a hole."""
        return np.diff(self.part_of_path, prepend=-1) > 0

    @property
    def edge_starts(self) -> Indices:
        """The index of each vertex that starts an edge, as all do but the last of a path."""
        return np.flatnonzero(self.path_of_vertex[1:] == self.path_of_vertex[:-1])

    def edge_ends(self, starts: Indices) -> tuple[Array, Array]:
        """Return the coordinates at the starts and at the ends of some edges."""
        # For rows, `take` is several times as fast as indexing.
        return self.coordinates.take(starts, axis=0), self.coordinates.take(starts + 1, axis=0)

    def edge_lengths(self) -> Array:
        """Return the planar length of each edge."""
        x, y = self.coordinates.T[:2]
        return np.asarray(np.hypot(np.diff(x), np.diff(y))[self.edge_starts])

    def sum_over_edges(self, values: Array | Mask) -> Array:
        """Add up a value for each edge into one for each path."""
        path_of_edge = self.path_of_vertex[self.edge_starts]
        return np.bincount(path_of_edge, values, self.path_count).astype(float)

    def sum_over_paths(self, values: Array | Mask) -> Array:
        """Add up a value for each path into one for each part."""
        return np.bincount(self.part_of_path, values, len(self.geometry_of_part)).astype(float)

    def without_holes(self, ring_areas: Array) -> Array:
        """Return the area of each polygon, from the signed areas of its rings."""
        return self.sum_over_paths(np.where(self.is_exterior, abs(ring_areas), -abs(ring_areas)))

    def bounds(self) -> Array:
        """Return a row of the west, south, east and north sides of each path's bounding box."""
        xy, firsts = self.coordinates[:, :2], self.offsets[:-1]
        return np.hstack([np.minimum.reduceat(xy, firsts), np.maximum.reduceat(xy, firsts)])

    def transformed(self, function: CoordinateFunction) -> "Paths":
        """Return the paths with a function applied to their vertices."""
        return self._replace(coordinates=function(self.coordinates))

    def select(self, chosen: Mask) -> "Paths":
        """Return some of the paths. They and their parts are numbered anew, but not geometries."""
        if chosen.all():
            return self
        kept = self.with_vertices_of(chosen)
        parts, part_of_path = np.unique(self.part_of_path[chosen], return_inverse=True)
        path_of_vertex = (np.cumsum(chosen) - 1)[kept.path_of_vertex]
        return Paths(kept.coordinates, path_of_vertex, part_of_path, self.geometry_of_part[parts])

    def without_geometries(self, dropped: Mask) -> "Paths":
        """Return the paths of all but some geometries."""
        return self.select(~dropped[self.geometry_of_path])

    def with_vertices_of(self, chosen: Mask) -> "Paths":
        """Return the same paths, but with no vertices in those that are not chosen."""
        kept = chosen[self.path_of_vertex]
        return self._replace(
            coordinates=self.coordinates.compress(kept, axis=0),
            path_of_vertex=self.path_of_vertex[kept],
        )

    def with_vertices_from(self, other: "Paths") -> "Paths":
        """Return these paths, in which any that has no vertices gets those of `other`."""
        path_of_vertex = np.concatenate([self.path_of_vertex, other.path_of_vertex])
        order = np.argsort(path_of_vertex, kind="stable")
        coordinates = np.concatenate([self.coordinates, other.coordinates])
        return self._replace(
            coordinates=coordinates.take(order, axis=0), path_of_vertex=path_of_vertex[order]
        )

    def with_vertices_after(self, vertices: Indices, coordinates: Array) -> "Paths":
        """Return the paths with a new vertex after each of some vertices, which may be repeated."""
        if not len(vertices):
            return self
        return self._replace(
            coordinates=np.insert(self.coordinates, vertices + 1, coordinates, axis=0),
            path_of_vertex=np.insert(
                self.path_of_vertex, vertices + 1, self.path_of_vertex[vertices]
            ),
        )

    def with_lines(self, other: "Paths") -> "Paths":
        """Return these lines and those of other geometries together."""
        if not self.path_count or not other.path_count:
            return self if self.path_count else other
        owner = np.concatenate([self.geometry_of_part, other.geometry_of_part])
        order = np.argsort(owner, kind="stable")
        new_index = np.argsort(order)
        first, second = (
            Paths(
                lines.coordinates, index[lines.path_of_vertex], np.arange(len(owner)), owner[order]
            )
            for lines, index in ((self, new_index), (other, new_index[self.path_count :]))
        )
        return first.with_vertices_from(second)

    def signed_areas(self) -> Array:
        """Return the planar area of each ring, which is positive if it runs anticlockwise."""
        return signed_areas(self.coordinates, self.path_of_vertex, self.path_count)

    def to_geometries(self, count: int, dimension: int) -> Geometries:
        """Return the `count` geometries that the paths make. Any that has no path is empty."""
        if dimension == POLYGONS:
            parts = self.polygons(largest_is_exterior=True)
        elif len(self.coordinates):
            parts = shapely.linestrings(self.coordinates, indices=self.path_of_vertex)
        else:
            parts = np.empty(0, object)
        return collect(parts, self.geometry_of_part, count, dimension)

    def polygons(self, largest_is_exterior: bool = False) -> Geometries:
        """Return a polygon for each part, whose exterior is its first ring or else its largest.

        Those two may differ after a projection. It turns a polygon inside out if, for example, the
        antipode of an azimuthal map lies in one of its holes.
        """
        if not len(self.coordinates):
            return np.empty(0, object)
        rings = shapely.linearrings(self.coordinates, indices=self.path_of_vertex)
        has_holes = len(rings) > len(self.geometry_of_part)
        if has_holes and largest_is_exterior:
            areas = abs(self.signed_areas())
            largest_in_part = np.maximum.reduceat(areas, np.flatnonzero(self.is_exterior))
            is_hole = areas < largest_in_part[self.part_of_path]
            rings = rings[np.lexsort((is_hole, self.part_of_path))]
        return np.asarray(shapely.polygons(rings, indices=self.part_of_path))
