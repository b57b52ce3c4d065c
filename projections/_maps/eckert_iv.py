"""Eckert's fourth projection, an equal-area map of the world whose ends are semicircles.

As in Snyder's *Map Projections: A Working Manual*, with b = 2a √(π/(4 + π)),

    y = b sin θ,    x = b λ (1 + cos θ)/π,    where θ + sin θ cos θ + 2 sin θ = (2 + ½π) sin φ.

The equation for θ has a double root at a pole, so its polar form is written without cancellation.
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
from projections._maps.mollweide import EllipseArea

_EQUATORIAL_GUESS = 0.8926962, 0.1781896, 0.078708, 0.0944002, -0.0830812, 0.161136
_POLAR_GUESS = 1.8896507, -1.189432, 2.1259426, -3.5742656, 5.4218004, -5.415443, 2.5119073


def _with_square(ends: Areas, sin: Real, versine: Real) -> Areas:
    """Add the areas of the square in the middle of the map, given sin t and 1 − cos t."""
    equatorial, polar = ends
    return equatorial + 2 * sin, polar + 2 * versine


class _StadiumArea(NamedTuple):
    """The `EllipticAreaFunction`: that of the round ends, plus 2 sin θ for the square between."""

    ends: EllipseArea

    def areas(self, t: Real, angle: Angle) -> Areas:
        versine = angle.sin * angle.sin / (1 + angle.cos)
        return _with_square(self.ends.areas(t, angle), angle.sin, versine)

    def areas_of_versine(self, xp: Namespace, sin: Real, versine: Real) -> Areas:
        return _with_square(self.ends.areas_of_versine(xp, sin, versine), sin, versine)

    def derivatives(self, theta: Angle) -> tuple[Real, Real]:
        first, second = self.ends.derivatives(theta)
        return first + 2 * theta.cos, second - 2 * theta.sin

    def polar_guess(self, xp: Namespace, polynomial: Polynomial, cap: Real) -> Real:
        root = xp.sqrt(cap)
        return root * horner(polynomial, root)


@dataclass(frozen=True, kw_only=True, repr=False)
class EckertIV(WorldMap):
    """The equal-area map of the world with round ends, and poles half as long as the equator.

    As in PROJ, the formulas of a sphere of radius a are applied to the ellipsoid's latitudes, so
    areas are exact only on a sphere. Its parameters are those of `Projection`.

    >>> [round(metres, 2) for metres in EckertIV().forward(10, 45)]
    [824527.73, 5555710.74]
    """

    _PROJ = (ProjName("eck4"),)
    _EPSG = (EpsgMethod(None, "Eckert IV", ()),)
    _CF = ()

    def _raw_projection(self, xp: Scalars) -> RawProjection:
        area = _StadiumArea(EllipseArea(SegmentArea.of(xp)))
        auxiliary = AuxiliaryAngle.of(xp, area, _EQUATORIAL_GUESS, _POLAR_GUESS)
        pi = 180 * xp.degree
        y_pole = 2 * xp.number(self.ellipsoid.a) * xp.sqrt(pi / (4 + pi))
        pole_width = xp.number(1) / 2
        return EllipticPseudocylinder.of(
            xp, auxiliary, y_pole, pole_width, self._edge_tolerance(xp)
        )
