"""Maps on Matplotlib axes. This needs the extra `plot`."""

from auxcore._runtime import require

require("matplotlib")

from projections.plot._map import Map  # noqa: E402

__all__ = ["Map"]
