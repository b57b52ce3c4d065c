"""Rhumb lines: lines of constant azimuth, which are straight on Mercator's map.

A line goes Δm north, where m is the meridian distance. It goes λ Δm/Δψ east, where λ is the change
of longitude and ψ is the isometric latitude. On a course near east or west both Δm and Δψ are tiny,
so each is computed directly as a difference, and never by subtraction. The method is that of C. F.
F. Karney, *The area of rhumb polygons* (2024).
"""

import math
from functools import lru_cache
from typing import NamedTuple

from auxcore._angles import Angle, Split, checked_latitude, hypotenuse_parts, wrap_longitude
from auxcore._ellipsoid import Ellipsoid, meridian_degree, meridian_ellipse
from auxcore._engines.horner import Polynomial, horner
from auxcore._engines.namespace import Namespace, Real
from auxcore._engines.scalars import Scalars
from auxcore._lines import degrees
from auxcore._series.clenshaw import SineSeries
from auxcore._series.fourier import LatitudeConversion, best_series
from auxcore._shape import MeridianEllipse


class RhumbConstants(NamedTuple):
    """The constants of rhumb lines on one ellipsoid."""

    shape: MeridianEllipse
    degree: Split
    """The length of one degree of the rectifying latitude μ."""
    per_psi: Split
    """`degree` times π/180, which turns Δμ/Δψ into metres per degree of longitude."""
    to_mu: SineSeries
    """The series from the geographic latitude φ to μ."""
    to_phi: SineSeries
    """The series from μ to φ."""
    asin: Polynomial
    atanh: Polynomial
    """(f(x)/x − 1)/x² in powers of x², for f = asin and f = atanh, and x up to ½.

    Both are empty on the mpmath engine, which has digits to spare and does not need them.
    """

    def northing_and_width(self, xp: Namespace, lat_1: Real, lat_2: Real) -> tuple[Real, Split]:
        """Return Δm between two latitudes, and the "width" Δm/Δψ, both in metres.

        The width is the mean length of a degree of longitude. It is 0 if either end is at a pole.
        """
        one, other = Split.degrees(xp, lat_1), Split.degrees(xp, lat_2)
        rise, total = other.minus(one), other.plus(one)
        # Along a parallel Δm/Δψ is 0/0, and a negligible rise in place of 0 gives its limit.
        along_parallel = abs(rise.value) < xp.epsilon**8
        rest = xp.where(along_parallel, xp.epsilon**8, rise.rest)
        half = Angle.from_degrees(xp, rise.whole / 2, rest / 2)
        mean = Angle.from_degrees(xp, total.whole / 2, total.rest / 2)
        mu_excess = self.to_mu.difference(xp, mean, half) * xp.radian
        mu = Split(rise.whole, rest + mu_excess)

        # ψ is asinh tan φ − e atanh(e sin φ). The first part changes by 2 atanh t, where
        # t = sin(half)/cos(mean), and 1 − t² is in proportion to the product of the two cosines.
        (sin_1, cos_1), (sin_2, cos_2) = (Angle.from_degrees(xp, lat) for lat in (lat_1, lat_2))
        at_pole, shape = cos_1 * cos_2 == 0, self.shape
        cosines, cos = (xp.where(at_pole, 1, value) for value in (cos_1 * cos_2, mean.cos))
        sin = abs(half.sin)
        twice_t = 2 * sin / cos
        spherical = xp.log1p(twice_t + twice_t * (sin * (cos + sin) / cosines))
        x = 2 * mean.cos * sin / (1 - shape.e2 * sin_1 * sin_2)
        ellipsoidal = shape.e2 * shape.atanh_e(xp, x, xp.sqrt(1 - shape.e2 * x * x))
        change = rise.whole + rest  # summed before `mu_excess`, as these two may cancel
        ratio = abs(change + mu_excess) / (spherical - ellipsoidal)
        width = self.per_psi.scaled(xp.where(at_pole, 0, ratio))
        if self.atanh:
            parts = sin, cos, mu_excess / change, ellipsoidal / twice_t
            width = xp.amend(
                width, (twice_t < 1) & (cos_1 * cos_2 > 0), self._width_of_narrow_band, *parts
            )
        return xp.where(along_parallel, 0, mu.times(self.degree).value), width

    def _width_of_narrow_band(
        self, sin: Real, cos: Real, mu_excess: Real, ellipsoidal: Real
    ) -> Split:
        """Return Δm/Δψ as cos(mean) and a small correction, in which roundings hardly count.

        Δμ is 2 asin(sin)(1 + mu_excess), and Δψ is 2 atanh t − 2t·ellipsoidal, with t = sin/cos.
        Their plain quotient gathers ten roundings, which can pass 12 nm on a course half way round
        the Earth.
        """
        sin2, t2 = sin * sin, (sin / cos) * (sin / cos)
        arc = sin2 * horner(self.asin, sin2)
        numerator_excess = mu_excess + arc * (1 + mu_excess)
        denominator_excess = t2 * horner(self.atanh, t2) - ellipsoidal
        parallel = self.degree.scaled(cos)
        excess = numerator_excess - denominator_excess
        correction = parallel.value * excess / (1 + denominator_excess)
        return Split(parallel.whole, parallel.rest + correction)


@lru_cache(maxsize=32)
def rhumb_constants(xp: Scalars, ellipsoid: Ellipsoid) -> RhumbConstants:
    """Return the constants for an ellipsoid."""
    to_mu = best_series(xp, LatitudeConversion("geographic", "rectifying", ellipsoid))
    to_phi = best_series(xp, LatitudeConversion("rectifying", "geographic", ellipsoid))
    degree = meridian_degree(xp, ellipsoid)
    lengths = Split.constant(xp, degree), Split.constant(xp, degree * xp.degree)
    powers = range(1, 27) if xp.for_doubles else ()
    asin = tuple(xp.number(math.comb(2 * k, k)) / (4**k * (2 * k + 1)) for k in powers)
    atanh = tuple(1 / xp.number(2 * k + 1) for k in powers)
    return RhumbConstants(meridian_ellipse(xp, ellipsoid), *lengths, to_mu, to_phi, asin, atanh)


def inverse(
    xp: Namespace, c: RhumbConstants, lon_1: Real, lat_1: Real, lon_2: Real, lat_2: Real
) -> tuple[Real, Real, Real]:
    """Return the distance and the azimuths at both ends, which are equal."""
    north, width = c.northing_and_width(xp, *(checked_latitude(xp, lat) for lat in (lat_1, lat_2)))
    change = degrees.longitude_between(xp, lon_1, lon_2)
    east = change.times(width).value
    longer, excess = hypotenuse_parts(xp, east, north)
    distance = longer + excess
    azimuth = degrees.azimuth(xp, Angle(east, north))
    return xp.nan_unless(distance < math.inf, (distance, azimuth, azimuth))


def direct(
    xp: Namespace, c: RhumbConstants, lon: Real, lat: Real, azimuth: Real, distance: Real
) -> tuple[Real, Real, Real]:
    """Return the longitude, the latitude and the azimuth at the end."""
    lat, course = checked_latitude(xp, lat), Angle.from_degrees(xp, azimuth)
    whole, rest = Split.degrees(xp, lat).plus(c.degree.divide_into(xp, distance * course.cos))
    rest = rest + c.to_mu.sum(xp, Angle.from_degrees(xp, lat)) * xp.radian
    end = whole + (rest + c.to_phi.sum(xp, Angle.from_degrees(xp, whole, rest)) * xp.radian)
    # A distance that passes a pole by no more than its rounding error ends at the pole.
    end = xp.nan_unless(abs(end) <= 90 + 512 * xp.input_epsilon, xp.clip(end, -90, 90)) + xp.zero
    east, width = distance * course.sin, c.northing_and_width(xp, lat, end)[1].value
    # At a pole the width is 0, and any course but a meridian winds without end, so it gives NaN.
    change = east / xp.where(east == 0, 1, xp.nan_unless(width > 0, width))
    lon = degrees.longitude_after(xp, lon, Split.degrees(xp, change))
    azimuth = wrap_longitude(xp, azimuth)
    azimuth = xp.where(azimuth == -180, 180, azimuth + xp.zero)
    return xp.nan_unless(abs(lon) + abs(end) < math.inf, (lon, end, azimuth))
