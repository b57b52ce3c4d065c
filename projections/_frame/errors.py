"""Finding and explaining the first point that is outside the domain."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from auxcore._runtime import Kernel, blocks, pieces

_PIECE = 2**16


class DomainError(ValueError):
    """A point is outside the domain, and the call said ``errors="raise"``.

    `point` is the pair of coordinates as given, `index` its place in the broadcast input (empty for
    scalars; within its chunk for dask), and `reason` says what is wrong with it.

    >>> from projections import Mercator
    >>> Mercator().forward([0, 10], [0, 90], errors="raise")
    Traceback (most recent call last):
    projections.DomainError: point (10.0, 90.0) at index 1: Mercator's map cannot show a pole
    """

    __module__ = "projections"

    def __init__(self, point: tuple[float, float], index: tuple[int, ...], reason: str) -> None:
        super().__init__(point, index, reason)
        self.point, self.index, self.reason = point, index, reason

    def __str__(self) -> str:
        index = self.index[0] if len(self.index) == 1 else self.index
        return f"point {self.point}{f' at index {index}' if self.index else ''}: {self.reason}"


def explain_failure(point: tuple[float, float], geographic: bool, limit: str) -> str:
    """Say why a point has no result; `limit` describes the edge of the map's own domain."""
    if math.isinf(point[0]) or math.isinf(point[1]):
        return "a coordinate is infinite"
    if not geographic or abs(point[1]) <= 90:
        return limit
    swapped = abs(point[0]) <= 90 and abs(point[1]) <= 360
    hint = "; longitude and latitude look swapped, and the order is (lon, lat)" if swapped else ""
    return f"the latitude is beyond ±90°{hint}"


def _raise_first(
    inputs: Sequence[Any],
    result_at: Callable[[Any, list[Any]], Any],
    reason: Callable[[tuple[float, float]], str],
) -> None:
    """Raise for the first point whose result is NaN though its input is not.

    ``result_at(index, inputs there)`` gives a piece of the result, so little is held at a time.
    """
    arrays = blocks.broadcast(inputs)
    shape, seen = arrays[0].shape, 0
    for index in pieces(shape, _PIECE) if shape else [()]:
        piece = [array[index] for array in arrays]
        result = result_at(index, piece)
        bad = np.ravel(result != result)
        for values in piece:
            bad = bad & np.ravel(values == values)
        if bad.any():
            first = int(bad.argmax())
            where = tuple(map(int, np.unravel_index(seen + first, shape)))
            point = float(np.ravel(piece[0])[first]), float(np.ravel(piece[1])[first])
            raise DomainError(point, where, reason(point))
        seen += bad.size


def run_or_raise(
    kernel: Kernel, values: Sequence[Any], out: Any, reason: Callable[[tuple[float, float]], str]
) -> tuple[Any, ...]:
    """Run a kernel as ``errors="raise"`` asks."""
    if out is not None:
        # A dry run first, so that a refusal leaves the caller's arrays as they were.
        _raise_first(values, lambda _, piece: blocks.run(kernel, piece)[0], reason)
        return blocks.run(kernel, values, out)
    results = blocks.run(kernel, values)
    _raise_first(values, lambda index, _: np.asarray(results[0])[index], reason)
    return results
