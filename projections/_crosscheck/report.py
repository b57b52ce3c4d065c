"""The report that a cross-check returns, and its wording."""

import dataclasses
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Columns = Sequence[Array]
"""The coordinates of some points, with one array for each axis."""

AGREEMENT = 1e-5
"""The difference in metres up to which the report says that the two sides agree."""


def length_text(metres: float) -> str:
    """Write a length to three digits, in the unit that suits it."""
    if metres >= 1000:
        return f"{float(f'{metres / 1000:.3g}'):,g} km"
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
    other_operation: str | None = None
    """The coordinate operation that PROJ took at the worst point, if auxproj took another.

    The difference is then neither side's error, and `proj_error` is measured from PROJ's own
    operation. It is NaN if auxproj does not have that operation.
    """

    def _verdict(self) -> str:
        """Say what the difference at the worst point is due to."""
        errors = f"error of auxproj {length_text(self.our_error)}"
        if not math.isnan(self.proj_error):
            errors += f", of PROJ {length_text(self.proj_error)}"
        if self.other_operation is not None:
            return f"{errors}; PROJ took another operation there, {self.other_operation!r}"
        if self.largest <= AGREEMENT:
            return f"{errors}, so they agree"
        if self.proj_error > self.our_error:
            return f"{errors}, so PROJ is further off"
        if self.our_error > self.proj_error:
            return f"{errors}, so auxproj is further off"
        return errors

    def __str__(self) -> str:
        count = "1 point compared" if self.compared == 1 else f"{self.compared} points compared"
        lines = [count]
        if self.compared:
            largest, typical = length_text(self.largest), length_text(self.typical)
            lines = [
                f"{count}: largest difference {largest}, typical {typical}",
                f"worst at {self.worst_point}: {self._verdict()}",
            ]
        for side, points in ("auxproj", self.only_we_refuse), ("PROJ", self.only_proj_refuses):
            if len(points):
                example = tuple(points[0].tolist())
                lines.append(f"only {side} refuses {len(points)}, such as {example}")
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
    """The definition that PROJ ran. A PROJ string appears as the caller wrote it."""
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


def _merged_comparison(one: Comparison, other: Comparison) -> Comparison:
    compared = one.compared + other.compared
    worst = one if one.compared and not other.largest > one.largest else other
    typical = math.nan
    if compared:
        parts = [part for part in (one, other) if part.compared]
        typical = sum(part.typical * part.compared / compared for part in parts)
    return dataclasses.replace(
        worst,
        compared=compared,
        typical=typical,
        only_we_refuse=np.concatenate([one.only_we_refuse, other.only_we_refuse]),
        only_proj_refuses=np.concatenate([one.only_proj_refuses, other.only_proj_refuses]),
    )


def merged(one: CrossCheck, other: CrossCheck) -> CrossCheck:
    """Return the report on two sets of points. Its typical difference is a mean of medians."""
    return one._replace(
        forward=_merged_comparison(one.forward, other.forward),
        inverse=_merged_comparison(one.inverse, other.inverse),
    )
