"""The public functions that transform geometries: `transform` and `to_crs`."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import shapely
from shapely import GeometryType

from auxcore import WGS84
from auxcore._runtime import number, one_of
from projections._definitions.axis_conventions import AxisConvention
from projections._definitions.crs_parameters import ellipsoid_from_pyproj, horizontal_crs
from projections._frame.interface import metres_per_unit
from projections._projection import Projection
from projections._transform.interface import Transformer, coordinate_kinds
from projections.geometry._crs import check_source_crs, resolve_crs
from projections.geometry._curves import CurveTransform
from projections.geometry._edges import GEODESIC, check_edges
from projections.geometry._failures import failure_error
from projections.geometry._geometry_transform import GeometryTransform
from projections.geometry._input import GeometryInput
from projections.geometry._lazy import is_lazy, map_partitions
from projections.geometry._types import Array, CoordinateFunction, Geometries, Mask, mask_of
from projections.geometry._vertices import transform_vertices

_GeometryFunction = Callable[[Geometries, bool], tuple[Geometries, Mask]]
"""Takes geometries and whether they have z. Returns them transformed, and which have failed."""
_TYPES_WITH_POINTS = GeometryType.POINT, GeometryType.MULTIPOINT, GeometryType.GEOMETRYCOLLECTION
_MIN_TOLERANCE = 1e-6
"""In metres on the Earth. On a globe of another size it is in proportion."""


class _Options(NamedTuple):
    """The options that `transform` and `to_crs` share."""

    tolerance: Any
    errors: str
    edges: str

    def checked(self) -> "_Options":
        """Return the options, if they make sense for any operation."""
        one_of("errors", self.errors, ("raise", "missing"))
        check_edges(self.edges)
        if self.edges == GEODESIC and self.tolerance is None:
            raise ValueError(
                "edges='geodesic' needs a tolerance, in the target's units: without one, only the "
                "vertices are transformed"
            )
        return self


def transform(
    geometries: Any,
    operation: Projection | Transformer,
    *,
    tolerance: float | None = None,
    errors: str = "raise",
    edges: str = "straight",
) -> Any:
    """Transform geometries with the `forward` method of a projection or a transformer.

    `geometries` may be one geometry, an array or a list of them, or a GeoSeries or a GeoDataFrame,
    which gets the target's CRS. Those of dask-geopandas stay lazy. Empty and missing geometries
    stay as they are.

    tolerance
        With None, only the vertices are transformed. With a length in the target's units, edges
        are densified until they are within it of their true curves. Geometries are then also cut
        at the antimeridian or any other seam and clipped to the map, and polygons come out valid.
    errors
        What to do with a geometry that has a vertex with no result: "raise" gives a `DomainError`,
        and "missing" puts None in its place.
    edges
        "straight" in the source's coordinates, as Shapely draws them; or "geodesic", which needs a
        tolerance. A polygon with geodesic edges covers what `area` measures.

    >>> from projections import Mercator
    >>> fiji = shapely.box(177, -19, 182, -16)
    >>> transform(fiji, Mercator(), tolerance=100).geom_type
    'MultiPolygon'
    """
    options = _Options(tolerance, errors, edges).checked()
    if is_lazy(geometries):
        return map_partitions(
            partial(transform, operation=operation, **options._asdict()), geometries
        )
    data = GeometryInput.from_container(geometries)
    geometry_transform = GeometryTransform.from_operation(operation)
    if data.crs is None and not data.carries_crs:
        return data.wrap_geometries(_transform_array(data, geometry_transform, options), crs=None)
    if geometry_transform.source is None:
        # A pipeline names no CRS. It takes the coordinates as they are, and the result has none.
        return _transform_frame(data._replace(crs=None), geometry_transform, None, options)

    if isinstance(operation, Projection):
        target_crs = resolve_crs(operation, data.crs)
        source_crs = horizontal_crs(target_crs).source_crs
    else:
        source_crs = resolve_crs(operation.source, data.crs)
        target_crs = resolve_crs(operation.target, data.crs)
    if data.crs is not None:
        check_source_crs(data.crs, source_crs)
        if edges == GEODESIC:
            # A map of a sphere is often given places on an ellipsoid, whose geodesics are meant.
            ellipsoid = ellipsoid_from_pyproj(horizontal_crs(data.crs).ellipsoid)
            source = geometry_transform.source._replace(ellipsoid=ellipsoid)
            geometry_transform = geometry_transform._replace(source=source)
    return _transform_frame(data, geometry_transform, target_crs, options)


def to_crs(
    frame: Any,
    crs: Any,
    *,
    tolerance: float | None = None,
    errors: str = "raise",
    edges: str = "straight",
) -> Any:
    """Transform a GeoSeries or a GeoDataFrame to another CRS, with the datum shift.

    `crs` is a `Projection`, or anything that `pyproj.CRS` takes. The index and the other columns
    are kept, and a frame of dask-geopandas stays lazy. The options are those of `transform`.

    >>> import geopandas
    >>> big_ben = geopandas.GeoSeries([shapely.Point(-0.1246, 51.5007)], crs=4326)
    >>> to_crs(big_ben, 27700).get_coordinates().round(1).values
    array([[530269.9, 179640.7]])
    """
    options = _Options(tolerance, errors, edges).checked()
    if is_lazy(frame):
        return map_partitions(partial(to_crs, crs=crs, **options._asdict()), frame)
    data = GeometryInput.from_container(frame)
    if not data.carries_crs:
        raise TypeError(
            f"a GeoSeries or a GeoDataFrame is needed, not {type(frame).__name__}; see transform"
        )
    if data.crs is None:
        raise ValueError("the frame has no CRS: say which it is in, with set_crs")
    target_crs = resolve_crs(crs, data.crs)
    if tolerance is None and data.crs.is_exact_same(target_crs):
        return frame.copy()
    transformer = Transformer(data.crs, crs if isinstance(crs, Projection) else target_crs)
    geometry_transform = GeometryTransform.from_operation(transformer)
    return _transform_frame(data, geometry_transform, target_crs, options)


def min_tolerance(projection: Projection) -> float:
    """Return the finest tolerance that `transform` accepts for a projection, in its units."""
    return _MIN_TOLERANCE / (metres_per_unit(projection) * WGS84.a / projection.ellipsoid.a)


def _transform_frame(
    data: GeometryInput, geometry_transform: GeometryTransform, target_crs: Any, options: _Options
) -> Any:
    """Transform a container that can have a CRS, and give it the target's.

    GeoPandas keeps coordinates in the axis order, the unit of angle and the prime meridian of their
    CRS. auxproj takes x first, and degrees from Greenwich. So they are converted before and after.
    """
    source_axes, target_axes = _axis_convention(data.crs), _axis_convention(target_crs)
    if source_axes != AxisConvention():
        data = data._replace(geometries=_convert_xy(data.geometries, source_axes.to_ours))
    if options.tolerance is not None and target_axes.scales != (1, 1):
        in_degrees = number("tolerance", options.tolerance) * abs(target_axes.scales[0])
        options = options._replace(tolerance=in_degrees)
    # The target's antimeridian is opposite its own prime meridian.
    geometry_transform = geometry_transform._replace(
        target_lon_0=geometry_transform.target_lon_0 + target_axes.meridian
    )

    result = _transform_array(data, geometry_transform, options)
    # With a tolerance, geometries are already cut there, and wrapping could only tear them.
    if target_axes.meridian != 0 and options.tolerance is None:
        from_meridian = AxisConvention(meridian=target_axes.meridian)
        result = _convert_xy(result, from_meridian.from_ours, keeps_longitude_range=True)
        target_axes = target_axes._replace(meridian=0.0)
    if target_axes != AxisConvention():
        result = _convert_xy(result, partial(target_axes.from_ours, wrap=False))
    return data.wrap_geometries(result, target_crs)


def _axis_convention(crs: Any) -> AxisConvention:
    """Return the axis convention that GeoPandas uses for a CRS, or auxproj's own for None."""
    if crs is None:
        return AxisConvention()
    return AxisConvention.of(crs, always_xy=True)


def _convert_xy(
    geometries: Geometries,
    convert: Callable[[Array, Array], Any],
    keeps_longitude_range: bool = False,
) -> Geometries:
    """Return geometries with a function applied to the x and the y of their vertices."""

    def convert_rows(coordinates: Array) -> Array:
        x, y = convert(coordinates[:, 0], coordinates[:, 1])
        return np.column_stack([x, y, coordinates[:, 2:]])

    converted, failed = _transform_only_vertices(convert_rows, geometries, keeps_longitude_range)
    # A geometry with NaN in it stays as it is, so that it fails in the transformation itself.
    return np.where(failed, geometries, converted)


def _transform_array(
    data: GeometryInput, geometry_transform: GeometryTransform, options: _Options
) -> Geometries:
    """Return the transformed geometries as a flat array, and deal with those that fail."""
    if options.tolerance is None:
        result, failed = _transform_only_vertices(
            geometry_transform.forward, data.geometries, geometry_transform.keeps_longitude_range
        )
    else:
        if options.edges == GEODESIC and geometry_transform.source is None:
            raise ValueError(
                "edges='geodesic' needs the source's ellipsoid, which a pipeline does not name: "
                "give a Projection, or a Transformer between two systems"
            )
        tolerance = _check_tolerance(options.tolerance, geometry_transform)
        curves = CurveTransform(geometry_transform, tolerance, options.edges)
        result, failed = _apply_in_groups(curves.apply, data.geometries)
    if options.errors == "missing":
        failed |= _has_nan(result)
    elif failed.any():
        first = int(np.argmax(failed))
        raise failure_error(
            geometry_transform,
            data.geometries[first],
            data.container_index(first),
            options.tolerance is not None,
        )
    result[failed] = None
    return result


def _has_nan(geometries: Geometries) -> Mask:
    """Tell which geometries have a point whose x is NaN."""
    types = shapely.get_type_id(geometries)
    may_have = np.flatnonzero(np.isin(types, _TYPES_WITH_POINTS))
    coordinates, owner = shapely.get_coordinates(geometries[may_have], return_index=True)
    return mask_of(len(geometries), may_have[owner[np.isnan(coordinates[:, 0])]])


def _transform_only_vertices(
    function: CoordinateFunction, geometries: Geometries, keeps_longitude_range: bool
) -> tuple[Geometries, Mask]:
    """Transform the vertices of any geometries. Return the results, and which have failed."""
    move = partial(transform_vertices, function, keeps_longitude_range=keeps_longitude_range)
    if shapely.get_coordinate_dimension(geometries).max(initial=2) == 2:
        # No geometry has z or M, so one pass serves them all.
        result, failed = move(geometries, include_z=False)
        # A collection may hold points with NaN, which are no failure, beside other members.
        again = failed.copy()
        again[failed] = shapely.get_type_id(geometries[failed]) == GeometryType.GEOMETRYCOLLECTION
        if again.any():
            result[again], failed[again] = _apply_in_groups(move, geometries[again])
        return result, failed
    return _apply_in_groups(move, geometries)


def _apply_in_groups(
    function: _GeometryFunction, geometries: Geometries
) -> tuple[Geometries, Mask]:
    """Apply a function to the geometries without z, to those with z, and inside collections.

    The function never gets a missing or empty geometry, or a GeometryCollection. A collection
    fails if any of its members does.
    """
    if shapely.has_m(geometries).any():
        raise ValueError("Shapely cannot give new coordinates to a geometry with M values")
    types, has_z = shapely.get_type_id(geometries), shapely.has_z(geometries)
    present = (types != GeometryType.MISSING) & ~shapely.is_empty(geometries)
    is_collection = present & (types == GeometryType.GEOMETRYCOLLECTION)

    result, failed = geometries.copy(), np.zeros(len(geometries), bool)
    for include_z in False, True:
        group = present & ~is_collection & (has_z == include_z)
        if group.any():
            result[group], failed[group] = function(geometries[group], include_z)
    if is_collection.any():
        collections = np.flatnonzero(is_collection)
        members, owner = shapely.get_parts(geometries[collections], return_index=True)
        members, member_failed = _apply_in_groups(function, members)
        result[collections] = shapely.geometrycollections(members, indices=owner)
        failed[collections[owner[member_failed]]] = True
    return result, failed


def _check_tolerance(tolerance: Any, geometry_transform: GeometryTransform) -> float:
    """Return the tolerance as a float. Refuse one that is too fine, or that has no meaning."""
    if geometry_transform.is_geocentric:
        raise ValueError("geocentric shapes cannot be cut or densified: use tolerance=None")
    minimum, target = _MIN_TOLERANCE, geometry_transform.target
    if target is not None and target.projection is not None:
        minimum = min_tolerance(target.projection)
    elif isinstance(geometry_transform.operation, Transformer):
        _, target_kind = coordinate_kinds(geometry_transform.operation)
        if target_kind.latitude_index is not None:
            minimum = _MIN_TOLERANCE / 100_000  # a degree is about so many metres
    return number("tolerance", tolerance, minimum, math.inf)
