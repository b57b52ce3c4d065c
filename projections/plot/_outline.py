"""Tracing the outline of a region, from where the projection's inverse gives a place in it."""

import contourpy
import numpy as np
from matplotlib.path import Path

from projections.plot._region import Array, Region

_PIXELS = 900
"""How many pixels across the region are tested, to find the outline roughly."""
_BISECTIONS = 12
"""How many times each vertex of the rough outline is then refined."""


def trace_outline(region: Region) -> Path:
    """Return the region's outline on the map, which may have several rings."""
    x, y = region.pixel_centres(_PIXELS)
    first_pixel, pixel_size = np.array([x[0], y[0]]), np.array([x[1] - x[0], y[1] - y[0]])
    # A border of pixels that are outside makes every contour a closed ring.
    inside = np.pad(region.shows(x, y[:, None]), 1)
    rings = []
    for contour in contourpy.contour_generator(z=inside.astype(float)).lines(0.5):
        # A vertex is a column and a row, half way between a pixel inside and a pixel outside. Find
        # the centres of those two. Subtracting 1 allows for the border.
        vertices = np.asarray(contour, float)
        one_side = first_pixel + (np.floor(vertices + 0.25) - 1) * pixel_size
        other_side = first_pixel + (np.ceil(vertices - 0.25) - 1) * pixel_size
        ring = _bisect(region, one_side, other_side)
        if region.is_rectangle:
            ring = _with_sharp_corners(region, ring, pixel_size)
        rings.append(Path(ring, closed=True))
    return Path.make_compound_path(*rings)


def with_frame(region: Region, outline: Path) -> Path:
    """Return an outline with the four sides of its rectangle, as strokes that enclose nothing."""
    corners = _corners(region)
    sides = np.stack([corners, np.roll(corners, -1, axis=0)], axis=1)
    return Path.make_compound_path(outline, *map(Path, sides))


def _corners(region: Region) -> Array:
    (left, bottom), (right, top) = region.xy_min, region.xy_max
    return np.array([(left, bottom), (right, bottom), (right, top), (left, top)])


def _with_sharp_corners(region: Region, ring: Array, pixel_size: Array) -> Array:
    """Move the vertices next to a corner of the rectangle onto it, since tracing cuts it off."""
    for corner in _corners(region):
        is_near = (abs(ring - corner) < pixel_size).all(axis=1)
        ring = np.where(is_near[:, None], corner, ring)
    return ring


def _bisect(region: Region, a: Array, b: Array) -> Array:
    """Return where the outline passes between pairs of points, which are rows of x and y."""
    a_is_inside = region.shows(*a.T)
    for _ in range(_BISECTIONS):
        middle = (a + b) / 2
        on_side_of_a = (region.shows(*middle.T) == a_is_inside)[:, None]
        a = np.where(on_side_of_a, middle, a)
        b = np.where(on_side_of_a, b, middle)
    return (a + b) / 2
