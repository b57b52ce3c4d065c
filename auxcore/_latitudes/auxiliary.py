"""An auxiliary latitude as a projection uses it: from φ and back, by the fastest exact route."""

from functools import lru_cache
from typing import NamedTuple, TypeAlias

from auxcore._angles import Angle
from auxcore._ellipsoid import Ellipsoid
from auxcore._engines.namespace import Namespace, Real, shared
from auxcore._engines.scalars import Scalars
from auxcore._latitudes.tangents import Proportional, Solved, angle_of_tangent, tangent_map
from auxcore._latitudes.units import DEGREES, Unit
from auxcore._series.clenshaw import SineSeries
from auxcore._series.fourier import Pair, fourier_coefficients, full_precision_series
from auxcore._series.powers import Rotation


@shared
class BySeries(NamedTuple):
    """A latitude η reached by rotating φ through the sum of a series."""

    there: Rotation
    back: Rotation

    def from_geographic(self, xp: Namespace, phi: Angle) -> Angle:
        """Return η."""
        return self.there.turned(xp, phi)

    def to_geographic(self, xp: Namespace, eta: Angle, unit: Unit = DEGREES) -> Real:
        """Return φ."""
        return unit.write(xp, eta, self.back.angle.sum(xp, eta))

    def geographic(self, xp: Namespace, eta: Angle) -> Angle:
        """Return φ as a sine and a cosine."""
        return self.back.turned(xp, eta)


class ByFormula(NamedTuple):
    """A latitude η reached by its direct formula."""

    tangents: Proportional | Solved

    def from_geographic(self, xp: Namespace, phi: Angle) -> Angle:
        """Return η."""
        return self.tangents.angle(xp, phi)

    def to_geographic(self, xp: Namespace, eta: Angle, unit: Unit = DEGREES) -> Real:
        """Return φ."""
        return xp.copysign(unit.from_tangent(xp, self._tan_phi(xp, eta)), eta.sin)

    def geographic(self, xp: Namespace, eta: Angle) -> Angle:
        """Return φ as a sine and a cosine."""
        sin, cos = angle_of_tangent(xp, self._tan_phi(xp, eta))
        return Angle(xp.copysign(sin, eta.sin), cos)

    def _tan_phi(self, xp: Namespace, eta: Angle) -> Real:
        return self.tangents.to_geographic(xp, xp.quotient(abs(eta.sin), abs(eta.cos)))


class Geographic(NamedTuple):
    """φ itself, for a map that needs no other latitude."""

    def from_geographic(self, xp: Namespace, phi: Angle) -> Angle:
        """Return φ."""
        return phi

    def geographic(self, xp: Namespace, eta: Angle) -> Angle:
        """Return φ."""
        return eta

    def to_geographic(self, xp: Namespace, eta: Angle, unit: Unit = DEGREES) -> Real:
        """Return φ."""
        return unit.write(xp, eta)


AuxiliaryLatitude: TypeAlias = BySeries | ByFormula | Geographic

_LONGEST_SERIES = 24
"""A series that needs more terms than this rounds worse than the direct formulas do."""


def short_series(xp: Scalars, pair: Pair) -> SineSeries | None:
    """Return the series for a conversion, if that is the best way to full precision."""
    series = full_precision_series(pair) if xp.for_doubles else None
    return series if series and len(series.earlier) < _LONGEST_SERIES else None


@lru_cache(maxsize=256)
def by_formula(xp: Scalars, ellipsoid: Ellipsoid, kind: str) -> ByFormula:
    """Return a latitude to the precision of xp itself, for working out constants."""
    return ByFormula(tangent_map(xp, ellipsoid, kind))


@lru_cache(maxsize=256)
def auxiliary(xp: Scalars, ellipsoid: Ellipsoid, kind: str) -> AuxiliaryLatitude:
    """Return a latitude for a formula to run."""

    def rotation(source: str, target: str) -> Rotation | None:
        series = short_series(xp, pair := Pair(source, target, ellipsoid))
        return series and Rotation.of(fourier_coefficients(xp, pair)[: len(series.earlier) + 2])

    there, back = rotation("geographic", kind), rotation(kind, "geographic")
    return BySeries(there, back) if there and back else by_formula(xp, ellipsoid, kind)
