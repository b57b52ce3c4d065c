"""`from_proj`: reading a PROJ string as `pyproj.Proj` does, but without pyproj."""

import math
import re
from collections.abc import Callable, Mapping
from functools import lru_cache, partial
from typing import Any

from auxcore import WGS84, Ellipsoid
from auxcore._runtime import one_of, positive
from projections._definitions.angles import (
    parse_latitude,
    parse_longitude,
    parse_number,
    parse_prime_meridian,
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
    on_equatorial_sphere,
)
from projections._definitions.matching import AGREEMENT_METRES, build_first_match, find_candidates
from projections._definitions.proj_strings import (
    GEOGRAPHIC_METHODS,
    ProjParameters,
    split_parameters,
    tidy_definition,
)
from projections._definitions.quoting import shortened
from projections._frame.parameters import remember_definition
from projections._frame.units import LENGTH_UNITS, unit_from_length
from projections._maps.catalogue import families, projection_classes
from projections._projection import Projection
from projections._readers.warnings import datum_shift_warning, read_and_warn, shift_moves_points

_Parser = Callable[[str], Any] | None
"""What reads a parameter's value. None stands for a flag."""

_COMMON_PARSERS: dict[str, _Parser] = {
    **dict.fromkeys(("lat_0", "lat_1", "lat_2", "lat_ts"), parse_latitude),
    "lon_0": parse_longitude,
    **dict.fromkeys(("k_0", "x_0", "y_0"), parse_number),
}
_IRRELEVANT = ("no_defs", "wktext", "title", "geoidgrids", "geoid_crs", "vunits", "vto_meter", "<>")
"""Parameters that do not affect x and y: remarks, heights, and the end mark in PROJ's files."""


def projection_methods() -> list[str]:
    """Return the values of `+proj=` that can be read. This imports every projection."""
    names = (declaration.name for cls in projection_classes() for declaration in proj_names_of(cls))
    return list(dict.fromkeys(names))


@lru_cache(maxsize=256)
def _candidates(method: str | None) -> list[tuple[type[Projection], ProjName]]:
    """Return the classes that declare a value of `+proj=`, in the order in which to try them.

    A class that has it as a secondary name comes first, since it accepts only special cases.
    """
    found = find_candidates(families(), proj_names_of, lambda declared: declared.name == method)
    return sorted(found, key=lambda candidate: proj_names_of(candidate[0])[0].name == method)


def is_projection_method(method: str | None) -> bool:
    """Tell whether a value of `+proj=` means a projection that can be read."""
    return method not in GEOGRAPHIC_METHODS and bool(_candidates(method))


def _read_each(parameters: ProjParameters, parsers: Mapping[str, _Parser]) -> dict[str, Any]:
    """Read those of some parameters that the string has."""
    return {
        name: parameters.flag(name) if parser is None else parameters.value(name, parser)
        for name, parser in parsers.items()
        if name in parameters.unread
    }


def _warn_of_contradiction(parameters: ProjParameters, loser: str, winner: str) -> None:
    warning = contradiction_warning(parameters.quote(loser), parameters.quote(winner))
    parameters.warnings.append(warning)


def _read_named_ellipsoid(parameters: ProjParameters) -> Ellipsoid | None:
    """Read the ellipsoid of `+datum`, or else of `+ellps`. Return None if there is neither."""
    name, datum = parameters.text("ellps"), parameters.text("datum")
    by_name = None if name is None else Ellipsoid.named(name)
    if datum is None:
        return by_name
    by_datum = ellipsoid_of_datum(datum)
    # PROJ pairs these two, although its mod_airy is 2 mm from the ellipsoid of its ire65.
    is_irish_pair = (datum, name) == ("ire65", "mod_airy")
    if by_name and not is_irish_pair and axis_difference(by_name, by_datum) > AGREEMENT_METRES:
        _warn_of_contradiction(parameters, "ellps", "datum")
    return by_datum


def _read_size_and_shape(parameters: ProjParameters, named: Ellipsoid | None) -> Ellipsoid:
    """Read the numbers that give an ellipsoid. What they leave open is taken from `named`."""
    sizes, shapes = {}, {}
    for name in "R", "a":
        if (value := parameters.number(name)) is not None:
            sizes[name] = positive(name, value)
    for name in FLATTENINGS:
        if (value := parameters.number(name)) is not None:
            shapes[name] = value

    if sizes:
        a = sizes["R"] if "R" in sizes else sizes["a"]
    elif named:
        a = named.a
    elif shapes:
        raise ValueError(f"+{next(iter(shapes))} gives only a shape: add +a or +ellps for the size")
    else:
        return WGS84

    # The ellipsoid that each parameter implies, in order of precedence.
    implied = {}
    if "R" in sizes:
        for name, radius in sizes.items():
            implied[name] = Ellipsoid.sphere(radius)
    for name, value in shapes.items():
        implied[name] = ellipsoid_from_shape(a, name, value)
    if not implied:
        if named and not sizes:
            return named
        return ellipsoid_from_shape(a, "f", named.f if named else 0)

    winner, *others = implied
    for name in others:
        if axis_difference(implied[name], implied[winner]) > AGREEMENT_METRES:
            _warn_of_contradiction(parameters, name, winner)
    return implied[winner]


def read_ellipsoid(parameters: ProjParameters) -> Ellipsoid:
    """Read the ellipsoid of a PROJ string, which is WGS84 by default.

    Numbers override the size and the shape of a named ellipsoid separately. For example, `+a`
    beside `+ellps` changes the size, and keeps the flattening.
    """
    ellipsoid = _read_size_and_shape(parameters, _read_named_ellipsoid(parameters))
    return authalic_sphere(ellipsoid) if parameters.flag("R_A") else ellipsoid


def parse_ratio(text: str) -> float:
    """Parse a number, or a fraction such as 1200/3937. Division by zero gives NaN."""
    numerator_text, slash, denominator_text = text.partition("/")
    numerator = parse_number(numerator_text)
    denominator = parse_number(denominator_text) if slash else 1
    return math.nan if denominator == 0 else numerator / denominator


def _read_units(parameters: ProjParameters) -> str | float:
    """Read the unit of x and y from `+units`, or else from `+to_meter`."""
    name, to_meter = parameters.text("units"), parameters.value("to_meter", parse_ratio)
    if name is None:
        return "m" if to_meter is None else unit_from_length("to_meter", to_meter)
    metres = LENGTH_UNITS[one_of("units", name, LENGTH_UNITS)]
    if to_meter is not None and not math.isclose(to_meter, metres, rel_tol=1e-9):
        _warn_of_contradiction(parameters, "to_meter", "units")
    return name


def _read_axis(parameters: ProjParameters) -> str:
    """Read the directions in `+axis`. Their order is ignored, since x always comes first."""
    axis = parameters.text("axis") or "enu"
    if not re.fullmatch("([ew][ns]|[ns][ew])[ud]", axis):
        raise ValueError(
            f"{parameters.quote('axis')} must be three letters: e or w, n or s, and u or d"
        )
    x_direction = "w" if "w" in axis else "e"
    y_direction = "s" if "s" in axis else "n"
    return f"{x_direction}{y_direction}u"


def _ignore_datum_shift(parameters: ProjParameters, ellipsoid: Ellipsoid) -> None:
    """Remove `+nadgrids` and `+towgs84`, with a warning if PROJ would move points by them."""
    grids = parameters.unread.pop("nadgrids", None)
    helmert = parameters.unread.pop("towgs84", None)
    if grids:  # these have precedence
        if grids not in ("@null", "null"):
            parameters.warnings.append(datum_shift_warning(parameters.quote("nadgrids")))
    elif helmert:
        has_nonzero_term = bool(re.search(r"[^-+0.,]", helmert))
        if shift_moves_points(has_nonzero_term, ellipsoid):
            parameters.warnings.append(datum_shift_warning(parameters.quote("towgs84")))


def read_projection(parameters: ProjParameters, engine: str | None) -> Projection:
    """Return the projection of a PROJ string, which may be a step of a pipeline."""
    method = parameters.text("proj")
    if method is None or not is_projection_method(method):
        method = one_of("proj", method, projection_methods())  # which raises an error
    values = _read_each(parameters, _COMMON_PARSERS)
    for _, declaration in _candidates(method):
        values |= _read_each(parameters, declaration.parsers)
    stated_ellipsoid = _read_size_and_shape(parameters, _read_named_ellipsoid(parameters))
    is_authalic = parameters.flag("R_A")
    values["ellipsoid"] = authalic_sphere(stated_ellipsoid) if is_authalic else stated_ellipsoid
    values["units"] = _read_units(parameters)
    values["axis"] = _read_axis(parameters)
    values["over"] = parameters.flag("over")
    values["engine"] = engine
    prime_meridian = parameters.value("pm", parse_prime_meridian) or 0.0

    # These two are only checked. PROJ applies +lon_wrap only to results that are angles.
    parameters.value("lon_wrap", parse_longitude)
    one_of("type", parameters.text("type") or "crs", ("crs",))
    _ignore_datum_shift(parameters, values["ellipsoid"])
    for name in _IRRELEVANT:
        parameters.unread.pop(name, None)
    if parameters.unread:
        # A parameter of another method is later ignored with a warning. Any other is an error.
        for cls in projection_classes():
            for declaration in proj_names_of(cls):
                values |= _read_each(parameters, declaration.parsers)
    parameters.refuse_unread(method)

    def parse(projection_class: type[Projection], declaration: ProjName) -> ParsedDefinition:
        definition = ParsedDefinition(projection_class, f"+proj={method}")
        definition.update(values)
        definition.quotes = {name: parameters.quote(name) for name in parameters.given}
        if declaration.implies_authalic_radius:
            definition["ellipsoid"] = stated_ellipsoid
            if definition.bypasses_crs and not is_authalic:
                on_equatorial_sphere(definition)
        declaration.adjust(definition)
        definition["lon_0"] = definition.get("lon_0", 0.0) + prime_meridian
        return definition

    return build_first_match(_candidates(method), parse, parameters.warnings)


def read_proj(string: str, engine: str | None, warnings: list[Warning]) -> Projection:
    """Return the projection as `from_proj` does, but append any warnings to `warnings`."""
    parameters = ProjParameters(split_parameters(string), warnings)
    if "init" in parameters.given or "proj" not in parameters.given:
        raise ValueError(
            f"{shortened(string)!r} does not spell out +proj=…; from_crs reads codes and WKT"
        )
    projection = read_projection(parameters, engine)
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
