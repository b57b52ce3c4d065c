"""What the pseudocylindrical projections share: straight parallels, evenly divided by longitude.

Each projection supplies the y of a parallel and its *width*, which is its length on the map as a
fraction of the equator's. Then x is proportional to λ times the width.
"""

from dataclasses import dataclass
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
from projections._projection import Projection

_MAX_TURNS = 10
"""How many turns of longitude the inverse allows when longitudes are not wrapped.

Next to a pole that is a point, any x has a longitude. But it is so large that the last digit of the
latitude would move the point across the map.
"""


@dataclass(frozen=True, kw_only=True, repr=False)
class WorldMap(Projection):
    """The base of the maps that show the whole globe within an outline."""

    def _domain(self) -> Domain:
        return Domain(seam=True, off_map="it lies outside the outline of the world")

    def _check(self) -> None:
        """Do nothing, since most such maps have no parameters of their own."""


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

    def longitude(self, xp: Namespace, x: Real, width: Real, rest: Real = 0) -> Split:
        """Return λ at x + `rest`, however far beyond the end of its parallel that is."""
        # Dividing x by the width would round at full size, so only a remainder is divided.
        width = xp.maximum(width, xp.epsilon**2)
        per_metre = 1 / (self.degree.value * width)
        whole = xp.rint((x + rest) * per_metre)
        reached = Split(whole * self.degree.whole, whole * self.degree.rest).scaled(width)
        return Split(whole, (x - reached.whole + rest - reached.rest) * per_metre)

    def bounded_longitude(self, xp: Namespace, x: Real, width: Real, rest: Real = 0) -> Split:
        """Return λ at x + `rest`, or NaN if that is more than `_MAX_TURNS` away."""

        def onto_outline(x: Real, width: Real) -> Split:
            near = self.overshoot(x, width) <= self.edge
            return Split(xp.copysign(180, x), xp.where(near, 0, xp.nan))

        lam = self.longitude(xp, x, width, rest)
        return xp.amend(lam, abs(lam.whole) > 360 * _MAX_TURNS, onto_outline, x + rest, width)

    def inverse(
        self,
        xp: Namespace,
        x: Real,
        width: Real,
        eta: Angle,
        latitude: AuxiliaryLatitude,
        rest: Real = 0,
    ) -> InverseResult:
        """Return the point at x + `rest` on a parallel. The result has `eta` and `latitude` too."""
        lam = self.bounded_longitude(xp, x, width, rest)
        return InverseResult(lam, eta, latitude, self.degree.value * width)


def true_parallel_width(xp: Namespace, shape: MeridianEllipse, phi: Angle) -> Real:
    """Return the length of a parallel on the ellipsoid, as a fraction of the equator's."""
    # This is cos φ / w, written as a small correction to 1 near the equator, and elsewhere to
    # cos φ. Dividing by the rounded w would move the end of the parallel by 2 nm.
    w, is_low = shape.w(xp, phi), 8 * phi.cos > 7
    numerator = xp.where(is_low, -shape.b * shape.b, shape.e2 * phi.cos) * (phi.sin * phi.sin)
    return xp.where(is_low, 1, phi.cos) + numerator / (w * (w + xp.where(is_low, phi.cos, 1)))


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
