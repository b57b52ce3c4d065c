"""The horizon of the orthographic, vertical perspective and geostationary projections."""

import numpy as np
import pytest

from projections import DomainError, Geostationary, Orthographic, VerticalPerspective
from projections._frame.interface import centre_of
from tests.projections_tests.assertions import assert_positions_are_exact
from tests.projections_tests.cases import JUPITER, PROLATE, example, with_engine

RADIUS = 6378137.0
SATELLITE_HEIGHT = 35786023.0
VIEWS = [
    Orthographic(lat_0=50, k_0=0.9, alpha=27.8),
    Orthographic(lat_0=-90),
    Orthographic(ellipsoid=JUPITER, lat_0=20),
    VerticalPerspective(h=100, lat_0=-33),
    VerticalPerspective(h=1e12, lat_0=90),
    Geostationary(h=SATELLITE_HEIGHT),
    Geostationary(h=SATELLITE_HEIGHT, sweep="x", ellipsoid=PROLATE),
    Geostationary(h=4e5),
]


def near_the_limb(p, count):
    """Return two arrays of map points as x + iy: some just inside a view's disc, and its outline.

    The outline is found by bisection along random rays from the centre.
    """
    random = np.random.default_rng(3)
    ray = np.exp(2j * np.pi * random.random(count))
    inside, outside = np.zeros(count), np.full(count, 3 * RADIUS)
    for _ in range(70):
        middle = (inside + outside) / 2
        found = np.isfinite(p.inverse(middle * ray.real, middle * ray.imag)[0])
        inside, outside = np.where(found, middle, inside), np.where(found, outside, middle)
    return (inside - 0.002) * (1 - 10 ** random.uniform(-12, 0, count)) * ray, inside * ray


@pytest.mark.parametrize("p", VIEWS, ids=repr)
def test_accuracy_holds_up_to_the_horizon(p):
    p = with_engine(p, "numpy")
    points, _ = near_the_limb(p, 12)
    assert_positions_are_exact(p, *p.inverse(points.real, points.imag), metres=5e-9)


@pytest.mark.parametrize("p", VIEWS, ids=repr)
def test_the_outline_is_a_millimetre_thick_and_projects_back(p):
    p = with_engine(p, "numpy")
    _, edge = near_the_limb(p, 2000)
    x, y = p.forward(*p.inverse(edge.real, edge.imag))
    assert abs(x + 1j * y - edge).min() > 2e-5
    assert abs(x + 1j * y - edge).max() < 1.05e-3


@pytest.mark.parametrize("name", ["ortho", "nsper", "geos"])
def test_the_hidden_side_is_where_the_surface_faces_away(name):
    p = example(name, engine="numpy", lon_0=0)
    lam, phi = np.radians(np.random.default_rng(1).uniform([-180, -90], [180, 90], (50_000, 2)).T)
    e2 = 0 if name == "nsper" else p.ellipsoid.e2  # the vertical perspective is of a sphere
    height = 1e30 if name == "ortho" else p.h
    phi_0 = np.radians(centre_of(p)[1])
    normal = np.array([np.cos(phi) * np.cos(lam), np.cos(phi) * np.sin(lam), np.sin(phi)])
    point = RADIUS * normal * [[1], [1], [1 - e2]] / np.sqrt(1 - e2 * np.sin(phi) ** 2)
    eye = (RADIUS + height) * np.array([[np.cos(phi_0)], [0], [np.sin(phi_0)]])
    seen = ((eye - point) * normal).sum(axis=0) > 0
    assert np.array_equal(np.isfinite(p.forward(np.degrees(lam), np.degrees(phi))[0]), seen)
    with pytest.raises(DomainError, match="behind the horizon"):
        p.forward(170, -30, errors="raise")
    with pytest.raises(DomainError, match="outside the disc"):
        p.inverse(7e6, 7e6, errors="raise")
