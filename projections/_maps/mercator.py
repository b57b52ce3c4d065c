"""Mercator's projection, the conformal cylinder: x = Rλ and y = Rψ.

R is the radius of the cylinder, and ψ is the isometric latitude. The formulas are in Snyder's *Map
Projections: A Working Manual*. Here ψ is found from the conformal latitude χ, as it would be on a
sphere, so the same code serves a sphere and an ellipsoid.
"""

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
from projections._definitions.declarations import EpsgMethod, ParsedDefinition, ProjName
from projections._frame.domain import NORTH_POLE, SOUTH_POLE, Domain
from projections._frame.formulas import InverseResult, Radii, RawProjection, ScaleFactors
from projections._maps.common.normal_cylinder import (
    NormalCylindrical,
    cylindrical_grid_mapping,
    standard_parallel_as_lat_ts,
)
from projections._maps.common.true_scale import prefer_lat_ts
from projections._moved_modules import public_object


class MercatorFormulas(NamedTuple):
    """The constants and formulas of Mercator's projection. `WebMercator` uses them too."""

    conformal: AuxiliaryLatitude
    radius: Real
    degree: Split
    """The length of one degree of longitude on the map, in metres."""

    @classmethod
    def of(cls, xp: Scalars, conformal: AuxiliaryLatitude, radius: Real) -> Self:
        """Work out the constants, for a cylinder of this radius in metres."""
        return cls(conformal, radius, Split.constant(xp, radius * xp.degree))

    def forward(self, xp: Namespace, lam: Split, phi: Angle) -> tuple[Real, Real]:
        chi = self.conformal.from_geographic(xp, phi)
        return lam.times(self.degree), self.radius * psi(xp, chi)

    def inverse(self, xp: Namespace, x: Real, y: Real) -> InverseResult:
        return InverseResult(
            self.degree.divide_into(xp, x), chi_of_psi(xp, y / self.radius), self.conformal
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


def _require_origin_on_equator(definition: ParsedDefinition) -> None:
    """Refuse a latitude of origin other than 0, which EPSG's Mercator methods do not have.

    Some software takes such a latitude for the parallel of true scale, and some for the origin.
    """
    if definition.get("lat_0"):
        raise ValueError(f"{definition.quote('lat_0')} must be 0 for {definition.method}")


def _read_variant_b(definition: ParsedDefinition) -> None:
    """Apply EPSG's variant B, whose scale is given by a standard parallel."""
    _require_origin_on_equator(definition)
    standard_parallel_as_lat_ts(definition)


def _require_sphere(definition: ParsedDefinition) -> None:
    """Refuse one of EPSG's spherical Mercator methods on an ellipsoid."""
    _require_origin_on_equator(definition)
    if definition["ellipsoid"].f:
        raise ValueError(f"the method {definition.method!r} is supported only on a sphere")


@dataclass(frozen=True, kw_only=True, repr=False)
class Mercator(NormalCylindrical):
    """The conformal cylindrical projection.

    It is true to scale at ±`lat_ts` degrees, or has the scale `k_0` on the equator. The poles are
    outside the domain. The other parameters are those of `Projection`.

    >>> p = Mercator(lat_ts=42, lon_0=51, ellipsoid="krass")
    >>> [round(metres, 2) for metres in p.forward(53, 53)]
    [165704.29, 5171848.07]
    """

    _PROJ = (ProjName("merc", prefer_lat_ts),)
    _EPSG = (
        EpsgMethod(9804, "Mercator (variant A)", ("k_0",), _require_origin_on_equator),
        EpsgMethod(9805, "Mercator (variant B)", ("lat_1",), _read_variant_b),
        EpsgMethod(1026, "Mercator (Spherical)", (), _require_sphere),
        EpsgMethod(9841, "Mercator (1SP) (Spherical)", ("k_0",), _require_sphere),
    )
    _CF = (cylindrical_grid_mapping("mercator", cf.LONGITUDE),)

    def _domain(self) -> Domain:
        return MERCATOR_DOMAIN

    def _raw_projection(self, xp: Scalars) -> RawProjection:
        return MercatorFormulas.of(xp, auxiliary(xp, self.ellipsoid, "conformal"), self._radius(xp))


# Old pickles of the class `WebMercator` look for it in this module.
__getattr__ = public_object
