"""What the maps on the rectifying latitude μ share: true distances along a meridian."""

from typing import NamedTuple

from auxcore import Ellipsoid
from auxcore._formula_api import (
    Angle,
    AuxiliaryLatitude,
    BySeries,
    Geographic,
    Namespace,
    Real,
    Scalars,
    Split,
    auxiliary,
    by_formula,
    meridian_degree,
)
from projections._maps.common.found import found


def rectifying_degrees(xp: Scalars, ellipsoid: Ellipsoid, lat: float) -> Real:
    """Return the constant μ of a latitude, in degrees."""
    phi = Angle.latitude(xp, xp.number(lat))
    return by_formula(xp, ellipsoid, "rectifying").from_geographic(xp, phi).degrees(xp).value


class Meridian(NamedTuple):
    """A meridian, measured in metres north from the parallel of the origin."""

    rectifying: AuxiliaryLatitude
    degree: Split
    """The length of a degree of μ."""
    mu_0: Split
    """μ at the origin, in degrees."""
    limit: Real
    """The greatest μ that counts as a pole."""

    @staticmethod
    def of(xp: Scalars, ellipsoid: Ellipsoid, lat_0: float, edge: Real) -> "Meridian":
        degree = meridian_degree(xp, ellipsoid)
        return Meridian(
            auxiliary(xp, ellipsoid, "rectifying") if ellipsoid.f else Geographic(),
            Split.constant(xp, degree),
            Split.degrees(xp, rectifying_degrees(xp, ellipsoid, lat_0)),
            90 + edge / degree,
        )

    def mu(self, xp: Namespace, phi: Angle) -> Split:
        """Return μ in degrees."""
        if isinstance(self.rectifying, BySeries):
            whole, rest = phi.degrees(xp)
            return Split(whole, rest + self.rectifying.there.angle.sum(xp, phi) * xp.radian)
        return self.rectifying.from_geographic(xp, phi).degrees(xp)

    def from_origin(self, mu: Split) -> Split:
        """Return the distance north from the origin to μ."""
        return mu.minus(self.mu_0).times(self.degree)

    def to_pole(self, mu: Split) -> Real:
        """Return the distance from μ to the north pole, with all its digits where it is short."""
        return Split(90 - mu.whole, -mu.rest).times(self.degree).value

    def mu_at(self, xp: Namespace, north: Real, rest: Real = 0) -> Split:
        """Return μ in degrees, at the distance north + rest from the origin; NaN beyond a pole."""

        def onto_pole(mu: Real) -> Split:
            return Split(xp.copysign(90, mu), xp.where(abs(mu) <= self.limit, 0, xp.nan))

        mu = self.degree.into(xp, north, rest).plus(self.mu_0)
        return xp.amend(mu, abs(mu.value) >= 90, onto_pole, mu.value)

    def latitude(self, xp: Namespace, mu: Split) -> tuple[Angle, AuxiliaryLatitude]:
        """Return the latitude at μ, as a `Place` takes it."""
        angle = Angle.from_degrees(xp, *mu)
        if isinstance(self.rectifying, BySeries):
            delta = self.rectifying.back.angle.sum(xp, angle)
            phi = angle.rotated(xp, delta)
            return phi, found(phi, mu.whole + (mu.rest + delta * xp.radian))
        if isinstance(self.rectifying, Geographic):
            return angle, found(angle, mu.value)
        return angle, self.rectifying
