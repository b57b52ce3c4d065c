"""The array types that this package's modules share."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]
Geometries = NDArray[Any]
"""A one-dimensional array of Shapely geometries."""
CoordinateFunction = Callable[[Array], Array]
"""Transforms an array that has a row of x, y and perhaps z for each point, as Shapely's are laid
out. A point with no result gets a row of NaN."""

POINTS, LINES, POLYGONS = 0, 1, 2
"""The dimensions of geometries, as `shapely.get_dimensions` gives them."""
MAX_COORDINATE = 1e30
"""No map is so large, and areas can be computed up to it with no overflow."""
OUTWARD = np.array([-1, -1, 1, 1])
"""The directions in which to move the west, south, east and north sides of a box to enlarge it."""


def mask_of(count: int, indices: Indices) -> Mask:
    """Return a mask of some length that is true at the indices."""
    mask = np.zeros(count, bool)
    mask[indices] = True
    return mask
