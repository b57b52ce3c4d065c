"""A map's derivatives: the form that they take, and how dual numbers find them from `forward`."""

import math
from typing import NamedTuple, Protocol

from auxcore._formula_api import Angle, Duals, Namespace, Real, Split


class Radii(NamedTuple):
    """The radii of curvature at a point, in metres."""

    rho: Real
    nu: Real


class ScaleFactors(NamedTuple):
    """The images of unit steps on the ground, in axes turned so that the meridian points up.

    A step north becomes (0, h), and a step east becomes (across, along).
    """

    h: Real
    across: Real
    along: Real
    convergence: Real
    """The bearing of the y axis, in degrees clockwise from north."""


class _Projects(Protocol):
    def forward(self, xp: Namespace, lam: Split, phi: Angle) -> tuple[Real, Real]: ...


class _Jacobian(NamedTuple):
    """How far x and y move for a metre east, and for a metre north."""

    x_east: Real
    x_north: Real
    y_east: Real
    y_north: Real


_Approach = tuple[Real, _Jacobian, _Jacobian]
"""The cos φ to try next, and the derivatives at the last two tried."""


def _jacobian(map: _Projects, xp: Namespace, lam: Split, phi: Angle, radii: Radii) -> _Jacobian:
    """Differentiate `forward` at a point that is not a pole."""
    duals = Duals(xp)
    east, north = xp.radian / (radii.nu * phi.cos), 1 / radii.rho
    image = map.forward(
        duals,
        Split(lam.whole, duals.variable(lam.rest, first=east)),
        Angle(
            duals.variable(phi.sin, second=north * phi.cos),
            duals.variable(phi.cos, second=-north * phi.sin),
        ),
    )
    (x, *x_slopes), (y, *y_slopes) = (
        duals.parts(length.value if isinstance(length, Split) else length) for length in image
    )
    return xp.nan_unless(abs(x) + abs(y) < math.inf, _Jacobian(*x_slopes, *y_slopes))


def _jacobian_or_limit(
    map: _Projects, xp: Namespace, lam: Split, phi: Angle, radii: Radii
) -> _Jacobian:
    """Differentiate `forward`; at a pole, take the limit along the meridian, or NaN if it has none.

    A pole is approached twice, at distances too small to see but far apart in ratio. A scale that
    goes as a power of the distance, however slight, differs between the two.
    """
    root = xp.sqrt(xp.epsilon)
    at_pole, near, nearer = phi.cos == 0, xp.epsilon, xp.epsilon * root

    def approach(state: _Approach) -> tuple[_Approach, Real]:
        cos, last, _ = state
        jacobian = _jacobian(map, xp, lam, Angle(phi.sin, cos), radii)
        return (nearer, jacobian, last), at_pole & (cos > nearer)

    # A loop, so that compiled code holds one copy of the map and not two.
    unknown = _Jacobian(0, 0, 0, 0)
    start = xp.where(at_pole, near, phi.cos), unknown, unknown
    _, jacobian, before = xp.iterate(approach, start, 2)
    change = sum(abs(new - old) for new, old in zip(jacobian, before, strict=True))
    settled = change <= root * xp.sqrt(root) * sum(abs(part) for part in jacobian)
    return xp.nan_unless((phi.cos > 0) | settled, jacobian)


def scale_factors_by_duals(
    map: _Projects, xp: Namespace, lam: Split, phi: Angle, radii: Radii
) -> ScaleFactors:
    """Return a map's derivatives from its `forward` alone, which must suit `Duals`.

    They are NaN outside the domain, and at a pole where the scale has no finite limit.
    """
    x_east, x_north, y_east, y_north = _jacobian_or_limit(map, xp, lam, phi, radii)
    h = xp.norm(x_north, y_north)
    across = (x_east * y_north - y_east * x_north) / h
    along = (x_east * x_north + y_east * y_north) / h
    return ScaleFactors(h, across, along, Angle(-x_north, y_north).degrees(xp).value)
