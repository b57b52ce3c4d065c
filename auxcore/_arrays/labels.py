"""Pairing values by their labels, or refusing them where position would pair them wrongly."""

from collections.abc import Sequence
from functools import reduce
from typing import Any

from auxcore._arrays.optional import is_instance_of
from auxcore._checks import warn


def common_index(series: Sequence[Any]) -> Any:
    """Return the index that Series share, or else the union of their labels."""
    first = series[0].index
    if all(other.index is first or first.equals(other.index) for other in series[1:]):
        return first
    index = reduce(lambda a, b: a if a.index.equals(b.index) else a.align(b)[0], series).index
    if not index.is_unique and not all(s.index.is_unique or s.index.equals(index) for s in series):
        raise ValueError(
            "Series whose indexes differ and have duplicate labels cannot be paired by label. "
            "To pair them by position, pass their .to_numpy()"
        )
    return index


def _in_order_of(first: Any, frame: Any) -> Any:
    """Return a DataFrame with its rows and columns in the order of another's."""
    for axis in "index", "columns":
        wanted, labels = getattr(first, axis), getattr(frame, axis)
        if wanted.equals(labels):
            continue
        if labels.is_unique and wanted.is_unique and set(labels) == set(wanted):
            frame = frame.reindex(**{axis: wanted})
        # Columns with names of their own, such as lon_1, lon_2 and lat_1, lat_2, go by position.
        elif axis == "index" or any(
            label in wanted and label != facing
            for label, facing in zip(labels, wanted, strict=False)
        ):
            raise ValueError(
                f"the DataFrames have different labels in their {axis}. Align them first, or "
                "pass their .to_numpy() to pair them by position"
            )
    return frame


def _clash(dimensions: Sequence[tuple[Any, ...]]) -> str:
    """Name two sets of dimensions that broadcasting by position would mix up, if there are any."""
    longest = max(dimensions, key=len, default=())
    odd = [names for names in dimensions if names != longest[len(longest) - len(names) :]]
    return f"dimensions {longest} and {odd[0]}" if odd else ""


def paired(values: Sequence[Any]) -> list[Any]:
    """Return values whose labels the results will not keep, fit to be paired by position."""
    if clash := _clash(
        [value.dims for value in values if is_instance_of(value, "xarray", "Variable")]
    ):
        raise ValueError(
            f"xarray Variables with {clash} cannot be paired by position. Wrap them in "
            "xr.DataArray to broadcast them by name"
        )
    if clash := _clash([v.dimensions for v in values if is_instance_of(v, "netCDF4", "Variable")]):
        warn(
            f"netCDF variables with {clash} were paired by position. If they are the axes of a "
            "grid, pass np.meshgrid of their values"
        )
    frames = [value for value in values if is_instance_of(value, "pandas", "DataFrame")]
    return [
        _in_order_of(frames[0], v) if is_instance_of(v, "pandas", "DataFrame") else v
        for v in values
    ]
