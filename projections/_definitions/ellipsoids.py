"""Ellipsoids in definitions: by name, by datum, or by a size and a parameter of shape."""

import math
import re
from collections.abc import Callable

from auxcore import Ellipsoid
from auxcore._runtime import NAMED_ELLIPSOIDS, number, one_of, positive
from projections._definitions.declarations import ParsedDefinition

ELLIPSOID_NAMES = {ellipsoid: name for name, ellipsoid in reversed(NAMED_ELLIPSOIDS.items())}
"""PROJ's name for each ellipsoid that it knows. If it has several, this is the first."""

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
"""PROJ's named datums, each with the name of its ellipsoid."""

_TM65 = Ellipsoid(6377340.189, 1 / 299.3249646)
"""The ellipsoid of ire65, which pyproj takes from EPSG. Its b is 2 mm longer than mod_airy's."""


def _flattening_from_e2(e2: float) -> float:
    return e2 / (1 + math.sqrt(1 - e2)) if e2 < 1 else 1.0


FLATTENINGS: dict[str, Callable[[float, float], float]] = {
    "rf": lambda a, rf: 1 / rf if rf else 0.0,
    "f": lambda a, f: f,
    "es": lambda a, es: _flattening_from_e2(es),
    "e": lambda a, e: _flattening_from_e2(e * e) if e >= 0 else 1.0,
    "b": lambda a, b: (a - b) / a,
}
"""For each of PROJ's parameters of shape, the function of a and its value that gives f.

They are in PROJ's order of precedence. An impossible eccentricity gives f = 1, which is refused.
"""


def plain_name(name: str) -> str:
    """Return a name without the case, spaces and punctuation on which writers disagree."""
    return re.sub(r"[\W_]", "", name.lower())


def ellipsoid_of_datum(datum: str) -> Ellipsoid:
    """Return the ellipsoid of one of PROJ's datums."""
    if datum == "ire65":
        return _TM65
    return NAMED_ELLIPSOIDS[DATUMS[one_of("datum", datum, DATUMS)]]


def axis_difference(one: Ellipsoid, other: Ellipsoid) -> float:
    """Return the greater of the differences in a and in b between two ellipsoids, in metres."""
    return max(abs(one.a - other.a), abs(one.a * (1 - one.f) - other.a * (1 - other.f)))


def ellipsoid_from_shape(a: float, shape: str, value: float, name: str | None = None) -> Ellipsoid:
    """Return the ellipsoid with semi-major axis `a`, whose parameter `shape` has this value.

    `shape` is a key of `FLATTENINGS`. If the definition has another `name` for it, errors use that.
    """
    name = name or shape
    f = FLATTENINGS[shape](positive("a", a), number(name, value))
    if not -math.inf < f < 1:
        raise ValueError(f"{name}={value!r} is out of range: it must give a flattening below 1")
    # A named ellipsoid is recognised even if it is given by another parameter, or to 15 digits.
    for known in ELLIPSOID_NAMES:
        if known.a == a and math.isclose(known.f, f, rel_tol=1e-14):
            return known
    return Ellipsoid(a, f)


def authalic_sphere(ellipsoid: Ellipsoid) -> Ellipsoid:
    """Return the sphere with an ellipsoid's area, as PROJ computes it.

    PROJ truncates the series for the radius after e⁶, which for the Earth makes it 0.2 mm too long.
    Existing data was projected on that sphere, so it is used here in place of the exact one.
    """
    e2 = ellipsoid.e2
    if e2 < -1:
        raise ValueError(f"f={ellipsoid.f!r} is too far from 0 for PROJ's sphere of equal area")
    return Ellipsoid.sphere(ellipsoid.a * (1 - e2 / 6 - 17 * e2**2 / 360 - 67 * e2**3 / 3024))


def on_authalic_sphere(definition: ParsedDefinition) -> None:
    """Replace the ellipsoid by its authalic sphere, as EPSG's spherical equal-area methods do."""
    definition["ellipsoid"] = authalic_sphere(definition["ellipsoid"])


def on_equatorial_sphere(definition: ParsedDefinition) -> None:
    """Replace the ellipsoid by the sphere that has the same equator."""
    definition["ellipsoid"] = Ellipsoid.sphere(definition["ellipsoid"].a)


def shape_parameter(ellipsoid: Ellipsoid) -> tuple[str, float]:
    """Return a key of `FLATTENINGS` and a value that reproduce an ellipsoid's f exactly.

    A value with few digits is preferred, since the ellipsoid was probably defined by it. The
    ellipsoid must not be a sphere.
    """
    a, f = ellipsoid.a, ellipsoid.f
    for digits in (12, 15, 17):
        for shape, value in ("rf", 1 / f), ("b", ellipsoid.b):
            rounded = float(f"{value:.{digits}g}")
            if math.isfinite(rounded) and FLATTENINGS[shape](a, rounded) == f:
                return shape, rounded
    return "f", f


def ellipsoid_parameters(ellipsoid: Ellipsoid) -> dict[str, str | float]:
    """Return the parameters by which a PROJ string gives an ellipsoid."""
    if ellipsoid in ELLIPSOID_NAMES:
        return {"ellps": ELLIPSOID_NAMES[ellipsoid]}
    if ellipsoid.f == 0:
        return {"R": ellipsoid.a}
    shape, value = shape_parameter(ellipsoid)
    return {"a": ellipsoid.a, shape: value}
