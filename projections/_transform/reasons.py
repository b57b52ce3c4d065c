"""Why a point has no result."""

import math

from auxcore import Ellipsoid
from auxcore._runtime import Kernel, kernel_type
from projections._frame.errors import explain_failure
from projections._projection import failure_reason
from projections._transform.plan import Plan, plan_of_pipeline

_UNKNOWN = "one of the steps has no result for it"
_HUGE = 1e40
"""Metres from which the way back from geocentric coordinates may overflow."""


def geocentric_kernel(ellipsoid: Ellipsoid, unit: float, inverse: bool) -> Kernel:
    """Return the kernel to X, Y and Z in a unit of length, or back."""
    plan = plan_of_pipeline(
        f"+proj=pipeline +step +proj=cart +a={ellipsoid.a} +f={ellipsoid.f} "
        f"+step +proj=unitconvert +xy_out={unit} +z_out={unit}"
    )
    return plan.kernel(inverse, 3, kernel_type("numpy"))


def _between_systems(plan: Plan, inverse: bool, strict: bool, point: tuple[float, ...]) -> str:
    """Run the two ends alone. If both have a result, the datum shift is to blame."""
    assert plan.systems is not None
    start, end = plan.systems[::-1] if inverse else plan.systems
    place = point[0], point[1]
    if start.geocentric:
        lon, lat, _ = geocentric_kernel(start.ellipsoid, plan.ways[inverse].unit, True).point(point)
        place = lon, lat
    elif start.projection is not None:
        place = start.projection.inverse(*place)
        if math.isnan(place[0]):
            return failure_reason(start.projection, (point[0], point[1]), inverse=True)
    if end.projection is not None and math.isnan(end.projection.forward(*place)[0]):
        return failure_reason(end.projection, place)
    if plan.guess and strict:
        return plan.guess
    if all("hgridshift" in operation.pipeline for operation in plan.operations):
        return "it is outside the datum grids"
    return _UNKNOWN


def reason_for(plan: Plan, inverse: bool, refuses_guesses: bool, *point: float) -> str:
    """Say why two or three coordinates gave NaN."""
    if any(map(math.isinf, point)):
        return "a coordinate is infinite"
    start = plan.ends[inverse][0]
    if start.latitude_index is not None and abs(point[start.latitude_index]) > 90:
        if start.latitude_index == 0:
            return "the latitude, which this pipeline takes first, is beyond ±90°"
        return explain_failure((point[0], point[1]), True, _UNKNOWN)
    if max(map(abs, point if start.geocentric else point[2:]), default=0) > _HUGE:
        return "a coordinate is too large"
    if plan.systems is None:
        return _UNKNOWN
    return _between_systems(plan, inverse, refuses_guesses, point)
