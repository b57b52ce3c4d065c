"""Mercator's projection, x = Rλ and y = Rψ."""

from dataclasses import dataclass
from typing import NamedTuple, Self

from auxcore._formula_api import (
    Angle,
    AuxiliaryLatitude,
    Namespace,
    Real,
    Scalars,
    Split,
    auxiliary,
    chi_of_psi,
    psi,
)
from projections._definitions import cf_names as cf
from projections._definitions.declarations import (
    EpsgMethod,
    ParsedDefinition,
    ProjName,
)
from projections._frame.domain import NORTH_POLE, SOUTH_POLE, Domain
from projections._frame.formulas import InverseResult, Radii, RawProjection, ScaleFactors
from projections._maps.common.normal_cylinder import Cylinder, by_parallel, grid_mapping
from projections._maps.common.true_scale import parallel_first


class MercatorFormulas(NamedTuple):
    conformal: AuxiliaryLatitude
    radius: Real
    degree: Split

    @classmethod
    def of(cls, xp: Scalars, conformal: AuxiliaryLatitude, radius: Real) -> Self:
        return cls(conformal, radius, Split.constant(xp, radius * xp.degree))

    def forward(self, xp: Namespace, lam: Split, phi: Angle) -> tuple[Real, Real]:
        chi = self.conformal.from_geographic(xp, phi)
        return lam.times(self.degree), self.radius * psi(xp, chi)

    def inverse(self, xp: Namespace, x: Real, y: Real) -> InverseResult:
        return InverseResult(
            self.degree.into(xp, x), chi_of_psi(xp, y / self.radius), self.conformal
        )

    def scale_factors(self, xp: Namespace, lam: Split, phi: Angle, radii: Radii) -> ScaleFactors:
        k = self.radius / (radii.nu * phi.cos)
        return ScaleFactors(k, k, 0, 0)


MERCATOR_DOMAIN = Domain(
    (NORTH_POLE, SOUTH_POLE),
    seam=True,
    repeats=True,
    outside_domain="Mercator's map cannot show a pole",
)


def _from_equator(reading: ParsedDefinition) -> None:
    # Some software takes another latitude for the parallel of true scale, and some for the origin.
    if reading.get("lat_0"):
        raise ValueError(f"{reading.quote('lat_0')} must be 0 for {reading.method}")


def _variant_b(reading: ParsedDefinition) -> None:
    _from_equator(reading)
    by_parallel(reading)


def _spherical(reading: ParsedDefinition) -> None:
    _from_equator(reading)
    if reading["ellipsoid"].f:
        raise ValueError(f"the method {reading.method!r} is supported only on a sphere")


@dataclass(frozen=True, kw_only=True, repr=False)
class Mercator(Cylinder):
    """The conformal cylindrical projection.

    It is true to scale at ±`lat_ts` degrees, or has the scale `k_0` on the equator. The poles are
    outside the domain. The other parameters are those of `Projection`.

    >>> p = Mercator(lat_ts=42, lon_0=51, ellipsoid="krass")
    >>> [round(metres, 2) for metres in p.forward(53, 53)]
    [165704.29, 5171848.07]
    """

    _PROJ = (ProjName("merc", parallel_first),)
    _EPSG = (
        EpsgMethod(9804, "Mercator (variant A)", ("k_0",), _from_equator),
        EpsgMethod(9805, "Mercator (variant B)", ("lat_1",), _variant_b),
        EpsgMethod(1026, "Mercator (Spherical)", (), _spherical),
        EpsgMethod(9841, "Mercator (1SP) (Spherical)", ("k_0",), _spherical),
    )
    _CF = (grid_mapping("mercator", cf.LONGITUDE),)

    def _domain(self) -> Domain:
        return MERCATOR_DOMAIN

    def _map(self, xp: Scalars) -> RawProjection:
        return MercatorFormulas.of(xp, auxiliary(xp, self.ellipsoid, "conformal"), self._radius(xp))
