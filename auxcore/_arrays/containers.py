"""Running a function of plain arrays on masked arrays, pandas Series, xarray and dask arrays.

`apply` unwraps the inputs, and wraps the results in the same kind of container. Containers may be
nested, as a dask array is inside a DataArray, so each handler removes one layer and calls `apply`
again. No optional package is imported: a caller who passes a container has loaded its package.
"""

import sys
from collections.abc import Callable, Sequence
from functools import lru_cache, partial
from typing import Any, NamedTuple

import numpy as np

from auxcore._arrays.deferred import elementwise
from auxcore._arrays.labels import align_for_position, common_index
from auxcore._arrays.optional import is_instance_of, is_subclass_of
from auxcore._arrays.quantities import ExpectedUnit, may_have_a_unit, strip_units
from auxcore._arrays.values import (
    PLAIN_TYPES,
    SEQUENCE_TYPES,
    keep_text_whole,
    scaled,
    sequence_to_array,
    to_array,
    unmasked,
)

Pointwise = Callable[..., tuple[Any, ...]]
"""A function of plain arrays that returns a tuple of arrays of their broadcast shape.

It must be picklable, since dask may send it to another process.
"""


def _call_for_xarray(function: Pointwise, *values: Any) -> Any:
    """Call a function, and return a single result outside its tuple, as `apply_ufunc` expects."""
    results = function(*values)
    return results[0] if len(results) == 1 else results


def _apply_to_arguments(function: Pointwise, count: int, *values: Any) -> tuple[Any, ...]:
    """Call `apply` with the values as separate arguments, as xarray and dask pass them."""
    return apply(function, values, count)


def _apply_xarray(function: Pointwise, values: Sequence[Any], count: int) -> Any:
    """Apply a function to DataArrays, which broadcast by the names of their dimensions."""
    # Names and attributes are dropped, as "degrees_north" would be wrong on a northing.
    results = sys.modules["xarray"].apply_ufunc(
        partial(_call_for_xarray, partial(_apply_to_arguments, function, count)),
        *values,
        output_core_dims=[()] * count,
        dask="allowed",
        keep_attrs="override",
    )
    if count == 1:
        results = (results,)
    for result in results:
        result.name, result.attrs = None, {}
    return results


def _select_result(results: tuple[Any, ...], k: int) -> Any:
    return np.asanyarray(results[k])


def _apply_dask(function: Pointwise, values: Sequence[Any], count: int) -> Any:
    """Apply a function lazily to each chunk of dask arrays."""
    dask = sys.modules["dask.array"]
    arrays = [dask.asanyarray(value) for value in values]
    on_chunks = partial(_apply_to_arguments, function, count)
    # A trial on no points finds the type of the results, and refuses bad input now, not later.
    metas = on_chunks(*(dask.utils.meta_from_array(array, ndim=1) for array in arrays))
    # Axes are numbered from the last, as in broadcasting, and their lengths may be unknown.
    axes = [tuple(range(array.ndim))[::-1] for array in arrays]
    arrays_and_axes: list[Any] = []
    for array, its_axes in zip(arrays, axes, strict=True):
        arrays_and_axes += [array, its_axes]
    # Each chunk of `together` is the tuple of all results, so that the function runs only once.
    together = dask.blockwise(on_chunks, max(axes, key=len), *arrays_and_axes, meta=metas[0])
    return [together.map_blocks(_select_result, k, meta=meta) for k, meta in enumerate(metas)]


def _nullable_to_doubles(part: Any) -> Any:
    """Convert a slice or an element of a nullable pandas array to doubles, with NaN for NA."""
    return part.to_numpy(np.float64, na_value=np.nan) if hasattr(part, "to_numpy") else float(part)


def _apply_pandas(function: Pointwise, values: Sequence[Any], count: int) -> Any:
    """Apply a function to Series, which are aligned by their labels."""
    series = sys.modules["pandas"].Series
    index = common_index([value for value in values if isinstance(value, series)])
    missing_masks = []

    def to_plain(value: Any) -> Any:
        if not isinstance(value, series):
            if np.ndim(value) > 1 or np.size(value) not in (1, len(index)):
                raise ValueError(
                    f"an array of shape {np.shape(value)} cannot be paired with a Series of "
                    f"{len(index)} labels. To broadcast them, pass the Series' .to_numpy()"
                )
            return value
        dtype = value.dtype
        if value.index is not index and not value.index.equals(index):
            value = value.reindex(index)
        if dtype.kind == "b" and value.dtype != bool:
            # Booleans have no NaN, so their missing values are blanked in the results instead.
            missing_masks.append(value.isna().to_numpy())
            return value.to_numpy(bool, na_value=False)
        if isinstance(dtype, np.dtype) or dtype.kind not in "fiu":
            return np.asarray(value.values)
        return elementwise(_nullable_to_doubles, value.values)

    results = apply(function, list(map(to_plain, values)), count)
    for missing in missing_masks:
        for result in results:
            result[missing] = np.nan
    return [series(result, index=index, copy=False) for result in results]


def _apply_masked(function: Pointwise, values: Sequence[Any], count: int) -> Any:
    """Apply a function to masked arrays. Each result is masked wherever any input is."""
    results = function(*map(unmasked, values))
    union = np.zeros(np.shape(results[0]), bool)
    for value in values:
        if (mask := np.ma.getmask(value)) is not np.ma.nomask:
            union |= mask
    masks = [union, *(union.copy() for _ in results[1:])]
    return [np.ma.MaskedArray(*pair) for pair in zip(results, masks, strict=True)]


class _ContainerType(NamedTuple):
    """A kind of container that results keep, and the handler that applies a function to it."""

    module: str
    name: str
    handler: Callable[[Pointwise, Sequence[Any], int], Any]


_CONTAINERS = (
    _ContainerType("xarray", "DataArray", _apply_xarray),
    _ContainerType("dask.array", "Array", _apply_dask),
    _ContainerType("pandas", "Series", _apply_pandas),
    _ContainerType("numpy.ma", "MaskedArray", _apply_masked),
)
"""In order of precedence: the first that is among the inputs is the container of the results.

Each may hold, or be passed together with, those after it. The exception is a Series, which cannot
be combined with a DataArray or a dask array.
"""
_NOT_A_CONTAINER = len(_CONTAINERS)
_PLAIN_OR_SEQUENCE_TYPES = PLAIN_TYPES | SEQUENCE_TYPES


@lru_cache(maxsize=256)
def _precedence(cls: type) -> int:
    """Return the index of a type in `_CONTAINERS`, or `_NOT_A_CONTAINER`."""
    for index, container in enumerate(_CONTAINERS):
        if is_subclass_of(cls, container.module, container.name):
            return index
    return _NOT_A_CONTAINER


def _check_compatible(values: Sequence[Any], container: str) -> None:
    """Raise a TypeError for an input whose labels the results' container would ignore."""
    for value in values:
        if is_instance_of(value, "xarray", "Dataset"):
            raise TypeError("coordinates must be variables of a Dataset, not the Dataset itself")
        if is_instance_of(value, "pandas", "Series") and container == "Series":
            continue
        if is_instance_of(value, "pandas", "Series", "DataFrame"):
            other = "dask array" if container == "Array" else container
            raise TypeError(
                f"a pandas {type(value).__name__} cannot be paired with a {other}. "
                "Make them the same type, or pass its .to_numpy() to pair them by position"
            )


def _call_scaled(
    function: Pointwise, factors: Sequence[float], *values: Any, **options: Any
) -> Any:
    """Call a function with each value multiplied by the factor that converts its unit."""
    return function(*map(scaled, values, factors), **options)


def _read_array_like(value: Any, handler: Any, expected: ExpectedUnit) -> Any:
    """Convert an input to an array, unless it is a container or `handler` can take it as it is."""
    cls: type = type(value)
    if cls in PLAIN_TYPES or _precedence(cls) != _NOT_A_CONTAINER:
        return value
    if is_instance_of(value, "xarray", "Variable"):
        return value if handler is _apply_xarray else np.asarray(value)
    if handler is _apply_dask and (
        hasattr(value, "chunks") or is_instance_of(value, "netCDF4", "Variable")
    ):
        return value  # it is in a file, from which dask will read a chunk at a time
    array = to_array(value, expected)
    return array if handler is None else np.asarray(array)


def _apply_to_containers(
    function: Pointwise, values: Sequence[Any], count: int, out: Any, units: Sequence[ExpectedUnit]
) -> tuple[Any, ...]:
    """Carry out `apply` where some value is not a plain number, a NumPy array or a list."""
    types = set(map(type, values)) - PLAIN_TYPES
    if any(map(may_have_a_unit, types)):
        values, factors = strip_units(values, units)
        types = set(map(type, values)) - PLAIN_TYPES
        if any(factor != 1 for factor in factors):
            function = partial(_call_scaled, function, factors)

    first = min(map(_precedence, types), default=_NOT_A_CONTAINER)
    handler = None if first == _NOT_A_CONTAINER else _CONTAINERS[first].handler
    if handler is None or len(types) > 1:  # some input is not of the handler's own type
        if handler not in (None, _apply_masked):
            _check_compatible(values, _CONTAINERS[first].name)
        if handler is not _apply_xarray:
            values = align_for_position(values)
        values = [
            _read_array_like(value, handler, _expected_unit(units, k))
            for k, value in enumerate(values)
        ]

    if handler is None:
        return function(*values) if out is None else function(*values, out=out)
    if out is not None:
        raise TypeError("out cannot be used with masked, labelled or lazy arrays")
    return tuple(handler(function, values, count))


def _expected_unit(units: Sequence[ExpectedUnit], k: int) -> ExpectedUnit:
    return units[k] if k < len(units) else None


def apply(
    function: Pointwise,
    values: Sequence[Any],
    count: int,
    out: Any = None,
    units: Sequence[ExpectedUnit] = (),
) -> tuple[Any, ...]:
    """Call a function that has `count` results, and return them in the container of the inputs.

    `units` gives the unit in which the function takes each value. Values beyond its end are not
    checked. `out`, if given, is passed on to the function, and cannot be used with a container. The
    function receives scalars, NumPy arrays or deferred arrays, all of which `blocks` takes.
    """
    if not PLAIN_TYPES.issuperset(map(type, values)):
        if not _PLAIN_OR_SEQUENCE_TYPES.issuperset(map(type, values)):
            return _apply_to_containers(function, values, count, out, units)
        values = list(values)
        for k, value in enumerate(values):
            if type(value) in SEQUENCE_TYPES:
                values[k] = sequence_to_array(value, _expected_unit(units, k))
    return function(*values) if out is None else function(*values, out=out)


def apply_to_text(function: Pointwise, text: Any, count: int) -> tuple[Any, ...]:
    """Do as `apply` does, for a function of one array of strings, bytes or objects."""
    return apply(function, (keep_text_whole(text),), count)
