"""From a grid mapping to a projection: WKT first, then a PROJ string, then single attributes."""

import contextlib
import dataclasses
import math
import re
from collections.abc import Iterator
from typing import Any

from projections._definitions.angles import shortened
from projections._definitions.cf_names import CODES, EARTH, WKT
from projections._definitions.declarations import (
    contradiction_warning,
    grid_mappings_of,
)
from projections._definitions.ellipsoids import plain_name, shape_parameter
from projections._definitions.matching import same_map
from projections._definitions.proj_strings import (
    is_proj_string,
    is_wkt,
    split_parameters,
    tidy_definition,
)
from projections._definitions.write_crs import datum_parameters, with_axes
from projections._definitions.write_proj import to_proj
from projections._frame.parameters import definition_of, remember_definition, values_of
from projections._frame.units import unit_in_metres
from projections._projection import Projection
from projections._readers.cf.attributes import from_attributes
from projections._readers.cf.contradictions import contradictions, note_strays
from projections._readers.cf.earth import NAMES, read_ellipsoid, remember_datum
from projections._readers.cf.values import (
    NOTHING,
    PRECISION,
    Attributes,
    as_text,
    quote,
    read_units,
)
from projections._readers.crs import NoProjectionError, look_up_crs, read_crs
from projections._warnings import (
    DefinitionWarning,
)

_WKT, _CODES = ([plain_name(name) for name in names] for names in (WKT, CODES))
_HOLDERS = re.compile("crs|srs|wkt|wellknowntext|proj|spatialref")
"""What stands in the other names under which files keep a whole definition."""
_CODE = re.compile(r"(?:epsg|esri|urn:ogc:def:crs):", re.IGNORECASE)
_FIGURE_WORDS = frozenset({"init", "datum", "ellps", "a", "R", "nadgrids"})


def _definitions(attributes: Attributes) -> Iterator[tuple[str, str, bool]]:
    """Yield the attributes that hold a whole definition, by precedence.

    Each comes with its text, and whether it goes before the single attributes.
    """
    texts = {
        name: (plain_name(str(name)), text)
        for name, value in attributes.items()
        if (text := _as_definition(name, value))
    }
    first = [name for wanted in _WKT for name, (plain, _) in texts.items() if plain == wanted]
    first += [name for name, (plain, text) in texts.items() if "proj" in plain and _is_string(text)]
    for name in first:
        yield name, texts.pop(name)[1], True
    for name, (plain, text) in texts.items():
        whole = _is_string(text) or is_wkt(text) or _CODE.match(text)
        if plain in _CODES or (whole and _HOLDERS.search(plain)):
            yield name, text, False


def has_definition(attributes: Attributes) -> bool:
    """Tell whether attributes hold WKT or a PROJ string, which has a unit of its own."""
    return any(has_precedence for *_, has_precedence in _definitions(attributes))


def _is_string(text: str) -> bool:
    return is_proj_string(text) or text.startswith("+init=")


def _as_definition(name: str, value: Any) -> str:
    """Return an attribute as text. Where a definition belongs, a whole number but 0 is a code."""
    text = tidy_definition(as_text(value))
    code = re.fullmatch(r"\[?(\d{1,9})(?:\.0?)?\]?", text)
    if code and plain_name(str(name)) in (*_WKT, *_CODES):
        return f"EPSG:{code[1]}" if int(code[1]) else ""
    return text if isinstance(value, str | bytes) and text.lower() not in NOTHING else ""


def _with_figure(text: str, attributes: Attributes, notes: list[Warning]) -> str:
    """Complete a PROJ string that leaves the ellipsoid to the attributes beside it."""
    if not is_proj_string(text) or not _FIGURE_WORDS.isdisjoint(dict(split_parameters(text))):
        return text
    if attributes.keys().isdisjoint((*EARTH["a"], *NAMES)):
        return text
    ellipsoid = read_ellipsoid(attributes, notes)
    shape, value = shape_parameter(ellipsoid) if ellipsoid.f else ("b", ellipsoid.a)
    return f"{text} +a={ellipsoid.a!r} +{shape}={value!r}"


def _in_units(projection: Projection, attributes: Attributes) -> Projection:
    """Return the projection for coordinates in the unit that attributes give, on the same datum."""
    units = read_units(attributes, grid_mappings_of(projection), values_of(projection))
    if units in (None, projection.units):
        return projection
    scaled = dataclasses.replace(projection, units=units)
    definition = definition_of(projection) or ""
    if is_proj_string(definition) or projection.over:
        remember_definition(scaled, " ".join([to_proj(scaled), *datum_parameters(projection)]))
    else:
        length = float(unit_in_metres(scaled.units))
        unit = {"type": "LinearUnit", "name": f"{length!r} metre", "conversion_factor": length}
        remember_definition(scaled, with_axes(look_up_crs(definition), unit=(unit, unit)).srs)
    return scaled


def _is_rounded(one: Projection, other: Projection) -> bool:
    """Tell whether two projections differ only as the 15 digits of WKT make them."""
    return type(one) is type(other) and all(
        math.isclose(x, y, rel_tol=1e-14)
        if isinstance(x, float) and isinstance(y, float)
        else x == y
        for x, y in zip(values_of(one).values(), values_of(other).values(), strict=True)
    )


def _beside(
    attributes: Attributes, name: str, projection: Projection, notes: list[Warning]
) -> Projection:
    """Return the projection of a whole definition, having compared the single attributes."""
    alone = None
    if "grid_mapping_name" in attributes:
        with contextlib.suppress(ValueError):
            alone = from_attributes(attributes, projection.engine, [])
    if alone and _is_rounded(alone, projection):
        remember_definition(alone, definition_of(projection) or "")
        projection = alone
    wrong = contradictions(attributes, projection)
    if wrong and not (alone and same_map(projection, alone, PRECISION)):
        notes.extend(
            contradiction_warning(quote(attributes, attribute), name) for attribute in wrong
        )
    return projection


def read_cf(attributes: Attributes, engine: str | None, notes: list[Warning]) -> Projection:
    """Do `from_cf` for attributes, and add its warnings to the notes."""
    named = "grid_mapping_name" in attributes
    winner: tuple[str, Projection] | None = None
    failures: list[tuple[str, Exception]] = []
    for name, text, has_precedence in _definitions(attributes):
        own_notes: list[Warning] = []
        try:
            projection = read_crs(_with_figure(text, attributes, own_notes), engine, own_notes)
        except (ValueError, ImportError) as error:
            unreadable = isinstance(error, NoProjectionError | ImportError)
            if winner is None and plain_name(name) in _WKT and not unreadable:
                raise ValueError(f"{name}: {error}") from None
            failures.append((name, error))
            continue
        projection = _in_units(projection, attributes)
        if winner is not None:
            if not same_map(winner[1], projection):
                notes.append(contradiction_warning(f"{name}={shortened(text)!r}", winner[0]))
        elif named and not has_precedence and contradictions(attributes, projection):
            notes.append(
                contradiction_warning(quote(attributes, name), "grid_mapping_name with its numbers")
            )
        else:
            winner = name, _beside(attributes, name, projection, notes)
            notes.extend(own_notes)

    if winner is None and not named:
        for name, failure in failures:
            raise failure if isinstance(failure, ImportError) else ValueError(f"{name}: {failure}")
        raise ValueError(
            "grid_mapping_name is missing: pass the grid mapping variable's attributes"
        )
    used = f"{winner[0]} is" if winner else "the other attributes are"
    notes.extend(
        DefinitionWarning(f"{name} is ignored, and {used} used: {failure}")
        for name, failure in failures
    )
    if winner:
        return winner[1]
    projection = from_attributes(attributes, engine, notes)
    note_strays(attributes, projection, notes)
    remember_datum(attributes, projection, notes)
    return projection
