"""Properties that hold for any parameters and points."""

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import projections as P
from tests.projections_tests.cases import FIRST_EIGHT, with_engine
from tests.projections_tests.oracle import errors

ENGINES = st.sampled_from(["numba", "numpy"])
CONFORMAL = ("merc", "stere", "lcc", "tmerc")
EQUAL_AREA = ("laea", "aea", "cea")


def degrees(limit):
    return st.floats(-limit, limit).map(lambda x: round(x, 9))


@st.composite
def projections(draw, names=tuple(FIRST_EIGHT)):
    name = draw(st.sampled_from(names))
    kind = FIRST_EIGHT[name]
    latitudes = sorted(kind.__dataclass_fields__.keys() & {"lat_0", "lat_1", "lat_2", "lat_ts"})
    values = {key: draw(degrees(75)) for key in latitudes}
    if name == "stere":
        values["lat_0"] = 90 if values["lat_ts"] >= 0 else -90
    assume(values.get("lat_1", 1) != -values.get("lat_2", 0))  # which the oracle cannot divide by
    return kind(
        **values, lon_0=draw(degrees(180)), x_0=draw(st.floats(-1e6, 1e6)), engine=draw(ENGINES)
    )


@settings(max_examples=200)
@given(projections(), degrees(65), degrees(89.9))
def test_any_terrestrial_map_is_within_10_nm(p, lam, lat):
    assert np.max(errors(p, [p.lon_0 + lam], [lat])) <= 10e-9


@given(projections(CONFORMAL), degrees(65), degrees(89.9))
def test_conformal_maps_keep_angles(p, lam, lat):
    factors = p.factors(p.lon_0 + lam, lat)
    assert factors.angular_distortion == 0
    assert factors.tissot_semiminor == pytest.approx(factors.tissot_semimajor, rel=1e-15)


@given(projections(EQUAL_AREA), degrees(170), degrees(80))
def test_equal_area_maps_keep_the_area_of_a_small_box(p, lam, lat):
    half = 1e-4
    x, y = p.forward(
        p.lon_0 + lam + half * np.array([-1, 1, 1, -1]), lat + half * np.array([-1, -1, 1, 1])
    )
    area = ((x[2] - x[0]) * (y[3] - y[1]) - (x[3] - x[1]) * (y[2] - y[0])) / 2
    e2, phi = p.ellipsoid.e2, np.radians(lat)
    element = p.ellipsoid.b**2 * np.cos(phi) / (1 - e2 * np.sin(phi) ** 2) ** 2
    assert area == pytest.approx(element * np.radians(2 * half) ** 2, rel=1e-7)


@given(projections(), st.floats(), st.floats())
def test_any_doubles_give_two_numbers_or_two_nans(p, a, b):
    x, y = p.forward(a, b)
    assert np.isfinite([x, y]).all() or np.isnan([x, y]).all()
    lon, lat = p.inverse(a, b)
    assert (abs(lon) <= 180 and abs(lat) <= 90) or np.isnan([lon, lat]).all()
    other = with_engine(p, "numpy" if p.engine == "numba" else "numba")
    assert np.isnan(other.forward(a, b)[0]) == np.isnan(x)


@given(projections(), st.floats(-0.1, 0.1), st.floats(1, 1e8))
def test_a_proj_string_loses_no_digit(p, f, a):
    p = type(p)(**p.__reduce__()[1][2] | {"ellipsoid": P.Ellipsoid(a, f)})
    assert P.from_proj(p.to_proj()) == p
