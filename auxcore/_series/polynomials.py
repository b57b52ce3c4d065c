"""Exact arithmetic on power series in n whose coefficients are harmonics of the latitude."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from auxcore._forks import cached_property

Rational = int | Fraction
Integers = NDArray[np.object_]


class HarmonicSeries:
    """A sum of rational multiples of nᵐ zᵏ, with z = exp(2iφ) and |k| ≤ m ≤ order.

    The coefficient of nᵐ zᵏ is `numerators[m, order + k] / denominator`. With one denominator
    for all, the inner loops run on integers, where `Fraction` would take a gcd at every step.
    """

    def __init__(self, numerators: Integers, denominator: int) -> None:
        common = math.gcd(denominator, *numerators.flat)
        self.numerators: Integers = numerators // common
        self.denominator = denominator // common
        self.order = len(numerators) - 1

    @classmethod
    def from_terms(cls, terms: Mapping[tuple[int, int], Rational], order: int) -> "HarmonicSeries":
        """Return the series that has terms[m, k] as its coefficient of nᵐ zᵏ."""
        denominator = math.lcm(*(value.denominator for value in terms.values()))
        numerators = np.zeros((order + 1, 2 * order + 1), dtype=object)
        for (m, k), value in terms.items():
            numerators[m, order + k] = int(value * denominator)
        return cls(numerators, denominator)

    def __add__(self, other: "HarmonicSeries") -> "HarmonicSeries":
        return combination((1, 1), (self, other))

    def __sub__(self, other: "HarmonicSeries") -> "HarmonicSeries":
        return combination((1, -1), (self, other))

    def __mul__(self, other: "HarmonicSeries") -> "HarmonicSeries":
        order = self.order
        product = np.zeros_like(self.numerators)
        for i, left in self._rows:
            for j, right in other._rows:
                if i + j <= order:
                    top_harmonic = len(left) // 2 + len(right) // 2
                    product[i + j, order - top_harmonic : order + top_harmonic + 1] += np.convolve(
                        left, right
                    )
        return HarmonicSeries(product, self.denominator * other.denominator)

    def __pow__(self, exponent: Rational) -> "HarmonicSeries":
        """Raise a series that is 1 + O(n) to any power, by the binomial theorem."""
        binomials = [Fraction(1)]
        for k in range(self.order):
            binomials.append(binomials[-1] * (exponent - k) / (k + 1))
        return combination(binomials, self._less_one.powers)

    @cached_property
    def powers(self) -> list["HarmonicSeries"]:
        """The powers 1, x, x², … of a series x that is O(n), up to the last that is not zero."""
        powers = [HarmonicSeries.from_terms({(0, 0): 1}, self.order)]
        power = powers[0] * self
        while power._rows:
            powers.append(power)
            power = power * self
        return powers

    def taylor(self, coefficient: Callable[[int], Rational]) -> "HarmonicSeries":
        """Return Σ coefficient(k) xᵏ, for a series x that is O(n)."""
        return combination(map(coefficient, range(self.order + 1)), self.powers)

    def mean(self) -> "HarmonicSeries":
        """Return the average over φ."""
        k = np.arange(-self.order, self.order + 1)
        return HarmonicSeries(np.where(k == 0, self.numerators, 0), self.denominator)

    def integral(self) -> "HarmonicSeries":
        """Return 2i times the periodic part of the integral over φ, which turns zᵏ into zᵏ/k."""
        scale = math.lcm(*range(1, self.order + 1))
        factors = [scale // k if k else 0 for k in range(-self.order, self.order + 1)]
        return HarmonicSeries(
            self.numerators * np.array(factors, dtype=object), self.denominator * scale
        )

    def mean_of_product(self, other: "HarmonicSeries", harmonic: int) -> list[Fraction]:
        """Return the coefficients of 1, n, n², … in the average of z^harmonic · self · other."""
        order = self.order
        total = np.zeros(order + 1, dtype=object)
        mirrored = other.numerators[:, ::-1]
        for m, row in enumerate(self.numerators):
            # nᵐ zᵏ contributes only with the other series' terms in z^−(k + harmonic), and only
            # with those up to n^(order − m).
            columns = np.arange(order - m, order + min(m, order - m - harmonic) + 1)
            total[m:] += mirrored[: order + 1 - m, columns + harmonic] @ row[columns]
        return [Fraction(value, self.denominator * other.denominator) for value in total]

    @cached_property
    def _less_one(self) -> "HarmonicSeries":
        return self - HarmonicSeries.from_terms({(0, 0): 1}, self.order)

    @cached_property
    def _rows(self) -> list[tuple[int, Integers]]:
        """Each power of n that occurs, with its harmonics trimmed equally at both ends."""
        rows = []
        for m, row in enumerate(self.numerators):
            columns = np.flatnonzero(row)
            if columns.size:
                top_harmonic = np.abs(columns - self.order).max()
                rows.append((m, row[self.order - top_harmonic : self.order + top_harmonic + 1]))
        return rows


def combination(weights: Iterable[Rational], terms: Sequence[HarmonicSeries]) -> HarmonicSeries:
    """Return the sum of the terms, each times its weight. Spare weights are ignored."""
    scales = [Fraction(w, term.denominator) for w, term in zip(weights, terms, strict=False)]
    denominator = math.lcm(*(scale.denominator for scale in scales))
    total = np.zeros_like(terms[0].numerators)
    for scale, term in zip(scales, terms, strict=True):
        present = term.numerators != 0
        total[present] += term.numerators[present] * int(scale * denominator)
    return HarmonicSeries(total, denominator)
