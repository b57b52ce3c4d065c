"""Keeping an error of GEOS, the library under Shapely, to the one geometry that causes it."""

from collections.abc import Callable

import numpy as np
import shapely

from projections.geometry._types import Geometries, Mask


def apply_in_isolation(
    function: Callable[[Geometries], tuple[Geometries, Mask]], geometries: Geometries
) -> tuple[Geometries, Mask]:
    """Call a function that returns geometries and which of them have failed.

    A geometry on which GEOS gives up counts as failed, and the others keep their results.
    """
    try:
        return function(geometries)
    except shapely.errors.GEOSException:
        if len(geometries) <= 1:
            return np.full(len(geometries), shapely.Polygon()), np.ones(len(geometries), bool)
    halves = [apply_in_isolation(function, half) for half in np.array_split(geometries, 2)]
    results, failed = zip(*halves, strict=True)
    return np.concatenate(results), np.concatenate(failed)
