"""Chebyshev's economisation, which turns a Taylor series into a near-minimax polynomial."""

from collections.abc import Callable

_TAYLOR_TERMS = 28


def economised(taylor: Callable[[int], float], low: float, high: float, terms: int) -> list[float]:
    """Shorten Σ taylor(k) zᵏ on [low, high] by trading each top power for a Chebyshev polynomial.

    The trades are tiny corrections to the terms that stay, so doubles are enough to make them.
    """
    scale, shift = 2 / (high - low), -(high + low) / (high - low)
    chebyshev = [[1.0], [shift, scale]]
    while len(chebyshev) < _TAYLOR_TERMS:
        older, last = chebyshev[-2:]
        rows = zip([*last, 0], [0, *last], [*older, 0, 0], strict=True)
        chebyshev.append([2 * (shift * a + scale * b) - c for a, b, c in rows])
    corrections = [0.0] * _TAYLOR_TERMS
    for top in range(_TAYLOR_TERMS - 1, terms - 1, -1):
        weight = (taylor(top) + corrections[top]) / chebyshev[top][top]
        for k in range(top):
            corrections[k] -= weight * chebyshev[top][k]
    return [taylor(k) + corrections[k] for k in range(terms)]
