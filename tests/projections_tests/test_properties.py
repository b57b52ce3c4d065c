"""Properties that hold for any parameters and points, which Hypothesis chooses."""

import dataclasses

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import projections as P
from projections._frame.interface import centre_of
from tests.projections_tests.assertions import assert_positions_are_exact
from tests.projections_tests.cases import CASES, NAMES, example, with_engine
from tests.projections_tests.declared_domain import left_out

ENGINES = st.sampled_from(["numba", "numpy"])
CONFORMAL = (
    "merc",
    "stere",
    "lcc",
    "tmerc",
    "stere-oblique",
    "sterea",
    "somerc",
    "omerc",
    "krovak",
    "labrd",
    "zoned",
)
EQUAL_AREA = "laea", "aea", "cea", "sinu", "eqearth", "bonne"
FIXED_OR_NOT_IN_PROJ = "krovak", "nzmg", "tunisia", "zoned"
LATITUDES = {"lat_0", "lat_1", "lat_2", "lat_ts", "o_lat_p"}


def degrees(limit):
    return st.floats(-limit, limit).map(lambda x: round(x, 9))


@st.composite
def projections(draw, name):
    """Draw a row's example with other latitudes, another origin, and either engine."""
    changes = {key: draw(degrees(75)) for key in sorted(CASES[name].parameters.keys() & LATITUDES)}
    if name == "stere":
        changes["lat_0"] = 90 if changes["lat_ts"] >= 0 else -90
    # For a cylinder, the textbook's formula of a cone would divide by zero.
    if "lat_1" in changes:
        assume(changes["lat_1"] != -changes.get("lat_2", 0))
    if name == "lcca":
        assume(changes["lat_0"] != 0)
    changes["lon_0"] = draw(degrees(180))
    if name != "ob_tran":  # which has no false origin
        changes["x_0"] = draw(st.floats(-1e6, 1e6))
    return example(name, **changes, engine=draw(ENGINES))


def draw_point(data, p, reach, max_lat):
    """Draw a point of the declared domain, within `reach` degrees of the central meridian."""
    lam, lat = data.draw(degrees(reach)), data.draw(degrees(max_lat))
    if isinstance(p, P.NewZealandMapGrid):  # which shows too little of the globe to hit by chance
        lam, lat = lam * 15 / reach, p.lat_0 + lat * 12 / max_lat
    assume(not left_out(p, lam, lat)[0])
    return centre_of(p)[0] + lam, lat


@pytest.mark.parametrize("name", NAMES)
@settings(max_examples=25)
@given(data=st.data())
def test_any_terrestrial_map_is_within_10_nm(name, data):
    p = data.draw(projections(name))
    lon, lat = draw_point(data, p, 65, 89.9)
    assert_positions_are_exact(p, [lon], [lat], metres=10e-9)


@pytest.mark.parametrize("name", CONFORMAL)
@settings(max_examples=25)
@given(data=st.data())
def test_conformal_maps_keep_angles(name, data):
    p = data.draw(projections(name))
    factors = p.factors(*draw_point(data, p, 65, 89.9))
    assert factors.angular_distortion == 0
    assert factors.tissot_semiminor == pytest.approx(factors.tissot_semimajor, rel=1e-15)


@pytest.mark.parametrize("name", EQUAL_AREA)
@settings(max_examples=35)
@given(data=st.data())
def test_equal_area_maps_keep_the_area_of_a_small_box(name, data):
    p = data.draw(projections(name))
    lon, lat = draw_point(data, p, 170, 80)
    half = 1e-4
    x, y = p.forward(lon + half * np.array([-1, 1, 1, -1]), lat + half * np.array([-1, -1, 1, 1]))
    area = ((x[2] - x[0]) * (y[3] - y[1]) - (x[3] - x[1]) * (y[2] - y[0])) / 2
    e2, phi = p.ellipsoid.e2, np.radians(lat)
    element = p.ellipsoid.b**2 * np.cos(phi) / (1 - e2 * np.sin(phi) ** 2) ** 2
    assert area == pytest.approx(element * np.radians(2 * half) ** 2, rel=1e-7)


@pytest.mark.parametrize("name", NAMES)
@settings(max_examples=15)
@given(data=st.data(), a=st.floats(), b=st.floats())
def test_any_doubles_give_two_numbers_or_two_nans(name, data, a, b):
    p = data.draw(projections(name))
    x, y = p.forward(a, b)
    assert np.isfinite([x, y]).all() or np.isnan([x, y]).all()
    lon, lat = p.inverse(a, b)
    assert (abs(lon) <= 180 and abs(lat) <= 90) or np.isnan([lon, lat]).all()
    other = with_engine(p, "numpy" if p.engine == "numba" else "numba")
    assert np.isnan(other.forward(a, b)[0]) == np.isnan(x)


@pytest.mark.filterwarnings("ignore:.*9[.]8:projections.DefinitionWarning")  # eqc changed in PROJ
@pytest.mark.parametrize("name", [name for name in NAMES if name not in FIXED_OR_NOT_IN_PROJ])
@settings(max_examples=15)
@given(data=st.data(), f=st.floats(-0.1, 0.1), a=st.floats(1, 1e8))
def test_a_proj_string_loses_no_digit(name, data, f, a):
    p = data.draw(projections(name))
    changes = {"ellipsoid": P.Ellipsoid(a, f)}
    if name == "col_urban":  # whose height must be small beside the ellipsoid
        changes["h_0"] = a / 2500
    p = dataclasses.replace(p, **changes)
    assert P.from_proj(p.to_proj()) == p
