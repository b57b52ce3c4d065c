"""The one table of all projections, from which the tests work.

Each row of `CASES` has a projection's example, its textbook formula, and a region inside its
domain. To measure a row against its formula:

>>> from tests.projections_tests.oracle import errors, exact_point
>>> p = example("moll", engine="numpy")  # any key of CASES; NAMES lists them
>>> lon, lat = sample_points(p, 3)  # random points in the row's region
>>> exact = exact_point(p, lon[0], lat[0])  # exact.x and exact.y are the formula's, to 80 digits
>>> exact.forward_error(*p.forward(lon[0], lat[0])) < 5e-9  # in metres, for anyone's x and y
True
>>> exact.inverse_error(*p.inverse(float(exact.x), float(exact.y))) < 5e-9
True
>>> forward, inverse = errors(p, lon, lat)  # the same two errors of p, at every point
"""

import dataclasses
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

import projections as P
from projections._frame.interface import centre_of
from tests.projections_tests import textbook


class Region(NamedTuple):
    """Where to sample a projection. It must give a number for every point there."""

    longitudes: tuple = (-180, 180)
    """The western and eastern bounds, in degrees from the central meridian."""
    latitudes: tuple = (-90, 90)
    excludes: Callable | None = None
    """A function of (projection, degrees from the central meridian, latitude) that marks the
    points to leave out."""


class Case(NamedTuple):
    """One row of the table."""

    kind: type
    formula: Callable
    """The projection's function in `textbook`."""
    parameters: dict
    """The example, to which `example` adds `ORIGIN`. It must show (−70°, 40°) and (−60°, 45°)."""
    region: Region = Region()
    centred: bool = True
    """Whether the projection's centre lands on its false origin."""


def far_from_the_central_meridian(projection, lam, lat):
    """Mark the points near the two caps that transverse Mercator leaves out.

    The caps are centred on the equator, 90° from the central meridian. They grow with flattening.
    """
    limit = 70 if abs(projection.ellipsoid.f) < 0.01 else 30
    return abs(np.cos(np.radians(lat)) * np.sin(np.radians(lam))) >= np.sin(np.radians(limit))


ORIGIN = {"lon_0": -71.3, "x_0": 412345.6, "y_0": -765432.1}
"""No part of it is zero or round, so a formula that forgets one of them fails."""
CENTRE = {"lat_0": 35.0}
SCALED = {"lat_0": 35.0, "k_0": 0.999}
CONE = {"lat_0": 35.0, "lat_1": 25.0, "lat_2": 50.0}

CASES = {
    "merc": Case(P.Mercator, textbook.mercator, {"lat_ts": 20.0}),
    "webmerc": Case(P.WebMercator, textbook.web_mercator, {}),
    "stere": Case(
        P.PolarStereographic, textbook.polar_stereographic, {"lat_0": 90, "lat_ts": 20.0}
    ),
    "lcc": Case(P.LambertConformalConic, textbook.lambert_conformal_conic, CONE),
    "laea": Case(P.LambertAzimuthalEqualArea, textbook.lambert_azimuthal_equal_area, CENTRE),
    "tmerc": Case(
        P.TransverseMercator,
        textbook.transverse_mercator,
        CENTRE,
        Region(excludes=far_from_the_central_meridian),
    ),
    "aea": Case(P.AlbersEqualArea, textbook.albers_equal_area, CONE),
    "cea": Case(P.CylindricalEqualArea, textbook.cylindrical_equal_area, {"lat_ts": 20.0}),
    "stere-oblique": Case(
        P.Stereographic, textbook.stereographic, SCALED, Region((-80, 80), (-10, 90))
    ),
    "sterea": Case(
        P.ObliqueStereographic, textbook.oblique_stereographic, SCALED, Region((-80, 80), (-10, 90))
    ),
    "somerc": Case(
        P.SwissObliqueMercator,
        textbook.swiss_oblique_mercator,
        SCALED,
        Region((-60, 60), (-10, 80)),
    ),
    "omerc": Case(
        P.ObliqueMercator,
        textbook.oblique_mercator,
        SCALED | {"alpha": 25.0, "gamma": 90.0},
        Region((-20, 60), (-20, 70)),
        centred=False,
    ),
    "krovak": Case(P.Krovak, textbook.krovak, {}, Region((-60, 60), (0, 58)), centred=False),
    "cass": Case(P.Cassini, textbook.cassini, CENTRE, Region((-45, 45))),
    "poly": Case(P.Polyconic, textbook.polyconic, CENTRE),
    "col_urban": Case(P.ColombiaUrban, textbook.colombia_urban, CENTRE | {"h_0": 2550.0}),
    "bonne": Case(P.Bonne, textbook.bonne, {"lat_1": 35.0}),
    "labrd": Case(P.Laborde, textbook.laborde, SCALED | {"azi": 25.0}, Region((-38, 38), (15, 80))),
    "lcca": Case(P.LambertNearConformalConic, textbook.lambert_near_conformal_conic, SCALED),
    "nzmg": Case(
        P.NewZealandMapGrid, textbook.new_zealand_map_grid, CENTRE, Region((-15, 15), (23, 47))
    ),
    "tunisia": Case(P.TunisiaMiningGrid, textbook.tunisia_mining_grid, CENTRE | {"units": "m"}),
    "zoned": Case(
        P.ZonedTransverseMercator, textbook.zoned_transverse_mercator, CENTRE | {"x_0": 5e5}
    ),
    "aeqd": Case(
        P.AzimuthalEquidistant, textbook.azimuthal_equidistant, CENTRE, Region((-170, 170))
    ),
    "sinu": Case(P.Sinusoidal, textbook.sinusoidal, {}),
    "eqdc": Case(P.EquidistantConic, textbook.equidistant_conic, CONE),
    "eqc": Case(
        P.EquidistantCylindrical, textbook.equidistant_cylindrical, CENTRE | {"lat_ts": 20.0}
    ),
    "eqearth": Case(P.EqualEarth, textbook.equal_earth, {}),
    "moll": Case(P.Mollweide, textbook.mollweide, {}),
    "robin": Case(P.Robinson, textbook.robinson, {}),
    "natearth": Case(P.NaturalEarth, textbook.natural_earth, {}),
    "eck4": Case(P.EckertIV, textbook.eckert_iv, {}),
    "eck6": Case(P.EckertVI, textbook.eckert_vi, {}),
    "igh": Case(P.GoodeHomolosine, textbook.goode_homolosine, {}),
    "mill": Case(P.Miller, textbook.miller, {}),
    "aitoff": Case(P.Aitoff, textbook.aitoff, {}),
    "hammer": Case(P.Hammer, textbook.hammer, {}),
    "wintri": Case(P.WinkelTripel, textbook.winkel_tripel, {"lat_1": 40.0}),
    "gnom": Case(P.Gnomonic, textbook.gnomonic, CENTRE, Region((-65, 65), (-15, 90))),
    "ortho": Case(P.Orthographic, textbook.orthographic, CENTRE, Region((-70, 70), (-22, 90))),
    "nsper": Case(
        P.VerticalPerspective,
        textbook.vertical_perspective,
        CENTRE | {"h": 2e7},
        Region((-50, 50), (-20, 85)),
    ),
    "geos": Case(
        P.Geostationary,
        textbook.geostationary,
        {"h": 35786023.0, "sweep": "x"},
        Region((-65, 65), (-65, 65)),
    ),
    "ob_tran": Case(P.RotatedPole, textbook.rotated_pole, {"o_lat_p": 39.25, "x_0": 0, "y_0": 0}),
}
NAMES = list(CASES)

# Two ellipsoids of the Earth's size, but far from its shape.
JUPITER = P.Ellipsoid(6378137, 1 / 15.4)
PROLATE = P.Ellipsoid(6378137, -1 / 20)


def example(name, **changes):
    """Return the example of a row, with any of its parameters changed."""
    case = CASES[name]
    return case.kind(**(ORIGIN | case.parameters | changes))


def case_of(projection):
    """Return the row for a projection's class."""
    (case,) = (case for case in CASES.values() if case.kind is type(projection))
    return case


def with_engine(projection, engine):
    return dataclasses.replace(projection, engine=engine)


def sample_points(projection, count, region=None, seed=0):
    """Return longitudes and latitudes spread evenly over a region, by default that of the row."""
    if region is None:
        region = case_of(projection).region
    random = np.random.default_rng(seed)
    drawn = 8 * count  # enough to leave `count` after any exclusion
    lam = random.uniform(*region.longitudes, drawn)
    lat = np.degrees(np.arcsin(random.uniform(*np.sin(np.radians(region.latitudes)), drawn)))
    if region.excludes:
        kept = ~region.excludes(projection, lam, lat)
        lam, lat = lam[kept], lat[kept]
    assert len(lat) >= count
    return (lam[:count] + centre_of(projection)[0] + 180) % 360 - 180, lat[:count]


def same_bits(one, other):
    """Tell whether results are identical, signs of zero included."""
    one, other = np.array(one, dtype=float), np.array(other, dtype=float)
    numbers = ~np.isnan(one)
    return (
        one.shape == other.shape
        and np.array_equal(one, other, equal_nan=True)
        and np.array_equal(np.signbit(one[numbers]), np.signbit(other[numbers]))
    )
