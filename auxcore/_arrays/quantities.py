"""Inputs that carry a unit: astropy and pint quantities, and arrays with a `units` attribute.

The unit of a quantity is part of its value, so the value is converted. A `units` attribute may be
left over from before a conversion, so one that disagrees only gives a warning.
"""

import math
import sys
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

from auxcore._arrays.optional import is_instance_of, is_subclass_of
from auxcore._arrays.unit_names import (
    angle_in_degrees,
    length_in_metres,
    speed_in_metres_per_second,
)
from auxcore._checks import warn

ExpectedUnit = str | float | None
"""The unit in which a function takes one of its inputs.

A string is a key of `_SYMBOLS`: an angular unit, or "tangent" for any pure number. A float is a
unit of length, given in metres. None marks a component of a vector, which may be in any unit so
long as all the components are in the same one.
"""

_SYMBOLS = {"degrees": "deg", "radians": "rad", "tangent": "", "microradians": "urad"}
"""The symbol by which astropy and pint know each unit."""
_SIZES_IN_DEGREES = {
    "degrees": 1.0,
    "radians": math.degrees(1),
    "tangent": math.degrees(1),  # a pure number may be labelled as radians
    "microradians": math.degrees(1e-6),
}
_LENGTH_NAMES = {1.0: "metres", 1000.0: "kilometres", 0.3048: "feet", 1200 / 3937: "US survey feet"}
_TYPES_WITH_UNITS = (
    ("astropy.units", "Quantity"),
    ("astropy.table", "Column"),
    ("pint", "Quantity"),
    ("xarray", "DataArray"),
    ("xarray", "Variable"),
    ("netCDF4", "Variable"),
)


@lru_cache(maxsize=256)
def may_have_a_unit(cls: type) -> bool:
    """Tell whether values of a type can carry a unit, and so need `strip_units`."""
    return any(is_subclass_of(cls, module, name) for module, name in _TYPES_WITH_UNITS)


def _in_words(expected: str | float) -> str:
    """Return the name of a unit for a message."""
    if isinstance(expected, str):
        return "pure numbers" if expected == "tangent" else expected
    return _LENGTH_NAMES.get(expected, f"units of {expected:.15g} m")


def _is_quantity(value: Any) -> bool:
    return is_instance_of(value, "astropy.units", "Quantity") or is_instance_of(
        value, "pint", "Quantity"
    )


def _unit(quantity: Any) -> Any:
    return quantity.units if is_instance_of(quantity, "pint", "Quantity") else quantity.unit


def _size_in(quantity: Any, target: Any) -> float | None:
    """Return the size of a quantity's unit in the target unit, or None if it cannot convert."""
    try:
        if not is_instance_of(quantity, "pint", "Quantity"):
            return float(quantity.unit.to(target))
        one, other = type(quantity)(1, quantity.units), type(quantity)(1, target)
        # Pint would take a pure number for radians, and only its root units tell the two apart.
        alike = one.to_root_units().units == other.to_root_units().units
        return float(one.m_as(target)) if alike else None
    except (TypeError, ValueError):
        return None


def _conversion_factor(quantity: Any, expected: str | float) -> float:
    """Return the factor that converts a quantity's magnitude to the expected unit."""
    if isinstance(expected, str):
        symbol, size = _SYMBOLS[expected], 1.0
    else:
        symbol, size = "m", expected
    factor = _size_in(quantity, symbol)
    if expected == "tangent" and _size_in(quantity, "rad") == 1:
        return 1.0
    if factor is None:
        unit = str(_unit(quantity)) or "dimensionless"
        raise TypeError(f"a quantity in {unit!r} cannot be converted to {_in_words(expected)}")
    # Packages round their definitions of a unit differently. A value that is already in the
    # expected unit must pass unchanged, bit for bit.
    return 1.0 if math.isclose(factor, size, rel_tol=1e-14) else factor / size


def _component_factor(quantity: Any, first: Any) -> float:
    """Return the factor that converts a vector's component to the unit of its first component."""
    factor = _size_in(quantity, _unit(first))
    if factor is None:
        units = f"{str(_unit(first))!r} and {str(_unit(quantity))!r}"
        raise TypeError(f"the components must have one unit, and {units} cannot be converted")
    return factor


def _units_attribute(value: Any) -> str:
    """Return the text of a value's `units` attribute, or "" if it has none."""
    if is_instance_of(value, "xarray", "DataArray", "Variable"):
        label = value.attrs.get("units", "")
    elif is_instance_of(value, "netCDF4", "Variable"):
        label = getattr(value, "units", "")
    elif is_instance_of(value, "astropy.table", "Column"):
        label = value.unit or ""
    else:
        return ""
    return label.decode(errors="replace") if isinstance(label, bytes) else str(label)


@lru_cache(maxsize=256)
def _disagrees(label: str, expected: str | float) -> bool:
    """Tell whether a label names a known unit other than the expected one."""
    length, angle = length_in_metres(label), angle_in_degrees(label)
    if length is None and angle is None:
        return False
    if isinstance(expected, str):
        size, expected_size = angle, _SIZES_IN_DEGREES[expected]
    else:
        size, expected_size = length, expected
    return size is None or not math.isclose(size, expected_size, rel_tol=1e-10)


def _warn_if_components_differ(labels: Sequence[str]) -> None:
    """Warn if the `units` attributes of a vector's components name different known units."""
    sizes = {speed_in_metres_per_second(text) or length_in_metres(text) for text in labels}
    if len(sizes - {None}) > 1:
        warn(
            f"the components' units attributes say {' and '.join(map(repr, labels))}, but their "
            "values were taken to be in one unit. Convert them first"
        )


def _magnitude(quantity: Any) -> Any:
    return quantity.magnitude if is_instance_of(quantity, "pint", "Quantity") else quantity.value


def _quantity_in(value: Any) -> Any:
    """Return the value if it is a quantity, the quantity inside an xarray object, or else None."""
    # Asking xarray for `.data` may read a whole file, so ask only if a quantity could be there.
    loaded = "pint" in sys.modules or "astropy.units" in sys.modules
    if loaded and is_instance_of(value, "xarray", "DataArray", "Variable"):
        value = value.data
    return value if _is_quantity(value) else None


def strip_units(
    values: Sequence[Any], units: Sequence[ExpectedUnit]
) -> tuple[list[Any], list[float]]:
    """Return the values without their units, and the factors that convert them to `units`.

    The caller applies the factors, so that a large or lazy array is not copied here. Values beyond
    the end of `units` pass unchanged.
    """
    bare, factors = list(values), [1.0] * len(values)
    components: list[Any] = []
    component_labels: list[str] = []
    for k, (value, expected) in enumerate(zip(values, units, strict=False)):
        if (quantity := _quantity_in(value)) is not None:
            if quantity is value:
                bare[k] = _magnitude(quantity)
            else:  # an xarray object, which keeps its coordinates
                bare[k] = value.copy(deep=False, data=_magnitude(quantity))
            if expected is None:
                components.append(quantity)
                factors[k] = _component_factor(quantity, components[0])
            else:
                factors[k] = _conversion_factor(quantity, expected)
        elif label := _units_attribute(value):
            if expected is None:
                component_labels.append(label)
            elif _disagrees(label, expected):
                warn(
                    f"an input's units attribute says {label.strip()!r}, but its values were taken "
                    f"as {_in_words(expected)}. Convert them first, or correct a stale attribute"
                )
    if len(set(component_labels)) > 1:
        _warn_if_components_differ(component_labels)
    return bare, factors
