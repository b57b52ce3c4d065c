"""Geometries whose vertices alone move, the containers that they come in, and their measures."""

import gc

import geopandas
import numpy as np
import pandas as pd
import pyproj
import pytest
import shapely
from shapely import from_wkt

from projections import DomainError, Mercator, Orthographic, Transformer, from_crs, geometry

ALL_KINDS = from_wkt(
    [
        "POINT (1 52)",
        "POINT Z (1 52 30)",
        "LINESTRING (0 51, 1 52, 1 52, 0 53)",
        "LINESTRING Z (0 51 5, 1 52 6)",
        "LINEARRING (0 51, 1 51, 1 52, 0 51)",
        "POLYGON ((0 51, 2 51, 2 53, 0 53, 0 51), (0.5 52, 1 52, 1 52.5, 0.5 52))",
        "POLYGON Z ((0 51 1, 2 51 2, 2 53 3, 0 51 1))",
        "MULTIPOINT (0 51, 1 52)",
        "MULTILINESTRING ((0 51, 1 52))",
        "MULTIPOLYGON (((0 51, 1 51, 1 52, 0 51)), ((0 53, 1 53, 1 54, 0 53)))",
        "GEOMETRYCOLLECTION (POINT (1 52), GEOMETRYCOLLECTION (LINESTRING (0 51, 1 52)))",
        *("POINT EMPTY", "POLYGON EMPTY", "MULTILINESTRING EMPTY", "GEOMETRYCOLLECTION EMPTY"),
        None,
    ]
)
BAD = shapely.box(0, 50, 1, 95)


def assert_alike(ours, theirs, tolerance):
    assert np.array_equal(shapely.get_type_id(ours), shapely.get_type_id(theirs))
    assert np.array_equal(shapely.has_z(ours), shapely.has_z(theirs))
    one, other = (shapely.get_coordinates(shapes, include_z=True) for shapes in (ours, theirs))
    assert np.allclose(one, other, rtol=0, atol=tolerance, equal_nan=True)


@pytest.mark.parametrize(
    ("source", "target", "tolerance"),
    [
        (4326, 23031, 1e-4),
        (23031, 4326, 1e-9),
        (4979, 25831, 1e-4),
        (4326, 3035, 1e-4),  # northing first
        (4326, 4807, 1e-9),  # grads from Paris
        (4807, 27572, 1e-3),
        (4326, 32661, 1e-4),
        (4156, 5513, 1e-4),  # southing, then westing
        (5513, 4156, 1e-9),
        (4326, "+proj=ob_tran +o_proj=longlat +o_lat_p=39 +lon_0=18 +datum=WGS84", 1e-9),
    ],
)
def test_to_crs_equals_geopandas(source, target, tolerance):
    series = geopandas.GeoSeries(ALL_KINDS, crs=4156 if source == 5513 else 4326).to_crs(source)
    ours, theirs = geometry.to_crs(series, target), series.to_crs(target)
    assert ours.crs == theirs.crs
    assert_alike(ours.values, theirs.values, tolerance)


@pytest.mark.parametrize("tolerance", [None, 1e5])
def test_every_kind_keeps_its_form_and_its_heights(tolerance):
    before = shapely.to_wkb(ALL_KINDS)
    ours = geometry.transform(ALL_KINDS, Mercator(), tolerance=tolerance)
    assert_alike(ours, geopandas.GeoSeries(ALL_KINDS, crs=4326).to_crs(3395).values, 1e-6)
    assert np.array_equal(shapely.to_wkb(ALL_KINDS), before)


@pytest.mark.parametrize("more", [[], ["MULTIPOLYGON (EMPTY, ((0 0, 1 0, 1 1, 0 0)))"]])
def test_so_do_large_polygons(more):
    shapes = np.append(shapely.segmentize(ALL_KINDS[[9, 5, 6, 9, 5]], 0.01), from_wkt(more))
    shapes[3] = shapely.MultiPolygon([shapes[1]])
    ours = geometry.transform(shapes, Mercator())
    theirs = geopandas.GeoSeries(shapes, crs=4326).to_crs(3395).values
    assert_alike(ours, theirs, 1e-6)
    assert shapely.equals_exact(ours, theirs, 1e-6).all()


def test_so_do_shapes_that_are_all_flat():
    flat = shapely.force_2d(ALL_KINDS)
    for shapes in flat, flat[[0, 11]], flat[[11, 7]], flat[[0, -1]], flat[[12]]:
        theirs = geopandas.GeoSeries(shapes, crs=4326).to_crs(3395).values
        assert_alike(geometry.transform(shapes, Mercator()), theirs, 1e-6)


def test_a_frame_keeps_its_index_and_columns():
    frame = geopandas.GeoDataFrame(
        {"name": ["a", "b"], "shape": ALL_KINDS[[0, 5]], "size": [1, 2]},
        pd.Index([7, 7], name="id"),
        geometry="shape",
        crs=4326,
    )
    frame["other"], frame.attrs["note"] = frame.geometry, "kept"
    expected = frame.to_crs(32631)
    for result in (
        geometry.to_crs(frame, 32631),
        geometry.to_crs(frame, from_crs(32631)),
        geometry.transform(frame, from_crs(32631)),
        geometry.transform(frame, Transformer(4326, 32631)),
    ):
        assert (result.crs, result.other.crs, result.attrs) == (
            expected.crs,
            frame.crs,
            frame.attrs,
        )
        assert (result.active_geometry_name, [*result]) == ("shape", [*frame])
        pd.testing.assert_frame_equal(result[["name", "size"]], frame[["name", "size"]])
        assert_alike(result.geometry.values, expected.geometry.values, 1e-6)
    series = geometry.to_crs(frame.geometry, 32631)
    assert (series.name, series.index.name, frame.crs) == ("shape", "id", "EPSG:4326")


def test_a_projection_with_no_datum_takes_the_frames():
    british = geopandas.GeoSeries(ALL_KINDS[:1], crs=4277)
    p = Mercator(ellipsoid="airy")
    for result in geometry.transform(british, p), geometry.to_crs(british, p):
        assert result.crs.datum == british.crs.datum
        assert_alike(result.to_crs(4326).values, british.to_crs(4326).values, 1e-9)


def test_the_garbage_collector_keeps_running_while_shapes_are_made(monkeypatch):
    shapes, make_points, was_enabled = shapely.points(np.zeros((3, 2))), shapely.points, []

    def spy(coordinates):
        was_enabled.append(gc.isenabled())
        return make_points(coordinates)

    monkeypatch.setattr(shapely, "points", spy)
    geometry.transform(shapes, Mercator())
    assert was_enabled == [True]


def test_other_containers():
    point, p = shapely.Point(10, 50), Mercator()
    image = shapely.Point(p.forward(10, 50))
    assert geometry.transform(point, p) == image
    assert geometry.transform(None, p) is None
    assert geometry.transform([[point, None]], p).tolist() == [[image, None]]
    assert geometry.transform(point, Mercator(engine="mpmath")) == image
    series = geometry.transform(pd.Series([point, np.nan], [3, 4], name="a"), p)
    assert (series.name, series.to_dict()) == ("a", {3: image, 4: None})
    for tolerance in None, 1:
        assert geometry.transform([], p, tolerance=tolerance).shape == (0,)
    assert geometry.to_crs(geopandas.GeoSeries([], crs=4326), 3857).crs == "EPSG:3857"


@pytest.mark.parametrize("tolerance", [None, 100])
def test_a_vertex_with_no_result_is_an_error_or_a_missing_shape(tolerance):
    shapes = [ALL_KINDS[5], BAD, shapely.GeometryCollection([ALL_KINDS[0], BAD]), BAD.exterior]
    shapes.append(shapely.Point(np.inf, 0))
    with pytest.raises(DomainError, match=r"\(1.0, 95.0\) at index 1: the latitude is beyond"):
        geometry.transform(shapes, Mercator(), tolerance=tolerance)
    result = geometry.transform(shapes, Mercator(), tolerance=tolerance, errors="missing")
    assert shapely.is_missing(result).tolist() == [False, True, True, True, True]


def test_the_error_for_a_hidden_vertex_names_the_remedy():
    with pytest.raises(DomainError, match="behind the horizon; give a tolerance"):
        geometry.transform(shapely.box(0, 0, 100, 10), Orthographic())


def test_a_frame_in_another_system_is_not_taken_in_silence():
    gps = geopandas.GeoSeries(ALL_KINDS[:1], crs=4326)
    with pytest.warns(UserWarning, match="a datum shift is left out"):
        geometry.transform(gps, from_crs(27700))
    for operation in Mercator(), Transformer(32632, 4326):
        with pytest.raises(ValueError, match="the frame is in 'WGS 84 / UTM zone 31N'"):
            geometry.transform(gps.to_crs(32631), operation)


@pytest.mark.parametrize(
    ("call", "kind", "message"),
    [
        (lambda: geometry.transform("POINT (0 0)", Mercator()), TypeError, "not str"),
        (
            lambda: geometry.transform(BAD, "EPSG:3857"),
            TypeError,
            "an auxproj Projection or Transformer",
        ),
        (lambda: geometry.transform(BAD, Mercator(), errors="nan"), ValueError, "errors='nan'"),
        (lambda: geometry.transform(BAD, Mercator(), tolerance=0), ValueError, "tolerance=0"),
        (lambda: geometry.transform(from_wkt("POINT M (0 0 1)"), Mercator()), ValueError, "M val"),
        (lambda: geometry.transform(BAD, Transformer(4979, 4978), tolerance=1), ValueError, "geoc"),
        (lambda: geometry.to_crs(BAD, 3857), TypeError, "a GeoSeries or a GeoDataFrame"),
        (lambda: geometry.to_crs(geopandas.GeoSeries([BAD]), 3857), ValueError, "has no CRS"),
        (lambda: geometry.area([None, BAD]), DomainError, "index 1: the latitude is beyond"),
        (lambda: geometry.length(BAD), DomainError, "the latitude is beyond"),
    ],
)
def test_bad_input_is_refused(call, kind, message):
    with pytest.raises(kind, match=message):
        call()


def test_areas_and_lengths_agree_with_pyproj():
    geod, shapes = pyproj.Geod(ellps="WGS84"), ALL_KINDS[[5, 6, 9]]
    expected = [geod.geometry_area_perimeter(s)[0] for s in shapely.orient_polygons(shapes)]
    for way in shapes, shapely.reverse(shapes):
        assert geometry.area(way) == pytest.approx(expected, rel=1e-11)
    outlines = [geod.geometry_length(s) for s in shapely.boundary(shapes)]
    assert geometry.length(shapes) == pytest.approx(outlines, rel=1e-13)
    assert geometry.length(ALL_KINDS[10]) == pytest.approx(geod.inv(0, 51, 1, 52)[2], rel=1e-13)
    for measure in geometry.area, geometry.length:
        assert np.array_equal(measure(ALL_KINDS[[0, 12, -1]]), [0, 0, np.nan], equal_nan=True)
    assert geometry.area(ALL_KINDS[4]) == 0


@pytest.mark.parametrize("crs", [4326, 4807, 3857, 27700])
def test_a_frame_is_measured_on_its_own_ellipsoid(crs):
    series = geopandas.GeoSeries(ALL_KINDS[[6]], ["a"], crs=4326).to_crs(crs)
    base = {4807: 4275, 3857: 4326, 27700: 4277}.get(crs, crs)
    area, length = pyproj.CRS(base).get_geod().geometry_area_perimeter(series.to_crs(base)["a"])
    assert geometry.area(series).to_dict() == {"a": pytest.approx(area, rel=1e-10)}
    assert geometry.length(series.to_frame("geometry"))["a"] == pytest.approx(length, rel=1e-10)


@pytest.mark.filterwarnings("ignore::projections.MissingGridWarning")
@pytest.mark.filterwarnings("ignore::projections.BallparkWarning")
@pytest.mark.parametrize("box", [(170, 50, 190, 55), (200, 10, 210, 15)])
def test_longitudes_that_do_not_move_keep_their_range(box):
    series = geopandas.GeoSeries([shapely.box(*box)], crs=4269)
    assert_alike(geometry.to_crs(series, 4326).values, series.to_crs(4326).values, 1e-12)


def test_a_datum_shift_or_a_prime_meridian_tears_no_shape():
    shapes = [shapely.box(170, -20, 180, -10), shapely.box(175, -20, 185, -10)]
    shifted = geometry.transform(shapes, Transformer("+proj=longlat +towgs84=0,-200,0", 4326))
    assert shapely.bounds(shifted) == pytest.approx(shapely.bounds(shapes), abs=0.01)
    given_torn = shapely.Polygon([(359, 51), (1, 51), (1, 52), (359, 52)])
    healed = geometry.transform(given_torn, Transformer(4326, 4277))
    assert healed.bounds == pytest.approx((-1, 51, 1, 52), abs=0.01)
    across_paris = geopandas.GeoSeries([shapely.box(-179, 40, -170, 45)], crs=4275)
    west, _, east, _ = geometry.to_crs(across_paris, 4807).total_bounds
    assert east - west == pytest.approx(10)


@pytest.mark.parametrize("tolerance", [None, 100])
def test_a_latitude_that_rounding_has_put_beyond_a_pole_is_the_pole(tolerance):
    beyond, exact = (shapely.LineString([(0, -80), (0, lat)]) for lat in (-90.00000000000003, -90))
    for operation in from_crs(3031), Transformer(4326, 3031), Transformer(4326, 4326):
        images = geometry.transform([beyond, exact], operation, tolerance=tolerance)
        assert images[0] == images[1]
        points = shapely.get_point([beyond, exact], 1)
        assert len(set(geometry.transform(points, operation, tolerance=tolerance))) == 1


@pytest.mark.parametrize("tolerance", [None, 100])
@pytest.mark.parametrize("target", [27700, 4807, 4326])
def test_blank_cells_pass_through(tolerance, target):
    blank, known = shapely.Point(np.nan, np.nan), shapely.Point(0, 50)
    line = shapely.LineString([(0, 50), (1, 51)])
    no_heights = from_wkt(["MULTIPOINT Z (0 50 NaN, 1 51 7)", "LINESTRING Z (0 50 NaN, 1 51 7)"])
    shapes = [blank, known, shapely.GeometryCollection([blank, line])]
    for given in shapes, [*shapes, shapely.Point(0, 50, np.nan), *no_heights]:
        series = geopandas.GeoSeries(given, crs=4258)
        result = geometry.to_crs(series, target, tolerance=tolerance)
        assert result.has_z.tolist() == series.has_z.tolist()
        expected = geometry.to_crs(series.force_2d()[1:2], target)[1].coords[0]
        first_vertices = result.get_coordinates().groupby(level=0).head(1).values
        assert np.isnan(first_vertices[[0, 2]]).all()
        assert (np.delete(first_vertices, [0, 2], axis=0) == expected).all()
    missing = geometry.to_crs(series, target, tolerance=tolerance, errors="missing").isna()
    assert missing.tolist() == [True, False, True, False, False, False]
