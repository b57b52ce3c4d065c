"""The base class of the two double-precision namespaces, NumPy's and the compiled one."""

import math
from collections.abc import Callable
from decimal import Decimal
from typing import Any

from auxcore._engines.namespace import Namespace, Real

NUMBER_TYPES = frozenset({Decimal, float, int})
"""The types of a formula's constants that are rounded to doubles.

Constants of other types, such as booleans, stay Python objects, and a formula may branch on them.
"""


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
