"""Geometries with a tolerance: true curves, cuts and clips.

The judge is the point: one inside a shape must land inside its image, and one outside, outside.
"""

import geopandas
import numpy as np
import pyproj
import pytest
import shapely
from shapely import box

from auxcore import WGS84, convert
from projections import (
    AzimuthalEquidistant,
    Cassini,
    DomainError,
    Ellipsoid,
    Gnomonic,
    LambertAzimuthalEqualArea,
    Mercator,
    Orthographic,
    PolarStereographic,
    RotatedPole,
    Transformer,
    TransverseMercator,
    geometry,
)
from projections.plot._natural_earth import countries
from tests.projections_tests.cases import NAMES, PROLATE, example

WORLD = box(-180, -90, 180, 90)
ANTARCTICA = shapely.Polygon([(-180, -90), (180, -90), (180, -78), (60, -66), (-180, -78)])
SHAPES = np.array(
    [
        WORLD,
        ANTARCTICA,
        box(-180, 70, 180, 90),
        box(-180, -20, 180, 10),
        box(0, -90, 360, 40),
        box(60, -60, 160, 10) - box(100, -40, 120, -30),  # the examples' antipode is in the hole
        box(90, -50, 130, -20),
        box(170, 60, 180.00000000000006, 70) | box(-180, 62, -170, 68),
        shapely.Point(-60, 0).buffer(85) - shapely.Point(-60, 0).buffer(50),
    ]
)
ROTATED = "+proj=ob_tran +o_proj=longlat +o_lat_p=39.25 +lon_0=18 +datum=WGS84"


def assert_same_insides(shapes, images, forward, sample, tolerance, turns=(0,)):
    """Every point that has an image is inside both a shape and its image, or neither."""
    assert shapely.is_valid(images).all()
    (x, y), (u, v) = sample, forward(*sample)
    for shape, image in zip(shapes, images, strict=True):
        inside = np.any([shapely.contains_xy(shape, x + turn, y) for turn in turns], axis=0)
        wrong = np.isfinite(u) & (inside != shapely.contains_xy(image, u, v))
        assert (shapely.distance(image.boundary, shapely.points(u, v)[wrong]) <= tolerance).all()


def on_the_globe(count=4000):
    return np.random.default_rng(0).uniform([-180, -89.8], [180, 89.8], (count, 2)).T


def area_of(west, south, east, north):
    sines = np.sin(np.radians(convert([south, north], "geographic", "authalic")))
    return WGS84.area * (east - west) / 360 * (sines[1] - sines[0]) / 2


@pytest.mark.parametrize(
    "p",
    [
        *map(example, NAMES),
        AzimuthalEquidistant(lat_0=10, ellipsoid=PROLATE),
        Cassini(ellipsoid="sphere"),
        Orthographic(lon_0=180),
        PolarStereographic(lat_0=-90),
        RotatedPole(o_lat_p=-20, o_lon_p=100),
        TransverseMercator(lon_0=180),
        example("omerc", ellipsoid=PROLATE),
        example("somerc", lat_0=0),
    ],
    ids=lambda p: type(p).__name__,
)
def test_hard_shapes_on_every_map(p):
    tolerance = 3000 / p._unit_length()
    images = geometry.transform(SHAPES, p, tolerance=tolerance)
    lon, lat = on_the_globe()
    if isinstance(p, Gnomonic):  # geometries stop 0.7° short of its horizon, 80 radii away
        lon[np.hypot(*p.forward(lon, lat)) > 60 * p.ellipsoid.a] = np.nan
    assert_same_insides(SHAPES, images, p.forward, (lon, lat), tolerance, (-360, 0, 360))


@pytest.mark.parametrize("name", ["laea", "aea", "cea", "sinu", "eqearth"])
def test_equal_area_maps_keep_areas(name):
    shapes = SHAPES[[0, 2, 3, 4, 6]]
    areas = shapely.area(geometry.transform(shapes, example(name), tolerance=1))
    assert areas == pytest.approx([area_of(*shape.bounds) for shape in shapes], rel=1e-5)


@pytest.mark.parametrize("tolerance", [10, 1000])
@pytest.mark.parametrize(
    ("operation", "line"),
    [
        (example("lcc"), [(-150, 60), (20, -10)]),
        (example("moll"), [(-120, -60), (-22.6, 60), (100, 90)]),  # an S, then into the pole
        (LambertAzimuthalEqualArea(), [(179.9, 0.05), (180.13, -0.05)]),  # by the antipode
        (PolarStereographic(), [(-180, 60), (180, 60)]),
        (Transformer(3413, 3395), [(-2e6, -3e6), (1e6, -1e5)]),
        (Transformer(3857, 3035), [(-1e6, 4e6), (3e6, 9e6)]),
    ],
)
def test_edges_are_within_the_tolerance_of_their_true_curves(operation, line, tolerance):
    line = shapely.LineString(line)
    image = geometry.transform(line, operation, tolerance=tolerance)
    dense = shapely.get_coordinates(line.segmentize(line.length / 3000))
    true = shapely.points(*operation.forward(*dense.T))
    corners = shapely.get_coordinates(image)
    chords = shapely.STRtree(shapely.linestrings(np.stack([corners[:-1], corners[1:]], axis=1)))
    worst = chords.query_nearest(true, return_distance=True)[1].max()
    assert tolerance / 10 < worst <= tolerance


def test_a_line_is_cut_at_the_seam_and_keeps_its_heights_and_its_direction():
    line = shapely.LineString([(170, 0, 100), (190, 0, 200)])
    x = Mercator().forward([170, 180], 0)[0]
    east, west = geometry.transform(line, Mercator(), tolerance=1).geoms
    assert sorted([list(west.coords), list(east.coords)]) == [
        [(-x[1], 0, 150), (-x[0], 0, 200)],
        [(x[0], 0, 100), (x[1], 0, 150)],
    ]
    running_on = geometry.transform(line, Mercator(over=True), tolerance=1)
    assert running_on.length == pytest.approx(2 * (x[1] - x[0]))


def test_new_vertices_of_a_polygon_get_heights():
    shape = shapely.force_3d(box(60, 0, 200, 40), 7)
    for operation, tolerance in (
        (Orthographic(), 1e4),
        (Mercator(), 1),
        (Transformer(4326, ROTATED), 1),
    ):
        image = geometry.transform(shape, operation, tolerance=tolerance)
        assert set(shapely.get_coordinates(image, include_z=True)[:, 2]) == {7}


def test_shapes_that_meet_on_the_map_are_joined():
    for p in PolarStereographic(lat_0=-90), Mercator(lon_0=100):
        images = geometry.transform([ANTARCTICA, SHAPES[7]], p, tolerance=100)
        assert shapely.get_num_geometries(images).tolist() == [1, 1]
        assert len(images[0].interiors) == 0


def test_what_the_map_does_not_show_is_empty():
    far = box(120, 0, 130, 10)
    shapes = [far, far.exterior, far.centroid, shapely.MultiPoint([(0, 0), (125, 5)])]
    assert shapely.to_wkt(geometry.transform(shapes, Orthographic(), tolerance=1)).tolist() == [
        *("POLYGON EMPTY", "LINESTRING EMPTY", "POINT EMPTY", "MULTIPOINT ((0 0))")
    ]


def test_a_ring_round_a_pole_has_no_crack():
    for x in np.linspace(1e5, 2e6, 12):
        image = geometry.transform(box(-x, -1e6, 1e6, 7e5), Transformer(3413, 4326), tolerance=0.1)
        assert image.geom_type == "Polygon"


def test_a_polygon_thinner_than_the_tolerance_is_not_lost():
    wedge = box(82.7, -90, 83, -88.6) - box(82.7, -89, 82.9, -88.6)
    slivers = [shapely.Polygon([(83, -88.6), (82.9, -90), (82.7, -90)]), wedge]
    areas = shapely.area(geometry.transform(slivers, example("laea"), tolerance=2000))
    assert areas == pytest.approx(geometry.area(shapely.segmentize(slivers, 0.01)), rel=0.3)


def test_a_cylinder_that_overshoots_a_pole_keeps_what_is_past_its_seam():
    t = Transformer(ROTATED, ROTATED.replace("39.25", "90"))
    whole, cropped = geometry.transform([box(170, 80, 200, y) for y in (95, 90)], t, tolerance=0.01)
    assert whole.area == pytest.approx(cropped.area, rel=1e-3)


def test_a_sliver_that_ends_at_a_pole_is_not_lost():
    source, target = Cassini(lat_0=-90), example("sinu", lon_0=-135.98720491661686)
    t = Transformer(source, target)
    image = geometry.transform(box(-6e5, -3e5, 6e5, 5e5), t, tolerance=2000)
    assert image.contains(shapely.Point(target.forward(44.5, -86)))
    assert shapely.area(shapely.get_parts(image)).min() > 1


@pytest.mark.parametrize("name", NAMES)
def test_every_country_is_valid_and_keeps_its_area(name):
    p, shapes = example(name), countries()[1]
    equal_area = name in ("laea", "aea", "cea", "sinu", "eqearth")
    images = geometry.transform(shapes, p, tolerance=1 if equal_area else 5000 / p._unit_length())
    assert shapely.is_valid(images).all()
    inside = shapely.get_coordinates(shapely.point_on_surface(shapes)).T
    assert not shapely.is_empty(images[np.isfinite(p.forward(*inside)[0])]).any()
    if equal_area:
        true = geometry.area(shapely.segmentize(shapes, 0.1))
        assert shapely.area(images) == pytest.approx(true, rel=1e-4)


def test_the_least_tolerance_is_in_proportion_to_the_globe():
    p = LambertAzimuthalEqualArea(ellipsoid=Ellipsoid.sphere(1))
    octant = geometry.transform(box(0, 0, 90, 90), p, tolerance=1e-7)
    assert octant.area == pytest.approx(np.pi / 2, rel=1e-6)


def test_a_level_line_through_a_pole_is_cut():
    line, t = shapely.LineString([(-1e6, 0), (1e6, 0)]), Transformer(3031, 3857)
    assert len(geometry.transform(line, t, tolerance=100).geoms) == 2


def test_an_invalid_polygon_keeps_all_its_parts():
    bow = shapely.Polygon([(170, 0), (200, 10), (200, 0), (170, 10)])
    p = example("cea", lon_0=0)
    image, expected = geometry.transform([bow, shapely.make_valid(bow)], p, tolerance=1)
    assert image.is_valid
    assert image.area == pytest.approx(expected.area, rel=1e-6)


R = 2e6
POLAR = [
    box(-R, -R, R, R),
    box(-R, -R, R, R) - box(-R / 2, -R / 3, R / 2, R / 2),
    box(0, 0, R, R),
    box(-R, 0, 0, R),
    box(-R, -R, R, R) - box(0, -2 * R, 2 * R, 0),
    box(-R, 0, R, R),
    box(-R, R / 2, -R / 2, R) - box(-0.8 * R, 0.6 * R, -0.6 * R, 0.7 * R),
    box(R / 2, -R, R, -R / 2),
]
PAST_THE_EDGE = [box(-2.1e7, -1.4e7, 2.1e7, 1.4e7), box(0, 0, 2e7, 2e7), box(-9e6, -1e6, 9e6, 1e6)]


@pytest.mark.parametrize(
    ("source", "target", "shapes", "tolerance"),
    [
        (3413, 4326, POLAR, 0.01),
        (3031, 4326, POLAR, 0.01),
        (3413, "+proj=longlat +datum=WGS84 +lon_wrap=180", POLAR, 0.01),
        (3413, 3857, POLAR, 1000),
        (3413, 3995, POLAR, 1000),
        (3413, "+proj=laea +lat_0=-80 +datum=WGS84", POLAR, 1000),
        (3413, "+proj=ortho +lat_0=5 +datum=WGS84", POLAR, 1000),
        ("+proj=stere +lat_0=90 +axis=wnu +datum=WGS84", "ESRI:54009", POLAR, 1000),
        ("ESRI:54009", 4326, PAST_THE_EDGE, 0.01),
        ("+proj=laea +lat_0=30 +datum=WGS84", 4326, PAST_THE_EDGE, 0.01),
        ("+proj=geos +h=35785831 +lon_0=140 +datum=WGS84", 3857, PAST_THE_EDGE, 1000),
        (3857, 3035, [box(-2.0037508342789244e7, -2e7, 2.0037508342789244e7, 2e7)], 1000),
        (32660, 4326, [box(2e5, 5e6, 9e5, 7e6)], 0.001),
        (ROTATED, 4326, [box(-40, -30, 40, 60), WORLD], 0.01),
        (4326, 27700, SHAPES[:4], 1000),
        (4326, "+proj=laea +lat_0=52 +ellps=intl +towgs84=-87,-98,-121", SHAPES[:4], 1000),
        (4326, "+proj=longlat +ellps=intl +towgs84=-87,-98,-121", SHAPES[:4], 0.01),
    ],
)
def test_from_one_system_to_another(source, target, shapes, tolerance):
    t = Transformer(source, target, ballpark="allow")
    images = geometry.transform(shapes, t, tolerance=tolerance)
    low, high = shapely.total_bounds(shapes).reshape(2, 2) * (1.2 if source in (3413, 3031) else 1)
    sample = np.random.default_rng(1).uniform(low * 0.997, high * 0.997, (3000, 2)).T
    assert not shapely.is_empty(images[0])
    assert_same_insides(shapes, images, t.forward, sample, tolerance)


def test_a_frame_is_cut_at_its_own_antimeridian():
    across = geopandas.GeoSeries([box(-179, 40, -170, 45)], crs=4275)  # Paris's is at −177.66°
    image = geometry.to_crs(across, 4807, tolerance=0.01)[0]
    assert image.bounds == pytest.approx((-200, 40 / 0.9, 200, 50))
    assert image.area == pytest.approx(45 / 0.81)


def test_a_pipeline_divides_edges_but_cannot_cut_them():
    string = "+proj=pipeline +step +proj=sinu +ellps=WGS84"
    t, shape = Transformer.from_pipeline(string), box(0, 0, 100, 60)
    assert geometry.transform(shape, t, tolerance=1).area == pytest.approx(area_of(*shape.bounds))
    with pytest.raises(DomainError, match="crosses a pipeline's seam"):
        geometry.transform(box(170, 0, 190, 10), t, tolerance=1)


def test_a_point_that_no_operation_serves_is_not_taken_for_one_off_the_map():
    t = Transformer(4326, 27700, ballpark="raise")
    shapes = [shapely.Point(30, 20), box(30, 20, 31, 21), shapely.Point(-1, 52)]
    result = geometry.transform(shapes, t, tolerance=1, errors="missing")
    assert shapely.is_missing(result).tolist() == [True, True, False]
    expected = pyproj.Transformer.from_crs(4326, 27700, always_xy=True).transform(-1, 52)
    assert result[2].coords[0] == pytest.approx(expected, abs=1e-4)
