"""What `Stereographic` and `ObliqueStereographic` share: the stereographic map of a sphere.

The two differ only in the conformal sphere that they project. With a point's east, north and up
components at the centre, x = 2R east / (1 + up) and y = 2R north / (1 + up). The distance from the
centre is Rρ_χ, where ρ_χ = 2 tan ½c and c is the arc from the centre.
"""

from dataclasses import dataclass
from typing import NamedTuple

from auxcore._formula_api import Angle, Namespace, Real, Scalars, rho_chi
from auxcore._runtime import number
from projections._frame.formulas import ScaleFactors
from projections._frame.units import checked_magnitude
from projections._maps.common.double_projection import conformal_scale_factors
from projections._maps.common.oblique_edges import CoordinateLimit
from projections._maps.common.unit_vectors import Vector, from_local, to_local
from projections._projection import Projection

ANTIPODE_CAP_RADIUS = 1
"""The radius, in degrees, of the cap that is left out round the antipode of the centre."""
NEAR_ANTIPODE = f"it is within {ANTIPODE_CAP_RADIUS}° of the antipode of the centre"


class StereographicPlane(NamedTuple):
    """The stereographic projection of a sphere, as a `SphereProjection`."""

    centre: Angle
    """The latitude of the centre on the sphere."""
    radius: Real
    """R: the sphere's radius in metres, times the scale factor."""
    rho_limit: CoordinateLimit
    """The limit of ρ_χ."""

    @staticmethod
    def of(xp: Scalars, centre: Angle, radius: Real, edge: Real) -> "StereographicPlane":
        """Work out the constants. A point up to `edge` metres off the map counts as on it."""
        rho = rho_chi(xp, Angle.latitude(xp, xp.number(ANTIPODE_CAP_RADIUS - 90)))
        limit = CoordinateLimit(value=rho, slope=1 + rho * rho / 4, tolerance=edge / (2 * radius))
        return StereographicPlane(centre, radius, limit)

    def _scale(self, xp: Namespace, east: Real, north: Real, up: Real) -> Real:
        """Return 2R/(1 + up), which is the scale, and also turns east and north into x and y."""
        # 1 + up loses its digits near the antipode. So in the far hemisphere it is computed as half
        # the square of the chord from the antipode.
        cos2, rise = east * east + north * north, 1 + up
        k = 2 / xp.where(up >= 0, rise, (cos2 + rise * rise) / 2)
        return xp.nan_unless(k <= self.rho_limit.slope, self.radius * k)

    def project(self, xp: Namespace, point: Vector) -> tuple[Real, Real]:
        east, north, up = to_local(self.centre, point)
        k = self._scale(xp, east, north, up)
        return k * east, k * north

    def unproject(self, xp: Namespace, x: Real, y: Real) -> Vector:
        def clamp_to_limit(x: Real, y: Real) -> tuple[Real, Real]:
            rho = xp.norm(x, y)
            shrink = self.rho_limit.clamp(xp, rho) / rho
            return x * shrink, y * shrink

        x, y = x / self.radius, y / self.radius
        safe = self.rho_limit.safe_value(xp)
        x, y = xp.amend((x, y), x * x + y * y > safe * safe, clamp_to_limit, x, y)
        rho2 = x * x + y * y
        shrink = 4 / (4 + rho2)
        return from_local(self.centre, (x * shrink, y * shrink, (1 - rho2 / 4) * shrink))

    def scale_factors(self, xp: Namespace, point: Vector, north: Vector) -> ScaleFactors:
        e, n, up = to_local(self.centre, point)
        # These are the derivatives of e, n and up for a step north.
        d_e, d_n, d_up = to_local(self.centre, north)
        k = self._scale(xp, e, n, up)
        d_log_k = -k * d_up / (2 * self.radius)
        return conformal_scale_factors(xp, k, d_e + e * d_log_k, d_n + n * d_log_k)


@dataclass(frozen=True, kw_only=True, repr=False)
class CentredStereographic(Projection):
    """The base of the stereographic projections with any centre `lat_0`, and the scale `k_0`."""

    lat_0: float = 0.0
    k_0: float = 1.0

    def _check(self) -> None:
        self._set(
            lat_0=number("lat_0", self.lat_0, -90, 90), k_0=checked_magnitude("k_0", self.k_0)
        )
