"""Mollweide's projection, an equal-area map of the world in an ellipse.

As in Snyder's *Map Projections: A Working Manual*,

    y = √2 a sin θ,    x = 2√2 a λ cos θ / π,    where 2θ + sin 2θ = π sin φ.

The equation for θ has a triple root at a pole, where it loses two thirds of its digits. So it is
solved for an angle t of at most 45°, with G(t) = t − sin t cos t summed as a series:

    2t − G(t) = ½π sin φ    for t = θ, up to θ = 45°;
    G(t) = ½π (1 − sin φ)   for t = 90° − θ, in the polar part beyond that.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

from auxcore._formula_api import (
    Angle,
    Geographic,
    Mask,
    Namespace,
    Real,
    Scalars,
    Split,
    rho_xi_squared,
)
from projections._definitions.declarations import EpsgMethod, ProjName
from projections._frame.domain import Domain
from projections._frame.formulas import InverseResult, Radii, RawProjection, ScaleFactors
from projections._maps.common.circular_segment import SegmentArea
from projections._maps.common.pseudocylinder import (
    WORLD_DOMAIN,
    StraightParallels,
    cos_or_nan_at_pole,
    pseudocylindrical_scale_factors,
)
from projections._projection import Projection


def _complement_if_polar(xp: Namespace, polar: Mask, angle: Angle) -> Angle:
    """Return 90° less an angle in the polar part, and elsewhere the angle. This swaps t and θ."""
    return Angle(xp.where(polar, angle.cos, angle.sin), xp.where(polar, angle.sin, angle.cos))


class _MollweideFormulas(NamedTuple):
    parallels: StraightParallels
    y_pole: Split
    g: SegmentArea
    half_pi: Real
    sin_phi_polar: Real
    """sin φ at θ = 45°, where the polar part begins."""

    def _theta(self, xp: Namespace, phi: Angle) -> Angle:
        """Return |θ|, by Halley's method."""
        north = Angle(abs(phi.sin), phi.cos).off_pole(xp)
        polar = north.sin > self.sin_phi_polar
        target = self.half_pi * xp.where(polar, rho_xi_squared(xp, north) / 2, north.sin)

        def halley_step(state: tuple[Real, Angle], given: Any) -> tuple[tuple[Real, Angle], Mask]:
            t, _ = state
            sin_phi, target = given
            polar = sin_phi > self.sin_phi_polar
            angle, g = Angle(*xp.sincos(t)), self.g(xp, t)
            residual = xp.where(polar, g - target, 2 * t - target - g)
            sin, cos = _complement_if_polar(xp, polar, angle)
            signed_residual = xp.where(polar, residual, -residual)
            step = residual * cos / (signed_residual * sin - 2 * cos * cos * cos)
            unfinished = abs(step * step * step) > xp.epsilon * t * t * t
            return (t + step, angle.rotated(xp, step)), unfinished

        # The first estimate is from the leading terms of each equation's reverted series.
        u = xp.where(polar, xp.exp(xp.log(xp.where(polar, 3 * target / 2, 1)) / 3), target / 2)
        z = u * u
        guess = u + u * z * xp.where(polar, (35 + 6 * z) / 525, (5 + 8 * z) / 15)
        _, t = xp.iterate_on(halley_step, (guess, north), 8, (north.sin, target))
        sin, cos = _complement_if_polar(xp, polar, t)
        return Angle(sin, xp.where(phi.cos == 0, 0, cos))

    def forward(self, xp: Namespace, lam: Split, phi: Angle) -> tuple[Real, Real]:
        theta = self._theta(xp, phi)
        return self.parallels.x(lam, theta.cos), self.y_pole.scaled(xp.copysign(theta.sin, phi.sin))

    def inverse(self, xp: Namespace, x: Real, y: Real) -> InverseResult:
        b, edge = self.y_pole.value, self.parallels.edge
        to_pole = self.y_pole.whole - abs(y) + self.y_pole.rest
        # The y of a pole has been rounded, so a point within that rounding counts as the pole.
        inside = xp.where(abs(x) + to_pole <= 2 * xp.input_epsilon * b, 0, xp.maximum(to_pole, 0))
        theta = Angle(abs(y) / b, xp.sqrt(inside * (b + abs(y))) / b)

        def onto_outline(x: Real, y: Real, theta: Angle, to_pole: Real) -> tuple[Real, Angle]:
            # Near a pole the outline is almost horizontal. A point just outside it may then be far
            # from the end of its own parallel, so it is moved towards the centre of the map.
            radius = xp.norm(x / 2, y)
            near = (1 - b / radius) * xp.norm(x, y) <= edge
            cos = xp.where(near, abs(x) / (2 * radius), xp.nan_unless(to_pole >= 0, theta.cos))
            sin = xp.where(near, abs(y) / radius, theta.sin)
            return xp.where(near, x * b / radius, x), Angle(sin, cos)

        outside = (self.parallels.overshoot(x, theta.cos) > edge) | (to_pole < 0)
        x, theta = xp.amend((x, theta), outside, onto_outline, x, y, theta, to_pole)
        polar = theta.sin > theta.cos
        degrees = _complement_if_polar(xp, polar, theta).degrees(xp).value
        g_scaled = self.g(xp, degrees * xp.degree) / self.half_pi
        sin = xp.where(polar, 1 - g_scaled, degrees / 45 - g_scaled)
        cos = xp.sqrt(xp.where(polar, g_scaled, 1 - sin) * (1 + sin))
        phi = Angle(xp.copysign(sin, y), cos)
        return self.parallels.inverse(xp, x, theta.cos, phi, Geographic())

    def scale_factors(self, xp: Namespace, lam: Split, phi: Angle, radii: Radii) -> ScaleFactors:
        cos_phi, equator = cos_or_nan_at_pole(xp, phi), self.parallels.degree.value
        sin, cos = self._theta(xp, Angle(phi.sin, cos_phi))
        rate = self.half_pi * cos_phi / (2 * cos * cos * radii.rho)  # dθ per metre north
        k = equator * xp.radian * cos / (radii.nu * cos_phi)
        x_north = -lam.value * equator * xp.copysign(sin, phi.sin) * rate
        return pseudocylindrical_scale_factors(xp, k, x_north, self.y_pole.value * cos * rate)


@dataclass(frozen=True, kw_only=True, repr=False)
class Mollweide(Projection):
    """The equal-area map of the world in an ellipse, twice as wide as it is high.

    As in PROJ, the formulas of a sphere of radius a are applied to the ellipsoid's latitudes, so
    areas are exact only on a sphere. Its parameters are those of `Projection`.

    >>> [round(metres, 2) for metres in Mollweide().forward(10, 45)]
    [807702.48, 5340244.91]
    """

    _PROJ = (ProjName("moll"),)
    _EPSG = (EpsgMethod(None, "Mollweide", ()),)
    _CF = ()

    def _domain(self) -> Domain:
        return WORLD_DOMAIN

    def _check(self) -> None:
        """Do nothing, since this projection has no parameters of its own."""

    def _raw_projection(self, xp: Scalars) -> RawProjection:
        y_pole = xp.number(self.ellipsoid.a) * xp.sqrt(xp.number(2))
        half_pi = 90 * xp.degree
        return _MollweideFormulas(
            parallels=StraightParallels.of(xp, y_pole / half_pi, self._edge_tolerance(xp)),
            y_pole=Split.constant(xp, y_pole),
            g=SegmentArea.of(xp),
            half_pi=half_pi,
            sin_phi_polar=(1 + 1 / half_pi) / 2,
        )
