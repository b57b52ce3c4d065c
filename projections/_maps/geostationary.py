"""The geostationary projection: the two scan angles of a satellite over the equator, times h."""

import math
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

from auxcore._formula_api import (
    Angle,
    AuxiliaryLatitude,
    Namespace,
    Real,
    Scalars,
    Split,
    by_formula,
    meridian_ellipse,
)
from auxcore._runtime import one_of
from projections._definitions import cf_names as cf
from projections._definitions.angles import parse_number
from projections._definitions.declarations import (
    EpsgMethod,
    GridMapping,
    ParsedDefinition,
    ProjName,
    Values,
)
from projections._frame.domain import Domain
from projections._frame.formulas import InverseResult, RawProjection
from projections._frame.units import checked_units
from projections._maps.common.unit_vectors import angles, position
from projections._maps.common.viewpoint import HEIGHT, Eye, checked_height, near_side
from projections._projection import Projection

_OTHER = {"x": "y", "y": "x"}


class _Geostationary(NamedTuple):
    """The scanner turns by one angle in a fixed plane, and by the other out of that plane."""

    parametric: AuxiliaryLatitude
    eye: Eye
    degree: Real
    """The metres of map in a degree of scan."""
    per_h: Real
    height: tuple[Real, Real]
    """h/a and h/b."""
    sweep_x: bool
    """Whether x is the angle out of the plane."""

    def forward(self, xp: Namespace, lam: Split, phi: Angle) -> tuple[Real, Real]:
        return self.forward_sincos(xp, Angle.from_degrees(xp, *lam), phi)

    def forward_sincos(self, xp: Namespace, lam: Angle, phi: Angle) -> tuple[Real, Real]:
        east, up, north = position(lam, self.parametric.from_geographic(xp, phi))
        down = self.eye.distance(xp, (east, north, up))
        east, north = east * (1 / self.height[0]), north * (1 / self.height[1])
        within, out = (north, east) if self.sweep_x else (east, north)
        first, second = (
            ray.degrees(xp).value * self.degree
            for ray in (Angle(within, down), Angle(out, xp.norm(within, down)))
        )
        return (second, first) if self.sweep_x else (first, second)

    def inverse(self, xp: Namespace, x: Real, y: Real) -> InverseResult:
        def scan(length: Real) -> tuple[Real, Real]:
            """Return the sine and cosine of a scan angle; NaN for one that looks up."""
            radians = length * self.per_h
            sin, cos = xp.sincos(xp.nan_unless(abs(radians) < 2, radians))
            return sin, xp.nan_unless(cos > 0, cos)

        (sin_1, cos_1), (sin_2, cos_2) = map(scan, (y, x) if self.sweep_x else (x, y))
        per_down = 1 / (cos_1 * cos_2)
        within, out = sin_1 * cos_2 * per_down, sin_2 * per_down
        east, north = (out, within) if self.sweep_x else (within, out)
        east, north, up = self.eye.ground(xp, east * self.height[0], north * self.height[1])
        return InverseResult(*angles(xp, (east, up, north)), self.parametric)


def _sweeping(axis: str, reading: ParsedDefinition) -> None:
    reading["sweep"] = axis


def _from_cf(reading: ParsedDefinition) -> None:
    axes = {
        name: one_of(reading.quote(name).partition("=")[0], reading.pop(name).lower(), _OTHER)
        for name in ("sweep", "fixed")
        if name in reading
    }
    if not axes:
        raise ValueError("sweep_angle_axis or fixed_angle_axis is missing from geostationary")
    if axes.get("sweep") == axes.get("fixed"):
        raise ValueError(f"{reading.quote('sweep')} contradicts {reading.quote('fixed')}")
    reading["sweep"] = axes.get("sweep") or _OTHER[axes["fixed"]]


def _to_cf(values: Values) -> None:
    values |= {"fixed": _OTHER[values["sweep"]], "lat_0": 0.0}


def _scan_unit(values: Values, degrees: float) -> float:
    return float(values["h"] * (degrees / math.degrees(1)))


@dataclass(frozen=True, kw_only=True, repr=False)
class Geostationary(Projection):
    """The grid of a satellite's scanner, `h` metres above the equator at `lon_0` degrees.

    `sweep` is "y" for Meteosat and Himawari, and "x" for the GOES-R series. As in PROJ, x and y are
    the scan angles in radians times h. With ``units="rad"`` they are the angles themselves, as CF
    files hold them. The other parameters are those of `Projection`.

    >>> goes = Geostationary(h=35786023, lon_0=-75, sweep="x", ellipsoid="GRS80", units="rad")
    >>> [round(degrees, 6) for degrees in goes.inverse(-0.024052, 0.095340)]
    [-84.690932, 33.846162]
    """

    h: float = None  # type: ignore[assignment]  # `_check` says that it is missing
    sweep: str = "y"

    _PROJ = (ProjName("geos", words={"h": parse_number, "sweep": str}),)
    _EPSG = tuple(
        EpsgMethod(
            None,
            f"Geostationary Satellite (Sweep {axis.upper()})",
            (),
            partial(_sweeping, axis),
            {"Satellite Height": "h"},
        )
        for axis in "xy"
    )
    _CF = (
        GridMapping(
            "geostationary",
            {
                "lon_0": cf.LONGITUDE,
                "lat_0": cf.LATITUDE,
                "h": HEIGHT,
                "sweep": "sweep_angle_axis",
                "fixed": "fixed_angle_axis",
            },
            _from_cf,
            optional=("lat_0", "sweep", "fixed"),
            write=_to_cf,
            texts=("sweep", "fixed"),
            angular_unit=_scan_unit,
        ),
    )

    def _domain(self) -> Domain:
        return near_side(0, self.ellipsoid.a, self.h, "parametric")

    def _check(self) -> None:
        self._set(
            h=checked_height(self.h, self.ellipsoid.a), sweep=one_of("sweep", self.sweep, _OTHER)
        )

    def _check_units(self) -> str | float:
        in_radians = isinstance(self.units, str) and self.units == "rad"
        return checked_units((self.h or 1) if in_radians else self.units)

    def _unit(self) -> str | float:
        unit = super()._unit()
        names = {"radians": self.h, "microradians": self.h / 10**6}
        return next((name for name, h in names.items() if math.isclose(float(unit), h)), unit)

    def _map(self, xp: Scalars) -> RawProjection:
        a, h = xp.number(self.ellipsoid.a), xp.number(self.h)
        b = a * meridian_ellipse(xp, self.ellipsoid).b
        return _Geostationary(
            by_formula(xp, self.ellipsoid, "parametric"),
            Eye.of(xp, self.ellipsoid.a, self.h, self._edge(xp) / max(a, b)),
            *(h * xp.degree, 1 / h, (h / a, h / b), self.sweep == "x"),
        )
