"""Interpolating the values of a curvilinear grid onto a lattice on the map."""

import numpy as np
from numpy.typing import NDArray

from projections.plot._cells import corners_of, pieces_of, project_cells, unit_vectors
from projections.plot._grids import CurvilinearGrid
from projections.plot._region import Array, Mask, Region

_Indices = NDArray[np.intp]
_UNPAINTED = -np.inf
"""This marks a point that no cell holds. NaN marks one whose cell has a missing value."""
_FOLDED_SHARE = 0.9
"""A row is folded if so many of its points lie beside their opposites. Those on land may not."""
_POINTS_AT_A_TIME = 2**18
_SLACK = 1e-9
"""A point so little outside a triangle, as a share of its size, counts as being on its edge."""


def interpolate_mesh(
    region: Region, grid: CurvilinearGrid, values: Array, pixels: int, is_shown: Mask
) -> Array:
    """Return the values at `region.pixel_centres(pixels)`, with NaN where the grid has none.

    `is_shown` tells which of those points are in the region.
    """
    nodes = np.concatenate([unit_vectors(grid.lon, grid.lat), values[None]])
    nodes = _folded(_folded(nodes).swapaxes(1, 2)).swapaxes(1, 2)
    nodes = _closed(_closed(nodes, axis=1), axis=2)
    tolerance = region.size / pixels / 4
    xy, is_whole = project_cells(region, nodes, tolerance)
    cells = corners_of(np.concatenate([xy, nodes[3:]]), is_whole)
    pieces, _ = pieces_of(region, corners_of(nodes, ~is_whole), tolerance)

    x, y = region.pixel_centres(pixels)
    lattice = np.full((len(y), len(x)), _UNPAINTED)
    for corner_x, corner_y, corner_values in pieces, cells:
        corner_values[:, np.isnan(corner_values).any(axis=0)] = np.nan
        columns, rows = (corner_x - x[0]) / (x[1] - x[0]), (corner_y - y[0]) / (y[1] - y[0])
        for half in [0, 1, 2], [0, 2, 3]:
            _paint_triangles(lattice, columns[half], rows[half], corner_values[half])
    _close_cracks(lattice, is_shown)
    _close_cracks(lattice.T, is_shown.T)
    return np.where(lattice == _UNPAINTED, np.nan, lattice)


def _close_cracks(lattice: Array, is_shown: Mask) -> None:
    """Paint each point that lies between a painted one and either another or the outline.

    Straight sides leave such cracks along a curved outline, and where cells are divided unequally.
    Only the neighbours along the first axis are looked at.
    """
    padded = np.pad(lattice, ((1, 1), (0, 0)), constant_values=_UNPAINTED)
    is_bank = (padded != _UNPAINTED) | ~np.pad(is_shown, ((1, 1), (0, 0)))
    is_crack = (lattice == _UNPAINTED) & is_bank[:-2] & is_bank[2:]
    before, after = padded[:-2][is_crack], padded[2:][is_crack]
    lattice[is_crack] = np.where(before == _UNPAINTED, after, before)


def _closed(nodes: Array, axis: int) -> Array:
    """Repeat the first row or column after the last, if the grid goes right round the globe."""
    if nodes.shape[axis] < 4:
        return nodes
    first, second, last_but_one, last = (nodes[:3].take(k, axis) for k in (0, 1, -2, -1))
    gap = np.linalg.norm(first - last, axis=0)
    step = np.maximum(*np.linalg.norm([second - first, last - last_but_one], axis=1))
    is_known = np.isfinite(gap + step)
    if is_known.any() and (gap <= 1.5 * step + _SLACK)[is_known].all():
        return np.concatenate([nodes, nodes.take([0], axis)], axis)
    return nodes


def _folded(nodes: Array) -> Array:
    """Repeat the first or the last row backwards, if it is folded so that its halves are adjacent.

    A tripolar ocean grid has such a fold across the Arctic.
    """
    if min(nodes.shape[1:]) < 4:
        return nodes
    for end, inner in (0, 1), (-1, -2):
        row = nodes[:, end]
        gap = np.linalg.norm(row[:3] - row[:3, ::-1], axis=0)
        step = np.linalg.norm(row[:3] - nodes[:3, inner], axis=0)
        is_adjacent = gap <= 1.5 * step
        if is_adjacent.sum() > _FOLDED_SHARE * np.isfinite(gap + step).sum():
            opposite = np.where(is_adjacent, row[:, ::-1], np.nan)[:, None]
            nodes = np.concatenate([opposite, nodes] if end == 0 else [nodes, opposite], axis=1)
    return nodes


def _paint_triangles(lattice: Array, columns: Array, rows: Array, values: Array) -> None:
    """Set a lattice's points that lie in triangles, whose vertices are along the first axis."""
    first_column, widths = _whole_numbers_spanned(columns, lattice.shape[1])
    first_row, heights = _whole_numbers_spanned(rows, lattice.shape[0])
    (a, b), (c, d) = columns[1:] - columns[0], rows[1:] - rows[0]
    determinant = a * d - b * c
    counts = np.where(determinant == 0, 0, widths * heights)

    # Every point in a triangle's bounding box is tried. Batches keep the memory small.
    triangles = np.flatnonzero(counts)
    batch_of_triangle = np.cumsum(counts[triangles]) // _POINTS_AT_A_TIME
    for batch in np.split(triangles, np.flatnonzero(np.diff(batch_of_triangle)) + 1):
        k = np.repeat(batch, counts[batch])
        starts = np.cumsum(counts[batch]) - counts[batch]
        row, column = np.divmod(np.arange(len(k)) - np.repeat(starts, counts[batch]), widths[k])
        row, column = row + first_row[k], column + first_column[k]
        # s and t are the barycentric weights of the second and the third vertex.
        across, up = column - columns[0, k], row - rows[0, k]
        s = (across * d[k] - up * b[k]) / determinant[k]
        t = (up * a[k] - across * c[k]) / determinant[k]
        inside = (s >= -_SLACK) & (t >= -_SLACK) & (s + t <= 1 + _SLACK)
        first, second, third = values[:, k[inside]]
        interpolated = first + s[inside] * (second - first) + t[inside] * (third - first)
        lattice[row[inside], column[inside]] = interpolated


def _whole_numbers_spanned(positions: Array, limit: int) -> tuple[_Indices, _Indices]:
    """Return the first index below `limit` that each triangle spans, and how many it spans."""
    first = np.ceil(positions.min(axis=0) - _SLACK).clip(0, limit).astype(np.intp)
    last = np.floor(positions.max(axis=0) + _SLACK).clip(-1, limit - 1).astype(np.intp)
    return first, np.maximum(last - first + 1, 0)
