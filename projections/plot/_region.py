"""The region that a map shows: a box of longitudes and latitudes, and its extent in x and y."""

import dataclasses
from typing import Any

import numpy as np
from numpy.typing import NDArray

from auxcore._runtime import number
from projections._definitions.crs_parameters import horizontal_crs
from projections._definitions.proj_strings import is_proj_string
from projections._frame.interface import centre_of, domain_of, metres_per_unit
from projections._frame.parameters import definition_of
from projections._frame.units import DEGREES
from projections._projection import Projection
from projections._transform.interface import Transformer, areas

Array = NDArray[np.float64]
Mask = NDArray[np.bool_]
Span = tuple[float, float]
"""A range of degrees: west and east, or south and north."""

_MAX_SCALE = 6
"""By default, a map that runs to infinity stops where its scale has grown by this factor."""
_MAX_SIZE_FOR_BALLPARK_WARNING = 500e3
"""In metres. On a map that is wider than this, an error in a datum shift cannot be seen."""


class Region:
    """A box of longitudes and latitudes on a projection, as far as it is in the domain.

    `lon` and `lat` are the arguments of `Map`. Where one is None, the projection decides it.
    """

    def __init__(self, projection: Projection, lon: Any, lat: Any) -> None:
        self.projection = projection
        self.numpy_projection = dataclasses.replace(projection, engine="numpy")
        """The same projection, for calls on too few points to repay compiling."""
        self.metres_per_unit = metres_per_unit(projection)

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
        """The corners of the picture, which has a margin round the region."""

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

    def transformer(self, source: Any, target: Any) -> Transformer:
        """Return a transformer that warns of a ballpark shift only if its error could be seen."""
        if self.size * self.metres_per_unit < _MAX_SIZE_FOR_BALLPARK_WARNING:
            return Transformer(source, target, ballpark="warn", engine="numpy")
        return Transformer(source, target, ballpark="allow", engine="numpy")

    def contains_lonlat(self, lon: Array, lat: Array) -> Mask:
        """Tell which places are in the box of longitudes and latitudes, or on its edges."""
        (west, east), (south, north) = self.lon, self.lat
        slack = 1e-9
        with np.errstate(invalid="ignore"):
            within_lon = (lon - west + slack) % 360 <= east - west + 2 * slack
        return within_lon & (lat >= south - slack) & (lat <= north + slack)

    def contains_xy(self, x: Array, y: Array) -> Mask:
        """Tell which points are in the picture, and not right at its edge."""
        left, bottom = self.xy_min + self.size / 200
        right, top = self.xy_max - self.size / 200
        return np.asarray((left <= x) & (x <= right) & (bottom <= y) & (y <= top))

    def inverse(self, x: Array, y: Array) -> tuple[Array, Array]:
        """Return the longitudes and latitudes of points on the map, or NaN outside the region."""
        lon, lat = self.projection.inverse(x, y, wrap=False)
        # A cylindrical map repeats to the east and the west, and only the middle copy is shown.
        inside = abs(lon - centre_of(self.projection)[0]) <= 180
        if self.projection.units == DEGREES:  # a rotated-pole grid repeats in its own x
            inside &= abs(x) <= 180
        inside &= self.contains_lonlat(lon, lat) & self.contains_xy(x, y)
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
    remote_latitudes = {gap.lat for gap in domain_of(projection).excluded_caps if gap.at_infinity}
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


def _excludes_caps(projection: Projection) -> bool:
    """Tell whether the domain leaves out whole discs of the globe, and not only single points."""
    return any(gap.radius > 0 for gap in domain_of(projection).excluded_caps)


def _default_latitudes(projection: Projection) -> Span:
    """Return the latitudes to show: all, except those near a pole that is far away on the map."""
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
