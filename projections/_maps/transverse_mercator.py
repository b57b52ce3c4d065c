"""The transverse Mercator projection, by Krüger's series. It is EPSG's method 9807.

The transverse Mercator map of the conformal sphere gives a complex conformal latitude ξ′ + iη′. The
series that converts the conformal latitude χ to the rectifying latitude μ turns that into a complex
rectifying latitude ξ + iη. This is y + ix, in units of the rectifying radius. Here ξ and η are
Krüger's symbols, and ξ is not the authalic latitude.

Unlike the textbook's series in powers of λ, this form stays accurate far from the central meridian.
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
    LatitudeConversion,
    Namespace,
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
    ParameterValues,
    ParsedDefinition,
    ProjName,
)
from projections._frame.domain import FAR_EQUATOR, Cap, Domain
from projections._frame.formulas import InverseResult, Radii, RawProjection, ScaleFactors
from projections._frame.units import checked_magnitude
from projections._maps.common.hemisphere import (
    HEMISPHERE_FLAGS,
    pop_south_flag,
    read_south_orientated,
)
from projections._projection import Projection


class TransverseMercatorFormulas(NamedTuple):
    conformal: AuxiliaryLatitude
    to_mu: ComplexSeries
    to_chi: ComplexSeries
    slope: ComplexSeries
    """The series for dμ/dχ − 1."""
    radius: Real
    """The rectifying radius in metres, times the scale factor."""
    degree: Split
    """The length on the map, in metres, of one degree of μ."""
    mu_0: Split
    """μ at the origin, in degrees."""
    eta_limit: Real
    """The greatest |η′| in the domain. A little further out, the series silently diverges."""
    edge: Real
    """How many metres beyond an edge a map point may be, and still count as on it."""

    def _complex_chi(self, xp: Namespace, lam: Angle, chi: Angle) -> tuple[ComplexAngle, Real]:
        """Return ξ′ + iη′ as a `ComplexAngle`, and η′ itself, which is NaN beyond its limit."""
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

    def forward_sincos(self, xp: Namespace, lam: Angle, phi: Angle) -> tuple[Real, Real]:
        chi = self.conformal.from_geographic(xp, phi)
        zeta, eta = self._complex_chi(xp, lam, chi)
        delta = self.to_mu.sum(xp, zeta, eta)
        # ξ′ is taken from its sine and cosine before they were normalised, which saves a rounding.
        whole, rest = Angle(chi.sin, chi.cos * lam.cos).degrees(xp).minus(self.mu_0)
        y = Split(whole, rest + delta.real * xp.radian).times(self.degree)
        return self.radius * (eta + delta.imag), y

    def inverse(self, xp: Namespace, x: Real, y: Real) -> InverseResult:
        mu, eta = self.degree.divide_into(xp, y).plus(self.mu_0), x / self.radius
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
        chi, lon = self.conformal.from_geographic(xp, phi), Angle.from_degrees(xp, *lam)
        zeta, eta = self._complex_chi(xp, lon, chi)
        change = self.slope.sum(xp, zeta, eta)
        # The convergence is that of the sphere, less the argument of dμ/dχ.
        dmu_dchi = xp.nan_unless(eta == eta, Complex(1 + change.real, -change.imag))
        cos, sin = Complex(lon.cos, chi.sin * lon.sin) * dmu_dchi
        k = self.radius * xp.norm(*dmu_dchi) * zeta.cosh_eta * chi.cos / (radii.nu * phi.cos)
        return ScaleFactors(k, k, 0, Angle(sin, cos).degrees(xp).value)


@dataclass(frozen=True, kw_only=True, repr=False)
class TransverseCylindrical(Projection):
    """The base of the transverse Mercator projection, and of its form with many zones."""

    lat_0: float = 0.0
    k_0: float = 1.0

    def _check(self) -> None:
        self._set(
            lat_0=number("lat_0", self.lat_0, -90, 90), k_0=checked_magnitude("k_0", self.k_0)
        )
        if reversible_limit(LatitudeConversion("conformal", "rectifying", self.ellipsoid)) <= 0:
            raise ValueError(
                f"f={self.ellipsoid.f!r} is too far from 0 for Krüger's series to be good to 1 µm "
                "anywhere: it must be from about -0.48 to 0.32"
            )

    def _krueger_formulas(self, xp: Scalars) -> TransverseMercatorFormulas:
        ellipsoid = self.ellipsoid
        to_mu = LatitudeConversion("conformal", "rectifying", ellipsoid)
        to_chi = LatitudeConversion("rectifying", "conformal", ellipsoid)
        degree = xp.number(self.k_0) * meridian_degree(xp, ellipsoid)
        mu_0 = xp.zero
        if self.lat_0:
            _, origin = self._parallel(xp, "rectifying", self.lat_0)
            mu_0 = origin.degrees(xp).value
        return TransverseMercatorFormulas(
            conformal=auxiliary(xp, ellipsoid, "conformal"),
            to_mu=ComplexSeries.of(xp, to_mu),
            to_chi=ComplexSeries.of(xp, to_chi),
            slope=ComplexSeries.of(xp, to_mu, slope=True),
            radius=degree * xp.radian,
            degree=Split.constant(xp, degree),
            mu_0=Split.degrees(xp, mu_0),
            eta_limit=reversible_limit(to_mu),
            edge=self._edge_tolerance(xp),
        )


def utm_parameters(zone: Real, south: Real) -> ParameterValues:
    """Return the parameters of a UTM zone."""
    origin = {"lat_0": 0, "lon_0": 6 * zone - 183, "x_0": 500_000, "y_0": 10_000_000 * south}
    return origin | {"k_0": 0.9996}


def _read_negative_scale(definition: ParsedDefinition) -> None:
    """Read ESRI's negative scale, which is how it writes a south-oriented grid."""
    if definition.get("k_0", 1) < 0 and definition.get("axis", "enu") == "enu":
        definition["k_0"] = -definition["k_0"]
        read_south_orientated(definition)


def _read_proj_tmerc(definition: ParsedDefinition) -> None:
    """Ignore +approx and +algo, which only choose among PROJ's series. Read a negative +k_0."""
    definition.pop("approx", None)
    definition.pop("algo", None)
    _read_negative_scale(definition)


def _parse_zone(text: str) -> int:
    """Read the value of +zone. Its range is checked later."""
    if not text.isdecimal() or len(text) > 9:
        raise ValueError("it must be from 1 to 60, with +south for that hemisphere")
    return int(text)


def _read_proj_utm(definition: ParsedDefinition) -> None:
    """Apply +proj=utm, whose zone and hemisphere fix the parameters. Refuse another +lon_0."""
    if "zone" not in definition:
        raise ValueError("+zone is missing: it must be from 1 to 60")
    zone = integer("zone", definition.pop("zone"), 1, 60)
    parameters = utm_parameters(zone, pop_south_flag(definition))
    lon_0 = parameters["lon_0"]
    if (definition.pop("lon_0", lon_0) - lon_0) % 360 != 0:
        raise ValueError(
            f"{definition.quote('lon_0')} contradicts {definition.quote('zone')}, whose central "
            f"meridian is {lon_0}: keep one of them"
        )
    definition.prescribe(parameters)
    _read_proj_tmerc(definition)


_SERIES_OPTIONS = {"approx": None, "algo": str}
_EPSG_PARAMETERS = ("lat_0", "k_0")


@dataclass(frozen=True, kw_only=True, repr=False)
class TransverseMercator(TransverseCylindrical):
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

    _PROJ = (
        ProjName("tmerc", _read_proj_tmerc, _SERIES_OPTIONS),
        ProjName("etmerc", _read_proj_tmerc),
        ProjName("utm", _read_proj_utm, {"zone": _parse_zone, **HEMISPHERE_FLAGS}),
    )
    _EPSG = (
        EpsgMethod(9807, "Transverse Mercator", _EPSG_PARAMETERS, _read_negative_scale),
        EpsgMethod(
            9808, "Transverse Mercator (South Orientated)", _EPSG_PARAMETERS, read_south_orientated
        ),
        EpsgMethod(1111, "Transverse Mercator 3D", _EPSG_PARAMETERS),
    )
    _CF = (
        GridMapping(
            "transverse_mercator",
            {"lon_0": cf.MERIDIAN, "lat_0": cf.LATITUDE, "k_0": cf.MERIDIAN_SCALE},
            _read_negative_scale,
        ),
    )

    def _domain(self) -> Domain:
        eta_limit = reversible_limit(LatitudeConversion("conformal", "rectifying", self.ellipsoid))
        radius = math.degrees(2 * math.atan(math.exp(-eta_limit)))
        return Domain(
            excluded_caps=(Cap(-90, 0, radius), Cap(90, 0, radius)),
            latitude="conformal",
            cuts=(FAR_EQUATOR,),
            outside_domain=(
                "it is too far from the central meridian for the series to be good to 1 µm"
            ),
            off_map="it is too far from the central meridian, or beyond the top or bottom edge",
        )

    def _raw_projection(self, xp: Scalars) -> RawProjection:
        return self._krueger_formulas(xp)
