"""The forms in which geometries come and go: one, an array, a list, or GeoPandas' objects."""

import sys
from typing import Any, NamedTuple

import numpy as np
import shapely

from auxcore._runtime import is_instance_of
from projections.geometry._paths import Array, Shapes


class Given(NamedTuple):
    """A caller's geometries, and what they came in."""

    container: Any
    shapes: Shapes
    shape: tuple[int, ...]
    crs: Any

    @staticmethod
    def of(geometries: Any) -> "Given":
        """Take the geometries out."""
        held = (
            geometries.geometry
            if is_instance_of(geometries, "geopandas", "GeoDataFrame")
            else geometries
        )
        held = held.array if is_instance_of(held, "geopandas", "GeoSeries") else held
        if is_instance_of(held, "geopandas.array", "GeometryArray"):
            return Given(geometries, np.asarray(held), held.shape, held.crs)
        array = np.array(held, object)
        shapes = array.reshape(-1)
        for k in np.flatnonzero(~shapely.is_valid_input(shapes)):
            if not (isinstance(shapes[k], float) and np.isnan(shapes[k])):  # as pandas has it
                raise TypeError(f"Shapely geometries are needed, not {type(shapes[k]).__name__}")
            shapes[k] = None
        return Given(geometries, shapes, array.shape, None)

    @property
    def is_geopandas(self) -> bool:
        """Whether the container is one of GeoPandas', which have a CRS."""
        is_frame = is_instance_of(self.container, "geopandas", "GeoDataFrame", "GeoSeries")
        return is_frame or is_instance_of(self.container, "geopandas.array", "GeometryArray")

    def index_of(self, k: int) -> tuple[int, ...]:
        """Return the place in the container of one of the shapes."""
        return tuple(map(int, np.unravel_index(k, self.shape)))

    def with_values(self, values: Array) -> Any:
        """Return a number, or a geometry, for each shape: in a Series if there is an index."""
        container = self.container
        if is_instance_of(container, "pandas", "Series", "DataFrame"):
            return sys.modules["pandas"].Series(values, container.index)
        return values.reshape(self.shape) if self.shape else values.item()

    def with_shapes(self, shapes: Shapes, crs: Any) -> Any:
        """Return the container with other shapes."""
        container = self.container
        if not self.is_geopandas:
            result = self.with_values(shapes)
            return (
                result.rename(container.name)
                if is_instance_of(result, "pandas", "Series")
                else result
            )
        geopandas = sys.modules["geopandas"]
        array = geopandas.array.GeometryArray(shapes, crs)
        if is_instance_of(container, "geopandas", "GeoDataFrame"):
            frame = container.copy()
            frame[container.active_geometry_name] = array
            return frame
        if is_instance_of(container, "geopandas", "GeoSeries"):
            series = geopandas.GeoSeries(array, container.index, name=container.name)
            return series.__finalize__(container)
        return array
