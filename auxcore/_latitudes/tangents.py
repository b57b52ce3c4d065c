"""From tan φ to tan η and back: by a factor, or by a direct formula and Newton's method."""

from typing import NamedTuple

from auxcore._angles import Angle
from auxcore._ellipsoid import Ellipsoid, meridian_ellipse
from auxcore._engines.namespace import Mask, Namespace, Real
from auxcore._engines.scalars import Scalars
from auxcore._latitudes.direct import Limits, Relation, relation
from auxcore._shape import MeridianEllipse

POWERS_OF_B = {"geographic": 0, "parametric": 1, "geocentric": 2}
"""The latitudes with tan η = (1 − f)ᵏ tan φ, and their k."""

_Search = tuple[Real, Real, Real, Real]


class Proportional(NamedTuple):
    """A latitude whose tangent is a constant multiple of tan φ."""

    factor: Real

    def from_geographic(self, xp: Namespace, tan_phi: Real) -> Real:
        return tan_phi * self.factor

    def angle(self, xp: Namespace, phi: Angle) -> Angle:
        return Angle.towards(xp, self.factor * phi.sin, phi.cos)

    def to_geographic(self, xp: Namespace, tan_eta: Real) -> Real:
        return tan_eta / self.factor


class Solved(NamedTuple):
    """A latitude with a direct formula. Tangents are from zero to infinity."""

    shape: MeridianEllipse
    relation: Relation
    limits: Limits

    def from_geographic(self, xp: Namespace, tan_phi: Real) -> Real:
        # Outside this range the ratio has reached its limit.
        bounded = xp.clip(tan_phi, xp.epsilon**2, xp.epsilon**-2)
        return tan_phi * self.relation.ratio(xp, Angle.towards(xp, bounded, 1))

    def angle(self, xp: Namespace, phi: Angle) -> Angle:
        inside = Angle(xp.maximum(abs(phi.sin), xp.epsilon**2), phi.off_pole(xp).cos)
        sin = self.relation.ratio(xp, inside) * phi.sin
        size = xp.maximum(abs(sin), 1)
        return Angle.towards(xp, sin / size, phi.cos / size)

    def to_geographic(self, xp: Namespace, tan_eta: Real) -> Real:
        at_equator, at_pole, guess = self.limits
        goal = xp.clip(tan_eta, at_equator * xp.epsilon**2, at_pole * xp.epsilon**-2)
        low = goal / (2 * xp.maximum(at_equator, at_pole))
        high = 2 * goal / xp.minimum(at_equator, at_pole)
        low, high = xp.maximum(low, xp.epsilon**2 / 2), xp.minimum(high, 2 * xp.epsilon**-2)
        start = xp.clip(goal / guess, low, high), low, high, 0
        tan_phi, *_ = xp.iterate(lambda search: self._newton(xp, goal, search), start, 64)
        return tan_phi * (tan_eta / goal)

    def _newton(self, xp: Namespace, goal: Real, search: _Search) -> tuple[_Search, Mask]:
        """Take one step of Newton's method on log tan φ, and narrow the bounds on the root.

        The paper turns to logarithms for very prolate ellipsoids. They are as good for the rest,
        since a small step in log tan φ is the plain step in tan φ, so they serve throughout.
        """
        tan_phi, low, high, last_step = search
        phi = Angle.towards(xp, tan_phi, 1)
        ratio = self.relation.ratio(xp, phi)
        tan_eta = tan_phi * ratio
        cos_beta = phi.cos / self.shape.w(xp, phi)
        slope = self.relation.derivative(phi, cos_beta, angle_of_tangent(xp, tan_eta).cos) / ratio
        step = xp.log(goal / tan_eta) / slope
        stepped = xp.where(
            abs(step) < 1, tan_phi + tan_phi * xp.expm1(step), tan_phi * xp.exp(step)
        )

        low, high = xp.where(step > 0, tan_phi, low), xp.where(step < 0, tan_phi, high)
        going = 4096 * step * step > xp.epsilon
        oscillating = (step * last_step < 0) & (2 * abs(step) > abs(last_step))
        astray = going & ((stepped < low) | (stepped > high) | oscillating)
        tan_phi = xp.where(astray, xp.sqrt(low * high), stepped)
        return (tan_phi, low, high, xp.where(astray, 0, step)), going


def angle_of_tangent(xp: Namespace, tangent: Real) -> Angle:
    """Return the angle of a tangent from zero to infinity, without squaring a large one."""
    return Angle.towards(xp, xp.minimum(tangent, 1), 1 / xp.maximum(tangent, 1))


def tangent_map(xp: Scalars, ellipsoid: Ellipsoid, kind: str) -> Proportional | Solved:
    """Return the direct conversions between φ and one of the six latitudes."""
    shape = meridian_ellipse(xp, ellipsoid)
    if kind in POWERS_OF_B:
        return Proportional(shape.b ** POWERS_OF_B[kind])
    return Solved(shape, *relation(xp, ellipsoid, kind))
