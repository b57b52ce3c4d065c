"""How a PROJ string chooses the hemisphere of a UTM or UPS grid."""

from projections._definitions.declarations import ParsedDefinition

HEMISPHERE_FLAGS = {"south": None, "north": None}


def pop_south_flag(definition: ParsedDefinition) -> bool:
    """Remove +north and +south from a definition, and tell whether the grid is a southern one."""
    north, south = definition.pop("north", False), definition.pop("south", False)
    if north and south:
        raise ValueError("+north contradicts +south: keep one of them")
    return bool(south)
