"""What the rest of auxproj may ask of a projection, beyond its public methods.

The methods behind these functions have leading underscores, which keep them out of the public
interface. Only a projection's own module and the frame call them directly; ruff checks that.
"""

import math
from dataclasses import replace
from functools import lru_cache
from typing import Any

from projections._frame.domain import Domain
from projections._frame.parameters import ProjectionParameters
from projections._frame.units import DEGREES


def domain_of(projection: ProjectionParameters) -> Domain:
    """Return the part of the globe that the projection shows, and where its map is cut open."""
    return projection._domain()


def centre_of(projection: ProjectionParameters) -> tuple[float, float]:
    """Return the projection's central meridian and the latitude of its centre, in degrees."""
    return projection._centre()


def unit_of(projection: ProjectionParameters) -> str | float:
    """Return the unit of x and y: the name of a unit of angle, or a length in metres."""
    return projection._unit()


def metres_per_unit(projection: ProjectionParameters) -> float:
    """Return the length of one unit of x and y. A degree counts as one degree of the equator."""
    return projection._unit_length()


def has_rotated_pole(projection: ProjectionParameters) -> bool:
    """Tell whether x and y measure longitude and latitude on a rotated globe, in any unit."""
    return hasattr(projection, "o_lat_p")


def middle_x_of(projection: Any) -> float:
    """Return x in the middle of a map that repeats, which is its false easting."""
    easting = float(projection.x_0 / metres_per_unit(projection))
    return -easting if projection.axis.startswith("w") else easting


@lru_cache(maxsize=64)
def period_of(projection: Any) -> float:
    """Return the change of x after which the same places come again, or infinity if they do not.

    None stands for plain longitudes and latitudes.
    """
    if projection is None or projection.units == DEGREES:
        return 360
    if has_rotated_pole(projection):
        return float(math.tau * projection.ellipsoid.a / metres_per_unit(projection))
    if not domain_of(projection).repeats:
        return math.inf
    lon_0, _ = centre_of(projection)
    (west, east), _ = replace(projection, engine="numpy").forward([lon_0 - 90, lon_0 + 90], 0)
    return float(2 * abs(east - west))
