"""The gnomonic projection, on which the shortest routes are straight, or very nearly so.

On a sphere it is the view from the centre of the Earth. On an ellipsoid no map has all geodesics
straight, and this is the nearest one, from C. F. F. Karney, *Algorithms for geodesics* (2013). A
point is drawn at its azimuth α from the centre, and at the distance

    ρ = m₁₂ / M₁₂,

the reduced length of the geodesic over its geodesic scale. The horizon, where M₁₂ = 0, is
infinitely far away.
"""

from dataclasses import dataclass
from typing import NamedTuple

from auxcore._formula_api import (
    Angle,
    Duals,
    GeodesicConstants,
    GeodesicLine,
    Geographic,
    GreatCircleArc,
    Mask,
    Namespace,
    ParametricLatitude,
    Real,
    Scalars,
    Split,
    check_flattening,
    geodesic_constants,
    solve_inverse,
    with_exact_spread,
)
from auxcore._runtime import number
from projections._definitions.declarations import EpsgMethod, ProjName
from projections._frame.derivatives import Jacobian
from projections._frame.domain import Cap, Domain
from projections._frame.formulas import InverseResult, Radii, RawProjection, ScaleFactors
from projections._maps.common.geodesic_centre import from_centre
from projections._maps.common.unit_vectors import from_local, lon_lat_of, to_local, unit_vector
from projections._projection import Projection

_MAX_RADII = 10**9
"""The map ends so many radii from its centre. On the Earth that is 6 mm short of the horizon."""


class _SphericalFormulas(NamedTuple):
    phi_0: Angle
    radius: Real

    def forward(self, xp: Namespace, lam: Split, phi: Angle) -> tuple[Real, Real]:
        return self.forward_sincos(xp, Angle.from_degrees(xp, *lam), phi)

    def forward_sincos(self, xp: Namespace, lam: Angle, phi: Angle) -> tuple[Real, Real]:
        east, north, up = to_local(self.phi_0, unit_vector(lam, phi))
        scale = self.radius / xp.nan_unless(up * _MAX_RADII > 1, up)
        return scale * east, scale * north

    def inverse(self, xp: Namespace, x: Real, y: Real) -> InverseResult:
        length = xp.sqrt(x * x + y * y + self.radius * self.radius)
        scale = xp.nan_unless(length <= _MAX_RADII * self.radius, 1 / length)
        point = from_local(self.phi_0, (x * scale, y * scale, self.radius * scale))
        return InverseResult(*lon_lat_of(xp, point), Geographic())


class _GeodesicFormulas(NamedTuple):
    steering: GeodesicConstants
    """The usual constants, whose shorter series are enough to find a geodesic."""
    exact: GeodesicConstants
    phi_0: Angle
    centre: ParametricLatitude

    def _spreading(
        self, xp: Namespace, arc: GreatCircleArc, sigma: Angle
    ) -> tuple[Real, Real, Real]:
        """Return m₁₂/a and M₁₂ of a geodesic from the centre, and ds/dσ at its end for b = 1."""
        c = self.exact
        squares = (c.ep2 * end.sin * end.sin for end in arc.ends)
        first, last = (square / (1 + xp.sqrt(1 + square)) for square in squares)
        reduced = arc.reduced_length(xp, c, sigma.sin, (first, last))
        return reduced, arc.geodesic_scale(xp, c, sigma.cos, (first, last)), 1 + last

    def _geodesic(
        self, xp: Namespace, lam: Angle, phi: Angle
    ) -> tuple[GreatCircleArc, Angle, Angle, Angle]:
        """Return the geodesic to a point: its arc, σ, and its azimuths at both ends."""
        # Points far beyond the horizon are left out at once, since some are slow to solve for.
        _, _, up = to_local(self.phi_0, unit_vector(lam, phi))
        phi = xp.nan_unless(2 * up > -1, phi)
        ends, east = from_centre(xp, self.steering, self.phi_0, self.centre, lam, phi)
        line, _ = solve_inverse(xp, self.steering, ends)
        azimuths = line.alpha_1.mirrored(east), line.alpha_2.mirrored(east)
        return line.arc(xp, self.exact, ends), line.sigma, *azimuths

    def forward(self, xp: Namespace, lam: Split, phi: Angle) -> tuple[Real, Real]:
        return self.forward_sincos(xp, Angle.from_degrees(xp, *lam), phi)

    def forward_sincos(self, xp: Namespace, lam: Angle, phi: Angle) -> tuple[Real, Real]:
        arc, sigma, alpha, _ = self._geodesic(xp, lam, phi)
        reduced, scale, _ = self._spreading(xp, arc, sigma)
        rho = self.exact.a * reduced / _nan_beyond_horizon(xp, reduced, scale)
        return rho * alpha.sin, rho * alpha.cos

    def inverse(self, xp: Namespace, x: Real, y: Real) -> InverseResult:
        c, rho = self.exact, xp.norm(x, y)
        b = c.a * c.shape.b
        line = GeodesicLine.of(xp, c, self.centre, Angle.towards_or_zero(xp, x, y))
        # The unknown is the small amount by which σ exceeds the sphere's arc, arctan(ρ/b).
        on_sphere = Angle.towards(xp, xp.nan_unless(rho <= _MAX_RADII * c.a, rho), b)
        degrees = Angle(rho, b).degrees(xp)

        def sigma_at(excess: Real, on_sphere: Angle, degrees: Split) -> tuple[Angle, Split]:
            return on_sphere.rotated(xp, excess), Split(
                degrees.whole, degrees.rest + excess * xp.radian
            )

        def newton_step(
            excess: Real, given: tuple[GeodesicLine, Angle, Split]
        ) -> tuple[Real, Mask]:
            line, on_sphere, degrees = given
            sigma, sigma_degrees = sigma_at(excess, on_sphere, degrees)
            reduced, scale, speed = self._spreading(xp, line.arc(xp, sigma, sigma_degrees), sigma)
            # The vector (m₁₂/b, M₁₂) must point along `on_sphere`. By Wronski's relation, it turns
            # at the rate of the speed over the square of its length.
            miss = Angle(reduced / c.shape.b, scale).minus(on_sphere)
            step = miss.sin * miss.cos / speed
            return excess - step, (4 * abs(c.f) + abs(step)) * step * step > xp.epsilon

        excess = xp.iterate_on(newton_step, 0 * rho, 12, (line, on_sphere, degrees))
        end = line.end(xp, c, *sigma_at(excess, on_sphere, degrees))
        return InverseResult(end.lam, Angle.towards(xp, *end.phi), Geographic())

    def scale_factors(self, xp: Namespace, lam: Split, phi: Angle, radii: Radii) -> ScaleFactors:
        c, duals = self.exact, Duals(xp)
        arc, sigma, alpha_1, alpha_2 = self._geodesic(
            xp, Angle.from_degrees(xp, *lam), phi.off_pole(xp)
        )
        # Along the geodesic the scale is 1/M₁₂², and across it 1/M₁₂. But at a fixed distance ρ
        # also changes with the azimuth, which shears the map. Dual numbers give that change.
        sin, cos = alpha_1
        turning = Angle(duals.variable(sin, first=cos), duals.variable(cos, first=-sin))
        arc = GeodesicLine.of(duals, c, self.centre, turning).arc(duals, sigma, arc.sigma)
        (reduced, d_reduced, _), (scale, d_scale, _), (_, d_length, _) = map(
            duals.parts, (*self._spreading(duals, arc, sigma)[:2], arc.length(duals, c))
        )
        k = 1 / _nan_beyond_horizon(xp, reduced, scale)
        d_rho = (d_reduced * scale - reduced * d_scale - d_length / c.a) * k * k
        # The shear grows as σ³, and near the centre it is less than the rounding of this quotient.
        is_near = sigma.sin * sigma.sin * sigma.sin < 1000 * xp.epsilon
        shear = xp.where(is_near, 0, d_rho / xp.where(is_near, 1, reduced))

        def image(ahead: Real, right: Real) -> Angle:
            """Return the x and y of a step on the ground, in the geodesic's own directions."""
            return Angle(k * right, k * k * ahead + shear * right).plus(alpha_1)

        east, north = image(alpha_2.sin, alpha_2.cos), image(alpha_2.cos, -alpha_2.sin)
        return Jacobian(east.sin, north.sin, east.cos, north.cos).scale_factors(xp)


def _nan_beyond_horizon(xp: Namespace, reduced: Real, scale: Real) -> Real:
    """Return M₁₂, or NaN if the point is not on the map."""
    return xp.nan_unless(scale * _MAX_RADII > abs(reduced), scale)


@dataclass(frozen=True, kw_only=True, repr=False)
class Gnomonic(Projection):
    """The map about `lon_0` and `lat_0` degrees on which the shortest routes are straight lines.

    That is exact on a sphere, and for routes through the centre. The map shows less than a
    hemisphere. The other parameters are those of `Projection`.

    >>> [round(metres, 2) for metres in Gnomonic(lat_0=45).forward(10, 50)]
    [721049.12, 605824.29]
    """

    lat_0: float = 0.0

    _PROJ = (ProjName("gnom"),)
    _EPSG = (EpsgMethod(None, "Gnomonic", ("lat_0",)),)
    _CF = ()

    def _domain(self) -> Domain:
        # On an ellipsoid the horizon is not quite a circle, but it stays within this of one.
        waviness = 180 * abs(self.ellipsoid.f)
        return Domain(
            excluded_caps=(Cap(180, -self.lat_0, 90 + waviness, at_infinity=True),),
            outside_domain="it is not in the hemisphere round the centre",
        )

    def _check(self) -> None:
        self._set(lat_0=number("lat_0", self.lat_0, -90, 90))
        check_flattening(self.ellipsoid)

    def _raw_projection(self, xp: Scalars) -> RawProjection:
        phi_0 = Angle.latitude(xp, xp.number(self.lat_0))
        if self.ellipsoid.f == 0:
            return _SphericalFormulas(phi_0, xp.number(self.ellipsoid.a))
        c = geodesic_constants(xp, self.ellipsoid)
        centre = ParametricLatitude.of(xp, c.shape, phi_0)
        return _GeodesicFormulas(c, with_exact_spread(xp, self.ellipsoid), phi_0, centre)
