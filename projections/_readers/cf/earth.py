"""The ellipsoid and the datum of a grid mapping, from its numbers and its names."""

import contextlib
import re
from typing import Any

from auxcore import WGS84, Ellipsoid
from auxcore._runtime import NAMED_ELLIPSOIDS, positive, require
from projections._definitions.cf_names import EARTH
from projections._definitions.crs_parameters import ellipsoid_of
from projections._definitions.declarations import contradiction_warning
from projections._definitions.ellipsoids import (
    DATUMS,
    axis_difference,
    ellipsoid_from_shape,
    ellipsoid_of_datum,
    plain_name,
)
from projections._definitions.write_crs import on_datum
from projections._definitions.write_proj import to_proj
from projections._frame.parameters import remember_definition
from projections._projection import Projection
from projections._readers.cf.values import NOTHING, Attributes, as_text, numbers, quote, single
from projections._readers.warnings import ignored_shift, shifts
from projections._warnings import (
    DefinitionWarning,
)


def _by_plain_name(own_names: Any, others: dict[str, str]) -> dict[str, str]:
    return {plain_name(name): name for name in own_names} | {
        plain_name(other): name for name, names in others.items() for other in names.split("; ")
    }


# These need no pyproj, which knows all the other names.
_ELLIPSOIDS = _by_plain_name(
    NAMED_ELLIPSOIDS,
    {
        "WGS84": "WGS 1984",
        "WGS72": "WGS 1972",
        "GRS80": "GRS 1980",
        "airy": "Airy 1830",
        "bessel": "Bessel 1841",
        "clrk66": "Clarke 1866",
        "clrk80ign": "Clarke 1880 (IGN)",
        "intl": "International 1924; Hayford 1909",
        "krass": "Krassowsky 1940; Krasovsky 1940",
    },
)
_DATUMS = _by_plain_name(
    DATUMS,
    {
        "WGS84": "WGS 1984; World Geodetic System 1984; World Geodetic System 1984 ensemble",
        "NAD83": "North American Datum 1983; North American 1983",
        "NAD27": "North American Datum 1927; North American 1927",
        "OSGB36": "OSGB 1936; Ordnance Survey of Great Britain 1936",
    },
)
_DATUM_NAMES = ("horizontal_datum_name", "geographic_crs_name", "geographic_coordinate_system_name")
NAMES = ("reference_ellipsoid_name", *_DATUM_NAMES)
SLACK = 1.0
"""Metres by which two ellipsoids may differ and be one, since float32 holds no more."""


def _name(attributes: Attributes, attribute: str) -> str:
    text = as_text(attributes.get(attribute, ""))
    return "" if text.lower() in NOTHING else text


def _key(name: str) -> str:
    return plain_name(re.sub("^(D|GCS)_", "", name))  # ESRI's prefixes


def _looked_up(kind: str, name: str) -> Any:
    """Return pyproj's Datum or Ellipsoid of this name, if pyproj is there and knows one."""
    if not re.fullmatch(r"[\w ().,/'&+-]{3,100}", name):
        return None
    with contextlib.suppress(ImportError):
        pyproj = require("pyproj")
        for spelling in dict.fromkeys([name, name.replace("_", " ")]):
            with contextlib.suppress(pyproj.exceptions.CRSError):
                found = getattr(pyproj.crs, kind).from_name(spelling)
                # pyproj also takes a mere part of a name for the whole.
                given, whole = plain_name(name), plain_name(found.name).removesuffix("ensemble")
                if given == whole or given not in whole:
                    return found
    return None


def named_ellipsoid(attributes: Attributes, attribute: str, *, search: bool) -> Ellipsoid | None:
    """Return the ellipsoid that one of the NAMES stands for; `search` asks pyproj too."""
    name = _name(attributes, attribute)
    if known := _ELLIPSOIDS.get(_key(name)):
        return NAMED_ELLIPSOIDS[known]
    if known := _DATUMS.get(_key(name)):
        return ellipsoid_of_datum(known)
    if not search:
        return None
    if attribute not in _DATUM_NAMES:
        found = _looked_up("Ellipsoid", name)
    elif (found := _looked_up("Datum", name)) is not None:
        # An ensemble shows its ellipsoid only in PROJJSON, and a vertical datum has none.
        tree = found.to_json_dict().get("ellipsoid")
        kind = require("pyproj").crs.Ellipsoid
        found = tree and kind.from_json_dict({**tree, "type": "Ellipsoid"})
    return None if found is None else ellipsoid_of(found)


def _by_numbers(attributes: Attributes, a: float) -> Ellipsoid | None:
    shapes = [
        (found[0], ellipsoid_from_shape(a, shape, found[1], found[0]))
        for shape in ("rf", "b")
        if (found := single(attributes, EARTH[shape]))
    ]
    if len(shapes) == 2 and axis_difference(shapes[0][1], shapes[1][1]) > SLACK:
        one, other = (quote(attributes, name) for name, _ in shapes)
        raise ValueError(f"{one} and {other} give different ellipsoids: keep one of them")
    return shapes[0][1] if shapes else None


def _note_kilometres(attributes: Attributes, notes: list[Warning]) -> None:
    for name in sorted(attributes.keys() & {*EARTH["a"], *EARTH["b"]}):
        if 1000 < numbers(attributes, name)[0] < 10_000:
            notes.append(
                DefinitionWarning(
                    f"{quote(attributes, name)} looks like kilometres, but is read in metres, as CF "
                    "defines it"
                )
            )


def _default(attributes: Attributes, notes: list[Warning]) -> Ellipsoid:
    for name in NAMES:
        if _name(attributes, name):
            raise ValueError(f"{quote(attributes, name)} is unknown: give semi_major_axis too")
    for name in attributes.keys() - NAMES:
        if re.search("earth|ellips|spher|datum|radius", str(name).lower()):
            notes.append(
                DefinitionWarning(
                    f"{quote(attributes, name)} is not a CF attribute, and is ignored; WGS84 is used. "
                    "Give earth_radius, or semi_major_axis and inverse_flattening"
                )
            )
    return WGS84


def read_ellipsoid(attributes: Attributes, notes: list[Warning]) -> Ellipsoid:
    """Return the ellipsoid: by its numbers, or else by its name, or else WGS84."""
    size = single(attributes, EARTH["a"])
    if size is None and (shapes := attributes.keys() & {*EARTH["rf"], *EARTH["b"]}):
        raise ValueError(f"semi_major_axis is missing, and {min(shapes)} needs it")
    numeric = _by_numbers(attributes, positive(*size)) if size else None
    named = [
        (name, ellipsoid)
        for name in NAMES
        if (ellipsoid := named_ellipsoid(attributes, name, search=numeric is None))
    ]
    if size:
        _note_kilometres(attributes, notes)
        completed = (known for _, known in named if abs(known.a - size[1]) < SLACK)
        winner, ellipsoid = size[0], numeric or next(completed, Ellipsoid.sphere(size[1]))
    elif named:
        winner, ellipsoid = named[0]
    else:
        return _default(attributes, notes)
    for name, other in named:
        if axis_difference(other, ellipsoid) > SLACK:
            notes.append(contradiction_warning(quote(attributes, name), quote(attributes, winner)))
    return ellipsoid


def remember_datum(attributes: Attributes, projection: Projection, notes: list[Warning]) -> None:
    """Tell a projection the datum that single attributes give, if they give one."""
    if "towgs84" in attributes:
        with contextlib.suppress(ValueError):
            shift = numbers(attributes, "towgs84")
            if len(shift) in (3, 6, 7):  # CF takes the terms left out for zero
                terms = ",".join(map(repr, [*shift, 0, 0, 0, 0][:7]))
                remember_definition(projection, f"{to_proj(projection)} +towgs84={terms}")
                if not shifts(any(shift), projection.ellipsoid):
                    return
        notes.append(ignored_shift(quote(attributes, "towgs84")))
        return
    for name in (_name(attributes, attribute) for attribute in _DATUM_NAMES):
        if known := _DATUMS.get(_key(name)):
            if ellipsoid_of_datum(known) == projection.ellipsoid:
                remember_definition(projection, f"{to_proj(projection)} +datum={known}")
            return
        if (datum := _looked_up("Datum", name)) is not None:
            with contextlib.suppress(ValueError):
                if (crs := on_datum(projection, datum)) is not None:
                    remember_definition(projection, crs.srs)
            return
