"""The geostationary projection: the view of a scanning satellite at the height h over the equator.

x and y are the scanner's two angles in radians, times h, as in PROJ. The first angle turns the line
of sight within a fixed plane, and the second tilts it out of that plane. The sweep axis says which
of the two is x. `Viewpoint` does the geometry on the sphere of the parametric latitude, and that
sphere is then stretched into the ellipsoid.
"""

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
    ParameterValues,
    ParsedDefinition,
    ProjName,
)
from projections._frame.domain import Domain
from projections._frame.formulas import InverseResult, RawProjection
from projections._frame.units import checked_units
from projections._maps.common.unit_vectors import lon_lat_of, unit_vector
from projections._maps.common.viewpoint import CF_HEIGHT, Viewpoint, checked_height, visible_domain
from projections._projection import Projection

_OTHER_AXIS = {"x": "y", "y": "x"}


class _GeostationaryFormulas(NamedTuple):
    """The constants and formulas of the geostationary projection."""

    parametric: AuxiliaryLatitude
    viewpoint: Viewpoint
    degree: Real
    """The length on the map, in metres, of one degree of scan angle."""
    per_h: Real
    h_over_a: Real
    h_over_b: Real
    sweep_x: bool
    """Whether x is the second angle, which tilts the line of sight out of the fixed plane."""

    def forward(self, xp: Namespace, lam: Split, phi: Angle) -> tuple[Real, Real]:
        return self.forward_sincos(xp, Angle.from_degrees(xp, *lam), phi)

    def forward_sincos(self, xp: Namespace, lam: Angle, phi: Angle) -> tuple[Real, Real]:
        # The satellite is over the equator, so there the outward axis is up and the polar is north.
        east, up, north = unit_vector(lam, self.parametric.from_geographic(xp, phi))
        down = self.viewpoint.distance_below(xp, (east, north, up))
        east, north = east * (1 / self.h_over_a), north * (1 / self.h_over_b)
        in_plane, off_plane = (north, east) if self.sweep_x else (east, north)
        first = Angle(in_plane, down).degrees(xp).value * self.degree
        second = Angle(off_plane, xp.norm(in_plane, down)).degrees(xp).value * self.degree
        return (second, first) if self.sweep_x else (first, second)

    def inverse(self, xp: Namespace, x: Real, y: Real) -> InverseResult:
        def wide_angle(radians: Real) -> tuple[Real, Real]:
            sin, cos = xp.sincos(xp.nan_unless(abs(radians) < 2, radians))
            return sin, xp.nan_unless(cos > 0, cos)

        def scan_angle(length: Real) -> tuple[Real, Real]:
            """Return the sine and cosine of a scan angle; NaN if it points away from the globe."""
            radians = length * self.per_h
            return xp.amend(xp.sincos_octant(radians), 4 * abs(radians) > 3, wide_angle, radians)

        first, second = (y, x) if self.sweep_x else (x, y)
        sin_1, cos_1 = scan_angle(first)
        sin_2, cos_2 = scan_angle(second)
        per_down = 1 / (cos_1 * cos_2)
        in_plane, off_plane = sin_1 * cos_2 * per_down, sin_2 * per_down
        east, north = (off_plane, in_plane) if self.sweep_x else (in_plane, off_plane)
        east, north = east * self.h_over_a, north * self.h_over_b
        east, north, up = self.viewpoint.intersect_ray(xp, east, north)
        return InverseResult(*lon_lat_of(xp, (east, up, north)), self.parametric)


def _set_sweep_axis(axis: str, definition: ParsedDefinition) -> None:
    """Set the sweep axis, which PROJ's WKT gives in the name of the method."""
    definition["sweep"] = axis


def _read_cf_sweep_axis(definition: ParsedDefinition) -> None:
    """Apply CF's rule that a file names the sweep axis, the fixed axis, or both if they differ."""
    axes = {}
    for name in "sweep", "fixed":
        if name in definition:
            attribute, _, _ = definition.quote(name).partition("=")
            axes[name] = one_of(attribute, definition.pop(name).lower(), _OTHER_AXIS)
    if not axes:
        raise ValueError("sweep_angle_axis or fixed_angle_axis is missing from geostationary")
    if axes.get("sweep") == axes.get("fixed"):
        raise ValueError(f"{definition.quote('sweep')} contradicts {definition.quote('fixed')}")
    if "sweep" in axes:
        definition["sweep"] = axes["sweep"]
    else:
        definition["sweep"] = _OTHER_AXIS[axes["fixed"]]


def _write_cf_axes(values: ParameterValues) -> None:
    """Write both of CF's axis attributes, and the satellite's latitude, which is always 0."""
    values |= {"fixed": _OTHER_AXIS[values["sweep"]], "lat_0": 0.0}


def _scan_angle_unit(values: ParameterValues, degrees: float) -> float:
    """Return the `units`, in metres of map, of a scan angle of so many degrees."""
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

    _PROJ = (ProjName("geos", parsers={"h": parse_number, "sweep": str}),)
    _EPSG = tuple(
        EpsgMethod(
            None,
            f"Geostationary Satellite (Sweep {axis.upper()})",
            (),
            partial(_set_sweep_axis, axis),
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
                "h": CF_HEIGHT,
                "sweep": "sweep_angle_axis",
                "fixed": "fixed_angle_axis",
            },
            _read_cf_sweep_axis,
            optional=("lat_0", "sweep", "fixed"),
            write=_write_cf_axes,
            text_parameters=("sweep", "fixed"),
            angular_unit=_scan_angle_unit,
        ),
    )

    def _domain(self) -> Domain:
        return visible_domain(0, self.ellipsoid.a, self.h, "parametric")

    def _check(self) -> None:
        self._set(
            h=checked_height(self.h, self.ellipsoid.a),
            sweep=one_of("sweep", self.sweep, _OTHER_AXIS),
        )

    def _check_units(self) -> str | float:
        if isinstance(self.units, str) and self.units == "rad":
            # One radian of scan is h metres of map. If h is missing, `_check` reports that later.
            return checked_units(self.h or 1)
        return checked_units(self.units)

    def _unit(self) -> str | float:
        unit = super()._unit()
        if math.isclose(float(unit), self.h):
            return "radians"
        if math.isclose(float(unit), self.h / 10**6):
            return "microradians"
        return unit

    def _raw_projection(self, xp: Scalars) -> RawProjection:
        a, h = xp.number(self.ellipsoid.a), xp.number(self.h)
        b = a * meridian_ellipse(xp, self.ellipsoid).b
        return _GeostationaryFormulas(
            parametric=by_formula(xp, self.ellipsoid, "parametric"),
            viewpoint=Viewpoint.of(
                xp, self.ellipsoid.a, self.h, self._edge_tolerance(xp) / max(a, b)
            ),
            degree=h * xp.degree,
            per_h=1 / h,
            h_over_a=h / a,
            h_over_b=h / b,
            sweep_x=self.sweep == "x",
        )
