"""`add_lonlat`: the longitude and latitude of each point of a projected xarray object."""

import sys
from collections.abc import Hashable
from functools import partial
from typing import Any, TypeVar

import numpy as np

from auxcore._runtime import is_instance_of
from projections._readers.cf.grids import geographic_quantity, parse_grid_mapping_attribute
from projections._readers.cf.read import read_grids, several_grids_error
from projections._readers.cf.variables import DatasetMetadata, metadata_of
from projections._readers.warnings import read_and_warn
from projections.raster._missing import ENCODING_ATTRIBUTES
from projections.raster._types import is_labelled

Labelled = TypeVar("Labelled")
_Dims = tuple[Hashable, ...]

_NEW_COORDINATES = {
    "lon": {"standard_name": "longitude", "long_name": "longitude", "units": "degrees_east"},
    "lat": {"standard_name": "latitude", "long_name": "latitude", "units": "degrees_north"},
}
"""The name and the attributes of each coordinate that is added."""


def _check_names_are_free(
    dataset: Any, metadata: DatasetMetadata, dims: _Dims, warnings: list[Warning]
) -> None:
    """Raise if `lon` or `lat` is in use, unless it is a longitude or latitude of the same points.

    Such a variable will be replaced, so it gets a warning.
    """
    for name, attributes in _NEW_COORDINATES.items():
        if name in dataset.dims or name == metadata.subject.name:
            raise ValueError(f"the name {name!r} is taken: rename that dimension or variable")
        existing, quantity = metadata.variables.get(name), attributes["standard_name"]
        if existing is None:
            continue
        if geographic_quantity(existing) != quantity or set(existing.dims) != set(dims):
            raise ValueError(
                f"there is already a variable {name!r}, which is not labelled as the {quantity} of "
                "these points: rename it, or remove it with drop_vars"
            )
        message = f"the existing {name!r} is replaced; to keep it, rename it first"
        warnings.append(UserWarning(message))


def decoded(variable: Any) -> Any:
    """Return one of xarray's variables with any packing and fill value of CF's applied."""
    encoding = {key: variable.attrs[key] for key in ENCODING_ATTRIBUTES if key in variable.attrs}
    if not encoding:
        return variable.to_base_variable()
    xarray = sys.modules["xarray"]
    packed = xarray.Dataset({"packed": (variable.dims, variable.data, encoding)})
    return xarray.decode_cf(packed).variables["packed"]


def _decoded_values(coordinate: Any, dims: _Dims, chunks: dict[Hashable, Any]) -> Any:
    """Return a coordinate's decoded values, shaped to broadcast along `dims`.

    If `chunks` is not empty, they are a dask array with those chunks.
    """
    variable = coordinate.to_base_variable()
    if chunks:
        variable = variable.chunk({dim: chunks[dim] for dim in variable.dims if dim in chunks})
    values = decoded(variable).set_dims(dims).data
    if not chunks:
        return values
    # If dask were left to broadcast x with y, it would warn of the number of chunks.
    chunk_sizes = tuple(chunks[dim] for dim in dims)
    shape = tuple(sum(sizes) for sizes in chunk_sizes)
    return sys.modules["dask.array"].broadcast_to(values, shape, chunk_sizes)


def _data_variables_on(dataset: Any, dims: _Dims) -> list[Any]:
    """Return the data variables of a Dataset or a DataArray that have all these dimensions."""
    if is_instance_of(dataset, "xarray", "DataArray"):
        variables = [dataset.variable]
    else:
        variables = [dataset.variables[name] for name in dataset.data_vars]
    return [variable for variable in variables if set(dims) <= set(variable.dims)]


def _chunks_of(variables: list[Any]) -> dict[Hashable, Any]:
    """Return the chunks of the first variable that is a dask array, or {} if none is."""
    for variable in variables:
        if variable.chunks:
            return dict(variable.chunksizes)
    return {}


def _update_coordinates_attribute(variable: Any, dataset: Any) -> None:
    """List all of a variable's auxiliary coordinates in its CF attribute `coordinates`.

    Otherwise xarray would write the old attribute to a file, without `lon` and `lat`.
    """
    if "coordinates" in variable.attrs:
        # The attribute was not decoded, so the names in it may be those of data variables.
        holder = variable.attrs
        names = (holder["coordinates"] or "").split()
    else:
        holder = variable.encoding
        listed = (holder.get("coordinates") or "").split()
        names = [name for name in listed if name in dataset.coords]
    mappings = parse_grid_mapping_attribute(variable.encoding.get("grid_mapping") or "")
    for name, coordinate in dataset.coords.variables.items():
        is_auxiliary = name not in dataset.dims and name not in mappings
        if is_auxiliary and set(coordinate.dims) <= set(variable.dims):
            names.append(str(name))
    holder["coordinates"] = " ".join(dict.fromkeys(names))


def _with_lonlat(dataset: Any, metadata: DatasetMetadata, warnings: list[Warning]) -> Any:
    """Return the dataset as `add_lonlat` does, but append any warnings to `warnings`."""
    (grid, *other_grids), projection, y_factor = read_grids(metadata, None, warnings)
    if grid.x is None or grid.y is None:
        axis = "x" if grid.x is None else "y"
        raise ValueError(
            f"{metadata.subject.name} has no {axis} coordinate for {grid.mapping.name}: give one "
            f"the standard_name 'projection_{axis}_coordinate'"
        )
    for other in other_grids:
        if other.x is not grid.x or other.y is not grid.y:
            raise several_grids_error(grid, other)

    # The new coordinates have the dimensions of y and x, in the order that the data has them.
    grid_dims = (*grid.y.dims, *grid.x.dims)
    data_dims = () if grid.data is None else grid.data.dims
    dims = tuple(dim for dim in dict.fromkeys([*data_dims, *grid_dims]) if dim in grid_dims)
    _check_names_are_free(dataset, metadata, dims, warnings)

    chunks = _chunks_of(_data_variables_on(dataset, dims))
    variables = dataset.variables if metadata.is_dataset else dataset.coords.variables
    x = _decoded_values(variables[grid.x.name], dims, chunks)
    y = _decoded_values(variables[grid.y.name], dims, chunks)
    if y_factor != 1:
        y = y.astype(np.float64) * y_factor
    lon, lat = projection.inverse(x, y)
    result = dataset.copy(deep=False).assign_coords(
        lon=(dims, lon, dict(_NEW_COORDINATES["lon"])),
        lat=(dims, lat, dict(_NEW_COORDINATES["lat"])),
    )
    for variable in _data_variables_on(result, dims):
        _update_coordinates_attribute(variable, result)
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
    metadata = metadata_of(dataset) if is_labelled(dataset) else None
    if metadata is None:
        raise TypeError(f"an xarray Dataset or DataArray is needed, not {type(dataset).__name__}")
    result: Labelled = read_and_warn(partial(_with_lonlat, dataset, metadata))
    return result
