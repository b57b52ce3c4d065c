"""The direct formulas for the rectifying, conformal and authalic latitudes, for any flattening.

They follow C. F. F. Karney, *On auxiliary latitudes* (2024), called "the paper" below. Each gives
the ratio tan η / tan φ of the auxiliary latitude η to the geographic latitude φ, for φ > 0. The
ratio tends to a limit at the equator and at the pole, so tangents of any size, including zero and
infinity, need no special case.
"""

import math
from typing import NamedTuple, Protocol

from auxcore._angles import Angle, Split
from auxcore._carlson import symmetric_integrals
from auxcore._ellipsoid import Ellipsoid, meridian_ellipse, quarter_meridian
from auxcore._engines.namespace import Namespace, Real
from auxcore._engines.scalars import Scalars
from auxcore._shape import MeridianEllipse


class DirectFormula(Protocol):
    """The formula for a latitude η, with the derivative that Newton's method needs to invert it."""

    def ratio(self, xp: Namespace, phi: Angle) -> Real:
        """Return tan η / tan φ."""

    def derivative(self, phi: Angle, cos_beta: Real, cos_eta: Real) -> Real:
        """Return d tan η / d tan φ."""


class Rectifying(NamedTuple):
    """The rectifying latitude μ.

    Its sine comes from the meridian arc to the equator, and its cosine from the arc to the pole, so
    each is accurate where it is small.
    """

    shape: MeridianEllipse
    at_equator: Real

    def ratio(self, xp: Namespace, phi: Angle) -> Real:
        beta = self.shape.parametric(xp, phi)
        s, s_prime = self.shape.arc_from_equator(xp, beta), self.shape.arc_from_pole(xp, beta)
        sin_mu, cos_mu = (xp.sincosd(90 * arc / (s + s_prime))[0] for arc in (s, s_prime))
        return sin_mu * phi.cos / (cos_mu * phi.sin)

    def derivative(self, phi: Angle, cos_beta: Real, cos_eta: Real) -> Real:
        cosines = cos_beta / cos_eta
        return self.at_equator * cosines * cosines * cos_beta / phi.cos


class OblateConformal(NamedTuple):
    """The conformal latitude χ on an oblate ellipsoid or a sphere.

    It comes from ψ = asinh v + ε, with v = (1 − e) tan φ / w and ε = (1 − e) atanh(e sin φ). Both
    terms are positive, whereas the paper's two terms for tan χ cancel on a very flat ellipsoid.
    """

    shape: MeridianEllipse
    one_less_e: Real

    def ratio(self, xp: Namespace, phi: Angle) -> Real:
        w = self.shape.w(xp, phi)
        epsilon = self.one_less_e * self.shape.e * self.shape.atanh_e(xp, phi.sin, w)
        return _ratio_of_sum(xp, phi, self.one_less_e / w, *xp.sinhcosh(epsilon))

    def derivative(self, phi: Angle, cos_beta: Real, cos_eta: Real) -> Real:
        return _conformal_derivative(self.shape, phi, cos_beta, cos_eta)


class ProlateConformal(NamedTuple):
    """The conformal latitude χ on a prolate ellipsoid.

    It comes from ψ = asinh tan φ + ε, with ε = |e| atan(|e| sin φ). The paper's σ is −sinh ε.
    """

    shape: MeridianEllipse
    e_per_degree: Split

    def ratio(self, xp: Namespace, phi: Angle) -> Real:
        # ε may be large, and exp would magnify its rounding error, so it is kept in two parts.
        epsilon = Angle(self.shape.e * phi.sin, 1).degrees(xp).times(self.e_per_degree)
        exp_epsilon = xp.exp(epsilon.whole) * xp.exp(epsilon.rest)
        large = (exp_epsilon - 1 / exp_epsilon) / 2, (exp_epsilon + 1 / exp_epsilon) / 2
        sinh, cosh = xp.amend(large, epsilon.value < 1, xp.sinhcosh, epsilon.value)
        return _ratio_of_sum(xp, phi, 1, sinh, cosh)

    def derivative(self, phi: Angle, cos_beta: Real, cos_eta: Real) -> Real:
        return _conformal_derivative(self.shape, phi, cos_beta, cos_eta)


def _conformal_derivative(
    shape: MeridianEllipse, phi: Angle, cos_beta: Real, cos_chi: Real
) -> Real:
    return shape.b * shape.b * (cos_beta / cos_chi) * (cos_beta / phi.cos)


def _ratio_of_sum(xp: Namespace, phi: Angle, k: Real, sinh: Real, cosh: Real) -> Real:
    """Return sinh(asinh(k tan φ) + ε) / tan φ, given sinh ε and cosh ε."""
    return k * cosh + xp.norm(phi.cos, k * phi.sin) * sinh / phi.sin


class Authalic(NamedTuple):
    """The authalic latitude ξ, with sin ξ = q(sin φ)/q(1).

    Its cosine comes from divided differences of q, since 1 − sin²ξ would cancel near the pole.
    """

    shape: MeridianEllipse
    q_pole: Real

    def ratio(self, xp: Namespace, phi: Angle) -> Real:
        w = self.shape.w(xp, phi)
        q = self.shape.q(xp, phi.sin, w)
        slope_to_south_pole = (self.q_pole + q) / (1 + phi.sin)
        return q / (phi.sin * xp.sqrt(self._slope_to_north_pole(xp, phi, w) * slope_to_south_pole))

    def _slope_to_north_pole(self, xp: Namespace, phi: Angle, w: Real) -> Real:
        """Return (q(1) − q(sin φ)) / (1 − sin φ)."""
        shape = self.shape
        one_less_sin = phi.cos * phi.cos / (1 + phi.sin)
        bw = shape.b * w
        if not shape.prolate:
            return shape.atanh_e(xp, one_less_sin, bw) / one_less_sin + (1 + shape.e2 * phi.sin) / (
                bw * bw
            )
        # Here those two terms cancel. With Δ = atan |e| − atan(|e| sin φ), what they leave is a
        # multiple of Δ − sin Δ cos Δ = ⅔ sin³Δ R_D(cos²Δ, 1, 1), and a positive term.
        cos_delta = (1 - shape.e2 * phi.sin) / bw
        _, r_d = symmetric_integrals(xp, cos_delta * cos_delta, 1, 1)
        return 2 * (1 - shape.e2 * one_less_sin * one_less_sin * r_d / (3 * bw)) / (bw * bw)

    def derivative(self, phi: Angle, cos_beta: Real, cos_eta: Real) -> Real:
        cosines = cos_beta / cos_eta
        return 2 / self.q_pole * cosines * cosines * cosines * cos_beta / phi.cos


class TangentRatios(NamedTuple):
    """tan η / tan φ at the equator and at the pole, and the paper's guess for all latitudes."""

    at_equator: Real
    at_pole: Real
    guess: Real


def direct_formula(
    xp: Scalars, ellipsoid: Ellipsoid, kind: str
) -> tuple[DirectFormula, TangentRatios]:
    """Return the formula and the limiting ratios for "rectifying", "conformal" or "authalic"."""
    shape = meridian_ellipse(xp, ellipsoid)
    b, b2 = shape.b, shape.b * shape.b
    if kind == "rectifying":
        radius = quarter_meridian(xp, ellipsoid) * xp.radian / 90
        return Rectifying(shape, b2 / radius), TangentRatios(
            b2 / radius, b * radius, b * xp.sqrt(b)
        )
    if kind == "authalic":
        q_pole = shape.q(xp, 1, b)
        guess = xp.exp(4 * xp.log(b) / 3)
        return Authalic(shape, q_pole), TangentRatios(2 / q_pole, b2 * xp.sqrt(q_pole / 2), guess)
    limits = TangentRatios(b2, xp.exp(-shape.e2 * shape.atanh_e(xp, 1, b)), b2)
    if not shape.prolate:
        return OblateConformal(shape, b2 / (1 + shape.e)), limits
    if xp.for_doubles and not float(limits.at_pole) < math.ldexp(1, 850):
        raise ValueError(
            f"f={ellipsoid.f!r} is so prolate that tan χ overflows; f must be above -370, "
            "or use engine='mpmath'"
        )
    return ProlateConformal(shape, Split.constant(xp, shape.e * xp.degree)), limits
