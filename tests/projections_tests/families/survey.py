"""The defining formulas and the examples of projections/_maps/survey.

The formulas are those of EPSG's Guidance Note 7-2, and of Snyder's manual for the sphere. Geodesics
come from their elliptic integrals, with no series.
"""

from mpmath import mp

from projections import AzimuthalEquidistant, Cassini, ColombiaUrban, Polyconic
from tests.projections_tests.families import Case


def normal(g, phi):
    return g.a / mp.sqrt(1 - g.e2 * mp.sin(phi) ** 2)


def cassini(p, g, lam, phi):
    phi_0, nu = mp.radians(p.lat_0), normal(g, phi)
    if not g.e2:
        along = mp.atan2(mp.tan(phi), mp.cos(lam))
        return g.a * mp.asin(mp.cos(phi) * mp.sin(lam)), g.a * (along - phi_0)
    a, t, c = lam * mp.cos(phi), mp.tan(phi) ** 2, g.e2 * mp.cos(phi) ** 2 / (1 - g.e2)
    x = nu * (a - t * a**3 / 6 - (8 - t + 8 * c) * t * a**5 / 120)
    y = g.arc(phi) - g.arc(phi_0) + nu * mp.tan(phi) * (a**2 / 2 + (5 - t + 6 * c) * a**4 / 24)
    return x, y - y**3 / (6 * g.rho(phi) * nu) if p.hyperbolic else y


def polyconic(p, g, lam, phi):
    y_0 = g.arc(mp.radians(p.lat_0))
    if not phi:
        return g.a * lam, -y_0
    with mp.extradps(80):
        radius, turn = normal(g, phi) / mp.tan(phi), lam * mp.sin(phi)
        return radius * mp.sin(turn), g.arc(phi) - y_0 + radius * (1 - mp.cos(turn))


def colombia_urban(p, g, lam, phi):
    phi_0 = mp.radians(p.lat_0)
    rho_0, nu_0, east = g.rho(phi_0), normal(g, phi_0), lam * g.m(phi)
    a, b = 1 + p.h_0 / nu_0, mp.tan(phi_0) / (2 * rho_0 * nu_0)
    return a * east, (1 + p.h_0 / g.rho((phi + phi_0) / 2)) * rho_0 * (phi - phi_0 + b * east**2)


def guam(p, g, lam, phi):
    x = lam * g.m(phi)
    rise = x**2 * mp.tan(phi) / (2 * normal(g, phi))
    return x, g.arc(phi) - g.arc(mp.radians(p.lat_0)) + rise


def periodic_integral(function, start, end, count=48):
    """Integrate an even function of period π by its Fourier series, which converges quickly."""
    nodes = [mp.pi * (j + mp.mpf(0.5)) / (2 * count) for j in range(count)]
    values = [function(node) for node in nodes]
    total = mp.fsum(values) / count * (end - start)
    cosines = [mp.cos(2 * node) for node in nodes]
    before, now = [1] * count, cosines
    for k in range(1, count):
        amplitude = mp.fdot(values, now) / (k * count)
        total += amplitude * (mp.sin(2 * k * end) - mp.sin(2 * k * start))
        if abs(amplitude) < mp.eps:
            break
        before, now = now, [2 * c * t - u for c, t, u in zip(cosines, now, before, strict=True)]
    return total


def azimuthal_equidistant(p, g, lam, phi):
    """Solve for the longitude ω on Bessel's sphere. It does not serve beside the cut locus."""
    if p.guam:
        return guam(p, g, lam, phi)
    if abs(p.lat_0) == 90:
        sign = p.lat_0 / 90
        rho = g.arc(mp.pi / 2) - g.arc(sign * phi)
        return rho * mp.sin(lam), -sign * rho * mp.cos(lam)
    b = mp.sqrt(1 - g.e2)
    one, two = (mp.atan(b * mp.tan(angle)) for angle in (mp.radians(p.lat_0), phi))

    def circle(omega):
        east = mp.cos(two) * mp.sin(omega)
        north = mp.cos(one) * mp.sin(two) - mp.sin(one) * mp.cos(two) * mp.cos(omega)
        up = mp.sin(one) * mp.sin(two) + mp.cos(one) * mp.cos(two) * mp.cos(omega)
        alpha = mp.atan2(east, north)
        start = mp.atan2(mp.sin(one), mp.cos(one) * mp.cos(alpha))
        sin_0 = mp.cos(one) * mp.sin(alpha)
        k2 = g.e2 / b**2 * (1 - sin_0**2)
        return alpha, sin_0, k2, start, start + mp.atan2(mp.hypot(east, north), up)

    def miss(omega):
        _, sin_0, k2, *ends = circle(omega)
        lag = periodic_integral(
            lambda sigma: g.e2 / (1 + b * mp.sqrt(1 + k2 * mp.sin(sigma) ** 2)),
            *ends,
            count=20 if abs(g.e2) < 0.01 else 40,
        )
        return omega - sin_0 * lag - lam

    omega = mp.findroot(miss, (lam, lam - miss(lam)), tol=1e-60) if miss(lam) else lam
    alpha, _, k2, start, end = circle(omega)
    distance = g.a * b * (mp.ellipe(end, -k2) - mp.ellipe(start, -k2))
    return distance * mp.sin(alpha), distance * mp.cos(alpha)


CASES = {
    "cass": Case(Cassini, {"lat_0": 35.0}, cassini, ((-45, 45), (-90, 90))),
    "poly": Case(Polyconic, {"lat_0": 35.0}, polyconic),
    "col_urban": Case(ColombiaUrban, {"lat_0": 35.0, "h_0": 2550.0}, colombia_urban),
    "aeqd": Case(
        AzimuthalEquidistant, {"lat_0": 35.0}, azimuthal_equidistant, ((-170, 170), (-90, 90))
    ),
}
