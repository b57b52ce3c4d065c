"""The rotated pole of weather and climate models: longitude and latitude on a rotated globe.

It is PROJ's +proj=ob_tran with +o_proj=longlat, and CF's `rotated_latitude_longitude`. The rotation
is the one in Snyder's *Map Projections: A Working Manual*. Here it is done with unit vectors, and
the latitude is an arctangent, because the textbook's arcsine loses half its digits near the poles
of the grid.

In a unit of length it is +o_proj=eqc instead: the plate carrée of the rotated globe.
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
    named_as_in_proj,
)
from projections._definitions.proj_strings import GEOGRAPHIC_METHODS
from projections._frame.derivatives import scale_factors_by_duals
from projections._frame.domain import Domain, GreatCircleCut
from projections._frame.formulas import InverseResult, Radii, RawProjection, ScaleFactors
from projections._frame.units import DEGREES, checked_units, unit_in_metres
from projections._maps.common.meridian_arc import MeridianArc
from projections._maps.common.unit_vectors import from_local, lon_lat_of, to_local, unit_vector
from projections._projection import Projection
from projections._warnings import DefinitionWarning

_MAX_DEGREES = 2**26
"""The greatest rotated longitude that can be found exactly from an x in metres."""


class _Rotation(NamedTuple):
    centre: Angle
    """The latitude at which the grid's equator crosses the central meridian."""
    o_lon_p: Split
    lam_p: Angle
    """`o_lon_p` as a sine and a cosine."""

    def rotate(self, xp: Namespace, lam: Angle, phi: Angle) -> tuple[Split, Split]:
        """Return the rotated longitude and latitude of λ and φ, in degrees."""
        east, north, up = to_local(self.centre, unit_vector(lam, phi))
        # The grid's equator passes through the centre, so its polar axis points north there.
        lon, lat = lon_lat_of(xp, (east, up, north))
        return lon.plus(self.lam_p).degrees(xp), lat.degrees(xp)

    def unrotate(self, xp: Namespace, lon: Split, lat: Angle) -> tuple[Angle, Angle]:
        """Return λ and φ of a rotated longitude, in degrees, and a rotated latitude."""
        east, up, north = unit_vector(Angle.from_degrees(xp, *lon.minus(self.o_lon_p)), lat)
        return lon_lat_of(xp, from_local(self.centre, (east, north, up)))


class _FormulasInDegrees(NamedTuple):
    rotation: _Rotation
    degree: Real
    """The length of one degree of the equator, in metres."""
    y_limit: Real
    """A little over 90°. A greater |y| is off the map, and one up to this counts as a pole."""

    def forward(self, xp: Namespace, lam: Split, phi: Angle) -> tuple[Real, Real]:
        return self.forward_sincos(xp, Angle.from_degrees(xp, *lam), phi)

    def forward_sincos(self, xp: Namespace, lam: Angle, phi: Angle) -> tuple[Real, Real]:
        return self.rotation.rotate(xp, lam, phi)

    def inverse(self, xp: Namespace, x: Real, y: Real) -> InverseResult:
        lat = Angle.latitude(xp, xp.clip(xp.nan_unless(abs(y) <= self.y_limit, y), -90, 90))
        return InverseResult(*self.rotation.unrotate(xp, Split.longitude(xp, x), lat), Geographic())

    def scale_factors(self, xp: Namespace, lam: Split, phi: Angle, radii: Radii) -> ScaleFactors:
        h, across, along, convergence = scale_factors_by_duals(self, xp, lam, phi, radii)
        return ScaleFactors(h * self.degree, across * self.degree, along * self.degree, convergence)


class _FormulasInMetres(NamedTuple):
    rotation: _Rotation
    meridian: MeridianArc
    """A meridian of the rotated sphere. Its degree is as long as one of the equator."""

    def forward(self, xp: Namespace, lam: Split, phi: Angle) -> tuple[Real, Real]:
        return self.forward_sincos(xp, Angle.from_degrees(xp, *lam), phi)

    def forward_sincos(self, xp: Namespace, lam: Angle, phi: Angle) -> tuple[Real, Real]:
        lon, lat = self.rotation.rotate(xp, lam, phi)
        return lon.times(self.meridian.degree), self.meridian.from_origin(lat)

    def inverse(self, xp: Namespace, x: Real, y: Real) -> InverseResult:
        lon = self.meridian.degree.divide_into(xp, x)
        lon = xp.nan_unless(abs(lon.whole) <= _MAX_DEGREES, lon)
        lat = Angle.from_degrees(xp, *self.meridian.mu_at(xp, y))
        return InverseResult(*self.rotation.unrotate(xp, lon, lat), Geographic())


def _opposite_meridian(lon: float) -> float:
    """Add or subtract 180°. It is done in decimal, so that doing it twice restores the number."""
    return float(Decimal(repr(lon)) + (-180 if lon > 0 else 180))


def _set_degrees_without_false_origin(definition: ParsedDefinition) -> None:
    """Set the units to degrees, and ignore a false origin, with a warning unless it is 0."""
    definition.drop("x_0")
    definition.drop("y_0")
    definition["units"] = DEGREES


def _read_plate_carree(definition: ParsedDefinition, over: bool = False) -> None:
    """Accept +o_proj=eqc only with its origin and its true scale on the grid's equator."""
    definition["over"] = over
    for name in "lat_ts", "lat_0":
        if definition.get(name):
            raise ValueError(
                f"{definition.quote(name)} is not supported with +o_proj=eqc, where it must be 0"
            )


def _read_proj_ob_tran(definition: ParsedDefinition) -> None:
    """Read x and y as lengths with +o_proj=eqc, and as degrees with a geographic +o_proj."""
    o_proj = definition.pop("o_proj", None)
    if o_proj == "eqc":
        _read_plate_carree(definition, definition["over"])
        return
    if o_proj not in GEOGRAPHIC_METHODS:
        raise ValueError(
            "+proj=ob_tran is supported only as a rotated pole, with +o_proj=longlat or +o_proj=eqc"
        )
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
    """Write +o_proj. A grid in degrees has no units or false origin."""
    if values["units"] == DEGREES:
        values |= {"o_proj": "longlat", "units": None, "x_0": None, "y_0": None}
    else:
        values["o_proj"] = "eqc"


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
    parameters = named_as_in_proj("o_lat_p", "o_lon_p")
    methods = []
    for o_proj in GEOGRAPHIC_METHODS:
        name = f"PROJ ob_tran o_proj={o_proj}"
        read_with_over = partial(_read_rotated_crs, over=True)
        methods.append(EpsgMethod(None, name, (), _read_rotated_crs, parameters))
        methods.append(EpsgMethod(None, f"{name} over", (), read_with_over, parameters))
    parameters = parameters | {name: name for name in ("lat_ts", "lat_0", "k_0")}
    name, read_with_over = "PROJ ob_tran o_proj=eqc", partial(_read_plate_carree, over=True)
    methods.append(EpsgMethod(None, name, (), _read_plate_carree, parameters))
    methods.append(EpsgMethod(None, f"{name} over", (), read_with_over, parameters))
    return methods


@dataclass(frozen=True, kw_only=True, repr=False)
class RotatedPole(Projection):
    """Longitude and latitude on a globe whose pole has been moved, in degrees or as lengths.

    The grid's north pole is at the latitude `o_lat_p`, on the meridian opposite `lon_0`.
    `o_lon_p` is added to every x. The other parameters are those of `Projection`. By default x and
    y are in degrees, with no false origin. As in PROJ and CF, latitudes are turned as if on a
    sphere.

    >>> euro_cordex = RotatedPole(o_lat_p=39.25, lon_0=18)
    >>> [round(degrees, 6) for degrees in euro_cordex.forward(10, 50)]
    [-5.132645, -0.472428]

    With a unit of length the map is the plate carrée of the rotated globe, PROJ's ``+o_proj=eqc``.
    It may then have a false origin, and `ellipsoid` must be a sphere.

    >>> in_km = RotatedPole(o_lat_p=39.25, lon_0=18, units="km", ellipsoid="sphere")
    >>> [round(km, 1) for km in in_km.forward(10, 50)]
    [-570.7, -52.5]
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
        off_map = "it is beyond a pole of the grid"
        if self.units != DEGREES:
            off_map += ", or too far from the origin"

        def domain(xp: Scalars) -> Domain:
            def geographic_of_cut(y: int) -> tuple[float, float]:
                """Return λ and φ in degrees of the point y° north on the grid's antimeridian."""
                on_cut = Split.degrees(xp, xp.number(180)), Angle.latitude(xp, xp.number(y))
                lam, lat = self._rotation(xp).unrotate(xp, *on_cut)
                return float(lam.degrees(xp).value), float(lat.degrees(xp).value)

            return Domain(
                cuts=(GreatCircleCut(geographic_of_cut(90), geographic_of_cut(0)),),
                off_map=off_map,
            )

        return precisely(domain)

    def _centre(self) -> tuple[float, float]:
        return self.lon_0, min(90 - self.o_lat_p, 90)

    def _check_units(self) -> str | float:
        return DEGREES if self.units == DEGREES else checked_units(self.units)

    def _check(self) -> None:
        if self.o_lat_p is None:
            raise ValueError("o_lat_p is missing: give the latitude of the grid's north pole")
        self._set(
            o_lat_p=number("o_lat_p", self.o_lat_p, -90, 90),
            o_lon_p=number("o_lon_p", self.o_lon_p, -360, 360),
        )
        if self.units == DEGREES:
            if self.x_0 or self.y_0:
                raise ValueError(
                    "a rotated grid in degrees has no x_0 or y_0; o_lon_p moves its longitudes"
                )
            return
        if self.ellipsoid.f:
            raise ValueError(
                "a rotated grid in a unit of length (+o_proj=eqc) needs a sphere. On an ellipsoid, "
                "PROJ 9.8 changed its y by up to 24 km on the Earth. For the earlier meaning, give "
                f"a sphere of radius {self.ellipsoid.a!r} (+R)"
            )
        self._set(_CF=())  # CF's rotated_latitude_longitude is always in degrees.

    def _rotation(self, xp: Scalars) -> _Rotation:
        sin, cos = Angle.latitude(xp, xp.number(self.o_lat_p))
        o_lon_p = xp.number(self.o_lon_p)
        return _Rotation(
            centre=Angle(cos, sin),  # 90° − o_lat_p
            o_lon_p=Split.degrees(xp, o_lon_p),
            lam_p=Angle.from_degrees(xp, o_lon_p),
        )

    def _raw_projection(self, xp: Scalars) -> RawProjection:
        rotation, edge = self._rotation(xp), self._edge_tolerance(xp)
        if self.units != DEGREES:
            return _FormulasInMetres(rotation, MeridianArc.of(xp, self.ellipsoid, 0, edge))
        degree = xp.number(self.ellipsoid.a) * xp.degree
        return _FormulasInDegrees(rotation, degree, y_limit=90 + edge / degree)
