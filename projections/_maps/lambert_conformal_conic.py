"""Lambert's conformal conic projection.

The distance ρ from the apex is proportional to ρ_χⁿ. Here n is the cone constant, and
ρ_χ = 2 tan(45° − ½χ) is the stereographic distance from the pole, for the conformal latitude χ.

The textbook formulas, in Snyder's *Map Projections: A Working Manual*, subtract two values of ρ to
get y. That cancels as the cone opens into a cylinder. So the code works with log(ρ/ρᵣ), where ρᵣ
belongs to a reference parallel, and gets ρ − ρᵣ from it by `expm1`.
"""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from auxcore import Ellipsoid
from auxcore._formula_api import (
    Angle,
    AuxiliaryLatitude,
    Namespace,
    Real,
    Scalars,
    Split,
    auxiliary,
    chi_of_rho,
    meridian_ellipse,
    psi,
    rho_chi,
)
from auxcore._runtime import number
from projections._definitions.declarations import (
    EpsgMethod,
    GridMapping,
    ParameterValues,
    ParsedDefinition,
    ProjName,
)
from projections._frame.domain import NORTH_POLE, SOUTH_POLE, Domain
from projections._frame.formulas import InverseResult, Radii, RawProjection, ScaleFactors
from projections._frame.units import checked_magnitude
from projections._maps.common.cone import (
    CONIC_CF_ATTRIBUTES,
    UnrolledCone,
    cone_constant,
    mirror_to_north,
)
from projections._projection import Projection


class _ConformalConicFormulas(NamedTuple):
    """The constants and formulas of the conformal cone.

    The reference parallel is the equator, where ρ_χ = 2 and an error matters most.
    """

    conformal: AuxiliaryLatitude
    cone: UnrolledCone
    n: Real
    rho_r: Real

    def _log_ratio(self, xp: Namespace, phi: Angle) -> Real:
        """Return log(ρ/ρᵣ)."""
        return self.n * xp.log(rho_chi(xp, self.conformal.from_geographic(xp, phi)) / 2)

    def forward(self, xp: Namespace, lam: Split, phi: Angle) -> tuple[Real, Real]:
        log_ratio = self._log_ratio(xp, phi.mirrored(self.cone.sign))
        # If the cone is a cylinder, the pole at its apex is infinitely far away too.
        log_ratio = xp.nan_unless((log_ratio > -math.inf) | (self.n > xp.epsilon), log_ratio)
        rho, delta_rho = self.rho_r * xp.exp(log_ratio), self.rho_r * xp.expm1(log_ratio)
        return self.cone.project(xp, lam, rho, delta_rho)

    def inverse(self, xp: Namespace, x: Real, y: Real) -> InverseResult:
        to_apex = self.cone.to_apex(y)
        past_r = self.cone.sign * y - self.cone.y_r.whole - self.cone.y_r.rest
        rho2, rho_r2 = x * x + to_apex * to_apex, self.rho_r * self.rho_r
        excess = x * x - past_r * (to_apex + self.rho_r)  # ρ² − ρᵣ², without their cancellation
        # The logarithm is of the larger square over the smaller, so that log1p is accurate near the
        # apex as well. `excess` gives it back its sign.
        twice_log_ratio = xp.log1p(xp.quotient(abs(excess), xp.minimum(rho2, rho_r2)))
        chi = chi_of_rho(xp, 2 * xp.exp(xp.copysign(twice_log_ratio, excess) / (2 * self.n)))
        lam, seam_scale = self.cone.longitude(xp, x, y), self.n * xp.degree * xp.sqrt(rho2)
        return InverseResult(lam, chi.mirrored(self.cone.sign), self.conformal, seam_scale)

    def scale_factors(self, xp: Namespace, lam: Split, phi: Angle, radii: Radii) -> ScaleFactors:
        # The scale at the apex is infinite unless the cone is a plane.
        phi = phi.mirrored(self.cone.sign).off_north_pole(xp, self.n == 1)
        k = self.n * self.rho_r * xp.exp(self._log_ratio(xp, phi)) / (radii.nu * phi.cos)
        return ScaleFactors(k, k, 0, self.cone.convergence(lam))


@lru_cache(maxsize=256)
def _radius_and_psi(
    xp: Scalars, ellipsoid: Ellipsoid, lat: float, *, limit: bool = False
) -> tuple[Real, Real]:
    """Return a parallel's radius for a = 1, and its isometric latitude ψ, which is log(2/ρ_χ).

    With `limit`, a pole is replaced by a parallel extremely close to it.
    """
    shape, phi = meridian_ellipse(xp, ellipsoid), Angle.latitude(xp, xp.number(lat))
    if limit:
        phi = phi.off_pole(xp)
    # The textbook's form of ψ is much quicker than going by χ. Its two terms cancel on a very flat
    # ellipsoid, which the spare digits of a constant absorb.
    w = shape.w(xp, phi)
    return phi.cos / w, psi(xp, phi) - shape.e2 * shape.atanh_e(xp, phi.sin, w)


def _default_parallels_to_equator(definition: ParsedDefinition) -> None:
    """Fill in a missing standard parallel of a PROJ string as `pyproj.Proj` does.

    If only +lat_2 is given, +lat_1 is 0. If +lat_1 is given without +lat_0, then +lat_2 is 0,
    because `pyproj.Proj` first reads the string as a CRS. Where it skips that step, a lone +lat_1
    gives a tangent cone.
    """
    if "lat_2" in definition:
        definition.setdefault("lat_1", 0.0)
    if "lat_0" not in definition and not definition.bypasses_crs:
        definition.setdefault("lat_2", 0.0)


def _write_tangent_parallel_once(values: ParameterValues) -> None:
    """Write only lat_1 for a tangent cone."""
    if values["lat_1"] == values["lat_2"]:
        del values["lat_2"]


def _write_cf_parallels(values: ParameterValues) -> None:
    """Write a single standard parallel only if the cone is tangent at the latitude of origin.

    pyproj takes a single parallel in CF for the latitude of origin too.
    """
    if values["lat_1"] == values["lat_0"]:
        _write_tangent_parallel_once(values)


def _read_one_parallel(definition: ParsedDefinition) -> None:
    """Apply EPSG's 1SP method, in which the cone is tangent at the latitude of origin."""
    for name in "lat_1", "lat_2":
        definition.drop(name, definition["lat_0"])
    definition["lat_1"] = definition["lat_0"]


def _drop_scale_factor(definition: ParsedDefinition) -> None:
    """Ignore k_0, with a warning unless it is 1. EPSG's 2SP method has no scale factor."""
    definition.drop("k_0")


def _read_west_orientated(definition: ParsedDefinition) -> None:
    """Apply EPSG's West Orientated method, in which the westing is W = FE − ρ sin θ.

    So its false easting is really a westing. The axis is set here because WKT 1 may leave it out.
    """
    _read_one_parallel(definition)
    definition.update(x_0=0.0 - definition["x_0"], axis="w" + definition["axis"][1:])


_BELGIAN_ROTATION = 29.2985 / 3600
"""The angle, in degrees, that EPSG's Belgian method subtracts from θ = nλ. PROJ omits it."""


def _read_belgian(definition: ParsedDefinition) -> None:
    """Apply EPSG's Belgian method, which rotates the map about the apex by a fixed angle.

    That is the same as moving the central meridian by that angle divided by n.
    """
    _drop_scale_factor(definition)
    shape = {name: definition[name] for name in ("lat_1", "lat_2", "ellipsoid")}
    # The meridian convergence at λ = 1° is the cone constant n, in degrees.
    n = LambertConformalConic(**shape, engine="numpy").factors(1, 0).meridian_convergence
    if abs(n) * 180 < _BELGIAN_ROTATION:
        raise ValueError(
            f"{definition.quote('lat_1')} and {definition.quote('lat_2')} make a cylinder, "
            f"which has no apex for {definition.method} to turn about"
        )
    definition["lon_0"] += _BELGIAN_ROTATION / n


def _check_cf_scale_factor(definition: ParsedDefinition) -> None:
    """Refuse a scale factor on a tangent cone in CF, and ignore one on a secant cone."""
    if definition.get("k_0", 1) != 1 and definition["lat_1"] == definition["lat_2"]:
        raise ValueError(
            f"{definition.quote('k_0')} does not apply to {definition.method} in CF, and other "
            "software differs on it: give two standard parallels, or crs_wkt"
        )
    _drop_scale_factor(definition)


_TWO_PARALLELS = ("lat_0", "lat_1", "lat_2")


@dataclass(frozen=True, kw_only=True, repr=False)
class LambertConformalConic(Projection):
    """The conformal conic projection, with the scale `k_0` on the parallels `lat_1` and `lat_2`.

    Latitudes are in degrees. Without `lat_2` it is a tangent cone, and the origin `lat_0` defaults
    to `lat_1`; with two parallels it defaults to 0. The pole opposite the cone's apex is outside
    the domain. The other parameters are those of `Projection`.

    >>> p = LambertConformalConic(lat_1=33, lat_2=45, lat_0=23, lon_0=-96, ellipsoid="clrk66")
    >>> [round(metres, 1) for metres in p.forward(-75, 35)]
    [1894410.9, 1564649.5]
    """

    lat_1: float | None = None
    lat_2: float | None = None
    lat_0: float | None = None
    k_0: float = 1.0

    _PROJ = (ProjName("lcc", _default_parallels_to_equator, write=_write_tangent_parallel_once),)
    _EPSG = (
        EpsgMethod(9801, "Lambert Conic Conformal (1SP)", ("lat_0", "k_0"), _read_one_parallel),
        EpsgMethod(
            1102,
            "Lambert Conic Conformal (1SP variant B)",
            ("lat_0", "lat_1", "k_0"),
            renamed={8801: "lat_1"},
        ),
        EpsgMethod(9802, "Lambert Conic Conformal (2SP)", _TWO_PARALLELS, _drop_scale_factor),
        EpsgMethod(1051, "Lambert Conic Conformal (2SP Michigan)", (*_TWO_PARALLELS, "k_0")),
        EpsgMethod(9803, "Lambert Conic Conformal (2SP Belgium)", _TWO_PARALLELS, _read_belgian),
        EpsgMethod(
            9826,
            "Lambert Conic Conformal (West Orientated)",
            ("lat_0", "k_0"),
            _read_west_orientated,
        ),
    )
    _CF = (
        GridMapping(
            "lambert_conformal_conic",
            CONIC_CF_ATTRIBUTES,
            _check_cf_scale_factor,
            write=_write_cf_parallels,
        ),
    )

    def _domain(self) -> Domain:
        lat_1, lat_2, _ = self._latitudes()
        # Opposite parallels make a cylinder, which can show neither pole.
        remote_poles = []
        if lat_1 + lat_2 >= 0:
            remote_poles.append(SOUTH_POLE)
        if lat_1 + lat_2 <= 0:
            remote_poles.append(NORTH_POLE)
        return Domain(
            excluded_caps=tuple(remote_poles),
            seam=True,
            outside_domain="the pole opposite the cone's apex is infinitely far away",
            off_map="it lies in the gap of the unrolled cone",
        )

    def _latitudes(self) -> tuple[float, float, float]:
        """Return the checked lat_1, lat_2 and lat_0, with their defaults filled in."""
        if self.lat_1 is None:
            raise ValueError("lat_1 is missing: give a standard parallel from -90 to 90")
        lat_1 = number("lat_1", self.lat_1, -90, 90)
        if self.lat_2 is None:
            lat_2, default_lat_0 = lat_1, lat_1
        else:
            lat_2, default_lat_0 = self.lat_2, 0.0
        lat_0 = default_lat_0 if self.lat_0 is None else self.lat_0
        return lat_1, number("lat_2", lat_2, -90, 90), number("lat_0", lat_0, -90, 90)

    def _check(self) -> None:
        lat_1, lat_2, lat_0 = self._latitudes()
        self._set(lat_1=lat_1, lat_2=lat_2, lat_0=lat_0, k_0=checked_magnitude("k_0", self.k_0))
        if 90 in (abs(lat_1), abs(lat_2)) and lat_1 != lat_2:
            raise ValueError(
                f"lat_1={lat_1!r} and lat_2={lat_2!r} must both be between -90 and 90, "
                "or both at the same pole"
            )
        if abs(lat_0) == 90 and lat_0 * (lat_1 + lat_2) <= 0:
            raise ValueError(
                f"lat_0={lat_0!r} is infinitely far away on the cone of lat_1={lat_1!r} and "
                f"lat_2={lat_2!r}: it must be between -90 and 90, or at the apex"
            )

    def _raw_projection(self, xp: Scalars) -> RawProjection:
        lat_1, lat_2, lat_0 = self._latitudes()
        sign, lat_1, lat_2 = mirror_to_north(lat_1, lat_2)

        def secant() -> Real:
            m_2, psi_2 = _radius_and_psi(xp, self.ellipsoid, lat_2)
            return xp.log(m_1 / m_2) / (psi_2 - psi_1)

        m_1, psi_1 = _radius_and_psi(xp, self.ellipsoid, lat_1, limit=True)
        _, psi_0 = _radius_and_psi(xp, self.ellipsoid, sign * lat_0)
        n = cone_constant(xp, lat_1, lat_2, secant)
        rho_r = xp.number(self.k_0) * xp.number(self.ellipsoid.a) * m_1 / n * xp.exp(n * psi_1)
        y_r = rho_r * xp.expm1(-n * psi_0)
        cone = UnrolledCone.of(xp, sign, n, rho_r, y_r)
        return _ConformalConicFormulas(auxiliary(xp, self.ellipsoid, "conformal"), cone, n, rho_r)
