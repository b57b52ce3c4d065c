"""The public functions for geodesics and rhumb lines."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache, partial
from typing import Any, NamedTuple, TypeVar

import numpy as np

from auxcore._arrays import blocks, containers
from auxcore._arrays.values import SCALAR_TYPES
from auxcore._ellipsoid import WGS84, Ellipsoid, as_ellipsoid
from auxcore._engines import check_engine, kernel_type
from auxcore._engines.kernel import Formula, Kernel
from auxcore._engines.scalars import Scalars
from auxcore._lines import geodesics, rhumb
from auxcore._lines.arcs import check_flattening, geodesic_constants


class Line(NamedTuple):
    """The line between two points. Azimuths are degrees clockwise from north, up to ±180.

    >>> geodesic_inverse(0, 0, 1, 0)
    Line(distance=111319.4907932735..., azimuth1=90.0, azimuth2=90.0)
    """

    distance: Any
    """In metres."""
    azimuth1: Any
    """The direction of travel at the first point."""
    azimuth2: Any
    """The direction of travel at the second point. The way back is 180° from it."""


class Destination(NamedTuple):
    """The end of a line, in degrees.

    >>> geodesic_direct(10, 0, 0, WGS84.quarter_meridian / 2).lon
    10.0
    """

    lon: Any
    lat: Any
    azimuth: Any
    """The direction of travel there."""


# Pickles name them by the public package, so that this module is free to move.
Line.__module__ = Destination.__module__ = "auxcore"

Result = TypeVar("Result", Line, Destination)
_new_tuple = tuple.__new__


@dataclass(eq=False)
class LineProblem:
    """A formula for lines, the function that computes its constants, and its inputs' units."""

    formula: Formula
    constants: Callable[[Scalars, Ellipsoid], Any]
    units: tuple[Any, ...] = ("degrees",) * 4
    last_used: tuple[Any, Any, Any] = (None, None, None)
    """An ellipsoid, an engine and their kernel, which is thus found with no need of a hash."""

    def __getstate__(self) -> dict[str, Any]:
        # dask sends a problem to its workers, and a kernel cannot be pickled.
        return {name: value for name, value in vars(self).items() if name != "last_used"}


def _solve(
    result_type: type[Result], problem: LineProblem, values: Any, ellipsoid: Any, engine: str | None
) -> Result:
    """Run a problem on the caller's inputs, by a shorter way for one point or for short arrays."""
    first, second, third, fourth = values
    is_point = (
        type(first) in SCALAR_TYPES
        and type(second) in SCALAR_TYPES
        and type(third) in SCALAR_TYPES
        and type(fourth) in SCALAR_TYPES
    )
    if (is_point or type(first) is np.ndarray) and type(ellipsoid) is Ellipsoid:
        engine_type = kernel_type(engine)
        last_ellipsoid, last_engine_type, kernel = problem.last_used
        if ellipsoid is not last_ellipsoid or engine_type is not last_engine_type:
            kernel = line_kernel(problem, ellipsoid, engine_type)
            problem.last_used = ellipsoid, engine_type, kernel
        if is_point:
            try:
                return _new_tuple(result_type, kernel.point(values))
            except (TypeError, OverflowError):  # an integer beyond doubles, refused clearly below
                pass
        elif results := blocks.run_short(kernel, values):
            return _new_tuple(result_type, results)
    ellipsoid, count = check_flattening(as_ellipsoid(ellipsoid)), problem.formula.outputs
    run = partial(_run, problem, ellipsoid, check_engine(engine))
    return _new_tuple(result_type, containers.apply(run, values, count, units=problem.units))


@lru_cache(maxsize=64)
def line_kernel(problem: LineProblem, ellipsoid: Ellipsoid, engine: type[Kernel]) -> Kernel:
    """Return the kernel that runs a problem on one ellipsoid and one engine."""
    check_flattening(ellipsoid)
    return engine(problem.formula, lambda xp: problem.constants(xp, ellipsoid))


def _run(problem: LineProblem, ellipsoid: Ellipsoid, engine: str | None, *values: Any) -> Any:
    return blocks.run(line_kernel(problem, ellipsoid, kernel_type(engine)), values)


_DIRECT_UNITS = ("degrees", "degrees", "degrees", 1.0)  # the distance is in units of 1 m
_GEODESIC_INVERSE = LineProblem(Formula(geodesics.inverse_in_degrees, 4, 3), geodesic_constants)
_GEODESIC_DIRECT = LineProblem(
    Formula(geodesics.direct_in_degrees, 4, 3), geodesic_constants, _DIRECT_UNITS
)
_RHUMB_INVERSE = LineProblem(Formula(rhumb.inverse, 4, 3), rhumb.rhumb_constants)
_RHUMB_DIRECT = LineProblem(Formula(rhumb.direct, 4, 3), rhumb.rhumb_constants, _DIRECT_UNITS)


def geodesic_inverse(
    lon1: Any,
    lat1: Any,
    lon2: Any,
    lat2: Any,
    ellipsoid: Ellipsoid | str = WGS84,
    *,
    engine: str | None = None,
) -> Line:
    """Return the length and the azimuths of the shortest line between points given in degrees.

    The inputs broadcast, and a bad point gives NaN. Where two lines are equally short, as between
    antipodes, one of them is returned. The flattening must be within ±1/8.

    >>> line = geodesic_inverse(-73.78, 40.64, 103.99, 1.36)  # New York to Singapore
    >>> round(line.distance), round(line.azimuth1, 3), round(line.azimuth2, 3)
    (15347513, 3.306, 177.488)
    """
    return _solve(Line, _GEODESIC_INVERSE, (lon1, lat1, lon2, lat2), ellipsoid, engine)


def geodesic_direct(
    lon: Any,
    lat: Any,
    azimuth: Any,
    distance: Any,
    ellipsoid: Ellipsoid | str = WGS84,
    *,
    engine: str | None = None,
) -> Destination:
    """Return where a geodesic ends, from its start and azimuth in degrees and its length in metres.

    The distance may be negative, or go round the Earth many times. At a pole, the azimuth is
    counted as if the point had just come up the meridian `lon`.

    >>> [round(angle, 2) for angle in geodesic_direct(-73.78, 40.64, 3.306, 15347513)]
    [103.99, 1.36, 177.49]
    """
    return _solve(Destination, _GEODESIC_DIRECT, (lon, lat, azimuth, distance), ellipsoid, engine)


def rhumb_inverse(
    lon1: Any,
    lat1: Any,
    lon2: Any,
    lat2: Any,
    ellipsoid: Ellipsoid | str = WGS84,
    *,
    engine: str | None = None,
) -> Line:
    """Return the length and the course of the line of constant azimuth between points in degrees.

    It goes the short way round. A line to or from a pole follows a meridian.

    >>> line = rhumb_inverse(-73.78, 40.64, 103.99, 1.36)
    >>> round(line.distance), round(line.azimuth1, 3)
    (18523655, 103.583)
    """
    return _solve(Line, _RHUMB_INVERSE, (lon1, lat1, lon2, lat2), ellipsoid, engine)


def rhumb_direct(
    lon: Any,
    lat: Any,
    azimuth: Any,
    distance: Any,
    ellipsoid: Ellipsoid | str = WGS84,
    *,
    engine: str | None = None,
) -> Destination:
    """Return where a constant course ends, from its start in degrees and its length in metres.

    A course that runs past a pole gives NaN. So does one that starts or ends at a pole and does
    not follow a meridian, since it would wind round the pole without end.

    >>> [round(angle, 6) for angle in rhumb_direct(0, 60, 90, 55_800)]
    [1.0, 60.0, 90.0]
    """
    return _solve(Destination, _RHUMB_DIRECT, (lon, lat, azimuth, distance), ellipsoid, engine)
