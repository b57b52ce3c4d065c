"""Resampling dask arrays. A chunk of the result depends on the source chunks that it needs."""

import bisect
import itertools
import math
import operator
import pickle
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from auxcore._runtime import is_instance_of, require
from projections.raster._bands import Variable
from projections.raster._needs import needs_of_grid, needs_of_positions
from projections.raster._positions import TILE_SIDE, positions_at
from projections.raster._resampler import Job
from projections.raster._results import Result
from projections.raster._targets import GridTarget, PointTarget, any_inside
from projections.raster._types import Box, Values

_MAX_PIXELS = 10**11
"""The tiles of a larger target would take too long to lay out."""
_MAX_CHUNK_BYTES = 2**27
_SAMPLE_SIDE = 9
"""So many tiles along each side of the target tell how many source pixels one of its own covers."""


class _Window(NamedTuple):
    """The part of the source that one task puts together."""

    box: Box
    """Its columns may run on past the source's last, to its first."""
    chunks: list[tuple[int, int]]
    """The row and the column of each chunk that it takes pixels from."""
    parts: list[tuple[int, tuple[slice, slice], tuple[slice, slice]]]
    """For each part: its chunk's index in `chunks`, its slices there, and those in the window."""


class _Task:
    """Computes one chunk of each variable of a job."""

    def __init__(self, job: Job, target: GridTarget | PointTarget, window: _Window | None) -> None:
        self._job, self._target, self._window = job, target, window

    def __call__(self, leading_shape: tuple[int, ...], *chunk_lists: list[Values]) -> Any:
        job, window = self._job, self._window
        if window is None:
            arrays = [self._all_missing(each, leading_shape) for each in job.variables]
        else:
            variables = [
                variable._replace(values=_assembled(window, chunks, variable.values))
                for variable, chunks in zip(job.variables, chunk_lists, strict=True)
            ]
            origin = window.box.row_start, window.box.column_start
            # Dask's own scheduler keeps the cores busy.
            arrays, _ = self._target.resample(job._replace(variables=variables), origin, False)
        return arrays[0] if len(arrays) == 1 else arrays

    def _all_missing(self, variable: Variable, leading_shape: tuple[int, ...]) -> Values:
        no_pixels = np.empty_like(variable.values, shape=(*leading_shape, 0, 0))
        result = Result(variable._replace(values=no_pixels), self._target.shape)
        result.put_missing((slice(None),))
        result.warn_of_unmarked_gaps()
        return result.array()


def _assembled(window: _Window, chunks: list[Values], like: Values) -> Values:
    """Return the window's pixels. Those that no position needs are left as they come."""
    if len(window.parts) == 1 and not np.ma.isMaskedArray(like):
        return np.asanyarray(chunks[0][(..., *window.parts[0][1])])
    shape = chunks[0].shape[:-2] + window.box.shape
    is_masked = any(map(np.ma.isMaskedArray, (like, *chunks)))
    pixels = np.ma.zeros(shape, like.dtype) if is_masked else np.zeros(shape, like.dtype)
    for k, in_chunk, in_window in window.parts:
        pixels[(..., *in_window)] = chunks[k][(..., *in_chunk)]
    return pixels


def _window_for(needs: list[Box], chunks: tuple[tuple[int, ...], ...]) -> _Window | None:
    """Return the smallest window that holds some boxes of an array, or None if there are none."""
    if not needs:
        return None
    row_edges, column_edges = (np.cumsum([0, *sizes]).tolist() for sizes in chunks[-2:])
    width = column_edges[-1]
    # The window leaves out the widest gap between the boxes' columns, which may be across the seam.
    starts, stops = np.array(sorted((box.column_start, box.column_stop) for box in needs)).T
    stops = np.maximum.accumulate(stops)
    gap = int(np.argmax(np.append(starts[0] + width - stops[-1], starts[1:] - stops[:-1])))
    first_column = int(starts[gap])
    last_column = int(stops[gap - 1]) + (width if gap else 0)
    rows = min(box.row_start for box in needs), max(box.row_stop for box in needs)
    whole = Box(*rows, first_column, last_column)

    def chunks_between(edges: list[int], start: int, stop: int) -> range:
        return range(bisect.bisect_right(edges, start) - 1, bisect.bisect_left(edges, stop))

    wanted: set[tuple[int, int]] = set()
    for box in needs:
        chunk_rows = chunks_between(row_edges, *box[:2])
        wanted.update(itertools.product(chunk_rows, chunks_between(column_edges, *box[2:])))
    needed, parts = sorted(wanted), []
    for k, (i, j) in enumerate(needed):
        for shift in 0, width:
            chunk = Box(
                row_edges[i], row_edges[i + 1], column_edges[j] + shift, column_edges[j + 1] + shift
            )
            part = chunk.overlap(whole)
            if min(part.shape) > 0:
                parts.append((k, part.index_in(chunk), part.index_in(whole)))
    return _Window(whole, needed, parts)


def _graph_array(
    job: Job, tasks: dict[tuple[int, ...], tuple[Any, list[Box]]], chunks: Any, token: str
) -> list[Any]:
    """Return the lazy results of variables that have the same shape and chunks.

    `tasks` has the target and the needs of each chunk of a band, and `chunks` their sizes.
    """
    dask_array, graphs = require("dask.array"), require("dask.highlevelgraph")
    sources = [variable.values for variable in job.variables]
    metas = [dask_array.utils.meta_from_array(source) for source in sources]
    empty = [each._replace(values=meta) for each, meta in zip(job.variables, metas, strict=True)]
    bare_job, leading_chunks = job._replace(variables=empty), sources[0].chunks[:-2]
    traits = [(each.values.name, *each[1:]) for each in job.variables]
    token = require("dask.base").tokenize(token, traits, job.method, job.engine)
    name = f"resample-{token}"

    layer = {}
    for index, (target, needs) in tasks.items():
        window = _window_for(needs, sources[0].chunks)
        task = _Task(bare_job, target, window)
        for leading in np.ndindex(*map(len, leading_chunks)):
            shape = tuple(sizes[k] for sizes, k in zip(leading_chunks, leading, strict=True))
            needed = [] if window is None else window.chunks
            keys = [[(source.name, *leading, *chunk) for chunk in needed] for source in sources]
            layer[(name, *leading, *index)] = partial(task, shape), *keys

    results = []
    if len(sources) == 1:
        graph = graphs.HighLevelGraph.from_collections(name, layer, dependencies=sources)
        return [dask_array.Array(graph, name, leading_chunks + chunks, meta=metas[0])]
    # Each task gives both components of a vector, which are then taken apart.
    for k, meta in enumerate(metas):
        own_name = f"component-{k}-{token}"
        picks = {(own_name, *key[1:]): (operator.getitem, key, k) for key in layer}
        pairs = graphs.HighLevelGraph.from_collections(name, layer, dependencies=sources)
        layers = {**pairs.layers, own_name: picks}
        graph = graphs.HighLevelGraph(layers, {**pairs.dependencies, own_name: {name}})
        results.append(dask_array.Array(graph, own_name, leading_chunks + chunks, meta=meta))
    return results


def _groups(job: Job) -> list[tuple[list[int], Job]]:
    """Split a job into single variables and single vectors. Return each with its indices."""
    dask_array, groups = require("dask.array"), []
    components = {k for pair in job.vectors for k in pair}
    singles = [(k,) for k in range(len(job.variables)) if k not in components]
    for indices in *singles, *job.vectors:
        variables = [job.variables[k] for k in indices]
        chunks = next(each.values.chunks for each in variables if is_lazy(each.values))
        if any(math.isnan(size) for sizes in chunks for size in sizes):
            raise ValueError("the dask array's shape is unknown: call its compute_chunk_sizes")
        variables = [
            each._replace(values=dask_array.asanyarray(each.values).rechunk(chunks))
            for each in variables
        ]
        vectors = ((0, 1),) if len(indices) == 2 else ()
        groups.append((list(indices), job._replace(variables=variables, vectors=vectors)))
    return groups


def is_lazy(values: Any) -> bool:
    """Tell whether an array is dask's."""
    return is_instance_of(values, "dask.array", "Array")


def resample_grid(job: Job, target: GridTarget) -> tuple[list[Any], bool]:
    """Return lazy results on a grid, and whether that meets the source at all."""
    if math.prod(target.shape) > _MAX_PIXELS:
        rows, columns = target.shape
        raise ValueError(
            f"the target has {rows:,} × {columns:,} pixels, and the limit is {_MAX_PIXELS:.0e}: "
            "check its resolution and its unit"
        )
    scale = _source_pixels_per_pixel(job, target)
    token = require("dask.base").tokenize(pickle.dumps(target))
    results: list[Any] = [None] * len(job.variables)
    tasks_by_side: dict[int, dict[tuple[int, ...], tuple[Any, list[Box]]]] = {}
    for indices, group in _groups(job):
        side = _chunk_side(group.variables[0].values, scale)
        if side not in tasks_by_side:
            parts = [target._replace(box=box) for box in target.box.split(side)]
            tasks_by_side[side] = {
                (part.box.row_start // side, part.box.column_start // side): (
                    part,
                    needs_of_grid(job, part),
                )
                for part in parts
            }
        chunks = require("dask.array.core").normalize_chunks(side, target.shape)
        arrays = _graph_array(group, tasks_by_side[side], chunks, f"{token}-{side}")
        for k, array in zip(indices, arrays, strict=True):
            results[k] = array
    tasks = next(iter(tasks_by_side.values()))
    return results, any(needs for _, needs in tasks.values())


def _source_pixels_per_pixel(job: Job, target: GridTarget) -> float:
    """Return about how many of the source's pixels lie along one side of a pixel of the target."""
    rows, columns = (np.linspace(0.5, count - 0.5, _SAMPLE_SIDE) for count in target.shape)
    here, across, down = (
        np.array(target.mapping.exact(columns + i, rows[:, None] + j))
        for i, j in ((0, 0), (0.25, 0), (0, 0.25))
    )
    (du_1, dv_1), (du_2, dv_2) = across - here, down - here
    scales = 4 * np.sqrt(abs(du_1 * dv_2 - du_2 * dv_1))
    scales = scales[scales > 0]
    return float(np.median(scales)) if len(scales) else 1.0


def _chunk_side(source: Any, scale: float) -> int:
    """Return a side of whole tiles for the result's chunks, which is about a source chunk's."""
    *leading, rows, columns = source.chunksize
    most = math.sqrt(_MAX_CHUNK_BYTES / (max(math.prod(leading), 1) * source.itemsize))
    side = min(math.sqrt(rows * columns) / scale, most)
    return TILE_SIDE * max(math.ceil(side / TILE_SIDE - 0.25), 1)


def resample_points(job: Job, target: PointTarget) -> tuple[list[Any], bool]:
    """Return lazy results at points, and whether any of them lies in the source."""
    columns, rows = positions_at(job.source, target.route, target.x, target.y)
    token = require("dask.base").tokenize(pickle.dumps((job.source, target)))
    results: list[Any] = [None] * len(job.variables)
    for indices, group in _groups(job):
        # The points of each chunk of the source make one task.
        row_stops, column_stops = map(np.cumsum, group.variables[0].values.chunks[-2:])
        chunk = np.searchsorted(row_stops, rows) * (len(column_stops) + 1)
        chunk += np.searchsorted(column_stops, columns)
        order = np.argsort(chunk, kind="stable")
        members = np.split(order, np.flatnonzero(np.diff(chunk[order])) + 1)
        tasks: dict[tuple[int, ...], tuple[Any, list[Box]]] = {
            (k,): (
                target._replace(x=target.x[points], y=target.y[points]),
                needs_of_positions(job, columns[points], rows[points]),
            )
            for k, points in enumerate(members)
        }
        arrays = _graph_array(group, tasks, (tuple(map(len, members)),), token)
        for k, array in zip(indices, arrays, strict=True):
            results[k] = array.rechunk({array.ndim - 1: -1})[..., np.argsort(order)]
    return results, any_inside(job.source, columns, rows)
