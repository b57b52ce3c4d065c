"""Converting between the tangents of the geographic latitude φ and an auxiliary latitude η.

For the parametric and geocentric latitudes the ratio of the tangents is constant. The others have a
direct formula from φ, which Newton's method inverts. The method is that of C. F. F. Karney, *On
auxiliary latitudes* (2024), called "the paper" below.
"""

from typing import NamedTuple

from auxcore._angles import Angle
from auxcore._ellipsoid import Ellipsoid, meridian_ellipse
from auxcore._engines.namespace import Mask, Namespace, Real
from auxcore._engines.scalars import Scalars
from auxcore._latitudes.direct import DirectFormula, TangentRatios, direct_formula
from auxcore._shape import MeridianEllipse

POWERS_OF_B = {"geographic": 0, "parametric": 1, "geocentric": 2}
"""The latitudes with tan η = (1 − f)ᵏ tan φ, and their k."""

_NewtonState = tuple[Real, Real, Real, Real]
"""The estimate of tan φ, a lower and an upper bound on it, and the previous step."""


class ProportionalTangent(NamedTuple):
    """A latitude whose tangent is a constant multiple of tan φ."""

    factor: Real

    def from_geographic(self, xp: Namespace, tan_phi: Real) -> Real:
        """Return tan η."""
        return tan_phi * self.factor

    def angle(self, xp: Namespace, phi: Angle) -> Angle:
        """Return η as a sine and a cosine."""
        return Angle.towards(xp, self.factor * phi.sin, phi.cos)

    def to_geographic(self, xp: Namespace, tan_eta: Real) -> Real:
        """Return tan φ."""
        return tan_eta / self.factor


class FormulaTangent(NamedTuple):
    """The rectifying, conformal or authalic latitude. Tangents run from zero to infinity."""

    shape: MeridianEllipse
    formula: DirectFormula
    ratios: TangentRatios

    def from_geographic(self, xp: Namespace, tan_phi: Real) -> Real:
        """Return tan η."""
        # Outside this range the ratio has reached its limit.
        bounded = xp.clip(tan_phi, xp.epsilon**2, xp.epsilon**-2)
        return tan_phi * self.formula.ratio(xp, Angle.towards(xp, bounded, 1))

    def angle(self, xp: Namespace, phi: Angle) -> Angle:
        """Return η as a sine and a cosine."""
        inside = Angle(xp.maximum(abs(phi.sin), xp.epsilon**2), phi.off_pole(xp).cos)
        sin = self.formula.ratio(xp, inside) * phi.sin
        size = xp.maximum(abs(sin), 1)
        return Angle.towards(xp, sin / size, phi.cos / size)

    def to_geographic(self, xp: Namespace, tan_eta: Real) -> Real:
        """Return tan φ, by Newton's method with bisection as a safeguard."""
        at_equator, at_pole, guess = self.ratios
        target = xp.clip(tan_eta, at_equator * xp.epsilon**2, at_pole * xp.epsilon**-2)
        low = target / (2 * xp.maximum(at_equator, at_pole))
        high = 2 * target / xp.minimum(at_equator, at_pole)
        low, high = xp.maximum(low, xp.epsilon**2 / 2), xp.minimum(high, 2 * xp.epsilon**-2)
        start = xp.clip(target / guess, low, high), low, high, 0
        tan_phi, *_ = xp.iterate(lambda state: self._newton(xp, target, state), start, 64)
        return tan_phi * (tan_eta / target)

    def _newton(
        self, xp: Namespace, target: Real, state: _NewtonState
    ) -> tuple[_NewtonState, Mask]:
        """Take one step of Newton's method on log tan φ, and narrow the bounds on the root.

        The paper uses logarithms only for very prolate ellipsoids. Here they serve for all, since a
        small step in log tan φ is the same as the plain step in tan φ.
        """
        tan_phi, low, high, last_step = state
        phi = Angle.towards(xp, tan_phi, 1)
        ratio = self.formula.ratio(xp, phi)
        tan_eta = tan_phi * ratio
        cos_beta = phi.cos / self.shape.w(xp, phi)
        slope = self.formula.derivative(phi, cos_beta, angle_of_tangent(xp, tan_eta).cos) / ratio
        step = xp.log(target / tan_eta) / slope
        stepped = xp.where(
            abs(step) < 1, tan_phi + tan_phi * xp.expm1(step), tan_phi * xp.exp(step)
        )

        low, high = xp.where(step > 0, tan_phi, low), xp.where(step < 0, tan_phi, high)
        going = 4096 * step * step > xp.epsilon
        oscillating = (step * last_step < 0) & (2 * abs(step) > abs(last_step))
        bisect = going & ((stepped < low) | (stepped > high) | oscillating)
        tan_phi = xp.where(bisect, xp.sqrt(low * high), stepped)
        return (tan_phi, low, high, xp.where(bisect, 0, step)), going


def angle_of_tangent(xp: Namespace, tangent: Real) -> Angle:
    """Return the angle of a tangent from zero to infinity, without squaring a large one."""
    return Angle.towards(xp, xp.minimum(tangent, 1), 1 / xp.maximum(tangent, 1))


def tangent_map(
    xp: Scalars, ellipsoid: Ellipsoid, kind: str
) -> ProportionalTangent | FormulaTangent:
    """Return the direct conversions between φ and one of the six latitudes."""
    shape = meridian_ellipse(xp, ellipsoid)
    if kind in POWERS_OF_B:
        return ProportionalTangent(shape.b ** POWERS_OF_B[kind])
    return FormulaTangent(shape, *direct_formula(xp, ellipsoid, kind))
