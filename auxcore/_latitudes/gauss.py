"""Gauss's conformal sphere, which fits the ellipsoid closely about one parallel, φ₀.

The ellipsoid has the isometric latitude ψ and the longitude λ. The sphere's are Ψ = Bψ + K and Λ =
Bλ, where B and K make the scale at φ₀ stationary to the second order. The sphere's latitude is
written X, a capital χ.
"""

from typing import NamedTuple

from auxcore._angles import Angle, Split
from auxcore._ellipsoid import Ellipsoid, meridian_ellipse
from auxcore._engines.namespace import Namespace, Real
from auxcore._engines.scalars import Scalars
from auxcore._latitudes.auxiliary import by_formula
from auxcore._latitudes.radial import chi_of_psi, psi


class IsometricShift(NamedTuple):
    """A conversion between the latitudes of two spheres, which adds δ to the isometric latitude."""

    slope: Real
    shift: Real
    """δ = slope · ψ + shift."""

    def __call__(self, xp: Namespace, chi: Angle) -> Angle:
        def through_psi(chi: Angle) -> Angle:
            return chi_of_psi(xp, (1 + self.slope) * psi(xp, chi) + self.shift)

        # The addition theorems of tanh and sech give corrections to sin χ and cos χ. They are
        # small on the Earth, so the rounding of ψ, which is not small, never reaches the result.
        delta = self.slope * psi(xp, chi.off_pole(xp)) + self.shift
        sinh, cosh_less_1 = xp.sinhcosh_small(xp.clip(delta, -1, 1))
        growth = cosh_less_1 + chi.sin * sinh
        cos = chi.cos / (1 + growth)
        corrected = Angle(chi.sin + chi.cos * cos * sinh, chi.cos - cos * growth)
        return xp.amend(corrected, 2 * abs(delta) > 1, through_psi, chi)


class GaussSphere(NamedTuple):
    """The constants of Gauss's sphere."""

    b: Split
    """B, which exceeds 1 on an oblate ellipsoid unless φ₀ is a pole."""
    from_conformal: IsometricShift
    to_conformal: IsometricShift
    origin: Angle
    """The X of φ₀."""
    radius: Real
    """√(ρν) at φ₀, in metres, which makes the scale true there."""

    @staticmethod
    def of(xp: Scalars, ellipsoid: Ellipsoid, lat_0: float) -> "GaussSphere":
        """Return the sphere that fits at a latitude in degrees."""
        shape = meridian_ellipse(xp, ellipsoid)
        phi = Angle.latitude(xp, xp.number(lat_0)).off_pole(xp)
        w = shape.w(xp, phi)
        # sin X₀ = sin φ₀ / B, with B² = 1 + e′² cos⁴φ₀. The cosine has a form that cannot cancel.
        b = xp.sqrt(1 + shape.e2 * phi.cos**4 / shape.b**2)
        origin = Angle(phi.sin / b, phi.cos * w / (shape.b * b))
        chi = by_formula(xp, ellipsoid, "conformal").from_geographic(xp, phi)
        k = psi(xp, origin) - b * psi(xp, chi)
        return GaussSphere(
            Split.constant(xp, b),
            IsometricShift(b - 1, k),
            IsometricShift(1 / b - 1, -k / b),
            origin,
            xp.number(ellipsoid.a) * shape.b / (w * w),
        )

    def longitude(self, lam: Split) -> Split:
        """Return the sphere's longitude Λ for the ellipsoid's λ, both in degrees."""
        return lam.times(self.b)

    def lam(self, xp: Namespace, longitude: Split) -> Split:
        """Return the ellipsoid's longitude λ for the sphere's Λ, both in degrees."""
        return self.b.divide_into(xp, *longitude)
