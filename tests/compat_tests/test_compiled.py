"""On Numba, pyproj's conventions are compiled into the kernel, and short calls go straight in."""

import math

import numpy as np
import pyproj
import pytest

from projections import compat
from tests.compat_tests.comparison import assert_alike
from tests.compat_tests.transformer_pairs import METRE

LONS, LATS = [10.0, 180 + 1e-11, 5.0, math.nan, math.inf], [50.0, 0.0, 95.0, 1.0, 1.0]


@pytest.fixture(autouse=True)
def on_numba(monkeypatch):
    pytest.importorskip("numba")
    monkeypatch.setenv("AUXPROJ_ENGINE", "numba")


def test_points_lists_and_arrays_give_the_same_bits():
    proj = compat.Proj(proj="merc", ellps="WGS84")
    expected = np.array(proj(np.array([LONS]), np.array([LATS])))[:, 0]
    assert expected[0, 1] > 0
    np.testing.assert_array_equal(expected[:, 2:], [[math.inf, math.nan, math.inf]] * 2)
    for container in list, tuple, np.array:
        np.testing.assert_array_equal(proj(container(LONS), container(LATS)), expected)
    np.testing.assert_array_equal(list(map(proj, LONS, LATS)), expected.T)
    assert proj(expected[0, 1] + 1e-6, 0, inverse=True)[0] == pytest.approx(180)


def test_short_calls_still_refuse_bad_input():
    proj = compat.Proj(proj="merc", ellps="WGS84")
    for bad in ["1"], [None], [[1.0]]:
        with pytest.raises(TypeError):
            proj(bad, [1.0])
    with pytest.raises(pyproj.exceptions.ProjError, match="same size"):
        proj([1.0, 2.0], [1.0])
    for point in (5.0, 95.0), ([5.0], [95.0]), (np.array([5.0]), np.array([95.0])):
        with pytest.raises(pyproj.exceptions.ProjError, match="outside of projection domain"):
            proj(*point, errcheck=True)


def test_a_geodesic_with_no_longitude_has_a_latitude():
    for start in (10.0, 20.0, 30.0, 1e6), (math.nan, 20.0, 30.0, 1e6):
        ours, theirs = (module.Geod(ellps="WGS84").fwd(*start) for module in (compat, pyproj))
        assert_alike(ours, theirs, METRE * 1e-5)
