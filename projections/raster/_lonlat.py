"""Longitudes and latitudes for the points of an xarray object."""

import sys
from collections.abc import Hashable
from functools import partial
from typing import Any, TypeVar

import numpy as np

from auxcore._runtime import is_instance_of
from projections._readers.cf.grids import geographic_kind, named_mappings
from projections._readers.cf.read import read_grids, several_grids_error
from projections._readers.cf.variables import DatasetMetadata, metadata_of
from projections._readers.warnings import read_and_warn
from projections._warnings import (
    DefinitionWarning,
)

Labelled = TypeVar("Labelled")
_Dims = tuple[Hashable, ...]

_LABELS = {
    "lon": {"standard_name": "longitude", "long_name": "longitude", "units": "degrees_east"},
    "lat": {"standard_name": "latitude", "long_name": "latitude", "units": "degrees_north"},
}
_ENCODED = frozenset({"scale_factor", "add_offset", "_FillValue", "missing_value", "_Unsigned"})


def _check_names(
    dataset: Any, contents: DatasetMetadata, dims: _Dims, notes: list[Warning]
) -> None:
    """Only a longitude or a latitude of the same points may give way to ours."""
    for name, labels in _LABELS.items():
        kind, old = labels["standard_name"], contents.variables.get(name)
        if name in dataset.dims or name == contents.own.name:
            raise ValueError(f"the name {name!r} is taken: rename that dimension or variable")
        if old and (geographic_kind(old) != kind or set(old.dims) != set(dims)):
            raise ValueError(
                f"there is already a variable {name!r}, which is not labelled as the {kind} of "
                "these points: rename it, or remove it with drop_vars"
            )
        if old:
            notes.append(
                DefinitionWarning(f"the existing {name!r} is replaced; to keep it, rename it first")
            )


def _values(coordinate: Any, dims: _Dims, chunks: dict[Hashable, Any]) -> Any:
    """Return a coordinate's decoded numbers, shaped to broadcast along the dimensions."""
    xarray, variable = sys.modules["xarray"], coordinate.to_base_variable()
    if chunks:
        variable = variable.chunk({dim: chunks[dim] for dim in variable.dims if dim in chunks})
    if encoded := {name: variable.attrs[name] for name in _ENCODED & variable.attrs.keys()}:
        packed = xarray.Dataset({"packed": (variable.dims, variable.data, encoded)})
        variable = xarray.decode_cf(packed).variables["packed"]
    values = variable.set_dims(dims).data
    if not chunks:
        return values
    # If dask were left to broadcast x with y, it would warn of the number of chunks.
    sizes = tuple(chunks[dim] for dim in dims)
    return sys.modules["dask.array"].broadcast_to(values, tuple(map(sum, sizes)), sizes)


def _data_variables(dataset: Any) -> list[Any]:
    if is_instance_of(dataset, "xarray", "DataArray"):
        return [dataset.variable]
    return [dataset.variables[name] for name in dataset.data_vars]


def _list_coordinates(variable: Any, dataset: Any) -> None:
    """Set the `coordinates` attribute, since xarray would write the old one if there is one."""
    holder = variable.attrs if "coordinates" in variable.attrs else variable.encoding
    old = [name for name in (holder.get("coordinates") or "").split() if name in dataset.coords]
    if holder is variable.attrs:  # they were not decoded, so they may be data variables
        old = (holder["coordinates"] or "").split()
    mappings = named_mappings(variable.encoding.get("grid_mapping") or "")
    auxiliary = [
        str(name)
        for name, coordinate in dataset.coords.variables.items()
        if name not in (*dataset.dims, *mappings) and set(coordinate.dims) <= set(variable.dims)
    ]
    holder["coordinates"] = " ".join(dict.fromkeys([*old, *auxiliary]))


def _with_lonlat(dataset: Any, contents: DatasetMetadata, notes: list[Warning]) -> Any:
    (grid, *others), projection, y_factor = read_grids(contents, None, notes)
    if not grid.x or not grid.y:
        axis = "y" if grid.x else "x"
        raise ValueError(
            f"{contents.own.name} has no {axis} coordinate for {grid.mapping.name}: give one the "
            f"standard_name 'projection_{axis}_coordinate'"
        )
    for other in others:
        if not (other.x is grid.x and other.y is grid.y):
            raise several_grids_error(grid, other)
    spanned = dict.fromkeys([*grid.y.dims, *grid.x.dims])
    data = [each for each in _data_variables(dataset) if spanned.keys() <= set(each.dims)]
    order = grid.data.dims if grid.data else ()
    dims = tuple(dim for dim in dict.fromkeys([*order, *spanned]) if dim in spanned)
    _check_names(dataset, contents, dims, notes)

    chunks = next((dict(each.chunksizes) for each in data if each.chunks), {})
    variables = dataset.variables if contents.is_dataset else dataset.coords.variables
    x, y = (_values(variables[axis.name], dims, chunks) for axis in (grid.x, grid.y))
    angles = projection.inverse(x, y if y_factor == 1 else y.astype(np.float64) * y_factor)
    result = dataset.copy(deep=False).assign_coords(
        {
            name: (dims, values, dict(labels))
            for (name, labels), values in zip(_LABELS.items(), angles, strict=True)
        }
    )
    for variable in _data_variables(result):
        if spanned.keys() <= set(variable.dims):
            _list_coordinates(variable, result)
    return result


def add_lonlat(dataset: Labelled) -> Labelled:
    """Return an xarray Dataset or DataArray with the coordinates `lon` and `lat` added.

    The grid mapping, x and y are found as by `from_cf`. The angles are in degrees on the grid's own
    datum, and NaN off the map. They have the data's order of dimensions, and where the data is a
    dask array they are lazy, with its chunks. The input is not changed.

    >>> import xarray
    >>> from projections import utm
    >>> km = {"units": "km"}
    >>> grid = xarray.Dataset(
    ...     {"rain": (("y", "x"), [[0.2, 1.4]], {"grid_mapping": "crs"})},
    ...     {"x": ("x", [500, 600], km), "y": ("y", [0], km),
    ...      "crs": ((), 0, {"crs_wkt": utm(33).to_crs().to_wkt()})},
    ... )
    >>> add_lonlat(grid).lon.values.round(4)
    array([[15.    , 15.8986]])
    """
    contents = (
        metadata_of(dataset) if is_instance_of(dataset, "xarray", "Dataset", "DataArray") else None
    )
    if contents is None:
        raise TypeError(f"an xarray Dataset or DataArray is needed, not {type(dataset).__name__}")
    result: Labelled = read_and_warn(partial(_with_lonlat, dataset, contents))
    return result
