"""Masked arrays, pandas, xarray and dask: unwrapped on the way in, and restored on the way out.

A caller who passes one has imported its package, so `sys.modules` is all that is consulted.
"""

import sys
from collections.abc import Callable, Sequence
from functools import lru_cache, partial
from typing import Any

import numpy as np

from auxcore._arrays.deferred import elementwise
from auxcore._arrays.labels import common_index, paired
from auxcore._arrays.optional import is_instance_of
from auxcore._arrays.quantities import Expected, may_have_a_unit, without_units
from auxcore._arrays.values import PLAIN, SEQUENCES, from_sequence, numbers, scaled, unmasked

Pointwise = Callable[..., tuple[Any, ...]]
"""Takes plain arrays to a tuple of arrays of their broadcast shape. Dask has to pickle it."""


def _one_or_all(function: Pointwise, *values: Any) -> Any:
    """Call function, and bare a single result, as xarray expects."""
    results = function(*values)
    return results[0] if len(results) == 1 else results


def _call(function: Pointwise, count: int, *values: Any) -> tuple[Any, ...]:
    return apply(function, values, count)


def _xarray(function: Pointwise, values: Sequence[Any], count: int) -> Any:
    # Names and attributes are dropped, as "degrees_north" would be wrong on a northing.
    results = sys.modules["xarray"].apply_ufunc(
        partial(_one_or_all, partial(_call, function, count)),
        *values,
        output_core_dims=[()] * count,
        dask="allowed",
        keep_attrs="override",
    )
    results = results if count > 1 else (results,)
    for result in results:
        result.name, result.attrs = None, {}
    return results


def _part(results: tuple[Any, ...], k: int) -> Any:
    return np.asanyarray(results[k])


def _dask(function: Pointwise, values: Sequence[Any], count: int) -> Any:
    dask = sys.modules["dask.array"]
    arrays = [dask.asanyarray(value) for value in values]
    on_chunks = partial(_call, function, count)
    # A trial on no points finds the type of the results, and refuses bad input now, not later.
    metas = on_chunks(*(dask.utils.meta_from_array(array, ndim=1) for array in arrays))
    # Axes are numbered from the last, as in broadcasting, and their lengths may be unknown.
    axes = [tuple(range(array.ndim))[::-1] for array in arrays]
    pairs = (item for pair in zip(arrays, axes, strict=True) for item in pair)
    together = dask.blockwise(on_chunks, max(axes, key=len), *pairs, meta=metas[0])
    return [together.map_blocks(_part, k, meta=meta) for k, meta in enumerate(metas)]


def _nan_for_na(part: Any) -> Any:
    return part.to_numpy(np.float64, na_value=np.nan) if hasattr(part, "to_numpy") else float(part)


def _pandas(function: Pointwise, values: Sequence[Any], count: int) -> Any:
    series = sys.modules["pandas"].Series
    index = common_index([value for value in values if isinstance(value, series)])
    gaps = []

    def plain(value: Any) -> Any:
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
        if dtype.kind == "b" and value.dtype != bool:  # it has no NaN to carry a gap
            gaps.append(value.isna().to_numpy())
            return value.to_numpy(bool, na_value=False)
        if isinstance(dtype, np.dtype) or dtype.kind not in "fiu":
            return np.asarray(value.values)
        return elementwise(_nan_for_na, value.values)

    results = apply(function, list(map(plain, values)), count)
    for gap in gaps:
        for result in results:
            result[gap] = np.nan
    return [series(result, index=index, copy=False) for result in results]


def _masked(function: Pointwise, values: Sequence[Any], count: int) -> Any:
    results = function(*map(unmasked, values))
    union = np.zeros(np.shape(results[0]), bool)
    for value in values:
        if (mask := np.ma.getmask(value)) is not np.ma.nomask:
            union |= mask
    masks = [union, *(union.copy() for _ in results[1:])]
    return [np.ma.MaskedArray(*pair) for pair in zip(results, masks, strict=True)]


_CONTAINERS = (
    ("xarray", "DataArray", _xarray),
    ("dask.array", "Array", _dask),
    ("pandas", "Series", _pandas),
    ("numpy.ma", "MaskedArray", _masked),
)
"""The kinds that results keep. Each may hold or go with those after it, except for a Series."""
_PLAIN_OR_LISTED = PLAIN | SEQUENCES


@lru_cache(maxsize=256)
def _rank(kind: type) -> int:
    """Return a type's place among the containers, after them all if it is not one."""
    for rank, (module, name, _) in enumerate(_CONTAINERS):
        if issubclass(kind, getattr(sys.modules.get(module), name, ())):
            return rank
    return len(_CONTAINERS)


def _refuse_mixtures(values: Sequence[Any], leader: str) -> None:
    """Refuse values whose labels mean nothing to the container that leads."""
    for value in values:
        if is_instance_of(value, "xarray", "Dataset"):
            raise TypeError("coordinates must be variables of a Dataset, not the Dataset itself")
        if is_instance_of(value, "pandas", "Series") and leader == "Series":
            continue
        if is_instance_of(value, "pandas", "Series", "DataFrame"):
            other = "dask array" if leader == "Array" else leader
            raise TypeError(
                f"a pandas {type(value).__name__} cannot be paired with a {other}. "
                "Make them the same type, or pass its .to_numpy() to pair them by position"
            )


def _scaled(function: Pointwise, factors: Sequence[float], *values: Any, **options: Any) -> Any:
    return function(*map(scaled, values, factors), **options)


def _read(value: Any, handler: Any, expected: Expected) -> Any:
    """Return an array-like as an array, unless the leading container knows it better."""
    kind: type = type(value)
    if kind in PLAIN or _rank(kind) < len(_CONTAINERS):
        return value
    if is_instance_of(value, "xarray", "Variable"):
        return value if handler is _xarray else np.asarray(value)
    if handler is _dask and (
        hasattr(value, "chunks") or is_instance_of(value, "netCDF4", "Variable")
    ):
        return value  # it is in a file, from which dask will read a chunk at a time
    array = numbers(value, expected)
    return array if handler is None else np.asarray(array)


def _unwrapped(
    function: Pointwise, values: Sequence[Any], count: int, out: Any, units: Sequence[Expected]
) -> tuple[Any, ...]:
    """Do `apply` where some value is more than plain numbers."""
    kinds = set(map(type, values)) - PLAIN
    if any(map(may_have_a_unit, kinds)):
        values, factors = without_units(values, units)
        kinds = set(map(type, values)) - PLAIN
        if factors.count(1) < len(factors):
            function = partial(_scaled, function, factors)
    first = min(map(_rank, kinds), default=len(_CONTAINERS))
    handler = _CONTAINERS[first][2] if first < len(_CONTAINERS) else None
    if handler is None or len(kinds) > 1:
        if handler not in (None, _masked):
            _refuse_mixtures(values, _CONTAINERS[first][1])
        values = values if handler is _xarray else paired(values)
        values = [_read(value, handler, _expected(units, k)) for k, value in enumerate(values)]
    if handler is None:
        return function(*values) if out is None else function(*values, out=out)
    if out is not None:
        raise TypeError("out cannot be used with masked, labelled or lazy arrays")
    return tuple(handler(function, values, count))


def _expected(units: Sequence[Expected], k: int) -> Expected:
    return units[k] if k < len(units) else None


def apply(
    function: Pointwise,
    values: Sequence[Any],
    count: int,
    out: Any = None,
    units: Sequence[Expected] = (),
) -> tuple[Any, ...]:
    """Call a function with `count` results, and put them in the kind of container it was given.

    `units` says what the function expects of each value. Values beyond its end are not checked.
    The function gets scalars, arrays or `Deferred` arrays, all of which `blocks` takes.
    """
    if not PLAIN.issuperset(map(type, values)):
        if not _PLAIN_OR_LISTED.issuperset(map(type, values)):
            return _unwrapped(function, values, count, out, units)
        values = list(values)
        for k, value in enumerate(values):
            if type(value) in SEQUENCES:
                values[k] = from_sequence(value, _expected(units, k))
    return function(*values) if out is None else function(*values, out=out)
