"""The antimeridian, and cutting polygons in longitude and latitude there.

Here the antimeridian is the meridian opposite a central one, `lon_0`, which need not be Greenwich.
A turn is 360° of longitude. Turn 0 runs from `lon_0` − 180 to `lon_0` + 180, turn 1 is the next to
the east, and turn −1 the next to the west.
"""

import numpy as np
import shapely

from projections._array_helpers import repeat_with_ranks
from projections.geometry._edges import points_along
from projections.geometry._parts import collect, explode, make_valid, with_coordinates
from projections.geometry._paths import Paths
from projections.geometry._types import POLYGONS, Array, Geometries, Indices
from projections.geometry._vertex_limit import check_new_vertices

OVERSHOOT = 1e-9
"""The degrees by which rounding may put a vertex of real data beyond a pole or the antimeridian."""


def world_box(lon_0: float) -> shapely.Polygon:
    """Return the whole globe, as the box that reaches 180° to each side of a meridian."""
    return shapely.box(lon_0 - 180, -90, lon_0 + 180, 90)


def clip_overshooting_latitudes(lat: Array) -> bool:
    """Move to a pole, in place, the latitudes that only rounding has put beyond it. Tell if any."""
    overshoots = (abs(lat) > 90) & (abs(lat) <= 90 + OVERSHOOT)
    lat[overshoots] = np.copysign(90, lat[overshoots])
    return bool(overshoots.any())


def snap_to_antimeridian(lon: Array, lon_0: float) -> Array:
    """Return longitudes in turn 0, with those that only rounding has put off its sides on them."""
    lon = np.where(lon <= lon_0 - 180 + OVERSHOOT, lon_0 - 180, lon)
    return np.where(lon >= lon_0 + 180 - OVERSHOOT, lon_0 + 180, lon)


def turns_between(west: Array, east: Array, lon_0: float) -> tuple[Indices, Indices]:
    """Return the first and the last turn that each range of longitudes reaches into.

    For a range that is only the meridian between two turns, the first comes after the last.
    """
    first = np.floor((west - lon_0 + 180 + OVERSHOOT) / 360).astype(np.intp)
    last = np.ceil((east - lon_0 - 180 - OVERSHOOT) / 360).astype(np.intp)
    return first, last


def turns_spanned(geometries: Geometries, lon_0: float) -> tuple[Indices, Indices]:
    """Return the first and the last turn that each geometry reaches. An empty one is in turn 0."""
    west, _, east, _ = np.nan_to_num(shapely.bounds(geometries).T, nan=lon_0)
    first, last = turns_between(west, east, lon_0)
    # A geometry that lies wholly on the meridian between two turns goes to whichever of the two is
    # nearer to turn 0. The others are not changed by this.
    return np.minimum(first, np.maximum(last, 0)), np.maximum(last, np.minimum(first, 0))


def cut_at_antimeridian(polygons: Geometries, lon_0: float, include_z: bool) -> Geometries:
    """Return polygons cut at the antimeridian, with all their pieces moved into turn 0.

    Pieces of a polygon that then touch or overlap are merged.
    """
    west, _, east, _ = shapely.bounds(polygons).T
    outside = np.flatnonzero((west < lon_0 - 180) | (east > lon_0 + 180))
    parts, owner = explode(polygons[outside])

    # Make a copy of each part for each turn that it reaches, and move that turn onto turn 0.
    first_turn, last_turn = turns_spanned(parts, lon_0)
    copy_counts, sizes = last_turn - first_turn + 1, shapely.get_num_coordinates(parts)
    remedy = "the polygons go round the globe too often"
    check_new_vertices(np.sum((copy_counts - 1) * sizes), sizes.sum(), remedy)
    part_of_copy, rank = repeat_with_ranks(copy_counts)
    copies = _shift_west(parts[part_of_copy], first_turn[part_of_copy] + rank, lon_0, include_z)

    crosses = copy_counts[part_of_copy] > 1
    copies[crosses] = shapely.intersection(make_valid(copies[crosses]), world_box(lon_0))
    result = polygons.copy()
    result[outside] = make_valid(collect(copies, owner[part_of_copy], len(outside), POLYGONS))
    return result


def _shift_west(parts: Geometries, turns: Indices, lon_0: float, include_z: bool) -> Geometries:
    """Move each part west by its number of turns. Vertices next to the antimeridian snap to it."""
    coordinates, part = shapely.get_coordinates(parts, include_z=include_z, return_index=True)
    lon = coordinates[:, 0] - 360 * turns[part]
    near_turn_0 = abs(lon - lon_0) <= 180 + OVERSHOOT
    coordinates[:, 0] = np.where(near_turn_0, snap_to_antimeridian(lon, lon_0), lon)
    return with_coordinates(parts, coordinates)


def with_matching_sides(polygons: Geometries, include_z: bool) -> Geometries:
    """Return polygons in which one that spans 360° has the same vertices on its two sides.

    Those sides are one meridian. Where a map brings them together, they would otherwise leave a
    crack or an overlap: by rounding in the data, or by being densified at different points.
    """
    west, _, east, _ = shapely.bounds(polygons).T
    result = polygons.copy()
    for k in np.flatnonzero(east - west >= 360 - 2 * OVERSHOOT):
        # With its last bits cleared, the longitude of one side is exactly 360° from the other's.
        lon_0 = np.round(west[k] * 2**32) / 2**32 + 180
        merged = polygons[k : k + 1]
        if east[k] > lon_0 + 180 + OVERSHOOT:
            merged = cut_at_antimeridian(merged, lon_0, include_z)
        rings = Paths.from_geometries(merged, POLYGONS, include_z)
        coordinates = rings.coordinates
        lon = coordinates[:, 0] = snap_to_antimeridian(coordinates[:, 0], lon_0)
        is_on_side = (lon == lon_0 - 180) | (lon == lon_0 + 180)
        side_lats = np.unique(coordinates[is_on_side, 1])

        # Each edge along a side gets a vertex at each of those latitudes that it passes.
        starts = rings.edge_starts
        starts = starts[is_on_side[starts] & (lon[starts] == lon[starts + 1])]
        first, last = (np.searchsorted(side_lats, coordinates[v, 1]) for v in (starts, starts + 1))
        edge, rank = repeat_with_ranks(np.maximum(abs(last - first) - 1, 0))
        lat = side_lats[first[edge] + (rank + 1) * np.sign(last - first)[edge]]
        start, end = coordinates[starts[edge]], coordinates[starts[edge] + 1]
        added = points_along(start, end, (lat - start[:, 1]) / (end[:, 1] - start[:, 1]))
        added[:, 1] = lat
        (result[k],) = rings.with_vertices_after(starts[edge], added).to_geometries(1, POLYGONS)
    return result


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
