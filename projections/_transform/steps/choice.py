"""The step in which each point takes one of several coordinate operations."""

import math
from collections.abc import Sequence
from functools import partial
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
from projections._transform.areas import Bounds, contains
from projections._transform.grids.tables import GridTables
from projections._transform.steps.geocentric import FromGeocentric, ToGeocentric
from projections._transform.steps.grid_shifts import GridStep
from projections._transform.steps.point import Point, Steps
from projections._transform.steps.projection import Project, Unproject

NO_OPERATION = -1
"""The choice for a point that no operation may take."""
NOT_YET_LISTED = -2
"""The choice for a point that needs the substitute operations, which are listed only on demand."""

_NO_LEVEL = -1
_TRIES = 3
"""How many operations PROJ tries on a point that lies outside their grids."""


def apply_steps(xp: Namespace, steps: Steps, point: Point, grids: GridTables | None) -> Point:
    """Take a point through some steps."""
    for step in steps:
        if isinstance(step, GridStep):
            assert grids is not None
            point = step.apply(xp, point, grids)
        else:
            point = step.apply(xp, point)
    return point


class Alternative(NamedTuple):
    """One of the operations to choose from."""

    steps: Steps
    signals: tuple[Signal, ...]
    """What to signal when a point takes it, as for a ballpark guess."""


class _OperationGroup(NamedTuple):
    """Operations that differ only in their numbers, and so share one branch of the code."""

    first: Real
    end: Real
    """Its operations are numbered from `first` up to this."""
    template: Steps
    """Their steps: one that they all share, or None for a step that is in `rows`."""
    rows: Table | None
    """For each operation, its other steps. None if they have none."""
    signals: tuple[Signal, ...]

    def steps_of(self, xp: Namespace, choice: Real) -> Steps:
        """Return the steps of each point's own operation."""
        own_steps = iter(() if self.rows is None else xp.pick(self.rows, choice - self.first))
        return tuple(next(own_steps) if step is None else step for step in self.template)

    def includes(self, choice: Real) -> Mask:
        """Tell whether an operation is one of these."""
        return (choice >= self.first) & (choice < self.end)


_SHARED_STEPS = Project | Unproject | ToGeocentric | FromGeocentric
"""A row cannot hold a projection. The ellipsoids are seldom different, and are quicker shared."""


def _split_off_shared_steps(steps: Steps) -> tuple[Steps, Steps]:
    """Return a group's template, and an operation's row."""
    template = tuple(step if isinstance(step, _SHARED_STEPS) else None for step in steps)
    return template, tuple(step for step in steps if not isinstance(step, _SHARED_STEPS))


def _structure(steps: Steps) -> str:
    """Return a key that is equal for steps which differ only in their numeric parameters."""
    return repr(map_leaves(lambda leaf: leaf if isinstance(leaf, bool | str | None) else 0, steps))


def _grouped(
    xp: Scalars, alternatives: dict[int, Alternative]
) -> tuple[tuple[_OperationGroup, ...], dict[int, int]]:
    """Group operations that have the same steps. Return the groups, and each one's new number."""
    shared_parts: list[tuple[Steps, tuple[Signal, ...]]] = []
    members: dict[tuple[str, int], dict[int, Steps]] = {}
    for key, (steps, signals) in alternatives.items():
        template, row = _split_off_shared_steps(steps)
        if (template, signals) not in shared_parts:
            shared_parts.append((template, signals))
        members.setdefault((_structure(row), shared_parts.index((template, signals))), {})[key] = (
            row
        )

    groups, numbers = [], {NO_OPERATION: NO_OPERATION, NOT_YET_LISTED: NOT_YET_LISTED}
    count = 0
    # In a fixed order, so that transformers with the same kinds of operation share their code.
    for (_, shared_part), rows in sorted(members.items()):
        numbers.update(zip(rows, range(count, count + len(rows)), strict=True))
        first, end = xp.number(count), xp.number(count + len(rows))
        template, signals = shared_parts[shared_part]
        table = Table(rows.values()) if None in template else None
        groups.append(_OperationGroup(first, end, template, table, signals))
        count += len(rows)
    return tuple(groups), numbers


class _Attempts(NamedTuple):
    """How far a point has come in trying one operation after another."""

    ceiling: Real
    """Only boxes lower in the stack than this remain to be tried."""
    failures: Real
    choice: Real
    result: tuple[Real, ...]


class OperationChoice(NamedTuple):
    """A stack of boxes, each with an operation. A point takes that of the last box that holds it.

    If that operation has no result for the point, the point goes on down the stack.
    """

    to_lonlat: Steps | None
    """The steps from the input to longitudes and latitudes. None if the boxes are on its map."""
    boxes: Table
    """Rows of a box's level in the stack, its operation's number, and its bounds."""
    lower_boxes: Table | None
    """If operations can fail, the bottom of the stack, which few points need, is kept apart."""
    level_after_tries: Real
    """Where in the stack a point goes on after three failures, when PROJ turns to its fallback."""
    groups: tuple[_OperationGroup, ...]
    wants_substitutes: Signal | None
    takes_sines: bool
    """Whether the groups start from sines and cosines, which are then worked out once for all."""
    gives_sines: bool
    """Whether the groups' results are merged as sines and cosines, and not as plain numbers."""
    can_fail: bool

    @staticmethod
    def of(
        xp: Scalars,
        alternatives: dict[int, Alternative],
        stack: Sequence[tuple[int, Bounds]],
        lower_count: int,
        **other_fields: Any,
    ) -> "OperationChoice":
        """Return the step for a stack of boxes, each with the key of its alternative.

        The first `lower_count` boxes are those that points seldom come down to.
        """
        groups, numbers = _grouped(xp, alternatives)
        rows = [(level, numbers[key], *bounds) for level, (key, bounds) in enumerate(stack)]

        def table(rows: Sequence[tuple[float, ...]]) -> Table:
            nowhere = _NO_LEVEL, NO_OPERATION, 1, 1, 0, 0
            return Table(tuple(map(xp.number, row)) for row in rows or [nowhere])

        if not other_fields["can_fail"]:
            return OperationChoice(
                boxes=table(rows), lower_boxes=None, groups=groups, **other_fields
            )
        upper, lower = table(rows[lower_count:]), table(rows[:lower_count])
        return OperationChoice(boxes=upper, lower_boxes=lower, groups=groups, **other_fields)

    def _top_box(self, xp: Namespace, x: Real, y: Real, ceiling: Real = None) -> tuple[Real, Real]:
        """Return the level and operation of the last box below the ceiling that holds a point."""

        def search(boxes: Table, x: Real, y: Real, ceiling: Real) -> tuple[Real, Real]:
            def cover(found: tuple[Real, Real], box: tuple[Real, ...]) -> tuple[Real, Real]:
                level, operation, *bounds = box
                holds = contains(bounds, x, y)
                if ceiling is None:
                    return found[0], xp.where(holds, operation, found[1])
                return xp.either(holds & (level < ceiling), (level, operation), found)

            return xp.fold(cover, (_NO_LEVEL, NO_OPERATION), boxes)

        found = search(self.boxes, x, y, ceiling)
        if self.lower_boxes is None:
            return found
        needs_more = (found[0] == _NO_LEVEL) & (ceiling > 0)
        return xp.amend(found, needs_more, partial(search, self.lower_boxes), x, y, ceiling)

    def _no_result(self, xp: Namespace) -> tuple[Real, ...]:
        return (xp.nan,) * (5 if self.gives_sines else 3)

    def _result(
        self, xp: Namespace, point: Point, grids: GridTables | None, choice: Real
    ) -> tuple[Real, ...]:
        """Return a point after its own operation, in the form in which all groups are merged."""
        result = self._no_result(xp)
        for group in self.groups:

            def run(point: Point, choice: Real, group: _OperationGroup = group) -> tuple[Real, ...]:
                if grids is not None:
                    # Compiled code runs the points of other groups too, which must ask for no grid.
                    point = _blanked_unless(xp, group.includes(choice), point)
                point = apply_steps(xp, group.steps_of(xp, choice), point, grids)
                if self.gives_sines:
                    return *point.longitude(xp), *point.latitude(xp), point.z
                return point.numbers(xp)

            result = xp.amend(result, group.includes(choice), run, point, choice)
        return result

    def _first_result(
        self, xp: Namespace, point: Point, grids: GridTables | None, x: Real, y: Real
    ) -> tuple[Real, tuple[Real, ...]]:
        """Return the first operation down the stack that has a result, and that result."""

        def attempt(state: _Attempts) -> tuple[_Attempts, Mask]:
            level, choice = self._top_box(xp, x, y, state.ceiling)
            result = self._result(xp, point, grids, choice)
            failed = xp.where(abs(sum(result[1:], result[0])) < math.inf, NO_OPERATION, choice) >= 0
            # An operation may have several boxes, and counts once.
            failures = state.failures + xp.where(choice == state.choice, 0, 1)
            ceiling = xp.where(failures == _TRIES, xp.minimum(level, self.level_after_tries), level)
            return _Attempts(xp.where(failed, ceiling, 0), failures, choice, result), failed

        start = _Attempts(xp.zero + math.inf, 0, NO_OPERATION, self._no_result(xp))
        last = xp.iterate(attempt, start, 2**16)
        return last.choice, last.result

    def apply(self, xp: Namespace, point: Point, grids: GridTables | None, given: Point) -> Point:
        """Shift a point, which came into the route as `given`."""
        x, y, _ = apply_steps(xp, self.to_lonlat or (), given, None).numbers(xp)
        if self.to_lonlat is not None:
            x = wrap_longitude(xp, x)
        moves = any(group.template for group in self.groups)
        if moves and self.takes_sines:
            point = point.with_sines_and_cosines(xp)
        if self.can_fail:
            choice, result = self._first_result(xp, point, grids, x, y)
        else:
            _, choice = self._top_box(xp, x, y)
            result = self._result(xp, point, grids, choice) if moves else ()

        is_finite = abs(x) + abs(y) + abs(given.z) < math.inf
        for group in self.groups:
            for signal in group.signals:
                xp.signal(signal, group.includes(choice) & is_finite)
        if self.wants_substitutes is not None:
            xp.signal(self.wants_substitutes, (choice == NOT_YET_LISTED) & is_finite)

        if not result:
            return point._replace(z=xp.nan_unless(choice >= 0, point.z))
        if self.gives_sines:
            lam, phi = Angle(*result[:2]), Angle(*result[2:4])
            return point._replace(x=None, y=None, z=result[4], lam=lam, phi=phi)
        return point.moved_to(*result)


def _blanked_unless(xp: Namespace, condition: Mask, point: Point) -> Point:
    """Return a point whose latitude or y is NaN where a condition fails."""
    if point.y is not None:
        point = point._replace(y=xp.nan_unless(condition, point.y))
    if point.phi is not None:
        point = point._replace(phi=xp.nan_unless(condition, Angle(*point.phi)))
    return point
