"""`raster.reproject` beside GDAL's warper, as rasterio and rioxarray call it by default."""

from functools import partial

import numpy as np
import rasterio.warp
import rioxarray  # noqa: F401 (it gives xarray's objects their attribute `rio`)
import xarray
from rasterio.enums import Resampling
from rasterio.transform import Affine

from gallery.benchmarks.timer import best_times, geometric_mean, require_agreement, rounded
from gallery.reports import table
from projections import raster
from projections.raster import Grid

GOES_EAST = "+proj=geos +h=35786023 +lon_0=-75 +sweep=x +datum=WGS84"
DISC = 5_434_894.885
METHODS = "nearest", "bilinear", "cubic"


def grid_of(crs, bounds, side):
    """Return a square grid."""
    return Grid.from_bounds(crs, bounds, shape=(side, side))


def jobs(side, tile_side):
    """Return the source and the target of each job, by its title."""
    scene = grid_of("EPSG:32633", (400_000, 5_500_000, 520_000, 5_620_000), side)
    on_web_map = grid_of("EPSG:3857", (1_510_000, 6_382_000, 1_702_000, 6_574_000), side)
    world = Grid.from_bounds("EPSG:4326", (-180, -90, 180, 90), shape=(side // 2, side))
    tile_width = 0.9 * 192_000 * tile_side / side
    return {
        "UTM to Web Mercator": (scene, on_web_map),
        "Global to polar stereographic": (
            world,
            grid_of("EPSG:3413", (-4e6, -4e6, 4e6, 4e6), side),
        ),
        "Geostationary to degrees": (
            grid_of(GOES_EAST, (-DISC, -DISC, DISC, DISC), side),
            grid_of("EPSG:4326", (-135, -60, -15, 60), side),
        ),
        f"One tile of {tile_side} × {tile_side}": (
            scene,
            grid_of(
                "EPSG:3857", (1.6e6, 6.47e6, 1.6e6 + tile_width, 6.47e6 + tile_width), tile_side
            ),
        ),
    }


def waves(shape):
    """Return a smooth field from −1 to 1, in single precision."""
    rows, columns = (np.linspace(0, 4 * np.pi, count, dtype=np.float32) for count in shape)
    return np.sin(rows)[:, None] * np.cos(columns)


def by_gdal(values, source, target, method):
    """Return GDAL's result."""
    result = np.empty(target.shape, values.dtype)
    rasterio.warp.reproject(
        values,
        result,
        src_transform=Affine(*source.transform),
        src_crs=source.crs,
        dst_transform=Affine(*target.transform),
        dst_crs=target.crs,
        resampling=Resampling[method],
    )
    return result


def compare(title, ours, theirs, source, rounds):
    """Return the peer's nanoseconds for a pixel, and how many times as fast we are."""
    our_result = np.asarray(ours())
    # GDAL's positions are good to an eighth of a pixel, which can make it take the next one.
    gaps = abs(our_result - np.asarray(theirs()))
    require_agreement(title, np.nanquantile(gaps[..., ::7, ::7], 0.95), 50 / min(source.shape))
    our_time, their_time = best_times(ours, theirs, rounds=rounds)
    return their_time / our_result.size * 1e9, their_time / our_time


def time_job(title, source, target, method):
    """Compare both libraries on one band."""
    values = waves(source.shape)
    ours = partial(raster.reproject, values, target, source=source, method=method)
    theirs = partial(by_gdal, values, source, target, method)
    return compare(title, ours, theirs, source, rounds=2 if min(target.shape) > 500 else 20)


def time_stack(source, target, dates):
    """Compare both libraries on a DataArray with many dates."""
    a, _, c, _, e, f = source.transform
    y, x = (np.arange(count) + 0.5 for count in source.shape)
    values = waves(source.shape) * np.linspace(0.5, 1, dates, dtype=np.float32)[:, None, None]
    stack = xarray.DataArray(values, {"y": f + e * y, "x": c + a * x}, ("time", "y", "x"))
    stack = stack.rio.write_crs(source.crs).rio.write_nodata(np.nan)
    ours = partial(raster.reproject, stack, target, method="bilinear")
    options = {"transform": Affine(*target.transform), "resampling": Resampling.bilinear}
    theirs = partial(stack.rio.reproject, target.crs, shape=target.shape, **options)
    return compare("the stack", ours, theirs, source, rounds=2)


def measure(settings):
    """Return the table for the three interpolations, and the one for averages and a stack."""
    side, tile_side = settings.choose((4000, 256), quick=(80, 8))
    rows, ratios = [], []
    for title, grids in jobs(side, tile_side).items():
        times, own_ratios = zip(*(time_job(title, *grids, m) for m in METHODS), strict=True)
        rows.append([title, *(", ".join(map(rounded, each)) for each in (times, own_ratios))])
        ratios += own_ratios
    rows.append(["Geometric mean", "", rounded(geometric_mean(ratios))])
    first = table(["Nearest, bilinear, cubic", "`rasterio.warp.reproject`, ns", "Numba, ×"], rows)

    rows = []
    scene, _ = jobs(side, tile_side)["UTM to Web Mercator"]
    for factor in 2, 4, 10:
        _, coarse = jobs(side // factor, tile_side)["UTM to Web Mercator"]
        title = f"`average`, {factor} times as coarse"
        rows.append([title, *map(rounded, time_job(title, scene, coarse, "average"))])
    dates = settings.choose(100, quick=2)
    figures = time_stack(*jobs(side // 4, tile_side)["UTM to Web Mercator"], dates)
    rows.append(
        [f"{dates} dates of {side // 4} × {side // 4}, beside rioxarray", *map(rounded, figures)]
    )
    return f"{first}\n\n{table(['UTM to Web Mercator', 'Peer, ns', 'Numba, ×'], rows)}"
