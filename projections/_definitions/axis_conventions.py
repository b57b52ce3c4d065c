"""A system's own order of axes, unit of angle and prime meridian, in which pyproj works."""

from typing import Any, NamedTuple

import numpy as np

from projections._definitions.crs_parameters import (
    horizontal_crs,
    is_rotated,
    prime_meridian,
    to_degrees,
)


class AxisConvention(NamedTuple):
    """How pyproj's first two coordinates of a system differ from a `Transformer`'s."""

    swapped: bool = False
    """Whether y, or the latitude, comes first."""
    scales: tuple[float, float] = (1.0, 1.0)
    """Our degrees east and north in one of its units."""
    meridian: float = 0.0

    @staticmethod
    def of(crs: Any, always_xy: bool) -> "AxisConvention":
        """Return the habits of a `pyproj.CRS`, in a `pyproj.Transformer` with that option."""
        plane = horizontal_crs(crs)
        if plane.is_geocentric:
            return AxisConvention()
        first, second = plane.axis_info[:2]
        directions = first.direction, second.direction
        if first.direction == second.direction:  # at a pole, both run along meridians
            swapped = not always_xy and first.name.lower().startswith("north")
        else:
            # Despite its name, always_xy leaves alone a system whose axes point west or south.
            turned = always_xy and directions == ("north", "east")
            swapped = first.direction in ("north", "south") and not turned
        if not plane.is_geographic or is_rotated(plane):
            return AxisConvention(swapped)
        unit = to_degrees(1, first.unit_conversion_factor)
        east, north = (-unit if way in directions else unit for way in ("west", "south"))
        return AxisConvention(swapped, (east, north), prime_meridian(plane))

    def to_ours(self, first: Any, second: Any) -> tuple[Any, Any]:
        """Return x and y, or degrees from Greenwich."""
        x, y = (second, first) if self.swapped else (first, second)
        if self[1:] == AxisConvention()[1:]:
            return x, y
        return x * self.scales[0] + self.meridian, y * self.scales[1]

    def from_ours(self, x: Any, y: Any, *, wrap: bool = True) -> tuple[Any, Any]:
        """Return the system's own coordinates. `wrap` brings longitudes near its prime meridian."""
        if self[1:] != AxisConvention()[1:]:
            x = x - self.meridian
            x, y = (x - 360 * wrap * np.round(x / 360)) / self.scales[0], y / self.scales[1]
        return (y, x) if self.swapped else (x, y)
