"""The Mercator and Web Mercator projections."""

import numpy as np
import pytest

from projections import Mercator, WebMercator


def test_the_scale_beside_a_pole(engine):
    p = Mercator(engine=engine)
    secant = 1 / np.sin(np.radians(90 - 89.99))
    expected = secant * np.sqrt(1 - p.ellipsoid.e2 * np.sin(np.radians(89.99)) ** 2)
    assert p.factors(0, 89.99).meridional_scale == pytest.approx(expected, rel=1e-14)


def test_web_mercator_is_not_conformal(engine):
    assert WebMercator(engine=engine).factors(0, 0)[:2] == pytest.approx((1.0067395, 1), abs=5e-8)
