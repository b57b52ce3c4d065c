"""The New Zealand Map Grid, EPSG's method 9811: the conformal map that fits those islands best.

W. I. Reilly designed it in 1973, as two polynomials. The first gives Δψ, the isometric latitude
from the origin, from Δφ. The second is complex:

    y + ix = a (B₁z + B₂z² + … + B₆z⁶),    z = Δψ + iλ.

The coefficients are those of Land Information New Zealand. Its reverse polynomials are good to
about a millimetre, so here they only start Newton's method, which then undoes `forward` exactly.
"""

import math
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, NamedTuple

from auxcore import Ellipsoid
from auxcore._formula_api import (
    Angle,
    Complex,
    Namespace,
    Polynomial,
    Real,
    Scalars,
    Split,
    horner,
)
from auxcore._runtime import number
from projections._definitions.declarations import (
    EpsgMethod,
    ParameterValues,
    ParsedDefinition,
    ProjName,
)
from projections._definitions.write_proj import NoProjStringError
from projections._frame.domain import Cap, Domain
from projections._frame.formulas import InverseResult, RawProjection
from projections._maps.common.known_latitude import latitude_in_degrees
from projections._maps.common.newton import solve_by_newton
from projections._maps.common.straight_edges import within_edges
from projections._projection import Projection

_RADIUS = 6_378_388
"""The a of the International ellipsoid, for which the coefficients hold."""
_ORIGIN = {"lat_0": -41.0, "lon_0": 173.0, "x_0": 2_510_000.0, "y_0": 6_023_150.0}
_LONGITUDE_REACH, _LATITUDE_REACH = 15, 12
"""The degrees from the origin that the map shows. Not far beyond them it folds over."""

# Each polynomial starts at its linear term. Δφ is in units of 10⁵ seconds.
_TO_PSI = (
    0.6399175073,
    -0.1358797613,
    0.063294409,
    -0.02526853,
    0.0117879,
    -0.0055161,
    0.0026906,
    -0.001333,
    0.00067,
    -0.00034,
)
_FROM_PSI = (
    1.5627014243,
    0.5185406398,
    -0.03333098,
    -0.1052906,
    -0.0368594,
    0.007317,
    0.0122,
    0.00394,
    -0.0013,
)
_TO_MAP = (
    0.7557853228 + 0j,
    0.249204646 + 0.003371507j,
    -0.001541739 + 0.04105856j,
    -0.10162907 + 0.01727609j,
    -0.26623489 - 0.36249218j,
    -0.6870983 - 1.1651967j,
)
_FROM_MAP = (
    1.3231270439 + 0j,
    -0.577245789 - 0.007809598j,
    0.508307513 - 0.112208952j,
    -0.15094762 + 0.18200602j,
    1.01418179 + 1.64497696j,
    1.9660549 + 2.5127645j,
)


class _Series(NamedTuple):
    """A polynomial with no constant term, of a real or a complex number."""

    terms: Polynomial
    """The coefficients from the linear term up."""
    slope: Polynomial
    reverse: Polynomial
    """The same for an approximation to its inverse."""

    def __call__(self, z: Any) -> Any:
        return z * horner(self.terms, z)

    def solve(self, xp: Namespace, value: Any) -> Any:
        """Return the argument at which the polynomial has a value, or NaN if none is found."""

        def step_at(z: Any, value: Any) -> Any:
            return (self(z) - value) / horner(self.slope, z)

        return solve_by_newton(xp, step_at, value * horner(self.reverse, value), value, 8)


class _NewZealandFormulas(NamedTuple):
    to_psi: _Series
    """It takes Δφ in degrees."""
    to_map: _Series
    lat_0: Real
    edge: Real
    """How many degrees beyond an edge a point may be, and still count as on it."""

    def forward(self, xp: Namespace, lam: Split, phi: Angle) -> tuple[Real, Real]:
        lat = phi.degrees(xp)
        rise, lon = lat.whole - self.lat_0 + lat.rest, lam.value
        is_shown = (abs(rise) <= _LATITUDE_REACH + self.edge) & (
            abs(lon) <= _LONGITUDE_REACH + self.edge
        )
        north, east = self.to_map(
            Complex(self.to_psi(rise), xp.nan_unless(is_shown, lon) * xp.degree)
        )
        return _RADIUS * east, _RADIUS * north

    def inverse(self, xp: Namespace, x: Real, y: Real) -> InverseResult:
        w = Complex(y / _RADIUS, x / _RADIUS)
        z = self.to_map.solve(xp, xp.nan_unless(2 * (abs(w.real) + abs(w.imag)) < 1, w))
        rise = within_edges(xp, self.to_psi.solve(xp, z.real), _LATITUDE_REACH, self.edge)
        lon = within_edges(xp, z.imag * xp.radian, _LONGITUDE_REACH, self.edge)
        return InverseResult(Split.degrees(xp, lon), *latitude_in_degrees(xp, self.lat_0 + rise))


def _published(xp: Scalars, value: float) -> Real:
    """Return a coefficient as the decimal that was published, and not as the double nearest it."""
    numerator, denominator = Decimal(repr(value)).as_integer_ratio()
    return xp.number(numerator) / denominator


def _latitude_series(xp: Scalars) -> _Series:
    per_degree = xp.number(36) / 1000
    terms = tuple(_published(xp, c) * per_degree**k for k, c in enumerate(_TO_PSI, 1))
    slope = tuple(k * term for k, term in enumerate(terms, 1))
    return _Series(terms, slope, tuple(xp.number(c) / per_degree for c in _FROM_PSI))


def _complex_series(xp: Scalars) -> _Series:
    terms, reverse = (
        tuple(Complex(_published(xp, c.real), _published(xp, c.imag)) for c in coefficients)
        for coefficients in (_TO_MAP, _FROM_MAP)
    )
    slope = tuple(Complex(k * real, k * imag) for k, (real, imag) in enumerate(terms, 1))
    return _Series(terms, slope, reverse)


def _read_fixed_origin(definition: ParsedDefinition) -> None:
    """Set the grid's own origin, as PROJ does whatever a definition says. Warn if that differs."""
    for name, value in _ORIGIN.items():
        # A false origin in another unit than metres has been rounded.
        if not math.isclose(definition.get(name, value), value, rel_tol=definition.precision):
            definition.drop(name)
    definition.update(_ORIGIN)


def _require_fixed_origin(values: ParameterValues) -> None:
    """Refuse to write another origin, which PROJ would ignore."""
    for name, value in _ORIGIN.items():
        if values[name] != value:
            raise NoProjStringError(f"PROJ has the New Zealand Map Grid only with {name}={value!r}")


@dataclass(frozen=True, kw_only=True, repr=False)
class NewZealandMapGrid(Projection):
    """The grid of New Zealand's maps from 1973 to 2001, EPSG:27200, on the NZGD49 datum.

    The defaults are that grid's. The polynomials are the same for any other `lat_0`, in degrees, or
    ellipsoid, and are then not conformal. The map shows 15° of longitude and 12° of latitude on
    each side of the origin. The other parameters are those of `Projection`.

    >>> [round(metres, 3) for metres in NewZealandMapGrid().forward(172.73919371, -34.44406632)]
    [2487100.638, 6751049.719]
    """

    lat_0: float = _ORIGIN["lat_0"]
    lon_0: float = _ORIGIN["lon_0"]
    x_0: float = _ORIGIN["x_0"]
    y_0: float = _ORIGIN["y_0"]
    ellipsoid: Ellipsoid | Any = Ellipsoid.named("intl")  # noqa: RUF009 (it is frozen)

    _PROJ = (ProjName("nzmg", _read_fixed_origin, write=_require_fixed_origin),)
    _EPSG = (EpsgMethod(9811, "New Zealand Map Grid", (), _read_fixed_origin),)
    _CF = ()

    def _domain(self) -> Domain:
        north, south = self.lat_0 + _LATITUDE_REACH, self.lat_0 - _LATITUDE_REACH
        return Domain(
            excluded_caps=(Cap(0, 90, 90 - north), Cap(0, -90, 90 + south)),
            max_longitude=_LONGITUDE_REACH,
            outside_domain=(
                f"it is over {_LONGITUDE_REACH}° of longitude or {_LATITUDE_REACH}° of latitude "
                "from the origin"
            ),
        )

    def _check(self) -> None:
        self._set(lat_0=number("lat_0", self.lat_0, -75, 75))

    def _raw_projection(self, xp: Scalars) -> RawProjection:
        # Nowhere on the map is a degree 1.5 times as long as one of the equator.
        edge = self._edge_tolerance(xp) / (xp.number(self.ellipsoid.a) * xp.degree * 3 / 2)
        return _NewZealandFormulas(
            _latitude_series(xp), _complex_series(xp), xp.number(self.lat_0), edge
        )
