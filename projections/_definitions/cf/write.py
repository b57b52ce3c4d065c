"""From a projection to a grid mapping."""

from typing import Any

from auxcore import Ellipsoid
from projections._definitions.cf.mappings import MAPPINGS, UNITS
from projections._definitions.figures import shape_parameter
from projections._frame.projection import Projection
from projections._frame.units import metres
from projections._maps import proj_name
from projections._maps.conformal_conic import LambertConformalConic
from projections._maps.mercator import WebMercator


def attributes_of(projection: Projection) -> dict[str, Any]:
    """Return all that CF can say of a projection."""
    ellipsoid = projection.ellipsoid
    if isinstance(projection, WebMercator):
        ellipsoid, mapping = Ellipsoid.sphere(ellipsoid.a), "mercator"
    else:
        mapping = next(
            name for name, (method, _) in MAPPINGS.items() if method == proj_name(projection)
        )
    names = MAPPINGS[mapping][1]
    values: dict[str, Any] = {k: getattr(projection, k, 1.0 if k == "k_0" else None) for k in names}
    if "lat_ts" in values:
        del values["lat_ts" if values["lat_ts"] is None else "k_0"]
    if (lat_2 := getattr(projection, "lat_2", None)) != values.get("lat_1"):
        values["lat_1"] = (values["lat_1"], lat_2)
    attributes = {"grid_mapping_name": mapping} | {names[k]: value for k, value in values.items()}
    unit = metres(projection.units)
    attributes |= {"false_easting": projection.x_0 / unit, "false_northing": projection.y_0 / unit}
    if ellipsoid.f == 0:
        return attributes | {"earth_radius": ellipsoid.a}
    kind, value = shape_parameter(ellipsoid)
    shape = (
        {"semi_minor_axis": value}
        if kind == "b"
        else {"inverse_flattening": value if kind == "rf" else 1 / value}
    )
    return attributes | {"semi_major_axis": ellipsoid.a} | shape


def to_cf(projection: Projection) -> dict[str, Any]:
    """Do `Projection.to_cf`."""
    beyond_cf: dict[str, Any] = {"axis": "enu", "over": False}
    if isinstance(projection, LambertConformalConic):
        beyond_cf["k_0"] = 1
    for name, plain in beyond_cf.items():
        if (value := getattr(projection, name)) != plain:
            raise ValueError(
                f"CF has no attribute for {name}={value!r} on {type(projection).__name__}; "
                "store to_crs().to_wkt() as crs_wkt instead"
            )
    attributes = attributes_of(projection)
    if projection.units != "m":
        length = float(metres(projection.units))
        names = (name for name, unit in UNITS.items() if unit == projection.units)
        attributes["units"] = next(names, f"{length!r} m")
    return attributes
