"""Elementary functions built from arithmetic alone, so that they run on whole SIMD registers.

The C library's functions take only one point at a time. Each function here reduces its argument
exactly, with the help of fused multiply-adds, and then sums a polynomial.
"""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import NamedTuple

from auxcore._engines.compiled import polynomials
from auxcore._engines.compiled.registers import Register, Registers
from auxcore._engines.decimals import precisely
from auxcore._engines.horner import horner
from auxcore._engines.namespace import Real
from auxcore._engines.scalars import Scalars


def _two_doubles(constant: Callable[[Scalars], Real]) -> tuple[float, float]:
    """Return the double nearest to a constant, and the remainder as a second double."""
    head = float(precisely(constant))
    return head, float(precisely(lambda xp: constant(xp) - xp.number(head)))


_LN_2, _LN_2_TAIL = _two_doubles(lambda xp: xp.log(xp.number(2)))
_DEGREE, _DEGREE_TAIL = _two_doubles(lambda xp: xp.degree)
_RADIAN, _RADIAN_TAIL = _two_doubles(lambda xp: xp.radian)
_HALF_PI, _HALF_PI_TAIL = _two_doubles(lambda xp: 90 * xp.degree)


def _polynomial(coefficients: Sequence[float], x: Real) -> Real:
    """Evaluate a polynomial, given its coefficients from the constant term up.

    The odd and the even powers are summed separately, so the processor can overlap the two chains.
    """
    odd, even = (horner(coefficients[start::2], x * x) for start in (1, 2))
    return x * (x * even + odd) + coefficients[0]


class _Octant(NamedTuple):
    """Polynomials for the sine and cosine of up to 45°, given in degrees or in radians."""

    unit: float
    """The unit of the angle, in radians. Its rounding error is the first coefficient of `sin`."""
    sin: list[float]
    cos: list[float]

    @staticmethod
    def of(unit: float, tail: float) -> "_Octant":
        """Rescale the polynomials for an angle whose unit is unit + tail radians."""
        exact = Fraction(unit) + Fraction(tail)
        sin = [Fraction(c) * exact ** (3 + 2 * k) for k, c in enumerate(polynomials.SIN)]
        cos = [Fraction(c) * exact ** (2 * k) for k, c in enumerate([1, -0.5, *polynomials.COS])]
        # Adjust the x⁴ term to make up for the rounding of the x² term, exactly so at 0.7 radians.
        cos[2] += (cos[1] - Fraction(float(cos[1]))) * 2 * exact**2
        return _Octant(unit, [tail, *map(float, sin)], list(map(float, cos)))

    def sincos(self, x: Real) -> tuple[Real, Real]:
        z = x * x
        return x * self.unit + x * horner(self.sin, z), horner(self.cos, z)


_IN_DEGREES, _IN_RADIANS = _Octant.of(_DEGREE, _DEGREE_TAIL), _Octant.of(1, 0)


def _add_quadrants(quadrant: Real, sin: Real, cos: Real) -> tuple[Real, Real]:
    """Return the sine and cosine of an angle after adding from −2 to 2 right angles to it."""
    sin_turn, cos_turn = quadrant * (2 - abs(quadrant)), 1 - abs(quadrant)
    return sin * cos_turn + cos * sin_turn, cos * cos_turn - sin * sin_turn


class Elementary(Registers):
    """The namespace of compiled code."""

    _max_reduced_degrees = 224

    def reduce_turns(self, degrees: Real) -> Real:
        # Each step is exact, and takes some 50 bits off an absurdly large angle.
        def step(x: Real) -> tuple[Real, Real]:
            x = x - 360 * self.rint(x / 360)
            return x, abs(x) > 180

        return self.iterate(step, degrees, 32)

    def sincosd(self, whole: Real, rest: Real = 0) -> tuple[Real, Real]:
        def into_octant() -> tuple[Real, Real]:
            near, near_rest = self._within_reach(whole, rest)
            quadrant = self.nearest((near + near_rest) * (1 / 90))
            return near - 90 * quadrant + near_rest, quadrant

        # On a regional map no angle needs reducing. Adding zero gives the same bits as reducing.
        whole = Register(self, self.operand(whole))
        degrees = whole + rest
        is_wide = (abs(degrees) > 44).any()
        degrees, quadrant = self.redo_if((degrees + 0.0, 0), is_wide, into_octant)
        sin, cos = map(_unfused, _IN_DEGREES.sincos(degrees))
        return self.redo_if((sin, cos), is_wide, _add_quadrants, quadrant, sin, cos)

    def sincosd_latitude(self, degrees: Real) -> tuple[Real, Real]:
        size = abs(degrees)
        steep = size > 45
        sin, cos = _IN_DEGREES.sincos(self.where(steep, 90 - size, size))
        return self.copysign(self.where(steep, cos, sin), degrees), self.where(steep, sin, cos)

    def sincos(self, x: Real) -> tuple[Real, Real]:
        # Two doubles of π/2 cannot reduce a larger argument, and no latitude is one.
        x = self.nan_unless(abs(x) < 2.0**40, x)
        quadrant = self.nearest(x * (1 / _HALF_PI))
        sin, cos = _IN_RADIANS.sincos(x - _HALF_PI * quadrant - _HALF_PI_TAIL * quadrant)
        return _add_quadrants(quadrant - 4 * self.nearest(quadrant / 4), sin, cos)

    def sincos_octant(self, x: Real) -> tuple[Real, Real]:
        return _IN_RADIANS.sincos(x)

    def _atand_small(self, tangent: Real) -> Real:
        coefficients = [_RADIAN_TAIL, *(c * _RADIAN for c in polynomials.ATAN)]
        return tangent * _RADIAN + tangent * _polynomial(coefficients, tangent * tangent)

    def degrees_of_latitude(self, sin: Real, cos: Real) -> Real:
        # This needs no division. The angle is counted from the equator or the pole.
        size = abs(sin)
        lesser, greater = self.minimum(size, cos), self.maximum(cos, size)
        rest = lesser * _RADIAN + lesser * (self.arc_excess(1 - greater) * _RADIAN + _RADIAN_TAIL)
        return self.copysign(self.where(size > cos, 90 - rest, rest), sin)

    def rsqrt(self, x: Real) -> Real:
        excess = x - 1
        near_1 = excess * _polynomial(polynomials.RSQRT, excess) + 1
        return self.amend(near_1, abs(excess) > 1 / 32, super().rsqrt, x)

    def _exp_parts(self, x: Real) -> tuple[Real, Real, Real]:
        """Return p and two powers of two, whose product with 1 + p is eˣ.

        The second power is 1 unless the result is near overflow or underflow.
        """
        x = _unfused(x)
        k = self.nearest(x * (1 / _LN_2))
        r = x - _LN_2 * k - _LN_2_TAIL * k
        p = r * r * _polynomial(polynomials.EXP, r) + r

        def extreme(x: Real, k: Real, p: Real) -> tuple[Real, Real, Real]:
            normal = self.clip(k, -1000, 1000)
            beyond = self.power_of_two(self.clip(k - normal, -100, 100))
            return self.where(abs(x) < 750, p, 0), self.power_of_two(normal), beyond

        return self.amend((p, self.power_of_two(k), 1), abs(x) > 690, extreme, x, k, p)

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
        excess = s * (f - z * horner(polynomials.ATANH, z))
        return k * _LN_2 + (f - (excess - k * _LN_2_TAIL))

    def _log_extreme(self, x: Real) -> Real:
        """Return ln x for an x that is tiny, huge, infinite, zero or negative."""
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
    """Return x without its record of being a product, so that no later sum fuses with it."""
    return Register(x.xp, x.value)
