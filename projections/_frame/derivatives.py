"""The derivatives of a projection, and how dual numbers find them from its forward formula."""

import math
from typing import NamedTuple, Protocol

from auxcore._formula_api import Angle, Duals, Namespace, Real, Split


class Radii(NamedTuple):
    """The ellipsoid's radii of curvature at a point, in metres."""

    rho: Real
    """The radius in the meridian."""
    nu: Real
    """The radius in the prime vertical."""


class ScaleFactors(NamedTuple):
    """The derivatives of a projection at a point, in axes turned so that the meridian points up.

    A step of one metre north on the ground becomes (0, h) on the map, and a step of one metre east
    becomes (across, along).
    """

    h: Real
    """The scale along the meridian."""
    across: Real
    """The part of the step east that is perpendicular to the meridian on the map."""
    along: Real
    """The part of the step east that is parallel to the meridian on the map."""
    convergence: Real
    """The bearing of the y axis, in degrees clockwise from north."""


class _HasForward(Protocol):
    def forward(self, xp: Namespace, lam: Split, phi: Angle) -> tuple[Real, Real]: ...


class Jacobian(NamedTuple):
    """How far x and y move for a metre east, and for a metre north."""

    x_east: Real
    x_north: Real
    y_east: Real
    y_north: Real

    def scale_factors(self, xp: Namespace) -> ScaleFactors:
        """Return the same derivatives, in axes turned so that the meridian points up."""
        x_east, x_north, y_east, y_north = self
        h = xp.norm(x_north, y_north)
        across = (x_east * y_north - y_east * x_north) / h
        along = (x_east * x_north + y_east * y_north) / h
        return ScaleFactors(h, across, along, Angle(-x_north, y_north).degrees(xp).value)


_PoleApproach = tuple[Real, Jacobian, Jacobian]
"""The cos φ to try next, the latest Jacobian, and the Jacobian before that."""


def _jacobian(
    projection: _HasForward, xp: Namespace, lam: Split, phi: Angle, radii: Radii
) -> Jacobian:
    """Differentiate `projection.forward` at a point that is not a pole."""
    duals = Duals(xp)
    # A metre east changes λ by so many degrees, and a metre north changes φ by so many radians.
    east, north = xp.radian / (radii.nu * phi.cos), 1 / radii.rho
    projected = projection.forward(
        duals,
        Split(lam.whole, duals.variable(lam.rest, first=east)),
        Angle(
            duals.variable(phi.sin, second=north * phi.cos),
            duals.variable(phi.cos, second=-north * phi.sin),
        ),
    )
    x, x_east, x_north = duals.parts(_as_number(projected[0]))
    y, y_east, y_north = duals.parts(_as_number(projected[1]))
    return xp.nan_unless(abs(x) + abs(y) < math.inf, Jacobian(x_east, x_north, y_east, y_north))


def _as_number(coordinate: Real | Split) -> Real:
    return coordinate.value if isinstance(coordinate, Split) else coordinate


def _jacobian_or_limit(
    projection: _HasForward, xp: Namespace, lam: Split, phi: Angle, radii: Radii
) -> Jacobian:
    """Differentiate `projection.forward`. At a pole, take the limit along the meridian.

    To find out whether that limit exists, the Jacobian is evaluated at two distances from the pole.
    Both are too small to matter, but one is many times the other. If the scale varies as any power
    of the distance, however slight, the two Jacobians differ and the result is NaN.
    """
    root_epsilon = xp.sqrt(xp.epsilon)
    at_pole, near, nearer = phi.cos == 0, xp.epsilon, xp.epsilon * root_epsilon

    def approach(state: _PoleApproach) -> tuple[_PoleApproach, Real]:
        cos_phi, latest, _ = state
        jacobian = _jacobian(projection, xp, lam, Angle(phi.sin, cos_phi), radii)
        return (nearer, jacobian, latest), at_pole & (cos_phi > nearer)

    # This is a loop so that compiled code holds one copy of the projection's formulas, and not two.
    unknown = Jacobian(0, 0, 0, 0)
    start = xp.where(at_pole, near, phi.cos), unknown, unknown
    _, jacobian, previous = xp.iterate(approach, start, 2)
    change = sum(abs(new - old) for new, old in zip(jacobian, previous, strict=True))
    converged = change <= root_epsilon * xp.sqrt(root_epsilon) * sum(abs(d) for d in jacobian)
    return xp.nan_unless((phi.cos > 0) | converged, jacobian)


def scale_factors_by_duals(
    projection: _HasForward, xp: Namespace, lam: Split, phi: Angle, radii: Radii
) -> ScaleFactors:
    """Return a projection's derivatives by running its `forward` on dual numbers.

    That method may use only the operations that `Duals` provides. The result is NaN outside the
    domain, and at a pole where the scale has no finite limit.
    """
    return _jacobian_or_limit(projection, xp, lam, phi, radii).scale_factors(xp)
