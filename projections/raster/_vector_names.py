"""Checking what CF's standard names say about the directions of a vector's components."""

import re
from collections.abc import Hashable
from typing import Any

import numpy as np

from auxcore._runtime import warn
from projections.raster._pixels import PixelGrid

_TO_EAST_OR_NORTH = re.compile("(?<!grid_)(east|north)ward")
_ALONG_GRID = re.compile("(^|_)[xy]_(?!.*coordinate)|grid_(east|north)ward")
_NAMES_DIRECTION = re.compile("east|north|zonal|meridional", re.IGNORECASE)
_SAME_DIRECTION = 1e-3
"""In radians. Axes that turn a vector by less than this count as east and north."""


def warn_if_east_or_north(name: Hashable, attributes: dict[Any, Any], source: PixelGrid) -> None:
    """Warn of a component that is said to be to the east or north, if the grid's axes are not."""
    standard_name = str(attributes.get("standard_name"))
    if _TO_EAST_OR_NORTH.search(standard_name) and not _has_east_and_north_axes(source):
        warn(
            f"{name} has the standard_name {standard_name!r}, but vectors= takes it to be along "
            "the source's x or y, which are not east and north. If the name is right, leave out "
            "vectors=, and the components stay to the east and the north"
        )


def _has_east_and_north_axes(grid: PixelGrid) -> bool:
    projection = grid.system.projection
    if projection is None:
        return True
    rows, columns = (np.linspace(0.5, count - 0.5, 5) for count in grid.shape)
    lon, lat = projection.inverse(*grid.xy_at(columns, rows[:, None]))
    u, v = projection.vectors_to_grid(lon, lat, 1, 1)
    turns = abs(np.arctan2(v, u) - np.pi / 4)
    return bool(np.nanmax(turns, initial=0) < _SAME_DIRECTION)


def forget_direction(attributes: dict[Any, Any]) -> None:
    """Drop the names of a component that has been turned, which tell its former direction."""
    attributes.pop("standard_name", None)
    if _NAMES_DIRECTION.search(str(attributes.get("long_name"))):
        del attributes["long_name"]


def forget_grid_direction(name: Hashable, attributes: dict[Any, Any]) -> None:
    """Drop a standard name such as x_wind, with a warning, from a variable that was not turned."""
    if _ALONG_GRID.search(str(attributes.get("standard_name"))):
        warn(
            f"{name} has the standard_name {attributes.pop('standard_name')!r}, and stays along "
            "the source's axis, so that name is dropped. To turn it, name both components of a "
            "Dataset in vectors="
        )
