"""pyproj's twelve factors, from our seven and the directions of east and north on the map."""

import dataclasses
from typing import Any, NamedTuple

import numpy as np

from auxcore import Ellipsoid, radii_of_curvature
from projections._frame import distortion
from projections._maps.web_mercator import WebMercator
from projections._projection import Projection
from projections.compat._columns import Array


class Factors(NamedTuple):
    """Stands in for pyproj's. The derivatives are in equatorial radii per radian."""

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


def is_on_sphere(projection: Projection, method: str) -> bool:
    """Tell whether PROJ drops the flattening, since the map has only a sphere's formulas."""
    return isinstance(projection, WebMercator) or method in ("moll", "nsper", "robin")


def _of_graticule(h: Array, k: Array) -> distortion.Factors:
    """Return the factors of a map whose meridians run straight up."""
    omega = 2 * np.degrees(np.arcsin(abs(h - k) / (h + k)))
    return distortion.Factors(h, k, h * k, omega, 0 * h, np.maximum(h, k), np.minimum(h, k))


def factors_of(
    projection: Projection | None, ellipsoid: Ellipsoid, lon: Array, lat: Array
) -> Factors:
    """Return the factors of a map, or without one those of plain longitude and latitude."""
    meridional, normal = radii_of_curvature(lat, ellipsoid)
    per_phi, per_lam = meridional / ellipsoid.a, normal * np.cos(np.radians(lat)) / ellipsoid.a
    if projection is None:
        ours = _of_graticule(1 / per_phi, 1 / per_lam)
        east, north = np.eye(2)[..., None] + 0 * lon
    else:
        # PROJ's derivatives come before +axis.
        projection = dataclasses.replace(projection, ellipsoid=ellipsoid, axis="enu")
        ours = projection.factors(lon, lat)
        east, north = (np.array(projection.vectors_to_grid(lon, lat, *way)) for way in np.eye(2))
    sin, cos = east[0] * north[1] - east[1] * north[0], (east * north).sum(axis=0)
    dx_dlam, dy_dlam = east * (ours.parallel_scale * per_lam)
    dx_dphi, dy_dphi = north * (ours.meridional_scale * per_phi)
    return Factors(
        **ours._asdict(),
        meridian_parallel_angle=np.degrees(np.arctan2(abs(sin), abs(cos))),
        dx_dlam=dx_dlam,
        dx_dphi=dx_dphi,
        dy_dlam=dy_dlam,
        dy_dphi=dy_dphi,
    )
