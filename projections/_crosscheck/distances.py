"""The distance in metres between two results for the same point.

Each function takes two sets of results, `one` and `other`, as sequences of columns. They may hold
mpmath's numbers, which are subtracted before they are rounded to doubles.
"""

from typing import Any

import numpy as np

from auxcore import Ellipsoid, radii_of_curvature
from projections._array_helpers import short_way
from projections._crosscheck.report import Array, Columns
from projections._frame.interface import metres_per_unit
from projections._projection import Projection


def differences(one: Any, other: Any) -> list[Array]:
    """Return the difference in each coordinate."""
    with np.errstate(invalid="ignore"):  # PROJ refuses a point with infinity
        return [np.asarray(a - b, float) for a, b in zip(one, other, strict=True)]


def on_ground(ellipsoid: Ellipsoid, engine: str | None, lat: Array, one: Any, other: Any) -> Array:
    """Return the metres between longitudes and latitudes that are close to each other, at `lat`."""
    east, north = differences(one, other)
    with np.errstate(invalid="ignore"):
        east = short_way(east)
    rho, nu = radii_of_curvature(lat, ellipsoid, engine=engine)
    return np.asarray(np.radians(np.hypot(nu * np.cos(np.radians(lat)) * east, rho * north)))


def distance(
    projection: Projection, geographic: bool, lonlat: Columns, one: Any, other: Any
) -> Array:
    """Return the distance on the map or on the ground, whichever is shorter.

    The results are longitudes and latitudes if `geographic`, and otherwise x and y. `lonlat` is
    where they lie, and where the map's scale is taken.
    """
    lon, lat = lonlat
    if geographic:
        # Where a pole is a line, the scale across it is taken just beside it.
        factors = projection.factors(lon, np.clip(lat, -89.999999, 89.999999))
        metres = on_ground(projection.ellipsoid, projection.engine, lat, one, other)
        return np.asarray(metres * np.fmin(factors.tissot_semiminor, 1))
    metres = np.hypot(*differences(one, other)) * metres_per_unit(projection)
    return np.asarray(metres / np.fmax(projection.factors(lon, lat).tissot_semimajor, 1))


def across_any_cut(projection: Projection, lonlat: Columns, one: Any, other: Any) -> Array:
    """Do `distance` for x and y, where the two sides of a cut in the map count as one place."""
    metres = distance(projection, False, lonlat, one, other)
    places = [
        projection.inverse(np.asarray(x, float), np.asarray(y, float)) for x, y in (one, other)
    ]
    on_globe = distance(projection, True, lonlat, *places)
    # The inverses add a few nanometres of rounding, which would blur the smallest distances.
    return np.where(metres > 1e-7, np.fmin(metres, on_globe), metres)
