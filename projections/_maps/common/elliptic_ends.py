"""The equal-area pseudocylindrical maps whose meridians are halves of ellipses.

On them y = b sin θ, and the eastern edge is at x = L + A cos θ. Mollweide's map has L = 0, so that
its poles are points. On Eckert's fourth they are lines, 2L long.
"""

from typing import NamedTuple

from auxcore._formula_api import Angle, Geographic, Namespace, Real, Scalars, Split
from projections._frame.formulas import InverseResult, Radii, ScaleFactors
from projections._maps.common.auxiliary_angle import AuxiliaryAngle, Theta, complement_if_polar
from projections._maps.common.pseudocylinder import (
    StraightParallels,
    cos_or_nan_at_pole,
    pseudocylindrical_scale_factors,
)


class EllipticEdge(NamedTuple):
    """An edge of the map."""

    pole_length: Real
    """L, in metres."""
    semi_major: Real
    """A, in metres."""
    y_pole: Split
    """b, in metres."""
    tolerance: Real
    """How many metres outside the edge a map point may be, and still count as on it."""

    def theta(self, xp: Namespace, x: Real, y: Real) -> tuple[Real, Theta]:
        """Return x and |θ| of a map point, after moving one just outside the edge onto it."""
        b = self.y_pole.value
        across = xp.maximum(abs(x) - self.pole_length, 0)
        to_pole = self.y_pole.whole - abs(y) + self.y_pole.rest
        # The y of a pole has been rounded, so a point within that rounding counts as the pole.
        inside = xp.where(across + to_pole <= 2 * xp.input_epsilon * b, 0, xp.maximum(to_pole, 0))
        sin = abs(y) / b
        theta = Angle(sin, xp.sqrt(xp.where(2 * sin > 1, inside * (1 + sin) / b, 1 - sin * sin)))

        def onto_edge(x: Real, y: Real, across: Real, a: Real, theta: Angle) -> tuple[Real, Angle]:
            # Near a pole the edge is almost horizontal. A point just outside it may then be far
            # from the end of its own parallel, so it is moved towards the centre of the ellipse.
            radius = xp.norm(across / a, theta.sin)
            excess = 1 - 1 / radius
            is_near = excess * xp.norm(across, y) <= self.tolerance
            moved = (
                x - xp.copysign(across * excess, x),
                Angle(theta.sin / radius, across / a / radius),
            )
            unmoved = x, xp.nan_unless(abs(y) <= b + self.tolerance, theta)
            return xp.either(is_near, moved, unmoved)

        is_outside = (across - self.semi_major * theta.cos > self.tolerance) | (to_pole < 0)
        x, theta = xp.amend((x, theta), is_outside, onto_edge, x, y, across, self.semi_major, theta)
        is_polar = theta.sin > theta.cos
        t = Split(*xp.atand_quadrant(*complement_if_polar(xp, is_polar, theta))).value * xp.degree
        return x, Theta(theta, t, is_polar)


class EllipticPseudocylinder(NamedTuple):
    """The formulas of such a map."""

    parallels: StraightParallels
    auxiliary: AuxiliaryAngle
    edge: EllipticEdge
    pole_width: Real
    """L/(L + A), the length of a pole as a fraction of the equator's."""

    @staticmethod
    def of(
        xp: Scalars, auxiliary: AuxiliaryAngle, y_pole: Real, pole_width: Real, tolerance: Real
    ) -> "EllipticPseudocylinder":
        """Work out the constants of a map that is twice as wide as it is high."""
        pole_length = 2 * y_pole * pole_width
        edge = EllipticEdge(
            pole_length, 2 * y_pole - pole_length, Split.constant(xp, y_pole), tolerance
        )
        parallels = StraightParallels.of(xp, y_pole / (90 * xp.degree), tolerance)
        return EllipticPseudocylinder(parallels, auxiliary, edge, pole_width)

    def width(self, theta: Angle) -> Real:
        """Return the length of a parallel, as a fraction of the equator's."""
        return (1 - self.pole_width) * theta.cos + self.pole_width

    def forward(self, xp: Namespace, lam: Split, phi: Angle) -> tuple[Split, Split]:
        theta = self.auxiliary.theta(xp, phi).angle
        y = self.edge.y_pole.scaled(xp.copysign(theta.sin, phi.sin))
        return self.parallels.x(lam, self.width(theta)), y

    def inverse(self, xp: Namespace, x: Real, y: Real) -> InverseResult:
        x, theta = self.edge.theta(xp, x, y)
        phi = self.auxiliary.latitude(xp, theta, y)
        return self.parallels.inverse(xp, x, self.width(theta.angle), phi, Geographic())

    def scale_factors(self, xp: Namespace, lam: Split, phi: Angle, radii: Radii) -> ScaleFactors:
        cos_phi, equator = cos_or_nan_at_pole(xp, phi), self.parallels.degree.value
        theta = self.auxiliary.theta(xp, Angle(phi.sin, cos_phi)).angle
        rate = self.auxiliary.rate(theta, cos_phi) / radii.rho  # dθ per metre north
        k = equator * xp.radian * self.width(theta) / (radii.nu * cos_phi)
        narrowing = (1 - self.pole_width) * xp.copysign(theta.sin, phi.sin) * rate
        y_north = self.edge.y_pole.value * theta.cos * rate
        return pseudocylindrical_scale_factors(xp, k, -lam.value * equator * narrowing, y_north)
