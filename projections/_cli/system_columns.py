"""The columns in which a coordinate system's points are looked for, and what each one measures."""

import math

from projections._cli.columns import DEGREE_SUFFIXES, CoordinateColumn, name_words
from projections._frame import units
from projections._projection import Projection
from projections._transform.interface import System

LON = CoordinateColumn(
    ("lon", "longitude", "long", "lng"), "EW", DEGREE_SUFFIXES, fallback_names=("x", "e", "east")
)
LAT = CoordinateColumn(
    ("lat", "latitude"), "NS", DEGREE_SUFFIXES, fallback_names=("y", "n", "north")
)
HEIGHT_NAMES = (
    *("height", "z", "h", "elevation", "elev", "ele", "altitude", "alt"),
    "ellipsoidal_height",
)
METRES_BY_UNIT_NAME = {
    **dict.fromkeys(("m", "metres", "meters"), 1.0),
    **dict.fromkeys(("ft", "feet", "ftus", "usft"), 0.3048),
    **{"km": 1000.0, "cm": 0.01, "mm": 0.001},
}
"""The units of length that a header may end with."""
_UNIT_TOLERANCE = 1e-4
"""A header's "ft" may mean any of the feet, which differ by less than this share."""


def unit_names(metres: float) -> tuple[str, ...]:
    """Return the names that a header may give to a unit of so many metres."""
    return tuple(
        name
        for name, length in METRES_BY_UNIT_NAME.items()
        if math.isclose(length, metres, rel_tol=_UNIT_TOLERANCE)
    )


def is_vertical(name: str) -> bool:
    """Tell whether a column's name is that of a height or a depth."""
    return not {"depth", *HEIGHT_NAMES}.isdisjoint(name_words(name))


def axis_names(projection: Projection) -> tuple[str, str]:
    """Return what a projection's x and y measure, such as "westing" and "southing"."""
    x_name = "westing" if projection.axis[0] == "w" else "easting"
    y_name = "southing" if projection.axis[1] == "s" else "northing"
    return x_name, y_name


def projected_columns(projection: Projection) -> tuple[CoordinateColumn, CoordinateColumn]:
    """Return the columns of x and y. On a rotated-pole grid they are angles."""
    x_name, y_name = axis_names(projection)
    x_names, y_names = ("x", "easting", x_name), ("y", "northing", y_name)
    if projection.units == units.DEGREES:
        lon_names = (*x_names, "rlon", "grid_longitude", "rotated_longitude")
        lat_names = (*y_names, "rlat", "grid_latitude", "rotated_latitude")
        return (
            CoordinateColumn(lon_names, "EW", DEGREE_SUFFIXES),
            CoordinateColumn(lat_names, "NS", DEGREE_SUFFIXES),
        )
    suffixes = (str(projection.units),)
    return (
        CoordinateColumn(x_names, unit_suffixes=suffixes, fallback_names=("e", "east")),
        CoordinateColumn(y_names, unit_suffixes=suffixes, fallback_names=("n", "north")),
    )


def three_columns(system: System) -> tuple[CoordinateColumn, ...]:
    """Return the columns of a system's coordinates, with a height or a depth as the third."""
    suffixes = unit_names(system.third_unit)
    if system.geocentric:
        return tuple(CoordinateColumn((name,), unit_suffixes=suffixes) for name in "xyz")
    names = ("depth", *HEIGHT_NAMES) if system.has_depths else HEIGHT_NAMES
    third = CoordinateColumn(names, unit_suffixes=suffixes, optional=True)
    if system.projection is None:
        return LON, LAT, third
    return *projected_columns(system.projection), third
