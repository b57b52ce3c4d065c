"""Polygons with a tolerance keep their winding and their area, and gain no slivers."""

import tracemalloc

import geopandas
import numpy as np
import pytest
import shapely
from shapely import MultiPolygon, Polygon, box

from projections import (
    Bonne,
    DomainError,
    LambertAzimuthalEqualArea,
    Mercator,
    Mollweide,
    Transformer,
    geometry,
)
from projections.plot._natural_earth import countries
from tests.geometry_tests import oracle
from tests.geometry_tests.test_measures import WORLD, random_polygon
from tests.projections_tests.cases import example

EUROPE = LambertAzimuthalEqualArea(lon_0=10, lat_0=52)


def windings(shape):
    return [part.exterior.is_ccw for part in shapely.get_parts(shape)]


def ring_counts(shape):
    return [1 + len(part.interiors) for part in shapely.get_parts(shape)]


@pytest.mark.parametrize("edges", ["straight", "geodesic"])
@pytest.mark.parametrize("ccw", [True, False])
def test_cut_polygons_keep_their_winding(ccw, edges):
    frame = geopandas.GeoSeries([box(6e5, 0, 9e5, 1e5, ccw=ccw)], crs=32660)
    assert windings(geometry.to_crs(frame, 4326, tolerance=1e-4, edges=edges)[0]) == [ccw] * 2
    hole = box(172, 2, 174, 4, ccw=not ccw)
    shape = Polygon(box(170, 0, 190, 10, ccw=ccw).exterior, [hole.exterior])
    cut = geometry.transform(shape, Mercator(), tolerance=100, edges=edges)
    assert windings(cut) == [ccw] * 2
    assert [hole.is_ccw for part in cut.geoms for hole in part.interiors] == [not ccw]
    # In a mirror image, the vertices alone would run the other way too.
    mirrored = geometry.transform(shape, Mercator(axis="wnu"), tolerance=100, edges=edges)
    assert windings(mirrored) == [not ccw] * 2


def test_parts_that_run_different_ways_keep_their_own():
    shape = MultiPolygon([box(170, 0, 190, 10), box(0, 0, 9, 9, ccw=False), box(20, 0, 29, 9)])
    assert windings(geometry.transform(shape, Mercator(), tolerance=1)) == [True, True, False, True]
    halves = MultiPolygon([box(170, 0, 180, 10), box(-180, 0, -170, 10, ccw=False)])
    assert geometry.transform(halves, Mercator(lon_0=180), tolerance=1).geom_type == "MultiPolygon"
    assert ring_counts(geometry.transform(halves, Mercator(lon_0=180), tolerance=1)) == [1]


@pytest.mark.parametrize("tolerance", [1, 100, 10_000])
def test_no_country_gains_a_part(tolerance):
    _, shapes = countries()
    shapes = shapes[shapely.is_valid(shapes)]
    images = geometry.transform(shapes, Mollweide(), tolerance=tolerance)
    assert list(map(ring_counts, images)) == list(map(ring_counts, shapes))


def test_edges_that_nearly_or_truly_touch_leave_no_sliver():
    nearly = Polygon([(0, 50), (40, 50), (40, 60), (17, 50.00001), (0, 60)])
    hole_on_edge = Polygon(box(0, 50, 40, 60).exterior, [[(17, 60), (16, 55), (18, 55)]])
    hole_on_edge_below = Polygon(box(0, 50, 40, 60).exterior, [[(17, 50), (16, 55), (18, 55)]])
    for shape in nearly, hole_on_edge, hole_on_edge_below:
        image = geometry.transform(shape, EUROPE, tolerance=100)
        assert image.is_valid
        assert image.geom_type == "Polygon"
        assert image.area == pytest.approx(oracle.straight_area(shape), rel=1e-4)


@pytest.mark.parametrize("side", [-180, -179.99999999999997, -180.00000000000006])
@pytest.mark.parametrize(
    "operation", [EUROPE, Mollweide(lon_0=10.3), Transformer(4326, "+proj=laea +towgs84=0,90,0")]
)
def test_an_ocean_closes_along_the_antimeridian_with_no_crack(operation, side):
    """Its two sides have different vertices, and an island lies across them."""
    west = [(-180, 60), (side, 33), (side, 1), (-175, 0), (side, -1), (side, -11), (-180, -30)]
    east = [(180, -30), (180, -1), (175, 0), (180, 1), (180, 47), (180, 60)]
    image = geometry.transform(Polygon(west + east), operation, tolerance=100)
    assert sum(ring_counts(image)) == (2 if isinstance(operation, Mollweide) else 3)


@pytest.mark.parametrize("edges", ["straight", "geodesic"])
@pytest.mark.parametrize("seed", range(12))
def test_an_equal_area_map_shows_the_area_that_is_measured(seed, edges):
    chance = np.random.default_rng(seed)
    shape = random_polygon(chance)
    shapes = [shape, WORLD - shape]
    for name in "laea", "eqearth":
        p = example(name, lon_0=chance.uniform(-180, 180))
        images = geometry.transform(shapes, p, tolerance=100, edges=edges)
        assert shapely.is_valid(images).all()
        errors = abs(shapely.area(images) - geometry.area(shapes, edges=edges))
        assert (errors <= 100 * shapely.length(images)).all()


@pytest.mark.parametrize(
    "shape",
    [
        Polygon([(170, 0), (-170, 0), (-170, 20), (170, 20)], [[(179, 5), (-179, 5), (180, 9)]]),
        Polygon([(0, 70), (120, 70), (-120, 70)]),
        Polygon([(0, -70), (120, -70), (-120, -70)], [[(0, -85), (120, -85), (-120, -85)]]),
        Polygon([(0, 0), (90, 0), (33, 90)]),
        box(10, -90, 100, 90),
        Polygon([(10, 90), (-170, -90), (360, 0)]),
        WORLD,
        box(-180, -60, 180, 60) - box(0, 0, 40, 40),
    ],
)
def test_polygons_with_geodesic_edges(shape):
    for p in example("eqearth"), EUROPE:
        image = geometry.transform(shape, p, tolerance=10, edges="geodesic")
        assert abs(image.area - geometry.area(shape)) <= 10 * image.length


def test_a_hole_that_geodesics_leave_outside_is_not_filled():
    shell = box(-60, 40, 60, 60)
    shapes = [Polygon(shell.exterior, [box(-10, 41, 10, 50).exterior]), shell]
    images = geometry.transform(shapes, example("cea"), tolerance=100, edges="geodesic")
    assert images[0].area == pytest.approx(images[1].area, rel=1e-9)


def test_a_swath_may_go_round_the_globe_many_times():
    swath = shapely.LineString([(0, -50), (5400, 50)]).buffer(1, cap_style="flat")
    for p in example("eqearth"), EUROPE:
        image = geometry.transform(swath, p, tolerance=1000)
        assert abs(image.area - oracle.straight_area(swath)) <= 1000 * image.length


def test_too_many_vertices_are_refused_before_memory_is_taken():
    tracemalloc.start()
    try:
        with pytest.raises(ValueError, match=r"about \d\d,000,000 new vertices, and the limit"):
            geometry.transform(countries()[1], Mollweide(), tolerance=1e-6)
        with pytest.raises(ValueError, match="cross the antimeridian that often"):
            geometry.transform(shapely.LineString([(0, 0), (3e7, 0)] * 999), EUROPE, tolerance=1)
        with pytest.raises(ValueError, match="far longer than the globe"):
            geometry.length(shapely.LineString([(0, 0), (1e15, 0)]), edges="straight")
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert peak < 100e6


def test_an_error_of_geos_costs_only_its_own_shape(monkeypatch):
    shapes = [box(0, 0, 1, 1), box(170, 0, 190, 1), box(2, 0, 3, 1)]
    intersection = shapely.intersection
    assert geometry.transform(shapes, Mercator(), tolerance=1)[1].is_valid

    def failing(polygons, *others):
        if np.ndim(polygons) and len(polygons):
            raise shapely.errors.GEOSException("TopologyException")
        return intersection(polygons, *others)

    monkeypatch.setattr(shapely, "intersection", failing)
    result = geometry.transform(shapes, Mercator(), tolerance=1, errors="missing")
    assert shapely.is_missing(result).tolist() == [False, True, False]
    with pytest.raises(DomainError, match=r"index 1: .* cannot be made valid"):
        geometry.transform(shapes, Mercator(), tolerance=1)


def test_geodesic_edges_need_a_tolerance_and_an_ellipsoid():
    with pytest.raises(ValueError, match="needs a tolerance"):
        geometry.to_crs(geopandas.GeoSeries([WORLD], crs=4326), 4326, edges="geodesic")
    pipeline = Transformer.from_pipeline("+proj=sinu")
    with pytest.raises(ValueError, match="a pipeline does not name"):
        geometry.transform(WORLD, pipeline, tolerance=1, edges="geodesic")
    with pytest.raises(ValueError, match="edges='great circle'"):
        geometry.transform(WORLD, EUROPE, tolerance=1, edges="great circle")


@pytest.mark.parametrize("tolerance", [1e-2, 1e-4])
@pytest.mark.parametrize("lat_1", [90, -90])
def test_the_world_comes_back_from_a_map_whose_outline_runs_through_the_poles(lat_1, tolerance):
    werner = Bonne(lat_1=lat_1, lon_0=30)
    outline = geometry.transform(WORLD, werner, tolerance=1000)
    world = geometry.transform(outline, Transformer(werner, 4326), tolerance=tolerance)
    assert world.is_valid
    # Within a millimetre of a pole, a longitude is mostly rounding error and is not followed.
    assert np.count_nonzero(abs(shapely.get_coordinates(world)[:, 1]) > 90 - 1e-8) < 400
    # Werner's map is equal-area, and so is the cylindrical one to which PROJ takes the result.
    on_cylinder = geopandas.GeoSeries([world.segmentize(0.01)], crs=4326).to_crs(6933)
    assert on_cylinder.area[0] == pytest.approx(outline.area, rel=tolerance / 100)
