"""What a projection declares about the definitions of other software.

A reader turns a definition into a `ParsedDefinition` without knowing any method. It then lets the
projection's own `adjust` apply the defaults and the rules that are peculiar to that method.
"""

from collections.abc import Callable, Mapping
from typing import Any, ClassVar, NamedTuple

from projections._frame.parameters import Parameters
from projections._frame.parameters import Values as Values
from projections._warnings import (
    DefinitionWarning,
)


class OtherProjectionError(ValueError):
    """The definition uses this projection's name, but means another projection."""


class ParsedDefinition(Values):
    """The parameters of a definition, on their way to the constructor of `kind`."""

    def __init__(self, kind: Any, method: str, precision: float = 1e-10) -> None:
        self.kind, self.method = kind, method
        self.precision = precision
        """The relative difference at which two of the definition's numbers disagree."""
        self.quotes: dict[str, str] = {}
        """Each parameter as the definition wrote it."""
        self.notes: list[Warning] = []
        """What the user must be warned of."""

    def quote(self, name: str) -> str:
        """Return a parameter in the definition's own words."""
        return self.quotes.get(name) or f"{name}={self[name]!r}"

    def drop(self, name: str, harmless: Any = None) -> None:
        """Ignore a parameter, with a warning unless it is neutral or has the `harmless` value."""
        if name in self and self[name] not in (neutral_value(name), harmless):
            self.notes.append(
                DefinitionWarning(
                    f"{self.quote(name)} has no effect on {self.method}, and is ignored"
                )
            )
        self.pop(name, None)

    def fix(self, values: Values) -> None:
        """Set the parameters that a method fixes, and ignore any that the definition gave."""
        for name, value in values.items():
            if self.get(name, value) != value:
                self.overrule(name, self.method)
        self.update(values)

    def overrule(self, name: str, winner: str) -> None:
        """Ignore a parameter that contradicts one with precedence."""
        self.notes.append(contradiction_warning(self.quote(name), winner))
        del self[name]


def contradiction_warning(loser: str, winner: str) -> DefinitionWarning:
    """Word the warning about two things that a definition says."""
    return DefinitionWarning(f"{loser} contradicts {winner}; {winner} is used")


def neutral_value(name: str) -> float:
    """Return the value at which a parameter does nothing, and that PROJ gives one left out."""
    return 1.0 if name == "k_0" else 0.0


def _as_given(_: Any) -> None:
    """Leave the parameters alone."""


class ProjName(NamedTuple):
    """A `+proj=` that means this projection. The first that a projection declares is written."""

    name: str
    adjust: Callable[[ParsedDefinition], None] = _as_given
    words: Mapping[str, Callable[[str], Any] | None] = {}
    """Its parameters beyond the usual ones, each with the reader of its value; None for a flag."""
    write: Callable[[Values], None] = _as_given


class EpsgMethod(NamedTuple):
    """A method of EPSG's or, without a code, one that PROJ knows only by name."""

    code: int | None
    name: str
    parameters: tuple[str, ...]
    """What it takes beside `lon_0`, `x_0` and `y_0`."""
    adjust: Callable[[ParsedDefinition], None] = _as_given
    renamed: Mapping[int | str, str] = {}
    """The parameters that are peculiar to it or have another meaning in it, by code or by name."""


class GridMapping(NamedTuple):
    """A `grid_mapping_name` of CF's. The first that a projection declares is written."""

    name: str
    attributes: Mapping[str, str]
    """The attribute for each parameter. Two parameters that share one are its two values."""
    adjust: Callable[[ParsedDefinition], None] = _as_given
    optional: tuple[str, ...] = ()
    """The parameters that a file may leave out."""
    write: Callable[[Values], None] = _as_given
    texts: tuple[str, ...] = ()
    """The parameters that are words, not numbers."""
    angular_unit: Callable[[Values, float], str | float] | None = None
    """If x and y may be angles: their `units`, from the parameters and the degrees in one unit."""
    ambiguous: bool = False
    """Whether programs read the attributes differently, so that WKT is written beside them."""


class DeclaredProjection(Parameters):
    """A projection's parameters, with the names that PROJ, EPSG and CF have for the projection."""

    _PROJ: ClassVar[tuple[ProjName, ...]]
    _EPSG: ClassVar[tuple[EpsgMethod, ...]]
    _CF: ClassVar[tuple[GridMapping, ...]]


def proj_names_of(kind: DeclaredProjection | type[DeclaredProjection]) -> tuple[ProjName, ...]:
    """Return the values of `+proj=` that mean a projection."""
    return kind._PROJ


def epsg_methods_of(kind: DeclaredProjection | type[DeclaredProjection]) -> tuple[EpsgMethod, ...]:
    """Return EPSG's methods that mean a projection."""
    return kind._EPSG


def grid_mappings_of(
    kind: DeclaredProjection | type[DeclaredProjection],
) -> tuple[GridMapping, ...]:
    """Return CF's grid mappings that mean a projection."""
    return kind._CF
