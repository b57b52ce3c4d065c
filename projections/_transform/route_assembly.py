"""Joining the operations between two systems into one route."""

import dataclasses
from functools import partial
from typing import NamedTuple

from auxcore._formula_api import Scalars, Signal
from projections._transform.plan import build_steps
from projections._transform.stacking import Stack
from projections._transform.steps.axes import ChangeAxes, CheckLatitude, WrapLongitude
from projections._transform.steps.choice import NO_OPERATION, Alternative, OperationChoice
from projections._transform.steps.geocentric import FromGeocentric
from projections._transform.steps.point import StepFactory, Steps
from projections._transform.steps.projection import Project, Unproject
from projections._transform.steps.route import Route
from projections._transform.systems import System


class Direction(NamedTuple):
    """An operation, compiled for one direction."""

    unprojects: bool
    projects: bool
    factories: list[StepFactory]
    """The steps between those two."""
    signals: tuple[Signal, ...]
    is_refused: bool
    uses_grids: bool


def _without_wrapping(system: System) -> System:
    if system.projection is None:
        return system
    return dataclasses.replace(system, projection=dataclasses.replace(system.projection, over=True))


class RouteAssembly:
    """The steps of all operations. A projection that all have runs once, outside the choice."""

    def __init__(
        self, operations: list[Direction], start: System, end: System, to_lonlat: bool, over: bool
    ) -> None:
        if over:
            start, end = _without_wrapping(start), _without_wrapping(end)
        self._operations, self._start = operations, start
        self._before: list[StepFactory] = []
        self._middles = [list(operation.factories) for operation in operations]
        self._after: list[StepFactory] = []
        self._can_fail = any(operation.uses_grids for operation in operations)
        # Grids work in degrees, and most other steps in sines and cosines, which lose whole turns.
        self._prefers_sines = not self._can_fail and not over
        self._takes_angles, self._gives_angles = start.geographic, end.geographic

        if start.geographic:
            self._before.append(lambda xp: CheckLatitude())
        elif start.projection is not None:
            self._takes_angles = all(operation.unprojects for operation in operations)
            is_last_step = end.geographic and not any(self._middles)
            unproject = partial(Unproject.of, start.projection, to_degrees=is_last_step)
            if self._takes_angles:
                self._before.append(unproject)
            for operation, steps in zip(operations, self._middles, strict=True):
                if operation.unprojects and not self._takes_angles:
                    steps.insert(0, unproject)

        if end.projection is not None:
            self._gives_angles = to_lonlat or all(operation.projects for operation in operations)
            if self._gives_angles and not to_lonlat:
                self._after.append(partial(Project.of, end.projection))
            for operation, steps in zip(operations, self._middles, strict=True):
                if operation.projects and not self._gives_angles:
                    steps.append(partial(Project.of, end.projection))
                elif self._gives_angles and not operation.projects:
                    steps.append(partial(Unproject.of, end.projection))
        elif end.geographic and (start.lon_wrap, end.lon_wrap) != (None, None):
            self._after.append(lambda xp: WrapLongitude(xp.number(end.lon_wrap or 0)))

    def without_choice(self, xp: Scalars) -> Route:
        """Return the route of a transformer that has only one operation."""
        return Route(build_steps([*self._before, *self._middles[0], *self._after], xp))

    def with_choice(self, stack: Stack, wants_substitutes: Signal | None, xp: Scalars) -> Route:
        """Return the route on which each point goes down a stack of areas to find its operation."""
        alternatives, boxes = {}, []
        for index, box in stack.boxes:
            if index >= 0 and self._operations[index].is_refused:
                index = NO_OPERATION
            elif index >= 0 and index not in alternatives:
                steps = build_steps(self._middles[index], xp)
                alternatives[index] = Alternative(steps, self._operations[index].signals)
            boxes.append((index, box))
        choice = OperationChoice.of(
            xp,
            alternatives,
            boxes,
            stack.lower_count,
            to_lonlat=self._steps_to_lonlat(xp),
            level_after_tries=xp.number(stack.level_after_tries),
            wants_substitutes=wants_substitutes,
            takes_sines=self._takes_angles and self._prefers_sines,
            gives_sines=self._gives_angles and self._prefers_sines,
            can_fail=self._can_fail,
        )
        return Route(build_steps(self._before, xp), choice, build_steps(self._after, xp))

    def _steps_to_lonlat(self, xp: Scalars) -> Steps | None:
        """Return the steps to the coordinates of the boxes. None if the boxes are on the map."""
        if self._start.projection is not None:
            return None
        if self._start.geographic:
            return ()
        from_geocentric = FromGeocentric.of(self._start.ellipsoid, xp)
        unit = self._start.coordinate_kind.units[0]
        if isinstance(unit, float) and unit != 1:
            return ChangeAxes("xyz", (xp.number(unit),) * 3), from_geocentric
        return (from_geocentric,)
