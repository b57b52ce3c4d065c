"""The defining formulas of each step, in mpmath. Call them within `mp.workdps`."""

from mpmath import mp


def geocentric(ellipsoid, lon, lat, h):
    a, f = mp.mpf(ellipsoid.a), mp.mpf(ellipsoid.f)
    e2, lam, phi = f * (2 - f), mp.radians(lon), mp.radians(lat)
    nu = a / mp.sqrt(1 - e2 * mp.sin(phi) ** 2)
    r = (nu + h) * mp.cos(phi)
    return r * mp.cos(lam), r * mp.sin(lam), ((1 - e2) * nu + h) * mp.sin(phi)


def geographic(ellipsoid, x, y, z):
    """The textbook's iteration, which serves near the Earth's surface."""
    a, f = mp.mpf(ellipsoid.a), mp.mpf(ellipsoid.f)
    e2, r, phi = f * (2 - f), mp.hypot(x, y), 0
    for _ in range(20):
        nu = a / mp.sqrt(1 - e2 * mp.sin(phi) ** 2)
        phi = mp.atan2(z + e2 * nu * mp.sin(phi), r)
    h = r * mp.cos(phi) + z * mp.sin(phi) - a * a / nu
    return mp.degrees(mp.atan2(y, x)), mp.degrees(phi), h


def height(ellipsoid, x, y, z):
    """The signed distance to the nearest point, by bisection within the point's quadrant."""
    a, r, z = mp.mpf(ellipsoid.a), mp.hypot(x, y), abs(mp.mpf(z))
    b, low, high = a * (1 - mp.mpf(ellipsoid.f)), 0, mp.pi / 2
    for _ in range(90):
        cos, sin = mp.cos_sin(beta := (low + high) / 2)
        receding = a * r * sin - b * z * cos > (a * a - b * b) * sin * cos
        low, high = (low, beta) if receding else (beta, high)
    return mp.hypot(r - a * cos, z - b * sin) * mp.sign((r / a) ** 2 + (z / b) ** 2 - 1)


def helmert(words, point, inverse=False, epoch=None):
    """EPSG's methods 1032 to 1034, 1053, 1056 and 1061; the inverse transposes, as PROJ's does."""
    years = mp.mpf(epoch) - words["t_epoch"] if epoch else 0

    def now(name):
        return words.get(name, 0) + words.get(f"d{name}", 0) * mp.mpf(years)

    shift, pivot = (mp.matrix([now(kind + axis) for axis in "xyz"]) for kind in ("", "p"))
    x, y, z = (mp.radians(now(f"r{axis}") / 3600) for axis in "xyz")

    def turn(x, y, z):
        return mp.matrix([[0, z, -y], [-z, 0, x], [y, -x, 0]])

    rotation = mp.eye(3) + turn(x, y, z)
    if "exact" in words:
        rotation = mp.expm(turn(0, 0, z)) * mp.expm(turn(0, y, 0)) * mp.expm(turn(x, 0, 0))
    if words["convention"] == "position_vector":
        rotation = rotation.T
    scale, point = 1 + now("s") / 10**6, mp.matrix(point)
    if inverse:
        return tuple(rotation.T * (point - shift - pivot) / scale + pivot)
    return tuple(scale * rotation * (point - pivot) + pivot + shift)


def radii(ellipsoid, lat):
    """The radii of curvature of the meridian and of the prime vertical."""
    f = mp.mpf(ellipsoid.f)
    e2 = f * (2 - f)
    w = mp.sqrt(1 - e2 * mp.sin(mp.radians(lat)) ** 2)
    return ellipsoid.a * (1 - e2) / w**3, ellipsoid.a / w


def east_north_up(lon, lat):
    """The matrix of EPSG's method 9836, whose rows are those three directions."""
    (cl, sl), (cp, sp) = mp.cos_sin(mp.radians(lon)), mp.cos_sin(mp.radians(lat))
    return mp.matrix([[-sl, cl, 0], [-sp * cl, -sp * sl, cp], [cp * cl, cp * sl, sp]])


def molodensky(ellipsoid, words, point):
    """The shift of EPSG's methods 9604 and 9605, in degrees and metres."""
    (lon, lat, h), a, f = point, mp.mpf(ellipsoid.a), mp.mpf(ellipsoid.f)
    dx, dy, dz, da, df = (words[f"d{name}"] for name in "xyzaf")
    east, north, up = east_north_up(lon, lat) * mp.matrix([dx, dy, dz])
    (rho, nu), (cos, sin), b = radii(ellipsoid, lat), mp.cos_sin(mp.radians(lat)), a * (1 - f)
    if "abridged" in words:
        dlat = (north + (a * df + f * da) * 2 * sin * cos) / rho
        dlon, dh = east / (nu * cos), up + (a * df + f * da) * sin**2 - da
    else:
        north += (da * nu * f * (2 - f) / a + df * (rho * a / b + nu * b / a)) * sin * cos
        dlat, dlon = north / (rho + h), east / ((nu + h) * cos)
        dh = up - da * a / nu + df * b / a * nu * sin**2
    return mp.matrix([mp.degrees(dlon), mp.degrees(dlat), dh])


def apart(one, other):
    return float(mp.norm([mp.mpf(a) - b for a, b in zip(one, other, strict=True)]))


def apart_on(ellipsoid, one, other):
    """Metres between two points, each a longitude, a latitude and a height."""
    return apart(geocentric(ellipsoid, *one), geocentric(ellipsoid, *other))
