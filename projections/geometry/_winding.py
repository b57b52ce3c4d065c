"""Keeping the direction in which a polygon's rings run, which Shapely's overlay does not.

A winding is 1 if a polygon's exterior has the interior on its left, and −1 if on its right.
"""

from collections.abc import Callable

import numpy as np
import shapely

from projections.geometry._parts import collect, explode, make_valid
from projections.geometry._paths import Paths
from projections.geometry._types import POLYGONS, Array, Geometries, Mask, mask_of


def planar_windings(polygons: Geometries) -> Array:
    """Return the winding of each single polygon in its own x and y."""
    return np.where(shapely.is_ccw(shapely.get_exterior_ring(polygons)), 1.0, -1.0)


def windings_by_area(rings: Paths, areas: Array) -> Array:
    """Return the winding of each single polygon, from the signed areas of all its rings."""
    return np.where(areas[rings.is_exterior] < 0, -1.0, 1.0)


def keeping_windings(
    function: Callable[[Geometries], tuple[Geometries, Mask]],
    windings: Array,
    geometries: Geometries,
) -> tuple[Geometries, Mask]:
    """Apply a function that transforms polygons and tells which have failed, and turn its results.

    `windings` has the planar winding that the result of each part must have. No geometry may be
    empty. The function gets the same rings in the same order, but may get them grouped otherwise.
    """
    count = len(geometries)
    parts, owner = explode(geometries)
    balance = np.bincount(owner, windings, count)
    prevailing = np.where(balance < 0, -1.0, 1.0)
    is_mixed = abs(balance) < np.bincount(owner, minlength=count)

    # A piece is a whole geometry or, if its parts run different ways, one of those parts.
    starts_piece = is_mixed[owner] | (np.diff(owner, prepend=-1) > 0)
    owner = owner[starts_piece]
    pieces, failed = function(np.where(is_mixed[owner], parts[starts_piece], geometries[owner]))
    pieces = _with_windings(pieces, windings[starts_piece])
    if not is_mixed.any():
        return pieces, failed

    result = collect(pieces, owner, count, POLYGONS)
    meet = np.flatnonzero(is_mixed)[~shapely.is_valid(result[is_mixed])]
    result[meet] = _with_windings(make_valid(result[meet]), prevailing[meet])
    return result, mask_of(count, owner[failed])


def _with_windings(geometries: Geometries, windings: Array) -> Geometries:
    """Return polygons in which each part that has the wrong winding is reversed."""
    parts, owner = explode(geometries)
    wrong = planar_windings(parts) != windings[owner]
    if not wrong.any():
        return geometries
    parts[wrong] = shapely.reverse(parts[wrong])
    return collect(parts, owner, len(geometries), POLYGONS)
