"""The angle θ by which an equal-area pseudocylindrical map spaces its parallels.

The map's area between the equator and a parallel is some function F(θ), and θ is 90° at the pole.
So areas are kept if

    F(θ) = F(90°) sin φ.

Near a pole both sides lose the digits that matter. So the unknown is an angle t of at most 45°:

    F(t) = F(90°) sin φ                          for t = θ, up to θ = 45°;
    F(90°) − F(90° − t) = F(90°) (1 − sin φ)     for t = 90° − θ, in the polar part beyond that.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple, Protocol

from auxcore._formula_api import (
    Angle,
    Mask,
    Namespace,
    Polynomial,
    Real,
    Scalars,
    horner,
    rho_xi_squared,
)

Areas = tuple[Real, Real]
"""F(t), and F(90°) − F(90° − t)."""


class AreaFunction(Protocol):
    """A projection's F."""

    def areas(self, t: Real, angle: Angle) -> Areas:
        """Return the areas at t, which is given in both forms."""

    def derivatives(self, theta: Angle) -> tuple[Real, Real]:
        """Return F′ and F″."""

    def polar_guess(self, xp: Namespace, polynomial: Polynomial, cap: Real) -> Real:
        """Return an estimate of t in the polar part, from `cap`, which is 1 − sin φ."""


class Theta(NamedTuple):
    """|θ|, in the forms that the maps need."""

    angle: Angle
    t: Real
    """The radians from the equator's θ or from the pole's, whichever is nearer."""
    is_polar: Mask


def complement_if_polar(xp: Namespace, is_polar: Mask, angle: Angle) -> Angle:
    """Return 90° less an angle in the polar part, and elsewhere the angle. This swaps t and θ."""
    return Angle(xp.where(is_polar, angle.cos, angle.sin), xp.where(is_polar, angle.sin, angle.cos))


class AuxiliaryAngle(NamedTuple):
    """The conversion between φ and θ."""

    function: AreaFunction
    total: Real
    """F(90°)."""
    per_total: Real
    """1/F(90°)."""
    sin_phi_polar: Real
    """sin φ at θ = 45°, where the polar part begins."""
    equatorial_guess: Polynomial
    """t/sin φ as a polynomial in sin²φ."""
    polar_guess: Polynomial

    @staticmethod
    def of(
        xp: Scalars,
        function: AreaFunction,
        equatorial_guess: Sequence[float],
        polar_guess: Sequence[float],
    ) -> "AuxiliaryAngle":
        """Work out the constants.

        The guesses are fitted polynomials. They affect only the speed: if they are good to 4 parts
        in a million, one step of Halley's method gives all the digits of a double.
        """
        equatorial, polar = function.areas(45 * xp.degree, Angle.latitude(xp, xp.number(45)))
        total = equatorial + polar
        guesses = (tuple(map(xp.number, guess)) for guess in (equatorial_guess, polar_guess))
        return AuxiliaryAngle(function, total, 1 / total, equatorial / total, *guesses)

    def theta(self, xp: Namespace, phi: Angle) -> Theta:
        """Return |θ| at a latitude."""
        north = Angle(abs(phi.sin), phi.cos).off_pole(xp)
        is_polar, cap = north.sin > self.sin_phi_polar, rho_xi_squared(xp, north) / 2

        def halley_step(state: tuple[Real, Angle], given: Any) -> tuple[tuple[Real, Angle], Mask]:
            t, _ = state
            sin_phi, target = given
            is_polar = sin_phi > self.sin_phi_polar
            angle = Angle(*xp.sincos_octant(t))
            equatorial, polar = self.function.areas(t, angle)
            residual = xp.where(is_polar, polar, equatorial) - target
            slope, second = self.function.derivatives(complement_if_polar(xp, is_polar, angle))
            bend = residual * xp.where(is_polar, -second, second) / 2
            step = residual * slope / (bend - slope * slope)
            unfinished = abs(step * step * step) > xp.epsilon * t * t * t
            return (t + step, angle.rotated(xp, step)), unfinished

        guess = xp.where(
            is_polar,
            self.function.polar_guess(xp, self.polar_guess, cap),
            north.sin * horner(self.equatorial_guess, north.sin * north.sin),
        )
        target = self.total * xp.where(is_polar, cap, north.sin)
        t, angle = xp.iterate_on(halley_step, (guess, north), 8, (north.sin, target))
        sin, cos = complement_if_polar(xp, is_polar, angle)
        return Theta(Angle(sin, xp.where(phi.cos == 0, 0, cos)), t, is_polar)

    def latitude(self, xp: Namespace, areas: Areas, is_polar: Mask, sign: Real) -> Angle:
        """Return φ from the `areas` at t, in the hemisphere that a number's sign gives."""
        equatorial, polar = areas
        share = xp.where(is_polar, polar, equatorial) * self.per_total
        sin = xp.where(is_polar, 1 - share, share)
        cos = xp.sqrt(xp.where(is_polar, share, 1 - share) * (1 + sin))
        return Angle(xp.copysign(sin, sign), cos)

    def rate(self, theta: Angle, cos_phi: Real) -> Real:
        """Return dθ/dφ."""
        return self.total * cos_phi / self.function.derivatives(theta)[0]
