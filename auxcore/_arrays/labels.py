"""Aligning labelled inputs, so that pairing their values by position pairs the right ones."""

from collections.abc import Sequence
from typing import Any

from auxcore._arrays.optional import is_instance_of
from auxcore._checks import warn


def common_index(series: Sequence[Any]) -> Any:
    """Return the index that pandas Series share, or else the union of their labels."""
    first = series[0].index
    if all(other.index is first or first.equals(other.index) for other in series[1:]):
        return first
    aligned = series[0]
    for other in series[1:]:
        if not aligned.index.equals(other.index):
            aligned, _ = aligned.align(other)
    index = aligned.index
    if not index.is_unique and not all(s.index.is_unique or s.index.equals(index) for s in series):
        raise ValueError(
            "Series whose indexes differ and have duplicate labels cannot be paired by label. "
            "To pair them by position, pass their .to_numpy()"
        )
    return index


def _reordered_like(first: Any, frame: Any) -> Any:
    """Return a DataFrame with its rows and columns in the order of those of `first`."""
    for axis in "index", "columns":
        wanted, labels = getattr(first, axis), getattr(frame, axis)
        if wanted.equals(labels):
            continue
        if labels.is_unique and wanted.is_unique and set(labels) == set(wanted):
            frame = frame.reindex(**{axis: wanted})
        # Columns with unrelated names, such as lon_1, lon_2 and lat_1, lat_2, pair by position.
        elif axis == "index" or _shares_a_label_out_of_place(labels, wanted):
            raise ValueError(
                f"the DataFrames have different labels in their {axis}. Align them first, or "
                "pass their .to_numpy() to pair them by position"
            )
    return frame


def _shares_a_label_out_of_place(labels: Any, others: Any) -> bool:
    """Tell whether some label is among the others too, but at a different position."""
    pairs = zip(labels, others, strict=False)
    return any(label in others and label != other for label, other in pairs)


def _dimension_conflict(dimensions: Sequence[tuple[Any, ...]]) -> str | None:
    """Describe two inputs whose named dimensions NumPy's broadcasting would mix up, if any do."""
    longest = max(dimensions, key=len, default=())
    for names in dimensions:
        if names != longest[len(longest) - len(names) :]:
            return f"dimensions {longest} and {names}"
    return None


def align_for_position(values: Sequence[Any]) -> list[Any]:
    """Prepare inputs to be paired by position, where the results will not keep their labels.

    DataFrames are reordered to match the first of them. Conflicting dimensions are an error among
    xarray Variables, and give a warning among netCDF variables.
    """
    variables = [value for value in values if is_instance_of(value, "xarray", "Variable")]
    if conflict := _dimension_conflict([variable.dims for variable in variables]):
        raise ValueError(
            f"xarray Variables with {conflict} cannot be paired by position. Wrap them in "
            "xr.DataArray to broadcast them by name"
        )
    variables = [value for value in values if is_instance_of(value, "netCDF4", "Variable")]
    if conflict := _dimension_conflict([variable.dimensions for variable in variables]):
        warn(
            f"netCDF variables with {conflict} were paired by position. If they are the axes of a "
            "grid, pass np.meshgrid of their values"
        )
    aligned = list(values)
    frames = [k for k, value in enumerate(values) if is_instance_of(value, "pandas", "DataFrame")]
    for k in frames[1:]:
        aligned[k] = _reordered_like(values[frames[0]], values[k])
    return aligned
