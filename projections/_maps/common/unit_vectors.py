"""Points of a sphere as unit vectors, so that rotating the sphere needs no trigonometry.

Λ is the longitude on the sphere, counted from the central meridian. A vector is in one of two sets
of axes:

- The global axes are called east, outward and polar. They point to Λ = 90° on the equator, to
  Λ = 0 on the equator, and to the north pole.
- The local axes point east, north and up at a centre on the meridian Λ = 0.
"""

from auxcore._formula_api import Angle, Namespace, Real

Vector = tuple[Real, Real, Real]


def unit_vector(lon: Angle, lat: Angle) -> Vector:
    """Return the position of a point, in the global axes."""
    return lat.cos * lon.sin, lat.cos * lon.cos, lat.sin


def north_vector(lon: Angle, lat: Angle) -> Vector:
    """Return the direction of north at a point, in the global axes."""
    return unit_vector(lon, Angle(lat.cos, -lat.sin))


def lon_lat_of(xp: Namespace, point: Vector) -> tuple[Angle, Angle]:
    """Return the longitude and the latitude of a unit vector in the global axes.

    The longitude is not normalised: its sine and cosine are both multiplied by cos(latitude).
    """
    east, outward, polar = point
    return Angle(east, outward), Angle(polar, xp.norm(east, outward))


def to_local(centre: Angle, vector: Vector) -> Vector:
    """Convert a vector from the global axes to the local axes at the latitude `centre`."""
    sin, cos = centre
    east, outward, polar = vector
    return east, cos * polar - sin * outward, sin * polar + cos * outward


from_local = to_local
"""Convert a vector from the local axes to the global ones. The conversion is its own inverse."""
