"""The ellipsoid, from the several ways in which a definition may give it."""

import math
import re
from collections.abc import Callable

from auxcore import Ellipsoid
from auxcore._runtime import NAMED_ELLIPSOIDS, number, one_of, positive
from projections._definitions.declarations import ParsedDefinition

ELLIPSOID_NAMES = {ellipsoid: name for name, ellipsoid in reversed(NAMED_ELLIPSOIDS.items())}

DATUMS = {
    "WGS84": "WGS84",
    "NAD83": "GRS80",
    "NAD27": "clrk66",
    "GGRS87": "GRS80",
    "OSGB36": "airy",
    "carthage": "clrk80ign",
    "hermannskogel": "bessel",
    "ire65": "mod_airy",
    "nzgd49": "intl",
    "potsdam": "bessel",
}
"""PROJ's datums, and their ellipsoids."""

_TM65 = Ellipsoid(6377340.189, 1 / 299.3249646)
"""The ellipsoid of ire65 as pyproj has it, from EPSG: 2 mm longer at the poles than mod_airy."""


def _from_e2(e2: float) -> float:
    return e2 / (1 + math.sqrt(1 - e2)) if e2 < 1 else 1.0


FLATTENINGS: dict[str, Callable[[float, float], float]] = {
    "rf": lambda a, rf: 1 / rf if rf else 0.0,
    "f": lambda a, f: f,
    "es": lambda a, es: _from_e2(es),
    "e": lambda a, e: _from_e2(e * e) if e >= 0 else 1.0,
    "b": lambda a, b: (a - b) / a,
}
"""f from a and each parameter of shape, in PROJ's order of precedence."""


def plain_name(name: str) -> str:
    """Return a name without the case, spaces and punctuation on which writers disagree."""
    return re.sub(r"[\W_]", "", name.lower())


def ellipsoid_of_datum(datum: str) -> Ellipsoid:
    """Return the ellipsoid of one of PROJ's datums."""
    return _TM65 if datum == "ire65" else NAMED_ELLIPSOIDS[DATUMS[one_of("datum", datum, DATUMS)]]


def axis_difference(one: Ellipsoid, other: Ellipsoid) -> float:
    """Return the greater difference between the axes of two ellipsoids, in metres."""
    return max(abs(one.a - other.a), abs(one.a * (1 - one.f) - other.a * (1 - other.f)))


def ellipsoid_from_shape(a: float, shape: str, value: float, name: str | None = None) -> Ellipsoid:
    """Return the ellipsoid of radius a and one of the FLATTENINGS, which a file may `name`."""
    f = FLATTENINGS[shape](positive("a", a), number(name or shape, value))
    if not -math.inf < f < 1:
        raise ValueError(
            f"{name or shape}={value!r} is out of range: it must give a flattening below 1"
        )
    # The same ellipsoid by its other parameter, or printed to 15 digits, is the same ellipsoid.
    for known in ELLIPSOID_NAMES:
        if known.a == a and math.isclose(known.f, f, rel_tol=1e-14):
            return known
    return Ellipsoid(a, f)


def authalic_sphere(ellipsoid: Ellipsoid) -> Ellipsoid:
    """Return PROJ's sphere of equal area, on which the data of such a definition was made.

    PROJ cuts the series of the radius after e⁶, which for the Earth leaves it 0.2 mm too long.
    """
    e2 = ellipsoid.e2
    if e2 < -1:
        raise ValueError(f"f={ellipsoid.f!r} is too far from 0 for PROJ's sphere of equal area")
    return Ellipsoid.sphere(ellipsoid.a * (1 - e2 / 6 - 17 * e2**2 / 360 - 67 * e2**3 / 3024))


def on_authalic_sphere(reading: ParsedDefinition) -> None:
    """Adjust a reading for one of EPSG's spherical equal-area methods."""
    reading["ellipsoid"] = authalic_sphere(reading["ellipsoid"])


def shape_parameter(ellipsoid: Ellipsoid) -> tuple[str, float]:
    """Return the key of FLATTENINGS, and its value, that give this f back exactly."""
    a, f = ellipsoid.a, ellipsoid.f
    for digits in (12, 15, 17):
        for kind, value in ("rf", 1 / f), ("b", ellipsoid.b):
            short = float(f"{value:.{digits}g}")
            if math.isfinite(short) and FLATTENINGS[kind](a, short) == f:
                return kind, short
    return "f", f


def ellipsoid_parameters(ellipsoid: Ellipsoid) -> dict[str, str | float]:
    """Return the parameters by which a PROJ string gives an ellipsoid."""
    if ellipsoid in ELLIPSOID_NAMES:
        return {"ellps": ELLIPSOID_NAMES[ellipsoid]}
    return (
        dict([("a", ellipsoid.a), shape_parameter(ellipsoid)])
        if ellipsoid.f
        else {"R": ellipsoid.a}
    )
