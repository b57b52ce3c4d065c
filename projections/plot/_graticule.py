"""Choosing which meridians and parallels to draw, and labelling them."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patheffects import withStroke

from projections.plot._region import Array, Region, Span

_STEPS = [30.0, 15.0, 10.0, 5.0, 2.0, 1.0]
_STEPS += [digit * 10.0**-decimals for decimals in range(1, 12) for digit in (5, 2, 1)]
"""The steps in degrees that a default graticule may have, the longest first."""
_LABEL_SIZE = np.array([24, 9])
"""The width and the height that a label needs, in typographic points."""
_HORIZONTAL_ALIGNMENT = {-1: "right", 0: "center", 1: "left"}
_VERTICAL_ALIGNMENT = {-1: "top", 0: "center", 1: "bottom"}
"""How to align a label, by the sign of the direction in which it is set off from its line."""


def ticks(span: Span, step: float | None) -> Array:
    """Return the multiples of a step within a span. By default it is one that gives a handful."""
    low, high = span
    if step is None:
        step = next(candidate for candidate in _STEPS if (high - low) / candidate >= 3)
    return step * np.arange(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1.0)


def graticule_line(region: Region, meridians: Array, parallels: Array) -> tuple[Array, Array]:
    """Return the longitudes and latitudes of the graticule, as one line with NaN for breaks."""
    south, north = region.lat
    vertices = []
    for lon in meridians:
        vertices += [(lon, south), (lon, north), (lon, np.nan)]
    for lat in parallels:
        # An edge goes the short way round, so a parallel needs three of them.
        vertices += [(lon, lat) for lon in np.linspace(*region.lon, 4)]
        vertices.append((np.nan, lat))
    lons, lats = np.reshape(vertices, (-1, 2)).T
    return lons, lats


def draw_labels(ax: Axes, region: Region, meridians: Array, parallels: Array) -> None:
    """Label meridians and parallels. A label that would overlap an earlier one is left out."""
    size_in_pixels = ax.get_position(original=True).transformed(ax.figure.transSubfigure).size
    units_per_point = max((region.xy_max - region.xy_min) / size_in_pixels) * ax.figure.dpi / 72
    label_size = units_per_point * _LABEL_SIZE

    centres: list[Array] = []
    find_labels = _labels_on_frame if region.is_rectangle else _candidate_labels
    for label in find_labels(region, meridians, parallels):
        centre = label.xy + label.direction * label_size / 2
        overlaps = any((abs(centre - other) < label_size).all() for other in centres)
        if np.isfinite(centre).all() and not overlaps:
            centres.append(centre)
            _annotate(ax, label)


class _GraticuleLabel(NamedTuple):
    """The label of a meridian or a parallel."""

    text: str
    xy: Array
    """The point of the line that it stands beside; NaN if the line is not in the picture."""
    direction: Array
    """The unit vector, in x and y, along which it is set off from that point."""


def _candidate_labels(
    region: Region, meridians: Array, parallels: Array
) -> Iterator[_GraticuleLabel]:
    """Yield a label for each meridian, and then for each parallel but the poles.

    Meridians are labelled along one parallel, and parallels along the region's western edge. A line
    that is not in the picture there is labelled at the nearest place where it is.
    """
    projection = region.numpy_projection
    label_lat, northward = _parallel_for_labels(region)
    lats = np.linspace(*region.lat, 361)
    nearest_first = np.append(label_lat, lats[np.argsort(abs(lats - label_lat))])
    for meridian in meridians.tolist():
        lon, lat = _first_in_picture(region, meridian, nearest_first)
        direction = _direction_on_map(region, lon, lat, 0, northward)
        if abs(lat) == 90:
            # Where a pole is a line, meridians may meet it at a slant. Stand square to that line.
            along_x, along_y = _direction_on_map(region, lon, lat, 1, 0)
            normal = np.array([-along_y, along_x])
            direction = normal * np.sign(along_x * direction[1] - along_y * direction[0])
        xy = np.array(projection.forward(lon, lat))
        yield _GraticuleLabel(_format_degrees(meridian, "E", "W"), xy, direction)

    west_to_east = np.linspace(*region.lon, 721)
    for parallel in parallels[abs(parallels) < 90].tolist():
        lon, lat = _first_in_picture(region, west_to_east, parallel)
        direction = _direction_on_map(region, lon, lat, -1, 0)
        xy = np.array(projection.forward(lon, lat))
        yield _GraticuleLabel(_format_degrees(parallel, "N", "S"), xy, direction)


def _labels_on_frame(
    region: Region, meridians: Array, parallels: Array
) -> Iterator[_GraticuleLabel]:
    """Yield labels where the graticule meets a rectangle's frame.

    Meridians are labelled at the bottom, and parallels on the left. The other sides are used if
    that labels too few, as on a polar map. Failing that too, the rest are labelled inside it.
    """
    axis = region.projection.axis
    right, top = (
        np.array([-1 if axis[0] == "w" else 1, 0]),
        np.array([0, -1 if axis[1] == "s" else 1]),
    )
    # Round a pole, the meridians leave by all four sides.
    spare_meridians = 0 if np.ptp(region.lon) == 360 else len(meridians) // 2
    families = [
        (0, ("E", "W"), meridians, spare_meridians, (-top, -right, right, top)),
        (1, ("N", "S"), parallels, len(parallels) // 2, (-right, right, -top, top)),
    ]
    unlabelled = []
    for coordinate, (positive, negative), lines, spare, sides in families:
        for outward in sides:
            crossings = _crossings(region, outward, coordinate, lines)
            # Labels at the top stand inside the frame, to keep clear of a title.
            direction = -outward if outward is top else outward
            for degrees, xy in crossings:
                yield _GraticuleLabel(_format_degrees(degrees, positive, negative), xy, direction)
            lines = np.setdiff1d(lines, [degrees for degrees, _ in crossings])
            if len(lines) <= spare:
                lines = lines[:0]
                break
        unlabelled.append(lines)
    yield from _candidate_labels(region, *unlabelled)


def _crossings(
    region: Region, outward: Array, coordinate: int, lines: Array
) -> list[tuple[float, Array]]:
    """Return the degrees, and the x and y, of each line where it crosses one side of the frame.

    The side is the one that faces `outward`. `coordinate` is 0 for meridians and 1 for parallels.
    """
    start = np.where(outward > 0, region.xy_max, region.xy_min)
    end = np.where(outward < 0, region.xy_min, region.xy_max)
    # Matplotlib hides a label whose point is outside the axes, if only by a rounding error.
    inset = region.size * 1e-9
    points = np.linspace(start, end, 2001).clip(region.xy_min + inset, region.xy_max - inset)
    along_side = region.inverse(*points.T)[coordinate]
    crossings = []
    for degrees in lines.tolist():
        offsets = (along_side - degrees + 180) % 360 - 180
        # A line that ends in a corner counts as crossing there.
        offsets[abs(offsets) < 1e-8 * max(np.ptp(region.lon), np.ptp(region.lat))] = 0
        before, after = offsets[:-1], offsets[1:]
        # A step of many degrees is a jump, at the opposite meridian or through a pole.
        crosses = (before * after <= 0) & (before != after) & (abs(after - before) < 90)
        for k in np.flatnonzero(crosses):
            share = before[k] / (before[k] - after[k])
            crossings.append((degrees, points[k] + share * (points[k + 1] - points[k])))
    return crossings


def _parallel_for_labels(region: Region) -> tuple[float, int]:
    """Return the latitude at which to label meridians, and 1 to write north of it or −1 south.

    It is the region's southern edge, unless the northern is over twice as long on the map.
    """
    south, north = region.lat
    south_length, north_length = _length_on_map(region, south), _length_on_map(region, north)
    if 2 * south_length >= north_length:
        lat, length, northward = south, south_length, -1
    else:
        lat, length, northward = north, north_length, 1
    if length < region.size / 10:  # neither edge has room, as when both are poles
        lat = (south + north) / 2
    return lat, northward


def _length_on_map(region: Region, lat: float) -> float:
    """Return the length of a parallel on the map. It is 0 if that is a point, or is not shown."""
    x, y = region.projection.forward(np.linspace(*region.lon, 50), lat)
    steps = np.hypot(np.diff(x), np.diff(y))
    return float(steps[steps < region.size / 4].sum())  # a longer step is a jump across a cut


def _first_in_picture(
    region: Region, lon: Array | float, lat: Array | float
) -> tuple[float, float]:
    """Return the first of some places that is in the picture, or NaN if none is."""
    lons, lats = np.broadcast_arrays(lon, lat)
    shown = np.flatnonzero(region.contains_xy(*region.projection.forward(lons, lats)))
    if not len(shown):
        return math.nan, math.nan
    return lons[shown[0]], lats[shown[0]]


def _direction_on_map(region: Region, lon: float, lat: float, east: int, north: int) -> Array:
    """Return a compass direction as a unit vector in x and y. At a pole, use a place close by."""
    lat = min(max(lat, -89.9), 89.9)
    return np.array(region.numpy_projection.vectors_to_grid(lon, lat, east, north))


def _format_degrees(degrees: float, positive: str, negative: str) -> str:
    """Return a text such as 30°W, given the letters for the two hemispheres."""
    degrees = round(math.remainder(degrees, 360), 9)
    if abs(degrees) in (0, 180):
        letter = ""
    elif degrees > 0:
        letter = positive
    else:
        letter = negative
    return f"{abs(degrees):.10g}°{letter}"


def _annotate(ax: Axes, label: _GraticuleLabel) -> None:
    """Write a label three typographic points away from its line."""
    right, up = label.direction
    if ax.xaxis.get_inverted():
        right = -right
    if ax.yaxis.get_inverted():
        up = -up
    ax.annotate(
        label.text,
        tuple(label.xy),
        (3 * right, 3 * up),
        textcoords="offset points",
        ha=_HORIZONTAL_ALIGNMENT[round(right)],
        va=_VERTICAL_ALIGNMENT[round(up)],
        fontsize="x-small",
        color="0.25",
        path_effects=[withStroke(linewidth=2, foreground="white")],
    )
