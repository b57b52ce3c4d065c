"""Reading the coordinates and the values that `field`, `contour` and `quiver` are given."""

import math
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from auxcore._runtime import plain_doubles
from projections._frame.interface import period_of
from projections._frame.units import DEGREES
from projections._projection import Projection
from projections._readers.cf.geographic import find_lonlat
from projections._readers.cf.variables import metadata_of
from projections.plot._cells import unit_vectors
from projections.plot._grids import CurvilinearGrid, DataGrid, RegularGrid, lonlat_on_map
from projections.plot._labels import is_data_array, sort_like
from projections.plot._region import Array, Region
from projections.raster._coordinates import Spacing, find_gaps, spacing_of
from projections.raster._labelled_grid import pixels_along, read_labelled_grid
from projections.raster._missing import packing_of, values_and_nodata, warn_if_outside_valid_range
from projections.raster._units import in_units

_MAX_OVERSHOOT = 10
"""In degrees. Rows that run further beyond a pole than this are not latitudes."""
_LINES_TO_MEASURE = 16
"""About so many rows or columns of a curvilinear grid are measured to find its gaps."""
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
    if lat is None and values is None and is_data_array(lon):
        if source is not None:
            raise ValueError(
                "a lone DataArray states its own CRS: with projection=, give x, y and the values"
            )
        return _read_data_array(region, lon, takes_colours)
    if lat is None or values is None:
        raise TypeError("give lon, lat and the values, or one DataArray that has its coordinates")

    if is_data_array(lon) and is_data_array(lat):
        lon, lat, values = _align_dimensions(lon, lat, values, source is None, takes_colours)
    x, y = (unpacked(each, is_coordinate=True) for each in (lon, lat))
    shape = np.shape(values)
    if takes_colours and len(shape) == 3 and shape[2] in (3, 4):
        shape = shape[:2]
    fits = shape == (len(y), len(x)) if x.ndim == y.ndim == 1 else shape == x.shape == y.shape
    if not fits or len(shape) != 2 or min(shape) < 2:
        raise ValueError(
            f"values of shape {np.shape(values)} do not fit lon {x.shape} and lat {y.shape}: "
            "give at least 2 × 2, with a row for each latitude and a column for each longitude"
        )
    numbers = _numbers_or_colours(values)
    if x.ndim == 2:
        return _curvilinear(*lonlat_on_map(region, source, x, y), numbers)

    x_name, y_name = ("lon", "lat") if source is None else ("x", "y")
    across, down = _spacing(x_name, x, period_of(source)), _spacing(y_name, y, math.inf)
    pixels = pixels_along(source, across, down, (len(y), len(x)))
    if source is None and abs(y).max() > 90 + _MAX_OVERSHOOT:
        raise ValueError(
            f"lat runs from {y[0]:g} to {y[-1]:g}, beyond ±90°: give lon first, or projection= if "
            "these are x and y"
        )
    return RegularGrid(pixels), _laid_out(numbers, across.roll, (down.blanks, across.blanks))


def _spacing(name: str, centres: Array, period: float) -> Spacing:
    """Return the spacing along an axis, whose steps go the short way round if that is steady."""
    unwrapped = centres if period == math.inf else np.unwrap(centres, period=period)
    steps = np.diff(unwrapped)
    is_steady = (steps > 0).all() or (steps < 0).all()
    return spacing_of(name, unwrapped if is_steady else centres, period, None, allows_gaps=True)


def _laid_out(values: Array, roll: int, blanks: Sequence[Sequence[int]]) -> Array:
    """Roll the columns, and insert missing rows and columns where the grid has gaps."""
    values = np.roll(values, -roll, axis=1)
    missing = np.nan if values.ndim == 2 else 0  # a missing colour is transparent
    for axis, indices in enumerate(blanks):
        if indices:
            values = np.insert(values, indices, missing, axis)
    return values


def _curvilinear(lon: Array, lat: Array, values: Array) -> tuple[DataGrid, Array]:
    """Return a curvilinear grid and its values, with a row or column of NaN in each gap."""
    blanks = [_mesh_blanks(lon, lat), _mesh_blanks(lon.T, lat.T)]
    lon, lat, values = (_laid_out(each, 0, blanks) for each in (lon, lat, values))
    return CurvilinearGrid(lon, lat), values


def _mesh_blanks(lon: Array, lat: Array) -> list[int]:
    """Return the indices of the rows of a curvilinear grid that come after a gap."""
    if len(lon) < 2:
        return []
    stride = max(lon.shape[1] // _LINES_TO_MEASURE, 1)
    points = unit_vectors(lon[:, ::stride], lat[:, ::stride])
    chords = np.linalg.norm(np.diff(points, axis=1), axis=0)
    chords[np.isnan(chords).all(axis=1)] = 0  # a row that has no places makes no gap
    gaps, _ = find_gaps(np.nanmedian(chords, axis=1))
    return [gap + 1 for gap in gaps]


def _read_data_array(region: Region, data: Any, takes_colours: bool) -> tuple[DataGrid, Array]:
    """Return the grid and the values of a DataArray, by its grid mapping or its lon and lat."""
    data = data.squeeze()
    metadata = metadata_of(data)
    assert metadata is not None
    try:
        labelled = read_labelled_grid(data, metadata, allows_gaps=True)
    except ValueError as error:
        lon, lat = find_lonlat(metadata)
        if lon is None or lat is None or not len(lon.dims) == len(lat.dims) == 2:
            error.add_note("In place of source=, a map takes x, y, the values and projection=.")
            raise
        # A raster cannot be curvilinear, but a map can draw that.
        dims = tuple(lon.dims)
        places = in_units([data[each.name].transpose(*dims) for each in (lon, lat)], DEGREES)
        x, y = (unpacked(each, is_coordinate=True) for each in places)
        values = _numbers_or_colours(_in_order_of(dims, data, takes_colours))
        return _curvilinear(*lonlat_on_map(region, None, x, y), values)
    values = _numbers_or_colours(_in_order_of(labelled.dims, data, takes_colours))
    return RegularGrid(labelled.pixels), _laid_out(values, labelled.roll, labelled.blanks)


def unpacked(data: Any, *, is_coordinate: bool = False) -> Array:
    """Return numbers as doubles. A DataArray's packing and nodata values are applied."""
    if not is_data_array(data):
        return plain_doubles(data)
    stored, is_missing = _stored(data, is_coordinate=is_coordinate)
    scale, offset = packing_of(data.attrs)
    return np.where(is_missing, np.nan, plain_doubles(stored) * scale + offset)


def _stored(data: Any, *, is_coordinate: bool = False) -> tuple[Any, Any]:
    """Return the numbers that a DataArray holds, and which of them are nodata."""
    name = data.name or "the data"
    stored, marks = values_and_nodata(np.asarray(data), data, None, name)
    if not is_coordinate:  # longitudes are often wrapped out of their stated range
        warn_if_outside_valid_range(stored, marks, data, name)
    return stored, np.isin(stored, marks)


def _numbers_or_colours(values: Any) -> Array:
    """Return a grid's values with NaN for what is missing, or as RGBA if they have three axes."""
    if np.ndim(values) == 2:
        numbers = unpacked(values)
        return np.where(np.isinf(numbers), np.nan, numbers)
    if not is_data_array(values):
        return _as_rgba(plain_doubles(values), np.asarray(values).dtype)
    stored, is_missing = _stored(values)
    # A nodata value of 0 marks black pixels, and not those that merely have no red.
    is_blank = is_missing[..., :3].all(axis=-1, keepdims=True)
    return _as_rgba(np.where(is_blank, np.nan, plain_doubles(stored)), stored.dtype)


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


def _align_dimensions(
    lon: Any, lat: Any, values: Any, are_degrees: bool, takes_colours: bool
) -> tuple[Any, Any, Any]:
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
        lat = sort_like(lat, lon)
        lon, lat = lon.broadcast_like(lat), lat.broadcast_like(lon)
        lon, lat = lon.transpose(*dims), lat.transpose(*dims)

    if is_data_array(values):
        values = sort_like(sort_like(values, lon, is_longitude=are_degrees), lat)
        if set(dims) <= set(values.dims):
            values = _in_order_of(dims, values, takes_colours)
    return lon, lat, values
