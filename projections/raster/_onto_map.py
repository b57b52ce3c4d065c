"""Resampling a field onto a map, for `plot`. Plain longitudes and latitudes need no pyproj."""

from projections._definitions.axis_conventions import AxisConvention
from projections._projection import Projection
from projections._transform.interface import Transformer
from projections.raster._bands import Variable
from projections.raster._pixels import PixelGrid
from projections.raster._positions import Mapping
from projections.raster._resampler import Job
from projections.raster._route import RouteToSource
from projections.raster._targets import GridTarget
from projections.raster._types import Affine, Box, Values


def onto_map(
    source: PixelGrid,
    arrays: list[Values],
    projection: Projection,
    affine: Affine,
    shape: tuple[int, int],
    method: str,
    transformer: Transformer | None,
) -> list[Values]:
    """Return arrays on a grid in a map's x and y, with no warning if they miss it.

    The transformer leads from the source's CRS to the map, and is None if the source has no CRS.
    """
    if source.crs is None:
        route = RouteToSource(
            projection, False, None, projection, is_identity=False, is_smooth=True
        )
    else:
        route = RouteToSource.between(source.crs, projection, transformer)
    route = route._replace(conventions=(AxisConvention(), AxisConvention()))
    mapping = Mapping(source, PixelGrid(projection, affine, shape), route)
    job = Job(source, [Variable(values) for values in arrays], method, engine=projection.engine)
    results, _ = GridTarget(mapping, Box(0, shape[0], 0, shape[1])).resample(job)
    return results
