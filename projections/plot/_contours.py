"""The surface that Matplotlib contours: a field, interpolated onto a lattice in the map's x and y.

Contours that are traced on the map need no projecting or cutting, and close across seams and poles.
"""

import math
from typing import Any

import numpy as np

from projections.plot._grids import DataGrid, RegularGrid
from projections.plot._region import Array, Mask, Region
from projections.plot._scan_conversion import interpolate_mesh

_OVERHANG = 3
"""How many steps of the lattice the surface runs on beyond the outline, which then clips it."""
_BORDER = _OVERHANG + 1
_NO_WEIGHT = 1e-6
"""Positions are this accurate, in cells, so a point with less weight does not count."""


def contour_surface(
    region: Region, grid: DataGrid, values: Array, pixels: int, style: dict[str, Any]
) -> tuple[Array, Array, Any]:
    """Return the x, y and z for Matplotlib's `contour` or `contourf`."""
    x, y = region.pixel_centres(pixels)
    is_shown = region.shows(x, y[:, None])
    if isinstance(grid, RegularGrid):
        z = _interpolate_regular(region, grid, values, pixels)
    else:
        z = interpolate_mesh(region, grid, values, pixels, is_shown)
    z = np.pad(np.where(is_shown, z, np.nan), _BORDER, constant_values=np.nan)
    _continue_outwards(z, ~np.pad(is_shown, _BORDER))

    if np.isfinite(z).any() and not np.iterable(style.get("levels")):
        # Matplotlib chooses levels from the range of z, and the lattice steps over the peaks. So
        # the true extremes go in two corners, where they have no neighbours and draw nothing.
        z[0, 0], z[-1, -1] = _range_in_region(region, grid, values, np.nanmin(z), np.nanmax(z))
    return _with_border(x), _with_border(y), np.ma.masked_invalid(z)


def _interpolate_regular(region: Region, grid: RegularGrid, values: Array, pixels: int) -> Array:
    """Interpolate bilinearly, but only where all four points round a place have values.

    A raster reaches half a cell further, with values that are level there, which bends contours.
    """
    # Each mark is resampled with the values, which tells what weight its points have at a place.
    is_missing = np.isnan(values)
    missing_marks = [is_missing] if is_missing.any() else []
    marks = [mark.astype(np.float32) for mark in (*missing_marks, *_off_edges(grid))]
    z, *weights = grid.resample(region, [values, *marks], pixels, "bilinear")
    if missing_marks:
        z[weights.pop(0) > _NO_WEIGHT] = np.nan
    for weight_off_edge in weights:
        z[weight_off_edge == 0] = np.nan
    return np.asarray(z)


def _off_edges(grid: RegularGrid) -> list[Mask]:
    """Return masks that leave out the first row and column, and the last, where those are edges.

    A grid has no edge at its seam if it goes right round the globe, nor at a pole.
    """
    masks = []
    for end, mirror in zip((0, -1), grid.pixels.mirrors, strict=True):
        is_off_edge = np.ones(grid.pixels.shape, bool)
        if not grid.pixels.columns_per_turn:
            is_off_edge[:, end] = False
        if math.isnan(mirror):
            is_off_edge[end] = False
            masks.append(is_off_edge)
    return masks


def _continue_outwards(z: Array, is_outside: Mask) -> None:
    """Copy values to their neighbours outside the region, so that the edge is not ragged."""
    flat, width = z.reshape(-1), z.shape[1]
    for _ in range(_OVERHANG):
        is_known = np.isfinite(flat)
        is_wanted = is_outside.reshape(-1) & ~is_known
        for offset in 1, -1, width, -width:
            targets = np.flatnonzero(is_wanted & np.roll(is_known, offset))
            flat[targets] = flat[targets - offset]


def _range_in_region(
    region: Region, grid: DataGrid, values: Array, low: float, high: float
) -> tuple[float, float]:
    """Widen a range so that it holds the value of every point of the grid that is in the region."""
    rows, columns = np.nonzero((values < low) | (values > high))
    shown = values[rows, columns][region.shows(*grid.map_xy(region, rows, columns))]
    return float(shown.min(initial=low)), float(shown.max(initial=high))


def _with_border(centres: Array) -> Array:
    step = (centres[-1] - centres[0]) / (len(centres) - 1)
    return np.asarray(centres[0] + step * np.arange(-_BORDER, len(centres) + _BORDER))
