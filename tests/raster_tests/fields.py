"""Grids, a smooth field on the globe, and positions by pyproj."""

import numpy as np
import pyproj
import xarray as xr

from projections.raster import Grid

METHODS = "nearest", "bilinear", "cubic", "average"
GOES = "+proj=geos +h=35786023 +lon_0=-75 +sweep=x +datum=WGS84"
WORLD = Grid.from_bounds(4326, (0, -90, 360, 90), resolution=2)
ARCTIC = Grid.from_bounds(3413, (-3e6, -3e6, 3e6, 3e6), shape=(151, 151))
ANTARCTIC = Grid.from_bounds(3031, (-3e6, -3e6, 3e6, 3e6), shape=(150, 150))
SCENE = Grid.from_bounds(32633, (400e3, 5500e3, 520e3, 5620e3), shape=(200, 240))
ON_WEB_MAP = Grid.from_bounds(3857, (1.49e6, 6.36e6, 1.72e6, 6.59e6), shape=(290, 270))


def centres(grid):
    a, b, c, d, e, f = tuple(grid.transform)[:6]
    rows, columns = np.indices(grid.shape) + 0.5
    return a * columns + b * rows + c, d * columns + e * rows + f


def in_system(grid, crs):
    """Return the centres of a grid's pixels in another system, with NaN where there are none."""
    x, y = pyproj.Transformer.from_crs(grid.crs, crs, always_xy=True).transform(*centres(grid))
    return np.where(np.isfinite(x), x, np.nan), np.where(np.isfinite(y), y, np.nan)


def smooth(lon, lat):
    """Return a field that is smooth on the sphere, and has a gradient at both poles."""
    lam, phi = np.radians(lon), np.radians(lat)
    x, y, z = np.cos(phi) * np.cos(lam), np.cos(phi) * np.sin(lam), np.sin(phi)
    return np.sin(3 * x + 1) + np.cos(2 * y - 1) * z


def on_globe(lon, lat, function=smooth):
    values = function(np.asarray(lon, float), np.asarray(lat, float)[:, None])
    return xr.DataArray(values, {"lat": lat, "lon": lon}, ("lat", "lon"), name="field")


def noise(shape, dtype=np.float64):
    return np.random.default_rng(0).uniform(1, 100, shape).astype(dtype)
