"""Hotine's oblique Mercator projection: its parameters and its definitions."""

import math
from dataclasses import dataclass

from auxcore._formula_api import Angle, GaussSphere, Scalars, precisely
from auxcore._runtime import boolean, cached_property, number
from projections._definitions.angles import parse_longitude
from projections._definitions.declarations import (
    EpsgMethod,
    GridMapping,
    OtherProjectionError,
    ParsedDefinition,
    ProjName,
    Values,
)
from projections._frame.domain import Domain
from projections._frame.formulas import RawProjection
from projections._frame.units import checked_magnitude
from projections._maps.common.central_line import Line, azimuth_at_centre, by_azimuth, by_points
from projections._maps.common.double_projection import Double
from projections._maps.common.oblique_cylinder import (
    AZIMUTH,
    CENTRE,
    CF_ATTRIBUTES,
    Cylinder,
    cylinder_outline,
)
from projections._maps.common.oblique_edges import Cut
from projections._maps.swiss_oblique_mercator import is_swiss
from projections._projection import Projection
from projections._warnings import (
    DefinitionWarning,
)

_POINTS: dict[int | str, str] = {
    "Latitude of 1st point": "lat_1",
    "Longitude of 1st point": "lon_1",
    "Latitude of 2nd point": "lat_2",
    "Longitude of 2nd point": "lon_2",
}
_WORDS = {
    **dict.fromkeys(("lonc", "alpha", "gamma", "lon_1", "lon_2"), parse_longitude),
    **dict.fromkeys(("no_uoff", "no_off", "no_rot")),
}


def _from_proj(reading: ParsedDefinition) -> None:
    reading.drop("lon_0", reading.get("lonc"))
    if reading.keys() & {"alpha", "gamma"}:
        for name in _POINTS.values():
            reading.drop(name)
        if reading.pop("no_off", False):
            reading["no_uoff"] = True
        if "no_rot" in reading and "alpha" in reading:
            reading.drop("gamma", reading["alpha"])
    else:
        for name in "lonc", "no_uoff", "no_off":
            reading.drop(name)
        for name in _POINTS.values():
            reading.setdefault(name, 0.0)


def _to_proj(values: Values) -> None:
    values["lon_0"] = None
    if values["alpha"] is None:
        del values["lonc"]


def _variant_a(reading: ParsedDefinition) -> None:
    if is_swiss(reading):
        raise OtherProjectionError
    reading["no_uoff"] = True


def _with_centre(reading: ParsedDefinition) -> None:
    # PROJ loses it from ESRI's Two_Point_Center, and 0 in its place would move the whole map.
    if "lat_0" not in reading:
        raise ValueError("the latitude of the centre is missing, or PROJ did not read it")


def _from_cf(reading: ParsedDefinition) -> None:
    # CF has no attribute for γ. As in pyproj 3.8, the x axis runs along the central line.
    reading["gamma"] = 90.0
    reading.notes.append(
        DefinitionWarning(
            f"CF does not say how the grid of {reading.method} is turned, and programs differ: x is "
            "taken to run along the central line. If it does not, give crs_wkt"
        )
    )


def _to_cf(values: Values) -> None:
    values["lon_0"] = values.pop("lonc")
    gamma = values["alpha"] if values["gamma"] is None else values["gamma"]
    values["gamma"] = None if gamma == 90 else gamma


@dataclass(frozen=True, kw_only=True, repr=False)
class ObliqueMercator(Projection):
    """Hotine's conformal projection, for a region that runs along a slanting line.

    The central line passes through the centre, `lonc` and `lat_0`, at the azimuth `alpha`. Or it
    passes through `lon_1`, `lat_1` and `lon_2`, `lat_2`, and the centre is where it reaches
    `lat_0`. The scale at the centre is `k_0`. On the grid the line has the bearing `gamma`, by
    default its azimuth. All angles are in degrees.

    `x_0` and `y_0` belong to the centre or, with `no_uoff`, to the natural origin near the equator.
    With `no_rot`, x runs along the line from the natural origin, and y to the right of it. `lon_0`
    is added to the other longitudes. The other parameters are those of `Projection`.

    >>> p = ObliqueMercator(lat_0=4, lonc=115, alpha=53.315820472, gamma=53.130102361, k_0=0.99984,
    ...                     x_0=590476.87, y_0=442857.65, ellipsoid="evrstSS")
    >>> [round(metres, 2) for metres in p.forward(115.805505444, 5.387253583)]
    [679245.73, 596562.78]
    """

    lat_0: float = 0.0
    lonc: float = 0.0
    alpha: float | None = None
    gamma: float | None = None
    lat_1: float | None = None
    lon_1: float | None = None
    lat_2: float | None = None
    lon_2: float | None = None
    k_0: float = 1.0
    no_uoff: bool = False
    no_rot: bool = False

    _PROJ = (ProjName("omerc", _from_proj, _WORDS, _to_proj),)
    _EPSG = (
        EpsgMethod(
            9812,
            "Hotine Oblique Mercator (variant A)",
            ("lat_0", "alpha", "k_0"),
            _variant_a,
            AZIMUTH,
        ),
        EpsgMethod(
            9815, "Hotine Oblique Mercator (variant B)", ("lat_0", "alpha", "k_0"), renamed=AZIMUTH
        ),
        EpsgMethod(
            None,
            "Hotine Oblique Mercator Two Point Natural Origin",
            ("k_0", *_POINTS.values()),
            _with_centre,
            CENTRE | _POINTS,
        ),
    )
    _CF = (GridMapping("oblique_mercator", CF_ATTRIBUTES, _from_cf, write=_to_cf, ambiguous=True),)

    def _check(self) -> None:
        self._set(
            k_0=checked_magnitude("k_0", self.k_0), lat_0=number("lat_0", self.lat_0, -90, 90)
        )
        self._set(no_uoff=boolean("no_uoff", self.no_uoff), no_rot=boolean("no_rot", self.no_rot))
        self._set(lonc=number("lonc", self.lonc, -360, 360))
        for name in "alpha", "gamma", *_POINTS.values():
            if (value := getattr(self, name)) is not None:
                limit = 90 if name.startswith("lat") else 360
                self._set(**{name: number(name, value, -limit, limit)})
        for name in "lat_0", "lat_1", "lat_2":
            if getattr(self, name) in (90, -90):
                raise ValueError(f"{name}={getattr(self, name)!r} must not be a pole")
        two_points = self.alpha is None and self.gamma is None
        self._check_points() if two_points else self._check_azimuth()
        for name in ("lon_1", "lon_2") if two_points else ("lonc",):
            lon = getattr(self, name) + self.lon_0
            self._set(**{name: lon if abs(lon) <= 360 else math.remainder(lon, 360)})
        self._set(lon_0=0.0)
        self._centre()  # which refuses a line that cannot be drawn

    def _check_points(self) -> None:
        if any(getattr(self, name) is None for name in _POINTS.values()):
            raise ValueError("the central line needs alpha, or all of lon_1, lat_1, lon_2, lat_2")
        if self.lat_1 == self.lat_2:
            raise ValueError(f"lat_1={self.lat_1!r} and lat_2 must differ, or else give alpha")
        for name in "lonc", "no_uoff":
            if value := getattr(self, name):
                raise ValueError(
                    f"{name}={value!r} can be used with alpha, but not with two points"
                )

    def _check_azimuth(self) -> None:
        for name in _POINTS.values():
            if (value := getattr(self, name)) is not None:
                raise ValueError(f"{name}={value!r} and an azimuth both set the central line")
        if self.alpha is None:
            self._set(alpha=precisely(self._alpha_of_gamma))
            self._set(gamma=None if self.no_rot else self.gamma)
        if self.no_rot and self.gamma is not None:
            raise ValueError(f"gamma={self.gamma!r} and no_rot both set the grid's direction")

    def _alpha_of_gamma(self, xp: Scalars) -> float:
        """Return α, where γ stands alone and so is also the azimuth at the natural origin."""
        gamma = Angle.from_degrees(xp, xp.number(self.gamma or 0))
        if gamma.cos < 0:
            raise ValueError(f"gamma={self.gamma!r} without alpha must be within 90° of north")
        sphere = GaussSphere.of(xp, self.ellipsoid, self.lat_0)
        return float(azimuth_at_centre(xp, sphere, gamma).degrees(xp).value)

    def _line(self, xp: Scalars) -> Line:
        sphere = GaussSphere.of(xp, self.ellipsoid, self.lat_0)
        if self.alpha is not None:
            alpha = Angle.from_degrees(xp, xp.number(self.alpha))
            return by_azimuth(xp, sphere, xp.number(self.lonc), alpha)
        one, two = (
            (xp.number(lon or 0), self._parallel(xp, "conformal", lat or 0)[1])
            for lon, lat in ((self.lon_1, self.lat_1), (self.lon_2, self.lat_2))
        )
        return by_points(xp, sphere, one, two)

    @cached_property
    def _meridian(self) -> float:
        return float(precisely(lambda xp: xp.reduce_turns(self._line(xp).lon)))

    def _centre(self) -> tuple[float, float]:
        # Hotine counts λ from the natural origin, so the sphere overlaps itself opposite that.
        return self._meridian, 0.0

    def _domain(self) -> Domain:
        def domain(xp: Scalars) -> Domain:
            line = self._line(xp)
            return cylinder_outline(xp, line.sphere, line.roll)

        return precisely(domain)

    def _map(self, xp: Scalars) -> RawProjection:
        line = self._line(xp)
        u_0 = xp.zero if self.no_uoff or self.no_rot else line.centre(xp)
        bearing = 90 if self.no_rot else self.alpha if self.gamma is None else self.gamma
        gamma = line.alpha if bearing is None else Angle.from_degrees(xp, xp.number(bearing))
        radius, cut = xp.number(self.k_0) * line.sphere.radius, Cut(self._edge(xp), xp.number(16))
        plane = Cylinder.of(xp, line.roll, radius, cut, u_0, gamma, -1 if self.no_rot else 1)
        lost = xp.reduce_turns(line.lon - xp.number(self._meridian))
        return Double.of(xp, self.ellipsoid, line.sphere, plane, lost)
