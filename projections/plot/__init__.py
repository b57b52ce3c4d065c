"""Maps on Matplotlib axes. This needs the extra `plot`."""

from auxcore._runtime import SETUP_LOCK as _SETUP_LOCK
from auxcore._runtime import require

require("matplotlib")

with _SETUP_LOCK:  # so that no other thread forks in the middle of the import
    from projections.plot._map import Map

__all__ = ["Map"]
