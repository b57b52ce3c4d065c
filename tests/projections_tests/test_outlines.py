"""The outlines of the maps that show the whole world."""

import numpy as np
import pytest

from projections import DomainError
from projections._frame.interface import domain_of
from tests.projections_tests.cases import example

ROUNDED_MAPS = [
    "sinu",
    "eqearth",
    "moll",
    "robin",
    "natearth",
    "eck4",
    "eck6",
    "aitoff",
    "hammer",
    "wintri",
]
WORLD_MAPS = [*ROUNDED_MAPS, "eqdc", "eqc", "mill", "bonne", "lcca", "igh", "tunisia"]


@pytest.mark.parametrize("name", WORLD_MAPS)
@pytest.mark.parametrize("wrap", [True, False])
def test_points_round_the_outline_project_back_or_are_refused(name, wrap):
    # With this meridian, the two edges of the map have different longitudes.
    p, random = example(name, lon_0=0, engine="numpy"), np.random.default_rng(5)
    wrap = wrap and not domain_of(p).repeats
    lam = np.where(random.random(30_000) < 0.7, 180, random.uniform(0, 180, 30_000))
    lat = (90 - 10 ** random.uniform(-15, 1.95, 30_000)) * random.choice([-1, 1], 30_000)
    outline = np.array(p.forward(lam * random.choice([-1, 1], 30_000), lat))
    assert np.isfinite(p.inverse(*outline, wrap=wrap)).all()
    x, y = outline + random.normal(size=(2, 30_000)) * 10 ** random.uniform(-10, 7, (2, 30_000))
    back = p.inverse(x, y, wrap=wrap)
    again, answered = p.forward(*back, wrap=wrap), np.isfinite(back[0])
    assert 5000 < answered.sum() < 29_000
    # At a corner, the millimetres beyond two edges add up.
    assert np.hypot(again[0] - x, again[1] - y)[answered].max() < 1.5e-3


@pytest.mark.parametrize("name", ROUNDED_MAPS)
def test_the_corners_of_a_rounded_maps_box_are_off_the_map(name):
    p = example(name, lon_0=0, x_0=0, y_0=0, engine="numpy")
    with pytest.raises(DomainError, match="outside the outline"):
        p.inverse(p.forward(170, 0)[0], p.forward(0, 80)[1], errors="raise")
    x, y = p.forward(180, 0)[0], p.forward(0, 90)[1]
    assert p.inverse(x + 0.0009, 0) == (180, 0)
    assert p.inverse(0, -y - 0.0009) == pytest.approx((0, -90), abs=1e-5)
    assert np.isnan(p.inverse([x + 0.0011, 0], [0, y + 0.0011])).all()


@pytest.mark.parametrize("name", WORLD_MAPS)
def test_numbers_whose_squares_overflow_are_off_the_map(name):
    p, huge = example(name, engine="numpy"), np.array([1e154, -1e200, 1.7e308])
    assert np.isnan([p.inverse(0, huge), p.inverse(huge, huge)]).all()
    if not domain_of(p).repeats:
        assert np.isnan(p.inverse(huge, 0)).all()
