"""A central meridian that is true to scale, along which an inverse searches for its parallel."""

from typing import NamedTuple

from auxcore import Ellipsoid
from auxcore._formula_api import (
    Angle,
    AuxiliaryLatitude,
    BySeries,
    MeridianEllipse,
    Namespace,
    Real,
    Scalars,
    Split,
    meridian_ellipse,
)
from projections._maps.common.found import found
from projections._maps.common.meridian_arc import Meridian


class Trial(NamedTuple):
    """A latitude in both forms. Compiled code drops the one left unused."""

    phi: Angle
    excess: Real
    """Its degrees less the whole part of the foot's."""

    def at(self, xp: Namespace, foot: Split) -> tuple[Angle, AuxiliaryLatitude]:
        """Return it as a `Place` takes it."""
        return self.phi, found(self.phi, xp.clip(foot.whole + self.excess, -90, 90))


class CentralMeridian(NamedTuple):
    """A meridian, measured in metres from the latitude of the origin."""

    line: Meridian
    per_metre: Real
    """The degrees of μ in one metre."""
    a: Real
    per_rho: Real
    per_nu: Real
    """1/ρ and 1/ν at the equator."""
    shape: MeridianEllipse

    @staticmethod
    def of(xp: Scalars, ellipsoid: Ellipsoid, lat_0: float) -> "CentralMeridian":
        a, shape = xp.number(ellipsoid.a), meridian_ellipse(xp, ellipsoid)
        line = Meridian.of(xp, ellipsoid, lat_0, xp.zero)
        return CentralMeridian(line, 1 / line.degree.value, a, 1 / (a * shape.b**2), 1 / a, shape)

    def length(self, xp: Namespace, phi: Angle) -> Split:
        """Return M − M₀."""
        return self.line.from_origin(self.line.mu(xp, phi))

    def foot(self, xp: Namespace, y: Real) -> Split:
        """Return the degrees of μ at which the meridian reaches y. They may be beyond a pole."""
        return self.line.degree.into(xp, y).plus(self.line.mu_0)

    def below(self, xp: Namespace, foot: Split, drop: Real) -> Trial:
        """Return φ at `drop` metres south of a foot, which must not lead beyond a pole."""
        rectifying, rest = self.line.rectifying, foot.rest - drop * self.per_metre
        mu = Angle.from_degrees(xp, foot.whole, rest)
        if isinstance(rectifying, BySeries):
            delta = rectifying.back.angle.sum(xp, mu)
            return Trial(mu.rotated(xp, delta).off_pole(xp), rest + delta * xp.radian)
        phi = rectifying.geographic(xp, mu).off_pole(xp)
        degrees = phi.degrees(xp)
        return Trial(phi, degrees.whole - foot.whole + degrees.rest)

    def drop_to(self, foot: Split, mu: Real) -> Real:
        """Return how many metres south of a foot the latitude μ is."""
        return (foot.whole - mu + foot.rest) * self.line.degree.value

    def curvatures(self, xp: Namespace, phi: Angle) -> tuple[Real, Real]:
        """Return 1/ρ and 1/ν."""
        w = self.shape.rough_w(xp, phi)
        return w * w * w * self.per_rho, w * self.per_nu

    def nudged(self, xp: Namespace, trial: Trial, fall: Real) -> Trial:
        """Return φ at `fall` metres further south, for a last step whose square is unseen."""
        (sin, cos), turn = trial.phi, fall * self.curvatures(xp, trial.phi)[0]
        phi = Angle(sin - turn * cos, cos + turn * sin).off_pole(xp)
        return Trial(phi, trial.excess - turn * xp.radian)
