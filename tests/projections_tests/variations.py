"""The examples of cases.py, and variations of them that take other paths through the formulas."""

import dataclasses
from typing import NamedTuple

import numpy as np

import projections as P
from tests.projections_tests.cases import JUPITER, NAMES, PROLATE, Region, example, sample_points
from tests.projections_tests.declared_domain import left_out


class Variation(NamedTuple):
    """A projection, and where to compare it with its textbook formula."""

    projection: P.Projection
    region: Region | None = None
    """None stands for the region of the projection's row."""
    factor_tolerance: float = 1e-12
    engines: tuple = ("numba", "numpy")

    def points(self, count):
        return sample_points(self.projection, count, self.region)

    def on(self, ellipsoid):
        """Return the same variation on another ellipsoid."""
        return self._replace(projection=dataclasses.replace(self.projection, ellipsoid=ellipsoid))


EXAMPLES = {name: Variation(example(name)) for name in NAMES}

OTHER_PARAMETERS = {
    "merc by scale": example("merc", lat_ts=None, k_0=0.997, units="us-ft"),
    "stere south by scale": example("stere", lat_0=-90, lat_ts=None, k_0=0.994),
    "stere south": example("stere", lat_0=-90, lat_ts=-71, units="km"),
    "lcc touching": example("lcc", lat_1=46.8, lat_2=None, lat_0=None, k_0=0.99987742),
    "lcc south": example("lcc", lat_1=-18, lat_2=-36, lat_0=0),
    "lcc from the apex": example("lcc", lat_1=-72.5, lat_2=-75.5, lat_0=-90),
    "lcc close parallels": example("lcc", lat_1=45, lat_2=45.00000001, lat_0=45),
    "lcc adjacent doubles": example("lcc", lat_1=45, lat_2=np.nextafter(45, 90), lat_0=45),
    "lcc nearly a cylinder": example("lcc", lat_1=-30, lat_2=30.00001, lat_0=0),
    "lcc nearly a plane": example("lcc", lat_1=89.9999, lat_2=89.99999, lat_0=80),
    "laea north": example("laea", lat_0=90),
    "laea south": example("laea", lat_0=-90),
    "laea equator": example("laea", lat_0=0),
    "laea nearly polar": example("laea", lat_0=89.999999),
    "tmerc south-oriented": example("tmerc", lat_0=-22, k_0=0.9996, axis="wsu", units="ft"),
    "aea south": example("aea", lat_1=-18, lat_2=-36, lat_0=0),
    "aea close parallels": example("aea", lat_1=45, lat_2=45.00000001, lat_0=45),
    "aea nearly a cylinder": example("aea", lat_1=-30, lat_2=30.00001, lat_0=0),
    "aea with a polar parallel": example("aea", lat_1=90, lat_2=60, lat_0=90),
    "cea by scale": example("cea", lat_ts=None, k_0=0.9),
    "omerc mirrored": example("omerc", gamma=None, no_rot=True),
    "eqdc close parallels": P.EquidistantConic(lat_0=45, lat_1=45, lat_2=45.00000001),
    "eqdc touching": P.EquidistantConic(lat_1=-60, lat_2=-60),
    "eqdc south": P.EquidistantConic(lat_0=-32, lat_1=-5, lat_2=-42),
    "eqdc nearly a cylinder": P.EquidistantConic(lat_1=30, lat_2=-29.999999),
    "eqdc with a polar parallel": P.EquidistantConic(lat_0=90, lat_1=90, lat_2=40),
    "eqdc as a plane": P.EquidistantConic(lat_0=90, lat_1=90, lat_2=90),
    "bonne werner": example("bonne", lat_1=90),
    "bonne south-oriented": example("bonne", lat_1=-20, axis="wsu"),
    "bonne nearly sinusoidal": example("bonne", lat_1=1e-6),
    "lcca south": example("lcca", lat_0=-60),
    "lcca nearly a cylinder": example("lcca", lat_0=1e-6),
    "wintri plate carree": example("wintri", lat_1=0),
    "wintri narrow": example("wintri", lat_1=-85),
    "eqc spherical": P.EquidistantCylindrical(lat_0=-20, lat_ts=40, spherical=True),
    "ob_tran south": P.RotatedPole(o_lat_p=-30, o_lon_p=-100.5, lon_0=200),
    "ob_tran equator": P.RotatedPole(o_lat_p=0, o_lon_p=-100.5, lon_0=200),
    "ob_tran north": P.RotatedPole(o_lat_p=90, o_lon_p=-100.5, lon_0=200),
}
"""Other aspects and scales, and parameters near which a textbook formula cancels."""

OTHER_FORMULAS = {
    "cass hyperbolic": Variation(example("cass", hyperbolic=True), Region((-45, 45), (-10, 80))),
    "aeqd polar": Variation(example("aeqd", lat_0=-90)),
    "aeqd guam": Variation(example("aeqd", guam=True), Region((-45, 45))),
}
"""Parameters that select another formula altogether."""

TWO_POINTS = {"lat_0": 40, "lon_1": -10, "lat_1": 25, "lon_2": 30, "lat_2": 55}
"""A central line for the oblique Mercator projection."""

OBLIQUE_GRIDS = {
    "stere": P.Stereographic(lat_0=59.5, lon_0=19.5, k_0=0.999),
    "sterea": P.ObliqueStereographic(lat_0=52.2, lon_0=5.4, k_0=0.9999, x_0=155e3, y_0=463e3),
    "somerc": P.SwissObliqueMercator(lat_0=46.95, lon_0=7.44, x_0=2.6e6, y_0=1.2e6),
    "omerc": P.ObliqueMercator(lat_0=44, lonc=15.3, alpha=53.3, gamma=53.1, k_0=0.9998),
    "omerc-a": P.ObliqueMercator(lat_0=57, lonc=3.7, alpha=323.1, no_uoff=True, y_0=-5e6),
    "omerc-east": P.ObliqueMercator(lat_0=45, lonc=10.1, alpha=89.9999999),
    "omerc-south": P.ObliqueMercator(lat_0=-18.9, lonc=10.1, alpha=18.9),
    "omerc-points": P.ObliqueMercator(**TWO_POINTS),
    "krovak": P.Krovak(),
    "mod_krovak": P.Krovak(modified=True, x_0=-5e6, y_0=-5e6),
}
"""The oblique conformal projections, with parameters like those of national grids."""


def oblique_grid(name, **changes):
    """Return one of `OBLIQUE_GRIDS` on NumPy, with any of its parameters changed."""
    return dataclasses.replace(OBLIQUE_GRIDS[name], engine="numpy", **changes)


AROUND_THE_GRID = Region((-30, 30), (25, 70))
OBLIQUE_VARIATIONS = {
    f"{name} grid": Variation(p, AROUND_THE_GRID, factor_tolerance=1e-13)
    for name, p in OBLIQUE_GRIDS.items()
}

WHOLE_DOMAIN = Region(excludes=lambda p, lam, lat: left_out(p, lam, lat)[0])
"""For the projections whose rows keep to the part of the globe where they are of use."""

ON_THE_EARTH = {
    **EXAMPLES,
    **{title: Variation(p) for title, p in OTHER_PARAMETERS.items()},
    **OTHER_FORMULAS,
    **OBLIQUE_VARIATIONS,
    **{
        f"{name} whole domain": Variation(example(name), WHOLE_DOMAIN)
        for name in (
            "stere-oblique",
            "sterea",
            "somerc",
            "omerc",
            "krovak",
            "ortho",
            "nsper",
            "geos",
            "labrd",
        )
    },
}


def on_other_ellipsoids():
    """Return the variations on a sphere, on a flatter ellipsoid, and on a prolate one."""
    variations = {}
    for title, variation in (EXAMPLES | OTHER_FORMULAS | OBLIQUE_VARIATIONS).items():
        if title not in EXAMPLES:  # the examples stand for these on Numba, which is slow to compile
            variation = variation._replace(engines=("numpy",))
        variations[f"{title} jupiter"] = variation.on(JUPITER)
        variations[f"{title} prolate"] = variation.on(PROLATE)
        if title not in ("cass hyperbolic", "aeqd guam"):  # which exist only on an ellipsoid
            variations[f"{title} sphere"] = variation.on("sphere")
    return variations


def on_extreme_ellipsoids():
    """Return the examples on ellipsoids too far from a sphere for the latitudes' series."""
    # Gauss's sphere moves this one's parallels far.
    flat = oblique_grid("sterea", lat_0=10, ellipsoid=P.Ellipsoid(6e6, 0.4))
    variations = {"sterea grid f=0.4": Variation(flat, AROUND_THE_GRID, 1e-13, ("numpy",))}
    for name, variation in EXAMPLES.items():
        if name in (
            "tmerc",
            "zoned",
            "aeqd",
            "gnom",
            "lcca",
        ):  # their series do not reach so far
            continue
        if name not in ("stere", "cea"):  # each map compiles anew, so on Numba two stand for all
            variation = variation._replace(engines=("numpy",))
        for f in 0.4, -0.3, 0.5:
            if (name, f) != ("col_urban", 0.5):  # which the constructor refuses
                variations[f"{name} f={f}"] = variation.on(P.Ellipsoid(6378137, f))
    return variations


ON_OTHER_ELLIPSOIDS = on_other_ellipsoids()
ON_EXTREME_ELLIPSOIDS = on_extreme_ellipsoids()
