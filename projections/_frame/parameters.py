"""A projection as an immutable value: its parameters, and the definition that it was read from."""

import dataclasses
import difflib
import math
from abc import ABC, abstractmethod
from functools import cache, lru_cache
from typing import Any, NamedTuple, Self

from auxcore import WGS84, Ellipsoid
from auxcore._formula_api import Angle, Real, Scalars, Split, by_formula, meridian_ellipse
from auxcore._runtime import as_ellipsoid, boolean, check_engine, number, one_of, stored_form
from projections._frame.domain import Domain
from projections._frame.formulas import Frame, RawProjection
from projections._frame.units import DEGREES, checked_magnitude, checked_units, unit_in_metres

ParameterValues = dict[str, Any]
"""A projection's parameters by name."""

_AXIS_SIGNS = {"enu": (1, 1), "wnu": (-1, 1), "esu": (1, -1), "wsu": (-1, -1)}
"""For each value of `axis`, the signs that turn an easting and a northing into x and y."""

_EDGE_TOLERANCE = 0.001 / WGS84.a
"""How far beyond the map's edge a point counts as on it, in equatorial radii: 1 mm on the Earth."""
_FOREIGN_NAMES = {
    **dict.fromkeys(("ellps", "datum", "a", "b", "R", "rf", "f"), "ellipsoid"),
    **dict.fromkeys(("k", "k0", "scale_factor"), "k_0"),
    "to_meter": "units",
    "central_longitude": "lon_0",
    "central_latitude": "lat_0",
    "false_easting": "x_0",
    "false_northing": "y_0",
}
"""Names that other software uses for our parameters. An error suggests ours in their place."""


class SourceDefinition(NamedTuple):
    """The definition that a projection was read from."""

    definition: str
    """A PROJ string, or any other text that `pyproj.CRS` takes."""
    projection: "ProjectionParameters"
    """The parameters that it gave. The definition holds only for a projection that equals them."""


@dataclasses.dataclass(frozen=True, kw_only=True, repr=False)
class ProjectionParameters(ABC):
    """The parameters that all projections have, and the methods that each must implement.

    `Projection` derives from this class, and its docstring describes the fields. The two are
    separate so that the writers of definitions, which `Projection` calls, need not import it.
    """

    lon_0: float = 0.0
    x_0: float = 0.0
    y_0: float = 0.0
    ellipsoid: Ellipsoid | Any = WGS84  # a name is accepted, and replaced by its Ellipsoid
    units: str | float = "m"
    axis: str = "enu"
    over: bool = False
    engine: str | None = dataclasses.field(default=None, compare=False)
    # This is not a field, but `dataclasses.replace` passes it on. So a copy that differs only in
    # its engine still remembers the datum.
    _source: dataclasses.InitVar[SourceDefinition | None] = None

    def __new__(cls, *positional: Any, **parameters: Any) -> Self:
        """Raise `ValueError` for an unknown parameter, where Python would raise `TypeError`."""
        unknown = [name for name in parameters if name not in cls.__dataclass_fields__]
        if unknown:
            raise _unknown_parameter_error(cls, unknown[0], parameters[unknown[0]])
        return super().__new__(cls)

    def __post_init__(self, _source: SourceDefinition | None) -> None:
        self._set(
            lon_0=number("lon_0", self.lon_0, -360, 360),
            x_0=number("x_0", self.x_0),
            y_0=number("y_0", self.y_0),
            ellipsoid=as_ellipsoid(self.ellipsoid),
            units=self._check_units(),
            axis=one_of("axis", self.axis, _AXIS_SIGNS),
            over=boolean("over", self.over),
            engine=check_engine(self.engine),
            _kernels={},
        )
        checked_magnitude("a", self.ellipsoid.a)
        self._check()
        if _source is not None and _source.projection == self:
            self._set(_source=_source)

    def _set(self, **values: Any) -> None:
        """Set attributes on this frozen object, while it is being constructed."""
        self.__dict__.update(values)

    def _check_units(self) -> str | float:
        """Check `units`, and return it in its normal form."""
        return checked_units(self.units)

    def _unit(self) -> str | float:
        """Return the unit of x and y: the name of a unit of angle, or a length in metres."""
        return DEGREES if self.units == DEGREES else float(unit_in_metres(self.units))

    def _unit_length(self) -> float:
        """Return the metres in one unit of x and y. A degree is measured along the equator."""
        if self.units == DEGREES:
            return math.radians(self.ellipsoid.a)
        return float(unit_in_metres(self.units))

    @abstractmethod
    def _check(self) -> None:
        """Check the projection's own parameters, and `_set` them in their normal form."""

    @abstractmethod
    def _raw_projection(self, xp: Scalars) -> RawProjection:
        """Compute the projection's constants, and return them with its formulas."""

    @abstractmethod
    def _domain(self) -> Domain:
        """Return the part of the globe that the projection shows, and where it is cut open."""

    def _centre(self) -> tuple[float, float]:
        """Return the central meridian, from which λ is counted, and the centre's latitude."""
        return self.lon_0, getattr(self, "lat_0", None) or 0.0

    def _edge_tolerance(self, xp: Scalars) -> Real:
        """Return how many metres beyond an edge of the map a point still counts as on it."""
        return xp.number(_EDGE_TOLERANCE * self.ellipsoid.a * min(getattr(self, "k_0", 1), 1))

    def _parallel(
        self, xp: Scalars, kind: str, lat: float, *, limit: bool = False
    ) -> tuple[Real, Angle]:
        """Return a parallel's radius in metres, and its auxiliary latitude of the given `kind`.

        With `limit`, a pole is replaced by a parallel extremely close to it. A ratio that would be
        0/0 at the pole then takes its limiting value.
        """
        # The cache takes −0.0 and 0.0 for the same key, so adding zero makes both of them 0.0.
        return _parallel(xp, self.ellipsoid, kind, lat + 0.0, limit)

    def __repr__(self) -> str:
        # The projection's own parameters come before those that all projections have.
        fields = sorted(dataclasses.fields(self), key=lambda f: f.name in _COMMON_PARAMETERS)
        arguments = [
            f"{field.name}={getattr(self, field.name)!r}"
            for field in fields
            if getattr(self, field.name) != field.default
        ]
        return f"{type(self).__name__}({', '.join(arguments)})"

    def __reduce__(self) -> tuple[Any, ...]:
        definition = definition_of(self)
        if definition is None:
            return stored_form(self)
        return *stored_form(self), {"definition": definition}

    def __setstate__(self, state: dict[str, str]) -> None:
        remember_definition(self, state["definition"])


_COMMON_PARAMETERS = frozenset(field.name for field in dataclasses.fields(ProjectionParameters))


def latitude_between_poles(name: str, value: Any) -> float:
    """Check a parameter that may be any latitude but a pole, and return it as a float."""
    lat = number(name, value, -90, 90)
    if abs(lat) == 90:
        raise ValueError(f"{name}={lat!r} must be between -90 and 90, and not at a pole")
    return lat


def _unknown_parameter_error(
    projection_class: type[ProjectionParameters], name: str, value: Any
) -> ValueError:
    """Return the error for an unknown parameter. It suggests the one that was probably meant."""
    known = [field.name for field in dataclasses.fields(projection_class)]
    # The cutoff is high enough that lat_0, another parameter, is not taken for a misspelt lon_0.
    similar = difflib.get_close_matches(_FOREIGN_NAMES.get(name, name), known, n=1, cutoff=0.85)
    hint = f" (did you mean {similar[0]}?)" if similar else ""
    return ValueError(
        f"{name}={value!r} is not a parameter of {projection_class.__name__}{hint}, "
        f"which takes {', '.join(known)}"
    )


@lru_cache(maxsize=256)
def _parallel(
    xp: Scalars, ellipsoid: Ellipsoid, kind: str, lat: float, limit: bool
) -> tuple[Real, Angle]:
    phi = Angle.latitude(xp, xp.number(lat))
    if limit:
        phi = phi.off_pole(xp)
    radius = xp.number(ellipsoid.a) * phi.cos / meridian_ellipse(xp, ellipsoid).w(xp, phi)
    return radius, by_formula(xp, ellipsoid, kind).from_geographic(xp, phi)


@cache
def _parameter_names(projection_class: type[ProjectionParameters]) -> tuple[str, ...]:
    return tuple(field.name for field in dataclasses.fields(projection_class) if field.compare)


def parameter_values(projection: ProjectionParameters) -> ParameterValues:
    """Return the parameters that define a projection. The engine is not among them."""
    return {name: getattr(projection, name) for name in _parameter_names(type(projection))}


def remember_definition(projection: ProjectionParameters, definition: str) -> None:
    """Record the definition that a projection was read from.

    This changes the projection, so it must be a new one that no other code holds yet.
    """
    # The record holds a copy, since the projection itself would make a reference cycle.
    copy = object.__new__(type(projection))
    copy._set(**parameter_values(projection))
    projection._set(_source=SourceDefinition(definition, copy))


def definition_of(projection: ProjectionParameters) -> str | None:
    """Return the definition that a projection was read from, or None if it was built directly."""
    source: SourceDefinition | None = projection.__dict__.get("_source")
    return None if source is None else source.definition


@lru_cache(maxsize=64)
def frame_of(projection: ProjectionParameters, wrap: bool, xp: Scalars) -> Frame:
    """Compute all the constants that a projection's formulas need, in the arithmetic of `xp`."""
    exact_unit = unit_in_metres(projection.units)
    unit = xp.number(exact_unit.numerator) / exact_unit.denominator
    x_sign, y_sign = _AXIS_SIGNS[projection.axis]
    lon_0 = xp.number(projection._centre()[0])
    return Frame(
        raw=projection._raw_projection(xp),
        lon_0=Split.degrees(xp, lon_0),
        wrap=xp.number(int(wrap)),
        false_origin=(xp.number(projection.x_0 + 0.0), xp.number(projection.y_0 + 0.0)),
        to_units=(x_sign / unit, y_sign / unit),
        to_metres=(x_sign * unit, y_sign * unit),
        a=xp.number(projection.ellipsoid.a),
        ellipse=meridian_ellipse(xp, projection.ellipsoid),
        edge_tolerance=projection._edge_tolerance(xp),
    )
