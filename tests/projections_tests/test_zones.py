"""UTM and UPS."""

import numpy as np
import pyproj
import pytest

from projections import from_utm, to_utm, ups, utm
from tests.projections_tests.cases import same_bits


def test_each_point_is_in_its_own_zone(engine):
    random = np.random.default_rng(10)
    lon, lat = random.uniform(-180, 180, 5000), random.uniform(-90, 90, 5000)
    x, y, zone, south = to_utm(lon, lat, engine=engine)
    assert np.array_equal(zone, np.where((lat < -80) | (lat >= 84), 0, (lon + 180) // 6 + 1))
    assert np.array_equal(south, lat < 0)
    back = np.array(from_utm(x, y, zone, south, engine=engine))
    assert np.isfinite([x, y, *back]).all()
    for number, southern in sorted(set(zip(zone.tolist(), south.tolist(), strict=True))):
        rows = (zone == number) & (south == southern)
        options = {"south": southern, "engine": engine}
        p = utm(number, **options) if number else ups(**options)
        assert same_bits((x[rows], y[rows]), p.forward(lon[rows], lat[rows]))
        assert same_bits(back[:, rows], p.inverse(x[rows], y[rows]))
        theirs = pyproj.Proj(32600 + 100 * southern + (number or 61))(lon[rows][0], lat[rows][0])
        assert (x[rows][0], y[rows][0]) == pytest.approx(theirs, rel=0, abs=1e-8)


@pytest.mark.parametrize("any_engine", ["numba", "numpy", "mpmath"])
@pytest.mark.parametrize(
    ("lon", "lat", "plain", "widened"),
    [
        (-103.67, 31.54, 13, 13),
        (-95.48, 31.28, 15, 15),
        (-180, 0, 1, 1),
        (180, 0, 1, 1),
        (359, 0, 30, 30),
        (-1e-300, 0, 30, 30),
        (np.nextafter(6, 0), -80, 31, 31),
        (6, 84, 0, 0),
        (3, 56, 31, 32),
        (3, 64, 31, 31),
        (2.9, 60, 31, 31),
        (8.9, 72, 32, 31),
        (9, 80, 32, 33),
        (21, 80, 34, 35),
        (33, 83.9, 36, 37),
        (42, 80, 38, 38),
        (3, -60, 31, 31),
        (np.nan, 10, -1, -1),
        (10, 91, -1, -1),
    ],
)
def test_zone_boundaries(lon, lat, plain, widened, any_engine):
    assert to_utm(lon, lat, engine=any_engine).zone == plain
    assert to_utm(lon, lat, exceptions=True, engine=any_engine).zone == widened


def test_a_bad_point_stays_bad(engine):
    lon, lat = from_utm(*to_utm([10, 10], [95, 50], engine=engine), engine=engine)
    assert np.isnan([lon[0], lat[0]]).all()
    assert (lon[1], lat[1]) == pytest.approx((10, 50))


def test_a_point_with_no_zone_has_no_place(engine):
    for zone in -1, [-1], np.nan:
        assert np.isnan(from_utm(500_000, 1_000_000, zone, False, engine=engine)).all()


def test_the_types_of_zones_and_hemispheres():
    for engine in "numba", "numpy", "mpmath":
        _, _, zone, south = to_utm([10, 10], [-50, 95], engine=engine)
        assert (zone.dtype, zone.tolist()) == (np.int64, [32, -1])
        assert (south.dtype, south.tolist()) == (bool, [True, False])
        assert list(map(type, to_utm(10, 50, engine=engine)[2:])) == [int, bool]


def test_hemisphere_and_band_are_never_one_argument():
    for call, message in [
        (lambda: utm("23S"), "zone='23S'"),
        (lambda: utm(23, south="S"), "south='S'"),
        (lambda: from_utm(0, 0, "23S", False), "zone must be numbers"),
        (lambda: from_utm(0, 0, 23, "S"), "south must be True or False"),
        (lambda: from_utm(0, 0, [23, 61], False), "zone=61"),
        (lambda: from_utm(0, 0, [23] * 200_000 + [-2], False), "zone=-2"),
        (lambda: from_utm(0, 0, np.inf, False), "zone=inf"),
        (lambda: from_utm(0, 0, 23.5, False), "zone=23.5"),
    ]:
        with pytest.raises((TypeError, ValueError), match=message):
            call()
