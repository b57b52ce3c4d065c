"""Krüger's transverse Mercator projection.

Mercator's map of the conformal sphere, laid on its side, gives a complex conformal latitude
ξ′ + iη′. The series from χ to μ turns that into the complex rectifying latitude ξ + iη, which is
y + ix in units of the rectifying radius.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

from auxcore._formula_api import (
    Angle,
    AuxiliaryLatitude,
    Complex,
    ComplexAngle,
    ComplexSeries,
    Namespace,
    Pair,
    Real,
    Scalars,
    Split,
    auxiliary,
    meridian_degree,
    psi,
    reversible_limit,
)
from auxcore._runtime import integer, number
from projections._definitions import cf_names as cf
from projections._definitions.declarations import (
    EpsgMethod,
    GridMapping,
    ParsedDefinition,
    ProjName,
    Values,
)
from projections._frame.domain import FAR_EQUATOR, Cap, Domain
from projections._frame.formulas import InverseResult, Radii, RawProjection, ScaleFactors
from projections._frame.units import checked_magnitude
from projections._maps.common.hemisphere import HEMISPHERE, is_south
from projections._projection import Projection


class _Transverse(NamedTuple):
    conformal: AuxiliaryLatitude
    to_mu: ComplexSeries
    to_chi: ComplexSeries
    slope: ComplexSeries
    radius: Real
    degree: Split
    mu_0: Split
    eta_limit: Real
    """The greatest |η′|. The series diverges a little further out, and says nothing of it."""
    edge: Real

    def _complex_chi(self, xp: Namespace, lam: Angle, chi: Angle) -> tuple[ComplexAngle, Real]:
        """Return ξ′ + iη′, and η′ itself or NaN beyond the limit."""
        east, outward = chi.cos * lam.sin, chi.cos * lam.cos
        sech_eta = xp.norm(chi.sin, outward)
        eta = psi(xp, Angle(east, sech_eta))
        cosh_eta = 1 / sech_eta
        zeta = ComplexAngle(
            Angle(chi.sin * cosh_eta, outward * cosh_eta), east * cosh_eta, cosh_eta
        )
        return zeta, xp.nan_unless(abs(eta) <= self.eta_limit, eta)

    def forward(self, xp: Namespace, lam: Split, phi: Angle) -> tuple[Real, Real]:
        return self.forward_sincos(xp, Angle.from_degrees(xp, *lam), phi)

    def forward_sincos(self, xp: Namespace, turn: Angle, phi: Angle) -> tuple[Real, Real]:
        chi = self.conformal.from_geographic(xp, phi)
        zeta, eta = self._complex_chi(xp, turn, chi)
        delta = self.to_mu.sum(xp, zeta, eta)
        # ξ′ from the pair as it was before dividing, which is one rounding better.
        whole, rest = Angle(chi.sin, chi.cos * turn.cos).degrees(xp).minus(self.mu_0)
        y = Split(whole, rest + delta.real * xp.radian).times(self.degree)
        return self.radius * (eta + delta.imag), y

    def inverse(self, xp: Namespace, x: Real, y: Real) -> InverseResult:
        mu, eta = self.degree.into(xp, y).plus(self.mu_0), x / self.radius
        zeta = ComplexAngle(Angle.from_degrees(xp, *mu), *xp.sinhcosh(eta))
        delta = self.to_chi.sum(xp, zeta, eta)
        xi_prime, sinh, cosh = zeta.shifted(xp, delta)
        on_map = (
            (abs(eta) <= self.to_chi.limit)
            & ((abs(eta + delta.imag) - self.eta_limit) * self.radius <= self.edge)
            & ((abs(mu.value) - 180) * self.degree.whole <= self.edge)
        )
        sech = xp.nan_unless(on_map, 1 / cosh)
        chi = Angle(xi_prime.sin * sech, xp.norm(sinh, xi_prime.cos) * sech)
        return InverseResult(Angle(sinh, xi_prime.cos), chi, self.conformal)

    def scale_factors(self, xp: Namespace, lam: Split, phi: Angle, radii: Radii) -> ScaleFactors:
        phi = phi.off_pole(xp)
        chi, turn = self.conformal.from_geographic(xp, phi), Angle.from_degrees(xp, *lam)
        zeta, eta = self._complex_chi(xp, turn, chi)
        change = self.slope.sum(xp, zeta, eta)
        # The sphere's convergence, less the argument of dμ/dχ.
        dmu_dchi = xp.nan_unless(eta == eta, Complex(1 + change.real, -change.imag))
        cos, sin = Complex(turn.cos, chi.sin * turn.sin) * dmu_dchi
        k = self.radius * xp.norm(*dmu_dchi) * zeta.cosh_eta * chi.cos / (radii.nu * phi.cos)
        return ScaleFactors(k, k, 0, Angle(sin, cos).degrees(xp).value)


def utm_parameters(zone: Real, south: Real) -> Values:
    """Return the parameters of a UTM zone."""
    origin = {"lat_0": 0, "lon_0": 6 * zone - 183, "x_0": 500_000, "y_0": 10_000_000 * south}
    return origin | {"k_0": 0.9996}


def _half_turn(reading: ParsedDefinition) -> None:
    """Point x west and y south. Our false origin is added before the axes turn, and so turns."""
    reading.update({name: 0 - reading.get(name, 0.0) for name in ("x_0", "y_0")}, axis="wsu")


def _signed_scale(reading: ParsedDefinition) -> None:
    """Read ESRI's negative scale, which is how it writes a south-oriented grid."""
    if reading.get("k_0", 1) < 0 and reading.get("axis", "enu") == "enu":
        reading["k_0"] = -reading["k_0"]
        _half_turn(reading)


def _proj_tmerc(reading: ParsedDefinition) -> None:
    # These choose one of PROJ's series for the same map.
    reading.pop("approx", None)
    reading.pop("algo", None)
    _signed_scale(reading)


def _zone(text: str) -> int:
    if not text.isdecimal() or len(text) > 9:
        raise ValueError("it must be from 1 to 60, with +south for that hemisphere")
    return int(text)


def _proj_utm(reading: ParsedDefinition) -> None:
    if "zone" not in reading:
        raise ValueError("+zone is missing: it must be from 1 to 60")
    zone = utm_parameters(integer("zone", reading.pop("zone"), 1, 60), is_south(reading))
    if (reading.pop("lon_0", zone["lon_0"]) - zone["lon_0"]) % 360:
        raise ValueError(
            f"{reading.quote('lon_0')} contradicts {reading.quote('zone')}, whose central meridian "
            f"is {zone['lon_0']}: keep one of them"
        )
    reading.fix(zone)
    _proj_tmerc(reading)


_SERIES = {"approx": None, "algo": str}
_ORIGIN = ("lat_0", "k_0")


@dataclass(frozen=True, kw_only=True, repr=False)
class TransverseMercator(Projection):
    """The conformal projection with the constant scale `k_0` along the meridian `lon_0`.

    The origin is at `lat_0` degrees on that meridian. The map goes on over the poles to the far
    side. Two round regions on the equator, 90° from the meridian, are outside the domain, since the
    error could exceed 1 µm there. On the Earth they are about 10° in radius. The other parameters
    are those of `Projection`.

    >>> p = TransverseMercator(lat_0=49, lon_0=-2, k_0=0.9996012717, x_0=4e5, y_0=-1e5,
    ...                        ellipsoid="airy")
    >>> [round(metres, 1) for metres in p.forward(0.5, 50.5)]
    [577275.0, 69740.5]
    """

    lat_0: float = 0.0
    k_0: float = 1.0

    _PROJ = (
        ProjName("tmerc", _proj_tmerc, _SERIES),
        ProjName("etmerc", _proj_tmerc),
        ProjName("utm", _proj_utm, {"zone": _zone, **HEMISPHERE}),
    )
    _EPSG = (
        EpsgMethod(9807, "Transverse Mercator", _ORIGIN, _signed_scale),
        EpsgMethod(9808, "Transverse Mercator (South Orientated)", _ORIGIN, _half_turn),
        EpsgMethod(1111, "Transverse Mercator 3D", _ORIGIN),
    )
    _CF = (
        GridMapping(
            "transverse_mercator",
            {"lon_0": cf.MERIDIAN, "lat_0": cf.LATITUDE, "k_0": cf.MERIDIAN_SCALE},
            _signed_scale,
        ),
    )

    def _domain(self) -> Domain:
        eta_limit = reversible_limit(Pair("conformal", "rectifying", self.ellipsoid))
        radius = math.degrees(2 * math.atan(math.exp(-eta_limit)))
        return Domain(
            gaps=(Cap(-90, 0, radius), Cap(90, 0, radius)),
            latitude="conformal",
            cuts=(FAR_EQUATOR,),
            outside_domain="it is too far from the central meridian for the series to be good to 1 µm",
            off_map="it is too far from the central meridian, or beyond the top or bottom edge",
        )

    def _check(self) -> None:
        self._set(
            lat_0=number("lat_0", self.lat_0, -90, 90), k_0=checked_magnitude("k_0", self.k_0)
        )
        if reversible_limit(Pair("conformal", "rectifying", self.ellipsoid)) <= 0:
            raise ValueError(
                f"f={self.ellipsoid.f!r} is too far from 0 for Krüger's series to be good to 1 µm "
                "anywhere: it must be from about -0.48 to 0.32"
            )

    def _map(self, xp: Scalars) -> RawProjection:
        ellipsoid = self.ellipsoid
        to_mu, to_chi = (
            Pair("conformal", "rectifying", ellipsoid),
            Pair("rectifying", "conformal", ellipsoid),
        )
        degree = xp.number(self.k_0) * meridian_degree(xp, ellipsoid)
        mu_0 = (
            self._parallel(xp, "rectifying", self.lat_0)[1].degrees(xp).value
            if self.lat_0
            else xp.zero
        )
        return _Transverse(
            auxiliary(xp, ellipsoid, "conformal"),
            ComplexSeries.of(xp, to_mu),
            ComplexSeries.of(xp, to_chi),
            ComplexSeries.of(xp, to_mu, slope=True),
            radius=degree * xp.radian,
            degree=Split.constant(xp, degree),
            mu_0=Split.degrees(xp, mu_0),
            eta_limit=reversible_limit(to_mu),
            edge=self._edge(xp),
        )
