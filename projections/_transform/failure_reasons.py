"""Why a point has no result."""

import math

from auxcore._runtime import kernel_type
from projections._frame.errors import explain_failure
from projections._projection import failure_reason
from projections._transform.pipeline_plan import PipelinePlan
from projections._transform.plan import Plan, Variant
from projections._transform.systems import System

_UNKNOWN = "one of the steps has no result for it"
_HUGE = 1e40
"""The metres from which the way back from geocentric coordinates may overflow."""


def _lonlat_of_geocentric(system: System, point: tuple[float, ...]) -> tuple[float, float]:
    unit, ellipsoid = system.coordinate_kind.units[0], system.ellipsoid
    plan = PipelinePlan(
        f"+proj=pipeline +step +proj=unitconvert +xy_in={unit} +z_in={unit} "
        f"+step +inv +proj=cart +a={ellipsoid.a} +f={ellipsoid.f}"
    )
    lon, lat, _ = plan.kernel(Variant(False, 3), kernel_type("numpy")).point(point)
    return lon, lat


def _reason_at_an_end(plan: Plan, inverse: bool, point: tuple[float, ...]) -> str | None:
    """Run the projections of the two systems alone, and say why if one of them has no result."""
    if plan.systems is None:
        return None
    start, end = reversed(plan.systems) if inverse else plan.systems
    place = x, y = point[0], point[1]
    if start.geocentric:
        place = _lonlat_of_geocentric(start, point)
    elif start.projection is not None:
        place = start.projection.inverse(x, y)
        if math.isnan(place[0]):
            return failure_reason(start.projection, (x, y), inverse=True)
    if end.projection is not None and math.isnan(end.projection.forward(*place)[0]):
        return failure_reason(end.projection, place)
    return None


def reason_for(
    plan: Plan, variant: Variant, refuses_guesses: bool, values: tuple[float, ...]
) -> str:
    """Say why a point gave NaN. `values` are its coordinates, and then its date if it has one."""
    inverse, point = variant.inverse, values[: variant.dimensions]
    if any(map(math.isinf, point)):
        return "a coordinate is infinite"
    if variant.epoch_range is not None:
        (earliest, latest), epoch = variant.epoch_range, values[-1]
        if not earliest <= epoch <= latest:
            return f"its epoch, {epoch:.12g}, is not a decimal year such as 2024.5"
    takes, _ = plan.coordinate_kinds(inverse)
    if takes.latitude_index is not None and abs(point[takes.latitude_index]) > 90:
        if takes.latitude_index == 0:
            return "the latitude, which this pipeline takes first, is beyond ±90°"
        return explain_failure((point[0], point[1]), True, _UNKNOWN)
    lengths = point if takes.geocentric else point[2:]
    if max(map(abs, lengths), default=0) > _HUGE:
        return "a coordinate is too large"
    if reason := _reason_at_an_end(plan, inverse, point):
        return reason
    if refuses_guesses and (guess := plan.refused_guess(len(point))):
        return guess
    pipelines = [operation.pipeline for operation in plan.operations()]
    if all("grids=" in pipeline or "file=" in pipeline for pipeline in pipelines):
        return "it is outside the datum grids, or where they have no data"
    return _UNKNOWN
