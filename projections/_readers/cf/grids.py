"""Finding a dataset's grid mappings, and the x and y coordinates that go with each."""

import contextlib
import re
from collections.abc import Callable
from typing import NamedTuple

from projections._definitions.crs_parameters import has_true_lonlat
from projections._definitions.proj_strings import (
    GEOGRAPHIC_METHODS,
    is_proj_string,
    parameters_by_name,
)
from projections._readers.cf.precedence import has_wkt_or_proj_string, whole_definition
from projections._readers.cf.variables import DatasetMetadata, VariableMetadata
from projections._readers.crs import expand_init, look_up_crs
from projections._warnings import DefinitionWarning

_STANDARD_NAMES = {
    "x": ("projection_x_coordinate", "projection_x_angular_coordinate", "grid_longitude"),
    "y": ("projection_y_coordinate", "projection_y_angular_coordinate", "grid_latitude"),
}
_USUAL_NAMES = {
    "x": ("x", "xc", "x0", "xgrid", "x_coordinate", "easting", "eastings", "rlon"),
    "y": ("y", "yc", "y0", "ygrid", "y_coordinate", "northing", "northings", "rlat"),
}
"""The names that files commonly give to their coordinate variables."""
_GEOGRAPHIC_UNITS = {"longitude": "degrees?_?e(ast)?", "latitude": "degrees?_?n(orth)?"}
"""Patterns for the spellings of degrees_east and degrees_north that CF allows."""
_NO_MAPPING_ADVICE = "Add a variable with the attributes that `Projection.to_cf` gives"
_WRF_ADVICE = (
    "WRF writes none, and no x and y: they follow from MAP_PROJ, TRUELAT1, TRUELAT2, STAND_LON, DX "
    "and DY, on a sphere of 6,370 km, and a package such as xWRF adds them"
)


class CfGrid(NamedTuple):
    """A grid mapping variable, with the coordinate variables that go with it."""

    mapping: VariableMetadata
    x: VariableMetadata | None
    y: VariableMetadata | None
    data: VariableMetadata | None
    """A data variable that lies on this grid, if there is one."""

    def __str__(self) -> str:
        if not self.coordinates():
            return str(self.mapping.name)
        return f"{self.mapping.name} on {self.coordinate_names()}"

    def coordinates(self) -> list[VariableMetadata]:
        """Return those of x and y that were found."""
        return [coordinate for coordinate in (self.x, self.y) if coordinate is not None]

    def coordinate_names(self) -> str:
        """Return the names of the coordinates for a message, as in "x and y"."""
        return " and ".join(str(coordinate.name) for coordinate in self.coordinates())

    def mapping_units(self) -> str:
        """Return the `units` attribute of the grid mapping, or "" if that is not about x and y.

        Some files keep the mapping's attributes on a data variable, whose `units` is the data's.
        """
        dims = set(self.mapping.dims)
        if len(dims) > 1 or (self.x is not None and not dims.isdisjoint(self.x.dims)):
            return ""
        return self.mapping.text("units")

    def completeness(self) -> tuple[int, bool]:
        """Return a key by which grids with more coordinates rank higher.

        Scalar coordinates rank below arrays, since GOES files give their centre beside their grid.
        """
        coordinates = self.coordinates()
        return len(coordinates), any(coordinate.dims for coordinate in coordinates)


def geographic_quantity(variable: VariableMetadata) -> str | None:
    """Return "longitude" or "latitude" if a variable is labelled as one, and otherwise None.

    Its `standard_name` decides. Only if it has none does its `units` attribute count.
    """
    standard_name = variable.text("standard_name")
    if standard_name:
        return standard_name if standard_name in _GEOGRAPHIC_UNITS else None
    for quantity, pattern in _GEOGRAPHIC_UNITS.items():
        if re.fullmatch(pattern, variable.text("units").lower()):
            return quantity
    return None


def projected_axis(variable: VariableMetadata) -> str | None:
    """Return "x" or "y" if that is what a variable's `standard_name` says, and otherwise None."""
    for axis, names in _STANDARD_NAMES.items():
        if variable.text("standard_name") in names:
            return axis
    return None


def is_unprojected(mapping: VariableMetadata) -> bool:
    """Tell whether a grid mapping is for plain longitudes and latitudes."""
    definition = whole_definition(mapping.attributes)
    if definition and mapping.text("grid_mapping_name") in ("", "latitude_longitude"):
        if definition.startswith(("GEOG", "PROJ")):
            # A rotated pole is a geographic CRS in WKT too, but one with a conversion.
            return definition.startswith("GEOG") and not re.search("CONVERSION|ob_tran", definition)
        if is_proj_string(definition):
            return parameters_by_name(definition).get("proj") in GEOGRAPHIC_METHODS
        with contextlib.suppress(ImportError, ValueError):  # reading it later gives the reason
            return has_true_lonlat(look_up_crs(expand_init(definition)))
    return mapping.text("grid_mapping_name") == "latitude_longitude"


def _is_grid_mapping(variable: VariableMetadata) -> bool:
    attributes = variable.attributes
    return "grid_mapping_name" in attributes or has_wkt_or_proj_string(attributes)


def parse_grid_mapping_attribute(text: str) -> dict[str, list[str]]:
    """Return the mappings that a `grid_mapping` attribute names, each with its coordinates.

    The short form, "crs", names no coordinates. The extended form is "crs: x y other: lat lon".
    """
    short_form, *parts = re.split(r"([^\s:]+)\s*:", text)
    if parts:
        names, coordinates = parts[::2], parts[1::2]
        return {name: listed.split() for name, listed in zip(names, coordinates, strict=True)}
    name = short_form.strip()
    return {name: []} if name else {}


def _mappings_named_by(variable: VariableMetadata) -> dict[str, list[str]]:
    return parse_grid_mapping_attribute(variable.text("grid_mapping"))


def _find_coordinate(
    axis: str, candidates: list[VariableMetadata], auxiliary_names: list[str]
) -> VariableMetadata | None:
    """Return the coordinate for the axis "x" or "y", or None if no candidate fits.

    It is recognised by its `standard_name`, or else by its `axis` attribute, or else by its own
    name. `auxiliary_names` are those in the data variable's `coordinates` attribute.
    """

    def has_standard_name(variable: VariableMetadata) -> bool:
        return projected_axis(variable) == axis

    def has_usual_name(variable: VariableMetadata) -> bool:
        return str(variable.name).lower() in _USUAL_NAMES[axis]

    def has_axis_attribute(variable: VariableMetadata) -> bool:
        # A true longitude or latitude is not x or y. But rioxarray labels the x and y of a rotated
        # grid as such, so a variable with a usual name is accepted whatever its label.
        if geographic_quantity(variable) and not has_usual_name(variable):
            return False
        return (
            variable.text("axis").lower() == axis
            or variable.text("_CoordinateAxisType").lower() == f"geo{axis}"
        )

    found = []
    for is_match in has_standard_name, has_axis_attribute, has_usual_name:
        found = list(filter(is_match, candidates))
        if found:
            break

    tie_breakers: tuple[Callable[[VariableMetadata], bool], ...] = (
        lambda variable: variable.dims == (variable.name,),  # it is its dimension's own coordinate
        lambda variable: variable.name in auxiliary_names,
        has_usual_name,
    )
    for is_preferred in tie_breakers:
        preferred = list(filter(is_preferred, found))
        if preferred:
            found = preferred
    if len(found) > 1:
        raise ValueError(
            f"{' and '.join(str(variable.name) for variable in found)} could each be the {axis} "
            'coordinate: keep one, or name the pair, as in grid_mapping="crs: x y"'
        )
    return found[0] if found else None


def _grid_of(
    metadata: DatasetMetadata,
    mapping: VariableMetadata,
    data: VariableMetadata | None,
    coordinate_names: list[str],
) -> CfGrid:
    """Find the x and y of a data variable, or with `data=None` those of the whole dataset.

    `coordinate_names` are those that the extended form of `grid_mapping` gives, if any.
    """
    variables = metadata.variables.values()
    candidates = [variable for variable in variables if variable.name in coordinate_names]
    if not candidates:
        cell_bounds = {variable.text("bounds") for variable in variables}
        candidates = [variable for variable in variables if variable.name not in cell_bounds]
        if data is not None:
            candidates = [each for each in candidates if set(each.dims) <= set(data.dims)]
    auxiliary_names = [] if data is None else data.text("coordinates").split()
    x = _find_coordinate("x", candidates, auxiliary_names)
    y = _find_coordinate("y", candidates, auxiliary_names)
    return CfGrid(mapping, x, y, data)


def _unreferenced_mappings(metadata: DatasetMetadata) -> list[VariableMetadata]:
    """Return the grid mappings to use if no `grid_mapping` attribute leads to one.

    A variable's own attributes come before other variables, and a dataset's come after them.
    """
    subject = metadata.subject
    if not metadata.is_dataset and _is_grid_mapping(subject):
        return [subject]
    mappings = list(filter(_is_grid_mapping, metadata.variables.values()))
    if not mappings and _is_grid_mapping(subject):
        return [subject]
    # Failing those, an attribute such as `crs` may hold a PROJ string or a code.
    for variable in subject, *metadata.variables.values():
        if not mappings and whole_definition(variable.attributes):
            mappings = [variable]
    return mappings


def has_grid_mapping(metadata: DatasetMetadata) -> bool:
    """Tell whether a dataset or a variable has a grid mapping, or names one."""
    variables = metadata.subject, *metadata.variables.values()
    return any(map(_mappings_named_by, variables)) or bool(_unreferenced_mappings(metadata))


def _lost_mapping_advice(metadata: DatasetMetadata, name: str) -> str:
    """Return what to do about a grid mapping that is named but is not there."""
    if metadata.is_dataset:
        return "Keep that variable when you select others, or else correct the attribute"
    if "grid_mapping" in metadata.subject.encoding:  # decode_coords="all" has moved it there
        return (
            "Pass the whole Dataset. A variable loses a grid mapping that has a dimension of its "
            f"own, unless you first squeeze that out, as in dataset.squeeze({name!r})"
        )
    return (
        'Pass the whole Dataset, or open the file with decode_coords="all", so that each variable '
        "keeps its grid mapping"
    )


def _find_mappings(
    metadata: DatasetMetadata, data_variables: list[VariableMetadata], warnings: list[Warning]
) -> list[VariableMetadata]:
    """Return the grid mappings that the data variables name, or else all that there are.

    If any of them is projected, those for plain longitudes and latitudes are left out.
    """
    subject, variables = metadata.subject, metadata.variables
    names: dict[str, list[str]] = {}
    for variable in *data_variables, subject:
        names |= _mappings_named_by(variable)
    mappings = [variables[name] for name in names if name in variables]
    if not mappings:
        mappings = _unreferenced_mappings(metadata)
    projected = [mapping for mapping in mappings if not is_unprojected(mapping)]

    missing = [name for name in names if name not in variables]
    if missing:
        problem = f"grid_mapping names {missing[0]!r}, but {subject.name} has no such variable"
        if not projected:
            raise ValueError(f"{problem}. {_lost_mapping_advice(metadata, missing[0])}")
        warnings.append(DefinitionWarning(f"{problem}; {projected[0].name} is used"))
    if not mappings:
        advice = _WRF_ADVICE if "MAP_PROJ" in subject.attributes else _NO_MAPPING_ADVICE
        raise ValueError(
            f"{subject.name} has no grid mapping: no grid_mapping attribute, and no variable with "
            f"grid_mapping_name or crs_wkt. {advice}"
        )
    return projected or mappings


def _grids_of_mapping(
    metadata: DatasetMetadata, mapping: VariableMetadata, data_variables: list[VariableMetadata]
) -> list[CfGrid]:
    """Return the grid of each data variable that uses a grid mapping."""
    grids = []
    for data in data_variables:
        for name, coordinate_names in _mappings_named_by(data).items():
            if name == mapping.name:
                grids.append(_grid_of(metadata, mapping, data, coordinate_names))
    if grids:
        return grids
    # No variable names this mapping. So it serves the variable passed, and any that names none.
    return [
        _grid_of(metadata, mapping, data, [])
        for data in data_variables
        if data is metadata.subject or not data.text("grid_mapping")
    ]


def find_grids(metadata: DatasetMetadata, warnings: list[Warning]) -> list[CfGrid]:
    """Return the distinct grids of a dataset or a variable. There is at least one.

    Only the most complete are returned, so a grid without x and y is left out if another has them.
    """
    subject = metadata.subject
    subject_is_mapping = (
        not metadata.is_dataset and len(subject.dims) < 2 and _is_grid_mapping(subject)
    )
    # A grid mapping variable stands for all the data that uses it, as a dataset does.
    covers_all_variables = metadata.is_dataset or subject_is_mapping
    data_variables = list(metadata.variables.values()) if covers_all_variables else [subject]
    data_variables.sort(key=lambda variable: len(variable.dims), reverse=True)
    if subject_is_mapping:
        mappings = [subject]
    else:
        mappings = _find_mappings(metadata, data_variables, warnings)

    grids = []
    for mapping in mappings:
        found = _grids_of_mapping(metadata, mapping, data_variables)
        if covers_all_variables and not any(grid.x and grid.y for grid in found):
            found.append(_grid_of(metadata, mapping, None, []))
        grids += found

    best = max(grid.completeness() for grid in grids)
    distinct: dict[str, CfGrid] = {}
    for grid in grids:
        if grid.completeness() == best:
            distinct.setdefault(str(grid), grid)
    return list(distinct.values())
