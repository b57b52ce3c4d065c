"""The direct geodesic problem: where a line ends, from its start, its azimuth and its length.

The symbols are those of C. F. F. Karney, *Algorithms for geodesics* (2013): see `arcs`.
"""

from typing import NamedTuple

from auxcore._angles import Angle, Split
from auxcore._engines.namespace import Namespace, Real
from auxcore._lines.arcs import (
    GeodesicConstants,
    GreatCircle,
    GreatCircleArc,
    ParametricLatitude,
    sine_sum,
)


class GeodesicEnd(NamedTuple):
    """The end of a geodesic. The sines and cosines are not normalised: only their ratios count."""

    lam: Split
    """The longitude in degrees east of the start, up to whole turns."""
    phi: Angle
    """The geographic latitude."""
    alpha: Angle
    """The azimuth."""


class GeodesicLine(NamedTuple):
    """The geodesic that sets out from a point at the azimuth α."""

    beta: Angle
    alpha: Angle
    first: Angle
    """The start, as a point of the `circle`."""
    circle: GreatCircle

    @staticmethod
    def of(
        xp: Namespace, c: GeodesicConstants, start: ParametricLatitude, alpha: Angle
    ) -> "GeodesicLine":
        """Return the line from a start."""
        # Moving off a pole makes the azimuth there count from the point's own meridian.
        beta = start.beta.off_pole(xp)
        first = Angle(beta.sin, beta.cos * alpha.cos)
        circle = GreatCircle.through(xp, c, beta.cos * alpha.sin, first)
        return GeodesicLine(beta, alpha, first, circle)

    def arc(self, xp: Namespace, sigma: Angle, degrees: Split) -> GreatCircleArc:
        """Return the first part of the line, whose σ is given in both forms."""
        return GreatCircleArc.of(xp, self.circle, self.first, self.first.plus(sigma), degrees)

    def end(self, xp: Namespace, c: GeodesicConstants, sigma: Angle, degrees: Split) -> GeodesicEnd:
        """Return the point that the line reaches after an arc σ, which is given in both forms."""
        beta, alpha, arc = self.beta, self.alpha, self.arc(xp, sigma, degrees)
        _, last = arc.ends
        # Project on to the plane of the equator. There `omega` is the position of the end, whose
        # direction is the sphere's longitude, and `heading` is the direction of travel.
        outward = -beta.sin * alpha.cos
        omega = Angle(alpha.sin * sigma.sin, beta.cos * sigma.cos + outward * sigma.sin)
        omega = Angle(omega.sin, omega.cos + xp.where(omega.cos == 0, xp.epsilon**4, 0))
        heading = Angle(alpha.sin * sigma.cos, outward * sigma.cos - beta.cos * sigma.sin)
        # Near a pole the longitude has a large rounding error. The azimuth is measured from `omega`
        # so that it shares this error and stays consistent, as one from Clairaut's would not.
        east, away = heading.minus(omega)
        cos2_beta = omega.sin * omega.sin + omega.cos * omega.cos
        omega_degrees = omega.degrees(xp)
        return GeodesicEnd(
            Split(omega_degrees.whole, omega_degrees.rest - arc.lag(c) * xp.radian),
            Angle(last.sin, c.shape.b * xp.sqrt(cos2_beta)),
            Angle(east, last.cos * cos2_beta - last.sin * away),
        )


def solve_direct(
    xp: Namespace, c: GeodesicConstants, start: ParametricLatitude, alpha: Angle, distance: Real
) -> GeodesicEnd:
    """Return the end of the geodesic that sets out at the azimuth α."""
    line = GeodesicLine.of(xp, c, start, alpha)
    first, circle = line.first, line.circle

    # τ is to σ as the rectifying latitude is to the parametric, and grows evenly with the length.
    whole, rest = c.degree.divide_into(xp, distance)
    stretch = circle.stretch(c)
    tau_less_sigma = sine_sum(circle.terms(c.to_length), circle.doubled(first))
    rest = rest + (tau_less_sigma * xp.radian - (whole + rest) * (stretch / (1 + stretch)))
    to_tau = Angle.from_degrees(xp, whole, rest)
    sigma_less_tau = sine_sum(circle.terms(c.to_arc), circle.doubled(first.plus(to_tau)))
    sigma = to_tau.rotated(xp, sigma_less_tau)
    return line.end(xp, c, sigma, Split(whole, rest + sigma_less_tau * xp.radian))
