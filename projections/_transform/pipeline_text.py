"""The text of a PROJ pipeline, as a list of step definitions."""

from collections.abc import Iterable
from typing import NamedTuple

from projections._definitions.proj_strings import split_parameters
from projections._definitions.quoting import shortened

StepParameters = tuple[tuple[str, str | None], ...]
"""Names and values. A flag has the value None."""

_MOST_STEPS = 100
"""No real pipeline has a third as many, and each one adds to the compiled code."""


class UnsupportedStepError(ValueError):
    """A pipeline needs a step or a grid that auxproj does not have."""


class MissingGridError(UnsupportedStepError):
    """A step's grid file is not found."""


class StepDefinition(NamedTuple):
    """One `+step`."""

    name: str
    inverse: bool = False
    parameters: StepParameters = ()
    global_parameters: StepParameters = ()
    """What the pipeline says for all its steps. The step's own parameters override these."""

    def inverted(self) -> "StepDefinition":
        """Return the step that leads back."""
        return self._replace(inverse=not self.inverse)

    @property
    def given(self) -> dict[str, str | None]:
        """Its own parameters and the pipeline's. As in PROJ, the first of each name counts."""
        return dict(reversed(self.parameters + self.global_parameters))

    def has_flag(self, name: str) -> bool:
        """Tell whether the step has a flag, with or without the value that means true."""
        value = self.given.get(name, "false")
        return value is None or value.lower() in ("t", "true")

    def __str__(self) -> str:
        words = ["+inv"] if self.inverse else []
        for name, value in ("proj", self.name), *self.parameters, *self.global_parameters:
            if value is None:
                words.append(f"+{name}")
            elif any(map(str.isspace, value)):
                words.append(f'+{name}="{value}"')
            else:
                words.append(f"+{name}={value}")
        return " ".join(words)


SWAP_XY = StepDefinition("axisswap", False, (("order", "2,1"),))


def parse_pipeline(string: str) -> list[StepDefinition]:
    """Return the steps of a pipeline, or the one step of any other PROJ string."""
    sections: list[list[tuple[str, str | None]]] = [[]]
    for parameter in split_parameters(string):
        if parameter == ("step", None):
            sections.append([])
        else:
            sections[-1].append(parameter)

    global_parameters: StepParameters = ()
    if ("proj", "pipeline") in sections[0]:
        global_parameters = tuple(pair for pair in sections.pop(0) if pair != ("proj", "pipeline"))
        for name, _ in global_parameters:
            if name in ("inv", "proj"):
                raise ValueError(f"+{name} must stand in a +step, not before the first")
        if not 0 < len(sections) <= _MOST_STEPS:
            raise ValueError(
                f"a pipeline must have from 1 to {_MOST_STEPS} steps, not {len(sections)}"
            )
    elif len(sections) > 1:
        raise ValueError("+step needs +proj=pipeline before it")

    steps = []
    for section in sections:
        names = [value for name, value in section if name == "proj"]
        if len(names) != 1 or not names[0]:
            raise ValueError(f"each step of {shortened(string)!r} needs one +proj=…")
        parameters = tuple(pair for pair in section if pair[0] != "proj" and pair != ("inv", None))
        inverse = ("inv", None) in section
        steps.append(StepDefinition(names[0], inverse, parameters, global_parameters))
    return steps


def steps_that_run(steps: Iterable[StepDefinition], inverse: bool) -> list[StepDefinition]:
    """Return the steps that run in one direction, in their order."""
    omitted = "omit_inv" if inverse else "omit_fwd"
    kept = [step for step in steps if not step.has_flag(omitted)]
    return reversed_steps(kept) if inverse else kept


def reversed_steps(steps: list[StepDefinition]) -> list[StepDefinition]:
    """Return the steps that lead back."""
    return [step.inverted() for step in reversed(steps)]


def format_pipeline(steps: Iterable[StepDefinition]) -> str:
    """Return a pipeline that PROJ reads too."""
    texts = [str(step) for step in steps] or ["+proj=noop"]
    return " +step ".join(["+proj=pipeline", *texts])
