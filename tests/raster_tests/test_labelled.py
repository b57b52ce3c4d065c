"""`Grid`, xarray's objects, and files that GDAL must read back in the right place."""

import pickle

import numpy as np
import pyproj
import pytest
import rasterio
import rioxarray
import xarray as xr
from rasterio.transform import Affine

from projections import LambertConformalConic, from_cf, from_crs
from projections.raster import Grid, reproject, sample
from tests.raster_tests.fields import (
    ARCTIC,
    GOES,
    ON_WEB_MAP,
    SCENE,
    WORLD,
    centres,
    in_system,
    noise,
    on_globe,
    smooth,
)

LON, LAT = np.arange(0, 360, 2.0), np.arange(90, -91, -2.0)
ROTATED = "+proj=ob_tran +o_proj=longlat +o_lat_p=37.5 +lon_0=357.5 +datum=WGS84"
LAMBERT = "+proj=lcc +lat_1=25 +lat_0=25 +lon_0=-95 +datum=WGS84"


def cf_dataset(definition, attributes, x, y, units, scale=1):
    """Return the smooth field as CF describes it, with no WKT. `scale` is the unit in PROJ's."""
    to_lonlat = pyproj.Transformer.from_crs(definition, 4326, always_xy=True)
    values = smooth(*to_lonlat.transform(*np.meshgrid(x * scale, y * scale)))
    return xr.Dataset(
        {"field": (("y", "x"), values, {"grid_mapping": "map"}), "map": ((), 0, attributes)},
        {"x": ("x", x, {"units": units}), "y": ("y", y, {"units": units})},
    )


def rotated():
    attributes = {"grid_mapping_name": "rotated_latitude_longitude"}
    attributes |= {"grid_north_pole_latitude": 37.5, "grid_north_pole_longitude": 177.5}
    return cf_dataset(
        ROTATED, attributes, np.arange(354, 364.6, 0.5), np.arange(-5, 5, 0.5), "degrees"
    )


def lambert():
    attributes = {"grid_mapping_name": "lambert_conformal_conic", "standard_parallel": 25}
    attributes |= {"latitude_of_projection_origin": 25, "longitude_of_central_meridian": -95}
    return cf_dataset(
        LAMBERT, attributes, np.arange(-2e3, 2e3, 50), np.arange(0, 3e3, 50), "km", 1000
    )


def geostationary():
    attributes = {"grid_mapping_name": "geostationary", "sweep_angle_axis": "x"}
    attributes |= {"perspective_point_height": 35786023, "longitude_of_projection_origin": -75}
    x, y = np.arange(-0.06, 0.06, 0.001), np.arange(0.1, 0, -0.001)
    return cf_dataset(GOES, attributes, x, y, "rad", 35786023)


def assert_in_place(path):
    """GDAL's own idea of where each pixel is must give that pixel's value."""
    with rasterio.open(path) as file:
        values = file.read(1, masked=True).filled(np.nan)
        grid = Grid(file.crs.to_wkt(), file.transform, file.shape)
    errors = abs(values - smooth(*in_system(grid, 4326)))
    assert np.isfinite(errors).mean() > 0.3
    assert np.nanquantile(errors, 0.8) < 1e-3


@pytest.mark.parametrize("target", ["EPSG:4326", "EPSG:3857", LAMBERT])
@pytest.mark.parametrize("make", [rotated, lambert, geostationary])
def test_cf_grids_are_written_so_that_gdal_finds_them(tmp_path, make, target):
    make().to_netcdf(tmp_path / "source.nc")
    with xr.open_dataset(tmp_path / "source.nc") as source:
        result = reproject(source, target, method="cubic")
    assert "map" not in result.variables
    result.to_netcdf(tmp_path / "result.nc")
    assert_in_place(f"netcdf:{tmp_path / 'result.nc'}:field")
    result.field.rio.to_raster(tmp_path / "result.tif")
    assert_in_place(tmp_path / "result.tif")
    assert Grid.of(result).transform == pytest.approx(tuple(result.rio.transform())[:6])


@pytest.mark.parametrize("make", [rotated, lambert, geostationary])
def test_a_global_field_onto_the_grid_of_another_object(make, tmp_path):
    template = make()
    result = reproject(on_globe(LON, LAT), template, method="cubic")
    assert result.values == pytest.approx(template.field.values, abs=1e-4)
    xr.testing.assert_equal(result.x.drop_vars("map"), template.x)
    assert from_cf(result).forward(-70, 45) == pytest.approx(from_cf(template).forward(-70, 45))
    result.rio.to_raster(tmp_path / "result.tif")
    assert_in_place(tmp_path / "result.tif")


@pytest.mark.parametrize("options", [{"vectors": [("u", "v")]}, {"nodata": -9999}, {}])
@pytest.mark.filterwarnings("ignore:saving variable")
def test_packing_that_cannot_hold_the_result_is_not_used_to_write_it(tmp_path, options):
    field = on_globe(np.arange(0, 90.0), np.arange(50, 80.0))
    packing = {"dtype": "int16", "scale_factor": 1e-4, "add_offset": 10}
    winds = xr.Dataset({"u": field + 10, "v": 10 - field})
    winds.to_netcdf(tmp_path / "in.nc", encoding={"u": packing, "v": packing})
    result = reproject(xr.load_dataset(tmp_path / "in.nc"), ARCTIC, **options)
    result.to_netcdf(tmp_path / "out.nc")
    expected = result.u.where(result.u != -9999)
    assert expected.isnull().any()
    np.testing.assert_allclose(xr.load_dataset(tmp_path / "out.nc").u, expected, atol=1e-4)


def test_attributes_that_change_what_numbers_mean():
    def row(values, **attributes):
        return ("lat", "lon"), np.array([values, values]), attributes

    data = xr.Dataset(
        {
            "unsigned": row(np.array([32760, 32780], "u2").view("i2"), _Unsigned="true"),
            "quality": row(np.array([0, 4], "i1"), flag_values=[0, 2, 4]),
            "marked": row([5.0, -999], missing_value="-999"),
        },
        {"lat": [0, 1], "lon": [358, 0]},
    )
    values = sample(data, -1.5, 0.5, method="bilinear")
    assert (values.unsigned.values.view("u2"), values.quality, values.marked) == (32765, 0, 5)


@pytest.mark.parametrize("mark", [-1, 255, 255.0])
def test_the_mark_of_unsigned_bytes_may_be_signed_or_not(mark):
    stored = np.array([[10, 255], [10, 255]], "u1").view("i1")
    data = xr.DataArray(stored, {"lat": [1, 0], "lon": [0, 1]}, attrs={"_Unsigned": "true"})
    assert sample(data.assign_attrs(missing_value=mark), 0.25, 0.5, method="bilinear") == 10
    assert sample(data, 0.25, 0.5, method="bilinear", nodata=mark) == 10


@pytest.mark.parametrize(
    "source", [SCENE, Grid(32633, (300, 400, 390e3, 400, -300, 5560e3), (200, 200))]
)
def test_a_geotiff_from_rioxarray(tmp_path, source):
    profile = {"crs": "EPSG:32633", "transform": Affine(*source.transform), "nodata": -9999}
    with rasterio.open(
        tmp_path / "in.tif", "w", "GTiff", *source.shape[::-1], 1, dtype="float32", **profile
    ) as file:
        file.write(smooth(*in_system(source, 4326)), 1)
    with rioxarray.open_rasterio(tmp_path / "in.tif") as data:
        assert Grid.of(data).transform == pytest.approx(source.transform)
        for given in data, data[:, 20:, ::2]:
            result = reproject(given, "EPSG:3035", method="bilinear")
            assert (result.dims, result.rio.nodata, result.rio.crs) == (
                data.dims,
                -9999,
                "EPSG:3035",
            )
            assert result.min() == -9999
            result.rio.to_raster(tmp_path / "out.tif")
            assert_in_place(tmp_path / "out.tif")


def test_a_dataset_keeps_its_other_dimensions_variables_and_attributes():
    field = on_globe(LON, LAT).assign_attrs(units="K")
    data = xr.Dataset(
        {
            "stack": (field * xr.DataArray([1, 2], {"time": [10, 20]})).transpose(
                "lon", "time", "lat"
            ),
            "field": field.astype(np.float32).assign_attrs(units="K"),
            "is_warm": field > 0,
            "index": ("time", [5, 6]),
            "zonal": field.mean("lon"),
            "lat_bounds": (("lat", "side"), np.column_stack([LAT + 1, LAT - 1])),
        },
        attrs={"title": "kept"},
    )
    data.lat.attrs["bounds"] = "lat_bounds"
    before = data.copy(deep=True)
    result = reproject(data, ARCTIC, method="bilinear")
    xr.testing.assert_identical(data, before)
    assert list(result.data_vars) == ["stack", "field", "is_warm", "index", "zonal"]
    assert (result.attrs, result.field.attrs) == (data.attrs, {"units": "K"})
    assert (result["stack"].dims, result.field.dtype, result.is_warm.dtype) == (
        ("x", "time", "y"),
        np.float32,
        bool,
    )
    assert pytest.approx(2 * result.field.values, abs=1e-6) == result["stack"].sel(time=20).values.T
    assert result.zonal.lat.values.tolist() == LAT.tolist()
    assert np.array_equal(result.x, centres(ARCTIC)[0][0])


def test_samples_keep_the_points_labels():
    data = rotated()
    stations = xr.Dataset(
        {"lon": ("name", [0.020345, -3]), "lat": ("name", [53.473825, 50])}, {"name": ["a", "b"]}
    )
    values = sample(data, stations.lon, stations.lat)
    assert values.field.sel(name="a") == data.field.sel(x=361.5, y=1)
    assert sample(data, [[0], [1]], [50, 51, 52]).field.shape == (2, 3)
    one = sample(data, 500000, 5.8e6, crs=32630, method="cubic").field
    assert one.item() == pytest.approx(
        smooth(*pyproj.Proj(32630)(5e5, 5.8e6, inverse=True)), abs=1e-5
    )


@pytest.mark.parametrize("crs", [LAMBERT, "EPSG:32633", "EPSG:4269", "+proj=longlat +datum=WGS84"])
def test_an_attribute_may_hold_the_crs(crs):
    data = xr.DataArray(noise((3, 4)), {"y": [3, 2, 1], "x": [1, 2, 3, 4]}, attrs={"crs": crs})
    assert sample(data, 2, 3, crs=crs) == data[0, 1]
    assert "crs" not in reproject(data, Grid.of(data)).attrs


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (xr.DataArray(np.ones((2, 2)), {"y": [1, 2], "x": [1, 2]}), "has no CRS"),
        (on_globe([0, 2, 1, 3], LAT), "not monotonic"),
        (on_globe([0, 1, 2, 50, 51, 52], LAT), "gap after 2"),
        (on_globe([0, 2, 4, 100], LAT), "gap after 4"),
        (on_globe(LON, [-61, -59, 1, 59, 61]), "has a gap"),
        (on_globe([0, 1], [0, 500]), "not a latitude"),
        (on_globe([5], LAT), "has one value"),
        (
            xr.DataArray(
                np.ones((2, 2)),
                {name: (("j", "i"), np.eye(2)) for name in ("lon", "lat")},
                ("j", "i"),
            ),
            "pyresample or xESMF",
        ),
        (lambert().field, "decode_coords"),
    ],
)
def test_what_is_no_grid_is_refused(data, message):
    with pytest.raises(ValueError, match=message):
        reproject(data, ARCTIC)


def test_a_wrf_file_is_told_what_it_lacks():
    with pytest.raises(ValueError, match="WRF writes none"):
        from_cf(
            xr.Dataset({"T2": (("south_north", "west_east"), np.eye(2))}, attrs={"MAP_PROJ": 1})
        )


@pytest.mark.parametrize(
    "crs",
    [
        3413,
        "EPSG:3413",
        pyproj.CRS(3413),
        from_crs(3413),
        LambertConformalConic(lat_1=30, lat_2=60),
    ],
)
def test_a_grid_is_a_value(crs):
    transform = Affine(10, 0, 5, 0, -10, 7)
    grid = Grid(crs, transform, (2, 3))
    assert (grid.crs, grid.transform, grid.shape) == (crs, transform, (2, 3))
    for same in (
        pickle.loads(pickle.dumps(grid)),
        eval(repr(grid)),
        Grid(crs, [10, 0, 5, 0, -10, 7], [2, 3]),
    ):
        assert (same, hash(same)) == (grid, hash(grid))
    assert b"_grid" not in pickle.dumps(grid)
    assert grid != Grid(crs, transform, (3, 2))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Grid(None, SCENE.transform, (1, 1)), "no CRS"),
        (lambda: Grid(4978, SCENE.transform, (1, 1)), "projected or geographic"),
        (lambda: Grid(32633, (5e5, 30, 0, 6e6, 0, -30), (1, 1)), "GDAL's order"),
        (lambda: Grid(32633, (1, 1, 0, 1, 1, 0), (1, 1)), "no area"),
        (lambda: Grid(32633, SCENE.transform, (0, 1)), "whole numbers"),
        (lambda: Grid.from_bounds(4326, (170, 0, -170, 1), resolution=1), "write 190"),
        (lambda: Grid.from_bounds(4326, (0, 0, 1, 1)), "either shape or resolution"),
        (lambda: Grid.of(on_globe(LON, [0, 1, 3])), "unevenly spaced"),
    ],
)
def test_a_bad_grid_is_refused(call, message):
    with pytest.raises(ValueError, match=message):
        call()


@pytest.mark.parametrize(
    ("grid", "crs"),
    [
        (SCENE, 3857),
        (ON_WEB_MAP, 32633),
        (ARCTIC, 4326),
        (WORLD, "ESRI:54009"),
        (Grid.from_bounds(32660, (5e5, 0, 12e5, 5e5), shape=(50, 70)), 4326),
    ],
)
def test_a_grid_in_another_system_covers_it_closely(grid, crs):
    covering = grid.to_crs(crs)
    ones = np.ones(covering.shape)
    assert (sample(ones, *centres(grid), crs=grid.crs, source=covering) == 1).all()
    assert 0.5 < ones.size / np.prod(grid.shape) < 3


def test_a_grid_stops_short_of_infinity():
    assert WORLD.to_crs(3857).transform[5] == pytest.approx(20.05e6, rel=1e-3)
    west = WORLD.to_crs(3031).transform[2]
    assert west == pytest.approx(-pyproj.Proj(3031)(90, -60)[0], rel=1e-3)


@pytest.mark.parametrize("is_decoded", [False, True])
@pytest.mark.parametrize("limits", [np.int16([0, 100]), np.float32([200, 210])])
def test_values_outside_the_valid_range_warn(limits, is_decoded):
    def packed(last):
        labels = {"scale_factor": np.float32(0.1), "add_offset": np.float32(200), "_FillValue": -1}
        stored = np.int16([[0, 100], [-1, last]])
        data = xr.Dataset(
            {"t": (("lat", "lon"), stored, labels | {"valid_range": limits})},
            {"lat": [0, 1], "lon": [0, 1]},
        )
        return xr.decode_cf(data) if is_decoded else data

    sample(packed(50), 0, 0)
    sample(packed(101).chunk(), 0, 0)
    with pytest.warns(UserWarning, match="t is outside its valid range, .* in 1 of"):
        sample(packed(101), 0, 0)


def winds(dataset, u_name, v_name):
    u = dataset.field.assign_attrs(standard_name=u_name, long_name="Zonal wind")
    return dataset.assign(u=u, v=dataset.field.assign_attrs(standard_name=v_name))


@pytest.mark.parametrize("make", [rotated, lambert])
def test_standard_names_are_held_against_the_directions_of_components(make):
    true, along_grid = (
        winds(make(), "eastward_wind", "northward_wind"),
        winds(make(), "x_wind", "y_wind"),
    )
    with pytest.warns(UserWarning, match="not east and north"):
        reproject(true, 4326, vectors=[("u", "v")])
    plain = reproject(true, 4326)
    assert plain.u.standard_name == "eastward_wind"
    for source in plain, along_grid:
        turned = reproject(source, 3413, vectors=[("u", "v")])
        assert turned.u.attrs.keys().isdisjoint(("standard_name", "long_name"))
    with pytest.warns(UserWarning, match="stays along the source's axis"):
        assert "standard_name" not in reproject(along_grid, 4326).u.attrs
    assert along_grid.u.standard_name == "x_wind"


def test_a_grid_mapping_with_a_dimension_gets_advice_that_works():
    dataset = lambert()
    dataset = dataset.drop_vars("map").assign_coords(map=("map", [3], dataset["map"].attrs))
    dataset = xr.decode_cf(dataset, decode_coords="all")
    with pytest.raises(ValueError, match=r"dataset\.squeeze\('map'\)"):
        sample(dataset.field, -95, 30)
    found = sample(dataset.squeeze("map").field, -95, 30, method="cubic")
    assert found == pytest.approx(smooth(-95, 30), abs=1e-3)


@pytest.mark.parametrize(
    ("attributes", "a", "prime_meridian"),
    [
        ({"geographic_crs_name": "NAD27"}, 6378206.4, 0),
        ({"reference_ellipsoid_name": "Clarke 1866"}, 6378206.4, 0),
        ({"longitude_of_prime_meridian": 10.0}, 6378137, 10),
        ({"geographic_crs_name": "unknown", "longitude_of_prime_meridian": 0.0}, 6378137, 0),
    ],
)
def test_longitudes_and_latitudes_keep_a_datum_that_one_attribute_gives(
    attributes, a, prime_meridian
):
    crs = pyproj.CRS(Grid.of(longitudes_on(**attributes)).crs)
    assert (crs.ellipsoid.semi_major_metre, crs.prime_meridian.longitude) == (a, prime_meridian)


def longitudes_on(**attributes):
    """Return a field whose values are its own longitudes, with these attributes of a datum."""
    mapping = (), 0, {"grid_mapping_name": "latitude_longitude", **attributes}
    return xr.DataArray(
        np.tile(np.asarray(LON, float), (len(LAT), 1)),
        {"lat": LAT, "lon": LON, "map": mapping},
        ("lat", "lon"),
        attrs={"grid_mapping": "map"},
    )


@pytest.mark.parametrize(
    ("attributes", "parameters"),
    [
        ({}, "+ellps=WGS84"),
        ({"semi_major_axis": 6378388.0, "inverse_flattening": 297.0}, "+ellps=intl"),
        ({"earth_radius": 6371000.0, "longitude_of_prime_meridian": 3.0}, "+R=6371000 +pm=3"),
    ],
)
def test_longitudes_and_latitudes_keep_their_datum_shift(attributes, parameters):
    field = longitudes_on(towgs84=np.array([-87.0, -98.0, -121.0]), **attributes)
    local = f"+proj=longlat {parameters} +towgs84=-87,-98,-121"
    expected, _ = pyproj.Transformer.from_crs(4326, local, always_xy=True).transform(20, 30)
    assert abs(expected - 20) > 5e-4
    assert sample(field, 20, 30, crs=4326, method="bilinear") == pytest.approx(expected, abs=1e-8)


def test_a_malformed_datum_shift_of_longitudes_and_latitudes_is_refused():
    with pytest.raises(ValueError, match="must be 3, 6 or 7 numbers"):
        Grid.of(longitudes_on(towgs84=[1.0, 2.0]))
