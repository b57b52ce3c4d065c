"""Mollweide's projection: y = √2 a sin θ and x = 2√2 a λ cos θ / π, with 2θ + sin 2θ = π sin φ.

That equation has a triple root at a pole, where it loses two thirds of its digits. So beyond
θ = 45° the unknown is t = 90° − θ, and with G(t) = t − sin t cos t summed as a series,

    G(t) = ½π (1 − sin φ)  near a pole,      2t − G(t) = ½π sin φ  for t = θ elsewhere.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

from auxcore._formula_api import (
    Angle,
    Geographic,
    Mask,
    Namespace,
    Real,
    Scalars,
    Split,
    rho_xi_squared,
)
from projections._definitions.declarations import EpsgMethod, ProjName
from projections._frame.domain import Domain
from projections._frame.formulas import InverseResult, Radii, RawProjection, ScaleFactors
from projections._maps.common.circular_segment import Segment
from projections._maps.common.pseudocylinder import DOMAIN, Parallels, cos_off_poles, sheared
from projections._projection import Projection


def _swapped(xp: Namespace, polar: Mask, angle: Angle) -> Angle:
    """Turn t into θ, or θ into t."""
    return Angle(xp.where(polar, angle.cos, angle.sin), xp.where(polar, angle.sin, angle.cos))


class _Mollweide(NamedTuple):
    parallels: Parallels
    y_pole: Split
    g: Segment
    half_pi: Real
    sin_switch: Real
    """sin φ where θ = 45°."""

    def _theta(self, xp: Namespace, phi: Angle) -> Angle:
        """Return |θ|."""
        north = Angle(abs(phi.sin), phi.cos).off_pole(xp)
        polar = north.sin > self.sin_switch
        target = self.half_pi * xp.where(polar, rho_xi_squared(xp, north) / 2, north.sin)

        def halley(state: tuple[Real, Angle], given: Any) -> tuple[tuple[Real, Angle], Mask]:
            t, (sin_phi, target) = state[0], given
            polar, angle, g = sin_phi > self.sin_switch, Angle(*xp.sincos(t)), self.g(xp, t)
            miss = xp.where(polar, g - target, 2 * t - target - g)
            sin, cos = _swapped(xp, polar, angle)
            step = miss * cos / (xp.where(polar, miss, -miss) * sin - 2 * cos * cos * cos)
            going = abs(step * step * step) > xp.epsilon * t * t * t
            return (t + step, angle.rotated(xp, step)), going

        # The first terms of each equation's reverted series.
        u = xp.where(polar, xp.exp(xp.log(xp.where(polar, 3 * target / 2, 1)) / 3), target / 2)
        z = u * u
        guess = u + u * z * xp.where(polar, (35 + 6 * z) / 525, (5 + 8 * z) / 15)
        _, t = xp.iterate_on(halley, (guess, north), 8, (north.sin, target))
        sin, cos = _swapped(xp, polar, t)
        return Angle(sin, xp.where(phi.cos == 0, 0, cos))

    def forward(self, xp: Namespace, lam: Split, phi: Angle) -> tuple[Real, Real]:
        theta = self._theta(xp, phi)
        return self.parallels.x(lam, theta.cos), self.y_pole.scaled(xp.copysign(theta.sin, phi.sin))

    def inverse(self, xp: Namespace, x: Real, y: Real) -> InverseResult:
        b, edge = self.y_pole.value, self.parallels.edge
        to_pole = self.y_pole.whole - abs(y) + self.y_pole.rest
        # The pole's own y has been rounded, and is the pole all the same.
        inside = xp.where(abs(x) + to_pole <= 2 * xp.input_epsilon * b, 0, xp.maximum(to_pole, 0))
        theta = Angle(abs(y) / b, xp.sqrt(inside * (b + abs(y))) / b)

        def onto_outline(x: Real, y: Real, theta: Angle, to_pole: Real) -> tuple[Real, Angle]:
            # By a pole the outline runs along the parallels, so a point that is just outside it
            # may be far from the end of its own. It moves towards the centre instead.
            radius = xp.norm(x / 2, y)
            near = (1 - b / radius) * xp.norm(x, y) <= edge
            cos = xp.where(near, abs(x) / (2 * radius), xp.nan_unless(to_pole >= 0, theta.cos))
            sin = xp.where(near, abs(y) / radius, theta.sin)
            return xp.where(near, x * b / radius, x), Angle(sin, cos)

        outside = (self.parallels.overshoot(x, theta.cos) > edge) | (to_pole < 0)
        x, theta = xp.amend((x, theta), outside, onto_outline, x, y, theta, to_pole)
        polar = theta.sin > theta.cos
        degrees = _swapped(xp, polar, theta).degrees(xp).value
        share = self.g(xp, degrees * xp.degree) / self.half_pi
        sin = xp.where(polar, 1 - share, degrees / 45 - share)
        cos = xp.sqrt(xp.where(polar, share, 1 - sin) * (1 + sin))
        return self.parallels.place(xp, x, theta.cos, Angle(xp.copysign(sin, y), cos), Geographic())

    def scale_factors(self, xp: Namespace, lam: Split, phi: Angle, radii: Radii) -> ScaleFactors:
        cos_phi, equator = cos_off_poles(xp, phi), self.parallels.degree.value
        sin, cos = self._theta(xp, Angle(phi.sin, cos_phi))
        rate = self.half_pi * cos_phi / (2 * cos * cos * radii.rho)  # of θ, for a metre north
        k = equator * xp.radian * cos / (radii.nu * cos_phi)
        x_north = -lam.value * equator * xp.copysign(sin, phi.sin) * rate
        return sheared(xp, k, x_north, self.y_pole.value * cos * rate)


@dataclass(frozen=True, kw_only=True, repr=False)
class Mollweide(Projection):
    """The equal-area map of the world in an ellipse, twice as wide as it is high.

    As in PROJ, the formulas of a sphere of radius a are applied to the ellipsoid's latitudes, so
    areas are exact only on a sphere. Its parameters are those of `Projection`.

    >>> [round(metres, 2) for metres in Mollweide().forward(10, 45)]
    [807702.48, 5340244.91]
    """

    _PROJ = (ProjName("moll"),)
    _EPSG = (EpsgMethod(None, "Mollweide", ()),)
    _CF = ()

    def _domain(self) -> Domain:
        return DOMAIN

    def _check(self) -> None:
        """It has no parameters of its own."""

    def _map(self, xp: Scalars) -> RawProjection:
        y_pole, half_pi = xp.number(self.ellipsoid.a) * xp.sqrt(xp.number(2)), 90 * xp.degree
        return _Mollweide(
            Parallels.of(xp, y_pole / half_pi, self._edge(xp)),
            Split.constant(xp, y_pole),
            Segment.of(xp),
            half_pi,
            sin_switch=(1 + 1 / half_pi) / 2,
        )
