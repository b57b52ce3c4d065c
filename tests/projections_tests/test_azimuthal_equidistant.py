"""The azimuthal equidistant projection, at its centre and on its rim."""

import numpy as np
import pytest

from projections import AzimuthalEquidistant
from tests.projections_tests.assertions import assert_factors_are_exact, assert_positions_are_exact


def test_the_equidistant_map_loses_nothing_at_its_centre():
    p, offsets = AzimuthalEquidistant(lat_0=53, lon_0=24, engine="numpy"), np.logspace(-11, -1, 6)
    lon, lat = 24 + offsets, 53 - offsets / 3
    assert_positions_are_exact(p, lon, lat, metres=2e-9)
    assert_factors_are_exact(p, lon, lat)
    for centre in 53, 90:
        factors = AzimuthalEquidistant(lat_0=centre, engine="numpy").factors(0, centre)
        assert factors[:3] == pytest.approx((1, 1, 1), rel=1e-15)


def test_the_rim_is_the_cut_locus():
    p = AzimuthalEquidistant(engine="numpy")
    # The equator is the shortest way for πb, and a meridian all the way to the antipode.
    for x, y in (np.pi * p.ellipsoid.b, 0), (0, 2 * p.ellipsoid.quarter_meridian):
        inside, outside = (1 + metres / (x + y) for metres in (0.0009, 0.0012))
        assert np.isfinite(p.inverse(x * inside, y * inside)).all()
        assert np.isnan(p.inverse(x * outside, y * outside)).all()


@pytest.mark.parametrize("lat_0", [35, 0, -53, 80])
def test_a_point_on_the_rim_keeps_its_side_of_the_cut_locus(lat_0):
    p, random = AzimuthalEquidistant(lat_0=lat_0, engine="numpy"), np.random.default_rng(2)
    lon = 180 + random.uniform(-0.59, 0.59, 4000) * np.cos(np.radians(lat_0))
    beyond = np.array(p.forward(lon, random.choice([-1e-12, 1e-12], 4000) - lat_0)) * (1 + 1e-13)
    assert np.abs(p.forward(*p.inverse(*beyond)) - beyond).max() <= 1e-3
