"""One of PROJ's pipelines, fitted to auxproj's coordinates at both ends.

Every step of the pipeline runs. Only its two ends change. PROJ's step for a system's own projection
gives way to auxproj's projection, which has all the digits of the definition and is right for the
few methods that PROJ simplifies. And the authority's axis order, angular unit and prime meridian
give way to x and y, in degrees from Greenwich.
"""

from typing import NamedTuple

from projections._definitions.write_proj import NoProjStringError, to_proj
from projections._frame.units import DEGREES, unit_in_metres
from projections._projection import Projection
from projections._transform.compiler import LENGTHS, RADIANS
from projections._transform.endpoints import Endpoint
from projections._transform.pipeline_text import (
    SWAP_XY,
    StepDefinition,
    UnsupportedStepError,
    format_pipeline,
    parse_pipeline,
    reversed_steps,
)
from projections._transform.systems import System

_TO_DEGREES = StepDefinition("unitconvert", False, (("xy_in", RADIANS), ("xy_out", "deg")))
_UPSIDE_DOWN = StepDefinition("axisswap", False, (("order", "1,2,-3"),))
_FOR_ANY_UNIT = "affine", "pop", "push", "tinshift"
"""The steps that take a system's own angles as readily as radians."""
_HORIZONTAL_SHIFTS = frozenset(
    [
        "deformation",
        "gridshift",
        "helmert",
        "hgridshift",
        "molobadekas",
        "molodensky",
        "xyzgridshift",
    ]
)
_SMALL_HELMERT = {"x": 3, "y": 3, "z": 3, "rx": 0.1, "ry": 0.1, "rz": 0.1, "s": 0.5}
"""The metres, arc-seconds and parts per million that each move a point by about 3 m."""


class OperationSteps(NamedTuple):
    """A whole operation: perhaps the source's inverse projection, some steps, and the target's."""

    unprojects: bool
    steps: list[StepDefinition]
    projects: bool
    ends: tuple[str, str]
    """What `steps` take and give: radians from Greenwich, or the lengths of a system."""

    @property
    def shifts_horizontally(self) -> bool:
        """Whether it has a horizontal datum shift, but for one that only finds a geoid's value."""
        depth = 0
        for step in self.steps:
            names = {name for name, _ in step.parameters}
            if step.name in ("push", "pop") and "v_1" in names:
                depth += 1 if step.name == "push" else -1
            elif depth == 0 and (
                step.name in _HORIZONTAL_SHIFTS or names & {"dlat", "xoff", "file"}
            ):
                return True
        return False

    @property
    def has_large_parameters(self) -> bool:
        """Whether any of its steps has parameters that may move a point by over a few metres."""
        for step in self.steps:
            values = dict(step.parameters)
            if step.name == "helmert":
                sizes = (
                    abs(float(values.get(k) or 0)) / most for k, most in _SMALL_HELMERT.items()
                )
                if max(sizes) > 1 or "theta" in values:
                    return True
            elif step.name in ("molobadekas", "molodensky") or values.keys() & {"dlat", "xoff"}:
                return True
        return False

    @property
    def shifts_by_flat_grid(self) -> bool:
        """Whether it takes a horizontal shift from a file, which says nothing of heights.

        The few such files that also shift heights lie between datums on the same ellipsoid.
        """
        return any(
            step.name in ("gridshift", "hgridshift", "tinshift")
            and dict(step.parameters).get("grids") not in ("null", "@null")
            for step in self.steps
        )

    @property
    def moves_heights_to_another_ellipsoid(self) -> bool:
        """Whether it passes through geocentric coordinates from one ellipsoid to another."""
        if any(step.name == "push" and step.has_flag("v_3") for step in self.steps):
            return False
        names = {dict(step.parameters).get("ellps") for step in self.steps if step.name == "cart"}
        return len({"GRS80" if name == "WGS84" else name for name in names}) > 1


def _only_changes_axes(step: StepDefinition) -> bool:
    if step.name == "affine":  # PROJ's step for a depth, or for a unit of height with no name
        return dict(step.parameters).keys() - {"ellps"} == {"s33"}
    return step.name in ("axisswap", "noop", "unitconvert")


def _effect_on_heights(steps: list[StepDefinition]) -> list[StepDefinition]:
    """Return what some changes of axes and units do to the third coordinate."""
    kept = []
    for step in steps:
        values = dict(step.parameters)
        if step.name == "axisswap" and (values.get("order") or "").endswith("-3"):
            kept.append(_UPSIDE_DOWN)
        elif step.name == "unitconvert" and values.get("z_in") != values.get("z_out"):
            heights = tuple(pair for pair in step.parameters if pair[0].startswith("z_"))
            kept.append(step._replace(parameters=heights))
        elif step.name == "affine":
            kept.append(step)
    return kept


def _is_own_inverse_projection(step: StepDefinition, end: Endpoint) -> bool:
    own = end.projection_step
    if own is None or step.name != own.name or step.inverse == own.inverse:
        return False
    return set(step.parameters) == set(own.parameters)


def _from_greenwich(end: Endpoint) -> list[StepDefinition]:
    if not end.axes.meridian:
        return []
    return [StepDefinition("longlat", False, (("pm", repr(end.axes.meridian)),))]


class _FittedEnd(NamedTuple):
    """What becomes of the start of a pipeline. The other end is fitted as the inverse's start."""

    unprojects: bool
    takes: str
    inserted: list[StepDefinition]
    """The steps that take the place of the first ones."""
    rest: list[StepDefinition]


def _fit_start(steps: list[StepDefinition], start: Endpoint) -> _FittedEnd:
    if start.system.geocentric:
        return _FittedEnd(False, LENGTHS, [], steps)
    count = next((k for k, step in enumerate(steps) if not _only_changes_axes(step)), len(steps))
    axis_changes, rest = steps[:count], steps[count:]
    swap = [SWAP_XY] if start.axes.swapped else []

    if start.projection_step is not None:
        if rest and _is_own_inverse_projection(rest[0], start):
            return _FittedEnd(True, RADIANS, _effect_on_heights(axis_changes), rest[1:])
        return _FittedEnd(False, LENGTHS, swap, steps)  # it starts from projected coordinates

    inserted = _from_greenwich(start)
    if not rest or rest[0].name not in _FOR_ANY_UNIT or any(map(_gives_radians, axis_changes)):
        inserted += _effect_on_heights(axis_changes)
        return _FittedEnd(start.is_on_base, RADIANS, inserted, rest)

    # It starts from the system's own angles.
    if start.system.vertical and not start.crs.is_compound:
        raise UnsupportedStepError(
            "its shift depends on x and y in a certain horizontal system: give compound systems"
        )
    inserted.append(_TO_DEGREES)
    east, north = start.axes.scales
    if (east, north) != (1, 1):
        inserted.append(StepDefinition("affine", True, (("s11", repr(east)), ("s22", repr(north)))))
    return _FittedEnd(start.is_on_base, RADIANS, inserted + swap, steps)


def _gives_radians(step: StepDefinition) -> bool:
    return dict(step.parameters).get("xy_in" if step.inverse else "xy_out") == RADIANS


def fitted_steps(pipeline: str | None, source: Endpoint, target: Endpoint) -> OperationSteps:
    """Return the steps of one of PROJ's pipelines between two ends."""
    if not pipeline:
        raise UnsupportedStepError("PROJ has no formula for its method")
    steps = [step for step in parse_pipeline(pipeline) if step.name != "noop"]
    same_map = (
        source.projection_step is not None and source.projection_step == target.projection_step
    )
    if same_map and all(map(_only_changes_axes, steps)):
        # PROJ has cancelled two projections that it takes for the same, which they need not be.
        return OperationSteps(True, _effect_on_heights(steps), True, (RADIANS, RADIANS))
    start = _fit_start(steps, source)
    end = _fit_start(reversed_steps(start.rest), target)
    steps = [*start.inserted, *reversed_steps([*end.inserted, *end.rest])]
    return OperationSteps(start.unprojects, steps, end.unprojects, (start.takes, end.takes))


def with_unshifted_heights(steps: OperationSteps, source: System, target: System) -> OperationSteps:
    """Extend a horizontal operation to heights, which change only their unit and their sign."""

    def to_metres_up(system: System) -> list[StepDefinition]:
        scale = -system.third_unit if system.has_depths else system.third_unit
        if system.geocentric or scale == 1:
            return []
        return [StepDefinition("affine", False, (("s33", repr(scale)),))]

    first, last = to_metres_up(source), reversed_steps(to_metres_up(target))
    return steps._replace(steps=[*first, *steps.steps, *last])


def _step_of(projection: Projection) -> StepDefinition:
    """Return a projection's step. If PROJ cannot run it, it has only the name of its class."""
    try:
        string = to_proj(projection)
    except NoProjStringError:
        return StepDefinition(type(projection).__name__)
    (step,) = parse_pipeline(string)
    return step


def _into_steps(system: System, unprojects: bool, takes: str) -> list[StepDefinition]:
    """Return the steps from a system's coordinates to what an operation's own steps take."""
    steps = []
    if system.lon_wrap is not None:
        steps.append(StepDefinition("longlat", True, (("lon_wrap", repr(system.lon_wrap)),)))
    if unprojects:
        assert system.projection is not None
        own = _step_of(system.projection)
        if unit_in_metres(system.projection.units) != 1:  # else PROJ gives heights that unit too
            own = own._replace(parameters=(*own.parameters, ("vunits", "m")))
        steps.append(own.inverted())
    if takes == RADIANS and (system.projection is None or system.projection.units == DEGREES):
        steps.insert(0, StepDefinition("unitconvert", False, (("xy_in", "deg"), ("xy_out", "rad"))))
    return steps


def pipeline_text(
    operation: OperationSteps, source: System, target: System, epoch: float | None
) -> str:
    """Return a whole operation as a pipeline that PROJ and `Transformer.from_pipeline` can run."""
    steps = operation.steps
    if epoch is not None and any("t_epoch" in dict(step.parameters) for step in steps):
        set_date = StepDefinition("set", False, (("v_4", repr(epoch)),))
        steps = [set_date, *steps, set_date]  # at both ends, for both directions
    first = _into_steps(source, operation.unprojects, operation.ends[0])
    last = reversed_steps(_into_steps(target, operation.projects, operation.ends[1]))
    for k, step in enumerate(last):
        if step.name == "unitconvert":
            last[k] = _TO_DEGREES
    return format_pipeline([*first, *steps, *last])
