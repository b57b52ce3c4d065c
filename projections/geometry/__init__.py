"""Transform and measure Shapely geometries and GeoDataFrames. It needs the extra `geometry`."""

from auxcore._runtime import SETUP_LOCK as _SETUP_LOCK
from auxcore._runtime import require

require("shapely")

with _SETUP_LOCK:  # so that no other thread forks in the middle of the import
    from projections.geometry._calls import to_crs, transform
    from projections.geometry._measures import area, length

__all__ = ["area", "length", "to_crs", "transform"]
