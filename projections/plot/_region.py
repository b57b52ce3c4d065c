"""The part of a map that is shown, and its outline."""

import dataclasses
from typing import Any

import contourpy
import numpy as np
from numpy.typing import NDArray

from auxcore._runtime import number
from projections._definitions.crs_parameters import horizontal_crs
from projections._definitions.proj_strings import is_proj_string
from projections._frame.interface import centre_of, domain_of, metres_per_unit
from projections._frame.parameters import definition_of
from projections._frame.units import DEGREES
from projections._projection import Projection
from projections._transform.interface import (
    Transformer,
    areas,
)

Array = NDArray[np.float64]
Span = tuple[float, float]

_GREATEST_ENLARGEMENT = 6
"""By default, a map stops short of a remote point where its scale has grown by this much."""
_SHIFT_SHOWS = 500e3
"""On a map that is under so many metres across, a datum shift can be seen."""


def _span(name: str, span: Any, limit: float) -> Span:
    if np.shape(span) != (2,):
        raise ValueError(f"{name}={span!r} must be a pair of degrees")
    return number(name, span[0], -limit, limit), number(name, span[1], -limit, limit)


def _has_caps(p: Projection) -> bool:
    return any(gap.radius for gap in domain_of(p).gaps)


def _default_latitudes(p: Projection) -> Span:
    if _has_caps(p):  # its remote points are in those, and need not be poles
        return -90, 90
    lats = np.arange(-90.0, 91, 10)
    scales = p.factors(centre_of(p)[0], lats).areal_scale ** 0.5
    if np.nanmax(scales) < 1.5 * np.nanmin(scales):
        return -90, 90
    modest = lats[scales <= _GREATEST_ENLARGEMENT * np.nanmin(scales)]
    # A pole is left out if it is at infinity, or is the remote apex of a steep cone.
    south, low, high, north = p.forward(centre_of(p)[0], [-90, modest[0], modest[-1], 90])[1]
    return (
        -90 if abs(south - low) < abs(high - low) else modest[0],
        90 if abs(north - high) < abs(high - low) else modest[-1],
    )


def usual_region(p: Projection) -> tuple[Span | None, Span | None]:
    """Return the longitudes and latitudes of the area of use; None where it sets no limit."""
    definition = definition_of(p)
    if definition is None or is_proj_string(definition):
        return None, None
    try:
        crs = p.to_crs()
    except ImportError:  # it was read elsewhere, and pickled
        return None, None
    area = areas.area_of_use(crs) or areas.area_of_use(horizontal_crs(crs))
    if area is None or area[0] == area[2] or area[1] >= area[3]:
        return None, None
    west, south, east, north = area
    lon = None if east - west >= 360 else (west, east)
    if lon is None and north - south == 180:
        return None, None
    # An area may run to a pole that is infinitely far away on the map.
    p = dataclasses.replace(p, engine="numpy")
    remote, (low, high) = {g.lat for g in domain_of(p).gaps if g.remote}, _default_latitudes(p)
    lat = low if south in remote & {-90} else south, high if north in remote & {90} else north
    lons = np.linspace(west, east + 360 * (east < west), 25)
    if lat[0] >= lat[1] or np.isnan(p.forward(lons, np.linspace(*lat, 25)[:, None])).all():
        return None, None
    return lon, lat


class Region:
    """The image of a box of longitudes and latitudes, as far as the map's domain goes."""

    def __init__(self, projection: Projection, lon: Any, lat: Any) -> None:
        self.projection = p = projection
        self.on_numpy = dataclasses.replace(p, engine="numpy")
        """The same projection, for a few points that would not repay compiling."""
        self.metres_per_unit = metres_per_unit(p)
        middle, reach = centre_of(p)[0], domain_of(p).reach
        west, east = (middle - reach, middle + reach) if lon is None else _span("lon", lon, 720)
        self.lon = west, east + 360 * (east < west)  # (170, −170) crosses the antimeridian
        self.lat = _default_latitudes(self.on_numpy) if lat is None else _span("lat", lat, 90)
        if not 0 < self.lon[1] - west <= 360 or self.lat[0] >= self.lat[1]:
            raise ValueError(
                f"lon={lon!r} must run east by up to 360°, and lat={lat!r} from south to north"
            )
        grid = np.linspace(*self.lon, 721), np.linspace(*self.lat, 361)[:, None]
        x, y = p.forward(*grid)
        if lon is None and lat is None and _has_caps(p):
            scales = self.on_numpy.factors(grid[0][::2], grid[1][::2]).areal_scale
            limit = (_GREATEST_ENLARGEMENT * getattr(p, "k_0", 1)) ** 2
            if (scales > 4 * limit).any():  # a map that ends soon after is shown whole
                x, y = x[::2, ::2][scales <= limit], y[::2, ::2][scales <= limit]
        if np.isnan(x).all():
            raise ValueError(f"no part of lon={lon!r}, lat={lat!r} is on this map")
        low, high = (np.array([f(x), f(y)]) for f in (np.nanmin, np.nanmax))
        self.size = float((high - low).max())
        self.low, self.high = low - self.size / 50, high + self.size / 50

    def transformer(self, source: Any, target: Any) -> Transformer:
        """Return a transformer that warns of a guessed datum shift only where that could show."""
        shows = self.size * self.metres_per_unit < _SHIFT_SHOWS
        return Transformer(source, target, ballpark="warn" if shows else "allow", engine="numpy")

    def holds(self, lon: Array, lat: Array) -> NDArray[np.bool_]:
        """Tell which places are in the box, edges included."""
        (west, east), (south, north), slack = self.lon, self.lat, 1e-9
        with np.errstate(invalid="ignore"):
            within = (lon - west + slack) % 360 <= east - west + 2 * slack
        return within & (lat >= south - slack) & (lat <= north + slack)

    def frames(self, x: Array, y: Array) -> NDArray[np.bool_]:
        """Tell which map points are in the picture, and clear of its edge."""
        (left, bottom), (right, top) = self.low + self.size / 200, self.high - self.size / 200
        return np.asarray((left <= x) & (x <= right) & (bottom <= y) & (y <= top))

    def places(self, x: Array, y: Array) -> tuple[Array, Array]:
        """Return the longitudes and latitudes of map points; NaN outside the region."""
        lon, lat = self.projection.inverse(x, y, wrap=False)
        shown = (abs(lon - centre_of(self.projection)[0]) <= 180) & self.holds(lon, lat)
        shown &= self.frames(x, y)
        if self.projection.units == DEGREES:  # a rotated grid's x would run on into a second turn
            shown &= abs(x) <= 180
        return np.where(shown, lon, np.nan), np.where(shown, lat, np.nan)

    def pixels(self, count: int) -> tuple[Array, Array]:
        """Return the x and the y of the centres of square pixels, `count` along the longer side."""
        x, y = (
            np.linspace(low, high, 2 * max(2, round(count * (high - low) / self.size)) + 1)[1::2]
            for low, high in zip(self.low, self.high, strict=True)
        )
        return x, y

    def outline(self) -> list[Array]:
        """Return closed loops round the region, found from where the inverse gives an answer."""
        x, y = self.pixels(900)
        shown = np.isfinite(self.places(x, y[:, None])[0])
        loops = []
        # Each vertex is half way between a pixel inside and one outside, and is then bisected.
        loop: Any
        for loop in contourpy.contour_generator(z=np.pad(shown, 1) * 1.0).lines(0.5):
            ends = (np.floor(loop + 0.25), np.ceil(loop - 0.25))
            a, b = ([x[0], y[0]] + (end - 1) * [x[1] - x[0], y[1] - y[0]] for end in ends)
            a_is_shown = np.isfinite(self.places(*a.T)[0])
            for _ in range(12):
                middle = (a + b) / 2
                like_a = (np.isfinite(self.places(*middle.T)[0]) == a_is_shown)[:, None]
                a, b = np.where(like_a, middle, a), np.where(like_a, b, middle)
            loops.append((a + b) / 2)
        return loops
