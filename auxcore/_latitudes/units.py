"""The three ways of giving a latitude. Formulas see only its size; the sign is put back after."""

from abc import ABC, abstractmethod

from auxcore._angles import Angle, Complex, ComplexAngle
from auxcore._engines.namespace import Namespace, Real
from auxcore._latitudes.tangents import angle_of_tangent


class Unit(ABC):
    """Reads and writes latitudes from the equator to the north pole."""

    @abstractmethod
    def angle(self, xp: Namespace, size: Real) -> Angle:
        """Read a latitude; NaN beyond the pole."""

    @abstractmethod
    def write(self, xp: Namespace, angle: Angle, delta: Real = 0) -> Real:
        """Write a latitude, plus δ radians."""

    @abstractmethod
    def shifted(self, xp: Namespace, size: Real, angle: Angle, reduced_delta: Real) -> Real:
        """Add δ = reduced_delta · sin ζ cos ζ radians to a latitude ζ, given in both forms."""

    @abstractmethod
    def complex_angle(self, xp: Namespace, z: Complex) -> tuple[ComplexAngle, Real]:
        """Read a complex latitude, and return its imaginary part in radians too."""

    @abstractmethod
    def complex_shifted(self, xp: Namespace, z: Complex, delta: Complex) -> Complex:
        """Add δ radians to a complex latitude."""

    def tangent(self, xp: Namespace, size: Real) -> Real:
        """Read a latitude as its tangent."""
        return xp.quotient(*self.angle(xp, size))

    def from_tangent(self, xp: Namespace, tangent: Real) -> Real:
        """Write the latitude that has this tangent."""
        steep = tangent > 1 / xp.epsilon**2
        return self.write(xp, Angle(xp.where(steep, 1, tangent), xp.where(steep, 0, 1)))


class Degrees(Unit):
    """Degrees."""

    def per_radian(self, xp: Namespace) -> Real:
        """Return the size of a radian."""
        return xp.radian

    def _pair(self, xp: Namespace, x: Real) -> Angle:
        return Angle.from_degrees(xp, x)

    def angle(self, xp: Namespace, size: Real) -> Angle:
        return self._pair(xp, xp.nan_unless(size <= 90, size))

    def write(self, xp: Namespace, angle: Angle, delta: Real = 0) -> Real:
        whole, rest = angle.degrees(xp)
        return whole + (rest + delta * xp.radian)

    def shifted(self, xp: Namespace, size: Real, angle: Angle, reduced_delta: Real) -> Real:
        return size + reduced_delta * self.per_radian(xp) * angle.cos * angle.sin

    def complex_angle(self, xp: Namespace, z: Complex) -> tuple[ComplexAngle, Real]:
        eta = z.imag / self.per_radian(xp)
        return ComplexAngle(self._pair(xp, z.real), *xp.sinhcosh(eta)), eta

    def complex_shifted(self, xp: Namespace, z: Complex, delta: Complex) -> Complex:
        return z + Complex(delta.real * self.per_radian(xp), delta.imag * self.per_radian(xp))


class Radians(Degrees):
    """Radians."""

    def per_radian(self, xp: Namespace) -> Real:
        return 1

    def _pair(self, xp: Namespace, x: Real) -> Angle:
        return Angle(*xp.sincos(x))

    def angle(self, xp: Namespace, size: Real) -> Angle:
        # The caller's π/2 is rounded, and is the pole all the same.
        sin, cos = self._pair(xp, xp.nan_unless(size < 2, size))
        cos = xp.where(abs(cos) <= xp.input_epsilon, 0, cos)
        return xp.nan_unless(cos >= 0, Angle(sin, cos))

    def write(self, xp: Namespace, angle: Angle, delta: Real = 0) -> Real:
        whole, rest = angle.degrees(xp)
        return whole * xp.degree + (rest * xp.degree + delta)


class Tangent(Unit):
    """The tangent of the latitude."""

    def angle(self, xp: Namespace, size: Real) -> Angle:
        return angle_of_tangent(xp, size)

    def write(self, xp: Namespace, angle: Angle, delta: Real = 0) -> Real:
        sin, cos = angle.rotated(xp, delta)
        return xp.quotient(sin, abs(cos))

    def shifted(self, xp: Namespace, size: Real, angle: Angle, reduced_delta: Real) -> Real:
        # tan(ζ + δ) = tan ζ (1 + g/(1 − g sin²ζ)), where g = tan δ / (sin ζ cos ζ) has no poles.
        delta = xp.maximum(abs(reduced_delta * angle.sin * angle.cos), xp.epsilon)
        sin, cos_less_1 = xp.sincos_small(delta)
        g = reduced_delta * sin / (delta * (1 + cos_less_1))
        return size * (1 + g / (1 - g * angle.sin * angle.sin))

    def complex_angle(self, xp: Namespace, z: Complex) -> tuple[ComplexAngle, Real]:
        # exp 2iζ = (1 + iz)/(1 − iz).
        below = z.real * z.real + (1 - abs(z.imag)) * (1 - abs(z.imag))
        eta = xp.copysign(xp.log1p(4 * abs(z.imag) / below) / 4, z.imag)
        whole, rest = xp.atan2d(2 * z.real, (1 - z.imag) * (1 + z.imag) - z.real * z.real)
        return ComplexAngle(Angle.from_degrees(xp, whole / 2, rest / 2), *xp.sinhcosh(eta)), eta

    def complex_shifted(self, xp: Namespace, z: Complex, delta: Complex) -> Complex:
        turn = ComplexAngle(Angle(*xp.sincos(delta.real)), *xp.sinhcosh(delta.imag))
        return (z * turn.cos + turn.sin) / (turn.cos - z * turn.sin)

    def tangent(self, xp: Namespace, size: Real) -> Real:
        return size

    def from_tangent(self, xp: Namespace, tangent: Real) -> Real:
        return tangent


DEGREES = Degrees()
UNITS = {"degrees": DEGREES, "radians": Radians(), "tangent": Tangent()}
