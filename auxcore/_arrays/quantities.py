"""Values that say what unit they are in.

The unit of an astropy or pint quantity is part of its value, so it is converted. A `units`
attribute is only a label, which may have outlived a conversion, so it earns a warning and no more.
"""

import math
import sys
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

from auxcore._arrays.optional import is_instance_of
from auxcore._arrays.unit_names import (
    angle_in_degrees,
    length_in_metres,
    speed_in_metres_per_second,
)
from auxcore._checks import warn

Expected = str | float | None
"""A latitude's `unit`, with "tangent" for any pure number; a length in metres; or None for any."""

_SYMBOLS = {"degrees": "deg", "radians": "rad", "tangent": "", "microradians": "urad"}
_DEGREES = {
    name: float(angle_in_degrees(symbol or "rad") or 0) for name, symbol in _SYMBOLS.items()
}
_LENGTHS = {1.0: "metres", 1000.0: "kilometres", 0.3048: "feet", 1200 / 3937: "US survey feet"}
_WITH_UNITS = (
    ("astropy.units", "Quantity"),
    ("astropy.table", "Column"),
    ("pint", "Quantity"),
    ("xarray", "DataArray"),
    ("xarray", "Variable"),
    ("netCDF4", "Variable"),
)


@lru_cache(maxsize=256)
def may_have_a_unit(kind: type) -> bool:
    """Tell whether `without_units` has anything to do for values of a type."""
    return any(issubclass(kind, getattr(sys.modules.get(m), name, ())) for m, name in _WITH_UNITS)


def _in_words(expected: str | float) -> str:
    if isinstance(expected, str):
        return "pure numbers" if expected == "tangent" else expected
    return _LENGTHS.get(expected, f"units of {expected:.15g} m")


def _is_quantity(value: Any) -> bool:
    return is_instance_of(value, "astropy.units", "Quantity") or is_instance_of(
        value, "pint", "Quantity"
    )


def _unit(quantity: Any) -> Any:
    return quantity.units if is_instance_of(quantity, "pint", "Quantity") else quantity.unit


def _size_in(quantity: Any, target: Any) -> float | None:
    """Return the size of a quantity's unit in another unit, or None if they differ in kind."""
    try:
        if not is_instance_of(quantity, "pint", "Quantity"):
            return float(quantity.unit.to(target))
        one, other = type(quantity)(1, quantity.units), type(quantity)(1, target)
        # Pint would take a pure number for radians, and only its root units tell the two apart.
        alike = one.to_root_units().units == other.to_root_units().units
        return float(one.m_as(target)) if alike else None
    except (TypeError, ValueError):
        return None


def _factor(quantity: Any, expected: str | float) -> float:
    """Return what turns a quantity's numbers into the expected unit."""
    symbol, size = (_SYMBOLS[expected], 1) if isinstance(expected, str) else ("m", expected)
    factor = _size_in(quantity, symbol)
    if expected == "tangent" and _size_in(quantity, "rad") == 1:
        return 1.0
    if factor is None:
        unit = str(_unit(quantity)) or "dimensionless"
        raise TypeError(f"a quantity in {unit!r} cannot be converted to {_in_words(expected)}")
    # Each package rounds its definitions in its own way, and the same unit must change no bit.
    return 1.0 if math.isclose(factor, size, rel_tol=1e-14) else factor / size


def _shared_factor(quantity: Any, first: Any) -> float:
    factor = _size_in(quantity, _unit(first))
    if factor is None:
        units = f"{str(_unit(first))!r} and {str(_unit(quantity))!r}"
        raise TypeError(f"the components must have one unit, and {units} cannot be converted")
    return factor


def _label(value: Any) -> str:
    """Return the unit that a value's attributes name, or no text."""
    if is_instance_of(value, "xarray", "DataArray", "Variable"):
        label = value.attrs.get("units", "")
    elif is_instance_of(value, "netCDF4", "Variable"):
        label = getattr(value, "units", "")
    else:
        label = (value.unit or "") if is_instance_of(value, "astropy.table", "Column") else ""
    return label.decode(errors="replace") if isinstance(label, bytes) else str(label)


@lru_cache(maxsize=256)
def _disagrees(label: str, expected: str | float) -> bool:
    """Tell whether a label names a known unit other than the expected one."""
    length, angle = length_in_metres(label), angle_in_degrees(label)
    size, wanted = (angle, _DEGREES[expected]) if isinstance(expected, str) else (length, expected)
    return bool(length or angle) and not (size and math.isclose(size, wanted, rel_tol=1e-10))


def _check_shared_labels(labels: Sequence[str]) -> None:
    sizes = {speed_in_metres_per_second(text) or length_in_metres(text) for text in labels}
    if len(sizes - {None}) > 1:
        warn(
            f"the components' units attributes say {' and '.join(map(repr, labels))}, but their "
            "values were taken to be in one unit. Convert them first"
        )


def _magnitude(quantity: Any) -> Any:
    return quantity.magnitude if is_instance_of(quantity, "pint", "Quantity") else quantity.value


def _quantity_in(value: Any) -> Any:
    """Return the quantity that a value is or holds, or None."""
    loaded = "pint" in sys.modules or "astropy.units" in sys.modules
    if loaded and is_instance_of(value, "xarray", "DataArray", "Variable"):
        value = value.data
    return value if _is_quantity(value) else None


def without_units(
    values: Sequence[Any], units: Sequence[Expected]
) -> tuple[list[Any], list[float]]:
    """Return the values without their units, and the factors that give the expected ones."""
    bare, factors = list(values), [1.0] * len(values)
    components: list[Any] = []
    component_labels: list[str] = []
    for k, (value, expected) in enumerate(zip(values, units, strict=False)):
        if (quantity := _quantity_in(value)) is not None:
            numbers = _magnitude(quantity)
            bare[k] = numbers if quantity is value else value.copy(deep=False, data=numbers)
            if expected is None:
                components.append(quantity)
                factors[k] = _shared_factor(quantity, components[0])
            else:
                factors[k] = _factor(quantity, expected)
        elif label := _label(value):
            if expected is None:
                component_labels.append(label)
            elif _disagrees(label, expected):
                warn(
                    f"an input's units attribute says {label.strip()!r}, but its values were taken "
                    f"as {_in_words(expected)}. Convert them first, or correct a stale attribute"
                )
    if len(set(component_labels)) > 1:
        _check_shared_labels(component_labels)
    return bare, factors
