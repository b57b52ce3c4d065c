"""Convert between our longitudes and latitudes and those of a geographic system in pyproj."""

import math

import numpy as np
import pyproj


class PyprojAngles:
    """A system's unit of angle and prime meridian. Ours are always degrees from Greenwich.

    This uses only pyproj, so that a fault in how auxproj reads either one cannot hide.
    """

    def __init__(self, crs):
        self.degrees_per_unit = round(math.degrees(crs.axis_info[0].unit_conversion_factor), 12)
        self.prime_meridian = 0
        if crs.prime_meridian.longitude:
            # PROJ's Paris is 0.25 mm from EPSG's, so PROJ is asked where it puts the meridian.
            to_greenwich = pyproj.Transformer.from_crs(crs, "+proj=longlat +ellps=GRS80")
            self.prime_meridian = to_greenwich.transform(0, 0)[0]

    @property
    def are_ours(self):
        """Whether the system counts degrees from Greenwich."""
        return self.degrees_per_unit == 1 and self.prime_meridian == 0

    def from_ours(self, lon, lat):
        """Return the system's longitude and latitude. The longitude is not wrapped."""
        return np.array([lon - self.prime_meridian, lat]) / self.degrees_per_unit

    def to_ours(self, lon, lat):
        """Return degrees from Greenwich and from the equator."""
        return lon * self.degrees_per_unit + self.prime_meridian, lat * self.degrees_per_unit
