"""Lines and polygons as flat arrays of vertices, on which NumPy can work all at once."""

from typing import NamedTuple

import numpy as np
import shapely

from projections.geometry._parts import collect, explode
from projections.geometry._types import LINES, POLYGONS, Array, Geometries, Indices, Mask


def signed_areas(coordinates: Array, ring_of_vertex: Indices, ring_count: int) -> Array:
    """Return the planar area of each ring, which is positive if the ring runs anticlockwise."""
    first_vertex = np.searchsorted(ring_of_vertex, np.arange(ring_count))
    x, y = (coordinates[:, :2] - coordinates[first_vertex[ring_of_vertex], :2]).T
    # This is the shoelace formula. Each ring now starts and ends at (0, 0), so the term that joins
    # its last vertex to the first of the next ring is zero.
    return np.bincount(ring_of_vertex[1:], x[:-1] * y[1:] - x[1:] * y[:-1], ring_count) / 2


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

    def signed_areas(self) -> Array:
        """Return the planar area of each ring, which is positive if it runs anticlockwise."""
        return signed_areas(self.coordinates, self.path_of_vertex, self.path_count)

    def to_geometries(self, count: int, dimension: int) -> Geometries:
        """Return the `count` geometries that the paths make. Any that has no path is empty."""
        if not len(self.coordinates):
            parts = np.empty(0, object)
        elif dimension == LINES:
            parts = shapely.linestrings(self.coordinates, indices=self.path_of_vertex)
        else:
            parts = self._polygons()
        return collect(parts, self.geometry_of_part, count, dimension)

    def _polygons(self) -> Geometries:
        """Return a polygon for each part, with its largest ring as the exterior.

        That need not be the first ring. A projection turns a polygon inside out if, for example,
        the antipode of an azimuthal map lies in one of its holes.
        """
        rings = shapely.linearrings(self.coordinates, indices=self.path_of_vertex)
        has_holes = len(rings) > len(self.geometry_of_part)
        if has_holes:
            areas = abs(self.signed_areas())
            largest_in_part = np.maximum.reduceat(areas, np.flatnonzero(self.is_exterior))
            is_hole = areas < largest_in_part[self.part_of_path]
            rings = rings[np.lexsort((is_hole, self.part_of_path))]
        return np.asarray(shapely.polygons(rings, indices=self.part_of_path))
