"""Putting gridded values on a map, as an image or as a mesh.

In this module `source` is the projection that the grid is laid out in. If it is None, the grid's x
and y are longitudes and latitudes.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from projections._frame.interface import centre_of, domain_of
from projections._frame.parameters import definition_of
from projections._frame.units import DEGREES
from projections._projection import Projection
from projections.plot._region import Array, Region


def resample_to_image(
    region: Region, source: Projection | None, x: Array, y: Array, values: Any, pixels: int
) -> Any:
    """Return a masked image of the picture, from a grid whose x and y are one-dimensional.

    Each pixel takes the value of the cell that it lies in. No cell is projected, so none can be
    smeared across a seam.
    """
    pixel_x, pixel_y = region.pixel_centres(pixels)
    lon, lat = region.inverse(pixel_x, pixel_y[:, None])
    if source is None:
        row, column = _cell_indices("lat", y, lat), _cell_indices("lon", x, lon, period=360)
    else:
        if _datums_may_differ(region.projection, source):
            x_in_region = np.where(np.isnan(lon), np.nan, pixel_x)
            transformer = region.transformer(region.projection, source)
            source_x, source_y = transformer.forward(x_in_region, pixel_y[:, None])
        else:
            source_x, source_y = source.forward(lon, lat)
        row = _cell_indices("y", y, source_y)
        column = _cell_indices("x", x, source_x, _period_of_x(source))
    return np.ma.masked_where((row < 0) | (column < 0), values[row, column])


def project_mesh(
    region: Region, source: Projection | None, x: Array, y: Array, values: Any
) -> tuple[Array, Array, Any]:
    """Return the arguments of `pcolormesh`, from a grid whose x and y are two-dimensional.

    They are the x and y of the cells' corners on the map, and the values. A cell that crosses a
    seam, or has a corner off the map, is masked.
    """
    projection = region.projection
    if source is None:
        lon, lat = x, y
    elif _datums_may_differ(projection, source):
        lon, lat = projection.inverse(*region.transformer(source, projection).forward(x, y))
    else:
        lon, lat = source.inverse(x, y)
    # Files mark a pixel that is off the Earth with NaN, infinity or a number such as −999.
    on_earth = np.isfinite(lon) & (abs(lat) <= 90)
    lon, lat = np.where(on_earth, lon, np.nan), np.where(on_earth, lat, np.nan)

    # Corners are interpolated between unit vectors, which have no antimeridian and no pole.
    lam, phi = np.radians(lon), np.radians(lat)
    u = _cell_corners(np.cos(phi) * np.cos(lam))
    v = _cell_corners(np.cos(phi) * np.sin(lam))
    w = _cell_corners(np.sin(phi))
    corner_lon = np.degrees(np.arctan2(v, u))
    corner_lat = np.degrees(np.arctan2(w, np.hypot(u, v)))
    corner_x, corner_y = projection.forward(corner_lon, corner_lat)

    # On the map, a cell is about as large as the scale there predicts. One that crosses a seam is
    # far larger, since its corners are on opposite sides of the map.
    size_on_sphere = np.sqrt(_cell_extents(u) ** 2 + _cell_extents(v) ** 2 + _cell_extents(w) ** 2)
    scale = projection.factors(lon, lat).tissot_semimajor
    expected_size = size_on_sphere * projection.ellipsoid.a * scale / region.metres_per_unit
    intact = np.hypot(_cell_extents(corner_x), _cell_extents(corner_y)) <= 3 * expected_size
    # `pcolormesh` refuses NaN as a coordinate. Each cell that has such a corner is masked.
    return np.nan_to_num(corner_x), np.nan_to_num(corner_y), np.ma.masked_where(~intact, values)


def _datums_may_differ(one: Projection, other: Projection) -> bool:
    """Tell whether two projections were both read from definitions, and from different ones."""
    first, second = definition_of(one), definition_of(other)
    return first is not None and second is not None and first != second


def _period_of_x(projection: Projection) -> float | None:
    """Return the step in x after which a map shows the same places again, if there is one."""
    if projection.units == DEGREES:
        return 360
    if not domain_of(projection).repeats:
        return None
    lon_0, _ = centre_of(projection)
    x, _ = projection.forward(np.array([lon_0 - 90, lon_0 + 90]), 0)
    return 2 * float(np.ptp(x))


def _cell_indices(
    name: str, centres: Array, positions: Array, period: float | None = None
) -> NDArray[np.intp]:
    """Return the index of the cell that holds each position along one axis, or −1 if none does."""
    if period is not None:
        centres = np.unwrap(centres, period=period)
    # An axis that falls is negated, so that it rises.
    sign = np.sign(centres[-1] - centres[0])
    if not (sign * np.diff(centres) > 0).all():
        raise ValueError(f"{name} must rise or fall steadily")
    edges, positions = _cell_edges(sign * centres, axis=0), sign * positions
    if period is not None:
        positions = edges[0] + (positions - edges[0]) % period
    index = np.searchsorted(edges, positions, side="right") - 1
    return np.where(index < len(centres), index, -1)


def _cell_edges(centres: Array, axis: int) -> Array:
    """Return the edges of cells along an axis, which lie half way between their centres.

    At the two ends, and beside a centre that is NaN, an edge is extrapolated by half a step.
    """
    centres = np.moveaxis(centres, axis, 0)
    padding = np.full((2, *centres.shape[1:]), np.nan)
    padded = np.concatenate([padding, centres, padding])
    # These are the two centres on each side of every edge.
    second_before, before, after, second_after = padded[:-3], padded[1:-2], padded[2:-1], padded[3:]
    edges = (before + after) / 2
    edges = np.where(np.isnan(edges), 1.5 * before - second_before / 2, edges)
    edges = np.where(np.isnan(edges), 1.5 * after - second_after / 2, edges)
    return np.asarray(np.moveaxis(edges, 0, axis))


def _cell_corners(centres: Array) -> Array:
    """Return a coordinate at the corners of a 2-D grid's cells, from its values at the centres."""
    return _cell_edges(_cell_edges(centres, axis=0), axis=1)


def _cell_extents(corners: Array) -> Array:
    """Return the range that a coordinate has over the four corners of each cell."""
    four = corners[:-1, :-1], corners[:-1, 1:], corners[1:, :-1], corners[1:, 1:]
    return np.asarray(np.ptp(np.stack(four), axis=0))
