"""What the azimuthal maps of true geodesics share: the line from their centre to a point."""

from auxcore._formula_api import (
    Angle,
    Endpoints,
    GeodesicConstants,
    Namespace,
    ParametricLatitude,
    Real,
)


def from_centre(
    xp: Namespace,
    c: GeodesicConstants,
    phi_0: Angle,
    centre: ParametricLatitude,
    lam: Angle,
    phi: Angle,
) -> tuple[Endpoints, Real]:
    """Return the ends of the geodesic from the centre, at φ₀, to a point, and a sign.

    The solver needs an eastward line. So a point to the west is mirrored, and its sign is −1.
    """
    sin_0, cos_0 = phi_0
    point = ParametricLatitude.of(xp, c.shape, phi)
    # This is sin(φ − φ₀), written with differences that are exact near the centre.
    rise = (phi.sin - sin_0) * cos_0 - (phi.cos - cos_0) * sin_0
    rise = c.shape.b * rise * (centre.speed * point.speed)
    east = xp.where(lam.sin < 0, -1, 1)
    return Endpoints(centre, point, Angle(abs(lam.sin), lam.cos), rise), east
