"""The integrals along a geodesic, as series with exact rational coefficients.

The symbols are those of C. F. F. Karney, *Algorithms for geodesics* (2013). A geodesic has an arc σ
on the auxiliary sphere, and a small parameter ε, with √(1 + k² sin²σ) = |1 − εz|/(1 − ε) for z =
exp 2iσ. Its length is that of a meridian of third flattening ε, so the series between the
parametric and rectifying latitudes serve for it. The other integrals also depend on the ellipsoid's
flattening f.

Each sum of harmonics is returned as a polynomial in y = ε cos 2σ, whose coefficients are
polynomials in ε. That takes half the work of Clenshaw's sum, and is as stable, since y is small.
"""

from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache
from math import comb

from auxcore._series.algebra import coefficients
from auxcore._series.polynomials import HarmonicSeries, combination

Row = tuple[Fraction, ...]
"""The coefficients of 1, ε, ε², …."""
Rows = tuple[Row, ...]
"""The coefficients of 1, y, y², …."""


def _in_powers(harmonics: Sequence[Sequence[Fraction]], second: list[int], lead: int) -> Rows:
    """Rewrite Σ cₗ(ε) Fₗ(x), where F₀ = 1, F₁ is `second` and Fₗ₊₁ = 2x Fₗ − Fₗ₋₁.

    With x = cos 2σ, both sin(2l + 2)σ / sin 2σ and cos(2l + 1)σ / cos σ obey this recurrence. Each
    cₗ starts at the power l + `lead` of ε. The result is a polynomial in y = εx, divided by ε to
    the power `lead`.
    """
    family = [[1], second]
    while len(family) < len(harmonics):
        family.append(
            [2 * a - b for a, b in zip([0, *family[-1]], [*family[-2], 0, 0], strict=True)]
        )
    rows = []
    for j in range(len(harmonics)):  # the power of x
        terms = list(zip(harmonics[j:], family[j:], strict=False))
        row = []
        for m in range(j + lead, len(harmonics[0])):  # the power of ε
            row.append(sum((c_l[m] * f_l[j] for c_l, f_l in terms), Fraction()))
        rows.append(tuple(row))
    return tuple(rows)


def _sines(harmonics: Sequence[Sequence[Fraction]]) -> Rows:
    """Return P, such that the sum of cₗ sin 2lσ from l = 1 is ε sin 2σ · P(y)."""
    return _in_powers(harmonics, [0, 2], 1)


def _harmonic(series: HarmonicSeries, k: int) -> Row:
    """Return the coefficient of zᵏ."""
    column = series.numerators[:, series.order + k]
    return tuple(Fraction(value, series.denominator) for value in column)


def _integral(integrand: HarmonicSeries) -> tuple[Row, Rows]:
    """Return A and P of the integral Aσ + ε sin 2σ · P(y)."""
    harmonics = [[c / k for c in _harmonic(integrand, k)] for k in range(1, integrand.order + 1)]
    return _harmonic(integrand, 0), _sines(harmonics)


@lru_cache(maxsize=8)
def _basic_series(order: int) -> tuple[HarmonicSeries, HarmonicSeries, HarmonicSeries]:
    """Return 1, k² sin²σ, and √(1 + k² sin²σ), which is ds/dσ for b = 1."""
    one = HarmonicSeries.from_terms({(0, 0): 1}, order)
    # k² = 4ε/(1 − ε)², and 4 sin²σ = 2 − z − 1/z.
    terms = {}
    for m in range(1, order + 1):
        terms[m, -1], terms[m, 0], terms[m, 1] = -m, 2 * m, -m
    k2_sin2 = HarmonicSeries.from_terms(terms, order)
    return one, k2_sin2, (one + k2_sin2) ** Fraction(1, 2)


@lru_cache(maxsize=8)
def length_series(order: int) -> tuple[Row, Rows, Rows]:
    """Return (A₁ − 1)/ε, the sum that turns σ into τ = s/(bA₁), and the sum that turns τ into σ."""

    def conversion(source: str, target: str) -> Rows:
        return _sines([(Fraction(), *row) for row in coefficients(source, target, order)])

    _, _, ds_dsigma = _basic_series(order + 1)
    return (
        _harmonic(ds_dsigma, 0)[1:],
        conversion("parametric", "rectifying"),
        conversion("rectifying", "parametric"),
    )


@lru_cache(maxsize=8)
def reduced_length_series(order: int) -> tuple[Row, Rows]:
    """Return J = I₁ − I₂, which the reduced length needs."""
    _, _, ds_dsigma = _basic_series(order)
    return _integral(ds_dsigma - ds_dsigma**-1)


def longitude_series(f: Fraction, order: int) -> tuple[Row, Rows]:
    """Return f I₃, which times sin α₀ is the sphere's longitude ω less the ellipsoid's λ."""
    one, _, ds_dsigma = _basic_series(order)
    weight = (1 - f) / (2 - f)
    return _integral(combination([f], [combination([1 - weight, weight], [one, ds_dsigma]) ** -1]))


def area_series(f: Fraction, order: int) -> Rows:
    """Return P, such that e² I₄ = cos σ · P(y)."""
    e2 = f * (2 - f)
    ep2 = e2 / (1 - e2)
    # The integrand is ½ sin σ times a divided difference of t(x) = x + √(1 + 1/x) asinh √x.
    t = [Fraction(1), Fraction(4, 3)]
    t += (
        -((-4) ** j) * Fraction(1, 2 * j * (2 * j + 1) * comb(2 * j, j))
        for j in range(2, 4 * order)
    )
    quotient = [t[-1]]
    for coefficient in reversed(t[1:-1]):
        quotient.insert(0, coefficient + ep2 * quotient[0])
    _, k2_sin2, _ = _basic_series(order)
    integrand = combination(quotient, k2_sin2.powers)
    columns = [_harmonic(integrand, k) for k in range(order + 1)] + [(Fraction(),) * (order + 1)]
    harmonics = [
        [e2 * (a - b) / (4 * k + 2) for a, b in zip(columns[k], columns[k + 1], strict=True)]
        for k in range(order + 1)
    ]
    return _in_powers(harmonics, [-1, 2], 0)
