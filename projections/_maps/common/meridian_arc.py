"""Conversions between a latitude and the true distance along a meridian.

That distance, the meridian arc M, is proportional to the rectifying latitude μ. M₀ is its value at
the latitude of the origin. `MeridianArc` serves the projections whose inverse finds M directly.
`CentralMeridian` adds what an inverse needs if it must search for M by iteration.
"""

from typing import NamedTuple

from auxcore import Ellipsoid
from auxcore._formula_api import (
    Angle,
    AuxiliaryLatitude,
    BySeries,
    Geographic,
    MeridianEllipse,
    Namespace,
    Real,
    Scalars,
    Split,
    auxiliary,
    by_formula,
    meridian_degree,
    meridian_ellipse,
)
from projections._maps.common.known_latitude import known_latitude


def rectifying_degrees(xp: Scalars, ellipsoid: Ellipsoid, lat: float) -> Real:
    """Return μ in degrees, for a latitude that is a parameter of the projection."""
    phi = Angle.latitude(xp, xp.number(lat))
    return by_formula(xp, ellipsoid, "rectifying").from_geographic(xp, phi).degrees(xp).value


class MeridianArc(NamedTuple):
    """Distances along a meridian, in metres north from the latitude of the origin."""

    rectifying: AuxiliaryLatitude
    degree: Split
    """The length of one degree of μ, in metres."""
    mu_0: Split
    """μ at the origin, in degrees."""
    mu_limit: Real
    """A little over 90°. A greater μ is off the map, and one up to this counts as the pole."""

    @staticmethod
    def of(xp: Scalars, ellipsoid: Ellipsoid, lat_0: float, edge: Real) -> "MeridianArc":
        """Work out the constants. A point up to `edge` metres beyond a pole counts as the pole."""
        degree = meridian_degree(xp, ellipsoid)
        return MeridianArc(
            rectifying=auxiliary(xp, ellipsoid, "rectifying") if ellipsoid.f else Geographic(),
            degree=Split.constant(xp, degree),
            mu_0=Split.degrees(xp, rectifying_degrees(xp, ellipsoid, lat_0)),
            mu_limit=90 + edge / degree,
        )

    def mu(self, xp: Namespace, phi: Angle) -> Split:
        """Return the rectifying latitude μ of φ, in degrees."""
        if isinstance(self.rectifying, BySeries):
            whole, rest = phi.degrees(xp)
            return Split(whole, rest + self.rectifying.to_auxiliary.angle.sum(xp, phi) * xp.radian)
        return self.rectifying.from_geographic(xp, phi).degrees(xp)

    def from_origin(self, mu: Split) -> Split:
        """Return M − M₀, the distance north from the origin to μ."""
        return mu.minus(self.mu_0).times(self.degree)

    def to_pole(self, mu: Split) -> Split:
        """Return the distance from μ to the north pole. It keeps its digits near the pole."""
        return Split(90 - mu.whole, -mu.rest).times(self.degree)

    def mu_at(self, xp: Namespace, north: Real, rest: Real = 0) -> Split:
        """Return μ in degrees, `north` + `rest` metres from the origin, or NaN beyond a pole."""

        def onto_pole(mu: Real) -> Split:
            return Split(xp.copysign(90, mu), xp.where(abs(mu) <= self.mu_limit, 0, xp.nan))

        mu = self.degree.divide_into(xp, north, rest).plus(self.mu_0)
        return xp.amend(mu, abs(mu.value) >= 90, onto_pole, mu.value)

    def inverse_latitude(self, xp: Namespace, mu: Split) -> tuple[Angle, AuxiliaryLatitude]:
        """Return the `eta` and the `latitude` of an `InverseResult`, from μ in degrees."""
        angle = Angle.from_degrees(xp, *mu)
        if isinstance(self.rectifying, BySeries):
            delta = self.rectifying.from_auxiliary.angle.sum(xp, angle)
            phi = angle.rotated(xp, delta)
            return phi, known_latitude(phi, mu.whole + (mu.rest + delta * xp.radian))
        if isinstance(self.rectifying, Geographic):
            return angle, known_latitude(angle, mu.value)
        return angle, self.rectifying


class LatitudeEstimate(NamedTuple):
    """An iteration's current φ, both as a sine and cosine and in degrees.

    A caller needs only one of the two forms, and compiled code does not compute the other.
    """

    phi: Angle
    offset: Real
    """φ in degrees, less the whole part of the footpoint's μ."""

    def inverse_latitude(self, xp: Namespace, footpoint: Split) -> tuple[Angle, AuxiliaryLatitude]:
        """Return the `eta` and the `latitude` of an `InverseResult`."""
        return self.phi, known_latitude(self.phi, xp.clip(footpoint.whole + self.offset, -90, 90))


class CentralMeridian(NamedTuple):
    """A central meridian that is true to scale, along which an inverse searches for a parallel.

    The *footpoint* of a map point is the point of the central meridian that has the same y. The
    map point's parallel is curved, and crosses the central meridian some way from the footpoint.
    The unknown of the search is that distance, the *drop*, in metres southward.
    """

    arc: MeridianArc
    per_metre: Real
    """The degrees of μ in one metre."""
    a: Real
    """The semi-major axis, in metres."""
    per_rho: Real
    """1/ρ at the equator, where ρ is the meridional radius of curvature."""
    per_nu: Real
    """1/ν at the equator, where ν is the radius of curvature in the prime vertical."""
    shape: MeridianEllipse

    @staticmethod
    def of(xp: Scalars, ellipsoid: Ellipsoid, lat_0: float) -> "CentralMeridian":
        """Work out the constants, for an origin at `lat_0` degrees."""
        a, shape = xp.number(ellipsoid.a), meridian_ellipse(xp, ellipsoid)
        arc = MeridianArc.of(xp, ellipsoid, lat_0, xp.zero)
        return CentralMeridian(
            arc=arc,
            per_metre=1 / arc.degree.value,
            a=a,
            per_rho=1 / (a * shape.b**2),
            per_nu=1 / a,
            shape=shape,
        )

    def length(self, xp: Namespace, phi: Angle) -> Split:
        """Return M − M₀, the distance north from the origin to φ."""
        return self.arc.from_origin(self.arc.mu(xp, phi))

    def footpoint(self, xp: Namespace, y: Real) -> Split:
        """Return μ of the footpoint, in degrees. It may be beyond a pole."""
        return self.arc.degree.divide_into(xp, y).plus(self.arc.mu_0)

    def south_of(self, xp: Namespace, footpoint: Split, drop: Real) -> LatitudeEstimate:
        """Return φ at `drop` metres south of a footpoint. That must not be beyond a pole."""
        rectifying, rest = self.arc.rectifying, footpoint.rest - drop * self.per_metre
        mu = Angle.from_degrees(xp, footpoint.whole, rest)
        if isinstance(rectifying, BySeries):
            delta = rectifying.from_auxiliary.angle.sum(xp, mu)
            return LatitudeEstimate(mu.rotated(xp, delta).off_pole(xp), rest + delta * xp.radian)
        phi = rectifying.geographic(xp, mu).off_pole(xp)
        degrees = phi.degrees(xp)
        return LatitudeEstimate(phi, degrees.whole - footpoint.whole + degrees.rest)

    def drop_to(self, footpoint: Split, mu: Real) -> Real:
        """Return how many metres south of a footpoint the rectifying latitude μ is."""
        return (footpoint.whole - mu + footpoint.rest) * self.arc.degree.value

    def curvatures(self, xp: Namespace, phi: Angle) -> tuple[Real, Real]:
        """Return 1/ρ and 1/ν at φ."""
        w = self.shape.rough_w(xp, phi)
        return w * w * w * self.per_rho, w * self.per_nu

    def step_south(self, xp: Namespace, start: LatitudeEstimate, metres: Real) -> LatitudeEstimate:
        """Move an estimate south, to first order.

        It is for the last step of an iteration, which is so short that its square is negligible.
        """
        radians = metres * self.curvatures(xp, start.phi)[0]
        phi = start.phi.nudged(-radians).off_pole(xp)
        return LatitudeEstimate(phi, start.offset - radians * xp.radian)
