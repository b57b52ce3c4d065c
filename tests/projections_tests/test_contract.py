"""What every projection promises of its calls: types, arrays, options, errors and copies.

What a map's own formulas decide is tested on each engine. What is the same code for all maps mostly
runs on NumPy alone, since each compiled kernel costs a second.
"""

import copy
import dataclasses
import itertools
import math
import pickle

import numpy as np
import pytest
import xarray as xr

import projections
import projections as P
from projections._frame.interface import centre_of
from projections._frame.units import DEGREES
from tests.doubles import floats
from tests.projections_tests.cases import CASES, JUPITER, NAMES, example, same_bits, sample_points

NAN, INF = math.nan, math.inf


def test_the_origin_lands_on_the_false_origin(name, p_on_any_engine):
    p = p_on_any_engine
    origin = centre_of(p)
    if name == "zoned":  # each of whose zones has its own
        assert floats(p.forward(p.lon_0 + 3, p.lat_0)) == pytest.approx((31.5e6, p.y_0), rel=1e-15)
        return
    if not CASES[name].centred:
        origin = dataclasses.replace(p, x_0=0, y_0=0).inverse(0, 0)
    assert floats(p.forward(*origin)) == pytest.approx((p.x_0, p.y_0), rel=0, abs=3e-9)
    assert floats(p.inverse(p.x_0, p.y_0)) == pytest.approx(floats(origin), rel=0, abs=3e-14)


# Geodesics compile anew for Jupiter, and slowly; the auxiliary latitudes do not.
@pytest.mark.parametrize(
    ("name", "ellipsoid", "engine"),
    [
        case
        for case in itertools.product(NAMES, ["WGS84", JUPITER], ["numba", "numpy"])
        if case != ("aeqd", JUPITER, "numba")
    ],
)
def test_a_point_has_the_same_bits_alone_and_in_any_array(name, ellipsoid, engine):
    p, random = example(name, ellipsoid=ellipsoid, engine=engine), np.random.default_rng(2)
    lon, lat = random.uniform(-200, 200, 301), random.uniform(-92, 92, 301)
    lon[:6] = [0, 1e9, NAN, centre_of(p)[0], centre_of(p)[0] + 180, -0.0]
    lat[3:9] = [90, -90, 0, -0.0, INF, 1e-300]
    for call, a, b in (
        (p.forward, lon, lat),
        (p.factors, lon, lat),
        (p.inverse, lon * 1e5, lat * 1e5),
    ):
        whole = np.array(call(a, b))
        points = np.transpose([a, b])
        if engine == "numpy":  # which is slow on single points
            points = points[:50]
        alone = [call(*point) for point in points.tolist()]
        assert same_bits(whole.T[: len(points)], alone)
        for part in np.s_[::-1], np.s_[5:6], np.s_[7:40], np.s_[1::3]:
            assert same_bits(whole[:, part], call(a[part], b[part]))


def test_scalars_give_floats_and_arrays_broadcast(p):
    for point in (-70, 40), (np.float32(-70), np.int8(40)), (np.array(-70.0), 40.0):
        assert [type(value) for value in p.forward(*point)] == [float, float]
        assert p.forward(*point) == p.forward(-70.0, 40.0)
    x, y = p.forward([[-72, -71, -70]], np.array([[38], [39], [40]], np.float32))
    assert (x.shape, x.dtype, y.shape) == ((3, 3), np.float64, (3, 3))
    assert (x[2, 2], y[2, 2]) == p.forward(-70.0, 40.0)
    assert p.inverse(np.empty((0, 4)), 0)[1].shape == (0, 4)
    with pytest.raises(ValueError, match="broadcast"):
        p.forward([1, 2], [1, 2, 3])


def test_inputs_are_left_alone(p):
    lon, lat = sample_points(p, 50)
    lon.flags.writeable, before = False, lat.copy()
    assert same_bits(p.forward(lon, lat), p.forward(lon.astype(">f8"), lat.tolist()))
    assert same_bits(lat, before)


@pytest.mark.parametrize("bad", ["10", ["10"], 1j, np.array([1j]), None, [1, None], b"1", True])
def test_what_is_not_a_real_number_is_a_type_error(p_on_numpy, bad):
    for call in p_on_numpy.forward, p_on_numpy.inverse, p_on_numpy.factors:
        with pytest.raises(TypeError, match="real numbers"):
            call(bad, 10.0)


def test_a_bad_point_is_nan_and_spoils_no_other(p_on_any_engine):
    p = p_on_any_engine
    result = floats(p.forward([-70, 0, 0, NAN, INF, 0, 0], [40, 90.0000001, -91, 0, 0, NAN, -INF]))
    assert same_bits(result[:, 0], p.forward(-70, 40))
    assert np.isnan(result[:, 1:]).all()
    assert np.isnan(floats(p.inverse([NAN, INF, 0, 0], [0, 0, NAN, -INF]))).all()
    assert np.isnan(floats(p.factors([0, NAN, INF], [91, 0, 0]))).all()


def test_whole_turns_change_nothing(p):
    for turns in 1, -3, 2**40:
        assert p.forward(-70.5 + 360 * turns, 40) == p.forward(-70.5, 40)


def test_unknown_options_are_refused(p):
    with pytest.raises(ValueError, match="errors='ignore'"):
        p.forward(0.0, 0.0, errors="ignore")
    with pytest.raises(ValueError, match="wrap='no'"):
        p.inverse(0.0, 0.0, wrap="no")


def test_out_may_be_the_input(p):
    lon, lat = sample_points(p, 100)
    expected = p.forward(lon, lat)
    result = p.forward(lon, lat, out=(lon, lat))
    assert result[0] is lon
    assert same_bits((lon, lat), expected)


def test_units_and_axes_come_after_the_false_origin(p):
    x, y = p.forward(-70, 40)
    units, size = (DEGREES, 1) if p.units == DEGREES else ("km", 1000)
    turned = dataclasses.replace(p, units=units, axis="wsu")
    assert turned.forward(-70, 40) == pytest.approx((-x / size, -y / size), rel=1e-15)
    assert turned.inverse(-x / size, -y / size) == pytest.approx((-70, 40), rel=1e-14)
    assert same_bits(turned.factors([-70], 40), p.factors([-70], 40))


def test_a_projection_is_a_value(p):
    p.forward(0.0, 0.0)
    twins = eval(repr(p), vars(projections)), pickle.loads(pickle.dumps(p)), copy.deepcopy(p)
    for twin in twins:
        assert (twin, hash(twin), twin.engine) == (p, hash(p), p.engine)
        assert twin.forward(-70, 40) == p.forward(-70, 40)
    assert p != dataclasses.replace(p, lon_0=1)
    with pytest.raises(dataclasses.FrozenInstanceError):
        p.lon_0 = 1


def test_labelled_coordinates_in_another_unit():
    p, kilometres = P.Mercator(), xr.DataArray([100.0], attrs={"units": "km"})
    with pytest.warns(UserWarning, match="km"):
        p.inverse(kilometres, 0)
    with pytest.warns(UserWarning, match="radians"):
        p.forward(xr.DataArray([1.0], attrs={"units": "radians"}), 0)
    assert P.Mercator(units="km").inverse(kilometres, 0)[0] == p.inverse(1e5, 0)[0]
