"""Reading the grid of an xarray object, from CF's attributes or from rioxarray's."""

import math
from collections.abc import Hashable
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from projections._definitions.proj_strings import is_proj_string
from projections._frame.interface import period_of
from projections._frame.parameters import definition_of
from projections._frame.units import DEGREES
from projections._projection import Projection
from projections._readers.cf.geographic import find_lonlat, geographic_crs_of
from projections._readers.cf.grids import find_grids, has_grid_mapping, is_unprojected
from projections._readers.cf.read import read_shared_projection, several_grids_error
from projections._readers.cf.variables import DatasetMetadata, VariableMetadata, metadata_of
from projections._readers.warnings import read_and_warn
from projections._transform.interface import hashable_definition
from projections.raster._coordinates import Spacing, affine_of_mesh, spacing_of
from projections.raster._lonlat import decoded
from projections.raster._pixels import PixelGrid, axis_convention, horizontal_system
from projections.raster._types import Affine
from projections.raster._units import in_units

_SWATH_ADVICE = "Swaths and curvilinear grids need another tool, such as pyresample or xESMF"


class LabelledGrid(NamedTuple):
    """The grid of an xarray object, and the names that describe it."""

    pixels: PixelGrid
    dims: tuple[Hashable, Hashable]
    """Those of the rows and of the columns."""
    mapping_name: Hashable | None
    """That of the grid mapping variable, if there is one."""
    roll: int = 0
    """The column that must come first, as where longitudes run 0…19 and then 340…359."""
    blanks: tuple[tuple[int, ...], tuple[int, ...]] = (), ()
    """The `Spacing.blanks` of the rows and of the columns. A raster has none."""


def read_labelled_grid(
    data: Any, metadata: DatasetMetadata | None = None, *, allows_gaps: bool = False
) -> LabelledGrid:
    """Return the grid of a Dataset or a DataArray. Pass its metadata if that is at hand."""
    metadata = metadata or metadata_of(data)
    assert metadata is not None
    grid: LabelledGrid = read_and_warn(partial(_read, data, metadata, allows_gaps))
    return grid


def _read(
    data: Any, metadata: DatasetMetadata, allows_gaps: bool, warnings: list[Warning]
) -> LabelledGrid:
    mapping, x, y, y_factor = None, None, None, 1.0
    crs: Projection | str
    if has_grid_mapping(metadata):
        first, *others = find_grids(metadata, warnings)
        mapping, x, y, _ = first
        for other in others:
            if is_unprojected(mapping) and geographic_crs_of(other.mapping) != geographic_crs_of(
                mapping
            ):
                raise several_grids_error(first, other)
    if mapping is None or is_unprojected(mapping):
        lon, lat = find_lonlat(metadata)
        if lon is not None and lat is not None:
            x, y = lon, lat
        elif mapping is None:
            raise ValueError(
                f"{metadata.subject.name} has no CRS: it has no grid mapping, and no longitudes "
                "and latitudes. Give it one, as with rioxarray's write_crs, or pass source="
            )
        crs = hashable_definition(geographic_crs_of(mapping))
    else:
        projection, y_factor = read_shared_projection([first, *others], None, warnings)
        for other in others:
            if other.x is not x or other.y is not y:
                raise several_grids_error(first, other)
        crs = crs_of_coordinates(mapping, projection)

    variables = data.variables if metadata.is_dataset else data.coords.variables
    name = mapping.name if mapping is not None and mapping.name in variables else None
    stated = None if mapping is None else _stated_affine(mapping)
    if x is None or y is None:
        dims = _dims_without_coordinates(data, metadata, stated)
        assert stated is not None
        return LabelledGrid(
            PixelGrid(crs, stated, (data.sizes[dims[0]], data.sizes[dims[1]])), dims, name
        )

    x_values, y_values = decoded(variables[x.name]), decoded(variables[y.name])
    if len(x.dims) == 2 and set(x.dims) == set(y.dims) and mapping is not None:
        affine = affine_of_mesh(x_values, y_values.transpose(*x.dims) * y_factor)
        if affine is not None:
            return LabelledGrid(
                PixelGrid(crs, affine, x_values.shape), (x.dims[0], x.dims[1]), name
            )
    if len(x.dims) != 1 or len(y.dims) != 1 or x.dims == y.dims:
        raise ValueError(
            f"{x.name} and {y.name} are not the two axes of a grid: their dimensions are {x.dims} "
            f"and {y.dims}. If the data is on a map projection, give it that grid mapping, with "
            f"its x and y. {_SWATH_ADVICE}"
        )

    system, degrees_per_unit = horizontal_system(crs), abs(axis_convention(crs).scales[0])
    if system.geographic and degrees_per_unit == 1:
        in_units((variables[x.name], variables[y.name]), DEGREES)  # this warns of radians
    period = period_of(system.projection) / degrees_per_unit
    spacing = partial(spacing_of, allows_gaps=allows_gaps)
    across = spacing(x.name, x_values.values, period, stated and stated[0])
    down = spacing(y.name, y_values.values * np.float64(y_factor), math.inf, stated and stated[4])
    pixels = pixels_along(crs, across, down, (y_values.size, x_values.size))
    pixels.check_latitudes(str(y.name))
    return LabelledGrid(
        pixels, (y.dims[0], x.dims[0]), name, across.roll, (down.blanks, across.blanks)
    )


def crs_of_coordinates(mapping: VariableMetadata, projection: Projection) -> Projection | str:
    """Return a grid mapping's projection, or its definition if x and y are in GDAL's order."""
    definition = definition_of(projection)
    if mapping.text("GeoTransform") and definition and not is_proj_string(definition):
        return hashable_definition(definition)
    return projection


def pixels_along(crs: Any, across: Spacing, down: Spacing, shape: tuple[int, int]) -> PixelGrid:
    """Return the grid with two spacings. The shape is that of the data, without any blanks."""
    affine = across.step, 0.0, across.edge, 0.0, down.step, down.edge
    shape = shape[0] + len(down.blanks), shape[1] + len(across.blanks)
    return PixelGrid(crs, affine, shape, down.centres, across.centres)


def _stated_affine(mapping: VariableMetadata) -> Affine | None:
    """Return the attribute `GeoTransform`. Unlike coordinates, it goes stale in a slice."""
    try:
        c, a, b, f, d, e = map(float, mapping.text("GeoTransform").split())
    except ValueError:
        return None
    return (a, b, c, d, e, f) if a * e != b * d else None


def _dims_without_coordinates(
    data: Any, metadata: DatasetMetadata, stated: Affine | None
) -> tuple[Hashable, Hashable]:
    """Return the dimensions of a raster that has only a `GeoTransform` to place it."""
    if stated is None or not {"y", "x"} <= set(data.dims):
        raise ValueError(
            f"{metadata.subject.name} has no x and y coordinates for its grid mapping: give them "
            "the standard_name 'projection_x_coordinate' and 'projection_y_coordinate', or pass "
            f"source=. {_SWATH_ADVICE}"
        )
    return "y", "x"
