"""Taking geometries out of the caller's container, and putting results into one like it."""

import sys
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
import shapely

from auxcore._runtime import is_instance_of
from projections._readers.crs import look_up_crs
from projections.geometry._lazy import is_lazy
from projections.geometry._types import Array, Geometries


class GeometryInput(NamedTuple):
    """The caller's geometries as a flat array, and what they came in."""

    container: Any
    """One geometry, a list, an array, or a container of pandas, GeoPandas or xarray."""
    geometries: Geometries
    array_shape: tuple[int, ...]
    """The shape that the array had before it was flattened; () for one geometry."""
    crs: Any
    """A `pyproj.CRS`, or None if the container has none."""

    @staticmethod
    def from_container(container: Any) -> "GeometryInput":
        """Read the geometries in a container. None and NaN both stand for a missing geometry."""
        if is_lazy(container):
            container = container.compute()
        values = container
        if is_instance_of(values, "geopandas", "GeoDataFrame"):
            values = values.geometry
        elif is_instance_of(values, "pandas", "DataFrame"):
            _refuse_hidden_crs(column for _, column in values.items())
        elif isinstance(values, list | tuple):
            _refuse_hidden_crs(values)
        if (geometry_array := _geometry_array(values)) is not None:
            geometries = np.asarray(geometry_array)
            return GeometryInput(container, geometries, geometries.shape, _crs_of(values))

        array = np.array(values, object)
        geometries = array.reshape(-1)
        for k in np.flatnonzero(~shapely.is_valid_input(geometries)):
            value = geometries[k]
            if not (isinstance(value, float) and np.isnan(value)):
                raise TypeError(f"Shapely geometries are needed, not {type(value).__name__}")
            geometries[k] = None
        return GeometryInput(container, geometries, array.shape, _crs_of(values))

    @property
    def carries_crs(self) -> bool:
        """Whether the results go into one of GeoPandas' arrays, which can have a CRS."""
        if is_instance_of(self.container, "geopandas", "GeoDataFrame"):
            return True
        if is_instance_of(self.container, "pandas", "Series"):
            return _geometry_array(self.container) is not None
        return is_instance_of(self.container, "geopandas.array", "GeometryArray")

    def container_index(self, flat_index: int) -> tuple[int, ...]:
        """Return the position that one of the geometries has in the container."""
        return tuple(int(k) for k in np.unravel_index(flat_index, self.array_shape))

    def wrap_values(self, values: Array) -> Any:
        """Return a value for each geometry as a Series, an array or a scalar, to suit the input."""
        if is_instance_of(self.container, "pandas", "Series", "DataFrame"):
            return sys.modules["pandas"].Series(values, self.container.index)
        if self.array_shape == ():
            return values.item()
        return values.reshape(self.array_shape)

    def wrap_geometries(self, geometries: Geometries, crs: Any) -> Any:
        """Return a container like the input's with new geometries, and a new CRS if it has one."""
        container = self.container
        if not self.carries_crs:
            result = self.wrap_values(geometries)
            if is_instance_of(result, "pandas", "Series"):
                return result.rename(container.name)
            return result

        geopandas = sys.modules["geopandas"]
        array = geopandas.array.GeometryArray(geometries, crs)
        if is_instance_of(container, "geopandas", "GeoDataFrame"):
            frame = container.copy()
            frame[container.active_geometry_name] = array
            return frame
        if is_instance_of(container, "pandas", "Series"):
            is_geoseries = is_instance_of(container, "geopandas", "GeoSeries")
            series_type = geopandas.GeoSeries if is_geoseries else sys.modules["pandas"].Series
            series = series_type(array, container.index, name=container.name)
            return series.__finalize__(container)  # copies `attrs` and pandas' other metadata
        return array


def _geometry_array(values: Any) -> Any:
    """Return the GeoPandas array that a column, an index or a DataArray holds, or else None."""
    if is_instance_of(values, "pandas", "Series", "Index"):
        values = values.array
    elif is_instance_of(values, "xarray", "DataArray"):
        values = values.data
    return values if is_instance_of(values, "geopandas.array", "GeometryArray") else None


def _crs_of(values: Any) -> Any:
    """Return the `pyproj.CRS` of a column, an array or an index of geometries, or else None."""
    geometry_array = _geometry_array(values)
    if geometry_array is not None and geometry_array.crs is not None:
        return geometry_array.crs
    if not is_instance_of(values, "xarray", "DataArray"):
        return None
    # The package Xvec keeps a CRS on a coordinate's index, or as an attribute.
    crs = getattr(values.xindexes.get(values.name), "crs", None) or values.attrs.get("crs")
    return None if crs is None else look_up_crs(crs)


def _refuse_hidden_crs(members: Iterable[Any]) -> None:
    """Refuse a list or a plain table if one of its members has a CRS, which would be lost."""
    for member in members:
        if member is None or isinstance(member, shapely.Geometry):
            continue
        if isinstance(member, list | tuple):
            _refuse_hidden_crs(member)
        elif is_instance_of(member, "geopandas", "GeoDataFrame") or _crs_of(member) is not None:
            raise TypeError(
                "a column of geometries with a CRS must be given on its own, or in a GeoDataFrame"
            )
