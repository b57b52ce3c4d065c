"""Grid mappings of the CF conventions (their section 5.6 and appendix F)."""

import dataclasses
import difflib
import math
import re
import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np

from auxcore import WGS84, Ellipsoid
from auxcore._checks import number, one_of, positive, require
from projections._definitions.crs import from_crs
from projections._definitions.figures import figure, shape_parameter
from projections._frame.projection import Projection
from projections._frame.units import length_unit, metres
from projections._maps import BY_PROJ_NAME, proj_name
from projections._maps.conformal_conic import LambertConformalConic
from projections._maps.mercator import WebMercator

_PARALLEL = "standard_parallel"
_LAT = "latitude_of_projection_origin"
_LON = "longitude_of_projection_origin"
_MERIDIAN = "longitude_of_central_meridian"
_VERTICAL = "straight_vertical_longitude_from_pole"
_SCALE = "scale_factor_at_projection_origin"
_MERIDIAN_SCALE = "scale_factor_at_central_meridian"

_MAPPINGS: dict[str, tuple[str, dict[str, str]]] = {
    "mercator": ("merc", {"lon_0": _LON, "lat_ts": _PARALLEL, "k_0": _SCALE}),
    "polar_stereographic": (
        "stere",
        {"lon_0": _VERTICAL, "lat_0": _LAT, "lat_ts": _PARALLEL, "k_0": _SCALE},
    ),
    "stereographic": ("stere", {"lon_0": _LON, "lat_0": _LAT, "k_0": _SCALE}),
    "lambert_conformal_conic": (
        "lcc",
        {"lon_0": _MERIDIAN, "lat_0": _LAT, "lat_1": _PARALLEL},
    ),
    "lambert_azimuthal_equal_area": (
        "laea",
        {"lon_0": _LON, "lat_0": _LAT},
    ),
    "transverse_mercator": (
        "tmerc",
        {"lon_0": _MERIDIAN, "lat_0": _LAT, "k_0": _MERIDIAN_SCALE},
    ),
    "albers_conical_equal_area": (
        "aea",
        {"lon_0": _MERIDIAN, "lat_0": _LAT, "lat_1": _PARALLEL},
    ),
    "lambert_cylindrical_equal_area": (
        "cea",
        {"lon_0": _MERIDIAN, "lat_ts": _PARALLEL, "k_0": _SCALE},
    ),
}
"""Each mapping's name in PROJ, and the attribute that holds each of its parameters."""

_SYNONYMS = {
    "lon_0": (_LON, _MERIDIAN, _VERTICAL),
    "lat_0": (_LAT,),
    "k_0": (_SCALE, _MERIDIAN_SCALE),
    "a": ("semi_major_axis", "semimajor_radius", "earth_radius"),
    "rf": ("inverse_flattening",),
    "b": ("semi_minor_axis", "semiminor_radius", "earth_radius"),
    "x_0": ("false_easting",),
    "y_0": ("false_northing",),
    "pm": ("longitude_of_prime_meridian",),
}
"""The attributes under which files are found to give each number."""

_FIGURES = {"wgs84": "WGS84", "wgs1984": "WGS84", "grs1980": "GRS80", "nad83": "GRS80"}
_UNITS = {"m": 1, "km": 1000, "ft": 0.3048, "US_survey_foot": 1200 / 3937}


def _numbers(attributes: Mapping[str, Any], name: str) -> list[float]:
    """Return the numbers in an attribute, be it a scalar, an array or text."""
    value = attributes[name]
    text = value.decode() if isinstance(value, bytes) else value
    try:
        items = (
            map(float, text.replace(",", " ").split()) if isinstance(text, str) else np.ravel(text)
        )
        return [number(name, item) for item in items]
    except ValueError:
        raise ValueError(f"{name}={value!r} must hold finite numbers") from None


def _text(value: Any) -> str:
    return (value.decode() if isinstance(value, bytes) else str(value)).strip()


def _agree(one: float, other: float, name: str) -> bool:
    """Compare to the precision of float32, in which many files hold their attributes."""
    difference = math.remainder(one - other, 360) if "longitude" in name else one - other
    return abs(difference) <= 2e-7 * max(abs(one), abs(other), 1)


def _single(attributes: Mapping[str, Any], names: tuple[str, ...]) -> float | None:
    """Return the one number that these attributes give, if any is there."""
    found = [(name, _numbers(attributes, name)) for name in names if name in attributes]
    for name, values in found:
        if len(values) != 1:
            raise ValueError(f"{name}={attributes[name]!r} must be one number")
        first, (value,) = found[0]
        if not _agree(value, values[0], name):
            raise ValueError(f"{first}={value!r} contradicts {name}={values[0]!r}")
    return found[0][1][0] if found else None


def _refuse_misspellings(attributes: Mapping[str, Any]) -> None:
    """Other attributes are free, but one that nearly names a missing one was meant to count."""
    known = {name for names in _SYNONYMS.values() for name in names}
    optional = [_SYNONYMS[key] for key in ("a", "rf", "b", "x_0", "y_0", "pm")]
    absent = [name for names in optional if not attributes.keys() & names for name in names]
    for name in attributes.keys() - known:
        for meant in difflib.get_close_matches(str(name).lower(), absent, 1, 0.85):
            raise ValueError(f"{name} is not a CF attribute: did you mean {meant}?")


def _ellipsoid(attributes: Mapping[str, Any]) -> Ellipsoid:
    a = _single(attributes, _SYNONYMS["a"])
    shapes = {
        next(name for name in _SYNONYMS[kind] if name in attributes): (kind, value)
        for kind in ("rf", "b")
        if (value := _single(attributes, _SYNONYMS[kind])) is not None
    }
    if a is not None:
        return figure(positive("semi_major_axis or earth_radius", a), shapes, 1)
    if shapes:
        raise ValueError(f"semi_major_axis is missing, and {next(iter(shapes))} needs it")
    for name in ("reference_ellipsoid_name", "horizontal_datum_name", "geographic_crs_name"):
        if (text := _text(attributes.get(name, "unknown"))) != "unknown":
            try:
                return Ellipsoid.named(_FIGURES.get(re.sub(r"[\W_]", "", text.lower()), text))
            except ValueError:
                raise ValueError(f"{name}={text!r} is unknown: give semi_major_axis too") from None
    return WGS84


def _units(attributes: Mapping[str, Any]) -> str | float:
    """Return the unit of x and y, which CF itself leaves to their own variables."""
    text = re.sub("met(er|re)s?$", "m", _text(attributes.get("units", "m"))).replace("kilo", "k")
    if scaled := re.fullmatch(r"([\d.e+-]+) m", text):
        return length_unit("units", float(scaled[1]))
    if text.lower() in ("", "1", "-", "none"):
        return "m"
    return length_unit("units", _UNITS[one_of("units", text, _UNITS)])


def _from_attributes(attributes: Mapping[str, Any], engine: str | None) -> Projection:
    mapping = one_of("grid_mapping_name", _text(attributes["grid_mapping_name"]), _MAPPINGS)
    method, names = _MAPPINGS[mapping]
    _refuse_misspellings(attributes)
    values: dict[str, Any] = {
        k: _single(attributes, _SYNONYMS[k]) for k in ("lon_0", "lat_0", "k_0")
    }
    if _PARALLEL in attributes:
        parallels = _numbers(attributes, _PARALLEL)
        most = 2 if "lat_1" in names else int(_PARALLEL in names.values())
        if not parallels or len(parallels) > 2 or len(set(parallels)) > most:
            raise ValueError(
                f"{_PARALLEL}={parallels} has the wrong length: {mapping} takes {most}"
            )
        values |= (
            {"lat_1": parallels[0], "lat_2": parallels[-1]}
            if most == 2
            else {"lat_ts": parallels[0]}
        )
    values = {k: value for k, value in values.items() if value is not None}

    for key, neutral in ("lat_0", 0), ("k_0", 1):
        if key not in names and values.pop(key, neutral) != neutral:
            raise ValueError(f"{' or '.join(_SYNONYMS[key])} does not apply to {mapping}")
    if "lat_0" not in names and "k_0" in values and values.get("lat_ts") == 0:
        del values["lat_ts"]  # pyproj writes the equator beside the scale on it
    if "lat_0" in names and values.get("lat_ts"):
        values.setdefault("lat_0", math.copysign(90, values["lat_ts"]))
    for key, name in names.items():
        either = "lat_ts" in names and key in ("lat_ts", "k_0")
        if not values.keys() & ({"lat_ts", "k_0"} if either else {key}):
            needed = f"{_PARALLEL} or {_SCALE}" if either else name
            raise ValueError(f"{needed} is missing from {mapping}")

    x_0, y_0, pm = (_single(attributes, _SYNONYMS[k]) or 0.0 for k in ("x_0", "y_0", "pm"))
    units = _units(attributes)
    values |= {
        "lon_0": values["lon_0"] + pm,
        "x_0": x_0 * metres(units),
        "y_0": y_0 * metres(units),
    }
    try:
        return BY_PROJ_NAME[method](
            **values, ellipsoid=_ellipsoid(attributes), units=units, engine=engine
        )
    except ValueError as error:
        glossary = ", ".join(f"{key} is {name}" for key, name in names.items() if key in str(error))
        raise ValueError(f"{error} ({glossary})" if glossary else error) from None


def _from_wkt(attributes: Mapping[str, Any], wkt: str, engine: str | None) -> Projection:
    projection = from_crs(wkt, engine=engine)
    if (units := _units(attributes)) != "m":
        projection = dataclasses.replace(projection, units=units)
    pyproj = require("pyproj", "crs")
    with warnings.catch_warnings(action="ignore"):
        # pyproj writes attributes in the WKT's own units, and those are no contradiction.
        readings = [_attributes(projection), pyproj.CRS(wkt).to_cf()]
    for name in attributes.keys() & {
        _PARALLEL,
        *(n for names in _SYNONYMS.values() for n in names),
    }:
        given, *meant = (set(_numbers(r, name)) for r in (attributes, *readings) if name in r)
        if meant and not any(all(any(_agree(x, y, name) for y in m) for x in given) for m in meant):
            raise ValueError(
                f"{name}={attributes[name]!r} contradicts crs_wkt: remove the wrong one"
            )
    return projection


def from_cf(attributes: Mapping[str, Any], *, engine: str | None = None) -> Projection:
    """Return the projection of a CF grid mapping, given as the attributes of its variable.

    x and y are in metres, unless an attribute `units` or `crs_wkt` says otherwise. A lone
    `semi_major_axis` means a sphere, and no figure at all means WGS84. A missing or contradictory
    attribute is a `ValueError` that names it.

    >>> from_cf({"grid_mapping_name": "mercator", "longitude_of_projection_origin": 110,
    ...          "standard_parallel": 20, "earth_radius": 6370000})
    Mercator(lat_ts=20.0, lon_0=110.0, ellipsoid=Ellipsoid(a=6370000.0, f=0.0))
    """
    if not isinstance(attributes, Mapping):
        raise TypeError(f"a mapping of attributes is needed, not {type(attributes).__name__}")
    named = "grid_mapping_name" in attributes
    wkt = _text(attributes.get("crs_wkt", "" if named else attributes.get("spatial_ref", "")))
    if wkt:
        try:
            return _from_wkt(attributes, wkt, engine)
        except ImportError as error:
            if not named:
                raise
            warnings.warn(f"only the attributes beside crs_wkt are read: {error}", stacklevel=2)
    if not named:
        raise ValueError(
            "grid_mapping_name is missing: pass the grid mapping variable's attributes"
        )
    return _from_attributes(attributes, engine)


def _attributes(projection: Projection) -> dict[str, Any]:
    """Return all that CF can say of a projection."""
    ellipsoid = projection.ellipsoid
    if isinstance(projection, WebMercator):
        ellipsoid, mapping = Ellipsoid.sphere(ellipsoid.a), "mercator"
    else:
        mapping = next(
            name for name, (method, _) in _MAPPINGS.items() if method == proj_name(projection)
        )
    names = _MAPPINGS[mapping][1]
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
    attributes = _attributes(projection)
    if projection.units != "m":
        length = float(metres(projection.units))
        attributes["units"] = next((k for k, v in _UNITS.items() if v == length), f"{length!r} m")
    return attributes
