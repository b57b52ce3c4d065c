"""Building the adapter of a PROJ pipeline, or of two CRSs under the options of `from_crs`."""

import math
from functools import partial
from typing import Any

from auxcore._runtime import float_engine
from projections._definitions.axis_conventions import AxisConvention
from projections._definitions.crs_parameters import horizontal_crs, is_rotated
from projections._definitions.proj_strings import (
    GEOGRAPHIC_METHODS,
    parameters_by_name,
)
from projections._projection import Projection
from projections._transform.interface import (
    SWAP_XY,
    Bounds,
    Operation,
    Selection,
    StepDefinition,
    System,
    TailoredTransformer,
    Transformer,
    areas,
    coordinate_kinds,
    format_pipeline,
    is_projection_step,
    list_operations,
    parse_pipeline,
    shifts_datum,
    systems_of,
)
from projections.compat._adapter import CrsAxes, PyprojAdapter
from projections.compat._lenient_reading import read_leniently
from projections.compat._pyproj_types import WORDING, pyproj_type

_DEGREES_PER_RADIAN = math.degrees(1)

_ROTATED_POLE_AXES = CrsAxes(AxisConvention(scales=(_DEGREES_PER_RADIAN, _DEGREES_PER_RADIAN)))
"""PROJ does not treat these as angles, so pyproj leaves them in radians. It ignores +to_meter."""


class _Transformer(TailoredTransformer):
    wording = WORDING


def _has_rotated_angles(step: StepDefinition) -> bool:
    """Tell whether a step is a rotated pole whose x and y are angles, and not lengths."""
    return step.name == "ob_tran" and step.given.get("o_proj") in GEOGRAPHIC_METHODS


def adapter_for_pipeline(pipeline: str, projection: Projection | None = None) -> PyprojAdapter:
    """Return the adapter of a PROJ pipeline. `projection` is that of its last step, if known."""
    transformer = _Transformer.from_pipeline(pipeline, engine=float_engine())
    steps = parse_pipeline(pipeline)
    first, last = steps[0], steps[-1]
    input_kind, output_kind = coordinate_kinds(transformer)

    if _has_rotated_angles(first) and first.inverse:
        source_axes = _ROTATED_POLE_AXES
    else:
        is_geographic = first.name in GEOGRAPHIC_METHODS and not first.inverse
        source_axes = CrsAxes(
            latitude_index=input_kind.latitude_index, check_latitude=is_geographic
        )

    if _has_rotated_angles(last) and not last.inverse:
        target_axes = _ROTATED_POLE_AXES
    elif is_projection_step(last.name):
        target_axes = CrsAxes(latitude_index=output_kind.latitude_index, projection=projection)
    else:
        target_axes = CrsAxes(latitude_index=output_kind.latitude_index)

    return PyprojAdapter(
        transformer,
        source_axes,
        target_axes,
        axes_only=all(step.name == "noop" for step in steps),
        wrap=not any(map(_has_rotated_angles, steps)),
        sole_projection=projection if len(steps) == 1 else None,
    )


def with_xy_order(pipeline: str, source: Any, target: Any) -> str:
    """Return an operation's pipeline as `always_xy` makes it, given its two `pyproj.CRS`."""
    if source is None or target is None:
        raise ValueError("always_xy needs an operation that has a source and a target CRS")

    def swap_for(crs: Any) -> list[StepDefinition]:
        if horizontal_crs(crs).is_vertical or AxisConvention.of(crs, True) == AxisConvention.of(
            crs, False
        ):
            return []
        return [SWAP_XY]

    return format_pipeline([*swap_for(source), *parse_pipeline(pipeline), *swap_for(target)])


def _step_swaps_axes(horizontal: Any) -> bool:
    """Tell whether PROJ puts y first within a projection's step, whatever the axes of the CRS say.

    It does so for a +axis in a PROJ string that it keeps whole, as in the extension of WKT 1.
    """
    conversion = horizontal.coordinate_operation
    if conversion is None or not conversion.method_name.startswith("PROJ"):
        return False
    axis = parameters_by_name(conversion.to_proj4() or "").get("axis") or "enu"
    directions = {each.direction for each in horizontal.axis_info[:2]}
    # With other directions, PROJ would also reverse an axis twice, which is not imitated.
    return axis[0] in "ns" and directions == {"east", "north"}


def _crs_axes(crs: Any, system: System, always_xy: bool) -> CrsAxes:
    """Return how pyproj expresses the coordinates of a `pyproj.CRS`."""
    convention = AxisConvention.of(crs, always_xy)
    horizontal = horizontal_crs(crs)
    if not horizontal.is_geographic:
        if _step_swaps_axes(horizontal):
            convention = convention._replace(swapped=not convention.swapped)
        return CrsAxes(convention, projection=system.projection)
    if math.isclose(abs(convention.scales[0]), _DEGREES_PER_RADIAN):
        # pyproj works in degrees even where the unit of the CRS is the radian.
        east, north = (math.copysign(1, scale) for scale in convention.scales)
        convention = convention._replace(scales=(east, north))
    if is_rotated(horizontal) or abs(convention.scales[0]) == 1:
        return CrsAxes(convention, latitude_index=0 if convention.swapped else 1)
    return CrsAxes(convention)  # Its unit is another, such as the grad.


def _accuracy_of(operation: Operation) -> float:
    """Return an operation's accuracy in metres, or infinity if it is unknown."""
    return math.inf if operation.accuracy is None else operation.accuracy


def _bounds_of(area_of_interest: Any) -> Bounds | None:
    """Return the west, south, east and north of a `pyproj.aoi.AreaOfInterest`."""
    if area_of_interest is None:
        return None
    if not isinstance(area_of_interest, pyproj_type("aoi", "AreaOfInterest", ())):
        raise ValueError("area_of_interest must be a pyproj.aoi.AreaOfInterest")
    west, east = area_of_interest.west_lon_degree, area_of_interest.east_lon_degree
    south, north = area_of_interest.south_lat_degree, area_of_interest.north_lat_degree
    return areas.checked_area((west, south, east, north))


def _ballpark_option(allow_ballpark: bool | None) -> str:
    """Translate pyproj's `allow_ballpark` to auxproj's `ballpark`."""
    if allow_ballpark is None:
        return "warn"
    return "allow" if allow_ballpark else "raise"


def _require_known_shift(transformer: Transformer) -> None:
    """Raise if PROJ names every operation a ballpark one, even if auxproj takes it as exact."""
    operations = transformer.operations
    if all("ballpark" in operation.name.lower() for operation in operations):
        raise ValueError(f"allow_ballpark=False, but there is only {operations[0].name!r}")


def _require_best_operation(transformer: Transformer) -> None:
    """Raise if an operation that cannot run is more accurate than one that is in use."""
    worst = max(map(_accuracy_of, transformer.operations))
    for operation in transformer.missing:
        if _accuracy_of(operation) < worst:
            raise ValueError(f"only_best=True, but for {operation.name!r}, {operation.lacks}")


def _require_accuracy(transformer: Transformer, accuracy: float) -> None:
    """Raise unless an operation is good to so many metres, also where PROJ listed none of them."""
    if all(_accuracy_of(operation) > accuracy for operation in transformer.operations):
        raise ValueError(f"no operation that can run is good to accuracy={accuracy!r} metres")


def _differ_only_in_axes(
    source: System, source_axes: CrsAxes, target: System, target_axes: CrsAxes
) -> bool:
    """Tell whether, on one datum, PROJ would do no more than swap axes or convert angles."""
    return (
        source.projection == target.projection
        and source.geocentric == target.geocentric
        and source.lon_wrap == target.lon_wrap
        and source_axes.convention.meridian == target_axes.convention.meridian
    )


def adapter_for_crs(
    crs_from: Any,
    crs_to: Any,
    *,
    always_xy: bool,
    area_of_interest: Any,
    authority: str | None,
    accuracy: float | None,
    allow_ballpark: bool | None,
    force_over: bool,
    only_best: bool | None,
) -> PyprojAdapter:
    """Return the adapter from one `pyproj.CRS` to another, with the options of `from_crs`."""
    selection = Selection(authority, float(accuracy or 0) or None)
    ballpark = _ballpark_option(allow_ballpark)
    area = _bounds_of(area_of_interest)
    if area:
        # auxproj's `area` fixes one operation for all points. If PROJ has several in the area, it
        # still chooses for each point, and a point in the area gets the same as with no area.
        candidates = list_operations(crs_from, crs_to, area, selection=selection)
        if sum(not candidate.is_ballpark for candidate in candidates) > 1:
            area = None
    make = partial(
        _Transformer,
        area=area,
        ballpark=ballpark,
        engine=float_engine(),
        selection=selection,
        over=bool(force_over),
    )
    transformer = read_leniently(make, crs_from.srs, crs_to.srs)

    systems = systems_of(transformer)
    assert systems is not None
    source, target = systems
    if source.vertical or target.vertical:
        # The order in which pyproj then takes and gives x and y depends on the operation.
        raise ValueError(
            "projections.compat does not support a vertical CRS alone: give a compound CRS, "
            "such as 'EPSG:4326+5773'"
        )
    source_axes = _crs_axes(crs_from, source, always_xy)
    target_axes = _crs_axes(crs_to, target, always_xy)
    same_kind = _differ_only_in_axes(source, source_axes, target, target_axes)
    axes_only = same_kind and not shifts_datum(transformer)

    if ballpark == "raise":
        _require_known_shift(transformer)
    if only_best:
        _require_best_operation(transformer)
    if selection.accuracy is not None:
        _require_accuracy(transformer, selection.accuracy)
    return PyprojAdapter(transformer, source_axes, target_axes, axes_only, wrap=not force_over)
