"""From a projection to a `pyproj.CRS`."""

import contextlib
import dataclasses
from typing import Any

from auxcore._runtime import require
from projections._definitions.crs_parameters import (
    embedded_proj_string,
    horizontal_crs,
    projection_from_parameters,
)
from projections._definitions.declarations import DeclaredProjection
from projections._definitions.ellipsoids import ellipsoid_of_datum
from projections._definitions.matching import same_map
from projections._definitions.proj_strings import DATUM_PARAMETERS, is_proj_string, split_parameters
from projections._definitions.write_proj import to_proj
from projections._frame.parameters import definition_of

_DIRECTIONS = {"e": "east", "w": "west", "n": "north", "s": "south"}


def means(crs: Any, projection: DeclaredProjection) -> bool:
    """Tell whether a system's parameters are this map. PROJ loses a few, and does not say so."""
    try:
        return same_map(
            projection,
            projection_from_parameters(horizontal_crs(crs), [type(projection)], None, []),
        )
    except ValueError:
        return False


def datum_parameters(projection: DeclaredProjection) -> list[str]:
    """Return what the projection's own PROJ string said of its datum."""
    words = dict(reversed(list(split_parameters(definition_of(projection) or ""))))
    if (datum := words.get("datum")) and ellipsoid_of_datum(datum) != projection.ellipsoid:
        del words["datum"]  # other numbers took its place
    return [f"+{name}={words[name]}" for name in DATUM_PARAMETERS if words.get(name)]


def _opened(crs: Any) -> tuple[dict[str, Any], dict[str, Any]]:
    """Return a system's PROJJSON, and the part of it that gives positions, ready to be changed."""
    tree = part = crs.to_json_dict()
    while True:
        for stale in "id", "ids":  # it is no longer the authority's system
            part.pop(stale, None)
        if "coordinate_system" in part:
            return tree, part
        part = part["source_crs"] if "source_crs" in part else part["components"][0]


def unrotated(crs: Any) -> Any:
    """Return the geographic system under a rotated one, with the same heights and bound shift."""
    tree, part = _opened(crs)
    base = part["base_crs"]
    part.clear()
    part.update(base, type="GeographicCRS")
    return type(crs).from_json_dict(tree)


def with_axes(crs: Any, **changes: tuple[Any, Any]) -> Any:
    """Return a system with new PROJJSON members, a pair for each, in its first two axes."""
    tree, part = _opened(crs)
    for k, axis in enumerate(part["coordinate_system"]["axis"][:2]):
        axis.update({name: pair[k] for name, pair in changes.items()})
        if "direction" in changes:
            axis.pop("meridian", None)
    return type(crs).from_json_dict(tree)


def _from_parameters(projection: DeclaredProjection, datum: list[str]) -> Any:
    pyproj = require("pyproj")
    crs = pyproj.CRS(" ".join([to_proj(projection), *datum]))
    if projection.over:  # PROJ keeps such a string, and runs it as it is
        return crs
    turned = projection.axis != "enu"
    if turned and (projection.x_0 or projection.y_0 or not means(crs, projection)):
        # Left to itself, PROJ turns the false origin with the axes, or loses one at a pole.
        x, y = (_DIRECTIONS[letter] for letter in projection.axis[:2])
        crs = with_axes(
            _from_parameters(dataclasses.replace(projection, axis="enu"), datum),
            name=(f"{x.title()}ing", f"{y.title()}ing"),
            abbreviation=("", ""),
            direction=(x, y),
        )
    if embedded_proj_string(horizontal_crs(crs)) is None and not means(crs, projection):
        raise ValueError(f"PROJ cannot represent {projection!r}: it would read another map")
    return crs


def to_crs(projection: DeclaredProjection) -> Any:
    """Do `Projection.to_crs`."""
    pyproj = require("pyproj")
    definition = definition_of(projection)
    try:
        if definition is not None and not is_proj_string(definition):
            return pyproj.CRS(definition)
        # A user's string serves only where PROJ takes it in the sense that we do.
        with contextlib.suppress(pyproj.exceptions.CRSError):
            if definition and projection.axis == "enu":
                crs = pyproj.CRS(definition)
                if embedded_proj_string(horizontal_crs(crs)) is None and means(crs, projection):
                    return crs
        return _from_parameters(projection, datum_parameters(projection))
    except pyproj.exceptions.CRSError as error:
        raise ValueError(f"PROJ cannot represent {projection!r}: {error}") from None


def on_datum(projection: DeclaredProjection, datum: Any) -> Any:
    """Return a projection's system on one of pyproj's datums, or None if that is another map."""
    plain = to_crs(projection)
    tree, projection_from_parameters = plain.to_json_dict(), datum.to_json_dict()
    if "ellipsoid" not in projection_from_parameters:
        return None
    tree.pop("remarks", None)
    base = tree["base_crs"]
    del base["datum"]
    base["datum_ensemble" if "members" in projection_from_parameters else "datum"] = (
        projection_from_parameters
    )
    base["name"] = datum.name
    return crs if means(crs := type(plain).from_json_dict(tree), projection) else None
