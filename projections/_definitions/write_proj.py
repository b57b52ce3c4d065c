"""Writing a projection as a PROJ string."""

from typing import Any

from projections._definitions.declarations import DeclaredProjection, ProjName, proj_names_of
from projections._definitions.ellipsoids import ellipsoid_parameters
from projections._frame.parameters import parameter_values

_LEADING_PARAMETERS = ("lat_0", "lat_1", "lat_2", "lat_ts", "lon_0", "k_0", "x_0", "y_0")
"""The parameters that are written first, in this order."""


class NoProjStringError(ValueError):
    """PROJ has no string for a projection, or none with its parameters."""


def _format_parameter(name: str, value: Any) -> str:
    if value is True:
        return f"+{name}"
    return f"+{name}={value}".removesuffix(".0")


def to_proj(projection: DeclaredProjection) -> str:
    """Return the PROJ string of a projection, with every digit of its parameters."""
    if not proj_names_of(projection):
        raise NoProjStringError(f"PROJ has no string for {type(projection).__name__}; use to_crs()")
    return proj_string(projection, proj_names_of(projection)[0])


def proj_string(projection: DeclaredProjection, declaration: ProjName) -> str:
    """Return the PROJ string of a projection, by one of its declarations."""
    # Parameters are written in the order of these keys. One that is None or False is left out.
    values: dict[str, Any] = {"proj": declaration.name, **dict.fromkeys(_LEADING_PARAMETERS)}
    values |= parameter_values(projection)
    declaration.write(values)
    if values["k_0"] == 1:
        del values["k_0"]

    # These four are taken out and put back in PROJ's form, so that they come last.
    ellipsoid, units, axis, over = map(values.pop, ("ellipsoid", "units", "axis", "over"))
    values |= ellipsoid_parameters(ellipsoid)
    values["R_A"] = declaration.implies_authalic_radius and ellipsoid.f != 0
    if isinstance(units, str):
        values["units"] = units
    else:
        values["to_meter"] = units
    if axis != "enu":
        values["axis"] = axis
    values["over"] = over
    return " ".join(
        _format_parameter(name, value)
        for name, value in values.items()
        if value is not None and value is not False
    )
