"""The text of a PROJ pipeline, as a list of stages."""

from collections.abc import Iterable
from typing import NamedTuple

from projections._definitions.proj_strings import ProjParameters, split_parameters
from projections._definitions.quoting import shortened

StepParameters = tuple[tuple[str, str | None], ...]

_LONGEST = 100
"""Stages. No real pipeline has a third as many, and each one adds to the code."""


class UnsupportedStepError(ValueError):
    """A pipeline needs a step or a grid that we do not have."""


class MissingGridError(UnsupportedStepError):
    """A step's grid file is not found."""


class _StepWords(ProjParameters):
    global_parameters: StepParameters = ()

    def refuse_unread(self, method: str) -> None:
        """Raise for a parameter that nobody took, unless it is meant for other steps."""
        for name in self.unread.keys() - dict(self.global_parameters):
            raise UnsupportedStepError(
                f"{self.quote(name)} is not a supported parameter of +proj={method}"
            )


class StepDefinition(NamedTuple):
    """One `+step`."""

    name: str
    inverse: bool = False
    parameters: StepParameters = ()
    global_parameters: StepParameters = ()
    """What the pipeline says for all its steps."""

    def words(self, notes: list[Warning]) -> ProjParameters:
        """Return the parameters, of which the step's own come first."""
        own = {name for name, _ in self.parameters}
        pairs = [*self.parameters, *(pair for pair in self.global_parameters if pair[0] not in own)]
        if {name for name, _ in pairs}.isdisjoint(("ellps", "datum", "a", "R")):
            pairs.append(("ellps", "GRS80"))  # PROJ's default in a pipeline
        words = _StepWords(iter([("proj", self.name), ("step", None), *pairs]), notes)
        words.global_parameters = (
            *self.global_parameters,
            *((name, None) for name in ("proj", "step", "ellps")),
        )
        return words

    def __str__(self) -> str:
        def word(name: str, value: str | None) -> str:
            if value is None:
                return f"+{name}"
            return f'+{name}="{value}"' if any(map(str.isspace, value)) else f"+{name}={value}"

        words = (
            word(*pair) for pair in (("proj", self.name), *self.parameters, *self.global_parameters)
        )
        return " ".join(["+inv"] * self.inverse + list(words))


def parse_pipeline(string: str) -> list[StepDefinition]:
    """Return the stages of a pipeline, or the one stage of any other PROJ string."""
    parts: list[list[tuple[str, str | None]]] = [[]]
    for pair in split_parameters(string):
        parts.append([]) if pair == ("step", None) else parts[-1].append(pair)
    defaults: StepParameters = ()
    if ("proj", "pipeline") in parts[0]:
        defaults = tuple(pair for pair in parts.pop(0) if pair != ("proj", "pipeline"))
        for name, _ in defaults:
            if name in ("inv", "proj"):
                raise ValueError(f"+{name} must stand in a +step, not before the first")
        if not 0 < len(parts) <= _LONGEST:
            raise ValueError(f"a pipeline must have from 1 to {_LONGEST} steps, not {len(parts)}")
    elif len(parts) > 1:
        raise ValueError("+step needs +proj=pipeline before it")
    stages = []
    for part in parts:
        names = [value for name, value in part if name == "proj"]
        if len(names) != 1 or not names[0]:
            raise ValueError(f"each step of {shortened(string)!r} needs one +proj=…")
        pairs = tuple(pair for pair in part if pair[0] != "proj" and pair != ("inv", None))
        stages.append(StepDefinition(names[0], ("inv", None) in part, pairs, defaults))
    return stages


def one_way(stages: Iterable[StepDefinition], inverse: bool) -> list[StepDefinition]:
    """Return the stages that run in one direction, in their order."""
    skipped = ("omit_inv" if inverse else "omit_fwd", None)
    kept = [stage for stage in stages if skipped not in stage.parameters]
    return undone(kept) if inverse else kept


def undone(stages: list[StepDefinition]) -> list[StepDefinition]:
    """Return the stages that lead back."""
    return [stage._replace(inverse=not stage.inverse) for stage in reversed(stages)]


def format_pipeline(stages: Iterable[StepDefinition]) -> str:
    """Return a pipeline that PROJ reads too."""
    return " +step ".join(["+proj=pipeline", *map(str, stages or [StepDefinition("noop")])])
