"""Units of length, under PROJ's names."""

from fractions import Fraction

from auxcore._runtime import number, one_of, positive

DEGREES = "degrees"
"""The unit of a grid whose x and y are angles."""
_US_FOOT = Fraction(1200, 3937)

LENGTH_UNITS = {
    "m": Fraction(1),
    "km": Fraction(1000),
    "dm": Fraction("0.1"),
    "cm": Fraction("0.01"),
    "mm": Fraction("0.001"),
    "kmi": Fraction(1852),
    "in": Fraction("0.0254"),
    "ft": Fraction("0.3048"),
    "yd": Fraction("0.9144"),
    "mi": Fraction("1609.344"),
    "fath": Fraction("1.8288"),
    "ch": Fraction("20.1168"),
    "link": Fraction("0.201168"),
    "us-in": _US_FOOT / 12,
    "us-ft": _US_FOOT,
    "us-yd": _US_FOOT * 3,
    "us-ch": _US_FOOT * 66,
    "us-mi": _US_FOOT * 5280,
    "ind-ft": Fraction("0.30479841"),
    "ind-yd": Fraction("0.91439523"),
    "ind-ch": Fraction("20.11669506"),
}
_NAMES = {float(unit_in_metres): name for name, unit_in_metres in LENGTH_UNITS.items()}


def checked_magnitude(name: str, value: float) -> float:
    """Return a radius, a scale or a unit, if a map made with it stays in the range of doubles."""
    return number(name, positive(name, value), 1e-50, 1e50)


def checked_units(units: str | float) -> str | float:
    """Return the name of a unit, or its length in metres if it has no name."""
    if isinstance(units, str):
        return one_of("units", units, LENGTH_UNITS)
    length = checked_magnitude("units", units)
    return _NAMES.get(length, length)


def length_unit(name: str, length: float) -> str | float:
    """Do `checked_units` for a length in metres that a definition may have cut to 15 digits."""
    length = checked_magnitude(name, length)
    return next(
        (unit for size, unit in _NAMES.items() if abs(size - length) < 1e-14 * size), length
    )


def unit_in_metres(units: str | float) -> Fraction:
    """Return the exact length of a unit. A grid in degrees has formulas in degrees: that is 1."""
    if units == DEGREES:
        return Fraction(1)
    return LENGTH_UNITS[units] if isinstance(units, str) else Fraction(units)
