"""The order in which a point tries a transformer's operations, as a stack of their areas of use."""

from collections.abc import Iterable
from typing import NamedTuple

from auxcore import WGS84
from projections._definitions.ellipsoids import axis_difference
from projections._transform import areas
from projections._transform.areas import Bounds
from projections._transform.candidates import CandidateOperation, Guess
from projections._transform.steps.area_ranking import AreaOfUse, stacked
from projections._transform.steps.choice import NOT_YET_LISTED
from projections._transform.systems import EVERYWHERE, System

_CLOSE_METRES = 3
_PREFERRED = (
    *(f"NAD83 to NAD83(HARN) ({k})" for k in (47, 48, 49, 50)),
    "GDA94 to WGS 84 (1)",
    "GDA2020 to WGS 84 (2)",
)
"""PROJ keeps to these where a smaller area has the same accuracy."""


class Stack(NamedTuple):
    """Boxes, each with the index of its operation. The last that holds a point is tried first."""

    boxes: list[tuple[int, Bounds]]
    lower_count: int
    """How many boxes at the bottom hold the guesses, the substitutes and the fallback."""
    level_after_tries: int
    """How many boxes at the bottom remain, once PROJ would have stopped trying grids."""


def _datums_are_close(operations: list[CandidateOperation], systems: Iterable[System]) -> bool:
    """Tell whether two systems are on modern datums, which agree to within a few metres."""
    if any(axis_difference(system.ellipsoid, WGS84) > _CLOSE_METRES for system in systems):
        return False
    # One published route with small parameters shows it. Others may go by way of an old datum.
    small = [o for o in operations if o.steps is None or not o.steps.has_large_parameters]
    return len(small) == len(operations) or any(Guess.DATUM not in o.guesses for o in small)


def _tier(operation: CandidateOperation, datums_are_close: bool) -> int:
    """Return an operation's tier. Within each, PROJ's rule decides, and the lowest tier wins.

    PROJ's own operations come before their substitutes, and no guess before a published shift. Of
    the guesses, one that has the horizontal shift comes before one that has not. But between
    close datums so little is at stake that PROJ's choice among its own guesses stands.
    """
    if not operation.guesses:
        tier = 0
    elif operation.has_horizontal_part or (datums_are_close and not operation.is_substitute):
        tier = 2
    else:
        tier = 4
    return tier + 1 if operation.is_substitute else tier


def _areas_of_use(operations: list[CandidateOperation], system: System) -> list[AreaOfUse]:
    halves = [
        (index, half)
        for index, operation in enumerate(operations)
        for half in areas.split_at_antimeridian(operation.listed.area)
    ]
    found = []
    for (index, half), box in zip(halves, system.boxes([half for _, half in halves]), strict=True):
        listed = operations[index].listed
        if box is not None:
            found.append(
                AreaOfUse(
                    index,
                    box,
                    listed.accuracy,
                    areas.size(half),
                    offshore="- offshore" in listed.area_name,
                    named=listed.area_name not in ("", "unknown", "undefined"),
                    preferred=any(name in listed.name for name in _PREFERRED),
                )
            )
    return found


def fallback_of(operations: list[CandidateOperation]) -> int | None:
    """Return the operation for a point outside all areas: as in PROJ, the first without grids."""
    return next((k for k, operation in enumerate(operations) if not operation.uses_grids), None)


def stack_of(
    operations: list[CandidateOperation], start: System, end: System, substitutes_pending: bool
) -> Stack:
    """Return the stack for points that come in the coordinates of `start`."""
    can_fail = any(operation.uses_grids for operation in operations)
    datums_are_close = _datums_are_close(operations, (start, end))
    tiers = [_tier(operation, datums_are_close) for operation in operations]
    all_areas = _areas_of_use(operations, start)
    if sum(not operation.is_substitute for operation in operations) == 1:
        # PROJ does not look at the area of its only operation.
        all_areas = [area for area in all_areas if area.operation > 0]
        all_areas.append(AreaOfUse(0, EVERYWHERE, 0, 0, False, True, False))

    def boxes_of(tier: int) -> list[tuple[int, Bounds]]:
        members = [area for area in all_areas if tiers[area.operation] == tier]
        return stacked(members, keep_hidden=can_fail)

    fallback = fallback_of(operations)
    boxes = [] if fallback is None else [(fallback, EVERYWHERE)]
    for tier in 5, 4, 3, 2, 1:
        boxes += boxes_of(tier)
    if substitutes_pending:
        boxes.append((NOT_YET_LISTED, EVERYWHERE))
    level_after_tries = len(boxes)
    if fallback is not None and tiers[fallback] == 0:
        level_after_tries = 1
    return Stack(boxes + boxes_of(0), len(boxes), level_after_tries)
