"""The axis order, angular unit and prime meridian in which pyproj gives a system's coordinates.

auxproj always takes x before y, and degrees east of Greenwich before degrees north. pyproj takes
whatever the system prescribes. Everything that passes coordinates between the two converts here.
"""

from typing import Any, NamedTuple

from projections._array_helpers import short_way
from projections._definitions.crs_parameters import (
    horizontal_crs,
    is_rotated,
    prime_meridian,
    to_degrees,
)


def _has_y_first(crs: Any, always_xy: bool) -> bool:
    """Tell whether pyproj puts the northing, the southing or the latitude of a system first."""
    first, second = crs.axis_info[:2]
    if first.direction == second.direction:
        # At a pole both axes run along meridians, and only their names tell them apart.
        return not always_xy and first.name.lower().startswith("north")
    if always_xy and (first.direction, second.direction) == ("north", "east"):
        return False
    # Despite its name, always_xy leaves alone a system whose axes point west or south.
    return first.direction in ("north", "south")


class AxisConvention(NamedTuple):
    """How pyproj's first two coordinates of a system differ from auxproj's."""

    swapped: bool = False
    """Whether y, or the latitude, comes first."""
    scales: tuple[float, float] = (1.0, 1.0)
    """The degrees east and the degrees north in one unit of a geographic system's axes."""
    meridian: float = 0.0
    """The prime meridian of a geographic system, in degrees east of Greenwich."""

    @staticmethod
    def of(crs: Any, always_xy: bool) -> "AxisConvention":
        """Return the convention of a `pyproj.CRS`, in a `pyproj.Transformer` with that option."""
        crs = horizontal_crs(crs)
        if crs.is_geocentric:
            return AxisConvention()
        swapped = _has_y_first(crs, always_xy)
        if not crs.is_geographic or is_rotated(crs):
            return AxisConvention(swapped)
        unit = to_degrees(1, crs.axis_info[0].unit_conversion_factor)
        directions = {axis.direction for axis in crs.axis_info}
        east = -unit if "west" in directions else unit
        north = -unit if "south" in directions else unit
        return AxisConvention(swapped, (east, north), prime_meridian(crs))

    @property
    def _changes_angles(self) -> bool:
        return self.scales != (1.0, 1.0) or self.meridian != 0

    def to_ours(self, first: Any, second: Any) -> tuple[Any, Any]:
        """Convert pyproj's coordinates to x and y, or to degrees from Greenwich."""
        x, y = (second, first) if self.swapped else (first, second)
        if self._changes_angles:
            return x * self.scales[0] + self.meridian, y * self.scales[1]
        return x, y

    def from_ours(self, x: Any, y: Any, *, wrap: bool = True) -> tuple[Any, Any]:
        """Convert the other way. `wrap` brings longitudes within 180° of the prime meridian."""
        if self._changes_angles:
            x = x - self.meridian
            if wrap:
                x = short_way(x)
            x, y = x / self.scales[0], y / self.scales[1]
        return (y, x) if self.swapped else (x, y)
