"""The edges of the oblique maps: rims round the points of infinite scale, and cuts.

These edges follow no meridian or parallel, so rounding a longitude and a latitude can carry a
point across one. An inverse therefore moves a point that is on an edge a few nanometres inside.
"""

from typing import NamedTuple

from auxcore._formula_api import Namespace, Real, Split


class Rim(NamedTuple):
    """The greatest value of a coordinate that grows without bound towards some point.

    A map ends where its scale is about 10⁴. Much nearer to that point, a longitude and a latitude
    in doubles could no longer fix x and y to a millimetre.
    """

    limit: Real
    slope: Real
    """How fast the coordinate grows there, for a radian on the sphere."""
    slack: Real
    """How far beyond the limit a map point counts as on it."""

    def inner(self, xp: Namespace) -> Real:
        """Return the greatest value that rounding cannot carry over the rim."""
        return self.limit - 32 * xp.input_epsilon * self.slope

    def inside(self, xp: Namespace, value: Real) -> Real:
        """Return a map point's coordinate, or NaN if it is beyond the rim."""
        inner = self.inner(xp)
        return xp.nan_unless(abs(value) <= self.limit + self.slack, xp.clip(value, -inner, inner))


class Cut(NamedTuple):
    """The oblique meridian of ±180°, along which a cylinder or a cone is cut open."""

    edge: Real
    """How many metres beyond the cut a map point counts as on it."""
    roundings: Real
    """How many roundings of the sphere's radius may carry a point across it."""

    def inside(self, xp: Namespace, lon: Split, cos_lat: Real, degree: Real) -> Split:
        """Return an oblique longitude, or NaN beyond the cut. A degree of it is so many metres."""
        margin = self.roundings * xp.input_epsilon * xp.radian

        def moved(side: Real, room: Real, cos_lat: Real, degree: Real) -> Split:
            move = margin / xp.maximum(cos_lat, margin)
            # Where the scale is large, the move and the rounding use up some of the allowance.
            slack = xp.maximum(self.edge - 4 * move * degree, self.edge / 2)
            return Split(180 * side, xp.nan_unless(-room * degree <= slack, -side * move))

        side = xp.copysign(1, lon.value)
        room = 180 - side * lon.whole - side * lon.rest
        return xp.amend(lon, room * cos_lat < margin, moved, side, room, cos_lat, degree)
