"""PROJ's rule for choosing among operations, turned into a stack of boxes.

PROJ goes down its list, and lets each area of use that holds the point challenge the best so far.
That is no simple ranking, but its outcome depends only on which areas hold the point. So it is
worked out beforehand, as a stack of boxes of which the last to hold a point wins.
"""

from collections.abc import Sequence
from typing import NamedTuple

from projections._transform.areas import Bounds


class AreaOfUse(NamedTuple):
    """The part of an operation's area of use that is on one side of the antimeridian."""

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

    def beats(self, holder: "AreaOfUse") -> bool:
        """Tell whether this area takes a point from one that is listed earlier."""
        if self.offshore:
            return False
        if self.accuracy != holder.accuracy:
            return self.accuracy < holder.accuracy
        if holder.preferred or (holder.named and not self.named):
            return False
        return self.size < holder.size


def _winner(areas: Sequence[AreaOfUse]) -> int:
    best = areas[0]
    for area in areas[1:]:
        if area.beats(best):
            best = area
    return best.operation


def _overlapping_sets(areas: Sequence[AreaOfUse]) -> list[int]:
    """Return each set of areas that meet at some point, as bits, the smallest sets first."""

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


def stacked(areas: Sequence[AreaOfUse], *, keep_hidden: bool) -> list[tuple[int, Bounds]]:
    """Return operations and their boxes, so that the last box to hold a point gives PROJ's choice.

    A box that others hide everywhere is of use only if those others can fail, as grids can.
    """
    if not areas:
        return []

    def members(bits: int) -> list[AreaOfUse]:
        return [area for k, area in enumerate(areas) if bits >> k & 1]

    def top_layer(bits: int) -> tuple[int, int]:
        return next(layer for layer in reversed(layers) if layer[0] & bits == layer[0])

    def overlap(bits: int) -> Bounds:
        west, south, east, north = zip(*(area.bounds for area in members(bits)), strict=True)
        return max(west), max(south), min(east), min(north)

    # A layer is a set of areas, as bits, and the operation that wins where they all overlap.
    ranking = sorted(range(len(areas)), key=lambda k: (areas[k].accuracy, areas[k].size, k))
    layers = [(1 << k, areas[k].operation) for k in reversed(ranking)]
    overlapping_sets = _overlapping_sets(areas)
    for bits in overlapping_sets:  # where the ranking is wrong, the overlap gets a box of its own
        operation = _winner(members(bits))
        if top_layer(bits)[1] != operation:
            layers.append((bits, operation))
    shown = set(layers if keep_hidden else map(top_layer, overlapping_sets))
    return [(operation, overlap(bits)) for bits, operation in layers if (bits, operation) in shown]
