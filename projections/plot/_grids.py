"""The two kinds of grid that data comes on, and where their points lie on a map."""

from typing import Any, NamedTuple

import numpy as np

from projections._frame.parameters import definition_of
from projections._projection import Projection
from projections._transform.interface import Transformer
from projections.plot._region import Array, Region
from projections.raster._onto_map import onto_map
from projections.raster._pixels import PixelGrid


class RegularGrid(NamedTuple):
    """A grid whose rows and columns are straight in its own CRS."""

    pixels: PixelGrid

    def resample(self, region: Region, arrays: list[Any], count: int, method: str) -> list[Any]:
        """Return arrays at `region.pixel_centres(count)`, with a row for each y.

        Points outside the region may have values too.
        """
        x, y = region.pixel_centres(count)
        (left, bottom), (width, height) = region.xy_min, region.xy_max - region.xy_min
        affine = width / len(x), 0.0, left, 0.0, height / len(y), bottom
        shape = len(y), len(x)
        crs = self.pixels.crs
        transformer = None if crs is None else _transformer(region, crs)
        target = region.projection, affine, shape
        return onto_map(self.pixels, arrays, *target, method, transformer)

    def own_xy(self, rows: Any, columns: Any) -> list[Array]:
        """Return the x and y that some of the grid's points have in its own CRS."""
        return list(np.broadcast_arrays(*self.pixels.xy_at(columns + 0.5, rows + 0.5)))

    def map_xy(self, region: Region, rows: Any, columns: Any) -> tuple[Array, Array]:
        """Return the x and y that some of the grid's points have on the map."""
        crs, (x, y) = self.pixels.crs, self.own_xy(rows, columns)
        if crs is None:
            x, y = region.projection.forward(x, y)
        else:
            x, y = _transformer(region, crs).forward(x, y)
        return x, y


class CurvilinearGrid(NamedTuple):
    """A grid with a longitude and a latitude for each point, on the map's datum, or else NaN."""

    lon: Array
    lat: Array

    def map_xy(self, region: Region, rows: Any, columns: Any) -> tuple[Array, Array]:
        """Return the x and y that some of the grid's points have on the map."""
        x, y = region.projection.forward(self.lon[rows, columns], self.lat[rows, columns])
        return x, y


DataGrid = RegularGrid | CurvilinearGrid


def lonlat_on_map(
    region: Region, source: Projection | None, x: Array, y: Array
) -> tuple[Array, Array]:
    """Return the longitudes and latitudes of points on the map's datum, or NaN if they have none.

    If `source` is None, x and y are longitudes and latitudes already.
    """
    projection = region.projection
    if source is None:
        lon, lat = x, y
    elif _have_datums(projection, source) and definition_of(projection) != definition_of(source):
        lon, lat = projection.inverse(*region.transformer(source, "numpy").forward(x, y))
    else:
        lon, lat = source.inverse(x, y)
    # Files mark a pixel that is off the Earth with NaN, infinity or a number such as −999.
    on_earth = np.isfinite(lon) & (abs(lat) <= 90)
    return np.where(on_earth, lon, np.nan), np.where(on_earth, lat, np.nan)


def _have_datums(*systems: Projection | str | None) -> bool:
    """Tell whether every system is a definition, or a projection that was read from one."""
    return all(
        definition_of(system) if isinstance(system, Projection) else system for system in systems
    )


def _transformer(region: Region, source: Projection | str) -> Transformer:
    """Return one to the map. It warns of a guessed shift only if stated datums visibly differ."""
    projection = region.projection
    return region.transformer(source, projection.engine, may_warn=_have_datums(projection, source))
