"""For each command that converts points: the coordinates that it reads, and what it computes."""

import argparse
import dataclasses
import functools
import os
import re
import warnings
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from auxcore import Ellipsoid, convert, geodesic_inverse, rhumb_inverse
from auxcore._runtime import integer
from projections._cli.area_of_use import NamedArea, areas_of_use
from projections._cli.columns import DEGREE_SUFFIXES, CoordinateColumn
from projections._cli.datum_warning import datum_warning
from projections._cli.engine import command_engine
from projections._cli.references import is_mgrs
from projections._cli.streams import open_input
from projections._cli.system_columns import LAT, LON, projected_columns, three_columns
from projections._frame.errors import DomainError, explain_failure
from projections._projection import Projection, failure_reason
from projections._readers.crs import from_crs
from projections._readers.proj import from_proj
from projections._transform.interface import System, Transformer, parse_pipeline, system_of
from projections._warnings import is_about_shift
from projections._zones.mgrs import DEFAULT_DIGITS, ROUND_TRIP_METRES, write_references
from projections._zones.mgrs_text import MAX_DIGITS

_MGRS = CoordinateColumn(
    ("mgrs", "mgrs_ref", "mgrs_reference"), fallback_names=("gridref", "grid"), is_mgrs=True
)
_MGRS_SYSTEM = "EPSG:4326"
"""The system of the longitudes and latitudes that MGRS references stand for."""
# The words that tell the two ends of a line apart in a header, as in "lon1" or "start_lon".
_START_WORDS = ("1", "a", "from", "start", "begin", "origin", "orig", "source", "src", "pickup")
_END_WORDS = ("2", "b", "to", "end", "stop", "destination", "dest", "target", "dst", "dropoff")

_DEFINITION_FILE_NAME = re.compile(
    r"[^=]*\.(prj|qpj|wkt2?|json|projjson|proj4?|txt)", re.IGNORECASE
)
_MAX_DEFINITION_LENGTH = 2**20
_NO_RESULT = "it has no result"


class Conversion(NamedTuple):
    """What a command does to a batch of points."""

    columns: Sequence[CoordinateColumn]
    result_names: Sequence[str]
    compute: Callable[..., Any]
    """Takes an array for each column, and returns an array for each result."""
    explain_failure: Callable[..., str]
    """Takes the coordinates of one point, and says why `compute` gave NaN for it."""
    areas_of_use: Sequence[NamedArea] = ()
    get_lonlat: Callable[[Any, Any], Any] = lambda inputs, results: inputs
    """Takes a batch's inputs and results, and returns the points to test against the areas."""
    result_names_without_height: Sequence[str] = ()
    """Replaces `result_names` if the input lacks its optional column."""
    mgrs_digits: int | None = None
    """If it is given, the first two results are written as one MGRS reference, under one name."""
    mgrs_slack: float = 0.0
    """The metres by which a result may fall short of a grid line, and still count as on it."""
    source: System | None = None
    """The system that gives the columns their meaning, unless they can only be plain angles."""
    depends_on_time: Callable[[], bool] | None = None
    """Tells whether dates change the results, which may be slow. If given, `epoch=` is taken."""

    @property
    def result_count(self) -> int:
        """How many of the results of `compute` are written."""
        return len(self.result_names) + (0 if self.mgrs_digits is None else 1)

    def references_of(self, results: Any) -> list[str] | None:
        """Return the MGRS references of a batch's results, or None if they stay numbers."""
        if self.mgrs_digits is None:
            return None
        lon, lat = results[:2]
        (references,) = write_references(
            self.mgrs_digits, command_engine(), lon, lat, self.mgrs_slack
        )
        return list(references.tolist())

    def without_height(self) -> "Conversion":
        """Return the conversion for input that has no heights, so that none is warned of."""
        return self._replace(
            result_names=self.result_names_without_height,
            compute=lambda x, y, *_, **date: self.compute(x, y, **date),
            explain_failure=lambda x, y, *_, **date: self.explain_failure(x, y, **date),
        )

    def with_dates(self) -> "Conversion":
        """Return the conversion for input whose last value is the date of each point."""
        return self._replace(
            compute=lambda *values: self.compute(*values[:-1], epoch=values[-1]),
            explain_failure=lambda *values: self.explain_failure(*values[:-1], epoch=values[-1]),
        )


def _read_definition(argument: str) -> str:
    """Return the definition in an argument, or in the file that the argument names."""
    is_path = os.sep in argument and os.path.isfile(argument)
    if not is_path and not _DEFINITION_FILE_NAME.fullmatch(argument):
        return argument
    with open_input(argument, None, holds_points=False) as file:
        text = file.read(_MAX_DEFINITION_LENGTH + 1)
    if not text.strip() or len(text) > _MAX_DEFINITION_LENGTH:
        raise ValueError(f"{argument} holds no definition: it is empty, or too long for one")
    # Older programs write names in a code page. Their bytes can be replaced, since names play no
    # part in the result.
    return text.encode("utf-8", "replace").decode().strip()


def read_projection(options: argparse.Namespace) -> Projection:
    """Return the projection that the command line defines."""
    if is_mgrs(options.definition):
        raise ValueError(
            f"MGRS is not one projection. Use auxproj transform, with {_MGRS_SYSTEM} at the other "
            "end for longitudes and latitudes"
        )
    return from_crs(_read_definition(options.definition), engine=command_engine())


def _read_projection_and_check_datum(options: argparse.Namespace) -> Projection:
    """Return the projection, and give one warning if its datum is not WGS 84."""
    with warnings.catch_warnings(record=True, action="always") as records:
        projection = read_projection(options)
    pending = [record.message for record in records]
    # A definition with +towgs84 or +nadgrids has already warned of its datum.
    if not any(map(is_about_shift, pending)) and (about_datum := datum_warning(projection)):
        pending.append(about_datum)
    for warning in pending:
        warnings.warn(warning, stacklevel=1)
    return projection


def _read_ellipsoid(text: str) -> Ellipsoid:
    """Return the ellipsoid of a name, or of PROJ parameters such as "+a=6378137 +rf=297"."""
    if "=" in text:
        return from_proj(f"+proj=merc {text}").ellipsoid
    return Ellipsoid.named(text)


def _forward(options: argparse.Namespace) -> Conversion:
    projection = _read_projection_and_check_datum(options)
    return Conversion(
        columns=(LON, LAT),
        result_names=("x", "y"),
        compute=projection.forward,
        explain_failure=lambda *point: failure_reason(projection, point),
        areas_of_use=areas_of_use(system_of(projection, [])),
    )


def _inverse(options: argparse.Namespace) -> Conversion:
    projection = _read_projection_and_check_datum(options)
    system = system_of(projection, [])
    return Conversion(
        columns=projected_columns(projection),
        result_names=("lon", "lat"),
        compute=projection.inverse,
        explain_failure=lambda *point: failure_reason(projection, point, inverse=True),
        areas_of_use=areas_of_use(system),
        get_lonlat=lambda inputs, results: results,
        source=system,
    )


def _lonlat_of_either(source: System, target: System, inputs: Any, results: Any) -> Any:
    """Return a batch's longitudes and latitudes, from whichever system gives them more cheaply."""
    if source.geographic:
        return inputs
    if target.geographic:
        return results
    if source.projection is not None:
        projection, points = source.projection, inputs
    else:
        assert target.projection is not None
        projection, points = target.projection, results
    return dataclasses.replace(projection, engine="numpy").inverse(*points[:2])


def _depends_on_time(transformer: Transformer) -> bool:
    """Tell whether any operation has a step that counts the years from a reference epoch."""
    for operation in transformer.operations:
        if any("t_epoch" in step.given for step in parse_pipeline(operation.pipeline)):
            return True
    return False


def _transform(options: argparse.Namespace) -> Conversion:
    """Return the conversion between two systems, either of which may be MGRS."""
    reads_mgrs, writes_mgrs = is_mgrs(options.source), is_mgrs(options.target)
    if options.digits is not None and not writes_mgrs:
        raise ValueError("--digits is for the target MGRS. To round numbers, use --decimals")
    given_count = len(options.point or options.columns or ())
    conversion = _between_systems(
        _MGRS_SYSTEM if reads_mgrs else _read_definition(options.source),
        _MGRS_SYSTEM if writes_mgrs else _read_definition(options.target),
        given_count + 1 if reads_mgrs else given_count,
        options,
    )
    if reads_mgrs:
        conversion = conversion._replace(columns=(_MGRS, *conversion.columns[2:]))
    if writes_mgrs:
        heights = conversion.result_names[2:]
        if options.decimals is not None and not heights:
            raise ValueError("--decimals does not apply to MGRS references. Use --digits")
        digits = DEFAULT_DIGITS if options.digits is None else options.digits
        # A whole metre of UTM, or the centre of a larger square, lies exactly on a grid line.
        # Rounding error must not move it into the square before.
        assert conversion.source is not None
        starts_on_grid = reads_mgrs or conversion.source.projection is not None
        conversion = conversion._replace(
            result_names=("mgrs", *heights),
            result_names_without_height=("mgrs",),
            mgrs_digits=integer("--digits", digits, 0, MAX_DIGITS),
            mgrs_slack=ROUND_TRIP_METRES if starts_on_grid else 0.0,
        )
    return conversion


def _between_systems(
    source_definition: str, target_definition: str, given_count: int, options: argparse.Namespace
) -> Conversion:
    """Return a transformer's conversion. --point or --columns gave `given_count` coordinates."""
    transformer = Transformer(
        source_definition,
        target_definition,
        area=options.area,
        epoch=options.epoch,
        grids=tuple(options.grids or ()),
        ballpark=options.ballpark,
        engine=command_engine(),
    )
    source, target = system_of(transformer.source, []), system_of(transformer.target, [])
    if source.geocentric and given_count == 2:
        raise ValueError("a geocentric system has three coordinates: give X, Y and Z")
    is_3d = given_count == 3 or source.has_third_axis or target.has_third_axis
    dimensions = 3 if is_3d else 2
    third_name = "depth" if target.has_depths else "height"
    names = ("lon", "lat", third_name) if target.geographic else ("x", "y", "z")
    needs_height = target.geocentric or (source.vertical and target.vertical)

    def compute(*point: Any, epoch: Any = None, errors: str = "nan") -> Any:
        if len(point) == 2 and needs_height:
            point = (*point, 0)
        return transformer.forward(*point, epoch=epoch, errors=errors)

    def explain(*point: float, epoch: float | None = None) -> str:
        try:
            compute(*point, epoch=epoch, errors="raise")
        except DomainError as error:
            return error.reason
        return _NO_RESULT

    both_geocentric = source.geocentric and target.geocentric
    return Conversion(
        columns=three_columns(source)[:dimensions],
        result_names=names[:dimensions],
        compute=compute,
        explain_failure=explain,
        areas_of_use=[] if both_geocentric else areas_of_use(source, target),
        get_lonlat=functools.partial(_lonlat_of_either, source, target),
        result_names_without_height=names if target.geocentric else names[:2],
        source=source,
        depends_on_time=functools.partial(_depends_on_time, transformer),
    )


def _endpoint_column(angle: CoordinateColumn, words: Sequence[str]) -> CoordinateColumn:
    """Return the column of an angle at one end of a line. A word may precede or follow its name."""
    names = []
    for word in words:
        for name in angle.names:
            names += [name + word, word + name]
    return CoordinateColumn(tuple(names), angle.hemispheres, DEGREE_SUFFIXES)


def _distance(options: argparse.Namespace) -> Conversion:
    solve = rhumb_inverse if options.rhumb else geodesic_inverse
    ellipsoid = _read_ellipsoid(options.ellipsoid)
    compute = functools.partial(solve, ellipsoid=ellipsoid, engine=command_engine())
    compute(0, 0, 0, 0)  # This refuses an ellipsoid that is too flat, before there is any output.

    def explain(lon1: float, lat1: float, lon2: float, lat2: float) -> str:
        # The last argument is the reason to give if nothing is wrong with the point itself.
        second_reason = explain_failure((lon2, lat2), True, _NO_RESULT)
        return explain_failure((lon1, lat1), True, second_reason)

    columns = [
        _endpoint_column(LON, _START_WORDS),
        _endpoint_column(LAT, _START_WORDS),
        _endpoint_column(LON, _END_WORDS),
        _endpoint_column(LAT, _END_WORDS),
    ]
    return Conversion(columns, ("distance", "azimuth1", "azimuth2"), compute, explain)


def _latitude(options: argparse.Namespace) -> Conversion:
    ellipsoid = _read_ellipsoid(options.ellipsoid)
    source, target, unit = options.source, options.target, options.unit
    names = (source, *LAT.names)
    if unit == "degrees":
        column = CoordinateColumn(names, "NS", DEGREE_SUFFIXES)
    else:
        column = CoordinateColumn(names)

    def compute(latitude: Any) -> Any:
        return [convert(latitude, source, target, ellipsoid, unit=unit, engine=command_engine())]

    return Conversion((column,), (target,), compute, lambda _: "the latitude is beyond a pole")


CONVERSION_BUILDERS = {
    "forward": _forward,
    "inverse": _inverse,
    "transform": _transform,
    "distance": _distance,
    "latitude": _latitude,
}
"""For each command but `check`, the function that builds its `Conversion` from the options."""
