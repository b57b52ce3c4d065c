"""The bounding box of a transformed box.

The box is sampled inside as well as along its edges, since a map may end or turn within it. Each
side of the result is then found by a search that zooms in from the best sample.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from projections._transform.areas import Bounds, contains
from projections._transform.compiler import CoordinateKind

Array = NDArray[np.float64]
Points = tuple[Array, Array]
Transform = Callable[[Any, Any], Points]
Measure = Callable[[Array, Array], Array]
"""Gives a number for each point, or NaN for a point that does not count."""

_INTERIOR_STEPS = 64
_EDGE_STEPS = 1024
_WINDOW_OFFSETS = np.linspace(-1, 1, 25)
"""Where a search window is sampled along each axis, as fractions of its half-width."""
_ZOOM_FACTOR = 3.0
_ZOOM_COUNT = 24

_SAME_POINT = 1e-7
"""Coordinates that differ by less are of one point. In degrees, it is about a centimetre."""
_BESIDE_POLE_DEGREES = _SAME_POINT / 100
"""Nearer to a pole than this, a computed longitude is mostly rounding error."""
_NEGLIGIBLE_GAP_DEGREES = 1000 * _SAME_POINT
"""A range of longitudes that falls short of 360° by less is taken to go right round."""
_CLEAR_GAP_DEGREES = 5
"""A gap this wide between sampled longitudes is real, and not just the spacing of the samples."""
_CLEAR_GAP_RATIO = 1.5
"""So is a gap that is this many times as wide as any other."""


def _mesh(x: Array, y: Array) -> Points:
    """Return every combination of an x and a y, as two flat arrays."""
    return np.tile(x, len(y)), np.repeat(y, len(x))


def _sample_box(box: Bounds) -> Points:
    """Return a coarse mesh over a box, and closer points along its four edges."""
    west, south, east, north = box

    def mesh(x_steps: int, y_steps: int) -> Points:
        return _mesh(np.linspace(west, east, x_steps + 1), np.linspace(south, north, y_steps + 1))

    interior = mesh(_INTERIOR_STEPS, _INTERIOR_STEPS)
    x, y = np.hstack([interior, mesh(_EDGE_STEPS, 1), mesh(1, _EDGE_STEPS)])
    return x, y


def _sample_globe(box: Bounds, inverse: Transform) -> Points:
    """Return the points of a 3° graticule that lie in a box on a map."""
    x, y = inverse(*_mesh(np.arange(-180.0, 181, 3), np.arange(-90.0, 91, 3)))
    inside = contains(box, x, y)
    return x[inside], y[inside]


class _ExtentSearch:
    """Finds how far the transformed points of a box reach."""

    def __init__(self, box: Bounds, forward: Transform, samples: Points) -> None:
        self._box, self._forward, self._samples = box, forward, samples
        self.transformed_samples = forward(*samples)
        if np.isnan(self.transformed_samples[0]).all():
            raise ValueError("no point of the box has a result")

    def range_of(self, measure: Measure) -> tuple[float, float]:
        """Return the least and the greatest value of a measure of the transformed points."""
        # Subtracting from 0.0, unlike negating, never gives −0.0.
        minimum = 0.0 - self._maximum(lambda x, y: -measure(x, y))
        return minimum, self._maximum(measure)

    def _maximum(self, measure: Measure) -> float:
        """Sample ever smaller windows, each round the best point of the one before."""
        west, south, east, north = self._box
        x, y = self._samples
        values = measure(*self.transformed_samples)
        maximum = -math.inf
        # The half-widths are fractions of the box. The first reaches two samples each way.
        for half_width in _ZOOM_FACTOR ** -np.arange(_ZOOM_COUNT) * (2 / _INTERIOR_STEPS):
            values = np.nan_to_num(values, nan=-np.inf)
            best = values.argmax()
            maximum = max(maximum, float(values[best]))
            x, y = _mesh(
                np.clip(x[best] + (east - west) * half_width * _WINDOW_OFFSETS, west, east),
                np.clip(y[best] + (north - south) * half_width * _WINDOW_OFFSETS, south, north),
            )
            values = measure(*self._forward(x, y))
        return maximum


def _poles_in(box: Bounds, inverse: Transform, box_is_geographic: bool) -> tuple[list[float], bool]:
    """Return the latitudes of the poles in a box, and whether it goes right round one of them."""
    west, south, east, north = box
    latitudes, surrounds_a_pole = [], False
    for latitude in -90.0, 90.0:
        # On many maps a pole is a line, of which a box can hold a part. Three longitudes tell.
        x, y = inverse([0.0, 120.0, -120.0], latitude)
        if box_is_geographic:
            x = west + (x - west) % 360
        if not contains(box, x, y).any():
            continue
        latitudes.append(latitude)
        is_clear_of_edges = (west < x) & (x < east) & (south < y) & (y < north)
        if is_clear_of_edges.all() and np.ptp(x) + np.ptp(y) < _SAME_POINT:
            surrounds_a_pole = True
    return latitudes, surrounds_a_pole


def _longitude_in_gap(lons: Array) -> float:
    """Return the middle of the widest gap between longitudes, or 180 if no gap stands out."""
    lons = np.unique(lons % 360)
    gaps = np.diff(lons, append=lons[0] + 360)
    widest = gaps.argmax()
    next_widest_gap = np.sort(gaps)[-2:].min()
    if gaps[widest] < min(_CLEAR_GAP_DEGREES, _CLEAR_GAP_RATIO * next_widest_gap):
        return 180
    return float(lons[widest] + gaps[widest] / 2) % 360


def _longitude_range(search: _ExtentSearch, box_is_geographic: bool) -> tuple[float, float]:
    """Return the west and the east of the result. West is greater across the antimeridian."""

    def meaningful(lon: Array, lat: Array) -> Array:
        """Leave out the longitude of a pole, which has none unless the box gave it one."""
        if box_is_geographic:
            return lon
        return np.where(abs(lat) < 90 - _BESIDE_POLE_DEGREES, lon, np.nan)

    lons = meaningful(*search.transformed_samples)
    if np.isnan(lons).all():
        return -180.0, 180.0
    # Longitudes are compared in the 360° that end in a gap, so that they do not jump in the box.
    gap = _longitude_in_gap(lons[np.isfinite(lons)])
    west, east = search.range_of(
        lambda lon, lat: meaningful(lon - 360 * np.ceil((lon - gap) / 360), lat)
    )
    if east - west > 360 - _NEGLIGIBLE_GAP_DEGREES:
        return -180.0, 180.0
    # On the antimeridian, the east side is 180 and the west side is −180.
    east -= 360 * math.ceil(east / 360 - 0.5)
    west -= 360 * math.floor(west / 360 + 0.5)
    if east - west == 360:  # the result is just that meridian
        return east, east
    return west, east


def _projected_bounds(box: Bounds, forward: Transform) -> Bounds:
    """Return the bounds of a box on a map."""
    search = _ExtentSearch(box, forward, _sample_box(box))
    south, north = search.range_of(lambda x, y: y)
    west, east = search.range_of(lambda x, y: x)
    return west, south, east, north


def _geographic_bounds(
    box: Bounds, forward: Transform, inverse: Transform, box_is_geographic: bool
) -> Bounds:
    """Return the bounds of a box in longitudes and latitudes."""
    x, y = _sample_box(box)
    if not box_is_geographic:  # the whole map may be so small in the box that those points miss it
        x, y = np.hstack([(x, y), _sample_globe(box, inverse)])
    search = _ExtentSearch(box, forward, (x, y))
    south, north = search.range_of(lambda lon, lat: lat)
    pole_latitudes, surrounds_a_pole = _poles_in(box, inverse, box_is_geographic)
    south, north = min([south, *pole_latitudes]), max([north, *pole_latitudes])
    if surrounds_a_pole:
        return -180.0, south, 180.0, north
    west, east = _longitude_range(search, box_is_geographic)
    return west, south, east, north


def _reordered(kind: CoordinateKind, first: Any, second: Any) -> tuple[Any, Any]:
    """Swap two coordinates if their kind has the latitude first, as a pipeline's may."""
    if kind.latitude_index == 0:
        return second, first
    return first, second


def _checked_box(given: Bounds, kind: CoordinateKind) -> Bounds:
    """Return the caller's box with x first, and with its east side no less than its west."""
    west, south = _reordered(kind, *given[:2])
    east, north = _reordered(kind, *given[2:])
    is_geographic = kind.latitude_index is not None
    if is_geographic and east < west:
        east += 360 * math.ceil((west - east) / 360)
    if west > east or south > north:
        raise ValueError(
            f"{given} must be (west, south, east, north), with the lesser values first"
        )
    if math.isinf(east - west + north - south):
        raise ValueError(f"the box {given} is too large")
    if is_geographic and south <= 90 and north >= -90:
        # The cells of a global raster often reach beyond the poles.
        return west, max(south, -90), min(east, west + 360), min(north, 90)
    return west, south, east, north


def bounds_of(
    box: Bounds,
    forward: Transform,
    inverse: Transform,
    source: CoordinateKind,
    target: CoordinateKind,
) -> Bounds:
    """Return the bounding box, in the target's coordinates, of a box in the source's."""

    def forward_xy(x: Any, y: Any) -> Points:
        """Transform with x first, and with longitudes counted from the middle of their range."""
        x, y = _reordered(target, *forward(*_reordered(source, x, y)))
        return x - target.central_longitude, y

    def inverse_xy(x: Any, y: Any) -> Points:
        return _reordered(source, *inverse(*_reordered(target, x, y)))

    box = _checked_box(box, source)
    if target.latitude_index is None:
        west, south, east, north = _projected_bounds(box, forward_xy)
    else:
        box_is_geographic = source.latitude_index is not None
        west, south, east, north = _geographic_bounds(
            box, forward_xy, inverse_xy, box_is_geographic
        )
    west, east = west + target.central_longitude, east + target.central_longitude
    return *_reordered(target, west, south), *_reordered(target, east, north)
