"""What a comparison with PROJ finds, with the mpmath engine as the judge of its worst point."""

import dataclasses
import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from auxcore._runtime import require

Array = NDArray[np.float64]
Columns = Sequence[Array]
_JUDGE_DIGITS = 30


def length_text(metres: float) -> str:
    """Write a length to three digits, in the unit that suits it."""
    for scale, unit in (1, "m"), (1e-3, "mm"), (1e-6, "µm"):
        if not metres < scale:
            return f"{metres / scale:.3g} {unit}"
    return f"{metres / 1e-9:.3g} nm"


@dataclasses.dataclass(frozen=True, eq=False)
class Comparison:
    """One direction of a `crosscheck`. Lengths are in metres; NaN if no point was compared.

    A length is measured on the map or on the ground, whichever makes it shorter. This leaves out
    the rounding error that the map's own distortion magnifies.

    >>> from projections import Mercator, crosscheck
    >>> crosscheck(Mercator(), [0, 0], [45, 90]).forward.only_we_refuse
    array([[ 0., 90.]])
    """

    __module__ = "projections"

    compared: int
    """How many points both sides answered."""
    largest: float
    """The largest difference."""
    typical: float
    """The median difference."""
    worst_point: tuple[float, ...]
    """The input at which the difference is largest: (lon, lat) forward, and (x, y) inverse.

    For a transformer, it is in the source's coordinates forward, and in the target's inverse.
    """
    our_error: float
    """How far this library is, at the worst point, from its formulas in 30 digits."""
    proj_error: float
    """How far PROJ is from the same."""
    only_we_refuse: Array
    """The inputs, one to a row, for which only PROJ gives a result."""
    only_proj_refuses: Array
    """The inputs for which only auxproj gives a result."""

    def __str__(self) -> str:
        lines = [f"{self.compared} point{'s' * (self.compared != 1)} compared"]
        if self.compared:
            side = "PROJ" if self.proj_error > self.our_error else "auxproj"
            verdict = f", so {side} is further off" if self.proj_error != self.our_error else ""
            lines = [
                f"{lines[0]}: largest difference {length_text(self.largest)}, "
                f"typical {length_text(self.typical)}",
                f"worst at {self.worst_point}: error of auxproj {length_text(self.our_error)}, "
                f"of PROJ {length_text(self.proj_error)}{verdict}",
            ]
        for side, points in ("auxproj", self.only_we_refuse), ("PROJ", self.only_proj_refuses):
            if len(points):
                lines.append(
                    f"only {side} refuses {len(points)}, such as {tuple(points[0].tolist())}"
                )
        return "\n  ".join(lines)


class CrossCheck(NamedTuple):
    """What `crosscheck` found. Printing it gives a report.

    >>> from projections import Mercator, crosscheck
    >>> print(crosscheck(Mercator(), 10, 50))
    +proj=merc ... against PROJ 9...
    forward: 1 point compared: largest difference ... nm, typical ... nm
    ...
    """

    definition: str
    """The string that PROJ was given."""
    proj_version: str
    """The version of PROJ that ran."""
    forward: Comparison
    """The `Comparison` of the forward direction."""
    inverse: Comparison
    """The `Comparison` of the inverse direction."""

    def __str__(self) -> str:
        title = f"{self.definition} against PROJ {self.proj_version}"
        return f"{title}\nforward: {self.forward}\ninverse: {self.inverse}"


CrossCheck.__module__ = "projections"


def merged(one: CrossCheck, other: CrossCheck) -> CrossCheck:
    """Return the report on two sets of points. Its typical difference is a mean of medians."""

    def merge(a: Comparison, b: Comparison) -> Comparison:
        compared = a.compared + b.compared
        typical = sum(c.typical * c.compared / compared for c in (a, b) if c.compared)
        return dataclasses.replace(
            b if b.largest > a.largest or not a.compared else a,
            compared=compared,
            typical=typical if compared else math.nan,
            only_we_refuse=np.concatenate([a.only_we_refuse, b.only_we_refuse]),
            only_proj_refuses=np.concatenate([a.only_proj_refuses, b.only_proj_refuses]),
        )

    return one._replace(
        forward=merge(one.forward, other.forward), inverse=merge(one.inverse, other.inverse)
    )


def rows(columns: Columns, which: Any) -> Columns:
    """Return some of the points."""
    return tuple(column[which] for column in columns)


def asked(proj: Any, columns: Columns, direction: str) -> Columns:
    """Return what one of pyproj's objects makes of some points."""
    # One spare point, since pyproj takes an array of one for a scalar.
    results = proj.transform(*(np.append(column, 0) for column in columns), direction=direction)
    return rows(results, slice(-1))


def answered(ours: Columns, theirs: Columns) -> Columns:
    """Return the points that the inverses start from: our results, or else PROJ's."""
    results = np.where(np.isnan(ours[0]), theirs, ours)
    return rows(tuple(results), np.isfinite(results[0]))


def compare(
    inputs: Columns,
    ours: Columns,
    theirs: Columns,
    apart: Callable[[Columns, Columns, Columns, Any], Array],
    judge: Callable[..., Any],
) -> Comparison:
    """Compare results. ``apart(inputs, ours, one, other)`` gives the metres from one to other."""
    points = np.column_stack(inputs)
    we_answer, they_answer = (np.isfinite(side).all(0) for side in (ours, theirs))
    refusals = points[they_answer & ~we_answer], points[we_answer & ~they_answer]
    both = we_answer & they_answer
    if not both.any():
        return Comparison(
            0, math.nan, math.nan, (math.nan, math.nan), math.nan, math.nan, *refusals
        )
    inputs, ours, theirs = (rows(columns, both) for columns in (inputs, ours, theirs))
    differences = apart(inputs, ours, ours, theirs)
    worst = [int(differences.argmax())]
    point = tuple(float(column[worst[0]]) for column in inputs)
    with require("mpmath").workdps(_JUDGE_DIGITS):
        truth = judge(*point)
        our_error, proj_error = (
            float(apart(rows(inputs, worst), rows(ours, worst), rows(side, worst), truth)[0])
            for side in (ours, theirs)
        )
    figures = float(differences.max()), float(np.median(differences))
    return Comparison(len(differences), *figures, point, our_error, proj_error, *refusals)
