"""The Fourier coefficients F = C · P(n) of one ellipsoid, and how many of them a job needs."""

import math
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from auxcore._angles import Complex, ComplexAngle
from auxcore._ellipsoid import Ellipsoid, meridian_ellipse
from auxcore._engines.namespace import Namespace, Real, shared
from auxcore._engines.scalars import Scalars
from auxcore._series.algebra import coefficients
from auxcore._series.analysis import INDICES, ULP
from auxcore._series.clenshaw import CosineSeries, SineSeries
from auxcore._series.powers import PowerSeries
from auxcore._series.table import MAX_ORDER, matrix

_MICROMETRE = 1e-6
_EARTH_RADIUS = 6.4e6
_NEAR, _MIDDLE = 0.9, 1.7
"""Imaginary parts, about 46° and 69° from a central meridian, for which shorter series are cut."""
_MOST_POWERS = 10
"""The shortest of them is a `PowerSeries`, which suits only terms that fall off this quickly."""


class Pair(NamedTuple):
    """A conversion on an ellipsoid."""

    source: str
    target: str
    ellipsoid: Ellipsoid


@lru_cache(maxsize=64)
def _terms(pair: Pair) -> NDArray[np.float64]:
    """Return C with each column multiplied by its power of n."""
    with np.errstate(under="ignore"):
        terms: NDArray[np.float64] = matrix(pair.source, pair.target) * pair.ellipsoid.n**INDICES
    return terms


def fourier_coefficients(xp: Scalars, pair: Pair, order: int = MAX_ORDER) -> list[Real]:
    """Return F₁ … F_L in radians, with L = M = order."""
    if xp.for_doubles:
        return list(_terms(pair)[:order, :order].sum(axis=1).tolist())
    # The table of doubles serves for the columns too small to need more, and saves seconds.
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
def full_precision_series(pair: Pair) -> SineSeries | None:
    """Return the shortest series whose truncation cannot be seen in a double, if there is one."""
    terms = _terms(pair)
    # The relative error of a tangent is at most Σ 2l |Fₗ| over what is left out.
    if (2 * INDICES) @ abs(terms[:, -1]) > ULP / 4:
        return None
    fourier = terms.sum(axis=1)
    omitted = np.cumsum((2 * INDICES * abs(fourier))[::-1])
    return SineSeries.of(fourier[: max(1, np.count_nonzero(omitted > ULP / 2))].tolist())


def _reach(sizes: NDArray[np.float64], tolerance: float) -> NDArray[np.float64]:
    """Return, for each harmonic l, the imaginary part η at which size · cosh 2lη ≈ tolerance."""
    with np.errstate(divide="ignore"):
        reach: NDArray[np.float64] = (math.log(tolerance) - np.log(sizes)) / (2 * INDICES)
    return reach


class Strip(NamedTuple):
    """The imaginary parts up to which a complex series serves, as it is cut at three lengths."""

    lengths: tuple[int, int, int]
    reaches: tuple[float, float, float]


@lru_cache(maxsize=256)
def strip(pair: Pair) -> Strip:
    """Find where the series is good to 1 µm, at the Earth's size or more, and short ones do."""
    n = abs(pair.ellipsoid.n)
    if n == 0:
        return Strip((1, 1, 1), (math.inf,) * 3)
    # On a near-sphere the high powers of n would underflow, though their terms need not be small.
    length = max(1, min(MAX_ORDER, int(-290 / math.log10(n))))
    terms = _terms(pair)
    # The last column stands for all that is left out, and its entries share the tolerance.
    tolerance = _MICROMETRE / max(pair.ellipsoid.a, _EARTH_RADIUS) / length
    limit = float(_reach(abs(terms[:, length - 1]), tolerance).min())
    # reaches[k] is where the harmonics after the first k come into sight.
    reaches = np.minimum.accumulate(_reach(abs(terms.sum(axis=1)), ULP / 2)[::-1])[::-1]
    reaches = np.minimum(np.append(reaches, limit), limit)
    near, middle = (
        int(np.clip(np.searchsorted(reaches, eta), 1, length)) for eta in (_NEAR, _MIDDLE)
    )
    near = min(near, _MOST_POWERS)
    return Strip((near, middle, length), (float(reaches[near]), float(reaches[middle]), limit))


@lru_cache(maxsize=256)
def reversible_limit(pair: Pair) -> float:
    """Return the greatest |η| from which a complex latitude can be converted there and back."""
    there, back = strip(pair), strip(Pair(pair.target, pair.source, pair.ellipsoid))
    limit = min(there.reaches[-1], back.reaches[-1])
    if not 0 < limit < math.inf:
        return limit
    length = there.lengths[-1]
    greatest_shift = abs(_terms(pair).sum(axis=1))[:length] @ np.sinh(2 * limit * INDICES[:length])
    return min(limit, back.reaches[-1] - float(greatest_shift))


@shared
class ComplexSeries(NamedTuple):
    """A series for complex latitudes. Terms grow as cosh 2lη, so each point takes what it needs."""

    short: PowerSeries | SineSeries | CosineSeries
    longer: tuple[tuple[Real, SineSeries | CosineSeries], ...]
    """Each with the |η| beyond which it takes over."""
    limit: Real
    """The greatest |η| at which the longest is good to 1 µm."""

    @staticmethod
    @lru_cache(maxsize=256)
    def of(
        xp: Scalars, pair: Pair, order: int | None = None, *, slope: bool = False
    ) -> "ComplexSeries":
        """Return the series for Δ = target − source; or with `slope`, the one for dΔ/dζ."""
        lengths, (*reaches, limit) = strip(pair)
        fourier = fourier_coefficients(xp, pair, order or MAX_ORDER)
        if slope:
            fourier = [2 * k * f for k, f in enumerate(fourier, start=1)]
        series = (CosineSeries if slope else SineSeries).of
        if order or not xp.for_doubles:
            return ComplexSeries(series(fourier), (), limit)
        near, *others = (fourier[:length] for length in lengths)
        longer = tuple((reach, series(terms)) for reach, terms in zip(reaches, others, strict=True))
        return ComplexSeries(series(near) if slope else PowerSeries.of(near), longer, limit)

    def sum(self, xp: Namespace, zeta: ComplexAngle, eta: Real) -> Complex:
        """Return the sum at ζ = ξ + iη. It means nothing for |η| beyond the `limit`."""
        twice_zeta, size = zeta.doubled(), abs(eta)
        total = self.short.complex_sum(xp, twice_zeta)
        ends = [*(start for start, _ in self.longer[1:]), self.limit + 1]
        for (start, series), end in zip(self.longer, ends, strict=False):
            needed = (size > start) & (size <= end)
            total = xp.amend(total, needed, partial(series.complex_sum, xp), twice_zeta)
        return total
