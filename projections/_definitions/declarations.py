"""How a projection declares its names and parameters in PROJ, EPSG and CF.

Each projection class lists its `ProjName`, `EpsgMethod` and `GridMapping` declarations. A reader
collects the parameters of a definition in a `ParsedDefinition`, and then calls the `adjust`
function of the matching declaration. That applies the defaults and the rules that are peculiar to
the method, so the readers themselves need not know them.
"""

from collections.abc import Callable, Mapping
from typing import Any, ClassVar, NamedTuple

from projections._frame.parameters import ParameterValues as ParameterValues
from projections._frame.parameters import ProjectionParameters
from projections._warnings import DefinitionWarning


class OtherProjectionError(ValueError):
    """The definition uses a name that this projection declares, but means another projection.

    An `adjust` function raises it to make the reader try the next class with that name.
    """


class ParsedDefinition(ParameterValues):
    """The parameters of a definition, which will be the arguments of a projection's constructor."""

    def __init__(self, projection_class: Any, method: str, precision: float = 1e-10) -> None:
        self.projection_class = projection_class
        """The class of the projection that will be constructed."""
        self.method = method
        """The name of the method, as messages give it."""
        self.precision = precision
        """The relative difference at which two of the definition's numbers disagree."""
        self.quotes: dict[str, str] = {}
        """Each parameter as the definition wrote it, such as "+k=0.9996" for `k_0`."""
        self.warnings: list[Warning] = []
        """The warnings to give if the projection is constructed."""

    @property
    def bypasses_crs(self) -> bool:
        """Whether pyproj runs this PROJ string as it stands, which changes some defaults.

        As a rule it first reads the string as a CRS. It does not for the step of a pipeline, or
        for a string with a parameter that a CRS cannot hold.
        """
        return not self.quotes.keys().isdisjoint(("over", "R_A", "lon_wrap", "step"))

    def quote(self, name: str) -> str:
        """Return a parameter as the definition wrote it, for use in a message."""
        return self.quotes.get(name) or f"{name}={self[name]!r}"

    def drop(self, name: str, harmless: Any = None) -> None:
        """Remove a parameter that the method does not use, if it is present.

        This gives a warning, unless the value is the neutral one or equals `harmless`.
        """
        if name not in self:
            return
        if self[name] not in (neutral_value(name), harmless):
            message = f"{self.quote(name)} has no effect on {self.method}, and is ignored"
            self.warnings.append(DefinitionWarning(message))
        del self[name]

    def prescribe(self, values: ParameterValues) -> None:
        """Set the parameters that the method prescribes. Warn of any that were given otherwise."""
        for name, value in values.items():
            if name in self and self[name] != value:
                self.overrule(name, self.method)
        self.update(values)

    def overrule(self, name: str, winner: str) -> None:
        """Remove a parameter, with a warning that it contradicts `winner`, which has precedence."""
        self.warnings.append(contradiction_warning(self.quote(name), winner))
        del self[name]


def contradiction_warning(loser: str, winner: str) -> DefinitionWarning:
    """Return the warning that two parts of a definition disagree, and that `winner` is used."""
    return DefinitionWarning(f"{loser} contradicts {winner}; {winner} is used")


def neutral_value(name: str) -> float:
    """Return the value at which a parameter has no effect. It is also PROJ's default."""
    return 1.0 if name == "k_0" else 0.0


def _leave_unchanged(_: Any) -> None:
    """Do nothing. This is the default for `adjust` and `write`."""


class ProjName(NamedTuple):
    """A value of `+proj=` that means this projection. `to_proj` writes the first one declared."""

    name: str
    adjust: Callable[[ParsedDefinition], None] = _leave_unchanged
    """Changes the parameters that were read, in place, into the constructor's arguments."""
    parsers: Mapping[str, Callable[[str], Any] | None] = {}
    """The method's parameters beyond the usual ones, each with its parser, or None for a flag."""
    write: Callable[[ParameterValues], None] = _leave_unchanged
    """Changes the projection's parameters, in place, into those that are written."""
    implies_authalic_radius: bool = False
    """Whether the class itself uses the radius of +R_A, which PROJ adds when it makes a CRS.

    Where PROJ runs a string as it stands, as in a pipeline, only +R_A gives that radius.
    """


class EpsgParameter(NamedTuple):
    """A parameter of an EPSG method, with its value."""

    code: int
    name: str
    value: float
    unit: str
    """Its name in PROJJSON: "degree", "metre" or "unity"."""


class EpsgMethod(NamedTuple):
    """An EPSG method that means this projection."""

    code: int | None
    """EPSG's code, or None for a method that EPSG lacks and PROJ knows only by name."""
    name: str
    parameters: tuple[str, ...]
    """The parameters, other than `lon_0`, `x_0` and `y_0`, that are neutral if left out."""
    adjust: Callable[[ParsedDefinition], None] = _leave_unchanged
    """Changes the parameters that were read, in place, into the constructor's arguments."""
    renamed: Mapping[int | str, str] = {}
    """Our names for parameters that only this method has, or that it gives an unusual meaning.

    The keys are EPSG's codes or names of those parameters.
    """
    write: Callable[[ParameterValues], list[EpsgParameter]] | None = None
    """Returns the method's parameters. It is needed only if PROJ has no name for the projection."""


def named_as_in_proj(*names: str) -> dict[int | str, str]:
    """Return `renamed` for a method that PROJ makes of a string, with these further parameters."""
    return {name: name for name in (*names, "lon_0", "x_0", "y_0")}


class GridMapping(NamedTuple):
    """A CF `grid_mapping_name` that means this projection. `to_cf` writes the first declared."""

    name: str
    attributes: Mapping[str, str]
    """The attribute for each parameter. If two parameters share one, it holds two values."""
    adjust: Callable[[ParsedDefinition], None] = _leave_unchanged
    """Changes the parameters that were read, in place, into the constructor's arguments."""
    optional: tuple[str, ...] = ()
    """The parameters that a file may leave out."""
    write: Callable[[ParameterValues], None] = _leave_unchanged
    """Changes the projection's parameters, in place, into those that are written."""
    text_parameters: tuple[str, ...] = ()
    """The parameters whose values are strings, not numbers."""
    angular_unit: Callable[[ParameterValues, float], str | float] | None = None
    """Given only if x and y may be angles. It returns the projection's `units` for that case.

    Its arguments are the parameters, and the number of degrees in the unit of x and y.
    """
    ambiguous: bool = False
    """Whether programs differ on what the attributes mean, so that `to_cf` also writes WKT."""


class DeclaredProjection(ProjectionParameters):
    """A projection's parameters, with the names that PROJ, EPSG and CF have for the projection."""

    _PROJ: ClassVar[tuple[ProjName, ...]]
    _EPSG: ClassVar[tuple[EpsgMethod, ...]]
    _CF: ClassVar[tuple[GridMapping, ...]]


_ProjectionOrClass = DeclaredProjection | type[DeclaredProjection]


def proj_names_of(projection: _ProjectionOrClass) -> tuple[ProjName, ...]:
    """Return the values of `+proj=` that mean a projection. There may be none."""
    return projection._PROJ


def epsg_methods_of(projection: _ProjectionOrClass) -> tuple[EpsgMethod, ...]:
    """Return the EPSG methods that mean a projection."""
    return projection._EPSG


def grid_mappings_of(projection: _ProjectionOrClass) -> tuple[GridMapping, ...]:
    """Return the CF grid mappings that mean a projection. There may be none."""
    return projection._CF
