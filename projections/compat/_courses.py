"""The course of a pipeline, and the course between two systems under pyproj's options."""

import math
from typing import Any

from projections._definitions.axis_conventions import AxisConvention
from projections._definitions.crs_parameters import horizontal_crs, is_rotated
from projections._definitions.proj_strings import GEOGRAPHIC_METHODS
from projections._projection import Projection
from projections._readers.proj import PROJECTION_METHODS
from projections._transform.interface import (
    Operation,
    StepDefinition,
    System,
    Transformer,
    areas,
    coordinate_kinds,
    list_operations,
    parse_pipeline,
    shifts_datum,
    systems_of,
)
from projections.compat._borrowed import borrowed, lacking
from projections.compat._course import Course, Side, rewritten

_RADIAN = math.degrees(1)


def of_pipeline(text: str, projection: Projection | None = None) -> Course:
    """Return the course of a PROJ pipeline, which may be known to end on a map."""
    ours, stages = Transformer.from_pipeline(text), parse_pipeline(text)
    sides = [Side(latitude=end.latitude) for end in coordinate_kinds(ours)]
    if stages[-1].name in PROJECTION_METHODS:
        sides[1] = sides[1]._replace(projection=projection)
    if stages[0].name in GEOGRAPHIC_METHODS and not stages[0].inverse:
        sides[0] = sides[0]._replace(on_globe=True)
    for k, stage in enumerate((stages[0], stages[-1])):
        # PROJ does not take a rotated pole's coordinates for angles, so they stay in radians.
        if stage.name == "ob_tran" and stage.inverse == (k == 0):
            unit = _RADIAN * float(dict(stage.pairs).get("to_meter") or 1)
            sides[k] = Side(AxisConvention(scales=(unit, unit)))
    rotated = any(stage.name == "ob_tran" for stage in stages)
    idle = all(stage.name == "noop" for stage in stages)
    return Course(ours, (sides[0], sides[1]), idle, wrap=not rotated)


def _side(crs: Any, system: System, always_xy: bool) -> Side:
    native, plane = AxisConvention.of(crs, always_xy), horizontal_crs(crs)
    if not plane.is_geographic:
        return Side(native, projection=system.projection)
    if math.isclose(abs(native.scales[0]), _RADIAN):  # pyproj takes degrees for these too
        east, north = (math.copysign(1, scale) for scale in native.scales)
        native = native._replace(scales=(east, north))
    in_degrees = is_rotated(plane) or abs(native.scales[0]) == 1
    return Side(native, int(not native.swapped) if in_degrees else None)


def _error_of(operation: Operation) -> float:
    return math.inf if operation.accuracy is None else operation.accuracy


def _area(area_of_interest: Any) -> Any:
    if area_of_interest is None:
        return None
    if not isinstance(area_of_interest, borrowed("aoi", "AreaOfInterest", ())):
        raise ValueError("area_of_interest must be a pyproj.aoi.AreaOfInterest")
    sides = "west_lon", "south_lat", "east_lon", "north_lat"
    return areas.checked_area(tuple(getattr(area_of_interest, f"{side}_degree") for side in sides))


def _refuse_second_best(ours: Transformer) -> None:
    worst = max(map(_error_of, ours.operations))
    for operation in ours.missing:
        if _error_of(operation) < worst:
            raise ValueError(f"only_best=True, but for {operation.name!r}, {operation.lacks}")


def _over(stages: list[StepDefinition]) -> list[StepDefinition]:
    return [
        stage._replace(pairs=(*stage.pairs, ("over", None)))
        if stage.name in PROJECTION_METHODS
        else stage
        for stage in stages
    ]


def between(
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
) -> Course:
    """Return the course from one `pyproj.CRS` to another."""
    if authority is not None:
        raise lacking(f"authority={authority!r}")
    ballpark = "warn" if allow_ballpark is None else "allow" if allow_ballpark else "raise"
    area = _area(area_of_interest)
    # Our `area` fixes one operation. If PROJ has several there, each point still chooses, and a
    # point in the area chooses as it would among all.
    if area and not (force_over or accuracy):
        area = (
            None
            if sum(not c.ballpark for c in list_operations(crs_from, crs_to, area)) > 1
            else area
        )
    ours = Transformer(crs_from.srs, crs_to.srs, area=area, ballpark=ballpark)
    systems = systems_of(ours)
    assert systems is not None
    source, target = systems
    sides = _side(crs_from, source, always_xy), _side(crs_to, target, always_xy)
    # Between two systems of one kind, PROJ does no more than swap axes or convert angles.
    kinds = {
        (system.projection, system.geocentric, system.lon_wrap, side.native.meridian)
        for system, side in zip((source, target), sides, strict=True)
    }
    idle, kept = len(kinds) == 1 and not shifts_datum(ours), list(ours.operations)
    if ballpark == "raise" and all("ballpark" in o.name.lower() for o in kept):
        raise ValueError(f"allow_ballpark=False, but there is only {kept[0].name!r}")
    if only_best:
        _refuse_second_best(ours)
    if accuracy:
        kept = [operation for operation in kept if _error_of(operation) <= float(accuracy)]
        if not kept:
            raise ValueError(f"no operation that can run is good to accuracy={accuracy!r} metres")
    if not idle and (force_over or len(kept) < len(ours.operations)):
        if len(kept) > 1:
            option = "force_over=True" if force_over else f"accuracy={accuracy!r}"
            raise lacking(f"{option} with a choice of operations: give area_of_interest too")
        text = rewritten(kept[0].pipeline, _over if force_over else list)
        ours = Transformer.from_pipeline(text)
    return Course(ours, sides, idle, wrap=not force_over)
