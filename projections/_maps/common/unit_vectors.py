"""Points of a sphere as unit vectors, so that turning the sphere needs no trigonometry."""

from auxcore._formula_api import Angle, Namespace, Real

Vector = tuple[Real, Real, Real]
"""Components towards Λ = 90°, Λ = 0 and the north pole; or, once tilted, east, north and up."""


def position(lam: Angle, lat: Angle) -> Vector:
    """Return the vector of a point."""
    return lat.cos * lam.sin, lat.cos * lam.cos, lat.sin


def northward(lam: Angle, lat: Angle) -> Vector:
    """Return the direction of the meridian at a point."""
    return position(lam, Angle(lat.cos, -lat.sin))


def angles(xp: Namespace, point: Vector) -> tuple[Angle, Angle]:
    """Return a vector's longitude, as a direction of any length, and its latitude."""
    east, outward, polar = point
    return Angle(east, outward), Angle(polar, xp.norm(east, outward))


def tilted(centre: Angle, vector: Vector) -> Vector:
    """Return the east, north and up components at a latitude on Λ = 0. It is its own inverse."""
    (sin, cos), (east, outward, polar) = centre, vector
    return east, cos * polar - sin * outward, sin * polar + cos * outward
