"""Hotine's oblique Mercator projection and its central line."""

import dataclasses

import numpy as np
import pytest
from mpmath import mp

from projections import ObliqueMercator, from_crs
from tests.projections_tests.oracle import exact_point
from tests.projections_tests.variations import TWO_POINTS, oblique_grid


def test_two_points_lie_on_the_central_line_even_if_one_is_on_the_equator():
    p = dataclasses.replace(from_crs("ESRI:54025", engine="numpy"), no_rot=True)
    assert p.forward([0, 60], [0, 60])[1] == pytest.approx([0, 0], abs=3e-9)


def test_without_rotation_the_map_is_a_mirror_image():
    p = oblique_grid("omerc", gamma=None, no_rot=True)
    jacobian = exact_point(p, 20.0, 50.0).jacobian
    assert mp.det(jacobian) < 0
    step = np.array([float(part) for part in jacobian * mp.matrix([3, 4])])
    assert p.vectors_to_grid(20, 50, 3, 4) == pytest.approx(5 * step / np.hypot(*step))


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({}, "needs alpha"),
        ({"alpha": 10, "lat_0": 90}, "must not be a pole"),
        ({"alpha": 10, "lat_1": 5}, "both set the central line"),
        ({"alpha": 10, "gamma": 5, "no_rot": True}, "both set the grid"),
        ({"gamma": 120}, "within 90°"),
        ({"gamma": 80, "lat_0": 40}, "never reaches lat_0"),
        (TWO_POINTS | {"lat_0": 85}, "never reaches lat_0"),
        (TWO_POINTS | {"lat_2": 25}, "must differ"),
        (TWO_POINTS | {"lonc": 3}, "can be used with alpha"),
        (TWO_POINTS | {"lon_2": 170, "lat_2": -25, "ellipsoid": "sphere"}, "opposite"),
    ],
)
def test_a_central_line_that_cannot_be_drawn_is_refused(parameters, message):
    with pytest.raises(ValueError, match=message):
        ObliqueMercator(**parameters)
