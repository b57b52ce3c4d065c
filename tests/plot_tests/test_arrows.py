"""Arrows, beside the steps that pyproj takes along them."""

import numpy as np
import pyproj
import pytest

import projections as P
from tests.plot_tests.pictures import new_map

POLAR, SKEW = "+proj=stere +lat_0=90 +R=6e6", "+proj=moll +R=6e6"


def wind(lon, lat):
    """Return the east and north of a rotation about an axis in the equator, so over the poles."""
    lam, phi = np.radians(lon), np.radians(lat)
    return 10 * np.sin(phi) * np.cos(lam), -10 * np.sin(lam) + 0 * phi


def check_arrows(arrows, definition, tolerance):
    """Hold every arrow to the wind at its place, and return how many there are."""
    shown = ~np.broadcast_to(arrows.Umask, arrows.N)
    x, y, u, v = (each[shown] for each in (arrows.X, arrows.Y, arrows.U, arrows.V))
    proj = pyproj.Proj(definition)
    lon, lat = proj(x * (1 - 1e-13), y, inverse=True)  # PROJ refuses a point on the outline
    east, north = wind(lon, lat)
    azimuth = np.degrees(np.arctan2(east, north))
    ahead_x, ahead_y = proj(*pyproj.Geod(a=6e6, b=6e6).fwd(lon, lat, azimuth, 0 * x + 10)[:2])
    step = (ahead_x - x) + 1j * (ahead_y - y)
    assert u + 1j * v == pytest.approx(np.hypot(east, north) * step / abs(step), abs=tolerance)
    return len(x)


def test_scattered_arrows_keep_their_order_and_their_speed():
    lon, lat = np.array([10, 170, -120, 0, 33]), np.array([60, -50, 20, 89, np.nan])
    world = new_map(P.from_proj(SKEW), lat=(0, 90))
    arrows = world.quiver(lon, lat, *wind(lon, lat), color=list("rgbcm"))
    assert arrows.Umask.tolist() == [False, True, False, False, True]
    check_arrows(arrows, SKEW, 1e-3)
    world.ax.quiverkey(arrows, 0.9, 0.9, 10, "10 m/s")
    world.ax.figure.draw_without_rendering()


@pytest.mark.parametrize("is_curvilinear", [False, True])
@pytest.mark.parametrize("definition", [POLAR, SKEW])
def test_a_crowded_grid_is_thinned(definition, is_curvilinear):
    lon, lat = np.arange(0, 360, 2.0), np.arange(-89, 90, 2.0)
    mesh = np.meshgrid(lon, lat)
    world = new_map(P.from_proj(definition), lat=(20, 90))
    arrows = world.quiver(*(mesh if is_curvilinear else (lon, lat)), *wind(*mesh), pixels=20)
    assert 40 < check_arrows(arrows, definition, 0.02) < 400


@pytest.mark.parametrize(("count", "is_thinned"), [(5, False), (80, True)])
def test_components_on_a_projected_grid_are_to_the_true_east_and_north(count, is_thinned):
    grid, x = "+proj=laea +lat_0=60 +lon_0=70 +R=6e6", np.linspace(-2e6, 2e6, count)
    east, north = wind(*pyproj.Proj(grid)(*np.meshgrid(x, x), inverse=True))
    world = new_map(P.from_proj(POLAR), lat=(30, 90))
    arrows = world.quiver(x, x, east, north, projection=P.from_proj(grid))
    assert (check_arrows(arrows, POLAR, 0.05) < count**2) == is_thinned


@pytest.mark.parametrize("axis", ["enu", "wsu"])
def test_a_north_east_arrow_points_up_and_right_whichever_way_the_axes_run(axis):
    world = new_map(P.Mercator(axis=axis))
    arrows = world.quiver(0, 0, 1, 1)
    world.ax.figure.draw_without_rendering()
    vertices = arrows.get_paths()[0].vertices
    tip = vertices[np.argmax(np.hypot(*vertices.T))]
    assert np.degrees(np.arctan2(tip[1], tip[0])) == pytest.approx(45)


def test_there_may_be_no_arrow_to_draw():
    world = new_map(P.Orthographic())
    world.quiver(180, 0, 1, 1), world.quiver(0, 0, 0, 0), world.quiver([], [], [], [])
    world.quiver([170, 175], [0, 5], np.ones((2, 2)), np.ones((2, 2)))
    world.ax.figure.draw_without_rendering()


def test_bad_arrows_are_refused():
    world, ones = new_map(P.Mercator()), np.ones((2, 2))
    with pytest.raises(ValueError, match="one of each"):
        world.quiver([0, 1], [0, 1, 2], [1, 1], [1, 1])
    with pytest.raises(ValueError, match="do not fit"):
        world.quiver([0, 1], [0, 1], ones, [1, 1])
    with pytest.raises(ValueError, match="flatten"):
        world.quiver([0, 1], [0, 1], ones, ones, color=list("rgbc"))


def test_thinned_arrows_are_right_where_the_grids_axes_turn_quickly():
    grid = "+proj=ob_tran +o_proj=longlat +o_lat_p=37.5 +lon_0=0 +R=6e6"
    x, y = np.arange(-179, 180, 2.0), np.arange(71, 90, 2.0)
    to_lonlat = pyproj.Transformer.from_crs(grid, "+proj=longlat +R=6e6", always_xy=True)
    east, north = wind(*to_lonlat.transform(*np.meshgrid(x, y)))
    at_its_pole = "+proj=laea +lat_0=37.5 +lon_0=180 +R=6e6"
    world = new_map(P.from_proj(at_its_pole), extent=(-9e5, 9e5, -9e5, 9e5))
    arrows = world.quiver(x, y, east, north, projection=P.from_proj(grid))
    assert 100 < check_arrows(arrows, at_its_pole, 1e-3) < 625


@pytest.mark.parametrize("is_masked", [False, True])
def test_each_square_with_data_gets_an_arrow(is_masked):
    lon, lat = np.arange(0.5, 360), np.arange(-60.0, 61) if is_masked else np.arange(1.0, 4)
    east = np.where((lat > 0) & (lat < 4), 1, np.nan)[:, None] + 0 * lon
    world = new_map(P.from_proj("+proj=eqc +R=57.29578"), extent=(-180, 180, -90, 90))
    arrows = world.quiver(lon, lat, east, east, pixels=12)
    assert not np.any(arrows.Umask)
    assert sorted(arrows.X // 30) == list(range(-6, 6))
