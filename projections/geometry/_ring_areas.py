"""Which of the two parts of the globe a ring means, and the area of that part.

It is the part that the ring covers as it is drawn in its own x and y. With geodesic edges there are
two exceptions. A ring that jumps across the antimeridian covers nothing meaningful as drawn, and
means the smaller part. And a ring keeps its straight edges if geodesics cannot show what it means:
if they enclose nothing, or if an edge joins antipodes or the two sides of a world map.

Each area here is signed. It is positive if the part that is meant lies to the ring's left.
"""

import math
from typing import NamedTuple

import numpy as np
import shapely

from projections._array_helpers import short_way
from projections._frame.interface import domain_of
from projections.geometry._edges import geodesic_areas, points_along
from projections.geometry._horizontal_system import HorizontalSystem
from projections.geometry._paths import Paths
from projections.geometry._straight_edges import straight_areas
from projections.geometry._types import Array, Mask

NOTHING = 2.5e-8
"""An area is nothing if it is less than this share of the area as drawn. It is one metre of the
equator, which allows for a world map whose sides were rounded to whole metres."""
_LEAST_LARGE_AREA = 0.05
"""In square radians of a map's plane. No smaller ring covers half the globe."""
_SAMPLE_SIZE = 200
_MAX_TURNS = 1000
_SAME_ANGLE = 1e-6
"""In degrees. It allows for rounding in an inverse projection, even at a pole."""


class GeodesicRings(NamedTuple):
    """What rings with geodesic edges enclose."""

    areas: Array
    stays_straight: Mask
    """Whether each ring keeps its straight edges after all."""


class LongEdges(NamedTuple):
    """Which rings have edges that are drawn the long way round the globe, and of what kind."""

    jumps: Mask
    """The edge's geodesic crosses the antimeridian, or the map's own seam, and that is meant."""
    joins_sides: Mask
    """The edge runs from one side of a world map to the other, where its geodesic has no length."""


def straight_ring_areas(rings: Paths, system: HorizontalSystem) -> Array:
    """Return the signed areas of rings with straight edges; NaN for one that leaves the map."""
    areas = straight_areas(rings, system)
    large = _may_be_large(rings, system)
    areas[large] = _as_drawn(areas[large], rings.select(large), system)
    return areas


def geodesic_rings(rings: Paths, system: HorizontalSystem) -> GeodesicRings:
    """Return the signed areas of rings with geodesic edges, and which rings must stay straight."""
    lonlat = rings.transformed(system.to_lonlat)
    areas = geodesic_areas(system.ellipsoid, lonlat.coordinates, rings.offsets)

    large = _may_be_large(rings, system)
    west, _, east, _ = rings.bounds().T
    wide = large | (east - west > system.units_per_radian)
    jumps, joins_sides = np.zeros((2, len(areas)), bool)
    if wide.any():
        jumps[wide], joins_sides[wide] = long_edges(rings.select(wide), system)

    has_no_route = (joins_sides & ~jumps) | _has_antipodal_edge(lonlat)
    doubtful = has_no_route | may_be_nothing(abs(areas), abs(rings.signed_areas()), system)
    drawn = np.full(len(areas), np.nan)
    if doubtful.any():
        drawn[doubtful] = straight_ring_areas(rings.select(doubtful), system)
    stays_straight = (abs(areas) < NOTHING * abs(drawn)) | (has_no_route & np.isfinite(drawn))

    large &= ~stays_straight & ~jumps
    areas[large] = _as_drawn(areas[large], rings.select(large), system)
    return GeodesicRings(np.where(stays_straight, drawn, areas), stays_straight)


def may_be_nothing(areas: Array, planar_areas: Array, system: HorizontalSystem) -> Mask:
    """Tell which areas may be `NOTHING` beside those as drawn, given these in square map units."""
    metres_per_unit = system.ellipsoid.a / system.units_per_radian
    # The factor allows for a map that is drawn smaller than the ground.
    return np.asarray(areas < 100 * NOTHING * planar_areas * metres_per_unit**2)


def _may_be_large(rings: Paths, system: HorizontalSystem) -> Mask:
    return np.asarray(abs(rings.signed_areas()) > _LEAST_LARGE_AREA * system.units_per_radian**2)


def _as_drawn(areas: Array, rings: Paths, system: HorizontalSystem) -> Array:
    """Add to each area the multiple of the globe's that brings it nearest to what is drawn."""
    if not len(areas):
        return areas
    globe = system.ellipsoid.area
    sides = np.sign(rings.signed_areas()) * system.orientation
    rough = sides * _share_covered(rings, system) * globe
    return np.clip(areas + globe * np.round((rough - areas) / globe), -globe, globe)


def _share_covered(rings: Paths, system: HorizontalSystem) -> Array:
    """Return roughly the share of the globe that each ring covers as it is drawn."""
    # The points of a Fibonacci lattice are spread evenly over the sphere.
    k = np.arange(_SAMPLE_SIZE) + 0.5
    lon = short_way(k * 180 * (3 - math.sqrt(5)))
    lat = np.degrees(np.arcsin(2 * k / _SAMPLE_SIZE - 1))
    x, y = system.from_lonlat(np.column_stack([lon, lat])).T

    outlines = shapely.linearrings(rings.coordinates[:, :2], indices=rings.path_of_vertex)
    polygons = shapely.polygons(outlines)[:, None]
    shapely.prepare(polygons)
    period = system.period
    if period == math.inf:
        return np.asarray(shapely.contains_xy(polygons, x, y).mean(axis=1))

    west, _, east, _ = shapely.bounds(outlines).T
    shares = np.zeros(len(outlines))
    for turn in range(min(math.ceil(np.max(east - west) / period), _MAX_TURNS)):
        reaches = east - west > turn * period
        first_x = west[reaches, None]
        x_in_turn = first_x + turn * period + (x - first_x) % period
        shares[reaches] += shapely.contains_xy(polygons[reaches], x_in_turn, y).mean(axis=1)
    return shares


def _has_antipodal_edge(rings: Paths) -> Mask:
    """Tell which rings in degrees have an edge between antipodes, which has no single route.

    An edge from pole to pole has one, if both its ends name the same meridian.
    """
    starts = rings.edge_starts
    lon, lat = rings.coordinates.T
    is_antipodal = lat[starts] == -lat[starts + 1]
    starts = starts[is_antipodal]
    lon_change = abs(short_way(lon[starts + 1] - lon[starts]))
    is_antipodal[is_antipodal] = np.where(abs(lat[starts]) == 90, lon_change > 0, lon_change == 180)
    return rings.sum_over_edges(is_antipodal) > 0


def long_edges(rings: Paths, system: HorizontalSystem) -> LongEdges:
    """Tell which rings have an edge that spans over 180° of longitude, and what it means."""
    starts = rings.edge_starts
    start, end = rings.edge_ends(starts)
    if system.has_degrees:
        lon_change, lat_1, lat_2 = end[:, 0] - start[:, 0], start[:, 1], end[:, 1]
    elif system.projection is not None and domain_of(system.projection).seam:
        fractions = (np.full(len(starts), k / 4) for k in range(5))
        places = np.stack([system.to_lonlat(points_along(start, end, f)) for f in fractions])
        lon_change = short_way(np.diff(places[:, :, 0], axis=0)).sum(axis=0)
        lat_1, lat_2 = places[[0, -1], :, 1]
    else:
        return LongEdges(*np.zeros((2, rings.path_count), bool))

    is_long = abs(lon_change) > 180 + _SAME_ANGLE
    is_whole_turn = abs(lon_change) > 360 * (1 - NOTHING)
    # At a pole all longitudes are the same place, so the ring's other edges decide. A strip from
    # pole to pole has no others that could, and is read like one that stops short of the poles.
    at_north, at_south = (
        np.maximum(sign * lat_1, sign * lat_2) > 90 - _SAME_ANGLE for sign in (1, -1)
    )
    is_short_of_turn = is_long & ~is_whole_turn
    is_strip = rings.sum_over_edges(is_short_of_turn & at_north & ~at_south) > 0
    is_strip &= rings.sum_over_edges(is_short_of_turn & at_south & ~at_north) > 0
    is_strip &= rings.sum_over_edges(abs(lon_change) > _SAME_ANGLE) == 2
    is_long &= ~at_north & ~at_south

    # An edge joins the two sides of a world map if the ring comes to it along one side, and goes
    # back along the other.
    moves = np.flatnonzero((abs(lon_change) > _SAME_ANGLE) | (abs(lat_2 - lat_1) > _SAME_ANGLE))
    ring = rings.path_of_vertex[starts[moves]]
    position, first = np.arange(len(moves)), np.searchsorted(ring, ring)
    count = np.searchsorted(ring, ring, side="right") - first
    before, after = (moves[first + (position - first + step) % count] for step in (-1, 1))
    northward = np.where(abs(lon_change) <= _SAME_ANGLE, np.sign(lat_2 - lat_1), 0)
    turns_back = np.zeros(len(starts), bool)
    turns_back[moves] = northward[before] * northward[after] < 0
    joins_sides = is_long & is_whole_turn & turns_back
    return LongEdges(
        jumps=is_strip | (rings.sum_over_edges(is_long & ~joins_sides) > 0),
        joins_sides=rings.sum_over_edges(joins_sides) > 0,
    )
