"""The operations that a transformer may use, and those that it cannot.

They are the ones that PROJ would choose from, if it had the caller's grids too. PROJ's list has one
flaw: once any grid lets an operation run, it stops looking for routes round the grids that are
missing. A point outside that grid then takes a guess, though with fewer grids it would not.
So a point that is left with a guess first tries the substitutes: the operations that PROJ would
offer with fewer grids, and for systems with heights, the horizontal operations alone.
"""

import enum
import math
from collections.abc import Iterable
from typing import NamedTuple

from projections._definitions.ellipsoids import axis_difference
from projections._definitions.matching import AGREEMENT_METRES
from projections._transform import areas
from projections._transform.areas import Bounds
from projections._transform.compiler import RADIANS, Dates, PipelineCompiler
from projections._transform.database import GridUse, ListedOperation, Selection, list_operations
from projections._transform.endpoints import Endpoint, endpoints_of
from projections._transform.grid_search import GridLists
from projections._transform.grids.grid import GridFileError
from projections._transform.operation_steps import (
    OperationSteps,
    fitted_steps,
    with_unshifted_heights,
)
from projections._transform.pipeline_text import MissingGridError, steps_that_run
from projections._transform.step_readers import compile_steps
from projections._transform.systems import System


class Guess(enum.Enum):
    """What a ballpark operation takes to be the same in both systems, though it is not."""

    DATUM = "datums"
    HEIGHTS = "heights"


class CandidateOperation(NamedTuple):
    """An operation between two systems, and what auxproj makes of it."""

    listed: ListedOperation
    steps: OperationSteps | None
    guesses: frozenset[Guess] = frozenset()
    forward: PipelineCompiler | None = None
    """Its compiled steps, if it can run."""
    lacks: str | None = None
    """Otherwise, why it cannot."""
    missing_grids: tuple[str, ...] = ()
    is_substitute: bool = False

    @property
    def has_horizontal_part(self) -> bool:
        """Whether it has a published horizontal shift, which may be zero, or at least a part."""
        if Guess.DATUM not in self.guesses:
            return True
        return self.steps is not None and self.steps.shifts_horizontally

    @property
    def runs_only_in_proj(self) -> bool:
        """Whether PROJ can run it, though auxproj lacks one of its steps or cannot read a file."""
        return bool(self.lacks and not self.missing_grids and self.listed.pipeline)

    @property
    def uses_grids(self) -> bool:
        """Whether it has a result only where a grid or a triangulation has data."""
        assert self.steps is not None
        parameters = (pair for step in self.steps.steps for pair in step.parameters)
        return any(name in ("grids", "file") for name, _ in parameters)


def _guesses_in(name: str, source: System, target: System) -> frozenset[Guess]:
    """Return what an operation guesses, going by the names that PROJ gives its ballpark steps."""
    guesses, name = set(), name.lower()
    if "ballpark vertical" in name:
        guesses.add(Guess.HEIGHTS)
    if "ballpark" in name.replace("ballpark vertical", ""):
        # Where a datum is not known, the same ellipsoid is taken to mean the same datum.
        ellipsoids_differ = axis_difference(source.ellipsoid, target.ellipsoid) > AGREEMENT_METRES
        if ellipsoids_differ or (source.has_datum and target.has_datum):
            guesses.add(Guess.DATUM)
    return frozenset(guesses)


def _needs_no_database(source: System, target: System) -> bool:
    """Tell whether both ends are projections whose parameters leave no shift to look up."""
    if source.crs is not None or target.crs is not None:
        return False
    if any(end.vertical_parameters not in ({}, {"vunits": "m"}) for end in (source, target)):
        return False
    datums = [set(end.datum_parameters) - {"+datum=WGS84"} for end in (source, target)]
    same_ellipsoid = axis_difference(source.ellipsoid, target.ellipsoid) <= AGREEMENT_METRES
    return not any(datums) or (same_ellipsoid and datums[0] == datums[1])


class CandidateSearch:
    """Lists and compiles the operations between two systems."""

    def __init__(
        self,
        source: System,
        target: System,
        area: Bounds | None,
        epoch: float | Dates,
        grid_lists: GridLists,
        selection: Selection,
    ) -> None:
        self._selection = selection
        self._source, self._target, self._epoch, self._grid_lists = (
            source,
            target,
            epoch,
            grid_lists,
        )
        self.endpoints = None
        if not _needs_no_database(source, target):
            self.endpoints = endpoints_of(source, target)
        self.region = area or min(
            (end.area or areas.WORLD for end in (source, target)), key=areas.size
        )
        """Where the caller's points are likely to be, as PROJ judges it."""
        # The geographic system under a projected one has a larger area of use.
        if self.endpoints and any(end.is_on_base and end.system.area for end in self.endpoints):
            area = self.region
        self._area = area

    def compiled(
        self, operation: OperationSteps, epoch: float | Dates, inverse: bool = False
    ) -> PipelineCompiler:
        """Compile the steps between an operation's two projections, in one direction."""
        takes, gives = operation.ends
        ends = (gives, takes) if inverse else (takes, gives)
        return compile_steps(
            steps_that_run(operation.steps, inverse), self._grid_lists, epoch, ends
        )

    def _ends(self, flat: bool) -> list[Endpoint]:
        """Return the two ends that PROJ is asked about. If `flat`, leave the heights out."""
        assert self.endpoints is not None
        return [end.without_heights() if flat else end for end in self.endpoints]

    def _listed(
        self, grid_use: GridUse, hidden: frozenset[str] = frozenset(), flat: bool = False
    ) -> list[ListedOperation]:
        """List operations without the files in `hidden`. If `flat`, leave the heights out."""
        source, target = self._ends(flat)
        search = self._grid_lists.search
        return list_operations(
            source.crs, target.crs, self._area, grid_use, search, hidden, self._selection
        )

    def _candidate(self, listed: ListedOperation, flat: bool = False) -> CandidateOperation:
        steps, guesses = None, _guesses_in(listed.name, self._source, self._target)
        try:
            steps = fitted_steps(listed.pipeline, *self._ends(flat))
            if flat:
                steps = with_unshifted_heights(steps, self._source, self._target)
                guesses |= {Guess.HEIGHTS}
            forward = self.compiled(steps, self._epoch)
            # PROJ also passes over an operation whose missing grid cancels out of its pipeline.
            if absent := self._absent_grids(listed):
                raise MissingGridError(f"the grid {absent[0]} is not found")
            if any(step.has_flag("omit_fwd") for step in steps.steps):
                self.compiled(steps, self._epoch, inverse=True)
        except GridFileError:
            raise
        except MissingGridError as error:
            return self._lacking_grids(listed, steps, guesses, error)
        except ValueError as error:
            return CandidateOperation(listed, steps, guesses, lacks=str(error))
        return CandidateOperation(listed, steps, guesses, forward)

    def _absent_grids(self, listed: ListedOperation) -> list[str]:
        """Return the grids that an operation names, does not mark as optional, and cannot find."""
        required = (name for name in listed.grid_urls if name != "null" and name[:1] != "@")
        return [name for name in required if self._grid_lists.search.find(name) is None]

    def _lacking_grids(
        self,
        listed: ListedOperation,
        steps: OperationSteps | None,
        guesses: frozenset[Guess],
        error: MissingGridError,
    ) -> CandidateOperation:
        """Return an operation that cannot run, with all the grids that it lacks."""
        absent = self._absent_grids(listed)
        reasons = [
            f"the grid {name} is not found ({listed.grid_urls[name] or 'it has no public source'})"
            for name in absent
        ]
        lacks = ", and ".join(reasons) or str(error)
        return CandidateOperation(listed, steps, guesses, None, lacks, tuple(absent) or ("",))

    def _without_database(self) -> CandidateOperation:
        difference = axis_difference(self._source.ellipsoid, self._target.ellipsoid)
        name, accuracy, guesses = "No datum shift", 0.0, frozenset[Guess]()
        if difference > AGREEMENT_METRES:
            name, accuracy, guesses = "Ballpark guess", math.inf, frozenset([Guess.DATUM])
        steps = OperationSteps(True, [], True, (RADIANS, RADIANS))
        listed = ListedOperation(name, accuracy, areas.WORLD, "World", None, {})
        return CandidateOperation(listed, steps, guesses, self.compiled(steps, self._epoch))

    def as_proj_lists_them(self, flat: bool = False) -> list[CandidateOperation]:
        """Return the operations that PROJ would consider, in its order. Some may not run."""
        if self.endpoints is None:
            return [self._without_database()]
        first = [
            self._candidate(o, flat) for o in self._listed(GridUse.AT_HAND_OR_PUBLIC, flat=flat)
        ]
        if not any(o.lacks for o in first) or any(
            not o.lacks and not o.listed.is_ballpark for o in first
        ):
            return first
        # PROJ then searches again, for routes round the missing grids, and drops its guesses.
        second = [self._candidate(o, flat) for o in self._listed(GridUse.AT_HAND, flat=flat)]
        if all(o.lacks for o in second):
            return _distinct([*first, *second])
        return _distinct([*second, *(o for o in first if o.lacks)])

    def may_have_substitutes(self, candidates: list[CandidateOperation]) -> bool:
        """Tell whether a point can be left with a guess, or nothing, that others could better."""
        return self._may_hide_operations(candidates) or self.may_lose_horizontal_shift(candidates)

    def _may_hide_operations(self, candidates: list[CandidateOperation]) -> bool:
        """Tell whether PROJ may have stopped looking at an operation that leaves points out."""
        usable = [o for o in candidates if not o.lacks]
        if any(not o.uses_grids for o in usable) and not any(o.guesses for o in usable):
            return False  # an operation without grids serves every point
        if any(o.runs_only_in_proj for o in candidates):
            return True
        # The grid that stopped it may lie outside the area, and so be in no candidate.
        return self._grid_lists.search.has_grids or any(o.uses_grids for o in usable)

    def may_lose_horizontal_shift(self, candidates: list[CandidateOperation]) -> bool:
        """Tell whether the want of a shift of heights may cost some point its horizontal shift."""
        if not self._has_heights_to_shift():
            return False
        usable = [o for o in candidates if not o.lacks]
        if all(o.uses_grids for o in usable):
            return True
        return not all(o.has_horizontal_part for o in usable)

    def _has_heights_to_shift(self) -> bool:
        if self.endpoints is None or (self._source.vertical and self._target.vertical):
            return False  # two vertical systems have no horizontal part to fall back on
        both_have_heights = self._source.has_third_axis and self._target.has_third_axis
        return both_have_heights and any(end.system.has_vertical_datum for end in self.endpoints)

    def substitutes(self, candidates: list[CandidateOperation]) -> list[CandidateOperation]:
        """Return the operations that can run, and that PROJ's own list leaves out.

        Each of PROJ's searches can take a second, so only those are made that can find something.
        """
        found = self._with_fewer_grids(candidates, flat=False)
        if self.may_lose_horizontal_shift(candidates):
            found = [o for o in found if Guess.HEIGHTS not in o.guesses]
            horizontal = self.as_proj_lists_them(flat=True)
            found += [*horizontal, *self._with_fewer_grids(horizontal, flat=True)]
        usable = [o for o in found if not o.lacks]
        if any(not o.lacks and not o.uses_grids for o in candidates):
            usable = [o for o in usable if Guess.DATUM not in o.guesses]
        if self._selection.accuracy is not None:
            usable = [o for o in usable if not o.guesses]
        known = {_identity(o) for o in candidates}
        new = [o for o in _distinct(usable) if _identity(o) not in known]
        return [operation._replace(is_substitute=True) for operation in new]

    def _with_fewer_grids(
        self, candidates: list[CandidateOperation], flat: bool
    ) -> list[CandidateOperation]:
        """List what PROJ turns to without the grids in use, with only those, and without any."""
        if self.endpoints is None or not self._may_hide_operations(candidates):
            return []
        find = self._grid_lists.search.find
        served = [o.listed for o in candidates if not o.lacks and not o.listed.is_ballpark]
        grid_names = (
            name for o in candidates if not o.missing_grids for name in o.listed.grid_urls
        )
        used_grids = frozenset(filter(None, map(find, grid_names)))

        listed = []
        if any(o.missing_grids for o in candidates):
            listed += self._listed(GridUse.AT_HAND, flat=flat)
        if used_grids:
            listed += self._listed(GridUse.AT_HAND, used_grids, flat)
        only_guesses = all(o.guesses for o in candidates if not o.lacks)
        if used_grids and only_guesses and not flat:
            # A horizontal grid that is in no candidate may have ended the search round a geoid.
            other_files = self._grid_lists.search.paths - used_grids
            listed += self._listed(GridUse.AT_HAND, other_files)
        found = []
        # PROJ may offer hundreds of routes through other grids, mostly where none is needed.
        for operation in listed:
            if not operation.grid_urls or not any(_is_as_good(o, operation) for o in served):
                found.append(operation)
                if not operation.is_ballpark:
                    served.append(operation)
        source, target = self._ends(flat)
        found += list_operations(
            source.crs, target.crs, self._area, GridUse.AT_HAND, selection=self._selection
        )
        return [self._candidate(operation, flat) for operation in found]

    def keeps_ellipsoidal_heights(self, operation: CandidateOperation) -> bool:
        """Tell whether an operation carries heights unchanged from one ellipsoid to another."""
        if self.endpoints is None or operation.steps is None:
            return False
        systems = self._source, self._target
        if any(end.has_vertical_datum or not end.has_third_axis for end in systems):
            return False
        difference = axis_difference(self._source.ellipsoid, self._target.ellipsoid)
        # Between equal ellipsoids, the grid may lead to a third, and a Helmert shift back.
        leaves_ellipsoid = operation.steps.moves_heights_to_another_ellipsoid
        return operation.steps.shifts_by_flat_grid and (
            difference > AGREEMENT_METRES or leaves_ellipsoid
        )

    def without_public_grids(self) -> list[CandidateOperation]:
        """Return the operations that cannot run, with those whose grids no one may download."""
        if self.endpoints is None:
            return []
        return [o for o in map(self._candidate, self._listed(GridUse.ANY)) if o.lacks]


def _is_as_good(one: ListedOperation, other: ListedOperation) -> bool:
    """Tell whether an operation is at least as accurate as another, all over that one's area."""
    shared = areas.shared_size(one.area, other.area)
    return one.accuracy <= other.accuracy and shared >= areas.size(other.area) - 1e-9


def _identity(operation: CandidateOperation) -> tuple[object, ...]:
    return operation.listed.name, operation.listed.area


def _distinct(operations: Iterable[CandidateOperation]) -> list[CandidateOperation]:
    by_identity: dict[tuple[object, ...], CandidateOperation] = {}
    for operation in operations:
        by_identity.setdefault(_identity(operation), operation)
    return list(by_identity.values())


def best_for_area(area: Bounds, usable: list[CandidateOperation]) -> CandidateOperation:
    """Return the operation that covers the most of an area, and of those the most accurate."""

    def demerit(operation: CandidateOperation) -> tuple[bool | float, ...]:
        listed = operation.listed
        return (
            Guess.DATUM in operation.guesses,
            operation.listed.is_ballpark or bool(operation.guesses),
            listed.accuracy == math.inf and not operation.guesses,
            -areas.shared_size(area, listed.area),
            listed.accuracy,
        )

    return min(usable, key=demerit)
