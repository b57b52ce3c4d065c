"""Fields across seams, in true colour, and from a lone DataArray."""

import numpy as np
import pyproj
import pytest
import xarray as xr
from matplotlib import colormaps

import projections as P
from tests.plot_tests.pictures import colours_at, new_map, tilted, value_at

LON, LAT = np.arange(0, 50, 10), np.arange(30, 70, 10)
RGB = np.random.default_rng(3).integers(1, 256, (4, 5, 3), np.uint8)
GRID = xr.DataArray(tilted(LON, LAT[:, None]), {"lat": LAT, "lon": LON})


@pytest.mark.parametrize("p", [P.Mercator(), P.Mollweide()])
def test_the_cells_on_the_seam_are_drawn_and_follow_the_mesh(p):
    lon, lat = np.meshgrid(np.arange(140, 221, 20.0), np.arange(0, 41, 20.0))
    world = new_map(p)
    mesh = world.field(lon, lat, np.where(lon == 180, 4, 0))
    assert mesh.get_clim() == (0, 4)
    mesh.set(cmap="plasma", clim=(0, 8))
    places = [172, 177, -177, -172, 160, 0], [20] * 6
    expected = [*colormaps["plasma"]([0.5] * 4 + [0.0]), (1, 1, 1, 1)]
    assert colours_at(world, *places) == pytest.approx(np.array(expected), abs=0.01)
    mesh.remove()
    assert (colours_at(world, *places) == 1).all()


@pytest.mark.parametrize("is_lone", [False, True])
def test_longitudes_may_start_in_the_middle(is_lone):
    lon = np.r_[0:20, 340:360]
    data = xr.DataArray(np.tile(lon, (4, 1)), {"lat": LAT, "lon": lon})
    world = new_map(P.Mercator(), lon=(-40, 40), lat=(20, 70))
    image = world.field(*([data] if is_lone else [lon, LAT, data.values]), pixels=300)
    found = [value_at(image, *world.projection.forward(each, 40)) for each in (-20, -1, 0, 19, 30)]
    assert found[:4] == [340, 359, 0, 19]
    assert found[4] is np.ma.masked


def test_steps_may_change_from_fine_to_coarse():
    world = new_map(P.Mercator(), lon=(0, 90), lat=(-5, 5))
    image = world.field([0, 1, 2, 3, 23, 43, 63, 83], [0, 1], [range(8)] * 2, pixels=200)
    found = [value_at(image, *world.projection.forward(lon, 0)) for lon in (12, 14, 32, 34)]
    assert found == [3, 4, 4, 5]


@pytest.mark.parametrize("form", ["lone", "three", "mesh"])
@pytest.mark.parametrize("method", ["field", "contourf"])
def test_gaps_in_the_coordinates_are_left_empty(method, form):
    lon, lat = np.r_[-150:-99:5, 100:151:5], np.r_[-60:-29:5, -20:1:5, 40:61:5]
    data = xr.DataArray(np.ones((len(lat), len(lon))), {"lat": lat, "lon": lon})
    arguments = {"lone": [], "three": [lon, lat], "mesh": np.meshgrid(lon, lat)}[form]
    world = new_map(P.Robinson())
    style = {"levels": [0, 2]} if method == "contourf" else {}
    getattr(world, method)(*arguments, data, pixels=300, **style)
    places = [120, -120, 120, 0, 90, 170, 120, 120], [50, -45, -10, 50, 50, 50, 8, 30]
    is_empty = (colours_at(world, *places) == 1).all(axis=1)
    assert is_empty.tolist() == [False] * 3 + [True] * 5


def test_one_row_that_was_dropped_from_an_even_axis_is_left_empty():
    lat = np.r_[0:20:2, 22:40:2]
    world = new_map(P.Mercator(), lon=(0, 10), lat=(10, 30))
    image = world.field([0, 10], lat, np.c_[lat, lat], pixels=200)
    found = [value_at(image, *world.projection.forward(5, y)) for y in (18.8, 19.2, 20.8, 21.2)]
    assert [None if each is np.ma.masked else each for each in found] == [18, None, None, 22]


def test_the_colour_scale_of_a_mesh_spans_the_cells_on_the_map():
    lon, lat = np.meshgrid(np.arange(0, 360, 4.0), np.arange(0, 89, 4.0))
    assert new_map(P.PolarStereographic(), lat=(59, 90)).field(lon, lat, lat).get_clim() == (60, 88)
    within_cells = new_map(P.Mercator(), lon=(20, 21), lat=(41, 43))
    assert within_cells.field(lon, lat, lat).get_clim() == (40, 44)


@pytest.mark.parametrize(
    "arguments",
    [
        (LON, LAT, RGB),
        (LON, LAT, np.dstack([RGB / 255, np.ones((4, 5))])),
        (*np.meshgrid(LON, LAT), RGB),
        (xr.DataArray(RGB, GRID.coords, ("lat", "lon", "band")).transpose("band", ...),),
    ],
)
def test_true_colours_are_drawn_as_they_are(arguments):
    world = new_map(P.Robinson(), lon=(-30, 60), lat=(20, 70))
    world.field(*arguments, pixels=100)
    found = 255 * colours_at(world, [30, 0, -20], [40, 60, 40])[:, :3]
    assert found == pytest.approx(np.array([RGB[1, 3], RGB[3, 0], [255] * 3]), abs=1)


def test_nodata_hides_a_colour_only_if_every_channel_has_it():
    data = xr.DataArray(RGB.copy(), GRID.coords, ("lat", "lon", "band"), attrs={"_FillValue": 0})
    data[1, 1:3] = [(0, 0, 0), (0, 255, 0)]
    world = new_map(P.Robinson(), lon=(-30, 60), lat=(20, 70))
    world.field(data, pixels=100)
    assert colours_at(world, [10, 20], [40, 40]).tolist() == [[1, 1, 1, 1], [0, 1, 0, 1]]


def test_packed_values_are_unpacked():
    labels = {"scale_factor": 0.5, "add_offset": 100, "_FillValue": -1}
    data = xr.DataArray(np.array([[4, -1, 4, 4, 4]] * 4, np.int16), GRID.coords, attrs=labels)
    pixels = new_map(P.Robinson()).field(data, pixels=100).get_array()
    assert set(pixels.compressed()) == {102}


def on_grid(mapping, names, x, y):
    """Return the tilted field on a grid with a CF grid mapping."""
    crs = pyproj.CRS.from_cf(mapping)
    to_lonlat = pyproj.Transformer.from_crs(crs, crs.source_crs, always_xy=True)
    values = tilted(*to_lonlat.transform(*np.meshgrid(x, y)))
    units = "degrees" if "grid" in names[0] else "m"
    coordinates = {
        "x": ("x", x, {"standard_name": names[0], "units": units}),
        "y": ("y", y, {"standard_name": names[1], "units": units}),
        "crs": ((), 0, mapping),
    }
    return xr.DataArray(values, coordinates, ("y", "x"), attrs={"grid_mapping": "crs"})


def rotated():
    mapping = {
        "grid_mapping_name": "rotated_latitude_longitude",
        "grid_north_pole_latitude": 37.5,
        "grid_north_pole_longitude": 177.5,
    }
    names = "grid_longitude", "grid_latitude"
    return on_grid(mapping, names, np.linspace(340, 385, 200), np.linspace(-15, 15, 150))


def lambert():
    x = np.linspace(2e6, 6e6, 200)
    names = "projection_x_coordinate", "projection_y_coordinate"
    return on_grid(pyproj.CRS(3034).to_cf(), names, x, x[::-1] - 1e6).T


def curvilinear():
    row, column = np.mgrid[0:30:150j, 0:50:200j]
    lon, lat = column - 20 + row / 3, row + 35 + column / 10
    coordinates = {"lon": (("j", "i"), lon), "lat": (("j", "i"), lat)}
    return xr.DataArray(tilted(lon, lat), coordinates, ("j", "i")).T


def plain():
    lon, lat = np.arange(0, 360, 0.25), np.arange(70, 30, -0.25)
    return xr.DataArray(tilted(lon, lat[:, None]), {"lat": lat, "lon": lon}).expand_dims("time")


@pytest.mark.parametrize("make", [rotated, lambert, curvilinear, plain])
def test_a_lone_data_array_is_drawn_in_its_place(make):
    data, world = make(), new_map(P.from_crs(3857), lon=(-5, 15), lat=(45, 58))
    world.field(data, pixels=200, cmap="gray", vmin=0.2, vmax=0.4)
    lon, lat = np.array([0, 10, 5]), np.array([50, 47, 55])
    greys = colours_at(world, lon, lat)[:, 0]
    assert 0.2 + 0.2 * greys == pytest.approx(tilted(lon, lat), abs=0.004)
    ((line,),) = world.contour(data, levels=[0.33], pixels=100).allsegs
    places = pyproj.Proj(3857)(*line[8:-8].T, inverse=True)
    assert tilted(*places) == pytest.approx(0.33, abs=1e-4)


def test_a_guessed_shift_of_a_grid_warns_only_where_it_could_be_seen():
    sphere = P.from_proj("+proj=moll +R=6371000")
    new_map(sphere).field(GRID, pixels=9)
    with pytest.warns(P.BallparkWarning):
        new_map(sphere, lon=(1, 2), lat=(41, 42)).field(GRID, pixels=9)


def test_bad_fields_are_refused():
    world = new_map(P.Mercator())
    for arguments, style, message in [
        ((LON, LAT, RGB * 1.0), {}, "floats from 0 to 1"),
        ((LON, LAT, RGB), {"vmax": 9}, "no cmap"),
        ((GRID.expand_dims(time=3, axis=-1),), {}, "dimension, 'time'"),
        ((GRID.expand_dims(level=[850, 500, 200], axis=-1),), {}, "dimension, 'level'"),
        ((xr.DataArray(np.ones((2, 2))),), {}, "no CRS"),
        ((GRID,), {"projection": P.Mercator()}, "its own CRS"),
    ]:
        with pytest.raises(ValueError, match=message):
            world.field(*arguments, **style)
    with pytest.raises(TypeError, match="one DataArray"):
        world.field(GRID.values)
