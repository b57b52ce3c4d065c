"""A projected `pyproj.CRS` as a projection's parameters, with every digit that it has."""

import math
import re
from collections.abc import Iterable
from fractions import Fraction
from typing import Any

from auxcore import Ellipsoid
from projections._definitions.angles import PRIME_MERIDIANS
from projections._definitions.declarations import (
    EpsgMethod,
    ParsedDefinition,
    epsg_methods_of,
    neutral_value,
)
from projections._definitions.ellipsoids import ellipsoid_from_shape, plain_name
from projections._definitions.matching import AGREEMENT_METRES, Kind, first_that_fits
from projections._frame.units import length_unit, unit_in_metres

_PARAMETERS = {
    8801: ("lat_0", "Latitude of natural origin", "latitude_of_origin"),
    8811: ("lat_0", "Latitude of projection centre", "latitude_of_center"),
    8821: ("lat_0", "Latitude of false origin"),
    8823: ("lat_1", "Latitude of 1st standard parallel", "standard_parallel_1"),
    8824: ("lat_2", "Latitude of 2nd standard parallel", "standard_parallel_2"),
    8832: ("lat_ts", "Latitude of standard parallel"),
    8802: ("lon_0", "Longitude of natural origin", "central_meridian"),
    8812: ("lon_0", "Longitude of projection centre", "longitude_of_center"),
    8822: ("lon_0", "Longitude of false origin"),
    8833: ("lon_0", "Longitude of origin"),
    8805: ("k_0", "Scale factor at natural origin", "scale_factor"),
    1038: ("k_0", "Ellipsoid scaling factor"),
    8806: ("x_0", "False easting"),
    8826: ("x_0", "Easting at false origin"),
    8807: ("y_0", "False northing"),
    8827: ("y_0", "Northing at false origin"),
}
"""By EPSG's code: our name, then those of EPSG and of WKT 1."""
_CODES = {plain_name(name): code for code, (_, *names) in _PARAMETERS.items() for name in names}
_AXES = ("semimajor", "semiminor")
"""GeoTools repeats the ellipsoid among the parameters."""


def to_degrees(value: float, radians_per_unit: float) -> float:
    """Convert an angle. WKT rounds the size of a degree or a grad, so the ratio is made exact."""
    ratio = math.degrees(radians_per_unit)
    simple = Fraction(ratio).limit_denominator(3600)
    # A long fraction comes close to any ratio, the radian's too.
    exact = simple.numerator <= 360 and math.isclose(ratio, simple)
    return float(Fraction(value) * simple) if exact else value * ratio


def prime_meridian(crs: Any) -> float:
    """Return a system's prime meridian in degrees from Greenwich."""
    # EPSG rounds Paris, 2°20′14.025″, in grads; PROJ takes that for the meridian of its name.
    longitude = to_degrees(crs.prime_meridian.longitude, crs.prime_meridian.unit_conversion_factor)
    return next((x for x in PRIME_MERIDIANS.values() if abs(x - longitude) < 5e-9), longitude)


def ellipsoid_of(projection_from_parameters: Any) -> Ellipsoid:
    """Return one of pyproj's ellipsoids as one of ours."""
    by_axis = not projection_from_parameters.is_semi_minor_computed
    shape = (
        ("b", projection_from_parameters.semi_minor_metre)
        if by_axis
        else ("rf", projection_from_parameters.inverse_flattening)
    )
    ellipsoid = ellipsoid_from_shape(projection_from_parameters.semi_major_metre, *shape)
    # EPSG has this one in German legal metres, and PROJ takes it for its own, in whole millimetres.
    namibian = Ellipsoid.named("bess_nam")
    alike = ellipsoid.f == namibian.f and abs(ellipsoid.a - namibian.a) < 0.0005
    return namibian if alike else ellipsoid


def axes_of(crs: Any) -> tuple[str | float, str]:
    """Return the unit, and the directions of x and y."""
    axes = crs.axis_info[:2]
    directions = {axis.direction for axis in axes}
    units = {length_unit(axis.name, axis.unit_conversion_factor) for axis in axes}
    if len(units) > 1:
        raise ValueError("axes in different units are not supported")
    if directions in ({"north"}, {"south"}, {"unspecified"}):  # as at a pole, along two meridians
        return units.pop(), "enu"
    if len(directions & {"east", "west"}) != 1 or len(directions & {"north", "south"}) != 1:
        raise ValueError(f"axes that point {' and '.join(sorted(directions))} are not supported")
    axis = f"{'w' if 'west' in directions else 'e'}{'s' if 'south' in directions else 'n'}u"
    return units.pop(), axis


def horizontal_crs(crs: Any) -> Any:
    """Return the part of a bound or a compound system that gives positions."""
    while crs.is_bound or crs.is_compound:
        crs = crs.source_crs if crs.is_bound else crs.sub_crs_list[0]
    return crs


def is_rotated(crs: Any) -> bool:
    """Tell whether a system's angles are derived from another system's, as a rotated pole's are."""
    return bool(crs.is_geographic and crs.is_derived)


def embedded_proj_string(crs: Any) -> str | None:
    """Return the PROJ string that a system keeps, and runs, when its parameters cannot hold it."""
    kept = re.search("PROJ CRS string: (.*)", crs.remarks or "")
    return kept[1] if kept else None


def _read_parameter(reading: ParsedDefinition, method: EpsgMethod, parameter: Any) -> None:
    value, factor = parameter.value, parameter.unit_conversion_factor
    quote, ellipsoid = f"{parameter.name}={value!r}", reading["ellipsoid"]
    if isinstance(value, str) or not math.isfinite(value):
        raise ValueError(f"{quote} must be a finite number")
    renamed = {plain_name(k) if isinstance(k, str) else k: v for k, v in method.renamed.items()}
    code: int | str | None = int(parameter.code) if parameter.code.isdecimal() else None
    if code not in _PARAMETERS and code not in renamed:
        name = plain_name(parameter.name)
        code = name if name in renamed else _CODES.get(name)
    if code is None:
        if (name := plain_name(parameter.name)) not in _AXES:
            raise ValueError(f"the parameter {parameter.name!r} is not supported")
        if abs(value - (ellipsoid.a if name == _AXES[0] else ellipsoid.b)) <= AGREEMENT_METRES:
            return
    else:
        name = renamed.get(code) or _PARAMETERS[int(code)][0]
        if name.startswith("l") or parameter.unit_category == "angular":
            value = to_degrees(value, factor)
        else:
            value = float(Fraction(value) * unit_in_metres(length_unit(parameter.name, factor)))
    if reading.setdefault(name, value) != value:
        raise ValueError(f"{quote} contradicts {reading.quote(name)}")
    reading.quotes.setdefault(name, quote)


def projection_from_parameters(
    crs: Any, kinds: Iterable[type[Kind]], engine: str | None, notes: list[Warning]
) -> Kind:
    """Return the projection, among these kinds, that a projected system's parameters describe."""
    operation = crs.coordinate_operation
    methods = [(kind, method) for kind in kinds for method in epsg_methods_of(kind)]
    # WKT need not give a code.
    candidates = [pair for pair in methods if str(pair[1].code) == operation.method_code] or [
        pair for pair in methods if plain_name(pair[1].name) == plain_name(operation.method_name)
    ]
    if not candidates:
        raise ValueError(f"the method {operation.method_name!r} is not supported")

    def read(kind: type[Kind], method: EpsgMethod) -> ParsedDefinition:
        reading = ParsedDefinition(kind, method.name)
        units, axis = axes_of(crs)
        reading.update(ellipsoid=ellipsoid_of(crs.ellipsoid), units=units, axis=axis, engine=engine)
        for parameter in operation.params:
            _read_parameter(reading, method, parameter)
        for name in "lon_0", "x_0", "y_0", *method.parameters:
            reading.setdefault(name, neutral_value(name))
        reading["lon_0"] += prime_meridian(crs)
        method.adjust(reading)
        return reading

    return first_that_fits(candidates, read, notes)
