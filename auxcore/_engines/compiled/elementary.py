"""Elementary functions out of arithmetic alone: a call to the C library takes one point at a time.

Each reduces its argument exactly, with the help of fused multiply-adds, and sums a polynomial.
"""

import math
from collections.abc import Callable, Sequence

from auxcore._engines.compiled import polynomials
from auxcore._engines.compiled.registers import Register, Registers
from auxcore._engines.decimals import precisely
from auxcore._engines.namespace import Real
from auxcore._engines.scalars import Scalars


def _two_doubles(constant: Callable[[Scalars], Real]) -> tuple[float, float]:
    """Return the double nearest to a constant, and what it leaves over."""
    head = float(precisely(constant))
    return head, float(precisely(lambda xp: constant(xp) - xp.number(head)))


_LN_2, _LN_2_TAIL = _two_doubles(lambda xp: xp.log(xp.number(2)))
_DEGREE, _DEGREE_TAIL = _two_doubles(lambda xp: xp.degree)
_RADIAN, _RADIAN_TAIL = _two_doubles(lambda xp: xp.radian)
_HALF_PI, _HALF_PI_TAIL = _two_doubles(lambda xp: 90 * xp.degree)


def _polynomial(coefficients: Sequence[float], x: Real) -> Real:
    total: Real = coefficients[-1]
    for coefficient in coefficients[-2::-1]:
        total = total * x + coefficient
    return total


class Elementary(Registers):
    """The namespace of compiled code."""

    def reduce_turns(self, degrees: Real) -> Real:
        # Each step is exact, and takes some 50 bits off an absurdly large angle.
        def step(x: Real) -> tuple[Real, Real]:
            x = x - 360 * self.rint(x / 360)
            return x, abs(x) > 180

        return self.iterate(step, degrees, 32)

    def _sincos_quadrant(
        self, quadrant: Real, x: Real, unit: float, tail: float
    ) -> tuple[Real, Real]:
        """Return the sine and cosine of quadrant · π/2 + x · (unit + tail), the last within π/4."""
        radians = x * unit
        z = radians * radians
        sin = x * unit + x * (z * _polynomial([c * unit for c in polynomials.SIN], z) + tail)
        cos = z * _polynomial([-0.5, *polynomials.COS], z) + 1
        turns = quadrant - 4 * self.rint(quadrant / 4)
        sin_turn, cos_turn = turns * (2 - abs(turns)), 1 - abs(turns)
        return sin * cos_turn + cos * sin_turn, cos * cos_turn - sin * sin_turn

    def _sincosd_turn(self, whole: Real, rest: Real) -> tuple[Real, Real]:
        quadrant = self.rint((whole + rest) * (1 / 90))
        return self._sincos_quadrant(quadrant, whole - 90 * quadrant + rest, _DEGREE, _DEGREE_TAIL)

    def sincos(self, x: Real) -> tuple[Real, Real]:
        # Two doubles of π/2 cannot reduce a larger argument, and no latitude is one.
        x = self.nan_unless(abs(x) < 2.0**40, x)
        quadrant = self.rint(x * (1 / _HALF_PI))
        return self._sincos_quadrant(
            quadrant, x - _HALF_PI * quadrant - _HALF_PI_TAIL * quadrant, 1, 0
        )

    def _atand_octant(self, y: Real, x: Real) -> tuple[Real, Real]:
        upper = y > x * math.tan(math.pi / 8)
        t = self.where(upper, y / 2 - x / 2, y) / self.where(upper, y / 2 + x / 2, x)
        z = t * t
        series = _polynomial([_RADIAN_TAIL, *(c * _RADIAN for c in polynomials.ATAN)], z)
        return self.where(upper, 45, 0), t * _RADIAN + t * series

    def _exp_parts(self, x: Real) -> tuple[Real, Real, Real]:
        """Return p and two powers of two, whose product with 1 + p is eˣ."""
        x = self.clip(x, -746, 710)
        k = self.rint(x * (1 / _LN_2))
        r = x - _LN_2 * k - _LN_2_TAIL * k
        normal = self.clip(k, -1000, 1000)
        p = r * r * _polynomial(polynomials.EXP, r) + r
        return p, self.power_of_two(normal), self.power_of_two(k - normal)

    def exp(self, x: Real) -> Real:
        p, scale, extreme = self._exp_parts(x)
        return _unfused((p * scale + scale) * extreme)

    def expm1(self, x: Real) -> Real:
        p, scale, extreme = self._exp_parts(x)
        return self.copysign((p * scale + (scale - 1)) * self.maximum(extreme, 1), x)

    def _log_normal(self, x: Real, offset: int) -> Real:
        """Return ln(offset + x), for a sum well inside the range of doubles."""
        k = self.exponent((x + offset) * math.sqrt(2))
        scale = self.power_of_two(-k)
        f = x * scale + (scale - 1 if offset else -1)
        # ln(1 + f) = 2 atanh s, arranged so that the leading term is f itself, unrounded.
        s = f / (2 + f)
        z = s * s
        excess = s * (f - z * _polynomial(polynomials.ATANH, z))
        return k * _LN_2 + (f - (excess - k * _LN_2_TAIL))

    def _log_extreme(self, x: Real) -> Real:
        shift = self.where(x < 1, 200, -200)
        finite = self._log_normal(x * self.power_of_two(shift), 0) - shift * _LN_2
        return self.where(
            x > 0, self.where(x < math.inf, finite, x), self.where(x == 0, -math.inf, self.nan)
        )

    def _log(self, x: Real, offset: int) -> Real:
        x = _unfused(x)
        total = x + offset
        extreme = (total < 1e-300) | (total > 1e300)
        return self.amend(self._log_normal(x, offset), extreme, self._log_extreme, total)

    def log(self, x: Real) -> Real:
        return self._log(x, 0) if isinstance(x, Register) else math.log(x)

    def log1p(self, x: Real) -> Real:
        return self.copysign(self._log(x, 1), x)


def _unfused(x: Register) -> Register:
    """Return x as the rounded number that it is, even if it came from a product."""
    return Register(x.xp, x.value)
