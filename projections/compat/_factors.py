"""pyproj's twelve `Factors`, from auxproj's seven and the map directions of east and north."""

import dataclasses
from typing import Any, NamedTuple

import numpy as np

from auxcore import Ellipsoid, radii_of_curvature
from projections._frame import distortion
from projections._maps.web_mercator import WebMercator
from projections._projection import Projection
from projections.compat._containers import Array

_SPHERICAL_METHODS = frozenset(
    [
        "aitoff",
        "eck4",
        "eck6",
        "hammer",
        "igh",
        "mill",
        "moll",
        "natearth",
        "nsper",
        "robin",
        "wintri",
    ]
)


class Factors(NamedTuple):
    """The stand-in for pyproj's class of this name, where pyproj is not installed.

    The derivatives are in equatorial radii per radian.
    """

    meridional_scale: Any
    parallel_scale: Any
    areal_scale: Any
    angular_distortion: Any
    meridian_parallel_angle: Any
    meridian_convergence: Any
    tissot_semimajor: Any
    tissot_semiminor: Any
    dx_dlam: Any
    dx_dphi: Any
    dy_dlam: Any
    dy_dphi: Any


def proj_uses_sphere(projection: Projection, method: str) -> bool:
    """Tell whether PROJ ignores the flattening, since it has only spherical formulas for a map."""
    return isinstance(projection, WebMercator) or method in _SPHERICAL_METHODS


def _factors_from_scales(h: Array, k: Array) -> distortion.Factors:
    """Return the factors of a map with vertical meridians and horizontal parallels.

    `h` is the scale along the meridian, and `k` the scale along the parallel.
    """
    omega = 2 * np.degrees(np.arcsin(abs(h - k) / (h + k)))
    return distortion.Factors(h, k, h * k, omega, 0 * h, np.maximum(h, k), np.minimum(h, k))


def factors_of(
    projection: Projection | None, ellipsoid: Ellipsoid, lon: Array, lat: Array
) -> Factors:
    """Return the factors of a projection. For None, x and y are the longitude and latitude."""
    meridional_radius, normal_radius = radii_of_curvature(lat, ellipsoid)
    # The ground distance per radian of latitude and of longitude, in equatorial radii.
    ds_dphi = meridional_radius / ellipsoid.a
    ds_dlam = normal_radius * np.cos(np.radians(lat)) / ellipsoid.a
    # `east` and `north` are unit vectors on the map, with the shape (2, number of points).
    if projection is None:
        factors = _factors_from_scales(1 / ds_dphi, 1 / ds_dlam)
        zeros = 0 * lon  # These are NaN where the longitude is not finite.
        east, north = np.eye(2)[..., None] + zeros
    else:
        # PROJ takes its derivatives before it applies +axis.
        projection = dataclasses.replace(projection, ellipsoid=ellipsoid, axis="enu")
        factors = projection.factors(lon, lat)
        east = np.array(projection.vectors_to_grid(lon, lat, 1.0, 0.0))
        north = np.array(projection.vectors_to_grid(lon, lat, 0.0, 1.0))
    sin_angle = east[0] * north[1] - east[1] * north[0]
    cos_angle = (east * north).sum(axis=0)
    dx_dlam, dy_dlam = east * (factors.parallel_scale * ds_dlam)
    dx_dphi, dy_dphi = north * (factors.meridional_scale * ds_dphi)
    return Factors(
        **factors._asdict(),
        meridian_parallel_angle=np.degrees(np.arctan2(abs(sin_angle), abs(cos_angle))),
        dx_dlam=dx_dlam,
        dx_dphi=dx_dphi,
        dy_dlam=dy_dlam,
        dy_dphi=dy_dphi,
    )
