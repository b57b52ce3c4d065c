"""A transformer's one formula: the source's steps, a choice of operations, the target's steps."""

import math
from typing import NamedTuple

from auxcore._formula_api import Namespace, Real
from auxcore._runtime import Formula
from projections._transform.grids.tables import GridTables
from projections._transform.steps.choice import OperationChoice, apply_steps
from projections._transform.steps.point import Point, Steps


class Route(NamedTuple):
    """All the constants of a transformer in one direction."""

    before: Steps
    choice: OperationChoice | None = None
    after: Steps = ()
    grids: GridTables | None = None
    epoch_range: tuple[Real, Real] | None = None
    """The first and the last date that a point may have, if the call gives dates."""


def _with_dates(
    xp: Namespace, route: Route, x: Real, y: Real, z: Real, epoch: Real
) -> tuple[Real, Real, Real]:
    if route.epoch_range is not None:
        first, last = route.epoch_range
        z = xp.nan_unless((epoch >= first) & (epoch <= last), z)
    given = Point(x, y, z, epoch=epoch)
    point = apply_steps(xp, route.before, given, route.grids)
    if route.choice is not None:
        point = route.choice.apply(xp, point, route.grids, given)
    x, y, z = apply_steps(xp, route.after, point, route.grids).numbers(xp)
    # The products are new arrays on NumPy, where a result could otherwise be another's input.
    is_finite = abs(x) + abs(y) + abs(z) + abs(given.z) < math.inf
    return xp.nan_unless(is_finite, (1 * x, 1 * y, 1 * z))


def _flat_with_dates(
    xp: Namespace, route: Route, x: Real, y: Real, epoch: Real
) -> tuple[Real, ...]:
    return _with_dates(xp, route, x, y, xp.zero, epoch)[:2]


def _with_heights(xp: Namespace, route: Route, x: Real, y: Real, z: Real) -> tuple[Real, ...]:
    return _with_dates(xp, route, x, y, z, None)


def _flat(xp: Namespace, route: Route, x: Real, y: Real) -> tuple[Real, ...]:
    return _with_dates(xp, route, x, y, xp.zero, None)[:2]


FORMULAS = {
    (2, False): Formula(_flat, 2, 2),
    (3, False): Formula(_with_heights, 3, 3),
    (2, True): Formula(_flat_with_dates, 3, 2),
    (3, True): Formula(_with_dates, 4, 3),
}
"""By the number of coordinates, and by whether each point has a date."""
