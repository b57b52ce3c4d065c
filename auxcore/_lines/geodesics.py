"""The direct and inverse geodesic problems, as formulas that take and give degrees and metres."""

import math

from auxcore._angles import Angle, Split, checked_latitude
from auxcore._engines.namespace import Namespace, Real
from auxcore._lines import degrees
from auxcore._lines.arcs import GeodesicConstants, ParametricLatitude
from auxcore._lines.direct import solve_direct
from auxcore._lines.inverse import Endpoints, solve_inverse


def _parametric_latitude(xp: Namespace, c: GeodesicConstants, lat: Real) -> ParametricLatitude:
    return ParametricLatitude.of(xp, c.shape, Angle.from_degrees(xp, checked_latitude(xp, lat)))


def eastward_endpoints(
    xp: Namespace, c: GeodesicConstants, lon_1: Real, lat_1: Real, lon_2: Real, lat_2: Real
) -> tuple[Endpoints, Real, Real]:
    """Prepare two points for `solve_inverse`, which needs the second to be east of the first.

    Return the endpoints, mirrored if necessary; −1 if they were mirrored and 1 if not; and the
    absolute difference of their longitudes in degrees.
    """
    first, second = _parametric_latitude(xp, c, lat_1), _parametric_latitude(xp, c, lat_2)
    change = degrees.longitude_between(xp, lon_1, lon_2)
    sin, cos = xp.sincosd(*change)
    east = xp.where(xp.where(sin == 0, change.value, sin) < 0, -1, 1)

    def sin_of_sum(lat_1: Real, lat_2: Real, speeds: Real) -> Real:
        """Return sin(β₁ + β₂), from the exact sum of the geographic latitudes."""
        sin, _ = xp.sincosd(*Split.degrees(xp, lat_1).plus(Split.degrees(xp, lat_2)))
        return c.shape.b * sin * speeds

    # The latitudes' difference and sum are exact. So even the shortest line has its true azimuth,
    # and so has one that ends beside the antipode.
    speeds = first.speed * second.speed
    ends = Endpoints(first, second, Angle(abs(sin), cos), sin_of_sum(-lat_1, lat_2, speeds))
    near_antipode = (cos < -7 / 8) & (abs(ends.sin_sum) < 1 / 2)
    sin_sum = xp.amend(ends.sin_sum, near_antipode, sin_of_sum, lat_1, lat_2, speeds)
    return ends._replace(exact_sin_sum=sin_sum), east, abs(change.value)


def inverse_in_degrees(
    xp: Namespace, c: GeodesicConstants, *points: Real
) -> tuple[Real, Real, Real]:
    """Return the distance and the two azimuths."""
    ends, east, _ = eastward_endpoints(xp, c, *points)
    line, _ = solve_inverse(xp, c, ends)
    distance = line.arc(xp, c, ends).length(xp, c, -c.a * line.overshoot)
    azimuth_1 = degrees.azimuth(xp, line.alpha_1.mirrored(east))
    azimuth_2 = degrees.azimuth(xp, line.alpha_2.mirrored(east))
    return xp.nan_unless(distance < math.inf, (distance, azimuth_1, azimuth_2))


def direct_in_degrees(
    xp: Namespace, c: GeodesicConstants, lon: Real, lat: Real, azimuth: Real, distance: Real
) -> tuple[Real, Real, Real]:
    """Return the longitude, the latitude and the azimuth at the end."""
    end = solve_direct(
        xp, c, _parametric_latitude(xp, c, lat), Angle.from_degrees(xp, azimuth), distance
    )
    lon, lat = degrees.longitude_after(xp, lon, end.lam), end.phi.degrees(xp).value + xp.zero
    return xp.nan_unless(abs(lon) + abs(lat) < math.inf, (lon, lat, degrees.azimuth(xp, end.alpha)))
