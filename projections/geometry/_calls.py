"""The two calls that move geometries."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import shapely

from auxcore import WGS84
from auxcore._runtime import number, one_of, warn
from projections._definitions.axis_conventions import AxisConvention
from projections._definitions.crs_parameters import horizontal_crs, is_rotated
from projections._definitions.write_crs import on_datum
from projections._frame.errors import DomainError
from projections._frame.interface import metres_per_unit
from projections._projection import Projection
from projections._readers.crs import look_up_crs
from projections._transform.interface import (
    Transformer,
    coordinate_kinds,
    has_datum,
)
from projections._warnings import (
    BallparkWarning,
)
from projections.geometry._containers import Given
from projections.geometry._curves import Curves
from projections.geometry._paths import Array, Flags, Move, Shapes
from projections.geometry._vertices import with_vertices_moved
from projections.geometry._way import Way

_Job = Callable[[Shapes, bool], tuple[Shapes, Flags]]
"""Takes shapes and whether they have heights. Gives their images, and which have failed."""
_FINEST = 1e-6
"""The least tolerance, in metres on the Earth."""


def _each_kind(job: _Job, shapes: Shapes) -> tuple[Shapes, Flags]:
    """Do a job on shapes with heights, on those without, and on the members of collections."""
    if shapely.has_m(shapes).any():
        raise ValueError("Shapely cannot give new coordinates to a geometry with M values")
    kinds, heights = shapely.get_type_id(shapes), shapely.has_z(shapes)
    real = (kinds >= 0) & ~shapely.is_empty(shapes)
    nested = real & (kinds == shapely.GeometryType.GEOMETRYCOLLECTION)
    images, failed = shapes.copy(), np.zeros(len(shapes), bool)
    for z in False, True:
        if (chosen := real & ~nested & (heights == z)).any():
            images[chosen], failed[chosen] = job(shapes[chosen], z)
    if len(k := np.flatnonzero(nested)):
        members, owner = shapely.get_parts(shapes[k], return_index=True)
        members, lost = _each_kind(job, members)
        images[k], failed[k[owner[lost]]] = (
            shapely.geometrycollections(members, indices=owner),
            True,
        )
    return images, failed


def _moved(shapes: Shapes, move: Move) -> tuple[Shapes, Flags]:
    if shapely.get_coordinate_dimension(shapes).max(initial=2) == 2:
        return with_vertices_moved(shapes, move, False)
    return _each_kind(lambda some, z: with_vertices_moved(some, move, z), shapes)


def _checked_tolerance(tolerance: Any, way: Way) -> float:
    if isinstance(t := way.operation, Transformer) and any(
        e.geocentric for e in coordinate_kinds(t)
    ):
        raise ValueError("geocentric shapes cannot be cut or divided: use tolerance=None")
    if way.target is not None:
        metres = metres_per_unit(way.target) * WGS84.a / way.target.ellipsoid.a
    else:
        assert isinstance(t, Transformer)
        metres = 1 if coordinate_kinds(t)[1].latitude is None else 100_000
    return number("tolerance", tolerance, _FINEST / metres, math.inf)


def _error(way: Way, shape: Any, index: tuple[int, ...], divided: bool) -> DomainError:
    """Return the error for a shape that has failed."""
    for part in shapely.get_parts(shape):
        points = shapely.get_coordinates(part, include_z=part.has_z)
        lost = points[np.isnan(way.move(points)[:, 0])]
        # With a tolerance, a vertex that is only off the map is not to blame.
        for point in sorted(lost.tolist(), key=lambda p: divided and abs(p[1]) <= 90)[:1]:
            reason = "a coordinate is NaN"
            try:
                count = len(point) if isinstance(way.operation, Transformer) else 2
                way.operation.forward(*point[:count], errors="raise")
            except DomainError as error:
                reason = error.reason
            advice = "" if divided else "give a tolerance to clip the shape, or "
            return DomainError(
                tuple(point[:2]), index, f"{reason}; {advice}use errors='missing' to get None"
            )
    return DomainError(
        tuple(shapely.get_coordinates(shape)[0].tolist()),
        index,
        "the shape that starts there has an edge that leaves the domain, crosses a pipeline's seam "
        "or is over ten turns of longitude away; use errors='missing' to get None",
    )


def _images(given: Given, way: Way, tolerance: Any, errors: str) -> Shapes:
    one_of("errors", errors, ("raise", "missing"))
    if tolerance is None:
        images, failed = _moved(given.shapes, way.move)
    else:
        curves = Curves(way, _checked_tolerance(tolerance, way))
        images, failed = _each_kind(curves.images, given.shapes)
    for k in np.flatnonzero(failed)[: errors == "raise"].tolist():
        raise _error(way, given.shapes[k], given.index_of(k), tolerance is not None)
    images[failed] = None
    return images


def _converted(shapes: Shapes, native: AxisConvention, convert: Callable[..., Any]) -> Shapes:
    """Return shapes with x and y converted to or from a system's own, unless those are ours."""

    def move(points: Array) -> Array:
        return np.column_stack([*convert(native, *points.T[:2]), points[:, 2:]])

    return shapes if native == AxisConvention() else _moved(shapes, move)[0]


def _in_frame(given: Given, way: Way, crs: Any, tolerance: Any, errors: str) -> Any:
    """Return a frame with its new shapes and system. GeoPandas keeps each system's own units."""
    source, target = (
        AxisConvention() if c is None else AxisConvention.of(c, True) for c in (given.crs, crs)
    )
    given = given._replace(shapes=_converted(given.shapes, source, AxisConvention.to_ours))
    if tolerance is not None and target.scales != (1, 1):
        tolerance = number("tolerance", tolerance) * abs(target.scales[0])
    images = _images(given, way._replace(middle=way.middle + target.meridian), tolerance, errors)
    back = partial(AxisConvention.from_ours, wrap=tolerance is None)
    return given.with_shapes(_converted(images, target, back), crs)


def _system(end: Any, frame: Any) -> Any:
    """Return the CRS of an end. A projection with no datum takes that of the frame, if it can."""
    if not isinstance(end, Projection):
        return look_up_crs(end)
    crs = end.to_crs()
    if frame is None or has_datum(crs) or not has_datum(frame):
        return crs
    return on_datum(end, horizontal_crs(frame).datum) or crs


def _check_source(crs: Any, source: Any) -> None:
    """Object to a frame whose own system is not the one that the operation takes."""
    one, other = horizontal_crs(crs), horizontal_crs(source)
    if one.to_2d().equals(other.to_2d(), ignore_axis_order=True):
        return
    mismatch = f"the frame is in {one.name!r}, but the operation takes {other.name!r}"
    if any(not end.is_geographic or is_rotated(end) for end in (one, other)):
        raise ValueError(f"{mismatch}; geometry.to_crs starts from the frame's own system")
    ours, theirs = (end.datum.name.removesuffix(" ensemble") for end in (other, one))
    if ours != theirs and has_datum(one) and has_datum(other):
        warn(
            f"{mismatch}, so a datum shift is left out; geometry.to_crs applies it", BallparkWarning
        )


def transform(
    geometries: Any,
    operation: Projection | Transformer,
    *,
    tolerance: float | None = None,
    errors: str = "raise",
) -> Any:
    """Return geometries after the `forward` of a projection or a transformer.

    They may be one geometry, an array or a list of them, or a GeoSeries or a GeoDataFrame, which
    gets the target's CRS. Empty and missing ones stay as they are.

    tolerance
        With None, vertices move and nothing else does. With a length in the target's units, edges
        are divided until they are within it of their true curves. Shapes are then also cut at seams
        and clipped to the map, and polygons come out valid.
    errors
        For a shape with a vertex that has no result: "raise" a `DomainError`, or make it "missing".

    >>> from projections import Mercator
    >>> fiji = shapely.box(177, -19, 182, -16)
    >>> transform(fiji, Mercator(), tolerance=100).geom_type
    'MultiPolygon'
    """
    given, way = Given.of(geometries), Way.of(operation)
    if not given.is_geopandas:
        return given.with_shapes(_images(given, way, tolerance, errors), None)
    if not way.known:
        return _in_frame(given._replace(crs=None), way, None, tolerance, errors)
    if isinstance(operation, Projection):
        target = _system(operation, given.crs)
        source = horizontal_crs(target).source_crs
    else:
        source, target = (_system(end, given.crs) for end in (operation.source, operation.target))
    if given.crs is not None:
        _check_source(given.crs, source)
    return _in_frame(given, way, target, tolerance, errors)


def to_crs(frame: Any, crs: Any, *, tolerance: float | None = None, errors: str = "raise") -> Any:
    """Return a GeoSeries or a GeoDataFrame in another system, with the datum shift.

    `crs` is a `Projection`, or anything that `pyproj.CRS` takes. The index and the other columns
    stay. `tolerance` and `errors` are those of `transform`.

    >>> import geopandas
    >>> big_ben = geopandas.GeoSeries([shapely.Point(-0.1246, 51.5007)], crs=4326)
    >>> to_crs(big_ben, 27700).get_coordinates().round(1).values
    array([[530269.9, 179640.7]])
    """
    given = Given.of(frame)
    if not given.is_geopandas:
        raise TypeError(
            f"a GeoSeries or a GeoDataFrame is needed, not {type(frame).__name__}; see transform"
        )
    if given.crs is None:
        raise ValueError("the frame has no CRS: say which it is in, with set_crs")
    target = _system(crs, given.crs)
    if tolerance is None and given.crs.is_exact_same(target):
        one_of("errors", errors, ("raise", "missing"))
        return frame.copy()
    t = Transformer(given.crs, crs if isinstance(crs, Projection) else target)
    return _in_frame(given, Way.of(t), target, tolerance, errors)
