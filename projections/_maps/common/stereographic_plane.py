"""What the two stereographic projections with a centre anywhere share.

Each tilts a conformal sphere to put the centre at its pole, from which the distance is then ρ_χ.
"""

from dataclasses import dataclass
from typing import NamedTuple

from auxcore._formula_api import (
    Angle,
    Namespace,
    Real,
    Scalars,
    rho_chi,
)
from auxcore._runtime import number
from projections._frame.formulas import ScaleFactors
from projections._frame.units import checked_magnitude
from projections._maps.common.double_projection import conformal_stretch
from projections._maps.common.oblique_edges import Rim
from projections._maps.common.unit_vectors import Vector, tilted
from projections._projection import Projection

ANTIPODE_GAP = 1
"""The radius, in degrees, of the cap that is left out round the antipode."""
NEAR_ANTIPODE = f"it is within {ANTIPODE_GAP}° of the antipode of the centre"


class StereographicPlane(NamedTuple):
    centre: Angle
    radius: Real
    rim: Rim
    """Of ρ_χ."""

    @staticmethod
    def of(xp: Scalars, centre: Angle, radius: Real, edge: Real) -> "StereographicPlane":
        rho = rho_chi(xp, Angle.latitude(xp, xp.number(ANTIPODE_GAP - 90)))
        return StereographicPlane(centre, radius, Rim(rho, 1 + rho * rho / 4, edge / (2 * radius)))

    def _scale(self, xp: Namespace, east: Real, north: Real, up: Real) -> Real:
        """Return 2R/(1 + up), which is both the scale and the factor from east and north."""
        # 1 + up cancels towards the antipode. There it is half the squared chord from that point.
        cos2, rise = east * east + north * north, 1 + up
        k = 2 / xp.where(up >= 0, rise, (cos2 + rise * rise) / 2)
        return xp.nan_unless(k <= self.rim.slope, self.radius * k)

    def project(self, xp: Namespace, point: Vector) -> tuple[Real, Real]:
        east, north, up = tilted(self.centre, point)
        k = self._scale(xp, east, north, up)
        return k * east, k * north

    def lift(self, xp: Namespace, x: Real, y: Real) -> Vector:
        def onto_rim(x: Real, y: Real) -> tuple[Real, Real]:
            rho = xp.norm(x, y)
            shrink = self.rim.inside(xp, rho) / rho
            return x * shrink, y * shrink

        x, y, inner = x / self.radius, y / self.radius, self.rim.inner(xp)
        x, y = xp.amend((x, y), x * x + y * y > inner * inner, onto_rim, x, y)
        rho2 = x * x + y * y
        shrink = 4 / (4 + rho2)
        return tilted(self.centre, (x * shrink, y * shrink, (1 - rho2 / 4) * shrink))

    def scale_factors(self, xp: Namespace, point: Vector, north: Vector) -> ScaleFactors:
        (e, n, up), (d_e, d_n, d_up) = tilted(self.centre, point), tilted(self.centre, north)
        k = self._scale(xp, e, n, up)
        d_log_k = -k * d_up / (2 * self.radius)
        return conformal_stretch(xp, k, d_e + e * d_log_k, d_n + n * d_log_k)


@dataclass(frozen=True, kw_only=True, repr=False)
class CentredStereographic(Projection):
    lat_0: float = 0.0
    k_0: float = 1.0

    def _check(self) -> None:
        self._set(
            lat_0=number("lat_0", self.lat_0, -90, 90), k_0=checked_magnitude("k_0", self.k_0)
        )
