"""What follows from a map's derivatives: Tissot's factors, and the turning of vectors."""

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
    area = h * across
    # Tissot's a + b and a − b. The textbook's a − b = √(h² + k² − 2s) loses half its digits where
    # the map is nearly conformal.
    total, difference = xp.norm(across + h, along), xp.norm(across - h, along)
    major = (total + difference) / 2
    omega = 2 * Angle(difference, 2 * xp.sqrt(area)).degrees(xp).value
    minor = xp.minimum(area / major, major)
    return Factors(h, xp.norm(across, along), area, omega, convergence + xp.zero, major, minor)


def _with_speed(xp: Namespace, u: Real, v: Real, speed: Real) -> tuple[Real, Real]:
    length = xp.norm(u, v)
    scale = speed / xp.where(length == 0, 1, length)
    return u * scale, v * scale


def _to_grid(
    xp: Namespace, frame: Frame, lon: Real, lat: Real, u: Real, v: Real
) -> tuple[Real, Real]:
    h, across, along, convergence = frame.scale_factors(xp, lon, lat)
    sin, cos = xp.sincosd(convergence)
    right, up = _with_speed(xp, across * u, along * u + h * v, xp.norm(u, v))
    x_sign, y_sign = (xp.copysign(1, scale) for scale in frame.to_units)
    return x_sign * (cos * right - sin * up), y_sign * (sin * right + cos * up)


def _from_grid(
    xp: Namespace, frame: Frame, lon: Real, lat: Real, u: Real, v: Real
) -> tuple[Real, Real]:
    h, across, along, convergence = frame.scale_factors(xp, lon, lat)
    sin, cos = xp.sincosd(convergence)
    u, v = u * xp.copysign(1, frame.to_units[0]), v * xp.copysign(1, frame.to_units[1])
    right, up = cos * u + sin * v, cos * v - sin * u
    # The inverse matrix, less its determinant, of which only the sign counts.
    return _with_speed(
        xp, h * right, across * up - along * right, xp.copysign(xp.norm(u, v), across)
    )


FACTORS = Formula(_factors, 2, len(Factors._fields))
TO_GRID = Formula(_to_grid, 4, 2)
FROM_GRID = Formula(_from_grid, 4, 2)
