"""Reading text, numbers and units from CF attributes, in all the forms that files give them."""

import difflib
import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from auxcore._runtime import angle_in_degrees, length_in_metres, number, one_of
from projections._definitions.angles import PRIME_MERIDIANS
from projections._definitions.cf_names import ELLIPSOID_ATTRIBUTES, ORIGIN_ATTRIBUTES
from projections._definitions.declarations import GridMapping, ParameterValues
from projections._definitions.quoting import shortened
from projections._frame.units import unit_from_length

Attributes = Mapping[str, Any]

FLOAT32_PRECISION = 2e-7
"""The relative precision of float32, in which many files hold their attributes."""
PLACEHOLDERS = ("", "-", "none", "n/a", "unknown", "undefined", "unnamed")
"""What files write in an attribute that has no real value."""
NO_UNIT = (*PLACEHOLDERS, "1", "unitless", "dimensionless")
"""The values of `units` that name no unit."""
_OPTIONAL_PARAMETERS = (
    *ELLIPSOID_ATTRIBUTES.values(),
    ORIGIN_ATTRIBUTES["x_0"],
    ORIGIN_ATTRIBUTES["y_0"],
)
"""The attributes of each parameter that has a default, so that a misspelling would go unnoticed."""
_KNOWN_ATTRIBUTES = frozenset().union(*ELLIPSOID_ATTRIBUTES.values(), *ORIGIN_ATTRIBUTES.values())


class NumericAttribute(NamedTuple):
    """An attribute that holds one number."""

    name: str
    value: float


def quote(attributes: Attributes, name: str) -> str:
    """Return an attribute as "name=value", shortened for use in a message."""
    value = attributes[name]
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    return f"{name}={shortened(repr(value))}"


def as_text(value: Any) -> str:
    """Return an attribute's value as a string, without padding. Some libraries give bytes."""
    text = value.decode(errors="replace") if isinstance(value, bytes) else str(value)
    return text.strip(" \0\n")


def read_numbers(attributes: Attributes, name: str) -> list[float]:
    """Return the numbers in an attribute, which may be a scalar, an array or text."""
    value = attributes[name]
    try:
        if isinstance(value, str | bytes):
            value = [float(item) for item in as_text(value).replace(",", " ").split()]
        return [number(name, item) for item in np.ravel(value)]
    except ValueError:
        raise ValueError(f"{quote(attributes, name)} must hold finite numbers") from None


def values_agree(one: float, other: float, name: str) -> bool:
    """Tell whether two values of the attribute `name` agree to the precision of float32.

    Longitudes are compared modulo 360°.
    """
    difference = one - other
    if "longitude" in name and math.isfinite(difference):
        difference = math.remainder(difference, 360)
    return abs(difference) <= FLOAT32_PRECISION * max(abs(one), abs(other), 1)


def read_scalar(attributes: Attributes, synonyms: tuple[str, ...]) -> NumericAttribute | None:
    """Return the first of these attributes that is present, or None if none is.

    Each one that is present must hold one number, and they must all agree.
    """
    present = {name: read_numbers(attributes, name) for name in synonyms if name in attributes}
    first = None
    for name, values in present.items():
        if len(values) != 1:
            raise ValueError(f"{quote(attributes, name)} must be one number")
        if first is None:
            first = NumericAttribute(name, values[0])
        elif not values_agree(first.value, values[0], name):
            raise ValueError(
                f"{quote(attributes, first.name)} contradicts {quote(attributes, name)}"
            )
    return first


def refuse_misspellings(attributes: Attributes) -> None:
    """Raise `ValueError` for an attribute whose name is very like that of a missing, optional one.

    CF allows any other attributes, but such a one was surely meant to set that parameter.
    """
    missing: list[str] = []
    for synonyms in _OPTIONAL_PARAMETERS:
        if attributes.keys().isdisjoint(synonyms):
            missing.extend(synonyms)
    for name in attributes.keys() - _KNOWN_ATTRIBUTES:
        similar = difflib.get_close_matches(str(name).lower()[:99], missing, n=1, cutoff=0.85)
        if similar:
            raise ValueError(f"{name} is not a CF attribute: did you mean {similar[0]}?")


def read_prime_meridian(attributes: Attributes) -> float:
    """Return the prime meridian of a grid mapping, in degrees east of Greenwich."""
    name = as_text(attributes.get("prime_meridian_name", "")).lower()
    longitude = read_scalar(attributes, ELLIPSOID_ATTRIBUTES["pm"])
    if longitude is not None:
        if_grads = 0.9 * longitude.value
        if if_grads != 0 and values_agree(if_grads, PRIME_MERIDIANS.get(name, 0), longitude.name):
            raise ValueError(
                f"{quote(attributes, longitude.name)} is {name.title()} in grads, so the other "
                "angles may be grads too: give them all in degrees, or give crs_wkt"
            )
        return longitude.value
    # "Reference meridian" is PROJ's name for longitude 0 on any celestial body.
    if name in PLACEHOLDERS or name == "reference meridian":
        return 0.0
    return PRIME_MERIDIANS[one_of("prime_meridian_name", name, PRIME_MERIDIANS)]


def read_units(
    attributes: Attributes, mappings: Sequence[GridMapping], parameters: ParameterValues
) -> str | float | None:
    """Return the projection's `units` for the attribute `units`, or None if that names no unit.

    CF itself puts that attribute only on the coordinate variables. A unit of angle is accepted if
    one of the `mappings` allows it, and its meaning may depend on the projection's `parameters`.
    """
    text = as_text(attributes.get("units", ""))
    if text.lower() in NO_UNIT:
        return None
    metres = length_in_metres(text)
    if metres is not None:
        return unit_from_length("units", float(metres))
    for mapping in mappings:
        if mapping.angular_unit and (degrees := angle_in_degrees(text)):
            return mapping.angular_unit(parameters, float(degrees))
    raise ValueError(f"{quote(attributes, 'units')} is not a unit of length, such as 'km'")
