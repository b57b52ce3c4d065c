"""A projection from the single attributes of a grid mapping."""

from auxcore._runtime import one_of
from projections._definitions.cf_names import PARALLEL, PLACEMENT
from projections._definitions.declarations import GridMapping, ParsedDefinition, grid_mappings_of
from projections._definitions.matching import first_that_fits
from projections._frame.units import unit_in_metres
from projections._maps import PROJECTIONS
from projections._projection import Projection
from projections._readers.cf.earth import read_ellipsoid
from projections._readers.cf.values import (
    PRECISION,
    Attributes,
    as_text,
    numbers,
    quote,
    read_prime_meridian,
    read_units,
    refuse_misspellings,
    single,
)

_DECLARED = [(kind, mapping) for kind in PROJECTIONS for mapping in grid_mappings_of(kind)]
MAPPING_NAMES = tuple(dict.fromkeys(mapping.name for _, mapping in _DECLARED))


def _read_parallels(
    attributes: Attributes, mapping: GridMapping, reading: ParsedDefinition
) -> None:
    """Read the attribute that may hold two numbers. One number stands for both."""
    values = numbers(attributes, PARALLEL)
    names = [name for name, attribute in mapping.attributes.items() if attribute == PARALLEL]
    if names and (not values or len(values) > 2 or len(set(values)) > len(names)):
        raise ValueError(
            f"{quote(attributes, PARALLEL)} has the wrong length: {mapping.name} takes {len(names)}"
        )
    # Under its own name it is no projection's parameter, and is then ignored with a warning.
    for name, value in zip(names or [PARALLEL], values[:1] + values[-1:], strict=False):
        reading[name], reading.quotes[name] = value, PARALLEL if names else f"{PARALLEL}={values}"


def from_attributes(attributes: Attributes, engine: str | None, notes: list[Warning]) -> Projection:
    """Return the projection of `grid_mapping_name` and the numbers beside it."""
    name = one_of("grid_mapping_name", as_text(attributes["grid_mapping_name"]), MAPPING_NAMES)
    refuse_misspellings(attributes)
    ellipsoid = read_ellipsoid(attributes, notes)

    def read(kind: type[Projection], mapping: GridMapping) -> ParsedDefinition:
        reading = ParsedDefinition(kind, name, PRECISION)
        reading.update(ellipsoid=ellipsoid, engine=engine)
        own = {key: (attribute,) for key, attribute in mapping.attributes.items()}
        for key, synonyms in (own | PLACEMENT).items():
            if key in mapping.texts:
                for found_as in attributes.keys() & synonyms:
                    reading[key] = as_text(attributes[found_as])
                    reading.quotes[key] = quote(attributes, found_as)
            elif synonyms != (PARALLEL,) and (found := single(attributes, synonyms)):
                reading[key], reading.quotes[key] = found[1], quote(attributes, found[0])
        if PARALLEL in attributes:
            _read_parallels(attributes, mapping, reading)
        for key, attribute in mapping.attributes.items():
            if key not in reading and key not in mapping.optional:
                raise ValueError(f"{attribute} is missing from {name}")
        units = reading["units"] = read_units(attributes, [mapping], reading) or "m"
        for key in reading.keys() & {"x_0", "y_0"}:
            reading[key] *= unit_in_metres(units)
        mapping.adjust(reading)
        reading["lon_0"] = reading.get("lon_0", 0) + read_prime_meridian(attributes)
        return reading

    return first_that_fits((pair for pair in _DECLARED if pair[1].name == name), read, notes)
