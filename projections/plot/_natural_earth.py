"""The world at 1:110m, in degrees. Made with Natural Earth, which is in the public domain.

gallery/make_coastline.py writes the file.
"""

from functools import cache
from importlib.resources import files
from typing import Any

import numpy as np
from numpy.typing import NDArray

from auxcore._runtime import require


def countries() -> tuple[list[str], NDArray[np.object_]]:
    """Return the names of the 177 countries, and a MultiPolygon for each."""
    shapely = require("shapely")
    with (files(__package__) / "natural_earth.npz").open("rb") as file, np.load(file) as data:
        points = data["points"] / data["per_degree"]
        offsets = data["rings"], data["polygons"], data["shapes"]
        shapes = shapely.from_ragged_array(shapely.GeometryType.MULTIPOLYGON, points, offsets)
        return data["names"].tolist(), shapes


@cache
def land() -> Any:
    """Return the union of the countries. Its one hole is the Caspian Sea."""
    return require("shapely").union_all(countries()[1])


@cache
def coastlines() -> Any:
    """Return the outline of the land, less the cuts along the antimeridian and the south pole."""
    shapely = require("shapely")
    cuts = shapely.box(-180, -90, 180, 90).boundary
    return shapely.line_merge(land().boundary.difference(cuts), directed=True)
