"""pyproj's `Geod`."""

import math
import operator
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from auxcore import Ellipsoid, geodesic_direct, geodesic_inverse, polygon_area
from auxcore._runtime import SCALARS, is_instance_of, warn
from projections._definitions.declarations import contradiction_warning
from projections._definitions.ellipsoids import (
    ELLIPSOID_NAMES,
    FLATTENINGS,
    axis_difference,
    ellipsoid_from_shape,
)
from projections._definitions.matching import AGREEMENT_METRES
from projections._definitions.proj_strings import split_parameters
from projections.compat._borrowed import borrowed, error, lacking, raising
from projections.compat._columns import Array, Column, columns, like
from projections.compat._intermediate import (
    AZIS_KEEP,
    GeodIntermediateReturn,
    checked_flags,
    filled,
    spacing,
)

_SHAPES = ("b", "rf", "f", "es", "e")
"""In pyproj's order of precedence, which is not PROJ's."""


def _ellipsoid(words: dict[str, Any]) -> Ellipsoid:
    # pyresample passes all the parameters of a projection, of which only the ellipsoid matters.
    for name in () if "proj" in words else words.keys() - {"ellps", "a", "sphere", *_SHAPES}:
        raise lacking(f"{name}={words[name]!r} in Geod")
    shapes = [name for name in _SHAPES if name in words]
    if "ellps" in words:
        winner, ellipsoid = "ellps", Ellipsoid.named(words["ellps"])
    elif "a" in words:
        winner = shapes[0] if shapes else "f"
        ellipsoid = ellipsoid_from_shape(float(words["a"]), winner, float(words.get(winner, 0)))
    else:
        raise ValueError("a Geod needs ellps, or a with perhaps one of b, rf, f, es and e")
    a, f = ellipsoid.a, ellipsoid.f
    others = {name: Ellipsoid(a, FLATTENINGS[name](a, float(words[name]))) for name in shapes}
    others |= {name: Ellipsoid(float(words[name]), f) for name in ("a", "R") if name in words}
    for name, other in others.items():
        if axis_difference(other, ellipsoid) > AGREEMENT_METRES:
            warn(contradiction_warning(f"{name}={words[name]}", f"{winner}={words.get(winner, 0)}"))
    return ellipsoid


def _reversed(azimuth: Any) -> Any:
    return azimuth + (180 - 360 * (azimuth > 0))


def _solved(
    solve: Callable[..., tuple[Any, ...]], given: tuple[Any, ...], inplace: bool
) -> tuple[Any, ...]:
    if SCALARS.issuperset(map(type, given)):
        return tuple(map(float, solve(*given)))
    read = columns(given, "GeodError")
    return like(read, solve(*(column.values for column in read)), inplace)


def _vertices(lons: Any, lats: Any, radians: bool) -> list[Array]:
    read = columns((lons, lats), "GeodError")
    return [np.degrees(column.values) if radians else column.values for column in read]


def _lines(geometry: Any) -> Iterator[tuple[Any, bool]]:
    """Yield the coordinates of each line or ring, and whether it is a hole."""
    if hasattr(geometry, "geoms"):
        for part in geometry.geoms:
            yield from _lines(part)
    elif hasattr(geometry, "exterior"):
        for k, ring in enumerate([geometry.exterior, *geometry.interiors]):
            yield ring.xy, k > 0
    elif hasattr(geometry, "xy"):
        yield geometry.xy, False
    else:
        raise error("GeodError", f"a Shapely geometry is needed, not {type(geometry).__name__}")


class Geod:
    """As `pyproj.Geod`, of `ellps`, or of `a` and one of `b`, `rf`, `f`, `es` and `e`.

    It needs no pyproj. Lengths are in metres, and a bad point gives NaN.

    >>> Geod(ellps="WGS84").inv(0, 0, 1, 0)
    (90.0, -90.0, 111319.4907932735...)
    """

    def __init__(self, initstring: str | None = None, **kwargs: Any) -> None:
        words = kwargs | dict(split_parameters(initstring or ""))
        with raising("GeodError"):
            self._ellipsoid = ellipsoid = _ellipsoid(words)
        self.a, self.b, self.f, self.es = ellipsoid.a, ellipsoid.b, ellipsoid.f, ellipsoid.e2
        self.sphere = abs(self.f) < 1e-8
        self.initstring = f"+a={self.a!r} +f={self.f!r}"
        if bool(kwargs.get("sphere", self.sphere)) != self.sphere:
            raise error("GeodError", f"sphere={words['sphere']} contradicts f={self.f!r}")

    def fwd(
        self,
        lons: Any,
        lats: Any,
        az: Any,
        dist: Any,
        radians: bool = False,
        inplace: bool = False,
        return_back_azimuth: bool = True,
    ) -> tuple[Any, ...]:
        """Return the longitudes and latitudes where geodesics end, and the azimuths back."""

        def solve(lon: Any, lat: Any, azimuth: Any, distance: Any) -> tuple[Any, ...]:
            if radians:
                lon, lat, azimuth = map(np.degrees, (lon, lat, azimuth))
            lon, lat, azimuth = geodesic_direct(lon, lat, azimuth, distance, self._ellipsoid)
            end = lon, lat, _reversed(azimuth) if return_back_azimuth else azimuth
            return tuple(map(np.radians, end)) if radians else end

        return _solved(solve, (lons, lats, az, dist), inplace)

    def inv(
        self,
        lons1: Any,
        lats1: Any,
        lons2: Any,
        lats2: Any,
        radians: bool = False,
        inplace: bool = False,
        return_back_azimuth: bool = True,
    ) -> tuple[Any, ...]:
        """Return the azimuths there and back, and the distances, between pairs of points."""

        def solve(*ends: Any) -> tuple[Any, ...]:
            lon1, lat1, lon2, lat2 = map(np.degrees, ends) if radians else ends
            distance, first, last = geodesic_inverse(lon1, lat1, lon2, lat2, self._ellipsoid)
            if np.any(distance == 0):  # from a point to itself, pyproj heads for the equator
                still = (distance == 0) & ((abs(lat1) < 90) | (lon1 == lon2))
                way = np.where(np.signbit(lat1), 0, 180)
                first, last = np.where(still, way, first), np.where(still, way, last)
            azimuths = first, _reversed(last) if return_back_azimuth else last
            return *(map(np.radians, azimuths) if radians else azimuths), distance

        return _solved(solve, (lons1, lats1, lons2, lats2), inplace)

    def npts(
        self,
        lon1: float,
        lat1: float,
        lon2: float,
        lat2: float,
        npts: int,
        radians: bool = False,
        initial_idx: int = 1,
        terminus_idx: int = 1,
    ) -> list[tuple[float, float]]:
        """Return (longitude, latitude) at equal steps between two points. Index 0 keeps an end."""
        steps = npts, 0, initial_idx, terminus_idx
        line = self.inv_intermediate(
            lon1, lat1, lon2, lat2, *steps, radians, return_back_azimuth=False
        )
        return list(zip(line.lons, line.lats, strict=True))

    def inv_intermediate(
        self,
        lon1: float,
        lat1: float,
        lon2: float,
        lat2: float,
        npts: int = 0,
        del_s: float = 0,
        initial_idx: int = 1,
        terminus_idx: int = 1,
        radians: bool = False,
        flags: int = 0,
        out_lons: Any = None,
        out_lats: Any = None,
        out_azis: Any = None,
        return_back_azimuth: bool | None = None,
    ) -> Any:
        """Do `fwd_intermediate` between two points, given either `npts` or `del_s`."""
        lon1, lat1, lon2, lat2 = map(float, (lon1, lat1, lon2, lat2))
        azimuth, _, length = self.inv(lon1, lat1, lon2, lat2, radians)
        steps = spacing(length, npts, del_s, initial_idx + terminus_idx - 1, checked_flags(flags))
        options = initial_idx, terminus_idx, radians, flags, out_lons, out_lats, out_azis
        line = self.fwd_intermediate(lon1, lat1, azimuth, *steps, *options, return_back_azimuth)
        return line._replace(dist=length)

    def fwd_intermediate(
        self,
        lon1: float,
        lat1: float,
        azi1: float,
        npts: int,
        del_s: float,
        initial_idx: int = 1,
        terminus_idx: int = 1,
        radians: bool = False,
        flags: int = 0,
        out_lons: Any = None,
        out_lats: Any = None,
        out_azis: Any = None,
        return_back_azimuth: bool | None = None,
    ) -> Any:
        """Return `npts`, `del_s`, `dist`, `lons`, `lats` and `azis` of steps along a geodesic.

        As in pyproj, `azis` is in degrees even with `radians`.
        """
        if return_back_azimuth is None:
            warn("Back azimuth is being returned by default: say return_back_azimuth=True or False")
        if (npts := operator.index(npts)) < 0:
            raise error("GeodError", f"npts={npts} must not be negative")
        lon1, lat1, azi1 = map(math.degrees if radians else float, (lon1, lat1, azi1))
        distances = (np.arange(npts) + initial_idx) * float(del_s)
        lons, lats, azis = geodesic_direct(lon1, lat1, azi1, distances, self._ellipsoid)
        outs = [out_lons, out_lats]
        results = [np.radians(lons), np.radians(lats)] if radians else [lons, lats]
        if checked_flags(flags) & AZIS_KEEP or out_azis is not None:
            outs.append(out_azis)
            results.append(_reversed(azis) if return_back_azimuth in (None, True) else azis)
        length = float(del_s) * (npts + initial_idx + terminus_idx - 1)
        kind = borrowed("geod", "GeodIntermediateReturn", GeodIntermediateReturn)
        return kind(npts, float(del_s), length, *[*filled(outs, results), None][:3])

    def _lengths(self, lon: Array, lat: Array) -> Any:
        return geodesic_inverse(lon[:-1], lat[:-1], lon[1:], lat[1:], self._ellipsoid).distance

    def line_length(self, lons: Any, lats: Any, radians: bool = False) -> float:
        """Return the length of a line through points."""
        return float(self._lengths(*_vertices(lons, lats, radians)).sum())

    def line_lengths(self, lons: Any, lats: Any, radians: bool = False) -> Any:
        """Return the distance from each point to the next."""
        lon, lat = _vertices(lons, lats, radians)
        lengths = Column(lons).like(np.append(self._lengths(lon, lat), 0)[: lon.size])
        return lengths if isinstance(lengths, float) else lengths[:-1]

    def polygon_area_perimeter(
        self, lons: Any, lats: Any, radians: bool = False
    ) -> tuple[float, float]:
        """Return the area of a ring, positive if it runs anticlockwise, and its length."""
        lon, lat = _vertices(lons, lats, radians)
        perimeter = self.line_length(np.append(lon, lon[:1]), np.append(lat, lat[:1]))
        return polygon_area(lon, lat, self._ellipsoid), perimeter

    def geometry_length(self, geometry: Any, radians: bool = False) -> float:
        """Return the length of a Shapely geometry, without its holes."""
        lines = _lines(geometry)
        return math.fsum(self.line_length(x, y, radians) for (x, y), hole in lines if not hole)

    def geometry_area_perimeter(self, geometry: Any, radians: bool = False) -> tuple[float, float]:
        """Return the sum of the signed areas of all rings, and the length of the outer ones."""
        total_area = total_perimeter = 0.0
        for (x, y), hole in _lines(geometry):
            area, perimeter = self.polygon_area_perimeter(x, y, radians)
            total_area += area
            total_perimeter += 0 if hole else perimeter
        return total_area, total_perimeter

    def __eq__(self, other: Any) -> bool:
        is_geod = isinstance(other, Geod) or is_instance_of(other, "pyproj", "Geod")
        return is_geod and (self.a, self.f) == (other.a, other.f)

    def __repr__(self) -> str:
        name = ELLIPSOID_NAMES.get(self._ellipsoid)
        return f"{type(self).__name__}({f'ellps={name!r}' if name else repr(self.initstring)})"

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.initstring,)
