"""Transform and measure Shapely geometries and GeoDataFrames. It needs the extra `geometry`."""

from auxcore._runtime import require

require("shapely")

from projections.geometry._calls import to_crs, transform  # noqa: E402
from projections.geometry._measures import area, length  # noqa: E402

__all__ = ["area", "length", "to_crs", "transform"]
