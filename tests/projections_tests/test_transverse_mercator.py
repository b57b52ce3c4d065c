"""The transverse Mercator projection, far from its central meridian and on a sphere."""

import numpy as np
import pytest

import projections as P
from projections import from_proj
from tests.projections_tests.assertions import assert_positions_are_exact
from tests.projections_tests.cases import JUPITER, PROLATE
from tests.projections_tests.oracle import exact_point


@pytest.mark.parametrize(
    ("ellipsoid", "reach"),
    [("WGS84", 70), (JUPITER, 30), (PROLATE, 30), (P.Ellipsoid(6378137, 0.2), 10)],
)
def test_transverse_mercator_is_within_a_micrometre_or_refuses(ellipsoid, reach, engine):
    """It may refuse only points that are more than `reach` degrees from the central meridian."""
    p = P.TransverseMercator(ellipsoid=ellipsoid, engine=engine)
    for lat in (0.001, 3, 7, 20):
        lon = np.linspace(0, 90, 1801)
        answered = np.isfinite(p.forward(lon, lat)[0])
        last = lon[answered][-1]
        assert answered[lon <= last].all()
        assert last >= reach
        exact = exact_point(p, float(last), lat)
        assert exact.forward_error(*p.forward(last, lat)) * exact.major <= 1e-6
        assert_positions_are_exact(p, [last - 0.01], [lat], metres=1e-6)
    assert np.isnan(p.forward(90, 0)).all()


def test_the_equator_of_a_sphere_is_straight(engine):
    assert from_proj("+proj=tmerc +R=1737400 +k_0=0.999", engine=engine).forward(-4, 0)[1] == 0
