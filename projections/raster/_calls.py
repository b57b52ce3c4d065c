"""The public functions: `reproject` and `sample`."""

from typing import Any

import numpy as np

from auxcore._runtime import one_of, warn
from projections._transform.interface import Transformer, hashable_definition
from projections.raster import _lazy
from projections.raster._grid import Grid, covering_grid, looks_like_grid, pixels_of
from projections.raster._inputs import LabelledInput, PlainInput, Points
from projections.raster._labelled_grid import read_labelled_grid
from projections.raster._labelled_results import frame_of_grid, frame_of_template
from projections.raster._positions import Mapping
from projections.raster._resampler import Job
from projections.raster._results import check_fits_in_memory
from projections.raster._route import RouteToSource
from projections.raster._targets import GridTarget, PointTarget
from projections.raster._types import AVERAGE, METHODS, NEAREST, Box, is_labelled

_DEFAULT_CRS = "EPSG:4326"


def reproject(
    data: Any,
    target: Any,
    *,
    source: Any = None,
    method: str = "nearest",
    resolution: Any = None,
    nodata: Any = None,
    vectors: Any = (),
    transformer: Transformer | None = None,
) -> Any:
    """Return data on another grid, in the same kind of container and with the same dtype.

    data
        A DataArray or a Dataset; or a NumPy, masked or dask array, whose last two axes are the rows
        and columns of the `Grid` in `source`. Dask's arrays stay lazy.
    target
        A `Grid`. For xarray it may also be another xarray object to match, or a system. The grid
        then covers the data, as `Grid.to_crs` gives it for the `resolution`.
    method
        "nearest", "bilinear" or "cubic", at each pixel's centre; or "average", over its footprint.
    nodata
        The value that means missing, in the data and in the result. NaN, a mask and the attribute
        `_FillValue` mean that too. A missing value never enters its neighbours.
    vectors
        Pairs of a Dataset's variables, such as [("u", "v")], that are components along the source's
        x and y. They come out along the target's.
    transformer
        The `Transformer` from the source's system to the target's, if you need its options.

    >>> world = Grid.from_bounds(4326, (0, -90, 360, 90), resolution=1)
    >>> latitudes = np.arange(89.5, -90, -1)[:, None] + np.zeros(360)
    >>> arctic = Grid.from_bounds(3413, (-3e6, -3e6, 3e6, 3e6), shape=(3, 3))
    >>> reproject(latitudes, arctic, source=world, method="bilinear")[1].round(2)
    array([71.69, 89.5 , 71.69])
    """
    given = _read(data, source, method, nodata, vectors)
    template = None
    if is_labelled(target):
        template = read_labelled_grid(target)
        pixels = template.pixels
    elif looks_like_grid(target):
        pixels = pixels_of(Grid.of(target))
    elif isinstance(given, LabelledInput):
        pixels, resolution = pixels_of(covering_grid(given.pixels, target, resolution)), None
    else:
        raise TypeError(
            "the target must be a Grid, since a bare array could not tell where its pixels are: "
            "pass source.to_crs(crs)"
        )
    if resolution is not None:
        raise ValueError("resolution= is for a target that is a system; this target has its own")

    route = RouteToSource.between(given.pixels.crs, pixels.crs, transformer)
    box = Box(0, pixels.shape[0], 0, pixels.shape[1])
    arrays = _resample(given, method, GridTarget(Mapping(given.pixels, pixels, route), box), route)
    if template is not None and template.roll:
        arrays = [np.roll(array, template.roll, axis=-1) for array in arrays]
    if isinstance(given, PlainInput):
        return arrays[0]
    frame = frame_of_grid(pixels) if template is None else frame_of_template(target, template)
    has_new_axes = given.pixels.system.projection != pixels.system.projection
    return given.rebuilt(arrays, frame, method, has_new_axes=has_new_axes)


def sample(
    data: Any,
    x: Any,
    y: Any,
    *,
    crs: Any = "EPSG:4326",
    source: Any = None,
    method: str = "nearest",
    nodata: Any = None,
    transformer: Transformer | None = None,
) -> Any:
    """Return the values of data at points, whose x and y are in `crs`, as for a `Grid`.

    They broadcast, and their axes take the place of the rows and columns. In xarray, those of
    DataArrays keep their names, and a plain list of points is called "points". The other arguments
    are those of `reproject`, but for "average", since a point has no footprint.

    >>> world = Grid.from_bounds(4326, (0, -90, 360, 90), resolution=1)
    >>> sample(np.arange(360.0) + np.zeros((180, 1)), [-0.1246, 2.35], [51.5, 48.86], source=world)
    array([359.,   2.])
    """
    if isinstance(method, str) and method == AVERAGE:
        raise ValueError("method='average' needs a pixel's footprint, and a point has none")
    if crs is None:
        raise ValueError("the points have no CRS: give one, such as 'EPSG:4326'")
    given = _read(data, source, method, nodata, ())
    definition = hashable_definition(crs)
    # A transformer names the points' system itself.
    is_implied = transformer is not None and definition == _DEFAULT_CRS
    route = RouteToSource.between(given.pixels.crs, None if is_implied else definition, transformer)
    points = Points.of(x, y, route.target_unit)
    _, convention = route.conventions
    target = PointTarget(route, *convention.to_ours(points.x, points.y))
    arrays = _resample(given, method, target, route)
    arrays = [array.reshape(array.shape[:-1] + points.shape) for array in arrays]
    if isinstance(given, PlainInput):
        return arrays[0][()]
    return given.rebuilt(arrays, points.frame, method)


def _read(
    data: Any, source: Any, method: str, nodata: Any, vectors: Any
) -> PlainInput | LabelledInput:
    one_of("method", method, METHODS)
    given = (LabelledInput if is_labelled(data) else PlainInput).of(data, source, nodata, vectors)
    kinds = {variable.values.dtype.kind for variable in given.variables}
    # In a Dataset, flags and dates beside real numbers simply take the nearest pixel.
    if method != NEAREST and ("c" in kinds or kinds.isdisjoint("iuf")):
        dtype = next(v.values.dtype for v in given.variables if v.values.dtype.kind not in "iuf")
        raise ValueError(f"method={method!r} needs real numbers, and the data has {dtype}")
    return given


def _resample(
    given: PlainInput | LabelledInput,
    method: str,
    target: GridTarget | PointTarget,
    route: RouteToSource,
) -> list[Any]:
    """Return the result for each variable. It is lazy if that variable, or its partner, is."""
    lazy = {k for k, variable in enumerate(given.variables) if _lazy.is_lazy(variable.values)}
    lazy |= {k for pair in given.vectors if not lazy.isdisjoint(pair) for k in pair}
    in_memory = [k for k in range(len(given.variables)) if k not in lazy]

    def job_of(indices: list[int]) -> Job:
        variables = [given.variables[k] for k in indices]
        pairs = [(indices.index(u), indices.index(v)) for u, v in given.vectors if u in indices]
        return Job(given.pixels, variables, method, tuple(pairs), route.transformer.engine)

    results: dict[int, Any] = {}
    meets_source = False
    if in_memory:
        job = job_of(in_memory)
        check_fits_in_memory(job.variables, target.shape)
        arrays, meets_source = target.resample(job)
        results.update(zip(in_memory, arrays, strict=True))
    if lazy:
        job = job_of(sorted(lazy))
        if isinstance(target, GridTarget):
            arrays, meets_source = _lazy.resample_grid(job, target)
        else:
            arrays, meets_source = _lazy.resample_points(job, target)
        results.update(zip(sorted(lazy), arrays, strict=True))
    if not meets_source and min(target.shape) > 0:
        what = "the target" if isinstance(target, GridTarget) else "every point"
        warn(
            f"the data misses {what}, so the whole result is missing: check both systems, and that "
            "x or the longitude comes first"
        )
    return [results[k] for k in range(len(given.variables))]
