"""Areas and lengths: which part of the globe a ring means, and both kinds of edge."""

import geopandas
import numpy as np
import pyproj
import pytest
import shapely
from shapely import LineString, Polygon, box

from projections import DomainError, geometry
from tests.geometry_tests import oracle
from tests.geometry_tests.oracle import GLOBE, star

GEOD = pyproj.Geod(ellps="WGS84")
WORLD = box(-180, -90, 180, 90)
EDGES = "geodesic", "straight"


def area_in(crs, shape, **options):
    return geometry.area(geopandas.GeoSeries([shape], crs=crs), **options)[0]


def area_to_the_left(ring):
    """Return GeographicLib's area for a ring with geodesic edges."""
    return GEOD.polygon_area_perimeter(*shapely.get_coordinates(ring).T)[0] % GLOBE


def random_polygon(chance):
    """Return a polygon in degrees. It may be larger than a hemisphere, or go round a pole."""
    kind = chance.integers(3)
    if kind == 0:
        return star(chance, chance.uniform((-120, -50), (120, 50)), chance.uniform(0.001, 35, 2))
    if kind == 1:
        return star(chance, (0, 0), (179, 89))
    lat = chance.uniform(-65, 65) + chance.uniform(-20, 20, 13)
    lat[-1], pole = lat[0], chance.choice([-90, 90])
    return Polygon([*zip(np.linspace(-180, 180, 13), lat, strict=True), (180, pole), (-180, pole)])


@pytest.mark.parametrize("edges", EDGES)
@pytest.mark.parametrize(
    "shape",
    [
        WORLD,
        box(-180, -60, 180, 60),
        box(0, 70, 360, 90),
        box(-180, -60, 180, 60).segmentize(0.1),
        WORLD - box(0, 0, 40, 40).segmentize(0.1),
        (WORLD - box(150, 0, 180, 40)).segmentize(0.1),
        box(-90, 0, 90, 60),  # its southern edge joins antipodes
        Polygon([(0, 90), (10, 90), (5, 80)]),
        box(10, -90, 100, 90),
        box(-180, -60, 180, 60) - box(170, 0, 180, 10),
        box(-180, -1, 180, 1) - box(0, 0, 1, 2),
        (WORLD - box(100, 80, 110, 90).segmentize(0.01)) - box(100, -90, 110, -80).segmentize(0.01),
        Polygon([(0, 90), (20, -90), (70, 0)]),
        Polygon([(-180, -90), (180, -90), (180, -78), (60, -66), (-180, -78)]),
    ],
)
def test_a_shape_covers_what_it_is_drawn_to(shape, edges):
    expected = oracle.straight_area(shapely.simplify(shape, 0))
    areas = geometry.area([shape, shape.reverse()], edges=edges)
    assert areas == pytest.approx(expected, rel=1e-6 if edges == "geodesic" else 1e-12)


def test_an_ocean_that_is_closed_by_one_edge_short_of_the_pole_is_measured_as_drawn():
    coast = [(lon, -70 + 3 * np.sin(np.radians(lon))) for lon in range(-180, 181, 30)]
    ocean = Polygon([*coast, (180, 85), (180, 85), (-180, 85)])
    assert geometry.area(ocean) == pytest.approx(oracle.straight_area(ocean), rel=1e-12)


def test_geodesics_that_cross_the_coast_of_a_sea_warn():
    sea = Polygon([(-60, -60), (60, -60), *((lon, -65) for lon in range(60, -61, -10))])
    island_left_out = Polygon(box(-60, 40, 60, 60).exterior, [box(-10, 41, 10, 50).exterior])
    for shape in sea, island_left_out:
        with pytest.warns(UserWarning, match=r"position 1 has long edges .* edges='straight'"):
            geometry.area([box(0, 0, 90, 60), shape])


@pytest.mark.parametrize(
    "ring",
    [
        [(170, -80), (-170, -80), (-170, 80), (170, 80)],
        [(170, -90), (-170, -90), (-170, 0), (-170, 90), (170, 90)],
        [(179.99995, 0), (-179.99995, 0), (-179.99995, 0.0001), (179.99995, 0.0001)],
        [(lon, -20 - 30 * np.cos(np.radians(lon))) for lon in range(-180, 181, 20)],
        [(0, 10), (170, 10), (85, 11)],  # its geodesics run the other way round
    ],
)
def test_a_ring_that_jumps_or_is_narrow_means_the_smaller_part(ring):
    expected = abs(GEOD.polygon_area_perimeter(*np.transpose(ring))[0])
    assert geometry.area(Polygon(ring)) == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize("crs", [3857, "ESRI:54030", "+proj=eqearth +datum=WGS84 +axis=wnu"])
def test_a_ring_that_is_torn_across_a_map_means_the_smaller_part(crs):
    ring = [(170, -70), (-170, -70), (-170, 0), (-170, 70), (170, 70), (170, 0)]
    torn = geopandas.GeoSeries([Polygon(ring)], crs=4326).to_crs(crs)
    assert geometry.area(torn)[0] == pytest.approx(area_to_the_left(Polygon(ring)), rel=1e-4)


@pytest.mark.parametrize("edges", EDGES)
def test_a_world_map_in_metres(edges):
    half = 20037508.342789244
    expected = oracle.straight_area(box(-180, -85.0511287798066, 180, 85.0511287798066))
    rounded = box(-20037508, -half, 20037508, half)
    too_wide, shifted = box(-20037509, -half, 20037509, half), box(0, -half, 2 * half, half)
    for shape in rounded, rounded.segmentize(1e5), too_wide, shifted.segmentize(1e5):
        assert area_in(3857, shape, edges=edges) == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize("edges", EDGES)
def test_no_area_is_negative_or_larger_than_the_globe(edges):
    frame = Polygon(box(0, 0, 90, 31).segmentize(0.1).exterior, [box(1, 1, 89, 30).exterior])
    hole_too_large = Polygon(box(0, 0, 1, 1).exterior, [box(-5, -5, 5, 5).exterior])
    shapes = [frame, hole_too_large, box(-180, -90, 200, 90).segmentize(10)]
    areas = geometry.area(shapes, edges=edges)
    assert areas[0] == pytest.approx(oracle.straight_area(frame.simplify(0)), rel=1e-12)
    assert areas[1] >= 0
    assert areas[2] == pytest.approx(GLOBE, rel=1e-15)


def test_loops_that_cancel_and_places_that_are_drawn_twice_count_once():
    bow = Polygon([(0, -5), (10, 5), (10, -5), (0, 5)])
    expected = oracle.straight_area(shapely.make_valid(bow))
    assert [geometry.area(bow, edges=edges) for edges in EDGES] == pytest.approx([expected] * 2)
    twice = geometry.area(box(0, -90, 720, 0), edges="straight")
    assert twice == pytest.approx(GLOBE / 2, rel=1e-12)


@pytest.mark.parametrize("seed", range(12))
def test_random_polygons_and_their_complements(seed):
    shape = random_polygon(np.random.default_rng(seed))
    straight = geometry.area([shape, WORLD - shape], edges="straight")
    assert straight[0] == pytest.approx(oracle.straight_area(shape), rel=1e-11)
    geodesic = geometry.area([shape, WORLD - shape])
    anticlockwise = shapely.orient_polygons(shape).exterior
    assert geodesic[0] == pytest.approx(area_to_the_left(anticlockwise), rel=1e-11)
    for areas in straight, geodesic:
        assert ((areas > 0) & (areas < GLOBE)).all()
        assert areas.sum() == pytest.approx(GLOBE, rel=1e-12)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(
    ("crs", "centre", "radii"),
    [
        (3035, (4321000, 3210000), (1.27e7, 1.27e7)),
        ("+proj=laea +lat_0=-90 +datum=WGS84 +axis=wnu", (0, 0), (1.2e7, 1.2e7)),
        ("+proj=laea +lat_0=90 +datum=WGS84", (0, 0), (30, 50)),
        (6933, (9e6, 0), (1.7e7, 7e6)),
        (8857, (0, 0), (1.5e7, 8e6)),
    ],
)
def test_on_an_equal_area_map_straight_edges_give_the_planar_area(crs, centre, radii, seed):
    shape = star(np.random.default_rng(seed), centre, radii)
    # Any ring's area has a rounding error of up to 0.1 m², as the manual says.
    assert area_in(crs, shape, edges="straight") == pytest.approx(shape.area, rel=1e-11, abs=0.1)
    assert area_in(crs, shape.segmentize(2e4)) == pytest.approx(shape.area, rel=1e-4)


@pytest.mark.parametrize("name", ["+proj=igh", "+proj=bonne +lat_1=45"])
def test_a_concave_outline_is_refused_with_advice_that_works(name):
    world = geopandas.GeoSeries([WORLD], crs=4326)
    outline = geometry.to_crs(world, f"{name} +datum=WGS84", tolerance=100)
    with pytest.raises(DomainError, match=r"leaves the map.* geometry\.to_crs and a tolerance"):
        geometry.area(outline, edges="straight")
    clipped = geometry.to_crs(outline, 4326, tolerance=1e-3)
    assert geometry.area(clipped, edges="straight")[0] == pytest.approx(GLOBE, rel=1e-4)


def test_a_box_in_europe_by_both_kinds_of_edge():
    shape = box(2.5e6, 1.4e6, 7e6, 5.5e6)
    assert area_in(3035, shape, edges="straight") == pytest.approx(1.845e13, rel=1e-12)
    corners = geopandas.GeoSeries([shape], crs=3035).to_crs(4258)[0]
    assert area_in(3035, shape) == pytest.approx(area_to_the_left(corners), rel=1e-8)


@pytest.mark.parametrize(
    "line",
    [
        [(-180, 60), (180, 60)],
        [(0, 0), (1440, 0)],
        [(0, -50), (5400, 50)],
        [(170, -89), (-170, 90), (10, 90), (10.001, 89.999)],
        [(5, 50), (5.00001, 50.00001), (5.00001, 50.00001)],
    ],
)
def test_straight_lengths(line):
    expected = oracle.straight_length(LineString(line))
    length = geometry.length(LineString(line), edges="straight")
    assert length == pytest.approx(expected, rel=1e-11, abs=2e-8)


def test_a_straight_line_on_mercators_map_is_a_rhumb_line():
    """Its length is the meridian's between its latitudes, over the cosine of its course."""
    line = geopandas.GeoSeries([LineString([(-74, 40), (104, 1)])], crs=4326).to_crs(3395)
    east, north = np.diff(line.get_coordinates().values, axis=0)[0]
    expected = GEOD.inv(0, 40, 0, 1)[2] * np.hypot(east, north) / abs(north)
    assert geometry.length(line, edges="straight")[0] == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize("measure", [geometry.area, geometry.length])
def test_bad_input_is_refused(measure):
    with pytest.raises(ValueError, match="edges='rhumb'"):
        measure(WORLD, edges="rhumb")
    across_the_gap = geopandas.GeoSeries([None, box(-4e6, 1.2e7, 4e6, 1.3e7)], crs=3347)
    across_the_gap = across_the_gap.translate(6.2e6, -3e6)
    with pytest.raises(DomainError, match=r"index 1: .* leaves the map"):
        measure(across_the_gap, edges="straight")
    with np.errstate(invalid="ignore"):
        blank = Polygon([(0, 0), (1, np.nan), (1, 1)])
    with pytest.raises(DomainError, match="a coordinate is NaN"):
        measure(blank)
