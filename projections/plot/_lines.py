"""Projecting lines of longitudes and latitudes onto a map.

A line is an array with a row for each vertex, and a row of NaN at each break, as Matplotlib takes
it. Where Shapely is installed, `projections.geometry` cuts and densifies the edges.

`_project_by_halving` does the same work without Shapely. It must stay, for two reasons:

- `Map.line` and `Map.graticule` are promised to work with Matplotlib alone, while `geometry` cannot
  be imported without Shapely.
- `geometry` clips a narrow margin from a map's boundary. That removes an edge which runs along the
  boundary, such as the equator of a polar orthographic map, and a graticule must show it.
"""

import numpy as np

from auxcore._runtime import require
from projections._array_helpers import repeat_with_ranks
from projections.plot._region import Array, Mask, Region

_MAX_STEP = 1.0
"""In degrees. A longer edge is not drawn as one straight step, even if its ends are close on the
map, because it may make a wide loop between them."""
_MAX_HALVINGS = 36


def project_line(region: Region, lon: Array, lat: Array) -> Array:
    """Return a line as rows of x and y. It is broken at seams, and where it leaves the domain."""
    if len(lon) == 0:
        return np.empty((0, 2))
    lonlat = _unwrap(lon, lat)
    if _has_shapely():
        return _project_with_geometry(region, lonlat)
    return _project_by_halving(region, lonlat)


def _has_shapely() -> bool:
    """Tell whether Shapely is installed, in a version that `projections.geometry` works with."""
    try:
        major, minor = require("shapely").__version__.split(".")[:2]
    except ImportError:
        return False
    return (int(major), int(minor)) >= (2, 1)


def _unwrap(lon: Array, lat: Array) -> Array:
    """Return rows of longitude and latitude, in which each edge goes the short way round.

    A vertex that is not a place on the globe becomes a break.
    """
    steps = np.nan_to_num(np.diff(lon), posinf=0, neginf=0)
    # A line of only two points that are 360° apart is meant as a whole parallel.
    is_whole_parallel = len(steps) == 1 and abs(steps[0]) == 360
    if not is_whole_parallel:
        lon = lon - 360 * np.append(0, np.cumsum(np.round(steps / 360)))
    lonlat = np.column_stack([lon, lat])
    lonlat[~(np.isfinite(lon) & (abs(lat) <= 90))] = np.nan
    return lonlat


def _project_with_geometry(region: Region, lonlat: Array) -> Array:
    """Project a line's vertices, and put `geometry`'s curves in place of its long edges.

    Short edges need no work, and a dense track would be slow if each became a Shapely geometry.
    """
    from projections.plot._geometries import project_edges, tolerance_of

    xy = _project(region, lonlat)
    is_long = (_degrees_spanned(lonlat) > _MAX_STEP) | _needs_halving(region, lonlat, xy)
    edges = np.flatnonzero(is_long)
    if not len(edges):
        return xy
    curves, part_of_row, edge_of_row = project_edges(region, lonlat[edges], lonlat[edges + 1])

    # The line is now made of pieces: the parts of the curves, and the runs of short edges between
    # them. The runs get negative numbers. Two pieces are joined if they meet, and broken if not.
    run_of_vertex = -1 - np.append(0, np.cumsum(is_long))
    positions = edges[edge_of_row] + 1
    line = np.insert(xy, positions, curves, axis=0)
    starts_piece = np.diff(np.insert(run_of_vertex, positions, part_of_row)) != 0
    gaps = np.hypot(*np.diff(line, axis=0).T)
    is_repeat = np.append(False, starts_piece & (gaps <= tolerance_of(region)))
    follows_break = np.append(False, starts_piece & (gaps > tolerance_of(region)))
    line = np.insert(line[~is_repeat], np.flatnonzero(follows_break[~is_repeat]), np.nan, axis=0)

    # An edge that was clipped away although both its ends are on the map may lie on the boundary.
    clipped = np.delete(edges, edge_of_row)
    clipped = clipped[np.isfinite(xy[clipped, 0] + xy[clipped + 1, 0])]
    if len(clipped):
        breaks = np.full((len(clipped), 2), np.nan)
        leftover = np.stack([breaks, lonlat[clipped], lonlat[clipped + 1]], axis=1).reshape(-1, 2)
        line = np.concatenate([line, _project_by_halving(region, leftover)])
    return line


def _project_by_halving(region: Region, lonlat: Array) -> Array:
    """Project a line, and halve each edge until it is short on the map.

    An edge that stays long is a jump, across a seam or through an antipode, and becomes a break.
    """
    lonlat = _segmentize(lonlat)
    xy = _project(region, lonlat)
    for _ in range(_MAX_HALVINGS):
        edges = np.flatnonzero(_needs_halving(region, lonlat, xy))
        if not len(edges):
            break
        middles = (lonlat[edges] + lonlat[edges + 1]) / 2
        lonlat = np.insert(lonlat, edges + 1, middles, axis=0)
        xy = np.insert(xy, edges + 1, _project(region, middles), axis=0)
    jumps = np.flatnonzero(_is_long_on_map(region, xy))
    return np.insert(xy, jumps + 1, np.nan, axis=0)


def _segmentize(lonlat: Array) -> Array:
    """Divide each edge into equal steps of at most `_MAX_STEP`."""
    counts = np.ceil(np.fmax(_degrees_spanned(lonlat) / _MAX_STEP, 1)).astype(int)
    edge, step = repeat_with_ranks(counts)
    fraction = step / counts[edge]
    change = np.nan_to_num(np.diff(lonlat, axis=0))
    return np.concatenate([lonlat[edge] + fraction[:, None] * change[edge], lonlat[-1:]])


def _project(region: Region, lonlat: Array) -> Array:
    return np.column_stack(region.projection.forward(*lonlat.T))


def _degrees_spanned(lonlat: Array) -> Array:
    """Return each edge's change in longitude or latitude, whichever is greater; NaN at a break."""
    return np.asarray(abs(np.diff(lonlat, axis=0)).max(axis=1))


def _needs_halving(region: Region, lonlat: Array, xy: Array) -> Mask:
    """Tell which edges are long on the map, or have one end on the map and the other off it."""
    off_map = np.isnan(xy[:, 0])
    leaves_map = (off_map[:-1] != off_map[1:]) & np.isfinite(_degrees_spanned(lonlat))
    return np.asarray(_is_long_on_map(region, xy) | leaves_map)


def _is_long_on_map(region: Region, xy: Array) -> Mask:
    """Tell which edges are too long to draw straight. Far off the picture, more is allowed."""
    outside_by = np.maximum(np.maximum(region.xy_min - xy, xy - region.xy_max), 0).max(axis=1)
    allowed = region.size / 200 + np.minimum(outside_by[:-1], outside_by[1:]) / 4
    return np.asarray(np.hypot(*np.diff(xy, axis=0).T) > allowed)
