"""Tissot's indicatrices: where they stand by default, and their outlines on the map."""

import numpy as np

from projections._frame.interface import centre_of, domain_of
from projections.plot._graticule import ticks
from projections.plot._region import Array, Region

_VERTICES = 48


def default_centres(region: Region) -> tuple[Array, Array]:
    """Return the crossings of the default graticule, as a row of lon and a column of lat."""
    lon, lat = ticks(region.lon, None), ticks(region.lat, None)
    # Longitudes 360° apart are the same meridian, which is shown twice only if it is the seam.
    lon_0, _ = centre_of(region.projection)
    starts_on_seam = domain_of(region.projection).seam and lon[0] == lon_0 - 180
    if lon[-1] - lon[0] == 360 and not starts_on_seam:
        lon = lon[:-1]
    return lon, lat[abs(lat) < 90, None]


def default_radius(region: Region) -> float:
    """Return a radius in metres that suits the size of the region."""
    (west, east), (south, north) = region.lon, region.lat
    extent = np.radians(min(north - south, 1.5 * (east - west)))
    return float(region.projection.ellipsoid.a * min(extent / 32, 0.07))


def indicatrices(region: Region, lon: Array, lat: Array, radius: float) -> list[Array]:
    """Return the rows of x and y of an ellipse for each place that is on the map."""
    projection = region.numpy_projection
    factors = projection.factors(lon, lat)
    # These are the vectors on the map for a unit step to the east, and to the north, on the ground.
    east = np.column_stack(projection.vectors_to_grid(lon, lat, 1, 0))
    north = np.column_stack(projection.vectors_to_grid(lon, lat, 0, 1))
    east = east * np.asarray(factors.parallel_scale)[:, None]
    north = north * np.asarray(factors.meridional_scale)[:, None]
    centres = np.column_stack(projection.forward(lon, lat))

    # The axes of `rings` are the place, the vertex, and x or y.
    angle = np.linspace(0, 2 * np.pi, _VERTICES, endpoint=False)[:, None]
    unit_rings = np.cos(angle) * east[:, None] + np.sin(angle) * north[:, None]
    rings = centres[:, None] + radius / region.metres_per_unit * unit_rings
    # Near a horizon at infinity, a vast ellipse far outside the picture would cover all of it.
    is_stray = ~region.contains_xy(*centres.T) & (
        np.ptp(rings, axis=1).max(axis=1) > region.size / 4
    )
    return list(rings[np.isfinite(rings).all(axis=(1, 2)) & ~is_stray])
