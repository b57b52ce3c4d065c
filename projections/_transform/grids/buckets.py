"""A square array of equal buckets over a region, by which an index finds what is near a point."""

from typing import Any, NamedTuple

import numpy as np

from auxcore._formula_api import Namespace, Real

_ROUNDING = 1e-6
"""A point within this fraction of a bucket's edge may be counted on either side of it."""


class Buckets(NamedTuple):
    """Where the buckets lie. They are numbered row by row from the south-west."""

    west: Real
    south: Real
    per_x: Real
    """The number of buckets in one unit of x."""
    per_y: Real
    side: Real
    """The number of buckets in a row or a column."""

    @staticmethod
    def over(bounds: tuple[float, float, float, float], side: int) -> "Buckets":
        """Return buckets that cover a box, even one with no width or no height."""
        west, south, east, north = map(float, bounds)
        return Buckets(
            west, south, side / max(east - west, 1e-9), side / max(north - south, 1e-9), side
        )

    def number_at(self, xp: Namespace, x: Real, y: Real) -> Real:
        """Return the bucket of a point. A point outside them all takes the nearest."""
        column = xp.clip(xp.rint((x - self.west) * self.per_x - 0.5), 0, self.side - 1)
        row = xp.clip(xp.rint((y - self.south) * self.per_y - 0.5), 0, self.side - 1)
        return row * self.side + column

    def _in_buckets(self, west: Any, south: Any, east: Any, north: Any) -> tuple[Any, Any]:
        """Return a box's south-west and north-east corners, counted in buckets."""
        low = np.array([(west - self.west) * self.per_x, (south - self.south) * self.per_y])
        high = np.array([(east - self.west) * self.per_x, (north - self.south) * self.per_y])
        return low, high

    def touched_by(self, west: Any, south: Any, east: Any, north: Any) -> Any:
        """Return the first column and row, and the last, of the buckets that a box may reach."""
        low, high = self._in_buckets(west, south, east, north)
        ends = np.floor([*(low - _ROUNDING), *(high + _ROUNDING)])
        return np.clip(ends, 0, self.side - 1).astype(np.intp)

    def covered_by(self, west: float, south: float, east: float, north: float) -> Any:
        """Return the first column and row, and the last, of the buckets wholly inside a box."""
        low, high = self._in_buckets(west, south, east, north)
        return np.array([*np.ceil(low + _ROUNDING), *(np.floor(high - _ROUNDING) - 1)], np.intp)
