"""Křovák's projection: Lambert's conformal cone on Gauss's sphere, about a tilted axis.

With t = ½ρ_χ for the distance from the apex on the sphere, and D for the direction from there, a
point lies at the distance ρ = C tⁿ from the origin and at the angle nD from the south.
"""

from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple

from auxcore import Ellipsoid
from auxcore._formula_api import (
    Angle,
    GaussSphere,
    Namespace,
    Real,
    Scalars,
    Split,
    chi_of_rho,
    precisely,
    rho_chi,
)
from auxcore._runtime import boolean, number
from projections._definitions.angles import parse_longitude
from projections._definitions.declarations import EpsgMethod, ParsedDefinition, ProjName, Values
from projections._definitions.ellipsoids import axis_difference
from projections._definitions.matching import AGREEMENT_METRES
from projections._frame.domain import Domain
from projections._frame.formulas import RawProjection, ScaleFactors
from projections._frame.units import checked_magnitude
from projections._maps.common.double_projection import Double, outline
from projections._maps.common.krovak_correction import Correction
from projections._maps.common.oblique_edges import Cut, Rim
from projections._maps.common.unit_vectors import Vector, angles, position, tilted
from projections._projection import Projection
from projections._warnings import (
    DefinitionWarning,
)

_BESSEL = Ellipsoid.named("bessel")
_DEFAULTS = {"lat_0": 49.5, "lon_0": 149 / 6, "k_0": 0.9999}
_COLATITUDE = 30 + Fraction(17, 60) + Fraction("17.30311") / 3600
"""Of the cone's axis on the sphere."""
_PARALLEL = 78.5
"""The oblique latitude at which the cone is tangent to the sphere."""
_GAPS = {False: 1, True: 120}
"""The degrees left out round the apex's antipode, by the plain map and by the modified one."""


def _power(xp: Namespace, t: Real, excess: Real) -> Real:
    """Return t to the power 1 + excess. The rounding of ln t then counts only `excess` times."""
    return t + t * xp.expm1(excess * xp.log(xp.maximum(t, xp.epsilon**2)))


def _apex(xp: Scalars) -> Angle:
    return Angle.latitude(xp, 90 - xp.number(_COLATITUDE.numerator) / _COLATITUDE.denominator)


class _Cone(NamedTuple):
    apex: Angle
    n: Split
    excess: tuple[Real, Real]
    """n − 1 and 1/n − 1."""
    c: Real
    rim: Rim
    """Of t."""
    cut: Cut

    @staticmethod
    def of(xp: Scalars, radius: Real, gap: int, edge: Real) -> "_Cone":
        parallel, last = (Angle.latitude(xp, xp.number(lat)) for lat in (_PARALLEL, gap - 90))
        n, t = parallel.sin, rho_chi(xp, last) / 2
        c = radius * parallel.cos / (n * _power(xp, rho_chi(xp, parallel) / 2, n - 1))
        rim, cut = Rim(t, (1 + t * t) / 2, edge / (2 * c)), Cut(edge, xp.number(4))
        return _Cone(_apex(xp), Split.constant(xp, n), (n - 1, 1 / n - 1), c, rim, cut)

    def _polar(self, xp: Namespace, point: Vector) -> tuple[Real, Split, Angle, Angle]:
        """Return ρ, nD in degrees, D as a direction, and the oblique latitude."""
        east, north, up = tilted(self.apex, point)
        d, lat = angles(xp, (east, -north, up))
        t = rho_chi(xp, lat) / 2
        rho = self.c * _power(xp, xp.nan_unless(t <= self.rim.limit, t), self.excess[0])
        return rho, d.degrees(xp).times(self.n), d, lat

    def project(self, xp: Namespace, point: Vector) -> tuple[Real, Real]:
        rho, theta, *_ = self._polar(xp, point)
        sin, cos = xp.sincosd(*theta)
        return rho * sin, -rho * cos

    def lift(self, xp: Namespace, x: Real, y: Real) -> Vector:
        rho = xp.norm(x, y)
        lat = chi_of_rho(xp, 2 * self.rim.inside(xp, _power(xp, rho / self.c, self.excess[1])))
        d = self.n.into(xp, *Angle(x, -y).degrees(xp))
        d = self.cut.inside(xp, d, lat.cos, rho * (self.n.value * xp.degree))
        east, south, up = position(Angle.from_degrees(xp, *d), lat)
        return tilted(self.apex, (east, -south, up))

    def scale_factors(self, xp: Namespace, point: Vector, north: Vector) -> ScaleFactors:
        rho, theta, d, lat = self._polar(xp, point)
        d_east, d_north, d_up = tilted(self.apex, north)
        k = self.n.value * rho / xp.nan_unless(lat.cos > 0, lat.cos)
        # The apex has the azimuth A on the ground, and the bearing −θ on the grid.
        azimuth = Angle(-d.cos * d_east - d.sin * d_north, d_up).degrees(xp)
        return ScaleFactors(k, k, 0, xp.reduce_turns(azimuth.plus(theta).value))


class _Modified(NamedTuple):
    cone: _Cone
    correction: Correction

    def project(self, xp: Namespace, point: Vector) -> tuple[Real, Real]:
        x, y = self.cone.project(xp, point)
        east, north = self.correction.shift(x, y)
        return Split(x, east), Split(y, north)

    def lift(self, xp: Namespace, x: Real, y: Real) -> Vector:
        return self.cone.lift(xp, *self.correction.removed(xp, x, y))

    def scale_factors(self, xp: Namespace, point: Vector, north: Vector) -> ScaleFactors:
        x, y = self.cone.project(xp, point)
        return self.correction.scale_factors(xp, x, y, self.cone.scale_factors(xp, point, north))


def _reverse_false_origin(values: Values) -> None:
    """Other software adds the false origin to the westing and the southing."""
    values.update({name: 0.0 - values.get(name, 0.0) for name in ("x_0", "y_0")})


def _is_standard(angle: float, standard: float) -> bool:
    return abs(angle - standard) < 5e-8  # EPSG also has the co-latitude cut to 0.001″


def _from_proj(modified: bool, reading: ParsedDefinition) -> None:
    if _is_standard(reading.get("alpha", 0), float(_COLATITUDE)):
        del reading["alpha"]
    reading.drop("lat_ts", _PARALLEL)
    if axis_difference(reading["ellipsoid"], _BESSEL) > AGREEMENT_METRES:
        if reading.quotes.keys() & {"ellps", "datum", "a", "R"}:
            reading.notes.append(
                DefinitionWarning(
                    f"{reading.method} always uses Bessel's ellipsoid, so the one given is ignored"
                )
            )
        reading["ellipsoid"] = _BESSEL
    if reading.pop("czech", False):
        reading["axis"] = reading["axis"].translate(str.maketrans("ewns", "wesn"))
    reading.update(_DEFAULTS | reading, modified=modified)
    _reverse_false_origin(reading)


def _to_proj(values: Values) -> None:
    if axis_difference(values["ellipsoid"], _BESSEL) > AGREEMENT_METRES:
        raise ValueError(
            f"PROJ cannot represent Krovak on {values['ellipsoid']!r}: it always uses Bessel's"
        )
    _reverse_false_origin(values)
    if values.pop("modified"):
        values["proj"] = "mod_krovak"
    if values["k_0"] == 1:  # which is not the default here
        values["k"] = 1
    if values["axis"] == "wsu":
        values.update(czech=True, axis="enu")


def _from_epsg(modified: bool, reading: ParsedDefinition) -> None:
    for name, standard in ("alpha", float(_COLATITUDE)), ("lat_ts", _PARALLEL):
        if not _is_standard(reading.get(name, standard), standard):
            raise ValueError(f"{reading.quote(name)} must be {standard} for {reading.method}")
        reading.pop(name, None)
    reading["modified"] = modified
    _reverse_false_origin(reading)


_WORDS = {"czech": None, "alpha": parse_longitude}
_PARAMETERS: dict[int | str, str] = {
    1036: "alpha",
    8818: "lat_ts",
    8819: "k_0",
    "Co-latitude of cone axis": "alpha",
    "Latitude of pseudo standard parallel": "lat_ts",
    "Scale factor on pseudo standard parallel": "k_0",
}


@dataclass(frozen=True, kw_only=True, repr=False)
class Krovak(Projection):
    """The oblique conformal conic projection of the Czech and Slovak grid, S-JTSK.

    Its sphere fits the ellipsoid at `lat_0` degrees, and the cone's apex lies on `lon_0`. `k_0` is
    the scale on the pseudo standard parallel. All default to those of S-JTSK, on Bessel's
    ellipsoid. `modified` adds the correction of S-JTSK/05. With ``axis="wsu"``, x and y are the
    traditional westing and southing. The other parameters are those of `Projection`.

    >>> [round(metres, 1) for metres in Krovak().forward(16.849771944, 50.209011667)]
    [-568991.0, -1050538.6]
    """

    lon_0: float = _DEFAULTS["lon_0"]
    ellipsoid: Ellipsoid | Any = _BESSEL
    lat_0: float = _DEFAULTS["lat_0"]
    k_0: float = _DEFAULTS["k_0"]
    modified: bool = False

    _PROJ = (
        ProjName("krovak", partial(_from_proj, False), _WORDS, _to_proj),
        ProjName("mod_krovak", partial(_from_proj, True), _WORDS),
    )
    _EPSG = tuple(
        EpsgMethod(code, name, ("lat_0", "k_0"), partial(_from_epsg, modified), _PARAMETERS)
        for code, name, modified in (
            (9819, "Krovak", False),
            (1041, "Krovak (North Orientated)", False),
            (1042, "Krovak Modified", True),
            (1043, "Krovak Modified (North Orientated)", True),
        )
    )
    _CF = ()

    def _check(self) -> None:
        self._set(
            lat_0=number("lat_0", self.lat_0, -90, 90), k_0=checked_magnitude("k_0", self.k_0)
        )
        self._set(modified=boolean("modified", self.modified))
        if self.modified and precisely(lambda xp: float(self._sphere(xp).radius)) * self.k_0 > 7e6:
            raise ValueError("modified=True needs a map no larger than the Earth's, at k_0 near 1")

    def _sphere(self, xp: Scalars) -> GaussSphere:
        return GaussSphere.of(xp, self.ellipsoid, self.lat_0)

    def _domain(self) -> Domain:
        def domain(xp: Scalars) -> Domain:
            gap, antipode = _GAPS[self.modified], tilted(_apex(xp), (xp.zero, 0, -1))
            no_image = f"it is more than {180 - gap}° from the apex of the cone"
            north = tilted(_apex(xp), (xp.zero, xp.number(1), 0))
            return outline(xp, self._sphere(xp), [antipode], gap, no_image, north)

        return precisely(domain)

    def _map(self, xp: Scalars) -> RawProjection:
        sphere = self._sphere(xp)
        radius = xp.number(self.k_0) * sphere.radius
        cone = _Cone.of(xp, radius, _GAPS[self.modified], self._edge(xp))
        plane = _Modified(cone, Correction.of(xp)) if self.modified else cone
        return Double.of(xp, self.ellipsoid, sphere, plane)
