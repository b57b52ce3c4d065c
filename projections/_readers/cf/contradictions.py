"""The single attributes that say something other than the WKT or the PROJ string beside them."""

import contextlib
import math
import re
from collections.abc import Iterator

from auxcore import Ellipsoid
from projections._definitions.cf_names import EARTH, PARALLEL, PLACEMENT
from projections._definitions.crs_parameters import ellipsoid_of, horizontal_crs, prime_meridian
from projections._definitions.declarations import (
    grid_mappings_of,
    neutral_value,
)
from projections._definitions.ellipsoids import axis_difference, plain_name
from projections._definitions.proj_strings import is_proj_string
from projections._frame.parameters import definition_of, values_of
from projections._frame.units import unit_in_metres
from projections._maps.transverse_mercator import TransverseMercator
from projections._projection import Projection
from projections._readers.cf.earth import NAMES, SLACK, named_ellipsoid
from projections._readers.cf.values import (
    Attributes,
    agree,
    as_text,
    numbers,
    quote,
    read_prime_meridian,
    read_units,
)
from projections._readers.crs import look_up_crs
from projections._warnings import (
    DefinitionWarning,
)

_LIKE_A_PARAMETER = re.compile(
    r"flattening|eccentricity|parallel|truescale|truelat|^(?:lat[012]|latts|lon0|[kxy]0)$"
)
_GDAL_NAMES = {
    "Cassini": "cassini_soldner",
    "EquidistantConic": "equidistant_conic",
    "EquidistantCylindrical": "equirectangular",
    "Mollweide": "mollweide",
    "ObliqueMercator": "hotine_oblique_mercator",
    "ObliqueStereographic": "oblique_stereographic",
    "Polyconic": "polyconic",
    "Robinson": "robinson",
    "TransverseMercator": "TM_south_oriented",
}
"""The `grid_mapping_name` that GDAL writes beside the WKT, for methods that CF lacks."""


class _Meaning:
    """The values that the attributes of one projection may rightly have.

    GDAL and pyproj write them in the units, and from the prime meridian, of the WKT.
    """

    def __init__(self, attributes: Attributes, projection: Projection) -> None:
        self.projection, self.written = projection, values_of(projection)
        units = projection.units, read_units(attributes, grid_mappings_of(projection), self.written)
        for mapping in grid_mappings_of(projection)[:1]:
            mapping.write(self.written)
        self.ellipsoids: list[Ellipsoid] = [projection.ellipsoid, self.written["ellipsoid"]]
        self.lengths = {1.0, *(float(unit_in_metres(unit or "m")) for unit in units)}
        self.angles, self.scales, self.meridians = {1.0}, {1.0}, [0.0]
        definition = definition_of(projection)
        if definition is None or is_proj_string(definition):
            with contextlib.suppress(ValueError):
                self.meridians.append(read_prime_meridian(attributes))
            return
        crs = horizontal_crs(look_up_crs(definition))
        self.ellipsoids.append(ellipsoid_of(crs.ellipsoid))
        self.meridians.append(prime_meridian(crs))
        self.angles.add(math.degrees(crs.prime_meridian.unit_conversion_factor))
        for parameter in crs.coordinate_operation.params:
            if parameter.unit_category == "angular":
                self.angles.add(math.degrees(parameter.unit_conversion_factor))
            elif parameter.unit_category == "linear":
                self.lengths.add(parameter.unit_conversion_factor)
            elif parameter.unit_category == "scale":
                self.scales.add(parameter.unit_conversion_factor)

    def _in_any_unit(self, degrees: list[float]) -> list[float]:
        return [angle / unit for angle in degrees for unit in self.angles]

    def parameter(self, name: str) -> list[float]:
        """Return the values that may stand for a parameter, as we hold it or as CF does."""
        own = getattr(self.projection, name, self.written.get(name, neutral_value(name)))
        values = dict.fromkeys([own, self.written.get(name, own)])
        return [form for value in values for form in self._forms(name, value)]

    def _forms(self, name: str, value: float | None) -> list[float]:
        p = self.projection
        if value is None:  # a parallel of true scale that is not in use is written as the origin's
            value = getattr(p, "lat_0", 0)
        if name in ("x_0", "y_0", "h"):
            signs = (1,) if p.axis == "enu" else (1, -1)
            return [sign * value / unit for unit in self.lengths for sign in signs]
        if name == "k_0":
            return [*(value / unit for unit in self.scales), *[-value] * (p.axis == "wsu")]
        shifts = self.meridians if name.startswith("lon_") else [0.0]
        return self._in_any_unit([value - shift for shift in shifts])

    def attributes(self) -> Iterator[tuple[str, list[float]]]:
        """Yield each numeric attribute with its values."""
        for name, synonyms in PLACEMENT.items():
            yield from ((attribute, self.parameter(name)) for attribute in synonyms)
        declared = [
            (name, attribute)
            for mapping in grid_mappings_of(self.projection)
            for name, attribute in mapping.attributes.items()
            if name not in mapping.texts
        ]
        names = [name for name, attribute in declared if attribute == PARALLEL]
        if not grid_mappings_of(self.projection):
            names = [name for name in ("lat_1", "lat_2", "lat_ts") if name in self.written]
        yield PARALLEL, [value for name in names or ["lat_0"] for value in self.parameter(name)]
        for name, attribute in declared:
            if attribute != PARALLEL and (name in self.written or hasattr(self.projection, name)):
                yield attribute, self.parameter(name)
        for attribute in EARTH["a"]:
            yield attribute, [ellipsoid.a for ellipsoid in self.ellipsoids]
        for attribute in EARTH["b"]:
            yield attribute, [ellipsoid.b for ellipsoid in self.ellipsoids]
        yield EARTH["rf"][0], [1 / e.f if e.f else 0 for e in self.ellipsoids]
        yield EARTH["pm"][0], self._in_any_unit(self.meridians)


def _says_one_of(attributes: Attributes, name: str, values: list[float]) -> bool:
    try:
        return all(any(agree(x, y, name) for y in values) for x in numbers(attributes, name))
    except ValueError:
        return False


def contradictions(attributes: Attributes, projection: Projection) -> list[str]:
    """Return the names of the attributes that do not fit a projection."""
    meaning = _Meaning(attributes, projection)
    names = [
        name
        for name, values in meaning.attributes()
        if name in attributes and not _says_one_of(attributes, name, values)
    ]
    for mapping in grid_mappings_of(projection)[:1]:
        for key in mapping.texts:
            name, right = mapping.attributes[key], meaning.written[key]
            names += [name] * (as_text(attributes.get(name, right)).lower() != right)
    for name in NAMES:
        named = named_ellipsoid(attributes, name, search=False)
        if named and all(
            axis_difference(named, ellipsoid) > SLACK for ellipsoid in meaning.ellipsoids
        ):
            names.append(name)
    fitting = ["", "unknown", *(mapping.name for mapping in grid_mappings_of(projection))]
    if not isinstance(projection, TransverseMercator) or projection.axis == "wsu":
        fitting.append(_GDAL_NAMES.get(type(projection).__name__, ""))
    if as_text(attributes.get("grid_mapping_name", "")) not in fitting:
        names.insert(0, "grid_mapping_name")
    return list(dict.fromkeys(names))


def note_strays(attributes: Attributes, projection: Projection, notes: list[Warning]) -> None:
    """Warn of numbers under names that are not CF's, if they seem meant to shape the map."""
    known = dict(_Meaning(attributes, projection).attributes())
    f, e2 = projection.ellipsoid.f, projection.ellipsoid.e2
    used = [f, e2, math.sqrt(abs(e2)), *(value for values in known.values() for value in values)]
    for name in attributes:
        stray = name not in known and _LIKE_A_PARAMETER.search(plain_name(str(name)))
        if stray and not _says_one_of(attributes, name, used):
            notes.append(
                DefinitionWarning(
                    f"{quote(attributes, name)} is not a CF attribute, and is ignored"
                )
            )
