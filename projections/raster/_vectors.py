"""Turning vectors, such as winds, from the source's x and y axes to the target's."""

from typing import NamedTuple

import numpy as np

from projections._projection import Projection
from projections.raster._route import Route
from projections.raster._types import Array


class VectorTurn(NamedTuple):
    """The turning of vectors at some points."""

    route: Route
    source_lonlat: tuple[Array, Array]
    target_lonlat: tuple[Array, Array]

    @staticmethod
    def at(route: Route, x: Array, y: Array) -> "VectorTurn":
        """Return the turning at points in the target's x and y, which broadcast."""
        source_lonlat = _lonlat(route.source_projection, *route.to_source(x, y))
        return VectorTurn(route, source_lonlat, _lonlat(route.target_projection, x, y))

    def apply(self, u: Array, v: Array) -> tuple[Array, Array]:
        """Return components along the target's axes. Each vector keeps its length."""
        route = self.route
        if route.is_identity:  # a vector still needs both its components
            return np.where(np.isnan(v), np.nan, u), np.where(np.isnan(u), np.nan, v)
        east, north = u, v
        if route.source_projection is not None:
            east, north = route.source_projection.vectors_from_grid(*self.source_lonlat, u, v)

        # The two ends may give a point different longitudes: by a datum shift, or at a pole, which
        # has them all. Their norths then differ too.
        (source_lon, _), (target_lon, lat) = self.source_lonlat, self.target_lonlat
        change = (target_lon - source_lon + 180) % 360 - 180
        angle = np.radians(change) * np.sin(np.radians(lat))
        cos, sin = np.cos(angle), np.sin(angle)
        east, north = east * cos + north * sin, north * cos - east * sin

        if route.target_projection is None:
            return east, north
        u, v = route.target_projection.vectors_to_grid(*self.target_lonlat, east, north)
        return u, v


def _lonlat(projection: Projection | None, x: Array, y: Array) -> tuple[Array, Array]:
    if projection is not None:
        x, y = projection.inverse(x, y)
    return x, y
