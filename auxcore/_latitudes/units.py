"""The units in which a caller gives and gets latitudes: degrees, radians and tangents.

Real latitudes are handled as magnitudes, from the equator to the north pole. The formula that calls
these methods restores the sign.
"""

from abc import ABC, abstractmethod

from auxcore._angles import Angle, Complex, ComplexAngle
from auxcore._engines.namespace import Namespace, Real
from auxcore._latitudes.tangents import angle_of_tangent


class LatitudeUnit(ABC):
    """Converts latitudes between one unit and the sines and cosines that formulas use."""

    @abstractmethod
    def angle(self, xp: Namespace, magnitude: Real) -> Angle:
        """Return the sine and cosine of a latitude in this unit, or NaN beyond the pole."""

    @abstractmethod
    def from_angle(self, xp: Namespace, angle: Angle, delta: Real = 0) -> Real:
        """Return a latitude plus δ radians, in this unit."""

    @abstractmethod
    def shifted(self, xp: Namespace, magnitude: Real, angle: Angle, reduced_delta: Real) -> Real:
        """Return ζ + δ in this unit, where δ is reduced_delta · sin ζ cos ζ radians.

        The latitude ζ is given twice: in this unit as `magnitude`, and as `angle`.
        """

    @abstractmethod
    def complex_angle(self, xp: Namespace, z: Complex) -> tuple[ComplexAngle, Real]:
        """Return a complex latitude in this unit as an angle, and its imaginary part in radians."""

    @abstractmethod
    def complex_shifted(self, xp: Namespace, z: Complex, delta: Complex) -> Complex:
        """Add δ radians to a complex latitude in this unit."""

    def tangent(self, xp: Namespace, magnitude: Real) -> Real:
        """Return the tangent of a latitude in this unit."""
        return xp.quotient(*self.angle(xp, magnitude))

    def from_tangent(self, xp: Namespace, tangent: Real) -> Real:
        """Return the latitude that has this tangent, in this unit."""
        steep = tangent > 1 / xp.epsilon**2
        return self.from_angle(xp, Angle(xp.where(steep, 1, tangent), xp.where(steep, 0, 1)))


class DegreeUnit(LatitudeUnit):
    """Latitudes in degrees."""

    def per_radian(self, xp: Namespace) -> Real:
        """Return how many of this unit make one radian."""
        return xp.radian

    def _sincos(self, xp: Namespace, x: Real) -> Angle:
        return Angle.from_degrees(xp, x)

    def angle(self, xp: Namespace, magnitude: Real) -> Angle:
        return self._sincos(xp, xp.nan_unless(magnitude <= 90, magnitude))

    def from_angle(self, xp: Namespace, angle: Angle, delta: Real = 0) -> Real:
        whole, rest = xp.atand_half_plane(*angle)
        return whole + (rest + delta * xp.radian)

    def shifted(self, xp: Namespace, magnitude: Real, angle: Angle, reduced_delta: Real) -> Real:
        return magnitude + reduced_delta * self.per_radian(xp) * angle.cos * angle.sin

    def complex_angle(self, xp: Namespace, z: Complex) -> tuple[ComplexAngle, Real]:
        eta = z.imag / self.per_radian(xp)
        return ComplexAngle(self._sincos(xp, z.real), *xp.sinhcosh(eta)), eta

    def complex_shifted(self, xp: Namespace, z: Complex, delta: Complex) -> Complex:
        return z + Complex(delta.real * self.per_radian(xp), delta.imag * self.per_radian(xp))


class RadianUnit(DegreeUnit):
    """Latitudes in radians."""

    def per_radian(self, xp: Namespace) -> Real:
        return 1

    def _sincos(self, xp: Namespace, x: Real) -> Angle:
        return Angle(*xp.sincos(x))

    def angle(self, xp: Namespace, magnitude: Real) -> Angle:
        # An angle within rounding error of π/2 counts as the pole.
        sin, cos = self._sincos(xp, xp.nan_unless(magnitude < 2, magnitude))
        cos = xp.where(abs(cos) <= xp.input_epsilon, 0, cos)
        return xp.nan_unless(cos >= 0, Angle(sin, cos))

    def from_angle(self, xp: Namespace, angle: Angle, delta: Real = 0) -> Real:
        whole, rest = xp.atand_half_plane(*angle)
        return whole * xp.degree + (rest * xp.degree + delta)


class TangentUnit(LatitudeUnit):
    """Latitudes given by their tangents."""

    def angle(self, xp: Namespace, magnitude: Real) -> Angle:
        return angle_of_tangent(xp, magnitude)

    def from_angle(self, xp: Namespace, angle: Angle, delta: Real = 0) -> Real:
        sin, cos = angle.rotated(xp, delta)
        return xp.quotient(sin, abs(cos))

    def shifted(self, xp: Namespace, magnitude: Real, angle: Angle, reduced_delta: Real) -> Real:
        # tan(ζ + δ) = tan ζ (1 + g/(1 − g sin²ζ)), where g = tan δ / (sin ζ cos ζ) has no poles.
        delta = xp.maximum(abs(reduced_delta * angle.sin * angle.cos), xp.epsilon)
        sin, cos_less_1 = xp.sincos_small(delta)
        g = reduced_delta * sin / (delta * (1 + cos_less_1))
        return magnitude * (1 + g / (1 - g * angle.sin * angle.sin))

    def complex_angle(self, xp: Namespace, z: Complex) -> tuple[ComplexAngle, Real]:
        # exp 2iζ = (1 + iz)/(1 − iz).
        denominator = z.real * z.real + (1 - abs(z.imag)) * (1 - abs(z.imag))
        eta = xp.copysign(xp.log1p(4 * abs(z.imag) / denominator) / 4, z.imag)
        whole, rest = xp.atan2d(2 * z.real, (1 - z.imag) * (1 + z.imag) - z.real * z.real)
        return ComplexAngle(Angle.from_degrees(xp, whole / 2, rest / 2), *xp.sinhcosh(eta)), eta

    def complex_shifted(self, xp: Namespace, z: Complex, delta: Complex) -> Complex:
        turn = ComplexAngle(Angle(*xp.sincos(delta.real)), *xp.sinhcosh(delta.imag))
        return (z * turn.cos + turn.sin) / (turn.cos - z * turn.sin)

    def tangent(self, xp: Namespace, magnitude: Real) -> Real:
        return magnitude

    def from_tangent(self, xp: Namespace, tangent: Real) -> Real:
        return tangent


DEGREES = DegreeUnit()
UNITS = {"degrees": DEGREES, "radians": RadianUnit(), "tangent": TangentUnit()}
