"""Putting resampled arrays back into xarray objects, with coordinates and a grid mapping."""

import contextlib
import sys
from collections.abc import Hashable
from typing import Any, NamedTuple

import numpy as np

from projections._definitions.write_cf import cf_unit_of
from projections._projection import Projection
from projections._readers.cf.grids import parse_grid_mapping_attribute
from projections._readers.cf.precedence import definition_attributes
from projections._readers.crs import look_up_crs
from projections.raster._labelled_grid import LabelledGrid
from projections.raster._missing import ENCODING_ATTRIBUTES, VALID_RANGE_ATTRIBUTES, is_packed
from projections.raster._pixels import PixelGrid

_MAPPING_NAME = "spatial_ref"
_STALE_ATTRIBUTES = frozenset(
    {"grid_mapping", "coordinates", "transform", "GeoTransform", "res", "actual_range"}
)
_STALE_ENCODING = frozenset(
    {"chunks", "chunksizes", "contiguous", "original_shape", "preferred_chunks", "shards", "source"}
)


class Coordinates(NamedTuple):
    """What takes the place of the source's two dimensions and its grid mapping."""

    dims: tuple[Hashable, ...]
    coordinates: dict[Hashable, Any]
    """xarray's variables, with the grid mapping among them."""
    mapping_name: Hashable | None = None


def frame_of_grid(pixels: PixelGrid) -> Coordinates:
    """Return the frame that rioxarray would give a grid."""
    variable = sys.modules["xarray"].Variable
    a, b, c, d, e, f = pixels.affine
    rows, columns = (np.arange(count) + 0.5 for count in pixels.shape)
    x_attributes, y_attributes = _axis_attributes(pixels)
    coordinates: dict[Hashable, Any] = {}
    no_fill = {"_FillValue": None}
    if b == 0 and d == 0:
        coordinates["y"] = variable("y", e * rows + f, y_attributes | {"axis": "Y"}, no_fill)
        coordinates["x"] = variable("x", a * columns + c, x_attributes | {"axis": "X"}, no_fill)
    else:
        x, y = a * columns + (b * rows[:, None] + c), d * columns + (e * rows[:, None] + f)
        coordinates["yc"] = variable(("y", "x"), y, y_attributes, no_fill)
        coordinates["xc"] = variable(("y", "x"), x, x_attributes, no_fill)
    attributes = _mapping_attributes(pixels)
    attributes["GeoTransform"] = " ".join(map(repr, (c, a, b, f, d, e)))
    coordinates[_MAPPING_NAME] = variable((), 0, attributes)
    return Coordinates(("y", "x"), coordinates, _MAPPING_NAME)


def frame_of_template(template: Any, grid: LabelledGrid) -> Coordinates:
    """Return the frame of an xarray object that the result is to match."""
    coordinates = {
        name: coordinate.copy(deep=False)
        for name, coordinate in template.coords.variables.items()
        if coordinate.dims and set(coordinate.dims) <= set(grid.dims)
    }
    for coordinate in coordinates.values():  # the variables of their bounds are not taken along
        coordinate.attrs.pop("bounds", None)
        coordinate.encoding.pop("bounds", None)
    # rioxarray and GDAL need this label to find axes that have other names than x and y.
    for dim, axis in zip(grid.dims, "YX", strict=True):
        if dim in coordinates:
            coordinates[dim].attrs.setdefault("axis", axis)
    name = grid.mapping_name
    attributes = {} if name is None else dict(template[name].attrs)
    if name is None or template[name].dims:
        name, attributes = _MAPPING_NAME, {}
    if "crs_wkt" not in attributes:  # without it, rioxarray would take any coordinates for metres
        attributes = _mapping_attributes(grid.pixels)
    mapping = sys.modules["xarray"].Variable((), 0, attributes)
    return Coordinates(grid.dims, coordinates | {name: mapping}, name)


def _mapping_attributes(pixels: PixelGrid) -> dict[str, Any]:
    """Return CF's attributes for a grid's CRS where it has any, and the WKT."""
    projection, attributes = pixels.system.projection, {}
    if projection is None:
        attributes = look_up_crs(pixels.crs).to_cf()
    else:
        with contextlib.suppress(ValueError):
            attributes = projection.to_cf()
        attributes.pop("units", None)  # the coordinates have it
    crs = pixels.crs.to_crs() if isinstance(pixels.crs, Projection) else look_up_crs(pixels.crs)
    return attributes | dict.fromkeys(("crs_wkt", "spatial_ref"), crs.to_wkt())


def _axis_attributes(pixels: PixelGrid) -> tuple[dict[str, str], dict[str, str]]:
    projection = pixels.system.projection
    if projection is None:
        unit = pixels.system.horizontal_crs.axis_info[0].unit_name
        names = "longitude", "latitude"
        units = (
            ("degrees_east", "degrees_north") if unit.lower().startswith("deg") else (unit, unit)
        )
    elif pixels.has_degrees:
        names, units = ("grid_longitude", "grid_latitude"), ("degrees", "degrees")
    else:
        names = "projection_x_coordinate", "projection_y_coordinate"
        units = (cf_unit_of(projection),) * 2
    x, y = ({"standard_name": name, "units": unit} for name, unit in zip(names, units, strict=True))
    return x, y


def resampled_variable(source: Any, values: Any, grid: LabelledGrid, frame: Coordinates) -> Any:
    """Return a variable with new values, whose last axes are those of the frame."""
    leading = [dim for dim in source.dims if dim not in grid.dims]
    taken = [dim for dim in leading if dim in frame.dims]
    if taken:
        raise ValueError(f"the result needs the name of the dimension {taken[0]!r}: rename that")
    stale = _STALE_ATTRIBUTES | definition_attributes(source.attrs)
    attributes = {name: value for name, value in source.attrs.items() if name not in stale}
    stale = _STALE_ATTRIBUTES | _STALE_ENCODING
    encoding = {name: value for name, value in source.encoding.items() if name not in stale}
    if frame.mapping_name is not None:
        # There, xarray writes it to a file and does not list the mapping among the coordinates.
        holder = attributes if "grid_mapping" in source.attrs else encoding
        holder["grid_mapping"] = frame.mapping_name
    variable = type(source)((*leading, *frame.dims), values, attributes, encoding)

    # The new dimensions stand where the old ones did.
    if len(frame.dims) == 2 and frame.mapping_name is not None:
        new_name = dict(zip(grid.dims, frame.dims, strict=True))
        return variable.transpose(*(new_name.get(dim, dim) for dim in source.dims))
    first = min(map(source.dims.index, grid.dims))
    return variable.transpose(*leading[:first], *frame.dims, *leading[first:])


def forget_packing(variable: Any) -> None:
    """Stop a decoded variable from being written as packed integers, which may not hold it."""
    encoding = variable.encoding
    if variable.dtype.kind != "f" or np.dtype(encoding.get("dtype", float)).kind == "f":
        return
    if is_packed(encoding):
        for key in VALID_RANGE_ATTRIBUTES:  # they are in packed numbers
            variable.attrs.pop(key, None)
    for key in "dtype", "rasterio_dtype", *ENCODING_ATTRIBUTES:
        encoding.pop(key, None)


def rebuilt(
    dataset: Any, resampled: dict[Hashable, Any], grid: LabelledGrid, frame: Coordinates
) -> Any:
    """Return a Dataset with its resampled variables, the new frame, and all that passes through."""
    old_dims, variables = set(grid.dims), dataset.variables
    dropped = {grid.mapping_name}
    for name, variable in variables.items():
        if name in resampled:
            labels = variable.encoding | variable.attrs
            dropped |= parse_grid_mapping_attribute(labels.get("grid_mapping") or "").keys()
        elif not old_dims.isdisjoint(variable.dims) and name in dataset.coords:
            dropped |= {name, (variable.encoding | variable.attrs).get("bounds")}
        elif old_dims <= set(variable.dims):  # two-dimensional longitudes, or the like
            dropped.add(name)
    kept = dataset.drop_vars([name for name in variables if name in dropped or name in resampled])

    # A variable along only one of the old dimensions keeps it, with its coordinate.
    for dim in old_dims & set(kept.dims):
        if dim in variables:
            kept = kept.assign_coords({dim: variables[dim]})
        if dim in frame.dims:
            kept = kept.rename({dim: f"source_{dim}"})
    taken = {name: f"source_{name}" for name in frame.coordinates if name in kept.variables}
    result = kept.rename(taken).assign_coords(frame.coordinates).assign(resampled)
    stale = definition_attributes(dataset.attrs) | {"grid_mapping"}
    result.attrs = {name: value for name, value in dataset.attrs.items() if name not in stale}
    in_order = [name for name in dataset.data_vars if name in result.data_vars]
    return result[list(dict.fromkeys([*in_order, *result.variables]))]
