"""The public functions that transform geometries: `transform` and `to_crs`."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import shapely

from auxcore import WGS84
from auxcore._runtime import number, one_of
from projections._definitions.axis_conventions import AxisConvention
from projections._definitions.crs_parameters import horizontal_crs
from projections._frame.errors import DomainError
from projections._frame.interface import metres_per_unit
from projections._projection import Projection
from projections._transform.interface import Transformer, coordinate_kinds
from projections.geometry._crs import check_source_crs, resolve_crs
from projections.geometry._curves import CurveTransform
from projections.geometry._geometry_transform import GeometryTransform
from projections.geometry._input import GeometryInput
from projections.geometry._types import Array, CoordinateFunction, Geometries, Mask
from projections.geometry._vertices import transform_vertices

_GeometryFunction = Callable[[Geometries, bool], tuple[Geometries, Mask]]
"""Takes geometries and whether they have z. Returns them transformed, and which have failed."""
_ERRORS_CHOICES = "raise", "missing"
_MIN_TOLERANCE = 1e-6
"""In metres on the Earth. On a globe of another size it is in proportion."""


def transform(
    geometries: Any,
    operation: Projection | Transformer,
    *,
    tolerance: float | None = None,
    errors: str = "raise",
) -> Any:
    """Transform geometries with the `forward` method of a projection or a transformer.

    `geometries` may be one geometry, an array or a list of them, or a GeoSeries or a GeoDataFrame,
    which gets the target's CRS. Empty and missing geometries stay as they are.

    tolerance
        With None, only the vertices are transformed. With a length in the target's units, edges
        are densified until they are within it of their true curves. Geometries are then also cut
        at the antimeridian or any other seam and clipped to the map, and polygons come out valid.
    errors
        What to do with a geometry that has a vertex with no result: "raise" gives a `DomainError`,
        and "missing" puts None in its place.

    >>> from projections import Mercator
    >>> fiji = shapely.box(177, -19, 182, -16)
    >>> transform(fiji, Mercator(), tolerance=100).geom_type
    'MultiPolygon'
    """
    data = GeometryInput.from_container(geometries)
    geometry_transform = GeometryTransform.from_operation(operation)
    if not data.is_geopandas:
        return data.wrap_geometries(
            _transform_array(data, geometry_transform, tolerance, errors), crs=None
        )
    if geometry_transform.is_pipeline:
        # A pipeline names no CRS. It takes the coordinates as they are, and the result has none.
        return _transform_frame(
            data._replace(crs=None), geometry_transform, None, tolerance, errors
        )

    if isinstance(operation, Projection):
        target_crs = resolve_crs(operation, data.crs)
        source_crs = horizontal_crs(target_crs).source_crs
    else:
        source_crs = resolve_crs(operation.source, data.crs)
        target_crs = resolve_crs(operation.target, data.crs)
    if data.crs is not None:
        check_source_crs(data.crs, source_crs)
    return _transform_frame(data, geometry_transform, target_crs, tolerance, errors)


def to_crs(frame: Any, crs: Any, *, tolerance: float | None = None, errors: str = "raise") -> Any:
    """Transform a GeoSeries or a GeoDataFrame to another CRS, with the datum shift.

    `crs` is a `Projection`, or anything that `pyproj.CRS` takes. The index and the other columns
    are kept. `tolerance` and `errors` are those of `transform`.

    >>> import geopandas
    >>> big_ben = geopandas.GeoSeries([shapely.Point(-0.1246, 51.5007)], crs=4326)
    >>> to_crs(big_ben, 27700).get_coordinates().round(1).values
    array([[530269.9, 179640.7]])
    """
    data = GeometryInput.from_container(frame)
    if not data.is_geopandas:
        raise TypeError(
            f"a GeoSeries or a GeoDataFrame is needed, not {type(frame).__name__}; see transform"
        )
    if data.crs is None:
        raise ValueError("the frame has no CRS: say which it is in, with set_crs")
    target_crs = resolve_crs(crs, data.crs)
    if tolerance is None and data.crs.is_exact_same(target_crs):
        one_of("errors", errors, _ERRORS_CHOICES)
        return frame.copy()
    transformer = Transformer(data.crs, crs if isinstance(crs, Projection) else target_crs)
    geometry_transform = GeometryTransform.from_operation(transformer)
    return _transform_frame(data, geometry_transform, target_crs, tolerance, errors)


def min_tolerance(projection: Projection) -> float:
    """Return the finest tolerance that `transform` accepts for a projection, in its units."""
    return _MIN_TOLERANCE / (metres_per_unit(projection) * WGS84.a / projection.ellipsoid.a)


def _transform_frame(
    data: GeometryInput,
    geometry_transform: GeometryTransform,
    target_crs: Any,
    tolerance: Any,
    errors: str,
) -> Any:
    """Transform one of GeoPandas' containers, and give it the target's CRS.

    GeoPandas keeps coordinates in the axis order, the unit of angle and the prime meridian of their
    CRS. auxproj takes x first, and degrees from Greenwich. So they are converted before and after.
    """
    source_axes, target_axes = _axis_convention(data.crs), _axis_convention(target_crs)
    if source_axes != AxisConvention():
        data = data._replace(geometries=_convert_xy(data.geometries, source_axes.to_ours))
    if tolerance is not None and target_axes.scales != (1, 1):
        tolerance = number("tolerance", tolerance) * abs(target_axes.scales[0])
    # The target's antimeridian is opposite its own prime meridian.
    geometry_transform = geometry_transform._replace(
        target_lon_0=geometry_transform.target_lon_0 + target_axes.meridian
    )

    result = _transform_array(data, geometry_transform, tolerance, errors)
    if target_axes != AxisConvention():
        # With a tolerance, geometries are already cut there, and wrapping could only tear them.
        result = _convert_xy(result, partial(target_axes.from_ours, wrap=tolerance is None))
    return data.wrap_geometries(result, target_crs)


def _axis_convention(crs: Any) -> AxisConvention:
    """Return the axis convention that GeoPandas uses for a CRS, or auxproj's own for None."""
    if crs is None:
        return AxisConvention()
    return AxisConvention.of(crs, always_xy=True)


def _convert_xy(geometries: Geometries, convert: Callable[[Array, Array], Any]) -> Geometries:
    """Return geometries with a function applied to the x and the y of their vertices."""

    def convert_rows(coordinates: Array) -> Array:
        x, y = convert(coordinates[:, 0], coordinates[:, 1])
        return np.column_stack([x, y, coordinates[:, 2:]])

    converted, _ = _transform_only_vertices(convert_rows, geometries)
    return converted


def _transform_array(
    data: GeometryInput, geometry_transform: GeometryTransform, tolerance: Any, errors: str
) -> Geometries:
    """Return the transformed geometries as a flat array, and deal with those that fail."""
    one_of("errors", errors, _ERRORS_CHOICES)
    if tolerance is None:
        result, failed = _transform_only_vertices(geometry_transform.forward, data.geometries)
    else:
        curves = CurveTransform(geometry_transform, _check_tolerance(tolerance, geometry_transform))
        result, failed = _apply_in_groups(curves.apply, data.geometries)
    if errors == "raise" and failed.any():
        first = int(np.argmax(failed))
        raise _domain_error(
            geometry_transform,
            data.geometries[first],
            data.container_index(first),
            tolerance is not None,
        )
    result[failed] = None
    return result


def _transform_only_vertices(
    function: CoordinateFunction, geometries: Geometries
) -> tuple[Geometries, Mask]:
    """Transform the vertices of any geometries. Return the results, and which have failed."""
    if shapely.get_coordinate_dimension(geometries).max(initial=2) == 2:
        # No geometry has z or M, so one pass serves them all.
        return transform_vertices(function, geometries, include_z=False)
    return _apply_in_groups(partial(transform_vertices, function), geometries)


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
    present = (types != shapely.GeometryType.MISSING) & ~shapely.is_empty(geometries)
    is_collection = present & (types == shapely.GeometryType.GEOMETRYCOLLECTION)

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
    minimum = _MIN_TOLERANCE
    if isinstance(geometry_transform.operation, Transformer):
        source_kind, target_kind = coordinate_kinds(geometry_transform.operation)
        if source_kind.geocentric or target_kind.geocentric:
            raise ValueError("geocentric shapes cannot be cut or densified: use tolerance=None")
        if target_kind.latitude_index is not None:
            minimum = _MIN_TOLERANCE / 100_000  # a degree is about so many metres
    if geometry_transform.target is not None:
        minimum = min_tolerance(geometry_transform.target)
    return number("tolerance", tolerance, minimum, math.inf)


def _domain_error(
    geometry_transform: GeometryTransform,
    geometry: Any,
    index: tuple[int, ...],
    has_tolerance: bool,
) -> DomainError:
    """Return the error for a geometry that has failed, which names the vertex at fault if any."""
    vertex = _vertex_at_fault(geometry_transform, geometry, has_tolerance)
    if vertex is None:
        return DomainError(
            tuple(shapely.get_coordinates(geometry)[0].tolist()),
            index,
            "the shape that starts there has an edge that leaves the domain, crosses a pipeline's "
            "seam or is over ten turns of longitude away; use errors='missing' to get None",
        )

    # The operation gives the reason itself, unless it passes NaN through in silence.
    reason = "a coordinate is NaN"
    arguments = vertex if isinstance(geometry_transform.operation, Transformer) else vertex[:2]
    try:
        geometry_transform.operation.forward(*arguments, errors="raise")
    except DomainError as error:
        reason = error.reason
    advice = "use errors='missing' to get None"
    if not has_tolerance:
        advice = f"give a tolerance to clip the shape, or {advice}"
    return DomainError(tuple(vertex[:2]), index, f"{reason}; {advice}")


def _vertex_at_fault(
    geometry_transform: GeometryTransform, geometry: Any, has_tolerance: bool
) -> Any:
    """Return the coordinates of a vertex that has no result, as a list; None if all have one."""
    for part in shapely.get_parts(geometry):
        coordinates = shapely.get_coordinates(part, include_z=part.has_z)
        no_result = coordinates[np.isnan(geometry_transform.forward(coordinates)[:, 0])]
        # With a tolerance, a vertex that is only off the map would have been clipped away. One
        # with an impossible latitude is then the likelier cause.
        impossible = no_result[~(abs(no_result[:, 1]) <= 90)]
        if has_tolerance and len(impossible):
            return impossible[0].tolist()
        if len(no_result):
            return no_result[0].tolist()
    return None
