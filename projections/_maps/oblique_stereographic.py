"""The double stereographic projection, which maps Gauss's conformal sphere."""

from dataclasses import dataclass

from auxcore._formula_api import (
    GaussSphere,
    Scalars,
    precisely,
)
from projections._definitions.declarations import EpsgMethod, ProjName
from projections._frame.domain import Domain
from projections._frame.formulas import RawProjection
from projections._maps.common.double_projection import Double, outline
from projections._maps.common.stereographic_plane import (
    ANTIPODE_GAP,
    NEAR_ANTIPODE,
    CentredStereographic,
    StereographicPlane,
)
from projections._maps.common.unit_vectors import tilted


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
            antipode = tilted(sphere.origin, (xp.zero, 0, -1))
            return outline(xp, sphere, [antipode], ANTIPODE_GAP, NEAR_ANTIPODE)

        return precisely(domain)

    def _map(self, xp: Scalars) -> RawProjection:
        sphere = GaussSphere.of(xp, self.ellipsoid, self.lat_0)
        plane = StereographicPlane.of(
            xp, sphere.origin, xp.number(self.k_0) * sphere.radius, self._edge(xp)
        )
        return Double.of(xp, self.ellipsoid, sphere, plane)
