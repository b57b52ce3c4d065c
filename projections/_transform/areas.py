"""Areas of use and of interest: boxes of longitudes and latitudes, in degrees.

A box crosses the antimeridian if its west exceeds its east.
"""

import itertools
import math
from collections.abc import Sequence
from typing import Any

from auxcore._runtime import number

Bounds = tuple[float, float, float, float]
"""West, south, east and north."""

WORLD: Bounds = (-180.0, -90.0, 180.0, 90.0)


def checked_area(area: Any) -> Bounds:
    """Check the caller's `area`, and return it with its longitudes from −180 to 180."""
    if isinstance(area, str) or not hasattr(area, "__len__") or len(area) != 4:
        raise ValueError(f"area={area!r} must be (west, south, east, north), in degrees")
    west, south, east, north = area
    west = number("the west of area", west, -360, 360)
    south = number("the south of area", south, -90, 90)
    east = number("the east of area", east, -360, 360)
    north = number("the north of area", north, -90, 90)
    if south > north:
        raise ValueError(f"area={area!r} must be (west, south, east, north): south exceeds north")
    if east - west >= 360:
        return -180.0, south, 180.0, north
    return math.remainder(west, 360), south, math.remainder(east, 360), north


def area_of_use(item: Any) -> Bounds | None:
    """Return the area of use of a pyproj CRS or operation, or None if it has no bounds."""
    area = item.area_of_use
    if area is None or area.west < -180:  # PROJ gives −1000 for an area that has only a name
        return None
    bounds: Bounds = area.bounds
    return bounds


def split_at_antimeridian(box: Bounds) -> list[Bounds]:
    """Return a box whole, or as its parts on each side of the antimeridian."""
    west, south, east, north = box
    if west <= east:
        return [box]
    return [(west, south, 180.0, north), (-180.0, south, east, north)]


def width(box: Bounds) -> float:
    """Return how many degrees of longitude a box spans."""
    west, _, east, _ = box
    return east - west if west <= east else east - west + 360


def contains(box: Sequence[Any], x: Any, y: Any) -> Any:
    """Tell which points are in a box or on its edge. It must not cross the antimeridian."""
    west, south, east, north = box
    return (x >= west) & (x <= east) & (y >= south) & (y <= north)


def size(box: Bounds) -> float:
    """Return a number in proportion to a box's area on a sphere."""
    return sum(
        (east - west) * (math.sin(math.radians(north)) - math.sin(math.radians(south)))
        for west, south, east, north in split_at_antimeridian(box)
    )


def overlaps(one: Bounds, other: Bounds) -> list[Bounds]:
    """Return the intersection of two boxes, as boxes that do not cross the antimeridian.

    Boxes that only touch share a box with no width or no height.
    """
    intersections = []
    for parts in itertools.product(split_at_antimeridian(one), split_at_antimeridian(other)):
        wests, souths, easts, norths = zip(*parts, strict=True)
        west, south, east, north = max(wests), max(souths), min(easts), min(norths)
        if west <= east and south <= north:
            intersections.append((west, south, east, north))
    return intersections


def shared_size(one: Bounds, other: Bounds) -> float:
    """Return the `size` of the intersection of two boxes, or −1 if they do not even touch.

    It is rounded, so that rounding error does not decide between intersections of the same size.
    """
    parts = overlaps(one, other)
    if not parts:
        return -1
    return round(sum(map(size, parts)), 12)


def middle(box: Bounds) -> tuple[float, float]:
    """Return the centre of a box that does not cross the antimeridian."""
    west, south, east, north = box
    return (west + east) / 2, (south + north) / 2
