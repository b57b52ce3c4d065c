"""The equal-area pseudocylindrical maps whose meridians are halves of ellipses.

On them y = b sin θ, and the eastern edge is at x = L + A cos θ. Mollweide's map has L = 0, so that
its poles are points. On Eckert's fourth they are lines, 2L long.
"""

from typing import Any, NamedTuple, Protocol, cast

from auxcore._formula_api import Angle, Namespace, Real, Scalars, Split
from projections._frame.formulas import InverseResult, Radii, ScaleFactors
from projections._maps.common.auxiliary_angle import AreaFunction, Areas, AuxiliaryAngle
from projections._maps.common.known_latitude import latitude_of_angle
from projections._maps.common.pseudocylinder import (
    StraightParallels,
    cos_or_nan_at_pole,
    pseudocylindrical_scale_factors,
)


class EllipticAreaFunction(AreaFunction, Protocol):
    """The F of such a map."""

    def areas_of_versine(self, xp: Namespace, sin: Real, versine: Real) -> Areas:
        """Return the areas at t, given sin t and 1 − cos t. It saves the inverse an arctangent."""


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

    def theta(self, xp: Namespace, x: Real, y: Real) -> tuple[Real, Angle, Real]:
        """Return x, |θ| and 1 − sin |θ| of a map point. One just outside is moved onto the edge."""
        b = self.y_pole.value
        across = xp.maximum(abs(x) - self.pole_length, 0)
        to_pole = self.y_pole.whole - abs(y) + self.y_pole.rest
        # The y of a pole has been rounded, so a point within that rounding counts as the pole.
        at_pole = across + to_pole <= 2 * xp.input_epsilon * b
        inside = xp.where(at_pole | (to_pole < 0), 0, to_pole)
        is_high = inside < abs(y)
        nearer = xp.minimum(inside, abs(y)) / b
        sin, depth = xp.either(is_high, (1 - nearer, nearer), (nearer, 1 - nearer))
        cos = xp.sqrt(xp.where(is_high, 2 * nearer, 1) - nearer * nearer)

        def onto_edge(x: Real, y: Real, across: Real, a: Real, theta: Angle, depth: Real) -> Any:
            # Near a pole the edge is almost horizontal. A point just outside it may then be far
            # from the end of its own parallel, so it is moved towards the centre of the ellipse.
            radius = xp.norm(across / a, y / b)
            excess = 1 - 1 / radius
            is_near = excess * xp.norm(across, y) <= self.tolerance
            sin, cos = abs(y) / b / radius, across / a / radius
            moved = x - xp.copysign(across * excess, x), Angle(sin, cos), cos * cos / (1 + sin)
            unmoved = x, xp.nan_unless(abs(y) <= b + self.tolerance, theta), depth
            return xp.either(is_near, moved, unmoved)

        theta, a = Angle(sin, cos), self.semi_major
        is_outside = (across - a * cos > self.tolerance) | (to_pole < 0)
        return xp.amend((x, theta, depth), is_outside, onto_edge, x, y, across, a, theta, depth)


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

    def latitude(self, xp: Namespace, theta: Angle, depth: Real, sign: Real) -> Angle:
        """Return φ in the hemisphere of a number's sign, given |θ| and `depth`, 1 − sin |θ|."""
        is_polar = theta.sin > theta.cos
        sin_t, versine_t = xp.minimum(*theta), xp.where(is_polar, depth, 1 - theta.cos)
        function = cast(EllipticAreaFunction, self.auxiliary.function)
        areas = function.areas_of_versine(xp, sin_t, versine_t)
        return self.auxiliary.latitude(xp, areas, is_polar, sign)

    def inverse(self, xp: Namespace, x: Real, y: Real) -> InverseResult:
        x, theta, depth = self.edge.theta(xp, x, y)
        phi = self.latitude(xp, theta, depth, y)
        return self.parallels.inverse(xp, x, self.width(theta), *latitude_of_angle(xp, phi))

    def scale_factors(self, xp: Namespace, lam: Split, phi: Angle, radii: Radii) -> ScaleFactors:
        cos_phi, equator = cos_or_nan_at_pole(xp, phi), self.parallels.degree.value
        theta = self.auxiliary.theta(xp, Angle(phi.sin, cos_phi)).angle
        rate = self.auxiliary.rate(theta, cos_phi) / radii.rho  # dθ per metre north
        k = equator * xp.radian * self.width(theta) / (radii.nu * cos_phi)
        narrowing = (1 - self.pole_width) * xp.copysign(theta.sin, phi.sin) * rate
        y_north = self.edge.y_pole.value * theta.cos * rate
        return pseudocylindrical_scale_factors(xp, k, -lam.value * equator * narrowing, y_north)
