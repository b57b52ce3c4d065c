"""The warnings that a column's name says one thing, and the source system reads it as another."""

import shlex
from collections.abc import Iterator, Sequence

from projections._cli.columns import match_names, name_words
from projections._cli.messages import quoted
from projections._cli.system_columns import (
    HEIGHT_NAMES,
    METRES_BY_UNIT_NAME,
    axis_names,
    is_vertical,
    three_columns,
    unit_names,
)
from projections._definitions.quoting import shortened
from projections._transform.interface import System

_UPWARD_WORDS = frozenset(HEIGHT_NAMES) - {"z"}
_SEA_LEVEL_WORDS = frozenset(["orthometric", "msl", "amsl"])
_OPPOSITE_WORDS = {"westing": {"e", "east", "easting"}, "southing": {"n", "north", "northing"}}


def _is_unknown(system: System, name: str) -> bool:
    """Tell whether a name gives no reason to take its column for the third coordinate."""
    return not is_vertical(name) and not match_names([name], three_columns(system)[2])


def _columns_option(names: Sequence[str]) -> str:
    return shlex.join(["--columns", *(shortened(name.strip()) for name in names)])


def _axis_warning(system: System, names: Sequence[str], is_point: bool) -> str | None:
    """Say which axis is taken first, if the system's own letters or order suggest the other."""
    if system.projection is None:
        return None
    x_name, y_name = axis_names(system.projection)
    axes = [] if system.crs is None else system.horizontal_crs.axis_info
    letters = {axis.name.lower(): axis.abbrev.lower() for axis in axes}
    if not names[0]:
        # Systems that list the northing first are many, and all GIS software swaps their axes.
        if next(iter(letters), None) != "southing":
            return None
        text = (
            f"the {x_name} is read first and the southing second, although "
            f"{quoted(system.name)} lists the southing first"
        )
        if is_point:
            return text
        numbers = [str(k + 1) for k in range(len(names))]
        return f"{text}. {_advice_on_order('the southing is first', numbers)}"
    if "x" in name_words(names[0]) and letters.get(y_name) == "x":
        return (
            f"the column {quoted(names[0])} is read as the {x_name}, although "
            f"{quoted(system.name)} calls the {y_name} X. "
            f"{_advice_on_order(f'it holds the {y_name}', names)}"
        )
    for name, axis in zip(names, (x_name, y_name), strict=False):
        if _OPPOSITE_WORDS.get(axis, set()).intersection(name_words(name)):
            return (
                f"the column {quoted(name)} is read as the {axis}, which is what "
                f"{quoted(system.name)} measures. If that is right, give {_columns_option(names)}"
            )
    return None


def _advice_on_order(condition: str, names: Sequence[str]) -> str:
    swapped = [names[1], names[0], *names[2:]]
    return f"If {condition}, give {_columns_option(swapped)}; if not, give {_columns_option(names)}"


def _unit_warning(system: System, names: Sequence[str]) -> str | None:
    """Say that a name ends with a unit which is not the system's."""
    for name, unit in zip(names, system.coordinate_kind.units, strict=False):
        words = name_words(name)
        if len(words) < 2 or words[-1] not in (*METRES_BY_UNIT_NAME, "rad", "radians"):
            continue
        accepted = unit_names(unit) if isinstance(unit, float | int) else (str(unit),)
        if words[-1] not in accepted:
            own_unit = accepted[0] if accepted else f"units of {unit:g} m"
            return (
                f"the column {quoted(name)} is read in {own_unit}, the unit of "
                f"{quoted(system.name)}. If it is in {words[-1]}, convert it, or name a system "
                "with that unit"
            )
    return None


def _direction_warning(system: System, name: str) -> str | None:
    """Say that a depth is read as a height, or a height as a depth."""
    words = name_words(name)
    if system.has_depths:
        if "depth" in words or not _UPWARD_WORDS.intersection(words):
            return None
        read_as, other = "a depth, which counts downwards", "heights, such as EPSG:4326+5714"
    elif "depth" in words:
        read_as, other = "a height, which counts upwards", "depths, such as EPSG:4326+5715"
    else:
        return None
    return (
        f"the column {quoted(name)} is read as {read_as}. Otherwise name a source that has {other}"
    )


def _surface_warning(system: System, name: str) -> str | None:
    """Say that a height above the ellipsoid is read as one above sea level, or the other way."""
    words = name_words(name)
    if system.has_vertical_datum and "ellipsoidal" in words:
        surface, example = "the vertical datum", "EPSG:4979"
    elif not system.has_vertical_datum and not _SEA_LEVEL_WORDS.isdisjoint(words):
        surface, example = "the ellipsoid", "EPSG:4326+5773"
    else:
        return None
    return (
        f"the column {quoted(name)} is read as a height above {surface} of "
        f"{quoted(system.name)}. Otherwise name a source such as {example}"
    )


def name_warnings(
    system: System, names: Sequence[str], *, chosen_by_user: bool, is_point: bool
) -> Iterator[str]:
    """Yield the warnings about the names of a system's two or three columns.

    A column that has no name has "". `chosen_by_user` says that --columns gave their order.
    """
    if not chosen_by_user and (about_axes := _axis_warning(system, names, is_point)):
        yield about_axes
    if about_units := _unit_warning(system, names):
        yield about_units
    if len(names) > 2 and (about_surface := _surface_warning(system, names[2])):
        yield about_surface
    if len(names) > 2 and (about_direction := _direction_warning(system, names[2])):
        yield about_direction
    elif len(names) > 2 and names[2] and not chosen_by_user and _is_unknown(system, names[2]):
        # A comment such as "# lon lat speed" names the third number on a plain line.
        yield (
            f"the column {quoted(names[2])} is read as the third coordinate. If it is, give "
            "--columns with three numbers; if not, with two"
        )


def missing_height_warning(system: System, header: Sequence[str]) -> str:
    """Return the warning that the input has no third coordinate, with the likely reason."""
    noun = "depths" if system.has_depths else "heights"
    text = f"no column holds {noun}, so they are taken as 0."
    for name in header:
        words = name_words(name)
        if "depth" in words and not system.has_depths:
            return (
                f"{text} To read {quoted(name)}, name a source that has depths, such as "
                "EPSG:4326+5715"
            )
        has_unit = len(words) > 1 and words[-1] in METRES_BY_UNIT_NAME
        if is_vertical(name) and has_unit and words[-1] not in unit_names(system.third_unit):
            return f"{text} The unit of {quoted(name)} is not that of {quoted(system.name)}"
    return f"{text} See --columns"
