"""The defining formulas and the examples of projections/_maps/oblique.

The formulas are those of Snyder's *Working Manual* and of EPSG's Guidance Note 7-2, with
arctangents of two arguments wherever the map goes on beyond 90°.
"""

from mpmath import mp

from projections import (
    Krovak,
    ObliqueMercator,
    ObliqueStereographic,
    Stereographic,
    SwissObliqueMercator,
)
from tests.projections_tests.families import Case


def radians(degrees):
    return mp.radians(degrees) * (1 - mp.mpf(10) ** -30 if abs(degrees) == 90 else 1)


def gudermannian(psi):
    return mp.atan(mp.sinh(psi))


class Gauss:
    def __init__(self, p, g):
        phi_0 = radians(p.lat_0)
        self.g, self.b = g, mp.sqrt(1 + g.e2 * mp.cos(phi_0) ** 4 / (1 - g.e2))
        self.radius = p.k_0 * g.a * mp.sqrt(1 - g.e2) / (1 - g.e2 * mp.sin(phi_0) ** 2)
        self.origin = mp.asin(mp.sin(phi_0) / self.b)
        self.k = mp.asinh(mp.tan(self.origin)) - self.b * g.psi(phi_0)

    def psi(self, phi):
        return self.b * self.g.psi(phi) + self.k

    def latitude(self, phi):
        return gudermannian(self.psi(phi))


def about(centre, lam, lat):
    """Return a point's east, north and up components at a centre."""
    sin, cos = mp.sin(lat), mp.cos(lat)
    north = mp.cos(centre) * sin - mp.sin(centre) * cos * mp.cos(lam)
    return cos * mp.sin(lam), north, mp.sin(centre) * sin + mp.cos(centre) * cos * mp.cos(lam)


def stereographic(p, g, lam, phi):
    chi_0 = gudermannian(g.psi(radians(p.lat_0)))
    east, north, up = about(chi_0, lam, gudermannian(g.psi(phi)))
    a = 2 * p.k_0 * g.m(radians(p.lat_0)) / (mp.cos(chi_0) * (1 + up))
    return a * east, a * north


def oblique_stereographic(p, g, lam, phi):
    s = Gauss(p, g)
    east, north, up = about(s.origin, s.b * lam, s.latitude(phi))
    return 2 * s.radius * east / (1 + up), 2 * s.radius * north / (1 + up)


def swiss(p, g, lam, phi):
    s = Gauss(p, g)
    east, north, up = about(s.origin, s.b * lam, s.latitude(phi))
    return s.radius * mp.atan2(east, up), s.radius * mp.atanh(north)


def hotine(p, g, lam, phi):
    """λ counts from p.lon_0, which is Greenwich."""
    s = Gauss(p, g)
    d = 1 / mp.cos(s.origin)
    if p.alpha is None:
        one, two = s.psi(mp.radians(p.lat_1)), s.psi(mp.radians(p.lat_2))
        lam_1 = mp.radians(p.lon_1)
        gap = mp.radians((mp.mpf(p.lon_1) - p.lon_2 + 180) % 360 - 180)
        ratio = mp.tanh((one + two) / 2) / mp.tanh((two - one) / 2)  # Snyder's −J/P
        lam_0 = lam_1 - gap / 2 + mp.atan(ratio * mp.tan(s.b * gap / 2)) / s.b
        gamma_0 = mp.atan(mp.sin(s.b * (lam_1 - lam_0)) / mp.sinh(one))
        gamma = alpha = mp.asin(d * mp.sin(gamma_0))
    else:
        alpha, gamma = mp.radians(p.alpha), mp.radians(p.alpha if p.gamma is None else p.gamma)
        gamma_0 = mp.asin(mp.sin(alpha) / d)
        lam_0 = mp.radians(p.lonc) - mp.re(mp.asin(mp.tan(s.origin) * mp.tan(gamma_0))) / s.b
    lon = s.b * ((lam - lam_0 + mp.pi) % (2 * mp.pi) - mp.pi)
    sinh, cosh = mp.sinh(s.psi(phi)), mp.cosh(s.psi(phi))
    v = -s.radius * mp.atanh((sinh * mp.sin(gamma_0) - mp.sin(lon) * mp.cos(gamma_0)) / cosh)
    u = s.radius * mp.atan2(sinh * mp.cos(gamma_0) + mp.sin(lon) * mp.sin(gamma_0), mp.cos(lon))
    if p.no_rot:
        return u, v
    if not p.no_uoff:
        u -= s.radius * mp.atan2(mp.tan(s.origin), abs(mp.cos(alpha)))
    return v * mp.cos(gamma) + u * mp.sin(gamma), u * mp.cos(gamma) - v * mp.sin(gamma)


def krovak_correction(southing, westing):
    c1, c2, c3, c4, c5 = (
        2.946529277e-2,
        2.515965696e-2,
        1.193845912e-7,
        -4.668270147e-7,
        9.233980362e-12,
    )
    c6, c7, c8, c9, c10 = (
        1.523735715e-12,
        1.696780024e-18,
        4.408314235e-18,
        -8.331083518e-24,
        -3.689471323e-24,
    )
    x, y = southing - 1089000, westing - 654000
    square, cube_x, cube_y = x * x - y * y, x * (x * x - 3 * y * y), y * (3 * x * x - y * y)
    even, odd = x**4 + y**4 - 6 * x * x * y * y, 4 * x * y * square
    dx = c1 + c3 * x - c4 * y - 2 * c6 * x * y + c5 * square + c7 * cube_x - c8 * cube_y
    dy = c2 + c3 * y + c4 * x + 2 * c5 * x * y + c6 * square + c8 * cube_x + c7 * cube_y
    return dx + c9 * odd + c10 * even, dy - c10 * odd + c9 * even


def krovak(p, g, lam, phi):
    s, parallel = Gauss(p, g), mp.radians(78.5)
    apex = mp.radians(59 + mp.mpf(42) / 60 + mp.mpf("42.69689") / 3600)
    east, north, up = about(apex, s.b * lam, s.latitude(phi))
    n = mp.sin(parallel)
    ratio = mp.tan(mp.pi / 4 + parallel / 2) / mp.tan(mp.pi / 4 + mp.asin(up) / 2)
    r, theta = s.radius / mp.tan(parallel) * ratio**n, n * mp.atan2(-east, -north)
    southing, westing = r * mp.cos(theta), r * mp.sin(theta)
    dx, dy = krovak_correction(southing, westing) if p.modified else (0, 0)
    return dy - westing, dx - southing


HEMISPHERE = (-80, 80), (-10, 90)
CASES = {
    "stere-oblique": Case(Stereographic, {"lat_0": 35.0, "k_0": 0.999}, stereographic, HEMISPHERE),
    "sterea": Case(
        ObliqueStereographic, {"lat_0": 35.0, "k_0": 0.999}, oblique_stereographic, HEMISPHERE
    ),
    "somerc": Case(
        SwissObliqueMercator, {"lat_0": 35.0, "k_0": 0.999}, swiss, ((-60, 60), (-10, 80))
    ),
    "omerc": Case(
        ObliqueMercator,
        {"lat_0": 35.0, "alpha": 25.0, "gamma": 90.0, "k_0": 0.999},
        hotine,
        ((-20, 60), (-20, 70)),
        centred=False,
    ),
    "krovak": Case(Krovak, {}, krovak, ((-60, 60), (0, 58)), centred=False),
}
