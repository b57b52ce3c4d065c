"""The polar stereographic projection, the conformal azimuthal map about a pole.

The distance from the pole is proportional to ρ_χ = 2 tan(45° − ½χ), where χ is the conformal
latitude. The textbook formulas are in Snyder's *Map Projections: A Working Manual*. Here ρ_χ is
computed from the sine and cosine of χ. The textbook's difference of angles would lose relative
accuracy near the pole.
"""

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
    ParameterValues,
    ParsedDefinition,
    ProjName,
)
from projections._frame.domain import NORTH_POLE, SOUTH_POLE, Domain
from projections._frame.formulas import InverseResult, Radii, RawProjection, ScaleFactors
from projections._frame.units import checked_magnitude
from projections._maps.common.hemisphere import HEMISPHERE_FLAGS, pop_south_flag
from projections._maps.common.true_scale import prefer_lat_ts, require_one_scale, write_one_scale
from projections._projection import Projection


class _PolarStereographicFormulas(NamedTuple):
    conformal: AuxiliaryLatitude
    radius: Real
    """The distance from the pole on the map, in metres, per unit of ρ_χ."""
    sign: Real
    """1 for the northern map, or −1 for the southern, which is its mirror image."""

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


def ups_parameters(south: bool) -> ParameterValues:
    """Return the parameters of the Universal Polar Stereographic grid of a pole."""
    return {"lat_0": -90 if south else 90, "lon_0": 0, "k_0": 0.994, "x_0": 2e6, "y_0": 2e6}


def _require_polar_aspect(definition: ParsedDefinition) -> None:
    """Leave a stereographic definition to `Stereographic` unless it is centred on a pole."""
    lat_0 = definition.get("lat_0", 0.0)
    if abs(lat_0) != 90:
        given = f"lat_0={lat_0!r}" if "lat_0" in definition else "+lat_0 is missing: it"
        raise OtherProjectionError(f"{given} must be 90 or -90: only polar aspects are supported")


def _read_proj_stere(definition: ParsedDefinition) -> None:
    """Apply PROJ's rule for a polar +proj=stere: +lat_ts overrides +k_0, unless it is the pole."""
    _require_polar_aspect(definition)
    if definition.get("lat_ts") == definition["lat_0"]:
        del definition["lat_ts"]
    prefer_lat_ts(definition)


def _read_proj_ups(definition: ParsedDefinition) -> None:
    """Apply +proj=ups, which fixes every parameter except the hemisphere and the ellipsoid."""
    definition.prescribe(ups_parameters(pop_south_flag(definition)))


def _read_cf_pole_and_scale(definition: ParsedDefinition) -> None:
    """Require one scale in CF. If the pole is not given, take the standard parallel's."""
    if definition.get("lat_ts"):
        definition.setdefault("lat_0", math.copysign(90, definition["lat_ts"]))
    if "lat_0" not in definition:
        raise ValueError(f"{cf.LATITUDE} is missing from {definition.method}")
    require_one_scale(definition)


def _read_variant_b(definition: ParsedDefinition) -> None:
    """Apply EPSG's variant B, whose pole is in the hemisphere of its parallel of true scale."""
    definition.setdefault("lat_0", -90 if definition["lat_ts"] < 0 else 90)
    require_one_scale(definition)


def _read_variant_c(definition: ParsedDefinition) -> None:
    """Apply EPSG's variant C, which is variant B with another false origin.

    That origin is where the parallel of true scale crosses `lon_0`. It is moved to the pole here.
    """
    _read_variant_b(definition)
    shape = {name: definition[name] for name in ("lat_0", "lat_ts", "ellipsoid")}
    _, y = PolarStereographic(**shape, engine="numpy").forward(0, shape["lat_ts"])
    definition["y_0"] -= y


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

    _PROJ = (ProjName("stere", _read_proj_stere), ProjName("ups", _read_proj_ups, HEMISPHERE_FLAGS))
    _EPSG = (
        EpsgMethod(9810, "Polar Stereographic (variant A)", ("lat_0", "k_0")),
        # GeoTools gives the parallel of true scale as a first standard parallel.
        EpsgMethod(
            9829, "Polar Stereographic (variant B)", ("lat_ts",), _read_variant_b, {8823: "lat_ts"}
        ),
        EpsgMethod(9830, "Polar Stereographic (variant C)", ("lat_ts",), _read_variant_c),
        EpsgMethod(None, "Stereographic", ("lat_0", "k_0"), _require_polar_aspect),
    )
    _CF = (
        GridMapping(
            "polar_stereographic",
            {"lon_0": cf.VERTICAL, "lat_0": cf.LATITUDE, "lat_ts": cf.PARALLEL, "k_0": cf.SCALE},
            _read_cf_pole_and_scale,
            optional=("lat_0", "lat_ts", "k_0"),
            write=write_one_scale,
        ),
        GridMapping(
            "stereographic",
            {"lon_0": cf.LONGITUDE, "lat_0": cf.LATITUDE, "k_0": cf.SCALE},
            _require_polar_aspect,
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

    def _raw_projection(self, xp: Scalars) -> RawProjection:
        lat_ts = 90 if self.lat_ts is None else abs(self.lat_ts)
        true_radius, chi = self._parallel(xp, "conformal", lat_ts, limit=True)
        radius = xp.number(self.k_0) * true_radius / rho_chi(xp, chi)
        return _PolarStereographicFormulas(
            auxiliary(xp, self.ellipsoid, "conformal"), radius, xp.number(self.lat_0 / 90)
        )
