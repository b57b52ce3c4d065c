"""The bounds and the shape of a grid in another system that covers a given grid."""

import math
from typing import Any

import numpy as np

from auxcore import Ellipsoid, geodesic_direct
from projections._frame.interface import centre_of, domain_of
from projections._projection import Projection
from projections._transform.interface import Bounds, System, Transformer
from projections.raster._pixels import PixelGrid, axis_convention, horizontal_system
from projections.raster._types import Array

_SAMPLE_SIDE = 129
_SHORT_OF_INFINITY = 5
"""In degrees. It is where Web Mercator's square ends, nearly."""
_SHORT_OF_HORIZON = 15
"""The same for a gnomonic map, whose scale there is 15, about as great."""
_UNIT_SPHERE = Ellipsoid.sphere(1)


def covering_bounds(source: PixelGrid, crs: Projection | str) -> tuple[Bounds, tuple[int, int]]:
    """Return the bounds in GDAL's coordinates, and a shape that keeps the size of the pixels."""
    target, transformer = horizontal_system(crs), Transformer(source.crs, crs)
    height, width = source.shape
    columns = np.linspace(0, width, _SAMPLE_SIDE)
    rows = np.linspace(0, height, _SAMPLE_SIDE)[:, None]

    def in_target(columns: Array, rows: Array) -> Array:
        x, y = source.xy_at(columns, rows)
        return np.array(transformer.forward(x, np.clip(y, -90, 90) if source.has_degrees else y))

    xy = in_target(columns, rows)
    if np.isnan(xy).all():
        raise ValueError(f"no part of the grid is on the map of {target.name!r}")
    is_kept = _finite_part(source, target)
    if is_kept is None:
        bounds = _bounds_of_whole(source, transformer, xy)
    else:
        assert target.projection is not None
        lon, lat = target.projection.inverse(*xy)
        xy[:, ~is_kept(lon, lat)] = np.nan
        bounds = _bounds_of_finite_part(source, target, is_kept, xy)

    # A step of a thousandth of a pixel seldom crosses a seam, and the median ignores those that do.
    across, down = in_target(columns + 1e-3, rows) - xy, in_target(columns, rows + 1e-3) - xy
    sizes = 1e3 * np.sqrt(abs(across[0] * down[1] - across[1] * down[0]))
    sizes = sizes[sizes > 0]
    west, south, east, north = bounds
    size = np.median(sizes) if len(sizes) else (east - west) / width
    shape = [max(round(extent / size), 1) for extent in (north - south, east - west)]

    axes = axis_convention(crs)
    (x_1, y_1), (x_2, y_2) = (axes.from_ours(*xy, wrap=False) for xy in (bounds[:2], bounds[2:]))
    rows_count, columns_count = shape[::-1] if axes.swapped else shape
    sides = min(x_1, x_2), min(y_1, y_2), max(x_1, x_2), max(y_1, y_2)
    return sides, (rows_count, columns_count)


def _bounds_of_whole(source: PixelGrid, transformer: Transformer, xy: Array) -> Bounds:
    """Return the bounds of all of a grid that has a result. `xy` is a sample of it."""
    height, width = source.shape
    x, y = source.xy_at(np.array([0.0, width]), np.array([[0.0], [height]]))
    if source.has_degrees:
        y = np.clip(y, -90, 90)
    x, y = np.broadcast_arrays(x, y)
    is_turned = np.ptp(x, axis=0).max() > 0 and np.ptp(x, axis=1).max() > 0
    if is_turned:  # its box is larger than it is, so the sample is closer
        steps = [np.nanmax(abs(np.diff(xy, 2, axis=axis)), initial=0) for axis in (1, 2)]
        if np.isfinite(xy).all() and max(steps) < 0.01 * np.ptp(xy[0]):
            return _box_round(xy, margin=max(steps))
    west, south, east, north = transformer.bounds(x.min(), y.min(), x.max(), y.max())
    return west, south, east if east > west else east + 360, north


def _box_round(xy: Array, margin: float = 0) -> Bounds:
    (west, south), (east, north) = (f(xy.reshape(2, -1), axis=1) for f in (np.nanmin, np.nanmax))
    return float(west - margin), float(south - margin), float(east + margin), float(north + margin)


def _finite_part(source: PixelGrid, target: System) -> Any:
    """Return a test for the places to cover, or None unless the grid reaches infinity."""
    if target.projection is None:
        return None
    lon_0, _ = centre_of(target.projection)
    caps = [cap for cap in domain_of(target.projection).excluded_caps if cap.at_infinity]
    azimuths = np.arange(0, 360, 0.25)
    rims = [
        geodesic_direct(
            lon_0 + cap.lam,
            cap.lat,
            azimuths,
            math.radians(cap.radius),
            _UNIT_SPHERE,
            engine="numpy",
        )
        for cap in caps
    ]
    if not any(_holds(source, rim.lon, rim.lat, 1).any() for rim in rims):
        return None

    def is_kept(lon: Array, lat: Array) -> Any:
        phi, kept = np.radians(lat), np.isfinite(lat)
        if target.area is not None:
            west, south, east, north = target.area
            span = (east - west) % 360 or 360
            kept &= ((lon - west) % 360 <= span) & (lat >= south) & (lat <= north)
        for cap in caps:
            if target.area is not None and cap.radius == 0:
                continue
            radius = cap.radius + _SHORT_OF_HORIZON if cap.radius else _SHORT_OF_INFINITY
            along = math.cos(math.radians(cap.lat)) * np.cos(np.radians(lon - lon_0 - cap.lam))
            cosine = math.sin(math.radians(cap.lat)) * np.sin(phi) + along * np.cos(phi)
            kept &= cosine <= math.cos(math.radians(radius)) + 1e-12
        return kept

    return is_kept


def _holds(source: PixelGrid, lon: Array, lat: Array, margin: float) -> Any:
    """Tell which places, on the grid's own datum, are within a margin of pixels of the grid."""
    x, y = source.system.coordinates(lon, lat)
    columns, rows = source.even_positions(x, y)
    height, width = source.shape
    in_columns = abs(columns - width / 2) <= width / 2 + margin
    if source.system.projection is None:
        in_columns |= abs(lat) == 90
    return in_columns & (abs(rows - height / 2) <= height / 2 + margin)


def _bounds_of_finite_part(source: PixelGrid, target: System, is_kept: Any, xy: Array) -> Bounds:
    """Return the bounds of the kept part of a grid, from its sample and from a graticule."""
    assert target.projection is not None
    lon_0, _ = centre_of(target.projection)
    short = 90 - _SHORT_OF_INFINITY
    west, south, east, north = target.area or (lon_0 - 180, -90, lon_0 + 180, 90)
    lon = np.linspace(west, east if east > west else east + 360, 721)
    lat = np.append(np.linspace(south, north, 361), [-short, short])[:, None]
    lon, lat = np.broadcast_arrays(lon, lat)
    kept = is_kept(lon, lat) & _holds(source, lon, lat, 0.5)
    points = np.hstack([xy.reshape(2, -1), target.coordinates(lon[kept], lat[kept])])
    if np.isnan(points).all():
        raise ValueError(f"the grid is outside the area of use of {target.name!r}: give a Grid")
    return _box_round(points)
