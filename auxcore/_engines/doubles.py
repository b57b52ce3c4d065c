"""The base class of the two double-precision namespaces, NumPy's and the compiled one."""

import math
from abc import abstractmethod
from collections.abc import Callable
from decimal import Decimal
from functools import cache
from typing import Any

from auxcore._engines.economise import economised
from auxcore._engines.horner import horner
from auxcore._engines.namespace import Namespace, Real

NUMBER_TYPES = frozenset({Decimal, float, int})
"""The types of a formula's constants that are rounded to doubles.

Constants of other types, such as booleans, stay Python objects, and a formula may branch on them.
"""
_TAN_SIXTEENTH_TURN = math.tan(math.tau / 16)


@cache
def _arc_excess_polynomial() -> list[float]:
    """Return (t/sin t − 1)/v as a polynomial in v = 1 − cos t, for t up to 45°."""
    return economised(lambda k: math.prod(j / (2 * j + 1) for j in range(1, k + 2)), 0, 0.293, 12)


class Doubles(Namespace):
    """IEEE double precision."""

    epsilon = input_epsilon = 2.0**-53
    degree = math.pi / 180
    radian = 180 / math.pi
    nan = math.nan
    zero = 0.0

    _max_reduced_degrees: int
    """The most degrees, either way, that `sincosd` takes without reducing them. It is over 180."""

    def _within_reach(self, whole: Real, rest: Real) -> tuple[Real, Real]:
        """Subtract whole turns from an angle in two parts, if it is over `_max_reduced_degrees`."""

        def reduced(whole: Real, rest: Real) -> tuple[Real, Real]:
            whole, rest = self.reduce_turns(whole), self.reduce_turns(rest)
            return whole - 360 * self.rint((whole + rest) / 360), rest

        wide = abs(whole + rest) > self._max_reduced_degrees
        return self.amend((whole, rest), wide, reduced, whole, rest)

    @abstractmethod
    def _atand_small(self, tangent: Real) -> Real:
        """Return the arctangent in degrees, if that is at most 22½° either way."""

    def atand_quadrant(self, y: Real, x: Real) -> tuple[Real, Real]:
        # Count the angle from the nearest of 0°, 45° and 90°. The halves prevent an overflow.
        is_flat, is_steep = y <= x * _TAN_SIXTEENTH_TURN, x < y * _TAN_SIXTEENTH_TURN
        from_0, from_90 = (0, y, self.where(x == 0, 1, x)), (90, -x, y)
        from_45 = 45, y / 2 - x / 2, y / 2 + x / 2
        whole, rise, run = self.either(is_steep, from_90, self.either(is_flat, from_0, from_45))
        return whole, self._atand_small(rise / run)

    def arc_excess(self, versine: Real) -> Real:
        return versine * horner(_arc_excess_polynomial(), versine)

    def sincos_small(self, x: Real) -> tuple[Real, Real]:
        return self._taylor_pair(x, -x * x, super().sincos_small)

    def sinhcosh_small(self, x: Real) -> tuple[Real, Real]:
        return self._taylor_pair(x, x * x, super().sinhcosh_small)

    def _taylor_pair(self, x: Real, z: Real, general: Callable[[Real], Any]) -> tuple[Real, Real]:
        """Return sin x and cos x − 1 if z is −x², or sinh x and cosh x − 1 if z is x².

        Where x is too large for the short series, the result is `general(x)`.
        """
        # Three terms of each Taylor series serve the differences between terrestrial latitudes.
        odd = x + x * z * (z * (1 / 120) + 1 / 6)
        even_less_1 = z * (z * (1 / 24 + z * (1 / 720)) + 1 / 2)
        return self.amend((odd, even_less_1), abs(z) > 2.0**-14, general, x)
