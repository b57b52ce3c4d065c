"""The bounding box of a transformed box."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from projections._transform.areas import Bounds
from projections._transform.compiler import CoordinateKind

Array = NDArray[np.float64]
Pair = tuple[Array, Array]
Move = Callable[[Any, Any], Any]

_INSIDE, _ALONG = 64, 1024
"""The steps at which the inside and the edges are sampled."""
_ZOOM = np.linspace(-1, 1, 25)
_SHRINK, _ZOOMS = 3.0, 24
_HAIR = 1e-7
"""Degrees, about a centimetre."""


def _grid(x: Array, y: Array) -> Pair:
    return np.tile(x, len(y)), np.repeat(y, len(x))


def _samples(box: Bounds) -> Pair:
    """Return points of a box. The inside counts, as a map may end or turn within it."""
    west, south, east, north = box
    grids = (
        _grid(np.linspace(west, east, across + 1), np.linspace(south, north, up + 1))
        for across, up in ((_INSIDE, _INSIDE), (_ALONG, 1), (1, _ALONG))
    )
    x, y = np.hstack(list(grids))
    return x, y


def _greatest(measure: Move, box: Bounds, points: Pair, values: Array) -> float:
    """Return the greatest value in a box, closing in from the best of some points."""
    west, south, east, north = box
    (x, y), best = points, -math.inf
    for reach in _SHRINK ** -np.arange(_ZOOMS) * (2 / _INSIDE):
        values = np.nan_to_num(values, nan=-np.inf)
        k = values.argmax()
        best = max(best, float(values[k]))
        x, y = _grid(
            np.clip(x[k] + (east - west) * reach * _ZOOM, west, east),
            np.clip(y[k] + (north - south) * reach * _ZOOM, south, north),
        )
        values = measure(x, y)
    return best


def _poles(box: Bounds, back: Move, from_angles: bool) -> list[tuple[float, bool]]:
    """Return the poles that a box holds, and whether it goes right round each."""
    west, south, east, north = box
    held = []
    for pole in -90.0, 90.0:
        x, y = back([0.0, 120.0, -120.0], pole)
        x = west + (x - west) % 360 if from_angles else x
        if ((west <= x) & (x <= east) & (south <= y) & (y <= north)).any():
            # On many maps a pole is a line, and a box can hold a part of it.
            inside = (west < x) & (x < east) & (south < y) & (y < north)
            held.append((pole, bool(inside.all() and np.ptp(x) + np.ptp(y) < _HAIR)))
    return held


def _cut(lons: Array) -> float | None:
    """Return the middle of the widest gap between longitudes, if one stands out."""
    lons = np.unique(lons % 360)
    gaps = np.diff(lons, append=lons[0] + 360)
    widest = gaps.argmax()
    if gaps[widest] < min(5, 1.5 * np.sort(gaps)[-2:][0]):
        return None
    return float(lons[widest] + gaps[widest] / 2) % 360


def _bounds(box: Bounds, there: Move, back: Move, from_angles: bool, to_angles: bool) -> Bounds:
    west, south, east, north = box
    x, y = _samples(box)
    if to_angles and not from_angles:  # the map may be a speck in the box
        more_x, more_y = back(*_grid(np.arange(-180.0, 181, 3), np.arange(-90.0, 91, 3)))
        held = (west <= more_x) & (more_x <= east) & (south <= more_y) & (more_y <= north)
        x, y = np.r_[x, more_x[held]], np.r_[y, more_y[held]]
    image = there(x, y)
    if np.isnan(image[0]).all():
        raise ValueError("no point of the box has a result")

    def extent(read: Move) -> tuple[float, float]:
        least, most = (
            _greatest(lambda x, y, s=s: s * read(*there(x, y)), box, (x, y), s * read(*image))  # type: ignore[misc]
            for s in (-1, 1)
        )
        return 0.0 - least, most

    low, high = extent(lambda x, y: y)
    if not to_angles:
        left, right = extent(lambda x, y: x)
        return left, low, right, high

    poles = _poles(box, back, from_angles)
    low, high = min([low, *(pole for pole, _ in poles)]), max([high, *(pole for pole, _ in poles)])

    def longitude(lon: Array, lat: Array) -> Array:
        # A pole has no longitude of its own unless the box gave it one, and beside it they blur.
        return np.where(from_angles | (abs(lat) < 90 - _HAIR / 100), lon, np.nan)

    lons = longitude(*image)
    if any(surrounded for _, surrounded in poles) or np.isnan(lons).all():
        return -180.0, low, 180.0, high
    gap = _cut(lons[np.isfinite(lons)])
    cut = 180 if gap is None else gap
    left, right = extent(lambda lon, lat: longitude(lon - 360 * np.ceil((lon - cut) / 360), lat))
    if right - left > 360 - 1000 * _HAIR:
        return -180.0, low, 180.0, high
    right -= 360 * math.ceil(right / 360 - 0.5)
    left -= 360 * math.floor(left / 360 + 0.5)
    return (right if right - left == 360 else left), low, right, high


def bounds_of(
    box: Bounds, there: Move, back: Move, start: CoordinateKind, end: CoordinateKind
) -> Bounds:
    """Return the bounds of all that a box is moved to."""
    latitude_in, latitude_out = start.latitude_index, end.latitude_index
    first, last = (-1 if latitude == 0 else 1 for latitude in (latitude_in, latitude_out))
    (west, south), (east, north) = box[:2][::first], box[2:][::first]
    if latitude_in is not None and east < west:
        east += 360 * math.ceil((west - east) / 360)
    if west > east or south > north:
        raise ValueError(f"{box} must be (west, south, east, north), with the lesser values first")
    if math.isinf(east - west + north - south):
        raise ValueError(f"the box {box} is too large")
    if latitude_in is not None and south <= 90 and north >= -90:
        # The cells of a global raster often reach beyond the poles.
        south, north, east = max(south, -90), min(north, 90), min(east, west + 360)

    def centred(*point: Any) -> Pair:
        x, y = there(*point[::first])[::last]
        return x - end.central_longitude, y

    left, low, right, high = _bounds(
        (west, south, east, north),
        centred,
        lambda *point: back(*point[::last])[::first],
        latitude_in is not None,
        latitude_out is not None,
    )
    left, right = left + end.central_longitude, right + end.central_longitude
    return (left, low, right, high) if last == 1 else (low, left, high, right)
