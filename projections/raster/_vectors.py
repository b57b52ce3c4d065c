"""Turning vectors, such as winds, from the source's x and y axes to the target's."""

from typing import NamedTuple

import numpy as np

from projections._definitions.axis_conventions import AxisConvention
from projections._frame.units import DEGREES
from projections._projection import Projection
from projections.raster._route import RouteToSource
from projections.raster._types import Array


class _Axes(NamedTuple):
    """The x and y axes of one system, at some points."""

    projection: Projection | None
    convention: AxisConvention
    is_flat: bool
    """Whether a unit of x is as long as one of y, which on a rotated globe it is not."""
    lon: Array
    lat: Array
    y: Array

    @staticmethod
    def at(
        projection: Projection | None, convention: AxisConvention, x: Array, y: Array
    ) -> "_Axes":
        if projection is None:
            return _Axes(None, convention, False, x, y, y)
        lon, lat = projection.inverse(x, y)
        is_flat = projection.units != DEGREES
        return _Axes(projection, convention, is_flat, lon, lat, y)

    def to_east_north(self, u: Array, v: Array) -> tuple[Array, Array]:
        u, v = (v, u) if self.convention.swapped else (u, v)
        if self.projection is None:
            return u, v
        if self.is_flat:
            east, north = self.projection.vectors_from_grid(self.lon, self.lat, u, v)
            return east, north
        (east_u, east_v), (north_u, north_v) = self._on_rotated_globe()
        return u * east_u + v * east_v, u * north_u + v * north_v

    def from_east_north(self, east: Array, north: Array) -> tuple[Array, Array]:
        if self.projection is None:
            u, v = east, north
        elif self.is_flat:
            u, v = self.projection.vectors_to_grid(self.lon, self.lat, east, north)
        else:
            (east_u, east_v), (north_u, north_v) = self._on_rotated_globe()
            u, v = east * east_u + north * north_u, east * east_v + north * north_v
        return (v, u) if self.convention.swapped else (u, v)

    def _on_rotated_globe(self) -> list[tuple[Array, Array]]:
        """Return the unit vectors to the east and the north, along a rotated grid's own."""
        assert self.projection is not None
        directions = []
        for east, north in (1, 0), (0, 1):
            u, v = self.projection.vectors_to_grid(self.lon, self.lat, east, north)
            u = u * np.cos(np.radians(self.y))
            directions.append((u / np.hypot(u, v), v / np.hypot(u, v)))
        return directions


class VectorTurn(NamedTuple):
    """The turning of vectors at some points."""

    source: _Axes
    target: _Axes
    is_identity: bool

    @staticmethod
    def at(route: RouteToSource, x: Array, y: Array) -> "VectorTurn":
        """Return the turning at points in the target's x and y, which broadcast."""
        source_axes, target_axes = route.conventions
        source = _Axes.at(route.source_projection, source_axes, *route.to_source(x, y))
        target = _Axes.at(route.target_projection, target_axes, x, y)
        return VectorTurn(source, target, route.is_identity and source_axes == target_axes)

    def apply(self, u: Array, v: Array) -> tuple[Array, Array]:
        """Return components along the target's axes. Each vector keeps its length."""
        if self.is_identity:  # a vector still needs both its components
            return np.where(np.isnan(v), np.nan, u), np.where(np.isnan(u), np.nan, v)
        east, north = self.source.to_east_north(u, v)
        # The two ends may give a point different longitudes: by a datum shift, or at a pole, which
        # has them all. Their norths then differ too.
        change = (self.target.lon - self.source.lon + 180) % 360 - 180
        angle = np.radians(change) * np.sin(np.radians(self.target.lat))
        cos, sin = np.cos(angle), np.sin(angle)
        return self.target.from_east_north(east * cos + north * sin, north * cos - east * sin)
