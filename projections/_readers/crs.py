"""EPSG codes, WKT and PROJJSON, which pyproj looks up and parses."""

import re
from functools import partial
from typing import Any

from auxcore._runtime import require
from projections._definitions.angles import shortened
from projections._definitions.crs_parameters import (
    ellipsoid_of,
    embedded_proj_string,
    horizontal_crs,
    is_rotated,
    projection_from_parameters,
)
from projections._definitions.proj_strings import is_proj_string, split_parameters, tidy_definition
from projections._frame.parameters import remember_definition
from projections._maps import PROJECTIONS
from projections._projection import Projection
from projections._readers.proj import read_proj
from projections._readers.warnings import ignored_shift, read_and_warn, shifts
from projections._warnings import (
    DefinitionWarning,
)


class NoProjectionError(ValueError):
    """A definition is unreadable, or is of a system that is not projected."""


def look_up_crs(crs: Any) -> Any:
    """Return a `pyproj.CRS` for anything that names one."""
    pyproj = require("pyproj")
    crs = crs.crs if isinstance(crs, pyproj.Proj) else crs
    if isinstance(crs, str) and ("\0" in crs or "\\u0000" in crs):  # PROJ would stop reading there
        raise NoProjectionError("this definition holds a NUL character: is it UTF-16?")
    try:
        return pyproj.CRS.from_user_input(crs)
    except (pyproj.exceptions.CRSError, UnicodeError, RecursionError) as error:
        raise NoProjectionError(
            f"pyproj cannot read this definition: {shortened(str(error), 400)}"
        ) from None


def expand_init(crs: Any) -> Any:
    """Return a string with +init= as its code, or spelt out if other words add to the code."""
    text = getattr(crs, "srs", crs)
    if not isinstance(text, str) or not re.match(r"[^\[{]*?init\s*=", text[:10_000]):
        return crs
    words = dict(
        reversed([w for w in split_parameters(text) if w[0] not in ("type", "no_defs", "wktext")])
    )
    if not (code := words.pop("init", None)):
        return crs
    if not code.lower().startswith(("epsg:", "esri:", "ignf:")):  # one of PROJ's own files
        code = look_up_crs(f"+init={code}").to_wkt()
    if not words:
        return code
    pyproj = require("pyproj")
    try:
        words = dict(split_parameters(pyproj.Proj(look_up_crs(code)).srs)) | words
    except (pyproj.exceptions.ProjError, pyproj.exceptions.CRSError) as error:
        raise ValueError(f"{code} has no PROJ string to add to: {error}") from None
    return " ".join(f"+{k}" if value is None else f"+{k}={value}" for k, value in words.items())


def _note_shifts(crs: Any, notes: list[Warning]) -> None:
    while crs.is_compound:
        crs = crs.sub_crs_list[0]
    if crs.is_bound:
        shift = crs.coordinate_operation
        null = [grid.short_name for grid in shift.grids] in (["@null"], ["null"])
        terms = any(shift.towgs84) or not shift.towgs84
        if not null and shifts(terms, ellipsoid_of(crs.ellipsoid)):
            notes.append(ignored_shift(f"TOWGS84{shift.towgs84}" if shift.towgs84 else shift.name))


def _note_base(crs: Any, notes: list[Warning]) -> None:
    base = crs.source_crs if is_rotated(crs) else crs.geodetic_crs
    habits = ["counts longitudes west"] * any(axis.direction == "west" for axis in base.axis_info)
    if not base.is_geographic and ellipsoid_of(base.ellipsoid).f:
        habits.append("has planetocentric latitudes")
    if habits:
        notes.append(
            DefinitionWarning(
                f"{base.name!r} {' and '.join(habits)}, but this projection takes longitudes that are "
                "east-positive and latitudes that are geographic (planetographic)"
            )
        )


def read_crs(crs: Any, engine: str | None, notes: list[Warning]) -> Projection:
    """Do `from_crs`, and add its warnings to the notes."""
    crs = expand_init(tidy_definition(crs) if isinstance(crs, str) else crs)
    if isinstance(crs, str) and is_proj_string(crs):
        return read_proj(crs, engine, notes)
    whole = look_up_crs(crs)
    if not isinstance(crs, str) and isinstance(spelt := expand_init(whole), str):  # as from a dict
        return read_crs(spelt, engine, notes)
    # A system that came from a PROJ string keeps it, with what its parameters could not hold.
    if is_proj_string(whole.srs):
        return read_proj(whole.srs, engine, notes)
    system = horizontal_crs(whole)
    try:
        if not is_rotated(system) and (not system.is_projected or "Derived" in system.type_name):
            raise NoProjectionError(f"it is a {system.type_name}, and a projected one is needed")
        if kept := embedded_proj_string(system):
            projection = read_proj(kept, engine, notes)
        else:
            projection = projection_from_parameters(system, PROJECTIONS, engine, notes)
            _note_shifts(whole, notes)
            _note_base(system, notes)
    except ValueError as error:
        kind = NoProjectionError if isinstance(error, NoProjectionError) else ValueError
        raise kind(f"cannot use {shortened(system.name)!r}: {error}") from None
    remember_definition(projection, whole.srs)
    return projection


def from_crs(crs: Any, *, engine: str | None = None) -> Projection:
    """Return the projection of a `pyproj.Proj`, or of anything that `pyproj.CRS` takes.

    It needs the extra `crs`. Only the projected part of a bound or compound system is used.
    Whatever order and units the system prescribes, the projection takes degrees from Greenwich,
    longitude first, and gives x then y in the system's unit of length. It remembers the system, so
    `to_crs` and `to_cf` keep the datum. An unsupported method is a `ValueError` that names it.

    >>> from_crs("EPSG:3413")
    PolarStereographic(lat_ts=70.0, lon_0=-45.0)
    """
    return read_and_warn(partial(read_crs, crs, engine))
