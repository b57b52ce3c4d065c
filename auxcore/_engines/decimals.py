"""38-digit arithmetic from the standard library, so that constants reach doubles correctly rounded.

A constant that is off by one unit in the last place moves the edge of a world map by 2 nm.
"""

import decimal
import math
from collections.abc import Callable
from decimal import Decimal
from functools import lru_cache
from typing import TypeVar

from auxcore._engines.namespace import Real
from auxcore._engines.scalars import Scalars

Result = TypeVar("Result")

_CONTEXT = decimal.Context(
    prec=38, rounding=decimal.ROUND_HALF_EVEN, Emin=-9999, Emax=9999, clamp=0, traps=[]
)
_PI = Decimal("3.14159265358979323846264338327950288419717")
_decimal = _CONTEXT.create_decimal_from_float
_BITS = 136
_ONE = 1 << _BITS
"""Series are summed in integers that count units of 1/`_ONE`, which is faster."""
_DECIMAL_ONE = Decimal(_ONE)
_UNIT = decimal.Context(prec=45).divide(1, _DECIMAL_ONE)
# Taylor coefficients in those units, from the highest power down.
_EXPM1 = [_ONE // math.factorial(k) for k in range(12, 0, -1)]
"""(eˣ − 1)/x in powers of x, for |x| ≤ 1/256."""
_ATANH = [_ONE // (2 * k + 1) for k in range(6, -1, -1)]
"""(atanh z)/z in powers of z², for |z| ≤ 1/512."""
_ASINH = [_ONE * math.comb(2 * k, k) // ((-4) ** k * (2 * k + 1)) for k in range(16, -1, -1)]
"""(asinh x)/x in powers of x², for |x| ≤ 1/12."""
_SIN = [(-1) ** k * _ONE // math.factorial(2 * k + 1) for k in range(15, -1, -1)]
"""(sin x)/x in powers of x², for |x| ≤ π/4."""


def _sum_of_series(coefficients: list[int], x: Decimal) -> Decimal:
    """Sum one of the series above, whose values are all near 1."""
    units, total = int(x * _DECIMAL_ONE), 0
    for coefficient in coefficients:
        total = (total * units >> _BITS) + coefficient
    return total * _UNIT


@lru_cache(maxsize=4096)
def _expm1_of_steps(steps: int) -> tuple[Decimal, Decimal]:
    """Return x = steps/128 and eˣ − 1, from the standard library's slower function."""
    wide = _CONTEXT.copy()
    wide.prec += 4
    x = wide.divide(steps, 128)
    return x, _CONTEXT.subtract(wide.exp(x), 1)


class Decimals(Scalars):
    """The namespace of `decimal.Decimal`. Use it through `precisely`, on finite numbers."""

    for_doubles = True
    epsilon = input_epsilon = Decimal("1e-38")
    degree = _CONTEXT.divide(_PI, 180)
    radian = _CONTEXT.divide(180, _PI)
    nan = Decimal("nan")
    zero = Decimal(0)

    def number(self, value: float) -> Real:
        return _decimal(value if type(value) is int else float(value))

    def rint(self, x: Real) -> Real:
        return x.to_integral_value()

    def sqrt(self, x: Real) -> Real:
        return _CONTEXT.sqrt(x)

    def exp(self, x: Real) -> Real:
        return 1 + self.expm1(x) if x > -1 else x.exp()

    def expm1(self, x: Real) -> Real:
        rough = float(x)
        if not abs(rough) < 16:
            return x.exp() - 1
        # Take the nearest multiple of 1/128 from a cache, and the remainder from the series.
        near, whole = _expm1_of_steps(round(128 * rough))
        rest = x - near
        return whole + (1 + whole) * rest * _sum_of_series(_EXPM1, rest)

    def log(self, x: Real) -> Real:
        return self.log1p(x - 1) if 100 * x > 1 else Decimal(x).ln()

    def log1p(self, x: Real) -> Real:
        rough = math.log1p(x)
        if not abs(rough) < 16:
            return Decimal(1 + x).ln()
        # As in `expm1`. The remainder is the logarithm of a ratio near 1, which is 2 atanh z.
        whole, near = _expm1_of_steps(round(128 * rough))
        z = (x - near) / (2 + x + near)
        return whole + 2 * z * _sum_of_series(_ATANH, z * z)

    def asinh(self, x: Real) -> Real:
        if 12 * abs(x) < 1:  # as the Earth's eccentricity is
            return x * _sum_of_series(_ASINH, x * x)
        return super().asinh(x)

    def sincos(self, x: Real) -> tuple[Real, Real]:
        # Only for |x| ≤ π/4, which is all that `sincosd` asks.
        if not x or x.is_nan():
            return x, x + 1
        sin = x * _sum_of_series(_SIN, x * x)
        return sin, self.sqrt(1 - sin * sin)

    def _atand_octant(self, y: Real, x: Real) -> Real:
        # Correct a double-precision guess. Its error is so small that it equals its own tangent.
        guess = self.number(math.atan(y / x))
        sin, cos = self.sincos(guess)
        return (guess + (y * cos - x * sin) / (x * cos + y * sin)) * self.radian


_DECIMALS = Decimals()


def precisely(function: Callable[[Scalars], Result]) -> Result:
    """Return `function(xp)`, where xp is the namespace of 38-digit decimals.

    The caller's own decimal context has no effect, and is left unchanged.
    """
    with decimal.localcontext(_CONTEXT):
        return function(_DECIMALS)
