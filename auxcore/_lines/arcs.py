"""A geodesic as an arc of a great circle, and the integrals that lead back to the ellipsoid.

The method and the symbols are those of C. F. F. Karney, *Algorithms for geodesics* (2013). On the
sphere of the parametric latitude β, a geodesic is a great circle with the same azimuths α. It
crosses the equator at the azimuth α₀, and σ is its arc from there. Its longitude ω runs a little
ahead of the ellipsoid's λ.
"""

import math
from fractions import Fraction
from functools import lru_cache
from typing import Any, NamedTuple

from auxcore._angles import Angle, Split
from auxcore._ellipsoid import Ellipsoid, meridian_ellipse
from auxcore._engines.horner import Polynomial, horner
from auxcore._engines.namespace import Namespace, Real, map_leaves
from auxcore._engines.scalars import Scalars
from auxcore._series.geodesic import length_series, longitude_series, spread_series
from auxcore._series.table import MAX_ORDER, matrix
from auxcore._shape import MeridianEllipse

GREATEST_FLATTENING = 0.125


def check_flattening(ellipsoid: Ellipsoid) -> Ellipsoid:
    """Return an ellipsoid if lines on it can be had at full precision."""
    if abs(ellipsoid.f) > GREATEST_FLATTENING:
        raise ValueError(
            f"f={ellipsoid.f!r} is too far from 0 for lines at full precision: it must be from "
            f"{-GREATEST_FLATTENING} to {GREATEST_FLATTENING}"
        )
    return ellipsoid


def order_for(xp: Scalars, ellipsoid: Ellipsoid) -> int:
    """Return the power of ε up to which the series are needed. For the Earth it is 5."""
    bits = 53 if xp.for_doubles else -float(xp.log(xp.input_epsilon)) / math.log(2) + 4
    sizes = abs(matrix("rectifying", "parametric")).sum(axis=0)  # the slowest of the series
    small = math.log2(max(abs(ellipsoid.n), 1e-30))
    enough = (k for k in range(5, MAX_ORDER) if math.log2(sizes[k]) + (k + 1) * small < -bits - 0.5)
    return next(enough, MAX_ORDER - 1)


def rounded(xp: Scalars, fractions: Any, *, keep_zeros: bool = False) -> Any:
    """Return nested fractions as numbers. Zeros that depend on the ellipsoid must be kept."""
    return map_leaves(
        lambda c: xp.number(c.numerator) / c.denominator if c or keep_zeros else None, fractions
    )


class GeodesicConstants(NamedTuple):
    """The constants of geodesics on one ellipsoid."""

    shape: MeridianEllipse
    f: Real
    ep2: Real
    a: Real
    degree: Split
    """The length of one degree on a circle of radius b."""
    stretch: Polynomial
    to_length: Polynomial
    to_arc: Polynomial
    lag: tuple[Polynomial, Polynomial]
    spread: tuple[Polynomial, Polynomial]


@lru_cache(maxsize=32)
def geodesic_constants(xp: Scalars, ellipsoid: Ellipsoid) -> GeodesicConstants:
    """Return the constants for an ellipsoid."""
    shape, order, a = (
        meridian_ellipse(xp, ellipsoid),
        order_for(xp, ellipsoid),
        xp.number(ellipsoid.a),
    )
    stretch, to_length, to_arc = rounded(xp, length_series(order))
    return GeodesicConstants(
        shape,
        xp.number(ellipsoid.f),
        shape.e2 / shape.b**2,
        a,
        Split.constant(xp, a * shape.b * xp.degree),
        stretch,
        to_length,
        to_arc,
        rounded(xp, longitude_series(Fraction(ellipsoid.f), order - 1), keep_zeros=True),
        # The reduced length only steers Newton's method, so half the digits are enough.
        rounded(xp, spread_series(order // 2 + 1)),
    )


class ParametricLatitude(NamedTuple):
    """Where an end of a line lies."""

    beta: Angle
    speed: Real
    """ds/dσ for b = 1, which is √(1 + e′² sin²β)."""

    @staticmethod
    def of(xp: Namespace, shape: MeridianEllipse, phi: Angle) -> "ParametricLatitude":
        """Return the parallel of a geographic latitude."""
        speed = 1 / shape.w(xp, phi)
        return ParametricLatitude(Angle(shape.b * phi.sin * speed, phi.cos * speed), speed)


class Circle(NamedTuple):
    """A great circle.

    A point on it is given as cos α₀ times the pair of σ, which is (sin β, cos β cos α). Nothing is
    divided by cos α₀, so the equator is no special case.
    """

    sin_alpha_0: Real
    cos2_alpha_0: Real
    ratio: Real
    """ε / cos²α₀."""
    epsilon: Real

    @staticmethod
    def through(xp: Namespace, c: GeodesicConstants, sin_alpha_0: Real, point: Angle) -> "Circle":
        """Return the circle through a point."""
        cos2 = point.sin * point.sin + point.cos * point.cos
        root = 1 + xp.sqrt(1 + c.ep2 * cos2)
        ratio = c.ep2 / (root * root)
        return Circle(sin_alpha_0, cos2, ratio, ratio * cos2)

    def doubled(self, point: Angle) -> Angle:
        """Return ε sin 2σ and ε cos 2σ."""
        sin, cos = point
        return Angle(2 * self.ratio * (sin * cos), self.ratio * ((cos + sin) * (cos - sin)))

    def terms(self, series: Polynomial) -> Polynomial:
        """Return a series as a polynomial in ε cos 2σ alone."""
        return tuple(horner(row, self.epsilon) for row in series)

    def stretch(self, c: GeodesicConstants) -> Real:
        """Return A₁ − 1, by which the mean of ds/dσ exceeds b."""
        return self.epsilon * horner(c.stretch, self.epsilon)


def sine_sum(terms: Polynomial, doubled: Angle) -> Real:
    """Return the periodic part of an integral."""
    return doubled.sin * horner(terms, doubled.cos)


class Arc(NamedTuple):
    """The part of a great circle between two points."""

    circle: Circle
    ends: tuple[Angle, Angle]
    doubled: tuple[Angle, Angle]
    sigma: Split
    """Its length in degrees."""
    radians: Real

    @staticmethod
    def of(xp: Namespace, circle: Circle, start: Angle, end: Angle, sigma: Split) -> "Arc":
        """Return the arc of σ degrees from one point to another."""
        doubled = circle.doubled(start), circle.doubled(end)
        return Arc(circle, (start, end), doubled, sigma, sigma.value * xp.degree)

    def _periodic(self, series: Polynomial) -> Real:
        terms = self.circle.terms(series)
        return sine_sum(terms, self.doubled[1]) - sine_sum(terms, self.doubled[0])

    def _integral(self, series: tuple[Polynomial, Polynomial]) -> Real:
        return horner(series[0], self.circle.epsilon) * self.radians + self._periodic(series[1])

    def lag(self, c: GeodesicConstants) -> Real:
        """Return ω − λ in radians."""
        return self.circle.sin_alpha_0 * self._integral(c.lag)

    def length(self, xp: Namespace, c: GeodesicConstants, extra: Real = 0) -> Real:
        """Return the geodesic's length plus `extra`, in metres, with one rounding at full size."""
        # The bound only keeps the rounding of a difference from giving a point a length.
        periodic = xp.clip(self._periodic(c.to_length), -self.radians / 2, self.radians / 2)
        excess = periodic + self.circle.stretch(c) * (self.radians + periodic)
        whole, rest = self.sigma.times(c.degree)
        return whole + (rest + (excess * (c.a * c.shape.b) + extra))

    def reduced_length(
        self, xp: Namespace, c: GeodesicConstants, sin_sigma: Real, speeds: tuple[Real, Real]
    ) -> Real:
        """Return m₁₂/a: how far the end moves sideways as the start turns by a radian."""
        start, end = self.ends
        bend = (speeds[1] - 1) * (start.cos * end.sin) - (speeds[0] - 1) * (start.sin * end.cos)
        bend = bend - (start.cos * end.cos) * self._integral(c.spread)
        return c.shape.b * (sin_sigma + bend / xp.maximum(self.circle.cos2_alpha_0, xp.epsilon**4))
