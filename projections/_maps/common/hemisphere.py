"""How a definition chooses the hemisphere of a UTM or UPS grid, or turns a grid to the south."""

from projections._definitions.declarations import ParsedDefinition

HEMISPHERE_FLAGS = {"south": None, "north": None}


def pop_south_flag(definition: ParsedDefinition) -> bool:
    """Remove +north and +south from a definition, and tell whether the grid is a southern one."""
    north, south = definition.pop("north", False), definition.pop("south", False)
    if north and south:
        raise ValueError("+north contradicts +south: keep one of them")
    return bool(south)


def read_south_orientated(definition: ParsedDefinition) -> None:
    """Apply one of EPSG's South Orientated methods, in which x points west and y points south.

    Its false origin is a westing and a southing. Ours is added before the axes are reversed, so it
    changes sign.
    """
    for name in "x_0", "y_0":
        definition[name] = 0 - definition.get(name, 0.0)
    definition["axis"] = "wsu"
