"""The two geodesic problems as formulas of degrees and metres."""

import math

from auxcore._angles import Angle, Split, checked_latitude
from auxcore._engines.namespace import Namespace, Real
from auxcore._lines import degrees
from auxcore._lines.arcs import GeodesicConstants, ParametricLatitude
from auxcore._lines.direct import solve_direct
from auxcore._lines.inverse import Endpoints, solve_inverse


def _parallel(xp: Namespace, c: GeodesicConstants, lat: Real) -> ParametricLatitude:
    return ParametricLatitude.of(xp, c.shape, Angle.from_degrees(xp, checked_latitude(xp, lat)))


def eastward(
    xp: Namespace, c: GeodesicConstants, lon_1: Real, lat_1: Real, lon_2: Real, lat_2: Real
) -> tuple[Endpoints, Real, Real]:
    """Return two points, mirrored if the second is to the west; ±1 for that; and |λ| in degrees."""
    first, second = _parallel(xp, c, lat_1), _parallel(xp, c, lat_2)
    change = degrees.longitude_between(xp, lon_1, lon_2)
    sin, cos = xp.sincosd(*change)
    east = xp.where(xp.where(sin == 0, change.value, sin) < 0, -1, 1)

    def sin_of_sum(lat_1: Real, lat_2: Real, speeds: Real) -> Real:
        sin, _ = xp.sincosd(*Split.degrees(xp, lat_1).plus(Split.degrees(xp, lat_2)))
        return c.shape.b * sin * speeds

    # The latitudes' difference and sum are exact. So even the shortest line has its true azimuth,
    # and so has one that ends beside the antipode.
    speeds = first.speed * second.speed
    ends = Endpoints(first, second, Angle(abs(sin), cos), sin_of_sum(-lat_1, lat_2, speeds))
    opposite = (cos < -7 / 8) & (abs(ends.sin_sum) < 1 / 2)
    balance = xp.amend(ends.sin_sum, opposite, sin_of_sum, lat_1, lat_2, speeds)
    return ends._replace(balance=balance), east, abs(change.value)


def inverse(xp: Namespace, c: GeodesicConstants, *points: Real) -> tuple[Real, Real, Real]:
    """Return the distance and the two azimuths."""
    ends, east, _ = eastward(xp, c, *points)
    line, _ = solve_inverse(xp, c, ends)
    distance = line.arc(xp, c, ends).length(xp, c, -c.a * line.overshoot)
    one, other = (degrees.azimuth(xp, alpha.mirrored(east)) for alpha in line[:2])
    return xp.nan_unless(distance < math.inf, (distance, one, other))


def direct(
    xp: Namespace, c: GeodesicConstants, lon: Real, lat: Real, azimuth: Real, distance: Real
) -> tuple[Real, Real, Real]:
    """Return the longitude, the latitude and the azimuth at the end."""
    end = solve_direct(xp, c, _parallel(xp, c, lat), Angle.from_degrees(xp, azimuth), distance)
    lon, lat = degrees.longitude_after(xp, lon, end.lam), end.phi.degrees(xp).value + xp.zero
    return xp.nan_unless(abs(lon) + abs(lat) < math.inf, (lon, lat, degrees.azimuth(xp, end.alpha)))
