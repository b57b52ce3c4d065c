"""The areas and lengths of geometries on the ellipsoid, with geodesics for edges."""

from typing import Any

import numpy as np
import shapely

from auxcore import WGS84, Ellipsoid, geodesic_inverse, polygon_area
from auxcore._runtime import as_ellipsoid
from projections._definitions.axis_conventions import AxisConvention
from projections._definitions.crs_parameters import ellipsoid_of, horizontal_crs, is_rotated
from projections._frame.errors import DomainError, explain_failure
from projections._transform.interface import (
    system_of,
)
from projections.geometry._containers import Given
from projections.geometry._globe import ROUNDING
from projections.geometry._paths import Array, Paths, parts_of


def _paths(given: Given, dimension: int) -> Paths:
    """Return the lines or the rings of some geometries, in degrees."""
    parts, owner = parts_of(given.shapes)
    chosen = shapely.get_dimensions(parts) == dimension
    paths = Paths.of(parts[chosen], dimension, False)._replace(owner=owner[chosen])
    x, y = paths.points.T
    if given.crs is not None:
        x, y = AxisConvention.of(given.crs, True).to_ours(x, y)
        if not (plane := horizontal_crs(given.crs)).is_geographic or is_rotated(plane):
            if (projection := system_of(given.crs.srs, []).projection) is None:
                raise ValueError("geocentric shapes have no area or length on the ellipsoid")
            x, y = projection.inverse(x, y)
    for k in np.flatnonzero(~(np.isfinite(x) & (abs(y) <= 90 + ROUNDING)))[:1].tolist():
        point, index = tuple(paths.points[k].tolist()), paths.owner[paths.part[paths.path[k]]]
        reason = explain_failure(
            point, given.crs is None or np.isfinite(y[k]), "it is not on the map"
        )
        raise DomainError(point, given.index_of(index), reason)
    return paths._replace(points=np.column_stack([x, np.clip(y, -90, 90)]))


def _ellipsoid(given: Given, ellipsoid: Ellipsoid | str | None) -> Ellipsoid:
    if ellipsoid is not None:
        return as_ellipsoid(ellipsoid)
    return WGS84 if given.crs is None else ellipsoid_of(horizontal_crs(given.crs).ellipsoid)


def _totals(given: Given, paths: Paths, values: Any) -> Array:
    """Return each shape's sum of a value for each path; NaN for a missing shape."""
    totals = np.bincount(paths.owner[paths.part], values, len(given.shapes))
    return np.where(shapely.is_missing(given.shapes), np.nan, totals)


def area(geometries: Any, ellipsoid: Ellipsoid | str | None = None) -> Any:
    """Return the areas of geometries in square metres, less their holes, whichever way rings run.

    Coordinates are degrees on WGS84, unless a GeoSeries or a GeoDataFrame has a CRS that says
    otherwise or an `ellipsoid` is given. Edges are geodesics, and a ring encloses the smaller of
    the two parts of the globe. A missing geometry gives NaN.

    >>> round(area(shapely.box(0, 0, 1, 1)) / 1e6, 3)
    12308.778
    """
    given = Given.of(geometries)
    paths = _paths(given, 2)
    offsets = np.searchsorted(paths.path, np.arange(len(paths.part) + 1))
    lon, lat = paths.points.T
    rings = polygon_area(lon, lat, _ellipsoid(given, ellipsoid), offsets=offsets)
    signed = np.where(paths.outer, 1, -1) * abs(np.asarray(rings, float))
    return given.with_values(_totals(given, paths, signed))


def length(geometries: Any, ellipsoid: Ellipsoid | str | None = None) -> Any:
    """Return the lengths of geometries in metres, along geodesics. A polygon's rings all count.

    The arguments are those of `area`. Heights play no part.

    >>> round(length(shapely.LineString([(0, 0), (0, 90)])), 3)
    10001965.729
    """
    given = Given.of(geometries)

    def lengths(dimension: int) -> Array:
        paths = _paths(given, dimension)
        (lon, lat), figure = paths.points.T, _ellipsoid(given, ellipsoid)
        steps = geodesic_inverse(lon[:-1], lat[:-1], lon[1:], lat[1:], figure).distance
        steps = np.where(np.diff(paths.path) == 0, np.asarray(steps, float), 0)
        return _totals(given, paths, np.bincount(paths.path[1:], steps, len(paths.part)))

    return given.with_values(lengths(1) + lengths(2))
