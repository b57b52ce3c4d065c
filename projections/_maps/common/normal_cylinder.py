"""What `Mercator` and `CylindricalEqualArea` share: the parameters that set their scale."""

from dataclasses import dataclass

from auxcore._formula_api import Real, Scalars
from projections._definitions import cf_names as cf
from projections._definitions.declarations import GridMapping, ParsedDefinition
from projections._frame.parameters import latitude_between_poles
from projections._frame.units import checked_magnitude
from projections._maps.common.true_scale import require_one_scale, write_one_scale
from projections._projection import Projection


def standard_parallel_as_lat_ts(definition: ParsedDefinition) -> None:
    """Apply EPSG's rule that a cylinder's first standard parallel is its latitude of true scale."""
    definition.quotes["lat_ts"] = definition.quote("lat_1")
    definition["lat_ts"] = definition.pop("lat_1")
    require_one_scale(definition)


def _read_cf_scale(definition: ParsedDefinition) -> None:
    """Require one scale, and ignore a latitude of origin, which CF does not define here.

    The latitude of origin gives no warning if it is 0 or repeats the standard parallel.
    """
    definition.drop("lat_0", definition.get("lat_ts"))
    require_one_scale(definition)


def cylindrical_grid_mapping(name: str, meridian_attribute: str) -> GridMapping:
    """Declare a CF grid mapping that has a central meridian, and a parallel or a scale factor."""
    return GridMapping(
        name,
        {"lon_0": meridian_attribute, "lat_ts": cf.PARALLEL, "k_0": cf.SCALE},
        _read_cf_scale,
        optional=("lat_ts", "k_0"),
        write=write_one_scale,
    )


@dataclass(frozen=True, kw_only=True, repr=False)
class NormalCylindrical(Projection):
    """The base of the cylinders that are true at ±`lat_ts`, or have `k_0` on the equator."""

    lat_ts: float | None = None
    k_0: float = 1.0

    def _check(self) -> None:
        self._set(k_0=checked_magnitude("k_0", self.k_0))
        if self.lat_ts is None:
            return
        lat_ts = latitude_between_poles("lat_ts", self.lat_ts)
        if self.k_0 != 1:
            raise ValueError(f"lat_ts={lat_ts!r} and k_0={self.k_0!r} both set the scale: give one")
        self._set(lat_ts=None if lat_ts == 0 else lat_ts)

    def _radius(self, xp: Scalars) -> Real:
        """Return the radius of the cylinder in metres."""
        parallel_radius, _ = self._parallel(xp, "geographic", self.lat_ts or 0)
        return xp.number(self.k_0) * parallel_radius
