"""`from_cf`, for a dataset, a variable or bare attributes."""

from collections.abc import Mapping
from functools import partial
from typing import Any

from projections._definitions.matching import same_map
from projections._projection import Projection
from projections._readers.cf.grids import Grid, find_grids
from projections._readers.cf.precedence import read_cf
from projections._readers.cf.units import read_grid
from projections._readers.cf.values import quote
from projections._readers.cf.variables import DatasetMetadata, metadata_of
from projections._readers.warnings import read_and_warn


def several_grids_error(one: Grid, other: Grid) -> ValueError:
    """Return the error for a dataset that has more than one grid."""
    return ValueError(
        f"there is more than one grid, {one} and {other}: pass only the variables of one, or set "
        "grid_mapping to one"
    )


def read_grids(
    contents: DatasetMetadata, engine: str | None, notes: list[Warning]
) -> tuple[list[Grid], Projection, float]:
    """Return the grids, and what `read_grid` gives, which must be the same for all."""
    grids = find_grids(contents, notes)
    projection, factor = read_grid(grids[0], engine, notes)
    for grid in grids[1:]:
        other, other_factor = read_grid(grid, engine, notes)
        if other_factor != factor or not same_map(projection, other):
            raise several_grids_error(grids[0], grid)
    return grids, projection, factor


def _read_dataset(
    contents: DatasetMetadata, engine: str | None, notes: list[Warning]
) -> Projection:
    """Return the projection that takes the coordinates just as they are."""
    grids, projection, factor = read_grids(contents, engine, notes)
    for axis in filter(None, (axis for grid in grids for axis in (grid.x, grid.y))):
        for name in axis.packing():
            raise ValueError(
                f"{axis.name} is still packed, with {quote(axis.attributes, name)}: decode it "
                "first, with xarray.decode_cf or netCDF4's set_auto_scale"
            )
    if factor != 1:
        units = (f"{a.name} is in {a.text('units')!r}" for a in (grids[0].x, grids[0].y) if a)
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
    if contents := metadata_of(attributes):
        return read_and_warn(partial(_read_dataset, contents, engine))
    if not isinstance(attributes, Mapping):
        raise TypeError(
            "a dataset, a variable or a mapping of attributes is needed, not "
            f"{type(attributes).__name__}"
        )
    return read_and_warn(partial(read_cf, attributes, engine))
