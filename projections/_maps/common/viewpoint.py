"""What the three views share: a unit sphere, seen from a point above it or from infinity.

Stretching an ellipsoid along its axis keeps rays straight and tangents tangent. So a view of the
ellipsoid is a view of the sphere of its parametric latitude β.
"""

import math
from typing import NamedTuple

from auxcore._formula_api import Namespace, Real, Scalars
from auxcore._runtime import number
from projections._frame.domain import Cap, Domain
from projections._maps.common.unit_vectors import Vector

HEIGHT = "perspective_point_height"
"""What CF calls h."""


class Eye(NamedTuple):
    """An eye straight above the point (0, 0, 1). Its picture is on the plane that touches there."""

    q: Real
    """The height of the horizon's plane, a/(a + h)."""
    depth: Real
    """1 − q."""
    per_rim2: Real
    """1/R², where R is the radius of the horizon in the picture."""
    slack: Real
    """The share by which r² may exceed R², for a point that counts as on the horizon."""
    horizon: Real
    """The horizon's own radius, √(1 − q²)."""

    @staticmethod
    def of(xp: Scalars, a: float, h: float, edge: Real) -> "Eye":
        """Return the eye at a height h. The horizon's image is `edge` radii thick."""
        q = xp.zero if h == math.inf else 1 / (1 + xp.number(h) / xp.number(a))
        depth = 1 - q if h == math.inf else q * xp.number(h) / xp.number(a)
        per_rim2 = (1 + q) / depth
        horizon = xp.sqrt(depth * (1 + q))
        return Eye(q, depth, per_rim2, 2 * edge * xp.sqrt(per_rim2), horizon)

    def rounding(self, xp: Namespace) -> Real:
        """Return how far below the horizon's plane a rounded longitude or latitude can fall."""
        return 24 * xp.input_epsilon * self.horizon

    def distance(self, xp: Namespace, point: Vector) -> Real:
        """Return how far below the eye a point is, in units of h; NaN behind the horizon."""
        east, north, up = point
        drop = (east * east + north * north + (1 - up) * (1 - up)) / 2  # 1 − up would cancel
        seen = drop <= self.depth + self.rounding(xp)
        return xp.nan_unless(seen, 1 + self.q / self.depth * drop)

    def ground(self, xp: Namespace, x: Real, y: Real) -> Vector:
        """Return where the ray through a point of the picture first meets the sphere, or NaN."""
        room = 1 - (x * x + y * y) * self.per_rim2
        room = xp.nan_unless(room >= -self.slack, room)
        root = xp.sqrt(xp.maximum(room, 0))
        share = 1 / (1 + self.q * root)
        # The last factor draws a point that is just outside the horizon onto it.
        distance = (1 + self.q) * share * (1 + xp.minimum(room, 0) / 2)
        return distance * x, distance * y, (self.q + root) * share


def checked_height(h: float | None, a: float) -> float:
    """Return the height of an eye, in metres."""
    if h is None:
        raise ValueError("h is missing: give the height of the viewpoint above the surface")
    return number("h", h, a / 10**7, a * 10**10)


def near_side(lat_0: float, a: float, h: float, latitude: str = "geographic") -> Domain:
    """Return the domain of a view."""
    return Domain(
        gaps=(Cap(180, -lat_0, 90 + math.degrees(math.asin(a / (a + h)))),),
        latitude=latitude,
        outside_domain="it is behind the horizon",
        off_map="it lies outside the disc of the globe",
    )
