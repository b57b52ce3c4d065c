"""Cutting geometries in longitude and latitude at the antimeridian.

Here the antimeridian is the meridian opposite a central one, `lon_0`, which need not be Greenwich.
A turn is 360° of longitude. Turn 0 runs from `lon_0` − 180 to `lon_0` + 180, turn 1 is the next to
the east, and turn −1 the next to the west.
"""

import numpy as np
import shapely

from projections.geometry._parts import collect, explode, make_valid, with_coordinates
from projections.geometry._paths import Paths
from projections.geometry._types import Array, Geometries, Indices

OVERSHOOT = 1e-9
"""The degrees by which rounding may put a vertex of real data beyond a pole or the antimeridian."""


def world_box(lon_0: float) -> shapely.Polygon:
    """Return the whole globe, as the box that reaches 180° to each side of a meridian."""
    return shapely.box(lon_0 - 180, -90, lon_0 + 180, 90)


def turns_spanned(geometries: Geometries, lon_0: float) -> tuple[Indices, Indices]:
    """Return the first and the last turn that each geometry reaches. An empty one is in turn 0."""
    west, _, east, _ = np.nan_to_num(shapely.bounds(geometries).T, nan=lon_0)
    first = np.floor((west - lon_0 + 180 + OVERSHOOT) / 360).astype(np.intp)
    last = np.ceil((east - lon_0 - 180 - OVERSHOOT) / 360).astype(np.intp)
    # A geometry that lies wholly on the meridian between two turns now has first > last. It goes to
    # whichever of the two is nearer to turn 0. The others are not changed by this.
    return np.minimum(first, np.maximum(last, 0)), np.maximum(last, np.minimum(first, 0))


def cut_at_antimeridian(
    geometries: Geometries, lon_0: float, dimension: int, include_z: bool
) -> Geometries:
    """Return geometries cut at the antimeridian, with all their pieces moved into turn 0.

    Pieces of a polygon that then touch or overlap are merged.
    """
    west, _, east, _ = shapely.bounds(geometries).T
    outside = np.flatnonzero((west < lon_0 - 180) | (east > lon_0 + 180))
    parts, owner = explode(geometries[outside])

    # Make a copy of each part for each turn that it reaches, and move that turn onto turn 0.
    first_turn, last_turn = turns_spanned(parts, lon_0)
    copy_counts = last_turn - first_turn + 1
    part_of_copy = np.repeat(np.arange(len(parts)), copy_counts)
    first_copy = np.cumsum(copy_counts) - copy_counts
    turns = first_turn[part_of_copy] + np.arange(len(part_of_copy)) - first_copy[part_of_copy]
    copies = _shift_west(parts[part_of_copy], turns, lon_0, include_z)

    crosses = copy_counts[part_of_copy] > 1
    copies[crosses] = shapely.intersection(make_valid(copies[crosses], dimension), world_box(lon_0))
    result = geometries.copy()
    result[outside] = make_valid(
        collect(copies, owner[part_of_copy], len(outside), dimension), dimension
    )
    return result


def _shift_west(parts: Geometries, turns: Indices, lon_0: float, include_z: bool) -> Geometries:
    """Move each part west by its number of turns. Vertices next to the antimeridian snap to it."""
    coordinates, part = shapely.get_coordinates(parts, include_z=include_z, return_index=True)
    lon = coordinates[:, 0] - 360 * turns[part]
    for antimeridian in lon_0 - 180, lon_0 + 180:
        lon[abs(lon - antimeridian) <= OVERSHOOT] = antimeridian
    coordinates[:, 0] = lon
    return with_coordinates(parts, coordinates)


def unwrap_longitudes(paths: Paths) -> tuple[Paths, Array]:
    """Return paths whose longitudes do not jump by 360°, and the winding number of each.

    That is the number of turns which were added to the path's last vertex. It is 1 for a ring that
    runs east round a pole, −1 for one that runs west, and 0 for any other ring.
    """
    jumps_so_far = np.cumsum(np.round(np.diff(paths.coordinates[:, 0], prepend=0) / 360))
    offsets = paths.offsets
    jumps_before_path = jumps_so_far[offsets[:-1]]
    turns = jumps_before_path[paths.path_of_vertex] - jumps_so_far
    coordinates = paths.coordinates.copy()
    coordinates[:, 0] += 360 * turns
    return paths._replace(coordinates=coordinates), turns[offsets[1:] - 1]
