"""PROJ's tolerance at the poles and the antimeridian, on which the edges of global grids rely.

PROJ accepts angles up to 10⁻¹² radians beyond a pole or the antimeridian. auxproj allows only
rounding error. An extent that was printed to 15 digits can lie between the two limits, and without
the functions here its edge would wrap round to the other side of the map.
"""

import math
from typing import Any

import numpy as np

from projections._projection import Projection

_TOLERANCE_DEGREES = math.degrees(1e-12)


def _largest_magnitude(angle: Any) -> Any:
    """Return the absolute value of a number, or the largest in an array, ignoring its NaNs."""
    if not isinstance(angle, np.ndarray):
        return abs(angle)
    return max(np.fmax.reduce(angle, initial=0), -np.fmin.reduce(angle, initial=0))


def clamp_angle(angle: Any, limit: float) -> Any:
    """Move angles that exceed ±limit by no more than the tolerance back to ±limit."""
    if _largest_magnitude(angle) > limit:
        is_tolerated = abs(angle) <= limit + _TOLERANCE_DEGREES
        return np.where(is_tolerated, np.clip(angle, -limit, limit), angle)[()]
    return angle


def keep_side_of_antimeridian(lon: Any, projection: Projection, x: Any, y: Any) -> Any:
    """Undo the wrapping of longitudes that passed ±180° by no more than the tolerance.

    `lon` is the result of the inverse projection of `x` and `y`.
    """
    threshold = 180 - _TOLERANCE_DEGREES
    if _largest_magnitude(lon) >= threshold:
        lon, x, y = np.array(lon), np.asarray(x), np.asarray(y)
        near = abs(lon) >= threshold
        unwrapped = projection.inverse(x[near], y[near], wrap=False)[0]
        is_tolerated = abs(abs(unwrapped) - 180) <= _TOLERANCE_DEGREES
        lon[near] = np.where(is_tolerated, unwrapped, lon[near])
        return lon[()]
    return lon
