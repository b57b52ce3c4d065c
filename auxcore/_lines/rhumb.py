"""Rhumb lines, which are straight on Mercator's map.

A line goes Δm north along the meridians, and λ Δm/Δψ east. On a course near east or west both Δm
and Δψ are tiny, so each is found as a difference in its own right and never by subtraction. The
method is that of C. F. F. Karney, *The area of rhumb polygons* (2024).
"""

import math
from functools import lru_cache
from typing import NamedTuple

from auxcore._angles import Angle, Split, checked_latitude, wrap_longitude
from auxcore._ellipsoid import Ellipsoid, meridian_degree, meridian_ellipse
from auxcore._engines.horner import Polynomial, horner
from auxcore._engines.namespace import Namespace, Real
from auxcore._engines.scalars import Scalars
from auxcore._lines import degrees
from auxcore._series.clenshaw import SineSeries
from auxcore._series.fourier import Pair, fourier_coefficients, full_precision_series
from auxcore._shape import MeridianEllipse


class Meridian(NamedTuple):
    """The constants of rhumb lines on one ellipsoid."""

    shape: MeridianEllipse
    degree: Split
    """The length of one degree of the rectifying latitude μ."""
    per_psi: Split
    """That, times one degree in radians."""
    to_mu: SineSeries
    to_phi: SineSeries
    asin: Polynomial
    atanh: Polynomial
    """(f(x)/x − 1)/x² in powers of x², for x up to ½. Empty where there are digits to spare."""

    def between(self, xp: Namespace, lat_1: Real, lat_2: Real) -> tuple[Real, Split]:
        """Return Δm, and the mean length Δm/Δψ of a degree of longitude; 0 if an end is a pole."""
        one, other = Split.degrees(xp, lat_1), Split.degrees(xp, lat_2)
        rise, total = other.minus(one), other.plus(one)
        # Along a parallel, a rise too small to see gives the limit.
        level = abs(rise.value) < xp.epsilon**8
        rest = xp.where(level, xp.epsilon**8, rise.rest)
        half = Angle.from_degrees(xp, rise.whole / 2, rest / 2)
        mean = Angle.from_degrees(xp, total.whole / 2, total.rest / 2)
        ahead = self.to_mu.difference(xp, mean, half) * xp.radian
        mu = Split(rise.whole, rest + ahead)

        # ψ is asinh tan φ − e atanh(e sin φ). The first part changes by 2 atanh t, where
        # t = sin(half)/cos(mean), and 1 − t² is in proportion to the product of the two cosines.
        (sin_1, cos_1), (sin_2, cos_2) = (Angle.from_degrees(xp, lat) for lat in (lat_1, lat_2))
        at_pole, shape = cos_1 * cos_2 == 0, self.shape
        cosines, cos = (xp.where(at_pole, 1, value) for value in (cos_1 * cos_2, mean.cos))
        sin = abs(half.sin)
        twice_t = 2 * sin / cos
        spherical = xp.log1p(twice_t + twice_t * (sin * (cos + sin) / cosines))
        x = 2 * mean.cos * sin / (1 - shape.e2 * sin_1 * sin_2)
        flattened = shape.e2 * shape.atanh_e(xp, x, xp.sqrt(1 - shape.e2 * x * x))
        change = rise.whole + rest  # before `ahead` joins them, as the two may cancel
        ratio = abs(change + ahead) / (spherical - flattened)
        width = self.per_psi.scaled(xp.where(at_pole, 0, ratio))
        if self.atanh:
            parts = sin, cos, ahead / change, flattened / twice_t
            width = xp.amend(width, (twice_t < 1) & (cos_1 * cos_2 > 0), self._narrow, *parts)
        return xp.where(level, 0, mu.times(self.degree).value), width

    def _narrow(self, sin: Real, cos: Real, ahead: Real, flattened: Real) -> Split:
        """Return Δm/Δψ as cos(mean) and a small correction, in which roundings hardly count.

        Δμ is 2 asin(sin)(1 + ahead), and Δψ is 2 atanh t − 2t·flattened. As a plain quotient they
        gather ten roundings, which can pass 12 nm on a course half way round the Earth.
        """
        sin2, t2 = sin * sin, (sin / cos) * (sin / cos)
        arc = sin2 * horner(self.asin, sin2)
        above, below = ahead + arc * (1 + ahead), t2 * horner(self.atanh, t2) - flattened
        parallel = self.degree.scaled(cos)
        return Split(parallel.whole, parallel.rest + parallel.value * (above - below) / (1 + below))


@lru_cache(maxsize=32)
def meridian(xp: Scalars, ellipsoid: Ellipsoid) -> Meridian:
    """Return the constants for an ellipsoid."""
    pairs = Pair("geographic", "rectifying", ellipsoid), Pair("rectifying", "geographic", ellipsoid)
    to_mu, to_phi = (
        (xp.for_doubles and full_precision_series(pair))
        or SineSeries.of(fourier_coefficients(xp, pair))
        for pair in pairs
    )
    degree = meridian_degree(xp, ellipsoid)
    lengths = Split.constant(xp, degree), Split.constant(xp, degree * xp.degree)
    powers = range(1, 27 if xp.for_doubles else 0)
    asin = tuple(xp.number(math.comb(2 * k, k)) / (4**k * (2 * k + 1)) for k in powers)
    atanh = tuple(1 / xp.number(2 * k + 1) for k in powers)
    return Meridian(meridian_ellipse(xp, ellipsoid), *lengths, to_mu, to_phi, asin, atanh)


def inverse(
    xp: Namespace, c: Meridian, lon_1: Real, lat_1: Real, lon_2: Real, lat_2: Real
) -> tuple[Real, Real, Real]:
    """Return the distance, and the one azimuth twice."""
    north, width = c.between(xp, *(checked_latitude(xp, lat) for lat in (lat_1, lat_2)))
    change = degrees.longitude_between(xp, lon_1, lon_2)
    east = change.times(width).value
    # The longer side and a small excess round less than the root of their squares does.
    longer, shorter = xp.maximum(abs(east), abs(north)), xp.minimum(abs(north), abs(east))
    distance = longer + shorter * shorter / (longer + xp.norm(east, north) + xp.epsilon**8)
    azimuth = degrees.azimuth(xp, Angle(east, north))
    return xp.nan_unless(distance < math.inf, (distance, azimuth, azimuth))


def direct(
    xp: Namespace, c: Meridian, lon: Real, lat: Real, azimuth: Real, distance: Real
) -> tuple[Real, Real, Real]:
    """Return the longitude, the latitude and the azimuth at the end."""
    lat, course = checked_latitude(xp, lat), Angle.from_degrees(xp, azimuth)
    whole, rest = Split.degrees(xp, lat).plus(c.degree.into(xp, distance * course.cos))
    rest = rest + c.to_mu.sum(xp, Angle.from_degrees(xp, lat)) * xp.radian
    end = whole + (rest + c.to_phi.sum(xp, Angle.from_degrees(xp, whole, rest)) * xp.radian)
    # The caller's distance to a pole is rounded, and reaches it all the same.
    end = xp.nan_unless(abs(end) <= 90 + 512 * xp.input_epsilon, xp.clip(end, -90, 90)) + xp.zero
    east, width = distance * course.sin, c.between(xp, lat, end)[1].value
    # Any course but along a meridian winds round a pole without end.
    change = east / xp.where(east == 0, 1, xp.nan_unless(width > 0, width))
    lon = degrees.longitude_after(xp, lon, Split.degrees(xp, change))
    azimuth = wrap_longitude(xp, azimuth)
    azimuth = xp.where(azimuth == -180, 180, azimuth + xp.zero)
    return xp.nan_unless(abs(lon) + abs(end) < math.inf, (lon, end, azimuth))
