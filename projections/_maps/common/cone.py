"""What the conic projections share: meridians that fan out from an apex at angles θ = nλ."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from auxcore._formula_api import Angle, Namespace, Real, Scalars, Split
from auxcore._runtime import number
from projections._definitions import cf_names as cf
from projections._frame.domain import Domain
from projections._projection import Projection

CF_ATTRIBUTES = {
    "lon_0": cf.MERIDIAN,
    "lat_0": cf.LATITUDE,
    "lat_1": cf.PARALLEL,
    "lat_2": cf.PARALLEL,
}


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
    """A northern cone, unrolled; and mirrored if `sign` is −1. Lengths are in metres."""

    sign: Real
    n: Split
    rho_0: Split
    """The distance from the apex to the origin."""
    rho_r: Split
    """The distance from the apex to the reference parallel, from which the others are reckoned."""
    y_r: Split
    """ρ₀ − ρᵣ."""

    @staticmethod
    def of(xp: Scalars, sign: int, n: Real, rho_r: Real, y_r: Real) -> "Cone":
        return Cone(xp.number(sign), *(Split.constant(xp, c) for c in (n, rho_r + y_r, rho_r, y_r)))

    def place(self, xp: Namespace, lam: Split, rho: Real, drop: Real) -> tuple[Split, Split]:
        """Return x and y at the distance ρ from the apex, given also the drop ρ − ρᵣ."""
        sin, cos = xp.sincosd(*lam.times(self.n))
        # Away from the apex, ρᵣ and the drop carry more digits than ρ does.
        outer = 2 * rho > self.rho_r.value
        radius = Split(
            xp.where(outer, self.rho_r.whole, 0), xp.where(outer, self.rho_r.rest + drop, rho)
        )
        # ρ₀ − ρ cos θ cancels near the meridian, and all over a cone that is nearly a cylinder.
        cancels = outer & (2 * cos > 1)
        start = Split(
            xp.where(cancels, self.y_r.whole, self.rho_0.whole),
            xp.where(cancels, self.y_r.rest - drop, self.rho_0.rest),
        )
        y = start.plus(radius.scaled(xp.where(cancels, sin * sin / (1 + abs(cos)), -cos)))
        return radius.scaled(sin), Split(self.sign * y.whole, self.sign * y.rest)

    def to_apex(self, y: Real) -> Real:
        """Return ρ cos θ."""
        return self.rho_0.whole - self.sign * y + self.rho_0.rest

    def longitude(self, xp: Namespace, x: Real, y: Real) -> Split:
        """Return λ."""
        return self.n.into(xp, *Angle(x, self.to_apex(y)).degrees(xp))

    def convergence(self, lam: Split) -> Real:
        """Return the meridian convergence in degrees."""
        return self.sign * lam.times(self.n).value


@dataclass(frozen=True, kw_only=True, repr=False)
class BoundedCone(Projection):
    """A cone that shows the whole globe between two arcs, and is true at lat_1 and lat_2."""

    lat_1: float | None = None
    lat_2: float | None = None
    lat_0: float = 0.0

    def _domain(self) -> Domain:
        off_map = "it lies beyond the arc of a pole, or in the gap of the unrolled cone"
        return Domain(seam=True, off_map=off_map)

    def _parallels(self) -> tuple[float, float]:
        if self.lat_1 is None and self.lat_2 is None:
            raise ValueError("lat_1 and lat_2 are missing: give standard parallels from -90 to 90")
        lat_1, lat_2 = (0.0 if lat is None else lat for lat in (self.lat_1, self.lat_2))
        return number("lat_1", lat_1, -90, 90), number("lat_2", lat_2, -90, 90)

    def _check(self) -> None:
        lat_1, lat_2 = self._parallels()
        self._set(lat_1=lat_1, lat_2=lat_2, lat_0=number("lat_0", self.lat_0, -90, 90))
        if abs(lat_1 - lat_2) == 180:
            raise ValueError(f"lat_1={lat_1!r} and lat_2={lat_2!r} must not be opposite poles")
