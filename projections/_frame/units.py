"""Units of length, under PROJ's names."""

from fractions import Fraction

from auxcore._runtime import number, one_of, positive

DEGREES = "degrees"
"""The `units` of a projection whose x and y are angles, such as a rotated pole."""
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
"""The exact length of each unit, in metres."""
_NAMES_BY_LENGTH = {float(metres): name for name, metres in LENGTH_UNITS.items()}


def checked_magnitude(name: str, value: float) -> float:
    """Check a radius, a scale factor or the length of a unit, and return it as a float.

    It must be positive, and moderate enough that the formulas neither overflow nor underflow.
    """
    return number(name, positive(name, value), 1e-50, 1e50)


def checked_units(units: str | float) -> str | float:
    """Check a unit, and return its name. If it has no name, return its length in metres."""
    if isinstance(units, str):
        return one_of("units", units, LENGTH_UNITS)
    metres = checked_magnitude("units", units)
    return _NAMES_BY_LENGTH.get(metres, metres)


def unit_from_length(parameter: str, metres: float) -> str | float:
    """Return the name of the unit that is so many metres long, or the length if there is none.

    Unlike `checked_units`, this allows for a definition that has rounded the length to 15 digits.
    An error calls the length by the name `parameter`.
    """
    metres = checked_magnitude(parameter, metres)
    for exact_metres, name in _NAMES_BY_LENGTH.items():
        if abs(exact_metres - metres) < 1e-14 * exact_metres:
            return name
    return metres


def unit_in_metres(units: str | float) -> Fraction:
    """Return the exact length of a unit.

    For `DEGREES` this is 1, because the formulas of such a projection already give degrees.
    """
    if units == DEGREES:
        return Fraction(1)
    return LENGTH_UNITS[units] if isinstance(units, str) else Fraction(units)
