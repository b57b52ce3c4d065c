"""Taking geometries out of the caller's container, and putting results into one like it."""

import sys
from typing import Any, NamedTuple

import numpy as np
import shapely

from auxcore._runtime import is_instance_of
from projections.geometry._types import Array, Geometries


class GeometryInput(NamedTuple):
    """The caller's geometries as a flat array, and what they came in."""

    container: Any
    """One geometry, a list, an array, a pandas Series, or one of GeoPandas' containers."""
    geometries: Geometries
    array_shape: tuple[int, ...]
    """The shape that the array had before it was flattened; () for one geometry."""
    crs: Any
    """A `pyproj.CRS`, or None if the container has none."""

    @staticmethod
    def from_container(container: Any) -> "GeometryInput":
        """Read the geometries in a container. None and NaN both stand for a missing geometry."""
        values = container
        if is_instance_of(values, "geopandas", "GeoDataFrame"):
            values = values.geometry
        if is_instance_of(values, "geopandas", "GeoSeries"):
            values = values.array
        if is_instance_of(values, "geopandas.array", "GeometryArray"):
            return GeometryInput(container, np.asarray(values), values.shape, values.crs)

        array = np.array(values, object)
        geometries = array.reshape(-1)
        for k in np.flatnonzero(~shapely.is_valid_input(geometries)):
            value = geometries[k]
            if not (isinstance(value, float) and np.isnan(value)):
                raise TypeError(f"Shapely geometries are needed, not {type(value).__name__}")
            geometries[k] = None
        return GeometryInput(container, geometries, array.shape, None)

    @property
    def is_geopandas(self) -> bool:
        """Whether the container is one of GeoPandas', which can have a CRS."""
        if is_instance_of(self.container, "geopandas", "GeoDataFrame", "GeoSeries"):
            return True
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
        if not self.is_geopandas:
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
        if is_instance_of(container, "geopandas", "GeoSeries"):
            series = geopandas.GeoSeries(array, container.index, name=container.name)
            return series.__finalize__(container)  # copies `attrs` and pandas' other metadata
        return array
