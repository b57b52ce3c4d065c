"""A projection or a transformer beside PROJ. Old pickles name the report's classes from here."""

from typing import Any

from auxcore._runtime import flat_pair, kernel_type, require
from projections._crosscheck.projection import distance, report_on_projection
from projections._crosscheck.report import Comparison, CrossCheck, length_text, merged
from projections._crosscheck.transformer import report_on_transformer
from projections._projection import Projection, check_projection
from projections._transform.interface import (
    Transformer,
)

__all__ = ["Comparison", "CrossCheck", "crosscheck", "distance", "length_text", "merged"]


def crosscheck(
    projection: Projection | Transformer, lon: Any = None, lat: Any = None
) -> CrossCheck:
    """Run a projection or a transformer, and PROJ, both ways. Report their differences in metres.

    For a projection, the points are in degrees. The default is a sample of the whole globe, with
    its poles and the map's edges. If the projection was read from a definition, `pyproj.Proj` gets
    that definition.

    For a `Transformer` the points are in the source's coordinates. The default is a sample of its
    area of use. `pyproj.Transformer` gets the same systems, area and epoch, or the same pipeline.

    The inverses start from the forward results. It needs the extras `crs` and `exact`.

    >>> from projections import LambertAzimuthalEqualArea
    >>> report = crosscheck(LambertAzimuthalEqualArea(lat_0=90), 0, 89.999999)
    >>> round(report.forward.proj_error, 2), report.forward.our_error < 1e-15
    (0.11, True)
    """
    if not isinstance(projection, Transformer):
        check_projection(projection)
    if (lon is None) != (lat is None):
        raise ValueError("give both lon and lat, or neither")
    pyproj = require("pyproj")
    require("mpmath")
    if kernel_type(projection.engine).dtype is object:
        raise ValueError("the mpmath engine is the reference: check engine='numba' or 'numpy'")
    points = None if lon is None else flat_pair(lon, lat)
    if isinstance(projection, Transformer):
        return report_on_transformer(projection, points, pyproj)
    return report_on_projection(projection, points, pyproj)
