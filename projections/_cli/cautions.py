"""Two ways to a wrong place that give no bad row: another datum, and points far from the map."""

import math
import warnings
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from auxcore import WGS84, geodesic_inverse
from projections._definitions.angles import shortened
from projections._definitions.ellipsoids import axis_difference
from projections._definitions.proj_strings import is_proj_string, split_parameters
from projections._frame.interface import centre_of
from projections._frame.parameters import definition_of
from projections._projection import Projection
from projections._transform.interface import (
    Bounds,
    System,
    Transformer,
    areas,
    system_of,
)

_NEAR = 1.0
"""Metres within which a datum passes for WGS 84."""
_FAR = 9.0
"""Degrees of arc, or 1,000 km. Whole countries use one UTM zone, far beyond its 6°."""
_ADVICE = (
    "longitudes and latitudes are taken to be on that datum. For WGS 84 or GPS positions, use "
    "auxproj transform with EPSG:4326"
)


def _shift(projection: Projection, system: System) -> float | None:
    """Return the metres to WGS 84 in the middle of a system's area; None if no shift is known."""
    area = system.area
    middle = (
        areas.middle(max(areas.split_at_antimeridian(area), key=areas.size))
        if area
        else centre_of(projection)
    )
    try:
        with warnings.catch_warnings(action="ignore"):
            to_wgs84 = Transformer(projection, "EPSG:4326", ballpark="raise", engine="numpy")
    except ValueError:
        return None
    moved = to_wgs84.forward(*system.coordinates(*middle))
    metres = float(geodesic_inverse(*middle, *moved, engine="numpy").distance)
    return None if math.isnan(metres) else metres


def datum_caution(projection: Projection) -> str | None:
    """Return what to say if the projection's datum is over a metre from WGS 84."""
    system = system_of(projection, [])
    if system.crs is None:  # PROJ's other named datums are all 50 m away or more
        word = next((word for word in system.words if word.startswith("+datum=")), None)
        alike = word in (None, "+datum=WGS84", "+datum=NAD83")
        return None if alike else f"{word} is over a metre from WGS 84, and {_ADVICE}"
    datum, gap = (
        system.horizontal_crs.geodetic_crs.datum.name,
        axis_difference(system.ellipsoid, WGS84),
    )
    on_earth = gap < 0.01 * WGS84.a
    if datum.startswith("World Geodetic System 1984") or not (on_earth and system.has_datum):
        return None
    metres = _shift(projection, system)
    if (gap if metres is None else metres) <= _NEAR:
        return None
    distance = "an unknown distance" if metres is None else f"about {float(f'{metres:.2g}'):g} m"
    return f"the datum {shortened(datum)!r} is {distance} from WGS 84, and {_ADVICE}"


class Area(NamedTuple):
    """A system's area of use."""

    name: str
    bounds: Bounds

    def is_far(self, lon: Any, lat: Any) -> Any:
        """Tell which points are far outside."""
        west, south, east, north = self.bounds
        half = (east - west if west <= east else east - west + 360) / 2
        turn = lon - (west + half)
        beside = abs(turn - 360 * np.rint(turn / 360)) - half
        far = (lat < south - _FAR) | (lat > north + _FAR)
        if (beside > _FAR).any():
            far |= beside * np.cos(np.radians(lat)) > _FAR
        return far


def areas_of(*systems: System) -> list[Area]:
    """Return the areas of use that are known. Of PROJ strings, only a UTM zone has one."""
    found = []
    for system in systems:
        projection, area = system.projection, system.area
        text = definition_of(projection) or "" if projection else ""
        if projection and is_proj_string(text) and ("proj", "utm") in split_parameters(text):
            area = projection.lon_0 - 3, -90, projection.lon_0 + 3, 90
        if area and area != areas.WORLD:
            found.append(Area(system.name, area))
    return found


class Strays:
    """Counts the points that are far outside an area of use."""

    def __init__(self, areas: Sequence[Area]) -> None:
        self._areas, self._count = areas, 0
        self._first: tuple[int, str] | None = None

    def add(self, lon: Any, lat: Any, valid: Any, lines: Sequence[int]) -> None:
        """Look at a batch. Points that are not `valid` are reported as bad rows already."""
        lon, lat = (np.where(valid, np.asarray(angle, float), np.nan) for angle in (lon, lat))
        far = np.array([area.is_far(lon, lat) for area in self._areas])
        strays = np.flatnonzero(far.any(axis=0))
        self._count += len(strays)
        if len(strays) and self._first is None:
            self._first = lines[strays[0]], self._areas[int(far[:, strays[0]].argmax())].name

    def caution(self) -> str | None:
        """Return what to say of them, if there are any."""
        if self._first is None:
            return None
        line, name = self._first
        count = "1 point is" if self._count == 1 else f"{self._count:,} points are"
        return (
            f"{count} far outside the area of use of {shortened(name)!r}, "
            f"{'on' if self._count == 1 else 'the first on'} line {line}. Check the order and "
            "the units of the coordinates"
        )
