"""A whole route as one formula: the source's steps, a datum shift, and the target's steps."""

import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from auxcore._formula_api import (
    Angle,
    Mask,
    Namespace,
    Real,
    Scalars,
    Signal,
    Table,
    map_leaves,
    wrap_longitude,
)
from auxcore._runtime import Formula
from projections._transform.grids import Atlas
from projections._transform.steps.choice import NONE, REFUSED, Area, choose, stacked
from projections._transform.steps.point import Point, Step
from projections._transform.steps.simple import GridShift

Maker = Callable[[Scalars], Step]
"""Works out a step's constants."""
Steps = tuple[Step, ...]

_TRIES = 3
"""How many operations PROJ tries on a point that lies outside their grids."""


def _run(xp: Namespace, steps: Steps, atlas: Atlas | None, point: Point) -> Point:
    for step in steps:
        point = (step._replace(atlas=atlas) if isinstance(step, GridShift) else step).apply(
            xp, point
        )
    return point


def _form(steps: Steps) -> str:
    """Return all of some steps but their numbers."""
    return repr(map_leaves(lambda leaf: leaf if isinstance(leaf, bool | str | None) else 0, steps))


class _Kin(NamedTuple):
    """Operations with the same steps. They run together, each point with its own constants."""

    first: Real
    end: Real
    """They are numbered from `first` up to this."""
    rows: Table | None
    """None if they have no steps."""
    ballpark: bool


class Shift(NamedTuple):
    """Several operations, of which each point takes one."""

    locate: Steps | None
    """The steps to longitudes and latitudes, if the boxes are in those."""
    boxes: Table
    """Rows of an operation's number and its bounds."""
    fallback: Real
    kin: tuple[_Kin, ...]
    guessed: Signal
    """Raised when a point takes a ballpark guess."""
    from_angles: bool
    to_angles: bool
    retry: bool

    @staticmethod
    def of(
        xp: Scalars,
        operations: Sequence[tuple[Steps, bool] | None],
        areas: Sequence[Area],
        fallback: int | None,
        **others: Any,
    ) -> "Shift":
        """Sort operations into kin. Each is its steps and whether it is a guess; None refuses."""
        steps = (step for operation in operations if operation for step in operation[0])
        retry = any(isinstance(step, GridShift) for step in steps)
        layers = stacked(areas, keep_hidden=retry)
        members: dict[tuple[str, bool], list[int]] = {}
        for k in sorted({operation for operation, _ in layers} | {fallback or 0}):
            if operation := operations[k]:
                members.setdefault((_form(operation[0]), operation[1]), []).append(k)
        kin, numbers, count = [], [REFUSED] * len(operations), 0
        for (_, ballpark), indices in sorted(members.items()):
            rows = Table(operation[0] for k in indices if (operation := operations[k]))
            first = xp.number(count)
            for k in indices:
                numbers[k], count = count, count + 1
            kin.append(_Kin(first, xp.number(count), rows if rows[0] else None, ballpark))
        boxes = [(numbers[k], *bounds) for k, bounds in layers] or [(NONE, 0, 0, 0, 0)]
        return Shift(
            boxes=Table(tuple(map(xp.number, box)) for box in boxes),
            fallback=xp.number(REFUSED if fallback is None else numbers[fallback]),
            kin=tuple(kin),
            retry=retry,
            **others,
        )

    def _numbers(self, xp: Namespace, point: Point) -> tuple[Real, ...]:
        """Return a point in the one form in which the results of all kin can be merged."""
        if self.to_angles:
            return *point.longitude(xp), *point.latitude(xp), point.z
        return point.plain(xp)

    def _shifted(self, xp: Namespace, atlas: Atlas | None, point: Point, choice: Real) -> Any:
        result = (xp.nan,) * (5 if self.to_angles else 3)
        for kin in self.kin:

            def shift(point: Point, choice: Real, kin: _Kin = kin) -> tuple[Real, ...]:
                steps = () if kin.rows is None else xp.pick(kin.rows, choice - kin.first)
                return self._numbers(xp, _run(xp, steps, atlas, point))

            taken = (choice >= kin.first) & (choice < kin.end)
            result = xp.amend(result, taken, shift, point, choice)
        return result

    def _first_that_serves(
        self, xp: Namespace, atlas: Atlas | None, point: Point, x: Real, y: Real
    ) -> tuple[Real, Any]:
        def attempt(state: Any) -> tuple[Any, Mask]:
            tries, failed, _, _ = state
            held = xp.where(tries < _TRIES, choose(xp, self.boxes, x, y, failed), NONE)
            choice = xp.where(held == NONE, self.fallback, held)
            result = self._shifted(xp, atlas, point, choice)
            lost = xp.where(abs(sum(result[1:], result[0])) < math.inf, NONE, held) >= 0
            return (tries + 1, (failed[1], choice), choice, result), lost

        unknown = (xp.nan,) * (5 if self.to_angles else 3)
        _, _, choice, result = xp.iterate(attempt, (0, (NONE, NONE), NONE, unknown), _TRIES + 1)
        return choice, result

    def apply(self, xp: Namespace, atlas: Atlas | None, given: Point, point: Point) -> Point:
        """Shift a point, which came in as `given`."""
        x, y, _ = _run(xp, self.locate or (), None, given).plain(xp)
        x = x if self.locate is None else wrap_longitude(xp, x)
        moves = any(kin.rows is not None for kin in self.kin)
        point = point.paired(xp) if moves and self.from_angles else point
        if self.retry:
            choice, result = self._first_that_serves(xp, atlas, point, x, y)
        else:
            held = choose(xp, self.boxes, x, y)
            choice = xp.where(held == NONE, self.fallback, held)
            result = self._shifted(xp, atlas, point, choice) if moves else None
        for kin in self.kin:
            if kin.ballpark:
                given_at_all = abs(x) + abs(y) < math.inf
                xp.signal(self.guessed, (choice >= kin.first) & (choice < kin.end) & given_at_all)
        if result is None:
            return point._replace(z=xp.nan_unless(choice >= 0, point.z))
        if self.to_angles:
            return Point(None, None, result[4], Angle(*result[:2]), Angle(*result[2:4]))
        return Point(*result)


class Route(NamedTuple):
    """All the constants of a transformer, one way."""

    before: Steps
    shift: Shift | None
    after: Steps
    atlas: Atlas | None


def _along(xp: Namespace, route: Route, x: Real, y: Real, z: Real) -> tuple[Real, Real, Real]:
    given = Point(x, y, z)
    point = _run(xp, route.before, route.atlas, given)
    if route.shift is not None:
        point = route.shift.apply(xp, route.atlas, given, point)
    x, y, z = _run(xp, route.after, route.atlas, point).plain(xp)
    # The products are new arrays on NumPy, where a result could otherwise be another's input.
    return xp.nan_unless(abs(x) + abs(y) + abs(z) < math.inf, (1 * x, 1 * y, 1 * z))


def _on_the_surface(xp: Namespace, route: Route, x: Real, y: Real) -> tuple[Real, Real]:
    return _along(xp, route, x, y, xp.zero)[:2]


FORMULAS = {2: Formula(_on_the_surface, 2, 2), 3: Formula(_along, 3, 3)}
"""By the number of coordinates."""
