"""East, north and up from a point."""

from typing import Any

from auxcore import WGS84
from auxcore._runtime import as_ellipsoid, number
from projections._definitions.ellipsoids import ellipsoid_parameters
from projections._transform.transformer import Transformer


def local_frame(
    lon: float, lat: float, height: float = 0, *, ellipsoid: Any = WGS84, engine: str | None = None
) -> Transformer:
    """Return the transformer to metres east, north and up from an origin.

    The origin, like the points that the transformer takes, is a longitude and a latitude in degrees
    and a height above the ellipsoid in metres. The axes are straight lines, so the ground falls
    away below the horizon. Give `z` in both directions: without it, it is taken to be 0.

    >>> enu = local_frame(5, 55, 200)
    >>> [round(metres, 3) for metres in enu.forward(2.12955, 53.809394444, 73)]
    [-189013.869, -128642.04, -4220.171]
    """
    lon, lat = number("lon", lon, -360, 360), number("lat", lat, -90, 90)
    origin = f"+lon_0={lon!r} +lat_0={lat!r} +h_0={number('height', height)!r}"
    parameters = ellipsoid_parameters(as_ellipsoid(ellipsoid))
    figure = " ".join(f"+{name}={value}" for name, value in parameters.items())
    return Transformer.from_pipeline(
        f"+proj=pipeline {figure} +step +proj=cart +step +proj=topocentric {origin}", engine=engine
    )
