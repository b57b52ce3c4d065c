"""The plan of a transformer from one coordinate system to another."""

import math
from collections import defaultdict
from functools import partial
from typing import NamedTuple

from auxcore._formula_api import Signal
from auxcore._runtime import SETUP_LOCK, cached_property, kernel_type
from projections._projection import Projection
from projections._transform import shortfalls
from projections._transform.areas import Bounds
from projections._transform.candidates import (
    CandidateOperation,
    CandidateSearch,
    Guess,
    best_for_area,
)
from projections._transform.compiler import CoordinateKind, Dates
from projections._transform.database import ANY_OPERATION, Selection
from projections._transform.grid_search import GridLists, GridSearch
from projections._transform.operation import Operation
from projections._transform.operation_steps import pipeline_text
from projections._transform.plan import Plan, RouteFactory, Variant
from projections._transform.route_assembly import Direction, RouteAssembly
from projections._transform.stacking import stack_of
from projections._transform.systems import System, system_of


class TransformerOptions(NamedTuple):
    """The caller's choices."""

    area: Bounds | None
    epoch: float | None
    grids: tuple[str, ...]
    ballpark: str
    selection: Selection = ANY_OPERATION
    over: bool = False


class SystemsPlan(Plan):
    """The operations between two systems, of which each point takes one."""

    systems: tuple[System, System]

    def __init__(
        self, source: Projection | str, target: Projection | str, options: TransformerOptions
    ) -> None:
        super().__init__(GridLists(GridSearch(options.grids)))
        self._options = options
        self._epoch = Dates.NONE if options.epoch is None else options.epoch
        self.systems = system_of(source, self.warnings), system_of(target, self.warnings)
        self._search = CandidateSearch(
            *self.systems, options.area, self._epoch, self._grid_lists, options.selection
        )

        self._candidates = self._search.as_proj_lists_them()
        self._usable = [operation for operation in self._candidates if not operation.lacks]
        self._substitutes_pending = self._search.may_have_substitutes(self._candidates)
        # Substitutes are listed now only if they could change what must be said now.
        guesses_datum = all(Guess.DATUM in operation.guesses for operation in self._usable)
        unused_files = self._unused_grid_files()
        uses_no_named_file = unused_files and unused_files == self._grid_lists.search.named_files
        only_guesses = all(operation.guesses for operation in self._usable)
        refuses_all = only_guesses and options.ballpark == "raise"
        # PROJ stops its search at an operation that it can run, even if auxproj cannot.
        stopped_early = only_guesses and any(o.runs_only_in_proj for o in self._candidates)
        if guesses_datum or uses_no_named_file or refuses_all or stopped_early:
            self._list_substitutes()
        missing = [operation for operation in self._candidates if operation.lacks]
        if not self._usable:
            raise shortfalls.no_operation_error(
                missing or self._search.without_public_grids(), *self.systems
            )
        unused_files = self._unused_grid_files()
        if options.area is not None:
            if best_for_area(options.area, self._usable).guesses:
                self._list_substitutes()
            self._usable = [best_for_area(options.area, self._usable)]
            self._substitutes_pending = False

        for operation in self._usable:
            assert operation.forward is not None
            self.warnings += operation.forward.warnings
        self.warnings += shortfalls.missing_grid_warnings(
            missing, self._usable, self._search.region
        )
        self.warnings += shortfalls.unused_grid_warnings(unused_files, *self.systems)
        self._signal_of: dict[Guess, Signal] = {}
        self._trace_signals: defaultdict[int, Signal] = defaultdict(Signal)
        """By each operation's index, what it signals in a traced variant."""
        self._prepare_for_guesses()
        self._prepare_for_flat_grids()
        self.shifts_datum = any(map(self._moves_points, self._usable))
        self._note_files()

    def _moves_points(self, operation: CandidateOperation) -> bool:
        assert operation.steps is not None
        assert operation.forward is not None
        # To keep x and y from one map to another is to move a point on the globe.
        keeps_x_and_y = self.systems[0].projection is not None and not operation.steps.unprojects
        return keeps_x_and_y or bool(operation.forward.factories)

    def _unused_grid_files(self) -> list[str]:
        """Return the files that the caller named one by one, and that no operation asks for."""
        search = self._grid_lists.search
        if not search.named_files:
            return []
        operations = (*self._candidates, *self._usable)
        used = {search.find(name) for o in operations for name in o.listed.grid_urls}
        return [path for path in search.named_files if path not in used | search.opened]

    def _prepare_for_guesses(self) -> None:
        """Warn of a guess that all points take, or refuse it. Points signal any other."""
        ballpark = self._options.ballpark
        if ballpark == "raise" and all(operation.guesses for operation in self._usable):
            raise shortfalls.guess_refusal(self._usable, *self.systems, self.warnings)
        for guess in Guess:
            if not all(guess in operation.guesses for operation in self._usable):
                self._signal_of[guess] = Signal()
            elif ballpark == "warn":
                self.warnings.append(shortfalls.guess_warning(guess, *self.systems))
        if self._substitutes_pending or any(operation.guesses for operation in self._usable):
            for guess, signal in self._signal_of.items():
                self.guess_signals.append((signal, shortfalls.guess_for_some(guess, *self.systems)))

    def _prepare_for_flat_grids(self) -> None:
        """Note whether all points keep their heights above the ellipsoid. Else they signal it."""
        keeps_heights = [self._search.keeps_ellipsoidal_heights(o) for o in self._usable]
        self._all_keep_heights = all(keeps_heights)
        self._flat_grid_signal = Signal()
        if not self._all_keep_heights and (any(keeps_heights) or self._substitutes_pending):
            complaint = shortfalls.of_flat_grid(*self.systems)
            self.guess_signals.append((self._flat_grid_signal, complaint))

    def _list_substitutes(self) -> None:
        with SETUP_LOCK:
            if self._substitutes_pending:
                self._usable = [*self._usable, *self._search.substitutes(self._candidates)]
                self._substitutes_pending = False

    def coordinate_kinds(self, inverse: bool) -> tuple[CoordinateKind, CoordinateKind]:
        source, target = (system.coordinate_kind for system in self.systems)
        return (target, source) if inverse else (source, target)

    def _public(self, operation: CandidateOperation) -> Operation:
        name, accuracy, area, *_ = operation.listed
        if operation.is_substitute and Guess.HEIGHTS in operation.guesses:
            name, accuracy = f"{name} (ballpark vertical transformation)", math.inf
        pipeline = ""
        if operation.steps is not None:
            pipeline = pipeline_text(operation.steps, *self.systems, self._options.epoch)
        known_accuracy = accuracy if accuracy < math.inf else None
        return Operation(name, known_accuracy, area, pipeline, operation.lacks)

    @cached_property
    def _operations(self) -> tuple[Operation, ...]:
        self._list_substitutes()
        refuses = self._options.ballpark == "raise"
        return tuple(self._public(o) for o in self._usable if not (refuses and o.guesses))

    def operations(self) -> tuple[Operation, ...]:
        return self._operations

    @cached_property
    def _missing(self) -> tuple[Operation, ...]:
        with SETUP_LOCK:
            others = self._search.without_public_grids()
        by_name = {o.listed.name: o for o in (*self._candidates, *others) if o.lacks}
        return tuple(map(self._public, by_name.values()))

    def missing_operations(self) -> tuple[Operation, ...]:
        return self._missing

    def is_smooth(self) -> bool:
        # This must not change when substitutes are listed, so it asks whether there may be any.
        if self._options.area is None and self._search.may_have_substitutes(self._candidates):
            return False
        if any(operation.uses_grids for operation in self._usable):
            return False
        takes_guess = any(operation.guesses for operation in self._usable)
        return len(self._usable) == 1 or not (self.shifts_datum or takes_guess)

    def has_choice(self) -> bool:
        return len(self._usable) > 1 or self._substitutes_pending

    def operation_taken(self, variant: Variant, point: tuple[float, ...]) -> Operation | None:
        with SETUP_LOCK:
            if not self.has_choice():
                return self._public(self._usable[0])
            kernel = self.kernel(variant._replace(is_traced=True), kernel_type("numpy"))
            # The first run may signal other operations too, while it fetches what the point needs.
            for _ in range(2):
                kernel.point(point)
                taken = [index for index, signal in self._trace_signals.items() if signal.take()]
            return self._public(self._usable[taken[0]]) if taken else None

    def refused_guess(self, dimensions: int) -> str | None:
        guesses = {guess for operation in self._usable for guess in operation.guesses}
        if Guess.HEIGHTS in guesses and dimensions == 3:
            return shortfalls.guess_for_some(Guess.HEIGHTS, *self.systems)
        reasons = []
        if Guess.DATUM in guesses:
            reasons.append(shortfalls.guess_for_some(Guess.DATUM, *self.systems))
        if dimensions == 3 and any(map(self._search.keeps_ellipsoidal_heights, self._usable)):
            reasons.append(shortfalls.of_flat_grid(*self.systems))
        return "; or ".join(reasons) or None

    def check_call(self, variant: Variant) -> list[Warning]:
        if variant.dimensions == 2:
            if any(system.geocentric for system in self.systems):
                raise ValueError("a geocentric system needs three coordinates: give z too")
            if all(system.vertical for system in self.systems):
                raise ValueError("vertical systems have only heights: give z too")
        complaints = []
        if variant.dimensions == 3 and self._search.endpoints is not None:
            complaints += shortfalls.of_unshifted_heights(self._usable, *self._search.endpoints)
        if variant.dimensions == 3 and self._all_keep_heights:
            complaints.append(shortfalls.of_flat_grid(*self.systems))
        warnings = shortfalls.by_ballpark_option(complaints, self._options.ballpark)
        if variant.epoch_range is None:
            warnings += shortfalls.missing_epoch_warnings(self._usable, self._options.ballpark)
        return warnings

    def _direction(self, operation: CandidateOperation, variant: Variant) -> Direction:
        steps, compiler = operation.steps, operation.forward
        assert steps is not None
        assert compiler is not None
        if variant.epoch_range is not None:
            compiler = self._search.compiled(steps, Dates.PER_POINT, variant.inverse)
        elif variant.inverse:
            compiler = self._search.compiled(steps, self._epoch, inverse=True)
        # Without heights, it does not matter that they would be guessed.
        guesses = (
            operation.guesses - {Guess.HEIGHTS} if variant.dimensions == 2 else operation.guesses
        )
        ends = (
            (steps.projects, steps.unprojects)
            if variant.inverse
            else (steps.unprojects, steps.projects)
        )
        signals = [signal for guess, signal in self._signal_of.items() if guess in guesses]
        keeps_heights = variant.dimensions == 3 and self._search.keeps_ellipsoidal_heights(
            operation
        )
        if keeps_heights:
            signals.append(self._flat_grid_signal)
        return Direction(
            *ends,
            compiler.factories,
            signals=tuple(signals),
            is_refused=self._options.ballpark == "raise" and (bool(guesses) or keeps_heights),
            uses_grids=operation.uses_grids,
        )

    def _route(self, variant: Variant) -> tuple[RouteFactory, Signal | None]:
        operations, pending = self._usable, self._substitutes_pending
        if variant.operation is not None:
            operations = [o for o in operations if self._public(o).name == variant.operation][:1]
            pending = False
        source, target = self.systems
        start, end = (target, source) if variant.inverse else (source, target)
        directions = [self._direction(operation, variant) for operation in operations]
        if variant.is_traced:
            for index, direction in enumerate(directions):
                directions[index] = direction._replace(signals=(self._trace_signals[index],))
        assembly = RouteAssembly(directions, start, end, variant.to_lonlat, self._options.over)
        if len(operations) == 1 and not pending:
            return assembly.without_choice, None
        wants_substitutes = Signal() if pending else None
        stack = stack_of(operations, start, end, pending)
        return partial(assembly.with_choice, stack, wants_substitutes), wants_substitutes
