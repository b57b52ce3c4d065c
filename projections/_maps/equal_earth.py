"""The Equal Earth projection of Šavrič, Patterson and Jenny, on the authalic sphere of radius R.

With sin θ = ½√3 sin ξ and a polynomial P, it is y = R P(θ) and x = R λ cos θ / (½√3 P′(θ)).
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
from projections._frame.domain import Domain
from projections._frame.formulas import InverseResult, Radii, RawProjection, ScaleFactors
from projections._maps.common.pseudocylinder import DOMAIN, Parallels, cos_off_poles, sheared
from projections._projection import Projection

_MILLIONTHS = 1_340_264, -81_106, 893, 3_796
"""A₁ to A₄ of P(θ) = A₁θ + A₂θ³ + A₃θ⁷ + A₄θ⁹."""


class _Polynomial(NamedTuple):
    """P/A₁. Its leading term is left to the caller, so that only small parts are rounded."""

    c3: Real
    c7: Real
    c9: Real

    def less_theta(self, theta: Real) -> Real:
        z = theta * theta
        return theta * z * (self.c3 + z * z * (self.c7 + z * self.c9))

    def slope_less_1(self, theta: Real) -> Real:
        z = theta * theta
        return z * (3 * self.c3 + z * z * (7 * self.c7 + z * (9 * self.c9)))

    def bend(self, theta: Real) -> Real:
        z = theta * theta
        return theta * (6 * self.c3 + z * z * (42 * self.c7 + z * (72 * self.c9)))


class _EqualEarth(NamedTuple):
    authalic: AuxiliaryLatitude
    parallels: Parallels
    p: _Polynomial
    sin_60: Real
    height: Real
    """R A₁."""
    degree: Split
    """The same, for a degree of θ."""
    y_pole: Real

    def _theta(self, xp: Namespace, phi: Angle) -> tuple[Angle, Split]:
        sin = self.sin_60 * self.authalic.from_geographic(xp, phi).sin
        theta = Angle(sin, xp.sqrt(1 - sin * sin))
        return theta, theta.degrees(xp)

    def _width(self, theta: Angle, radians: Real) -> Real:
        # cos θ / (1 + slope), as a correction to 1, which rounds once where the map is widest.
        slope, sum_ = self.p.slope_less_1(radians), 1 + theta.cos
        return 1 - (theta.sin * theta.sin + slope * sum_) / (sum_ + slope * sum_)

    def forward(self, xp: Namespace, lam: Split, phi: Angle) -> tuple[Real, Real]:
        theta, degrees = self._theta(xp, phi)
        radians, y = degrees.value * xp.degree, degrees.times(self.degree)
        y = Split(y.whole, y.rest + self.height * self.p.less_theta(radians))
        return self.parallels.x(lam, self._width(theta, radians)), y

    def inverse(self, xp: Namespace, x: Real, y: Real) -> InverseResult:
        def newton(theta: Real, target: Real) -> tuple[Real, Real]:
            step = (theta - target + self.p.less_theta(theta)) / (1 + self.p.slope_less_1(theta))
            return theta - step, step * step > xp.epsilon

        on_map = abs(y) <= self.y_pole + self.parallels.edge
        target = xp.nan_unless(on_map, xp.clip(y, -self.y_pole, self.y_pole)) / self.height
        radians = xp.iterate_on(newton, target - self.p.less_theta(target), 8, target)
        theta = Angle(*xp.sincos(radians))
        sin = xp.clip(theta.sin / self.sin_60, -1, 1)
        xi = Angle(sin, xp.sqrt((1 - sin) * (1 + sin)))
        return self.parallels.place(xp, x, self._width(theta, radians), xi, self.authalic)

    def scale_factors(self, xp: Namespace, lam: Split, phi: Angle, radii: Radii) -> ScaleFactors:
        theta, degrees = self._theta(xp, phi)
        radians, equator = degrees.value * xp.degree, self.parallels.degree.value
        width, slope = self._width(theta, radians), 1 + self.p.slope_less_1(radians)
        k = equator * xp.radian * width / (radii.nu * cos_off_poles(xp, phi))
        # The map keeps areas, so a step north rises by 1/k; and it leans by dx/dy.
        narrowing = (theta.sin + width * self.p.bend(radians)) / slope
        lean = -lam.value * equator * narrowing / (self.height * slope)
        return sheared(xp, k, lean / k, 1 / k)


@dataclass(frozen=True, kw_only=True, repr=False)
class EqualEarth(Projection):
    """An equal-area map of the world with the look of Robinson's, as in EPSG:8857.

    The poles are lines. Its parameters are those of `Projection`.

    >>> [round(metres, 2) for metres in EqualEarth().forward(180, 45)]
    [14792474.75, 5466867.76]
    """

    _PROJ = (ProjName("eqearth"),)
    _EPSG = (EpsgMethod(1078, "Equal Earth", ()),)
    _CF = ()

    def _domain(self) -> Domain:
        return DOMAIN

    def _check(self) -> None:
        """It has no parameters of its own."""

    def _map(self, xp: Scalars) -> RawProjection:
        radius = xp.number(self.ellipsoid.a) * authalic_radius(xp, self.ellipsoid)
        a_1, *others = (xp.number(count) / 10**6 for count in _MILLIONTHS)
        p, sin_60 = _Polynomial(*(a / a_1 for a in others)), xp.sqrt(xp.number(3)) / 2
        height, pole = radius * a_1, 60 * xp.degree
        return _EqualEarth(
            auxiliary(xp, self.ellipsoid, "authalic"),
            Parallels.of(xp, radius / (sin_60 * a_1), self._edge(xp)),
            *(p, sin_60, height),
            degree=Split.constant(xp, height * xp.degree),
            y_pole=height * (pole + p.less_theta(pole)),
        )
