"""What a variable's attributes say about missing values. Rasters and maps both read them here."""

import contextlib
from collections.abc import Hashable, Iterable, Mapping
from typing import Any

import numpy as np

from auxcore._runtime import warn

NODATA_ATTRIBUTES = "_FillValue", "missing_value", "nodata", "nodatavals"
VALID_RANGE_ATTRIBUTES = "valid_range", "valid_min", "valid_max"
ENCODING_ATTRIBUTES = "scale_factor", "add_offset", "_FillValue", "missing_value", "_Unsigned"
"""The attributes that xarray applies, and moves to a variable's encoding, when it decodes it."""
_VALUES_AT_A_TIME = 2**16


def values_and_nodata(
    values: Any, variable: Any, given: Any, name: Hashable
) -> tuple[Any, tuple[Any, ...]]:
    """Return an xarray variable's array, unsigned if it says so, and the values that mean missing.

    `given` is the caller's `nodata`.
    """
    stated = [variable.attrs[key] for key in NODATA_ATTRIBUTES if key in variable.attrs]
    is_unsigned = values.dtype.kind == "i" and _is_unsigned(variable.attrs)
    marks = checked_nodata(given, stated, values.dtype, name, is_unsigned=is_unsigned)
    return _as_unsigned(values) if is_unsigned else values, marks


def checked_nodata(
    given: Any,
    stated: Iterable[Any],
    dtype: np.dtype[Any],
    name: Hashable,
    *,
    is_unsigned: bool = False,
) -> tuple[Any, ...]:
    """Return the caller's mark for missing, and then those of the attributes, in a dtype.

    `is_unsigned` is whether the dtype's signed integers stand for unsigned ones.
    """
    if dtype.kind not in "iuf":
        return ()
    in_dtype = _in_unsigned_dtype if is_unsigned else _in_dtype
    marks = []
    if given is not None:
        mark = in_dtype(given, dtype)
        if mark is None:
            raise ValueError(
                f"nodata={given!r} is not a number that {dtype} can hold, as in {name}"
            )
        marks.append(mark)
    # An attribute that the dtype cannot hold marks no pixel.
    for values in stated:
        with contextlib.suppress(TypeError, ValueError):
            numbers = float(values) if isinstance(values, str) else values
            marks += [in_dtype(value, dtype) for value in np.ravel(numbers)]
    return tuple(dict.fromkeys(mark for mark in marks if mark is not None))


def _in_dtype(value: Any, dtype: np.dtype[Any]) -> Any:
    """Return a number in a dtype, or None if it is no number or does not fit."""
    array = np.asarray(value)
    if array.shape != () or array.dtype.kind not in "iuf":
        return None
    with np.errstate(invalid="ignore", over="ignore"):
        converted = array.astype(dtype)[()]
    fits = np.isinf(converted) == np.isinf(array) if dtype.kind == "f" else converted == array
    return converted if fits else None


def _in_unsigned_dtype(value: Any, signed: np.dtype[Any]) -> Any:
    """Return a mark as unsigned. It may be written either way: in one byte, −1 and 255 are one."""
    mark = _in_dtype(value, signed)
    if mark is None:
        return _in_dtype(value, np.dtype(f"u{signed.itemsize}"))
    return _as_unsigned(mark)


def _is_unsigned(attributes: Mapping[Hashable, Any]) -> bool:
    return str(attributes.get("_Unsigned")).lower() == "true"


def _as_unsigned(integers: Any) -> Any:
    return integers.view(integers.dtype.str.replace("i", "u"))


def warn_if_outside_valid_range(
    values: Any, marks: tuple[Any, ...], variable: Any, name: Hashable
) -> None:
    """Warn of values that CF would call missing. Dask's arrays and memory maps are not read.

    They are not masked, since many files have a wrong range, and arithmetic leaves it stale.
    """
    is_in_memory = isinstance(values, np.ndarray) and not isinstance(values, np.memmap)
    if not is_in_memory or values.dtype.kind not in "iuf":
        return
    limits = _valid_range(variable, values.dtype)
    if limits is None:
        return
    low, high = limits
    count_inside = count_outside = 0
    flags: Any = ["external_loop", "buffered", "zerosize_ok"]
    for run in np.nditer(values, flags, buffersize=_VALUES_AT_A_TIME):
        numbers = np.asarray(run)
        count_inside += int(np.count_nonzero((numbers >= low) & (numbers <= high)))
        outside = numbers[(numbers < low) | (numbers > high)]
        count_outside += int(np.count_nonzero(~np.isin(outside, marks)))
    # A range that holds no value at all is in other units, as when the packing has been forgotten.
    if count_outside and count_inside:
        warn(
            f"{name} is outside its valid range, {low:g} to {high:g}, in {count_outside:,} of its "
            "values, and they are used as data. If they are missing, mask them, as with "
            f"data.where((data >= {low:g}) & (data <= {high:g})). If the range is wrong, delete "
            "the attributes valid_range, valid_min and valid_max"
        )


def _valid_range(variable: Any, dtype: np.dtype[Any]) -> tuple[float, float] | None:
    """Return the least and the greatest valid value, in the units that the array has now."""
    attributes, encoding = variable.attrs, variable.encoding
    if attributes.keys().isdisjoint(VALID_RANGE_ATTRIBUTES):
        return None
    stated = list(np.ravel(attributes.get("valid_range", ())))
    if len(stated) != 2:
        stated = [attributes.get("valid_min"), attributes.get("valid_max")]

    limits, are_integers = [-np.inf, np.inf], True
    for k, limit in enumerate(map(np.ravel, stated)):
        if limit.size != 1 or limit.dtype.kind not in "iuf":
            continue
        if limit.dtype.kind == "i" and _is_unsigned(encoding | attributes):
            limit = _as_unsigned(limit.astype(encoding.get("dtype", dtype)))
        limits[k] = float(limit[0])
        are_integers &= limit.dtype.kind != "f"

    # CF gives the range in packed numbers, but a range of floats is usually in unpacked ones.
    low, high = limits
    if is_packed(encoding):
        scale, offset = packing_of(encoding)
        if are_integers:
            low, high = sorted([low * scale + offset, high * scale + offset])
        if np.dtype(encoding.get("dtype", int)).kind != "f":
            low, high = low - abs(scale) / 2, high + abs(scale) / 2  # unpacking rounds
    elif not are_integers and dtype.kind != "f":
        scale, offset = packing_of(attributes)
        packed = (np.array(limits) - offset) / (scale or 1)
        low, high = sorted(packed.round(3).tolist())
    if dtype.kind == "f":
        largest = float(np.finfo(dtype).max)
        low, high = (-np.inf if low < -largest else low), (np.inf if high > largest else high)
    return low, high


def is_packed(attributes: Mapping[Hashable, Any]) -> bool:
    """Tell whether attributes, or an encoding, state CF's scale factor or offset."""
    return "scale_factor" in attributes or "add_offset" in attributes


def packing_of(attributes: Mapping[Hashable, Any]) -> tuple[float, float]:
    """Return CF's scale factor and offset, which are 1 and 0 if they are not stated."""
    scale, offset = attributes.get("scale_factor", 1), attributes.get("add_offset", 0)
    return float(np.ravel(scale)[0]), float(np.ravel(offset)[0])
