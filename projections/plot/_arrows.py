"""Drawing vectors, such as winds, from their components to the east and the north."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cbook import normalize_kwargs
from matplotlib.collections import Collection
from matplotlib.colors import to_rgba_array
from matplotlib.quiver import Quiver

from projections._projection import Projection
from projections.plot._field_input import read_field, unpacked
from projections.plot._grids import DataGrid, RegularGrid, lonlat_on_map
from projections.plot._labels import is_data_array, sort_like
from projections.plot._region import Array, Region

_Arrows = tuple[Array, Array, Array, Array]
"""The x and y of some arrows on the map, and their components along its axes."""


def draw_arrows(
    ax: Axes,
    region: Region,
    source: Projection | None,
    arguments: tuple[Any, Any, Any, Any],
    count: int,
    style: dict[str, Any],
) -> Quiver:
    """Draw the lon, lat, east and north that `Map.quiver` is given, with `count` across a grid."""
    lon, lat, east, north = arguments
    if np.ndim(east) <= 1 and np.ndim(north) <= 1:
        x, y, u, v = _at_scattered_points(region, source, arguments)
    else:
        _refuse_style_per_arrow(style)
        grid, east = read_field(region, source, lon, lat, east)
        _, north = read_field(region, source, lon, lat, north)
        x, y, u, v = _on_grid(region, grid, east, north, count)

    # Hidden arrows are masked, so that they keep their places in a list of colours and have no part
    # in the default scale.
    is_hidden = ~(region.shows(x, y) & np.isfinite(u + v))
    defaults: dict[str, Any] = {"angles": "xy", "zorder": 2.5}
    if not np.hypot(u, v)[~is_hidden].any():
        defaults["scale"] = 1  # Matplotlib would divide by the mean length
    # With angles="xy", arrows follow an axis that runs backwards. That needs the data's limits.
    ax.update_datalim([region.xy_min, region.xy_max])
    x, y = np.where(is_hidden, region.xy_min[:, None], [x, y])
    u, v = np.ma.masked_where(is_hidden, u), np.ma.masked_where(is_hidden, v)
    return ax.quiver(x, y, u, v, **(defaults | style))


def _at_scattered_points(
    region: Region, source: Projection | None, arguments: tuple[Any, ...]
) -> _Arrows:
    labelled = list(filter(is_data_array, arguments))
    lon, lat, east, north = (
        sort_like(each, labelled[0]) if is_data_array(each) else each for each in arguments
    )
    places = [unpacked(each, is_coordinate=True) for each in (lon, lat)]
    arrays = [np.atleast_1d(each) for each in (*places, unpacked(east), unpacked(north))]
    shapes = [array.shape for array in arrays]
    if any(len(shape) > 1 for shape in shapes) or len(set(shapes) - {(1,)}) > 1:
        raise ValueError(
            f"lon, lat, east and north have the shapes {shapes}: give one of each for every "
            "point, or two-dimensional components for a grid"
        )
    x, y, east, north = np.broadcast_arrays(*arrays)
    lon, lat = lonlat_on_map(region, source, x, y)
    x, y = region.projection.forward(lon, lat)
    u, v = region.projection.vectors_to_grid(lon, lat, east, north)
    return x, y, u, v


def _on_grid(region: Region, grid: DataGrid, east: Array, north: Array, count: int) -> _Arrows:
    """Return arrows at a grid's points in the region, or at fewer if they would crowd the map."""
    rows, columns = np.nonzero(np.isfinite(east + north))
    x, y = grid.map_xy(region, rows, columns)
    chosen = np.flatnonzero(region.shows(x, y))
    spread = _one_in_each_square(region, x[chosen], y[chosen], count)
    if len(chosen) > 1.5 * len(spread):
        chosen = chosen[spread]

    x, y, rows, columns = x[chosen], y[chosen], rows[chosen], columns[chosen]
    # At a pole, a point's own longitude says which way its north is, and the map cannot tell that.
    if isinstance(grid, RegularGrid):
        lon, lat = _lonlat_of(grid, rows, columns)
    else:
        lon, lat = grid.lon[rows, columns], grid.lat[rows, columns]
    u, v = region.projection.vectors_to_grid(lon, lat, east[rows, columns], north[rows, columns])
    return x, y, u, v


def _one_in_each_square(region: Region, x: Array, y: Array, count: int) -> Any:
    """Return the index of the most central point in each square of a lattice on the map."""
    lattice_x, lattice_y = region.pixel_centres(count)
    column = (x - lattice_x[0]) / (lattice_x[1] - lattice_x[0])
    row = (y - lattice_y[0]) / (lattice_y[1] - lattice_y[0])
    central_first = np.argsort(np.hypot(column - column.round(), row - row.round()))
    squares = row.round() * (len(lattice_x) + 2) + column.round()
    _, firsts = np.unique(squares[central_first].astype(np.int32), return_index=True)
    return central_first[firsts]


def _lonlat_of(grid: RegularGrid, rows: Any, columns: Any) -> tuple[Array, Array]:
    """Return the longitudes and latitudes of some of a grid's points, on its own datum."""
    x, y = grid.own_xy(rows, columns)
    source = grid.pixels.system.projection
    if source is not None:
        x, y = source.inverse(x, y)
    return x, y


def _refuse_style_per_arrow(style: dict[str, Any]) -> None:
    """Refuse a style with an entry for each point of a grid, since those are not the arrows."""
    for key, value in normalize_kwargs(style, Collection).items():
        if key in ("color", "facecolor", "edgecolor") and value is not None:
            is_per_arrow = not isinstance(value, str) and len(to_rgba_array(value)) > 1
        else:
            is_per_arrow = key in ("array", "alpha", "angles", "linewidth") and np.size(value) > 1
        if is_per_arrow:
            raise ValueError(
                f"a grid's arrows are thinned, so {key}= cannot have an entry for each point: "
                "flatten lon, lat, east and north to draw them all"
            )
