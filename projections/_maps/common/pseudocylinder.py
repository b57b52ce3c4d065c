"""What the pseudocylindrical projections share: straight parallels, evenly divided by longitude.

Each projection supplies the y of a parallel and its *width*, which is its length on the map as a
fraction of the equator's. Then x is proportional to λ times the width.
"""

from typing import NamedTuple

from auxcore._formula_api import (
    Angle,
    AuxiliaryLatitude,
    MeridianEllipse,
    Namespace,
    Real,
    Scalars,
    Split,
)
from projections._frame.domain import Domain
from projections._frame.formulas import InverseResult, ScaleFactors

WORLD_DOMAIN = Domain(seam=True, off_map="it lies outside the outline of the world")

_MAX_TURNS = 10
"""How many turns of longitude the inverse allows when longitudes are not wrapped.

Next to a pole that is a point, any x has a longitude. But it is so large that the last digit of the
latitude would move the point across the map.
"""


class StraightParallels(NamedTuple):
    """The conversion between λ and x along a parallel of a given width."""

    degree: Split
    """The length of one degree of the equator on the map, in metres."""
    edge: Real
    """How many metres outside the outline a map point may be, and still count as on it."""

    @staticmethod
    def of(xp: Scalars, radius: Real, edge: Real) -> "StraightParallels":
        """Return the parallels of a map whose equator is x = radius · λ."""
        return StraightParallels(Split.constant(xp, radius * xp.degree), edge)

    def x(self, lam: Split, width: Real) -> Split:
        """Return x at the longitude λ."""
        return lam.times(self.degree).scaled(width)

    def overshoot(self, x: Real, width: Real) -> Real:
        """Return how far x lies beyond the end of its parallel."""
        return abs(x) - 180 * self.degree.value * width

    def inverse(
        self, xp: Namespace, x: Real, width: Real, eta: Angle, latitude: AuxiliaryLatitude
    ) -> InverseResult:
        """Return the point at x on a parallel. `eta` and `latitude` are passed on to the result."""

        def onto_outline(x: Real, width: Real) -> Split:
            near = self.overshoot(x, width) <= self.edge
            return Split(xp.copysign(180, x), xp.where(near, 0, xp.nan))

        lam = self.degree.divide_into(xp, x / xp.maximum(width, xp.epsilon**2))
        lam = xp.amend(lam, abs(lam.whole) > 360 * _MAX_TURNS, onto_outline, x, width)
        return InverseResult(lam, eta, latitude, self.degree.value * width)


def true_parallel_width(xp: Namespace, shape: MeridianEllipse, phi: Angle) -> Real:
    """Return the length of a parallel on the ellipsoid, as a fraction of the equator's."""
    # This is cos φ / w, written as a small correction to cos φ. Dividing by the rounded w would
    # move the end of the parallel by 2 nm.
    w = shape.rough_w(xp, phi)
    return phi.cos + phi.cos * (shape.e2 * phi.sin * phi.sin / (w + w * w))


def pseudocylindrical_scale_factors(
    xp: Namespace, k: Real, x_north: Real, y_north: Real
) -> ScaleFactors:
    """Return the factors where a metre east is (k, 0) on the map, and a metre north is as given."""
    h = xp.norm(x_north, y_north)
    return ScaleFactors(
        h, k * y_north / h, k * x_north / h, Angle(-x_north, y_north).degrees(xp).value
    )


def cos_or_nan_at_pole(xp: Namespace, phi: Angle) -> Real:
    """Return cos φ, or NaN at a pole, for a map whose scale is infinite there."""
    return xp.nan_unless(phi.cos > 0, phi.cos)
