"""The public functions that measure geometries on the ellipsoid: `area` and `length`."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import shapely

from auxcore import WGS84, Ellipsoid
from auxcore._runtime import as_ellipsoid, warn
from projections._definitions.axis_conventions import AxisConvention
from projections._definitions.crs_parameters import (
    ellipsoid_from_pyproj,
    has_true_lonlat,
    horizontal_crs,
)
from projections._frame.errors import DomainError, explain_failure
from projections._transform.interface import system_of
from projections.geometry._antimeridian import (
    OVERSHOOT,
    clip_overshooting_latitudes,
    cut_at_antimeridian,
)
from projections.geometry._crossing_geodesics import (
    has_crossing_geodesics,
    may_have_crossing_geodesics,
)
from projections.geometry._edges import GEODESIC, check_edges, geodesic_edge_lengths
from projections.geometry._horizontal_system import HorizontalSystem
from projections.geometry._input import GeometryInput
from projections.geometry._isolation import apply_in_isolation
from projections.geometry._lazy import is_lazy, map_partitions
from projections.geometry._parts import explode, make_valid
from projections.geometry._paths import Paths
from projections.geometry._ring_areas import (
    NOTHING,
    geodesic_rings,
    long_edges,
    may_be_nothing,
    straight_ring_areas,
)
from projections.geometry._straight_edges import straight_lengths
from projections.geometry._types import LINES, MAX_COORDINATE, POLYGONS, Array, Geometries, Mask

_Measure = Callable[[Paths, HorizontalSystem], Array]
"""Takes lines or the rings of polygons, and gives a value for each part."""
_NO_MEASURE = (
    "the shape that starts there has a straight edge that leaves the map, or cannot be made valid; "
    "to measure what is on the map, first take it to longitudes and latitudes with geometry.to_crs "
    "and a tolerance"
)


def area(
    geometries: Any, ellipsoid: Ellipsoid | str | None = None, *, edges: str = "geodesic"
) -> Any:
    """Return the areas of geometries in square metres, without their holes.

    Coordinates are degrees on WGS84, unless their container has a CRS that says otherwise or an
    `ellipsoid` is given. A missing geometry gives NaN. A ring may run either way, and encloses the
    part of the globe that it covers as drawn.

    edges
        "geodesic", or "straight" in the geometries' own coordinates. A geodesic goes the short way
        round, and a ring that jumps across the antimeridian in this way encloses the smaller part
        of the globe. A shape whose geodesics enclose nothing is measured with straight edges.

    >>> round(area(shapely.box(0, 0, 1, 1)) / 1e6, 3)
    12308.778
    >>> round(area(shapely.box(0, 0, 90, 90), edges="straight") / WGS84.area, 12)
    0.125
    """
    if is_lazy(geometries):
        return map_partitions(partial(area, ellipsoid=ellipsoid, edges=edges), geometries)
    check_edges(edges)
    data = GeometryInput.from_container(geometries)
    measure = _geodesic_areas if edges == GEODESIC else _straight_areas
    return data.wrap_values(_totals(data, _system_of(data.crs, ellipsoid), POLYGONS, measure))


def length(
    geometries: Any, ellipsoid: Ellipsoid | str | None = None, *, edges: str = "geodesic"
) -> Any:
    """Return the lengths of geometries in metres.

    A polygon's length is that of all its rings. Heights are ignored. The arguments are those of
    `area`.

    >>> round(length(shapely.LineString([(0, 0), (0, 90)])), 3)
    10001965.729
    >>> round(length(shapely.LineString([(-180, 0), (180, 0)]), edges="straight"), 3)
    40075016.686
    """
    if is_lazy(geometries):
        return map_partitions(partial(length, ellipsoid=ellipsoid, edges=edges), geometries)
    check_edges(edges)
    data = GeometryInput.from_container(geometries)
    system = _system_of(data.crs, ellipsoid)
    measure = _geodesic_lengths if edges == GEODESIC else _straight_lengths
    of_lines = _totals(data, system, LINES, measure)
    return data.wrap_values(of_lines + _totals(data, system, POLYGONS, measure))


def _system_of(crs: Any, ellipsoid: Ellipsoid | str | None) -> HorizontalSystem:
    """Return a CRS's plane, on the ellipsoid that the caller gave, or the CRS's own, or WGS84."""
    if crs is None:
        return HorizontalSystem(None, WGS84 if ellipsoid is None else as_ellipsoid(ellipsoid))
    projection = None
    if not has_true_lonlat(crs):
        projection = system_of(crs.srs, []).projection
        if projection is None:
            raise ValueError(f"shapes in {crs.name!r} have no area or length on the ellipsoid")
    if ellipsoid is None:
        ellipsoid = ellipsoid_from_pyproj(horizontal_crs(crs).ellipsoid)
    return HorizontalSystem(projection, as_ellipsoid(ellipsoid))


def _totals(
    data: GeometryInput, system: HorizontalSystem, dimension: int, measure: _Measure
) -> Array:
    """Add up a measure over each geometry's parts of one dimension. A missing one gets NaN."""
    parts, owner = explode(data.geometries)
    wanted = shapely.get_dimensions(parts) == dimension
    given = Paths.from_geometries(parts[wanted], dimension, include_z=False)
    given = given._replace(geometry_of_part=owner[wanted])

    def domain_error(vertex: int, reason: str) -> DomainError:
        index = given.geometry_of_path[given.path_of_vertex[vertex]]
        point = tuple(given.coordinates[vertex].tolist())
        return DomainError(point, data.container_index(index), reason)

    xy = given.coordinates.copy()
    if data.crs is not None:
        xy = np.column_stack(AxisConvention.of(data.crs, always_xy=True).to_ours(*xy.T))
    if system.has_degrees:
        clip_overshooting_latitudes(xy[:, 1])
    lon, lat = system.to_lonlat(xy).T
    invalid = ~(np.isfinite(lon) & (abs(lat) <= 90) & (abs(xy[:, 0]) <= MAX_COORDINATE))
    if invalid.any():
        vertex = int(np.argmax(invalid))
        reason = explain_failure(tuple(xy[vertex]), system.has_degrees, "it is not on the map")
        raise domain_error(vertex, "a coordinate is NaN" if np.isnan(xy[vertex]).any() else reason)

    values = measure(given._replace(coordinates=xy), system)
    if np.isnan(values).any():
        first_path = np.searchsorted(given.part_of_path, np.argmax(np.isnan(values)))
        raise domain_error(given.offsets[first_path], _NO_MEASURE)
    totals = np.bincount(given.geometry_of_part, values, len(data.geometries))
    return np.where(shapely.is_missing(data.geometries), np.nan, totals)


def _geodesic_lengths(paths: Paths, system: HorizontalSystem) -> Array:
    lengths = geodesic_edge_lengths(system.ellipsoid, paths.transformed(system.to_lonlat))
    return paths.sum_over_paths(paths.sum_over_edges(lengths))


def _straight_lengths(paths: Paths, system: HorizontalSystem) -> Array:
    return paths.sum_over_paths(straight_lengths(paths, system))


def _geodesic_areas(rings: Paths, system: HorizontalSystem) -> Array:
    ring_areas, stays_straight = geodesic_rings(rings, system)
    areas = rings.without_holes(ring_areas)
    has_no_geodesic = rings.sum_over_paths(~stays_straight) == 0
    # A hole's geodesics may enclose more than the exterior's, and the loops of a ring that crosses
    # itself may cancel. Such a polygon gets nothing, so it is measured as drawn.
    west, south, east, north = rings.bounds()[rings.is_exterior].T
    doubtful = has_no_geodesic | may_be_nothing(areas, (east - west) * (north - south), system)
    drawn = np.zeros(len(areas))
    if doubtful.any():
        drawn[doubtful] = _straight_areas(rings.select(doubtful[rings.part_of_path]), system)
    is_drawn = has_no_geodesic | (areas < NOTHING * drawn)

    has_straight_ring = rings.sum_over_paths(stays_straight) > 0
    to_check = may_have_crossing_geodesics(rings, system) & ~is_drawn & ~has_straight_ring
    if to_check.any():
        _warn_of_crossings(rings.select(to_check[rings.part_of_path]), system)
    return np.where(is_drawn, drawn, np.maximum(areas, 0))


def _warn_of_crossings(rings: Paths, system: HorizontalSystem) -> None:
    jumps = rings.sum_over_paths(long_edges(rings, system).jumps) > 0
    rings = rings.select(~jumps[rings.part_of_path])
    crosses = has_crossing_geodesics(rings, system)
    if crosses.any():
        warn(
            f"the shape at position {rings.geometry_of_part[crosses][0]} has long edges that cross "
            "when they are taken as geodesics, so its area can be far off. "
            "To measure it as it is drawn, pass edges='straight'"
        )


def _straight_areas(rings: Paths, system: HorizontalSystem) -> Array:
    """Return the area that each polygon covers as drawn. No place counts twice."""
    polygons = rings.polygons()
    polygons, failed = apply_in_isolation(partial(_without_overlaps, system.period), polygons)
    valid = Paths.from_geometries(polygons, POLYGONS, include_z=False)
    part_areas = valid.without_holes(straight_ring_areas(valid, system))
    areas = np.bincount(valid.geometry_of_part, part_areas, len(polygons))
    return np.where(failed, np.nan, np.clip(areas, 0, system.ellipsoid.area))


def _without_overlaps(period: float, polygons: Geometries) -> tuple[Geometries, Mask]:
    """Return valid polygons, of which none is wider than the globe, and that none has failed."""
    polygons = make_valid(polygons)
    west, south, east, north = shapely.bounds(polygons).T
    wide = east - west > period * (1 + OVERSHOOT / 360)
    if period < math.inf and wide.any():
        # Any scale will do for y that brings it within ±90, and a power of two loses nothing.
        max_y = np.maximum(abs(south), abs(north))[wide].max()
        scale = np.array([360 / period, 2.0 ** -math.ceil(math.log2(max_y))])
        in_degrees = shapely.transform(polygons[wide], lambda xy: xy * scale)
        merged = cut_at_antimeridian(in_degrees, 0, include_z=False)
        polygons[wide] = shapely.transform(merged, lambda xy: xy / scale)
    return polygons, np.zeros(len(polygons), bool)
