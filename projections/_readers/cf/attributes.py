"""Reading a projection from `grid_mapping_name` and the individual attributes beside it."""

from auxcore._runtime import one_of
from projections._definitions.cf_names import ORIGIN_ATTRIBUTES, PARALLEL
from projections._definitions.declarations import GridMapping, ParsedDefinition, grid_mappings_of
from projections._definitions.matching import build_first_match
from projections._frame.units import unit_in_metres
from projections._maps.catalogue import projection_classes
from projections._projection import Projection
from projections._readers.cf.earth import read_ellipsoid
from projections._readers.cf.values import (
    FLOAT32_PRECISION,
    Attributes,
    as_text,
    quote,
    read_numbers,
    read_prime_meridian,
    read_scalar,
    read_units,
    refuse_misspellings,
)

_DECLARATIONS = [
    (cls, mapping) for cls in projection_classes() for mapping in grid_mappings_of(cls)
]

MAPPING_NAMES = tuple(dict.fromkeys(mapping.name for _, mapping in _DECLARATIONS))
"""The values of `grid_mapping_name` that can be read."""


def _read_standard_parallels(
    attributes: Attributes, mapping: GridMapping, definition: ParsedDefinition
) -> None:
    """Read `standard_parallel`. If the mapping takes two parallels, one number stands for both."""
    values = read_numbers(attributes, PARALLEL)
    names = [name for name, attribute in mapping.attributes.items() if attribute == PARALLEL]
    if not names:
        # No projection has a parameter of this name, so it is later ignored with a warning.
        if values:
            definition[PARALLEL] = values[0]
            definition.quotes[PARALLEL] = f"{PARALLEL}={values}"
        return
    if len(values) not in (1, 2) or len(set(values)) > len(names):
        raise ValueError(
            f"{quote(attributes, PARALLEL)} has the wrong length: {mapping.name} takes {len(names)}"
        )
    for name, value in zip(names, (values[0], values[-1]), strict=False):
        definition[name] = value
        definition.quotes[name] = PARALLEL


def _read_parameters(
    attributes: Attributes, mapping: GridMapping, definition: ParsedDefinition
) -> None:
    """Add a mapping's parameters to the definition. Raise if a required one is missing."""
    declared = {name: (attribute,) for name, attribute in mapping.attributes.items()}
    for name, synonyms in (declared | ORIGIN_ATTRIBUTES).items():
        if name in mapping.text_parameters:
            attribute = mapping.attributes[name]
            if attribute in attributes:
                definition[name] = as_text(attributes[attribute])
                definition.quotes[name] = quote(attributes, attribute)
        elif PARALLEL not in synonyms:
            scalar = read_scalar(attributes, synonyms)
            if scalar is not None:
                definition[name] = scalar.value
                definition.quotes[name] = quote(attributes, scalar.name)
    if PARALLEL in attributes:
        _read_standard_parallels(attributes, mapping, definition)
    for name, attribute in mapping.attributes.items():
        if name not in definition and name not in mapping.optional:
            raise ValueError(f"{attribute} is missing from {mapping.name}")


def read_individual_attributes(
    attributes: Attributes, engine: str | None, warnings: list[Warning]
) -> Projection:
    """Return the projection that `grid_mapping_name` and the parameters beside it describe."""
    method = one_of("grid_mapping_name", as_text(attributes["grid_mapping_name"]), MAPPING_NAMES)
    refuse_misspellings(attributes)
    ellipsoid = read_ellipsoid(attributes, warnings)

    def parse(projection_class: type[Projection], mapping: GridMapping) -> ParsedDefinition:
        definition = ParsedDefinition(projection_class, method, FLOAT32_PRECISION)
        definition.update(ellipsoid=ellipsoid, engine=engine)
        _read_parameters(attributes, mapping, definition)
        definition["units"] = read_units(attributes, [mapping], definition) or "m"
        # CF gives the false origin in the unit of x and y, but a projection takes it in metres.
        for name in "x_0", "y_0":
            if name in definition:
                definition[name] *= unit_in_metres(definition["units"])
        mapping.adjust(definition)
        definition["lon_0"] = definition.get("lon_0", 0) + read_prime_meridian(attributes)
        return definition

    candidates = [(cls, mapping) for cls, mapping in _DECLARATIONS if mapping.name == method]
    return build_first_match(candidates, parse, warnings)
