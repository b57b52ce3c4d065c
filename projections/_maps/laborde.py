"""Laborde's oblique conformal projection of Madagascar, which is EPSG's method 9813.

The ellipsoid goes to Gauss's sphere, and that to its transverse Mercator map, H, a complex number
whose real part runs north. A cubic then turns the line of least distortion to the azimuth α:

    y + ix = R (H + G H³),    G = (1 − cos 2α + i sin 2α)/12.

These are EPSG's closed formulas. PROJ has a series in λ for H, which is up to 8 cm off in
Madagascar. The inverse solves the cubic by Newton's method.
"""

from dataclasses import dataclass
from typing import NamedTuple

from auxcore._formula_api import (
    Angle,
    Complex,
    GaussSphere,
    Namespace,
    Real,
    Scalars,
    precisely,
    psi,
)
from auxcore._runtime import number
from projections._definitions.angles import parse_longitude
from projections._definitions.declarations import EpsgMethod, ProjName
from projections._frame.domain import Domain
from projections._frame.formulas import RawProjection, ScaleFactors
from projections._frame.units import checked_magnitude
from projections._maps.common.double_projection import (
    DoubleProjection,
    conformal_scale_factors,
    double_projection_domain,
)
from projections._maps.common.newton import solve_by_newton
from projections._maps.common.unit_vectors import Vector, from_local, to_local
from projections._projection import Projection

_REACH = 60
"""The map shows so many degrees of the sphere round its centre. By 63° the cubic may fold over."""


class _LabordePlane(NamedTuple):
    """The second step, as a `SphereProjection`."""

    centre: Angle
    radius: Real
    """R: the sphere's radius in metres, times the scale factor."""
    g: Complex
    least_up: Real
    """The cosine of the greatest arc from the centre, with the tolerance for a point on the rim."""

    def _h(self, xp: Namespace, point: Vector) -> Complex:
        """Return H, or NaN outside the domain."""
        east, north, up = to_local(self.centre, point)
        up = xp.nan_unless(up >= self.least_up - 16 * xp.input_epsilon, up)
        along = Angle(north, up).degrees(xp).value * xp.degree
        return Complex(along, psi(xp, Angle(east, xp.norm(north, up))))

    def _slope(self, h: Complex) -> Complex:
        """Return the derivative of the cubic."""
        real, imag = self.g * (h * h)
        return Complex(1 + 3 * real, 3 * imag)

    def project(self, xp: Namespace, point: Vector) -> tuple[Real, Real]:
        h = self._h(xp, point)
        north, east = h + self.g * (h * h) * h
        return self.radius * east, self.radius * north

    def unproject(self, xp: Namespace, x: Real, y: Real) -> Vector:
        def step_at(h: Complex, w: Complex) -> Complex:
            return (h - w + self.g * (h * h) * h) / self._slope(h)

        w = Complex(y / self.radius, x / self.radius)
        w = xp.nan_unless(abs(w.real) + abs(w.imag) < 3, w)
        h = solve_by_newton(xp, step_at, w, w, 16)
        sin, cos = xp.sincos(h.real)
        sinh, cosh = xp.sinhcosh(xp.clip(h.imag, -2, 2))
        sech = xp.nan_unless(cos >= self.least_up * cosh, 1 / cosh)
        return from_local(self.centre, (sinh * sech, sin * sech, cos * sech))

    def scale_factors(self, xp: Namespace, point: Vector, north: Vector) -> ScaleFactors:
        e, n, up = to_local(self.centre, point)
        # These are the derivatives of e, n and up for a step north.
        d_e, d_n, d_up = to_local(self.centre, north)
        d_y, d_x = self._slope(self._h(xp, point)) * Complex(up * d_n - n * d_up, d_e)
        k = self.radius * xp.norm(d_x, d_y) / (1 - e * e)
        return conformal_scale_factors(xp, k, d_x, d_y)


@dataclass(frozen=True, kw_only=True, repr=False)
class Laborde(Projection):
    """The oblique conformal projection of Madagascar's grid, EPSG:8441.

    Its centre is at `lon_0` and `lat_0` degrees, and has the scale `k_0`. The line of least
    distortion runs through it at the azimuth `azi`. The map shows 60° round the centre. The other
    parameters are those of `Projection`.

    >>> madagascar = Laborde(lat_0=-18.9, lon_0=46.437229167, azi=18.9, k_0=0.9995,
    ...                      x_0=4e5, y_0=8e5, ellipsoid="intl")
    >>> [round(metres, 3) for metres in madagascar.forward(44.457572222, -16.1898)]
    [188333.848, 1098841.091]
    """

    lat_0: float = 0.0
    azi: float = 0.0
    k_0: float = 1.0

    _PROJ = (ProjName("labrd", parsers={"azi": parse_longitude}),)
    _EPSG = (
        EpsgMethod(
            9813,
            "Laborde Oblique Mercator",
            ("lat_0", "k_0"),
            renamed={
                **dict.fromkeys(
                    (8813, "Azimuth at projection centre", "Azimuth of initial line", "azimuth"),
                    "azi",
                ),
                **dict.fromkeys(
                    (8815, "Scale factor at projection centre", "Scale factor on initial line"),
                    "k_0",
                ),
            },
        ),
    )
    _CF = ()

    def _domain(self) -> Domain:
        def domain(xp: Scalars) -> Domain:
            sphere = GaussSphere.of(xp, self.ellipsoid, self.lat_0)
            antipode = from_local(sphere.origin, (xp.zero, xp.zero, xp.number(-1)))
            reason = f"it is over {_REACH}° from the centre"
            return double_projection_domain(xp, sphere, [antipode], 180 - _REACH, reason)

        return precisely(domain)

    def _check(self) -> None:
        self._set(
            lat_0=number("lat_0", self.lat_0, -90, 90),
            azi=number("azi", self.azi, -360, 360),
            k_0=checked_magnitude("k_0", self.k_0),
        )

    def _raw_projection(self, xp: Scalars) -> RawProjection:
        sphere = GaussSphere.of(xp, self.ellipsoid, self.lat_0)
        radius = xp.number(self.k_0) * sphere.radius
        sin, cos = Angle.from_degrees(xp, xp.number(self.azi))
        rim = Angle.latitude(xp, xp.number(_REACH))
        least_up = rim.cos - rim.sin * self._edge_tolerance(xp) / radius
        plane = _LabordePlane(
            sphere.origin, radius, Complex(sin * sin / 6, sin * cos / 6), least_up
        )
        return DoubleProjection.of(xp, self.ellipsoid, sphere, plane)
