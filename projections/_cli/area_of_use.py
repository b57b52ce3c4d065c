"""Counting the points that lie far outside a CRS's area of use.

Such points usually come from swapped columns or wrong units. They still have results, so no row
fails to show the mistake.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from projections._array_helpers import short_way
from projections._definitions.proj_strings import is_proj_string, split_parameters
from projections._definitions.quoting import shortened
from projections._frame.parameters import definition_of
from projections._projection import Projection
from projections._transform.interface import Bounds, System, areas

_MARGIN_DEGREES = 9.0
"""About 1,000 km of arc. It is wide because whole countries use one UTM zone, far beyond its 6°."""


class NamedArea(NamedTuple):
    """The region for which a CRS is meant."""

    crs_name: str
    bounds: Bounds

    def is_far_outside(self, lon: Any, lat: Any) -> Any:
        """Tell which points are outside by more than the margin."""
        west, south, _, north = self.bounds
        width = areas.width(self.bounds)
        from_middle = lon - (west + width / 2)
        lon_beyond = abs(short_way(from_middle)) - width / 2
        is_far = (lat < south - _MARGIN_DEGREES) | (lat > north + _MARGIN_DEGREES)
        if (lon_beyond > _MARGIN_DEGREES).any():  # Most batches need no cosines.
            is_far |= lon_beyond * np.cos(np.radians(lat)) > _MARGIN_DEGREES
        return is_far


def _is_utm_string(projection: Projection) -> bool:
    definition = definition_of(projection) or ""
    return is_proj_string(definition) and ("proj", "utm") in split_parameters(definition)


def areas_of_use(*systems: System) -> list[NamedArea]:
    """Return the systems' areas of use, leaving out those that are unknown or the whole world.

    Among PROJ strings, only a UTM zone has an area of use.
    """
    found = []
    for system in systems:
        projection, bounds = system.projection, system.area
        if projection is not None and _is_utm_string(projection):
            bounds = projection.lon_0 - 3, -90, projection.lon_0 + 3, 90
        if bounds and bounds != areas.WORLD:
            found.append(NamedArea(system.name, bounds))
    return found


class OutOfAreaCounter:
    """Counts the points that are far outside any of some areas of use, and remembers the first."""

    def __init__(self, areas_to_check: Sequence[NamedArea]) -> None:
        self._areas = areas_to_check
        self._count = 0
        self._first_line = 0
        self._first_crs_name = ""

    def add(self, lon: Any, lat: Any, has_result: Any, line_numbers: Sequence[int]) -> None:
        """Check a batch. Points with no result are skipped, since they are reported as bad rows."""
        lon = np.where(has_result, np.asarray(lon, float), np.nan)
        lat = np.where(has_result, np.asarray(lat, float), np.nan)
        is_far = np.array([area.is_far_outside(lon, lat) for area in self._areas])
        far_points = np.flatnonzero(is_far.any(axis=0))
        if self._count == 0 and len(far_points) > 0:
            first = far_points[0]
            self._first_line = line_numbers[first]
            self._first_crs_name = self._areas[int(is_far[:, first].argmax())].crs_name
        self._count += len(far_points)

    def summary(self) -> str | None:
        """Return the text of a warning about the points, or None if there were none."""
        if self._count == 0:
            return None
        if self._count == 1:
            points, place = "1 point is", f"on line {self._first_line}"
        else:
            points, place = f"{self._count:,} points are", f"the first on line {self._first_line}"
        return (
            f"{points} far outside the area of use of {shortened(self._first_crs_name)!r}, "
            f"{place}. Check the order and the units of the coordinates"
        )
