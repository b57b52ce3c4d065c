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
from auxcore._series.geodesic import length_series, longitude_series, reduced_length_series
from auxcore._series.table import MAX_ORDER, matrix
from auxcore._shape import MeridianEllipse

MAX_FLATTENING = 0.125


def check_flattening(ellipsoid: Ellipsoid) -> Ellipsoid:
    """Return an ellipsoid, or raise if it is too flat or prolate for lines at full precision."""
    if abs(ellipsoid.f) > MAX_FLATTENING:
        raise ValueError(
            f"f={ellipsoid.f!r} is too far from 0 for lines at full precision: it must be from "
            f"{-MAX_FLATTENING} to {MAX_FLATTENING}"
        )
    return ellipsoid


def series_order(xp: Scalars, ellipsoid: Ellipsoid) -> int:
    """Return the power of ε up to which the series are needed. For the Earth it is 5."""
    bits = 53 if xp.for_doubles else -float(xp.log(xp.input_epsilon)) / math.log(2) + 4
    sizes = abs(matrix("rectifying", "parametric")).sum(axis=0)  # the slowest series to converge
    log2_n = math.log2(max(abs(ellipsoid.n), 1e-30))
    for order in range(5, MAX_ORDER):
        log2_first_omitted = math.log2(sizes[order]) + (order + 1) * log2_n
        if log2_first_omitted < -bits - 0.5:
            return order
    return MAX_ORDER - 1


def as_numbers(xp: Scalars, fractions: Any, *, keep_zeros: bool = False) -> Any:
    """Convert nested tuples of fractions to the numbers of xp.

    A zero becomes None, which `horner` skips. Pass `keep_zeros` for coefficients that depend on the
    ellipsoid, so that all ellipsoids share the same compiled code.
    """

    def convert(fraction: Fraction) -> Real:
        if fraction == 0 and not keep_zeros:
            return None
        return xp.number(fraction.numerator) / fraction.denominator

    return map_leaves(convert, fractions)


class GeodesicConstants(NamedTuple):
    """The constants of geodesics on one ellipsoid."""

    shape: MeridianEllipse
    f: Real
    ep2: Real
    """The second eccentricity squared, e′²."""
    a: Real
    degree: Split
    """The length of one degree on a circle of radius b."""
    stretch: Polynomial
    """(A₁ − 1)/ε, where bA₁ is the mean of ds/dσ."""
    to_length: Polynomial
    """The periodic sum that turns the arc σ into τ = s/(bA₁)."""
    to_arc: Polynomial
    """The periodic sum that turns τ back into σ."""
    lag: tuple[Polynomial, Polynomial]
    """The secular and periodic parts of f I₃, the integral for the longitude."""
    spread: tuple[Polynomial, Polynomial]
    """The secular and periodic parts of J, the integral for the reduced length."""


@lru_cache(maxsize=32)
def geodesic_constants(xp: Scalars, ellipsoid: Ellipsoid) -> GeodesicConstants:
    """Return the constants for an ellipsoid."""
    shape = meridian_ellipse(xp, ellipsoid)
    order = series_order(xp, ellipsoid)
    a = xp.number(ellipsoid.a)
    stretch, to_length, to_arc = as_numbers(xp, length_series(order))
    return GeodesicConstants(
        shape,
        xp.number(ellipsoid.f),
        shape.e2 / shape.b**2,
        a,
        Split.constant(xp, a * shape.b * xp.degree),
        stretch,
        to_length,
        to_arc,
        as_numbers(xp, longitude_series(Fraction(ellipsoid.f), order - 1), keep_zeros=True),
        # The reduced length only steers Newton's method, so half the digits are enough.
        as_numbers(xp, reduced_length_series(order // 2 + 1)),
    )


def with_exact_spread(xp: Scalars, ellipsoid: Ellipsoid) -> GeodesicConstants:
    """Return constants by which the reduced length and the geodesic scale have all their digits."""
    spread = as_numbers(xp, reduced_length_series(series_order(xp, ellipsoid) + 1))
    return geodesic_constants(xp, ellipsoid)._replace(spread=spread)


class ParametricLatitude(NamedTuple):
    """The parametric latitude β of one end of a geodesic."""

    beta: Angle
    speed: Real
    """ds/dσ for b = 1, which is √(1 + e′² sin²β)."""

    @staticmethod
    def of(xp: Namespace, shape: MeridianEllipse, phi: Angle) -> "ParametricLatitude":
        """Return the parametric latitude at the geographic latitude φ."""
        speed = 1 / shape.w(xp, phi)
        return ParametricLatitude(Angle(shape.b * phi.sin * speed, phi.cos * speed), speed)


class GreatCircle(NamedTuple):
    """The great circle that corresponds to a geodesic on the auxiliary sphere.

    A point on it is given as (cos α₀ sin σ, cos α₀ cos σ), which equals (sin β, cos β cos α).
    Nothing is divided by cos α₀, so the equator is no special case.
    """

    sin_alpha_0: Real
    cos2_alpha_0: Real
    ratio: Real
    """ε / cos²α₀."""
    epsilon: Real
    """ε, the small parameter of the series."""

    @staticmethod
    def through(
        xp: Namespace, c: GeodesicConstants, sin_alpha_0: Real, point: Angle
    ) -> "GreatCircle":
        """Return the circle through a point."""
        cos2 = point.sin * point.sin + point.cos * point.cos
        root = 1 + xp.sqrt(1 + c.ep2 * cos2)
        ratio = c.ep2 / (root * root)
        return GreatCircle(sin_alpha_0, cos2, ratio, ratio * cos2)

    def doubled(self, point: Angle) -> Angle:
        """Return ε sin 2σ and ε cos 2σ at a point."""
        sin, cos = point
        return Angle(2 * self.ratio * (sin * cos), self.ratio * ((cos + sin) * (cos - sin)))

    def terms(self, series: Polynomial) -> Polynomial:
        """Substitute this circle's ε in a series, which leaves a polynomial in ε cos 2σ."""
        return tuple(horner(row, self.epsilon) for row in series)

    def stretch(self, c: GeodesicConstants) -> Real:
        """Return A₁ − 1, the fraction by which the mean of ds/dσ exceeds b."""
        return self.epsilon * horner(c.stretch, self.epsilon)


def sine_sum(terms: Polynomial, doubled: Angle) -> Real:
    """Return the periodic part of an integral, from a circle's `terms` and a `doubled` point."""
    return doubled.sin * horner(terms, doubled.cos)


class GreatCircleArc(NamedTuple):
    """The part of a great circle between two points."""

    circle: GreatCircle
    ends: tuple[Angle, Angle]
    doubled: tuple[Angle, Angle]
    sigma: Split
    """The arc's length in degrees."""
    radians: Real
    """The arc's length in radians."""

    @staticmethod
    def of(
        xp: Namespace, circle: GreatCircle, start: Angle, end: Angle, sigma: Split
    ) -> "GreatCircleArc":
        """Return the arc of σ degrees from one point to another."""
        doubled = circle.doubled(start), circle.doubled(end)
        return GreatCircleArc(circle, (start, end), doubled, sigma, sigma.value * xp.degree)

    def _periodic(self, series: Polynomial) -> Real:
        """Return the change in a periodic sum from the start of the arc to its end."""
        terms = self.circle.terms(series)
        return sine_sum(terms, self.doubled[1]) - sine_sum(terms, self.doubled[0])

    def _integral(self, series: tuple[Polynomial, Polynomial]) -> Real:
        """Return an integral along the arc, given its secular and periodic series."""
        return horner(series[0], self.circle.epsilon) * self.radians + self._periodic(series[1])

    def lag(self, c: GeodesicConstants) -> Real:
        """Return ω − λ in radians: how far the ellipsoid's longitude lags behind the sphere's."""
        return self.circle.sin_alpha_0 * self._integral(c.lag)

    def length(self, xp: Namespace, c: GeodesicConstants, extra: Real = 0) -> Real:
        """Return the geodesic's length plus `extra`, in metres, with one rounding at full size."""
        # The clip acts only on rounding error, which could give an arc of σ = 0 a length.
        periodic = xp.clip(self._periodic(c.to_length), -self.radians / 2, self.radians / 2)
        excess = periodic + self.circle.stretch(c) * (self.radians + periodic)
        whole, rest = self.sigma.times(c.degree)
        return whole + (rest + (excess * (c.a * c.shape.b) + extra))

    def reduced_length(
        self, xp: Namespace, c: GeodesicConstants, sin_sigma: Real, excesses: tuple[Real, Real]
    ) -> Real:
        """Return m₁₂/a: how far the end moves sideways as the start turns by a radian.

        `excesses` holds ds/dσ − 1 at each end, for b = 1.
        """
        start, end = self.ends
        bend = excesses[1] * (start.cos * end.sin) - excesses[0] * (start.sin * end.cos)
        bend = bend - (start.cos * end.cos) * self._integral(c.spread)
        return c.shape.b * (sin_sigma + bend / xp.maximum(self.circle.cos2_alpha_0, xp.epsilon**4))

    def geodesic_scale(
        self, xp: Namespace, c: GeodesicConstants, cos_sigma: Real, excesses: tuple[Real, Real]
    ) -> Real:
        """Return M₁₂: how far the end moves sideways as the start moves a unit, without turning."""
        start, end = self.ends
        bend = (excesses[1] - excesses[0]) * end.sin - end.cos * self._integral(c.spread)
        cos2_alpha_0 = xp.maximum(self.circle.cos2_alpha_0, xp.epsilon**4)
        return cos_sigma + bend * start.sin / (cos2_alpha_0 * (1 + excesses[0]))
