"""Parsing numbers and angles, as PROJ and as people write them, and PROJ's prime meridians."""

import math
import re
from fractions import Fraction

from projections._definitions.quoting import shortened

# The quantifiers are possessive (++, *+, ?+). They never backtrack, so the time to match any text
# is proportional to its length.
_NUMBER = r"\d++(?:\.\d*+)?+|\.\d++"
_PROJ_ANGLE = re.compile(
    rf"""(?P<sign>[-+]?)
    (?: (?P<radians>{_NUMBER})r
      | (?P<degrees>{_NUMBER})
        (?: [d°] \s*+ (?: (?P<minutes>{_NUMBER}) (?: ['′] | (?=[NSEW]?$) ) \s*+ )?
                      (?: (?P<seconds>{_NUMBER}) (?:"|″|'')? )? )? )
    \s*+ (?P<hemisphere>[NSEW]?)""",
    re.VERBOSE | re.IGNORECASE | re.ASCII,
)
"""An angle in PROJ's syntax, such as 10d30'15"W, or 0.2r in radians."""
_HANDWRITTEN_ANGLE = re.compile(
    rf"""(?: (?P<leading>[NSEW]) \s*+ )? (?P<sign>[-+]?)
    (?: (?P<whole>\d{{1,3}}+) (?: \s*+ (?: [d°*:] | deg ) \s*+ | \s++ | (?P<dash>-) )
        (?: (?P<minute>\d{{1,2}}+) (?: \s*+ (?: [':] | (?P<m>(?-i:m)) | (?P<M>M) ) \s*+ | \s++ | - )
            (?P<seconds>\d{{1,2}}+ (?:\.\d*+)?+) (?: \s*+ (?: " | '' | (?(m)(?-i:s)|(?(M)s|")) ) )?+
          | (?P<minutes>\d{{1,2}}+ (?:\.\d*+)?+) (?: \s*+ ['m] )?+ )
      | (?P<degrees>{_NUMBER}) (?: \s*+ (?: deg | [d°] ) )?+ )
    \s*+ (?P<hemisphere>[NSEW]?)""",
    re.VERBOSE | re.IGNORECASE | re.ASCII,
)
"""An angle in the other common notations, such as N 48°51.4', 48 51 24 N or 48:51:24.

The groups `whole` and `minute` are whole degrees and minutes, which a smaller part follows. The
groups `degrees`, `minutes` and `seconds` are the last part, which may have a fraction.

A final s means seconds if the minutes were marked with an m, as in 48d51m24s, and otherwise it
means south. After a lower-case m, a capital S is still south.
"""
_DECIMAL = re.compile(rf"[-+]?(?:{_NUMBER})(?:e[-+]?\d++)?", re.IGNORECASE | re.ASCII)
_LONGEST_ANGLE = 300
"""The most characters in an angle. Exact arithmetic on more would be slow, and could overflow."""


def parse_number(text: str) -> float:
    """Parse a plain decimal number. Python's `float` would also accept "1_0" and "nan"."""
    if not _DECIMAL.fullmatch(text):
        raise ValueError(f"{shortened(text)!r} is not a number")
    return float(text)


def _not_an_angle_error(text: str, hemispheres: str) -> ValueError:
    return ValueError(f"{shortened(text)!r} is not an angle such as 10.5 or 10d30'{hemispheres[0]}")


def _sign(text: str, sign: str, hemisphere: str, hemispheres: str) -> int:
    """Return 1 or −1 for an angle's sign and its hemisphere letter. Either may be empty."""
    hemisphere = hemisphere.upper()
    if hemisphere and hemisphere not in hemispheres:
        verb = "starts with" if text[0].isalpha() else "ends in"
        raise ValueError(f"{text!r} {verb} {hemisphere}, where {' or '.join(hemispheres)} belongs")
    if hemisphere and sign == "-":
        raise ValueError(f"{text!r} has both a minus sign and a hemisphere")
    return -1 if sign == "-" or hemisphere == hemispheres[1] else 1


def _sum_of_parts(text: str, *parts: str | None) -> float:
    """Add up degrees, minutes and seconds, with one rounding."""
    degrees, minutes, seconds = (Fraction(part or 0) for part in parts)
    if minutes >= 60 or seconds > 60:
        raise ValueError(f"{text!r} has 60 or more minutes or seconds")
    return float(degrees + minutes / 60 + seconds / 3600)


def parse_angle(text: str, hemispheres: str) -> float:
    """Parse an angle in PROJ's syntax, such as 10.5, 10d30'W or 0.2r, and return degrees.

    `hemispheres` is "NS" for a latitude and "EW" for a longitude.
    """
    if _DECIMAL.fullmatch(text):
        return float(text)
    if len(text) > _LONGEST_ANGLE:
        raise _not_an_angle_error(text, hemispheres)
    match = _PROJ_ANGLE.fullmatch(text)
    if not match:
        raise _not_an_angle_error(text, hemispheres)
    sign = _sign(text, match["sign"], match["hemisphere"], hemispheres)
    if match["radians"]:
        return sign * math.degrees(float(match["radians"]))
    return sign * _sum_of_parts(text, match["degrees"], match["minutes"], match["seconds"])


def parse_written_angle(text: str, hemispheres: str) -> float:
    """Parse an angle as `parse_angle` does, or as N 48°51.4', 48 51 24 N, 48:51:24 or 48d51m24s."""
    if len(text) > _LONGEST_ANGLE or _DECIMAL.fullmatch(text) or _PROJ_ANGLE.fullmatch(text):
        return parse_angle(text, hemispheres)
    match = _HANDWRITTEN_ANGLE.fullmatch(text)
    if not match or (match["leading"] and match["hemisphere"]):
        raise _not_an_angle_error(text, hemispheres)
    hemisphere = match["leading"] or match["hemisphere"]
    if match["dash"] and not (hemisphere or match["seconds"]):  # 10-20 is more likely a range
        raise _not_an_angle_error(text, hemispheres)
    sign = _sign(text, match["sign"], hemisphere, hemispheres)
    degrees = match["whole"] or match["degrees"]
    minutes = match["minute"] or match["minutes"]
    return sign * _sum_of_parts(text, degrees, minutes, match["seconds"])


def parse_latitude(text: str) -> float:
    """Parse a latitude in PROJ's syntax, and return degrees north."""
    return parse_angle(text, "NS")


def parse_longitude(text: str) -> float:
    """Parse a longitude in PROJ's syntax, and return degrees east."""
    return parse_angle(text, "EW")


def parse_prime_meridian(text: str) -> float:
    """Parse a prime meridian's name or longitude, and return degrees east of Greenwich."""
    if text.lower() in PRIME_MERIDIANS:
        return PRIME_MERIDIANS[text.lower()]
    if text[0].isalpha():
        raise ValueError(f"it must be an angle or one of {', '.join(PRIME_MERIDIANS)}")
    return parse_longitude(text)


PRIME_MERIDIANS = {
    name: parse_longitude(longitude)
    for name, longitude in {
        "athens": "23d42'58.815E",
        "bern": "7d26'22.5E",
        "bogota": "74d04'51.3W",
        "brussels": "4d22'4.71E",
        "copenhagen": "12d34'40.35E",
        "ferro": "17d40'W",
        "greenwich": "0",
        "jakarta": "106d48'27.79E",
        "lisbon": "9d07'54.862W",
        "madrid": "3d41'16.58W",
        "oslo": "10d43'22.5E",
        "paris": "2d20'14.025E",
        "rome": "12d27'8.4E",
        "stockholm": "18d3'29.8E",
    }.items()
}
"""PROJ's named prime meridians, in degrees east of Greenwich."""
