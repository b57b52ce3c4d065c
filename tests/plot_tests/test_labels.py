"""DataArrays that are passed with their coordinates."""

import numpy as np
import pytest
import xarray as xr

import projections as P
from projections import raster
from tests.plot_tests.pictures import new_map, tilted, value_at
from tests.plot_tests.test_fields import GRID, lambert, rotated


@pytest.mark.parametrize("key", ["_FillValue", "missing_value", "nodata", "nodatavals"])
def test_packing_and_nodata_are_applied_in_every_form(key):
    stored = np.array([[-56, -1, -56, -56, -56]] * 4, np.int8)  # unsigned, these are 200 and 255
    labels = {"scale_factor": 0.5, "add_offset": -90, "_Unsigned": "true", key: -1}
    data, world = xr.DataArray(stored, GRID.coords, attrs=labels), new_map(P.Mercator())
    for arguments in [data], [data.lon, data.lat, data], [data.lon.values, data.lat.values, data]:
        assert set(world.field(*arguments, pixels=100).get_array().compressed()) == {10}
    for each, lat in (data, data.lat), (data[0], 30):
        arrows = world.quiver(each.lon, lat, each, each, pixels=200)
        shown = ~np.broadcast_to(arrows.Umask, arrows.N)
        assert np.hypot(arrows.U, arrows.V)[shown] == pytest.approx(
            [200**0.5] * (each.size * 4 // 5)
        )


def test_values_outside_the_valid_range_warn_but_coordinates_do_not():
    data = GRID.copy(data=np.arange(20.0).reshape(4, 5))
    data.lon.attrs["valid_range"] = [5, 365]
    new_map(P.Mercator()).field(data.lon, data.lat, data, pixels=9)
    with pytest.warns(UserWarning, match="0 to 17, in 2 of"):
        new_map(P.Mercator()).field(data.assign_attrs(valid_range=[0, 17]), pixels=9)


def test_labels_are_matched_through_whole_turns_and_rounding():
    lon = xr.Dataset(coords={"lon": np.arange(-179.9, 180, 10)}).lon
    own = np.arange(0.1, 360, 10).astype(np.float32)
    data = xr.DataArray([own, own], {"lat": [0, 10], "lon": own})
    world = new_map(P.Mercator())
    image = world.field(lon, data.lat, data, pixels=200)
    assert value_at(image, *world.projection.forward(-30, 0)) == pytest.approx(330.1)


def test_other_labels_are_refused():
    world, moved = new_map(P.Mercator()), GRID.assign_coords(lon=GRID.lon + 5)
    for call in [
        lambda: world.field(GRID.lon, GRID.lat, moved),
        lambda: world.quiver(GRID.lon, GRID.lat, GRID, moved),
        lambda: world.quiver(GRID.lon, 30, GRID[0], moved[0]),
    ]:
        with pytest.raises(ValueError, match="labels along 'lon'"):
            call()


@pytest.mark.parametrize("make", [rotated, lambert])
def test_a_grid_mapping_serves_as_the_projection(make):
    data = make().transpose("y", "x")
    world = new_map(P.from_crs(3857), lon=(-5, 15), lat=(45, 58))
    for arguments in [
        (data.x, data.y, data),
        (data.x.values, data.y.values, data),
        (data.x, data.y, data.values),
    ]:
        image = world.field(*arguments, pixels=100)
        found = value_at(image, *world.projection.forward(10, 47))
        assert found == pytest.approx(tilted(10, 47), abs=0.004)
    with pytest.raises(ValueError, match="swapped"):
        world.field(data.y, data.x, data)


def test_coordinates_that_are_not_what_they_are_passed_as():
    world, lost = new_map(P.Mercator()), rotated().drop_vars("crs")
    with pytest.warns(UserWarning, match="x is labelled as a projected or rotated"):
        world.field(lost.x, lost.y, lost, pixels=9)
    with (
        pytest.warns(UserWarning, match="x must come first"),
        pytest.warns(UserWarning, match="says 'degrees', but its values were taken as metres"),
    ):
        world.field(lost.y, lost.x, lost, projection=P.Mercator(), pixels=9)
    with pytest.raises(ValueError, match="swapped"):
        world.field(GRID.lat, GRID.lon, GRID)
    with pytest.raises(ValueError, match="beyond ±90°"):
        world.field([0, 10], [100, 110], np.ones((2, 2)))


def test_a_southing_is_not_taken_for_x():
    grid = raster.Grid.from_bounds(5513, (1e6, 6e5, 1.1e6, 8e5), shape=(2, 3))
    data = raster.reproject(GRID, grid)
    with pytest.raises(ValueError, match="GDAL's order"):
        new_map(P.Mercator()).field(data.x, data.y, data)
