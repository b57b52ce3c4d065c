"""The view of a unit sphere from a point above it, or from infinitely far away.

The orthographic, vertical perspective and geostationary projections share it. It serves for an
ellipsoid too, because stretching along the polar axis keeps rays straight and tangents tangent. A
view of the ellipsoid is therefore a view of the sphere of its parametric latitude β.
"""

import math
from typing import NamedTuple

from auxcore._formula_api import Namespace, Real, Scalars
from auxcore._runtime import number
from projections._frame.domain import Cap, Domain
from projections._maps.common.unit_vectors import Vector

CF_HEIGHT = "perspective_point_height"
"""The CF attribute for h, the height of the viewpoint above the surface."""


class Viewpoint(NamedTuple):
    """A viewpoint straight above the centre. Points have east, north and up components there.

    The image plane touches the sphere at the centre, which is the point (0, 0, 1).
    """

    q: Real
    """The up component of the points on the horizon, a/(a + h)."""
    horizon_depth: Real
    """1 − q, which is how far the horizon lies below the image plane."""
    per_disc_radius2: Real
    """1/R², where R is the radius of the globe's disc in the image plane."""
    tolerance: Real
    """An image point at the radius r counts as on the horizon if r²/R² − 1 is at most this."""
    horizon_radius: Real
    """The radius of the horizon's circle on the sphere, √(1 − q²)."""

    @staticmethod
    def of(xp: Scalars, a: float, h: float, edge: Real) -> "Viewpoint":
        """Return the viewpoint at the height h above a sphere of radius a. h may be infinite.

        A point up to `edge` outside the disc, in units of the sphere's radius, counts as on it.
        """
        if h == math.inf:
            q = xp.zero
            horizon_depth = 1 - q
        else:
            q = 1 / (1 + xp.number(h) / xp.number(a))
            horizon_depth = q * xp.number(h) / xp.number(a)
        per_disc_radius2 = (1 + q) / horizon_depth
        return Viewpoint(
            q=q,
            horizon_depth=horizon_depth,
            per_disc_radius2=per_disc_radius2,
            tolerance=2 * edge * xp.sqrt(per_disc_radius2),
            horizon_radius=xp.sqrt(horizon_depth * (1 + q)),
        )

    def rounding_error(self, xp: Namespace) -> Real:
        """Return how far below the horizon a point on it may fall when its angles are rounded."""
        return 24 * xp.input_epsilon * self.horizon_radius

    def distance_below(self, xp: Namespace, point: Vector) -> Real:
        """Return how far below the viewpoint a point is, in units of h, or NaN if it is hidden."""
        east, north, up = point
        # This equals 1 − up, which would lose its digits near the centre.
        depth = (east * east + north * north + (1 - up) * (1 - up)) / 2
        visible = depth <= self.horizon_depth + self.rounding_error(xp)
        return xp.nan_unless(visible, 1 + self.q / self.horizon_depth * depth)

    def intersect_ray(self, xp: Namespace, x: Real, y: Real) -> Vector:
        """Return where the ray through an image point first meets the sphere; NaN if it misses."""
        discriminant = 1 - (x * x + y * y) * self.per_disc_radius2
        discriminant = xp.nan_unless(discriminant >= -self.tolerance, discriminant)
        root = xp.sqrt(xp.maximum(discriminant, 0))
        reciprocal = 1 / (1 + self.q * root)
        # The last factor moves a point that is just outside the horizon onto it.
        distance = (1 + self.q) * reciprocal * (1 + xp.minimum(discriminant, 0) / 2)
        return distance * x, distance * y, (self.q + root) * reciprocal


def checked_height(h: float | None, a: float) -> float:
    """Return the height of a viewpoint in metres. Refuse one that is missing or out of range."""
    if h is None:
        raise ValueError("h is missing: give the height of the viewpoint above the surface")
    return number("h", h, a / 10**7, a * 10**10)


def visible_domain(lat_0: float, a: float, h: float, latitude: str = "geographic") -> Domain:
    """Return the part of the globe that can be seen from the height h above the latitude `lat_0`.

    `latitude` is the kind of latitude on whose sphere the horizon is a circle.
    """
    hidden = Cap(180, -lat_0, 90 + math.degrees(math.asin(a / (a + h))))
    return Domain(
        excluded_caps=(hidden,),
        latitude=latitude,
        outside_domain="it is behind the horizon",
        off_map="it lies outside the disc of the globe",
    )
