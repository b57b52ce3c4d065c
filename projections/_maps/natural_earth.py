"""The Natural Earth projection, a map of the world that Tom Patterson shaped by eye.

Šavrič, Jenny, Patterson, Petrovič and Hurni (2011) fitted it with two polynomials:

    x = a λ A(φ²),    y = a φ B(φ²).

The code separates their constant terms from the others, so that only the small terms are rounded.
The inverse solves for φ by Newton's method.
"""

from dataclasses import dataclass
from typing import NamedTuple

from auxcore._formula_api import (
    Angle,
    Mask,
    Namespace,
    Polynomial,
    Real,
    Scalars,
    Split,
    horner,
)
from projections._definitions.declarations import EpsgMethod, ProjName
from projections._frame.formulas import InverseResult, Radii, RawProjection, ScaleFactors
from projections._maps.common.known_latitude import latitude_in_degrees
from projections._maps.common.pseudocylinder import (
    StraightParallels,
    WorldMap,
    cos_or_nan_at_pole,
    pseudocylindrical_scale_factors,
)
from projections._maps.common.straight_edges import within_edges

_A_IN_MILLIONTHS = 870_700, -131_979, -13_791, 0, 0, 3_971, -1_529
_B_IN_MILLIONTHS = 1_007_226, 15_085, 0, -44_475, 28_874, -5_916
_SUMMIT = 1.4234826284
"""The greatest y/a, which the polynomial reaches one degree beyond the pole."""
_GUESS = 1.5883861, -0.4418429, 0.6548209, -1.2519497, 3.0967136, -5.7329134, 5.2471194, -1.7470497
"""φ/s as a polynomial in √(1 − s²), where s is y as a share of its summit. It is good to 10⁻⁵."""


class _NaturalEarthFormulas(NamedTuple):
    parallels: StraightParallels
    narrowing: Polynomial
    """A/A₀ − 1."""
    narrowing_slope: Polynomial
    """The derivative of `narrowing` by φ, over φ."""
    stretch: Polynomial
    """B/B₀ − 1."""
    stretch_slope: Polynomial
    """The derivative of φ times `stretch` by φ."""
    degree: Split
    """aB₀, in metres for each degree."""
    y_pole: Real
    per_summit: Real
    """The reciprocal of the greatest y."""
    guess: Polynomial

    def forward(self, xp: Namespace, lam: Split, phi: Angle) -> tuple[Real, Real]:
        lat = phi.degrees(xp)
        z = _squared_radians(xp, lat.value)
        y = Split(lat.whole, lat.rest + lat.value * horner(self.stretch, z)).times(self.degree)
        return self.parallels.x(lam, 1 + horner(self.narrowing, z)), y

    def inverse(self, xp: Namespace, x: Real, y: Real) -> InverseResult:
        def newton_step(lat: Real, target: Split) -> tuple[Real, Mask]:
            z = _squared_radians(xp, lat)
            residual = lat * horner(self.stretch, z) + (lat - target.whole - target.rest)
            step = residual / (1 + horner(self.stretch_slope, z))
            return lat - step, step * step > 100 * xp.epsilon

        y = within_edges(xp, y, self.y_pole, self.parallels.edge)
        share = y * self.per_summit
        guess = xp.radian * share * horner(self.guess, xp.sqrt(1 - share * share))
        lat = xp.iterate_on(newton_step, guess, 8, self.degree.divide_into(xp, y))
        lat = xp.clip(lat, -90, 90)
        width = 1 + horner(self.narrowing, _squared_radians(xp, lat))
        return self.parallels.inverse(xp, x, width, *latitude_in_degrees(xp, lat))

    def scale_factors(self, xp: Namespace, lam: Split, phi: Angle, radii: Radii) -> ScaleFactors:
        lat, equator = phi.degrees(xp).value, self.parallels.degree.value
        z = _squared_radians(xp, lat)
        width = 1 + horner(self.narrowing, z)
        k = equator * xp.radian * width / (radii.nu * cos_or_nan_at_pole(xp, phi))
        x_north = lam.value * equator * lat * xp.degree * horner(self.narrowing_slope, z)
        y_north = self.degree.value * xp.radian * (1 + horner(self.stretch_slope, z))
        return pseudocylindrical_scale_factors(xp, k, x_north / radii.rho, y_north / radii.rho)


def _squared_radians(xp: Namespace, degrees: Real) -> Real:
    radians = degrees * xp.degree
    return radians * radians


@dataclass(frozen=True, kw_only=True, repr=False)
class NaturalEarth(WorldMap):
    """A map of the world with the look of Robinson's, but rounded corners and smooth formulas.

    It keeps neither areas nor angles. As in PROJ, the formulas of a sphere of radius a are applied
    to the ellipsoid's latitudes. Its parameters are those of `Projection`.

    >>> [round(metres, 2) for metres in NaturalEarth().forward(10, 45)]
    [873091.68, 5058190.44]
    """

    _PROJ = (ProjName("natearth"),)
    _EPSG = (EpsgMethod(None, "Natural Earth", ()),)
    _CF = ()

    def _raw_projection(self, xp: Scalars) -> RawProjection:
        def terms(counts: tuple[int, ...], factors: range | None = None) -> Polynomial:
            """Return the terms after the first as shares of the first, each times its factor."""
            pairs = zip(counts[1:], factors or [1] * len(counts), strict=False)
            return tuple(xp.number(count * k) / counts[0] if count else None for count, k in pairs)

        a = xp.number(self.ellipsoid.a)
        stretch = None, *terms(_B_IN_MILLIONTHS)
        degree = a * xp.degree * _B_IN_MILLIONTHS[0] / 10**6
        equator = a * _A_IN_MILLIONTHS[0] / 10**6
        return _NaturalEarthFormulas(
            parallels=StraightParallels.of(xp, equator, self._edge_tolerance(xp)),
            narrowing=(None, *terms(_A_IN_MILLIONTHS)),
            narrowing_slope=terms(_A_IN_MILLIONTHS, range(2, 14, 2)),
            stretch=stretch,
            stretch_slope=(None, *terms(_B_IN_MILLIONTHS, range(3, 13, 2))),
            degree=Split.constant(xp, degree),
            y_pole=90 * degree * (1 + horner(stretch, _squared_radians(xp, xp.number(90)))),
            per_summit=1 / (a * xp.number(_SUMMIT)),
            guess=tuple(map(xp.number, _GUESS)),
        )
