"""Mollweide's projection, an equal-area map of the world in an ellipse.

As in Snyder's *Map Projections: A Working Manual*,

    y = √2 a sin θ,    x = 2√2 a λ cos θ / π,    where θ + sin θ cos θ = ½π sin φ.

The equation for θ has a triple root at a pole, where it would lose two thirds of its digits. So its
left side is written with G(t) = t − sin t cos t, which is summed as a series.
"""

from dataclasses import dataclass
from typing import NamedTuple

from auxcore._formula_api import Angle, Namespace, Polynomial, Real, Scalars, horner
from projections._definitions.declarations import EpsgMethod, ProjName
from projections._frame.formulas import RawProjection
from projections._maps.common.auxiliary_angle import Areas, AuxiliaryAngle
from projections._maps.common.circular_segment import SegmentArea
from projections._maps.common.elliptic_ends import EllipticPseudocylinder
from projections._maps.common.pseudocylinder import WorldMap

_EQUATORIAL_GUESS = 0.7854012, 0.161077, 0.088687, -0.0215062, 0.2989281, -0.4311478, 0.3454855
_POLAR_GUESS = 1.330669, 0.1571787, 0.0462027, 0.0255738


class EllipseArea(NamedTuple):
    """The `EllipticAreaFunction` θ + sin θ cos θ."""

    g: SegmentArea

    def areas(self, t: Real, angle: Angle) -> Areas:
        segment = self.g(t)
        return 2 * t - segment, segment

    def areas_of_versine(self, xp: Namespace, sin: Real, versine: Real) -> Areas:
        excess = xp.arc_excess(versine)
        return 2 * sin + sin * (excess - versine), sin * (excess + versine)

    def derivatives(self, theta: Angle) -> tuple[Real, Real]:
        return 2 * theta.cos * theta.cos, -4 * theta.sin * theta.cos

    def polar_guess(self, xp: Namespace, polynomial: Polynomial, cap: Real) -> Real:
        cube_root = xp.exp(xp.log(cap) / 3)
        return cube_root * horner(polynomial, cube_root * cube_root)


def mollweide_formulas(xp: Scalars, radius: float, tolerance: Real) -> EllipticPseudocylinder:
    """Return the formulas for a sphere. `GoodeHomolosine` uses them too."""
    area = EllipseArea(SegmentArea.of(xp))
    auxiliary = AuxiliaryAngle.of(xp, area, _EQUATORIAL_GUESS, _POLAR_GUESS)
    y_pole = xp.number(radius) * xp.sqrt(xp.number(2))
    return EllipticPseudocylinder.of(xp, auxiliary, y_pole, xp.zero, tolerance)


@dataclass(frozen=True, kw_only=True, repr=False)
class Mollweide(WorldMap):
    """The equal-area map of the world in an ellipse, twice as wide as it is high.

    As in PROJ, the formulas of a sphere of radius a are applied to the ellipsoid's latitudes, so
    areas are exact only on a sphere. Its parameters are those of `Projection`.

    >>> [round(metres, 2) for metres in Mollweide().forward(10, 45)]
    [807702.48, 5340244.91]
    """

    _PROJ = (ProjName("moll"),)
    _EPSG = (EpsgMethod(None, "Mollweide", ()),)
    _CF = ()

    def _raw_projection(self, xp: Scalars) -> RawProjection:
        return mollweide_formulas(xp, self.ellipsoid.a, self._edge_tolerance(xp))
