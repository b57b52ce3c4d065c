"""Reading the coordinates and the values that `field`, `contour` and `quiver` are given."""

import math
from collections.abc import Hashable
from typing import Any

import numpy as np

from auxcore._runtime import is_instance_of, plain_doubles
from projections._frame.interface import period_of
from projections._projection import Projection
from projections._readers.cf.geographic import find_lonlat
from projections._readers.cf.variables import metadata_of
from projections.plot._grids import CurvilinearGrid, DataGrid, RegularGrid, lonlat_on_map
from projections.plot._region import Array, Region
from projections.raster._coordinates import Spacing, spacing_of
from projections.raster._labelled_grid import read_labelled_grid
from projections.raster._lonlat import decoded
from projections.raster._pixels import PixelGrid

_COLOUR_DIMENSIONS = "band", "bands", "channel", "color", "colour", "rgb", "rgba"


def read_field(
    region: Region,
    source: Projection | None,
    lon: Any,
    lat: Any,
    values: Any,
    *,
    takes_colours: bool = False,
) -> tuple[DataGrid, Array]:
    """Return a grid and its values, from coordinates and values or from a DataArray in `lon`.

    The values have rows and columns, with NaN for what is missing. Colours have a third axis, of
    red, green, blue and opacity from 0 to 1. `source` is the projection of the grid's x and y.
    """
    if lat is None and values is None and _is_data_array(lon):
        if source is not None:
            raise ValueError(
                "a lone DataArray states its own CRS: with projection=, give x, y and the values"
            )
        return _read_data_array(region, lon, takes_colours)
    if lat is None or values is None:
        raise TypeError("give lon, lat and the values, or one DataArray that has its coordinates")

    if _is_data_array(lon) and _is_data_array(lat):
        lon, lat, values = _align_dimensions(lon, lat, values, takes_colours)
    x, y, numbers = plain_doubles(lon), plain_doubles(lat), plain_doubles(values)
    shape = numbers.shape
    if takes_colours and numbers.ndim == 3 and shape[2] in (3, 4):
        shape, numbers = shape[:2], _as_rgba(numbers, np.asarray(values).dtype)
    fits = shape == (len(y), len(x)) if x.ndim == y.ndim == 1 else shape == x.shape == y.shape
    if not fits or len(shape) != 2 or min(shape) < 2:
        raise ValueError(
            f"values of shape {np.shape(values)} do not fit lon {x.shape} and lat {y.shape}: "
            "give at least 2 × 2, with a row for each latitude and a column for each longitude"
        )
    numbers[np.isinf(numbers)] = np.nan
    if x.ndim == 2:
        return CurvilinearGrid(*lonlat_on_map(region, source, x, y)), numbers

    x_name, y_name = ("lon", "lat") if source is None else ("x", "y")
    across, down = _spacing(x_name, x, period_of(source)), _spacing(y_name, y, math.inf)
    affine = across.step, 0.0, across.edge, 0.0, down.step, down.edge
    pixels = PixelGrid(source, affine, (len(y), len(x)), down.centres, across.centres)
    return RegularGrid(pixels), np.roll(numbers, -across.roll, axis=1)


def _spacing(name: str, centres: Array, period: float) -> Spacing:
    """Return the spacing along an axis. Unlike a raster's, it may have steps of any size."""
    unwrapped = centres if period == math.inf else np.unwrap(centres, period=period)
    steps = np.diff(unwrapped)
    is_steady = (steps > 0).all() or (steps < 0).all()
    try:
        return spacing_of(name, unwrapped if is_steady else centres, period, None)
    except ValueError:
        if not is_steady:
            raise ValueError(f"{name} must rise or fall steadily") from None
    step = float(steps.mean())
    edge = float(unwrapped[0]) - step / 2
    return Spacing(step, edge, (unwrapped - edge) / step)


def _read_data_array(region: Region, data: Any, takes_colours: bool) -> tuple[DataGrid, Array]:
    """Return the grid and the values of a DataArray, by its grid mapping or its lon and lat."""
    data = data.squeeze()
    try:
        labelled = read_labelled_grid(data)
    except ValueError as error:
        metadata = metadata_of(data)
        assert metadata is not None
        lon, lat = find_lonlat(metadata)
        if lon is None or lat is None or not len(lon.dims) == len(lat.dims) == 2:
            error.add_note("In place of source=, a map takes x, y, the values and projection=.")
            raise
        # A raster cannot be curvilinear, but a map can draw that.
        dims = tuple(lon.dims)
        x, y = (_unpacked(data[each.name].transpose(*dims)) for each in (lon, lat))
        grid = CurvilinearGrid(*lonlat_on_map(region, None, x, y))
        return grid, _unpacked(_in_order_of(dims, data, takes_colours))
    values = _unpacked(_in_order_of(labelled.dims, data, takes_colours))
    return RegularGrid(labelled.pixels), np.roll(values, -labelled.roll, axis=1)


def _unpacked(data: Any) -> Array:
    """Return a DataArray's numbers or colours, with its packing and its nodata value applied."""
    marks = [data.attrs[name] for name in ("_FillValue", "nodata") if name in data.attrs]
    raw = plain_doubles(data)
    is_missing = np.isin(raw, plain_doubles([mark for mark in marks if mark is not None]))
    if data.ndim == 2:
        numbers = plain_doubles(decoded(data.variable).values)
        return np.where(is_missing | np.isinf(numbers), np.nan, numbers)
    # A nodata value of 0 marks black pixels, and not those that merely have no red.
    raw[is_missing[..., :3].all(axis=-1)] = np.nan
    return _as_rgba(raw, data.dtype)


def _as_rgba(colours: Array, dtype: np.dtype[Any]) -> Array:
    """Return RGB or RGBA as RGBA from 0 to 1. A pixel with a missing channel is transparent."""
    full = 255 if dtype.kind in "iu" else 1
    if (colours < 0).any() or (colours > full).any():
        raise ValueError(
            "RGB and RGBA must be floats from 0 to 1 or integers from 0 to 255, but these are "
            f"{dtype} from {np.nanmin(colours):g} to {np.nanmax(colours):g}: scale or clip them"
        )
    rgba = np.ones((*colours.shape[:2], 4))
    rgba[..., : colours.shape[2]] = colours / full
    rgba[np.isnan(colours).any(axis=-1)] = 0
    return rgba


def _in_order_of(dims: tuple[Hashable, ...], values: Any, takes_colours: bool) -> Any:
    """Return a DataArray with only the grid's dimensions, and then that of its colours if any."""
    values = values.squeeze([d for d in values.dims if d not in dims and values.sizes[d] == 1])
    further = [name for name in values.dims if name not in dims]
    for name in further:
        # Three times or three levels must not pass for red, green and blue.
        is_named_so = str(name).lower() in _COLOUR_DIMENSIONS
        is_bare_and_last = name == values.dims[-1] and name not in values.coords and name != "time"
        holds_colours = values.sizes[name] in (3, 4) and (is_named_so or is_bare_and_last)
        if not (takes_colours and holds_colours and len(further) == 1):
            raise ValueError(f"values have a further dimension, {name!r}: select one of it")
    return values.transpose(*dims, ...)


def _is_data_array(value: Any) -> bool:
    return is_instance_of(value, "xarray", "DataArray")


def _align_dimensions(lon: Any, lat: Any, values: Any, takes_colours: bool) -> tuple[Any, Any, Any]:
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
        values = _sort_like(_sort_like(values, lon), lat)
        values = _in_order_of(dims, values, takes_colours)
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
