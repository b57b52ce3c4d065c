"""The oblique stereographic projection, which is also called the double stereographic.

It is defined in EPSG's Guidance Note 7-2. The ellipsoid is mapped to Gauss's conformal sphere,
which fits it at the centre, and that sphere is projected stereographically. `Stereographic` uses
another sphere, and so gives other coordinates. The formulas of the two steps are in
`common.double_projection` and `common.stereographic_plane`. They use unit vectors, so a centre at a
pole is no special case.
"""

from dataclasses import dataclass

from auxcore._formula_api import GaussSphere, Scalars, precisely
from projections._definitions.declarations import EpsgMethod, ProjName
from projections._frame.domain import Domain
from projections._frame.formulas import RawProjection
from projections._maps.common.double_projection import DoubleProjection, double_projection_domain
from projections._maps.common.stereographic_plane import (
    ANTIPODE_CAP_RADIUS,
    NEAR_ANTIPODE,
    CentredStereographic,
    StereographicPlane,
)
from projections._maps.common.unit_vectors import from_local


@dataclass(frozen=True, kw_only=True, repr=False)
class ObliqueStereographic(CentredStereographic):
    """The double stereographic projection of the Dutch, Romanian and other national grids.

    It maps the sphere that fits the ellipsoid at the centre, `lon_0` and `lat_0` degrees, where
    its scale is `k_0`. The other parameters are those of `Projection`.

    >>> p = ObliqueStereographic(lat_0=52.156160556, lon_0=5.387638889, k_0=0.9999079,
    ...                          x_0=155000, y_0=463000, ellipsoid="bessel")
    >>> [round(metres, 2) for metres in p.forward(6, 53)]
    [196105.28, 557057.74]
    """

    _PROJ = (ProjName("sterea"),)
    _EPSG = (EpsgMethod(9809, "Oblique Stereographic", ("lat_0", "k_0")),)
    _CF = ()

    def _domain(self) -> Domain:
        def domain(xp: Scalars) -> Domain:
            sphere = GaussSphere.of(xp, self.ellipsoid, self.lat_0)
            antipode = from_local(sphere.origin, (xp.zero, 0, -1))
            return double_projection_domain(
                xp, sphere, [antipode], ANTIPODE_CAP_RADIUS, NEAR_ANTIPODE
            )

        return precisely(domain)

    def _raw_projection(self, xp: Scalars) -> RawProjection:
        sphere = GaussSphere.of(xp, self.ellipsoid, self.lat_0)
        plane = StereographicPlane.of(
            xp, sphere.origin, xp.number(self.k_0) * sphere.radius, self._edge_tolerance(xp)
        )
        return DoubleProjection.of(xp, self.ellipsoid, sphere, plane)
