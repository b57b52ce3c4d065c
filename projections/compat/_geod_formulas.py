"""The two geodesic problems with pyproj's conventions, as formulas."""

import math
from functools import lru_cache
from typing import NamedTuple

from auxcore import Ellipsoid
from auxcore._formula_api import (
    GeodesicConstants,
    Namespace,
    Real,
    Scalars,
    check_flattening,
    direct_in_degrees,
    geodesic_constants,
    inverse_in_degrees,
)
from auxcore._runtime import Formula, Kernel


class _Constants(NamedTuple):
    geodesics: GeodesicConstants
    radians: bool
    back_azimuth: bool

    def to_degrees(self, xp: Namespace, *angles: Real) -> tuple[Real, ...]:
        """Convert angles from the caller's unit."""
        return tuple(angle * xp.radian for angle in angles) if self.radians else angles

    def from_degrees(self, xp: Namespace, *angles: Real) -> tuple[Real, ...]:
        """Convert angles to the caller's unit."""
        return tuple(angle * xp.degree for angle in angles) if self.radians else angles

    def final_azimuth(self, xp: Namespace, azimuth: Real) -> Real:
        """Return the azimuth at the end of a line, or the one that leads back."""
        return azimuth + xp.where(azimuth > 0, -180, 180) if self.back_azimuth else azimuth


def _fwd(
    xp: Namespace, c: _Constants, lon: Real, lat: Real, azimuth: Real, distance: Real
) -> tuple[Real, ...]:
    lon, lat, azimuth = c.to_degrees(xp, lon, lat, azimuth)
    # The latitude and the azimuth do not depend on the longitude, so pyproj gives them without it.
    has_lon = abs(lon) < math.inf
    lon = xp.where(has_lon, lon, 0)
    lon, lat, azimuth = direct_in_degrees(xp, c.geodesics, lon, lat, azimuth, distance)
    return c.from_degrees(xp, xp.nan_unless(has_lon, lon), lat, c.final_azimuth(xp, azimuth))


def _inv(xp: Namespace, c: _Constants, *points: Real) -> tuple[Real, ...]:
    lon_1, lat_1, lon_2, lat_2 = c.to_degrees(xp, *points)
    distance, azimuth_1, azimuth_2 = inverse_in_degrees(xp, c.geodesics, lon_1, lat_1, lon_2, lat_2)
    # From a point to itself, pyproj's azimuths point towards the equator.
    same_point = (distance == 0) & ((abs(lat_1) < 90) | (lon_1 == lon_2))
    to_equator = 90 + xp.copysign(90, lat_1)
    azimuth_1, azimuth_2 = xp.either(same_point, (to_equator, to_equator), (azimuth_1, azimuth_2))
    return *c.from_degrees(xp, azimuth_1, c.final_azimuth(xp, azimuth_2)), distance


FWD = Formula(_fwd, 4, 3)
INV = Formula(_inv, 4, 3)


@lru_cache(maxsize=64)
def geod_kernel(
    formula: Formula, ellipsoid: Ellipsoid, radians: bool, back_azimuth: bool, engine: type[Kernel]
) -> Kernel:
    """Return the kernel of `FWD` or `INV`, which all equal `Geod` objects share."""
    check_flattening(ellipsoid)

    def constants(xp: Scalars) -> _Constants:
        return _Constants(geodesic_constants(xp, ellipsoid), radians, back_azimuth)

    return engine(formula, constants)
