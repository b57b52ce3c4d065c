"""The three stereographic projections: polar, oblique, and oblique by way of Gauss's sphere."""

import numpy as np
import pytest

from projections import ObliqueStereographic, PolarStereographic, Stereographic
from projections._frame.interface import domain_of


@pytest.mark.parametrize("kind", [Stereographic, ObliqueStereographic])
@pytest.mark.parametrize("pole", [90, -90])
def test_at_a_pole_both_stereographic_maps_are_the_polar_one(kind, pole):
    p, polar = (k(lat_0=pole, k_0=0.994, engine="numpy") for k in (kind, PolarStereographic))
    lon, lat = [30, -100, 179], np.sign(pole) * np.array([90, 75, 10])
    assert np.allclose(p.forward(lon, lat), polar.forward(lon, lat), rtol=0, atol=5e-9)
    assert np.allclose(p.factors(lon, lat), polar.factors(lon, lat), rtol=0, atol=1e-12)


def test_the_overlap_at_the_far_meridian_is_left_out():
    p = ObliqueStereographic(engine="numpy")
    reach = 180 * (1 - p.ellipsoid.f)  # on the equator, B = a/b
    assert domain_of(p).max_longitude == pytest.approx(reach, rel=1e-15)
    x, y = p.forward([reach - 1e-9, -reach + 1e-9, reach + 1e-9, 180], 60)
    assert np.isnan(x).tolist() == [False, False, True, True]
    assert (x[0], y[0]) == pytest.approx((x[1], y[1]), rel=0, abs=1e-3)
