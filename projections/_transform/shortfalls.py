"""The warnings that accuracy is lost: to a missing grid or step, or to a ballpark guess."""

import math

from projections._transform import areas
from projections._transform.options import Option
from projections._transform.steps.choice import Bounds
from projections._transform.systems import System
from projections._warnings import (
    Advice,
    MissingGridWarning,
    with_advice,
)

_WORTH_A_WARNING = 3.0
"""Metres by which a missing operation must be better."""


def _loss(missing: Option, usable: list[Option], region: Bounds) -> tuple[float, float]:
    """Return by how much a missing operation is better where it applies, and what is had there."""
    parts = areas.overlaps(region, missing.candidate.area)
    if not parts or missing.candidate.ballpark:
        return 0, 0
    place = areas.middle(max(parts, key=areas.size))
    there = [o for o in usable if areas.contains(o.candidate.area, *place)] or usable[:1]
    had = min(option.candidate.accuracy for option in there)
    if missing.candidate.accuracy == math.inf:  # it is still better than a guess
        return (math.inf if all(option.guess for option in there) else 0), had
    return had - missing.candidate.accuracy, had


def of_missing(missing: list[Option], usable: list[Option], region: Bounds) -> list[Warning]:
    """Return the warning about the missing operation that would help most widely, if one is due."""
    losses = [(*_loss(option, usable, region), option) for option in missing]
    worth = [loss for loss in losses if loss[0] > _WORTH_A_WARNING]
    if not worth:
        return []

    def merit(loss: tuple[float, float, Option]) -> tuple[float, float, float]:
        gain, _, option = loss
        return areas.shared(region, option.candidate.area), gain, -option.candidate.accuracy

    _, had, option = max(worth, key=merit)
    ours, theirs = (
        f"good to {accuracy:g} m" if accuracy < math.inf else "of unknown accuracy"
        for accuracy in (had, option.candidate.accuracy)
    )
    advice = [Advice.PASS_GRIDS, Advice.SEE_MISSING] if option.lacks_grid else [Advice.SEE_MISSING]
    return [
        with_advice(
            MissingGridWarning,
            f"a better operation cannot run: {option.candidate.name!r} is {theirs}, but "
            f"{option.lacks}. The one in use is {ours}.",
            *advice,
        )
    ]


def of_guesses(usable: list[Option], source: System, target: System) -> str:
    """Return what to say of the ballpark guesses among some operations."""
    between, only = f"{source.name!r} and {target.name!r}", all(o.guess for o in usable)
    what = "heights" if only and "vertical" in usable[-1].candidate.name else "datums"
    guess = (
        f"a ballpark guess, which treats the two {what} as the same, and can be 100 m off or more"
    )
    if not only:
        return f"no known shift between {between} applies, so there is only {guess}"
    return f"between {between} there is only {guess}"
