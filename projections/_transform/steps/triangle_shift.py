"""A shift that is linear within each triangle of a network: PROJ's `tinshift`."""

import math
from typing import NamedTuple

from auxcore._formula_api import ArrayRef, Mask, Namespace, Real, Scalars, map_leaves
from projections._transform.grids.buckets import Buckets
from projections._transform.grids.triangulation import Triangulation
from projections._transform.steps.point import Point, Vector

_NO_TRIANGLE = -1
_MARGIN = 1e-10
"""A triangle holds the points whose barycentric weights are no further below 0 than this."""
_MOST_TRIANGLES = 2**24


def _weights(xp: Namespace, corners: Vector, x: Real, y: Real) -> Vector:
    """Return a point's barycentric weights. They are NaN for a triangle with no area."""
    x1, y1, x2, y2, x3, y3 = corners
    x1, y1, x2, y2, x, y = x1 - x3, y1 - y3, x2 - x3, y2 - y3, x - x3, y - y3
    area = x1 * y2 - x2 * y1
    # A fused product would leave a rounding error in place of the 0 that equal corners give.
    per_area = 1 / xp.where(abs(area) > _MARGIN * abs(x1 * y2), area, xp.nan)
    first, second = (x * y2 - x2 * y) * per_area, (x1 * y - x * y1) * per_area
    return first, second, 1 - first - second


def _squared_distance_to_side(xp: Namespace, start: Vector, end: Vector, x: Real, y: Real) -> Real:
    dx, dy, x, y = end[0] - start[0], end[1] - start[1], x - start[0], y - start[1]
    length2 = dx * dx + dy * dy
    along = xp.clip((x * dx + y * dy) / xp.where(length2 > 0, length2, xp.nan), 0, 1)
    x, y = x - along * dx, y - along * dy
    return x * x + y * y


class TriangleShift(NamedTuple):
    """The arrays of a `TriangleIndex`, as constants."""

    buckets: Buckets
    starts: ArrayRef
    members: ArrayRef
    corners: ArrayRef
    shifts: ArrayRef
    fallback: str

    @staticmethod
    def of(triangulation: Triangulation, inverse: bool, xp: Scalars) -> "TriangleShift":
        """Return the step in one direction."""
        index = triangulation.index(inverse)
        return TriangleShift(
            map_leaves(xp.number, index.buckets),
            index.starts.ref(xp),
            index.members.ref(xp),
            index.corners.ref(xp),
            index.shifts.ref(xp),
            triangulation.fallback,
        )

    def _containing(self, xp: Namespace, x: Real, y: Real) -> Real:
        """Return the number of a triangle that holds a point, trying those of its bucket."""
        start, end = xp.gather(self.starts, self.buckets.number_at(xp, x, y), 2)

        def try_next(state: tuple[Real, Real]) -> tuple[tuple[Real, Real], Mask]:
            position, _ = state
            (triangle,) = xp.gather(self.members, position, 1)
            first, second, third = _weights(xp, xp.gather(self.corners, 6 * triangle, 6), x, y)
            inside = (first >= -_MARGIN) & (second >= -_MARGIN) & (third >= -_MARGIN)
            found = xp.where(inside, triangle, _NO_TRIANGLE)
            return (position + 1, found), (found < 0) & (position + 1 < end) & (x == x) & (y == y)

        return xp.iterate(try_next, (start, _NO_TRIANGLE), _MOST_TRIANGLES)[1]

    def nearest(self, xp: Namespace, x: Real, y: Real) -> Real:
        """Return the number of the triangle whose side or centroid is nearest, trying them all."""

        def try_next(state: Vector) -> tuple[Vector, Mask]:
            triangle, nearest, least = state
            corners = xp.gather(self.corners, 6 * triangle, 6)
            a, b, c = corners[0:2], corners[2:4], corners[4:6]
            if self.fallback == "nearest_centroid":
                dx, dy = x - (a[0] + b[0] + c[0]) / 3, y - (a[1] + b[1] + c[1]) / 3
                distance = dx * dx + dy * dy
            else:
                ab, bc, ca = (
                    _squared_distance_to_side(xp, *side, x, y) for side in ((a, b), (b, c), (c, a))
                )
                distance = xp.minimum(xp.minimum(ab, bc), ca)
            has_area = abs(_weights(xp, corners, x, y)[0]) < math.inf
            # Of triangles that share the nearest corner the first wins, whatever the rounding.
            is_nearer = has_area & (distance < least * (1 - 2**-40))
            nearest, least = xp.either(is_nearer, (triangle, distance), (nearest, least))
            return (triangle + 1, nearest, least), 6 * (triangle + 1) < self.corners.length

        start: Vector = xp.zero, _NO_TRIANGLE, xp.zero + math.inf
        return xp.iterate(try_next, start, _MOST_TRIANGLES)[1]

    def apply(self, xp: Namespace, point: Point) -> Point:
        x, y, z = point.numbers(xp)
        triangle = self._containing(xp, x, y)
        if self.fallback != "none":
            outside = (triangle < 0) & (abs(x) + abs(y) < math.inf)
            triangle = xp.amend(
                triangle, outside, lambda step, x, y: step.nearest(xp, x, y), self, x, y
            )
        weights = _weights(xp, xp.gather(self.corners, 6 * triangle, 6), x, y)
        first, second, third = xp.nan_unless(triangle >= 0, weights)
        shifts = xp.gather(self.shifts, 9 * triangle, 9)
        dx, dy, dz = (
            first * shifts[k] + second * shifts[3 + k] + third * shifts[6 + k] for k in range(3)
        )
        return point.moved_to(x + dx, y + dy, z + dz)
