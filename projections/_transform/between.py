"""The plan from one system to another: its routes, and the operations that it tells of."""

import math
from functools import partial
from typing import NamedTuple

from auxcore._formula_api import Scalars, Signal
from projections._definitions.write_proj import to_proj
from projections._frame.interface import unit_of
from projections._frame.units import DEGREES, unit_in_metres
from projections._transform import areas
from projections._transform.grid_files import GridFiles
from projections._transform.operation import Operation
from projections._transform.options import Option, best_for, likely_region, options_between
from projections._transform.pipeline import projecting, wrapping
from projections._transform.plan import Plan, Way, made
from projections._transform.shortfalls import of_guesses, of_missing
from projections._transform.stages import StepDefinition, format_pipeline, parse_pipeline
from projections._transform.steps.choice import Area, Bounds
from projections._transform.steps.geocentric import FromGeocentric
from projections._transform.steps.route import Maker, Route, Shift
from projections._transform.steps.simple import OnGlobe
from projections._transform.systems import System
from projections._warnings import (
    Advice,
    BallparkWarning,
    MessagePart,
    message_parts,
    with_advice,
)


class Options(NamedTuple):
    """The caller's choices."""

    area: Bounds | None
    epoch: float | None
    grids: tuple[str, ...]
    ballpark: str


def _pipeline(option: Option, source: System, target: System, epoch: float | None) -> str:
    def end(system: System, inverse: bool) -> list[StepDefinition]:
        units = ("deg", "rad") if inverse else ("rad", "deg")
        pairs = ("xy_in", units[0]), ("xy_out", units[1])
        stages = [] if system.geocentric else [StepDefinition("unitconvert", False, pairs)]
        if (projection := system.projection) is not None:
            own = parse_pipeline(to_proj(projection))[0]
            # PROJ would give heights the unit of x and y.
            heights = (("vunits", "m"),) * (unit_in_metres(projection.units) != 1)
            stages *= projection.units == DEGREES
            stages.insert(
                inverse, own._replace(inverse=inverse, parameters=own.parameters + heights)
            )
        if system.lon_wrap is not None:
            stages.insert(
                inverse, StepDefinition("longlat", inverse, (("lon_wrap", repr(system.lon_wrap)),))
            )
        return stages

    dated = epoch is not None and any(
        "t_epoch" in dict(stage.parameters) for stage in option.stages
    )
    date = [
        StepDefinition("set", False, (("v_4", repr(epoch)),))
    ] * dated  # at both ends, for both ways
    return format_pipeline([*end(source, True), *date, *option.stages, *date, *end(target, False)])


def _public(option: Option, source: System, target: System, epoch: float | None) -> Operation:
    name, accuracy, area, *_ = option.candidate
    pipeline = _pipeline(option, source, target, epoch) if option.stages or not option.lacks else ""
    return Operation(name, accuracy if accuracy < math.inf else None, area, pipeline, option.lacks)


def _areas(usable: list[Option], system: System) -> list[Area]:
    halves = [
        (k, half)
        for k, o in enumerate(usable)
        for half in areas.split_at_antimeridian(o.candidate.area)
    ]
    return [
        Area(
            k,
            box,
            candidate.accuracy,
            areas.size(half),
            offshore="- offshore" in candidate.area_name,
            named=candidate.area_name not in ("", "unknown", "undefined"),
            preferred=candidate.preferred,
        )
        for (k, half), box in zip(halves, system.boxes([half for _, half in halves]), strict=True)
        for candidate in [usable[k].candidate]
        if box is not None
    ]


def _route(
    usable: list[Option],
    start: System,
    end: System,
    inverse: bool,
    refuse_guesses: bool,
    guessed: Signal,
    xp: Scalars,
) -> Route:
    moves = any(option.makers[inverse] for option in usable)
    before: list[Maker] = [lambda xp: OnGlobe()] if start.geographic else []
    if start.projection is not None:
        before = [projecting(start.projection, True, to_degrees=end.geographic and not moves)]
    after = [] if end.projection is None else [projecting(end.projection, False)]
    if end.geographic and (start.lon_wrap, end.lon_wrap) != (None, None):
        after = [wrapping(end.lon_wrap or 0)]
    if len(usable) == 1:
        return Route(made([*before, *usable[0].makers[inverse], *after], xp), None, (), None)
    to_angles = (FromGeocentric.of(start.ellipsoid, xp),) if start.geocentric else ()
    gridless = (k for k, o in enumerate(usable) if all(s.name != "hgridshift" for s in o.stages))
    shift = Shift.of(
        xp,
        [
            None if o.guess and refuse_guesses else (made(o.makers[inverse], xp), o.guess)
            for o in usable
        ],
        _areas(usable, start),
        next(gridless, None),
        locate=to_angles if start.projection is None else None,
        guessed=guessed,
        from_angles=not start.geocentric,
        to_angles=not end.geocentric,
    )
    return Route(made(before, xp), shift, made(after, xp), None)


def plan_between(source: System, target: System, options: Options, notes: list[Warning]) -> Plan:
    """Return the plan from one system to another."""
    files, region = GridFiles(options.grids), likely_region(source, target, options.area)
    asked_source, asked_target, tried = options_between(
        source, target, options.area, options.epoch, files
    )
    usable, missing = ([o for o in tried if bool(o.lacks) is lacks] for lacks in (False, True))
    if not usable:
        reasons = "".join(f"; for {o.candidate.name!r}, {o.lacks}" for o in missing[:1])
        raise ValueError(
            f"no operation can run between {source.name!r} and {target.name!r}{reasons}"
        )
    if options.area is not None:
        usable = [best_for(options.area, usable)]
    notes += of_missing(missing, usable, region)

    only_guesses = all(option.guess for option in usable)
    if only_guesses:
        refusal: list[MessagePart] = [of_guesses(usable, source, target)]
        if any(end.crs is None and not end.has_datum for end in (source, target)):
            refusal.append(Advice.READ_WITH_FROM_CRS)
        if options.ballpark == "raise":
            for note in notes:
                refusal += [". ", *message_parts(note)]
            raise with_advice(ValueError, *refusal)
        if options.ballpark == "warn":
            notes.append(with_advice(BallparkWarning, *refusal, Advice.ALLOW_BALLPARK))

    guessed, refuse = Signal(), options.ballpark == "raise"

    def plan_with(usable: list[Option]) -> Plan:
        there, back = (
            Way(
                partial(_route, usable, start, end, inverse, refuse, guessed),
                _unit(start),
                end.geographic,
            )
            for start, end, inverse in ((source, target, False), (target, source, True))
        )
        return Plan((there, back), files, notes)

    plan = plan_with(usable)
    plan.restricted_to = {o.candidate.name: partial(plan_with, [o]) for o in usable}
    plan.systems, plan.guessed = (asked_source, asked_target), guessed
    plan.shifts = any(option.makers[False] for option in usable)
    public = partial(_public, source=source, target=target, epoch=options.epoch)
    plan.operations = tuple(public(o) for o in usable if not (o.guess and refuse))
    plan.missing = tuple(map(public, missing))
    if any(option.guess for option in usable) and not only_guesses:
        plan.guess = of_guesses(usable, source, target)
    return plan


def _unit(system: System) -> str | float | None:
    if system.projection is not None:
        return unit_of(system.projection)
    return (
        system.horizontal_crs.axis_info[0].unit_conversion_factor
        if system.geocentric
        else "degrees"
    )
