"""The central line of Hotine's oblique Mercator projection, from an azimuth or from two points.

The line is a great circle of Gauss's conformal sphere. It crosses that sphere's equator at the
*natural origin*, with the azimuth γ₀. It reaches the latitude φ₀ at the *centre*, with the
azimuth α. Hotine's formulas always follow the line northward.
"""

from typing import NamedTuple

from auxcore._formula_api import Angle, GaussSphere, Real, Scalars
from projections._maps.common.unit_vectors import Vector, unit_vector


class HotineRotation(NamedTuple):
    """The rotation about the natural origin that makes the central line the sphere's equator."""

    gamma_0: Angle

    def to_oblique(self, vector: Vector) -> Vector:
        sin, cos = self.gamma_0
        east, outward, polar = vector
        return sin * east + cos * polar, outward, sin * polar - cos * east

    def from_oblique(self, vector: Vector) -> Vector:
        reverse = HotineRotation(Angle(self.gamma_0.sin, -self.gamma_0.cos))
        return reverse.to_oblique(vector)


class CentralLine(NamedTuple):
    """A central line, with the sphere that it lies on."""

    sphere: GaussSphere
    origin_lon: Real
    """The longitude of the natural origin on the ellipsoid, in degrees."""
    rotation: HotineRotation
    alpha: Angle
    """The azimuth at the centre."""

    def arc_to_centre(self, xp: Scalars) -> Real:
        """Return the arc along the line from the natural origin to the centre, in degrees."""
        sin, cos = self.sphere.origin
        return Angle(sin, cos * self.alpha.cos).degrees(xp).value


def line_from_azimuth(xp: Scalars, sphere: GaussSphere, lonc: Real, alpha: Angle) -> CentralLine:
    """Return the line that passes through the centre, at `lonc` degrees, with the azimuth α.

    Since the line is followed northward, α and 180° − α give the same line.
    """
    sin, cos = sphere.origin
    alpha = Angle(alpha.sin, abs(alpha.cos))
    # These are Napier's rules, written with tangents. The textbook's arcsines lose half their
    # digits near α = 90°.
    lon_to_centre = Angle(alpha.sin * sin, alpha.cos)
    gamma_0 = Angle(alpha.sin * cos, xp.norm(*lon_to_centre))
    origin_lon = lonc - lon_to_centre.degrees(xp).value / sphere.b.value
    return CentralLine(sphere, origin_lon, HotineRotation(gamma_0), alpha)


def azimuth_at_centre(xp: Scalars, sphere: GaussSphere, gamma_0: Angle) -> Angle:
    """Return α from γ₀, by Clairaut's relation."""
    sin = gamma_0.sin / sphere.origin.cos
    if abs(sin) > 1 + xp.number(1e-14):
        raise ValueError("the central line never reaches lat_0: choose one nearer to the equator")
    sin = xp.clip(sin, -1, 1)
    return Angle(sin, xp.sqrt(1 - sin * sin))


def line_through_points(
    xp: Scalars, sphere: GaussSphere, first: tuple[Real, Angle], second: tuple[Real, Angle]
) -> CentralLine:
    """Return the line through two points, each a longitude in degrees and a conformal latitude."""
    (lon_1, chi_1), (lon_2, chi_2) = first, second
    # Longitudes on the sphere are counted from the meridian halfway between the points.
    b, half = sphere.b.value, xp.reduce_turns(lon_2 - lon_1) / 2
    east_1, outward_1, polar_1 = unit_vector(
        Angle.from_degrees(xp, -b * half), sphere.from_conformal(xp, chi_1)
    )
    east_2, outward_2, polar_2 = unit_vector(
        Angle.from_degrees(xp, b * half), sphere.from_conformal(xp, chi_2)
    )
    # The pole of the line is the cross product of the points. Unlike the textbook's formulas, this
    # allows a point on the equator.
    east = polar_1 * outward_2 - outward_1 * polar_2
    outward = east_1 * polar_2 - polar_1 * east_2
    polar = outward_1 * east_2 - east_1 * outward_2
    if xp.norm(east, outward) < xp.sqrt(xp.epsilon):
        raise ValueError("the two points are opposite or too close, so they fix no central line")
    # The line crosses the equator twice. The natural origin is the crossing nearer to the points.
    side = xp.copysign(1, -east)
    crossing = Angle(side * outward, -side * east).degrees(xp).value
    gamma_0 = Angle.towards(xp, side * polar, xp.norm(east, outward))
    alpha = azimuth_at_centre(xp, sphere, gamma_0)
    return CentralLine(sphere, lon_1 + half + crossing / b, HotineRotation(gamma_0), alpha)
