"""From a projection to a PROJ string."""

from typing import Any

from projections._definitions.declarations import (
    DeclaredProjection,
    proj_names_of,
)
from projections._definitions.ellipsoids import ellipsoid_parameters
from projections._frame.parameters import values_of

_ORDER = ("lat_0", "lat_1", "lat_2", "lat_ts", "lon_0", "k_0", "x_0", "y_0")


def _word(name: str, value: Any) -> str:
    return f"+{name}" if value is True else f"+{name}={value}".removesuffix(".0")


def to_proj(projection: DeclaredProjection) -> str:
    """Do `Projection.to_proj`."""
    declared = proj_names_of(projection)[0]
    values: dict[str, Any] = {"proj": declared.name, **dict.fromkeys(_ORDER)}
    values |= values_of(projection)
    declared.write(values)
    ellipsoid, units, axis, over = map(values.pop, ("ellipsoid", "units", "axis", "over"))
    if values["k_0"] == 1:
        del values["k_0"]
    values |= ellipsoid_parameters(ellipsoid)
    values["units" if isinstance(units, str) else "to_meter"] = units
    values |= {"axis": None if axis == "enu" else axis, "over": over}
    return " ".join(
        _word(name, value)
        for name, value in values.items()
        if value is not None and value is not False
    )
