"""The six small parameters of an ellipsoid, and the matrices T that exchange one for another.

The parameters are the three flattenings and the three squared eccentricities. The matrices are
those of C. F. F. Karney, *On auxiliary latitudes* (2024).
"""

from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache

from auxcore._checks import integer, one_of
from auxcore._series.table import MAX_ORDER

Matrix = tuple[tuple[Fraction, ...], ...]

# Each parameter is c n / (1 + p n + q n²). These are (c, p, q), as tabulated in the paper.
PARAMETERS = {
    "n": (1, 0, 0),
    "f": (2, 1, 0),
    "fp": (2, -1, 0),
    "e2": (4, 2, 1),
    "ep2": (4, -2, 1),
    "epp2": (2, 0, 1),
}


def parameter_matrix(parameter: str, in_terms_of: str, order: int) -> Matrix:
    """Return the matrix T that expands the powers of one small parameter in those of another.

    Both are among "n", "f", "fp" (f′), "e2" (e²), "ep2" (e′²) and "epp2" (e″²), and all are
    dimensionless. The result has `order` rows (1 to 40) of `order` Fractions: `T[j - 1][m - 1]`
    is the coefficient of `in_terms_of`ᵐ in `parameter`ʲ. A row of coefficients of a series in
    `parameter`, times T, is that series in `in_terms_of`.

    >>> for row in parameter_matrix("n", "e2", 3):
    ...     print(*row)
    1/4 1/8 5/64
    0 1/16 1/16
    0 0 1/64
    """
    one_of("parameter", parameter, PARAMETERS)
    one_of("in_terms_of", in_terms_of, PARAMETERS)
    order = integer("order", order, 1, MAX_ORDER)
    return reexpand(powers_in_n(parameter, order), in_terms_of)


def parameter_value(parameter: str, n: Fraction) -> Fraction:
    """Return a parameter of the ellipsoid whose third flattening is n."""
    c, p, q = PARAMETERS[parameter]
    return c * n / (1 + p * n + q * n * n)


@lru_cache(maxsize=32)
def powers_in_n(parameter: str, order: int) -> Matrix:
    """Return T(parameter, n), whose rows are the powers of the parameter as series in n."""
    c, p, q = PARAMETERS[parameter]
    rows = []
    power = [1] + [0] * order
    for _ in range(order):
        # Multiply by c n, and do the long division by 1 + p n + q n².
        quotient = [0, 0]
        for term in power[:-1]:
            quotient.append(c * term - p * quotient[-1] - q * quotient[-2])
        power = quotient[1:]
        rows.append(tuple(map(Fraction, power[1:])))
    return tuple(rows)


def reexpand(rows: Sequence[Sequence[Fraction]], parameter: str) -> Matrix:
    """Turn series in n, one a row, into series in another parameter: rows · T(n, parameter)."""
    # T(n, parameter) is the inverse of the triangular T(parameter, n), so substitute forward.
    powers = powers_in_n(parameter, len(rows))
    result = []
    for row in rows:
        solved: list[Fraction] = []
        for m, term in enumerate(row):
            known = sum(x * powers[j][m] for j, x in enumerate(solved) if x and powers[j][m])
            solved.append((term - known) / powers[m][m])
        result.append(tuple(solved))
    return tuple(result)
