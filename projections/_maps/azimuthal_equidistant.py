"""The azimuthal equidistant projection: each geodesic from the centre is a straight, true ray.

The symbols are those of C. F. F. Karney, *Algorithms for geodesics* (2013). The rim is the image
of the cut locus, a short line through the antipode, where the geodesics stop being the shortest.
"""

import math
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

from auxcore._formula_api import (
    Angle,
    Duals,
    Endpoints,
    GeodesicConstants,
    Geographic,
    Namespace,
    ParametricLatitude,
    Real,
    Scalars,
    Split,
    check_flattening,
    geodesic_constants,
    solve_direct,
    solve_inverse,
)
from auxcore._runtime import boolean, number
from projections._definitions import cf_names as cf
from projections._definitions.declarations import EpsgMethod, GridMapping, ProjName
from projections._frame.domain import Cap, Domain, GraticuleCut
from projections._frame.formulas import InverseResult, Radii, RawProjection, ScaleFactors
from projections._maps.common.central_meridian import CentralMeridian
from projections._maps.common.longitude_series import (
    SeriesMap,
    check_variant,
    choose_variant,
    series_domain,
    variant_if_given,
)
from projections._projection import Projection


class _Equidistant(NamedTuple):
    geodesic_constants: GeodesicConstants
    phi_0: Angle
    centre: ParametricLatitude
    inner: Real
    """No geodesic reaches the cut locus in fewer metres."""
    edge: Real

    def _ends(self, xp: Namespace, lam: Angle, phi: Angle) -> tuple[Endpoints, Real]:
        """Return the centre and a point, mirrored if that is to the west; and ±1 for that."""
        shape, (sin_0, cos_0) = self.geodesic_constants.shape, self.phi_0
        point = ParametricLatitude.of(xp, shape, phi)
        # sin(φ − φ₀), from differences that are exact near the centre.
        rise = (phi.sin - sin_0) * cos_0 - (phi.cos - cos_0) * sin_0
        rise = shape.b * rise * (self.centre.speed * point.speed)
        east = xp.where(lam.sin < 0, -1, 1)
        return Endpoints(self.centre, point, Angle(abs(lam.sin), lam.cos), rise), east

    def _ray(self, xp: Namespace, lam: Angle, phi: Angle) -> tuple[Real, Angle]:
        """Return the length of the shortest geodesic to a point, and its azimuth at the centre."""
        c, (ends, east) = self.geodesic_constants, self._ends(xp, lam, phi)
        line, _ = solve_inverse(xp, c, ends)
        distance = line.arc(xp, c, ends).length(xp, c, -c.a * line.overshoot)
        return distance, line.alpha_1.mirrored(east)

    def _unless_antipode(self, xp: Namespace, lam: Angle, phi: Angle) -> Angle:
        """Return φ; NaN so near the antipode that rounding alone would choose the ray."""
        sin_0, cos_0 = self.phi_0
        apart = abs(phi.cos * lam.sin) + abs(phi.sin + sin_0) + abs(phi.cos * lam.cos + cos_0)
        return xp.nan_unless(apart > xp.input_epsilon * (8 * cos_0 + xp.epsilon), phi)

    def forward(self, xp: Namespace, lam: Split, phi: Angle) -> tuple[Real, Real]:
        return self.forward_sincos(xp, Angle.from_degrees(xp, *lam), phi)

    def forward_sincos(self, xp: Namespace, lam: Angle, phi: Angle) -> tuple[Real, Real]:
        distance, alpha = self._ray(xp, lam, self._unless_antipode(xp, lam, phi))
        return distance * alpha.sin, distance * alpha.cos

    def _up_to_rim(self, xp: Namespace, alpha: Angle, distance: Real) -> tuple[Real, Real]:
        """Return a distance along a ray; NaN beyond the cut locus.

        Return also 1 or −1 if it ends just north or south of that line, and otherwise 0.
        """
        c, rounding = self.geodesic_constants, 32 * xp.epsilon * self.geodesic_constants.a
        if c.shape.prolate:  # the cut locus is on the far meridian, and has no closed form
            end = solve_direct(xp, c, self.centre, alpha, distance)
            lam, phi = Angle.from_degrees(xp, *end.lam), Angle.towards(xp, *end.phi)
            shortest = self._ray(xp, lam, phi)[0]
            return xp.nan_unless(distance <= shortest + 2 * rounding, distance), xp.zero
        # It is on the antipode's parallel, which every geodesic reaches after σ = 180°.
        # That is half the way round an ellipse with the semi-axes b and b√(1 + e′² cos²α₀).
        sin_alpha_0 = self.centre.beta.cos * alpha.sin
        ratio = xp.sqrt(1 + c.ep2 * (1 - sin_alpha_0 * sin_alpha_0))
        ellipse = c.shape._replace(b=1 / ratio, e2=1 - 1 / (ratio * ratio))
        rim = 2 * c.a * c.shape.b * ratio * ellipse.arc_from_pole(xp, Angle(0, 1))
        # A point on the rim is put just inside it, and so keeps its side of the cut.
        inside = xp.nan_unless(
            distance <= rim + self.edge, xp.minimum(distance, rim - rounding / 2)
        )
        return inside, xp.where(distance > rim - 1000 * rounding, xp.copysign(1, alpha.cos), 0)

    def _clear_of_cut(self, xp: Namespace, phi: Angle, side: Real) -> Angle:
        """Move φ the few nanometres that keep rounding from taking it across the cut locus."""
        margin = xp.minimum(self.phi_0.cos / 4, 5 * xp.input_epsilon)  # never across a pole
        short = margin - side * phi.plus(self.phi_0).sin
        return phi.rotated(xp, side * xp.clip(short, 0, 2 * margin))

    def inverse(self, xp: Namespace, x: Real, y: Real) -> InverseResult:
        distance, alpha = xp.norm(x, y), Angle.towards_or_zero(xp, x, y)
        up_to_rim = partial(self._up_to_rim, xp)
        distance, side = xp.amend((distance, 0), distance > self.inner, up_to_rim, alpha, distance)
        end = solve_direct(xp, self.geodesic_constants, self.centre, alpha, distance)
        phi = Angle.towards(xp, *end.phi)
        phi = xp.amend(phi, abs(side) > 0, partial(self._clear_of_cut, xp), phi, side)
        return InverseResult(end.lam, phi, Geographic())

    def scale_factors(self, xp: Namespace, lam: Split, phi: Angle, radii: Radii) -> ScaleFactors:
        c, turn, duals = self.geodesic_constants, Angle.from_degrees(xp, *lam), Duals(xp)
        phi = self._unless_antipode(xp, turn, phi).off_pole(xp)
        ends, east = self._ends(xp, turn, phi)
        line, _ = solve_inverse(xp, c, ends)
        # The reduced length m₁₂ needs J = I₁ − I₂, which `solve_inverse` keeps to half the digits.
        # But bJ is also 2e′² ∂s/∂e′² along the same arc, and s has them all.
        varied = c._replace(ep2=duals.variable(c.ep2, first=2 * c.ep2))
        arc = line.arc(duals, varied, ends)
        distance, spread, _ = duals.parts(arc.length(duals, varied))
        (one, two), (speed_1, speed_2) = arc.ends, ends.speeds
        b, sin_sigma = c.a * c.shape.b, Angle.towards(xp, *line.sigma).sin
        bend = b * ((speed_2 - 1) * one.cos * two.sin - (speed_1 - 1) * one.sin * two.cos)
        bend = bend - one.cos * two.cos * spread
        reduced = b * sin_sigma + bend / xp.maximum(arc.circle.cos2_alpha_0, xp.epsilon**4)
        # The scale across the ray is s/m₁₂. By the centre, its series has more digits.
        near = arc.radians * arc.radians * arc.radians < 1000 * xp.epsilon
        series = 1 + distance * distance / (6 * radii.rho * radii.nu)
        k = xp.where(near, series, xp.quotient(distance, xp.nan_unless(reduced > 0, reduced)))

        alpha_1, (sin, cos) = line.alpha_1.mirrored(east), line.alpha_2.mirrored(east)
        h, north = xp.norm(cos, k * sin), alpha_1.plus(Angle(-k * sin, cos))
        return ScaleFactors(h, k / h, (1 - k * k) * sin * cos / h, -north.degrees(xp).value)


class _Guam(NamedTuple):
    """EPSG's approximation for one island: the first terms of Cassini's series."""

    def at(
        self, xp: Namespace, meridian: CentralMeridian, lam: Real, phi: Angle, length: Real
    ) -> tuple[Real, Real]:
        x = lam * meridian.a * phi.cos / meridian.shape.w(xp, phi)
        return x, x * lam * phi.sin / 2


@dataclass(frozen=True, kw_only=True, repr=False)
class AzimuthalEquidistant(Projection):
    """The projection that keeps distances and azimuths from `lon_0` and `lat_0` degrees.

    They are those of true geodesics. The antipode of the centre is not on the map. `guam` chooses
    EPSG's approximation for that island, which shows 45° of longitude on each side. The other
    parameters are those of `Projection`.

    >>> [round(metres, 2) for metres in AzimuthalEquidistant(lat_0=45).forward(90, 45)]
    [5461910.91, 3863514.7]
    """

    lat_0: float = 0.0
    guam: bool = False

    _PROJ = (ProjName("aeqd", partial(variant_if_given, "guam"), {"guam": None}),)
    _EPSG = (
        EpsgMethod(1125, "Azimuthal Equidistant", ("lat_0",)),
        # This is a series for the same map, and PROJ too runs it by geodesics.
        EpsgMethod(9832, "Modified Azimuthal Equidistant", ("lat_0",)),
        EpsgMethod(9831, "Guam Projection", ("lat_0",), partial(choose_variant, "guam")),
    )
    _CF = (GridMapping("azimuthal_equidistant", {"lon_0": cf.LONGITUDE, "lat_0": cf.LATITUDE}),)

    def _domain(self) -> Domain:
        if self.guam:
            return series_domain()
        # A little longer than the cut locus, which is along a meridian on a prolate ellipsoid.
        f, lat = self.ellipsoid.f, -self.lat_0
        half = 180 * abs(f) / (1 - abs(f)) * math.cos(math.radians(lat))
        east, north = (half, 0.0) if f > 0 else (0.0, half)
        return Domain(
            gaps=(Cap(180, lat),),
            cuts=(GraticuleCut((180 - east, lat - north), (180 + east, lat + north)),),
            outside_domain="it is the antipode of the centre, which has no single azimuth",
            off_map="it lies beyond the rim",
        )

    def _check(self) -> None:
        self._set(lat_0=number("lat_0", self.lat_0, -90, 90), guam=boolean("guam", self.guam))
        check_variant(self, "guam")
        check_flattening(self.ellipsoid)

    def _map(self, xp: Scalars) -> RawProjection:
        if self.guam:
            return SeriesMap.of(xp, self, _Guam())
        c = geodesic_constants(xp, self.ellipsoid)
        phi_0 = Angle.latitude(xp, xp.number(self.lat_0))
        inner = 3 * c.a * min(c.shape.b, 1 / c.shape.b)
        return _Equidistant(
            c, phi_0, ParametricLatitude.of(xp, c.shape, phi_0), inner, self._edge(xp)
        )
