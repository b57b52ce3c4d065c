"""Densifying polygons so that they come out valid, and with no slivers that they did not have.

Two edges that are closer than the tolerance may cross once they are replaced by chords. To repair
that would cut a sliver off the polygon, so it is first densified again, more finely.
"""

import numpy as np
import shapely

from projections.geometry._densifier import Densifier
from projections.geometry._parts import collect, explode, make_valid
from projections.geometry._paths import Paths
from projections.geometry._types import POLYGONS, Geometries, Indices, Mask, mask_of
from projections.geometry._vertex_limit import MAX_NEW_VERTICES

_REFINEMENT = 32
"""By this factor the tolerance shrinks from one try to the next."""
_SLENDERNESS = 30
"""A sliver's perimeter is at least so many times its mean width. A circle's is 2π times."""
_MOST_VERTICES_TO_RETRY = MAX_NEW_VERTICES // 50


def densify_polygons(
    polygons: Geometries, densifier: Densifier, include_z: bool, tries: int = 3
) -> tuple[Geometries, Mask]:
    """Transform polygons that need no clipping. Return them, and which have failed."""
    rings, failed_indices = densifier.densify(Paths.from_geometries(polygons, POLYGONS, include_z))
    failed = mask_of(len(polygons), failed_indices)
    result = rings.without_geometries(failed).to_geometries(len(polygons), POLYGONS)

    invalid = np.flatnonzero(~shapely.is_valid(result))
    unrepaired = result[invalid]
    result[invalid] = repaired = make_valid(unrepaired)
    # A repair that only joins parts which now meet, as along the antimeridian, does no harm.
    width = 2 * densifier.tolerance
    gains_slivers = _sliver_counts(repaired, width) > _sliver_counts(unrepaired, width)
    is_split = shapely.get_num_geometries(repaired) > shapely.get_num_geometries(unrepaired)
    area_change = abs(shapely.area(repaired) - shapely.area(unrepaired))
    is_harmed = gains_slivers | is_split | (area_change >= 1e-6 * shapely.area(repaired))

    can_retry = shapely.get_num_coordinates(unrepaired[is_harmed]).sum() < _MOST_VERTICES_TO_RETRY
    if tries > 1 and is_harmed.any() and can_retry:
        again = invalid[is_harmed]
        finer = densifier._replace(tolerance=densifier.tolerance / _REFINEMENT)
        refined, failed_again = densify_polygons(
            make_valid(polygons[again]), finer, include_z, tries - 1
        )
        result[again[~failed_again]] = refined[~failed_again]
    elif gains_slivers.any():
        # Edges that still cross touch in truth, or nearly so.
        result[invalid[gains_slivers]] = _without_slivers(repaired[gains_slivers], width)
    return result, failed


def _sliver_counts(geometries: Geometries, width: float) -> Indices:
    """Return how many of each geometry's rings are slivers."""
    parts, owner = explode(geometries)
    rings, part = shapely.get_rings(parts, return_index=True)
    return np.bincount(owner[part[_are_slivers(rings, width)]], minlength=len(geometries))


def _are_slivers(rings: Geometries, width: float) -> Mask:
    """Tell which rings are long and thin, and on average narrower than some width."""
    perimeters, areas = shapely.length(rings), shapely.area(shapely.polygons(rings))
    return np.asarray(2 * areas <= perimeters * np.minimum(width, perimeters / _SLENDERNESS))


def _without_slivers(geometries: Geometries, width: float) -> Geometries:
    """Drop the parts and holes that are slivers, but from a geometry that has nothing else."""
    parts, owner = explode(geometries)
    rings, part = shapely.get_rings(parts, return_index=True)
    kept = ~_are_slivers(rings, width)
    is_exterior = np.diff(part, prepend=-1) > 0
    kept &= kept[is_exterior][part]
    kept |= ~np.isin(owner[part], owner[part[kept]])
    kept_parts, index = np.unique(part[kept], return_inverse=True)
    polygons = shapely.polygons(rings[kept], indices=index)
    # A hole that is filled may have held an island.
    return make_valid(collect(polygons, owner[kept_parts], len(geometries), POLYGONS))
