"""Helpers for equally spaced points along a geodesic, under pyproj's `GeodIntermediateFlag`."""

import math
from array import array
from typing import Any, NamedTuple

import numpy as np

from projections.compat._containers import Array
from projections.compat._pyproj_types import pyproj_error, unsupported_error

# The names and values are those of `pyproj.enums.GeodIntermediateFlag`.
NPTS_CEIL = 1
NPTS_TRUNC = 2
DEL_S_NO_RECALC = 16
AZIS_KEEP = 256


class GeodIntermediateReturn(NamedTuple):
    """The stand-in for pyproj's class of this name, where pyproj is not installed."""

    npts: int
    del_s: float
    dist: float
    lons: Any
    lats: Any
    azis: Any


def checked_flags(flags: int) -> int:
    """Return the flags as an integer, and refuse any that is unknown."""
    if int(flags) & ~(NPTS_CEIL | NPTS_TRUNC | DEL_S_NO_RECALC | AZIS_KEEP):
        raise unsupported_error(f"flags={int(flags)}")
    return int(flags)


def count_and_spacing(
    length: float, npts: int, del_s: float, extra_steps: int, flags: int
) -> tuple[int, float]:
    """Return the number of points on a line and the distance between them, given one of the two.

    The line is divided into ``npts + extra_steps`` steps.
    """
    if (npts == 0) == (del_s == 0):
        raise pyproj_error("GeodError", "give one of npts and del_s, and leave the other 0")
    if npts == 0:
        count = length / del_s - extra_steps
        if not math.isfinite(count):
            message = f"a line of {length} m has no steps of del_s={del_s!r}"
            raise pyproj_error("GeodError", message)
        if flags & NPTS_TRUNC:
            npts = int(count)
        elif flags & NPTS_CEIL:
            npts = math.ceil(count)
        else:
            npts = int(count + 0.5)
    if not flags & DEL_S_NO_RECALC:
        steps = npts + extra_steps
        del_s = length / steps if steps else math.nan
    return npts, float(del_s)


def fill_buffers(buffers: list[Any], results: list[Array]) -> list[Any]:
    """Write each result at the start of its buffer, and return the buffers.

    A buffer that is None is replaced by a new one.
    """
    buffers = [
        array("d", bytes(values.nbytes)) if buffer is None else buffer
        for buffer, values in zip(buffers, results, strict=True)
    ]
    views = [np.asarray(memoryview(buffer)) for buffer in buffers]
    if any(view.dtype != float or not view.flags.c_contiguous for view in views):
        message = "out_lons, out_lats and out_azis must be contiguous doubles"
        raise pyproj_error("GeodError", message)
    count = results[0].size
    sizes = [view.size for view in views]
    if min(sizes) < count:
        raise pyproj_error("GeodError", f"arrays of sizes {sizes} cannot hold {count} points")
    for view, values in zip(views, results, strict=True):
        view.reshape(-1)[:count] = values
    return buffers
