"""The edges of the oblique conformal projections, which leave out caps and an overlap."""

import dataclasses

import numpy as np
import pytest

from auxcore import convert
from projections._frame.interface import centre_of, domain_of
from tests.projections_tests.cases import PROLATE
from tests.projections_tests.variations import OBLIQUE_GRIDS, oblique_grid


def edges_of(p, random):
    """Return map points on either side of the map's edges, at distances down to a rounding."""
    shape = 2, 1500
    x, y = random.choice([-1, 1], shape) * 10 ** random.uniform(5, 9.5, shape)
    inner = np.array(p.forward(*random.uniform((-15, 25), (45, 70), (1500, 2)).T))
    off_the_map = np.isnan(p.inverse(x, y)[0])
    inner, outer = inner[:, off_the_map], np.array([x, y])[:, off_the_map]
    for _ in range(60):  # bisect between a point on the map and one off it
        middle = (inner + outer) / 2
        off = np.isnan(p.inverse(*middle)[0])
        inner, outer = np.where(off, inner, middle), np.where(off, middle, outer)
    return np.hstack([inner, inner + random.normal(0, 1e-3, inner.shape)])


@pytest.mark.parametrize("ellipsoid", ["bessel", "sphere", PROLATE], ids=str)
@pytest.mark.parametrize("name", ["stere", "sterea", "somerc", "omerc", "krovak", "mod_krovak"])
def test_whatever_inverse_gives_projects_back(name, ellipsoid):
    p, random = oblique_grid(name, ellipsoid=ellipsoid), np.random.default_rng(6)
    if ellipsoid is PROLATE:  # which has a seam, whose two sides only lon_0=0 tells apart
        centred = {"lonc": 0, "lat_0": 0} if name == "omerc" else {"lon_0": 0}
        p = dataclasses.replace(p, **centred)
    wild = random.choice([-1, 1], (2, 5000)) * 10 ** random.uniform(-300, 300, (2, 5000))
    edges = edges_of(p, random)
    assert edges.size > 100
    x, y = np.hstack([wild, edges, random.uniform(-1e8, 1e8, (2, 5000))])
    lon, lat = p.inverse(x, y)
    again = p.forward(lon, lat)
    assert np.hypot(again[0] - x, again[1] - y)[np.isfinite(lon)].max() <= 1.1e-3


@pytest.mark.parametrize("name", OBLIQUE_GRIDS)
def test_the_declared_caps_are_the_ones_left_out(name):
    p = oblique_grid(name)
    for lam, chi, radius, _ in domain_of(p).excluded_caps:
        toward = -np.sign(chi)
        lat = convert(chi + toward * radius * np.array([0.98, 1.02]), "conformal", "geographic")
        x, _ = p.forward(centre_of(p)[0] + lam * (1 - 1e-12), lat)
        assert np.isnan(x).tolist() == [True, False]
