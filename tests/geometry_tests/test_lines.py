"""Lines are cut by walking along them, so they keep their order, direction and length."""

import numpy as np
import pyproj
import pytest
import shapely
from shapely import LineString

from projections import (
    EquidistantCylindrical,
    Mercator,
    Orthographic,
    PolarStereographic,
    Transformer,
    geometry,
)
from tests.projections_tests.cases import NAMES, example

SAME = Transformer(4326, 4326)
SHIFT = Transformer(4326, "+proj=longlat +ellps=WGS84 +towgs84=100,0,0")
TOKYO, SAN_FRANCISCO = (139.78, 35.55), (-122.38, 37.62)


def parts_of(line, operation, tolerance=1, **options):
    image = geometry.transform(LineString(line), operation, tolerance=tolerance, **options)
    return [list(part.coords) for part in shapely.get_parts(image)]


def random_walk(seed, step=40):
    """Return a line that winds round the globe. Its z is the number of each vertex."""
    chance = np.random.default_rng(seed)
    lon = np.cumsum(chance.normal(5, step, 60)).round(-1 if seed % 2 else 9)
    return LineString(np.column_stack([lon, chance.uniform(-85, 85, 60), np.arange(60)]))


@pytest.mark.parametrize(
    ("line", "parts"),
    [
        (
            [(170, 0), (190, 0), (170, 0)],
            [[(170, 0), (180, 0)], [(-180, 0), (-170, 0), (-180, 0)], [(180, 0), (170, 0)]],
        ),
        (
            [(170, 0), (175, 5), (175, 0), (171, 5), (171, 6), (190, 6)],
            [[(170, 0), (175, 5), (175, 0), (171, 5), (171, 6), (180, 6)], [(-180, 6), (-170, 6)]],
        ),
        ([(170, 0), (180, 1), (180, 2), (170, 3)], [[(170, 0), (180, 1), (180, 2), (170, 3)]]),
        ([(180, 1), (180, 2), (190, 3)], [[(-180, 1), (-180, 2), (-170, 3)]]),
        (
            [(190, 0), (180, 1), (180, 2), (170, 3)],
            [[(-170, 0), (-180, 1), (-180, 2)], [(180, 2), (170, 3)]],
        ),
        ([(-180, 1), (-180, 2)], [[(-180, 1), (-180, 2)]]),
        ([(170, 0), (170, 0), (180.00000000000006, 0)], [[(170, 0), (170, 0), (180, 0)]]),
    ],
)
def test_the_parts_of_a_cut_line(line, parts):
    assert parts_of(line, SAME) == parts


def test_a_retraced_stretch_keeps_its_length():
    line = LineString([(170, 0), (190, 0), (170, 0)])
    assert geometry.transform(line, Mercator(), tolerance=1).length == pytest.approx(4452779.63)


@pytest.mark.parametrize("operation", [SAME, SHIFT, Mercator(), Transformer(4326, 3857)])
def test_a_track_has_one_part_more_than_its_crossings(operation):
    lon = 180 + np.random.default_rng(0).choice([-1, 1], 3000) * 0.01
    track = np.column_stack([lon, np.linspace(-17, -16, 3000)])
    crossings = np.count_nonzero(np.diff(lon))
    assert len(parts_of(track, operation)) == crossings + 1


@pytest.mark.parametrize("turns", [4, 15, 400])
def test_a_satellites_track_is_cut_at_each_crossing(turns):
    for operation in Mercator(), SHIFT:
        assert len(parts_of([(0, -50), (360 * turns, 50)], operation, 1000)) == turns + 1
    circle = geometry.transform(
        LineString([(0, 60), (360 * turns, 60)]), PolarStereographic(), tolerance=100
    )
    radius = np.hypot(*PolarStereographic().forward(0, 60))
    assert circle.geom_type == "LineString"
    assert circle.length == pytest.approx(2 * np.pi * radius * turns, rel=1e-4)


@pytest.mark.parametrize("seed", range(6))
def test_a_random_walk_keeps_its_length_and_its_order(seed):
    walk = random_walk(seed)
    plate = EquidistantCylindrical(lon_0=-100 + 37.3 * seed, ellipsoid="sphere")
    on_plate = geometry.transform(walk, plate, tolerance=1)
    assert on_plate.length == pytest.approx(np.radians(walk.length) * plate.ellipsoid.a, rel=1e-12)
    for edges in "straight", "geodesic":
        cut = geometry.transform(walk, SAME, tolerance=1e-4, edges=edges)
        before, after = geometry.length([walk, cut], edges=edges)
        assert after == pytest.approx(before, rel=1e-11)
        lon, _, z = shapely.get_coordinates(cut, include_z=True).T
        assert abs(lon).max() == min(180, abs(shapely.get_coordinates(walk)[:, 0]).max())
        assert (np.diff(z) >= 0).all()
        assert set(range(60)) <= set(z)


@pytest.mark.parametrize("name", NAMES)
def test_a_walk_and_its_way_back_on_every_map(name):
    """Each vertex that the map shows must come twice, and in its turn."""
    p, there = example(name), shapely.get_coordinates(random_walk(0, step=15))
    walk = np.column_stack([np.vstack([there, there[-2::-1]]), np.arange(119)])
    image = geometry.transform(LineString(walk), p, tolerance=2000 / p._unit_length())
    x, y, z = shapely.get_coordinates(image, include_z=True).T
    assert (np.diff(z) >= 0).all()
    expected = np.column_stack([*p.forward(*walk.T[:2]), walk[:, 2]])
    expected = expected[np.isfinite(expected[:, 0])]
    np.testing.assert_allclose(np.column_stack([x, y, z])[z % 1 == 0], expected, atol=1e-5)
    lengths = shapely.length(shapely.get_parts(image))
    assert lengths == pytest.approx(lengths[::-1], rel=1e-3)


def test_a_line_that_leaves_the_sources_map_is_walked_too():
    t = Transformer(Orthographic(), 4326, ballpark="allow")
    parts = parts_of([(0, 0, 0), (9e6, 0, 1), (0, 0, 2), (0, 1e6, 3)], t, 0.01)
    assert [(part[0][2] < part[-1][2], round(part[-1][0])) for part in parts] == [
        (True, 90),
        (True, 0),
    ]


@pytest.mark.parametrize("source", [4326, 3857, 3413])
@pytest.mark.parametrize(("target", "tolerance"), [(4326, 0.001), (3395, 100), (3995, 100)])
def test_a_flight_follows_its_true_route(source, target, tolerance):
    ends = pyproj.Transformer.from_crs(4326, source, always_xy=True).itransform
    flight = LineString(list(ends([TOKYO, SAN_FRANCISCO])))
    t = Transformer(source, target)
    image = geometry.transform(flight, t, tolerance=tolerance, edges="geodesic")
    route = np.transpose(pyproj.Geod(ellps="WGS84").npts(*TOKYO, *SAN_FRANCISCO, 500))
    true = pyproj.Transformer.from_crs(4326, target, always_xy=True).transform(*route)
    assert tolerance / 20 < shapely.distance(image, shapely.points(*true)).max() <= tolerance
    assert shapely.get_num_geometries(image) == (1 if target == 3995 else 2)


def test_a_geodesic_over_a_pole_and_one_that_runs_past_the_seam():
    (over_pole,) = parts_of([(0, 80), (180, 80)], PolarStereographic(), edges="geodesic")
    assert np.abs(np.transpose(over_pole)[0]).max() < 1
    (whole,) = parts_of([TOKYO, SAN_FRANCISCO], Mercator(over=True), 1000, edges="geodesic")
    assert whole[-1] == pytest.approx(Mercator(over=True).forward(237.62, 37.62))
    along_pole = parts_of([(0, 80), (0, 90), (100, 90), (100, 80)], SAME, 0.01, edges="geodesic")
    assert geometry.length(LineString(along_pole[0])) == pytest.approx(2 * 1116825.857)
