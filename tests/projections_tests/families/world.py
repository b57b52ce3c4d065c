"""The defining formulas and the examples of projections/_maps/world.

The formulas are Snyder's, and Equal Earth's those of EPSG's Guidance Note 7-2. Robinson's map is
defined by PROJ's figures; they come from the library, and test_world.py checks them against PROJ.
"""

from mpmath import mp

import projections as world
from projections._maps.common import robinson_table
from tests.projections_tests.families import Case


def sinusoidal(p, g, lam, phi):
    return lam * g.m(phi), g.arc(phi)


def equidistant_conic(p, g, lam, phi):
    one, two = mp.radians(p.lat_1), mp.radians(p.lat_2)
    n = mp.sin(one) if one == two else (g.m(one) - g.m(two)) / (g.arc(two) - g.arc(one))
    rho, rho_0 = (g.m(one) / n + g.arc(one) - g.arc(x) for x in (phi, mp.radians(p.lat_0)))
    return rho * mp.sin(n * lam), rho_0 - rho * mp.cos(n * lam)


def equidistant_cylindrical(p, g, lam, phi):
    true, origin = mp.radians(p.lat_ts), mp.radians(p.lat_0)
    if p.spherical:
        return g.a * mp.cos(true) * lam, g.a * (phi - origin)
    return g.m(true) * lam, g.arc(phi) - g.arc(origin)


def equal_earth(p, g, lam, phi):
    a1, a2, a3, a4 = map(mp.mpf, ("1.340264", "-0.081106", "0.000893", "0.003796"))
    q_pole = g.q(mp.pi / 2)
    radius, theta = mp.sqrt(q_pole / 2), mp.asin(mp.sqrt(3) / 2 * g.q(phi) / q_pole)
    slope = a1 + 3 * a2 * theta**2 + 7 * a3 * theta**6 + 9 * a4 * theta**8
    x = 2 * lam * mp.cos(theta) / (mp.sqrt(3) * slope)
    return radius * x, radius * (a1 * theta + a2 * theta**3 + a3 * theta**7 + a4 * theta**9)


def mollweide(p, g, lam, phi):
    target = mp.pi * abs(mp.sin(phi))
    double = mp.pi - mp.cbrt(6 * (mp.pi - target))
    for _ in range(12):  # Newton's method, from within a fifth of the distance to the pole
        double -= (double + mp.sin(double) - target) / (1 + mp.cos(double))
    theta = mp.sign(phi) * double / 2
    return mp.sqrt(8) / mp.pi * g.a * lam * mp.cos(theta), mp.sqrt(2) * g.a * mp.sin(theta)


def robinson(p, g, lam, phi):
    """PROJ's cubics, without the bridges that end them."""
    lat = mp.degrees(abs(phi))
    row = int(lat / 5 + mp.mpf(10) ** -40)
    x, y = (
        mp.polyval(table[row, ::-1].tolist(), lat - 5 * row)
        for table in (robinson_table.X, robinson_table.Y)
    )
    return mp.mpf("0.8487") * g.a * lam * x, mp.mpf("1.3523") * g.a * mp.sign(phi) * y


CASES = {
    "sinu": Case(world.Sinusoidal, {}, sinusoidal),
    "eqdc": Case(
        world.EquidistantConic, {"lat_0": 35.0, "lat_1": 25.0, "lat_2": 50.0}, equidistant_conic
    ),
    "eqc": Case(
        world.EquidistantCylindrical, {"lat_0": 35.0, "lat_ts": 20.0}, equidistant_cylindrical
    ),
    "eqearth": Case(world.EqualEarth, {}, equal_earth),
    "moll": Case(world.Mollweide, {}, mollweide),
    "robin": Case(world.Robinson, {}, robinson),
}
