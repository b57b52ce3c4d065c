"""Boxes of longitudes and latitudes, which cross the antimeridian if west exceeds east."""

import math
from typing import Any

from auxcore._runtime import number

Bounds = tuple[float, float, float, float]
"""West, south, east and north."""

WORLD: Bounds = (-180.0, -90.0, 180.0, 90.0)


def checked_area(area: Any) -> Bounds:
    """Return the caller's box, with its longitudes from −180 to 180."""
    if isinstance(area, str) or not hasattr(area, "__len__") or len(area) != 4:
        raise ValueError(f"area={area!r} must be (west, south, east, north), in degrees")
    west, south, east, north = (
        number(f"the {side} of area", value, -limit, limit)
        for side, value, limit in zip(
            ("west", "south", "east", "north"), area, (360, 90, 360, 90), strict=True
        )
    )
    if south > north:
        raise ValueError(f"area={area!r} must be (west, south, east, north): south exceeds north")
    if east - west >= 360:
        return -180.0, south, 180.0, north
    return math.remainder(west, 360), south, math.remainder(east, 360), north


def area_of_use(item: Any) -> Bounds | None:
    """Return the area of one of pyproj's objects, if it has one."""
    area = item.area_of_use
    return None if area is None or area.west < -180 else area.bounds


def split_at_antimeridian(box: Bounds) -> list[Bounds]:
    """Return a box whole, or as its parts on each side of the antimeridian."""
    west, south, east, north = box
    return [box] if west <= east else [(west, south, 180.0, north), (-180.0, south, east, north)]


def size(box: Bounds) -> float:
    """Return a number in proportion to a box's area on a sphere."""
    return sum(
        (east - west) * (math.sin(math.radians(north)) - math.sin(math.radians(south)))
        for west, south, east, north in split_at_antimeridian(box)
    )


def overlaps(one: Bounds, other: Bounds) -> list[Bounds]:
    """Return the parts that two boxes share."""
    shared = (
        (max(a[0], b[0]), max(a[1], b[1]), min(a[2], b[2]), min(a[3], b[3]))
        for a in split_at_antimeridian(one)
        for b in split_at_antimeridian(other)
    )
    return [box for box in shared if box[0] <= box[2] and box[1] <= box[3]]


def shared_size(one: Bounds, other: Bounds) -> float:
    """Return the `size` of what two boxes share, rounded so that equals tie; −1 if nothing."""
    parts = overlaps(one, other)
    return round(sum(map(size, parts)), 12) if parts else -1


def middle(box: Bounds) -> tuple[float, float]:
    """Return the centre of a box that does not cross the antimeridian."""
    return (box[0] + box[2]) / 2, (box[1] + box[3]) / 2
