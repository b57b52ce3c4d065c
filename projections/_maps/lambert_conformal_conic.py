"""Lambert's conformal conic projection: the distance from the apex is in proportion to ρ_χⁿ."""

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
from projections._definitions.declarations import (
    EpsgMethod,
    GridMapping,
    ParsedDefinition,
    ProjName,
    Values,
)
from projections._frame.domain import NORTH_POLE, SOUTH_POLE, Domain
from projections._frame.formulas import InverseResult, Radii, RawProjection, ScaleFactors
from projections._frame.units import checked_magnitude
from projections._maps.common.cone import CF_ATTRIBUTES, Cone, cone_constant, northern
from projections._projection import Projection


class _ConformalConic(NamedTuple):
    """The reference parallel is the equator: there ρ_χ = 2, and an error counts for most."""

    conformal: AuxiliaryLatitude
    cone: Cone
    n: Real
    rho_r: Real

    def _growth(self, xp: Namespace, phi: Angle) -> Real:
        """Return log(ρ/ρᵣ)."""
        return self.n * xp.log(rho_chi(xp, self.conformal.from_geographic(xp, phi)) / 2)

    def forward(self, xp: Namespace, lam: Split, phi: Angle) -> tuple[Real, Real]:
        growth = self._growth(xp, phi.mirrored(self.cone.sign))
        # A cylinder has no apex to show.
        growth = xp.nan_unless((growth > -math.inf) | (self.n > xp.epsilon), growth)
        return self.cone.place(xp, lam, self.rho_r * xp.exp(growth), self.rho_r * xp.expm1(growth))

    def inverse(self, xp: Namespace, x: Real, y: Real) -> InverseResult:
        to_apex = self.cone.to_apex(y)
        past_r = self.cone.sign * y - self.cone.y_r.whole - self.cone.y_r.rest
        rho2, rho_r2 = x * x + to_apex * to_apex, self.rho_r * self.rho_r
        excess = x * x - past_r * (to_apex + self.rho_r)  # ρ² − ρᵣ², without their cancellation
        # The larger square over the smaller keeps log1p accurate at the apex as well.
        twice_growth = xp.log1p(xp.quotient(abs(excess), xp.minimum(rho2, rho_r2)))
        chi = chi_of_rho(xp, 2 * xp.exp(xp.copysign(twice_growth, excess) / (2 * self.n)))
        lam, seam_scale = self.cone.longitude(xp, x, y), self.n * xp.degree * xp.sqrt(rho2)
        return InverseResult(lam, chi.mirrored(self.cone.sign), self.conformal, seam_scale)

    def scale_factors(self, xp: Namespace, lam: Split, phi: Angle, radii: Radii) -> ScaleFactors:
        # The scale at the apex is infinite unless the cone is a plane.
        phi = phi.mirrored(self.cone.sign).off_north_pole(xp, self.n == 1)
        k = self.n * self.rho_r * xp.exp(self._growth(xp, phi)) / (radii.nu * phi.cos)
        return ScaleFactors(k, k, 0, self.cone.convergence(lam))


def _proj_defaults(reading: ParsedDefinition) -> None:
    if "lat_2" in reading:
        reading.setdefault("lat_1", 0.0)
    # pyproj.Proj takes a lone +lat_1 to come with the equator, unless a word that its CRS cannot
    # hold makes it pass the string on unread, as it does a pipeline.
    if "lat_0" not in reading and not reading.quotes.keys() & {"over", "R_A", "lon_wrap", "step"}:
        reading.setdefault("lat_2", 0.0)


def _tangent_once(values: Values) -> None:
    if values["lat_1"] == values["lat_2"]:
        del values["lat_2"]


def _tangent_once_at_origin(values: Values) -> None:
    # pyproj takes a lone parallel in CF for the origin too.
    if values["lat_1"] == values["lat_0"]:
        _tangent_once(values)


def _one_parallel(reading: ParsedDefinition) -> None:
    for name in "lat_1", "lat_2":
        reading.drop(name, reading["lat_0"])
    reading["lat_1"] = reading["lat_0"]


def _unscaled(reading: ParsedDefinition) -> None:
    reading.drop("k_0")


def _west_oriented(reading: ParsedDefinition) -> None:
    """Read W = FE − ρ sin θ. The false easting is a westing, and WKT 1 may leave out the axes."""
    _one_parallel(reading)
    reading.update(x_0=0.0 - reading["x_0"], axis="w" + reading["axis"][1:])


_BELGIAN_TURN = 29.2985 / 3600
"""The degrees that EPSG's Belgian method takes from θ = nλ. PROJ leaves them out."""


def _belgian(reading: ParsedDefinition) -> None:
    """Turn the map about its apex, which is the same as moving the central meridian."""
    _unscaled(reading)
    shape = {name: reading[name] for name in ("lat_1", "lat_2", "ellipsoid")}
    n = LambertConformalConic(**shape, engine="numpy").factors(1, 0).meridian_convergence
    if abs(n) * 180 < _BELGIAN_TURN:
        raise ValueError(
            f"{reading.quote('lat_1')} and {reading.quote('lat_2')} make a cylinder, which has no "
            f"apex for {reading.method} to turn about"
        )
    reading["lon_0"] += _BELGIAN_TURN / n


def _cf_scale(reading: ParsedDefinition) -> None:
    if reading.get("k_0", 1) != 1 and reading["lat_1"] == reading["lat_2"]:
        raise ValueError(
            f"{reading.quote('k_0')} does not apply to {reading.method} in CF, and other software "
            "differs on it: give two standard parallels, or crs_wkt"
        )
    _unscaled(reading)


_SECANT = ("lat_0", "lat_1", "lat_2")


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

    _PROJ = (ProjName("lcc", _proj_defaults, write=_tangent_once),)
    _EPSG = (
        EpsgMethod(9801, "Lambert Conic Conformal (1SP)", ("lat_0", "k_0"), _one_parallel),
        EpsgMethod(
            1102,
            "Lambert Conic Conformal (1SP variant B)",
            ("lat_0", "lat_1", "k_0"),
            renamed={8801: "lat_1"},
        ),
        EpsgMethod(9802, "Lambert Conic Conformal (2SP)", _SECANT, _unscaled),
        EpsgMethod(1051, "Lambert Conic Conformal (2SP Michigan)", (*_SECANT, "k_0")),
        EpsgMethod(9803, "Lambert Conic Conformal (2SP Belgium)", _SECANT, _belgian),
        EpsgMethod(
            9826, "Lambert Conic Conformal (West Orientated)", ("lat_0", "k_0"), _west_oriented
        ),
    )
    _CF = (
        GridMapping(
            "lambert_conformal_conic", CF_ATTRIBUTES, _cf_scale, write=_tangent_once_at_origin
        ),
    )

    def _domain(self) -> Domain:
        lat_1, lat_2, _ = self._latitudes()
        return Domain(
            gaps=(SOUTH_POLE,) * (lat_1 + lat_2 >= 0) + (NORTH_POLE,) * (lat_1 + lat_2 <= 0),
            seam=True,
            outside_domain="the pole opposite the cone's apex is infinitely far away",
            off_map="it lies in the gap of the unrolled cone",
        )

    def _latitudes(self) -> tuple[float, float, float]:
        if self.lat_1 is None:
            raise ValueError("lat_1 is missing: give a standard parallel from -90 to 90")
        lat_1 = number("lat_1", self.lat_1, -90, 90)
        lat_2, origin = (lat_1, lat_1) if self.lat_2 is None else (self.lat_2, 0.0)
        lat_0 = origin if self.lat_0 is None else self.lat_0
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

    def _map(self, xp: Scalars) -> RawProjection:
        lat_1, lat_2, lat_0 = self._latitudes()
        sign, lat_1, lat_2 = northern(lat_1, lat_2)

        def parallel(lat: float, *, limit: bool = False) -> tuple[Real, Real]:
            radius, chi = self._parallel(xp, "conformal", lat, limit=limit)
            return radius, rho_chi(xp, chi)

        def secant() -> Real:
            m_2, rho_chi_2 = parallel(lat_2)
            return xp.log(m_1 / m_2) / xp.log(rho_chi_1 / rho_chi_2)

        m_1, rho_chi_1 = parallel(lat_1, limit=True)
        n = cone_constant(xp, lat_1, lat_2, secant)
        rho_r = xp.number(self.k_0) * m_1 / n * xp.exp(n * xp.log(2 / rho_chi_1))
        y_r = rho_r * xp.expm1(n * xp.log(parallel(sign * lat_0)[1] / 2))
        cone = Cone.of(xp, sign, n, rho_r, y_r)
        return _ConformalConic(auxiliary(xp, self.ellipsoid, "conformal"), cone, n, rho_r)
