"""Reading the coordinates and the values that `Map.field` is given."""

from typing import Any

import numpy as np

from auxcore._runtime import is_instance_of, plain_doubles
from projections.plot._region import Array


def read_field(lon: Any, lat: Any, values: Any) -> tuple[Array, Array, Any]:
    """Return a grid's coordinates, both 1-D or both 2-D, and its values as a 2-D masked array."""
    if _is_data_array(lon) and _is_data_array(lat):
        lon, lat, values = _align_dimensions(lon, lat, values)
    lon, lat, values = plain_doubles(lon), plain_doubles(lat), plain_doubles(values)
    if lon.ndim == lat.ndim == 1:
        fits = values.shape == (len(lat), len(lon))
    else:
        fits = values.shape == lon.shape == lat.shape
    if not fits or values.ndim != 2 or min(values.shape) < 2:
        raise ValueError(
            f"values of shape {values.shape} do not fit lon {lon.shape} and lat {lat.shape}: "
            "give at least 2 × 2, with a row for each latitude and a column for each longitude"
        )
    return lon, lat, np.ma.masked_invalid(values)


def _is_data_array(value: Any) -> bool:
    return is_instance_of(value, "xarray", "DataArray")


def _align_dimensions(lon: Any, lat: Any, values: Any) -> tuple[Any, Any, Any]:
    """Put the dimensions of DataArrays, and the labels along each, in the same order.

    What cannot be matched by name is returned as it is, for the caller to check by its shape.
    """
    lon, lat = lon.squeeze(), lat.squeeze()
    dims = tuple(dict.fromkeys(lat.dims + lon.dims))  # each name once, with the latitude's first
    if len(dims) != 2:
        return lon, lat, values

    if lon.ndim == 2 or lat.ndim == 2:
        # The grid is curvilinear. Both coordinates get both dimensions.
        dims = lon.dims if lon.ndim == 2 else lat.dims
        lat = _sort_like(lat, lon)
        lon, lat = lon.broadcast_like(lat), lat.broadcast_like(lon)
        lon, lat = lon.transpose(*dims), lat.transpose(*dims)

    if _is_data_array(values) and set(dims) <= set(values.dims):
        extra_dims = [name for name in values.dims if name not in dims]
        for name in extra_dims:
            if values.sizes[name] != 1:
                raise ValueError(f"values have a further dimension, {name!r}: select one of it")
        values = values.squeeze(extra_dims)
        values = _sort_like(_sort_like(values, lon), lat).transpose(*dims)
    return lon, lat, values


def _sort_like(array: Any, model: Any) -> Any:
    """Sort a DataArray as another is, along each dimension where they have the same labels."""
    for name in set(array.dims) & set(array.indexes) & set(model.indexes):
        labels, model_labels = array.indexes[name], model.indexes[name]
        if labels.equals(model_labels):
            continue
        if labels.is_unique and set(labels) == set(model_labels):
            array = array.sel({name: model_labels})
    return array
