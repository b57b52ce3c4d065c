"""The azimuthal equidistant projection, which keeps distances and azimuths from its centre.

Each geodesic from the centre is drawn as a straight line of its true length. So `forward` solves
the inverse geodesic problem, and `inverse` the direct one, with no series for short distances. The
symbols are those of C. F. F. Karney, *Algorithms for geodesics* (2013).

The geodesics stop being the shortest paths at the *cut locus*, a short line through the antipode.
Its image is the *rim* of the map.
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
from projections._maps.common.ellipsoidal_variants import (
    refuse_variant_on_sphere,
    select_variant,
    select_variant_if_flagged,
)
from projections._maps.common.geodesic_centre import from_centre
from projections._maps.common.longitude_series import SeriesProjection, series_domain
from projections._maps.common.meridian_arc import CentralMeridian
from projections._projection import Projection


class _AzimuthalEquidistantFormulas(NamedTuple):
    geodesic_constants: GeodesicConstants
    phi_0: Angle
    centre: ParametricLatitude
    safe_distance: Real
    """A length in metres within which no geodesic reaches the cut locus."""
    edge: Real
    """How many metres beyond an edge a map point may be, and still count as on it."""

    def _endpoints(self, xp: Namespace, lam: Angle, phi: Angle) -> tuple[Endpoints, Real]:
        return from_centre(xp, self.geodesic_constants, self.phi_0, self.centre, lam, phi)

    def _distance_and_azimuth(self, xp: Namespace, lam: Angle, phi: Angle) -> tuple[Real, Angle]:
        """Return the length of the shortest geodesic to a point, and its azimuth at the centre."""
        c = self.geodesic_constants
        ends, east = self._endpoints(xp, lam, phi)
        line, _ = solve_inverse(xp, c, ends)
        distance = line.arc(xp, c, ends).length(xp, c, -c.a * line.overshoot)
        return distance, line.alpha_1.mirrored(east)

    def _nan_at_antipode(self, xp: Namespace, lam: Angle, phi: Angle) -> Angle:
        """Return φ, or NaN so near the antipode that rounding alone would decide the azimuth."""
        sin_0, cos_0 = self.phi_0
        from_antipode = (
            abs(phi.cos * lam.sin) + abs(phi.sin + sin_0) + abs(phi.cos * lam.cos + cos_0)
        )
        return xp.nan_unless(from_antipode > xp.input_epsilon * (8 * cos_0 + xp.epsilon), phi)

    def forward(self, xp: Namespace, lam: Split, phi: Angle) -> tuple[Real, Real]:
        return self.forward_sincos(xp, Angle.from_degrees(xp, *lam), phi)

    def forward_sincos(self, xp: Namespace, lam: Angle, phi: Angle) -> tuple[Real, Real]:
        distance, alpha = self._distance_and_azimuth(xp, lam, self._nan_at_antipode(xp, lam, phi))
        return distance * alpha.sin, distance * alpha.cos

    def _clamp_to_rim(self, xp: Namespace, alpha: Angle, distance: Real) -> tuple[Real, Real]:
        """Return a distance along the azimuth α, kept inside the rim or NaN beyond it, and a side.

        The side is 1 or −1 if the geodesic ends just north or south of the cut locus. Otherwise it
        is 0.
        """
        c, rounding = self.geodesic_constants, 32 * xp.epsilon * self.geodesic_constants.a
        if c.shape.prolate:
            # The cut locus is on the far meridian, and has no closed form. So follow the geodesic,
            # and check that no shorter one leads to its end.
            end = solve_direct(xp, c, self.centre, alpha, distance)
            lam, phi = Angle.from_degrees(xp, *end.lam), Angle.towards(xp, *end.phi)
            shortest = self._distance_and_azimuth(xp, lam, phi)[0]
            return xp.nan_unless(distance <= shortest + 2 * rounding, distance), xp.zero
        # The cut locus is on the antipode's parallel, which every geodesic reaches at σ = 180°.
        # That is halfway round an ellipse with the semi-axes b and b√(1 + e′² cos²α₀).
        sin_alpha_0 = self.centre.beta.cos * alpha.sin
        ratio = xp.sqrt(1 + c.ep2 * (1 - sin_alpha_0 * sin_alpha_0))
        ellipse = c.shape._replace(b=1 / ratio, e2=1 - 1 / (ratio * ratio))
        rim = 2 * c.a * c.shape.b * ratio * ellipse.arc_from_pole(xp, Angle(0, 1))
        # A point on the rim is put just inside it, and so keeps its side of the cut.
        inside = xp.nan_unless(
            distance <= rim + self.edge, xp.minimum(distance, rim - rounding / 2)
        )
        return inside, xp.where(distance > rim - 1000 * rounding, xp.copysign(1, alpha.cos), 0)

    def _move_off_cut_locus(self, xp: Namespace, phi: Angle, side: Real) -> Angle:
        """Move φ a few nanometres off the cut locus, so that rounding cannot change its side."""
        margin = xp.minimum(self.phi_0.cos / 4, 5 * xp.input_epsilon)  # never across a pole
        shortfall = margin - side * phi.plus(self.phi_0).sin
        return phi.rotated(xp, side * xp.clip(shortfall, 0, 2 * margin))

    def inverse(self, xp: Namespace, x: Real, y: Real) -> InverseResult:
        distance, alpha = xp.norm(x, y), Angle.towards_or_zero(xp, x, y)
        clamp_to_rim = partial(self._clamp_to_rim, xp)
        distance, side = xp.amend(
            (distance, 0), distance > self.safe_distance, clamp_to_rim, alpha, distance
        )
        end = solve_direct(xp, self.geodesic_constants, self.centre, alpha, distance)
        phi = Angle.towards(xp, *end.phi)
        phi = xp.amend(phi, abs(side) > 0, partial(self._move_off_cut_locus, xp), phi, side)
        return InverseResult(end.lam, phi, Geographic())

    def scale_factors(self, xp: Namespace, lam: Split, phi: Angle, radii: Radii) -> ScaleFactors:
        c, duals = self.geodesic_constants, Duals(xp)
        lon = Angle.from_degrees(xp, *lam)
        phi = self._nan_at_antipode(xp, lon, phi).off_pole(xp)
        ends, east = self._endpoints(xp, lon, phi)
        line, _ = solve_inverse(xp, c, ends)
        # The reduced length m₁₂ needs J = I₁ − I₂, which `solve_inverse` finds to only half the
        # digits. But bJ also equals 2e′² ∂s/∂e′² along the same arc, and the length s has full
        # precision. Dual numbers give that derivative.
        with_derivative = c._replace(ep2=duals.variable(c.ep2, first=2 * c.ep2))
        arc = line.arc(duals, with_derivative, ends)
        distance, b_j, _ = duals.parts(arc.length(duals, with_derivative))
        one, two = arc.ends
        excess_1, excess_2 = ends.excesses
        b, sin_sigma = c.a * c.shape.b, Angle.towards(xp, *line.sigma).sin
        correction = b * (excess_2 * one.cos * two.sin - excess_1 * one.sin * two.cos)
        correction = correction - one.cos * two.cos * b_j
        reduced = b * sin_sigma + correction / xp.maximum(arc.circle.cos2_alpha_0, xp.epsilon**4)
        # The scale across the geodesic is s/m₁₂. Near the centre, its series has more digits.
        near = arc.radians * arc.radians * arc.radians < 1000 * xp.epsilon
        series = 1 + distance * distance / (6 * radii.rho * radii.nu)
        k = xp.where(near, series, xp.quotient(distance, xp.nan_unless(reduced > 0, reduced)))

        alpha_1 = line.alpha_1.mirrored(east)
        sin, cos = line.alpha_2.mirrored(east)
        h, north = xp.norm(cos, k * sin), alpha_1.plus(Angle(-k * sin, cos))
        return ScaleFactors(h, k / h, (1 - k * k) * sin * cos / h, -north.degrees(xp).value)


class _GuamSeries(NamedTuple):
    """EPSG's Guam projection, an approximation that has the first terms of Cassini's series."""

    def evaluate(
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

    _PROJ = (ProjName("aeqd", partial(select_variant_if_flagged, "guam"), {"guam": None}),)
    _EPSG = (
        EpsgMethod(1125, "Azimuthal Equidistant", ("lat_0",)),
        # This method is a series for the same map. As in PROJ, true geodesics are used instead.
        EpsgMethod(9832, "Modified Azimuthal Equidistant", ("lat_0",)),
        EpsgMethod(9831, "Guam Projection", ("lat_0",), partial(select_variant, "guam")),
    )
    _CF = (GridMapping("azimuthal_equidistant", {"lon_0": cf.LONGITUDE, "lat_0": cf.LATITUDE}),)

    def _domain(self) -> Domain:
        if self.guam:
            return series_domain()
        # The cut is a little longer than the cut locus. That runs along a parallel on an oblate
        # ellipsoid, and along a meridian on a prolate one.
        f, lat = self.ellipsoid.f, -self.lat_0
        half = 180 * abs(f) / (1 - abs(f)) * math.cos(math.radians(lat))
        east, north = (half, 0.0) if f > 0 else (0.0, half)
        return Domain(
            excluded_caps=(Cap(180, lat),),
            cuts=(GraticuleCut((180 - east, lat - north), (180 + east, lat + north)),),
            outside_domain="it is the antipode of the centre, which has no single azimuth",
            off_map="it lies beyond the rim",
        )

    def _check(self) -> None:
        self._set(lat_0=number("lat_0", self.lat_0, -90, 90), guam=boolean("guam", self.guam))
        refuse_variant_on_sphere(self, "guam")
        check_flattening(self.ellipsoid)

    def _raw_projection(self, xp: Scalars) -> RawProjection:
        if self.guam:
            return SeriesProjection.of(xp, self, _GuamSeries())
        c = geodesic_constants(xp, self.ellipsoid)
        phi_0 = Angle.latitude(xp, xp.number(self.lat_0))
        return _AzimuthalEquidistantFormulas(
            geodesic_constants=c,
            phi_0=phi_0,
            centre=ParametricLatitude.of(xp, c.shape, phi_0),
            safe_distance=3 * c.a * min(c.shape.b, 1 / c.shape.b),
            edge=self._edge_tolerance(xp),
        )
