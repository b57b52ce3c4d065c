"""From the coordinates of pixels' centres to an affine transformation."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from projections.raster._types import Affine, Array

_GAP = 4
"""A step that is so many times one next to it is a gap in the grid, and not a wide pixel."""
_NEARBY = 3
"""The usual step at a place is the median of the step there and of so many on each side."""


class Spacing(NamedTuple):
    """How the pixels lie along one axis."""

    step: float
    edge: float
    """Where the first pixel starts, if all are one step wide."""
    centres: Array | None
    """The even positions of the centres, if they are unevenly spaced."""
    roll: int = 0
    """The index of the pixel that must come first, if the axis closes up across its ends."""
    blanks: tuple[int, ...] = ()
    """The indices, after the roll, before which a missing pixel must be inserted to mark a gap."""


def spacing_of(
    name: Any, given: Any, period: float, known_step: float | None, *, allows_gaps: bool = False
) -> Spacing:
    """Return the spacing of the centres along an axis that repeats after a period, or never.

    A gap is refused, unless `allows_gaps`. The spacing then includes blank pixels that cover it.
    """
    values = np.asarray(given, np.float64)
    if not len(values) or not np.isfinite(values).all():
        raise ValueError(f"the coordinate {name!r} is empty, or has missing values")
    if len(values) == 1:
        if known_step is None:
            raise ValueError(f"the coordinate {name!r} has one value, so its pixels have no size")
        return Spacing(known_step, values[0] - known_step / 2, None)

    # Coordinates are often stored in single precision, or were once.
    is_single = np.array_equal(values, values.astype(np.float32))
    rounding = abs(values).max() * (2.0**-23 if is_single else 2.0**-48)
    roll = 0
    if period < math.inf:
        values, roll = _in_order_round_globe(values, period)
    steps = np.diff(values)
    if not ((steps > 0).all() or (steps < 0).all()):
        raise ValueError(
            f"the coordinate {name!r} is not monotonic, but must rise or fall steadily: sort the "
            "data by it, and drop any repeats"
        )
    blanks: tuple[int, ...] = ()
    if allows_gaps:
        values, blanks = _with_blanks(values, period)
    else:
        _refuse_gaps(name, values)

    count = len(values)
    step = float(values[-1] - values[0]) / (count - 1)
    if period < math.inf and abs(count * abs(step) - period) <= 2 * rounding:
        step = math.copysign(period / count, step)
    misfits = values - (values[0] + step * np.arange(count))
    edge = float(values[0]) - step / 2
    if abs(misfits).max() <= max(min(2 * rounding, 0.05 * abs(step)), 1e-7 * abs(step)):
        return Spacing(step, edge, None, roll, blanks)
    return Spacing(step, edge, (values - edge) / step, roll, blanks)


def _refuse_gaps(name: Any, values: Array) -> None:
    sizes = abs(np.diff(values))
    neighbours = np.minimum(np.append(np.inf, sizes[:-1]), np.append(sizes[1:], np.inf))
    if (sizes > _GAP * neighbours).any():
        after = values[np.argmax(sizes / neighbours)]
        raise ValueError(
            f"the coordinate {name!r} has a gap after {after:g}: fill it with missing values, as "
            "by reindex, or take the two sides apart"
        )


def find_gaps(sizes: Array) -> tuple[list[int], Array]:
    """Return the indices of the steps that are gaps, and the usual size of a step near each step.

    A change from fine steps to coarse ones is no gap. On an axis that is otherwise even, a single
    row that was dropped is one.
    """
    windows = sliding_window_view(np.pad(sizes, _NEARBY, "reflect"), 2 * _NEARBY + 1)
    usual = np.median(windows, axis=1)
    is_gap = sizes > 1.5 * usual
    others = sizes[~is_gap]
    is_otherwise_even = len(others) > 2 * _NEARBY and np.ptp(others) < 0.01 * others.min()
    if not is_otherwise_even:
        is_gap = sizes > _GAP * usual
    return np.flatnonzero(is_gap & (usual > 0)).tolist(), usual


def _with_blanks(values: Array, period: float) -> tuple[Array, tuple[int, ...]]:
    """Return the centres with more at the sides of each gap, and the index that each precedes."""
    sizes, direction = abs(np.diff(values)), np.sign(values[1] - values[0])
    gaps, usual = find_gaps(sizes)
    if not gaps:
        return values, ()
    # The way round the back of the globe is a gap too, or it might pass for one more wide step.
    across_ends, usual_at_ends = period - abs(values[-1] - values[0]), max(usual[0], usual[-1])
    if 1.5 * usual_at_ends < across_ends < 2 * sizes.max():
        gaps.append(len(sizes))
        sizes, usual = np.append(sizes, across_ends), np.append(usual, usual_at_ends)
    indices, centres = [], []
    for k in gaps:
        has_room_for_two = sizes[k] > 2.5 * usual[k]
        for offset in (usual[k], sizes[k] - usual[k]) if has_room_for_two else (sizes[k] / 2,):
            indices.append(k + 1)
            centres.append(values[k] + direction * offset)
    return np.insert(values, indices, centres), tuple(indices)


def _in_order_round_globe(values: Array, period: float) -> tuple[Array, int]:
    """Return longitudes with no jump of a turn, and the index that had to come first for that."""
    steps = np.diff(values)
    short_steps = steps - period * np.round(steps / period)
    direction = np.sign(short_steps[np.argmin(abs(short_steps))])
    # A step against the direction, of over half a turn, is the seam: 350 to 0, or 180 to −179.
    is_seam = steps * direction < -period / 2
    values = values + direction * period * np.append(0, np.cumsum(is_seam))
    sizes = np.diff(values) * direction
    across_ends = period - abs(values[-1] - values[0])
    widest = int(np.argmax(sizes))
    # Longitudes 0…19 and 340…359 are one run, which starts in the middle.
    if across_ends > 0 and sizes[widest] > _GAP * max(across_ends, sizes.min()):
        roll = widest + 1
        return np.append(values[roll:] - direction * period, values[:roll]), roll
    return values, 0


def affine_of_mesh(x: Any, y: Any) -> Affine | None:
    """Return the transformation of two-dimensional coordinates, or None if they have none.

    They are xarray's variables, with rows first. Only a sample of them is read.
    """
    if min(x.shape) < 2:
        return None
    rows, columns = (np.unique(np.linspace(0, count - 1, 17).astype(int)) for count in x.shape)
    coefficients, misfit = [], 0.0
    for variable in x, y:
        values = np.asarray(variable[rows][:, columns].values, np.float64)
        across = (values[0, -1] - values[0, 0]) / columns[-1]
        down = (values[-1, 0] - values[0, 0]) / rows[-1]
        plane = values[0, 0] + across * columns + down * rows[:, None]
        misfit = np.maximum(misfit, abs(values - plane).max())
        coefficients += [float(across), float(down), float(values[0, 0] - (across + down) / 2)]
    a, b, c, d, e, f = coefficients
    return (a, b, c, d, e, f) if misfit < 1e-6 * math.sqrt(abs(a * e - b * d)) else None
