"""G(t) = t − sin t cos t, the area of the segment of a unit circle whose arc is 2t.

The two terms nearly cancel for small t, so G is summed as a Taylor series. The Mollweide and
polyconic projections use it.
"""

import itertools
import math
from typing import NamedTuple

from auxcore._formula_api import Namespace, Real, Scalars, Table


class SegmentArea(NamedTuple):
    """The function G, for t in radians and up to 45°."""

    series: Table
    """The coefficients of G(t)/t³ as a polynomial in t², with the highest power first."""

    @staticmethod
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
        return SegmentArea(Table(reversed(coefficients)))

    def __call__(self, xp: Namespace, t: Real) -> Real:
        t2 = t * t
        return t * t2 * xp.fold(lambda total, c: total * t2 + c, 0, self.series)
