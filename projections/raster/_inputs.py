"""Taking the arrays out of the caller's data, with their grid and their marks for missing."""

import sys
from collections.abc import Hashable
from typing import Any, NamedTuple

import numpy as np

from auxcore._runtime import is_instance_of, plain_doubles
from projections._readers.cf.grids import geographic_quantity
from projections._readers.cf.variables import metadata_of
from projections.raster._bands import Variable
from projections.raster._grid import Grid, pixels_of
from projections.raster._labelled_grid import LabelledGrid, read_labelled_grid
from projections.raster._labelled_results import (
    Coordinates,
    forget_packing,
    rebuilt,
    resampled_variable,
)
from projections.raster._lazy import is_lazy
from projections.raster._missing import (
    NODATA_ATTRIBUTES,
    VALID_RANGE_ATTRIBUTES,
    checked_nodata,
    is_packed,
    values_and_nodata,
    warn_if_outside_valid_range,
)
from projections.raster._pixels import PixelGrid
from projections.raster._types import CUBIC, is_labelled
from projections.raster._units import in_units
from projections.raster._vector_names import (
    forget_direction,
    forget_grid_direction,
    warn_if_east_or_north,
)

_UNNAMED = "the data"


class PlainInput(NamedTuple):
    """A NumPy, masked or dask array."""

    pixels: PixelGrid
    variables: list[Variable]
    vectors: tuple[tuple[int, int], ...] = ()

    @staticmethod
    def of(data: Any, source: Any, nodata: Any, vectors: Any) -> "PlainInput":
        """Read an array, whose grid the caller must give."""
        if source is None:
            raise ValueError(f"a {type(data).__name__} has no grid and no CRS: pass source=")
        if vectors:
            raise ValueError("vectors= names variables of a Dataset, and this is a bare array")
        pixels, values = pixels_of(Grid.of(source)), _array(data)
        pixels.check_latitudes("the source's y")
        if values.shape[-2:] != pixels.shape:
            raise ValueError(
                f"the array's shape is {values.shape}, but its last two axes must be the source's "
                f"rows and columns, {pixels.shape}"
            )
        return PlainInput(
            pixels, [Variable(values, checked_nodata(nodata, (), values.dtype, _UNNAMED))]
        )


class LabelledInput(NamedTuple):
    """A DataArray or a Dataset."""

    data: Any
    dataset: Any
    """The same as a Dataset."""
    grid: LabelledGrid
    names: list[Hashable]
    """Those of the variables that have both the grid's dimensions."""
    variables: list[Variable]
    vectors: tuple[tuple[int, int], ...]
    sets_nodata: bool

    @property
    def pixels(self) -> PixelGrid:
        """The source's grid."""
        return self.grid.pixels

    @staticmethod
    def of(data: Any, source: Any, nodata: Any, vectors: Any) -> "LabelledInput":
        """Read an xarray object. If the caller gives its grid, that takes the place of its own."""
        metadata = metadata_of(data)
        assert metadata is not None
        grid = (
            read_labelled_grid(data, metadata)
            if source is None
            else _given_grid(data, Grid.of(source))
        )
        dataset = data
        if is_instance_of(data, "xarray", "DataArray"):
            dataset = data.to_dataset(name=_UNNAMED)
        if grid.roll:
            dataset = dataset.roll({grid.dims[1]: -grid.roll}, roll_coords=True)
        if source is None and grid.pixels.repeated_columns:
            dataset = dataset.isel({grid.dims[1]: slice(-grid.pixels.repeated_columns)})
            grid = grid._replace(pixels=grid.pixels.without_repeated_columns())
        names = [
            name
            for name, variable in dataset.data_vars.items()
            if set(grid.dims) <= set(variable.dims)
            and (name == _UNNAMED or not geographic_quantity(metadata.variables[name]))
        ]
        if not names:
            raise ValueError(f"no variable of the dataset has both the dimensions {grid.dims}")
        pairs = _vector_indices(vectors, names, dataset)

        variables = []
        for k, name in enumerate(names):
            variable = dataset.variables[name]
            values = _array(variable.transpose(..., *grid.dims).data)
            values, marks = values_and_nodata(values, variable, nodata, name)
            warn_if_outside_valid_range(values, marks, variable, name)
            has_flags = not variable.attrs.keys().isdisjoint(("flag_values", "flag_masks"))
            is_component = any(k in pair for pair in pairs)
            if is_component:
                warn_if_east_or_north(name, variable.attrs, grid.pixels)
            variables.append(Variable(values, marks, is_component, has_flags and name != _UNNAMED))
        return LabelledInput(data, dataset, grid, names, variables, pairs, nodata is not None)

    def rebuilt(
        self, arrays: list[Any], frame: Coordinates, method: str, *, has_new_axes: bool = False
    ) -> Any:
        """Return an object like the caller's, with new arrays in a new frame.

        `has_new_axes` is whether the frame's x and y run in other directions than the source's.
        """
        resampled = {}
        for name, variable, array in zip(self.names, self.variables, arrays, strict=True):
            source = self.dataset.variables[name]
            if array.dtype != source.dtype:  # it was read as unsigned
                array = array.view(source.dtype)
            new = resampled_variable(source, array, self.grid, frame)
            sets_nodata = self.sets_nodata and bool(variable.nodata)
            can_show_gaps = not new.encoding.keys().isdisjoint(NODATA_ATTRIBUTES)
            if variable.is_component or method == CUBIC or sets_nodata or not can_show_gaps:
                forget_packing(new)
            if variable.is_component:
                forget_direction(new.attrs)
                for key in VALID_RANGE_ATTRIBUTES:
                    new.attrs.pop(key, None)
            elif has_new_axes:
                forget_grid_direction(name, new.attrs)
            if sets_nodata:
                for key in NODATA_ATTRIBUTES:
                    new.attrs.pop(key, None)
                    new.encoding.pop(key, None)
                new.attrs["_FillValue"] = variable.nodata[0].astype(source.dtype)
            resampled[name] = new
        result = rebuilt(self.dataset, resampled, self.grid, frame)
        if is_instance_of(self.data, "xarray", "Dataset"):
            return result
        array = result[_UNNAMED]
        array.name = self.data.name
        return array


def _given_grid(data: Any, source: Grid) -> LabelledGrid:
    """Return the caller's grid, on the last two dimensions of a variable that has its shape."""
    arrays = data.data_vars.values() if is_instance_of(data, "xarray", "Dataset") else [data]
    for array in arrays:
        if array.shape[-2:] == source.shape:
            labels = array.encoding | array.attrs
            return LabelledGrid(pixels_of(source), array.dims[-2:], labels.get("grid_mapping"))
    raise ValueError(
        f"the data's last two dimensions must be the source's rows and columns, {source.shape}"
    )


def _array(data: Any) -> Any:
    """Return data as a NumPy, masked or dask array."""
    if is_lazy(data) or type(data) in (np.ndarray, np.ma.MaskedArray, np.memmap):
        return data
    _refuse_quantity(data)
    return np.ma.asarray(data) if np.ma.isMaskedArray(data) else np.asarray(data)


def _refuse_quantity(data: Any) -> None:
    if hasattr(data, "unit") or hasattr(data, "magnitude"):
        raise TypeError(f"the unit of a {type(data).__name__} would be lost: give its numbers")


def _vector_indices(
    vectors: Any, names: list[Hashable], dataset: Any
) -> tuple[tuple[int, int], ...]:
    """Return the places among the variables of the two components of each vector."""
    pairs = list(vectors or ())
    if any(isinstance(pair, str) or len(pair) != 2 for pair in pairs):
        raise ValueError(f"vectors={vectors!r} must be pairs of names, as in [('u', 'v')]")
    components = [name for pair in pairs for name in pair]
    if len(set(components)) < len(components):
        raise ValueError(f"vectors={vectors!r} names a variable twice")
    for name in components:
        if name not in names:
            raise ValueError(
                f"vectors names {name!r}, which is not a Dataset's variable on the grid"
            )
        variable = dataset.variables[name]
        if variable.dtype.kind not in "if" or is_packed(variable.attrs):
            raise ValueError(f"the component {name!r} must be signed numbers, and not packed ones")
    for u, v in pairs:
        if dataset[u].dims != dataset[v].dims:
            raise ValueError(f"the components {u!r} and {v!r} must have the same dimensions")
        in_units((dataset[u], dataset[v]), None)  # this warns if their units differ
    return tuple((names.index(u), names.index(v)) for u, v in pairs)


class Points(NamedTuple):
    """The caller's points for `sample`."""

    x: Any
    """Flat doubles."""
    y: Any
    shape: tuple[int, ...]
    frame: Coordinates

    @staticmethod
    def of(x: Any, y: Any, unit: str | float | None) -> "Points":
        """Read coordinates that broadcast, by name if they are DataArrays.

        Quantities are converted to the unit, or refused if that is None.
        """
        if unit is None:
            for each in x, y:
                _refuse_quantity(each.data if is_labelled(each) else each)
        else:
            x, y = in_units((x, y), unit)
        dims, coordinates = None, {}
        labelled = [each for each in (x, y) if is_instance_of(each, "xarray", "DataArray")]
        if labelled and all(np.ndim(each) == 0 or is_labelled(each) for each in (x, y)):
            xarray = sys.modules["xarray"]
            x, y = xarray.broadcast(*xarray.align(*map(xarray.DataArray, (x, y)), join="exact"))
            dims = x.dims
            coordinates = {**y.coords.variables, **x.coords.variables}
            coordinates = {name: each for name, each in coordinates.items() if each.dims}
        x, y = np.broadcast_arrays(plain_doubles(x), plain_doubles(y))
        if dims is None:
            dims = ("points",) if x.ndim == 1 else tuple(f"points_{k}" for k in range(x.ndim))
        return Points(x.reshape(-1), y.reshape(-1), x.shape, Coordinates(dims, coordinates))
