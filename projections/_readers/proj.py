"""PROJ strings, read as `pyproj.Proj` reads them, but with no need of it."""

import math
import re
from collections.abc import Callable
from functools import partial
from typing import Any

from auxcore import WGS84, Ellipsoid
from auxcore._runtime import one_of, positive
from projections._definitions.angles import (
    parse_latitude,
    parse_longitude,
    parse_number,
    parse_prime_meridian,
    shortened,
)
from projections._definitions.declarations import (
    ParsedDefinition,
    ProjName,
    contradiction_warning,
    proj_names_of,
)
from projections._definitions.ellipsoids import (
    FLATTENINGS,
    authalic_sphere,
    axis_difference,
    ellipsoid_from_shape,
    ellipsoid_of_datum,
)
from projections._definitions.matching import AGREEMENT_METRES, first_that_fits
from projections._definitions.proj_strings import ProjParameters, split_parameters, tidy_definition
from projections._frame.parameters import remember_definition
from projections._frame.units import LENGTH_UNITS, length_unit
from projections._maps import PROJECTIONS
from projections._projection import Projection
from projections._readers.warnings import ignored_shift, read_and_warn, shifts

_DECLARED = [(kind, declared) for kind in PROJECTIONS for declared in proj_names_of(kind)]
# A projection that only borrows a name is asked first, and declines what is not its own.
_CANDIDATES = {
    name: sorted(
        (pair for pair in _DECLARED if pair[1].name == name),
        key=lambda pair: proj_names_of(pair[0])[0].name == name,
    )
    for name in (declared.name for _, declared in _DECLARED)
}
PROJECTION_METHODS = tuple(_CANDIDATES)

_READERS: dict[str, Callable[[str], Any] | None] = {
    **dict.fromkeys(("lat_0", "lat_1", "lat_2", "lat_ts"), parse_latitude),
    "lon_0": parse_longitude,
    **dict.fromkeys(("k_0", "x_0", "y_0"), parse_number),
    **{name: read for _, declared in _DECLARED for name, read in declared.words.items()},
}
"""The parameters of any method. One that belongs to another method is ignored, not misspelt."""
_HARMLESS = ("no_defs", "wktext", "title", "geoidgrids", "geoid_crs", "vunits", "vto_meter", "<>")
"""Remarks, heights and the end of an entry in PROJ's files. None moves a point on the map."""


def read_ellipsoid(words: ProjParameters) -> Ellipsoid:
    """Take the ellipsoid. Numbers override a name, each on its own: +a keeps its flattening."""
    name, datum = words.text("ellps"), words.text("datum")
    base = None if name is None else Ellipsoid.named(name)
    if datum is not None:
        named, base = base, ellipsoid_of_datum(datum)
        # PROJ's own mod_airy is 2 mm from the ellipsoid of its ire65.
        if (
            named
            and axis_difference(named, base) > AGREEMENT_METRES
            and (datum, name) != ("ire65", "mod_airy")
        ):
            words.notes.append(contradiction_warning(words.quote("ellps"), words.quote("datum")))

    sizes = {k: positive(k, value) for k in ("R", "a") if (value := words.number(k)) is not None}
    shapes = {k: value for k in FLATTENINGS if (value := words.number(k)) is not None}
    if not sizes and not base and shapes:
        raise ValueError(f"+{next(iter(shapes))} gives only a shape: add +a or +ellps for the size")
    a = next(iter(sizes.values()), (base or WGS84).a)
    meanings = {k: ellipsoid_from_shape(a, k, value) for k, value in shapes.items()}
    if "R" in sizes:
        meanings = {k: Ellipsoid.sphere(radius) for k, radius in sizes.items()} | meanings
    if meanings:
        (first, ellipsoid), *others = meanings.items()
        for k, other in others:
            if axis_difference(other, ellipsoid) > AGREEMENT_METRES:
                words.notes.append(contradiction_warning(words.quote(k), words.quote(first)))
    else:
        ellipsoid = ellipsoid_from_shape(a, "f", base.f if base else 0) if sizes else base or WGS84
    return authalic_sphere(ellipsoid) if words.flag("R_A") else ellipsoid


def _ratio(text: str) -> float:
    above, slash, below = text.partition("/")
    return parse_number(above) / ((parse_number(below) or math.nan) if slash else 1)


def _units(words: ProjParameters) -> str | float:
    name, length = words.text("units"), words.value("to_meter", _ratio)
    if name is None:
        return "m" if length is None else length_unit("to_meter", length)
    known = LENGTH_UNITS[one_of("units", name, LENGTH_UNITS)]
    if length is not None and not math.isclose(length, known, rel_tol=1e-9):
        words.notes.append(contradiction_warning(words.quote("to_meter"), words.quote("units")))
    return name


def _axis(words: ProjParameters) -> str:
    axis = words.text("axis") or "enu"
    if not re.fullmatch("([ew][ns]|[ns][ew])[ud]", axis):
        raise ValueError(f"{words.quote('axis')} must be three letters: e or w, n or s, and u or d")
    return f"{'w' if 'w' in axis else 'e'}{'s' if 's' in axis else 'n'}u"  # x always comes first


def _note_shifts(words: ProjParameters, ellipsoid: Ellipsoid) -> None:
    grids, shift = (words.left.pop(name, None) for name in ("nadgrids", "towgs84"))
    if grids and grids not in ("@null", "null"):
        words.notes.append(ignored_shift(words.quote("nadgrids")))
    elif shift and not grids and shifts(bool(re.search(r"[^-+0.,]", shift)), ellipsoid):
        words.notes.append(ignored_shift(words.quote("towgs84")))


def projection_of(words: ProjParameters, engine: str | None) -> Projection:
    """Take all the words of a projection."""
    method = one_of("proj", words.text("proj"), PROJECTION_METHODS)
    given = {
        name: words.flag(name) if read is None else words.value(name, read)
        for name, read in _READERS.items()
        if name in words.left
    }
    shared: dict[str, Any] = {
        "ellipsoid": read_ellipsoid(words),
        "units": _units(words),
        "axis": _axis(words),
    }
    shared |= {"over": words.flag("over"), "engine": engine}
    meridian = words.value("pm", parse_prime_meridian) or 0.0
    words.value("lon_wrap", parse_longitude)  # PROJ applies it only to results that are angles
    one_of("type", words.text("type") or "crs", ("crs",))
    _note_shifts(words, shared["ellipsoid"])
    for name in _HARMLESS:
        words.left.pop(name, None)
    words.refuse_the_rest(method)

    def read(kind: type[Projection], declared: ProjName) -> ParsedDefinition:
        reading = ParsedDefinition(kind, f"+proj={method}")
        reading.update(given, **shared)
        reading.quotes = {name: words.quote(name) for name in words.given}
        declared.adjust(reading)
        reading["lon_0"] = reading.get("lon_0", 0.0) + meridian
        return reading

    return first_that_fits(_CANDIDATES[method], read, words.notes)


def read_proj(string: str, engine: str | None, notes: list[Warning]) -> Projection:
    """Do `from_proj`, and add its warnings to the notes."""
    words = ProjParameters(split_parameters(string), notes)
    if "init" in words.given or "proj" not in words.given:
        raise ValueError(
            f"{shortened(string)!r} does not spell out +proj=…; from_crs reads codes and WKT"
        )
    projection = projection_of(words, engine)
    remember_definition(projection, string)
    return projection


def from_proj(string: str, *, engine: str | None = None) -> Projection:
    """Return the projection of a PROJ string. Its unit is that of +units, metres by default.

    A parameter that PROJ ignores or overrules is ignored here too, with a warning. An unknown
    method or parameter is a `ValueError`.

    >>> from_proj("+proj=utm +zone=33 +south +ellps=WGS84")
    TransverseMercator(k_0=0.9996, lon_0=15.0, x_0=500000.0, y_0=10000000.0)
    """
    if not isinstance(string, str):
        raise TypeError(f"a PROJ string is needed, not {type(string).__name__}; see from_crs")
    return read_and_warn(partial(read_proj, tidy_definition(string), engine))
