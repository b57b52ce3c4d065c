"""Angles as PROJ writes them, and its named prime meridians."""

import math
import re
from fractions import Fraction

_NUMBER = r"\d+\.?\d*|\.\d+"
_SEXAGESIMAL = re.compile(
    rf"""(?P<sign>[-+]?)
    (?: (?P<radians>{_NUMBER})r
      | (?P<degrees>{_NUMBER})
        (?: [d°] \s* (?: (?P<minutes>{_NUMBER}) (?: ['′] | (?=[NSEW]?$) ) \s* )?
                     (?: (?P<seconds>{_NUMBER}) (?:"|″|'')? )? )? )
    \s* (?P<hemisphere>[NSEW]?)""",
    re.VERBOSE | re.IGNORECASE | re.ASCII,
)
_DECIMAL = re.compile(rf"[-+]?(?:{_NUMBER})(?:e[-+]?\d+)?", re.IGNORECASE | re.ASCII)


def parse_number(text: str) -> float:
    """Read a plain decimal number. Python's own reader would also take "1_0" and "nan"."""
    if not _DECIMAL.fullmatch(text):
        raise ValueError(f"{text!r} is not a number")
    return float(text)


def parse_angle(text: str, hemispheres: str) -> float:
    """Read degrees from text such as 10.5, 10d30'W or 0.2r; `hemispheres` is "NS" or "EW"."""
    if _DECIMAL.fullmatch(text):
        return float(text)
    if not (match := _SEXAGESIMAL.fullmatch(text)):
        raise ValueError(f"{text!r} is not an angle such as 10.5 or 10d30'{hemispheres[0]}")
    hemisphere = match["hemisphere"].upper()
    if hemisphere not in hemispheres:
        raise ValueError(f"{text!r} ends in {hemisphere}, where {' or '.join(hemispheres)} belongs")
    if hemisphere and match["sign"] == "-":
        raise ValueError(f"{text!r} has both a minus sign and a hemisphere")
    sign = -1 if match["sign"] == "-" or hemisphere == hemispheres[1] else 1
    if match["radians"]:
        return sign * math.degrees(float(match["radians"]))
    degrees, minutes, seconds = (Fraction(match[k] or 0) for k in ("degrees", "minutes", "seconds"))
    if minutes >= 60 or seconds > 60:
        raise ValueError(f"{text!r} has 60 or more minutes or seconds")
    return sign * float(degrees + minutes / 60 + seconds / 3600)


PRIME_MERIDIANS = {
    name: parse_angle(longitude, "EW")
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
