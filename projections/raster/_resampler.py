"""Resampling variables that are in memory, at positions that are worked out once for them all."""

import math
from collections.abc import Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from auxcore._formula_api import CallersArray, Scalars
from auxcore._runtime import kernel_type
from projections.raster._bands import Bands, Variable
from projections.raster._footprints import Footprints
from projections.raster._interpolation import (
    BILINEAR_VALUE,
    CUBIC_VALUE,
    NEAREST_OFFSET,
    OFFSET_BIAS,
    Interpolation,
)
from projections.raster._overlaps import FOOTPRINT_SUMS
from projections.raster._pixels import PixelGrid
from projections.raster._results import Result
from projections.raster._types import AVERAGE, CUBIC, NEAREST, Array, Values
from projections.raster._vectors import VectorTurn

_POINTS_PER_BLOCK = 2**14
"""If there are fewer positions than this, several bands are resampled at a time."""


class Job(NamedTuple):
    """What is to be resampled, and how."""

    source: PixelGrid
    variables: list[Variable]
    method: str
    vectors: tuple[tuple[int, int], ...] = ()
    """The indices of the variables that are the two components of each vector."""
    engine: str | None = None
    """That of the route, which is never mpmath."""


class Places(NamedTuple):
    """Where in the source some of the result's pixels lie."""

    slices: tuple[slice, ...]
    """Where they are in each band of the result."""
    shape: tuple[int, ...]
    columns: Array | None
    """Flat and contiguous. It is None if no variable needs it."""
    rows: Array | None
    footprints: Footprints | None = None
    turn: VectorTurn | None = None


def method_for(variable: Variable, method: str) -> str:
    """Return the method for a variable. What is not a quantity can only be picked."""
    is_quantity = variable.values.dtype.kind in "iuf" and not variable.is_categorical
    return method if is_quantity else NEAREST


def _interpolation(bands: Bands, spacings: list[CallersArray | None], xp: Scalars) -> Interpolation:
    column_spacings, row_spacings = (None if gaps is None else gaps.ref(xp) for gaps in spacings)
    return Interpolation(bands.window(xp), column_spacings, row_spacings)


class _VariableResampler:
    """The kernel that reads one variable."""

    def __init__(self, job: Job, variable: Variable, origin: tuple[int, int]) -> None:
        self.method = method_for(variable, job.method)
        self._bands = Bands(variable, job.source, origin, needs_numbers=self.method != NEAREST)
        self._spacings = [
            None
            if axis.centres is None or self.method != CUBIC
            else CallersArray(np.diff(axis.centres[1:-1]))
            for axis in (job.source.columns, job.source.rows)
        ]
        engine = kernel_type(job.engine)
        if self.method == NEAREST:
            self._kernel = engine(NEAREST_OFFSET, self._bands.layout)
        elif self.method == AVERAGE:
            self._sums = {
                run_length: engine(formula, self._bands.window)
                for run_length, formula in FOOTPRINT_SUMS.items()
            }
        else:
            formula = CUBIC_VALUE if self.method == CUBIC else BILINEAR_VALUE
            # A method of this object would make a cycle, and keep each of dask's chunks in memory.
            self._kernel = engine(formula, partial(_interpolation, self._bands, self._spacings))

    def _groups(self, places: Places) -> Iterator[slice]:
        """Yield the bands to take at a time."""
        size = max(_POINTS_PER_BLOCK // math.prod(places.shape), 1)
        return (slice(first, first + size) for first in range(0, len(self._bands.starts), size))

    def pixels(self, places: Places) -> Iterator[tuple[slice, Values, Any]]:
        """Yield some bands, their nearest pixels, and a mask of the missing ones or else None."""
        assert places.columns is not None
        assert places.rows is not None
        bands, offsets = self._bands, np.empty(len(places.columns))
        self._kernel.block([places.columns, places.rows], [offsets])
        outside = None
        if np.isnan(offsets.min()):
            outside = np.isnan(offsets).reshape(places.shape)
            offsets[outside.reshape(-1)] = OFFSET_BIAS
        whole_offsets = offsets.view(np.int64).reshape(1, *places.shape)
        whole_offsets -= np.float64(OFFSET_BIAS).view(np.int64)
        for group in self._groups(places):
            starts = bands.starts[group].astype(np.intp).reshape(-1, *[1] * len(places.shape))
            index = whole_offsets + starts if starts.any() or len(starts) > 1 else whole_offsets
            missing = outside
            if bands.mask is not None:
                masked = bands.mask.take(index, mode="clip")
                missing = masked if outside is None else masked | outside
            yield group, bands.memory.take(index, mode="clip"), missing

    def numbers(self, places: Places) -> Iterator[tuple[slice, Array]]:
        """Yield some bands and their values as doubles, with NaN for missing."""
        if self.method == NEAREST:
            for group, pixels, missing in self.pixels(places):
                is_missing = np.isin(pixels, self._bands.variable.nodata)
                if missing is not None:
                    is_missing |= missing
                yield group, np.where(is_missing, np.nan, pixels.astype(np.float64))
            return
        if places.footprints is not None:
            sums = self._sums[places.footprints.best_run_length()]
            for k, start in enumerate(self._bands.starts):
                yield slice(k, k + 1), places.footprints.means(sums, start)[None]
            return
        for group in self._groups(places):
            starts = self._bands.starts[group]
            assert places.columns is not None
            assert places.rows is not None
            inputs = [places.columns, places.rows]
            if len(starts) > 1:
                inputs = [np.tile(positions, len(starts)) for positions in inputs]
            values = np.empty((len(starts), len(places.columns)))
            values[:] = starts[:, None]
            flat = values.reshape(-1)
            self._kernel.block([flat, *inputs], [flat])
            yield group, values.reshape(-1, *places.shape)


class Resampler:
    """Fills the results of a job's variables, whose arrays start at some pixel of the source.

    Several threads may fill different places at once.
    """

    def __init__(self, job: Job, shape: tuple[int, ...], origin: tuple[int, int] = (0, 0)) -> None:
        self._vectors = job.vectors
        self._results = [Result(variable, shape) for variable in job.variables]
        self._readers = [
            _VariableResampler(job, variable, origin) if variable.values.size else None
            for variable in job.variables
        ]

    def fill(self, places: Places) -> None:
        """Resample all the variables at some places."""
        components = {k for pair in self._vectors for k in pair}
        for k, (reader, result) in enumerate(zip(self._readers, self._results, strict=True)):
            if reader is None or k in components:
                continue
            if reader.method == NEAREST:
                for group, pixels, missing in reader.pixels(places):
                    result.put_pixels((group, *places.slices), pixels, missing)
            else:
                for group, numbers in reader.numbers(places):
                    result.put_numbers((group, *places.slices), numbers)
        for pair in self._vectors:
            self._fill_vectors(places, pair)

    def _fill_vectors(self, places: Places, pair: tuple[int, int]) -> None:
        u_reader, v_reader = (self._readers[k] for k in pair)
        if u_reader is None or v_reader is None:
            return
        assert places.turn is not None
        for (group, u), (_, v) in zip(
            u_reader.numbers(places), v_reader.numbers(places), strict=True
        ):
            for k, component in zip(pair, places.turn.apply(u, v), strict=True):
                self._results[k].put_numbers((group, *places.slices), component)

    def leave_missing(self, index: tuple[slice, ...]) -> None:
        """Mark places that are outside the source as missing."""
        for result in self._results:
            result.put_missing((slice(None), *index))

    def arrays(self) -> list[Values]:
        """Return the results. Warn if one has missing pixels that look like values."""
        for result in self._results:
            result.warn_of_unmarked_gaps()
        return [result.array() for result in self._results]
