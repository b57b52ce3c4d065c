"""The names of units in data files: those of UDUNITS and CF, and common variants, in any case."""

import math
import re
from fractions import Fraction

_LONGEST = 100
"""No unit's name has more characters, so longer text is not parsed."""
# A number and then a unit, as in "100 km" or "1e-6*rad".
_MULTIPLE = re.compile(r"(\+?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d\d?)?)[\s*]*(.*)", re.ASCII | re.S)
# One unit per another, as in "m/s", "metres per second", "m s-1" or "m.s^-1".
_RATE = re.compile(r"(.+?)(?:/| per |[ .*](?=\w+(?:\^|\*\*)?-1$))(.+?)(?:(?:\^|\*\*)?-1)?")


def _table(sizes: dict[str, Fraction | str | int]) -> dict[str, Fraction]:
    """Return the exact size of each unit, given keys that list synonyms separated by spaces."""
    return {name: Fraction(size) for names, size in sizes.items() for name in names.split()}


_US_FOOT = Fraction(1200, 3937)
_METRES = _table(
    {
        "m meter": 1,
        "km kilometer": 1000,
        "megameter": 10**6,
        "hm hectometer": 100,
        "dam decameter dekameter": 10,
        "dm decimeter": "0.1",
        "cm centimeter": "0.01",
        "mm millimeter": "0.001",
        "in inch inches internationalinch internationalinches": "0.0254",
        "ft foot internationalfoot footinternational intlfoot": "0.3048",
        "yd yard internationalyard": "0.9144",
        "mi mile internationalmile statutemile": "1609.344",
        "nmi nmile kmi nauticalmile": 1852,
        "ussurveyfoot surveyfoot usfoot footus usft ftus": _US_FOOT,
        "ussurveyyard surveyyard usyd": 3 * _US_FOOT,
        "ussurveymile surveymile usstatutemile usmi": 5280 * _US_FOOT,
    }
)
_RADIAN = Fraction(180 / math.pi)
_DEGREES = _table(
    {
        "° deg degree arcdeg arcdegree angulardegree decimaldegree": 1,
        "degreenorth degreen degn °n degreeeast degreee dege °e": 1,
        "degreewest degreew degw °w degreesouth": -1,
        "arcmin arcminute angularminute": "1/60",
        "arcsec arcsecond angularsecond": "1/3600",
        "microdegree": "1e-6",
        "grad grade gradian gon": "0.9",
        "rad radian": _RADIAN,
        "mrad milliradian": _RADIAN / 1000,
        "urad µrad μrad microradian": _RADIAN / 10**6,
    }
)
_SECONDS = _table({"s sec second": 1, "min minute": 60, "h hr hour": 3600, "d day": 86400})
_SPEEDS = _table({"kt kn knot": "1852/3600", "mph": "0.44704", "kph kmh": "5/18", "mps": 1})
_VARIANTS = ("metre", "meter"), ("feet", "foot"), ("degrees", "degree")


def _size(text: object, table: dict[str, Fraction]) -> Fraction | None:
    """Look a unit up in a table, and return its size, or None if it is not there.

    A positive number may precede the name. Case, separators and a plural "s" are ignored.
    """
    if not isinstance(text, str):
        return None
    text = text.strip()
    if len(text) > _LONGEST:
        return None
    multiple = Fraction(1)
    if match := _MULTIPLE.fullmatch(text):
        multiple, text = Fraction(match[1]), match[2]
    # "Mm" and "mm" are the only lengths that differ in case alone.
    name = "megameter" if text == "Mm" else re.sub(r"[\s_-]", "", text.lower())
    for variant, usual in _VARIANTS:
        name = name.replace(variant, usual)
    if name not in table and len(name) > 2:  # "ms" is not the plural of "m"
        name = name.removesuffix("s")
    return multiple * table[name] if multiple and name in table else None


def length_in_metres(text: object) -> Fraction | None:
    """Return the exact length of a unit, or None if the text names no length.

    >>> length_in_metres("100 km"), length_in_metres("US_survey_feet"), length_in_metres("rad")
    (Fraction(100000, 1), Fraction(1200, 3937), None)
    """
    return _size(text, _METRES)


def angle_in_degrees(text: object) -> Fraction | None:
    """Return the size of an angular unit in degrees, or None if the text names no angle.

    The size is negative for a unit that counts west or south, such as "degrees_west".
    """
    return _size(text, _DEGREES)


def speed_in_metres_per_second(text: str) -> Fraction | None:
    """Return the size of a unit such as "m s-1", "km/h" or "knots", or None if it is no speed."""
    text = text.strip()
    if len(text) > _LONGEST:
        return None
    match = _RATE.fullmatch(text)
    if match is None:
        return _size(text, _SPEEDS)
    length, time = length_in_metres(match[1]), _size(match[2], _SECONDS)
    return length / time if length and time else None
