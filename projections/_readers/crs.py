"""`from_crs`: reading EPSG codes, WKT and PROJJSON, which pyproj looks up and parses."""

import re
from functools import partial
from typing import Any

from auxcore._runtime import SETUP_LOCK, require
from projections._definitions.crs_parameters import (
    ellipsoid_from_pyproj,
    embedded_proj_string,
    horizontal_crs,
    is_rotated,
    projection_from_parameters,
)
from projections._definitions.proj_strings import (
    is_proj_string,
    parameters_by_name,
    split_parameters,
    tidy_definition,
)
from projections._definitions.quoting import shortened
from projections._frame.parameters import remember_definition
from projections._maps.catalogue import families
from projections._projection import Projection
from projections._readers.proj import read_proj
from projections._readers.warnings import datum_shift_warning, read_and_warn, shift_moves_points
from projections._warnings import DefinitionWarning


class NoProjectionError(ValueError):
    """A definition cannot be read, or describes a CRS that is not projected."""


def _with_winkels_parallel(string: str) -> str:
    """Spell out the parallel of a bare +proj=wintri, which PROJ would take for 0 in a CRS."""
    parameters = parameters_by_name(string)
    if parameters.get("proj") != "wintri" or parameters.keys() & {"lat_1", "type"}:
        return string
    with SETUP_LOCK:
        from projections._maps.winkel_tripel import WinkelTripel

    return f"{string} +lat_1={WinkelTripel.lat_1!r}"


def look_up_crs(crs: Any) -> Any:
    """Return the `pyproj.CRS` of a `pyproj.Proj`, or of anything that `pyproj.CRS` takes."""
    pyproj = require("pyproj")
    if isinstance(crs, pyproj.Proj):
        crs = crs.crs
    if isinstance(crs, str) and ("\0" in crs or "\\u0000" in crs):  # PROJ would stop reading there
        raise NoProjectionError("this definition holds a NUL character: is it UTF-16?")
    if isinstance(crs, str) and is_proj_string(crs):
        crs = _with_winkels_parallel(crs)
    try:
        return pyproj.CRS.from_user_input(crs)
    except (pyproj.exceptions.CRSError, UnicodeError, RecursionError) as error:
        raise NoProjectionError(
            f"pyproj cannot read this definition: {shortened(str(error), 400)}"
        ) from None


def expand_init(crs: Any) -> Any:
    """Rewrite a definition that uses `+init=`. Any other definition is returned as it is.

    "+init=epsg:3413" alone becomes the code "epsg:3413". If other parameters stand beside it, the
    result is the full PROJ string of that code, with those parameters added or replaced.
    """
    text = getattr(crs, "srs", crs)
    if not isinstance(text, str) or not re.match(r"[^\[{]*?init\s*=", text[:10_000]):
        return crs
    overrides = parameters_by_name(text)
    for name in "type", "no_defs", "wktext":  # these have no effect
        overrides.pop(name, None)
    code = overrides.pop("init", None)
    if not code:
        return crs
    if not code.lower().startswith(("epsg:", "esri:", "ignf:")):  # it is in one of PROJ's own files
        code = look_up_crs(f"+init={code}").to_wkt()
    if not overrides:
        return code
    pyproj = require("pyproj")
    try:
        parameters = dict(split_parameters(pyproj.proj.Proj(look_up_crs(code)).srs)) | overrides
    except (pyproj.exceptions.ProjError, pyproj.exceptions.CRSError) as error:
        raise ValueError(f"{code} has no PROJ string to add to: {error}") from None
    return " ".join(
        f"+{name}" if value is None else f"+{name}={value}" for name, value in parameters.items()
    )


def _warn_of_datum_shift(crs: Any, warnings: list[Warning]) -> None:
    """Warn if a CRS is bound to a datum shift that moves points, since a projection ignores it."""
    while crs.is_compound:
        crs = crs.sub_crs_list[0]
    if not crs.is_bound:
        return
    shift = crs.coordinate_operation
    if [grid.short_name for grid in shift.grids] in (["@null"], ["null"]):
        return
    if not shift.towgs84:  # it is not a Helmert transformation; it may use a grid, for example
        warnings.append(datum_shift_warning(shift.name))
    elif shift_moves_points(any(shift.towgs84), ellipsoid_from_pyproj(crs.ellipsoid)):
        warnings.append(datum_shift_warning(f"TOWGS84{shift.towgs84}"))


def _warn_of_planetary_conventions(crs: Any, warnings: list[Warning]) -> None:
    """Warn if the base CRS has a kind of longitude or latitude that projections do not take."""
    base = crs.source_crs if is_rotated(crs) else crs.geodetic_crs
    conventions = []
    if any(axis.direction == "west" for axis in base.axis_info):
        conventions.append("counts longitudes west")
    if not base.is_geographic and ellipsoid_from_pyproj(base.ellipsoid).f != 0:
        conventions.append("has planetocentric latitudes")
    if conventions:
        message = (
            f"{base.name!r} {' and '.join(conventions)}, but this projection takes longitudes that "
            "are east-positive and latitudes that are geographic (planetographic)"
        )
        warnings.append(DefinitionWarning(message))


def read_crs(crs: Any, engine: str | None, warnings: list[Warning]) -> Projection:
    """Return the projection as `from_crs` does, but append any warnings to `warnings`."""
    if isinstance(crs, str):
        crs = tidy_definition(crs)
    crs = expand_init(crs)
    if isinstance(crs, str) and is_proj_string(crs):
        return read_proj(crs, engine, warnings)
    full_crs = look_up_crs(crs)
    if not isinstance(crs, str):
        # A dictionary may have the key "init", which shows only now that pyproj has made it text.
        expanded = expand_init(full_crs)
        if isinstance(expanded, str):
            return read_crs(expanded, engine, warnings)
    # A CRS that was made from a PROJ string keeps that string, which may say more than the CRS.
    if is_proj_string(full_crs.srs):
        return read_proj(full_crs.srs, engine, warnings)

    horizontal = horizontal_crs(full_crs)
    context = f"cannot use {shortened(horizontal.name)!r}"
    is_projected = horizontal.is_projected and "Derived" not in horizontal.type_name
    if not is_projected and not is_rotated(horizontal):
        raise NoProjectionError(
            f"{context}: it is a {horizontal.type_name}, and a projected one is needed"
        )
    try:
        if proj_string := embedded_proj_string(horizontal):
            projection = read_proj(proj_string, engine, warnings)
        else:
            projection = projection_from_parameters(horizontal, families, engine, warnings)
            _warn_of_datum_shift(full_crs, warnings)
            _warn_of_planetary_conventions(horizontal, warnings)
    except ValueError as error:
        raise ValueError(f"{context}: {error}") from None
    remember_definition(projection, full_crs.srs)
    return projection


def from_crs(crs: Any, *, engine: str | None = None) -> Projection:
    """Return the projection of a `pyproj.Proj`, or of anything that `pyproj.CRS` takes.

    It needs the extra `crs`. Only the projected part of a bound or compound system is used.
    Whatever order and units the system prescribes, the projection takes degrees from Greenwich,
    longitude first, and gives x then y in the system's unit of length. It remembers the system, so
    `to_crs` and `to_cf` keep the datum. An unsupported method is a `ValueError` that names it.

    The datum plays no part when projections are compared: two are equal if their parameters are.
    For example, ``from_crs(23033) == from_crs(2078)``, though their datums can be 153 m apart. So
    do not use a projection as the key of a cache of transformers; use its definition.

    >>> from_crs("EPSG:3413")
    PolarStereographic(lat_ts=70.0, lon_0=-45.0)
    """
    return read_and_warn(partial(read_crs, crs, engine))
