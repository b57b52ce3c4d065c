"""The areas and lengths of geometries on the ellipsoid, with geodesics for edges."""

from typing import Any

import numpy as np
import shapely

from auxcore import WGS84, Ellipsoid, geodesic_inverse, polygon_area
from auxcore._runtime import as_ellipsoid
from projections._definitions.axis_conventions import AxisConvention
from projections._definitions.crs_parameters import ellipsoid_from_pyproj, horizontal_crs
from projections._frame.errors import DomainError, explain_failure
from projections._transform.interface import system_of
from projections.geometry._antimeridian import OVERSHOOT
from projections.geometry._crs import has_true_lonlat
from projections.geometry._input import GeometryInput
from projections.geometry._parts import explode
from projections.geometry._paths import Paths
from projections.geometry._types import LINES, POLYGONS, Array


def area(geometries: Any, ellipsoid: Ellipsoid | str | None = None) -> Any:
    """Return the areas of geometries in square metres, without their holes.

    Coordinates are degrees on WGS84, unless a GeoSeries or a GeoDataFrame has a CRS that says
    otherwise or an `ellipsoid` is given. Edges are geodesics. A ring may run either way, and
    encloses the smaller of the two parts of the globe. A missing geometry gives NaN.

    >>> round(area(shapely.box(0, 0, 1, 1)) / 1e6, 3)
    12308.778
    """
    data = GeometryInput.from_container(geometries)
    rings = _paths_in_degrees(data, POLYGONS)
    lon, lat = rings.coordinates.T
    signed = polygon_area(lon, lat, _choose_ellipsoid(data, ellipsoid), offsets=rings.offsets)
    areas = abs(np.asarray(signed, float))
    totals = _sum_by_geometry(data, rings, np.where(rings.is_exterior, areas, -areas))
    return data.wrap_values(totals)


def length(geometries: Any, ellipsoid: Ellipsoid | str | None = None) -> Any:
    """Return the lengths of geometries in metres, along geodesics.

    A polygon's length is that of all its rings. Heights are ignored. The arguments are those of
    `area`.

    >>> round(length(shapely.LineString([(0, 0), (0, 90)])), 3)
    10001965.729
    """
    data = GeometryInput.from_container(geometries)
    return data.wrap_values(_lengths(data, LINES, ellipsoid) + _lengths(data, POLYGONS, ellipsoid))


def _lengths(data: GeometryInput, dimension: int, ellipsoid: Ellipsoid | str | None) -> Array:
    """Return for each geometry the length of its parts of one dimension."""
    paths = _paths_in_degrees(data, dimension)
    lon, lat = paths.coordinates.T
    ellipsoid = _choose_ellipsoid(data, ellipsoid)
    distances = geodesic_inverse(lon[:-1], lat[:-1], lon[1:], lat[1:], ellipsoid).distance
    # The step from the end of one path to the start of the next is not an edge.
    is_edge = np.diff(paths.path_of_vertex) == 0
    distances = np.where(is_edge, np.asarray(distances, float), 0)
    path_lengths = np.bincount(paths.path_of_vertex[1:], distances, paths.path_count)
    return _sum_by_geometry(data, paths, path_lengths)


def _paths_in_degrees(data: GeometryInput, dimension: int) -> Paths:
    """Return the lines, or the polygons' rings, as longitudes and latitudes."""
    parts, owner = explode(data.geometries)
    wanted = shapely.get_dimensions(parts) == dimension
    paths = Paths.from_geometries(parts[wanted], dimension, include_z=False)
    paths = paths._replace(geometry_of_part=owner[wanted])

    x, y = paths.coordinates.T
    lon, lat = _to_degrees(x, y, data.crs)
    invalid = ~(np.isfinite(lon) & (abs(lat) <= 90 + OVERSHOOT))
    if invalid.any():
        vertex = np.argmax(invalid)
        point = tuple(paths.coordinates[vertex].tolist())
        geographic = data.crs is None or np.isfinite(lat[vertex])
        reason = explain_failure(point, geographic, "it is not on the map")
        index = paths.geometry_of_path[paths.path_of_vertex[vertex]]
        raise DomainError(point, data.container_index(index), reason)
    return paths._replace(coordinates=np.column_stack([lon, np.clip(lat, -90, 90)]))


def _to_degrees(x: Array, y: Array, crs: Any) -> tuple[Array, Array]:
    """Return coordinates in a CRS as longitudes and latitudes. With no CRS, they already are."""
    if crs is None:
        return x, y
    x, y = AxisConvention.of(crs, True).to_ours(x, y)
    if has_true_lonlat(crs):
        return x, y
    projection = system_of(crs.srs, []).projection
    if projection is None:
        raise ValueError("geocentric shapes have no area or length on the ellipsoid")
    lon, lat = projection.inverse(x, y)
    return lon, lat


def _choose_ellipsoid(data: GeometryInput, ellipsoid: Ellipsoid | str | None) -> Ellipsoid:
    """Return the ellipsoid that the caller gave, or else that of the CRS, or else WGS84."""
    if ellipsoid is not None:
        return as_ellipsoid(ellipsoid)
    if data.crs is not None:
        return ellipsoid_from_pyproj(horizontal_crs(data.crs).ellipsoid)
    return WGS84


def _sum_by_geometry(data: GeometryInput, paths: Paths, values: Any) -> Array:
    """Add up a value for each path into one for each geometry. A missing geometry gets NaN."""
    totals = np.bincount(paths.geometry_of_path, values, len(data.geometries))
    return np.where(shapely.is_missing(data.geometries), np.nan, totals)
