"""The Tunisia Mining Grid, EPSG's method 9816, by which a decree of 1953 numbers mining permits.

Its kilometres are fixed steps of longitude and latitude. One east is 0.012185 grad. One north is
0.010015 grad above the false origin's parallel, and 0.01002 grad below it.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

from auxcore import Ellipsoid
from auxcore._formula_api import Angle, Mask, Namespace, Real, Scalars, Split
from auxcore._runtime import number
from projections._definitions.angles import PRIME_MERIDIANS
from projections._definitions.declarations import EpsgMethod, EpsgParameter, ParameterValues
from projections._frame.domain import WHOLE_GLOBE_CYLINDER, Domain
from projections._frame.formulas import InverseResult, Radii, RawProjection, ScaleFactors
from projections._maps.common.known_latitude import latitude_in_degrees
from projections._maps.common.pseudocylinder import cos_or_nan_at_pole
from projections._maps.common.straight_edges import within_edges
from projections._projection import Projection

_MICROGRADS_IN_A_KILOMETRE = 12_185, 10_015, 10_020
"""Eastward, northward and southward."""


class _TunisiaFormulas(NamedTuple):
    eastward: Split
    """The metres in a degree of longitude."""
    northward: Split
    southward: Split
    lat_0: Split
    edge: Real
    """How many metres beyond a pole a map point may be, and still count as on it."""

    def _latitude_degree(self, xp: Namespace, is_north: Mask) -> Split:
        return xp.either(is_north, self.northward, self.southward)

    def forward(self, xp: Namespace, lam: Split, phi: Angle) -> tuple[Real, Real]:
        rise = phi.degrees(xp).minus(self.lat_0)
        return lam.times(self.eastward), rise.times(self._latitude_degree(xp, rise.value > 0))

    def inverse(self, xp: Namespace, x: Real, y: Real) -> InverseResult:
        lat = self._latitude_degree(xp, y > 0).divide_into(xp, y).plus(self.lat_0).value
        lat = within_edges(xp, lat, 90, self.edge / self.northward.value)
        return InverseResult(self.eastward.divide_into(xp, x), *latitude_in_degrees(xp, lat))

    def scale_factors(self, xp: Namespace, lam: Split, phi: Angle, radii: Radii) -> ScaleFactors:
        degree = self._latitude_degree(xp, phi.degrees(xp).minus(self.lat_0).value >= 0)
        k = self.eastward.value * xp.radian / (radii.nu * cos_or_nan_at_pole(xp, phi))
        return ScaleFactors(degree.value * xp.radian / radii.rho, k, 0, 0)


def _epsg_parameters(values: ParameterValues) -> list[EpsgParameter]:
    return [
        EpsgParameter(8821, "Latitude of false origin", values["lat_0"], "degree"),
        EpsgParameter(8822, "Longitude of false origin", values["lon_0"], "degree"),
        EpsgParameter(8826, "Easting at false origin", values["x_0"], "metre"),
        EpsgParameter(8827, "Northing at false origin", values["y_0"], "metre"),
    ]


@dataclass(frozen=True, kw_only=True, repr=False)
class TunisiaMiningGrid(Projection):
    """The grid of Tunisia's mining permits, EPSG:22300, in kilometres on the Carthage datum.

    The defaults are that grid's. Its false origin is at `lon_0` and `lat_0` degrees. A reference
    such as 302598 means x = 302 and y = 598. The other parameters are those of `Projection`.

    >>> [round(degrees, 5) for degrees in TunisiaMiningGrid().inverse(302, 598)]
    [9.73916, 35.08197]
    """

    lat_0: float = 32.93676
    lon_0: float = 7.051005 + PRIME_MERIDIANS["paris"]
    x_0: float = 270_000.0
    y_0: float = 360_000.0
    ellipsoid: Ellipsoid | Any = Ellipsoid.named("clrk80ign")  # noqa: RUF009 (it is frozen)
    units: str | float = "km"

    _PROJ = ()
    _EPSG = (EpsgMethod(9816, "Tunisia Mining Grid", ("lat_0",), write=_epsg_parameters),)
    _CF = ()

    def _domain(self) -> Domain:
        return WHOLE_GLOBE_CYLINDER

    def _check(self) -> None:
        self._set(lat_0=number("lat_0", self.lat_0, -90, 90))

    def _raw_projection(self, xp: Scalars) -> RawProjection:
        # A degree is 10/9 grads.
        east, north, south = (
            Split.constant(xp, xp.number(10**10) / (9 * step))
            for step in _MICROGRADS_IN_A_KILOMETRE
        )
        lat_0 = Split.degrees(xp, xp.number(self.lat_0))
        return _TunisiaFormulas(east, north, south, lat_0, self._edge_tolerance(xp))
