"""`from_cf` on datasets, and `add_lonlat`. Expected places are pyproj's, or published."""

import dask
import netCDF4
import numpy as np
import pyproj
import pytest
import xarray as xr

from projections import DefinitionWarning, add_lonlat, from_cf, from_crs, utm

US_FOOT = 1200 / 3937
HEIGHT = 35786023.0
UTM = {
    "grid_mapping_name": "transverse_mercator",
    "longitude_of_central_meridian": 15.0,
    "latitude_of_projection_origin": 0.0,
    "scale_factor_at_central_meridian": 0.9996,
    "false_easting": 500000.0,
}
GOES = {
    "grid_mapping_name": "geostationary",
    "perspective_point_height": HEIGHT,
    "semi_major_axis": 6378137.0,
    "semi_minor_axis": 6356752.31414,
    "longitude_of_projection_origin": -75.0,
    "sweep_angle_axis": "x",
}
CORDEX = {
    "grid_mapping_name": "rotated_latitude_longitude",
    "grid_north_pole_latitude": 39.25,
    "grid_north_pole_longitude": -162.0,
}
X, Y = np.array([4e5, 5e5, 6e5, 7e5]), np.array([5.6e6, 5.5e6, 5.4e6])


@pytest.fixture(autouse=True)
def _without_compiling(monkeypatch):
    monkeypatch.setenv("AUXPROJ_ENGINE", "numpy")


def grid(mapping=UTM, x=X, y=Y, units="m", **x_attributes):
    """Lay a dataset out as GDAL does."""
    labels = {axis: {"standard_name": f"projection_{axis}_coordinate"} for axis in "xy"}
    if units:
        labels["x"]["units"] = labels["y"]["units"] = units
    return xr.Dataset(
        {
            "crs": ((), 0, dict(mapping)),
            "rain": (("y", "x"), np.ones((len(y), len(x))), {"grid_mapping": "crs", "units": "mm"}),
        },
        {"x": ("x", x, labels["x"] | x_attributes), "y": ("y", y, labels["y"])},
    )


def places(crs=32633, x=X, y=Y):
    """Return pyproj's longitudes and latitudes for the nodes of a grid."""
    crs = pyproj.CRS(crs)
    return pyproj.Transformer.from_crs(crs, crs.geodetic_crs, always_xy=True).transform(
        *np.meshgrid(x, y)
    )


def assert_places(dataset, expected=None, x="x", y="y"):
    """Assert that `from_cf` and `add_lonlat` both give the expected places, to 0.1 mm."""
    expected = places() if expected is None else expected
    angles = from_cf(dataset).inverse(dataset[x], dataset[y])
    np.testing.assert_allclose([angle.T for angle in angles], expected, 0, 1e-9)
    assert_added_places(dataset, expected)


def assert_added_places(dataset, expected):
    added = add_lonlat(dataset)
    np.testing.assert_allclose([added.lon, added.lat], expected, 0, 1e-9)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "grid.nc"


@pytest.mark.parametrize(
    ("units", "length"),
    [("m", 1), ("km", 1e3), ("100 km", 1e5), ("feet", 0.3048), ("US_survey_foot", US_FOOT)],
)
def test_the_false_origin_is_in_the_unit_of_the_coordinates(units, length):
    assert_places(grid(UTM | {"false_easting": 5e5 / length}, X / length, Y / length, units))


@pytest.mark.parametrize("false_easting", [500, 500000])
def test_kilometres_beside_wkt_in_metres_keep_the_datum(false_easting):
    mapping = pyproj.CRS(23033).to_cf() | {"false_easting": false_easting}
    dataset = grid(mapping, X / 1e3, Y / 1e3, "km")
    assert_places(dataset, places(23033))
    assert from_cf(dataset).to_crs().datum == pyproj.CRS(23033).datum


# As GDAL, rioxarray's write_coordinate_system and its open_rasterio label them.
@pytest.mark.parametrize("units", ["US_survey_foot", "0.30480060960121924 metre", None])
def test_state_plane_feet(units):
    x, y = [9e5, 1e6], [1e5, 2e5, 3e5]
    assert_places(grid(pyproj.CRS(2263).to_cf(), x, y, units), places(2263, x, y))


@pytest.mark.parametrize(
    ("code", "written"),
    [
        ("EPSG:2314", {"grid_mapping_name": "cassini_soldner", "false_easting": 283800.0}),
        ("EPSG:28992", {"grid_mapping_name": "oblique_stereographic"}),
        ("EPSG:2053", {"grid_mapping_name": "TM_south_oriented"}),
        ("ESRI:54012", {"grid_mapping_name": "eckert_iv"}),
        ("ESRI:54010", {"grid_mapping_name": "eckert_vi"}),
        ("ESRI:102034", {"grid_mapping_name": "gnomonic"}),
        ("ESRI:54027", {"grid_mapping_name": "equidistant_conic", "standard_parallel": [60, 60]}),
    ],
)
def test_gdals_own_mapping_names_are_no_contradiction(code, written):
    mapping = written | {"crs_wkt": pyproj.CRS(code).to_wkt("WKT1_GDAL")}
    assert_places(grid(mapping, X / 9, Y / 9, None), places(code, X / 9, Y / 9))
    with pytest.warns(DefinitionWarning, match="contradicts crs_wkt") as caught:
        from_cf(mapping | {"crs_wkt": pyproj.CRS(32633).to_wkt()})
    assert "grid_mapping_name" in str(caught[0].message)


@pytest.mark.parametrize(
    ("code", "name"),
    [
        ("EPSG:8441", "laborde_oblique_mercator"),
        ("EPSG:27200", "new_zealand_map_grid"),
        ("ESRI:54003", "miller_cylindrical"),
    ],
)
def test_nor_are_its_names_for_maps_on_which_pyproj_is_inexact(code, name):
    mapping = {"grid_mapping_name": name, "crs_wkt": pyproj.CRS(code).to_wkt("WKT1_GDAL")}
    assert type(from_cf(mapping)) is type(from_crs(code))  # and a warning would be an error


@pytest.mark.parametrize(("units", "per_radian"), [("rad", 1), ("microradian", 1e6), ("m", HEIGHT)])
def test_scan_angles(units, per_radian):
    """The point is the example in the GOES-R Product Definition and Users' Guide."""
    x, y = np.array([-0.024052, 0.15]) * per_radian, np.array([0.095340]) * per_radian
    dataset = grid(GOES, x, y, units)
    added, expected = add_lonlat(dataset), [[-84.690932, np.nan], [33.846162, np.nan]]
    np.testing.assert_allclose([added.lon[0], added.lat[0]], expected, 0, 1e-6)
    np.testing.assert_allclose(from_cf(dataset).inverse(x, y), expected, 0, 1e-6)


def test_a_goes_file_packed_and_with_its_centre(path):
    dataset = grid(GOES, np.int16([0, 900]), np.int16([0, 500, 1000]), "rad")
    dataset.x.attrs |= {"scale_factor": 5.6e-5, "add_offset": -0.101332}
    dataset.y.attrs |= {"scale_factor": -5.6e-5, "add_offset": 0.128212}
    for axis in "xy":
        labels = {"standard_name": f"projection_{axis}_coordinate", "units": "rad"}
        dataset[f"{axis}_image"] = (), 0.0, labels
    dataset["least"] = (), 1, {"grid_mapping": "crs", "coordinates": "y_image x_image"}
    dataset.rain.attrs["coordinates"] = "y x"
    dataset.to_netcdf(path)
    x, y = dataset.x.values * 5.6e-5 - 0.101332, 0.128212 - dataset.y.values * 5.6e-5
    crs = f"+proj=geos +h={HEIGHT} +lon_0=-75 +sweep=x +a=6378137 +b=6356752.31414"
    expected = np.array(places(crs, x * HEIGHT, y * HEIGHT))
    expected[np.isinf(expected)] = np.nan
    assert_places(xr.load_dataset(path), expected)
    raw = xr.load_dataset(path, decode_cf=False)
    assert_added_places(raw, expected)
    assert add_lonlat(raw).rain.attrs["coordinates"] == "y x lon lat"
    with pytest.raises(ValueError, match="x is still packed, with scale_factor"):
        from_cf(raw)
    with netCDF4.Dataset(path) as file:
        assert from_cf(file).units == HEIGHT
        file.set_auto_scale(False)
        with pytest.raises(ValueError, match="still packed"):
            from_cf(file["rain"])


@pytest.mark.parametrize("writer", ["CORDEX", "rioxarray"])
def test_rotated_degrees(writer):
    """EUR-11's south-west corner is at 10.06388° W, 21.98783° N."""
    dataset = grid(CORDEX, [-28.375], [-23.375], "degrees")
    for name, kind, way in ("x", "longitude", "east"), ("y", "latitude", "north"):
        dataset[name].attrs["standard_name"] = f"grid_{kind}"
        if writer == "rioxarray":
            dataset[name].attrs = {"standard_name": kind, "units": f"degrees_{way}", "axis": name}
    added = add_lonlat(dataset.rename(x="rlon", y="rlat") if writer == "CORDEX" else dataset)
    assert [added.lon.item(), added.lat.item()] == pytest.approx([-10.06388, 21.98783], abs=1e-5)
    assert from_cf(dataset) == from_cf(CORDEX)


def test_every_kind_of_object_from_a_file(path):
    grid(UTM | {"false_easting": 500}, X / 1e3, Y / 1e3, "km").to_netcdf(path)
    expected = from_cf(UTM | {"false_easting": 500, "units": "km"})
    plain, whole = xr.load_dataset(path), xr.load_dataset(path, decode_coords="all")
    for source in plain, whole, whole.rain, whole.rain * 2, whole.rain[0, 0], plain[["crs", "x"]]:
        assert from_cf(source) == expected
    with netCDF4.Dataset(path) as file:
        assert from_cf(file) == from_cf(file["rain"]) == from_cf(file["crs"]) == expected
    for function in from_cf, add_lonlat:
        with pytest.raises(ValueError, match=r"names 'crs', but rain .*decode_coords=\"all\""):
            function(plain.rain)


def test_the_mapping_variable_is_its_attributes():
    crs = grid().crs
    assert from_cf(crs) == from_cf(crs.variable) == from_cf(attributes=crs.attrs) == utm(33)


@pytest.mark.parametrize("place", ["variable", "spatial_ref", "global", "data"])
def test_a_mapping_that_nothing_names(place):
    dataset, wkt = grid(), pyproj.CRS(32633).to_wkt()
    del dataset.rain.attrs["grid_mapping"]
    bare = dataset.drop_vars("crs")
    assert_places(
        {
            "variable": dataset,
            "spatial_ref": bare.rain.assign_coords(spatial_ref=((), 0, {"spatial_ref": wkt})),
            "global": bare.assign_attrs(crs_wkt=wkt),
            "data": bare.assign(rain=bare.rain.assign_attrs(esri_pe_string=wkt)),
        }[place]
    )


@pytest.mark.parametrize(
    ("x", "y", "labels"),
    [
        ("a", "b", lambda axis: {"standard_name": f"projection_{axis}_coordinate"}),
        ("a", "b", lambda axis: {"axis": axis.upper()}),
        ("Easting", "Northing", lambda axis: {}),
    ],
)
def test_the_ways_to_know_x_and_y(x, y, labels):
    dataset = grid()
    for axis in "xy":
        dataset[axis].attrs = labels(axis) | {"units": "m"}
    assert_places(dataset.rename(x=x, y=y), x=x, y=y)


def test_the_extended_form_picks_the_projected_mapping_and_its_coordinates():
    dataset = grid().assign(wgs=((), 0, {"grid_mapping_name": "latitude_longitude"}))
    for axis in "xy":
        labels = dataset[axis].attrs | {"units": "km"}
        dataset.coords[f"{axis}2"] = axis, dataset[axis].values / 2e3, labels
    dataset.rain.attrs["grid_mapping"] = "wgs: latitude longitude crs: x y"
    assert_places(dataset)
    dataset.rain.attrs["grid_mapping"] = "crs: x2 y2"
    dataset.crs.attrs["false_easting"] = 500
    assert_places(dataset, places(x=X / 2, y=Y / 2), "x2", "y2")


def test_several_mappings():
    dataset = grid().assign(other=((), 0, UTM))
    dataset["snow"] = dataset.rain.assign_attrs(grid_mapping="other")
    assert_places(dataset)
    dataset["other"].attrs["longitude_of_central_meridian"] = 21
    for function in from_cf, add_lonlat:
        with pytest.raises(ValueError, match="more than one grid, crs on x and y and other on"):
            function(dataset)
    assert_places(dataset.set_coords(["crs", "other"]).snow, places(32634))


def test_staggered_grids_share_a_projection_but_not_their_places():
    dataset = grid()
    dataset["wind"] = dataset.rain.rename(x="x_u")
    assert from_cf(dataset) == utm(33)
    with pytest.raises(ValueError, match="crs on x_u and y"):
        add_lonlat(dataset)


def test_x_and_y_in_different_units():
    dataset = grid(UTM | {"false_easting": 500, "false_northing": 1e7}, X / 1e3)
    dataset.x.attrs["units"] = "km"
    assert_added_places(dataset, places(32733))
    with pytest.raises(ValueError, match="x is in 'km' and y is in 'm'"):
        from_cf(dataset)


@pytest.mark.parametrize(
    ("dataset", "message", "units"),
    [
        (grid(units=None), "missing from x and y, so metres are assumed", "m"),
        (grid(UTM, units="km"), "false_easting=500000.0 looks like metres", "km"),
        (grid(UTM | {"false_easting": 0, "units": "m"}, units="km"), "units='m' of crs", "km"),
        (grid(pyproj.CRS(2263).to_cf(), units="ft"), "'us-ft' in crs's definition", "ft"),
        (grid().rename(crs="proj"), "names 'crs', but .* proj is used", "m"),
    ],
)
def test_doubtful_units_and_names_get_a_warning(dataset, message, units):
    with pytest.warns(DefinitionWarning, match=message):
        assert from_cf(dataset).units == units


def test_one_coordinate_without_units_follows_the_other():
    dataset = grid(UTM | {"false_easting": 500}, X / 1e3, Y / 1e3, "km")
    del dataset.y.attrs["units"]
    with pytest.warns(DefinitionWarning, match="y has no units attribute, so that of x is used"):
        assert_places(dataset)


@pytest.mark.parametrize("function", [from_cf, add_lonlat])
@pytest.mark.parametrize(
    ("dataset", "message"),
    [
        (grid(GOES, units=None), "radians or in metres"),
        (grid(units="rad"), "x: units='rad' is not a unit of length"),
        (grid(GOES, standard_name="longitude"), "x is labelled as a longitude"),
        (grid(UTM | {"units": "km"}), "the false origin may be in units='km' of crs or in"),
        (grid(pyproj.CRS(4326).to_cf()), "crs is not a projection"),
        (grid({"grid_mapping_name": "mercator"}), "crs: .* is missing"),
        (xr.Dataset({"rain": ("x", [1])}), "has no grid mapping"),
    ],
)
def test_refusals_name_their_cause(function, dataset, message):
    with pytest.raises(ValueError, match=message):
        function(dataset)


def test_what_add_lonlat_needs():
    with pytest.raises(ValueError, match="no x coordinate"):
        add_lonlat(grid().drop_vars("x"))
    with pytest.raises(TypeError, match="xarray Dataset or DataArray is needed, not dict"):
        add_lonlat(UTM)


@pytest.mark.parametrize("dims", [("time", "y", "x"), ("x", "time", "y")])
def test_lazy_in_the_order_and_chunks_of_the_data(dims):
    def refuse(*args, **options):
        raise AssertionError("something was computed")

    dataset = grid()
    dataset["rain"] = dataset.rain.expand_dims(time=2).transpose(*dims).chunk(x=3, y=2, time=1)
    other = dataset.assign(crs=((), 0, UTM | {"longitude_of_central_meridian": 21}))
    with dask.config.set(scheduler=refuse):
        added, moved = add_lonlat(dataset), add_lonlat(other)
    plane = dataset.rain.isel(time=0)
    for name in "lon", "lat":
        assert (added[name].dims, added[name].chunks) == (plane.dims, plane.chunks)
    lons = dask.compute(*(each.lon.transpose("y", "x").data for each in (added, moved)))
    np.testing.assert_allclose(lons, [places()[0], places(32634)[0]], 0, 1e-9)


def test_many_chunks_give_no_warning():
    dataset = grid(x=np.linspace(4e5, 6e5, 40), y=np.linspace(5e6, 6e6, 40)).chunk(2)
    corner = add_lonlat(dataset).lat[-1, -1]
    assert float(corner) == pytest.approx(places(x=[6e5], y=[6e6])[1].item(), abs=1e-9)


def test_two_dimensional_x_and_y():
    x, y = np.meshgrid(X, Y)
    metres = {"units": "m"}
    swath = xr.Dataset(
        {"crs": ((), 0, UTM), "rain": (("j", "i"), x, {"grid_mapping": "crs"})},
        {"xc": (("i", "j"), x.T, metres), "yc": (("j", "i"), y, metres)},
    )
    assert_added_places(swath, places())
    assert_added_places(swath.chunk(i=3), places())


@pytest.mark.parametrize("lazy", [False, True])
def test_points_along_one_dimension(lazy):
    stations = xr.Dataset(
        {
            "crs": ((), 0, from_crs(32633).to_cf()),
            "depth": ("station", [1, 2, 3], {"grid_mapping": "crs"}),
            "easting": ("station", [4e5, 5e5, -999], {"_FillValue": -999}),
            "northing": ("station", Y),
        }
    )
    added = add_lonlat(stations.chunk(2) if lazy else stations)
    assert (added.lon.dims, bool(added.lon.chunks)) == (("station",), lazy)
    np.testing.assert_allclose(added.lat, [*places()[1].diagonal()[:2], np.nan], 0, 1e-9)


def test_slices_and_stacks():
    rain, (lon, _) = grid().set_coords("crs").rain, places()
    for part, expected in (rain[1], lon[1]), (rain[1, 2], lon[1, 2]), (rain[:0], lon[:0]):
        for each in part, part.expand_dims(time=2).chunk(1):
            np.testing.assert_allclose(add_lonlat(each).lon, expected, 0, 1e-9)
    np.testing.assert_allclose(add_lonlat(rain.stack(point=["y", "x"])).lon, lon.ravel(), 0, 1e-9)


@pytest.mark.parametrize("decode_coords", [True, "all", False])
def test_the_result_survives_a_file_and_the_input_is_unchanged(path, decode_coords):
    # The mapping's name holds "lon" and "lat", which has misled xarray's writer.
    name = "not_latitude_longitude"
    dataset = grid().rename(crs=name).assign_coords(height=2.0).assign(count=("time", [1, 2]))
    dataset.rain.attrs["grid_mapping"] = name
    dataset.to_netcdf(path)
    opened = xr.load_dataset(path, decode_coords=decode_coords)
    before = opened.copy(deep=True)
    add_lonlat(opened).to_netcdf(path)
    xr.testing.assert_identical(opened, before)
    assert opened.rain.encoding.get("coordinates") == before.rain.encoding.get("coordinates")
    with netCDF4.Dataset(path) as file:
        assert (file["rain"].coordinates, file["rain"].grid_mapping) == ("height lon lat", name)
        assert file["count"].coordinates == "height"
        assert (file["lon"].standard_name, file["lon"].units) == ("longitude", "degrees_east")
        assert (file["lat"].long_name, file["lat"].units) == ("latitude", "degrees_north")
    np.testing.assert_allclose(xr.load_dataset(path).rain.lat, places()[1], 0, 1e-9)


def test_names_that_are_taken():
    stale = add_lonlat(grid(x=X + 1e5)).assign_coords(x=grid().x)
    with pytest.warns(UserWarning, match="the existing '(lon|lat)' is replaced"):
        assert_added_places(stale, places())
    for taken in grid().assign(lat=grid().rain), grid().assign(lat=((), 5, stale.lat.attrs)):
        with pytest.raises(ValueError, match="already a variable 'lat'"):
            add_lonlat(taken)
    for taken in grid().rename(x="lon"), grid().set_coords("crs").rain.rename("lon"):
        with pytest.raises(ValueError, match="the name 'lon' is taken"):
            add_lonlat(taken)
