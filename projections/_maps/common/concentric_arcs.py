"""The cones whose parallels are placed by their *rise*, ρ₀ − ρ, and their nearly straight arcs.

Far along a parallel that is nearly straight, x = ρ sin θ would lose 2 nm to each of several
roundings. There x is written as the arc's length, less the small excess ρ (θ − sin θ).
"""

from typing import NamedTuple

from auxcore._formula_api import Mask, Namespace, Real, Scalars, Split
from projections._maps.common.circular_segment import SegmentArea
from projections._maps.common.cone import UnrolledCone
from projections._maps.common.pseudocylinder import StraightParallels

NEARLY_STRAIGHT = 50
"""The greatest θ of such an arc, in degrees."""


def arc_excess(xp: Namespace, g: SegmentArea, rho: Real, theta: Real) -> Real:
    """Return ρ (θ − sin θ), for θ in degrees."""
    return 2 * rho * g(theta * (xp.degree / 2))


class ConcentricArcs(NamedTuple):
    """The conversion between λ and the rise, and x and y."""

    cone: UnrolledCone
    """Its reference parallel is that of the origin."""
    parallels: StraightParallels
    """The conversion between λ and an arc's length, in which the origin's parallel has width 1."""
    g: SegmentArea

    @staticmethod
    def of(xp: Scalars, sign: int, n: Real, rho_0: Real) -> "ConcentricArcs":
        """Work out the constants."""
        cone = UnrolledCone.of(xp, sign, n, rho_0, xp.zero)
        return ConcentricArcs(
            cone, StraightParallels.of(xp, n * rho_0, xp.zero), SegmentArea.of(xp)
        )

    def _is_far_and_straight(self, lam: Split) -> Mask:
        return (abs(lam.whole) > 80) & (abs(lam.whole) * self.cone.n.value < NEARLY_STRAIGHT)

    def _width_and_excess(self, xp: Namespace, lam: Split, rise: Real) -> tuple[Real, Real]:
        rho_0, theta = self.cone.rho_0.value, lam.value * self.cone.n.value
        return 1 - rise / rho_0, arc_excess(xp, self.g, rho_0 - rise, theta)

    def project(self, xp: Namespace, lam: Split, rho: Real, rise: Real) -> tuple[Split, Split]:
        """Return x and y."""

        def along_arc(lam: Split, rise: Real) -> Split:
            width, excess = self._width_and_excess(xp, lam, rise)
            length = self.parallels.x(lam, width)
            return Split(length.whole, length.rest - excess)

        x, y = self.cone.project(xp, lam, rho, -rise)
        return xp.amend(x, self._is_far_and_straight(lam), along_arc, lam, rise), y

    def longitude(self, xp: Namespace, x: Real, y: Real, rise: Real) -> Split:
        """Return λ of a map point, whose rise is known."""

        def along_arc(x: Real, lam: Split, rise: Real) -> Split:
            return self.parallels.longitude(xp, x, *self._width_and_excess(xp, lam, rise))

        lam = self.cone.longitude(xp, x, y)
        return xp.amend(lam, self._is_far_and_straight(lam), along_arc, x, lam, rise)
