"""Which of the source's pixels a part of the target needs, so that dask reads no others."""

from collections.abc import Iterator

import numpy as np

from projections.raster._footprints import Footprints
from projections.raster._pixels import PixelGrid
from projections.raster._resampler import Job
from projections.raster._targets import GridTarget, is_outside
from projections.raster._types import AVERAGE, BILINEAR, CUBIC, NEAREST, Array, Box

_REACH = {NEAREST: 0.0, AVERAGE: 0.0, BILINEAR: 0.5, CUBIC: 1.5}
"""How far from a position the pixels that a method reads may begin."""
_MARGIN = 1e-5


def needs_of_grid(job: Job, target: GridTarget) -> list[Box]:
    """Return boxes of the source that hold all the pixels which a box of the target needs."""
    source, mapping, flatness = job.source, target.mapping, target.flatness_kernel(job)
    needs: list[Box] = []
    for boxes in target.tile_batches():
        for tile in mapping.tiles(boxes):
            if is_outside(source, tile):
                continue
            if tile.bounds is not None:
                needs += _within_source(source, tile.bounds, job.method)
                continue
            needs += needs_of_positions(job, *mapping.positions(tile))
            if flatness is not None:
                footprints = Footprints.of(mapping, tile, flatness)
                columns, rows = footprints.corner_positions(source.columns_per_turn)
                needs += _needs_of_shapes(job, columns, rows)
    return needs


def needs_of_positions(job: Job, columns: Array, rows: Array) -> list[Box]:
    """Return boxes of the source that hold all the pixels which some positions need."""
    return _needs_of_shapes(job, columns.reshape(-1, 1), rows.reshape(-1, 1))


def _needs_of_shapes(job: Job, columns: Array, rows: Array) -> list[Box]:
    """Return the needs of shapes, each of which is a row of the positions of its corners."""
    height, width = job.source.shape
    sides = np.array([rows.min(axis=1), rows.max(axis=1), columns.min(axis=1), columns.max(axis=1)])
    is_near = (
        (sides[1] >= -1) & (sides[0] <= height + 1) & (sides[3] >= -1) & (sides[2] <= width + 1)
    )
    # The two halves are taken apart, so that a tile across the seam does not need all between.
    in_first_half = sides[2] < width / 2
    needs: list[Box] = []
    for half in is_near & in_first_half, is_near & ~in_first_half:
        if half.any():
            least, greatest = sides[:, half].min(axis=1), sides[:, half].max(axis=1)
            bounds = least[0], greatest[1], least[2], greatest[3]
            needs += _within_source(job.source, bounds, job.method)
    return needs


def _within_source(source: PixelGrid, bounds: tuple[float, ...], method: str) -> Iterator[Box]:
    """Yield the source's pixels that are read for positions within some rows and columns."""
    (height, width), turn = source.shape, source.columns_per_turn
    reach = _REACH[method] + _MARGIN
    first_row, last_row, first_column, last_column = (
        int(np.floor(np.clip(side + sign * reach, -1e15, 1e15)))
        for side, sign in zip(bounds, (-1, 1, -1, 1), strict=True)
    )
    boxes = [Box(first_row, last_row + 1, first_column, last_column + 1)]
    if method in (BILINEAR, CUBIC):
        opposite = first_column + turn // 2, last_column + turn // 2 + 2
        if source.columns.centres is not None:
            opposite = 0, width
        first_mirror, last_mirror = source.mirrors
        if first_row < 0 and not np.isnan(first_mirror):
            boxes.append(Box(0, 3, *opposite))
        if last_row >= height and not np.isnan(last_mirror):
            boxes.append(Box(height - 3, height, *opposite))
    for box in boxes:
        rows = max(box.row_start, 0), min(box.row_stop, height)
        for shift in {0, -turn, turn}:
            columns = max(box.column_start + shift, 0), min(box.column_stop + shift, width)
            if rows[0] < rows[1] and columns[0] < columns[1]:
                yield Box(*rows, *columns)
