"""Reading PROJ strings as pyproj does, where auxproj's own readers are stricter or differ."""

import math
from collections.abc import Callable, Iterable
from typing import TypeVar

from auxcore._runtime import warn
from projections._definitions.angles import parse_longitude
from projections._definitions.proj_strings import (
    UnknownParameterError,
    is_proj_string,
    parameters_by_name,
    split_parameters,
)
from projections._transform.interface import StepDefinition, parse_pipeline
from projections._warnings import DefinitionWarning
from projections.compat._pyproj_types import pyproj_transformer_class

_LONGITUDES = frozenset(["lon_0", "lon_1", "lon_2", "lonc", "o_lon_p"])

Result = TypeVar("Result")


def _joined(steps: Iterable[StepDefinition], original: str) -> str:
    """Return steps as a pipeline, or as a plain PROJ string if the original was one."""
    steps = list(steps)
    if ("proj", "pipeline") not in split_parameters(original):
        return str(steps[0])
    header = StepDefinition("pipeline", False, steps[0].global_parameters)
    return " +step ".join(map(str, [header, *(s._replace(global_parameters=()) for s in steps)]))


def _within_a_turn(name: str, value: str | None) -> tuple[str, str | None]:
    if name in _LONGITUDES and value:
        try:
            degrees = parse_longitude(value)
        except ValueError:  # the reader will say what is wrong with it
            return name, value
        if 360 < abs(degrees) < math.inf:
            return name, repr(math.remainder(degrees, 360))
    return name, value


def _with_reduced_longitudes(definition: str) -> str:
    """Take whole turns off longitudes beyond ±360°. With +over they count, and so they stay."""
    pairs = list(split_parameters(definition))
    if "over" in dict(pairs) or all(_within_a_turn(*pair) == pair for pair in pairs):
        return definition
    steps = (
        step._replace(
            parameters=tuple(_within_a_turn(*pair) for pair in step.parameters),
            global_parameters=tuple(_within_a_turn(*pair) for pair in step.global_parameters),
        )
        for step in parse_pipeline(definition)
    )
    return _joined(steps, definition)


def _proj_ignores(name: str, step: StepDefinition) -> bool:
    """Tell whether PROJ never reads a parameter of a step. Without pyproj that is not known."""
    parameters = tuple(pair for pair in step.parameters if pair != ("type", "crs"))
    try:
        operation = pyproj_transformer_class().from_pipeline(
            str(step._replace(inverse=False, parameters=parameters))
        )
    except (ImportError, RuntimeError):
        return False
    # PROJ's definition of an operation lists only the parameters that it has read.
    return name not in parameters_by_name(operation.definition)


def _without_ignored(name: str, definition: str) -> str:
    """Return a PROJ string without a parameter, wherever PROJ ignores that."""
    if not is_proj_string(definition) or name not in parameters_by_name(definition):
        return definition
    steps = parse_pipeline(definition)
    ignores = [_proj_ignores(name, step) for step in steps]
    edited = []
    for step, is_ignored in zip(steps, ignores, strict=True):
        if is_ignored:
            step = step._replace(parameters=tuple(p for p in step.parameters if p[0] != name))
        if all(ignores):
            others = tuple(pair for pair in step.global_parameters if pair[0] != name)
            step = step._replace(global_parameters=others)
        edited.append(step)
    return definition if edited == steps else _joined(edited, definition)


def marked_as_crs(definition: str) -> str:
    """Add +type=crs to a bare +proj=wintri, as pyproj does. That loses Winkel's parallel."""
    given = parameters_by_name(definition) if is_proj_string(definition) else {}
    if given.get("proj") != "wintri" or "type" in given:
        return definition
    return f"{definition} +type=crs"


def read_leniently(read: Callable[..., Result], *definitions: str) -> Result:
    """Return `read(*definitions)`, with a warning for each parameter that PROJ too would ignore.

    A parameter that PROJ heeds and auxproj lacks is still an error.
    """
    texts = [_with_reduced_longitudes(d) if is_proj_string(d) else d for d in definitions]
    while True:
        try:
            return read(*texts)
        except UnknownParameterError as error:
            shorter = [_without_ignored(error.parameter, text) for text in texts]
            if shorter == texts:
                raise
            warn(f"{error}. It is ignored, as pyproj ignores it", DefinitionWarning)
            texts = shorter
