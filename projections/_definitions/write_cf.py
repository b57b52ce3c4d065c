"""Writing a projection as the attributes of a CF grid mapping."""

import contextlib
import dataclasses
from typing import Any

from auxcore import Ellipsoid
from auxcore._runtime import warn
from projections._definitions.cf_names import UNIT_NAMES
from projections._definitions.declarations import DeclaredProjection, grid_mappings_of
from projections._definitions.ellipsoids import shape_parameter
from projections._definitions.proj_strings import is_proj_string
from projections._definitions.write_crs import datum_parameters, to_crs
from projections._definitions.write_proj import to_proj
from projections._frame.interface import unit_of
from projections._frame.parameters import definition_of, parameter_values
from projections._frame.units import DEGREES, unit_in_metres
from projections._warnings import DefinitionWarning


def _ellipsoid_attributes(ellipsoid: Ellipsoid) -> dict[str, float]:
    if ellipsoid.f == 0:
        return {"earth_radius": ellipsoid.a}
    shape, value = shape_parameter(ellipsoid)
    if shape == "b":
        return {"semi_major_axis": ellipsoid.a, "semi_minor_axis": value}
    inverse_flattening = 1 / value if shape == "f" else value
    return {"semi_major_axis": ellipsoid.a, "inverse_flattening": inverse_flattening}


def _parameter_attributes(projection: DeclaredProjection) -> tuple[dict[str, Any], list[str]]:
    """Return the attributes for a projection's parameters, and the parameters that CF cannot hold.

    The latter are given as "name=value". One that has its default value is not listed.
    """
    mapping, values = grid_mappings_of(projection)[0], parameter_values(projection)
    mapping.write(values)
    attributes: dict[str, Any] = {"grid_mapping_name": mapping.name}
    for name, attribute in mapping.attributes.items():
        value = values.pop(name, None)
        if value is None:
            continue
        if attribute in attributes:  # this is the second of two standard parallels
            attributes[attribute] = attributes[attribute], value
        else:
            attributes[attribute] = value
    units = values.pop("units")
    if units != DEGREES:
        attributes["false_easting"] = values.pop("x_0") / unit_in_metres(units)
        attributes["false_northing"] = values.pop("y_0") / unit_in_metres(units)
    attributes |= _ellipsoid_attributes(values.pop("ellipsoid"))
    defaults = {field.name: field.default for field in dataclasses.fields(projection)}
    unwritten = [f"{name}={value!r}" for name, value in values.items() if value != defaults[name]]
    return attributes, unwritten


def _definition_attribute(projection: DeclaredProjection) -> dict[str, str]:
    """Return an attribute that holds the whole definition, or nothing if none is needed.

    One is needed if the projection remembers a datum, or if its other attributes are ambiguous.
    """
    definition = definition_of(projection)
    if definition is not None and is_proj_string(definition):
        proj_datum = datum_parameters(projection)
        has_datum = bool(proj_datum)
    else:
        proj_datum = []
        has_datum = definition is not None

    if has_datum:
        try:
            return {"crs_wkt": to_crs(projection).to_wkt()}
        except (ImportError, ValueError) as error:
            if proj_datum:  # a PROJ string can be written without pyproj
                return {"proj4": " ".join([to_proj(projection), *proj_datum])}
            warn(f"the datum is left out of the grid mapping: {error}", DefinitionWarning)
    elif grid_mappings_of(projection)[0].ambiguous:
        with contextlib.suppress(ImportError):
            return {"crs_wkt": to_crs(projection).to_wkt()}
    return {}


def to_cf(projection: DeclaredProjection) -> dict[str, Any]:
    """Return the attributes of a CF grid mapping, or raise `ValueError` if CF cannot express it."""
    class_name, advice = type(projection).__name__, "store to_crs().to_wkt() as crs_wkt instead"
    if not grid_mappings_of(projection):
        if grid_mappings_of(type(projection)):  # CF has this projection only in another unit
            class_name += f" with units={projection.units!r}"
        raise ValueError(f"CF has no grid mapping for {class_name}; {advice}")
    attributes, unwritten = _parameter_attributes(projection)
    if unwritten:
        raise ValueError(f"CF has no attribute for {unwritten[0]} on {class_name}; {advice}")
    if projection.units != DEGREES and cf_unit_of(projection) != "m":
        attributes["units"] = cf_unit_of(projection)
    return attributes | _definition_attribute(projection)


def cf_unit_of(projection: DeclaredProjection) -> str:
    """Return CF's name for the unit of a projection's x and y, which are lengths or scan angles."""
    units = projection.units
    if unit_of(projection) == "radians":
        return "rad"
    if units == "m":
        return "m"
    return UNIT_NAMES.get(str(units), f"{float(unit_in_metres(units))!r} m")
