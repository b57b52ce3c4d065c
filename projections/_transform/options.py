"""Which of the operations between two systems we can run, and what the others lack."""

import heapq
import math
from functools import partial
from typing import Any, NamedTuple

from projections._definitions.ellipsoids import axis_difference
from projections._definitions.matching import AGREEMENT_METRES
from projections._readers.proj import PROJECTION_METHODS
from projections._transform import areas
from projections._transform.candidates import (
    Candidate,
    by_way_of,
    datum_shift,
    list_operations,
    rank,
    without_grids,
)
from projections._transform.grid_files import GridFiles
from projections._transform.pipeline import LENGTHS, Translation
from projections._transform.stages import (
    MissingGridError,
    StepDefinition,
    UnsupportedStepError,
    one_way,
)
from projections._transform.steps.choice import Bounds
from projections._transform.steps.route import Maker
from projections._transform.systems import System


class Option(NamedTuple):
    """A candidate, and what we make of it."""

    candidate: Candidate
    stages: list[StepDefinition]
    makers: tuple[list[Maker], list[Maker]]
    """Forward and inverse."""
    lacks: str | None
    guess: bool
    """Whether it is a ballpark guess that may matter."""
    lacks_grid: bool = False


def _try(
    candidate: Candidate, source: System, target: System, files: GridFiles, epoch: float | None
) -> Option:
    # Where a datum is not known, the same ellipsoid is taken to mean the same datum.
    guess = candidate.ballpark and (
        axis_difference(source.ellipsoid, target.ellipsoid) > AGREEMENT_METRES
        or "vertical" in candidate.name
        or (source.has_datum and target.has_datum)
    )
    stages = []
    ends = LENGTHS if source.geocentric else "rad", LENGTHS if target.geocentric else "rad"
    try:
        if source.crs is not None:
            stages = datum_shift(candidate, source, target)
        there, back = (
            Translation(one_way(stages, inverse), files.number, epoch=epoch, ends=kinds).makers
            for inverse, kinds in ((False, ends), (True, (ends[1], ends[0])))
        )
        if any(stage.name in PROJECTION_METHODS for stage in stages):
            raise UnsupportedStepError("a shift by way of a third projection is not supported")
    except UnsupportedStepError as error:
        sources = [url or f"{name} has no public source" for name, url in candidate.sources.items()]
        lacks_grid = isinstance(error, MissingGridError)
        lacks = f"{error} ({', '.join(sources)})" if lacks_grid and sources else str(error)
        return Option(candidate, stages, ([], []), lacks, guess, lacks_grid)
    return Option(candidate, stages, (there, back), None, guess)


def likely_region(source: System, target: System, area: Bounds | None) -> Bounds:
    """Return where the caller's points are likely to be, as PROJ judges it."""
    return area or min((end.area or areas.WORLD for end in (source, target)), key=areas.size)


def options_between(
    source: System, target: System, area: Bounds | None, epoch: float | None, files: GridFiles
) -> tuple[System, System, list[Option]]:
    """Return every candidate, and the systems as pyproj was asked about them."""
    candidates = []
    if source.crs is None and target.crs is None:
        alike = axis_difference(source.ellipsoid, target.ellipsoid) <= AGREEMENT_METRES
        said = [set(end.datum_parameters) - {"+datum=WGS84"} for end in (source, target)]
        heights = source.vertical_parameters or target.vertical_parameters
        if not heights and (not any(said) or (alike and said[0] == said[1])):
            name, accuracy = ("No datum shift", 0.0) if alike else ("Ballpark guess", math.inf)
            candidates = [Candidate(name, accuracy, areas.WORLD, "World", None, {})]
    if not candidates:
        source, target = source.with_crs(), target.with_crs()
        candidates = list_operations(source.crs, target.crs, area)
        if not any(candidate.definition for candidate in candidates):
            area = likely_region(source, target, area)
            source, target = source.on_its_base(), target.on_its_base()
            candidates = list_operations(source.crs, target.crs, area)
    attempt = partial(_try, source=source, target=target, files=files, epoch=epoch)
    tried = [attempt(candidate) for candidate in candidates]
    region = likely_region(source, target, area)
    if any(o.lacks for o in tried) and all(o.lacks or o.candidate.ballpark for o in tried):
        # PROJ then searches again. What it finds replaces its guesses, if we can run it.
        found = list(map(attempt, without_grids(source, target, area, region)))
        for hub in _hubs(source, target, files):
            found += (
                o for o in map(attempt, by_way_of(hub, source, target, region)) if not o.lacks
            )
        names = {option.candidate.name for option in found}
        runs = any(not option.lacks for option in found)
        tried = found + [
            o for o in tried if o.candidate.name not in names and (o.lacks or not runs)
        ]
    return source, target, _in_order(tried, region)


def _hubs(source: System, target: System, files: GridFiles) -> list[str]:
    """Return the third systems to which a grid of the caller's leads from either end."""
    if not files.places:
        return []
    names = (end.horizontal_crs.geodetic_crs.to_authority() for end in (source, target))
    ends = {":".join(name) for name in names if name}
    return sorted({hub for end in ends for hub in files.linked_to(end)} - ends)


def _in_order(tried: list[Option], region: Bounds) -> list[Option]:
    """Move the operations whose grids only we have found to where PROJ would list them.

    pyproj lists them last, and there an offshore one, such as Britain's OSTN15, would never win.
    """

    def key(option: Option) -> tuple[Any, ...]:
        return rank(option.candidate, region)

    ours = sorted((o for o in tried if o.candidate.sources and not o.lacks), key=key)
    theirs = [o for o in tried if o.lacks or not o.candidate.sources]
    return list(heapq.merge(sorted(theirs, key=lambda o: o.candidate.ballpark), ours, key=key))


def best_for(area: Bounds, usable: list[Option]) -> Option:
    """Return the operation that covers the most of an area, and of those the most accurate."""

    def merit(option: Option) -> tuple[bool, bool, float, float]:
        ballpark, accuracy = option.candidate.ballpark, option.candidate.accuracy
        return ballpark, accuracy == math.inf, -areas.shared(area, option.candidate.area), accuracy

    return min(usable, key=merit)
