"""`from_cf`: reading the projection of a dataset, a variable or a dictionary of attributes."""

from collections.abc import Mapping
from functools import partial
from typing import Any

from projections._definitions.matching import projections_agree
from projections._projection import Projection
from projections._readers.cf.grids import CfGrid, find_grids
from projections._readers.cf.precedence import read_grid_mapping
from projections._readers.cf.units import read_grid
from projections._readers.cf.values import quote
from projections._readers.cf.variables import DatasetMetadata, metadata_of
from projections._readers.warnings import read_and_warn


def several_grids_error(one: CfGrid, other: CfGrid) -> ValueError:
    """Return the error for a dataset that has more than one grid."""
    return ValueError(
        f"there is more than one grid, {one} and {other}: pass only the variables of one, or set "
        "grid_mapping to one"
    )


def read_grids(
    metadata: DatasetMetadata, engine: str | None, warnings: list[Warning]
) -> tuple[list[CfGrid], Projection, float]:
    """Return a dataset's grids, and what `read_shared_projection` gives for them."""
    grids = find_grids(metadata, warnings)
    return grids, *read_shared_projection(grids, engine, warnings)


def read_shared_projection(
    grids: list[CfGrid], engine: str | None, warnings: list[Warning]
) -> tuple[Projection, float]:
    """Return the projection of some grids, and the factor that converts y to the unit of x.

    Raise `ValueError` if the grids differ in the projection or in the factor.
    """
    projection, y_factor = read_grid(grids[0], engine, warnings)
    for grid in grids[1:]:
        other, other_y_factor = read_grid(grid, engine, warnings)
        if other_y_factor != y_factor or not projections_agree(projection, other):
            raise several_grids_error(grids[0], grid)
    return projection, y_factor


def _read_dataset(
    metadata: DatasetMetadata, engine: str | None, warnings: list[Warning]
) -> Projection:
    """Return the projection that takes a dataset's x and y as they are, or raise if none can."""
    grids, projection, y_factor = read_grids(metadata, engine, warnings)
    for grid in grids:
        for coordinate in grid.coordinates():
            packing = coordinate.pending_packing()
            if packing:
                raise ValueError(
                    f"{coordinate.name} is still packed, with "
                    f"{quote(coordinate.attributes, packing[0])}: decode it first, with "
                    "xarray.decode_cf or netCDF4's set_auto_scale"
                )
    if y_factor != 1:
        units = [
            f"{coordinate.name} is in {coordinate.text('units')!r}"
            for coordinate in grids[0].coordinates()
        ]
        raise ValueError(
            f"{' and '.join(units)}, but a projection has one unit: convert one of them, or use "
            "add_lonlat"
        )
    return projection


def from_cf(attributes: Any, *, engine: str | None = None) -> Projection:
    """Return the projection of a CF grid mapping.

    Pass a Dataset or a variable of xarray or netCDF4. Its grid mapping is found, and the projection
    takes the unit of its x and y coordinates. Or pass the attributes of the grid mapping variable;
    x and y are then in metres, unless an attribute `units` or the WKT says otherwise.

    WKT has precedence, then a PROJ string, then the individual attributes. A contradiction between
    them gives a warning. A lone `semi_major_axis` means a sphere, and no ellipsoid at all means
    WGS84. A missing attribute is a `ValueError` that names it.

    >>> from_cf({"grid_mapping_name": "mercator", "longitude_of_projection_origin": 110,
    ...          "standard_parallel": 20, "earth_radius": 6370000})
    Mercator(lat_ts=20.0, lon_0=110.0, ellipsoid=Ellipsoid(a=6370000.0, f=0.0))
    """
    metadata = metadata_of(attributes)
    if metadata is not None:
        return read_and_warn(partial(_read_dataset, metadata, engine))
    if not isinstance(attributes, Mapping):
        raise TypeError(
            "a dataset, a variable or a mapping of attributes is needed, not "
            f"{type(attributes).__name__}"
        )
    return read_and_warn(partial(read_grid_mapping, attributes, engine))
