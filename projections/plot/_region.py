"""The region that a map shows: a box of longitudes and latitudes, or a rectangle in x and y."""

import dataclasses
import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from auxcore._runtime import number, warn
from projections._definitions.crs_parameters import horizontal_crs
from projections._definitions.proj_strings import is_proj_string
from projections._frame.interface import (
    centre_of,
    domain_of,
    has_rotated_pole,
    metres_per_unit,
    middle_x_of,
    period_of,
    unit_of,
)
from projections._frame.parameters import definition_of
from projections._frame.units import DEGREES
from projections._projection import Projection
from projections._transform.interface import Transformer, areas
from projections.raster._units import in_units

Array = NDArray[np.float64]
Mask = NDArray[np.bool_]
Span = tuple[float, float]
"""A range of degrees: west and east, or south and north."""

_MAX_SCALE = 6
"""By default, a map that runs to infinity stops where its scale has grown by this factor."""
_MAX_SIZE_FOR_BALLPARK_WARNING = 500e3
"""In metres. On a map that is wider than this, an error in a datum shift cannot be seen."""


class Region:
    """A box of longitudes and latitudes, or a rectangle on the map, as far as it is in the domain.

    `lon`, `lat` and `extent` are the arguments of `Map`. Where `lon` or `lat` is None, the
    projection decides it. For an extent they are set to the least box that holds the rectangle.
    """

    def __init__(self, projection: Projection, lon: Any, lat: Any, extent: Any = None) -> None:
        self.projection = projection
        self.numpy_projection = dataclasses.replace(projection, engine="numpy")
        """The same projection, for calls on too few points to repay compiling."""
        self.metres_per_unit = metres_per_unit(projection)
        self.is_rectangle = extent is not None
        if extent is None:
            self._set_box(lon, lat)
        elif lon is None and lat is None:
            self._set_rectangle(extent)
        else:
            raise ValueError("give either extent, or lon and lat, but not both")

    def _set_box(self, lon: Any, lat: Any) -> None:
        projection = self.projection
        if lon is None:
            lon_0, reach = centre_of(projection)[0], domain_of(projection).max_longitude
            west, east = lon_0 - reach, lon_0 + reach
        else:
            west, east = _read_span("lon", lon, 720)
        if east < west:  # (170, −170) crosses the antimeridian
            east += 360
        if lat is None:
            south, north = _default_latitudes(self.numpy_projection)
        else:
            south, north = _read_span("lat", lat, 90)
        if not 0 < east - west <= 360 or south >= north:
            raise ValueError(
                f"lon={lon!r} must run east by up to 360°, and lat={lat!r} from south to north"
            )
        self.lon, self.lat = (west, east), (south, north)

        x, y = self._sample(is_default=lon is None and lat is None)
        if np.isnan(x).all():
            raise ValueError(f"no part of lon={lon!r}, lat={lat!r} is on this map")
        xy_min = np.array([np.nanmin(x), np.nanmin(y)])
        xy_max = np.array([np.nanmax(x), np.nanmax(y)])
        self.size = float((xy_max - xy_min).max())
        """The region's width or height in the map's units, whichever is greater."""
        self.xy_min, self.xy_max = xy_min - self.size / 50, xy_max + self.size / 50
        """The corners of the picture, which has a margin round a box and none round a rectangle."""

    def _set_rectangle(self, extent: Any) -> None:
        self.xy_min, self.xy_max = _read_extent(self.projection, extent)
        self.size = float((self.xy_max - self.xy_min).max())

        # Points of the rectangle find a small region. Points of the globe find a pole, and the
        # places near a horizon, which crowd together on the map.
        x, y = np.linspace(self.xy_min, self.xy_max, 301).T
        lon, lat = self._inverse_on_map(x, y[:, None])
        on_map = np.isfinite(lon)
        if not on_map.any():
            raise ValueError(
                f"no part of extent={extent!r} is on this map: give (x0, x1, y0, y1) in its units"
            )
        globe_lon, globe_lat = np.meshgrid(np.linspace(-180, 180, 721), np.linspace(-90, 90, 361))
        shown = self.contains_xy(*self.projection.forward(globe_lon, globe_lat))
        lon, lat = (
            np.append(lon[on_map], globe_lon[shown]),
            np.append(lat[on_map], globe_lat[shown]),
        )
        self.lon = _span_of_longitudes(lon, centre_of(self.projection)[0])
        self.lat = float(lat.min()), float(lat.max())

    def _sample(self, is_default: bool) -> tuple[Array, Array]:
        """Return the x and y of a fine grid of places, which the picture must cover."""
        lon, lat = np.linspace(*self.lon, 721), np.linspace(*self.lat, 361)[:, None]
        x, y = self.projection.forward(lon, lat)
        if is_default and _excludes_caps(self.projection):
            # Its latitudes are not limited, so the places of very large scale are left out here.
            areal_scale = self.numpy_projection.factors(lon[::2], lat[::2]).areal_scale
            limit = (_MAX_SCALE * getattr(self.projection, "k_0", 1)) ** 2
            # A map that ends soon after the limit is shown whole.
            if (areal_scale > 4 * limit).any():
                kept = areal_scale <= limit
                return x[::2, ::2][kept], y[::2, ::2][kept]
        return x, y

    def transformer(self, source: Any, engine: str | None, *, may_warn: bool = True) -> Transformer:
        """Return one to the map. It warns of a ballpark shift only if the error could be seen."""
        is_small = self.size * self.metres_per_unit < _MAX_SIZE_FOR_BALLPARK_WARNING
        ballpark = "warn" if may_warn and is_small else "allow"
        return Transformer(source, self.projection, ballpark=ballpark, engine=engine)

    def contains_lonlat(self, lon: Array, lat: Array) -> Mask:
        """Tell which places are in the box of longitudes and latitudes, or on its edges."""
        (west, east), (south, north) = self.lon, self.lat
        slack = 1e-9
        with np.errstate(invalid="ignore"):
            within_lon = (lon - west + slack) % 360 <= east - west + 2 * slack
        return within_lon & (lat >= south - slack) & (lat <= north + slack)

    def contains_xy(self, x: Array, y: Array) -> Mask:
        """Tell which points are in the picture, and not at the outer edge of its margin."""
        inset = 0 if self.is_rectangle else self.size / 200
        (left, bottom), (right, top) = self.xy_min + inset, self.xy_max - inset
        return np.asarray((left <= x) & (x <= right) & (bottom <= y) & (y <= top))

    def inverse(self, x: Array, y: Array) -> tuple[Array, Array]:
        """Return the longitudes and latitudes of points on the map, or NaN outside the region."""
        lon, lat = self._inverse_on_map(x, y)
        inside = self.contains_xy(x, y)
        if not self.is_rectangle:
            inside &= self.contains_lonlat(lon, lat)
        return np.where(inside, lon, np.nan), np.where(inside, lat, np.nan)

    def shows(self, x: Array, y: Array) -> Mask:
        """Tell which points of the map are in the region."""
        lon, _ = self.inverse(x, y)
        return np.isfinite(lon)

    def _inverse_on_map(self, x: Array, y: Array) -> tuple[Array, Array]:
        """Return the longitudes and latitudes of points, or NaN for those that are off the map."""
        lon, lat = self.projection.inverse(x, y, wrap=False)
        # A cylindrical map repeats to the east and the west, and only the middle copy is shown.
        inside = abs(lon - centre_of(self.projection)[0]) <= 180
        if has_rotated_pole(self.projection):  # such a grid repeats in its own x
            inside &= abs(x - middle_x_of(self.projection)) <= period_of(self.projection) / 2
        return np.where(inside, lon, np.nan), np.where(inside, lat, np.nan)

    def pixel_centres(self, count: int) -> tuple[Array, Array]:
        """Return the x and y of square pixels that fill the picture, `count` across the region."""

        def centres(low: float, high: float) -> Array:
            pixels = max(2, round(count * (high - low) / self.size))
            edges_and_centres = np.linspace(low, high, 2 * pixels + 1)
            return edges_and_centres[1::2]

        return centres(self.xy_min[0], self.xy_max[0]), centres(self.xy_min[1], self.xy_max[1])


def spans_of_area_of_use(projection: Projection) -> tuple[Span | None, Span | None]:
    """Return the longitudes and the latitudes of a projection's area of use.

    Either is None if the area does not limit it. Both are None if there is no usable area.
    """
    area = _area_of_use(projection)
    if area is None:
        return None, None
    west, south, east, north = area
    all_longitudes = east - west >= 360
    if west == east or south >= north or (all_longitudes and north - south == 180):
        return None, None

    # An area may run to a pole that is infinitely far away on the map.
    projection = dataclasses.replace(projection, engine="numpy")
    caps = domain_of(projection).excluded_caps
    if any(cap.at_infinity and cap.radius > 0 for cap in caps) and north - south >= 90:
        return None, None  # the area reaches a horizon that is infinitely far away
    remote_latitudes = {cap.lat for cap in caps if cap.at_infinity and cap.radius == 0}
    default_south, default_north = _default_latitudes(projection)
    if south == -90 and -90 in remote_latitudes:
        south = default_south
    if north == 90 and 90 in remote_latitudes:
        north = default_north
    if south >= north:
        return None, None

    lons = np.linspace(west, east + 360 if east < west else east, 25)
    lats = np.linspace(south, north, 25)[:, None]
    if np.isnan(projection.forward(lons, lats)).all():
        return None, None
    if all_longitudes:
        return None, (south, north)
    return (west, east), (south, north)


def _area_of_use(projection: Projection) -> Any:
    """Return the west, south, east and north of a projection's area of use, or None."""
    definition = definition_of(projection)
    if definition is None or is_proj_string(definition):
        return None
    try:
        crs = projection.to_crs()
    except ImportError:  # the projection was unpickled where pyproj is not installed
        return None
    area = areas.area_of_use(crs)
    if area is None:
        area = areas.area_of_use(horizontal_crs(crs))
    return area


def _read_span(name: str, span: Any, limit: float) -> Span:
    """Return an argument as a pair of floats, each within ±`limit`."""
    if np.shape(span) != (2,):
        raise ValueError(f"{name}={span!r} must be a pair of degrees")
    return number(name, span[0], -limit, limit), number(name, span[1], -limit, limit)


def _read_extent(projection: Projection, extent: Any) -> tuple[Array, Array]:
    """Return the least and the greatest x and y of the argument `extent`."""
    (sides,) = in_units([extent], unit_of(projection))
    if np.shape(sides) != (4,):
        raise ValueError(f"extent={extent!r} must be four numbers: (x0, x1, y0, y1)")
    x0, x1, y0, y1 = (number("extent", side, -1e15, 1e15) for side in np.asarray(sides).tolist())
    if x0 >= x1 or y0 >= y1:
        raise ValueError(f"extent={extent!r} must be (x0, x1, y0, y1), with x0 < x1 and y0 < y1")

    period = period_of(projection)
    if period < math.inf:
        middle = middle_x_of(projection)
        # Files often have rotated longitudes such as 354 to 364, which the map has as −6 to 4.
        if projection.units == DEGREES and max(abs(x0), abs(x1)) <= 540 and x1 - x0 <= 360:
            shift = 360 * round((x0 + x1) / 720)
            x0, x1 = x0 - shift, x1 - shift
        meets_map = x0 < middle + period / 2 and x1 > middle - period / 2
        overshoot = max(x1 - middle, middle - x0) - period / 2
        if meets_map and overshoot > (x1 - x0) / 100:
            warn(
                f"extent={extent!r} runs past the map's seam, and is empty beyond it: choose a "
                "projection that is centred on the region"
            )
    return np.array([x0, y0]), np.array([x1, y1])


def _span_of_longitudes(lon: Array, lon_0: float) -> Span:
    """Return the shortest span that holds some longitudes, or else the whole turn."""
    lon = np.sort((lon - lon_0 + 180) % 360 + lon_0 - 180)
    gaps = np.diff(lon, append=lon[0] + 360)
    widest = int(np.argmax(gaps))
    if gaps[widest] < 2:
        return lon_0 - 180, lon_0 + 180
    west = float(lon[(widest + 1) % len(lon)])
    return west, west + 360 - float(gaps[widest])


def _excludes_caps(projection: Projection) -> bool:
    """Tell whether the domain leaves out whole discs of the globe, and not only single points."""
    return any(gap.radius > 0 for gap in domain_of(projection).excluded_caps)


def _default_latitudes(projection: Projection) -> Span:
    """Return the latitudes to show: all, except those near a pole that is far away on the map."""
    radii = {cap.lat: cap.radius for cap in domain_of(projection).excluded_caps}
    if radii.get(-90) and radii.get(90):  # the domain is a band of latitudes
        return radii[-90] - 90, 90 - radii[90]
    if _excludes_caps(projection):
        # The places that are far away on such a map are in its caps, and need not be the poles.
        return -90, 90
    lon_0, _ = centre_of(projection)
    lats = np.arange(-90.0, 91, 10)
    scales = projection.factors(lon_0, lats).areal_scale ** 0.5
    if np.nanmax(scales) < 1.5 * np.nanmin(scales):
        return -90, 90

    moderate = lats[scales <= _MAX_SCALE * np.nanmin(scales)]
    south, north = moderate[0], moderate[-1]
    _, y = projection.forward(lon_0, [-90, south, north, 90])
    y_south_pole, y_south, y_north, y_north_pole = y
    # A pole is included if that less than doubles the map's height. So it is left out if it is at
    # infinity, or is the distant apex of a steep cone.
    height = abs(y_north - y_south)
    if abs(y_south_pole - y_south) < height:
        south = -90
    if abs(y_north_pole - y_north) < height:
        north = 90
    return south, north
