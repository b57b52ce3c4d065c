"""The edges of the oblique projections: limits near points of infinite scale, and cuts.

These edges follow no meridian or parallel, so rounding a longitude and a latitude can carry a
point across one. An inverse therefore moves a point that is on an edge a few nanometres inside.
Its result can then be projected again.
"""

from typing import NamedTuple

from auxcore._formula_api import Namespace, Real, Split


class CoordinateLimit(NamedTuple):
    """The greatest value allowed for a coordinate that grows without bound towards some point.

    The map ends where its scale is about 10⁴. Much nearer to that point, a longitude and a latitude
    in doubles could no longer fix x and y to a millimetre.
    """

    value: Real
    slope: Real
    """How fast the coordinate grows at the limit, per radian on the sphere."""
    tolerance: Real
    """How far beyond the limit a map point's coordinate may be, and still count as on it."""

    def safe_value(self, xp: Namespace) -> Real:
        """Return the greatest coordinate that rounding cannot carry over the limit."""
        return self.value - 32 * xp.input_epsilon * self.slope

    def clamp(self, xp: Namespace, coordinate: Real) -> Real:
        """Return a map point's coordinate, moved inside if it is at the limit, or NaN beyond."""
        safe = self.safe_value(xp)
        on_map = abs(coordinate) <= self.value + self.tolerance
        return xp.nan_unless(on_map, xp.clip(coordinate, -safe, safe))


class ObliqueAntimeridian(NamedTuple):
    """The oblique meridian of ±180°, along which an oblique cylinder or cone is cut open."""

    edge: Real
    """How many metres beyond the cut a map point may be, and still count as on it."""
    rounding_errors: Real
    """How far rounding may move a point, in units of the sphere's radius times epsilon."""

    def clamp(self, xp: Namespace, lon: Split, cos_lat: Real, degree: Real) -> Split:
        """Return an oblique longitude, moved inside if it is on the cut, or NaN beyond it.

        `cos_lat` is the cosine of the oblique latitude. `degree` is the length on the map, in
        metres, of one degree of oblique longitude at the point.
        """
        margin = self.rounding_errors * xp.input_epsilon * xp.radian

        def moved_inside(side: Real, to_cut: Real, cos_lat: Real, degree: Real) -> Split:
            move = margin / xp.maximum(cos_lat, margin)
            # Where the scale is large, the move and the rounding use up some of the tolerance.
            tolerance = xp.maximum(self.edge - 4 * move * degree, self.edge / 2)
            return Split(180 * side, xp.nan_unless(-to_cut * degree <= tolerance, -side * move))

        side = xp.copysign(1, lon.value)
        to_cut = 180 - side * lon.whole - side * lon.rest
        return xp.amend(lon, to_cut * cos_lat < margin, moved_inside, side, to_cut, cos_lat, degree)
