"""Finding individual CF attributes that contradict a projection, such as that of the WKT."""

import contextlib
import math
import re
from collections.abc import Iterator
from typing import Any

from auxcore import Ellipsoid
from projections._definitions.cf_names import ELLIPSOID_ATTRIBUTES, ORIGIN_ATTRIBUTES, PARALLEL
from projections._definitions.crs_parameters import (
    ellipsoid_from_pyproj,
    horizontal_crs,
    prime_meridian,
)
from projections._definitions.declarations import grid_mappings_of, neutral_value
from projections._definitions.ellipsoids import axis_difference, plain_name
from projections._definitions.proj_strings import is_proj_string
from projections._frame.parameters import definition_of, parameter_values
from projections._frame.units import unit_in_metres
from projections._maps.transverse_mercator import TransverseMercator
from projections._projection import Projection
from projections._readers.cf.earth import ELLIPSOID_TOLERANCE, NAME_ATTRIBUTES, well_known_ellipsoid
from projections._readers.cf.values import (
    Attributes,
    as_text,
    quote,
    read_numbers,
    read_prime_meridian,
    read_units,
    values_agree,
)
from projections._readers.crs import look_up_crs
from projections._warnings import DefinitionWarning

_LIKE_A_PARAMETER = re.compile(
    r"flattening|eccentricity|parallel|truescale|truelat|^(?:lat[012]|latts|lon0|[kxy]0)$"
)
"""Matches the `plain_name` of an attribute that seems meant as a parameter of the projection."""
_GDAL_NAMES = {
    "Cassini": "cassini_soldner",
    "EckertIV": "eckert_iv",
    "EckertVI": "eckert_vi",
    "EquidistantConic": "equidistant_conic",
    "EquidistantCylindrical": "equirectangular",
    "Gnomonic": "gnomonic",
    "Laborde": "laborde_oblique_mercator",
    "Miller": "miller_cylindrical",
    "Mollweide": "mollweide",
    "NewZealandMapGrid": "new_zealand_map_grid",
    "ObliqueMercator": "hotine_oblique_mercator",
    "ObliqueStereographic": "oblique_stereographic",
    "Polyconic": "polyconic",
    "Robinson": "robinson",
    "TransverseMercator": "TM_south_oriented",
}
"""For each class whose method CF lacks, the `grid_mapping_name` that GDAL writes beside WKT."""


class _AcceptableValues:
    """The values that each numeric attribute may have without contradicting a projection.

    There are often several. CF asks for degrees from Greenwich, but GDAL and pyproj write the
    attributes in the units of the WKT, and count longitudes from its prime meridian.
    """

    def __init__(self, attributes: Attributes, projection: Projection) -> None:
        self._projection = projection
        self._mappings = grid_mappings_of(projection)
        self.cf_parameters = parameter_values(projection)
        """The projection's parameters, as `to_cf` would write them."""
        stated_unit = read_units(attributes, self._mappings, self.cf_parameters) or "m"
        if self._mappings:
            self._mappings[0].write(self.cf_parameters)
        self.ellipsoids: list[Ellipsoid] = [projection.ellipsoid, self.cf_parameters["ellipsoid"]]
        """The ellipsoids that the attributes may describe."""

        # The sizes of the units that an attribute may be in: metres, degrees and pure numbers.
        self._length_units = {
            1.0,
            float(unit_in_metres(projection.units)),
            float(unit_in_metres(stated_unit)),
        }
        self._angle_units = {1.0}
        self._scale_units = {1.0}
        self._prime_meridians = [0.0]
        definition = definition_of(projection)
        if definition is None or is_proj_string(definition):
            with contextlib.suppress(ValueError):
                self._prime_meridians.append(read_prime_meridian(attributes))
        else:
            self._accept_conventions_of(horizontal_crs(look_up_crs(definition)))

    def _accept_conventions_of(self, crs: Any) -> None:
        """Also accept the ellipsoid, the prime meridian and the units of a `pyproj.CRS`."""
        self.ellipsoids.append(ellipsoid_from_pyproj(crs.ellipsoid))
        self._prime_meridians.append(prime_meridian(crs))
        self._angle_units.add(math.degrees(crs.prime_meridian.unit_conversion_factor))
        for parameter in crs.coordinate_operation.params:
            if parameter.unit_category == "angular":
                self._angle_units.add(math.degrees(parameter.unit_conversion_factor))
            elif parameter.unit_category == "linear":
                self._length_units.add(parameter.unit_conversion_factor)
            elif parameter.unit_category == "scale":
                self._scale_units.add(parameter.unit_conversion_factor)

    def _in_every_angle_unit(self, degrees: list[float]) -> list[float]:
        return [angle / unit for angle in degrees for unit in self._angle_units]

    def _in_every_convention(self, name: str, value: float | None) -> list[float]:
        """Return a parameter's value in each unit, and with each sign, that a file may use."""
        axis = self._projection.axis
        if value is None:  # an unused parallel of true scale is written as the latitude of origin
            value = getattr(self._projection, "lat_0", 0)
        if name in ("x_0", "y_0", "h"):
            signs = (1,) if axis == "enu" else (1, -1)
            return [sign * value / unit for unit in self._length_units for sign in signs]
        if name == "k_0":
            scales = [value / unit for unit in self._scale_units]
            if axis == "wsu":  # a negative scale also reverses both axes
                scales.append(-value)
            return scales
        if name.startswith("lon_"):
            return self._in_every_angle_unit([value - zero for zero in self._prime_meridians])
        return self._in_every_angle_unit([value])

    def _for_parameter(self, name: str) -> list[float]:
        """Return the acceptable values of a parameter, as the projection has it or as CF does."""
        ours = getattr(self._projection, name, self.cf_parameters.get(name, neutral_value(name)))
        in_cf = self.cf_parameters.get(name, ours)
        return self._in_every_convention(name, ours) + self._in_every_convention(name, in_cf)

    def by_attribute(self) -> Iterator[tuple[str, list[float]]]:
        """Yield the name of each numeric attribute, with its acceptable values."""
        for name, synonyms in ORIGIN_ATTRIBUTES.items():
            for attribute in synonyms:
                yield attribute, self._for_parameter(name)

        declared = [
            (name, attribute)
            for mapping in self._mappings
            for name, attribute in mapping.attributes.items()
            if name not in mapping.text_parameters
        ]
        if self._mappings:
            parallels = [name for name, attribute in declared if attribute == PARALLEL]
        else:
            parallels = [
                name for name in ("lat_1", "lat_2", "lat_ts") if name in self.cf_parameters
            ]
        if not parallels:
            parallels = ["lat_0"]
        yield PARALLEL, [value for name in parallels for value in self._for_parameter(name)]
        for name, attribute in declared:
            has_value = name in self.cf_parameters or hasattr(self._projection, name)
            if attribute != PARALLEL and has_value:
                yield attribute, self._for_parameter(name)

        for attribute in ELLIPSOID_ATTRIBUTES["a"]:
            yield attribute, [ellipsoid.a for ellipsoid in self.ellipsoids]
        for attribute in ELLIPSOID_ATTRIBUTES["b"]:
            yield attribute, [ellipsoid.b for ellipsoid in self.ellipsoids]
        for attribute in ELLIPSOID_ATTRIBUTES["rf"]:  # by convention it is 0 for a sphere
            yield attribute, [1 / each.f if each.f else 0 for each in self.ellipsoids]
        for attribute in ELLIPSOID_ATTRIBUTES["pm"]:
            yield attribute, self._in_every_angle_unit(self._prime_meridians)


def _is_acceptable(attributes: Attributes, name: str, acceptable: list[float]) -> bool:
    """Tell whether an attribute is numeric, and each of its numbers is an acceptable one."""
    try:
        values = read_numbers(attributes, name)
    except ValueError:
        return False

    def has_match(value: float) -> bool:
        return any(values_agree(value, other, name) for other in acceptable)

    return all(map(has_match, values))


def _acceptable_mapping_names(projection: Projection) -> list[str]:
    """Return the values of `grid_mapping_name` that do not contradict a projection."""
    names = ["", "unknown", *(mapping.name for mapping in grid_mappings_of(projection))]
    # GDAL's name for a transverse Mercator is only for the south-oriented one.
    if not isinstance(projection, TransverseMercator) or projection.axis == "wsu":
        names.append(_GDAL_NAMES.get(type(projection).__name__, ""))
    return names


def contradicting_attributes(attributes: Attributes, projection: Projection) -> list[str]:
    """Return the names of the individual attributes that contradict a projection."""
    acceptable = _AcceptableValues(attributes, projection)
    names = []
    mapping_name = as_text(attributes.get("grid_mapping_name", ""))
    if mapping_name not in _acceptable_mapping_names(projection):
        names.append("grid_mapping_name")

    for name, values in acceptable.by_attribute():
        if name in attributes and not _is_acceptable(attributes, name, values):
            names.append(name)

    mappings = grid_mappings_of(projection)
    if mappings:
        for parameter in mappings[0].text_parameters:
            name, expected = mappings[0].attributes[parameter], acceptable.cf_parameters[parameter]
            if name in attributes and as_text(attributes[name]).lower() != expected:
                names.append(name)

    for name in NAME_ATTRIBUTES:
        named = well_known_ellipsoid(attributes, name)
        if named is None:
            continue
        difference = min(axis_difference(named, other) for other in acceptable.ellipsoids)
        if difference > ELLIPSOID_TOLERANCE:
            names.append(name)
    return list(dict.fromkeys(names))


def warn_of_unknown_parameters(
    attributes: Attributes, projection: Projection, warnings: list[Warning]
) -> None:
    """Warn of attributes that are not CF's but look like parameters, such as `truelat1`.

    There is no warning if the attribute only repeats a number that the projection already has.
    """
    known = dict(_AcceptableValues(attributes, projection).by_attribute())
    f, e2 = projection.ellipsoid.f, projection.ellipsoid.e2
    numbers_in_use = [f, e2, math.sqrt(abs(e2))]
    for values in known.values():
        numbers_in_use.extend(values)
    for name in attributes:
        if name in known or not _LIKE_A_PARAMETER.search(plain_name(str(name))):
            continue
        if not _is_acceptable(attributes, name, numbers_in_use):
            message = f"{quote(attributes, name)} is not a CF attribute, and is ignored"
            warnings.append(DefinitionWarning(message))
