"""`factors` and the turning of vectors, at poles and other special points.

test_accuracy.py compares the factors at ordinary points with the textbook formulas.
"""

import dataclasses

import numpy as np
import pytest

from projections import (
    EquidistantConic,
    Mercator,
    PolarStereographic,
    Sinusoidal,
    from_proj,
)
from tests.projections_tests.cases import example, with_engine
from tests.projections_tests.oracle import exact_point
from tests.projections_tests.variations import ON_THE_EARTH


@pytest.mark.parametrize("pole", [90, -90])
def test_factors_at_a_pole_take_their_limits(pole, engine):
    for name, scale in ("stere +k_0=0.994", 0.994), ("laea", 1), ("tmerc +k_0=0.9996", 0.9996):
        factors = from_proj(f"+proj={name} +lat_0={pole}", engine=engine).factors(30, pole)
        expected = scale, scale, scale**2, 0, 30 * np.sign(pole), scale, scale
        assert factors == pytest.approx(expected, rel=0, abs=1e-13)


@pytest.mark.parametrize("pole", [90, -90])
@pytest.mark.parametrize("method", ["lcc", "aea"])
def test_the_scale_at_a_cones_poles_is_infinite(method, pole, engine):
    for parallels in "+lat_1=30 +lat_2=60", "+lat_1=-30 +lat_2=-60":
        assert np.isnan(
            from_proj(f"+proj={method} {parallels}", engine=engine).factors(10, pole)
        ).all()


def test_the_scales_of_world_maps_at_the_poles():
    factors = Sinusoidal(engine="numpy").factors(90, 90)
    assert factors[:3] == pytest.approx((np.hypot(1, np.pi / 2), 1, 1), rel=1e-14)
    apex = EquidistantConic(lat_1=90, lat_2=90, engine="numpy").factors(20, 90)
    assert apex[:3] == pytest.approx((1, 1, 1), rel=1e-14)
    for name in "eqdc", "eqc", "eqearth", "moll", "robin":  # where a pole's scale is infinite
        assert np.isnan(example(name, engine="numpy").factors(20, [90, -90])).all()


@pytest.mark.parametrize("title", ON_THE_EARTH)
def test_a_vector_points_along_the_image_of_its_path(title):
    # The turning is one formula for all maps, so one that shears and one mirror image are compiled.
    engine = "numba" if title in ("laea", "omerc mirrored") else "numpy"
    p = with_engine(ON_THE_EARTH[title].projection, engine)
    # These are among the points of test_accuracy.py, so their exact results may be cached.
    for lon, lat in np.transpose(ON_THE_EARTH[title].points(30))[:5]:
        exact = exact_point(p, lon, lat)
        image = np.array(exact.jacobian.tolist(), dtype=float) @ [3, -4] * exact.axis_signs
        expected = 5 * image / np.hypot(*image)
        assert p.vectors_to_grid(lon, lat, 3, -4) == pytest.approx(expected, abs=1e-11)
        assert p.vectors_from_grid(lon, lat, *expected) == pytest.approx((3, -4), abs=1e-9)


@pytest.mark.parametrize(("axis", "signs"), [("wnu", [-1, 1]), ("esu", [1, -1])])
def test_vectors_follow_each_axis(p_on_numpy, axis, signs):
    p, signs = p_on_numpy, np.array(signs)
    turned, (u, v) = dataclasses.replace(p, axis=axis), p.vectors_to_grid(-60, 40, 3, 4)
    assert turned.vectors_to_grid(-60, 40, 3, 4) == tuple(signs * (u, v))
    assert turned.vectors_from_grid(-60, 40, *signs * (u, v)) == pytest.approx((3, 4))


def test_a_wind_keeps_its_angle_to_the_meridian(engine):
    assert PolarStereographic(engine=engine).vectors_to_grid(0, 80, 10, 10) == pytest.approx(
        (10, 10)
    )


def test_a_zero_vector_stays_zero(engine):
    p = Mercator(engine=engine)
    assert p.vectors_to_grid(10, 50, 0, 0) == p.vectors_from_grid(10, 50, 0, 0) == (0, 0)
