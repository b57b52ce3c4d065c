"""Projecting Shapely geometries onto a map, with `projections.geometry`. This needs Shapely."""

from typing import Any

import numpy as np
import shapely

from projections._definitions.axis_conventions import AxisConvention
from projections._definitions.crs_parameters import has_true_lonlat
from projections._frame.interface import centre_of
from projections.geometry._antimeridian import OVERSHOOT
from projections.geometry._calls import min_tolerance, transform
from projections.geometry._input import GeometryInput
from projections.geometry._parts import collect, explode, keep_dimension, make_valid
from projections.geometry._paths import Paths
from projections.geometry._stretches import Stretches
from projections.geometry._types import LINES, POLYGONS, Geometries, Indices
from projections.plot._region import Array, Region

_WINDOW_REACH = 3600
"""Geometries within so many degrees of Greenwich are clipped to a window round the region."""
_RESOLUTION = 20_000
"""Edges follow their true curves to one part in so many of the map, which leaves room to zoom."""


def tolerance_of(region: Region) -> float:
    """Return how far an edge may stray from its true curve, in the map's units."""
    return max(region.size / _RESOLUTION, min_tolerance(region.projection))


def project_geometries(region: Region, data: GeometryInput) -> dict[int, Geometries]:
    """Return the polygons, the lines and the points of geometries on the map, in that order.

    The keys are the dimensions that occur. Each array has an entry, perhaps an empty one, for every
    geometry of the input.
    """
    geometries = shapely.force_2d(data.geometries)
    operation: Any = region.numpy_projection
    if data.crs is not None:
        operation = region.transformer(data.crs, "numpy")
        axes = AxisConvention.of(data.crs, always_xy=True)
        geometries = shapely.transform(geometries, axes.to_ours, interleaved=False)
    in_degrees = data.crs is None or has_true_lonlat(data.crs)

    parts, owner = explode(geometries)
    dimensions = sorted(set(shapely.get_dimensions(parts).tolist()), reverse=True)
    if not dimensions:
        dimensions = [POLYGONS]  # the caller still needs a collection to return
    projected = {}
    for dimension in dimensions:
        group = collect(parts, owner, len(geometries), dimension)
        if in_degrees:
            group = _clip_near_region(region, group, dimension)
        projected[dimension] = transform(group, operation, tolerance=tolerance_of(region))
    return projected


def project_edges(region: Region, start: Array, end: Array) -> tuple[Array, Indices, Indices]:
    """Cut, clip and densify straight edges, whose ends are given as rows of longitude and latitude.

    Each edge becomes a number of parts, which may be zero. Return rows of x and y, the part of each
    row, and the edge of each row. The rows are in the order of the edges, and in order along each.
    """
    # A line may go round the globe more often than the window reaches, so each edge is moved back.
    lon_0, _ = centre_of(region.projection)
    ends = np.stack([start, end], axis=1)
    ends[:, :, 0] -= 360 * np.round((start[:, :1] - lon_0) / 360)

    edges = _clip_near_region(region, shapely.linestrings(ends), LINES)
    edges = transform(edges, region.numpy_projection, tolerance=tolerance_of(region))
    parts, edge_of_part = explode(edges)
    xy, part_of_row = shapely.get_coordinates(parts, return_index=True)
    return xy, part_of_row, edge_of_part[part_of_row]


def _clip_near_region(region: Region, geometries: Geometries, dimension: int) -> Geometries:
    """Clip geometries in degrees to a window that is a little larger than the region.

    Without this, a map of one city would densify the whole world's coast to its own tolerance.
    """
    (west, east), (south, north) = region.lon, region.lat
    margin = 0.05 + min(east - west, north - south) / 20
    if east - west + 2 * margin >= 360:
        west, east = -_WINDOW_REACH, _WINDOW_REACH
    # The window is repeated every 360°, since a geometry's longitudes may be in any range.
    shifts = np.arange(-_WINDOW_REACH, _WINDOW_REACH + 1, 360)
    window = shapely.union_all(
        shapely.box(west - margin + shifts, south - margin, east + margin + shifts, north + margin)
    )
    shapely.prepare(window)

    # A geometry beyond the window's reach is left whole, for `transform` to deal with or refuse.
    coordinates, owner = shapely.get_coordinates(geometries, return_index=True)
    in_range = (abs(coordinates) <= (_WINDOW_REACH, 90 + OVERSHOOT)).all(axis=1)
    to_clip = np.ones(len(geometries), bool)
    to_clip[owner[~in_range]] = False
    to_clip[to_clip] = ~shapely.contains(window, shapely.envelope(geometries[to_clip]))

    clipped = geometries.copy()
    if dimension == LINES:
        lines = Paths.from_geometries(geometries[to_clip], LINES, include_z=False)
        inside = Stretches.whole_edges(lines).inside(window).joined()
        clipped[to_clip] = inside.to_geometries(int(to_clip.sum()), LINES)
    else:
        shapes = make_valid(geometries[to_clip]) if dimension == POLYGONS else geometries[to_clip]
        clipped[to_clip] = keep_dimension(shapely.intersection(shapes, window), dimension)
    return clipped
