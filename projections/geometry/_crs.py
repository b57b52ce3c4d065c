"""The CRS of a GeoSeries or a GeoDataFrame, before and after an operation.

Each CRS here is a `pyproj.CRS`.
"""

from typing import Any

from auxcore._runtime import warn
from projections._definitions.crs_parameters import datum_name, has_true_lonlat, horizontal_crs
from projections._definitions.write_crs import crs_on_datum
from projections._projection import Projection
from projections._readers.crs import look_up_crs
from projections._transform.interface import has_datum
from projections._warnings import BallparkWarning


def resolve_crs(definition: Any, frame_crs: Any) -> Any:
    """Return the CRS of a `Projection`, or of anything that `pyproj.CRS` takes.

    A projection that has no datum is put on the datum of the frame, if it can be.
    """
    if not isinstance(definition, Projection):
        return look_up_crs(definition)
    crs = definition.to_crs()
    if frame_crs is None or has_datum(crs) or not has_datum(frame_crs):
        return crs
    on_frame_datum = crs_on_datum(definition, horizontal_crs(frame_crs).datum)
    return crs if on_frame_datum is None else on_frame_datum


def check_source_crs(frame_crs: Any, source_crs: Any) -> None:
    """Refuse a frame that is not in an operation's source CRS. Warn if only the datum differs."""
    frame, source = horizontal_crs(frame_crs), horizontal_crs(source_crs)
    if frame.to_2d().equals(source.to_2d(), ignore_axis_order=True):
        return
    mismatch = f"the frame is in {frame.name!r}, but the operation takes {source.name!r}"
    if not (has_true_lonlat(frame) and has_true_lonlat(source)):
        raise ValueError(f"{mismatch}; geometry.to_crs starts from the frame's own system")
    if datum_name(frame) != datum_name(source) and has_datum(frame) and has_datum(source):
        warn(
            f"{mismatch}, so a datum shift is left out; geometry.to_crs applies it", BallparkWarning
        )
