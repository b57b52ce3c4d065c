"""The direct geodesic problem: where a line ends, from its start, its azimuth and its length."""

from typing import NamedTuple

from auxcore._angles import Angle, Split
from auxcore._engines.namespace import Namespace, Real
from auxcore._lines.arcs import Arc, Circle, GeodesicConstants, ParametricLatitude, sine_sum


class GeodesicEnd(NamedTuple):
    """The end of a geodesic. The pairs may have any length."""

    lam: Split
    """Degrees east of the start, give or take whole turns."""
    phi: Angle
    alpha: Angle


def solve_direct(
    xp: Namespace, c: GeodesicConstants, start: ParametricLatitude, alpha: Angle, distance: Real
) -> GeodesicEnd:
    """Return the end of the geodesic that sets out at the azimuth α."""
    beta = start.beta.off_pole(xp)  # where an azimuth is counted from the point's own meridian
    first = Angle(beta.sin, beta.cos * alpha.cos)
    circle = Circle.through(xp, c, beta.cos * alpha.sin, first)

    # τ is to σ as the rectifying latitude is to the parametric, and grows evenly with the length.
    whole, rest = c.degree.into(xp, distance)
    stretch, ahead = circle.stretch(c), sine_sum(circle.terms(c.to_length), circle.doubled(first))
    rest = rest + (ahead * xp.radian - (whole + rest) * (stretch / (1 + stretch)))
    to_tau = Angle.from_degrees(xp, whole, rest)
    behind = sine_sum(circle.terms(c.to_arc), circle.doubled(first.plus(to_tau)))
    sigma = to_tau.rotated(xp, behind)

    last = first.plus(sigma)
    # Seen from above a pole, the end lies at `omega`, and the line passes it along `heading`.
    outward = -beta.sin * alpha.cos
    omega = Angle(alpha.sin * sigma.sin, beta.cos * sigma.cos + outward * sigma.sin)
    omega = Angle(omega.sin, omega.cos + xp.where(omega.cos == 0, xp.epsilon**4, 0))
    heading = Angle(alpha.sin * sigma.cos, outward * sigma.cos - beta.cos * sigma.sin)
    # Clairaut's azimuth would not share the rounding of the longitude, which is large near a pole.
    east, away = heading.plus(omega.mirrored(-1))
    cos2_beta = omega.sin * omega.sin + omega.cos * omega.cos
    lag = Arc.of(xp, circle, first, last, Split(whole, rest + behind * xp.radian)).lag(c)
    turned = omega.degrees(xp)
    return GeodesicEnd(
        Split(turned.whole, turned.rest - lag * xp.radian),
        Angle(last.sin, c.shape.b * xp.sqrt(cos2_beta)),
        Angle(east, last.cos * cos2_beta - last.sin * away),
    )
