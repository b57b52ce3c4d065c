"""Coordinates and components that carry a unit."""

import astropy.units as u
import numpy as np
import pytest
import xarray as xr

import projections as P
from tests.plot_tests.pictures import new_map, value_at

RADIUS = 6378137
"""On Mercator's map, this is the x of the longitude of one radian."""


def test_longitudes_in_radians_are_converted():
    world, lon, lat = new_map(P.Mercator()), [1, 1.001] * u.rad, [0, 0] * u.rad
    assert world.points(lon, lat).get_offsets()[0, 0] == pytest.approx(RADIUS)
    assert world.line(lon, lat).get_xdata()[0] == pytest.approx(RADIUS)
    assert world.quiver(lon, lat, 1, 0).X[0] == pytest.approx(RADIUS)
    ellipse = world.tissot(lon, lat).get_paths()[0].vertices
    assert (ellipse[:, 0].min() + ellipse[:, 0].max()) / 2 == pytest.approx(RADIUS)


def test_a_grid_and_an_extent_in_kilometres_are_converted():
    mercator = P.Mercator()
    view = new_map(mercator, extent=[0, 200, 0, 200] * u.km)
    assert view.ax.get_xlim() == (0, 200e3)
    centres, values = [50, 150] * u.km, [[1, 2], [3, 4]]
    image = view.field(centres, centres, values, projection=mercator, pixels=20)
    assert value_at(image, 150e3, 50e3) == 2

    labelled = xr.DataArray([50, 150], attrs={"units": "km"})
    with pytest.warns(UserWarning, match="says 'km', but its values were taken as metres"):
        view.field(labelled, [50, 150], values, projection=mercator, pixels=20)


def test_the_components_of_an_arrow_take_one_unit():
    east, north = np.array([10]) * u.m / u.s, np.array([36]) * u.km / u.h
    arrows = new_map(P.Mercator()).quiver([0], [0], east, north)
    assert [*arrows.U, *arrows.V] == pytest.approx([10, 10])


def test_a_lone_data_array_in_radians_warns():
    lon, lat = np.meshgrid([0.0, 0.1], [0.0, 0.1])
    regular = {"lon": ("x", lon[0]), "lat": ("y", lat[:, 0])}
    curvilinear = {"lon": (("y", "x"), lon), "lat": (("y", "x"), lat)}
    for coordinates in regular, curvilinear:
        data = xr.DataArray(np.eye(2), coordinates, ("y", "x"))
        data.lon.attrs.update(standard_name="longitude", units="radians")
        with pytest.warns(UserWarning, match="says 'radians'"):
            new_map(P.Mercator()).field(data, pixels=9)
