"""From a projection to a CF grid mapping."""

import contextlib
import dataclasses
from typing import Any

from auxcore import Ellipsoid
from auxcore._runtime import warn
from projections._definitions.cf_names import UNITS
from projections._definitions.declarations import (
    DeclaredProjection,
    grid_mappings_of,
)
from projections._definitions.ellipsoids import shape_parameter
from projections._definitions.proj_strings import is_proj_string
from projections._definitions.write_crs import datum_parameters, to_crs
from projections._definitions.write_proj import to_proj
from projections._frame.interface import unit_of
from projections._frame.parameters import definition_of, values_of
from projections._frame.units import DEGREES, unit_in_metres
from projections._warnings import (
    DefinitionWarning,
)


def _figure(ellipsoid: Ellipsoid) -> dict[str, float]:
    if ellipsoid.f == 0:
        return {"earth_radius": ellipsoid.a}
    kind, value = shape_parameter(ellipsoid)
    if kind == "b":
        return {"semi_major_axis": ellipsoid.a, "semi_minor_axis": value}
    return {
        "semi_major_axis": ellipsoid.a,
        "inverse_flattening": 1 / value if kind == "f" else value,
    }


def attributes_of(projection: DeclaredProjection) -> tuple[dict[str, Any], list[str]]:
    """Return what single attributes can say of a projection, and the parameters they leave out."""
    mapping, values = grid_mappings_of(projection)[0], values_of(projection)
    mapping.write(values)
    attributes: dict[str, Any] = {"grid_mapping_name": mapping.name}
    for name, attribute in mapping.attributes.items():
        if (value := values.pop(name, None)) is not None:
            attributes[attribute] = (
                (attributes[attribute], value) if attribute in attributes else value
            )
    if (units := values.pop("units")) != DEGREES:
        attributes["false_easting"] = values.pop("x_0") / unit_in_metres(units)
        attributes["false_northing"] = values.pop("y_0") / unit_in_metres(units)
    attributes |= _figure(values.pop("ellipsoid"))
    defaults = {field.name: field.default for field in dataclasses.fields(projection)}
    return attributes, [f"{k}={value!r}" for k, value in values.items() if value != defaults[k]]


def _definition(projection: DeclaredProjection) -> dict[str, str]:
    """Return the attribute with the whole definition, if the others leave something unsaid."""
    definition = definition_of(projection)
    words = datum_parameters(projection) if definition and is_proj_string(definition) else None
    if definition is None or words == []:
        if grid_mappings_of(projection)[0].ambiguous:
            with contextlib.suppress(ImportError):
                return {"crs_wkt": to_crs(projection).to_wkt()}
        return {}
    try:
        return {"crs_wkt": to_crs(projection).to_wkt()}
    except (ImportError, ValueError) as error:
        if words:
            return {"proj4": " ".join([to_proj(projection), *words])}
        warn(f"the datum is left out of the grid mapping: {error}", DefinitionWarning)
        return {}


def to_cf(projection: DeclaredProjection) -> dict[str, Any]:
    """Do `Projection.to_cf`."""
    advice = "store to_crs().to_wkt() as crs_wkt instead"
    if not grid_mappings_of(projection):
        raise ValueError(f"CF has no grid mapping for {type(projection).__name__}; {advice}")
    attributes, left_out = attributes_of(projection)
    if left_out:
        raise ValueError(
            f"CF has no attribute for {left_out[0]} on {type(projection).__name__}; {advice}"
        )
    if unit_of(projection) == "radians":
        attributes["units"] = "rad"
    elif (units := projection.units) not in ("m", DEGREES):
        attributes["units"] = UNITS.get(str(units), f"{float(unit_in_metres(units))!r} m")
    return attributes | _definition(projection)
