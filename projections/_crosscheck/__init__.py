"""A projection or a transformer beside PROJ. Old pickles name the report's classes from here."""

from typing import Any

import numpy as np

from auxcore._runtime import kernel_type, plain_doubles, require
from projections._crosscheck.distances import distance
from projections._crosscheck.projection import report_on_projection
from projections._crosscheck.report import Columns, Comparison, CrossCheck, length_text, merged
from projections._crosscheck.transformer import report_on_transformer
from projections._projection import Projection, check_projection
from projections._transform.interface import Transformer

__all__ = ["Comparison", "CrossCheck", "crosscheck", "distance", "length_text", "merged"]


def _columns(lon: Any, lat: Any, z: Any) -> Columns | None:
    """Return the caller's points as flat arrays of one length, or None if none were given."""
    if lon is None and lat is None and z is None:
        return None
    if lon is None or lat is None:
        raise ValueError("give both lon and lat, or no coordinates at all")
    given = [lon, lat] if z is None else [lon, lat, z]
    return tuple(column.ravel() for column in np.broadcast_arrays(*map(plain_doubles, given)))


def crosscheck(
    projection: Projection | Transformer, lon: Any = None, lat: Any = None, z: Any = None
) -> CrossCheck:
    """Run a projection or a transformer, and PROJ, both ways. Report their differences in metres.

    For a projection, the points are in degrees. The default is a sample of its system's area of
    use, or if it has none of the whole globe, with the poles and the map's edges. If the projection
    was read from a definition, PROJ gets that definition, without any datum shift that it carries.

    For a `Transformer` the points are in the source's coordinates, and `z` is their height or
    their third geocentric coordinate. The default is a sample of the area of use, with heights if
    both systems have them. PROJ gets the same systems, area, epoch and grids, or the same
    pipeline.

    The inverses start from the forward results. It needs pyproj and mpmath.

    >>> from projections import LambertAzimuthalEqualArea
    >>> report = crosscheck(LambertAzimuthalEqualArea(lat_0=90), 0, 89.999999)
    >>> round(report.forward.proj_error, 2), report.forward.our_error < 1e-15
    (0.11, True)
    """
    if not isinstance(projection, Transformer):
        check_projection(projection)
        if z is not None:
            raise ValueError("a projection takes no z: heights are checked with a Transformer")
    points = _columns(lon, lat, z)
    require("pyproj")
    require("mpmath")
    if kernel_type(projection.engine).dtype is object:
        raise ValueError("the mpmath engine is the reference: check engine='numba' or 'numpy'")
    if isinstance(projection, Transformer):
        return report_on_transformer(projection, points)
    return report_on_projection(projection, points)
