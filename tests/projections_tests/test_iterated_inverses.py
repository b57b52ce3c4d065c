"""The edges of the Cassini, polyconic, Colombia urban and azimuthal equidistant projections.

Their inverses iterate, and must neither give up inside the map nor settle on a point outside it.
"""

import numpy as np
import pytest

from tests.projections_tests.cases import with_engine
from tests.projections_tests.declared_domain import left_out
from tests.projections_tests.variations import ON_OTHER_ELLIPSOIDS, ON_THE_EARTH

MAPS = {
    title: with_engine(variation.projection, "numpy")
    for title, variation in (ON_THE_EARTH | ON_OTHER_ELLIPSOIDS).items()
    if title.startswith(("cass", "poly", "col_urban", "aeqd"))
}
every_map = pytest.mark.parametrize("p", MAPS.values(), ids=MAPS)


@every_map
def test_every_point_of_the_domain_has_an_image_that_inverse_takes(p):
    lats = np.r_[-90:91:5, 90 - np.logspace(-13, -1, 7), 1e-300]
    lam, lat = np.meshgrid(np.arange(-180, 181, 5), lats)
    x, y = p.forward(lam + p.lon_0, lat)
    outside, _ = left_out(p, lam, lat)
    assert np.isfinite(x[~outside]).all()
    assert np.array_equal(np.isnan(p.inverse(x, y)[0]), np.isnan(x))


@every_map
def test_whatever_inverse_gives_projects_back(p):
    random = np.random.default_rng(5)
    wild = random.choice([-1, 1], (2, 500)) * 10 ** random.uniform(-30, 30, (2, 500))
    x, y = np.hstack([random.uniform(-3e7, 3e7, (2, 4000)), wild])
    lon, lat = p.inverse(x, y)
    again = p.forward(lon, lat)
    assert np.hypot(again[0] - x, again[1] - y)[np.isfinite(lon)].max() <= 1e-3
