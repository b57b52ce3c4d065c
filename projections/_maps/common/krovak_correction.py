"""The polynomial correction that fits the modified Krovak projection to the old Czech survey.

The coefficients are those of EPSG's method 1042, which has one polynomial for each coordinate. Let
Z be the southing plus i times the westing, both measured from the evaluation point. EPSG's
polynomials are then the real and the imaginary part of c₀ + c₁Z + c₂Z² + c₃Z³ + c₄Z̄⁴.
"""

from typing import NamedTuple

from auxcore._formula_api import Angle, Complex, Mask, Namespace, Real, Scalars
from projections._frame.formulas import ScaleFactors

_EVALUATION_POINT = 1089000, 654000
"""The southing and the westing of the evaluation point, in metres."""
_COEFFICIENTS = (
    (2.946529277e-02, 2.515965696e-02),
    (1.193845912e-07, -4.668270147e-07),
    (9.233980362e-12, 1.523735715e-12),
    (1.696780024e-18, 4.408314235e-18),
    (-3.689471323e-24, -8.331083518e-24),  # C10 and C9
)
_MAX_DISTANCE = 9_000_000
"""Within this many metres of the apex, the correction's slope is under 0.05, so it cannot fold."""

_XY = tuple[Real, Real]


def _from_evaluation_point(x: Real, y: Real) -> Complex:
    """Return Z for an easting and a northing."""
    return Complex(-y - _EVALUATION_POINT[0], -x - _EVALUATION_POINT[1])


def _conjugate(z: Complex) -> Complex:
    return Complex(z.real, -z.imag)


class KrovakCorrection(NamedTuple):
    """The correction to an easting x and a northing y, both measured from the cone's apex."""

    c: tuple[Complex, ...]

    @staticmethod
    def of(xp: Scalars) -> "KrovakCorrection":
        """Convert the coefficients to the engine's numbers."""
        return KrovakCorrection(
            tuple(Complex(xp.number(real), xp.number(imag)) for real, imag in _COEFFICIENTS)
        )

    def shift(self, x: Real, y: Real) -> _XY:
        """Return what to add to x and y."""
        c, z = self.c, _from_evaluation_point(x, y)
        z2 = z * z
        shift = c[0] + c[1] * z + (c[2] + c[3] * z) * z2 + c[4] * _conjugate(z2 * z2)
        return shift.imag, shift.real

    def remove(self, xp: Namespace, x: Real, y: Real) -> _XY:
        """Return x and y before the correction, by iteration. EPSG's inverse is its first step."""

        def step(last: _XY, corrected: _XY) -> tuple[_XY, Mask]:
            shift = self.shift(corrected[0] - last[0], corrected[1] - last[1])
            change = abs(shift[0] - last[0]) + abs(shift[1] - last[1])
            return shift, change > _MAX_DISTANCE * xp.epsilon

        x, y = xp.nan_unless(x * x + y * y < _MAX_DISTANCE**2, (x, y))
        east, north = xp.iterate_on(step, self.shift(x, y), 20, (x, y))
        return x - east, y - north

    def scale_factors(
        self, xp: Namespace, x: Real, y: Real, uncorrected: ScaleFactors
    ) -> ScaleFactors:
        """Return the factors after the correction, from x, y and the factors before it.

        The term in c₄ is the only one that is not conformal.
        """
        c, z = self.c, _from_evaluation_point(x, y)
        # These are the derivatives of the corrected point by Z and by its conjugate.
        by_z = 1 - (c[1] + (Complex(2, 0) * c[2] + Complex(3, 0) * c[3] * z) * z)
        by_conjugate = Complex(-4, 0) * c[4] * _conjugate(z * z * z)
        sin, cos = xp.sincosd(uncorrected.convergence)
        # As a northing plus i times an easting, a unit step north is cos − i sin before the
        # correction. A unit step east is i times that.
        step_north, step_east = Complex(cos, -sin), Complex(sin, cos)
        north = by_z * step_north + by_conjugate * _conjugate(step_north)
        east = by_z * step_east + by_conjugate * _conjugate(step_east)
        length, east_by_north = xp.norm(*north), east * _conjugate(north)
        k = uncorrected.h / length
        convergence = Angle(-north.imag, north.real).degrees(xp).value
        return ScaleFactors(
            uncorrected.h * length, k * east_by_north.imag, k * east_by_north.real, convergence
        )
