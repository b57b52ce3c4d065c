"""Hotine's central line: a great circle of Gauss's sphere, from an azimuth or from two points."""

from typing import NamedTuple

from auxcore._formula_api import Angle, GaussSphere, Real, Scalars
from projections._maps.common.unit_vectors import Vector, position


class Roll(NamedTuple):
    """A turn about the natural origin, where the line crosses the equator at the azimuth γ₀."""

    gamma_0: Angle

    def there(self, vector: Vector) -> Vector:
        (sin, cos), (east, outward, polar) = self.gamma_0, vector
        return sin * east + cos * polar, outward, sin * polar - cos * east

    def back(self, vector: Vector) -> Vector:
        return Roll(Angle(self.gamma_0.sin, -self.gamma_0.cos)).there(vector)


class Line(NamedTuple):
    """A central line. Hotine's formulas always follow it northward."""

    sphere: GaussSphere
    lon: Real
    """The longitude of the natural origin, in degrees on the ellipsoid."""
    roll: Roll
    alpha: Angle
    """The azimuth at the centre, which is where the line reaches φ₀."""

    def centre(self, xp: Scalars) -> Real:
        """Return the degrees along the line from the natural origin to the centre."""
        sin, cos = self.sphere.origin
        return Angle(sin, cos * self.alpha.cos).degrees(xp).value


def by_azimuth(xp: Scalars, sphere: GaussSphere, lonc: Real, alpha: Angle) -> Line:
    """Return the line through the centre. Only the sine of the azimuth counts."""
    (sin, cos), alpha = sphere.origin, Angle(alpha.sin, abs(alpha.cos))
    # Napier's rules, as tangents: the textbook's arcsines lose half their digits near α = 90°.
    to_centre = Angle(alpha.sin * sin, alpha.cos)
    gamma_0 = Angle(alpha.sin * cos, xp.norm(*to_centre))
    return Line(sphere, lonc - to_centre.degrees(xp).value / sphere.b.value, Roll(gamma_0), alpha)


def azimuth_at_centre(xp: Scalars, sphere: GaussSphere, gamma_0: Angle) -> Angle:
    """Return α from the azimuth at the equator, by Clairaut's relation."""
    sin = gamma_0.sin / sphere.origin.cos
    if abs(sin) > 1 + xp.number(1e-14):
        raise ValueError("the central line never reaches lat_0: choose one nearer to the equator")
    sin = xp.clip(sin, -1, 1)
    return Angle(sin, xp.sqrt(1 - sin * sin))


def by_points(
    xp: Scalars, sphere: GaussSphere, one: tuple[Real, Angle], two: tuple[Real, Angle]
) -> Line:
    """Return the line through two points, each a longitude in degrees and a conformal latitude."""
    b, half = sphere.b.value, xp.reduce_turns(two[0] - one[0]) / 2
    (e_1, o_1, p_1), (e_2, o_2, p_2) = (
        position(Angle.from_degrees(xp, side * b * half), sphere.from_conformal(xp, chi))
        for side, (_, chi) in ((-1, one), (1, two))
    )
    # The line's pole is their cross product. Unlike the textbook's form, it allows a point on the
    # equator. Of the line's two crossings, the natural origin is the one nearer to the points.
    east, outward, polar = p_1 * o_2 - o_1 * p_2, e_1 * p_2 - p_1 * e_2, o_1 * e_2 - e_1 * o_2
    if xp.norm(east, outward) < xp.sqrt(xp.epsilon):
        raise ValueError("the two points are opposite or too close, so they fix no central line")
    side = xp.copysign(1, -east)
    crossing = Angle(side * outward, -side * east).degrees(xp).value
    gamma_0 = Angle.towards(xp, side * polar, xp.norm(east, outward))
    alpha = azimuth_at_centre(xp, sphere, gamma_0)
    return Line(sphere, one[0] + half + crossing / b, Roll(gamma_0), alpha)
