"""UTM and UPS: one zone as a projection, or every point in its own zone."""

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

_NO_ZONE = -1


def utm(
    zone: int, *, south: bool = False, ellipsoid: Ellipsoid | str = WGS84, engine: str | None = None
) -> TransverseMercator:
    """Return a UTM zone, 1 to 60, in metres. It works far beyond the zone's own 6°.

    >>> [round(metres, 3) for metres in utm(33).forward(5, 60)]
    [-56351.26, 6693618.351]
    """
    grid = utm_parameters(integer("zone", zone, 1, 60), boolean("south", south))
    return TransverseMercator(**grid, ellipsoid=ellipsoid, engine=engine)


def ups(
    *, south: bool = False, ellipsoid: Ellipsoid | str = WGS84, engine: str | None = None
) -> PolarStereographic:
    """Return the Universal Polar Stereographic grid of a pole, in metres.

    >>> ups(south=True).forward(0, -90)
    (2000000.0, 2000000.0)
    """
    grid = ups_parameters(boolean("south", south))
    return PolarStereographic(**grid, ellipsoid=ellipsoid, engine=engine)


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


class _Grids(NamedTuple):
    strip: Frame
    caps: tuple[Frame, Frame]
    exceptions: Real
    """1 for the wider zones of Norway and Svalbard."""

    def project(
        self, xp: Namespace, formula: Formula, a: Real, b: Real, zone: Real, south: Real
    ) -> Any:
        """Run a frame's formula in each point's own zone."""
        grid = utm_parameters(zone, south)
        origin = self.strip.origin[0], grid["y_0"]
        frame = self.strip._replace(lon_0=Split(grid["lon_0"], 0), origin=origin)
        result = formula.function(xp, frame, a, b)
        for side, cap in enumerate(self.caps):
            in_cap = (zone == 0) & (south == side)
            result = xp.amend(result, in_cap, partial(formula.function, xp, cap), a, b)
        return result


def _zone(xp: Namespace, lon: Real, lat: Real, exceptions: Real) -> Real:
    """Return the zone, which includes its western and its southern edge."""
    lon = wrap_longitude(xp, lon)
    edge = xp.rint(lon / 6)
    zone = xp.where(lon < 6 * edge, edge + 30, xp.where(lon == 180, 1, edge + 31))
    wide = exceptions * lat
    zone = xp.where((wide >= 56) & (wide < 64) & (lon >= 3) & (lon < 6), 32, zone)
    svalbard = xp.where(lon < 9, 31, xp.where(lon < 21, 33, xp.where(lon < 33, 35, 37)))
    zone = xp.where((wide >= 72) & (lon >= 0) & (lon < 42), svalbard, zone)
    return xp.where((lat < -80) | (lat >= 84), 0, zone)


def _forward(xp: Namespace, grids: _Grids, lon: Real, lat: Real) -> tuple[Real, ...]:
    zone, south = _zone(xp, lon, lat, grids.exceptions), xp.where(lat < 0, 1, 0)
    x, y = grids.project(xp, FORWARD, lon, lat, zone, south)
    return x, y, xp.where(x == x, zone, _NO_ZONE), xp.where(x == x, south, 0)


def _inverse(xp: Namespace, grids: _Grids, x: Real, y: Real, zone: Real, south: Real) -> Any:
    return grids.project(xp, INVERSE, x, y, xp.nan_unless(zone >= 0, zone), south)


@lru_cache(maxsize=64)
def _kernel(
    formula: Formula, ellipsoid: Ellipsoid, exceptions: bool, engine: type[Kernel]
) -> Kernel:
    def build(xp: Scalars) -> _Grids:
        north, south = (
            frame_of(ups(south=s, ellipsoid=ellipsoid), True, xp) for s in (False, True)
        )
        strip = frame_of(utm(1, ellipsoid=ellipsoid), True, xp)
        return _Grids(strip, (north, south), xp.number(int(exceptions)))

    return engine(formula, build)


def _run_forward(ellipsoid: Ellipsoid, exceptions: bool, engine: str | None, *point: Any) -> Any:
    kernel = _kernel(Formula(_forward, 2, 4), ellipsoid, exceptions, kernel_type(engine))
    x, y, zone, south = blocks.run(
        kernel, point, None, (kernel.dtype, kernel.dtype, np.int64, bool)
    )
    return (x, y, zone, south) if isinstance(zone, np.ndarray) else (x, y, int(zone), bool(south))


def _check_zones(zones: Any) -> None:
    if zones.dtype.kind not in "fiu":
        raise TypeError("zone must be numbers from 0 to 60, with the hemisphere given by `south`")
    for zone in blocks.in_pieces(zones):
        wrong = (zone < _NO_ZONE) | (zone > 60)
        if zone.dtype.kind == "f":
            wrong |= np.floor(zone) < zone
        if wrong.any():
            raise ValueError(
                f"zone={zone[wrong].flat[0]} must be an integer from 1 to 60, or 0 for UPS"
            )


def _run_inverse(
    ellipsoid: Ellipsoid, engine: str | None, x: Any, y: Any, zone: Any, south: Any
) -> Any:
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
    run = partial(_run_forward, *options)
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
    run = partial(_run_inverse, as_ellipsoid(ellipsoid), check_engine(engine))
    lon, lat = containers.apply(run, (x, y, zone, south), 2, units=(1.0, 1.0))
    return lon, lat
