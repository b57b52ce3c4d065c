"""Lambert's near-conformal conic projection, which is EPSG's method 9817.

It is the conformal cone that touches φ₀, with the series for its radius cut after the cubic term.
The French army drew its maps so until 1948. With S the meridian arc from φ₀,

    ρ = k₀ (ν₀ cot φ₀ − S − S³/(6ρ₀ν₀)),    θ = λ sin φ₀,

where ρ₀ and ν₀ are the radii of curvature at φ₀. The inverse solves the cubic by Newton's method.
"""

from dataclasses import dataclass
from typing import NamedTuple

from auxcore._formula_api import Angle, Mask, Namespace, Real, Scalars, Split, meridian_ellipse
from auxcore._runtime import number
from projections._definitions.declarations import EpsgMethod, ProjName, named_as_in_proj
from projections._frame.domain import Domain
from projections._frame.formulas import InverseResult, Radii, RawProjection, ScaleFactors
from projections._frame.units import checked_magnitude
from projections._maps.common.concentric_arcs import ConcentricArcs
from projections._maps.common.cone import WHOLE_GLOBE_CONE, tangent_cone_constant
from projections._maps.common.meridian_arc import MeridianArc
from projections._projection import Projection


class _NearConformalFormulas(NamedTuple):
    meridian: MeridianArc
    """Its lengths are multiplied by k₀."""
    arcs: ConcentricArcs
    k_0: Real
    cubic: Real
    """1/(6ρ₀ν₀k₀²)."""
    s_pole: Real
    """S at the pole nearer to the apex."""
    rho_pole: Real
    rise_limits: tuple[Real, Real]
    """The least and the greatest of ρ₀ − ρ, which are at the poles."""
    edge: Real
    """How many metres beyond a pole's arc a map point may be, and still count as on it."""

    def _radius(self, xp: Namespace, phi: Angle) -> tuple[Real, Real]:
        """Return S and ρ. The radius is counted from the pole, near which it may be very short."""
        mu = self.arcs.cone.mirrored(self.meridian.mu(xp, phi))
        s, pole = self.meridian.from_origin(mu).value, self.s_pole
        mean_slope = 1 + self.cubic * (s * s + s * pole + pole * pole)
        return s, self.rho_pole + self.meridian.to_pole(mu).value * mean_slope

    def forward(self, xp: Namespace, lam: Split, phi: Angle) -> tuple[Real, Real]:
        s, rho = self._radius(xp, phi)
        return self.arcs.project(xp, lam, rho, s + s * (self.cubic * s * s))

    def inverse(self, xp: Namespace, x: Real, y: Real) -> InverseResult:
        def newton_step(shortfall: Real, rise: Real) -> tuple[Real, Mask]:
            s = rise - shortfall
            square = self.cubic * s * s
            step = (s * square - shortfall) / (1 + 3 * square)
            return shortfall + step, self.cubic * step * step > xp.epsilon / 16

        rho, whole, rest = self.arcs.cone.radius_and_rise(xp, x, y)
        rise, (least, greatest) = whole + rest, self.rise_limits
        rise = xp.nan_unless((rise >= least - self.edge) & (rise <= greatest + self.edge), rise)
        # The unknown is the amount by which S falls short of the rise. The guess is Padé's.
        square = self.cubic * rise * rise
        shortfall = xp.iterate_on(newton_step, rise * square / (1 + 3 * square), 12, rise)
        mu = self.arcs.cone.mirrored(self.meridian.mu_at(xp, rise, -shortfall))
        eta, latitude = self.meridian.inverse_latitude(xp, mu)
        seam_scale = self.arcs.cone.n.value * xp.degree * rho
        return InverseResult(self.arcs.longitude(xp, x, y, rise), eta, latitude, seam_scale)

    def scale_factors(self, xp: Namespace, lam: Split, phi: Angle, radii: Radii) -> ScaleFactors:
        # A pole is an arc, of infinite scale, unless it is the apex.
        sign = self.arcs.cone.sign
        phi = phi.mirrored(sign).off_north_pole(xp, self.rho_pole == 0).mirrored(sign)
        s, rho = self._radius(xp, phi)
        k = xp.quotient(self.arcs.cone.n.value * rho, radii.nu * phi.cos)
        h = self.k_0 * (1 + 3 * self.cubic * s * s)
        return ScaleFactors(h, k, 0, self.arcs.cone.convergence(lam))


@dataclass(frozen=True, kw_only=True, repr=False)
class LambertNearConformalConic(Projection):
    """The old French approximation to the conformal cone, as in the Levant Zone, EPSG:22700.

    The cone touches the parallel `lat_0`, in degrees, which has the origin and the scale `k_0`. For
    a new map use `LambertConformalConic`. The other parameters are those of `Projection`.

    >>> levant = LambertNearConformalConic(
    ...     lat_0=34.65, lon_0=37.35, k_0=0.9996256, x_0=3e5, y_0=3e5, ellipsoid="clrk80ign"
    ... )
    >>> [round(metres, 2) for metres in levant.forward(34.136469722, 37.5215625)]
    [15707.96, 623165.96]
    """

    lat_0: float = None  # type: ignore[assignment]  # `_check` says that it is missing
    k_0: float = 1.0

    _PROJ = (ProjName("lcca"),)
    _EPSG = (
        EpsgMethod(9817, "Lambert Conic Near-Conformal", ("k_0",)),
        EpsgMethod(
            None, "PROJ lcca", ("k_0",), renamed={**named_as_in_proj("lat_0", "k_0"), "k": "k_0"}
        ),
    )
    _CF = ()

    def _domain(self) -> Domain:
        return WHOLE_GLOBE_CONE

    def _check(self) -> None:
        if self.lat_0 is None:
            raise ValueError("lat_0 is missing: give the parallel that the cone touches")
        self._set(
            lat_0=number("lat_0", self.lat_0, -90, 90), k_0=checked_magnitude("k_0", self.k_0)
        )
        if abs(self.ellipsoid.f) > 0.125:
            raise ValueError(
                f"f={self.ellipsoid.f!r} is too far from 0 for this series, whose parallels could "
                "pass the apex: it must be from -0.125 to 0.125"
            )

    def _raw_projection(self, xp: Scalars) -> RawProjection:
        sign, lat_0 = -1 if self.lat_0 < 0 else 1, abs(self.lat_0)
        k_0, edge = xp.number(self.k_0), self._edge_tolerance(xp)
        # Along a meridian the map's scale is at least k₀, and `inverse` itself tests for the edge.
        meridian = MeridianArc.of(xp, self.ellipsoid, lat_0, 2 * edge / k_0)
        meridian = meridian._replace(degree=Split.constant(xp, k_0 * meridian.degree.value))
        phi_0, n = Angle.latitude(xp, xp.number(lat_0)), tangent_cone_constant(xp, lat_0)
        a = k_0 * xp.number(self.ellipsoid.a)
        rho, nu = meridian_ellipse(xp, self.ellipsoid).radii_of_curvature(xp, phi_0, a)
        cubic, rho_0 = 1 / (6 * rho * nu), nu * phi_0.cos / n
        south, north = (meridian.from_origin(Split(pole, 0)).value for pole in (-90, 90))
        least, greatest = (s + cubic * s**3 for s in (south, north))
        return _NearConformalFormulas(
            meridian=meridian,
            arcs=ConcentricArcs.of(xp, sign, n, rho_0),
            k_0=k_0,
            cubic=cubic,
            s_pole=north,
            rho_pole=xp.maximum(rho_0 - greatest, 0),
            rise_limits=(least, greatest),
            edge=edge,
        )
