"""The polynomial by which the modified Krovak projection follows the old Czech survey.

Its numbers are those of EPSG's method 1042. With Z for a southing plus i times a westing, from
the evaluation point, EPSG's two polynomials are the parts of c₀ + c₁Z + c₂Z² + c₃Z³ + c₄Z̄⁴.
"""

from typing import NamedTuple

from auxcore._formula_api import Angle, Complex, Mask, Namespace, Real, Scalars
from projections._frame.formulas import ScaleFactors

_EVALUATION_POINT = 1089000, 654000
_COEFFICIENTS = (
    (2.946529277e-02, 2.515965696e-02),
    (1.193845912e-07, -4.668270147e-07),
    (9.233980362e-12, 1.523735715e-12),
    (1.696780024e-18, 4.408314235e-18),
    (-3.689471323e-24, -8.331083518e-24),  # C10 and C9
)
FARTHEST = 9_000_000
"""The metres from the apex within which the correction has a slope under 0.05, so cannot fold."""

_Pair = tuple[Real, Real]


def _reduced(x: Real, y: Real) -> Complex:
    return Complex(-y - _EVALUATION_POINT[0], -x - _EVALUATION_POINT[1])


def _conjugate(z: Complex) -> Complex:
    return Complex(z.real, -z.imag)


class Correction(NamedTuple):
    """The correction, for eastings and northings from the apex."""

    c: tuple[Complex, ...]

    @staticmethod
    def of(xp: Scalars) -> "Correction":
        return Correction(tuple(Complex(*map(xp.number, pair)) for pair in _COEFFICIENTS))

    def shift(self, x: Real, y: Real) -> _Pair:
        """Return what to add to x and y."""
        c, z = self.c, _reduced(x, y)
        z2 = z * z
        shift = c[0] + c[1] * z + (c[2] + c[3] * z) * z2 + c[4] * _conjugate(z2 * z2)
        return shift.imag, shift.real

    def removed(self, xp: Namespace, x: Real, y: Real) -> _Pair:
        """Undo the correction. EPSG's inverse is the first step of this iteration."""

        def step(last: _Pair, goal: _Pair) -> tuple[_Pair, Mask]:
            shift = self.shift(goal[0] - last[0], goal[1] - last[1])
            return shift, abs(shift[0] - last[0]) + abs(shift[1] - last[1]) > FARTHEST * xp.epsilon

        x, y = xp.nan_unless(x * x + y * y < FARTHEST**2, (x, y))
        east, north = xp.iterate_on(step, self.shift(x, y), 20, (x, y))
        return x - east, y - north

    def scale_factors(self, xp: Namespace, x: Real, y: Real, plain: ScaleFactors) -> ScaleFactors:
        """Return the derivatives, from those before the correction. Only c₄ is not conformal."""
        c, z = self.c, _reduced(x, y)
        by_z = 1 - (c[1] + (Complex(2, 0) * c[2] + Complex(3, 0) * c[3] * z) * z)
        by_conjugate = Complex(-4, 0) * c[4] * _conjugate(z * z * z)
        sin, cos = xp.sincosd(plain.convergence)
        # A unit step north is (cos, −sin) as a northing and an easting, and one east is i times it.
        north, east = (
            by_z * step + by_conjugate * _conjugate(step)
            for step in (Complex(cos, -sin), Complex(sin, cos))
        )
        length, turned = xp.norm(*north), east * _conjugate(north)
        k = plain.h / length
        convergence = Angle(-north.imag, north.real).degrees(xp).value
        return ScaleFactors(plain.h * length, k * turned.imag, k * turned.real, convergence)
