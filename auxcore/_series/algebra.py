"""The coefficients of the series between latitudes, derived exactly from their definitions.

These are the matrices C of C. F. F. Karney, *On auxiliary latitudes* (2024). The paper reverts and
composes series, but here one formula gives all 30 conversions from a latitude ζ to a latitude η.
Integrating by parts, the coefficient of sin 2lζ in η − ζ is

    F_l = ⟨exp(2ilζ) dη/dφ⟩ / l,

where ⟨ ⟩ is the average over the geographic latitude φ. So each latitude need only be known by its
derivative with respect to φ.
"""

from fractions import Fraction
from functools import lru_cache
from math import factorial

from auxcore._checks import LATITUDES, integer, one_of
from auxcore._series.parameters import PARAMETERS, Matrix, powers_in_n, reexpand
from auxcore._series.polynomials import HarmonicSeries, combination
from auxcore._series.table import MAX_ORDER


def coefficients(source: str, target: str, order: int, *, parameter: str = "n") -> Matrix:
    """Return the exact coefficients of the series that converts one latitude to another.

    The result C has `order` rows (1 to 40) of `order` Fractions. With the source latitude ζ and
    the target latitude η in radians, and p the small parameter ("n", "f", "fp", "e2", "ep2" or
    "epp2"),

        η = ζ + Σ C[l - 1][m - 1] pᵐ sin 2lζ,    l and m from 1 to `order`.

    >>> for row in coefficients("geographic", "conformal", 3):
    ...     print(*row)
    -2 2/3 4/3
    0 5/3 -16/15
    0 0 -26/15
    """
    one_of("source", source, LATITUDES)
    one_of("target", target, LATITUDES)
    one_of("parameter", parameter, PARAMETERS)
    order = integer("order", order, 1, MAX_ORDER)
    return reexpand(_coefficients_in_n(source, target, order), parameter)


@lru_cache(maxsize=256)
def _coefficients_in_n(source: str, target: str, order: int) -> Matrix:
    slope = _slope(target, order)
    rows = []
    for harmonic, phase in enumerate(_phases(source, order), start=1):
        average = phase.mean_of_product(slope, harmonic)
        rows.append(tuple(term / harmonic for term in average[1:]))
    return tuple(rows)


@lru_cache(maxsize=len(LATITUDES))
def _phases(latitude: str, order: int) -> list[HarmonicSeries]:
    """Return exp(2il(ζ − φ)) for l from 1 to order."""
    shift = _slope(latitude, order).integral()  # 2i(ζ − φ)
    return [
        combination((Fraction(harmonic**k, factorial(k)) for k in range(order + 1)), shift.powers)
        for harmonic in range(1, order + 1)
    ]


@lru_cache(maxsize=4 * len(LATITUDES))
def _slope(latitude: str, order: int) -> HarmonicSeries:
    """Return dη/dφ for the latitude η."""
    one = HarmonicSeries.from_terms({(0, 0): 1}, order)
    in_n = list(enumerate(powers_in_n("e2", order)[0], start=1))
    sin2 = {-1: Fraction(-1, 4), 0: Fraction(1, 2), 1: Fraction(-1, 4)}  # sin²φ in powers of z
    e2 = HarmonicSeries.from_terms({(m, 0): c for m, c in in_n}, order)
    y = HarmonicSeries.from_terms({(m, k): c * s for m, c in in_n for k, s in sin2.items()}, order)
    w2 = one - y  # 1 − e² sin²φ

    match latitude:
        case "geographic":
            slope = one
        case "parametric":  # tan β = (1 − f) tan φ
            slope = w2**-1
        case "geocentric":  # tan θ = (1 − e²) tan φ
            slope = (w2 - y * (one - e2)) ** -1
        case "rectifying":  # dμ ∝ ρ dφ
            slope = w2 ** Fraction(-3, 2)
        case "conformal":  # dχ = cos χ dψ
            slope = (w2 * _cos_phi_over_cos_chi(e2, y)) ** -1
        case _:  # authalic: cos ξ dξ ∝ ρ ν cos φ dφ
            slope = w2**-2 * _cos2_xi_over_cos2_phi(e2, y) ** Fraction(-1, 2)

    # All latitudes agree at the equator and the pole, which supplies the constant factor.
    return slope * slope.mean() ** -1


def _cos_phi_over_cos_chi(e2: HarmonicSeries, y: HarmonicSeries) -> HarmonicSeries:
    """Return cosh δ − sin φ sinh δ, where δ = e atanh(e sin φ) and y = e² sin²φ."""
    # δ is odd in sin φ and so has no series in exp(2iφ), but δ² and δ sin φ have.
    ratio = y.taylor(lambda k: Fraction(1, 2 * k + 1))  # δ / (e² sin φ)
    delta_sin_phi = y * ratio
    delta2 = e2 * ratio * delta_sin_phi
    cosh = delta2.taylor(lambda k: Fraction(1, factorial(2 * k)))
    sinh_over_delta = delta2.taylor(lambda k: Fraction(1, factorial(2 * k + 1)))
    return cosh - delta_sin_phi * sinh_over_delta


def _cos2_xi_over_cos2_phi(e2: HarmonicSeries, y: HarmonicSeries) -> HarmonicSeries:
    """Return (Q(e²)² − sin²φ Q(y)²) / cos²φ, where y = e² sin²φ.

    The paper's q(sin φ) is 2 sin φ Q(y), so this is cos²ξ / cos²φ up to a constant factor.
    """
    weights = [Fraction(k + 1, 2 * k + 1) for k in range(y.order + 1)]
    q, q_pole = combination(weights, y.powers), combination(weights, e2.powers)
    # Divide by cos²φ term by term: quotients[k] = (e²ᵏ − yᵏ) / cos²φ.
    quotients = [HarmonicSeries.from_terms({}, y.order)]
    for power in y.powers[:-1]:
        quotients.append(e2 * (quotients[-1] + power))
    return q * q + (q_pole + q) * combination(weights, quotients)
