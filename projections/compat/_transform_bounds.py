"""pyproj's `transform_bounds`: the bounding box of points along a box's edges, as PROJ finds it.

auxproj's own `Transformer.bounds` searches for the true bounding box. The box found here is the one
that callers of pyproj expect, and the one for which `densify_pts` has a meaning.
"""

import math

import numpy as np

from projections.compat._adapter import PyprojAdapter
from projections.compat._containers import Array

_ANTIMERIDIAN_JUMP = 200
"""PROJ takes a step of this many degrees between neighbours as a crossing of the antimeridian."""


def _densified_ring(low: Array, high: Array, densify_pts: int) -> list[Array]:
    """Return x and y round a box: its corners, and `densify_pts` points between each two."""
    rising = np.arange(densify_pts + 1) / (densify_pts + 1)
    falling, zeros, ones = 1 - rising, np.zeros_like(rising), np.ones_like(rising)
    # The edges are in the order left, bottom, right, top.
    x_fractions = np.concatenate([zeros, rising, ones, falling])
    y_fractions = np.concatenate([falling, zeros, rising, ones])
    return [
        np.interp(x_fractions, (0, 1), (low[0], high[0])),
        np.interp(y_fractions, (0, 1), (low[1], high[1])),
    ]


def _west_and_east(lons: Array) -> tuple[float, float]:
    """Return the limits of a ring's longitudes. West exceeds east across the antimeridian."""
    jumps = abs(lons - np.roll(lons, 1)) >= _ANTIMERIDIAN_JUMP
    if jumps.sum() == 4:  # The ring goes round the globe and overlaps itself.
        return -180, 180
    if jumps.sum() != 2:
        return lons.min(), lons.max()
    between_jumps = jumps.cumsum() == 1
    western, eastern = lons[between_jumps], lons[~between_jumps]
    if western.max() < eastern.max():
        western, eastern = eastern, western
    return western.min(), eastern.max()


def _poles_inside(
    adapter: PyprojAdapter, low: Array, high: Array, inverse: bool, latitude_index: int
) -> tuple[bool, bool]:
    """Tell whether the input box contains the south pole, and whether the north pole."""
    lons, lats = np.zeros(2), np.array([-90.0, 90.0])
    poles = [lats, lons] if latitude_index == 0 else [lons, lats]
    south, north = np.transpose(adapter.transform(poles, not inverse, radians=False))
    return all((low < south) & (south < high)), all((low < north) & (north < high))


def transform_bounds(
    adapter: PyprojAdapter,
    box: Array,
    densify_pts: int,
    inverse: bool,
    radians: bool,
    errcheck: bool,
) -> Array:
    """Transform a box, which holds the minimum of each coordinate and then the maximum of each."""
    input_axes, output_axes = adapter.source_axes, adapter.target_axes
    if inverse:
        input_axes, output_axes = output_axes, input_axes
    if output_axes.latitude_index is not None and densify_pts < 2:
        raise ValueError(f"densify_pts={densify_pts} must be at least 2 for a geographic result")

    if radians and input_axes.latitude_index is not None:
        box = np.degrees(box)
    low, high = np.split(box, 2)
    if input_axes.latitude_index is not None:
        lat, lon = input_axes.latitude_index, 1 - input_axes.latitude_index
        if high[lat] < low[lat]:
            raise ValueError("the greatest latitude is less than the least")
        crosses_antimeridian = high[lon] < low[lon]
        high[lon] += 360 if crosses_antimeridian else 0

    ring = _densified_ring(low, high, densify_pts)
    points = np.array(
        adapter.transform_arrays(ring, None, inverse, radians=False, errcheck=errcheck)
    )
    points = points[:, np.isfinite(points[0])]
    if not points.size:
        return np.full(4, math.inf)
    minima, maxima = points.min(axis=1), points.max(axis=1)
    if output_axes.latitude_index is None:
        return np.concatenate([minima, maxima])

    lat, lon = output_axes.latitude_index, 1 - output_axes.latitude_index
    minima[lon], maxima[lon] = _west_and_east(points[lon])
    has_south_pole, has_north_pole = _poles_inside(adapter, low, high, inverse, lat)
    if has_south_pole:
        minima[lat] = -90
    if has_north_pole:
        maxima[lat] = 90
    if has_south_pole or has_north_pole:
        minima[lon], maxima[lon] = -180, 180
    bounds = np.concatenate([minima, maxima])
    return np.radians(bounds) if radians else bounds
