"""The areas of rings, one at a time and many in a call."""

import tracemalloc

import mpmath
import numpy as np
import pytest
import shapely

from auxcore import WGS84, Ellipsoid, polygon_area
from auxcore._lines import areas
from tests.auxcore_tests.line_errors import area_error
from tests.auxcore_tests.line_oracle import Oracle
from tests.auxcore_tests.line_samples import cusp_rings, rings

BOTH = "numba", "numpy"


@pytest.mark.parametrize("f", [WGS84.f, 0, -1 / 8])
def test_areas_are_true(f):
    ellipsoid, oracle = Ellipsoid(a=WGS84.a, f=f), Oracle(WGS84.a, f, 30)
    for kind, ring in rings(4).items():
        assert area_error(oracle, ellipsoid, *ring, BOTH) < 0.1, kind


@pytest.mark.parametrize("kind", ["hemisphere", "round a pole"])
def test_a_hundred_vertices(kind):
    assert area_error(Oracle(WGS84.a, WGS84.f), WGS84, *rings(100)[kind], BOTH) < 0.1


def test_an_edge_may_end_five_kilometres_from_a_cusp():
    oracle = Oracle(WGS84.a, WGS84.f)
    for kind, ring in cusp_rings(WGS84.f, 5e3).items():
        assert area_error(oracle, WGS84, *ring, BOTH) < 0.1, kind


def test_mpmath_gives_the_digits_asked_for():
    oracle = Oracle(WGS84.a, WGS84.f, 60)
    with mpmath.workdps(40):
        for kind, ring in rings(3).items():
            assert area_error(oracle, WGS84, *ring, ["mpmath"]) < WGS84.area * 1e-40, kind


@pytest.mark.parametrize("f", [WGS84.f, 0, -1 / 8])
@pytest.mark.parametrize(
    ("lon", "lat", "share"),
    [
        ([0, 90, 0], [0, 0, 90], 1 / 8),
        ([0, 90, 33], [0, 0, -90], -1 / 8),
        ([0, 90, 90, 0], [0, 0, 90, 90], 1 / 8),
        ([0, 120, 240], [0, 0, 0], 1 / 2),
        ([0, -120, -240], [0, 0, 0], 1 / 2),
        ([0, 0, 90, 90], [90, -90, -90, 90], 1 / 4),
        ([0, 0, 90], [90, -90, 0], 1 / 4),
        ([0, 180, 90], [45, 45, 90], 0),
        ([0, 100, 200], [90, 90, 90], 0),
    ],
)
def test_rings_of_meridians_and_the_equator(lon, lat, share, f, engine):
    oracle = Oracle(WGS84.a, f)
    area = polygon_area(lon, lat, Ellipsoid(a=WGS84.a, f=f), engine=engine)
    assert abs(area - 4 * oracle.mp.pi * oracle.c2 * share) < 0.1


def test_direction_closing_and_the_first_vertex(engine):
    for lon, lat in rings(30, seed=1).values():
        area = polygon_area(lon, lat, engine=engine)
        assert type(area) is float
        for order, sign in (
            (np.r_[: len(lon), 0], 1),
            (np.r_[1 : len(lon), 0], 1),
            (np.s_[::-1], -1),
        ):
            assert abs(sign * polygon_area(lon[order], lat[order], engine=engine) - area) < 0.1


@pytest.mark.parametrize("piece", [1, 2, 7, 2**18])
def test_many_rings_have_the_bits_of_each_alone(piece, engine, monkeypatch):
    some = [([], []), *rings(11).values(), ([], []), ([], []), ([5], [6]), ([5, 70], [6, 8])]
    some += [([0, 1, np.nan], [0, 0, 1]), ([0, 1, 1], [0, 91, 0]), ([0, 1, 1], [0, 0, 1]), ([], [])]
    uncut = [polygon_area(*ring, engine=engine) for ring in some]
    monkeypatch.setattr(areas, "_PIECE_SIZE", piece)
    alone = [polygon_area(*ring, engine=engine) for ring in some]
    np.testing.assert_allclose(alone, uncut, rtol=2e-16, atol=1e-3)
    assert alone[-8:-4] == pytest.approx([0] * 4, abs=1e-3)
    assert np.isnan(alone).nonzero()[0].tolist() == [len(some) - 4, len(some) - 3]
    offsets = np.cumsum([0, *(len(lon) for lon, _ in some)])
    together = polygon_area(*np.hstack(some), offsets=offsets, engine=engine)
    np.testing.assert_array_equal(together, alone)


def test_no_rings():
    assert polygon_area([], [], offsets=[0]).shape == (0,)


def test_shapelys_ragged_arrays():
    holed = shapely.box(0, 0, 3, 3).difference(shapely.box(1, 1, 2, 2))
    polygons = shapely.orient_polygons([holed, shapely.box(0, 0, 3, 3), shapely.box(1, 1, 2, 2)])
    _, vertices, (ring_offsets, polygon_offsets) = shapely.to_ragged_array(polygons)
    found = np.add.reduceat(polygon_area(*vertices.T, offsets=ring_offsets), polygon_offsets[:-1])
    assert found[2] == polygon_area([2, 2, 1, 1], [1, 2, 2, 1]) > 0
    assert found[0] == pytest.approx(found[1] - found[2], abs=1e-3)


def test_millions_of_rings_need_no_more_memory():
    extra = []
    for count in 600_000, 2_000_000:
        lon, lat = (np.tile(np.float32(part), count) for part in ([0, 1, 1], [0, 0, 1]))
        offsets = np.arange(count + 1, dtype=np.int32) * 3
        one = polygon_area(lon[:3], lat[:3], engine="numba")
        tracemalloc.start()
        found = polygon_area(lon, lat, offsets=offsets, engine="numba")
        extra.append(tracemalloc.get_traced_memory()[1] - found.nbytes)
        tracemalloc.stop()
        assert (found == one).all()
    assert extra[1] < extra[0] + 1e5 < 5e7


@pytest.mark.parametrize(
    "offsets", [[], 3, [[0, 3]], [0.0, 3.0], [1, 3], [0, 2], [0, 4], [0, 2, 1, 3], ([0, 3], [0])]
)
def test_bad_offsets_are_refused(offsets):
    with pytest.raises(ValueError, match="offsets must"):
        polygon_area([0, 1, 1], [0, 0, 1], offsets=offsets)


@pytest.mark.parametrize(
    ("lon", "lat", "words"),
    [
        (1, 2, "one-dimensional"),
        ([[0, 1, 1]], [0, 0, 1], "one-dim"),
        ([0, 1, 1], [0, 0], "shape"),
    ],
)
def test_bad_shapes_are_refused(lon, lat, words):
    with pytest.raises(ValueError, match=words):
        polygon_area(lon, lat)
