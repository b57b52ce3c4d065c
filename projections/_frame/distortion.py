"""What follows from a projection's derivatives: Tissot's factors, and the rotation of vectors."""

from typing import Any, NamedTuple

from auxcore._formula_api import Angle, Namespace, Real
from auxcore._runtime import Formula
from projections._frame.formulas import Frame


class Factors(NamedTuple):
    """The distortion of a map at points, under pyproj's names. Scales are pure numbers.

    Five of pyproj's fields are left out: `meridian_parallel_angle`, `dx_dlam`, `dx_dphi`, `dy_dlam`
    and `dy_dphi`. `projections.compat.Proj.get_factors` has them all.

    >>> from projections import Mercator
    >>> round(Mercator(ellipsoid="sphere").factors(0, 60).areal_scale, 12)
    4.0
    """

    meridional_scale: Any
    parallel_scale: Any
    areal_scale: Any
    angular_distortion: Any
    """The greatest change in any angle, in degrees."""
    meridian_convergence: Any
    """The bearing of grid north, in degrees clockwise from true north."""
    tissot_semimajor: Any
    tissot_semiminor: Any


def _factors(xp: Namespace, frame: Frame, lon: Real, lat: Real) -> Factors:
    h, across, along, convergence = frame.scale_factors(xp, lon, lat)
    across = abs(across)  # it is negative on a mirror image, which has the same scales
    s = h * across
    # a and b are the semi-axes of Tissot's indicatrix. The textbook's a − b = √(h² + k² − 2s) would
    # lose half its digits where the map is nearly conformal.
    a_plus_b, a_minus_b = xp.norm(across + h, along), xp.norm(across - h, along)
    a = (a_plus_b + a_minus_b) / 2
    omega = 2 * Angle(a_minus_b, 2 * xp.sqrt(s)).degrees(xp).value
    b = xp.minimum(s / a, a)
    k = xp.norm(across, along)
    return Factors(h, k, s, omega, convergence + xp.zero, a, b)


def _with_length(xp: Namespace, u: Real, v: Real, length: Real) -> tuple[Real, Real]:
    """Scale the vector (u, v) to this length. A zero vector stays zero."""
    old_length = xp.norm(u, v)
    scale = length / xp.where(old_length == 0, 1, old_length)
    return u * scale, v * scale


def _to_grid(
    xp: Namespace, frame: Frame, lon: Real, lat: Real, u: Real, v: Real
) -> tuple[Real, Real]:
    """Convert a vector from east and north components to components along x and y."""
    h, across, along, convergence = frame.scale_factors(xp, lon, lat)
    sin, cos = xp.sincosd(convergence)
    # These are its components on the map, in axes turned so that the meridian points up.
    right, up = _with_length(xp, across * u, along * u + h * v, xp.norm(u, v))
    x_sign, y_sign = (xp.copysign(1, scale) for scale in frame.to_units)
    return x_sign * (cos * right - sin * up), y_sign * (sin * right + cos * up)


def _from_grid(
    xp: Namespace, frame: Frame, lon: Real, lat: Real, u: Real, v: Real
) -> tuple[Real, Real]:
    """Convert a vector from components along x and y to east and north components."""
    h, across, along, convergence = frame.scale_factors(xp, lon, lat)
    sin, cos = xp.sincosd(convergence)
    u, v = u * xp.copysign(1, frame.to_units[0]), v * xp.copysign(1, frame.to_units[1])
    right, up = cos * u + sin * v, cos * v - sin * u
    # This applies the inverse of the Jacobian without dividing by its determinant. The vector is
    # rescaled anyway, so only the determinant's sign matters, which is that of `across`.
    return _with_length(
        xp, h * right, across * up - along * right, xp.copysign(xp.norm(u, v), across)
    )


FACTORS = Formula(_factors, 2, len(Factors._fields))
TO_GRID = Formula(_to_grid, 4, 2)
FROM_GRID = Formula(_from_grid, 4, 2)
