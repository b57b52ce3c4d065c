"""The array that resampled values go into: its dtype, its rounding, and its mark for missing."""

import math
import os
from typing import Any

import numpy as np

from auxcore._runtime import warn
from projections.raster._bands import Variable
from projections.raster._types import Array, Values


class Result:
    """The result for one variable, with all its bands along the first axis."""

    def __init__(self, variable: Variable, shape: tuple[int, ...]) -> None:
        self._source = variable.values
        self._shape, dtype = self._source.shape[:-2] + shape, self._source.dtype
        bands_shape = (math.prod(self._source.shape[:-2]), *shape)
        is_masked = np.ma.isMaskedArray(self._source)
        self.values = np.empty(bands_shape, dtype)
        self.mask = np.zeros(bands_shape, bool) if is_masked else None
        self._nodata = variable.nodata
        self._fill = variable.nodata[0] if variable.nodata else _natural_fill(dtype)
        self._has_mark = bool(variable.nodata) or is_masked or dtype.kind in "fcmMO"
        self._marks_by_nan = dtype.kind == "f" and not is_masked and math.isnan(self._fill)
        self._has_unmarked_gaps = False

    def array(self) -> Values:
        """Return the result in the source's container."""
        values = self.values.reshape(self._shape)
        if self.mask is None:
            return values
        fill_value = self._fill if self._nodata else self._source.fill_value
        return np.ma.MaskedArray(values, self.mask.reshape(self._shape), fill_value=fill_value)

    def warn_of_unmarked_gaps(self) -> None:
        """Warn if some pixels are missing, though nothing in the result can show that."""
        if self._has_unmarked_gaps and self.values.size:
            warn(
                f"some pixels lie outside the source, and {self.values.dtype} has no NaN to show "
                "it, so they are zero: give floats or a masked array, or for integers pass nodata="
            )

    def put_missing(self, index: tuple[Any, ...], where: Any = True) -> None:
        """Mark some pixels as missing. The index is of slices."""
        np.copyto(self.values[index], np.asarray(self._fill, self.values.dtype), where=where)
        if self.mask is not None:
            np.copyto(self.mask[index], True, where=where)
        if not self._has_mark:
            self._has_unmarked_gaps = True

    def put_pixels(self, index: tuple[Any, ...], pixels: Values, missing: Any) -> None:
        """Store pixels of the source as they are. `missing` is a mask of some, or None."""
        self.values[index] = pixels
        # The source's other marks for missing become the result's own.
        others = self._nodata if self.mask is not None else self._nodata[1:]
        marks = [pixels == value for value in others]
        if pixels.dtype.kind == "f" and not self._marks_by_nan:
            marks.append(np.isnan(pixels))
        for is_marked in marks:
            missing = is_marked if missing is None else missing | is_marked
        if missing is not None and missing.any():
            self.put_missing(index, missing)

    def put_numbers(self, index: tuple[Any, ...], numbers: Array) -> None:
        """Store computed values, in which NaN means missing. They may be overwritten."""
        dtype = self.values.dtype
        missing = None if self._marks_by_nan else np.isnan(numbers)
        if dtype.kind != "f":
            numbers = self._as_integers(numbers)
        with np.errstate(invalid="ignore", over="ignore"):
            self.values[index] = numbers
        if missing is not None and missing.any():
            self.put_missing(index, missing)

    def _as_integers(self, numbers: Array) -> Array:
        """Round halves upwards, keep within the dtype's range, and keep off the nodata value."""
        limits = np.iinfo(self.values.dtype)
        # The greatest 64-bit integer is no double, and would round to one that overflows.
        highest = limits.max if limits.bits < 64 else np.nextafter(float(limits.max), 0)
        # The excess over ½ settles a tie the same way, whatever the rounding of the position.
        rounded = np.floor(numbers + (0.5 + 1e-7))
        np.clip(rounded, limits.min, highest, out=rounded)
        for nodata in self._nodata:
            collides = rounded == nodata
            if collides.any():
                goes_up = (numbers[collides] >= nodata) | (nodata == limits.min)
                rounded[collides] += np.where(goes_up & (nodata != limits.max), 1, -1)
        return rounded


def _natural_fill(dtype: np.dtype[Any]) -> Any:
    """Return what stands for a missing pixel if there is no nodata value."""
    if dtype.kind in "fc":
        return np.nan
    if dtype.kind in "mM":
        return np.array("NaT", dtype)[()]
    return None if dtype.kind == "O" else np.zeros((), dtype)[()]


def check_fits_in_memory(variables: list[Variable], shape: tuple[int, ...]) -> None:
    """Refuse results that together are larger than the machine's memory."""
    per_pixel = sum(math.prod(each.values.shape[:-2]) * each.values.itemsize for each in variables)
    needed, memory = per_pixel * math.prod(shape), _memory_size()
    if needed > memory:
        raise ValueError(
            f"the result of {' × '.join(f'{count:,}' for count in shape)} pixels would take "
            f"{needed / 1e9:,.0f} GB, and this process may have {memory / 1e9:,.0f} GB: check the "
            "target's resolution and its unit, or give the data as a dask array"
        )


def _memory_size() -> float:
    """Return the bytes that this process may use at most, as far as the system tells."""
    if os.name != "posix":
        return 2.0**40
    import resource

    limit, _ = resource.getrlimit(resource.RLIMIT_AS)
    physical = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    return physical if limit == resource.RLIM_INFINITY else min(limit, physical)
