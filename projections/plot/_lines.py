"""Lines of longitudes and latitudes as curves on a map, cut wherever the map is."""

import numpy as np
from numpy.typing import NDArray

from projections.plot._region import Array, Region

_LONGEST_STEP = 1.0
"""In degrees."""
_HALVINGS = 36


def _densified(lon: Array, lat: Array) -> Array:
    """Return rows of (lon, lat) a short step apart, with no jump of a turn in longitude."""
    steps = np.nan_to_num(np.diff(lon), posinf=0, neginf=0)
    turns = np.round(steps / 360)
    # The short way round; but two points alone, a turn apart, are meant as the whole parallel.
    turns[(abs(steps) == 360) & (len(steps) == 1)] = 0
    points = np.column_stack([lon - 360 * np.append(0, np.cumsum(turns)), lat])
    points[~(np.isfinite(lon) & (abs(lat) <= 90))] = np.nan
    change = np.diff(points, axis=0)
    counts = np.ceil(np.fmax(abs(change).max(axis=1) / _LONGEST_STEP, 1)).astype(int)
    segment = np.repeat(np.arange(len(counts)), counts)
    share = (np.arange(len(segment)) - (np.cumsum(counts) - counts)[segment]) / counts[segment]
    inner = points[segment] + share[:, None] * np.nan_to_num(change[segment])
    return np.concatenate([inner, points[-1:]])


def curve(region: Region, lon: Array, lat: Array) -> Array:
    """Return rows of (x, y), with a row of NaN at each break.

    A step that is long on the map is halved until it is short. One that stays long is a jump: over
    a seam, or through an antipode. No projection has to say where those are.
    """
    if len(lon) == 0:
        return np.empty((0, 2))

    def project(points: Array) -> Array:
        return np.column_stack(region.projection.forward(*points.T))

    def too_long(xy: Array) -> NDArray[np.bool_]:
        beyond = np.maximum(np.maximum(region.low - xy, xy - region.high), 0).max(axis=1)
        allowed = region.size / 200 + np.minimum(beyond[:-1], beyond[1:]) / 4
        return np.asarray(np.hypot(*np.diff(xy, axis=0).T) > allowed)

    points = _densified(lon, lat)
    xy = project(points)
    for _ in range(_HALVINGS):
        leaves_domain = np.diff(np.isnan(xy[:, 0])) & np.isfinite(np.diff(points[:, 0]))
        rows = np.flatnonzero(too_long(xy) | leaves_domain)
        if not len(rows):
            break
        middles = (points[rows] + points[rows + 1]) / 2
        points, xy = (
            np.insert(a, rows + 1, b, axis=0)
            for a, b in ((points, middles), (xy, project(middles)))
        )
    return np.insert(xy, np.flatnonzero(too_long(xy)) + 1, np.nan, axis=0)
