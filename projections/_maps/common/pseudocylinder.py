"""What the pseudocylindrical maps share: straight parallels, each divided evenly by longitude."""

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

DOMAIN = Domain(seam=True, off_map="it lies outside the outline of the world")

_TURNS = 10
"""How far longitudes may run on without wrapping. Beside a pole that is a point, any x has a
longitude, but one so large that the latitude's last digit would move it across the map."""


class Parallels(NamedTuple):
    """The parallels of a map. Each is known by its `width`, as a fraction of the equator's."""

    degree: Split
    """The length of a degree on the map's equator."""
    edge: Real

    @staticmethod
    def of(xp: Scalars, radius: Real, edge: Real) -> "Parallels":
        """Return the parallels of a map whose equator is x = radius · λ."""
        return Parallels(Split.constant(xp, radius * xp.degree), edge)

    def x(self, lam: Split, width: Real) -> Split:
        """Return x."""
        return lam.times(self.degree).scaled(width)

    def overshoot(self, x: Real, width: Real) -> Real:
        """Return how far x lies beyond the end of its parallel."""
        return abs(x) - 180 * self.degree.value * width

    def place(
        self, xp: Namespace, x: Real, width: Real, eta: Angle, latitude: AuxiliaryLatitude
    ) -> InverseResult:
        """Return the point at x on the parallel η."""

        def at_the_end(x: Real, width: Real) -> Split:
            near = self.overshoot(x, width) <= self.edge
            return Split(xp.copysign(180, x), xp.where(near, 0, xp.nan))

        lam = self.degree.into(xp, x / xp.maximum(width, xp.epsilon**2))
        lam = xp.amend(lam, abs(lam.whole) > 360 * _TURNS, at_the_end, x, width)
        return InverseResult(lam, eta, latitude, self.degree.value * width)


def true_width(xp: Namespace, shape: MeridianEllipse, phi: Angle) -> Real:
    """Return the length of a parallel on the ground, as a fraction of the equator's."""
    # cos φ / w, as a correction to cos φ: a rounding of w itself would move its end by 2 nm.
    w = shape.rough_w(xp, phi)
    return phi.cos + phi.cos * (shape.e2 * phi.sin * phi.sin / (w + w * w))


def sheared(xp: Namespace, k: Real, x_north: Real, y_north: Real) -> ScaleFactors:
    """Return the derivatives of a map on which a step east is (k, 0), given a step north."""
    h = xp.norm(x_north, y_north)
    return ScaleFactors(
        h, k * y_north / h, k * x_north / h, Angle(-x_north, y_north).degrees(xp).value
    )


def cos_off_poles(xp: Namespace, phi: Angle) -> Real:
    """Return cos φ, or NaN at a pole, for a map whose scale is infinite there."""
    return xp.nan_unless(phi.cos > 0, phi.cos)
