"""Transforming geometries with no tolerance: their vertices move, and none is added or removed."""

import numpy as np
import shapely
from shapely import GeometryType

from projections.geometry._antimeridian import OVERSHOOT
from projections.geometry._parts import with_coordinates
from projections.geometry._types import POINTS, Array, CoordinateFunction, Geometries, Mask, mask_of

_MANY_VERTICES = 100
"""Polygons with more vertices than this, on average, are faster to build anew than to edit."""


def transform_vertices(
    transform: CoordinateFunction,
    geometries: Geometries,
    include_z: bool,
    *,
    keeps_longitude_range: bool = False,
) -> tuple[Geometries, Mask]:
    """Return the transformed geometries, and which of them have a vertex with no result.

    A point that comes with NaN for x or y is no failure, and keeps that.

    keeps_longitude_range
        Whether x is a longitude before and after, which `transform` may change by whole turns.
    """
    given = shapely.get_coordinates(geometries, include_z=include_z)
    coordinates = transform(given)
    if keeps_longitude_range:
        _undo_wrapping(geometries, given, coordinates)

    failed = np.zeros(len(geometries), bool)
    no_result = np.isnan(coordinates[:, 0])
    if no_result.any():
        owner = np.repeat(np.arange(len(geometries)), shapely.get_num_coordinates(geometries))
        is_point = shapely.get_dimensions(geometries)[owner] == POINTS
        no_result &= ~(is_point & np.isnan(given[:, :2]).any(axis=1))
        failed[owner[no_result]] = True
        # The caller drops failed geometries later. Until then, their rings must still close.
        coordinates[no_result] = 0
    del given  # the new geometries can reuse its memory, which is faster than getting more
    return _rebuild(geometries, coordinates), failed


def _undo_wrapping(geometries: Geometries, given: Array, coordinates: Array) -> None:
    """Put longitudes back, in place, into the turn that they were given in.

    That is done for a geometry that has not moved, and for one that would be torn, because only
    some of its vertices were brought within ±180°.
    """
    if not (abs(given[:, 0] - coordinates[:, 0]) > 180).any():
        return
    count = len(geometries)
    owner = np.repeat(np.arange(count), shapely.get_num_coordinates(geometries))
    turns = np.round((given[:, 0] - coordinates[:, 0]) / 360)
    unwrapped = coordinates[:, 0] + 360 * turns
    has_moved = mask_of(count, owner[abs(unwrapped - given[:, 0]) > OVERSHOOT])
    is_torn = mask_of(count, owner[1:][(np.diff(turns) != 0) & (np.diff(owner) == 0)])
    # Wrapping may also heal a shape that was given torn, as one from 359° to 1° is.
    flat, rows = shapely.force_2d(geometries[is_torn]), is_torn[owner]

    def lengths(lon: Array) -> Array:
        xy = np.nan_to_num(np.column_stack([lon[rows], coordinates[rows, 1]]))
        return np.asarray(shapely.length(with_coordinates(flat, xy)))

    is_torn[is_torn] = lengths(coordinates[:, 0]) > lengths(unwrapped) + 90
    restored = (is_torn | ~has_moved)[owner]
    coordinates[restored, 0] = unwrapped[restored]


def _rebuild(geometries: Geometries, coordinates: Array) -> Geometries:
    """Return geometries with new coordinates, by the fastest means that suits their types.

    With many small geometries, most of the time goes to Python's garbage collector, which scans
    them as they are made. It is left running, because its settings belong to the whole process.
    """
    if len(coordinates) == len(geometries):
        if (shapely.get_type_id(geometries) == GeometryType.POINT).all():
            return np.asarray(shapely.points(coordinates))
    elif len(coordinates) > _MANY_VERTICES * len(geometries):
        polygonal = GeometryType.POLYGON, GeometryType.MULTIPOLYGON
        if np.isin(shapely.get_type_id(geometries), polygonal).all():
            return _rebuild_polygons(geometries, coordinates)
    return with_coordinates(geometries, coordinates)


def _rebuild_polygons(geometries: Geometries, coordinates: Array) -> Geometries:
    """Return polygons and multi-polygons with new coordinates."""
    parts, owner = shapely.get_parts(geometries, return_index=True)
    rings, part_of_ring = shapely.get_rings(parts, return_index=True)
    vertices_per_ring = shapely.get_num_coordinates(rings)
    rings_per_part = np.bincount(part_of_ring, minlength=len(parts))
    if (vertices_per_ring == 0).any() or (rings_per_part == 0).any():
        # Only this slower means is sure to keep empty rings and empty parts as they are.
        return with_coordinates(geometries, coordinates)

    offsets = [np.append(0, np.cumsum(counts)) for counts in (vertices_per_ring, rings_per_part)]
    polygons = shapely.from_ragged_array(GeometryType.POLYGON, coordinates, offsets)
    is_single = shapely.get_type_id(geometries) == GeometryType.POLYGON
    in_multi = ~is_single[owner]
    result = geometries.copy()
    result[is_single] = polygons[~in_multi]
    if not is_single.all():
        shapely.multipolygons(polygons[in_multi], indices=owner[in_multi], out=result)
    return result
