"""Comparing the two sides' results, and judging the worst point in 30 digits."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from auxcore._runtime import require
from projections._crosscheck.report import AGREEMENT, Array, Columns, Comparison

RANDOM_POINTS = 10_000
"""How many random points a default sample has."""

_EXACT_DIGITS = 30

Measure = Callable[[Columns, Columns, Any, Any], Array]
"""``measure(inputs, ours, one, other)`` returns the metres between the results `one` and `other`.

The inputs and auxproj's results say where the points lie.
"""


class Exact(NamedTuple):
    """What each side should give for one point, in mpmath's numbers."""

    ours: Any
    theirs: Any
    """None if PROJ took an operation that auxproj does not have."""
    their_operation: str | None = None

    @staticmethod
    def for_both(result: Any) -> "Exact":
        """Return the results where there is no choice of operation."""
        return Exact(result, result)


def _select(columns: Columns, which: Any) -> Columns:
    return tuple(column[which] for column in columns)


def inverse_inputs(ours: Columns, theirs: Columns) -> Columns:
    """Return the points that the inverses start from: our forward results, or else PROJ's."""
    results = np.where(np.isnan(ours[0]), theirs, ours)
    return _select(tuple(results), np.isfinite(results[0]))


def compare(
    inputs: Columns,
    ours: Columns,
    theirs: Columns,
    measure: Measure,
    exact_at: Callable[[tuple[float, ...]], Exact],
) -> Comparison:
    """Compare the results of one direction."""
    points = np.column_stack(inputs)
    we_answer, they_answer = np.isfinite(ours).all(axis=0), np.isfinite(theirs).all(axis=0)
    only_we_refuse = points[they_answer & ~we_answer]
    only_proj_refuses = points[we_answer & ~they_answer]
    both = we_answer & they_answer
    if not both.any():
        nan = math.nan
        return Comparison(0, nan, nan, (nan, nan), nan, nan, only_we_refuse, only_proj_refuses)

    inputs, ours, theirs = _select(inputs, both), _select(ours, both), _select(theirs, both)
    distances = measure(inputs, ours, ours, theirs)
    worst = [int(distances.argmax())]
    worst_point = tuple(points[both][worst[0]].tolist())

    def at_worst(one: Any, other: Any) -> float:
        return float(measure(_select(inputs, worst), _select(ours, worst), one, other)[0])

    with require("mpmath").workdps(_EXACT_DIGITS):
        exact = exact_at(worst_point)
        our_error = at_worst(_select(ours, worst), exact.ours)
        if exact.theirs is None:
            proj_error, same_operation = math.nan, distances.max() <= AGREEMENT
        else:
            proj_error = at_worst(_select(theirs, worst), exact.theirs)
            our_exact = [np.array([value], object) for value in exact.ours]
            same_operation = at_worst(our_exact, exact.theirs) <= AGREEMENT
    return Comparison(
        compared=len(distances),
        largest=float(distances.max()),
        typical=float(np.median(distances)),
        worst_point=worst_point,
        our_error=our_error,
        proj_error=proj_error,
        only_we_refuse=only_we_refuse,
        only_proj_refuses=only_proj_refuses,
        other_operation=None if same_operation else exact.their_operation,
    )
