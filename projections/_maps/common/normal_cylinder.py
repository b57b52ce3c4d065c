"""What the two normal cylindrical projections share: how their scale is given."""

from dataclasses import dataclass

from auxcore._formula_api import Real, Scalars
from auxcore._runtime import number
from projections._definitions import cf_names as cf
from projections._definitions.declarations import GridMapping, ParsedDefinition
from projections._frame.units import checked_magnitude
from projections._maps.common.true_scale import one_scale, write_one_scale
from projections._projection import Projection


def by_parallel(reading: ParsedDefinition) -> None:
    """Adjust a reading for an EPSG method, whose first standard parallel is the true one."""
    reading["lat_ts"], reading.quotes["lat_ts"] = reading["lat_1"], reading.quote("lat_1")
    del reading["lat_1"]
    one_scale(reading)


def grid_mapping(name: str, meridian: str) -> GridMapping:
    """Return a cylinder's declaration for CF."""

    def adjust(reading: ParsedDefinition) -> None:
        reading.drop("lat_0", reading.get("lat_ts"))
        one_scale(reading)

    attributes = {"lon_0": meridian, "lat_ts": cf.PARALLEL, "k_0": cf.SCALE}
    return GridMapping(name, attributes, adjust, ("lat_ts", "k_0"), write_one_scale)


@dataclass(frozen=True, kw_only=True, repr=False)
class Cylinder(Projection):
    """A projection that is true to scale at ±lat_ts, or has the scale k_0 on the equator."""

    lat_ts: float | None = None
    k_0: float = 1.0

    def _check(self) -> None:
        self._set(k_0=checked_magnitude("k_0", self.k_0))
        if self.lat_ts is None:
            return
        lat_ts = number("lat_ts", self.lat_ts, -90, 90)
        if abs(lat_ts) == 90:
            raise ValueError(f"lat_ts={lat_ts!r} must be between -90 and 90, and not at a pole")
        if self.k_0 != 1:
            raise ValueError(f"lat_ts={lat_ts!r} and k_0={self.k_0!r} both set the scale: give one")
        self._set(lat_ts=lat_ts or None)

    def _radius(self, xp: Scalars) -> Real:
        """Return the radius of the cylinder in metres."""
        return xp.number(self.k_0) * self._parallel(xp, "geographic", self.lat_ts or 0)[0]
