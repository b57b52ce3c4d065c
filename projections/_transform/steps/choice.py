"""The choice, point by point, of the operation that PROJ would take.

PROJ goes down its list, and lets each area that holds the point challenge the best so far. That
is no simple ranking, but its outcome depends only on which areas hold the point. So it is worked
out beforehand, as a stack of boxes of which the last to hold a point wins.
"""

from collections.abc import Sequence
from typing import NamedTuple

from auxcore._formula_api import Namespace, Real, Table

Bounds = tuple[float, float, float, float]
"""West, south, east and north."""

NONE = -1
REFUSED = -2
"""The choices that are no operation: no area holds the point, or its operation is not allowed."""


class Area(NamedTuple):
    """One side of the antimeridian of an operation's area of use."""

    operation: int
    bounds: Bounds
    """In the coordinates that come in, where PROJ too compares them."""
    accuracy: float
    """Infinity if it is unknown."""
    size: float
    offshore: bool
    named: bool
    preferred: bool
    """Whether it keeps a point against a smaller area of the same accuracy."""

    def beats(self, holder: "Area") -> bool:
        """Tell whether this area takes a point from one that is listed earlier."""
        if self.offshore or self.accuracy != holder.accuracy:
            return not self.offshore and self.accuracy < holder.accuracy
        return self.size < holder.size and not holder.preferred and self.named >= holder.named


def _winner(areas: Sequence[Area]) -> int:
    best = areas[0]
    for area in areas[1:]:
        best = area if area.beats(best) else best
    return best.operation


def _meetings(areas: Sequence[Area]) -> list[int]:
    """Return every set of areas that is all there is at some point, as bits, the smallest first."""

    def along(axis: int) -> set[int]:
        spans = [area.bounds[axis::2] for area in areas]
        ends = sorted({end for span in spans for end in span})
        # The areas that hold an end, and those that hold the stretch after it.
        return {
            sum(1 << k for k, (low, high) in enumerate(spans) if low <= start and stop <= high)
            for end, following in zip(ends, [*ends[1:], ends[-1]], strict=True)
            for start, stop in ((end, end), (end, following))
        }

    rows = along(1)
    sets = {column & row for column in along(0) for row in rows} - {0}
    return sorted(sets, key=lambda bits: (bits.bit_count(), bits))


def stacked(areas: Sequence[Area], *, keep_hidden: bool) -> list[tuple[int, Bounds]]:
    """Return operations and their boxes, so that the last box to hold a point gives PROJ's choice.

    A box that others hide everywhere is of use only if those others can fail.
    """
    if not areas:
        return []

    def members(bits: int) -> list[Area]:
        return [area for k, area in enumerate(areas) if bits >> k & 1]

    def top(bits: int) -> tuple[int, int]:
        return next(layer for layer in reversed(layers) if layer[0] & bits == layer[0])

    ranking = sorted(range(len(areas)), key=lambda k: (areas[k].accuracy, areas[k].size, k))
    layers = [(1 << k, areas[k].operation) for k in reversed(ranking)]
    meetings = _meetings(areas)
    for bits in meetings:  # where the ranking is wrong, the overlap gets a box of its own
        if top(bits)[1] != (operation := _winner(members(bits))):
            layers.append((bits, operation))
    shown = set(layers if keep_hidden else map(top, meetings))

    def overlap(bits: int) -> Bounds:
        west, south, east, north = zip(*(area.bounds for area in members(bits)), strict=True)
        return max(west), max(south), min(east), min(north)

    return [(operation, overlap(bits)) for bits, operation in layers if (bits, operation) in shown]


def choose(xp: Namespace, boxes: Table, x: Real, y: Real, failed: Sequence[Real] = ()) -> Real:
    """Return the operation for a point, or NONE, passing over those that have `failed` on it."""

    def cover(choice: Real, box: tuple[Real, ...]) -> Real:
        operation, west, south, east, north = box
        holds = (x >= west) & (x <= east) & (y >= south) & (y <= north)
        for other in failed:
            holds = holds & (abs(operation - other) > 0)
        return xp.where(holds, operation, choice)

    return xp.fold(cover, NONE, boxes)
