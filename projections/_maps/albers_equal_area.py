"""Albers's equal-area conic projection.

The textbook formulas are in Snyder's *Map Projections: A Working Manual*. Here they are written
with ρ_ξ, the chord from the north pole to the point on a unit sphere of the authalic latitude ξ.
With R the authalic radius, n the cone constant and ρ the distance from the apex,

    g = nρ/R,    g² = g_pole² + nρ_ξ².

Unlike ρ, g stays finite as the cone opens into a cylinder. And ρ_ξ² keeps its digits near the pole,
where the textbook's difference cancels.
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
    authalic_radius,
    auxiliary,
    rho_xi_squared,
    xi_of_rho_squared,
)
from projections._definitions.declarations import EpsgMethod, GridMapping, ProjName
from projections._frame.formulas import InverseResult, Radii, RawProjection, ScaleFactors
from projections._maps.common.cone import (
    CONIC_CF_ATTRIBUTES,
    UnrolledCone,
    WholeGlobeConic,
    cone_constant,
    mirror_to_north,
)


class _AlbersFormulas(NamedTuple):
    """The constants and formulas of Albers's projection. In the names, `chord2` is ρ_ξ²."""

    authalic: AuxiliaryLatitude
    cone: UnrolledCone
    n: Real
    radius: Real
    g2_pole: Real
    """g² at the pole nearer to the apex."""
    g_0: Real
    """g at the origin."""
    chord2_0: Real
    """ρ_ξ² at the origin."""
    chord2_range: tuple[Real, Real]
    """ρ_ξ² at the two poles, widened by the tolerance for a point on the edge of the map."""

    def _chord2_and_g(self, xp: Namespace, phi: Angle) -> tuple[Real, Real]:
        chord2 = rho_xi_squared(xp, self.authalic.from_geographic(xp, phi))
        return chord2, xp.sqrt(self.g2_pole + self.n * chord2)

    def forward(self, xp: Namespace, lam: Split, phi: Angle) -> tuple[Real, Real]:
        chord2, g = self._chord2_and_g(xp, phi.mirrored(self.cone.sign))
        delta_rho = self.radius * (chord2 - self.chord2_0) / xp.maximum(self.g_0 + g, xp.epsilon**2)
        return self.cone.project(xp, lam, self.radius / self.n * g, delta_rho)

    def inverse(self, xp: Namespace, x: Real, y: Real) -> InverseResult:
        east, north = x / self.radius, self.cone.sign * y / self.radius
        g_east, g_apex = self.n * east, self.g_0 - self.n * north
        g2 = g_east * g_east + g_apex * g_apex
        # Solving g² for ρ_ξ² cancels on a cone that is nearly a cylinder. So ρ_ξ² is found from its
        # value at the origin, except near the apex.
        from_origin = self.chord2_0 + (g_east * east - north * (self.g_0 + g_apex))
        chord2 = xp.where(4 * g2 < self.g_0 * self.g_0, (g2 - self.g2_pole) / self.n, from_origin)
        on_map = (chord2 >= self.chord2_range[0]) & (chord2 <= self.chord2_range[1])
        xi = xi_of_rho_squared(xp, xp.nan_unless(on_map, xp.clip(chord2, 0, 4)))
        seam_scale = self.radius * xp.degree * xp.sqrt(g2)
        lam = self.cone.longitude(xp, x, y)
        return InverseResult(lam, xi.mirrored(self.cone.sign), self.authalic, seam_scale)

    def scale_factors(self, xp: Namespace, lam: Split, phi: Angle, radii: Radii) -> ScaleFactors:
        # A pole is an arc, of infinite scale, unless it is the apex.
        phi = phi.mirrored(self.cone.sign).off_north_pole(xp, self.g2_pole == 0)
        k = self.radius * self._chord2_and_g(xp, phi)[1] / (radii.nu * phi.cos)
        return ScaleFactors(1 / k, k, 0, self.cone.convergence(lam))


@dataclass(frozen=True, kw_only=True, repr=False)
class AlbersEqualArea(WholeGlobeConic):
    """The equal-area conic projection, true to scale on the parallels `lat_1` and `lat_2`.

    Latitudes are in degrees, and `lat_0` is the origin. As in PROJ, a parallel left out is the
    equator, so for a tangent cone make the two equal. Opposite parallels give the cylindrical map,
    and two at the same pole give the azimuthal map. The other parameters are those of `Projection`.

    >>> p = AlbersEqualArea(lat_1=29.5, lat_2=45.5, lat_0=23, lon_0=-96, ellipsoid="clrk66")
    >>> [round(metres, 1) for metres in p.forward(-75, 35)]
    [1885472.7, 1535925.0]
    """

    _PROJ = (ProjName("aea"),)
    _EPSG = (EpsgMethod(9822, "Albers Equal Area", ("lat_0", "lat_1", "lat_2")),)
    _CF = (GridMapping("albers_conical_equal_area", CONIC_CF_ATTRIBUTES),)

    def _raw_projection(self, xp: Scalars) -> RawProjection:
        sign, lat_1, lat_2 = mirror_to_north(*self._parallels())
        radius = xp.number(self.ellipsoid.a) * authalic_radius(xp, self.ellipsoid)

        def parallel(lat: float) -> tuple[Real, Real]:
            """Return the g² that would make a parallel true to scale, and the parallel's ρ_ξ²."""
            m, xi = self._parallel(xp, "authalic", lat)
            return (m / radius) ** 2, rho_xi_squared(xp, xi)

        def secant() -> Real:
            g2_2, chord2_2 = parallel(lat_2)
            return (g2_1 - g2_2) / (chord2_1 - chord2_2)

        g2_1, chord2_1 = parallel(lat_1)
        n = cone_constant(xp, lat_1, lat_2, secant)
        g2_pole = xp.maximum(g2_1 - n * chord2_1, 0)
        chord2_0 = parallel(sign * self.lat_0)[1]
        g_north, g_0, g_south = (xp.sqrt(g2_pole + n * chord2) for chord2 in (0, chord2_0, 4))
        tolerance = 2 * self._edge_tolerance(xp) / radius
        return _AlbersFormulas(
            authalic=auxiliary(xp, self.ellipsoid, "authalic"),
            cone=UnrolledCone.of(xp, sign, n, radius * g_0 / n, xp.zero),
            n=n,
            radius=radius,
            g2_pole=g2_pole,
            g_0=g_0,
            chord2_0=chord2_0,
            chord2_range=(-tolerance * g_north, 4 + tolerance * g_south),
        )
