"""The forms in which formulas hold angles, so as to lose no precision.

`Split` holds degrees as a sum of two numbers, and `Angle` holds a sine and a cosine. `Complex` and
`ComplexAngle` serve the complex latitudes of the transverse Mercator projection.
"""

import math
from typing import NamedTuple

from auxcore._engines.namespace import Mask, Namespace, Real, exact_product
from auxcore._engines.scalars import Scalars


def wrap_longitude(xp: Namespace, degrees: Real) -> Real:
    """Reduce an angle to ±180°."""
    return xp.amend(degrees, abs(degrees) > 180, xp.reduce_turns, degrees)


def checked_latitude(xp: Namespace, degrees: Real) -> Real:
    """Return a latitude, or NaN if it is beyond a pole."""
    return xp.nan_unless(abs(degrees) <= 90, degrees)


def hypotenuse_parts(xp: Namespace, x: Real, y: Real) -> tuple[Real, Real]:
    """Return √(x² + y²) as the longer side and a small excess, which round less than the root."""
    longer, shorter = xp.maximum(abs(x), abs(y)), xp.minimum(abs(y), abs(x))
    return longer, shorter * shorter / xp.maximum(xp.norm(x, y) + longer, xp.epsilon**8)


class Split(NamedTuple):
    """A number held as the sum of two: `whole`, which has few significant bits, and a small `rest`.

    Sums and products of the `whole` parts are exact. So a longitude keeps its last nanometre on the
    way to metres and back, with no need of a fused multiply-add.
    """

    whole: Real
    rest: Real

    @staticmethod
    def constant(xp: Scalars, value: Real) -> "Split":
        """Split a constant after its first 26 bits."""
        mantissa, exponent = math.frexp(value)
        whole = xp.number(math.ldexp(round(mantissa * 2**26), exponent - 26))
        return Split(whole, value - whole)

    @staticmethod
    def degrees(xp: Namespace, angle: Real) -> "Split":
        """Split an angle into the nearest whole degree and the remainder."""
        whole = xp.rint(angle)
        return Split(whole, angle - whole)

    @staticmethod
    def longitude(xp: Namespace, angle: Real) -> "Split":
        """Split an angle as `degrees` does, after removing whole turns if it is beyond ±720°.

        A larger angle could have too many bits in its `whole` part for products to be exact.
        """
        return Split.degrees(xp, xp.amend(angle, abs(angle) > 720, xp.reduce_turns, angle))

    @property
    def value(self) -> Real:
        """The sum, rounded."""
        return self.whole + self.rest

    def plus(self, other: "Split") -> "Split":
        """Return self + other."""
        return Split(self.whole + other.whole, self.rest + other.rest)

    def plus_exactly(self, other: "Split") -> "Split":
        """Return self + other, where the whole parts have too many bits for an exact sum."""
        # Knuth's two-sum finds the rounding error.
        whole = self.whole + other.whole
        of_other = whole - self.whole
        lost = (self.whole - (whole - of_other)) + (other.whole - of_other)
        return Split(whole, self.rest + other.rest + lost)

    def minus(self, other: "Split") -> "Split":
        """Return self − other."""
        return Split(self.whole - other.whole, self.rest - other.rest)

    def times(self, factor: "Split") -> "Split":
        """Multiply by a factor that was made by `Split.constant`."""
        return Split(self.whole * factor.whole, self.whole * factor.rest + self.rest * factor.value)

    def scaled(self, factor: Real) -> "Split":
        """Multiply by any number. Nothing is lost even for a longitude `times` a constant."""
        whole, rest = exact_product(factor, self.whole)
        return Split(whole, self.rest * factor + rest)

    def divide_into(self, xp: Namespace, length: Real, rest: Real = 0) -> "Split":
        """Return (length + rest)/self, where self was made by `Split.constant`.

        Typically self is the length of one degree, and the result is an angle in degrees.
        """
        reciprocal = 1 / self.value
        whole = xp.rint((length + rest) * reciprocal)
        return Split(whole, (length - whole * self.whole + rest - whole * self.rest) * reciprocal)


class Angle(NamedTuple):
    """An angle held as its sine and cosine. Each keeps its relative accuracy when it is small."""

    sin: Real
    cos: Real

    @staticmethod
    def from_degrees(xp: Namespace, whole: Real, rest: Real = 0) -> "Angle":
        """Return the angle of whole + rest degrees."""
        return Angle(*xp.sincosd(whole, rest))

    @staticmethod
    def latitude(xp: Namespace, degrees: Real) -> "Angle":
        """Return the angle of a latitude from −90° to 90°, keeping the sign of zero."""
        return Angle(*xp.sincosd_latitude(degrees))

    @staticmethod
    def towards(xp: Namespace, y: Real, x: Real) -> "Angle":
        """Return the direction of (x, y)."""
        return Angle(*xp.direction(y, x))

    @staticmethod
    def towards_or_zero(xp: Namespace, y: Real, x: Real) -> "Angle":
        """Return the direction of (x, y), or the angle 0 if that vector is negligibly short."""
        return Angle.towards(xp, y, xp.where(abs(x) + abs(y) < xp.epsilon**8, 1, x))

    def degrees(self, xp: Namespace) -> Split:
        """Return the angle in degrees, from −180 to 180."""
        return Split(*xp.atan2d(self.sin, self.cos))

    def rotated(self, xp: Namespace, delta: Real) -> "Angle":
        """Add a small angle in radians. Each part gets a correction, and so rounds only once."""
        sin, cos_less_1 = xp.sincos_small(delta)
        return Angle(
            self.sin + (self.sin * cos_less_1 + self.cos * sin),
            self.cos + (self.cos * cos_less_1 - self.sin * sin),
        )

    def plus(self, other: "Angle") -> "Angle":
        """Return the sum of two angles."""
        return Angle(
            self.sin * other.cos + self.cos * other.sin, self.cos * other.cos - self.sin * other.sin
        )

    def minus(self, other: "Angle") -> "Angle":
        """Return the difference of two angles."""
        return self.plus(Angle(-other.sin, other.cos))

    def nudged(self, delta: Real) -> "Angle":
        """Add an angle in radians that is so small that its square is negligible."""
        return Angle(self.sin + delta * self.cos, self.cos - delta * self.sin)

    def mirrored(self, sign: Real) -> "Angle":
        """Return the angle multiplied by `sign`, which is 1 or −1."""
        return Angle(sign * self.sin, self.cos)

    def off_pole(self, xp: Namespace) -> "Angle":
        """Move a latitude negligibly off a pole, so that a ratio of cosines has its limit there."""
        return Angle(self.sin, xp.maximum(self.cos, xp.epsilon**2))

    def off_north_pole(self, xp: Namespace, only_if: Mask = None) -> "Angle":
        """Apply `off_pole` at the north pole alone, and only where `only_if` holds if given."""
        north = self.sin > 0
        if only_if is not None:
            north = north & only_if
        return Angle(self.sin, xp.where(north, self.off_pole(xp).cos, self.cos))


class Complex(NamedTuple):
    """A complex number as two reals, which every engine can then compute with."""

    real: Real
    imag: Real

    def __add__(self, other: "Complex") -> "Complex":  # type: ignore[override]
        return Complex(self.real + other.real, self.imag + other.imag)

    def __sub__(self, other: "Complex") -> "Complex":
        return Complex(self.real - other.real, self.imag - other.imag)

    def __rsub__(self, other: Real) -> "Complex":
        return Complex(other - self.real, -self.imag)

    def __mul__(self, other: "Complex") -> "Complex":  # type: ignore[override]
        return Complex(
            self.real * other.real - self.imag * other.imag,
            self.real * other.imag + self.imag * other.real,
        )

    def __truediv__(self, other: "Complex") -> "Complex":
        scale = 1 / (other.real * other.real + other.imag * other.imag)
        real, imag = self * Complex(other.real, -other.imag)
        return Complex(real * scale, imag * scale)


class ComplexAngle(NamedTuple):
    """The angle ξ + iη, by the circular functions of ξ and the hyperbolic functions of η."""

    xi: Angle
    sinh_eta: Real
    cosh_eta: Real

    @property
    def sin(self) -> Complex:
        """sin(ξ + iη)."""
        return Complex(self.xi.sin * self.cosh_eta, self.xi.cos * self.sinh_eta)

    @property
    def cos(self) -> Complex:
        """cos(ξ + iη)."""
        return Complex(self.xi.cos * self.cosh_eta, -self.xi.sin * self.sinh_eta)

    def shifted(self, xp: Namespace, delta: Complex) -> "ComplexAngle":
        """Add a small complex angle, as `Angle.rotated` does a real one."""
        sinh, cosh_less_1 = xp.sinhcosh_small(delta.imag)
        return ComplexAngle(
            self.xi.rotated(xp, delta.real),
            self.sinh_eta + (self.sinh_eta * cosh_less_1 + self.cosh_eta * sinh),
            self.cosh_eta + (self.cosh_eta * cosh_less_1 + self.sinh_eta * sinh),
        )

    def doubled(self) -> "ComplexAngle":
        """Return 2(ξ + iη)."""
        sin, cos = self.xi
        twice_sinh = 2 * self.sinh_eta
        xi = Angle(2 * sin * cos, (cos + sin) * (cos - sin))
        return ComplexAngle(xi, twice_sinh * self.cosh_eta, twice_sinh * self.sinh_eta + 1)
