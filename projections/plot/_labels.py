"""Holding the labels of DataArrays against the way in which they were passed to a map."""

from collections.abc import Hashable
from typing import Any

import numpy as np

from auxcore._runtime import is_instance_of, plain_doubles, warn
from projections._frame.units import DEGREES
from projections._projection import Projection
from projections._readers.cf.geographic import is_named_as
from projections._readers.cf.grids import (
    CfGrid,
    find_grids,
    geographic_quantity,
    has_grid_mapping,
    is_unprojected,
    projected_axis,
)
from projections._readers.cf.read import from_cf
from projections._readers.cf.variables import VariableMetadata, metadata_of
from projections.raster._labelled_grid import crs_of_coordinates
from projections.raster._pixels import axis_convention

_SAME_LABEL = 0.05
"""Labels that differ by less than this share of a step are equal but for rounding."""


def is_data_array(value: Any) -> bool:
    """Tell whether something is one of xarray's DataArrays."""
    return is_instance_of(value, "xarray", "DataArray")


def sort_like(array: Any, model: Any, *, is_longitude: bool = False) -> Any:
    """Sort a DataArray as another is, along each dimension that they both have labels for.

    Raise `ValueError` if the labels differ. If the model is a longitude, whole turns do not count.
    """
    for name in set(array.dims) & set(array.indexes) & set(model.indexes):
        labels, model_labels = array.indexes[name], model.indexes[name]
        if labels.equals(model_labels):
            continue
        order = _matching_order(labels, model_labels, is_longitude and model.ndim == 1)
        if order is None:
            raise _different_labels_error(name, labels, model_labels)
        array = array.isel({name: order}).assign_coords({name: model[name].variable})
    return array


def _matching_order(labels: Any, model_labels: Any, are_longitudes: bool) -> Any:
    """Return the index among the labels of each of the model's, or None if they are other ones."""
    if len(labels) != len(model_labels):
        return None
    if labels.is_unique and set(labels) == set(model_labels):
        return labels.get_indexer(model_labels)
    if labels.dtype.kind not in "iuf" or model_labels.dtype.kind not in "iuf" or len(labels) < 2:
        return None
    given, wanted = plain_doubles(labels.values), plain_doubles(model_labels.values)
    tolerance = _SAME_LABEL * abs(np.diff(wanted)).min()
    if are_longitudes:
        given, wanted = (given + tolerance) % 360, (wanted + tolerance) % 360
    order = np.empty(len(given), np.intp)
    order[np.argsort(wanted, kind="stable")] = np.argsort(given, kind="stable")
    return order if (abs(given[order] - wanted) <= tolerance).all() else None


def _different_labels_error(name: Hashable, labels: Any, model_labels: Any) -> ValueError:
    one, other = (
        f"{len(each)} from {each[0]} to {each[-1]}" if len(each) else "none"
        for each in (labels, model_labels)
    )
    return ValueError(
        f"the labels along {name!r} do not fit each other: one array has {one}, and another has "
        f"{other}. Give the values' own coordinates, or pass .values to match them by position"
    )


def source_of(source: Projection | None, lon: Any, lat: Any, *values: Any) -> Projection | None:
    """Return the projection that some coordinates are in, or None for longitudes and latitudes.

    That is the caller's `source`, or else a grid mapping whose x and y these coordinates are.
    """
    if source is not None:
        _check_x_and_y(source, lon, lat)
        return source
    for holder in filter(is_data_array, (*values, lon)):
        grid = _projected_grid(holder)
        if grid is None:
            continue
        if _is_coordinate(lon, holder, grid.x) and _is_coordinate(lat, holder, grid.y):
            return _projection_of(holder, grid)
        if _is_coordinate(lon, holder, grid.y) and _is_coordinate(lat, holder, grid.x):
            raise ValueError("the coordinates are swapped: give the grid's x and then its y")
    _check_lon_and_lat(lon, lat)
    return None


def _projection_of(holder: Any, grid: CfGrid) -> Projection:
    projection = from_cf(holder)
    if axis_convention(crs_of_coordinates(grid.mapping, projection)).swapped:
        raise ValueError(
            "this grid has GDAL's order of axes, in which its x is the projection's y: pass the "
            "DataArray alone, or give the projection's own x and y as plain arrays, and projection="
        )
    return projection


def _projected_grid(data: Any) -> CfGrid | None:
    metadata = metadata_of(data)
    if metadata is None or not has_grid_mapping(metadata):
        return None
    try:
        grid, *_ = find_grids(metadata, [])
    except ValueError:  # the grid mapping was lost, which does no harm to true longitudes
        return None
    return None if is_unprojected(grid.mapping) or not grid.coordinates() else grid


def _is_coordinate(given: Any, holder: Any, coordinate: VariableMetadata | None) -> bool:
    """Tell whether an argument spans the same numbers as a coordinate, however it is laid out."""
    if coordinate is None:  # the holder is the x, which knows nothing of the y
        return True
    numbers, own = plain_doubles(given), plain_doubles(holder[coordinate.name])
    return bool(numbers.size and numbers.min() == own.min() and numbers.max() == own.max())


def _labels_of(coordinate: Any) -> VariableMetadata:
    metadata = metadata_of(coordinate) if is_data_array(coordinate) else None
    return VariableMetadata("", (), {}, {}) if metadata is None else metadata.subject


def _check_lon_and_lat(lon: Any, lat: Any) -> None:
    """Refuse a swapped longitude and latitude, and warn of any that is labelled as x or y."""
    first, second = _labels_of(lon), _labels_of(lat)
    if _is_labelled_as(first, "latitude") and _is_labelled_as(second, "longitude"):
        raise ValueError(f"the coordinates are swapped: give {second.name} and then {first.name}")
    for labels in first, second:
        if projected_axis(labels):
            warn(
                f"{labels.name} is labelled as a projected or rotated coordinate, but is drawn as "
                "true degrees: give projection=, or values that have their grid mapping"
            )
            return


def _check_x_and_y(source: Projection, x: Any, y: Any) -> None:
    """Warn of coordinates whose labels say that they are not a projection's x and y."""
    first, second = _labels_of(x), _labels_of(y)
    if projected_axis(first) == "y" and projected_axis(second) == "x":
        warn(f"{first.name} is labelled as y and {second.name} as x, but x must come first")
    elif source.units != DEGREES and geographic_quantity(first) and geographic_quantity(second):
        warn(
            f"{first.name} and {second.name} are labelled as degrees, but are drawn as the x and "
            "y of projection=: leave that out"
        )


def _is_labelled_as(labels: VariableMetadata, quantity: str) -> bool:
    stated = geographic_quantity(labels)
    return stated == quantity if stated else is_named_as(labels, quantity)
