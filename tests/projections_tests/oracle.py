"""Exact results of any projection, from its textbook formula, and the errors measured by them.

Results are cached. A projection is equal to itself on another engine, so the engines share them.
"""

from functools import cache
from typing import NamedTuple

import numpy as np
from mpmath import mp

from tests.projections_tests.cases import case_of
from tests.projections_tests.textbook import ExactEllipsoid

DIGITS = 80
"""Enough to absorb all cancellation in the formulas, and in their numerical derivatives."""
METRES_PER_UNIT = {"m": (1, 1), "km": (1000, 1), "ft": (3048, 10000), "us-ft": (1200, 3937)}
"""Each as a numerator and a denominator."""


class ExactPoint(NamedTuple):
    """A point, its exact image in the projection's unit, and the map's derivatives there."""

    lon: float
    lat: float
    x: mp.mpf
    y: mp.mpf
    metres_per_unit: float
    metres_per_degree: tuple
    """On the ground, east and north."""
    jacobian: mp.matrix
    """Metres east and north on the map, for metres east and north on the ground."""
    axis_signs: tuple
    """For x and y: 1 if the axis points east or north, and −1 if it points west or south."""
    major: float
    """The largest scale in any direction."""
    minor: float
    """The smallest scale in any direction."""

    def forward_error(self, x, y):
        """Return the metres from x and y to the image, divided by the scale where that enlarges."""
        with mp.workdps(DIGITS):
            distance = float(mp.hypot(x - self.x, y - self.y)) * self.metres_per_unit
        return distance / max(1, self.major)

    def inverse_error(self, lon, lat):
        """Return the error of an inverse that was given `float(self.x)` and `float(self.y)`.

        It is in metres on the ground, times the scale where that shrinks. Rounding x and y to
        doubles moves the right answer a little, and that does not count as error.
        """
        with mp.workdps(DIGITS):
            rounding = [
                sign * (float(value) - value) * self.metres_per_unit
                for sign, value in zip(self.axis_signs, (self.x, self.y), strict=True)
            ]
            moved_east, moved_north = mp.lu_solve(self.jacobian, rounding)
            east = ((mp.mpf(lon) - self.lon + 180) % 360 - 180) * self.metres_per_degree[0]
            north = (mp.mpf(lat) - self.lat) * self.metres_per_degree[1]
            return float(mp.hypot(east - moved_east, north - moved_north)) * min(1, self.minor)


def metres_per_unit(p):
    if p.units == "degrees":
        return mp.radians(p.ellipsoid.a)
    if p.units in METRES_PER_UNIT:
        return mp.fdiv(*METRES_PER_UNIT[p.units])
    return mp.mpf(p.units)


@cache
def exact_point(p, lon, lat):
    """Return the `ExactPoint` of a projection at a point that is not a pole."""
    lon, lat = float(lon), float(lat)
    with mp.workdps(DIGITS):
        ellipsoid, formula = ExactEllipsoid(p.ellipsoid), case_of(p).formula
        degrees_east = mp.mpf(lon) - p.lon_0
        if abs(degrees_east) > 180:
            degrees_east -= 360 * mp.nint(degrees_east / 360)
        lam, phi, step = mp.radians(degrees_east), mp.radians(lat), mp.mpf(10) ** -32

        def image(lam, phi):
            return mp.matrix(formula(p, ellipsoid, lam, phi))

        here = image(lam, phi)
        east = (image(lam + step, phi) - here) / (step * ellipsoid.m(phi))
        north = (image(lam, phi + step) - here) / (step * ellipsoid.rho(phi))
        jacobian = mp.matrix([[east[0], north[0]], [east[1], north[1]]])
        minor, major = sorted(map(float, mp.svd_r(jacobian, compute_uv=False)))
        unit = metres_per_unit(p)
        signs = (1 if p.axis[0] == "e" else -1), (1 if p.axis[1] == "n" else -1)
        x, y = signs[0] * (here[0] + p.x_0) / unit, signs[1] * (here[1] + p.y_0) / unit
        per_degree = mp.radians(ellipsoid.m(phi)), mp.radians(ellipsoid.rho(phi))
        return ExactPoint(lon, lat, x, y, float(unit), per_degree, jacobian, signs, major, minor)


def errors(p, lon, lat):
    """Return two arrays: the forward and the inverse errors of a projection at points, in metres.

    The points must be in the projection's domain, so a result that is not finite fails the test.
    """
    lon, lat = np.broadcast_arrays(lon, lat)
    exact = [exact_point(p, *point) for point in zip(lon.tolist(), lat.tolist(), strict=True)]
    images = np.transpose(p.forward(lon, lat)).tolist()
    places = np.transpose(p.inverse([float(e.x) for e in exact], [float(e.y) for e in exact]))
    forward, inverse = [], []
    for point, image, place in zip(exact, images, places.tolist(), strict=True):
        where = f"{p!r} at ({point.lon!r}, {point.lat!r})"
        assert np.isfinite(image).all(), f"forward gives no result for {where}"
        assert np.isfinite(place).all(), f"inverse gives no result for {where}"
        forward.append(point.forward_error(*image))
        inverse.append(point.inverse_error(*place))
    return np.array(forward), np.array(inverse)
