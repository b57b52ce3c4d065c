"""Sine series whose terms fall off quickly, rewritten as polynomials in x = cos 2ζ.

Horner's rule takes less than half the work of Clenshaw's recurrence. It is as accurate so long as
each term is under a third of the one before, for then the powers of x do not cancel.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from auxcore._angles import Angle, Complex, ComplexAngle
from auxcore._engines.namespace import Namespace, Real, Table


def _cos_of_double(zeta: Angle) -> Real:
    return 2 * zeta.cos * zeta.cos - 1


class PowerSeries(NamedTuple):
    """Σ Fₗ sin 2lζ as sin 2ζ · P(x), with the coefficients of P from the last down."""

    last: Real
    earlier: Table

    @staticmethod
    def of(fourier: Sequence[float]) -> "PowerSeries":
        """Return the series of F₁, F₂, …, by running Clenshaw's recurrence on polynomials."""
        u_0 = u_1 = [0.0] * len(fourier)
        for f in reversed(fourier):
            shifted = [f, *(2 * c for c in u_0[:-1])]
            u_0, u_1 = [a - b for a, b in zip(shifted, u_1, strict=True)], u_0
        return PowerSeries(u_0[-1], Table(u_0[-2::-1]))

    def sum(self, xp: Namespace, zeta: Angle) -> Real:
        """Return the sum, to a small relative error even at the equator and the poles."""
        x = _cos_of_double(zeta)
        return xp.fold(lambda p, c: p * x + c, self.last, self.earlier) * (2 * zeta.cos * zeta.sin)

    def complex_sum(self, xp: Namespace, twice_zeta: ComplexAngle) -> Complex:
        """Return the sum at a complex angle, given 2ζ."""
        # P(x) is ux + v, the remainder of P on division by the real quadratic with the root x.
        x = twice_zeta.cos
        r, s = 2 * x.real, -(x.real * x.real + x.imag * x.imag)
        u, v = xp.fold(lambda p, c: (r * p[0] + p[1], s * p[0] + c), (0, self.last), self.earlier)
        return Complex(u * x.real + v, u * x.imag) * twice_zeta.sin


class SeriesRotation(NamedTuple):
    """Computes the sine and cosine of ζ + Σ Fₗ sin 2lζ directly from those of ζ.

    They are sin ζ (1 + A cos²ζ) and cos ζ (1 + B sin²ζ), where A and B are polynomials in x. `last`
    and `earlier` hold the coefficients of A and B in pairs, from the highest power down.
    """

    angle: PowerSeries
    """The sum itself."""
    last: tuple[Real, Real]
    earlier: Table

    @staticmethod
    def of(fourier: Sequence[float]) -> "SeriesRotation":
        """Fit A and B at Chebyshev's points. They need one Fₗ more than the sum itself does."""
        x = np.cos((np.arange(len(fourier)) + 0.5) * (np.pi / len(fourier)))
        sin2, cos2, series = (1 - x) / 2, (1 + x) / 2, PowerSeries.of(fourier)
        reduced = 2 * np.polyval([series.last, *series.earlier], x)
        delta = reduced * np.sqrt(sin2 * cos2)
        turn, versine = reduced * np.sinc(delta / np.pi), 2 * np.sin(delta / 2) ** 2
        values = np.transpose([turn - versine / cos2, -turn - versine / sin2])
        last, *earlier = map(tuple, np.linalg.solve(np.vander(x), values).tolist())
        return SeriesRotation(PowerSeries.of(fourier[:-1]), last, Table(earlier))

    def apply(self, xp: Namespace, zeta: Angle) -> Angle:
        """Return ζ plus the sum. The sine and cosine each get a correction, and so round once."""
        x, (sin, cos) = _cos_of_double(zeta), zeta
        a, b = xp.fold(lambda p, c: (p[0] * x + c[0], p[1] * x + c[1]), self.last, self.earlier)
        sin_cos = sin * cos
        return Angle(xp.copysign(sin + sin_cos * cos * a, sin), cos + sin_cos * sin * b)
