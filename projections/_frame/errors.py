"""The option ``errors="raise"``: finding the first point with no result, and saying why."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from auxcore._runtime import Kernel, blocks, pieces

_POINTS_PER_PIECE = 2**16
"""How many points are searched at a time, which bounds the memory that the search needs."""


class DomainError(ValueError):
    """A point is outside the domain, and the call said ``errors="raise"``.

    `point` is the pair of coordinates as given, and `reason` says what is wrong with it. `index` is
    its position in the broadcast input. That is empty for scalars, and for dask it is the position
    within the chunk.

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
        if not self.index:
            return f"point {self.point}: {self.reason}"
        index = self.index[0] if len(self.index) == 1 else self.index
        return f"point {self.point} at index {index}: {self.reason}"


def explain_failure(point: tuple[float, float], geographic: bool, default_reason: str) -> str:
    """Say why a point has no result.

    `geographic` tells whether the point is a longitude and a latitude. `default_reason` is returned
    if its coordinates are valid in themselves, so that it must be outside the domain.
    """
    if math.isinf(point[0]) or math.isinf(point[1]):
        return "a coordinate is infinite"
    if not geographic or abs(point[1]) <= 90:
        return default_reason
    reason = "the latitude is beyond ±90°"
    if abs(point[0]) <= 90 and abs(point[1]) <= 360:
        reason += "; longitude and latitude look swapped, and the order is (lon, lat)"
    return reason


def _raise_for_first_failure(
    inputs: Sequence[Any],
    result_at: Callable[[Any, list[Any]], Any],
    reason: Callable[[tuple[float, float]], str],
) -> None:
    """Raise `DomainError` for the first point whose result is NaN though its input is not.

    The points are searched piece by piece. ``result_at(index, piece)`` must return one output for
    the piece of the inputs at that index.
    """
    arrays = blocks.broadcast(inputs)
    shape = arrays[0].shape
    indices = pieces(shape, _POINTS_PER_PIECE) if shape else [()]
    points_before = 0
    for index in indices:
        piece = [array[index] for array in arrays]
        result = result_at(index, piece)
        # Only NaN differs from itself. Unlike `np.isnan`, this test works on mpmath's numbers too.
        failed = np.ravel(result != result)
        for values in piece:
            failed = failed & np.ravel(values == values)
        if failed.any():
            first = int(failed.argmax())
            position = tuple(map(int, np.unravel_index(points_before + first, shape)))
            point = float(np.ravel(piece[0])[first]), float(np.ravel(piece[1])[first])
            raise DomainError(point, position, reason(point))
        points_before += failed.size


def run_or_raise(
    kernel: Kernel, values: Sequence[Any], out: Any, reason: Callable[[tuple[float, float]], str]
) -> tuple[Any, ...]:
    """Run a kernel, and raise `DomainError` if a point has no result.

    ``reason(point)`` gives the explanation in that error.
    """
    if out is not None:
        # Do a dry run first, so that the caller's arrays are unchanged if there is an error.
        _raise_for_first_failure(values, lambda _, piece: blocks.run(kernel, piece)[0], reason)
        return blocks.run(kernel, values, out)
    results = blocks.run(kernel, values)
    _raise_for_first_failure(values, lambda index, _: np.asarray(results[0])[index], reason)
    return results
