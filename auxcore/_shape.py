"""An ellipsoid's constants in a formula's number type, and the integrals along its meridian."""

from typing import NamedTuple

from auxcore._angles import Angle
from auxcore._carlson import symmetric_integrals
from auxcore._engines.namespace import Namespace, Real, shared


@shared
class MeridianEllipse(NamedTuple):
    """The constants of the meridian ellipse, for a = 1.

    The symbols are those of C. F. F. Karney, *On auxiliary latitudes* (2024): φ is the geographic
    latitude and β the parametric. Neither 1 − e² nor 1 − e is ever formed by subtraction, which
    would lose digits on a very flat ellipsoid.
    """

    b: Real
    """The polar semi-axis, 1 − f."""
    n: Real
    """The third flattening."""
    e2: Real
    """The eccentricity squared, which is negative for a prolate ellipsoid."""
    e: Real
    """√|e²|."""
    prolate: bool

    @staticmethod
    def of(xp: Namespace, f: Real) -> "MeridianEllipse":
        """Return the ellipse of flattening f."""
        e2 = f * (2 - f)
        # A sphere gets a negligible e in place of 0, so that a division by e gives its limit.
        return MeridianEllipse(
            1 - f, f / (2 - f), e2, xp.maximum(xp.sqrt(abs(e2)), xp.epsilon), bool(f < 0)
        )

    def w(self, xp: Namespace, phi: Angle) -> Real:
        """Return √(1 − e² sin²φ), which is also cos φ / cos β."""
        return xp.sqrt(self.w2(phi))

    def w2(self, phi: Angle) -> Real:
        """Return w² = 1 − e² sin²φ, as a sum of two squares."""
        polar = self.b * phi.sin
        return phi.cos * phi.cos + polar * polar

    def rough_w(self, xp: Namespace, phi: Angle) -> Real:
        """Return w more quickly, with one more rounding: enough for a small correction."""
        w2 = self.w2(phi)
        return w2 * xp.rsqrt(w2)

    def radii_of_curvature(self, xp: Namespace, phi: Angle, a: Real) -> tuple[Real, Real]:
        """Return the meridional radius ρ and the normal radius ν."""
        per_w = xp.rsqrt(self.w2(phi))
        return a * (self.b * self.b) * (per_w * per_w * per_w), a * per_w

    def parametric(self, xp: Namespace, phi: Angle) -> Angle:
        """Return the parametric latitude β."""
        return Angle.towards(xp, self.b * phi.sin, phi.cos)

    def atanh_e(self, xp: Namespace, x: Real, w: Real) -> Real:
        """Return atanh(ex)/e, given w = √(1 − e²x²).

        It is computed by asinh, which stays well conditioned as ex → 1. For a prolate ellipsoid e
        is imaginary, and the function is an arctangent.
        """
        if self.prolate:
            return Angle(self.e * x, 1).degrees(xp).value * xp.degree / self.e
        return xp.asinh(self.e * x / w) / self.e

    def q(self, xp: Namespace, sin_phi: Real, w: Real) -> Real:
        """Return the paper's q(sin φ): the area from the equator to φ is πb²q."""
        return self.atanh_e(xp, sin_phi, w) + sin_phi / (w * w)

    def arc_from_equator(self, xp: Namespace, beta: Angle) -> Real:
        """Return the meridian arc from the equator, s = b E(β, ie′), for β ≥ 0."""
        b2 = self.b * self.b
        return self.b * _elliptic_e(xp, beta, -self.e2 / b2, 1 / b2, not self.prolate)

    def arc_from_pole(self, xp: Namespace, beta: Angle) -> Real:
        """Return the meridian arc from the pole, s′ = a E(90° − β, e), for β ≥ 0."""
        return _elliptic_e(xp, Angle(beta.cos, beta.sin), self.e2, self.b * self.b, self.prolate)


def _elliptic_e(xp: Namespace, zeta: Angle, k2: Real, kp2: Real, negative: bool) -> Real:
    """Return the elliptic integral of the second kind E(ζ, k), given k² and k′² = 1 − k².

    `negative` says whether k² is negative. It selects the form whose terms are all positive.
    """
    sin2, cos2 = zeta.sin * zeta.sin, zeta.cos * zeta.cos
    if negative:
        r_f, r_d = symmetric_integrals(xp, cos2, 1 - k2 * sin2, 1)
        return zeta.sin * (r_f - k2 * sin2 * r_d / 3)
    delta2 = kp2 + k2 * cos2
    r_f, r_d = symmetric_integrals(xp, cos2, 1, delta2)
    return zeta.sin * (kp2 * (r_f + k2 * sin2 * r_d / 3) + k2 * zeta.cos / xp.sqrt(delta2))
