"""The rotated pole, whose x and y are a longitude and a latitude."""

import dataclasses
import pickle

import numpy as np
import pyproj
import pytest
import shapely

from projections import (
    DefinitionWarning,
    RotatedPole,
    Transformer,
    compat,
    crosscheck,
    from_cf,
    from_crs,
    from_proj,
    geometry,
)
from projections._frame.interface import middle_x_of, period_of
from tests.definition_tests.samples import CORDEX
from tests.projections_tests.oracle import errors

ROTATED = "+proj=ob_tran +o_proj=longlat +o_lat_p=39.25 +o_lon_p=10 +lon_0=18"
PLATE_CARREE = "+proj=ob_tran +o_proj=eqc +o_lat_p=30 +o_lon_p=10 +lon_0=-10 +R=6371000"
DEGREE = np.radians(6371000)


def test_a_rotated_grid_takes_any_longitude_and_keeps_exact_places(engine):
    p = from_cf(CORDEX, engine=engine)
    assert p == RotatedPole(o_lat_p=39.25, lon_0=18)
    assert p.inverse([353, 360e12 - 7], 5)[0] == pytest.approx([p.inverse(-7, 5)[0]] * 2, 1e-15)
    assert p.forward(-162, 39.25)[1] == 90
    assert p.forward(18, 50.75) == pytest.approx((0, 0), abs=1e-14)
    assert np.isnan(p.inverse(0, [90.0001, -1e200])).all()


def test_a_models_wind_keeps_its_angle_to_the_grid():
    p, step = from_cf(CORDEX | {"earth_radius": 6371229}, engine="numpy"), 1e-6
    x, y, u, v = 20, -25, 3, 4
    lon, lat = p.inverse([x, x + step * u / np.cos(np.radians(y))], [y, y + step * v])
    expected = np.diff(lon)[0] * np.cos(np.radians(lat[0])) / step, np.diff(lat)[0] / step
    on_map = u / np.cos(np.radians(y)), v
    east, north = p.vectors_from_grid(lon[0], lat[0], *on_map)
    scale = np.hypot(u, v) / np.hypot(*on_map)
    assert (east * scale, north * scale) == pytest.approx(expected, abs=1e-5)


def rotation(method, **parameters):
    """Return the WKT of a rotated grid whose pole is given by another convention than CF's."""
    tree = pyproj.CRS.from_cf(CORDEX).to_json_dict()
    values = [
        {"name": f"{name.replace('_', ' ')} ({method})", "value": value, "unit": "degree"}
        for name, value in parameters.items()
    ]
    name = f"Pole rotation ({method})"
    tree["conversion"] = {"name": name, "method": {"name": name}, "parameters": values}
    return pyproj.CRS.from_json_dict(tree).to_wkt()


@pytest.mark.parametrize(
    "definition",
    [
        f"{ROTATED} +datum=WGS84",
        f"{ROTATED} +to_meter=0.0174532925199433 +datum=WGS84".replace("longlat", "latlon"),
        f"{ROTATED} +to_meter=111319.4907932736 +datum=WGS84",
        pyproj.CRS(f"{ROTATED} +datum=OSGB36").to_wkt(),
        pyproj.CRS(f"{ROTATED} +ellps=intl +towgs84=-87,-98,-121").to_wkt(),
        pyproj.CRS.from_cf(CORDEX | {"north_pole_grid_longitude": -33}).to_wkt(),
        rotation(
            "GRIB convention",
            Latitude_of_the_southern_pole=-30,
            Longitude_of_the_southern_pole=15,
            Axis_rotation=7,
        ),
    ],
    ids=range(7),
)
def test_a_rotated_grid_in_a_transformer(definition):
    ours = Transformer("EPSG:4326", definition, engine="numpy")
    theirs = pyproj.Transformer.from_crs("EPSG:4326", definition, always_xy=True)
    x, y = theirs.transform(-2, 52)
    assert ours.forward(-2, 52) == pytest.approx((x, y), rel=0, abs=1e-10)
    assert ours.inverse(x, y) == pytest.approx(theirs.transform(x, y, direction="INVERSE"), 1e-11)
    pipeline = ours.operations[0].pipeline
    expected = pyproj.Transformer.from_pipeline(pipeline).transform(-2, 52)
    assert expected == pytest.approx((x, y), abs=1e-3)
    again = Transformer.from_pipeline(pipeline, engine="numpy")
    assert again.forward(-2, 52) == pytest.approx(expected, rel=0, abs=1e-10)


def test_crosscheck_measures_a_rotated_grid_in_metres():
    report = crosscheck(from_cf(CORDEX, engine="numpy"), [10, -20], [50, 30])
    assert report.forward.largest < 1e-7


@pytest.mark.parametrize(
    "changes",
    [{}, {"o_lat_p": -41.3, "o_lon_p": -100.5}, {"o_lat_p": 90, "x_0": 5e5, "y_0": -3e5}],
    ids=range(3),
)
def test_a_grid_in_metres_is_accurate(engine, changes):
    p = dataclasses.replace(from_proj(PLATE_CARREE, engine=engine), **changes)
    random = np.random.default_rng(1)
    lon, lat = random.uniform(-180, 180, 200), np.degrees(np.arcsin(random.uniform(-1, 1, 200)))
    assert np.max(errors(p, lon, lat)) < 5e-9


def test_a_grid_in_metres_repeats_and_ends_at_its_poles(engine):
    p = from_proj(f"{PLATE_CARREE} +units=km +x_0=500 +axis=wsu", engine=engine)
    assert (period_of(p), middle_x_of(p)) == pytest.approx((0.36 * DEGREE, -0.5))
    assert p.inverse(100 - 3 * period_of(p), 200) == pytest.approx(p.inverse(100, 200), abs=1e-11)
    assert p.inverse(0, -0.09 * DEGREE) == pytest.approx((170, 30), abs=1e-11)
    assert np.isnan(p.inverse([0, 0, 1e30], [0.0901 * DEGREE, 1e200, 0])).all()


@pytest.mark.parametrize(
    "extra",
    ["", "+units=km +x_0=1000 +y_0=-7", "+over", "+pm=paris", "+lat_ts=0 +lat_0=0", "+axis=wsu"],
)
def test_a_grid_in_lengths_agrees_with_pyproj(extra):
    string = f"{PLATE_CARREE} {extra}"
    p, crs = from_proj(string, engine="numpy"), pyproj.CRS(string)
    xy = pyproj.Proj(string)(20, 50)
    expected = pytest.approx(xy, rel=1e-13)
    for definition in crs, crs.to_wkt(), crs.to_wkt("WKT1_GDAL"), p.to_proj(), p.to_crs().to_wkt():
        assert from_crs(definition, engine="numpy").forward(20, 50) == expected
        transformer = Transformer(4326, definition, engine="numpy", ballpark="allow")
        assert transformer.forward(20, 50) == expected
    assert pyproj.Proj(p.to_proj())(20, 50) == expected
    assert compat.Proj(string)(20, 50) == expected
    assert compat.Proj(string)(*xy, inverse=True) == pytest.approx((20, 50), rel=1e-13)
    assert pickle.loads(pickle.dumps(p)) == p


@pytest.mark.parametrize("extra", ["", "+over", "+units=km +x_0=1000"])
def test_a_grid_in_lengths_with_a_datum_shift(extra):
    wkt = pyproj.CRS(f"{PLATE_CARREE} +towgs84=1,2,3 {extra}").to_wkt()
    expected = pyproj.Transformer.from_crs(4326, wkt, always_xy=True).transform(20, 50)
    assert Transformer(4326, wkt, engine="numpy").forward(20, 50) == pytest.approx(expected, 1e-12)


@pytest.mark.parametrize(
    ("string", "message"),
    [
        (f"{PLATE_CARREE} +lat_ts=30", "lat_ts=30 is not supported"),
        (f"{PLATE_CARREE} +lat_0=5", "lat_0=5 is not supported"),
        (f"{PLATE_CARREE} +lat_ts=30 +towgs84=1,2,3", "lat_ts=.* is not supported"),
        (PLATE_CARREE.replace("R=6371000", "ellps=WGS84"), "needs a sphere.*6378137"),
    ],
)
def test_other_forms_of_eqc_are_refused(string, message):
    for definition in string, pyproj.CRS(string).to_wkt():
        with pytest.raises(ValueError, match=message):
            from_crs(definition)


def test_a_grid_in_metres_has_the_factors_and_the_cut_of_one_in_degrees():
    p = from_proj(PLATE_CARREE, engine="numpy")
    in_degrees = dataclasses.replace(p, units="degrees")
    assert p.factors(20, 50) == pytest.approx(in_degrees.factors(20, 50), rel=1e-13)
    lon, lat = in_degrees.inverse(180, 10)
    across_cut = shapely.box(lon - 5, lat - 5, lon + 5, lat + 5)
    parts = geometry.transform(across_cut, p, tolerance=1)
    expected = geometry.transform(across_cut, in_degrees, tolerance=1 / DEGREE)
    assert len(parts.geoms) == 2
    assert parts.area == pytest.approx(expected.area * DEGREE**2, rel=1e-5)


def test_cf_holds_a_grid_in_lengths_only_as_wkt():
    p = from_proj(PLATE_CARREE)
    with pytest.raises(ValueError, match="no grid mapping for RotatedPole with units='m'"):
        p.to_cf()
    attributes = {"crs_wkt": p.to_crs().to_wkt()}
    assert from_cf(attributes) == p
    in_km = from_cf(attributes | {"units": "km"})
    assert in_km == from_crs(in_km.to_crs().to_wkt()) == dataclasses.replace(p, units="km")
    with pytest.raises(ValueError, match="not a unit of length"):
        from_cf(attributes | {"units": "degrees"})
    with pytest.warns(DefinitionWarning, match="grid_mapping_name"):
        from_cf(attributes | {"grid_mapping_name": "rotated_latitude_longitude"})


def test_an_attribute_cannot_turn_a_grid_in_degrees_into_lengths():
    with pytest.raises(ValueError, match="defined in degrees"):
        from_cf({"proj4": f"{ROTATED} +R=6371000", "units": "m"})
