"""Writing a projection as a `pyproj.CRS`, and changing parts of a CRS through its PROJJSON."""

import contextlib
import dataclasses
from typing import Any

from auxcore._runtime import require
from projections._definitions.crs_parameters import (
    embedded_proj_string,
    horizontal_crs,
    projection_from_parameters,
)
from projections._definitions.declarations import (
    DeclaredProjection,
    ParameterValues,
    ProjName,
    epsg_methods_of,
    proj_names_of,
)
from projections._definitions.ellipsoids import ellipsoid_of_datum
from projections._definitions.matching import projections_agree
from projections._definitions.proj_strings import (
    DATUM_PARAMETERS,
    is_proj_string,
    parameters_by_name,
)
from projections._definitions.write_proj import proj_string, to_proj
from projections._frame.parameters import definition_of, parameter_values

_DIRECTIONS = {"e": "east", "w": "west", "n": "north", "s": "south"}


def _describes(crs: Any, projection: DeclaredProjection) -> bool:
    """Tell whether the method and the parameters of a CRS describe this projection.

    This needs checking because PROJ silently drops a few parameters when it makes a CRS.
    """
    try:
        family = [type(projection)]
        read_back = projection_from_parameters(horizontal_crs(crs), lambda: [family], None, [])
        return projections_agree(projection, read_back)
    except ValueError:
        return False


def _has_embedded_string(crs: Any) -> bool:
    return embedded_proj_string(horizontal_crs(crs)) is not None


def datum_parameters(projection: DeclaredProjection) -> list[str]:
    """Return the `+datum`, `+towgs84` and `+nadgrids` of the string a projection was read from."""
    parameters = parameters_by_name(definition_of(projection) or "")
    datum = parameters.get("datum")
    if datum and ellipsoid_of_datum(datum) != projection.ellipsoid:
        del parameters["datum"]  # other parameters have overridden its ellipsoid
    return [f"+{name}={parameters[name]}" for name in DATUM_PARAMETERS if parameters.get(name)]


def _editable_projjson(crs: Any) -> tuple[dict[str, Any], dict[str, Any]]:
    """Return the PROJJSON of a CRS, and the dictionary within it that is the horizontal CRS.

    The identifiers of both are removed, since an edited CRS is no longer the authority's.
    """
    whole = part = crs.to_json_dict()
    while True:
        part.pop("id", None)
        part.pop("ids", None)
        if "coordinate_system" in part:
            return whole, part
        # This part is a bound CRS or a compound one.
        part = part["source_crs"] if "source_crs" in part else part["components"][0]


def without_pole_rotation(crs: Any) -> Any:
    """Return a rotated-pole CRS with the rotation removed, which leaves its base geographic CRS.

    Any vertical part, and any datum shift that it is bound to, is kept.
    """
    whole, horizontal = _editable_projjson(crs)
    base = horizontal["base_crs"]
    horizontal.clear()
    horizontal.update(base, type="GeographicCRS")
    return type(crs).from_json_dict(whole)


def with_axes(crs: Any, **members: tuple[Any, Any]) -> Any:
    """Return a copy of a CRS whose first two axes are changed.

    Each keyword is a member of an axis in PROJJSON, such as `unit`, with its value for each axis.
    """
    whole, horizontal = _editable_projjson(crs)
    for index, axis in enumerate(horizontal["coordinate_system"]["axis"][:2]):
        for name, values in members.items():
            axis[name] = values[index]
        if "direction" in members:
            axis.pop("meridian", None)  # it qualified the old direction of a polar axis
    return type(crs).from_json_dict(whole)


def _keep_only_ellipsoid_and_unit(values: ParameterValues) -> None:
    for name in values.keys() - {"proj", "ellipsoid", "units", "axis", "over"}:
        values[name] = None


def _crs_by_epsg_method(projection: DeclaredProjection, proj_datum: list[str]) -> Any:
    """Build the CRS of a projection that PROJ has no name for, though EPSG has."""
    pyproj = require("pyproj")
    if projection.over:
        raise ValueError(f"PROJ cannot represent {projection!r}: no CRS has a place for over")
    (method,) = epsg_methods_of(projection)
    assert method.write is not None
    # PROJ makes the CRS of another map with the same datum and axes, and the method is replaced.
    other_map = proj_string(projection, ProjName("sinu", write=_keep_only_ellipsoid_and_unit))
    crs_json = pyproj.CRS(" ".join([other_map, *proj_datum])).to_json_dict()
    parameters = [
        {"name": name, "value": value, "unit": unit, "id": {"authority": "EPSG", "code": code}}
        for code, name, value, unit in method.write(parameter_values(projection))
    ]
    crs_json.get("source_crs", crs_json)["conversion"] = {
        "name": "unknown",
        "method": {"name": method.name, "id": {"authority": "EPSG", "code": method.code}},
        "parameters": parameters,
    }
    return pyproj.CRS.from_json_dict(crs_json)


def _crs_from_parameters(projection: DeclaredProjection, proj_datum: list[str]) -> Any:
    """Build a CRS from a projection's own parameters, and these PROJ parameters of a datum."""
    if not proj_names_of(projection):
        return _crs_by_epsg_method(projection, proj_datum)
    pyproj = require("pyproj")
    crs = pyproj.CRS(" ".join([to_proj(projection), *proj_datum]))
    if projection.over or _has_embedded_string(crs):  # PROJ runs such a string as it is
        return crs
    has_false_origin = projection.x_0 != 0 or projection.y_0 != 0
    if projection.axis != "enu" and (has_false_origin or not _describes(crs, projection)):
        # Given +axis, PROJ may reverse the false origin along with the axes, or lose a direction
        # at a pole. So build the CRS with the usual axes, and set their directions afterwards.
        x_direction, y_direction = _DIRECTIONS[projection.axis[0]], _DIRECTIONS[projection.axis[1]]
        crs = with_axes(
            _crs_from_parameters(dataclasses.replace(projection, axis="enu"), proj_datum),
            name=(f"{x_direction.title()}ing", f"{y_direction.title()}ing"),
            abbreviation=("", ""),
            direction=(x_direction, y_direction),
        )
    if not _describes(crs, projection):
        raise ValueError(f"PROJ cannot represent {projection!r}: it would read another map")
    return crs


def to_crs(projection: DeclaredProjection) -> Any:
    """Return a projection as a `pyproj.CRS`, on the datum of its definition if it has one."""
    pyproj = require("pyproj")
    definition = definition_of(projection)
    try:
        if definition is not None and not is_proj_string(definition):
            return pyproj.CRS(definition)
        # The user's own PROJ string is used only if PROJ reads the same projection from it.
        if definition and projection.axis == "enu":
            with contextlib.suppress(pyproj.exceptions.CRSError):
                crs = pyproj.CRS(definition)
                if not _has_embedded_string(crs) and _describes(crs, projection):
                    return crs
        return _crs_from_parameters(projection, datum_parameters(projection))
    except pyproj.exceptions.CRSError as error:
        raise ValueError(f"PROJ cannot represent {projection!r}: {error}") from None


def crs_on_datum(projection: DeclaredProjection, datum: Any) -> Any:
    """Return the CRS of a projection on a `pyproj.crs.Datum`.

    Return None if the datum does not fit: if it has no ellipsoid, or if its ellipsoid or its prime
    meridian would change the projection's results.
    """
    original = to_crs(projection)
    crs_json, datum_json = original.to_json_dict(), datum.to_json_dict()
    if "ellipsoid" not in datum_json:
        return None
    crs_json.pop("remarks", None)
    base = crs_json["base_crs"]
    del base["datum"]
    if "members" in datum_json:
        base["datum_ensemble"] = datum_json
    else:
        base["datum"] = datum_json
    base["name"] = datum.name
    crs = type(original).from_json_dict(crs_json)
    return crs if _describes(crs, projection) else None
