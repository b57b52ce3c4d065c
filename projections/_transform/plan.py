"""What a transformer runs. It is worked out once, and shared by all equal transformers."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, Protocol

from auxcore._formula_api import Scalars, Signal
from auxcore._runtime import SETUP_LOCK, Formula, Kernel
from projections._transform.compiler import CoordinateKind
from projections._transform.grid_search import GridLists, Timestamps, timestamps_of
from projections._transform.grids.index import index_of
from projections._transform.grids.tables import GridTables, subgrids_by_row
from projections._transform.on_demand import Draft, OnDemandKernel
from projections._transform.operation import Operation
from projections._transform.steps.point import StepFactory, Steps
from projections._transform.steps.route import FORMULAS, Route
from projections._transform.systems import System

EPOCH_RANGE = 1000, 3000
"""The decimal years that can be meant. A number outside them is a date in some other form."""

RouteFactory = Callable[[Scalars], Route]
"""Works out the constants of a route, but for its grids."""


class RouteWrapper(Protocol):
    """A hashable recipe for a formula that calls a route's, so that both run as one kernel."""

    def kernel(
        self, engine: type[Kernel], formula: Formula, build: Callable[[Scalars], Any]
    ) -> Kernel:
        """Return the kernel of the whole, given the route's formula and its constants."""


class Variant(NamedTuple):
    """One of the ways in which a transformer can be run, each of which has its own kernel."""

    inverse: bool
    dimensions: int
    epoch_range: tuple[float, float] | None = None
    """The range of the dates, if each point has one."""
    to_lonlat: bool = False
    """Whether to stop at the target's longitudes and latitudes, before its projection."""
    operation: str | None = None
    """The name of the one operation that all points must take."""
    wrapper: RouteWrapper | None = None
    is_traced: bool = False
    """Whether each operation signals that it was taken, in place of any other signal."""


def build_steps(factories: Sequence[StepFactory], xp: Scalars) -> Steps:
    """Return the constants of some steps."""
    return tuple(factory(xp) for factory in factories)


class Plan(ABC):
    """The routes of a transformer, what it tells of them, and their kernels."""

    systems: tuple[System, System] | None = None
    """The source and the target. None for a bare pipeline."""
    shifts_datum = True
    """Whether a point may move on the globe, between the two ends."""

    def __init__(self, grid_lists: GridLists) -> None:
        self.warnings: list[Warning] = []
        """What to warn of whenever a transformer is made."""
        self.guess_signals: list[tuple[Signal, str]] = []
        """What is signalled when a point takes a ballpark guess, and what to say of it."""
        self.timestamps: Timestamps = ()
        """The state of the files and folders that the plan depends on."""
        self._grid_lists = grid_lists
        self._kernels: dict[tuple[Variant, type[Kernel]], Kernel] = {}

    def forget_guesses(self) -> None:
        """Clear the signals, after a run on points that were not the caller's."""
        for signal, _ in self.guess_signals:
            signal.take()

    def _note_files(self) -> None:
        self.timestamps = timestamps_of(self._grid_lists.search.looked_at)

    @abstractmethod
    def coordinate_kinds(self, inverse: bool) -> tuple[CoordinateKind, CoordinateKind]:
        """Return what comes in and what goes out."""

    @abstractmethod
    def operations(self) -> tuple[Operation, ...]:
        """Return the operations that points may take."""

    def missing_operations(self) -> tuple[Operation, ...]:
        """Return the operations that cannot run."""
        return ()

    def is_smooth(self) -> bool:
        """Tell whether all points take the same formulas, with no grid and no choice."""
        return not self._grid_lists.lists

    def has_choice(self) -> bool:
        """Tell whether points may take different operations."""
        return False

    def operation_taken(self, variant: Variant, point: tuple[float, ...]) -> Operation | None:
        """Return the operation that a point takes, or None if none serves it."""
        return self.operations()[0]

    def refused_guess(self, dimensions: int) -> str | None:
        """Describe the ballpark guess that some points would take, if there is one."""
        return None

    @abstractmethod
    def check_call(self, variant: Variant) -> list[Warning]:
        """Refuse a kind of call that cannot work, or return the warnings that it deserves."""

    @abstractmethod
    def _route(self, variant: Variant) -> tuple[RouteFactory, Signal | None]:
        """Compile a route. Return it, and its signal that it needs substitutes, if it may."""

    def _list_substitutes(self) -> None:  # noqa: B027 (only a plan between systems has any)
        """Add the substitute operations, unless that has been done."""

    def kernel(self, variant: Variant, engine: type[Kernel]) -> Kernel:
        """Return the one kernel that takes points all the way."""
        with SETUP_LOCK:
            if (variant, engine) not in self._kernels:
                draft = self._draft(variant, engine)
                self._kernels[variant, engine] = (
                    OnDemandKernel(draft) if draft.requests else draft.kernel
                )
            return self._kernels[variant, engine]

    def _draft(self, variant: Variant, engine: type[Kernel]) -> Draft:
        """Return a kernel with the grids and the operations that are at hand so far."""
        route_factory, wants_substitutes = self._route(variant)
        indices = [index_of(grids) for grids in self._grid_lists.lists]
        subgrids = subgrids_by_row(indices)
        wanted_rows = Signal(len(subgrids))

        def constants(xp: Scalars) -> Route:
            route = route_factory(xp)
            if indices:
                route = route._replace(grids=GridTables.of(xp, indices, wanted_rows))
            if variant.epoch_range is not None:
                first, last = map(xp.number, variant.epoch_range)
                route = route._replace(epoch_range=(first, last))
            return route

        def next_draft() -> Draft:
            with SETUP_LOCK:
                for row in wanted_rows.indices():
                    if (subgrid := subgrids[row]) is not None:
                        subgrid.load()
                if wants_substitutes is not None and wants_substitutes.is_set():
                    self._list_substitutes()
                return self._draft(variant, engine)

        requests = [] if wants_substitutes is None else [wants_substitutes]
        if any(subgrid is not None and subgrid.nodes is None for subgrid in subgrids):
            requests.append(wanted_rows)
        formula = FORMULAS[variant.dimensions, variant.epoch_range is not None]
        if variant.wrapper is None:
            kernel = engine(formula, constants)
        else:
            kernel = variant.wrapper.kernel(engine, formula, constants)
        # Compiled code holds only the addresses of these arrays.
        vars(kernel)["arrays"] = indices, self._grid_lists
        return Draft(kernel, requests, next_draft)
