"""What the two conic projections share: meridians that fan out from an apex at angles θ = nλ."""

from collections.abc import Callable
from typing import NamedTuple

from auxcore._angles import Angle, Split
from auxcore._engines.namespace import Namespace, Real
from auxcore._engines.scalars import Scalars


def northern(lat_1: float, lat_2: float) -> tuple[int, float, float]:
    """Return ±1 for the apex's hemisphere, and the parallels mirrored north, the higher first."""
    sign = -1 if lat_1 + lat_2 < 0 else 1
    return sign, max(sign * lat_1, sign * lat_2), min(sign * lat_1, sign * lat_2)


def cone_constant(xp: Scalars, lat_1: float, lat_2: float, secant: Callable[[], Real]) -> Real:
    """Return n for a northern cone: the divided difference `secant`, or its limit.

    Constants are worked out with digits to spare, which absorb the cancellation between close
    parallels until the limit, the sine of their mean, is the better value. The cylinder gets an n
    too small to see, so it needs no formulas of its own.
    """
    one, two = xp.number(lat_1), xp.number(lat_2)
    touching = abs((one - two) * xp.degree) ** 3 < xp.epsilon
    n = xp.sincosd((one + two) / 2)[0] if touching else secant()
    return xp.clip(n, xp.epsilon, 1)


class Cone(NamedTuple):
    """A northern cone, unrolled; and mirrored if `sign` is −1."""

    sign: Real
    n: Split
    over_n: Split
    rho_0: Real
    """The distance from the origin to the apex, in metres."""

    @staticmethod
    def of(xp: Scalars, sign: int, n: Real, rho_0: Real) -> "Cone":
        return Cone(xp.number(sign), Split.constant(xp, n), Split.constant(xp, 1 / n), rho_0)

    def place(self, xp: Namespace, lam: Split, rho: Real, rise: Real) -> tuple[Real, Real]:
        """Return x and y at the distance ρ from the apex, given also ρ₀ − ρ."""
        sin, cos = xp.sincosd(*lam.times(self.n))
        # ρ₀ − ρ cos θ cancels near the origin, and everywhere on a cone that is nearly a cylinder.
        cancels = (2 * cos > 1) & (2 * rho > self.rho_0)
        versine = sin * sin / (1 + abs(cos))
        y = xp.where(cancels, rise + rho * versine, self.rho_0 - rho * cos)
        return rho * sin, self.sign * y

    def longitude(self, xp: Namespace, x: Real, y: Real) -> Split:
        """Return λ."""
        return Angle(x, self.rho_0 - self.sign * y).degrees(xp).times(self.over_n)

    def convergence(self, lam: Split) -> Real:
        """Return the meridian convergence in degrees."""
        return self.sign * lam.times(self.n).value
