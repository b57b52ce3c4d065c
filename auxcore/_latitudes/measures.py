"""The public functions between a geographic latitude and a measure that is not an angle.

The measures are the isometric latitude ψ, the meridian distance, the polar distances ρ_χ and ρ_ξ,
and the radii of curvature.
"""

from collections.abc import Callable
from functools import lru_cache, partial
from typing import Any, NamedTuple

from auxcore._angles import Angle, Split
from auxcore._arrays import blocks, containers
from auxcore._checks import one_of
from auxcore._ellipsoid import (
    WGS84,
    Ellipsoid,
    as_ellipsoid,
    meridian_degree,
    meridian_ellipse,
)
from auxcore._engines import check_engine, kernel_type
from auxcore._engines.kernel import Formula, Kernel
from auxcore._engines.namespace import Namespace, Real
from auxcore._engines.scalars import Scalars
from auxcore._latitudes import radial
from auxcore._latitudes.auxiliary import AuxiliaryLatitude, auxiliary
from auxcore._latitudes.units import UNITS, LatitudeUnit
from auxcore._shape import MeridianEllipse


class _MeasureConstants(NamedTuple):
    """The constants of the formulas in this module."""

    unit: LatitudeUnit
    latitude: AuxiliaryLatitude
    shape: MeridianEllipse
    a: Real
    meridian_degree: Split

    def phi(self, xp: Namespace, x: Real) -> Angle:
        """Return the geographic latitude x, which is in the caller's unit, as an angle."""
        sin, cos = self.unit.angle(xp, abs(x))
        return Angle(xp.copysign(sin, x), cos)

    def eta(self, xp: Namespace, x: Real) -> Angle:
        """Return the auxiliary latitude at the geographic latitude x."""
        return self.latitude.from_geographic(xp, self.phi(xp, x))

    def to_geographic(self, xp: Namespace, eta: Angle, sign: Real) -> Real:
        """Return the geographic latitude of η in the caller's unit, with the sign of `sign`."""
        return xp.copysign(self.latitude.to_geographic(xp, eta, self.unit), sign)


class _Measure(NamedTuple):
    """A formula of one argument, and the auxiliary latitude that it uses."""

    function: Callable[[Namespace, _MeasureConstants, Real], tuple[Real, ...]]
    kind: str
    outputs: int = 1
    input_unit: str | float | None = None
    """The unit of the argument, if that is not a latitude: see `quantities.ExpectedUnit`."""

    def __call__(
        self, value: Any, ellipsoid: Ellipsoid | str, unit: str, engine: str | None
    ) -> Any:
        options = as_ellipsoid(ellipsoid), one_of("unit", unit, UNITS), check_engine(engine)
        run = partial(_run, self, *options)
        results = containers.apply(run, (value,), self.outputs, units=(self.input_unit or unit,))
        return results if self.outputs > 1 else results[0]


def _run(measure: _Measure, ellipsoid: Ellipsoid, unit: str, engine: str | None, value: Any) -> Any:
    return blocks.run(_kernel(measure, ellipsoid, unit, kernel_type(engine)), [value])


@lru_cache(maxsize=256)
def _kernel(measure: _Measure, ellipsoid: Ellipsoid, unit: str, engine: type[Kernel]) -> Kernel:
    def build(xp: Scalars) -> _MeasureConstants:
        a = xp.number(ellipsoid.a)
        degree = Split.constant(xp, meridian_degree(xp, ellipsoid))
        latitude = auxiliary(xp, ellipsoid, measure.kind)
        return _MeasureConstants(UNITS[unit], latitude, meridian_ellipse(xp, ellipsoid), a, degree)

    return engine(Formula(measure.function, 1, measure.outputs), build)


def _psi(xp: Namespace, c: _MeasureConstants, x: Real) -> tuple[Real]:
    return (radial.psi(xp, c.eta(xp, x)),)


def _from_psi(xp: Namespace, c: _MeasureConstants, psi: Real) -> tuple[Real]:
    return (c.to_geographic(xp, radial.chi_of_psi(xp, psi), psi),)


def _meridian_distance(xp: Namespace, c: _MeasureConstants, x: Real) -> tuple[Real]:
    return (xp.copysign(c.eta(xp, x).degrees(xp).times(c.meridian_degree).value, x),)


def _from_meridian_distance(xp: Namespace, c: _MeasureConstants, distance: Real) -> tuple[Real]:
    sin, cos = xp.sincosd(*c.meridian_degree.divide_into(xp, abs(distance)))
    # A distance within rounding error of the quarter meridian counts as the pole.
    slack = 2 * xp.input_epsilon
    mu = Angle(sin, xp.where(cos <= slack, 0, cos))
    within = (cos >= -slack) & (abs(distance) < 91 * c.meridian_degree.whole)
    return (xp.nan_unless(within, c.to_geographic(xp, mu, distance)),)


def _rho_chi(xp: Namespace, c: _MeasureConstants, x: Real) -> tuple[Real]:
    return (radial.rho_chi(xp, c.eta(xp, x)),)


def _rho_xi(xp: Namespace, c: _MeasureConstants, x: Real) -> tuple[Real]:
    return (radial.rho_xi(xp, c.eta(xp, x)),)


def _curvature(xp: Namespace, c: _MeasureConstants, x: Real) -> tuple[Real, Real]:
    return c.shape.radii_of_curvature(xp, c.phi(xp, x), c.a)


def isometric_latitude(
    latitude: Any,
    ellipsoid: Ellipsoid | str = WGS84,
    *,
    unit: str = "degrees",
    engine: str | None = None,
) -> Any:
    """Return ψ = asinh tan χ, a pure number, of geographic latitudes in `unit`; infinite at a pole.

    >>> round(isometric_latitude(45), 12)
    0.876634653435
    """
    return _Measure(_psi, "conformal")(latitude, ellipsoid, unit, engine)


def latitude_from_isometric(
    psi: Any,
    ellipsoid: Ellipsoid | str = WGS84,
    *,
    unit: str = "degrees",
    engine: str | None = None,
) -> Any:
    """Return the geographic latitudes, in `unit`, of isometric latitudes ψ.

    >>> round(latitude_from_isometric(0.876634653435), 9)
    45.0
    """
    return _Measure(_from_psi, "conformal", input_unit="tangent")(psi, ellipsoid, unit, engine)


def meridian_distance(
    latitude: Any,
    ellipsoid: Ellipsoid | str = WGS84,
    *,
    unit: str = "degrees",
    engine: str | None = None,
) -> Any:
    """Return the distance in metres north from the equator to geographic latitudes in `unit`.

    >>> round(meridian_distance(45), 4)
    4984944.378
    """
    return _Measure(_meridian_distance, "rectifying")(latitude, ellipsoid, unit, engine)


def latitude_from_meridian_distance(
    distance: Any,
    ellipsoid: Ellipsoid | str = WGS84,
    *,
    unit: str = "degrees",
    engine: str | None = None,
) -> Any:
    """Return the geographic latitudes, in `unit`, at distances in metres north of the equator.

    A distance beyond a pole gives NaN.

    >>> latitude_from_meridian_distance(WGS84.quarter_meridian)
    90.0
    """
    measure = _Measure(_from_meridian_distance, "rectifying", input_unit=1.0)
    return measure(distance, ellipsoid, unit, engine)


def rho_chi(
    latitude: Any,
    ellipsoid: Ellipsoid | str = WGS84,
    *,
    unit: str = "degrees",
    engine: str | None = None,
) -> Any:
    """Return ρ_χ = 2 tan ½χ′ of geographic latitudes in `unit`.

    It is the distance from the north pole on a stereographic map of the unit conformal sphere.

    >>> rho_chi([90, 0, -90])
    array([ 0.,  2., inf])
    """
    return _Measure(_rho_chi, "conformal")(latitude, ellipsoid, unit, engine)


def rho_xi(
    latitude: Any,
    ellipsoid: Ellipsoid | str = WGS84,
    *,
    unit: str = "degrees",
    engine: str | None = None,
) -> Any:
    """Return ρ_ξ = 2 sin ½ξ′ of geographic latitudes in `unit`.

    It is the distance from the north pole on Lambert's equal-area map of the unit authalic sphere.

    >>> rho_xi([90, 0, -90]).round(6)
    array([0.      , 1.414214, 2.      ])
    """
    return _Measure(_rho_xi, "authalic")(latitude, ellipsoid, unit, engine)


def radii_of_curvature(
    latitude: Any,
    ellipsoid: Ellipsoid | str = WGS84,
    *,
    unit: str = "degrees",
    engine: str | None = None,
) -> tuple[Any, Any]:
    """Return the meridional radius ρ and the normal radius ν, in metres, at latitudes in `unit`.

    >>> [round(radius, 3) for radius in radii_of_curvature(0)]
    [6335439.327, 6378137.0]
    """
    measure = _Measure(_curvature, "geographic", outputs=2)
    meridional, normal = measure(latitude, ellipsoid, unit, engine)
    return meridional, normal
