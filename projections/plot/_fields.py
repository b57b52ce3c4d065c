"""Colouring the cells of a grid on a map, as an image or as a mesh."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.collections import Collection, PathCollection, QuadMesh
from matplotlib.image import AxesImage
from matplotlib.path import Path

from projections.plot._cells import corners_of, pieces_of, project_cells, unit_vectors
from projections.plot._grids import CurvilinearGrid, RegularGrid
from projections.plot._region import Array, Mask, Region


def draw_image(
    ax: Axes, region: Region, grid: RegularGrid, values: Array, pixels: int, style: dict[str, Any]
) -> AxesImage:
    """Draw a regular grid's numbers or RGBA as an image of the picture.

    Each pixel takes the value of the cell that it lies in. No cell is projected, so none can be
    smeared across a seam.
    """
    x, y = region.pixel_centres(pixels)
    bands = values if values.ndim == 2 else np.moveaxis(values, -1, 0)
    (image,) = grid.resample(region, [bands], pixels, "nearest")
    image[..., ~region.shows(x, y[:, None])] = np.nan
    if values.ndim == 2:
        image = np.ma.masked_invalid(image)
    else:
        image = np.nan_to_num(np.moveaxis(image, 0, -1))
    (left, bottom), (right, top) = region.xy_min, region.xy_max
    style = {"interpolation": "nearest", **style}
    return ax.imshow(image, origin="lower", extent=(left, right, bottom, top), **style)


def draw_mesh(
    ax: Axes, region: Region, grid: CurvilinearGrid, values: Array, style: dict[str, Any]
) -> list[Collection]:
    """Draw a curvilinear grid's numbers or RGBA. Return the mesh, and then any pieces of cells.

    A cell that a seam or a horizon cuts is masked in the mesh, and is drawn in pieces instead.
    """
    corners = np.stack([_cell_corners(part) for part in unit_vectors(grid.lon, grid.lat)])
    xy, is_whole = project_cells(region, corners, region.size / 50)
    is_placed = np.isfinite(grid.lon)
    is_whole &= is_placed
    has_value = is_placed if values.ndim == 3 else is_placed & np.isfinite(values)
    is_cut = has_value & ~is_whole
    outlines, cell_of_piece = pieces_of(region, corners_of(corners, is_cut), region.size / 2000)
    rows, columns = (index[cell_of_piece] for index in np.nonzero(is_cut))

    # The mesh is made with the cells that can be seen, so that its colour scale spans just those.
    is_seen = np.zeros_like(is_whole)
    is_seen[is_whole] = _can_be_seen(region, corners_of(xy, is_whole))
    is_piece_seen = _can_be_seen(region, outlines)
    is_seen[rows[is_piece_seen], columns[is_piece_seen]] = True
    if not (is_seen & has_value).any():
        is_seen = is_whole
    # `pcolormesh` refuses NaN as a coordinate. Each cell that has such a corner is masked.
    mesh = ax.pcolormesh(*np.nan_to_num(xy), _only(is_seen, values), **style)
    mesh.set_array(_only(is_whole, values))
    if not len(rows):
        return [mesh]
    # A cell's pieces are one path, so that they do not show through each other if translucent.
    order = np.argsort(cell_of_piece)
    cells, starts = np.unique(cell_of_piece[order], return_index=True)
    groups = np.split(outlines.T[order], starts[1:])
    paths = [Path.make_compound_path_from_polys(group) for group in groups]
    pieces = _CutCells(mesh, paths, values[is_cut][cells])
    return [mesh, ax.add_collection(pieces, autolim=False)]


def _can_be_seen(region: Region, corners: Array) -> Mask:
    """Tell which cells reach into the region, from their x and y along the axes corner and cell."""
    low, high = corners.min(axis=1), corners.max(axis=1)
    left_and_bottom, right_and_top = region.xy_min[:, None], region.xy_max[:, None]
    is_seen = ((low < right_and_top) & (high > left_and_bottom)).all(axis=0)
    # A large cell may cover much of the region without having a corner in it.
    is_small = (high - low < (right_and_top - left_and_bottom) / 10).all(axis=0)
    in_doubt = is_seen & is_small
    is_seen[in_doubt] = region.shows(*corners[..., in_doubt]).any(axis=0)
    return np.asarray(is_seen)


def _only(chosen: Mask, values: Array) -> Any:
    """Return numbers that are masked, or RGBA that is transparent, but for the chosen cells."""
    if values.ndim == 3:
        return np.where(chosen[..., None], values, 0)
    return np.ma.masked_where(~chosen | np.isnan(values), values)


class _CutCells(PathCollection):
    """The pieces of the cells that a mesh leaves out. They follow any later change to its style."""

    def __init__(self, mesh: QuadMesh, paths: list[Path], values: Array) -> None:
        super().__init__(paths, linewidth=0, antialiased=False, zorder=mesh.get_zorder())
        self.set_rasterized(mesh.get_rasterized())
        self._mesh, self._values = mesh, values

    def draw(self, renderer: RendererBase) -> None:
        """Draw the pieces in the mesh's colours, unless it has been hidden or removed."""
        mesh = self._mesh
        if mesh.axes is None or not mesh.get_visible():
            return
        colours: Any = self._values if self._values.ndim == 2 else mesh.to_rgba(self._values)
        self.set_facecolor(colours)
        if not isinstance(mesh.get_alpha(), np.ndarray):
            self.set_alpha(mesh.get_alpha())
        super().draw(renderer)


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
