"""The stereographic projection in any aspect, as in Snyder's *Map Projections: A Working Manual*.

The ellipsoid is mapped to a sphere by its conformal latitude χ, with longitudes unchanged, and that
sphere is projected stereographically. `ObliqueStereographic` uses Gauss's sphere instead, and so
gives other coordinates. The formulas of the second step are in `common.stereographic_plane`. They
use unit vectors, so one form serves the polar, equatorial and oblique aspects.
"""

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
    precisely,
)
from projections._definitions import cf_names as cf
from projections._definitions.declarations import EpsgMethod, GridMapping, ProjName
from projections._frame.domain import Cap, Domain
from projections._frame.formulas import InverseResult, Radii, RawProjection, ScaleFactors
from projections._maps.common.stereographic_plane import (
    ANTIPODE_CAP_RADIUS,
    NEAR_ANTIPODE,
    CentredStereographic,
    StereographicPlane,
)
from projections._maps.common.unit_vectors import lon_lat_of, north_vector, unit_vector
from projections._moved_modules import public_object


class _StereographicFormulas(NamedTuple):
    conformal: AuxiliaryLatitude
    plane: StereographicPlane

    def forward(self, xp: Namespace, lam: Split, phi: Angle) -> tuple[Real, Real]:
        return self.forward_sincos(xp, Angle.from_degrees(xp, *lam), phi)

    def forward_sincos(self, xp: Namespace, lam: Angle, phi: Angle) -> tuple[Real, Real]:
        return self.plane.project(xp, unit_vector(lam, self.conformal.from_geographic(xp, phi)))

    def inverse(self, xp: Namespace, x: Real, y: Real) -> InverseResult:
        return InverseResult(*lon_lat_of(xp, self.plane.unproject(xp, x, y)), self.conformal)

    def scale_factors(self, xp: Namespace, lam: Split, phi: Angle, radii: Radii) -> ScaleFactors:
        phi = phi.off_pole(xp)
        lon, chi = Angle.from_degrees(xp, *lam), self.conformal.from_geographic(xp, phi)
        h, *_, convergence = self.plane.scale_factors(
            xp, unit_vector(lon, chi), north_vector(lon, chi)
        )
        k = h * chi.cos / (radii.nu * phi.cos)
        return ScaleFactors(k, k, 0, convergence)


@dataclass(frozen=True, kw_only=True, repr=False)
class Stereographic(CentredStereographic):
    """The conformal azimuthal projection, centred on `lon_0` and `lat_0` degrees, in any aspect.

    Its scale at the centre is `k_0`. It leaves out the points within 1° of the antipode. The other
    parameters are those of `Projection`.

    >>> p = Stereographic(lat_0=40, lon_0=-100, k_0=0.9999, ellipsoid="clrk66")
    >>> [round(metres, 1) for metres in p.forward(-90, 30)]
    [971630.8, -1063049.3]
    """

    _PROJ = (ProjName("stere"),)
    _EPSG = (
        EpsgMethod(None, "Stereographic", ("lat_0", "k_0")),
        # PROJ gives this method to a stereographic projection that is centred on a pole.
        EpsgMethod(9810, "Polar Stereographic (variant A)", ("lat_0", "k_0")),
    )
    _CF = (
        GridMapping(
            "stereographic", {"lon_0": cf.LONGITUDE, "lat_0": cf.LATITUDE, "k_0": cf.SCALE}
        ),
    )

    def _domain(self) -> Domain:
        chi = precisely(lambda xp: self._parallel(xp, "conformal", self.lat_0)[1].degrees(xp).value)
        return Domain(
            (Cap(180, -float(chi), ANTIPODE_CAP_RADIUS),), "conformal", outside_domain=NEAR_ANTIPODE
        )

    def _raw_projection(self, xp: Scalars) -> RawProjection:
        m_0, chi_0 = self._parallel(xp, "conformal", self.lat_0, limit=True)
        plane = StereographicPlane.of(
            xp, chi_0, xp.number(self.k_0) * m_0 / chi_0.cos, self._edge_tolerance(xp)
        )
        return _StereographicFormulas(auxiliary(xp, self.ellipsoid, "conformal"), plane)


# Old pickles of the class `PolarStereographic` look for it in this module.
__getattr__ = public_object
