"""The errors of lines and areas, in metres and square metres, as the oracle judges them."""

import math

import numpy as np

from auxcore import geodesic_direct, geodesic_inverse, polygon_area, rhumb_direct, rhumb_inverse
from tests.auxcore_tests.line_oracle import Geodesic


def _radians_between(oracle, one, other):
    return oracle.mp.radians(abs((oracle.mp.mpf(one) - other + 180) % 360 - 180))


def geodesic_errors(oracle, ellipsoid, points, engine):
    """Follow the line found from each end, and see how far it misses the other."""
    lon_1, lat_1, lon_2, lat_2 = points
    distance, one, other = geodesic_inverse(*points, ellipsoid, engine=engine)
    there = Geodesic(oracle, lon_1, lat_1, one, distance)
    back = Geodesic(oracle, lon_2, lat_2, other, -distance)
    (ahead, right), (_, left) = there.miss(lon_2, lat_2), back.miss(lon_1, lat_1)
    end = geodesic_direct(lon_1, lat_1, one, distance, ellipsoid, engine=engine)
    # Near a pole an azimuth turns with the longitude, so directions are compared in space.
    headings = []
    for lon, lat, azimuth in end, (there.lon, there.lat, there.azimuth):
        (sin, cos), (_, east, north) = oracle.sincos(azimuth), oracle.place(lon, lat)
        headings.append([sin * e + cos * n for e, n in zip(east, north, strict=True)])
    return {
        "distance": abs(ahead) if distance >= 0 and there.is_shortest() else math.inf,
        "azimuths": max(abs(right), abs(left)),
        "end": oracle.gap(end[:2], (there.lon, there.lat)),
        "last azimuth": oracle.a * oracle.mp.norm([p - q for p, q in zip(*headings, strict=True)]),
    }


def rhumb_errors(oracle, ellipsoid, points, engine):
    """Return the errors of a rhumb line between two points, neither of which may be a pole."""
    distance, azimuth, _ = rhumb_inverse(*points, ellipsoid, engine=engine)
    mp, (east, north) = oracle.mp, oracle.rhumb(*points)
    departure = *points[:2], azimuth, distance
    end = rhumb_direct(*departure, ellipsoid, engine=engine)
    return {
        "distance": abs(mp.hypot(east, north) - distance),
        "azimuth": distance * _radians_between(oracle, azimuth, mp.degrees(mp.atan2(east, north))),
        "end": oracle.gap(end[:2], oracle.rhumb_end(*departure)),
    }


def area_error(oracle, ellipsoid, lon, lat, engines):
    """Return the greatest error of a ring's area on any of the engines.

    The library's own edges serve only as first guesses for the oracle, and to choose between
    geodesics that are equally short.
    """
    distance, azimuth, _ = geodesic_inverse(lon, lat, np.roll(lon, -1), np.roll(lat, -1), ellipsoid)
    guesses = zip(azimuth.tolist(), distance.tolist(), strict=True)
    true = oracle.area(lon.tolist(), lat.tolist(), guesses)
    return np.max([float(abs(polygon_area(lon, lat, ellipsoid, engine=e) - true)) for e in engines])
