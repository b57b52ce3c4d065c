"""The Equal Earth projection of Šavrič, Patterson and Jenny, which is EPSG's method 1078.

With R the authalic radius, ξ the authalic latitude and P a polynomial,

    sin θ = ½√3 sin ξ,    y = R P(θ),    x = R λ cos θ / (½√3 P′(θ)).

The code separates the linear term of P from the others, so that only the small terms are rounded.
The inverse solves for θ by Newton's method.
"""

from dataclasses import dataclass
from typing import NamedTuple

from auxcore._formula_api import (
    Angle,
    AuxiliaryLatitude,
    Namespace,
    Real,
    Scalars,
    Split,
    authalic_radius,
    auxiliary,
)
from projections._definitions.declarations import EpsgMethod, ProjName
from projections._frame.formulas import InverseResult, Radii, RawProjection, ScaleFactors
from projections._maps.common.pseudocylinder import (
    StraightParallels,
    WorldMap,
    cos_or_nan_at_pole,
    pseudocylindrical_scale_factors,
)

_COEFFICIENTS_IN_MILLIONTHS = 1_340_264, -81_106, 893, 3_796
"""A₁ to A₄ of P(θ) = A₁θ + A₂θ³ + A₃θ⁷ + A₄θ⁹."""


class _EqualEarthPolynomial(NamedTuple):
    """P/A₁ = θ + c₃θ³ + c₇θ⁷ + c₉θ⁹, for θ in radians. The caller adds the leading term."""

    c3: Real
    c7: Real
    c9: Real

    def value_less_theta(self, theta: Real) -> Real:
        z = theta * theta
        return theta * z * (self.c3 + z * z * (self.c7 + z * self.c9))

    def slope_less_1(self, theta: Real) -> Real:
        z = theta * theta
        return z * (3 * self.c3 + z * z * (7 * self.c7 + z * (9 * self.c9)))

    def second_derivative(self, theta: Real) -> Real:
        z = theta * theta
        return theta * (6 * self.c3 + z * z * (42 * self.c7 + z * (72 * self.c9)))


class _EqualEarthFormulas(NamedTuple):
    authalic: AuxiliaryLatitude
    parallels: StraightParallels
    p: _EqualEarthPolynomial
    sin_60: Real
    y_scale: Real
    """RA₁, in metres per radian of θ."""
    degree: Split
    """RA₁, in metres per degree of θ."""
    y_pole: Real

    def _theta(self, xp: Namespace, phi: Angle) -> tuple[Angle, Split]:
        """Return θ, both as a sine and cosine and in degrees."""
        sin = self.sin_60 * self.authalic.from_geographic(xp, phi).sin
        theta = Angle(sin, xp.sqrt(1 - sin * sin))
        return theta, theta.degrees(xp)

    def _width(self, theta: Angle, radians: Real) -> Real:
        """Return the length of the parallel at θ, as a fraction of the equator's."""
        # This is cos θ / (1 + slope), written as a correction to 1. So it is rounded only once near
        # the equator, where the map is widest.
        slope, one_plus_cos = self.p.slope_less_1(radians), 1 + theta.cos
        numerator = theta.sin * theta.sin + slope * one_plus_cos
        return 1 - numerator / (one_plus_cos + slope * one_plus_cos)

    def forward(self, xp: Namespace, lam: Split, phi: Angle) -> tuple[Real, Real]:
        theta, degrees = self._theta(xp, phi)
        radians, y = degrees.value * xp.degree, degrees.times(self.degree)
        y = Split(y.whole, y.rest + self.y_scale * self.p.value_less_theta(radians))
        return self.parallels.x(lam, self._width(theta, radians)), y

    def inverse(self, xp: Namespace, x: Real, y: Real) -> InverseResult:
        def newton_step(theta: Real, target: Real) -> tuple[Real, Real]:
            residual = theta - target + self.p.value_less_theta(theta)
            step = residual / (1 + self.p.slope_less_1(theta))
            return theta - step, step * step > xp.epsilon

        on_map = abs(y) <= self.y_pole + self.parallels.edge
        target = xp.nan_unless(on_map, xp.clip(y, -self.y_pole, self.y_pole)) / self.y_scale
        radians = xp.iterate_on(newton_step, target - self.p.value_less_theta(target), 8, target)
        theta = Angle(*xp.sincos(radians))
        sin = xp.clip(theta.sin / self.sin_60, -1, 1)
        xi = Angle(sin, xp.sqrt((1 - sin) * (1 + sin)))
        return self.parallels.inverse(xp, x, self._width(theta, radians), xi, self.authalic)

    def scale_factors(self, xp: Namespace, lam: Split, phi: Angle, radii: Radii) -> ScaleFactors:
        theta, degrees = self._theta(xp, phi)
        radians, equator = degrees.value * xp.degree, self.parallels.degree.value
        width, slope = self._width(theta, radians), 1 + self.p.slope_less_1(radians)
        k = equator * xp.radian * width / (radii.nu * cos_or_nan_at_pole(xp, phi))
        # The map keeps areas, so a metre north adds 1/k to y. The meridian's slope gives x.
        narrowing = (theta.sin + width * self.p.second_derivative(radians)) / slope
        dx_dy = -lam.value * equator * narrowing / (self.y_scale * slope)
        return pseudocylindrical_scale_factors(xp, k, dx_dy / k, 1 / k)


@dataclass(frozen=True, kw_only=True, repr=False)
class EqualEarth(WorldMap):
    """An equal-area map of the world with the look of Robinson's, as in EPSG:8857.

    The poles are lines. Its parameters are those of `Projection`.

    >>> [round(metres, 2) for metres in EqualEarth().forward(180, 45)]
    [14792474.75, 5466867.76]
    """

    _PROJ = (ProjName("eqearth"),)
    _EPSG = (EpsgMethod(1078, "Equal Earth", ()),)
    _CF = ()

    def _raw_projection(self, xp: Scalars) -> RawProjection:
        radius = xp.number(self.ellipsoid.a) * authalic_radius(xp, self.ellipsoid)
        a_1, *others = (xp.number(count) / 10**6 for count in _COEFFICIENTS_IN_MILLIONTHS)
        p = _EqualEarthPolynomial(*(a / a_1 for a in others))
        sin_60 = xp.sqrt(xp.number(3)) / 2
        y_scale = radius * a_1
        theta_pole = 60 * xp.degree
        return _EqualEarthFormulas(
            authalic=auxiliary(xp, self.ellipsoid, "authalic"),
            parallels=StraightParallels.of(xp, radius / (sin_60 * a_1), self._edge_tolerance(xp)),
            p=p,
            sin_60=sin_60,
            y_scale=y_scale,
            degree=Split.constant(xp, y_scale * xp.degree),
            y_pole=y_scale * (theta_pole + p.value_less_theta(theta_pole)),
        )
