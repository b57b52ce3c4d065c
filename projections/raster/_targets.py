"""The two kinds of target, a grid and scattered points, and filling their results in memory."""

from typing import Any, NamedTuple

import numpy as np

from auxcore._runtime import Kernel, kernel_type, pieces, run_on_threads, thread_limit
from projections.raster._footprints import CENTRE_IF_FLAT, Footprints
from projections.raster._pixels import PixelGrid
from projections.raster._positions import TILE_SIDE, Mapping, TargetTile, positions_at
from projections.raster._resampler import Job, Places, Resampler, method_for
from projections.raster._route import RouteToSource
from projections.raster._types import AVERAGE, Array, Box, Values
from projections.raster._vectors import VectorTurn

_TILES_PER_TASK = 16
_POINTS_PER_TASK = 2**15
_MAX_THREADS, _MAX_HEAVY_THREADS = 10, 3
"""These keep the threads' own arrays within about 64 MB. Averages and vectors need the most."""
_Origin = tuple[int, int]


def _threads_for(job: Job, task_count: int) -> int:
    if not kernel_type(job.engine).releases_gil:
        return 1
    most = _MAX_HEAVY_THREADS if job.method == AVERAGE or job.vectors else _MAX_THREADS
    return min(thread_limit(), most, task_count)


def is_outside(source: PixelGrid, tile: TargetTile) -> bool:
    """Tell whether a tile's polynomial shows that all of it is outside the source."""
    if tile.bounds is None:
        return False
    first_row, last_row, first_column, last_column = tile.bounds
    rows, columns = source.shape
    return last_row < -1 or first_row > rows + 1 or last_column < -1 or first_column > columns + 1


def any_inside(source: PixelGrid, columns: Array, rows: Array) -> bool:
    """Tell whether any position lies in the source."""
    height, width = source.shape
    for step in 97, 1:  # a sample mostly settles it
        u, v = columns[::step], rows[::step]
        if ((v >= 0) & (v <= height) & (u >= 0) & (u <= width)).any():
            return True
    return False


class GridTarget(NamedTuple):
    """A box of a target grid. It starts at a corner of a tile."""

    mapping: Mapping
    box: Box

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape of each band of the result."""
        return self.box.shape

    def tile_batches(self) -> list[list[Box]]:
        """Return the tiles in batches, each of which has its polynomials fitted at once."""
        boxes = self.box.split(TILE_SIDE)
        size = min(_TILES_PER_TASK, max(len(boxes) // 8, 1))
        return [boxes[first : first + size] for first in range(0, len(boxes), size)]

    def flatness_kernel(self, job: Job) -> Kernel | None:
        """Return the kernel that footprints need, if the job needs any."""
        if job.method != AVERAGE:
            return None
        turn = job.source.columns_per_turn
        return kernel_type(job.engine)(CENTRE_IF_FLAT, lambda xp: (xp.number(turn),))

    def resample(
        self, job: Job, origin: _Origin = (0, 0), in_parallel: bool = True
    ) -> tuple[list[Values], bool]:
        """Return the results, and whether the target meets the source at all."""
        resampler, mapping = Resampler(job, self.shape, origin), self.mapping
        flatness = self.flatness_kernel(job)
        needs_centres = any(method_for(each, job.method) != AVERAGE for each in job.variables)
        meets_source = False  # Threads share this, so none may write False over another's True.

        def fill(boxes: list[Box]) -> None:
            nonlocal meets_source
            for tile in mapping.tiles(boxes):
                index = tile.box.index_in(self.box)
                if is_outside(job.source, tile):
                    resampler.leave_missing(index)
                    continue
                places = Places(index, tile.box.shape, None, None)
                if needs_centres:
                    columns, rows = map(np.ravel, mapping.positions(tile))
                    places = places._replace(columns=columns, rows=rows)
                    if not meets_source and any_inside(job.source, columns, rows):
                        meets_source = True
                if flatness is not None:
                    footprints = Footprints.of(mapping, tile, flatness)
                    places = places._replace(footprints=footprints)
                    if not meets_source and _any_overlap(job.source, footprints):
                        meets_source = True
                if job.vectors:
                    places = places._replace(turn=self._turn(tile.box))
                resampler.fill(places)

        batches = self.tile_batches()
        run_on_threads(fill, batches, _threads_for(job, len(batches)) if in_parallel else 1)
        return resampler.arrays(), meets_source

    def _turn(self, box: Box) -> VectorTurn:
        columns = np.arange(box.column_start, box.column_stop) + 0.5
        rows = np.arange(box.row_start, box.row_stop)[:, None] + 0.5
        return VectorTurn.at(self.mapping.route, *self.mapping.target.xy_at(columns, rows))


class PointTarget(NamedTuple):
    """Scattered points."""

    route: RouteToSource
    x: Array
    """Flat, in the coordinates of the route's other end."""
    y: Array

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape of each band of the result."""
        return self.x.shape

    def resample(
        self, job: Job, origin: _Origin = (0, 0), in_parallel: bool = True
    ) -> tuple[list[Values], bool]:
        """Return the results, and whether any point lies in the source."""
        resampler, meets_source = Resampler(job, self.shape, origin), False

        def fill(index: Any) -> None:
            nonlocal meets_source
            x, y = self.x[index], self.y[index]
            columns, rows = map(np.ravel, positions_at(job.source, self.route, x, y))
            if not meets_source and any_inside(job.source, columns, rows):
                meets_source = True
            resampler.fill(Places(index, x.shape, columns, rows))

        tasks = list(pieces(self.shape, _POINTS_PER_TASK))
        run_on_threads(fill, tasks, _threads_for(job, len(tasks)) if in_parallel else 1)
        return resampler.arrays(), meets_source


def _any_overlap(source: PixelGrid, footprints: Footprints) -> bool:
    """Tell whether the box of any footprint overlaps the source."""
    if any_inside(source, footprints.whole[0], footprints.whole[5]):  # a quick test, by one corner
        return True
    columns, rows = footprints.corner_positions(source.columns_per_turn)
    height, width = source.shape
    in_rows = (rows.max(axis=1) > 0) & (rows.min(axis=1) < height)
    return bool((in_rows & (columns.max(axis=1) > 0) & (columns.min(axis=1) < width)).any())
