"""How PROJ strings choose the hemisphere of the two universal grids, UTM and UPS."""

from projections._definitions.declarations import ParsedDefinition

HEMISPHERE = {"south": None, "north": None}


def is_south(reading: ParsedDefinition) -> bool:
    """Take the flags."""
    north, south = reading.pop("north", False), reading.pop("south", False)
    if north and south:
        raise ValueError("+north contradicts +south: keep one of them")
    return bool(south)
