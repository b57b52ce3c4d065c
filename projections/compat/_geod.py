"""pyproj's `Geod`: distances, azimuths and areas along geodesics."""

import math
import operator
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from auxcore import Ellipsoid, geodesic_inverse, polygon_area
from auxcore._runtime import (
    SCALAR_TYPES,
    Formula,
    Kernel,
    blocks,
    cached_property,
    float_engine,
    is_instance_of,
    kernel_type,
    warn,
)
from projections._definitions.declarations import contradiction_warning
from projections._definitions.ellipsoids import (
    ELLIPSOID_NAMES,
    FLATTENINGS,
    axis_difference,
    ellipsoid_from_shape,
)
from projections._definitions.matching import AGREEMENT_METRES
from projections._definitions.proj_strings import split_parameters
from projections._warnings import DefinitionWarning
from projections.compat._containers import (
    Array,
    CoordinateArgument,
    pack_results,
    read_coordinates,
    run_short,
)
from projections.compat._geod_formulas import FWD, INV, geod_kernel
from projections.compat._intermediate import (
    AZIS_KEEP,
    GeodIntermediateReturn,
    checked_flags,
    count_and_spacing,
    fill_buffers,
)
from projections.compat._pyproj_types import (
    pyproj_error,
    pyproj_type,
    reraise_as,
)

_SHAPE_PARAMETERS = ("b", "rf", "f", "es", "e")
"""The ways to give the flattening, in pyproj's order of precedence, which is not PROJ's."""
_REMARKS = ("no_defs", "type", "wktext", "title")


def _read_ellipsoid(parameters: dict[str, Any]) -> Ellipsoid:
    """Return the ellipsoid of a `Geod`, and warn of any parameter that contradicts it."""
    # pyresample passes all the parameters of a projection, of which only the ellipsoid matters.
    if "proj" not in parameters:
        known = ("ellps", "a", "sphere", *_SHAPE_PARAMETERS, *_REMARKS)
        for name, value in parameters.items():
            if name not in known:
                message = f"{name}={value!r} is not a parameter of Geod"
                warn(f"{message}. It is ignored, as pyproj ignores it", DefinitionWarning)

    shapes = [name for name in _SHAPE_PARAMETERS if name in parameters]
    if "ellps" in parameters:
        used = "ellps"
        ellipsoid = Ellipsoid.named(parameters["ellps"])
    elif "a" in parameters:
        used = shapes[0] if shapes else "f"
        ellipsoid = ellipsoid_from_shape(
            float(parameters["a"]), used, float(parameters.get(used, 0))
        )
    else:
        raise ValueError("a Geod needs ellps, or a with perhaps one of b, rf, f, es and e")

    # Each parameter implies an ellipsoid, which should be the one in use.
    a, f = ellipsoid.a, ellipsoid.f
    implied = {name: Ellipsoid(a, FLATTENINGS[name](a, float(parameters[name]))) for name in shapes}
    for name in "a", "R":
        if name in parameters:
            implied[name] = Ellipsoid(float(parameters[name]), f)
    for name, other in implied.items():
        if axis_difference(other, ellipsoid) > AGREEMENT_METRES:
            ignored = f"{name}={parameters[name]}"
            warn(contradiction_warning(ignored, f"{used}={parameters.get(used, 0)}"))
    return ellipsoid


def _vertices_in_degrees(lons: Any, lats: Any, radians: bool) -> tuple[Array, Array]:
    lon, lat = read_coordinates((lons, lats), "GeodError")
    if radians:
        return np.degrees(lon.values), np.degrees(lat.values)
    return lon.values, lat.values


def _lines_and_rings(geometry: Any) -> Iterator[tuple[Any, bool]]:
    """Yield the x and y of each line or ring of a Shapely geometry, and whether it is a hole."""
    if hasattr(geometry, "geoms"):
        for part in geometry.geoms:
            yield from _lines_and_rings(part)
    elif hasattr(geometry, "exterior"):
        yield geometry.exterior.xy, False
        for ring in geometry.interiors:
            yield ring.xy, True
    elif hasattr(geometry, "xy"):
        yield geometry.xy, False
    else:
        message = f"a Shapely geometry is needed, not {type(geometry).__name__}"
        raise pyproj_error("GeodError", message)


class Geod:
    """A replacement for `pyproj.Geod`, which does not need pyproj.

    Give the ellipsoid as `ellps`, or as `a` with one of `b`, `rf`, `f`, `es` and `e`. Lengths are
    in metres, and a bad point gives NaN.

    >>> Geod(ellps="WGS84").inv(0, 0, 1, 0)
    (90.0, -90.0, 111319.4907932735...)
    """

    def __init__(self, initstring: str | None = None, **kwargs: Any) -> None:
        parameters = kwargs | dict(split_parameters(initstring or ""))
        with reraise_as("GeodError"):
            self._ellipsoid = ellipsoid = _read_ellipsoid(parameters)
        self.a, self.b, self.f, self.es = ellipsoid.a, ellipsoid.b, ellipsoid.f, ellipsoid.e2
        self._kernels: dict[tuple[Any, ...], Kernel] = {}
        self.sphere = abs(self.f) < 1e-8
        self.initstring = f"+a={self.a!r} +f={self.f!r}"
        if bool(kwargs.get("sphere", self.sphere)) != self.sphere:
            message = f"sphere={parameters['sphere']} contradicts f={self.f!r}"
            raise pyproj_error("GeodError", message)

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
        """Return the longitudes and latitudes where geodesics end, and the back azimuths there."""
        arguments = lons, lats, az, dist
        # This is the commonest call, and pyproj takes little longer for it than our kernel does.
        is_usual = return_back_azimuth and not radians
        if is_usual and type(lons) is type(lats) is type(az) is type(dist) is float:
            return self._fwd_point(arguments)
        return self._solve(FWD, arguments, radians, inplace, return_back_azimuth)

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
        """Return the forward azimuths, back azimuths and distances between pairs of points."""
        arguments = lons1, lats1, lons2, lats2
        is_usual = return_back_azimuth and not radians
        if is_usual and type(lons1) is type(lats1) is type(lons2) is type(lats2) is float:
            return self._inv_point(arguments)
        return self._solve(INV, arguments, radians, inplace, return_back_azimuth)

    def _kernel(self, formula: Formula, radians: bool, back_azimuth: bool) -> Kernel:
        engine = kernel_type(float_engine())
        return geod_kernel(formula, self._ellipsoid, bool(radians), bool(back_azimuth), engine)

    @cached_property
    def _fwd_point(self) -> Callable[[Any], tuple[Any, ...]]:
        return self._kernel(FWD, False, True).point

    @cached_property
    def _inv_point(self) -> Callable[[Any], tuple[Any, ...]]:
        return self._kernel(INV, False, True).point

    def _solve(
        self,
        formula: Formula,
        arguments: tuple[Any, ...],
        radians: bool,
        inplace: bool,
        back_azimuth: bool,
    ) -> tuple[Any, ...]:
        """Solve a problem, and return the results in the containers of the arguments."""
        key = formula.function, radians, back_azimuth
        kernel = self._kernels.get(key)
        if kernel is None:
            kernel = self._kernels[key] = self._kernel(formula, radians, back_azimuth)
        if type(arguments[0]) in SCALAR_TYPES:
            if SCALAR_TYPES.issuperset(map(type, arguments)):
                return kernel.point(arguments)
        elif not inplace and (short := run_short(kernel, arguments)):
            return short
        coordinates = read_coordinates(arguments, "GeodError")
        results = blocks.run(kernel, [coordinate.values for coordinate in coordinates])
        return pack_results(coordinates, results, inplace)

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
        """Return (longitude, latitude) at equal steps between two points.

        The first point is included if `initial_idx` is 0, and the second if `terminus_idx` is 0.
        """
        line = self.inv_intermediate(
            lon1,
            lat1,
            lon2,
            lat2,
            npts,
            initial_idx=initial_idx,
            terminus_idx=terminus_idx,
            radians=radians,
            return_back_azimuth=False,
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
        """Like `fwd_intermediate`, but between two points. Give either `npts` or `del_s`."""
        lon1, lat1, lon2, lat2 = map(float, (lon1, lat1, lon2, lat2))
        azimuth, _, length = self.inv(lon1, lat1, lon2, lat2, radians)
        extra_steps = initial_idx + terminus_idx - 1
        npts, del_s = count_and_spacing(length, npts, del_s, extra_steps, checked_flags(flags))
        line = self.fwd_intermediate(
            lon1,
            lat1,
            azimuth,
            npts,
            del_s,
            initial_idx,
            terminus_idx,
            radians,
            flags,
            out_lons,
            out_lats,
            out_azis,
            return_back_azimuth,
        )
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
            return_back_azimuth = True
        npts = operator.index(npts)
        if npts < 0:
            raise pyproj_error("GeodError", f"npts={npts} must not be negative")
        lon1, lat1, azi1 = map(math.degrees if radians else float, (lon1, lat1, azi1))
        del_s = float(del_s)
        distances = (np.arange(npts) + initial_idx) * del_s
        kernel = self._kernel(FWD, False, return_back_azimuth)
        lons, lats, azis = blocks.run(kernel, (lon1, lat1, azi1, distances))
        if radians:
            lons, lats = np.radians(lons), np.radians(lats)
        if checked_flags(flags) & AZIS_KEEP or out_azis is not None:
            buffers = fill_buffers([out_lons, out_lats, out_azis], [lons, lats, azis])
            out_lons, out_lats, out_azis = buffers
        else:
            out_lons, out_lats = fill_buffers([out_lons, out_lats], [lons, lats])
        length = del_s * (npts + initial_idx + terminus_idx - 1)
        result_type = pyproj_type("geod", "GeodIntermediateReturn", GeodIntermediateReturn)
        return result_type(npts, del_s, length, out_lons, out_lats, out_azis)

    def _segment_lengths(self, lon: Array, lat: Array) -> Any:
        return geodesic_inverse(lon[:-1], lat[:-1], lon[1:], lat[1:], self._ellipsoid).distance

    def line_length(self, lons: Any, lats: Any, radians: bool = False) -> float:
        """Return the length of a line through points."""
        lon, lat = _vertices_in_degrees(lons, lats, radians)
        return float(self._segment_lengths(lon, lat).sum())

    def line_lengths(self, lons: Any, lats: Any, radians: bool = False) -> Any:
        """Return the distance from each point to the next."""
        lon, lat = _vertices_in_degrees(lons, lats, radians)
        # As in pyproj, the container of `lons` is filled, and then its last element is dropped.
        padded = np.append(self._segment_lengths(lon, lat), 0)[: lon.size]
        lengths = CoordinateArgument(lons).pack(padded)
        return lengths if isinstance(lengths, float) else lengths[:-1]

    def polygon_area_perimeter(
        self, lons: Any, lats: Any, radians: bool = False
    ) -> tuple[float, float]:
        """Return the area of a ring, positive if it runs anticlockwise, and its length."""
        lon, lat = _vertices_in_degrees(lons, lats, radians)
        perimeter = self.line_length(np.append(lon, lon[:1]), np.append(lat, lat[:1]))
        return polygon_area(lon, lat, self._ellipsoid), perimeter

    def geometry_length(self, geometry: Any, radians: bool = False) -> float:
        """Return the length of a Shapely geometry, without its holes."""
        lengths = []
        for (x, y), is_hole in _lines_and_rings(geometry):
            if not is_hole:
                lengths.append(self.line_length(x, y, radians))
        return math.fsum(lengths)

    def geometry_area_perimeter(self, geometry: Any, radians: bool = False) -> tuple[float, float]:
        """Return the sum of the signed areas of all rings, and the length of the outer ones."""
        total_area = total_perimeter = 0.0
        for (x, y), is_hole in _lines_and_rings(geometry):
            area, perimeter = self.polygon_area_perimeter(x, y, radians)
            total_area += area
            if not is_hole:
                total_perimeter += perimeter
        return total_area, total_perimeter

    def __eq__(self, other: Any) -> bool:
        is_geod = isinstance(other, Geod) or is_instance_of(other, "pyproj", "Geod")
        return is_geod and (self.a, self.f) == (other.a, other.f)

    def __repr__(self) -> str:
        name = ELLIPSOID_NAMES.get(self._ellipsoid)
        argument = f"ellps={name!r}" if name else repr(self.initstring)
        return f"{type(self).__name__}({argument})"

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.initstring,)
