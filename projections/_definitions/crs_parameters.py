"""Reading the parts of a `pyproj.CRS`, and its projection, with every digit of the parameters."""

import math
import re
from collections.abc import Callable, Iterable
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
from projections._definitions.matching import (
    AGREEMENT_METRES,
    ProjectionT,
    build_first_match,
    find_candidates,
)
from projections._frame.units import unit_from_length, unit_in_metres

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
"""For EPSG's code of each common parameter: our name, EPSG's name, and any name in WKT 1."""
_CODES_BY_NAME = {
    plain_name(name): code for code, (_, *names) in _PARAMETERS.items() for name in names
}


def to_degrees(value: float, radians_per_unit: float) -> float:
    """Convert an angle to degrees.

    WKT gives the size of a degree or a grad in radians, rounded. If the number of degrees in the
    unit is close to a simple fraction, such as 9/10, that exact fraction is used.
    """
    degrees_per_unit = math.degrees(radians_per_unit)
    fraction = Fraction(degrees_per_unit).limit_denominator(3600)
    # The numerator is limited too, because a long fraction comes close to any unit, even a radian.
    if fraction.numerator <= 360 and math.isclose(degrees_per_unit, fraction):
        return float(Fraction(value) * fraction)
    return value * degrees_per_unit


def prime_meridian(crs: Any) -> float:
    """Return the prime meridian of a CRS, in degrees east of Greenwich."""
    longitude = to_degrees(crs.prime_meridian.longitude, crs.prime_meridian.unit_conversion_factor)
    # EPSG gives Paris, 2°20′14.025″, as a rounded number of grads. PROJ replaces such a value by
    # the exact one of its named meridian.
    for named_longitude in PRIME_MERIDIANS.values():
        if abs(named_longitude - longitude) < 5e-9:
            return named_longitude
    return longitude


def ellipsoid_from_pyproj(pyproj_ellipsoid: Any) -> Ellipsoid:
    """Convert a `pyproj.crs.Ellipsoid` to an `Ellipsoid`."""
    a = pyproj_ellipsoid.semi_major_metre
    if pyproj_ellipsoid.is_semi_minor_computed:
        ellipsoid = ellipsoid_from_shape(a, "rf", pyproj_ellipsoid.inverse_flattening)
    else:
        ellipsoid = ellipsoid_from_shape(a, "b", pyproj_ellipsoid.semi_minor_metre)
    # EPSG defines Bessel Namibia in German legal metres. PROJ replaces it by its own bess_nam,
    # whose axis is rounded to a millimetre.
    bessel_namibia = Ellipsoid.named("bess_nam")
    if ellipsoid.f == bessel_namibia.f and abs(ellipsoid.a - bessel_namibia.a) < 0.0005:
        return bessel_namibia
    return ellipsoid


def _units_and_axis(crs: Any) -> tuple[str | float, str]:
    """Return the parameters `units` and `axis` for the first two axes of a CRS."""
    axes = crs.axis_info[:2]
    directions = {axis.direction for axis in axes}
    units = {unit_from_length(axis.name, axis.unit_conversion_factor) for axis in axes}
    if len(units) > 1:
        raise ValueError("axes in different units are not supported")
    # The axes of a polar CRS both point north, or both south, along two different meridians.
    if directions in ({"north"}, {"south"}, {"unspecified"}):
        return units.pop(), "enu"
    if len(directions & {"east", "west"}) != 1 or len(directions & {"north", "south"}) != 1:
        raise ValueError(f"axes that point {' and '.join(sorted(directions))} are not supported")
    x_direction = "w" if "west" in directions else "e"
    y_direction = "s" if "south" in directions else "n"
    return units.pop(), f"{x_direction}{y_direction}u"


def horizontal_crs(crs: Any) -> Any:
    """Return the horizontal part of a bound or compound CRS, and any other CRS as it is."""
    while crs.is_bound or crs.is_compound:
        crs = crs.source_crs if crs.is_bound else crs.sub_crs_list[0]
    return crs


def is_rotated(crs: Any) -> bool:
    """Tell whether a CRS is a derived geographic CRS, such as one with a rotated pole."""
    return bool(crs.is_geographic and crs.is_derived)


def embedded_proj_string(crs: Any) -> str | None:
    """Return the PROJ string in the remarks of a CRS, if there is one.

    PROJ stores a string there if the parameters of a CRS cannot express all of it, as with `+over`.
    It then runs that string, and ignores the parameters.
    """
    match = re.search("PROJ CRS string: (.*)", crs.remarks or "")
    return match[1] if match else None


def _our_name(parameter: Any, method: EpsgMethod) -> str | None:
    """Return our name for a parameter of a CRS, or None if it is unknown.

    The parameter is looked up by its EPSG code, and failing that by its name.
    """
    renamed = {
        plain_name(key) if isinstance(key, str) else key: name
        for key, name in method.renamed.items()
    }
    their_name = plain_name(parameter.name)
    their_code = int(parameter.code) if parameter.code.isdecimal() else None
    for key in their_code, their_name, _CODES_BY_NAME.get(their_name):
        if key in renamed:
            return renamed[key]
        if isinstance(key, int) and key in _PARAMETERS:
            return _PARAMETERS[key][0]
    return None


def _read_parameter(definition: ParsedDefinition, method: EpsgMethod, parameter: Any) -> None:
    """Add one parameter of a CRS to the definition, in degrees or in metres."""
    value, unit_size = parameter.value, parameter.unit_conversion_factor
    quote = f"{parameter.name}={value!r}"
    if isinstance(value, str) or not math.isfinite(value):
        raise ValueError(f"{quote} must be a finite number")
    name = _our_name(parameter, method)
    if name is None:
        # GeoTools repeats the ellipsoid's axes among the parameters. One that differs from the
        # ellipsoid is kept, so that it is later ignored with a warning.
        name, ellipsoid = plain_name(parameter.name), definition["ellipsoid"]
        semi_axes = {"semimajor": ellipsoid.a, "semiminor": ellipsoid.b}
        if name not in semi_axes:
            raise ValueError(f"the parameter {parameter.name!r} is not supported")
        if abs(value - semi_axes[name]) <= AGREEMENT_METRES:
            return
    elif method.name.startswith("PROJ ") and parameter.unit_category not in ("angular", "linear"):
        # WKT 1 has no units for the parameters of a method that is only a PROJ string's name. PROJ
        # writes them in degrees, and in the unit of the axes.
        if name in ("x_0", "y_0"):
            value = float(Fraction(value) * unit_in_metres(definition["units"]))
    elif name.startswith(("lat", "lon")) or parameter.unit_category == "angular":
        value = to_degrees(value, unit_size)
    else:
        value = float(Fraction(value) * unit_in_metres(unit_from_length(parameter.name, unit_size)))
    if name in definition and definition[name] != value:
        raise ValueError(f"{quote} contradicts {definition.quote(name)}")
    definition.setdefault(name, value)
    definition.quotes.setdefault(name, quote)


def projection_from_parameters(
    crs: Any,
    families: Callable[[], Iterable[Iterable[type[ProjectionT]]]],
    engine: str | None,
    warnings: list[Warning],
) -> ProjectionT:
    """Return the projection that the method and the parameters of a projected CRS describe.

    Its class must be in one of the ``families()``. Any warnings are appended to `warnings`.
    """
    operation = crs.coordinate_operation
    code, name = operation.method_code, plain_name(operation.method_name)
    candidates = find_candidates(families(), epsg_methods_of, lambda m: str(m.code) == code)
    if not candidates:  # WKT need not give the method's code
        candidates = find_candidates(
            families(), epsg_methods_of, lambda m: plain_name(m.name) == name
        )
    if not candidates:
        raise ValueError(f"the method {operation.method_name!r} is not supported")

    def parse(projection_class: type[ProjectionT], method: EpsgMethod) -> ParsedDefinition:
        definition = ParsedDefinition(projection_class, method.name)
        units, axis = _units_and_axis(crs)
        ellipsoid = ellipsoid_from_pyproj(crs.ellipsoid)
        definition.update(ellipsoid=ellipsoid, units=units, axis=axis, engine=engine)
        for parameter in operation.params:
            _read_parameter(definition, method, parameter)
        for name in "lon_0", "x_0", "y_0", *method.parameters:
            definition.setdefault(name, neutral_value(name))
        definition["lon_0"] += prime_meridian(crs)
        method.adjust(definition)
        return definition

    return build_first_match(candidates, parse, warnings)


def has_true_lonlat(crs: Any) -> bool:
    """Tell whether a CRS is geographic, and not a rotated-pole grid, which pyproj also calls so."""
    horizontal = horizontal_crs(crs)
    return bool(horizontal.is_geographic) and not is_rotated(horizontal)


def datum_name(horizontal: Any) -> str:
    """Return the name of a horizontal CRS's datum, which is the same if it is an ensemble."""
    return str(horizontal.datum.name).removesuffix(" ensemble")
