"""pyproj's `transform_bounds`: the bounding box of points along a box's edges, as PROJ finds it.

auxproj's own `Transformer.bounds` searches for the true bounding box. The box found here is the one
that callers of pyproj expect, and the one for which `densify_pts` has a meaning.
"""

import math
from collections.abc import Iterator

import numpy as np

from projections._transform.interface import coordinate_kinds
from projections.compat._adapter import Call, PyprojAdapter
from projections.compat._containers import Array

_ANTIMERIDIAN_JUMP = 200
"""PROJ takes a step of this many degrees between neighbours as a crossing of the antimeridian."""
_ROUNDING = 1e-9
"""By how many degrees a box may fall short of 360°, and still go all round the globe."""
_BATCH_SIZE = 2**16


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


def _west_and_east(lons: Array, middle: float) -> tuple[float, float]:
    """Return the limits of a ring's longitudes, which wrap at 180° from `middle`.

    West exceeds east across the antimeridian.
    """
    jumps = abs(lons - np.roll(lons, 1)) >= _ANTIMERIDIAN_JUMP
    spans_globe = np.ptp(np.unwrap(lons, period=360)) >= 360 - _ROUNDING
    if jumps.sum() == 4 or (jumps.any() and spans_globe):
        return middle - 180, middle + 180
    if jumps.sum() != 2:
        return lons.min(), lons.max()
    between_jumps = jumps.cumsum() == 1
    western, eastern = lons[between_jumps], lons[~between_jumps]
    if western.max() < eastern.max():
        western, eastern = eastern, western
    return western.min(), eastern.max()


def _poles_inside(
    adapter: PyprojAdapter, low: Array, high: Array, direction: str, latitude_index: int
) -> tuple[bool, bool]:
    """Tell whether the input box contains the south pole, and whether the north pole."""
    lons, lats = np.zeros(2), np.array([-90.0, 90.0])
    poles = [lats, lons] if latitude_index == 0 else [lons, lats]
    back = Call("FORWARD" if direction == "INVERSE" else "INVERSE")
    south, north = np.transpose(adapter.transform_arrays(back, poles, errcheck=False))
    return all((low < south) & (south < high)), all((low < north) & (north < high))


def _repeats_each_turn(adapter: PyprojAdapter, call: Call, middle: Array, lon: int) -> bool:
    """Tell whether longitudes that are 360° apart give one result, as they do without +over."""
    points = np.transpose([middle, middle])
    points[lon, 1] += 360
    results = np.array(adapter.transform_arrays(call, list(points), errcheck=False))
    return bool(np.allclose(results[:, 0], results[:, 1], atol=1e-6))


def _inner_rows(low: Array, high: Array, densify_pts: int) -> Iterator[list[Array]]:
    """Yield x and y of the points inside a box that PROJ samples, a few rows at a time."""
    x, y = np.linspace(low, high, densify_pts + 1, endpoint=False).T
    y, rows = y[1:-1], 1 + _BATCH_SIZE // x.size
    for start in range(0, y.size, rows):
        yield [column.ravel() for column in np.meshgrid(x, y[start : start + rows])]


def _finite_results(
    adapter: PyprojAdapter, call: Call, points: list[Array], errcheck: bool
) -> Array:
    results = np.array(adapter.transform_arrays(call, points, errcheck))
    return results[:, np.isfinite(results[0])]


def transform_bounds(
    adapter: PyprojAdapter,
    box: Array,
    densify_pts: int,
    direction: str,
    radians: bool,
    errcheck: bool,
) -> Array:
    """Transform a box, which holds the minimum of each coordinate and then the maximum of each."""
    input_axes, output_axes = adapter.axes(direction)
    call = Call(direction)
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
        is_global = high[lon] - low[lon] >= 360 - _ROUNDING
        if is_global and _repeats_each_turn(adapter, call, (low + high) / 2, lon):
            # Its sides may be one meridian in the middle of the map, and so miss both edges.
            low[lon], high[lon] = -180, 180

    points = _finite_results(adapter, call, _densified_ring(low, high, densify_pts), errcheck)
    minima, maxima = points.min(axis=1, initial=math.inf), points.max(axis=1, initial=-math.inf)
    if output_axes.latitude_index is None:
        for rows in _inner_rows(low, high, densify_pts):
            inner = _finite_results(adapter, call, rows, errcheck)
            minima = np.minimum(minima, inner.min(axis=1, initial=math.inf))
            maxima = np.maximum(maxima, inner.max(axis=1, initial=-math.inf))
    if minima[0] == math.inf:
        return np.full(4, math.inf)
    if output_axes.latitude_index is None:
        return np.concatenate([minima, maxima])

    lat, lon = output_axes.latitude_index, 1 - output_axes.latitude_index
    _, output_kind = coordinate_kinds(adapter.transformer, direction == "INVERSE")
    minima[lon], maxima[lon] = _west_and_east(points[lon], output_kind.central_longitude)
    has_south_pole, has_north_pole = _poles_inside(adapter, low, high, direction, lat)
    if has_south_pole:
        minima[lat] = -90
    if has_north_pole:
        maxima[lat] = 90
    if has_south_pole or has_north_pole:
        minima[lon], maxima[lon] = -180, 180
    bounds = np.concatenate([minima, maxima])
    return np.radians(bounds) if radians else bounds
