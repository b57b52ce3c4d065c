"""The equidistant conic projection, which is true to scale along every meridian.

It is EPSG's method 1119. The distance ρ from the apex is a constant plus the meridian arc from the
pole, and so is linear in the rectifying latitude μ. The textbook finds y and μ from the
difference between two values of ρ. The formulas here avoid it, since both values grow without bound
as the cone opens into a cylinder.
"""

from dataclasses import dataclass
from typing import NamedTuple

from auxcore._formula_api import Angle, Namespace, Real, Scalars, Split
from projections._definitions.declarations import EpsgMethod, ProjName
from projections._frame.formulas import InverseResult, Radii, RawProjection, ScaleFactors
from projections._maps.common.concentric_arcs import ConcentricArcs
from projections._maps.common.cone import (
    WholeGlobeConic,
    cone_constant,
    mirror_to_north,
)
from projections._maps.common.meridian_arc import MeridianArc


class _EquidistantConicFormulas(NamedTuple):
    meridian: MeridianArc
    arcs: ConcentricArcs
    rho_pole: Real
    """ρ of the pole nearer to the apex, which the map shows as an arc."""

    def forward(self, xp: Namespace, lam: Split, phi: Angle) -> tuple[Real, Real]:
        mu = self.arcs.cone.mirrored(self.meridian.mu(xp, phi))
        rho = self.rho_pole + self.meridian.to_pole(mu).value
        return self.arcs.project(xp, lam, rho, self.meridian.from_origin(mu).value)

    def inverse(self, xp: Namespace, x: Real, y: Real) -> InverseResult:
        cone = self.arcs.cone
        rho, whole, rest = cone.radius_and_rise(xp, x, y)
        mu = cone.mirrored(self.meridian.mu_at(xp, whole, rest))
        eta, latitude = self.meridian.inverse_latitude(xp, mu)
        seam_scale = cone.n.value * xp.degree * rho
        return InverseResult(self.arcs.longitude(xp, x, y, whole + rest), eta, latitude, seam_scale)

    def scale_factors(self, xp: Namespace, lam: Split, phi: Angle, radii: Radii) -> ScaleFactors:
        # A pole is an arc, of infinite scale, unless it is the apex.
        phi = phi.mirrored(self.arcs.cone.sign).off_north_pole(xp, self.rho_pole == 0)
        rho = self.rho_pole + self.meridian.to_pole(self.meridian.mu(xp, phi)).value
        k = xp.quotient(self.arcs.cone.n.value * rho, radii.nu * phi.cos)
        return ScaleFactors(1, k, 0, self.arcs.cone.convergence(lam))


@dataclass(frozen=True, kw_only=True, repr=False)
class EquidistantConic(WholeGlobeConic):
    """The cone that is true to scale along every meridian, and the parallels `lat_1` and `lat_2`.

    Latitudes are in degrees, and `lat_0` is the origin. As in PROJ, a parallel left out is the
    equator, so for a tangent cone make the two equal. Opposite parallels give the cylindrical map,
    and two at the same pole give the azimuthal map. The other parameters are those of `Projection`.

    >>> p = EquidistantConic(lat_1=29.5, lat_2=45.5, lat_0=23, lon_0=-96, ellipsoid="clrk66")
    >>> [round(metres, 1) for metres in p.forward(-75, 35)]
    [1885051.9, 1540507.6]
    """

    _PROJ = (ProjName("eqdc"),)
    _EPSG = (EpsgMethod(1119, "Equidistant Conic", ("lat_0", "lat_1", "lat_2")),)
    _CF = ()

    def _raw_projection(self, xp: Scalars) -> RawProjection:
        sign, lat_1, lat_2 = mirror_to_north(*self._parallels())
        meridian = MeridianArc.of(xp, self.ellipsoid, sign * self.lat_0, self._edge_tolerance(xp))

        def parallel(lat: float) -> tuple[Real, Real]:
            """Return a parallel's radius on the ellipsoid, and its distance from the north pole."""
            m, mu = self._parallel(xp, "rectifying", lat)
            return m, meridian.to_pole(mu.degrees(xp)).value

        def secant() -> Real:
            m_2, distance_2 = parallel(lat_2)
            return (m_2 - m_1) / (distance_2 - distance_1)

        m_1, distance_1 = parallel(lat_1)
        n = cone_constant(xp, lat_1, lat_2, secant)
        rho_pole = xp.maximum(m_1 / n - distance_1, 0)
        rho_0 = rho_pole + meridian.to_pole(meridian.mu_0).value
        return _EquidistantConicFormulas(meridian, ConcentricArcs.of(xp, sign, n, rho_0), rho_pole)
