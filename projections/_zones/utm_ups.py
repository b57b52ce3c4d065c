"""UTM and UPS: a single zone as a projection, and conversions with each point in its own zone."""

from functools import lru_cache, partial
from typing import Any, NamedTuple

import numpy as np

from auxcore import WGS84, Ellipsoid
from auxcore._formula_api import Namespace, Real, Scalars, Split, wrap_longitude
from auxcore._runtime import (
    Formula,
    Kernel,
    as_array,
    as_ellipsoid,
    blocks,
    boolean,
    check_engine,
    containers,
    elementwise,
    integer,
    kernel_type,
)
from projections._frame.formulas import FORWARD, INVERSE, Frame
from projections._frame.parameters import frame_of
from projections._maps.polar_stereographic import PolarStereographic, ups_parameters
from projections._maps.transverse_mercator import TransverseMercator, utm_parameters

UPS_ZONE = 0
NO_ZONE = -1
"""The zone of a point that has no result."""


def utm(
    zone: int, *, south: bool = False, ellipsoid: Ellipsoid | str = WGS84, engine: str | None = None
) -> TransverseMercator:
    """Return a UTM zone, 1 to 60, in metres. It works far beyond the zone's own 6°.

    >>> [round(metres, 3) for metres in utm(33).forward(5, 60)]
    [-56351.26, 6693618.351]
    """
    parameters = utm_parameters(integer("zone", zone, 1, 60), boolean("south", south))
    return TransverseMercator(**parameters, ellipsoid=ellipsoid, engine=engine)


def ups(
    *, south: bool = False, ellipsoid: Ellipsoid | str = WGS84, engine: str | None = None
) -> PolarStereographic:
    """Return the Universal Polar Stereographic grid of a pole, in metres.

    >>> ups(south=True).forward(0, -90)
    (2000000.0, 2000000.0)
    """
    parameters = ups_parameters(boolean("south", south))
    return PolarStereographic(**parameters, ellipsoid=ellipsoid, engine=engine)


class ZonedPoints(NamedTuple):
    """Eastings and northings in metres, each with its zone: the arguments of `from_utm`.

    >>> to_utm(15, 0)
    ZonedPoints(x=500000.0, y=0.0, zone=33, south=False)
    """

    x: Any
    y: Any
    zone: Any
    """1 to 60 for UTM, 0 for UPS, and −1 where x and y are NaN."""
    south: Any
    """True in the southern hemisphere."""


class _ZoneFrames(NamedTuple):
    """The constants of all the zones."""

    utm: Frame
    """Any one UTM zone. The others differ only in their central meridian and false northing."""
    ups: tuple[Frame, Frame]
    """The UPS grids of the north pole and of the south pole."""
    exceptions: Real
    """1 to use the wider zones of Norway and Svalbard, and 0 to use regular zones there."""

    def run_in_zone(
        self, xp: Namespace, formula: Formula, first: Real, second: Real, zone: Real, south: Real
    ) -> Any:
        """Run `FORWARD` or `INVERSE` on two coordinates, in each point's own zone."""
        parameters = utm_parameters(zone, south)
        false_origin = self.utm.false_origin[0], parameters["y_0"]
        frame = self.utm._replace(lon_0=Split(parameters["lon_0"], 0), false_origin=false_origin)
        result = formula.function(xp, frame, first, second)
        for hemisphere, ups_frame in enumerate(self.ups):
            in_ups = (zone == UPS_ZONE) & (south == hemisphere)
            run_in_ups = partial(formula.function, xp, ups_frame)
            result = xp.amend(result, in_ups, run_in_ups, first, second)
        return result


def _zone_of(xp: Namespace, lon: Real, lat: Real, exceptions: Real) -> Real:
    """Return the zone of a point. A zone includes its western and its southern boundary."""
    lon = wrap_longitude(xp, lon)
    # The nearest boundary between zones is at 6n degrees. Comparing with it is exact.
    n = xp.rint(lon / 6)
    zone = xp.where(lon < 6 * n, n + 30, xp.where(lon == 180, 1, n + 31))
    # Without `exceptions` this latitude is 0, which is in neither Norway nor Svalbard.
    exception_lat = exceptions * lat
    in_norway = (exception_lat >= 56) & (exception_lat < 64) & (lon >= 3) & (lon < 6)
    zone = xp.where(in_norway, 32, zone)
    svalbard_zone = xp.where(lon < 9, 31, xp.where(lon < 21, 33, xp.where(lon < 33, 35, 37)))
    in_svalbard = (exception_lat >= 72) & (lon >= 0) & (lon < 42)
    zone = xp.where(in_svalbard, svalbard_zone, zone)
    return xp.where((lat < -80) | (lat >= 84), UPS_ZONE, zone)


def _forward(xp: Namespace, frames: _ZoneFrames, lon: Real, lat: Real) -> tuple[Real, ...]:
    zone, south = _zone_of(xp, lon, lat, frames.exceptions), xp.where(lat < 0, 1, 0)
    x, y = frames.run_in_zone(xp, FORWARD, lon, lat, zone, south)
    has_result = x == x  # only NaN differs from itself
    return x, y, xp.where(has_result, zone, NO_ZONE), xp.where(has_result, south, 0)


def _inverse(xp: Namespace, frames: _ZoneFrames, x: Real, y: Real, zone: Real, south: Real) -> Any:
    return frames.run_in_zone(xp, INVERSE, x, y, xp.nan_unless(zone >= 0, zone), south)


@lru_cache(maxsize=64)
def _kernel(
    formula: Formula, ellipsoid: Ellipsoid, exceptions: bool, engine: type[Kernel]
) -> Kernel:
    def constants(xp: Scalars) -> _ZoneFrames:
        ups_north = frame_of(ups(south=False, ellipsoid=ellipsoid), True, xp)
        ups_south = frame_of(ups(south=True, ellipsoid=ellipsoid), True, xp)
        utm_zone = frame_of(utm(1, ellipsoid=ellipsoid), True, xp)
        return _ZoneFrames(utm_zone, (ups_north, ups_south), xp.number(int(exceptions)))

    return engine(formula, constants)


def run_forward(ellipsoid: Ellipsoid, exceptions: bool, engine: str | None, *lonlat: Any) -> Any:
    """Compute `to_utm` for plain scalars or arrays."""
    kernel = _kernel(Formula(_forward, 2, 4), ellipsoid, exceptions, kernel_type(engine))
    dtypes = kernel.dtype, kernel.dtype, np.int64, bool
    x, y, zone, south = blocks.run(kernel, lonlat, None, dtypes)
    if isinstance(zone, np.ndarray):
        return x, y, zone, south
    return x, y, int(zone), bool(south)


def _check_zones(zones: Any) -> None:
    """Raise unless each number in an array is a zone, `NO_ZONE` or NaN."""
    if zones.dtype.kind not in "fiu":
        raise TypeError("zone must be numbers from 0 to 60, with the hemisphere given by `south`")
    for piece in blocks.in_pieces(zones):
        invalid = (piece < NO_ZONE) | (piece > 60)
        if piece.dtype.kind == "f":
            invalid |= np.floor(piece) < piece
        if invalid.any():
            raise ValueError(
                f"zone={piece[invalid].flat[0]} must be an integer from 1 to 60, or 0 for UPS"
            )


def run_inverse(
    ellipsoid: Ellipsoid, engine: str | None, x: Any, y: Any, zone: Any, south: Any
) -> Any:
    """Compute `from_utm` for plain scalars or arrays."""
    zone, south = as_array(zone), np.asarray(south)
    _check_zones(zone)
    if south.dtype != bool and south.size:
        raise TypeError(f"south must be True or False, not {south.flat[:1].tolist()[0]!r}")
    kernel = _kernel(Formula(_inverse, 4, 2), ellipsoid, False, kernel_type(engine))
    return blocks.run(kernel, (x, y, zone, elementwise(np.uint8, south)))


def to_utm(
    lon: Any,
    lat: Any,
    *,
    exceptions: bool = False,
    ellipsoid: Ellipsoid | str = WGS84,
    engine: str | None = None,
) -> ZonedPoints:
    """Project longitudes and latitudes in degrees, each point in its own UTM zone, to metres.

    South of 80° S and from 84° N the grid is UPS, as zone 0. `exceptions` widens the zones of
    Norway and Svalbard, as on military maps.

    >>> to_utm([-103.67, -95.48, 5], [31.54, 31.28, 60], exceptions=True).zone
    array([13, 15, 32])
    """
    options = as_ellipsoid(ellipsoid), boolean("exceptions", exceptions), check_engine(engine)
    run = partial(run_forward, *options)
    return ZonedPoints(*containers.apply(run, (lon, lat), 4, units=("degrees", "degrees")))


def from_utm(
    x: Any,
    y: Any,
    zone: Any,
    south: Any,
    *,
    ellipsoid: Ellipsoid | str = WGS84,
    engine: str | None = None,
) -> tuple[Any, Any]:
    """Convert UTM or UPS coordinates, each with its zone, to longitudes and latitudes in degrees.

    >>> from_utm(500000, [0, 10000000], [33, 1], [False, True])
    (array([  15., -177.]), array([0., 0.]))
    """
    run = partial(run_inverse, as_ellipsoid(ellipsoid), check_engine(engine))
    lon, lat = containers.apply(run, (x, y, zone, south), 2, units=(1.0, 1.0))
    return lon, lat
