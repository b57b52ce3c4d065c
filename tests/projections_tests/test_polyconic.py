"""The polyconic projection, where its textbook formula cancels."""

import numpy as np

from projections import Polyconic
from tests.projections_tests.assertions import assert_factors_are_exact, assert_positions_are_exact


def test_the_polyconic_loses_nothing_by_the_equator_or_a_pole():
    p = Polyconic(lon_0=-54, engine="numpy")
    lat = [0, 1e-300, -1e-12, 1e-7, -1e-3, 0.5, 11, 12, 89.999999, -89.9]
    assert_positions_are_exact(p, -40.0, lat, metres=3e-9)
    assert_factors_are_exact(p, -40.0, lat)


def test_the_polyconic_keeps_its_digits_at_the_ends_of_long_parallels():
    random = np.random.default_rng(8)
    lon, lat = random.uniform(150, 180, 30), random.uniform(-10, 10, 30)
    assert_positions_are_exact(Polyconic(engine="numpy"), lon, lat, metres=3e-9)
