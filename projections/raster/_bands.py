"""A raster's array as the formulas read it: a run of memory, and the bands within that."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.lib.stride_tricks import as_strided

from auxcore._formula_api import CallersArray, Scalars
from auxcore._runtime import cached_property
from projections.raster._pixels import PixelGrid
from projections.raster._types import Array, Values
from projections.raster._window import LONGEST_RUN, Layout, Window


class Variable(NamedTuple):
    """An array to resample, whose last two axes are rows and columns."""

    values: Any
    """A NumPy, masked or dask array."""
    nodata: tuple[Any, ...] = ()
    """The values that mean missing, of the array's dtype. The result uses the first."""
    is_component: bool = False
    """Whether it is part of a vector, and so changes its sign over a pole."""
    is_categorical: bool = False


class Bands:
    """The bands of a variable, which holds a window on the source from some row and column on."""

    def __init__(
        self, variable: Variable, grid: PixelGrid, origin: tuple[int, int], needs_numbers: bool
    ) -> None:
        self.variable, self._grid, self._origin = variable, grid, origin
        values = np.asarray(np.ma.getdata(variable.values))
        mask: Any = np.ma.getmask(variable.values)
        if needs_numbers and not CallersArray.takes(values.dtype):
            native = values.dtype.newbyteorder("=")
            values = values.astype(native if CallersArray.takes(native) else np.float64)
        if values.dtype.hasobject or any(stride % values.itemsize for stride in values.strides):
            values = np.ascontiguousarray(values)
        has_mask = mask is not np.ma.nomask
        if has_mask and _strides(mask) != _strides(values):
            values, mask = np.ascontiguousarray(values), np.ascontiguousarray(mask)

        self.memory, first = _memory_of(values)
        self.mask = _memory_of(mask)[0] if has_mask else None
        *leading_strides, self._row_stride, self._column_stride = _strides(values)
        self._shape = values.shape[-2:]
        starts = np.array(float(first))
        for count, stride in zip(values.shape[:-2], leading_strides, strict=True):
            starts = np.add.outer(starts, stride * np.arange(count))
        self.starts: Array = starts.reshape(-1)
        """The index in `memory` of each band's first pixel."""

    @cached_property
    def _readable(self) -> list[CallersArray | None]:
        """The values, the mask and the opposite columns. A kernel's references need them alive."""
        mask_bytes = None if self.mask is None else self.mask.view(np.uint8)
        arrays = self.memory, mask_bytes, self._grid.opposite_columns
        return [None if array is None else CallersArray(array) for array in arrays]

    def layout(self, xp: Scalars) -> Layout:
        """Return the constants that say where the pixels are."""
        grid = self._grid
        strides = self._row_stride, self._column_stride
        numbers = *grid.shape, grid.columns_per_turn, *self._origin, *self._shape, *strides
        crosses_seam = bool(self._origin[1] + self._shape[1] > grid.shape[1])
        return Layout._make([*map(xp.number, numbers), crosses_seam])

    def window(self, xp: Scalars) -> Window:
        """Return the constants by which a formula reads the pixels, while this object lives."""
        values, mask, opposites = (
            None if each is None else each.ref(xp) for each in self._readable
        )
        assert values is not None
        nodata = [float(value) for value in self.variable.nodata if not math.isnan(value)]
        first_mirror, last_mirror = map(xp.number, self._grid.mirrors)
        return Window(
            self.layout(xp),
            values,
            mask,
            tuple(map(xp.number, nodata)),
            # A run of pixels is read at once, and the memory must be long enough for that.
            has_unit_stride=self._column_stride == 1 and len(self.memory) >= LONGEST_RUN,
            mirrors=(first_mirror, last_mirror),
            sign_over_pole=xp.number(-1 if self.variable.is_component else 1),
            opposites=opposites,
        )


def _strides(array: Values) -> list[int]:
    """Return an array's strides in elements. That of an axis of one element counts as 1."""
    pairs = zip(array.shape, array.strides, strict=True)
    return [stride // array.itemsize if count > 1 else 1 for count, stride in pairs]


def _memory_of(array: Values) -> tuple[Values, int]:
    """Return the memory that an array spans as a flat array, and its first element's index."""
    if array.flags.c_contiguous:
        return array.reshape(-1), 0
    spans = [
        stride * (count - 1) for count, stride in zip(array.shape, _strides(array), strict=True)
    ]
    ascending = array[tuple(slice(None, None, -1 if span < 0 else 1) for span in spans)]
    length = sum(map(abs, spans)) + 1
    memory = as_strided(ascending, (length,), (array.itemsize,), writeable=False)
    return memory, sum(-span for span in spans if span < 0)
