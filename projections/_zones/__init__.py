"""The grids that divide the Earth into zones: UTM, UPS and MGRS.

- `utm_ups` projects each point in its own zone.
- `mgrs_squares` knows the letters of the 100 km squares, and which squares exist.
- `mgrs_text` writes a reference from its parts, and splits one into them.
- `mgrs` joins those three into `to_mgrs` and `from_mgrs`.

Stored pickles name `projections._zones.ZonedPoints`, so that must stay importable from here.
"""

from projections._zones.mgrs import from_mgrs, to_mgrs
from projections._zones.utm_ups import ZonedPoints, from_utm, to_utm, ups, utm

__all__ = ["ZonedPoints", "from_mgrs", "from_utm", "to_mgrs", "to_utm", "ups", "utm"]
