"""The two kinds of grid that data comes on, and where their points lie on a map."""

import contextlib
import warnings
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from projections._frame.parameters import definition_of
from projections._projection import Projection
from projections._warnings import BallparkWarning
from projections.plot._region import Array, Region
from projections.raster._onto_map import onto_map
from projections.raster._pixels import PixelGrid


class RegularGrid(NamedTuple):
    """A grid whose rows and columns are straight in its own CRS."""

    pixels: PixelGrid

    def resample(
        self, region: Region, arrays: list[Any], count: int, method: str, *, is_vector: bool = False
    ) -> list[Any]:
        """Return arrays at `region.pixel_centres(count)`, with a row for each y.

        Points outside the region may have values too.
        """
        x, y = region.pixel_centres(count)
        (left, bottom), (width, height) = region.xy_min, region.xy_max - region.xy_min
        affine = width / len(x), 0.0, left, 0.0, height / len(y), bottom
        shape = len(y), len(x)
        with _hiding_harmless_ballpark(region, self.pixels.crs):
            return onto_map(
                self.pixels, arrays, region.projection, affine, shape, method, is_vector=is_vector
            )

    def own_xy(self, rows: Any, columns: Any) -> list[Array]:
        """Return the x and y that some of the grid's points have in its own CRS."""
        return list(np.broadcast_arrays(*self.pixels.xy_at(columns + 0.5, rows + 0.5)))

    def map_xy(self, region: Region, rows: Any, columns: Any) -> tuple[Array, Array]:
        """Return the x and y that some of the grid's points have on the map."""
        crs, (x, y) = self.pixels.crs, self.own_xy(rows, columns)
        if crs is None:
            x, y = region.projection.forward(x, y)
        else:
            with _hiding_harmless_ballpark(region, crs):
                x, y = region.transformer(crs, region.projection).forward(x, y)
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
        lon, lat = projection.inverse(*region.transformer(source, projection).forward(x, y))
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


@contextlib.contextmanager
def _hiding_harmless_ballpark(region: Region, source: Projection | str | None) -> Iterator[None]:
    """Hide the warning of a guessed datum shift, if it cannot be seen or no datum was stated."""
    if source is None or (region.shows_datum_shifts and _have_datums(region.projection, source)):
        yield
        return
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", BallparkWarning)
        yield
