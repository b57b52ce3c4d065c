"""What the conic projections share: the polar coordinates of an unrolled cone.

A parallel is an arc at the distance ρ from the apex. A meridian is a straight line from the apex,
at the angle θ = nλ from the central one, where n is the cone constant. Each projection supplies its
own ρ. A cone whose apex is in the south is computed as the mirror image of a northern one.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from auxcore._formula_api import Angle, Namespace, Real, Scalars, Split, hypotenuse_parts
from auxcore._runtime import number
from projections._definitions import cf_names as cf
from projections._frame.domain import Domain
from projections._projection import Projection

CONIC_CF_ATTRIBUTES = {
    "lon_0": cf.MERIDIAN,
    "lat_0": cf.LATITUDE,
    "lat_1": cf.PARALLEL,
    "lat_2": cf.PARALLEL,
}
WHOLE_GLOBE_CONE = Domain(
    seam=True, off_map="it lies beyond the arc of a pole, or in the gap of the unrolled cone"
)


def mirror_to_north(lat_1: float, lat_2: float) -> tuple[int, float, float]:
    """Return a sign, and the standard parallels of the equivalent northern cone.

    The sign is −1 if the apex is in the south, and otherwise 1. The higher parallel comes first.
    """
    sign = -1 if lat_1 + lat_2 < 0 else 1
    return sign, max(sign * lat_1, sign * lat_2), min(sign * lat_1, sign * lat_2)


def cone_constant(xp: Scalars, lat_1: float, lat_2: float, secant: Callable[[], Real]) -> Real:
    """Return n for a northern cone with these standard parallels.

    `secant` computes the projection's formula for two distinct parallels. That is a ratio of two
    differences, which cancel if the parallels are close. Constants are worked out with digits to
    spare, which absorb the loss until the limit, the sine of the mean latitude, is the better
    value.

    Parallels that make a cylinder get a tiny n in place of 0, so that they need no other formulas.
    """
    first, second = xp.number(lat_1), xp.number(lat_2)
    nearly_tangent = abs((first - second) * xp.degree) ** 3 < xp.epsilon
    n = xp.sincosd((first + second) / 2)[0] if nearly_tangent else secant()
    return xp.clip(n, xp.epsilon, 1)


def tangent_cone_constant(xp: Scalars, lat: float) -> Real:
    """Return n for the northern cone that touches a parallel."""
    return cone_constant(xp, lat, lat, lambda: xp.nan)


class UnrolledCone(NamedTuple):
    """The conversion between polar coordinates about the apex and x and y, in metres."""

    sign: Real
    """1 for a northern cone, or −1 for a southern one, whose y is mirrored."""
    n: Split
    rho_0: Split
    """The distance from the apex to the origin."""
    rho_r: Split
    """ρᵣ, the distance from the apex to a reference parallel that the projection chooses."""
    y_r: Split
    """ρ₀ − ρᵣ, which is the y of the reference parallel on the central meridian."""

    @staticmethod
    def of(xp: Scalars, sign: int, n: Real, rho_r: Real, y_r: Real) -> "UnrolledCone":
        """Work out the constants."""
        return UnrolledCone(
            sign=xp.number(sign),
            n=Split.constant(xp, n),
            rho_0=Split.constant(xp, rho_r + y_r),
            rho_r=Split.constant(xp, rho_r),
            y_r=Split.constant(xp, y_r),
        )

    def project(self, xp: Namespace, lam: Split, rho: Real, delta_rho: Real) -> tuple[Split, Split]:
        """Return x and y at the longitude λ and the distance ρ from the apex.

        `delta_rho` is ρ − ρᵣ, which the caller must compute without subtracting the two.
        """
        sin, cos = xp.sincosd(*lam.times(self.n))
        # Far from the apex, the sum of ρᵣ and ρ − ρᵣ has more digits than ρ has.
        far_from_apex = 2 * rho > self.rho_r.value
        radius = Split(
            xp.where(far_from_apex, self.rho_r.whole, 0),
            xp.where(far_from_apex, self.rho_r.rest + delta_rho, rho),
        )
        # The textbook's y = ρ₀ − ρ cos θ cancels near the central meridian, and everywhere on a
        # cone that is nearly a cylinder. There it is computed as (ρ₀ − ρ) + ρ sin²θ / (1 + cos θ).
        cancels = far_from_apex & (2 * cos > 1)
        start = Split(
            xp.where(cancels, self.y_r.whole, self.rho_0.whole),
            xp.where(cancels, self.y_r.rest - delta_rho, self.rho_0.rest),
        )
        y = start.plus(radius.scaled(xp.where(cancels, sin * sin / (1 + abs(cos)), -cos)))
        return radius.scaled(sin), self.mirrored(y)

    def mirrored(self, north: Split) -> Split:
        """Convert a latitude or a y between this cone and its northern mirror image."""
        return Split(self.sign * north.whole, self.sign * north.rest)

    def to_apex(self, y: Real) -> Real:
        """Return ρ cos θ, the distance along the y axis from a map point to the apex."""
        return self.rho_0.whole - self.sign * y + self.rho_0.rest

    def radius_and_rise(self, xp: Namespace, x: Real, y: Real) -> tuple[Real, Real, Real]:
        """Return ρ of a map point, and two numbers whose sum is ρ₀ − ρ."""
        across, down = abs(x), self.to_apex(y)
        rho = xp.norm(across, down)
        # ρ₀ − ρ cancels on a cone that is nearly a cylinder. So the hypotenuse ρ is written as the
        # longer side of its triangle plus a small excess. Where the longer side is `down`, its
        # difference from ρ₀ is simply y, and needs no subtraction.
        longer, excess = hypotenuse_parts(xp, across, down)
        below = down >= across
        rise = xp.where(below, self.sign * y, self.rho_0.whole - longer)
        return rho, rise, xp.where(below, 0, self.rho_0.rest) - excess

    def longitude(self, xp: Namespace, x: Real, y: Real) -> Split:
        """Return λ of a map point, in degrees."""
        return self.n.divide_into(xp, *Angle(x, self.to_apex(y)).degrees(xp))

    def convergence(self, lam: Split) -> Real:
        """Return the meridian convergence in degrees."""
        return self.sign * lam.times(self.n).value


@dataclass(frozen=True, kw_only=True, repr=False)
class WholeGlobeConic(Projection):
    """The base of the conic projections that show the whole globe, with each pole as an arc.

    They are true to scale on the standard parallels `lat_1` and `lat_2`.
    """

    lat_1: float | None = None
    lat_2: float | None = None
    lat_0: float = 0.0

    def _domain(self) -> Domain:
        return WHOLE_GLOBE_CONE

    def _parallels(self) -> tuple[float, float]:
        """Return the checked standard parallels. As in PROJ, one that is left out is 0."""
        if self.lat_1 is None and self.lat_2 is None:
            raise ValueError("lat_1 and lat_2 are missing: give standard parallels from -90 to 90")
        lat_1 = 0.0 if self.lat_1 is None else self.lat_1
        lat_2 = 0.0 if self.lat_2 is None else self.lat_2
        return number("lat_1", lat_1, -90, 90), number("lat_2", lat_2, -90, 90)

    def _check(self) -> None:
        lat_1, lat_2 = self._parallels()
        self._set(lat_1=lat_1, lat_2=lat_2, lat_0=number("lat_0", self.lat_0, -90, 90))
        if abs(lat_1 - lat_2) == 180:
            raise ValueError(f"lat_1={lat_1!r} and lat_2={lat_2!r} must not be opposite poles")
