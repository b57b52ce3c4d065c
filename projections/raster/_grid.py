"""`Grid`: a CRS, an affine transformation and a shape."""

import dataclasses
import math
from typing import Any

import numpy as np

from auxcore._runtime import number, positive, restore
from projections._frame.parameters import definition_of
from projections._projection import Projection
from projections._transform.interface import hashable_definition, shown_system
from projections.raster._covering import covering_bounds
from projections.raster._labelled_grid import read_labelled_grid
from projections.raster._pixels import PixelGrid, horizontal_system
from projections.raster._types import Affine, is_labelled

_MAX_SIDE = 2**31


@dataclasses.dataclass(frozen=True, eq=False, repr=False)
class Grid:
    """The pixels of a raster: where they lie, and how many there are.

    crs
        Anything that `Transformer` takes. Coordinates in it are those that GDAL would have.
    transform
        (a, b, c, d, e, f) in rasterio's order, or an `affine.Affine`. The corner of the pixel at a
        column and a row is at x = a × column + b × row + c and y = d × column + e × row + f.
    shape
        The numbers of rows and of columns.

    Grids are frozen, hashable and picklable.

    >>> Grid("EPSG:32633", (30, 0, 500000, 0, -30, 6000000), (200, 300)).shape
    (200, 300)
    """

    crs: Any
    transform: Any
    shape: tuple[int, int]

    def __post_init__(self) -> None:
        if self.crs is None or (isinstance(self.crs, str | dict) and not self.crs):
            raise ValueError("the grid has no CRS: give one, such as 'EPSG:4326'")
        crs, affine = hashable_definition(self.crs), _checked_affine(self.transform)
        horizontal_system(crs)
        shape = _checked_shape(self.shape)
        # What could be changed later is copied.
        if isinstance(self.transform, list | np.ndarray):
            vars(self)["transform"] = affine
        vars(self).update(shape=shape, _pixels=PixelGrid(crs, affine, shape))

    @classmethod
    def from_bounds(
        cls, crs: Any, bounds: Any, *, shape: Any = None, resolution: Any = None
    ) -> "Grid":
        """Return the grid, with north up, that fills (west, south, east, north).

        Give either its `shape`, or its `resolution`: the size of a pixel, or its width and height.
        If the pixels do not fit evenly, the grid reaches further to the east and the south.

        >>> Grid.from_bounds(4326, (-180, -90, 180, 90), resolution=0.25)
        Grid(4326, (0.25, 0.0, -180.0, 0.0, -0.25, 90.0), (720, 1440))
        """
        if np.shape(bounds) != (4,):
            raise ValueError(f"bounds={bounds!r} must be (west, south, east, north)")
        west, south, east, north = (number("bounds", side) for side in bounds)
        if not (west < east and south < north):
            raise ValueError(
                f"bounds={bounds!r} must have west < east and south < north; "
                "across the antimeridian, write 190 for −170"
            )
        if (shape is None) == (resolution is None):
            raise ValueError("give either shape or resolution")
        if shape is None:
            width, height = _checked_resolution(resolution)
            # A side that is a whole number of pixels, but for rounding, gets no pixel more.
            counts = (north - south) / height, (east - west) / width
            shape = [max(math.ceil(min(count, 1e30) - 1e-6), 1) for count in counts]
        else:
            rows, columns = _checked_shape(shape)
            width, height = (east - west) / columns, (north - south) / rows
        return cls(crs, (width, 0.0, west, 0.0, -height, north), shape)

    @classmethod
    def of(cls, data: Any) -> "Grid":
        """Return the grid of an xarray object, or of anything with a crs, a transform and a shape.

        Unevenly spaced coordinates make no `Grid`, but `reproject` and `sample` take such data.

        >>> import xarray
        >>> Grid.of(xarray.Dataset(coords={"lon": [0.5, 1.5, 2.5], "lat": [50.5, 49.5]}))
        Grid('EPSG:4326', (1.0, 0.0, 0.0, 0.0, -1.0, 51.0), (2, 3))
        """
        if isinstance(data, Grid):
            return data
        if is_labelled(data):
            pixels = read_labelled_grid(data).pixels
            if pixels.row_centres is not None or pixels.column_centres is not None:
                raise ValueError(
                    "the coordinates are unevenly spaced, so no affine transform describes them: "
                    "give the data itself to reproject or sample, as the source or as the target"
                )
            return cls(pixels.crs, pixels.affine, pixels.shape)
        if not looks_like_grid(data):
            raise TypeError(
                "an xarray object is needed, or one with a crs, a transform and a shape, "
                f"not {type(data).__name__}"
            )
        return cls(data.crs, data.transform, tuple(data.shape)[-2:])

    def to_crs(self, crs: Any, *, resolution: Any = None) -> "Grid":
        """Return a grid in another system that covers this one, with north up.

        By default its pixels are about as large as this grid's are on that map. A point that is
        infinitely far away, such as Mercator's pole, cannot be covered. The grid then keeps to the
        system's area of use, or else stops 5° short of that point.

        >>> baltic = Grid.from_bounds(4326, (12, 54, 18, 55), resolution=0.01)
        >>> baltic.to_crs(32633, resolution=1000).shape
        (116, 394)
        """
        return covering_grid(pixels_of(self), crs, resolution)

    @property
    def _key(self) -> tuple[Any, ...]:
        pixels = pixels_of(self)
        # Equal projections may remember different datums.
        datum = definition_of(pixels.crs) if isinstance(pixels.crs, Projection) else None
        return pixels.crs, datum, pixels.affine, pixels.shape

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Grid) and self._key == other._key

    def __hash__(self) -> int:
        return hash(self._key)

    def __repr__(self) -> str:
        pixels = pixels_of(self)
        crs = repr(self.crs) if type(self.crs) is int else shown_system(pixels.crs)
        return f"Grid({crs}, {pixels.affine}, {self.shape})"

    def __reduce__(self) -> tuple[Any, ...]:
        parameters = {"crs": self.crs, "transform": self.transform, "shape": self.shape}
        return restore, ("projections.raster", "Grid", parameters)


def pixels_of(grid: Grid) -> PixelGrid:
    """Return a grid as this package computes with it."""
    pixels: PixelGrid = vars(grid)["_pixels"]
    return pixels


def looks_like_grid(thing: Any) -> bool:
    """Tell whether something has a crs, a transform and a shape, as rasterio's datasets do."""
    return all(hasattr(thing, name) for name in ("crs", "transform", "shape"))


def covering_grid(source: PixelGrid, crs: Any, resolution: Any) -> Grid:
    """Return the grid in a system that covers another grid."""
    if crs is None:
        raise ValueError("the target has no CRS: give one, such as 'EPSG:4326'")
    bounds, shape = covering_bounds(source, hashable_definition(crs))
    if resolution is None:
        return Grid.from_bounds(crs, bounds, shape=shape)
    return Grid.from_bounds(crs, bounds, resolution=resolution)


def _checked_affine(transform: Any) -> Affine:
    try:
        numbers = list(transform)
    except TypeError:
        numbers = []
    if len(numbers) == 9 and numbers[6:] == [0, 0, 1]:
        numbers = numbers[:6]
    if len(numbers) != 6:
        raise ValueError(f"transform={transform!r} must be six numbers, (a, b, c, d, e, f)")
    a, b, c, d, e, f = (number("transform", value) for value in numbers)
    # In GDAL's order, a grid with north up has its zeros in the third and the fifth place.
    if c == 0 and e == 0 and b != 0 and f != 0 and (d == 0 or b == -f):
        raise ValueError(
            f"transform={transform!r} looks like GDAL's order, (c, a, b, f, d, e): "
            "give rasterio's, (a, b, c, d, e, f)"
        )
    if a * e == b * d:
        raise ValueError(f"transform={transform!r} gives pixels that have no area")
    return a, b, c, d, e, f


def _checked_shape(shape: Any) -> tuple[int, int]:
    is_pair = np.ndim(shape) == 1 and len(shape) == 2
    if not is_pair or not all(isinstance(n, int | np.integer) and n > 0 for n in shape):
        raise ValueError(f"shape={shape!r} must be two whole numbers above 0: rows and columns")
    if max(shape) > _MAX_SIDE:
        raise ValueError(
            f"a grid of {shape[0]:,} × {shape[1]:,} pixels is too large: "
            "check its resolution and its unit"
        )
    return int(shape[0]), int(shape[1])


def _checked_resolution(resolution: Any) -> tuple[float, float]:
    if np.shape(resolution) not in ((), (2,)):
        raise ValueError(f"resolution={resolution!r} must be one size, or a width and a height")
    width, height = resolution if np.ndim(resolution) else (resolution, resolution)
    return positive("resolution", width), positive("resolution", height)
