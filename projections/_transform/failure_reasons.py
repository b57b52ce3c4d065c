"""Why a point has no result."""

import math

from projections._frame.errors import explain_failure
from projections._projection import failure_reason
from projections._transform.plan import EPOCH_RANGE, Plan

_UNKNOWN = "one of the steps has no result for it"
_HUGE = 1e40
"""The metres from which the way back from geocentric coordinates may overflow."""


def _reason_at_an_end(plan: Plan, inverse: bool, x: float, y: float) -> str | None:
    """Run the projections of the two systems alone, and say why if one of them has no result."""
    if plan.systems is None:
        return None
    start, end = reversed(plan.systems) if inverse else plan.systems
    if start.geocentric:
        return None
    place = x, y
    if start.projection is not None:
        place = start.projection.inverse(x, y)
        if math.isnan(place[0]):
            return failure_reason(start.projection, (x, y), inverse=True)
    if end.projection is not None and math.isnan(end.projection.forward(*place)[0]):
        return failure_reason(end.projection, place)
    return None


def reason_for(
    plan: Plan, inverse: bool, refuses_guesses: bool, point: tuple[float, ...], epoch: float | None
) -> str:
    """Say why two or three coordinates gave NaN."""
    if any(map(math.isinf, point)):
        return "a coordinate is infinite"
    if epoch is not None and not EPOCH_RANGE[0] <= epoch <= EPOCH_RANGE[1]:
        return f"its epoch, {epoch:g}, is not a decimal year such as 2024.5"
    takes, _ = plan.coordinate_kinds(inverse)
    if takes.latitude_index is not None and abs(point[takes.latitude_index]) > 90:
        if takes.latitude_index == 0:
            return "the latitude, which this pipeline takes first, is beyond ±90°"
        return explain_failure((point[0], point[1]), True, _UNKNOWN)
    lengths = point if takes.geocentric else point[2:]
    if max(map(abs, lengths), default=0) > _HUGE:
        return "a coordinate is too large"
    if reason := _reason_at_an_end(plan, inverse, point[0], point[1]):
        return reason
    if refuses_guesses and (guess := plan.refused_guess(len(point))):
        return guess
    pipelines = [operation.pipeline for operation in plan.operations()]
    if all("grids=" in pipeline or "file=" in pipeline for pipeline in pipelines):
        return "it is outside the datum grids, or where they have no data"
    return _UNKNOWN
