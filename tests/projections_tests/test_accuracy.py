"""Every projection against its textbook formula: `forward`, `inverse` and `factors`.

Every point here is inside its projection's domain, so a NaN is a failure. Both engines run within
one test, so that the formula is evaluated once however the tests are shared among processes.
"""

import numpy as np
import pytest
from mpmath import mp

import projections as P
from projections._frame.interface import centre_of
from projections._maps.catalogue import projection_classes
from projections._maps.transverse_mercator import TransverseCylindrical
from tests.projections_tests.assertions import assert_factors_are_exact, assert_positions_are_exact
from tests.projections_tests.cases import CASES, NAMES, PROLATE, example, with_engine
from tests.projections_tests.oracle import exact_point
from tests.projections_tests.variations import (
    OBLIQUE_GRIDS,
    ON_EXTREME_ELLIPSOIDS,
    ON_OTHER_ELLIPSOIDS,
    ON_THE_EARTH,
    OTHER_FORMULAS,
    OTHER_PARAMETERS,
)

ENGINES = "numba", "numpy"
WORLD_MAPS = (
    "sinu",
    "eqdc",
    "eqc",
    "eqearth",
    "moll",
    "robin",
    "bonne",
    "lcca",
    "natearth",
    "eck4",
    "eck6",
    "igh",
    "mill",
    "aitoff",
    "hammer",
    "wintri",
)


def test_every_projection_has_one_row():
    rows = sorted(case.kind.__name__ for case in CASES.values())
    assert rows == sorted(kind.__name__ for kind in projection_classes())
    public = (getattr(P, name) for name in P.__all__)
    classes = [kind for kind in public if isinstance(kind, type) and kind is not P.Projection]
    assert rows == sorted(kind.__name__ for kind in classes if issubclass(kind, P.Projection))


def test_a_point_without_a_result_fails_the_comparison():
    p, behind_the_horizon = example("ortho", engine="numpy"), ([100], [-40])
    with pytest.raises(AssertionError, match="forward gives no result"):
        assert_positions_are_exact(p, *behind_the_horizon, metres=np.inf)
    with pytest.raises(AssertionError):
        assert_factors_are_exact(p, *behind_the_horizon, tolerance=1)


def assert_exact(variation, count, metres):
    lon, lat = variation.points(count)
    for engine in variation.engines:
        p = with_engine(variation.projection, engine)
        assert_positions_are_exact(p, lon, lat, metres)
        assert_factors_are_exact(p, lon, lat, variation.factor_tolerance)


@pytest.mark.parametrize("title", ON_THE_EARTH)
def test_within_5_nm_on_the_earth(title):
    assert_exact(ON_THE_EARTH[title], count=30, metres=5e-9)


def test_within_5_nm_far_out_on_the_sinusoidal_map():
    p = example("sinu", engine="numpy")
    assert_positions_are_exact(p, [136.45017106019395], [-6.150690688824099], metres=5e-9)


@pytest.mark.parametrize("title", ON_OTHER_ELLIPSOIDS)
def test_within_8_nm_on_other_ellipsoids(title):
    assert_exact(ON_OTHER_ELLIPSOIDS[title], count=15, metres=8e-9)


@pytest.mark.parametrize("title", ON_EXTREME_ELLIPSOIDS)
def test_within_8_nm_on_extreme_ellipsoids(title):
    assert_exact(ON_EXTREME_ELLIPSOIDS[title], count=15, metres=8e-9)


POLES_IN_VIEW = {"ortho": [90], "nsper": [90], "geos": [], "labrd": [90], "gnom": [90]}
"""The other examples show the surroundings of both poles."""


@pytest.mark.parametrize("name", [name for name in NAMES if name != "nzmg"])  # which shows neither
def test_within_5_nm_near_the_poles_and_the_equator(name):
    offsets = 10.0 ** -np.arange(0, 6)
    near_poles = [np.sign(pole) * (90 - offsets) for pole in POLES_IN_VIEW.get(name, [90, -90])]
    lat = np.concatenate([offsets, -offsets, *near_poles])
    for engine in ENGINES:
        assert_positions_are_exact(example(name, engine=engine), -50.25, lat, metres=5e-9)


WHOLE_WORLD = {name: example(name) for name in WORLD_MAPS} | {
    title: p for title, p in OTHER_PARAMETERS.items() if title.startswith(WORLD_MAPS)
}


@pytest.mark.parametrize("title", WHOLE_WORLD)
def test_world_maps_are_within_5_nm_at_their_outline_and_their_middle(title):
    lon = WHOLE_WORLD[title].lon_0 + np.array([179.9, -179.5, 170, 1e-9, -30])
    lat = np.array([0.3, 54.9, 89.9999, -1e-9, -89.999999999])
    for engine in ENGINES:
        p = with_engine(WHOLE_WORLD[title], engine)
        assert_positions_are_exact(p, lon, lat, metres=5e-9)
        if title == "robin":
            # The last point is on a bridge, where the factors are by design those of the cubic.
            assert_factors_are_exact(p, lon[:-1], lat[:-1])
        else:
            assert_factors_are_exact(p, lon, lat)


@pytest.mark.parametrize("name", [name for name in NAMES if CASES[name].centred])
def test_within_5_nm_at_the_centre(name):
    p = example(name, lon_0=0)
    offsets = np.array([1e-13, -1e-9, 1e-6, -1e-3])
    for engine in ENGINES:
        lat = centre_of(p)[1] - abs(offsets[::-1])
        assert_positions_are_exact(with_engine(p, engine), offsets, lat, metres=5e-9)


@pytest.mark.parametrize("pole", [90, -90])
@pytest.mark.parametrize("kind", [P.PolarStereographic, P.LambertAzimuthalEqualArea])
def test_polar_maps_keep_relative_accuracy_at_the_centre(kind, pole):
    random = np.random.default_rng(1)
    maps = [kind(lat_0=pole, lon_0=-45, engine=engine) for engine in ENGINES]
    for colatitude in 10 ** random.uniform(-11, 0, 60):
        exact = exact_point(maps[0], random.uniform(-180, 180), pole - np.sign(pole) * colatitude)
        for p in maps:
            error = exact.forward_error(*p.forward(exact.lon, exact.lat))
            assert error <= 12 * 2.0**-53 * mp.hypot(exact.x, exact.y)


MPMATH_POINTS = {
    **{name: (example(name), -68.5, 41.25) for name in NAMES},
    **{f"{name} prolate": (example(name, ellipsoid=PROLATE), -68.5, 41.25) for name in NAMES},
    **{title: (other.projection, -68.5, 41.25) for title, other in OTHER_FORMULAS.items()},
    **{f"{name} grid": (p, 16, 50) for name, p in OBLIQUE_GRIDS.items()},
    **{f"{name} far east": (example(name), 100, 23) for name in WORLD_MAPS},
    **{f"{name} far south": (example(name), -20, -87) for name in WORLD_MAPS},
}


@pytest.mark.parametrize("title", MPMATH_POINTS)
def test_the_mpmath_engine_gives_the_digits_asked_for(title):
    p, lon, lat = MPMATH_POINTS[title]
    p = with_engine(p, "mpmath")
    exact = exact_point(p, lon, lat)
    digits = 35 if isinstance(p, TransverseCylindrical) else 40  # its series is slow to derive
    with mp.workdps(digits):
        assert exact.forward_error(*p.forward(lon, lat)) <= 10.0 ** (8 - digits)
        lon_back, lat_back = p.inverse(exact.x, exact.y)
        assert abs(lon_back - lon) <= 10.0 ** (3 - digits)
        assert abs(lat_back - lat) <= 10.0 ** (3 - digits)
