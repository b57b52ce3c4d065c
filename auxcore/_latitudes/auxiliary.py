"""Conversions between the geographic latitude φ and an auxiliary latitude η, for projections.

`auxiliary` chooses the fastest method that gives full precision: a series if the flattening is
small, and otherwise the direct formula. The three classes here have the same three methods.
"""

from functools import lru_cache
from typing import NamedTuple, TypeAlias

from auxcore._angles import Angle
from auxcore._ellipsoid import Ellipsoid
from auxcore._engines.namespace import Namespace, Real, shared
from auxcore._engines.scalars import Scalars
from auxcore._latitudes.tangents import (
    FormulaTangent,
    ProportionalTangent,
    angle_of_tangent,
    tangent_map,
)
from auxcore._latitudes.units import DEGREES, LatitudeUnit
from auxcore._series.clenshaw import SineSeries
from auxcore._series.fourier import LatitudeConversion, fourier_coefficients, full_precision_series
from auxcore._series.powers import SeriesRotation


@shared
class BySeries(NamedTuple):
    """An auxiliary latitude that is found by adding the sum of a series to φ."""

    to_auxiliary: SeriesRotation
    """The series from φ to η."""
    from_auxiliary: SeriesRotation
    """The series from η to φ."""

    def from_geographic(self, xp: Namespace, phi: Angle) -> Angle:
        """Return η as a sine and a cosine."""
        return self.to_auxiliary.apply(xp, phi)

    def to_geographic(self, xp: Namespace, eta: Angle, unit: LatitudeUnit = DEGREES) -> Real:
        """Return φ as a number in `unit`."""
        return unit.from_angle(xp, eta, self.from_auxiliary.angle.sum(xp, eta))

    def geographic(self, xp: Namespace, eta: Angle) -> Angle:
        """Return φ as a sine and a cosine."""
        return self.from_auxiliary.apply(xp, eta)


class ByFormula(NamedTuple):
    """An auxiliary latitude that is found by its direct formula."""

    tangents: ProportionalTangent | FormulaTangent

    def from_geographic(self, xp: Namespace, phi: Angle) -> Angle:
        """Return η as a sine and a cosine."""
        return self.tangents.angle(xp, phi)

    def to_geographic(self, xp: Namespace, eta: Angle, unit: LatitudeUnit = DEGREES) -> Real:
        """Return φ as a number in `unit`."""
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

    def to_geographic(self, xp: Namespace, eta: Angle, unit: LatitudeUnit = DEGREES) -> Real:
        """Return φ as a number in `unit`."""
        return unit.from_angle(xp, eta)


AuxiliaryLatitude: TypeAlias = BySeries | ByFormula | Geographic

_MAX_SERIES_TERMS = 24
"""A series that needs more terms than this rounds worse than the direct formulas do."""


def short_series(xp: Scalars, pair: LatitudeConversion) -> SineSeries | None:
    """Return the series for a conversion, or None if the direct formulas are more accurate."""
    if not xp.for_doubles:
        return None
    series = full_precision_series(pair)
    if series is None or series.term_count > _MAX_SERIES_TERMS:
        return None
    return series


@lru_cache(maxsize=256)
def by_formula(xp: Scalars, ellipsoid: Ellipsoid, kind: str) -> ByFormula:
    """Return an auxiliary latitude with the full precision of xp, for computing constants."""
    return ByFormula(tangent_map(xp, ellipsoid, kind))


@lru_cache(maxsize=256)
def auxiliary(xp: Scalars, ellipsoid: Ellipsoid, kind: str) -> AuxiliaryLatitude:
    """Return an auxiliary latitude for use in a formula, by the fastest method that is exact."""

    def rotation(source: str, target: str) -> SeriesRotation | None:
        pair = LatitudeConversion(source, target, ellipsoid)
        series = short_series(xp, pair)
        if series is None:
            return None
        return SeriesRotation.of(fourier_coefficients(xp, pair)[: series.term_count + 1])

    there, back = rotation("geographic", kind), rotation(kind, "geographic")
    if there is None or back is None:
        return by_formula(xp, ellipsoid, kind)
    return BySeries(there, back)
