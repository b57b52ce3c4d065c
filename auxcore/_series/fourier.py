"""The series between two latitudes on one ellipsoid, each cut to the length that is needed.

A conversion adds Σ Fₗ sin 2lζ to the latitude ζ. The Fourier coefficient Fₗ is Σ Cₗₘ nᵐ, where n is
the third flattening and C is the matrix that `table` holds. A complex latitude is ξ + iη.
"""

import math
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from auxcore._angles import Complex, ComplexAngle
from auxcore._ellipsoid import Ellipsoid, meridian_ellipse
from auxcore._engines.namespace import Namespace, Real, shared
from auxcore._engines.scalars import Scalars
from auxcore._forks import SETUP_LOCK
from auxcore._series.analysis import INDICES, ULP
from auxcore._series.clenshaw import CosineSeries, SineSeries
from auxcore._series.powers import PowerSeries
from auxcore._series.table import MAX_ORDER, matrix

_MICROMETRE = 1e-6
_EARTH_RADIUS = 6.4e6
_NEAR, _MIDDLE = 0.9, 1.7
"""The |η| up to which the two shorter complex series should serve.

On a transverse Mercator map these are about 46° and 69° from the central meridian.
"""
_MAX_POWER_SERIES_TERMS = 10
"""The shortest complex series is a `PowerSeries`, which is accurate only up to this length."""


class LatitudeConversion(NamedTuple):
    """A conversion from one kind of latitude to another, on an ellipsoid."""

    source: str
    target: str
    ellipsoid: Ellipsoid


@lru_cache(maxsize=64)
def _terms(pair: LatitudeConversion) -> NDArray[np.float64]:
    """Return C with each column multiplied by its power of n."""
    with np.errstate(under="ignore"):
        terms: NDArray[np.float64] = matrix(pair.source, pair.target) * pair.ellipsoid.n**INDICES
    return terms


def fourier_coefficients(
    xp: Scalars, pair: LatitudeConversion, order: int = MAX_ORDER
) -> list[Real]:
    """Return the first `order` Fourier coefficients in radians, each to that order in n."""
    if xp.for_doubles:
        return list(_terms(pair)[:order, :order].sum(axis=1).tolist())
    with SETUP_LOCK:  # only the mpmath engine needs the exact algebra
        from auxcore._series.algebra import coefficients

    # Exact coefficients take seconds to derive. The stored doubles are accurate enough for the
    # high powers of n, whose terms are small.
    n = meridian_ellipse(xp, pair.ellipsoid).n
    bits_per_column = max(1, -math.log2(max(abs(pair.ellipsoid.n), ULP)) - 3)
    bits_beyond_table = -float(xp.log(xp.epsilon)) / math.log(2) - 53
    exact_order = min(order, math.ceil(bits_beyond_table / bits_per_column))
    rows = [list(map(xp.number, row)) for row in matrix(pair.source, pair.target)[:order, :order]]
    for row, exact in zip(rows, coefficients(pair.source, pair.target, exact_order), strict=False):
        row[:exact_order] = (xp.number(c.numerator) / c.denominator for c in exact)
    powers = [n**m for m in range(1, order + 1)]
    return [sum(c * power for c, power in zip(row, powers, strict=True)) for row in rows]


@lru_cache(maxsize=256)
def full_precision_series(pair: LatitudeConversion) -> SineSeries | None:
    """Return the shortest series that is good to double precision, or None if there is none."""
    terms = _terms(pair)
    # The relative error of a tangent is at most Σ 2l |Fₗ| over what is left out.
    if (2 * INDICES) @ abs(terms[:, -1]) > ULP / 4:
        return None
    fourier = terms.sum(axis=1)
    omitted = np.cumsum((2 * INDICES * abs(fourier))[::-1])
    return SineSeries.of(fourier[: max(1, np.count_nonzero(omitted > ULP / 2))].tolist())


def best_series(xp: Scalars, pair: LatitudeConversion) -> SineSeries:
    """Return the shortest series that gives doubles their full precision, or else the longest."""
    if xp.for_doubles:
        series = full_precision_series(pair)
        if series is not None:
            return series
    return SineSeries.of(fourier_coefficients(xp, pair))


def _eta_at_tolerance(sizes: NDArray[np.float64], tolerance: float) -> NDArray[np.float64]:
    """Return, for each harmonic l, the imaginary part η at which size · cosh 2lη ≈ tolerance."""
    with np.errstate(divide="ignore"):
        max_eta: NDArray[np.float64] = (math.log(tolerance) - np.log(sizes)) / (2 * INDICES)
    return max_eta


class ComplexRange(NamedTuple):
    """Three lengths of a complex series, and the greatest |η| for which each is accurate."""

    lengths: tuple[int, int, int]
    max_etas: tuple[float, float, float]

    @property
    def limit(self) -> float:
        """The greatest |η| for the longest series."""
        return self.max_etas[-1]


@lru_cache(maxsize=256)
def complex_range(pair: LatitudeConversion) -> ComplexRange:
    """Find how far from the real axis a series is accurate, and where shorter ones are enough.

    The longest series must be good to 1 µm, on an ellipsoid that is at least as large as the Earth.
    """
    n = abs(pair.ellipsoid.n)
    if n == 0:
        return ComplexRange((1, 1, 1), (math.inf,) * 3)
    # On a near-sphere the high powers of n would underflow, though their terms need not be small.
    length = max(1, min(MAX_ORDER, int(-290 / math.log10(n))))
    terms = _terms(pair)
    # The last column stands for all that is left out, and its entries share the tolerance.
    tolerance = _MICROMETRE / max(pair.ellipsoid.a, _EARTH_RADIUS) / length
    limit = float(_eta_at_tolerance(abs(terms[:, length - 1]), tolerance).min())
    # max_etas[k] is the |η| at which some harmonic after the first k exceeds the rounding error.
    by_harmonic = _eta_at_tolerance(abs(terms.sum(axis=1)), ULP / 2)
    max_etas = np.minimum.accumulate(by_harmonic[::-1])[::-1]
    max_etas = np.minimum(np.append(max_etas, limit), limit)
    near, middle = (
        int(np.clip(np.searchsorted(max_etas, eta), 1, length)) for eta in (_NEAR, _MIDDLE)
    )
    near = min(near, _MAX_POWER_SERIES_TERMS)
    return ComplexRange(
        (near, middle, length), (float(max_etas[near]), float(max_etas[middle]), limit)
    )


@lru_cache(maxsize=256)
def reversible_limit(pair: LatitudeConversion) -> float:
    """Return the greatest |η| from which a complex latitude can be converted there and back."""
    there, back = (
        complex_range(pair),
        complex_range(LatitudeConversion(pair.target, pair.source, pair.ellipsoid)),
    )
    limit = min(there.limit, back.limit)
    if not 0 < limit < math.inf:
        return limit
    length = there.lengths[-1]
    greatest_shift = abs(_terms(pair).sum(axis=1))[:length] @ np.sinh(2 * limit * INDICES[:length])
    return min(limit, back.limit - float(greatest_shift))


@shared
class ComplexSeries(NamedTuple):
    """A series for complex latitudes ξ + iη.

    Its terms grow as cosh 2lη, so it is held at several lengths, and each point uses the shortest
    that is accurate at its own η.
    """

    short: PowerSeries | SineSeries | CosineSeries
    longer: tuple[tuple[Real, SineSeries | CosineSeries], ...]
    """The longer series, each with the |η| beyond which it takes over."""
    limit: Real
    """The greatest |η| at which the longest is good to 1 µm."""

    @staticmethod
    @lru_cache(maxsize=256)
    def of(
        xp: Scalars, pair: LatitudeConversion, order: int | None = None, *, slope: bool = False
    ) -> "ComplexSeries":
        """Return the series for Δ = target − source; or with `slope`, the one for dΔ/dζ."""
        lengths, (*max_etas, limit) = complex_range(pair)
        fourier = fourier_coefficients(xp, pair, order or MAX_ORDER)
        if slope:
            fourier = [2 * k * f for k, f in enumerate(fourier, start=1)]
        series = CosineSeries.of if slope else SineSeries.of
        if order or not xp.for_doubles:
            return ComplexSeries(series(fourier), (), limit)
        near, *others = (fourier[:length] for length in lengths)
        longer = tuple(
            (max_eta, series(terms)) for max_eta, terms in zip(max_etas, others, strict=True)
        )
        short = CosineSeries.of(near) if slope else PowerSeries.of(near)
        return ComplexSeries(short, longer, limit)

    def sum(self, xp: Namespace, zeta: ComplexAngle, eta: Real) -> Complex:
        """Return the sum at ζ = ξ + iη. It means nothing for |η| beyond the `limit`."""
        twice_zeta, size = zeta.doubled(), abs(eta)
        total = self.short.complex_sum(xp, twice_zeta)
        ends = [*(start for start, _ in self.longer[1:]), self.limit + 1]
        for (start, series), end in zip(self.longer, ends, strict=False):
            needed = (size > start) & (size <= end)
            total = xp.amend(total, needed, partial(series.complex_sum, xp), twice_zeta)
        return total
