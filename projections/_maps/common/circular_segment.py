"""G(t) = t − sin t cos t, the area of the segment of a unit circle whose arc is 2t."""

import itertools
import math
from typing import NamedTuple

from auxcore._formula_api import Namespace, Real, Scalars, Table


class Segment(NamedTuple):
    """G for t up to 45°, by a series, since the difference cancels."""

    series: Table
    """The coefficients of G(t)/t³ in t², from the last."""

    @staticmethod
    def of(xp: Scalars) -> "Segment":
        """Take as many terms as the engine's numbers can tell apart."""
        smallest, z = xp.number(2.0**-55) if xp.for_doubles else xp.epsilon, (45 * xp.degree) ** 2
        terms = (xp.number(4 * (-4) ** k) / math.factorial(2 * k + 3) for k in itertools.count())
        needed = itertools.takewhile(
            lambda pair: abs(pair[1]) * z ** pair[0] > smallest, enumerate(terms)
        )
        return Segment(Table(reversed([term for _, term in needed])))

    def __call__(self, xp: Namespace, t: Real) -> Real:
        z = t * t
        return t * z * xp.fold(lambda total, c: total * z + c, 0, self.series)
