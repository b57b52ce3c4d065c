"""Choosing among the descriptions of a projection that one grid mapping may hold.

WKT has precedence, then a PROJ string in an attribute with "proj" in its name, then the individual
attributes. An EPSG code, or a definition under any other name, is used only if the individual
attributes do not contradict it.
"""

import contextlib
import dataclasses
import math
import re
from typing import Any, NamedTuple

from projections._definitions.cf_names import (
    ELLIPSOID_ATTRIBUTES,
    EPSG_CODE_ATTRIBUTES,
    WKT_ATTRIBUTES,
)
from projections._definitions.crs_parameters import embedded_proj_string, horizontal_crs
from projections._definitions.declarations import contradiction_warning, grid_mappings_of
from projections._definitions.ellipsoids import plain_name, shape_parameter
from projections._definitions.matching import projections_agree
from projections._definitions.proj_strings import (
    is_proj_string,
    is_wkt,
    parameters_by_name,
    tidy_definition,
)
from projections._definitions.quoting import shortened
from projections._definitions.write_crs import datum_parameters, with_axes
from projections._definitions.write_proj import to_proj
from projections._frame.parameters import definition_of, parameter_values, remember_definition
from projections._frame.units import DEGREES, unit_in_metres
from projections._projection import Projection
from projections._readers.cf.attributes import read_individual_attributes
from projections._readers.cf.contradictions import (
    contradicting_attributes,
    warn_of_unknown_parameters,
)
from projections._readers.cf.earth import NAME_ATTRIBUTES, read_ellipsoid, remember_datum
from projections._readers.cf.values import (
    FLOAT32_PRECISION,
    PLACEHOLDERS,
    Attributes,
    as_text,
    quote,
    read_units,
)
from projections._readers.crs import NoProjectionError, look_up_crs, read_crs
from projections._warnings import DefinitionWarning

# The names of attributes are compared as `plain_name` gives them.
_WKT_NAMES = [plain_name(name) for name in WKT_ATTRIBUTES]
_EPSG_CODE_NAMES = [plain_name(name) for name in EPSG_CODE_ATTRIBUTES]
_OTHER_DEFINITION_NAMES = re.compile("crs|srs|wkt|wellknowntext|proj|spatialref")
"""Matches part of the name of any other attribute in which files keep a whole definition."""
_AUTHORITY_CODE = re.compile(r"(?:epsg|esri|urn:ogc:def:crs):", re.IGNORECASE)
_ELLIPSOID_PARAMETERS = frozenset({"init", "datum", "ellps", "a", "R", "nadgrids"})
"""A PROJ string with any of these parameters has an ellipsoid of its own."""


class _WholeDefinition(NamedTuple):
    """An attribute that holds WKT, a PROJ string or a code."""

    attribute: str
    text: str
    has_precedence: bool
    """Whether it is used even if the individual attributes contradict it."""


def _definition_text(name: str, value: Any) -> str:
    """Return an attribute as the text of a definition, or "" if it cannot be one.

    In an attribute for WKT or for a code, a whole number other than 0 is an EPSG code.
    """
    text = tidy_definition(as_text(value))
    code = re.fullmatch(r"\[?(\d{1,9})(?:\.0?)?\]?", text)
    if code and plain_name(str(name)) in (*_WKT_NAMES, *_EPSG_CODE_NAMES):
        return f"EPSG:{code[1]}" if int(code[1]) != 0 else ""
    if isinstance(value, str | bytes) and text.lower() not in PLACEHOLDERS:
        return text
    return ""


def _is_proj_or_init_string(text: str) -> bool:
    return is_proj_string(text) or text.startswith("+init=")


def _looks_like_definition(text: str) -> bool:
    return _is_proj_or_init_string(text) or is_wkt(text) or bool(_AUTHORITY_CODE.match(text))


def _whole_definitions(attributes: Attributes) -> list[_WholeDefinition]:
    """Return the attributes that hold a whole definition, in order of precedence."""
    wkts, proj_strings, others = [], [], []
    for name, value in attributes.items():
        text = _definition_text(name, value)
        if not text:
            continue
        key = plain_name(str(name))
        if key in _WKT_NAMES:
            wkts.append(_WholeDefinition(name, text, has_precedence=True))
        elif "proj" in key and _is_proj_or_init_string(text):
            proj_strings.append(_WholeDefinition(name, text, has_precedence=True))
        elif key in _EPSG_CODE_NAMES or (
            _OTHER_DEFINITION_NAMES.search(key) and _looks_like_definition(text)
        ):
            others.append(_WholeDefinition(name, text, has_precedence=False))
    wkts.sort(key=lambda wkt: _WKT_NAMES.index(plain_name(str(wkt.attribute))))
    return wkts + proj_strings + others


def has_wkt_or_proj_string(attributes: Attributes) -> bool:
    """Tell whether attributes hold a whole definition that has precedence, and so gives a unit."""
    return any(definition.has_precedence for definition in _whole_definitions(attributes))


def whole_definition(attributes: Attributes) -> str | None:
    """Return the first in precedence of the WKT, PROJ strings and codes among some attributes."""
    return next((definition.text for definition in _whole_definitions(attributes)), None)


def definition_attributes(attributes: Attributes) -> set[str]:
    """Return the names of the attributes that hold WKT, a PROJ string or a code."""
    return {definition.attribute for definition in _whole_definitions(attributes)}


def _with_ellipsoid(text: str, attributes: Attributes, warnings: list[Warning]) -> str:
    """If a definition is a PROJ string with no ellipsoid, add that of the attributes beside it."""
    if not is_proj_string(text) or not _ELLIPSOID_PARAMETERS.isdisjoint(parameters_by_name(text)):
        return text
    if attributes.keys().isdisjoint((*ELLIPSOID_ATTRIBUTES["a"], *NAME_ATTRIBUTES)):
        return text
    ellipsoid = read_ellipsoid(attributes, warnings)
    shape, value = shape_parameter(ellipsoid) if ellipsoid.f else ("b", ellipsoid.a)
    return f"{text} +a={ellipsoid.a!r} +{shape}={value!r}"


def _embeds_proj_string(definition: str) -> bool:
    """Tell whether a CRS keeps a PROJ string, whose unit would overrule that of its axes."""
    return embedded_proj_string(horizontal_crs(look_up_crs(definition))) is not None


def _in_stated_units(projection: Projection, attributes: Attributes) -> Projection:
    """Return a projection in the unit that the attribute `units` states, on the same datum."""
    units = read_units(attributes, grid_mappings_of(projection), parameter_values(projection))
    if units is None or units == projection.units:
        return projection
    if projection.units == DEGREES:
        raise ValueError(f"units={units!r}: this rotated grid is defined in degrees")
    scaled = dataclasses.replace(projection, units=units)
    definition = definition_of(projection) or ""
    if is_proj_string(definition) or projection.over or _embeds_proj_string(definition):
        remember_definition(scaled, " ".join([to_proj(scaled), *datum_parameters(projection)]))
    else:
        metres = float(unit_in_metres(scaled.units))
        unit = {"type": "LinearUnit", "name": f"{metres!r} metre", "conversion_factor": metres}
        remember_definition(scaled, with_axes(look_up_crs(definition), unit=(unit, unit)).srs)
    return scaled


def _equal_to_15_digits(one: Projection, other: Projection) -> bool:
    """Tell whether two projections differ at most by the rounding of WKT, which has 15 digits."""
    if type(one) is not type(other):
        return False
    other_values = parameter_values(other)
    for name, value in parameter_values(one).items():
        other_value = other_values[name]
        if isinstance(value, float) and isinstance(other_value, float):
            if not math.isclose(value, other_value, rel_tol=1e-14):
                return False
        elif value != other_value:
            return False
    return True


def _reconcile(
    attributes: Attributes, source: str, projection: Projection, warnings: list[Warning]
) -> Projection:
    """Compare the projection that the attribute `source` defines with the individual attributes.

    Warn of those that contradict it. Return the projection, with the more exact numbers of the
    individual attributes if the two differ only by rounding.
    """
    individual = None
    if "grid_mapping_name" in attributes:
        with contextlib.suppress(ValueError):
            individual = read_individual_attributes(attributes, projection.engine, [])
    if individual and _equal_to_15_digits(individual, projection):
        remember_definition(individual, definition_of(projection) or "")
        projection = individual
    contradicting = contradicting_attributes(attributes, projection)
    if not contradicting:
        return projection
    # Other parameters can still give the same coordinates, as a scale factor can for a parallel.
    if individual is None or not projections_agree(projection, individual, FLOAT32_PRECISION):
        for name in contradicting:
            warnings.append(contradiction_warning(quote(attributes, name), source))
    return projection


def _read_whole_definitions(
    attributes: Attributes, engine: str | None, warnings: list[Warning]
) -> Projection | None:
    """Return the projection of the first usable whole definition, and warn of any that disagree.

    Return None if there is none, so that the individual attributes must be used.
    """
    has_mapping_name = "grid_mapping_name" in attributes
    chosen: Projection | None = None
    chosen_name = ""
    failures: list[tuple[str, Exception]] = []
    for name, text, has_precedence in _whole_definitions(attributes):
        own_warnings: list[Warning] = []  # these are given only if this definition is chosen
        try:
            text_with_ellipsoid = _with_ellipsoid(text, attributes, own_warnings)
            projection = read_crs(text_with_ellipsoid, engine, own_warnings)
        except (NoProjectionError, ImportError) as error:
            failures.append((name, error))
            continue
        except ValueError as error:
            # Valid WKT of a projection that cannot be built is final: nothing may take its place.
            if chosen is None and plain_name(name) in _WKT_NAMES:
                raise ValueError(f"{name}: {error}") from None
            failures.append((name, error))
            continue

        projection = _in_stated_units(projection, attributes)
        if chosen is not None:
            if not projections_agree(chosen, projection):
                warnings.append(contradiction_warning(f"{name}={shortened(text)!r}", chosen_name))
        elif (
            has_mapping_name
            and not has_precedence
            and contradicting_attributes(attributes, projection)
        ):
            winner = "grid_mapping_name with its numbers"
            warnings.append(contradiction_warning(quote(attributes, name), winner))
        else:
            chosen, chosen_name = _reconcile(attributes, name, projection, warnings), name
            warnings.extend(own_warnings)

    if failures and chosen is None and not has_mapping_name:
        name, failure = failures[0]
        if isinstance(failure, ImportError):
            raise failure
        raise ValueError(f"{name}: {failure}")
    used = "the other attributes are used" if chosen is None else f"{chosen_name} is used"
    for name, failure in failures:
        warnings.append(DefinitionWarning(f"{name} is ignored, and {used}: {failure}"))
    return chosen


def read_grid_mapping(
    attributes: Attributes, engine: str | None, warnings: list[Warning]
) -> Projection:
    """Return the projection of a grid mapping's attributes. Append any warnings to `warnings`."""
    projection = _read_whole_definitions(attributes, engine, warnings)
    if projection is not None:
        return projection
    if "grid_mapping_name" not in attributes:
        raise ValueError(
            "grid_mapping_name is missing: pass the grid mapping variable's attributes"
        )
    projection = read_individual_attributes(attributes, engine, warnings)
    warn_of_unknown_parameters(attributes, projection, warnings)
    remember_datum(attributes, projection, warnings)
    return projection
