"""Aitoff's device, which fits the whole world into an azimuthal map of one hemisphere.

Longitudes are halved, the azimuthal map is drawn about the point (0, 0), and its x is doubled.
Aitoff's own map uses the equidistant projection, and Hammer's the equal-area one. A point of the
hemisphere is a unit vector, with its components east, up and north at the centre.
"""

from auxcore._formula_api import Angle, Namespace, Real, Split
from projections._frame.formulas import InverseResult
from projections._maps.common.known_latitude import latitude_of_angle
from projections._maps.common.unit_vectors import Vector, lon_lat_of

MAX_LONGITUDE = 270
"""How far longitudes run on if they are not wrapped. At 360° the map would end in a singularity."""


def half_longitude(xp: Namespace, lam: Split) -> Angle:
    """Return ½λ, or NaN beyond `MAX_LONGITUDE`."""
    rest = xp.nan_unless(abs(lam.value) <= MAX_LONGITUDE, lam.rest)
    return Angle.from_degrees(xp, lam.whole / 2, rest / 2)


def place_of(xp: Namespace, point: Vector, beyond: Real, radius: Real, edge: Real) -> InverseResult:
    """Return the place on the globe for a point of the hemisphere, on a map of a sphere's radius.

    Near the outline, the map point is `beyond` metres outside it. Up to `edge` counts as on it.
    """
    east, up, north = point
    up = xp.where(beyond <= edge, xp.maximum(up, 0), up)
    half, phi = lon_lat_of(xp, (east, up, north))
    whole, rest = half.degrees(xp)
    lam = Split(2 * whole, xp.nan_unless(abs(whole + rest) <= MAX_LONGITUDE // 2, 2 * rest))
    # No parallel is twice its true length, so the frame takes nothing more for the outline.
    return InverseResult(lam, *latitude_of_angle(xp, phi), 2 * radius * xp.degree * phi.cos)
