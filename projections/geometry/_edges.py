"""The two kinds of edge: straight in a geometry's own coordinates, or a geodesic."""

import numpy as np

from auxcore import Ellipsoid, geodesic_direct, geodesic_inverse, polygon_area
from auxcore._runtime import one_of
from projections._array_helpers import repeat_with_ranks, short_way
from projections.geometry._paths import Paths
from projections.geometry._types import Array, Indices
from projections.geometry._vertex_limit import check_new_vertices

GEODESIC, STRAIGHT = "geodesic", "straight"
_SAME_PLACE = 1e-14
"""In radii of the ellipsoid. Places so close have no direction from one to the other."""


def check_edges(edges: str) -> None:
    """Refuse an unknown kind of edge."""
    one_of("edges", edges, (GEODESIC, STRAIGHT))


def straight_midpoints(start: Array, end: Array) -> Array:
    """Return the middle of each straight edge. The arguments are rows of coordinates."""
    return (start + end) / 2


def geodesic_midpoints(ellipsoid: Ellipsoid, start: Array, end: Array) -> Array:
    """Return the middle of each geodesic, whose ends are rows of longitude and latitude."""
    # Two neighbours run along their border in opposite directions, and must get the same points.
    backwards = np.where(start[:, 1] == end[:, 1], start[:, 0] > end[:, 0], start[:, 1] > end[:, 1])
    first = np.where(backwards[:, None], end, start)
    second = np.where(backwards[:, None], start, end)
    lon, lat = first[:, 0], first[:, 1]
    line = geodesic_inverse(lon, lat, second[:, 0], second[:, 1], ellipsoid)
    halfway = geodesic_direct(lon, lat, line.azimuth1, line.distance / 2, ellipsoid)

    middle = straight_midpoints(start, end)
    middle[:, 0], middle[:, 1] = halfway.lon, halfway.lat
    # At a pole, an edge with no length may still change its longitude.
    no_length = np.asarray(line.distance, float) < _SAME_PLACE * ellipsoid.a
    first, second = first[no_length], second[no_length]
    middle[no_length, 0] = first[:, 0] + short_way(second[:, 0] - first[:, 0]) / 2
    middle[no_length, 1] = first[:, 1]
    return middle


def geodesic_lengths(ellipsoid: Ellipsoid, start: Array, end: Array) -> Array:
    """Return the length of each geodesic, whose ends are rows of longitude and latitude."""
    line = geodesic_inverse(start[:, 0], start[:, 1], end[:, 0], end[:, 1], ellipsoid)
    return np.asarray(line.distance, np.float64)


def geodesic_edge_lengths(ellipsoid: Ellipsoid, lonlat: Paths) -> Array:
    """Return the length of the geodesic along each edge of some paths in degrees."""
    return geodesic_lengths(ellipsoid, *lonlat.edge_ends(lonlat.edge_starts))


def geodesic_areas(ellipsoid: Ellipsoid, lonlat: Array, offsets: Indices) -> Array:
    """Return the smaller area that each ring bounds, which is positive if it lies to the left."""
    areas = polygon_area(lonlat[:, 0], lonlat[:, 1], ellipsoid, offsets=offsets)
    return np.asarray(areas, np.float64)


def points_along(start: Array, end: Array, fractions: Array) -> Array:
    """Return a point of each straight edge. At the fractions 0 and 1 it is exactly the vertex."""
    points = np.where((fractions == 1)[:, None], end, start)
    inner = np.flatnonzero((fractions != 0) & (fractions != 1))
    points[inner] += fractions[inner, None] * (end[inner] - start[inner])
    return points


def split_long_edges(paths: Paths, max_length: float) -> Paths:
    """Return paths whose straight edges are split into equal pieces of at most some length."""
    coordinates = paths.coordinates
    x, y = coordinates.T[:2]
    if not len(x) or np.hypot(np.ptp(x), np.ptp(y)) <= max_length:
        return paths
    starts, lengths = paths.edge_starts, paths.edge_lengths()
    starts, lengths = starts[lengths > max_length], lengths[lengths > max_length]
    pieces = np.ceil(lengths / max_length)
    remedy = "the edges are far longer than the globe is round"
    check_new_vertices(np.sum(pieces - 1), len(coordinates), remedy)

    edge, rank = repeat_with_ranks(pieces.astype(np.intp) - 1)
    starts = starts[edge]
    added = points_along(*paths.edge_ends(starts), (rank + 1) / pieces[edge])
    return paths.with_vertices_after(starts, added)
