"""A projection as a value: its parameters, its declarations and the definition it came from."""

import dataclasses
import difflib
import math
from abc import ABC, abstractmethod
from functools import lru_cache
from typing import Any, NamedTuple, Self

from auxcore import WGS84, Ellipsoid
from auxcore._formula_api import Angle, Real, Scalars, Split, by_formula, meridian_ellipse
from auxcore._runtime import as_ellipsoid, boolean, check_engine, number, one_of, stored_form
from projections._frame.domain import Domain
from projections._frame.formulas import Frame, RawProjection
from projections._frame.units import DEGREES, checked_magnitude, checked_units, unit_in_metres

Values = dict[str, Any]
"""A projection's parameters by name."""

AXES = {"enu": (1, 1), "wnu": (-1, 1), "esu": (1, -1), "wsu": (-1, -1)}

_EDGE = 0.001 / WGS84.a
"""How far beyond an edge a map point counts as on it: 1 mm on the Earth, in equatorial radii."""
_SPELLINGS = {
    **dict.fromkeys(("ellps", "datum", "a", "b", "R", "rf", "f"), "ellipsoid"),
    **dict.fromkeys(("k", "k0", "scale_factor"), "k_0"),
    "to_meter": "units",
    "central_longitude": "lon_0",
    "central_latitude": "lat_0",
    "false_easting": "x_0",
    "false_northing": "y_0",
}
"""What other software calls our parameters."""


class Source(NamedTuple):
    """The definition that a projection was read from."""

    definition: str
    """A PROJ string, or any other text that `pyproj.CRS` takes."""
    projection: "Parameters"
    """What it was read as."""


@dataclasses.dataclass(frozen=True, kw_only=True, repr=False)
class Parameters(ABC):
    """The part of `Projection` that the writers of definitions need. The fields are told there."""

    lon_0: float = 0.0
    x_0: float = 0.0
    y_0: float = 0.0
    ellipsoid: Ellipsoid | Any = WGS84  # a name is taken, and an Ellipsoid kept
    units: str | float = "m"
    axis: str = "enu"
    over: bool = False
    engine: str | None = dataclasses.field(default=None, compare=False)
    # Not a field, but `dataclasses.replace` hands it on, so a change of engine keeps the datum.
    _source: dataclasses.InitVar[Source | None] = None

    def __new__(cls, *positional: Any, **parameters: Any) -> Self:
        """Refuse an unknown parameter as the bad value that it is."""
        for name in parameters.keys() - cls.__dataclass_fields__.keys():
            known = [field.name for field in dataclasses.fields(cls)]
            # One letter makes lat_0 another parameter, not a misspelling of lon_0.
            meant = difflib.get_close_matches(_SPELLINGS.get(name, name), known, 1, 0.85)
            hint = f" (did you mean {meant[0]}?)" if meant else ""
            raise ValueError(
                f"{name}={parameters[name]!r} is not a parameter of {cls.__name__}{hint}, "
                f"which takes {', '.join(known)}"
            )
        return super().__new__(cls)

    def __post_init__(self, _source: Source | None) -> None:
        self._set(
            lon_0=number("lon_0", self.lon_0, -360, 360),
            x_0=number("x_0", self.x_0),
            y_0=number("y_0", self.y_0),
            ellipsoid=as_ellipsoid(self.ellipsoid),
            units=self._check_units(),
            axis=one_of("axis", self.axis, AXES),
            over=boolean("over", self.over),
            engine=check_engine(self.engine),
            _kernels={},
        )
        checked_magnitude("a", self.ellipsoid.a)
        self._check()
        if _source is not None and _source.projection == self:
            self._set(_source=_source)

    def _set(self, **values: Any) -> None:
        self.__dict__.update(values)

    def _check_units(self) -> str | float:
        return checked_units(self.units)

    def _unit(self) -> str | float:
        """Return the unit of x and y as arrays with units know it: an angle's name, or metres."""
        return DEGREES if self.units == DEGREES else float(unit_in_metres(self.units))

    def _unit_length(self) -> float:
        """Return the metres in a unit of x and y. A degree counts as one of the equator's."""
        degree = math.radians(self.ellipsoid.a)
        return degree if self.units == DEGREES else float(unit_in_metres(self.units))

    @abstractmethod
    def _check(self) -> None:
        """Check the projection's own parameters, and `_set` them in their plain form."""

    @abstractmethod
    def _map(self, xp: Scalars) -> RawProjection:
        """Work out the projection's constants."""

    @abstractmethod
    def _domain(self) -> Domain:
        """Return the outline of what the map shows."""

    def _centre(self) -> tuple[float, float]:
        """Return the central meridian, from which the map's formulas count λ, and a latitude."""
        return self.lon_0, getattr(self, "lat_0", None) or 0.0

    def _edge(self, xp: Scalars) -> Real:
        """Return how many metres beyond an edge a map point counts as on it."""
        return xp.number(_EDGE * self.ellipsoid.a * min(getattr(self, "k_0", 1), 1))

    def _parallel(
        self, xp: Scalars, kind: str, lat: float, *, limit: bool = False
    ) -> tuple[Real, Angle]:
        """Return a parallel's radius in metres, and its auxiliary latitude.

        With `limit`, a pole stands for a parallel ever so close to it.
        """
        return _parallel(xp, self.ellipsoid, kind, lat + 0.0, limit)

    def __repr__(self) -> str:
        fields = dataclasses.fields(self)
        given = (
            f"{field.name}={getattr(self, field.name)!r}"
            for field in sorted(fields, key=lambda field: field.name in SHARED)
            if getattr(self, field.name) != field.default
        )
        return f"{type(self).__name__}({', '.join(given)})"

    def __reduce__(self) -> tuple[Any, ...]:
        definition = definition_of(self)
        return *stored_form(self), *([] if definition is None else [{"definition": definition}])

    def __setstate__(self, state: dict[str, str]) -> None:
        remember_definition(self, state["definition"])


SHARED = frozenset(field.name for field in dataclasses.fields(Parameters))


@lru_cache(maxsize=256)
def _parallel(
    xp: Scalars, ellipsoid: Ellipsoid, kind: str, lat: float, limit: bool
) -> tuple[Real, Angle]:
    phi = Angle.latitude(xp, xp.number(lat))
    phi = phi.off_pole(xp) if limit else phi
    radius = xp.number(ellipsoid.a) * phi.cos / meridian_ellipse(xp, ellipsoid).w(xp, phi)
    return radius, by_formula(xp, ellipsoid, kind).from_geographic(xp, phi)


def values_of(projection: Parameters) -> Values:
    """Return the parameters that say what the map is, which leaves out the engine."""
    fields = dataclasses.fields(projection)
    return {field.name: getattr(projection, field.name) for field in fields if field.compare}


def remember_definition(projection: Parameters, definition: str) -> None:
    """Tell a projection that nobody else holds yet what it was read from."""
    twin = object.__new__(type(projection))  # so that the projection does not refer to itself
    twin._set(**values_of(projection))
    projection._set(_source=Source(definition, twin))


def definition_of(projection: Parameters) -> str | None:
    """Return what a projection was read from, if it was."""
    source: Source | None = projection.__dict__.get("_source")
    return None if source is None else source.definition


@lru_cache(maxsize=64)
def frame_of(projection: Parameters, wrap: bool, xp: Scalars) -> Frame:
    """Work out all the constants of a projection."""
    length = unit_in_metres(projection.units)
    unit = xp.number(length.numerator) / length.denominator
    east, north = AXES[projection.axis]
    lon_0 = xp.number(projection._centre()[0])
    return Frame(
        map=projection._map(xp),
        lon_0=Split.degrees(xp, lon_0),
        lam_0=Angle.from_degrees(xp, lon_0),
        wrap=xp.number(int(wrap)),
        origin=(xp.number(projection.x_0 + 0.0), xp.number(projection.y_0 + 0.0)),
        to_units=(east / unit, north / unit),
        to_metres=(east * unit, north * unit),
        a=xp.number(projection.ellipsoid.a),
        shape=meridian_ellipse(xp, projection.ellipsoid),
        edge=projection._edge(xp),
    )
