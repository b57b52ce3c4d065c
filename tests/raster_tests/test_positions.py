"""Each pixel comes from the right place: by pyproj, and on smooth fields at seams and poles."""

import numpy as np
import pyproj
import pytest
import xarray as xr

from auxcore._runtime import kernel_type
from projections import BallparkWarning, Transformer
from projections.raster import Grid, _footprints, reproject, sample
from projections.raster._footprints import CENTRE_IF_FLAT, Footprints
from projections.raster._grid import pixels_of
from projections.raster._positions import Mapping
from projections.raster._route import RouteToSource
from projections.raster._types import Box
from tests.raster_tests.fields import (
    ANTARCTIC,
    ARCTIC,
    GOES,
    ON_WEB_MAP,
    SCENE,
    WORLD,
    centres,
    in_system,
    on_globe,
    smooth,
)

DISC = Grid.from_bounds(GOES, (-5.44e6, -5.44e6, 5.44e6, 5.44e6), shape=(500, 500))
EUROPE = Grid.from_bounds(4326, (-30, 30, 40, 75), shape=(450, 700))
TURNED = Grid(32633, (300, 400, 390e3, 400, -300, 5560e3), (200, 200))


@pytest.mark.parametrize(
    ("source", "target"),
    [
        (SCENE, ON_WEB_MAP),
        (TURNED, ON_WEB_MAP),
        (ON_WEB_MAP, TURNED),
        (DISC, Grid.from_bounds(4326, (-170, -85, 20, 85), shape=(700, 700))),
        (EUROPE, DISC),
        (EUROPE, Grid.from_bounds(3413, (-1e6, -5e6, 5e6, 1e6), shape=(900, 900))),
        (EUROPE, Grid.from_bounds(23031, (0, 4e6, 9e5, 6e6), shape=(400, 300))),
        (
            Grid.from_bounds(4807, (-9, 45, 9, 58), shape=(99, 99)),
            Grid(27572, (2e3, 0, 0, 0, -2e3, 27e5), (300, 300)),
        ),
        (
            Grid.from_bounds(5513, (9e5, 4e5, 13e5, 9e5), shape=(99, 99)),
            Grid.from_bounds(4156, (13, 49, 18, 51), shape=(150, 150)),
        ),
    ],
)
@pytest.mark.filterwarnings("ignore::projections.BallparkWarning")
@pytest.mark.filterwarnings("ignore::projections.MissingGridWarning")
def test_positions_are_within_a_millionth_of_a_pixel(source, target):
    """Bilinear interpolation of the pixels' own numbers gives the positions themselves."""
    rows, columns = reproject(
        np.indices(source.shape) + 0.5, target, source=source, method="bilinear"
    )
    a, b, c, d, e, f = source.transform
    x, y = in_system(target, source.crs)
    true_columns, true_rows = np.tensordot(np.linalg.inv([[a, b], [d, e]]), [x - c, y - f], 1)
    height, width = source.shape
    margin = np.min([true_rows, height - true_rows, true_columns, width - true_columns], axis=0)
    assert np.array_equal(np.isfinite(rows), margin >= 0)
    assert (margin > 0.5).sum() > 2000
    assert np.hypot(rows - true_rows, columns - true_columns)[margin > 0.5].max() < 1e-6


GAUSSIAN = np.degrees(np.arcsin(np.polynomial.legendre.leggauss(90)[0]))
LAYOUTS = {
    "cells from 0": (np.arange(1, 360, 2), np.arange(-89, 90, 2)),
    "nodes at the poles": (np.arange(-180, 180, 2), np.arange(90, -91, -2)),
    "a repeated column": (np.arange(-180, 181, 2), np.arange(90, -91, -2)),
    "falling longitudes": (np.arange(179, -180, -2), np.arange(-89, 90, 2)),
    "a jump in the middle": (np.roll(np.arange(0, 360, 2), 77), np.arange(-89, 90, 2)),
    "Gaussian": (np.arange(0, 360, 2), GAUSSIAN),
    "single precision": (np.float32(np.arange(200) * 1.8), np.float32(np.linspace(-90, 90, 101))),
    "an odd count": (np.arange(181) * 360 / 181, np.arange(-89, 90, 2)),
    "an overlap of part of a column": (np.arange(0, 363, 1.9), np.arange(-89, 90, 2)),
    "rounded, and repeated": (np.linspace(0, 360, 211).round(2), GAUSSIAN),
    "uneven longitudes": (np.arange(0, 360, 2) + 9 * np.sin(np.arange(180) * np.pi / 90), GAUSSIAN),
}


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize(
    ("method", "bound"), [("nearest", 0.08), ("bilinear", 2e-3), ("cubic", 4e-5)]
)
def test_a_global_grid_has_no_seam_and_no_hole_at_the_poles(layout, method, bound):
    """The bounds are each method's error for a step of 2° on this field, wherever it is."""
    data = on_globe(*LAYOUTS[layout])
    if data.lat[0] == GAUSSIAN[0] and method == "bilinear":
        bound *= 1.53**2  # across a pole, the step between Gaussian latitudes is that much longer
    for target in ARCTIC, ANTARCTIC, Grid.from_bounds(4326, (-181, -90, 181, 90), shape=(99, 203)):
        errors = reproject(data, target, method=method).values - smooth(*in_system(target, 4326))
        assert abs(errors).max() < bound
    lon, lat = np.array([0, 360, -180, 180, 179.99, 33, 33]), np.array([0, 5, 9, 9, 9, 90, -90])
    assert abs(sample(data, lon, lat, method=method) - smooth(lon, lat)).max() < bound


def test_a_regional_grid_across_the_antimeridian_or_greenwich():
    lat = np.arange(-10, 10)
    for lon in [*range(170, 180), *range(-180, -170)], [*range(20), *range(340, 360)]:
        data, inside = on_globe(lon, lat), np.array([lon[0] + 0.5, lon[-1] - 0.5, lon[9] + 0.5])
        values = sample(data, [*inside, 90], 0.5, method="bilinear")
        assert values[:3].values == pytest.approx(smooth(inside, 0.5), abs=1e-3)
        assert np.isnan(values[3])
        xr.testing.assert_equal(reproject(data, data).drop_vars("spatial_ref"), data)


def test_a_world_map_in_metres_has_no_seam():
    half = 20037508.342789244
    source = Grid.from_bounds(3857, (-half, -1e7, half, 1e7), shape=(100, 200))
    lon = np.array([179.9, 180, -179.9, 540.1])
    values = sample(smooth(*in_system(source, 4326)), lon, 20, source=source, method="cubic")
    assert values == pytest.approx(smooth(lon, 20), abs=1e-4)


def solid_rotation(lon, lat):
    """Return the east and north components of a flow that crosses both poles."""
    lam, phi = np.radians(lon), np.radians(lat)
    return -np.sin(phi) * np.cos(lam), np.sin(lam) + 0 * phi


@pytest.mark.parametrize(
    "target",
    [ARCTIC, ANTARCTIC, Grid.from_bounds("ESRI:54009", (-9e6, -5e6, 9e6, 5e6), shape=(20, 30))],
)
def test_vectors_come_out_along_the_targets_axes(target):
    lon, lat = LAYOUTS["cells from 0"]
    winds = xr.Dataset(
        {
            name: on_globe(lon, lat, lambda *p, k=k: solid_rotation(*p)[k])
            for k, name in enumerate("uv")
        }
    )
    result = reproject(winds, target, method="cubic", vectors=[("u", "v")])

    # Follow the flow for ten metres, and see which way that is on the map.
    lon, lat = in_system(target, 4326)
    east, north = solid_rotation(lon, lat)
    azimuth = np.degrees(np.arctan2(east, north))
    moved = pyproj.Geod(ellps="WGS84").fwd(lon, lat, azimuth, np.full(lon.shape, 10))[:2]
    step = np.subtract(pyproj.Proj(target.crs)(*moved), centres(target))
    expected = step / np.hypot(*step) * np.hypot(east, north)
    assert abs(result.to_array().values - expected).max() < 1e-4

    back = reproject(
        result,
        Grid.from_bounds(4326, (-180, -90, 180, 90), resolution=5),
        vectors=[("u", "v")],
        method="bilinear",
    )
    errors = back.to_array().values - solid_rotation(back.x.values, back.y.values[:, None])
    assert np.nanquantile(abs(errors), 0.9) < 5e-3


@pytest.mark.filterwarnings("ignore::projections.MissingGridWarning")
@pytest.mark.parametrize(
    ("crs", "step"),
    [("+proj=ob_tran +o_proj=longlat +o_lat_p=80 +lon_0=-40 +R=6378137", 1e-4), (5513, 10)],
)
def test_vectors_on_a_rotated_globe_and_on_swapped_axes(crs, step):
    """The components are the wind's shares along the azimuths of the grid's own x and y."""
    base = pyproj.CRS(crs).source_crs
    to_grid = pyproj.Transformer.from_crs(base, crs, always_xy=True)
    x, y = to_grid.transform(15, 50)
    lon, lat = to_grid.transform([x + step, x], [y, y + step], direction="INVERSE")
    azimuths = np.radians(base.get_geod().inv([15, 15], [50, 50], lon, lat)[0])
    expected = 3 * np.sin(azimuths) + 4 * np.cos(azimuths)

    lonlat = Grid.from_bounds(base, (14, 49, 16, 51), shape=(1, 1))
    grid = Grid.from_bounds(crs, (x - step, y - step, x + step, y + step), shape=(1, 1))
    winds = xr.Dataset({"u": (("y", "x"), [[3.0]]), "v": (("y", "x"), [[4.0]])})
    turned = reproject(winds, grid, source=lonlat, vectors=[("u", "v")])
    assert turned.to_array().values.ravel() == pytest.approx(expected, abs=1e-4)
    back = reproject(turned, lonlat, source=grid, vectors=[("u", "v")])
    assert back.to_array().values.ravel() == pytest.approx([3, 4], abs=1e-6)
    assert sample(turned, x, y, crs=crs, source=grid).u == turned.u.item()


def test_a_transformer_on_another_datum_warns():
    with pytest.warns(BallparkWarning, match="a datum shift is left out"):
        reproject(
            centres(WORLD)[0],
            ARCTIC,
            source=WORLD,
            transformer=Transformer(4258, 3413, area=(0, 60, 9, 70)),
        )


@pytest.mark.parametrize("is_reversed", [False, True])
def test_the_callers_transformer_is_used_either_way_round(is_reversed):
    shifted = "+proj=longlat +ellps=WGS84 +towgs84=0,0,50000"
    ends = shifted, ARCTIC.crs
    transformer = Transformer(*(ends[::-1] if is_reversed else ends))
    latitudes = centres(WORLD)[1]
    result = reproject(latitudes, ARCTIC, source=WORLD, method="cubic", transformer=transformer)
    assert result[0] == pytest.approx(in_system(ARCTIC, shifted)[1][0], abs=1e-6)
    at_points = sample(
        latitudes, *centres(ARCTIC), source=WORLD, method="cubic", transformer=transformer
    )
    assert at_points == pytest.approx(result, abs=1e-5)
    with pytest.raises(ValueError, match="the transformer runs from"):
        reproject(latitudes, SCENE, source=WORLD, transformer=transformer)


@pytest.mark.parametrize(
    ("source", "target"), [(WORLD, ARCTIC), (SCENE, ON_WEB_MAP), (ARCTIC, EUROPE)]
)
def test_a_tile_counts_as_flat_only_if_each_of_its_pixels_does(source, target, monkeypatch):
    route = RouteToSource.between(pixels_of(source).crs, pixels_of(target).crs, None)
    mapping = Mapping(pixels_of(source), pixels_of(target), route)
    kernel = kernel_type("numpy")(CENTRE_IF_FLAT, lambda xp: (xp.zero,))
    tiles = mapping.tiles(Box(0, target.shape[0], 0, target.shape[1]).split(15))
    flat_tiles = [tile for tile in tiles if _footprints._is_all_flat(mapping, tile)]
    assert flat_tiles
    monkeypatch.setattr(_footprints, "_is_all_flat", lambda mapping, tile: False)
    assert not any(len(Footprints.of(mapping, tile, kernel).owners) for tile in flat_tiles)
