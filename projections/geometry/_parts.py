"""Splitting arrays of geometries into their single parts, collecting parts, and repairing them.

A part is one point, line or polygon. Where a function takes or gives parts, an array named `owner`
holds the index of the geometry that each part belongs to.
"""

import numpy as np
import shapely
from shapely import GeometryType

from projections.geometry._types import POLYGONS, Array, Geometries, Indices

# Each of these has an entry for each dimension.
_SINGLE_TYPES = GeometryType.POINT, GeometryType.LINESTRING, GeometryType.POLYGON
_MULTI_TYPES = GeometryType.MULTIPOINT, GeometryType.MULTILINESTRING, GeometryType.MULTIPOLYGON
_MULTI_CONSTRUCTORS = shapely.multipoints, shapely.multilinestrings, shapely.multipolygons


def explode(geometries: Geometries) -> tuple[Geometries, Indices]:
    """Return the parts of geometries and the owner of each. Empty parts are left out."""
    parts, owner = geometries, np.arange(len(geometries))
    # Collections may be nested. Their type ids, and those of the multi-part types, come last.
    while (shapely.get_type_id(parts) >= GeometryType.MULTIPOINT).any():
        parts, index = shapely.get_parts(parts, return_index=True)
        owner = owner[index]
    not_empty = shapely.get_num_coordinates(parts) > 0
    return parts[not_empty], owner[not_empty]


def collect(pieces: Geometries, owner: Indices, count: int, dimension: int) -> Geometries:
    """Return `count` geometries, each made of the parts of the pieces that it owns.

    Parts of any other dimension are dropped. A geometry that is left with no part is empty, one
    with a single part is that part, and one with several is a multi-part geometry.
    """
    parts, piece_index = explode(pieces)
    wanted = shapely.get_dimensions(parts) == dimension
    parts, owner = parts[wanted], owner[piece_index[wanted]]
    order = np.argsort(owner, kind="stable")
    parts, owner = parts[order], owner[order]

    geometries: Geometries = np.repeat(shapely.empty(1, _SINGLE_TYPES[dimension]), count)
    only_part = np.bincount(owner, minlength=count)[owner] == 1
    geometries[owner[only_part]] = parts[only_part]
    if not only_part.all():
        _MULTI_CONSTRUCTORS[dimension](parts[~only_part], indices=owner[~only_part], out=geometries)
    return geometries


def keep_dimension(geometries: Geometries, dimension: int) -> Geometries:
    """Return geometries with only their parts of one dimension.

    Clipping a polygon, for example, also leaves lines and points where it touches the boundary.
    """
    count = len(geometries)
    return collect(geometries, np.arange(count), count, dimension)


def promote_to_multi(geometries: Geometries, dimension: int) -> Geometries:
    """Return geometries as multi-part geometries, even those that have one part or none."""
    parts, owner = explode(geometries)
    multi: Geometries = np.repeat(shapely.empty(1, _MULTI_TYPES[dimension]), len(geometries))
    if len(parts):
        _MULTI_CONSTRUCTORS[dimension](parts, indices=owner, out=multi)
    return multi


def with_coordinates(geometries: Geometries, coordinates: Array) -> Geometries:
    """Return copies of geometries with new coordinates. All must have z, or all must lack it."""
    return np.asarray(shapely.set_coordinates(geometries.copy(), coordinates))


def make_valid(geometries: Geometries) -> Geometries:
    """Return polygons as valid ones, in which parts that overlap or share an edge are merged."""
    invalid = np.flatnonzero(~shapely.is_valid(geometries))
    repaired = shapely.make_valid(geometries[invalid], method="structure", keep_collapsed=False)
    areas = shapely.area(repaired)
    # The "structure" method is fast, but it can drop a whole polygon whose edges cross by only a
    # rounding error. Where area was lost, try the default method too, and keep the larger result.
    lost_area = areas < (1 - 1e-6) * shapely.area(geometries[invalid])
    for k in np.flatnonzero(lost_area):
        second_try = shapely.union_all(
            shapely.make_valid(shapely.get_parts(geometries[invalid[k]]))
        )
        if second_try.area > areas[k]:
            repaired[k], areas[k] = second_try, second_try.area

    # Such crossings also leave specks, which are dropped.
    parts, owner = explode(repaired)
    kept = shapely.area(parts) > 1e-20 * areas[owner]
    valid = geometries.copy()
    valid[invalid] = collect(parts[kept], owner[kept], len(invalid), POLYGONS)
    return valid
