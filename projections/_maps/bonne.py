"""Bonne's projection, an equal-area map whose parallels are concentric arcs of true length.

It is EPSG's method 9827. The parallels are spaced as on the equidistant cone that touches φ₁, so
the distance ρ from the apex is linear in the rectifying latitude μ. A point lies the distance
L = λ ν cos φ along its arc, which is at the angle θ = L/ρ.

As φ₁ nears the equator ρ grows without bound, and the map becomes the sinusoidal one. So where θ
is small, x is written as L less a small correction, and not as ρ sin θ.
"""

from dataclasses import dataclass
from typing import NamedTuple

from auxcore._formula_api import (
    Angle,
    MeridianEllipse,
    Namespace,
    Real,
    Scalars,
    Split,
    meridian_ellipse,
)
from auxcore._runtime import number
from projections._definitions.declarations import EpsgMethod, ProjName
from projections._frame.formulas import InverseResult, Radii, RawProjection, ScaleFactors
from projections._maps.common.circular_segment import SegmentArea
from projections._maps.common.concentric_arcs import NEARLY_STRAIGHT, arc_excess
from projections._maps.common.cone import UnrolledCone, tangent_cone_constant
from projections._maps.common.hemisphere import read_south_orientated
from projections._maps.common.meridian_arc import MeridianArc
from projections._maps.common.pseudocylinder import (
    StraightParallels,
    WorldMap,
    pseudocylindrical_scale_factors,
    true_parallel_width,
)


class _BonneFormulas(NamedTuple):
    meridian: MeridianArc
    cone: UnrolledCone
    rho_pole: Split
    """ρ of the pole nearer to the apex."""
    shape: MeridianEllipse
    parallels: StraightParallels
    """The conversion between λ and L."""
    arcs: StraightParallels
    """The conversion between θ and L, in which ρ stands for the width."""
    g: SegmentArea

    def _polar(self, xp: Namespace, lam: Split, phi: Angle) -> tuple[Split, Split, Split, Split]:
        """Return μ on the northern cone, L, ρ and θ."""
        mu = self.cone.mirrored(self.meridian.mu(xp, phi))
        length = self.parallels.x(lam, true_parallel_width(xp, self.shape, phi))
        rho = self.rho_pole.plus(self.meridian.to_pole(mu))
        whole, rest = self.arcs.longitude(xp, length.whole, rho.value, length.rest)
        # Rounding ρ has moved the end of a long arc by nanometres, and this moves it back.
        rounding = (rho.value - rho.whole - rho.rest) / xp.maximum(rho.value, xp.epsilon**2)
        return mu, length, rho, Split(whole, rest + whole * rounding)

    def forward(self, xp: Namespace, lam: Split, phi: Angle) -> tuple[Real, Real]:
        mu, length, rho, theta = self._polar(xp, lam, phi)
        # If longitudes are not wrapped, an arc may go more than half way round its circle.
        sin, cos = xp.sincosd(theta.whole, xp.nan_unless(abs(theta.whole) <= 180, theta.rest))
        excess = arc_excess(xp, self.g, rho.value, theta.value)
        is_straight = abs(theta.whole) < NEARLY_STRAIGHT
        x = xp.either(is_straight, Split(length.whole, length.rest - excess), rho.scaled(sin))
        versine = xp.where(is_straight, sin * sin / (1 + abs(cos)), 1 - cos)
        y = self.meridian.from_origin(mu).plus(rho.scaled(versine))
        return x, self.cone.mirrored(y)

    def inverse(self, xp: Namespace, x: Real, y: Real) -> InverseResult:
        rho, rise, rise_rest = self.cone.radius_and_rise(xp, x, y)
        mu = self.cone.mirrored(self.meridian.mu_at(xp, rise, rise_rest))
        eta, latitude = self.meridian.inverse_latitude(xp, mu)
        width = true_parallel_width(xp, self.shape, latitude.geographic(xp, eta))
        theta = Angle(x, self.cone.to_apex(y)).degrees(xp)
        # The rise has more digits than ρ, and tells how that was rounded.
        rounding = self.cone.rho_0.whole - rho - rise + (self.cone.rho_0.rest - rise_rest)
        whole, rest = self.arcs.x(theta, rho)
        length = xp.either(
            abs(theta.value) < NEARLY_STRAIGHT,
            Split(x, arc_excess(xp, self.g, rho, theta.value)),
            Split(whole, rest + rounding * theta.value * xp.degree),
        )
        return self.parallels.inverse(xp, length.whole, width, eta, latitude, length.rest)

    def scale_factors(self, xp: Namespace, lam: Split, phi: Angle, radii: Radii) -> ScaleFactors:
        *_, theta = self._polar(xp, lam, phi.off_pole(xp))
        # The map is sinusoidal about each point, but turned by θ and sheared by as much.
        turn = self.cone.sign * theta.value
        shear = (turn - lam.value * phi.sin) * xp.degree
        h, across, along, convergence = pseudocylindrical_scale_factors(xp, 1, shear, 1)
        return ScaleFactors(h, across, along, convergence + turn)


_LATITUDE_OF_ORIGIN: dict[int | str, str] = {8801: "lat_1"}


@dataclass(frozen=True, kw_only=True, repr=False)
class Bonne(WorldMap):
    """The heart-shaped equal-area map, true to scale on its central meridian and every parallel.

    `lat_1` is the latitude of the origin, in degrees, along which there is no distortion. At a
    pole it gives Werner's map, and at the equator the sinusoidal. The other parameters are those of
    `Projection`; Portugal's south-oriented grid has ``axis="wsu"``.

    >>> p = Bonne(lat_1=40, lon_0=-75, ellipsoid="clrk66")
    >>> [round(metres, 1) for metres in p.forward(-85, 30)]
    [-962915.1, -1056065.0]
    """

    lat_1: float = None  # type: ignore[assignment]  # `_check` says that it is missing

    _PROJ = (ProjName("bonne"),)
    _EPSG = (
        EpsgMethod(9827, "Bonne", (), renamed=_LATITUDE_OF_ORIGIN),
        EpsgMethod(
            9828, "Bonne (South Orientated)", (), read_south_orientated, _LATITUDE_OF_ORIGIN
        ),
    )
    _CF = ()

    def _centre(self) -> tuple[float, float]:
        return self.lon_0, self.lat_1

    def _check(self) -> None:
        if self.lat_1 is None:
            raise ValueError("lat_1 is missing: give the standard parallel, from -90 to 90")
        self._set(lat_1=number("lat_1", self.lat_1, -90, 90))

    def _raw_projection(self, xp: Scalars) -> RawProjection:
        sign, lat_1, edge = -1 if self.lat_1 < 0 else 1, abs(self.lat_1), self._edge_tolerance(xp)
        meridian = MeridianArc.of(xp, self.ellipsoid, lat_1, edge)
        rho_1 = self._parallel(xp, "rectifying", lat_1)[0] / tangent_cone_constant(xp, lat_1)
        return _BonneFormulas(
            meridian=meridian,
            cone=UnrolledCone.of(xp, sign, xp.number(1), rho_1, xp.zero),
            rho_pole=Split.constant(
                xp, xp.maximum(rho_1 - meridian.to_pole(meridian.mu_0).value, 0)
            ),
            shape=meridian_ellipse(xp, self.ellipsoid),
            parallels=StraightParallels.of(xp, xp.number(self.ellipsoid.a), edge),
            arcs=StraightParallels.of(xp, xp.number(1), edge),
            g=SegmentArea.of(xp),
        )
