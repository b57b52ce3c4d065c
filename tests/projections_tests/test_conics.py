"""The three conic projections, where their standard parallels meet or make no cone."""

import numpy as np
import pytest

from projections import EquidistantConic, EquidistantCylindrical, from_proj
from tests.projections_tests.assertions import assert_positions_are_exact
from tests.projections_tests.cases import example, sample_points, with_engine
from tests.projections_tests.oracle import exact_point

LIMITS = {
    "lcc is a cylinder": (example("lcc", lat_1=20, lat_2=-20, lat_0=0), example("merc")),
    "lcc is a plane": (
        example("lcc", lat_1=90, lat_2=90, lat_0=90),
        example("stere", lat_ts=None),
    ),
    "aea is a cylinder": (example("aea", lat_1=20, lat_2=-20, lat_0=0), example("cea")),
    "aea is a plane": (example("aea", lat_1=-90, lat_2=-90, lat_0=-90), example("laea", lat_0=-90)),
}


@pytest.mark.parametrize(("cone", "limit"), LIMITS.values(), ids=LIMITS)
def test_cones_at_their_limits(cone, limit, engine):
    cone = with_engine(cone, engine)
    for lon, lat in zip(*sample_points(limit, 30), strict=True):
        exact = exact_point(limit, float(lon), float(lat))
        assert exact.forward_error(*cone.forward(lon, lat)) <= 5e-9
        assert exact.inverse_error(*cone.inverse(float(exact.x), float(exact.y))) <= 5e-9


def test_opposite_parallels_make_the_cone_a_cylinder():
    cone = EquidistantConic(lat_1=30, lat_2=-30, lat_0=10, engine="numpy")
    cylinder = EquidistantCylindrical(lat_ts=30, lat_0=10, engine="numpy")
    lon, lat = sample_points(cone, 100)
    x, y = cylinder.forward(lon, lat)
    assert np.allclose(cone.forward(lon, lat), (x, y), rtol=0, atol=1e-8)
    assert np.allclose(cone.inverse(x, y), (lon, lat), rtol=0, atol=1e-13)


@pytest.mark.parametrize("method", ["lcc", "aea"])
def test_close_parallels(method, engine):
    p = from_proj(f"+proj={method} +lat_0=45 +lat_1=45 +lat_2=45.00000001", engine=engine)
    assert_positions_are_exact(p, [20], [55], metres=5e-9)
