"""The polar stereographic projection: the distance from the pole is in proportion to ρ_χ."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from auxcore._formula_api import (
    Angle,
    AuxiliaryLatitude,
    Namespace,
    Real,
    Scalars,
    Split,
    auxiliary,
    chi_of_rho,
    rho_chi,
)
from auxcore._runtime import number
from projections._definitions import cf_names as cf
from projections._definitions.declarations import (
    EpsgMethod,
    GridMapping,
    OtherProjectionError,
    ParsedDefinition,
    ProjName,
    Values,
)
from projections._frame.domain import NORTH_POLE, SOUTH_POLE, Domain
from projections._frame.formulas import InverseResult, Radii, RawProjection, ScaleFactors
from projections._frame.units import checked_magnitude
from projections._maps.common.hemisphere import HEMISPHERE, is_south
from projections._maps.common.true_scale import one_scale, parallel_first, write_one_scale
from projections._projection import Projection


class _Stereographic(NamedTuple):
    conformal: AuxiliaryLatitude
    radius: Real
    sign: Real
    """−1 for the southern map, which is the mirror image of the northern."""

    def _rho(self, xp: Namespace, phi: Angle) -> Real:
        return self.radius * rho_chi(xp, self.conformal.from_geographic(xp, phi))

    def forward(self, xp: Namespace, lam: Split, phi: Angle) -> tuple[Real, Real]:
        return self.forward_sincos(xp, Angle.from_degrees(xp, *lam), phi)

    def forward_sincos(self, xp: Namespace, lam: Angle, phi: Angle) -> tuple[Real, Real]:
        rho = self._rho(xp, phi.mirrored(self.sign))
        return rho * lam.sin, -self.sign * rho * lam.cos

    def inverse(self, xp: Namespace, x: Real, y: Real) -> InverseResult:
        chi = chi_of_rho(xp, xp.norm(x, y) / self.radius)
        return InverseResult(Angle(x, -self.sign * y), chi.mirrored(self.sign), self.conformal)

    def scale_factors(self, xp: Namespace, lam: Split, phi: Angle, radii: Radii) -> ScaleFactors:
        phi = phi.mirrored(self.sign).off_north_pole(xp)
        k = self._rho(xp, phi) / (radii.nu * phi.cos)
        return ScaleFactors(k, k, 0, self.sign * lam.value)


def ups_parameters(south: bool) -> Values:
    """Return the parameters of the Universal Polar Stereographic grid of a pole."""
    return {"lat_0": -90 if south else 90, "lon_0": 0, "k_0": 0.994, "x_0": 2e6, "y_0": 2e6}


def _at_pole(reading: ParsedDefinition) -> None:
    if abs(lat_0 := reading.get("lat_0", 0.0)) != 90:
        given = f"lat_0={lat_0!r}" if "lat_0" in reading else "+lat_0 is missing: it"
        raise OtherProjectionError(f"{given} must be 90 or -90: only polar aspects are supported")


def _proj_stere(reading: ParsedDefinition) -> None:
    _at_pole(reading)
    if reading.get("lat_ts") == reading["lat_0"]:
        del reading["lat_ts"]
    parallel_first(reading)


def _proj_ups(reading: ParsedDefinition) -> None:
    reading.fix(ups_parameters(is_south(reading)))


def _by_parallel(reading: ParsedDefinition) -> None:
    """Take the pole from the parallel of true scale, unless it is given."""
    if reading.get("lat_ts"):
        reading.setdefault("lat_0", math.copysign(90, reading["lat_ts"]))
    if "lat_0" not in reading:
        raise ValueError(f"{cf.LATITUDE} is missing from {reading.method}")
    one_scale(reading)


def _variant_b(reading: ParsedDefinition) -> None:
    reading.setdefault("lat_0", -90 if reading["lat_ts"] < 0 else 90)
    one_scale(reading)


def _variant_c(reading: ParsedDefinition) -> None:
    """Move the false origin to the pole, from where the parallel of true scale crosses `lon_0`."""
    _variant_b(reading)
    shape = {name: reading[name] for name in ("lat_0", "lat_ts", "ellipsoid")}
    reading["y_0"] -= PolarStereographic(**shape, engine="numpy").forward(0, shape["lat_ts"])[1]


@dataclass(frozen=True, kw_only=True, repr=False)
class PolarStereographic(Projection):
    """The conformal azimuthal projection about the pole `lat_0`, 90 or −90.

    It is true to scale at `lat_ts` degrees, or has the scale `k_0` at the pole. The opposite pole
    is outside the domain. The other parameters are those of `Projection`.

    >>> p = PolarStereographic(lat_0=-90, lat_ts=-71, lon_0=70, x_0=6e6, y_0=6e6)
    >>> [round(metres, 2) for metres in p.forward(120, -75)]
    [7255380.79, 7053389.56]
    """

    lat_0: float = 90.0
    lat_ts: float | None = None
    k_0: float = 1.0

    _PROJ = (ProjName("stere", _proj_stere), ProjName("ups", _proj_ups, HEMISPHERE))
    _EPSG = (
        EpsgMethod(9810, "Polar Stereographic (variant A)", ("lat_0", "k_0")),
        # GeoTools gives the parallel of true scale as a first standard parallel.
        EpsgMethod(
            9829, "Polar Stereographic (variant B)", ("lat_ts",), _variant_b, {8823: "lat_ts"}
        ),
        EpsgMethod(9830, "Polar Stereographic (variant C)", ("lat_ts",), _variant_c),
        EpsgMethod(None, "Stereographic", ("lat_0", "k_0"), _at_pole),
    )
    _CF = (
        GridMapping(
            "polar_stereographic",
            {"lon_0": cf.VERTICAL, "lat_0": cf.LATITUDE, "lat_ts": cf.PARALLEL, "k_0": cf.SCALE},
            _by_parallel,
            optional=("lat_0", "lat_ts", "k_0"),
            write=write_one_scale,
        ),
        GridMapping(
            "stereographic",
            {"lon_0": cf.LONGITUDE, "lat_0": cf.LATITUDE, "k_0": cf.SCALE},
            _at_pole,
        ),
    )

    def _domain(self) -> Domain:
        far_pole = SOUTH_POLE if self.lat_0 > 0 else NORTH_POLE
        return Domain((far_pole,), outside_domain="the opposite pole is infinitely far away")

    def _check(self) -> None:
        self._set(lat_0=number("lat_0", self.lat_0), k_0=checked_magnitude("k_0", self.k_0))
        if abs(self.lat_0) != 90:
            raise ValueError(
                f"lat_0={self.lat_0!r} must be 90 or -90: only polar aspects are supported"
            )
        if self.lat_ts is None:
            return
        lat_ts = number("lat_ts", self.lat_ts, -90, 90)
        if lat_ts * self.lat_0 < 0:
            raise ValueError(
                f"lat_ts={lat_ts!r} must be from 0 to {self.lat_0:g}, in the hemisphere of "
                f"lat_0={self.lat_0!r}"
            )
        if lat_ts != self.lat_0 and self.k_0 != 1:
            raise ValueError(f"lat_ts={lat_ts!r} and k_0={self.k_0!r} both set the scale: give one")
        self._set(lat_ts=None if lat_ts == self.lat_0 else lat_ts)

    def _map(self, xp: Scalars) -> RawProjection:
        lat_ts = 90 if self.lat_ts is None else abs(self.lat_ts)
        true_radius, chi = self._parallel(xp, "conformal", lat_ts, limit=True)
        radius = xp.number(self.k_0) * true_radius / rho_chi(xp, chi)
        return _Stereographic(
            auxiliary(xp, self.ellipsoid, "conformal"), radius, xp.number(self.lat_0 / 90)
        )
