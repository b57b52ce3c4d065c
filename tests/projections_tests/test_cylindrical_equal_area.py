"""The cylindrical equal-area projection."""

import math

import pytest

import projections as P


def test_tissots_ellipse_on_an_equal_area_cylinder():
    # On a sphere h = cos φ and k = sec φ, and sin(ω/2) = (k − h)/(k + h).
    factors = P.CylindricalEqualArea(ellipsoid="sphere").factors(10, 60)
    assert (factors.tissot_semimajor, factors.tissot_semiminor) == pytest.approx((2, 0.5))
    assert factors.angular_distortion == pytest.approx(2 * math.degrees(math.asin(0.6)))
