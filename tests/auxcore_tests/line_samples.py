"""Random pairs of points and random rings, of the kinds that are hard for geodesics."""

import numpy as np

from tests.auxcore_tests.line_oracle import Geodesic, Oracle


def every(kinds):
    """Join the pairs of points of all kinds into one array of four rows."""
    return np.hstack(list(kinds.values()))


def pairs(count, f, seed=0):
    """Return `count` pairs of points of each kind, as the rows lon1, lat1, lon2 and lat2."""
    random = np.random.default_rng(seed)

    def between(low, high):
        return random.uniform(low, high, count)

    def one_of(*choices):
        return np.choose(random.integers(len(choices), size=count), choices)

    def scale(low, high):
        return one_of(-1, 1) * 10 ** between(low, high)

    def tiny():
        return one_of(0, scale(-17, 1), scale(-17, -11), scale(-320, -17))

    def latitude():
        return np.degrees(np.arcsin(between(-1, 1)))

    def pole():
        return one_of(-1, 1) * (90 - abs(tiny()))

    lon, anywhere = between(-180, 180), latitude()
    lat = one_of(anywhere, anywhere, anywhere, np.rint(anywhere), tiny(), pole())
    # Half the width of the astroid round the antipode, in longitude and in latitude.
    beta = np.arctan((1 - f) * np.tan(np.radians(lat)))
    wide = 180 * f * np.cos(beta) * (1 - f * np.sin(beta) ** 2 / 4 * one_of(1, between(0.8, 1.2)))
    tall, turn, close = wide * np.cos(beta), between(0, 2 * np.pi), 1 + scale(-16, 0)
    kinds = {
        "anywhere": (lon, anywhere, between(-180, 180), latitude()),
        "antipodal": (0, lat, 180 + tiny(), tiny() - lat),
        "nearly antipodal": (lon, lat, lon + 180 + scale(-14, 2), scale(-14, 2) - lat),
        "round the astroid": (0, lat, 180 + wide * between(-12, 12), tall * between(-12, 12) - lat),
        "in the astroid": (0, lat, 180 + wide * between(-1, 1), tall * between(-1, 1) - lat),
        "astroid": (0, lat, 180 + wide * np.cos(turn) ** 3, tall * np.sin(turn) ** 3 - lat),
        "east cusp": (0, lat, 180 - wide * close, tiny() - lat),
        "north cusp": (0, lat, 180 + tiny(), tall * one_of(close, between(-2, 2)) - lat),
        "cut": (0, lat, 180 + wide * between(-2, 2), tiny() - lat),
        "equal or opposite": (lon, lat, between(-180, 180), one_of(lat, -lat)),
        "coincident": (lon, lat, lon + one_of(0, 360), lat),
        "meridian": (0, lat, one_of(0, 180, -180) + tiny(), latitude()),
        "equator": (0, tiny(), one_of(lon, 180 - 180 * f * close, 180 + scale(-3, 2)), tiny()),
        "pole": (lon, pole(), between(-180, 180), one_of(latitude(), pole())),
        "short": (lon, lat, lon + scale(-15, 0), lat + scale(-15, 0)),
        "tiny": (tiny(), one_of(lat, tiny()), tiny(), 0),
        "huge longitude": (scale(2, 300), lat, scale(2, 20), latitude()),
    }
    kinds["tiny"] = (*kinds["tiny"][:3], kinds["tiny"][1] + tiny())
    rows = {kind: np.array(np.broadcast_arrays(*four), float) for kind, four in kinds.items()}
    for four in rows.values():
        four[1::2] = four[1::2].clip(-90, 90)
    return rows


def rings(vertices, seed=0):
    """Return, by kind, the longitudes and latitudes of a ring."""
    random = np.random.default_rng(seed)
    turn = np.sort(random.uniform(0, 2 * np.pi, vertices))
    if random.choice([-1, 1]) < 0:  # a clockwise ring
        turn = turn[::-1]
    lon, lat, pole = random.uniform(-180, 180), random.uniform(-60, 60), random.choice([-90, 90])

    def star(lon, size):
        radius = size * random.uniform(0.5, 1, vertices)
        return (lon + radius * np.cos(turn) + 180) % 360 - 180, lat + radius * np.sin(turn)

    def nearly_antipodal(size):
        east, north = size * random.uniform(-1, 1, 2)
        return np.array([lon, lon + 180 + east, lon + 70]), np.array([lat, north - lat, 10])

    through = star(lon, 25)
    through[1][0] = pole
    return {
        "tiny": star(lon, 10 ** random.uniform(-8, -2)),
        "country": star(lon, 5),
        "antimeridian": star(180, 25),
        "round a pole": (np.degrees(turn), pole * (1 - 10 ** random.uniform(-6, 0, vertices))),
        "hemisphere": (np.degrees(turn), random.uniform(-5, 5, vertices)),
        "through a pole": through,
        "over a pole": (np.rint(lon) + np.array([0, 180, 70]), pole * random.uniform(0.1, 1, 3)),
        "scattered": (random.uniform(-180, 180, vertices), random.uniform(-90, 90, vertices)),
        "long edge": nearly_antipodal(10),
        "nearly antipodal edge": nearly_antipodal(10 ** random.uniform(-6, 0)),
    }


def cusp_rings(f, metres, seed=0):
    """Return triangles with an edge that ends about so far from a cusp of the astroid.

    The cusps are where the line that sets out due east, and the meridian, meet their neighbours.
    """
    random = np.random.default_rng(seed)
    lat, oracle = random.uniform(-70, 70), Oracle(6378137, f, 20)
    found = {}
    for kind, azimuth in ("east cusp", 90), ("north cusp", 0):
        # On an oblate ellipsoid the second is beyond the shortest lines, on a prolate the first.
        length = oracle.mp.findroot(
            lambda s, azimuth=azimuth: Geodesic(oracle, 0, lat, azimuth, s).reduced,
            (2.0e7, 2.01e7),
            tol=1e-18,
            verify=False,
        )
        cusp, turn = Geodesic(oracle, 0, lat, azimuth, length), random.uniform(0, 2 * np.pi)
        east = metres / 111_000 * np.cos(turn) / np.cos(np.radians(lat))
        north = metres / 111_000 * np.sin(turn)
        found[kind] = np.array([[0, cusp.lon + east, 70], [lat, cusp.lat + north, 10]], float)
    return found


def courses(count, seed=0):
    """Return pairs of points as `pairs` does, of the kinds that are hard for rhumb lines."""
    random = np.random.default_rng(seed)
    lon, lat, other = (random.uniform(-size, size, count) for size in (180, 90, 90))
    far = lon + random.choice([-1, 1], count) * random.uniform(150, 180, count)
    tiny = random.choice([-1, 1], count) * 10 ** random.uniform(-15, 0, count)
    half = np.rint(lat / 2) + 0.5  # where the two latitudes round to different degrees
    kinds = {
        "anywhere": (lon, lat, random.uniform(-180, 180, count), other),
        "nearly east": (lon, lat * 0.98, far, lat * 0.98 + tiny),
        "nearly east, low": (lon, lat / 4, far, lat / 4 + tiny),
        "across half a degree": (lon, half - abs(tiny) / 2, far, half + abs(tiny[::-1]) / 2),
        "slanting, low": (lon, lat / 4, far, other / 4),
        "parallel": (lon, lat, far, lat),
        "nearly north": (lon, lat, lon + tiny, other),
        "short": (lon, lat * 0.98, lon + tiny[::-1], lat * 0.98 + tiny),
    }
    return {kind: np.array(four) for kind, four in kinds.items()}
