"""Ellipsoids and their six latitudes, after C. F. F. Karney, *On auxiliary latitudes* (2024).

The names below are the whole public interface.
"""

from auxcore._ellipsoid import GRS80, WGS84, Ellipsoid
from auxcore._latitudes.convert import convert
from auxcore._latitudes.measures import (
    isometric_latitude,
    latitude_from_isometric,
    latitude_from_meridian_distance,
    meridian_distance,
    radii_of_curvature,
    rho_chi,
    rho_xi,
)
from auxcore._series.algebra import coefficients
from auxcore._series.analysis import radius_of_convergence, truncation_error
from auxcore._series.general import clenshaw_sum
from auxcore._series.parameters import parameter_matrix

__all__ = [
    "GRS80",
    "WGS84",
    "Ellipsoid",
    "clenshaw_sum",
    "coefficients",
    "convert",
    "isometric_latitude",
    "latitude_from_isometric",
    "latitude_from_meridian_distance",
    "meridian_distance",
    "parameter_matrix",
    "radii_of_curvature",
    "radius_of_convergence",
    "rho_chi",
    "rho_xi",
    "truncation_error",
]
