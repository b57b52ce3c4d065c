"""Resampling a field onto a map, for `plot`. It needs no pyproj, since no datum is involved."""

import math
from typing import Any

from projections._projection import Projection
from projections.raster._bands import Variable
from projections.raster._coordinates import spacing_of
from projections.raster._pixels import PixelGrid
from projections.raster._positions import Mapping
from projections.raster._resampler import Job
from projections.raster._route import Route
from projections.raster._targets import GridTarget
from projections.raster._types import Affine, Box, Values


def lonlat_grid(lon: Any, lat: Any) -> tuple[PixelGrid, int]:
    """Return the grid of some centres on a map's own datum, and the column that must come first."""
    across, down = spacing_of("lon", lon, 360, None), spacing_of("lat", lat, math.inf, None)
    affine = across.step, 0.0, across.edge, 0.0, down.step, down.edge
    return PixelGrid(None, affine, (len(lat), len(lon)), down.centres, across.centres), across.roll


def onto_map(
    source: PixelGrid,
    arrays: list[Values],
    projection: Projection,
    affine: Affine,
    shape: tuple[int, int],
    method: str,
    *,
    is_vector: bool = False,
) -> list[Values]:
    """Return arrays on a grid in a map's x and y, with no warning if they miss it.

    With `is_vector`, the two arrays are components along the source's axes.
    """
    if source.crs is None:
        route = Route(projection, False, None, projection, is_identity=False, is_smooth=True)
    else:
        route = Route.between(source.crs, projection, None)
    mapping = Mapping(source, PixelGrid(projection, affine, shape), route)
    variables = [Variable(values, is_component=is_vector) for values in arrays]
    job = Job(source, variables, method, ((0, 1),) if is_vector else (), projection.engine)
    results, _ = GridTarget(mapping, Box(0, shape[0], 0, shape[1])).resample(job)
    return results
