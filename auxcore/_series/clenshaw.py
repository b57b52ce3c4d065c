"""Clenshaw's summation of trigonometric series.

See "Evaluating the series" in C. F. F. Karney, *On auxiliary latitudes* (2024).
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

from auxcore._angles import Angle, Complex, ComplexAngle
from auxcore._engines.namespace import Namespace, Real, Table


class SineSeries(NamedTuple):
    """The series Σ Fₗ sin 2lζ, for l from 1.

    The coefficients are held in the order of summation: the `last`, then the `earlier` ones down to
    F₁.
    """

    last: Real
    earlier: Table

    @staticmethod
    def of(coefficients: Sequence[Real]) -> "SineSeries":
        """Return the series of F₁, F₂, …."""
        last, *earlier = reversed(coefficients)
        return SineSeries(last, Table(earlier))

    @property
    def term_count(self) -> int:
        """The number of coefficients."""
        return len(self.earlier) + 1

    def _recur(self, xp: Namespace, two_x: Any, start: tuple[Any, Any]) -> tuple[Any, Any]:
        """Return u₀ and u₁ of uₖ = 2x uₖ₊₁ − uₖ₊₂ + cₖ, for a real or a complex x."""
        return xp.fold(lambda u, c: (two_x * u[0] + (c - u[1]), u[0]), start, self.earlier)

    def reduced_sum(self, xp: Namespace, zeta: Angle) -> Real:
        """Return the sum divided by sin ζ cos ζ."""
        two_x = 2 * (zeta.cos + zeta.sin) * (zeta.cos - zeta.sin)
        return 2 * self._recur(xp, two_x, (self.last, 0))[0]

    def sum(self, xp: Namespace, zeta: Angle) -> Real:
        """Return the sum, to a small relative error even at the equator and the poles."""
        return self.reduced_sum(xp, zeta) * zeta.sin * zeta.cos

    def difference(self, xp: Namespace, mean: Angle, half: Angle) -> Real:
        """Return S(mean + half) − S(mean − half) for the sum S, accurately even for a tiny `half`.

        The recurrence runs on the mean of its values at the two angles, and on their difference
        divided by 2 sin(2 half).
        """
        (sin_a, cos_a), (sin_b, cos_b) = mean.plus(mean), half.plus(half)
        x_mean, x_slope = 2 * cos_a * cos_b, -2 * sin_a
        sin2_b = sin_b * sin_b

        def step(u: tuple[Real, ...], c: Real) -> tuple[Real, ...]:
            return (
                x_mean * u[0] + (x_slope * sin2_b * u[1] + (c - u[2])),
                x_mean * u[1] + (x_slope * u[0] - u[3]),
                *u[:2],
            )

        middle, slope, *_ = xp.fold(step, (self.last, 0, 0, 0), self.earlier)
        return 2 * sin_b * (middle * cos_a + slope * sin_a * cos_b)

    def complex_sum(self, xp: Namespace, twice_zeta: ComplexAngle) -> Complex:
        """Return the sum at a complex angle, given 2ζ."""
        return self.complex_recur(xp, twice_zeta.cos)[0] * twice_zeta.sin

    def complex_recur(self, xp: Namespace, x: Complex) -> tuple[Complex, Complex]:
        """Return u₀ and u₁ at x = cos 2ζ."""
        return self._recur(xp, x + x, (Complex(self.last, 0), Complex(0, 0)))


class CosineSeries(NamedTuple):
    """The series Σ Fₗ cos 2lζ, for l from 1. It is summed by the same recurrence as the sines."""

    sines: SineSeries

    @staticmethod
    def of(coefficients: Sequence[Real]) -> "CosineSeries":
        """Return the series of F₁, F₂, …."""
        return CosineSeries(SineSeries.of(coefficients))

    def complex_sum(self, xp: Namespace, twice_zeta: ComplexAngle) -> Complex:
        """Return the sum at a complex angle, given 2ζ."""
        u0, u1 = self.sines.complex_recur(xp, twice_zeta.cos)
        return u0 * twice_zeta.cos - u1


def general_sum(xp: Namespace, descending: Table, zeta: Angle, alpha: Angle) -> Real:
    """Return Σ cₖ fₖ, with fₖ = sin(α + (2k + 1)ζ), by Reinsch's form of the recurrence.

    Plain Clenshaw summation is unstable for slowly falling cₖ where x = cos 2ζ is near ±1. This
    form works with x ∓ 1, taking the sign of x, and with dₖ = uₖ ∓ uₖ₊₁.
    """
    x_is_positive = abs(zeta.sin) <= abs(zeta.cos)
    sign = xp.where(x_is_positive, 1, -1)
    two_gap = 4 * xp.where(x_is_positive, -zeta.sin * zeta.sin, zeta.cos * zeta.cos)

    def step(state: tuple[Real, Real, Real], c: Real) -> tuple[Real, Real, Real]:
        u, _, d = state
        d = two_gap * u + (sign * d + c)
        return d + sign * u, u, d

    _, u_1, d_0 = xp.fold(step, (0, 0, 0), descending)
    # The sum is u₀f₀ − u₁f₋₁ = d₀f₀ ± u₁(f₀ ∓ f₋₁), and the last difference is a product.
    cos_sin, sin_cos = alpha.cos * zeta.sin, alpha.sin * zeta.cos
    return d_0 * (cos_sin + sin_cos) + 2 * u_1 * xp.where(x_is_positive, cos_sin, -sin_cos)
