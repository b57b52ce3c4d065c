"""Turning rings on the globe into polygons in the plane of longitude and latitude.

A ring divides the globe into two parts, and either may be its interior. The ring may also cross
the antimeridian or go round a pole. Shapely knows none of this, so the polygons that it gets must
be cut at the antimeridian and closed along the poles.
"""

import numpy as np
import shapely

from projections.geometry._antimeridian import (
    OVERSHOOT,
    cut_at_antimeridian,
    unwrap_longitudes,
    world_box,
)
from projections.geometry._parts import collect, make_valid
from projections.geometry._paths import Paths, signed_areas
from projections.geometry._types import POLYGONS, Array, Geometries, Mask


def polygons_from_rings(
    rings: Paths, orientations: Array, is_large: Mask, count: int, lon_0: float
) -> Geometries:
    """Return `count` valid polygons or multi-polygons, within 180° of the meridian `lon_0`.

    rings
        Longitudes and latitudes, dense enough that each edge goes the short way round.
    orientations
        For each ring, 1 if it has its interior on the left, and −1 if on the right.
    is_large
        For each ring, whether its interior is known to be a large part of the globe.
    """
    if not rings.path_count:
        return rings.to_geometries(count, POLYGONS)
    rings, windings = unwrap_longitudes(rings)
    coordinates, offsets, part_of_ring = rings.coordinates, rings.offsets, rings.part_of_path
    west, _, east, _ = rings.bounds().T
    # Move each hole by whole turns, so that it lies in the same 360° as its exterior ring.
    west_of_exterior = west[rings.is_exterior][part_of_ring]
    turns = np.floor((west - west_of_exterior + OVERSHOOT) / 360)
    coordinates[:, 0] -= 360 * turns[rings.path_of_vertex]

    polygons = rings.polygons()

    # Most of those polygons are right. The others are built again, one ring at a time.
    circles_globe = (windings != 0) | (east - west >= 360)
    inside_out = _is_inside_out(orientations * rings.signed_areas(), is_large)
    # A hole may now lie outside its exterior, and Shapely's repair would fill it.
    strays = ~rings.is_exterior
    with_holes = np.unique(part_of_ring[strays])
    strays &= np.isin(part_of_ring, with_holes[~shapely.is_valid(polygons[with_holes])])
    for part in np.unique(part_of_ring[circles_globe | inside_out | strays]):
        interiors = []
        for k in range(*np.searchsorted(part_of_ring, [part, part + 1])):
            ring = coordinates[offsets[k] : offsets[k + 1]]
            interiors.append(_interior(ring, windings[k], orientations[k], is_large[k], lon_0))
        polygon, *holes = interiors
        if holes:
            polygon = shapely.difference(polygon, shapely.union_all(holes))
        polygons[part] = polygon

    geometries = make_valid(collect(polygons, rings.geometry_of_part, count, POLYGONS))
    return cut_at_antimeridian(geometries, lon_0, include_z=coordinates.shape[1] == 3)


def _interior(
    ring: Array, winding: float, orientation: float, is_large: bool, lon_0: float
) -> shapely.Geometry:
    """Return the part of the globe on a ring's left (orientation 1) or on its right (−1)."""
    if winding != 0:
        ring = _close_along_north_pole(ring, winding)
    polygons = make_valid(shapely.polygons([ring]))
    (polygon,) = cut_at_antimeridian(polygons, lon_0, include_z=ring.shape[1] == 3)
    (area,) = signed_areas(ring, np.zeros(len(ring), np.intp), 1)
    if _is_inside_out(orientation * area, is_large):
        return shapely.difference(world_box(lon_0), polygon)
    return polygon


def _is_inside_out(area: Array, is_large: Mask | bool) -> Mask:
    """Tell whether a ring's interior is all that lies outside the polygon which it draws.

    `area` is that polygon's area in square degrees, times the ring's orientation, so a negative
    area means yes. An area near zero does not decide it: a sliver has no area, but nor has the
    outline of the whole world, which runs along a seam and back. There `is_large` decides.
    """
    return np.asarray(area < np.where(is_large, 1, -1))


def _close_along_north_pole(ring: Array, winding: float) -> Array:
    """Return the outline of all that lies north of an unwrapped ring which goes round the globe."""
    # Start at the northernmost vertex, so that the meridian from it to the pole crosses no edge.
    top = np.argmax(ring[:-1, 1])
    once_round = np.zeros(ring.shape[1])
    once_round[0] = 360 * winding
    ring = np.concatenate([ring[top:-1], ring[: top + 1] + once_round])
    # The two ends must stay on exactly the same meridian when turns are added to them, or the
    # polygon would have a crack. With the last bits of the longitude cleared, those sums are exact.
    lon = np.round(ring[0, 0] * 2**38) / 2**38
    ring[[0, -1], 0] = lon + np.array([0, 360 * winding])
    # Go north from the last vertex, along the pole, and south to the first vertex.
    closure = ring[[-1, 0, 0]]
    closure[:2, 1] = 90
    return np.concatenate([ring, closure])
