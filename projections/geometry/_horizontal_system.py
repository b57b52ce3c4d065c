"""The plane in which a geometry's x and y are given, and how it lies on the globe."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from auxcore import Ellipsoid
from projections._frame.interface import centre_of, metres_per_unit, period_of
from projections._frame.units import DEGREES
from projections._projection import Projection
from projections.geometry._types import Array, CoordinateFunction


def coordinate_function(method: Callable[..., Any], takes_z: bool = False) -> CoordinateFunction:
    """Adapt a method such as `forward` to rows of coordinates. Unless it takes z, z is copied."""

    def transform(coordinates: Array) -> Array:
        columns = coordinates.shape[1] if takes_z else 2
        result = np.empty_like(coordinates)
        result[:, columns:] = coordinates[:, columns:]
        method(*coordinates.T[:columns], out=tuple(result.T[:columns]))
        return result

    return transform


class HorizontalSystem(NamedTuple):
    """Longitudes and latitudes on an ellipsoid, or a projection's x and y."""

    projection: Projection | None
    ellipsoid: Ellipsoid
    """Its geodesics, lengths and areas are the ones that are meant."""

    @property
    def has_degrees(self) -> bool:
        """Whether x and y are a longitude and a latitude, on the globe or on a rotated one."""
        return self.projection is None or self.projection.units == DEGREES

    @property
    def units_per_radian(self) -> float:
        """The ellipsoid's radius, in the unit of x and y."""
        if self.projection is None:
            return math.degrees(1)
        return self.projection.ellipsoid.a / metres_per_unit(self.projection)

    @property
    def period(self) -> float:
        """The change of x after which the same places come again, or infinity if they do not."""
        return period_of(self.projection)

    @property
    def orientation(self) -> float:
        """−1 if the plane is a mirror image of the globe, as when x runs west; otherwise 1."""
        if self.projection is None:
            return 1
        lon, lat = centre_of(self.projection)
        # Some maps do not show their own centre, so two other latitudes are tried too.
        lat = min(max(lat, -89), 89)
        lats = np.array([lat, 0.0, -lat])
        east_x, east_y = self.projection.vectors_to_grid(lon, lats, 1.0, 0.0)
        north_x, north_y = self.projection.vectors_to_grid(lon, lats, 0.0, 1.0)
        return float(np.sign(np.nansum(east_x * north_y - east_y * north_x)))

    def to_lonlat(self, coordinates: Array) -> Array:
        """Return rows of coordinates as longitudes and latitudes."""
        if self.projection is None:
            return coordinates
        return coordinate_function(self.projection.inverse)(coordinates)

    def from_lonlat(self, lonlat: Array) -> Array:
        """Return rows of longitudes and latitudes in this system's coordinates."""
        if self.projection is None:
            return lonlat
        return coordinate_function(self.projection.forward)(lonlat)
