"""Finding polygons that are valid as drawn, but whose edges cross when they are taken as geodesics.

A sea that is bounded by a long stretch of a parallel is one: the geodesic swings across its coast.
The loops that this makes cancel, so the area is believable and wrong.
"""

import numpy as np
import shapely

from projections._array_helpers import short_way
from projections.geometry._edges import geodesic_midpoints, straight_midpoints
from projections.geometry._horizontal_system import HorizontalSystem
from projections.geometry._parts import make_valid
from projections.geometry._paths import Paths
from projections.geometry._types import Mask

_WORTH_A_WARNING = 0.05
"""The share of a polygon's area that its crossings must affect."""
_HALVINGS = 4


def may_have_crossing_geodesics(rings: Paths, system: HorizontalSystem) -> Mask:
    """Tell which polygons have edges so long that geodesics could change much of their area."""
    lengths = rings.edge_lengths() / system.units_per_radian
    # Between a curve and its chord lies an area of curvature × length³/12. In the plane of
    # longitude and latitude, and on most maps, that curvature is about 1 per radian or less.
    between = rings.sum_over_paths(rings.sum_over_edges(lengths * lengths * lengths)) / 12
    areas = rings.without_holes(rings.signed_areas()) / system.units_per_radian**2
    return np.asarray(2 * between > _WORTH_A_WARNING * areas)


def has_crossing_geodesics(rings: Paths, system: HorizontalSystem) -> Mask:
    """Tell which polygons are valid as drawn, and far from valid with geodesic edges.

    None of their rings may jump across the antimeridian.
    """
    curved = rings
    for _ in range(_HALVINGS):
        starts = curved.edge_starts
        start, end = curved.edge_ends(starts)
        straight = straight_midpoints(start, end)
        middle = geodesic_midpoints(system.ellipsoid, *map(system.to_lonlat, (start, end)))
        middle = system.from_lonlat(middle)
        if system.period < np.inf:
            degree = system.period / 360
            eastward = short_way((middle[:, 0] - straight[:, 0]) / degree)
            middle[:, 0] = straight[:, 0] + eastward * degree
        # Where the map does not show a geodesic, its edge is left straight.
        curved = curved.with_vertices_after(starts, np.where(np.isnan(middle), straight, middle))

    polygons = curved.polygons()
    covered = shapely.area(make_valid(polygons))
    is_affected = abs(covered - shapely.area(polygons)) > _WORTH_A_WARNING * covered
    return np.asarray(is_affected & shapely.is_valid(rings.polygons()))
