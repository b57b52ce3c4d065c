"""Finding a dataset's grid mappings, and the x and y that go with each."""

import re
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from projections._readers.cf.precedence import has_definition
from projections._readers.cf.variables import DatasetMetadata, Variable
from projections._warnings import (
    DefinitionWarning,
)

_STANDARD_NAMES = {
    "x": ("projection_x_coordinate", "projection_x_angular_coordinate", "grid_longitude"),
    "y": ("projection_y_coordinate", "projection_y_angular_coordinate", "grid_latitude"),
}
_USUAL_NAMES = {
    "x": ("x", "xc", "x0", "xgrid", "x_coordinate", "easting", "eastings", "rlon"),
    "y": ("y", "yc", "y0", "ygrid", "y_coordinate", "northing", "northings", "rlat"),
}
_GEOGRAPHIC_UNITS = {"longitude": "degrees?_?e(ast)?", "latitude": "degrees?_?n(orth)?"}
_HOW_TO_KEEP = (
    'Pass the whole Dataset, or open the file with decode_coords="all", so that each variable '
    "keeps its grid mapping"
)


class Grid(NamedTuple):
    """A grid mapping, its coordinates if they were found, and a variable that lies on them."""

    mapping: Variable
    x: Variable | None
    y: Variable | None
    data: Variable | None

    def __str__(self) -> str:
        names = " and ".join(str(axis.name) for axis in (self.x, self.y) if axis)
        return f"{self.mapping.name} on {names}" if names else str(self.mapping.name)

    def mapping_units(self) -> str:
        """Return the mapping's own `units`, unless it is kept on data, whose unit that is."""
        dims = set(self.mapping.dims)
        is_data = len(dims) > 1 or (self.x and not dims.isdisjoint(self.x.dims))
        return "" if is_data else self.mapping.text("units")

    def completeness(self) -> tuple[int, bool]:
        """Rank grids. A lone point ranks low, as GOES files give their centre beside the grid."""
        axes = [axis for axis in (self.x, self.y) if axis]
        return len(axes), any(axis.dims for axis in axes)


def geographic_kind(variable: Variable) -> str | None:
    """Return "longitude" or "latitude" if a variable is labelled as one."""
    for kind, units in _GEOGRAPHIC_UNITS.items():
        labelled = re.fullmatch(units, variable.text("units").lower())
        if (variable.text("standard_name") or (labelled and kind)) == kind:
            return kind
    return None


def is_unprojected(mapping: Variable) -> bool:
    """Tell whether a grid mapping is for plain longitudes and latitudes."""
    wkt = mapping.text("crs_wkt") or mapping.text("spatial_ref")
    if wkt and mapping.text("grid_mapping_name") in ("", "latitude_longitude"):
        return wkt.startswith("GEOG") and not re.search("CONVERSION|ob_tran", wkt)
    return mapping.text("grid_mapping_name") == "latitude_longitude"


def _is_mapping(variable: Variable) -> bool:
    return "grid_mapping_name" in variable.attributes or has_definition(variable.attributes)


def named_mappings(text: str) -> dict[str, list[str]]:
    """Return the mappings in a `grid_mapping`, "crs" or "crs: x y", each with its coordinates."""
    first, *rest = re.split(r"([^\s:]+)\s*:", text)
    extended = {name: words.split() for name, words in zip(rest[::2], rest[1::2], strict=True)}
    return extended or ({first.strip(): []} if first.strip() else {})


def _coordinate(axis: str, pool: list[Variable], listed: list[str]) -> Variable | None:
    """Return x or y: by its standard name, or else its `axis`, or else its own name."""

    def usual(variable: Variable) -> bool:
        return str(variable.name).lower() in _USUAL_NAMES[axis]

    def on_axis(variable: Variable) -> bool:
        marks = variable.text("axis").lower(), variable.text("_CoordinateAxisType").lower()
        marked = marks[0] == axis or marks[1] == f"geo{axis}"
        # rioxarray labels the x and y of a rotated grid as true longitude and latitude.
        return marked and (usual(variable) or not geographic_kind(variable))

    found = (
        [each for each in pool if each.text("standard_name") in _STANDARD_NAMES[axis]]
        or list(filter(on_axis, pool))
        or list(filter(usual, pool))
    )
    preferences: tuple[Callable[[Variable], bool], ...] = (
        lambda variable: variable.dims == (variable.name,),
        lambda variable: variable.name in listed,
        usual,
    )
    for preferred in preferences:
        found = list(filter(preferred, found)) or found
    if len(found) > 1:
        raise ValueError(
            f"{' and '.join(str(each.name) for each in found)} could each be the {axis} "
            'coordinate: keep one, or name the pair, as in grid_mapping="crs: x y"'
        )
    return found[0] if found else None


def _grid(
    contents: DatasetMetadata, mapping: Variable, data: Variable | None, named: list[str]
) -> Grid:
    variables = contents.variables.values()
    bounds = {variable.text("bounds") for variable in variables}
    pool = [each for each in variables if each.name in named] or [
        each
        for each in variables
        if each.name not in bounds and (data is None or set(each.dims) <= set(data.dims))
    ]
    listed = data.text("coordinates").split() if data else []
    return Grid(mapping, _coordinate("x", pool, listed), _coordinate("y", pool, listed), data)


def _references(users: Iterable[Variable]) -> Iterator[tuple[Variable, str, list[str]]]:
    for user in users:
        for name, coordinates in named_mappings(user.text("grid_mapping")).items():
            yield user, name, coordinates


def _projected(mappings: list[Variable]) -> list[Variable]:
    return [mapping for mapping in mappings if not is_unprojected(mapping)]


def _mappings(
    contents: DatasetMetadata, users: list[Variable], notes: list[Warning]
) -> list[Variable]:
    """Return the mappings that variables name, or else all that are there."""
    own, variables = contents.own, contents.variables
    names = dict.fromkeys(name for _, name, _ in _references([*users, own]))
    found = (
        [variables[name] for name in names if name in variables]
        or [own] * (not contents.is_dataset and _is_mapping(own))
        or list(filter(_is_mapping, variables.values()))
        or [own] * _is_mapping(own)
    )
    if lost := [name for name in names if name not in variables]:
        missing = f"grid_mapping names {lost[0]!r}, but {own.name} has no such variable"
        if not _projected(found):
            raise ValueError(f"{missing}. {_HOW_TO_KEEP}")
        notes.append(DefinitionWarning(f"{missing}; {_projected(found)[0].name} is used"))
    if not found:
        raise ValueError(
            f"{own.name} has no grid mapping: no grid_mapping attribute, and no variable with "
            f"grid_mapping_name or crs_wkt. {_HOW_TO_KEEP}"
        )
    return _projected(found) or found


def find_grids(contents: DatasetMetadata, notes: list[Warning]) -> list[Grid]:
    """Return the different grids of a dataset or a variable. There is at least one."""
    own, variables = contents.own, contents.variables
    # A grid mapping variable stands for all the data that uses it.
    is_mapping = not contents.is_dataset and len(own.dims) < 2 and _is_mapping(own)
    users = list(variables.values()) if contents.is_dataset or is_mapping else [own]
    users.sort(key=lambda user: -len(user.dims))
    mappings = [own] if is_mapping else _mappings(contents, users, notes)
    grids = []
    for mapping in mappings:
        uses = [(user, named) for user, name, named in _references(users) if name == mapping.name]
        uses = uses or [
            (user, []) for user in users if not user.text("grid_mapping") or user is own
        ]
        found = [_grid(contents, mapping, user, named) for user, named in uses]
        if not any(grid.x and grid.y for grid in found) and (contents.is_dataset or is_mapping):
            found.append(_grid(contents, mapping, None, []))
        grids += found
    best = max(grid.completeness() for grid in grids)
    different: dict[str, Grid] = {}
    for grid in grids:
        if grid.completeness() == best:
            different.setdefault(str(grid), grid)
    return list(different.values())
