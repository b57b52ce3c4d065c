"""Numbers and units from attributes, in the forms that files give them."""

import difflib
import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from auxcore._runtime import angle_in_degrees, length_in_metres, number, one_of
from projections._definitions.angles import PRIME_MERIDIANS, shortened
from projections._definitions.cf_names import EARTH, PLACEMENT
from projections._definitions.declarations import GridMapping, Values
from projections._frame.units import length_unit

Attributes = Mapping[str, Any]

PRECISION = 2e-7
"""That of float32, in which many files hold their attributes."""
NOTHING = ("", "-", "none", "n/a", "unknown", "undefined", "unnamed")
"""What files write where they have nothing to say."""
NO_UNIT = (*NOTHING, "1", "unitless", "dimensionless")
_OPTIONAL = (*EARTH.values(), PLACEMENT["x_0"], PLACEMENT["y_0"])
_KNOWN = frozenset().union(*EARTH.values(), *PLACEMENT.values())


def quote(attributes: Attributes, name: str) -> str:
    """Return an attribute as a message shows it."""
    value = attributes[name]
    plain = value.tolist() if isinstance(value, np.ndarray | np.generic) else value
    return f"{name}={shortened(repr(plain))}"


def as_text(value: Any) -> str:
    """Return an attribute as a string; some readers give bytes."""
    return (value.decode(errors="replace") if isinstance(value, bytes) else str(value)).strip(
        " \0\n"
    )


def numbers(attributes: Attributes, name: str) -> list[float]:
    """Return the numbers in an attribute, be it a scalar, an array or text."""
    value = attributes[name]
    try:
        if isinstance(value, str | bytes):
            value = [float(word) for word in as_text(value).replace(",", " ").split()]
        return [number(name, item) for item in np.ravel(value)]
    except ValueError:
        raise ValueError(f"{quote(attributes, name)} must hold finite numbers") from None


def agree(one: float, other: float, name: str) -> bool:
    """Compare two values of an attribute."""
    turns = "longitude" in name and math.isfinite(one - other)
    difference = math.remainder(one - other, 360) if turns else one - other
    return abs(difference) <= PRECISION * max(abs(one), abs(other), 1)


def single(attributes: Attributes, names: tuple[str, ...]) -> tuple[str, float] | None:
    """Return the first of these attributes that is there, and the one number that all give."""
    found = [(name, numbers(attributes, name)) for name in names if name in attributes]
    for name, values in found:
        if len(values) != 1:
            raise ValueError(f"{quote(attributes, name)} must be one number")
        if not agree(found[0][1][0], values[0], name):
            raise ValueError(
                f"{quote(attributes, found[0][0])} contradicts {quote(attributes, name)}"
            )
    return (found[0][0], found[0][1][0]) if found else None


def refuse_misspellings(attributes: Attributes) -> None:
    """Other attributes are free, but one that nearly names a missing one was meant to count."""
    absent = [name for names in _OPTIONAL if not attributes.keys() & names for name in names]
    for name in attributes.keys() - _KNOWN:
        for meant in difflib.get_close_matches(str(name).lower()[:99], absent, 1, 0.85):
            raise ValueError(f"{name} is not a CF attribute: did you mean {meant}?")


def read_prime_meridian(attributes: Attributes) -> float:
    """Return the longitude from Greenwich of the file's own longitude 0."""
    name = as_text(attributes.get("prime_meridian_name", "")).lower()
    if found := single(attributes, EARTH["pm"]):
        if found[1] and agree(0.9 * found[1], PRIME_MERIDIANS.get(name, 0), found[0]):
            raise ValueError(
                f"{quote(attributes, found[0])} is {name.title()} in grads, so the other angles "
                "may be grads too: give them all in degrees, or give crs_wkt"
            )
        return found[1]
    if name in (*NOTHING, "reference meridian"):  # PROJ's name for longitude 0 of any body
        return 0.0
    return PRIME_MERIDIANS[one_of("prime_meridian_name", name, PRIME_MERIDIANS)]


def read_units(
    attributes: Attributes, mappings: Sequence[GridMapping], parameters: Values
) -> str | float | None:
    """Return the unit of x and y if it is given; CF itself leaves it to their own variables."""
    text = as_text(attributes.get("units", ""))
    if text.lower() in NO_UNIT:
        return None
    if (length := length_in_metres(text)) is not None:
        return length_unit("units", float(length))
    for mapping in mappings:
        if mapping.angular_unit and (degrees := angle_in_degrees(text)):
            return mapping.angular_unit(parameters, float(degrees))
    raise ValueError(f"{quote(attributes, 'units')} is not a unit of length, such as 'km'")
