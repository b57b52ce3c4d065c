"""What a transformer runs, worked out once and shared by all equal transformers."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

from auxcore._formula_api import Scalars, Signal
from auxcore._runtime import Kernel, cached_property
from projections._definitions.ellipsoids import FLATTENINGS
from projections._definitions.proj_strings import quote_parameter
from projections._transform.grid_files import GridFiles, stamps_of
from projections._transform.grids import Atlas
from projections._transform.operation import Operation
from projections._transform.pipeline import CoordinateKind, Translation
from projections._transform.stages import StepDefinition, one_way, parse_pipeline, undone
from projections._transform.steps.route import FORMULAS, Maker, Route, Steps
from projections._transform.steps.simple import Project
from projections._transform.systems import System


def made(makers: Sequence[Maker], xp: Scalars) -> Steps:
    """Return the constants of some steps."""
    return tuple(make(xp) for make in makers)


class Way(NamedTuple):
    """One direction of a plan."""

    route: Callable[[Scalars], Route]
    """Works out the constants, but for the grids."""
    unit: Any
    """What x and y come in as: "degrees", a length in metres, or None if that is not known."""
    to_angles: bool
    ends: tuple[CoordinateKind, CoordinateKind] | None = None
    """What comes in and what goes out, unless two systems say so."""


def _end(system: System, unit: Any) -> CoordinateKind:
    axes = [] if system.crs is None else system.crs.axis_info
    third = axes[2].unit_conversion_factor if len(axes) > 2 else 1.0
    return CoordinateKind(
        (unit, unit, third),
        1 if system.geographic else None,
        system.geocentric,
        system.lon_wrap or 0,
    )


class Plan:
    """The two directions, the operations behind them, and their kernels."""

    def __init__(self, ways: tuple[Way, Way], files: GridFiles, notes: list[Warning]) -> None:
        self.ways, self.notes = ways, notes
        self.systems: tuple[System, System] | None = None
        self.operations: tuple[Operation, ...] = ()
        self.missing: tuple[Operation, ...] = ()
        self.restricted_to: dict[str, Callable[[], Plan]] = {}
        """By the name of an operation, what makes a plan that has only that one."""
        self.shifts = True
        """Whether a point may move on the globe, between the two ends."""
        self.guessed = Signal()
        self.guess: str | None = None
        """The warning for a point that takes a ballpark guess, unless all points do."""
        self.watched = files.watched()
        self._grids = files.lists
        self._kernels: dict[tuple[bool | None, int, type[Kernel]], Kernel] = {}

    @cached_property
    def ends(self) -> list[tuple[CoordinateKind, CoordinateKind]]:
        """What comes in and what goes out, forward and inverse."""
        if self.systems is None:
            return [way.ends for way in self.ways if way.ends]
        source, target = map(_end, self.systems, (way.unit for way in self.ways))
        return [(source, target), (target, source)]

    def _constants(self, inverse: bool, xp: Scalars) -> Route:
        route = self.ways[inverse].route(xp)
        return route._replace(atlas=Atlas.of(xp, self._grids)) if self._grids else route

    def kernel(self, inverse: bool, dimensions: int, engine: type[Kernel]) -> Kernel:
        """Return the one kernel that takes points all the way."""
        if (kernel := self._kernels.get(key := (inverse, dimensions, engine))) is None:
            kernel = engine(FORMULAS[dimensions], partial(self._constants, inverse))
            self._kernels[key] = kernel
        return kernel

    def kernel_to_globe(self, dimensions: int, engine: type[Kernel]) -> Kernel:
        """Return the forward kernel without the target's projection, so that it gives degrees."""

        def constants(xp: Scalars) -> Route:
            route = self._constants(False, xp)
            before, after = (
                tuple(step for step in steps if not isinstance(step, Project))
                for steps in (route.before, route.after)
            )
            return route._replace(before=before, after=after)

        if (kernel := self._kernels.get(key := (None, dimensions, engine))) is None:
            kernel = self._kernels[key] = engine(FORMULAS[dimensions], constants)
        return kernel


def _refuse_unused(stages: list[StepDefinition], taken: set[str]) -> None:
    """Refuse a parameter for all steps that is of use to none, since it is likely misspelt."""
    harmless = ("ellps", "a", "R", "k", *FLATTENINGS)
    for name, value in stages[0].global_parameters:
        if name not in taken and name not in harmless:
            raise ValueError(
                f"{quote_parameter(name, value)} is not a parameter of any of the steps"
            )


def plan_of_pipeline(string: str) -> Plan:
    """Return the plan of a PROJ pipeline."""
    stages, files = parse_pipeline(string), GridFiles((), by_path=True)
    taken: set[str] = set()
    notes: list[Warning] = []
    paths: dict[str, None] = {}

    def grids(names: str) -> int | None:
        paths.update(dict.fromkeys(name.removeprefix("@") for name in names.split(",")))
        return files.number(names)

    def way(inverse: bool) -> Way:
        steps = Translation(running := one_way(stages, inverse), grids)
        start, end = Translation(undone(running), grids).end, steps.end
        taken.update(steps.taken)
        notes.extend(steps.warnings)
        return Way(
            lambda xp: Route(made(steps.makers, xp), None, (), None),
            start.units[0],
            end.latitude_index is not None,
            (start, end),
        )

    ways = way(False), way(True)
    _refuse_unused(stages, taken)
    plan = Plan(ways, files, list(notes))
    if files.searched:  # as they are spelt: an optional grid may come, or the working folder change
        plan.watched += stamps_of(path for path in paths if "\0" not in path)
    plan.operations = (Operation("pipeline", None, None, string),)
    return plan
