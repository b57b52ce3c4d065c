"""The rotated pole of weather and climate models: longitude and latitude on a rotated globe.

It is PROJ's +proj=ob_tran with +o_proj=longlat, and CF's `rotated_latitude_longitude`. The rotation
is the one in Snyder's *Map Projections: A Working Manual*. Here it is done with unit vectors, and
the latitude is an arctangent, because the textbook's arcsine loses half its digits near the poles
of the grid.
"""

import math
from dataclasses import dataclass
from decimal import Decimal
from functools import partial
from typing import NamedTuple

from auxcore._formula_api import Angle, Geographic, Namespace, Real, Scalars, Split, precisely
from auxcore._runtime import number
from projections._definitions.angles import parse_latitude, parse_longitude
from projections._definitions.declarations import (
    EpsgMethod,
    GridMapping,
    ParameterValues,
    ParsedDefinition,
    ProjName,
)
from projections._definitions.proj_strings import GEOGRAPHIC_METHODS
from projections._frame.derivatives import scale_factors_by_duals
from projections._frame.domain import Domain, GreatCircleCut
from projections._frame.formulas import InverseResult, Radii, ScaleFactors
from projections._frame.units import DEGREES, unit_in_metres
from projections._maps.common.unit_vectors import from_local, lon_lat_of, to_local, unit_vector
from projections._projection import Projection
from projections._warnings import DefinitionWarning


class _RotatedPoleFormulas(NamedTuple):
    centre: Angle
    """The latitude at which the grid's equator crosses the central meridian."""
    o_lon_p: Split
    lam_p: Angle
    """`o_lon_p` as a sine and a cosine."""
    degree: Real
    """The length of one degree of the equator, in metres."""
    y_limit: Real
    """A little over 90°. A greater |y| is off the map, and one up to this counts as a pole."""

    def forward(self, xp: Namespace, lam: Split, phi: Angle) -> tuple[Real, Real]:
        return self.forward_sincos(xp, Angle.from_degrees(xp, *lam), phi)

    def forward_sincos(self, xp: Namespace, lam: Angle, phi: Angle) -> tuple[Real, Real]:
        east, north, up = to_local(self.centre, unit_vector(lam, phi))
        # The grid's equator passes through the centre, so its polar axis points north there.
        lon, lat = lon_lat_of(xp, (east, up, north))
        return lon.plus(self.lam_p).degrees(xp), lat.degrees(xp)

    def unrotate(self, xp: Namespace, x: Real, y: Real) -> tuple[Angle, Angle]:
        """Return λ and φ of the point whose rotated longitude and latitude are x and y."""
        lon = Angle.from_degrees(xp, *Split.longitude(xp, x).minus(self.o_lon_p))
        lat = Angle.latitude(xp, xp.clip(xp.nan_unless(abs(y) <= self.y_limit, y), -90, 90))
        east, up, north = unit_vector(lon, lat)
        return lon_lat_of(xp, from_local(self.centre, (east, north, up)))

    def inverse(self, xp: Namespace, x: Real, y: Real) -> InverseResult:
        return InverseResult(*self.unrotate(xp, x, y), Geographic())

    def scale_factors(self, xp: Namespace, lam: Split, phi: Angle, radii: Radii) -> ScaleFactors:
        h, across, along, convergence = scale_factors_by_duals(self, xp, lam, phi, radii)
        return ScaleFactors(h * self.degree, across * self.degree, along * self.degree, convergence)


def _opposite_meridian(lon: float) -> float:
    """Add or subtract 180°. It is done in decimal, so that doing it twice restores the number."""
    return float(Decimal(repr(lon)) + (-180 if lon > 0 else 180))


def _set_degrees_without_false_origin(definition: ParsedDefinition) -> None:
    """Set the units to degrees, and ignore a false origin, with a warning unless it is 0."""
    definition.drop("x_0")
    definition.drop("y_0")
    definition["units"] = DEGREES


def _read_proj_ob_tran(definition: ParsedDefinition) -> None:
    """Accept +proj=ob_tran only with a geographic +o_proj, and read its x and y as degrees."""
    if definition.pop("o_proj", None) not in GEOGRAPHIC_METHODS:
        raise ValueError("+proj=ob_tran is supported only as a rotated pole, with +o_proj=longlat")
    # A unit of 1 is the default. Older versions of PROJ needed one of the other two as +to_meter
    # to give degrees. Any other unit gives a warning.
    sizes_for_degrees = 1, math.radians(1), math.radians(definition["ellipsoid"].a)
    unit = unit_in_metres(definition["units"])
    if not any(math.isclose(unit, size, rel_tol=0.002) for size in sizes_for_degrees):
        given = definition.quotes.get("units") or definition.quote("to_meter")
        definition.warnings.append(
            DefinitionWarning(f"{given} is ignored, since a rotated grid is in degrees")
        )
    _set_degrees_without_false_origin(definition)


def _write_proj_ob_tran(values: ParameterValues) -> None:
    """Write +o_proj=longlat, and no units or false origin."""
    values |= {"o_proj": "longlat", "units": None, "x_0": None, "y_0": None}


def _read_rotated_crs(definition: ParsedDefinition, over: bool = False) -> None:
    """Apply what all forms of a rotated CRS share: its axes must be in degrees."""
    definition["over"] = over
    if not math.isclose(unit_in_metres(definition["units"]), math.radians(1)):
        raise ValueError("a rotated grid is supported only in degrees")
    _set_degrees_without_false_origin(definition)


def _read_netcdf_convention(definition: ParsedDefinition) -> None:
    """Apply the netCDF convention of WKT, which gives the grid's north pole, opposite lon_0."""
    _read_rotated_crs(definition)
    definition["lon_0"] = _opposite_meridian(definition["lon_0"])


def _read_grib_convention(definition: ParsedDefinition) -> None:
    """Apply the GRIB convention of WKT, which gives the grid's south pole.

    That pole lies on lon_0. Its latitude and the axis rotation are −o_lat_p and −o_lon_p.
    """
    _read_rotated_crs(definition)
    for name in "o_lat_p", "o_lon_p":
        if name in definition:
            definition[name] = 0 - definition[name]


def _read_cf_north_pole(definition: ParsedDefinition) -> None:
    """Apply CF's rule that the longitude given is the grid's north pole's, opposite lon_0."""
    definition.drop("lon_0")
    definition["lon_0"] = _opposite_meridian(definition.pop("lon_p"))
    _set_degrees_without_false_origin(definition)


def _write_cf_north_pole(values: ParameterValues) -> None:
    """Write the longitude of the grid's north pole in place of lon_0."""
    values["lon_p"] = _opposite_meridian(values.pop("lon_0"))


def _require_degrees(values: ParameterValues, degrees: float) -> str:
    """Return the `units` of CF coordinates whose unit is so many degrees. Only 1 is accepted."""
    if degrees != 1:
        raise ValueError("a rotated grid is supported only in degrees")
    return DEGREES


def _ob_tran_methods() -> list[EpsgMethod]:
    """Declare the methods that PROJ makes of a +proj=ob_tran string, with and without +over."""
    parameters: dict[int | str, str] = {
        name: name for name in ("o_lat_p", "o_lon_p", "lon_0", "x_0", "y_0")
    }
    methods = []
    for o_proj in GEOGRAPHIC_METHODS:
        name = f"PROJ ob_tran o_proj={o_proj}"
        read_with_over = partial(_read_rotated_crs, over=True)
        methods.append(EpsgMethod(None, name, (), _read_rotated_crs, parameters))
        methods.append(EpsgMethod(None, f"{name} over", (), read_with_over, parameters))
    return methods


@dataclass(frozen=True, kw_only=True, repr=False)
class RotatedPole(Projection):
    """Longitude and latitude on a globe whose pole has been moved. Both x and y are in degrees.

    The grid's north pole is at the latitude `o_lat_p`, on the meridian opposite `lon_0`.
    `o_lon_p` is added to every x. The other parameters are those of `Projection`, but there is no
    false origin and no other unit. As in PROJ and CF, latitudes are turned as if on a sphere.

    >>> euro_cordex = RotatedPole(o_lat_p=39.25, lon_0=18)
    >>> [round(degrees, 6) for degrees in euro_cordex.forward(10, 50)]
    [-5.132645, -0.472428]
    """

    o_lat_p: float = None  # type: ignore[assignment]  # `_check` says that it is missing
    o_lon_p: float = 0.0
    units: str | float = DEGREES

    _PROJ = (
        ProjName(
            "ob_tran",
            _read_proj_ob_tran,
            {"o_proj": str, "o_lat_p": parse_latitude, "o_lon_p": parse_longitude},
            _write_proj_ob_tran,
        ),
    )
    _EPSG = (
        *_ob_tran_methods(),
        EpsgMethod(
            None,
            "Pole rotation (netCDF CF convention)",
            (),
            _read_netcdf_convention,
            {
                "Grid north pole latitude (netCDF CF convention)": "o_lat_p",
                "Grid north pole longitude (netCDF CF convention)": "lon_0",
                "North pole grid longitude (netCDF CF convention)": "o_lon_p",
            },
        ),
        EpsgMethod(
            None,
            "Pole rotation (GRIB convention)",
            (),
            _read_grib_convention,
            {
                "Latitude of the southern pole (GRIB convention)": "o_lat_p",
                "Longitude of the southern pole (GRIB convention)": "lon_0",
                "Axis rotation (GRIB convention)": "o_lon_p",
            },
        ),
    )
    _CF = (
        GridMapping(
            "rotated_latitude_longitude",
            {
                "o_lat_p": "grid_north_pole_latitude",
                "lon_p": "grid_north_pole_longitude",
                "o_lon_p": "north_pole_grid_longitude",
            },
            _read_cf_north_pole,
            optional=("o_lon_p",),
            write=_write_cf_north_pole,
            angular_unit=_require_degrees,
        ),
    )

    def _domain(self) -> Domain:
        def domain(xp: Scalars) -> Domain:
            def geographic_of_cut(y: int) -> tuple[float, float]:
                """Return λ and φ in degrees of the point at y on the grid's antimeridian."""
                lam, lat = self._raw_projection(xp).unrotate(xp, xp.number(180), xp.number(y))
                return float(lam.degrees(xp).value), float(lat.degrees(xp).value)

            return Domain(
                cuts=(GreatCircleCut(geographic_of_cut(90), geographic_of_cut(0)),),
                off_map="it is beyond a pole of the grid",
            )

        return precisely(domain)

    def _centre(self) -> tuple[float, float]:
        return self.lon_0, min(90 - self.o_lat_p, 90)

    def _check_units(self) -> str | float:
        if self.units != DEGREES:
            raise ValueError(f"units={self.units!r}: a rotated grid is always in degrees")
        return DEGREES

    def _check(self) -> None:
        if self.o_lat_p is None:
            raise ValueError("o_lat_p is missing: give the latitude of the grid's north pole")
        self._set(
            o_lat_p=number("o_lat_p", self.o_lat_p, -90, 90),
            o_lon_p=number("o_lon_p", self.o_lon_p, -360, 360),
        )
        if self.x_0 or self.y_0:
            raise ValueError("a rotated grid has no x_0 or y_0; o_lon_p moves its longitudes")

    def _raw_projection(self, xp: Scalars) -> _RotatedPoleFormulas:
        sin, cos = Angle.latitude(xp, xp.number(self.o_lat_p))
        o_lon_p = xp.number(self.o_lon_p)
        degree = xp.number(self.ellipsoid.a) * xp.degree
        return _RotatedPoleFormulas(
            centre=Angle(cos, sin),  # 90° − o_lat_p
            o_lon_p=Split.degrees(xp, o_lon_p),
            lam_p=Angle.from_degrees(xp, o_lon_p),
            degree=degree,
            y_limit=90 + self._edge_tolerance(xp) / degree,
        )
