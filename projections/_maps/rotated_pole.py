"""The rotated pole of weather and climate models: longitudes and latitudes on a turned globe."""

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
    ParsedDefinition,
    ProjName,
    Values,
)
from projections._definitions.proj_strings import GEOGRAPHIC_METHODS
from projections._frame.derivatives import scale_factors_by_duals
from projections._frame.domain import Domain, GreatCircleCut
from projections._frame.formulas import InverseResult, Radii, ScaleFactors
from projections._frame.units import DEGREES, unit_in_metres
from projections._maps.common.unit_vectors import angles, position, tilted
from projections._projection import Projection
from projections._warnings import (
    DefinitionWarning,
)


class _Rotated(NamedTuple):
    centre: Angle
    """The latitude, along the central meridian, at which the grid's equator crosses it."""
    o_lon_p: Split
    lam_p: Angle
    """The same, as a sine and a cosine."""
    degree: Real
    """The metres in a degree of the equator."""
    limit: Real
    """The greatest y that counts as a pole."""

    def forward(self, xp: Namespace, lam: Split, phi: Angle) -> tuple[Real, Real]:
        return self.forward_sincos(xp, Angle.from_degrees(xp, *lam), phi)

    def forward_sincos(self, xp: Namespace, lam: Angle, phi: Angle) -> tuple[Real, Real]:
        east, north, up = tilted(self.centre, position(lam, phi))
        lon, lat = angles(xp, (east, up, north))
        return lon.plus(self.lam_p).degrees(xp), lat.degrees(xp)

    def unturned(self, xp: Namespace, x: Real, y: Real) -> tuple[Angle, Angle]:
        lon = Angle.from_degrees(xp, *Split.longitude(xp, x).minus(self.o_lon_p))
        lat = Angle.latitude(xp, xp.clip(xp.nan_unless(abs(y) <= self.limit, y), -90, 90))
        east, up, north = position(lon, lat)
        return angles(xp, tilted(self.centre, (east, north, up)))

    def inverse(self, xp: Namespace, x: Real, y: Real) -> InverseResult:
        return InverseResult(*self.unturned(xp, x, y), Geographic())

    def scale_factors(self, xp: Namespace, lam: Split, phi: Angle, radii: Radii) -> ScaleFactors:
        h, across, along, convergence = scale_factors_by_duals(self, xp, lam, phi, radii)
        return ScaleFactors(h * self.degree, across * self.degree, along * self.degree, convergence)


def _opposite(lon: float) -> float:
    """Add or subtract 180° in decimal, so that doing it twice gives back the same number."""
    return float(Decimal(repr(lon)) + (-180 if lon > 0 else 180))


def _in_degrees(reading: ParsedDefinition) -> None:
    reading.drop("x_0")
    reading.drop("y_0")
    reading["units"] = DEGREES


def _from_proj(reading: ParsedDefinition) -> None:
    if reading.pop("o_proj", None) not in GEOGRAPHIC_METHODS:
        raise ValueError("+proj=ob_tran is supported only as a rotated pole, with +o_proj=longlat")
    # Older versions of PROJ needed a +to_meter, in one of these two forms, to give degrees.
    meant = 1, math.radians(1), math.radians(reading["ellipsoid"].a)
    if not any(
        math.isclose(unit_in_metres(reading["units"]), size, rel_tol=0.002) for size in meant
    ):
        given = reading.quotes.get("units") or reading.quote("to_meter")
        reading.notes.append(
            DefinitionWarning(f"{given} is ignored, since a rotated grid is in degrees")
        )
    _in_degrees(reading)


def _to_proj(values: Values) -> None:
    values |= {"o_proj": "longlat", "units": None, "x_0": None, "y_0": None}


def _from_crs(reading: ParsedDefinition, over: bool = False) -> None:
    reading["over"] = over
    if not math.isclose(unit_in_metres(reading["units"]), math.radians(1)):
        raise ValueError("a rotated grid is supported only in degrees")
    _in_degrees(reading)


def _by_north_pole(reading: ParsedDefinition) -> None:
    _from_crs(reading)
    reading["lon_0"] = _opposite(reading["lon_0"])


def _by_south_pole(reading: ParsedDefinition) -> None:
    _from_crs(reading)
    reading.update({name: 0 - reading[name] for name in ("o_lat_p", "o_lon_p") if name in reading})


def _from_cf(reading: ParsedDefinition) -> None:
    reading.drop("lon_0")
    reading["lon_0"] = _opposite(reading.pop("lon_p"))
    _in_degrees(reading)


def _to_cf(values: Values) -> None:
    values["lon_p"] = _opposite(values.pop("lon_0"))


def _degrees_only(values: Values, degrees: float) -> str:
    if degrees != 1:
        raise ValueError("a rotated grid is supported only in degrees")
    return DEGREES


def _convention(name: str, *parameters: str) -> dict[int | str, str]:
    ours = "o_lat_p", "lon_0", "o_lon_p"
    return {f"{theirs} ({name})": our for theirs, our in zip(parameters, ours, strict=True)}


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
            _from_proj,
            {"o_proj": str, "o_lat_p": parse_latitude, "o_lon_p": parse_longitude},
            _to_proj,
        ),
    )
    _EPSG = (
        *(
            EpsgMethod(
                None,
                f"PROJ ob_tran o_proj={name}{' over' * over}",
                (),
                partial(_from_crs, over=over),
                {word: word for word in ("o_lat_p", "o_lon_p", "lon_0", "x_0", "y_0")},
            )
            for name in GEOGRAPHIC_METHODS
            for over in (False, True)
        ),
        EpsgMethod(
            None,
            "Pole rotation (netCDF CF convention)",
            (),
            _by_north_pole,
            _convention(
                "netCDF CF convention",
                *("Grid north pole latitude", "Grid north pole longitude"),
                "North pole grid longitude",
            ),
        ),
        EpsgMethod(
            None,
            "Pole rotation (GRIB convention)",
            (),
            _by_south_pole,
            _convention(
                "GRIB convention",
                *("Latitude of the southern pole", "Longitude of the southern pole"),
                "Axis rotation",
            ),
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
            _from_cf,
            optional=("o_lon_p",),
            write=_to_cf,
            angular_unit=_degrees_only,
        ),
    )

    def _domain(self) -> Domain:
        def domain(xp: Scalars) -> Domain:
            def place(y: int) -> tuple[float, float]:
                lam, lat = self._map(xp).unturned(xp, xp.number(180), xp.number(y))
                return float(lam.degrees(xp).value), float(lat.degrees(xp).value)

            return Domain(
                cuts=(GreatCircleCut(place(90), place(0)),),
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

    def _map(self, xp: Scalars) -> _Rotated:
        sin, cos = Angle.latitude(xp, xp.number(self.o_lat_p))
        o_lon_p, degree = xp.number(self.o_lon_p), xp.number(self.ellipsoid.a) * xp.degree
        return _Rotated(
            Angle(cos, sin),
            *(Split.degrees(xp, o_lon_p), Angle.from_degrees(xp, o_lon_p)),
            *(degree, 90 + self._edge(xp) / degree),
        )
