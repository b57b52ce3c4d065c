"""Eckert's sixth projection, an equal-area map of the world whose meridians are sinusoids.

As in Snyder's *Map Projections: A Working Manual*, with R = 2a/√(2 + π),

    y = R θ,    x = R λ (1 + cos θ)/2,    where θ + sin θ = (1 + ½π) sin φ.
"""

from dataclasses import dataclass
from typing import NamedTuple

from auxcore._formula_api import (
    Angle,
    Namespace,
    Polynomial,
    Real,
    Scalars,
    Split,
    horner,
)
from projections._definitions.declarations import EpsgMethod, ProjName
from projections._frame.formulas import InverseResult, Radii, RawProjection, ScaleFactors
from projections._maps.common.auxiliary_angle import Areas, AuxiliaryAngle, complement_if_polar
from projections._maps.common.known_latitude import latitude_of_angle
from projections._maps.common.pseudocylinder import (
    StraightParallels,
    WorldMap,
    cos_or_nan_at_pole,
    pseudocylindrical_scale_factors,
)

_EQUATORIAL_GUESS = 1.2853963, 0.177153, 0.0560834, 0.0351591
_POLAR_GUESS = (
    2.5707902,
    -3.3027176,
    8.3980124,
    -23.3323528,
    59.0089227,
    -111.3114186,
    128.7807724,
    -66.2465348,
)


class _SinusoidArea(NamedTuple):
    """The `AreaFunction` θ + sin θ."""

    def areas(self, t: Real, angle: Angle) -> Areas:
        # Beside t, the cancellation in 1 − cos t costs no digits that a position would show.
        return t + angle.sin, t + (1 - angle.cos)

    def derivatives(self, theta: Angle) -> tuple[Real, Real]:
        return 1 + theta.cos, -theta.sin

    def polar_guess(self, xp: Namespace, polynomial: Polynomial, cap: Real) -> Real:
        return cap * horner(polynomial, cap)


def _width(theta: Angle) -> Real:
    """Return the length of a parallel, as a fraction of the equator's."""
    return (1 + theta.cos) / 2


class _EckertVIFormulas(NamedTuple):
    parallels: StraightParallels
    auxiliary: AuxiliaryAngle
    radius: Real
    """R, in metres."""
    y_pole: Split

    def forward(self, xp: Namespace, lam: Split, phi: Angle) -> tuple[Real, Real]:
        theta, t, is_polar = self.auxiliary.theta(xp, phi)
        rise = self.radius * t
        y = xp.where(is_polar, self.y_pole.whole + (self.y_pole.rest - rise), rise)
        return self.parallels.x(lam, _width(theta)), xp.copysign(y, phi.sin)

    def inverse(self, xp: Namespace, x: Real, y: Real) -> InverseResult:
        to_pole = self.y_pole.whole - abs(y) + self.y_pole.rest
        to_pole = xp.nan_unless(to_pole >= -self.parallels.edge, to_pole)
        # The y of a pole has been rounded, so a point within that rounding counts as the pole.
        to_pole = xp.where(to_pole <= 2 * xp.input_epsilon * self.y_pole.whole, 0, to_pole)
        is_polar = to_pole < abs(y)
        t = xp.minimum(to_pole, abs(y)) / self.radius
        angle = Angle(*xp.sincos_octant(t))
        phi = self.auxiliary.latitude(xp, self.auxiliary.function.areas(t, angle), is_polar, y)
        width = _width(complement_if_polar(xp, is_polar, angle))
        return self.parallels.inverse(xp, x, width, *latitude_of_angle(xp, phi))

    def scale_factors(self, xp: Namespace, lam: Split, phi: Angle, radii: Radii) -> ScaleFactors:
        cos_phi, theta = cos_or_nan_at_pole(xp, phi), self.auxiliary.theta(xp, phi).angle
        y_north = self.radius * self.auxiliary.rate(theta, cos_phi) / radii.rho
        x_north = -lam.value * xp.degree * xp.copysign(theta.sin, phi.sin) * y_north / 2
        k = self.radius * _width(theta) / (radii.nu * cos_phi)
        return pseudocylindrical_scale_factors(xp, k, x_north, y_north)


@dataclass(frozen=True, kw_only=True, repr=False)
class EckertVI(WorldMap):
    """The equal-area map of the world with sinusoidal meridians, and poles that are lines.

    As in PROJ, the formulas of a sphere of radius a are applied to the ellipsoid's latitudes, so
    areas are exact only on a sphere. Its parameters are those of `Projection`.

    >>> [round(metres, 2) for metres in EckertVI().forward(10, 45)]
    [762469.11, 5539684.09]
    """

    _PROJ = (ProjName("eck6"),)
    _EPSG = (EpsgMethod(None, "Eckert VI", ()),)
    _CF = ()

    def _raw_projection(self, xp: Scalars) -> RawProjection:
        radius = 2 * xp.number(self.ellipsoid.a) / xp.sqrt(2 + 180 * xp.degree)
        return _EckertVIFormulas(
            parallels=StraightParallels.of(xp, radius, self._edge_tolerance(xp)),
            auxiliary=AuxiliaryAngle.of(xp, _SinusoidArea(), _EQUATORIAL_GUESS, _POLAR_GUESS),
            radius=radius,
            y_pole=Split.constant(xp, radius * 90 * xp.degree),
        )
