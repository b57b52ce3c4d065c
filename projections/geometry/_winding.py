"""Keeping the direction in which a polygon's rings run, which Shapely's overlay does not.

A winding is 1 if a polygon's exterior has the interior on its left, and −1 if on its right.
"""

from collections.abc import Callable

import numpy as np
import shapely

from projections.geometry._parts import collect, explode, make_valid
from projections.geometry._paths import Paths
from projections.geometry._types import POLYGONS, Array, Geometries, Mask


def planar_windings(polygons: Geometries) -> Array:
    """Return the winding of each single polygon in its own x and y."""
    return np.where(shapely.is_ccw(shapely.get_exterior_ring(polygons)), 1.0, -1.0)


def keeping_windings(
    function: Callable[[Geometries], tuple[Geometries, Mask]],
    windings_of: Callable[[Geometries], Array],
    geometries: Geometries,
) -> tuple[Geometries, Mask]:
    """Apply a function that transforms polygons and tells which have failed, and turn its results.

    `windings_of` takes single polygons, and gives the planar windings that their results must have.
    """
    count = len(geometries)
    parts, owner = explode(geometries)
    windings = windings_of(parts)
    balance = np.bincount(owner, windings, count)
    prevailing = np.where(balance < 0, -1.0, 1.0)

    # If the parts of a geometry run different ways, each is transformed on its own.
    is_mixed = abs(balance) < np.bincount(owner, minlength=count)
    alone = is_mixed[owner]
    pieces, piece_failed = function(np.concatenate([geometries[~is_mixed], parts[alone]]))
    pieces = _with_windings(pieces, np.concatenate([prevailing[~is_mixed], windings[alone]]))

    result, failed = geometries.copy(), np.zeros(count, bool)
    whole_count = count - np.count_nonzero(is_mixed)
    result[~is_mixed], failed[~is_mixed] = pieces[:whole_count], piece_failed[:whole_count]
    if is_mixed.any():
        failed[owner[alone][piece_failed[whole_count:]]] = True
        result[is_mixed] = collect(pieces[whole_count:], owner[alone], count, POLYGONS)[is_mixed]
        meet = is_mixed & ~shapely.is_valid(result)
        result[meet] = _with_windings(make_valid(result[meet]), prevailing[meet])
    return result, failed


def windings_by_area(ring_areas: Callable[[Paths], Array], polygons: Geometries) -> Array:
    """Return the winding of each single polygon, by a function that gives signed areas of rings."""
    exteriors = shapely.polygons(shapely.get_exterior_ring(polygons))
    areas = ring_areas(Paths.from_geometries(exteriors, POLYGONS, include_z=False))
    return np.where(areas < 0, -1.0, 1.0)


def _with_windings(geometries: Geometries, windings: Array) -> Geometries:
    """Return polygons in which each part that has the wrong winding is reversed."""
    parts, owner = explode(geometries)
    wrong = planar_windings(parts) != windings[owner]
    if not wrong.any():
        return geometries
    parts[wrong] = shapely.reverse(parts[wrong])
    return collect(parts, owner, len(geometries), POLYGONS)
