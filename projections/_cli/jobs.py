"""What each command reads from a row, and what it computes."""

import argparse
import dataclasses
import functools
import os
import re
import warnings
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from auxcore import Ellipsoid, convert, geodesic_inverse, rhumb_inverse
from projections._cli import streams
from projections._cli.cautions import Area, areas_of, datum_caution
from projections._cli.columns import DEGREES, Column
from projections._frame import units
from projections._frame.errors import DomainError, explain_failure
from projections._projection import Projection, failure_reason
from projections._readers.crs import from_crs
from projections._readers.proj import from_proj
from projections._transform.interface import (
    System,
    Transformer,
    system_of,
)
from projections._warnings import (
    is_about_shift,
)

LON = Column(("lon", "longitude", "long", "lng"), "EW", DEGREES, ("x", "e", "east"))
LAT = Column(("lat", "latitude"), "NS", DEGREES, ("y", "n", "north"))
_HEIGHT = Column(
    ("height", "z", "h", "elevation", "elev", "ele", "altitude", "alt", "ellipsoidal_height"),
    units=("m", "metres", "meters"),
    optional=True,
)
_ENDS = (
    ("1", "a", "from", "start", "begin", "origin", "orig", "source", "src", "pickup"),
    ("2", "b", "to", "end", "stop", "destination", "dest", "target", "dst", "dropoff"),
)
_DEFINITION_FILE = re.compile(r"[^=]*\.(prj|qpj|wkt2?|json|projjson|proj4?|txt)", re.IGNORECASE)
_LONGEST_DEFINITION = 2**20


class Job(NamedTuple):
    """A command's work on a batch of points."""

    columns: Sequence[Column]
    new_names: Sequence[str]
    function: Callable[..., Any]
    explain_failure: Callable[..., str]
    """Says why the function gave NaN for one point."""
    areas: Sequence[Area] = ()
    locate: Callable[[Any, Any], Any] = lambda values, results: values
    """Gives the longitudes and latitudes that are compared with the `areas`."""
    without_heights: Sequence[str] = ()
    """The `new_names` for an input that lacks its optional column."""


def _engine() -> str | None:
    # Reading text takes longer than NumPy's arithmetic, so a compiler could only delay.
    return None if os.environ.get("AUXPROJ_ENGINE") else "numpy"


def _definition(word: str) -> str:
    """Return a definition, or the text of the file that holds one."""
    if not _DEFINITION_FILE.fullmatch(word) and not (os.sep in word and os.path.isfile(word)):
        return word
    with streams.reading(word, None) as file:
        text = file.read(_LONGEST_DEFINITION + 1)
    if not text.strip() or len(text) > _LONGEST_DEFINITION:
        raise ValueError(f"{word} holds no definition: it is empty, or too long for one")
    # Older programs write names in a code page, and names play no part in the result.
    return text.encode("utf-8", "replace").decode().strip()


def projection_of(options: argparse.Namespace) -> Projection:
    """Return the projection that the command line defines."""
    return from_crs(_definition(options.definition), engine=_engine())


def _on_its_datum(options: argparse.Namespace) -> Projection:
    """Return the projection, with one warning if its datum is not that of GPS."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        projection = projection_of(options)
    notes = [warning.message for warning in caught]
    if not any(map(is_about_shift, notes)) and (caution := datum_caution(projection)):
        notes.append(caution)
    for note in notes:
        warnings.warn(note, stacklevel=1)
    return projection


def _grid_columns(projection: Projection) -> tuple[Column, Column]:
    x, y = Column(("x", "easting")), Column(("y", "northing"))
    if projection.units == units.DEGREES:
        return (
            Column((*x.names, "rlon", "grid_longitude", "rotated_longitude"), "EW", DEGREES),
            Column((*y.names, "rlat", "grid_latitude", "rotated_latitude"), "NS", DEGREES),
        )
    unit = (str(projection.units),)
    return (
        x._replace(units=unit, aliases=("e", "east")),
        y._replace(units=unit, aliases=("n", "north")),
    )


def _ellipsoid(text: str) -> Ellipsoid:
    return from_proj(f"+proj=merc {text}").ellipsoid if "=" in text else Ellipsoid.named(text)


def _forward(options: argparse.Namespace) -> Job:
    p = _on_its_datum(options)
    areas = areas_of(system_of(p, []))
    return Job((LON, LAT), ("x", "y"), p.forward, lambda *point: failure_reason(p, point), areas)


def _inverse(options: argparse.Namespace) -> Job:
    p = _on_its_datum(options)
    return Job(
        *(_grid_columns(p), ("lon", "lat"), p.inverse),
        lambda *point: failure_reason(p, point, inverse=True),
        areas_of(system_of(p, [])),
        lambda values, results: results,
    )


def _has_heights(system: System) -> bool:
    return bool(system.height_words) if system.crs is None else len(system.crs.axis_info) > 2


def _columns_of(system: System) -> tuple[Column, ...]:
    if system.geocentric:
        return tuple(Column((name,), units=_HEIGHT.units) for name in "xyz")
    if system.projection is None:
        return LON, LAT, _HEIGHT
    return *_grid_columns(system.projection), _HEIGHT


def _transform(options: argparse.Namespace) -> Job:
    transformer = Transformer(
        _definition(options.source),
        _definition(options.target),
        area=options.area,
        epoch=options.epoch,
        grids=tuple(options.grids or ()),
        ballpark=options.ballpark,
        engine=_engine(),
    )
    source, target = (system_of(end, []) for end in (transformer.source, transformer.target))
    given = len(options.point or options.columns or ())
    if source.geocentric and given == 2:
        raise ValueError("a geocentric system has three coordinates: give X, Y and Z")
    count = 3 if given == 3 or _has_heights(source) or _has_heights(target) else 2
    names = ("lon", "lat", "height") if target.geographic else ("x", "y", "z")

    def function(*point: Any, errors: str = "nan") -> Any:
        return transformer.forward(*(*point, 0)[:count], errors=errors)

    def reason(*point: float) -> str:
        try:
            function(*point, errors="raise")
        except DomainError as error:
            return error.reason
        return "it has no result"

    def locate(values: Any, results: Any) -> Any:
        if source.geographic or target.geographic:
            return values if source.geographic else results
        end, points = (source, values) if source.projection else (target, results)
        assert end.projection is not None
        return dataclasses.replace(end.projection, engine="numpy").inverse(*points[:2])

    areas = [] if source.geocentric and target.geocentric else areas_of(source, target)
    flat = names if target.geocentric else names[:2]
    return Job(_columns_of(source)[:count], names[:count], function, reason, areas, locate, flat)


def _distance(options: argparse.Namespace) -> Job:
    ellipsoid = _ellipsoid(options.ellipsoid)
    solve = rhumb_inverse if options.rhumb else geodesic_inverse
    columns = [
        Column(
            tuple(n for end in ends for name in angle.names for n in (name + end, end + name)),
            *(angle.hemispheres, DEGREES),
        )
        for ends in _ENDS
        for angle in (LON, LAT)
    ]

    def reason(lon1: float, lat1: float, lon2: float, lat2: float) -> str:
        return explain_failure(
            (lon1, lat1), True, explain_failure((lon2, lat2), True, "it has no result")
        )

    function = functools.partial(solve, ellipsoid=ellipsoid, engine=_engine())
    function(0, 0, 0, 0)  # so that an ellipsoid that is too flat is refused before any output
    return Job(columns, ("distance", "azimuth1", "azimuth2"), function, reason)


def _latitude(options: argparse.Namespace) -> Job:
    ellipsoid, names = _ellipsoid(options.ellipsoid), (options.source, *LAT.names)
    column = Column(names, "NS", DEGREES) if options.unit == "degrees" else Column(names)

    def function(latitude: Any) -> Any:
        kinds = options.source, options.target
        return [convert(latitude, *kinds, ellipsoid, unit=options.unit, engine=_engine())]

    return Job((column,), (options.target,), function, lambda _: "the latitude is beyond a pole")


JOBS = {
    "forward": _forward,
    "inverse": _inverse,
    "transform": _transform,
    "distance": _distance,
    "latitude": _latitude,
}
