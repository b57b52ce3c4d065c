"""G(t) = t − sin t cos t, the area of the segment of a unit circle whose arc is 2t.

The two terms nearly cancel for small t, so G is summed as a Taylor series. It is also half
of 2t − sin 2t, by which an arc of the unit circle exceeds its extent along the tangent.
"""

import itertools
import math
from functools import lru_cache
from typing import NamedTuple

from auxcore._formula_api import Polynomial, Real, Scalars, horner


class SegmentArea(NamedTuple):
    """The function G, for t in radians and up to 45°."""

    series: Polynomial
    """G(t)/t³ as a polynomial in t²."""

    @staticmethod
    @lru_cache(maxsize=8)
    def of(xp: Scalars) -> "SegmentArea":
        """Take every term that is large enough to matter at 45°, in the engine's precision."""
        negligible = xp.number(2.0**-55) if xp.for_doubles else xp.epsilon
        largest_t2 = (45 * xp.degree) ** 2
        coefficients = []
        for k in itertools.count():
            coefficient = xp.number(4 * (-4) ** k) / math.factorial(2 * k + 3)
            if abs(coefficient) * largest_t2**k <= negligible:
                break
            coefficients.append(coefficient)
        return SegmentArea(tuple(coefficients))

    def __call__(self, t: Real) -> Real:
        t2 = t * t
        return t * t2 * horner(self.series, t2)
