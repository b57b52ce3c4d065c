"""Hotine's oblique Mercator projection and its central line."""

import dataclasses

import numpy as np
import pytest
from mpmath import mp

from projections import DomainError, ObliqueMercator, from_crs, from_proj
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


def test_a_point_in_the_overlap_is_refused_since_another_has_its_coordinates(engine):
    p = from_proj(
        "+proj=omerc +ellps=WGS84 +no_rot +lon_1=-27 +lat_1=70 +lon_2=-38 +lat_2=80 +lat_0=70",
        engine=engine,
    )
    with pytest.raises(DomainError, match=r"within 0\.0083° of longitude 163\.000993°.*overlap"):
        p.forward(163, 80, errors="raise")
    by_proj = 11163496.121, 397796.828
    assert p.forward(163.01659879931, 80) == pytest.approx(by_proj, rel=0, abs=0.001)
    assert p.inverse(*by_proj) == pytest.approx((163.0165988, 80), rel=0, abs=1e-7)
    x, _ = p.forward(163.000993 + np.array([-0.00831, -0.00829, 0.00829, 0.00831]), 80)
    assert np.isnan(x).tolist() == [False, True, True, False]


def test_reversed_axes_survive_in_a_crs_that_embeds_its_string():
    p = ObliqueMercator(lonc=10, lat_0=40, alpha=30, no_rot=True, axis="wsu", x_0=5)
    assert from_crs(p.to_crs().to_wkt()) == p
