"""Reading the ellipsoid and the datum from the individual attributes of a grid mapping."""

import contextlib
import re
from collections.abc import Iterable
from typing import Any

from auxcore import WGS84, Ellipsoid
from auxcore._runtime import NAMED_ELLIPSOIDS, positive, require
from projections._definitions.cf_names import ELLIPSOID_ATTRIBUTES
from projections._definitions.crs_parameters import ellipsoid_from_pyproj
from projections._definitions.declarations import contradiction_warning
from projections._definitions.ellipsoids import (
    DATUMS,
    axis_difference,
    ellipsoid_from_shape,
    ellipsoid_of_datum,
    plain_name,
)
from projections._definitions.write_crs import crs_on_datum
from projections._definitions.write_proj import to_proj
from projections._frame.parameters import remember_definition
from projections._projection import Projection
from projections._readers.cf.values import (
    PLACEHOLDERS,
    Attributes,
    as_text,
    quote,
    read_numbers,
    read_scalar,
)
from projections._readers.warnings import datum_shift_warning, shift_moves_points
from projections._warnings import DefinitionWarning


def _index_by_plain_name(
    proj_names: Iterable[str], aliases: dict[str, list[str]]
) -> dict[str, str]:
    """Map PROJ's names and their aliases, each as `plain_name` gives it, to PROJ's names."""
    index = {plain_name(name): name for name in proj_names}
    for name, other_names in aliases.items():
        for alias in other_names:
            index[plain_name(alias)] = name
    return index


# These common names are recognised without pyproj. Any other name is looked up there.
_ELLIPSOIDS = _index_by_plain_name(
    NAMED_ELLIPSOIDS,
    {
        "WGS84": ["WGS 1984"],
        "WGS72": ["WGS 1972"],
        "GRS80": ["GRS 1980"],
        "airy": ["Airy 1830"],
        "bessel": ["Bessel 1841"],
        "clrk66": ["Clarke 1866"],
        "clrk80ign": ["Clarke 1880 (IGN)"],
        "intl": ["International 1924", "Hayford 1909"],
        "krass": ["Krassowsky 1940", "Krasovsky 1940"],
    },
)
_DATUMS = _index_by_plain_name(
    DATUMS,
    {
        "WGS84": ["WGS 1984", "World Geodetic System 1984", "World Geodetic System 1984 ensemble"],
        "NAD83": ["North American Datum 1983", "North American 1983"],
        "NAD27": ["North American Datum 1927", "North American 1927"],
        "OSGB36": ["OSGB 1936", "Ordnance Survey of Great Britain 1936"],
    },
)
_DATUM_NAME_ATTRIBUTES = (
    "horizontal_datum_name",
    "geographic_crs_name",
    "geographic_coordinate_system_name",
)
NAME_ATTRIBUTES = ("reference_ellipsoid_name", *_DATUM_NAME_ATTRIBUTES)
"""The attributes that name an ellipsoid or a datum, in order of precedence."""
ELLIPSOID_TOLERANCE = 1.0
"""The metres by which the axes of two ellipsoids may differ. A float32 holds them no better."""


def _name_in(attributes: Attributes, attribute: str) -> str:
    """Return the name in an attribute, or "" if that is missing or holds only a placeholder."""
    text = as_text(attributes.get(attribute, ""))
    return "" if text.lower() in PLACEHOLDERS else text


def _index_key(name: str) -> str:
    """Return a name as it stands in `_ELLIPSOIDS` and `_DATUMS`, without ESRI's prefixes."""
    return plain_name(re.sub("^(D|GCS)_", "", name))


def _look_up_in_pyproj(class_name: str, name: str) -> Any:
    """Return the "Datum" or "Ellipsoid" of this name, or None if pyproj is missing or has none."""
    if not re.fullmatch(r"[\w ().,/'&+-]{3,100}", name):
        return None
    try:
        pyproj = require("pyproj")
    except ImportError:
        return None
    for spelling in dict.fromkeys([name, name.replace("_", " ")]):
        try:
            found = getattr(pyproj.crs, class_name).from_name(spelling)
        except pyproj.exceptions.CRSError:
            continue
        # pyproj matches an alias, which is right, but also a mere part of a name, which is not.
        asked, official = plain_name(name), plain_name(found.name).removesuffix("ensemble")
        if asked == official or asked not in official:
            return found
    return None


def well_known_ellipsoid(attributes: Attributes, attribute: str) -> Ellipsoid | None:
    """Return the ellipsoid that one of the `NAME_ATTRIBUTES` names, if that needs no pyproj."""
    key = _index_key(_name_in(attributes, attribute))
    if key in _ELLIPSOIDS:
        return NAMED_ELLIPSOIDS[_ELLIPSOIDS[key]]
    if key in _DATUMS:
        return ellipsoid_of_datum(_DATUMS[key])
    return None


def _ellipsoid_from_pyproj(attributes: Attributes, attribute: str) -> Ellipsoid | None:
    """Return the ellipsoid that one of the `NAME_ATTRIBUTES` names, if pyproj knows the name."""
    name = _name_in(attributes, attribute)
    if attribute not in _DATUM_NAME_ATTRIBUTES:
        ellipsoid = _look_up_in_pyproj("Ellipsoid", name)
        return None if ellipsoid is None else ellipsoid_from_pyproj(ellipsoid)
    datum = _look_up_in_pyproj("Datum", name)
    if datum is None:
        return None
    # A datum ensemble shows its ellipsoid only in PROJJSON, and a vertical datum has none.
    projjson = datum.to_json_dict().get("ellipsoid")
    if not projjson:
        return None
    ellipsoid = require("pyproj").crs.Ellipsoid.from_json_dict({**projjson, "type": "Ellipsoid"})
    return ellipsoid_from_pyproj(ellipsoid)


def _named_ellipsoids(attributes: Attributes, *, ask_pyproj: bool) -> dict[str, Ellipsoid]:
    """Return the ellipsoid for each of the `NAME_ATTRIBUTES` that holds a known name."""
    ellipsoids = {}
    for attribute in NAME_ATTRIBUTES:
        ellipsoid = well_known_ellipsoid(attributes, attribute)
        if ellipsoid is None and ask_pyproj:
            ellipsoid = _ellipsoid_from_pyproj(attributes, attribute)
        if ellipsoid is not None:
            ellipsoids[attribute] = ellipsoid
    return ellipsoids


def _ellipsoid_from_numbers(attributes: Attributes, a: float) -> Ellipsoid | None:
    """Return the ellipsoid of `inverse_flattening` or `semi_minor_axis`, or None without either."""
    ellipsoids = {}
    for shape in "rf", "b":
        scalar = read_scalar(attributes, ELLIPSOID_ATTRIBUTES[shape])
        if scalar is not None:
            ellipsoids[scalar.name] = ellipsoid_from_shape(a, shape, scalar.value, scalar.name)
    if len(ellipsoids) == 2 and axis_difference(*ellipsoids.values()) > ELLIPSOID_TOLERANCE:
        one, other = (quote(attributes, name) for name in ellipsoids)
        raise ValueError(f"{one} and {other} give different ellipsoids: keep one of them")
    return next(iter(ellipsoids.values()), None)


def _ellipsoid_of_size(a: float, named: Iterable[Ellipsoid]) -> Ellipsoid:
    """Return the first named ellipsoid that has this semi-major axis, or else a sphere."""
    for ellipsoid in named:
        if abs(ellipsoid.a - a) < ELLIPSOID_TOLERANCE:
            return ellipsoid
    return Ellipsoid.sphere(a)


def _warn_of_kilometres(attributes: Attributes, warnings: list[Warning]) -> None:
    """Warn of a radius or an axis that has the size of the Earth's in kilometres."""
    for name in sorted(
        attributes.keys() & {*ELLIPSOID_ATTRIBUTES["a"], *ELLIPSOID_ATTRIBUTES["b"]}
    ):
        if 1000 < read_numbers(attributes, name)[0] < 10_000:
            message = (
                f"{quote(attributes, name)} looks like kilometres, but is read in metres, as CF "
                "defines it"
            )
            warnings.append(DefinitionWarning(message))


def _default_ellipsoid(attributes: Attributes, warnings: list[Warning]) -> Ellipsoid:
    """Return WGS84, with an error or a warning if the attributes try to give another ellipsoid."""
    for name in NAME_ATTRIBUTES:
        if _name_in(attributes, name):
            raise ValueError(f"{quote(attributes, name)} is unknown: give semi_major_axis too")
    for name in attributes.keys() - NAME_ATTRIBUTES:
        if re.search("earth|ellips|spher|datum|radius", str(name).lower()):
            message = (
                f"{quote(attributes, name)} is not a CF attribute, and is ignored; WGS84 is used. "
                "Give earth_radius, or semi_major_axis and inverse_flattening"
            )
            warnings.append(DefinitionWarning(message))
    return WGS84


def read_ellipsoid(attributes: Attributes, warnings: list[Warning]) -> Ellipsoid:
    """Return the ellipsoid that numbers give, or else the one that a name gives, or else WGS84."""
    size = read_scalar(attributes, ELLIPSOID_ATTRIBUTES["a"])
    if size is not None:
        ellipsoid = _ellipsoid_from_numbers(attributes, positive(size.name, size.value))
        named = _named_ellipsoids(attributes, ask_pyproj=ellipsoid is None)
        _warn_of_kilometres(attributes, warnings)
        if ellipsoid is None:
            ellipsoid = _ellipsoid_of_size(size.value, named.values())
        winner = size.name
    else:
        shapes = attributes.keys() & {*ELLIPSOID_ATTRIBUTES["rf"], *ELLIPSOID_ATTRIBUTES["b"]}
        if shapes:
            raise ValueError(f"semi_major_axis is missing, and {min(shapes)} needs it")
        named = _named_ellipsoids(attributes, ask_pyproj=True)
        if not named:
            return _default_ellipsoid(attributes, warnings)
        winner, ellipsoid = next(iter(named.items()))

    for name, other in named.items():
        if axis_difference(other, ellipsoid) > ELLIPSOID_TOLERANCE:
            warning = contradiction_warning(quote(attributes, name), quote(attributes, winner))
            warnings.append(warning)
    return ellipsoid


def helmert_terms(attributes: Attributes) -> list[float] | None:
    """Return the seven terms of `towgs84`, or None if that attribute is malformed."""
    try:
        terms = read_numbers(attributes, "towgs84")
    except ValueError:
        return None
    if len(terms) not in (3, 6, 7):
        return None
    return terms + [0] * (7 - len(terms))  # in CF, the terms that are left out are zero


def remember_datum(attributes: Attributes, projection: Projection, warnings: list[Warning]) -> None:
    """Record in a new projection the datum that the individual attributes give, if they give one.

    `towgs84` has precedence over a name. A named datum counts only if it has the same ellipsoid.
    """
    if "towgs84" in attributes:
        terms = helmert_terms(attributes)
        if terms is not None:
            towgs84 = ",".join(map(repr, terms))
            remember_definition(projection, f"{to_proj(projection)} +towgs84={towgs84}")
        if terms is None or shift_moves_points(any(terms), projection.ellipsoid):
            warnings.append(datum_shift_warning(quote(attributes, "towgs84")))
        return
    for attribute in _DATUM_NAME_ATTRIBUTES:
        name = _name_in(attributes, attribute)
        proj_datum = _DATUMS.get(_index_key(name))
        if proj_datum is not None:
            if ellipsoid_of_datum(proj_datum) == projection.ellipsoid:
                remember_definition(projection, f"{to_proj(projection)} +datum={proj_datum}")
            return
        datum = _look_up_in_pyproj("Datum", name)
        if datum is not None:
            with contextlib.suppress(ValueError):  # PROJ has no CRS for a few projections
                crs = crs_on_datum(projection, datum)
                if crs is not None:
                    remember_definition(projection, crs.srs)
            return
