"""The Lambert azimuthal equal-area projection, above all near the antipode of its centre."""

import numpy as np
import pytest

from projections import LambertAzimuthalEqualArea, from_crs
from tests.projections_tests.assertions import assert_positions_are_exact
from tests.projections_tests.cases import example


def test_accuracy_holds_on_the_way_to_the_antipode(engine):
    p = example("laea", engine=engine)
    offsets = 10.0 ** -np.arange(0, 5)
    assert_positions_are_exact(p, p.lon_0 + 180 - offsets, offsets / 3 - p.lat_0, metres=5e-9)


def test_accuracy_holds_on_the_far_meridian_beside_the_antipode(engine):
    assert_positions_are_exact(
        LambertAzimuthalEqualArea(lat_0=15, engine=engine), [180], [-14.999], metres=5e-9
    )


@pytest.mark.parametrize("colatitude", [5, 0.01, 1e-6, 1e-9])
def test_factors_beside_the_antipode_of_a_polar_map(colatitude, engine):
    p, lat = LambertAzimuthalEqualArea(lat_0=90, ellipsoid="sphere", engine=engine), colatitude - 90
    h = np.sin(np.radians(90 + lat) / 2)
    factors = p.factors(33, lat)
    assert (*factors[:2], factors.meridian_convergence) == pytest.approx((h, 1 / h, 33), rel=1e-13)


def test_the_corner_of_europes_grid_closes(engine):
    p = from_crs("EPSG:3035", engine=engine)
    assert p.forward(*p.inverse(1020000, 1562000)) == pytest.approx(
        (1020000, 1562000), rel=0, abs=5e-9
    )
