"""Reading a grid's projection in the unit of its coordinates, and checking that the units agree."""

import dataclasses
import math

from auxcore._runtime import length_in_metres
from projections._definitions.declarations import contradiction_warning, grid_mappings_of
from projections._frame.parameters import parameter_values
from projections._frame.units import DEGREES, unit_in_metres
from projections._projection import Projection
from projections._readers.cf.grids import CfGrid, geographic_quantity, is_unprojected
from projections._readers.cf.precedence import has_wkt_or_proj_string, read_grid_mapping
from projections._readers.cf.values import NO_UNIT, Attributes, quote, read_units
from projections._readers.cf.variables import VariableMetadata
from projections._warnings import DefinitionWarning

_FALSE_ORIGIN_LIMIT = 1e8
"""No real false origin is so many metres away. That of Gauss-Krüger's zone 64 is 64,500 km."""


def _stated_unit(coordinate: VariableMetadata) -> str:
    """Return the unit that a coordinate's attributes state, or "" if they state none."""
    units = coordinate.text("units")
    if units.lower() not in NO_UNIT:
        return units
    return "rad" if coordinate.text("standard_name").endswith("angular_coordinate") else ""


def _unit_length(coordinate: VariableMetadata, projection: Projection) -> float:
    """Return the length of a coordinate's unit, in metres on the projection's map."""
    quantity = geographic_quantity(coordinate)
    if quantity and projection.units != DEGREES:
        raise ValueError(
            f"{coordinate.name} is labelled as a {quantity}, but the grid mapping is projected: "
            "correct its standard_name and units, or the grid mapping"
        )
    attributes = {"units": _stated_unit(coordinate)}
    try:
        unit = read_units(attributes, grid_mappings_of(projection), parameter_values(projection))
    except ValueError as error:
        raise ValueError(f"{coordinate.name}: {error}") from None
    return float(unit_in_metres(unit or projection.units))


def _report_missing_units(
    grid: CfGrid, attributes: Attributes, projection: Projection, warnings: list[Warning]
) -> None:
    """For coordinates that state no unit, warn that metres are assumed.

    Raise if they could as well be angles. Do nothing if the grid mapping itself implies the unit.
    """
    if not grid.coordinates() or projection.units == DEGREES or has_wkt_or_proj_string(attributes):
        return
    if "grid_mapping_name" not in attributes:  # then an attribute such as `crs` holds all of it
        return
    problem = f"the units attribute is missing from {grid.coordinate_names()}"
    if any(mapping.angular_unit for mapping in grid_mappings_of(projection)):
        raise ValueError(f"{problem}, which may be in radians or in metres: set it to 'rad' or 'm'")
    warnings.append(DefinitionWarning(f"{problem}, so metres are assumed"))


def _report_conflicting_units(
    grid: CfGrid, coordinate: VariableMetadata, projection: Projection, warnings: list[Warning]
) -> None:
    """Warn if the grid mapping has another unit than a coordinate, whose unit is the one used.

    Raise if that leaves the unit of the false origin in doubt.
    """
    mapping = grid.mapping
    coordinate_metres = _unit_length(coordinate, projection)
    winner = f"units={_stated_unit(coordinate)!r} of {coordinate.name}"

    attribute_metres = length_in_metres(grid.mapping_units())
    if attribute_metres and not math.isclose(attribute_metres, coordinate_metres, rel_tol=1e-10):
        loser = f"{quote(mapping.attributes, 'units')} of {mapping.name}"
        has_false_origin = projection.x_0 != 0 or projection.y_0 != 0
        if has_false_origin and not has_wkt_or_proj_string(mapping.attributes):
            raise ValueError(
                f"the false origin may be in {loser} or in {winner}: give it in the unit of the "
                "coordinates, and remove the other attribute"
            )
        warnings.append(contradiction_warning(loser, winner))
        return

    # Metres are merely a definition's default, but any other unit was meant for x and y.
    definition_metres = unit_in_metres(projection.units)
    agrees = math.isclose(definition_metres, coordinate_metres, rel_tol=1e-10)
    if projection.units != "m" and not agrees:
        loser = f"the unit {projection.units!r} in {mapping.name}'s definition"
        warnings.append(contradiction_warning(loser, winner))


def _warn_of_distant_origin(
    attributes: Attributes, projection: Projection, warnings: list[Warning]
) -> None:
    """Warn of a false origin that seems to be in metres, though the coordinates' unit is longer."""
    if unit_in_metres(projection.units) <= 1:
        return
    for name, metres in ("false_easting", projection.x_0), ("false_northing", projection.y_0):
        if name in attributes and abs(metres) >= _FALSE_ORIGIN_LIMIT:
            message = (
                f"{quote(attributes, name)} looks like metres, but is read in the unit of the "
                "coordinates, as CF defines it"
            )
            warnings.append(DefinitionWarning(message))


def read_grid(
    grid: CfGrid, engine: str | None, warnings: list[Warning]
) -> tuple[Projection, float]:
    """Return a grid's projection in the unit of x, and the factor that converts y to that unit."""
    mapping = grid.mapping
    attributes = {name: value for name, value in mapping.attributes.items() if name != "units"}
    # First read the projection in its default unit, since its class and parameters decide what the
    # unit of the coordinates means. Its warnings are discarded, because it is read again below.
    try:
        default = read_grid_mapping(attributes, engine, [])
    except ValueError as error:
        if is_unprojected(mapping):
            raise ValueError(
                f"{mapping.name} is not a projection: its coordinates are longitudes and latitudes"
            ) from None
        raise ValueError(f"{mapping.name}: {error}") from None

    with_units = [coordinate for coordinate in grid.coordinates() if _stated_unit(coordinate)]
    if not with_units:
        if grid.mapping_units().lower() not in NO_UNIT:
            return read_grid_mapping(mapping.attributes, engine, warnings), 1.0
        _report_missing_units(grid, attributes, default, warnings)
        return read_grid_mapping(attributes, engine, warnings), 1.0

    # If only one coordinate states a unit, it stands for both.
    x, y = with_units[0], with_units[-1]
    x_metres, y_metres = _unit_length(x, default), _unit_length(y, default)
    _report_conflicting_units(grid, x, default, warnings)
    projection = read_grid_mapping(attributes | {"units": _stated_unit(x)}, engine, warnings)
    for coordinate in grid.coordinates():
        if not _stated_unit(coordinate) and projection.units != default.units:
            message = f"{coordinate.name} has no units attribute, so that of {x.name} is used"
            warnings.append(DefinitionWarning(message))

    y_factor = 1.0
    if not math.isclose(x_metres, y_metres, rel_tol=1e-14):
        y_factor = y_metres / x_metres
        # The false northing is in the unit of y.
        y_0 = read_grid_mapping(attributes | {"units": _stated_unit(y)}, engine, []).y_0
        projection = dataclasses.replace(projection, y_0=y_0)
    _warn_of_distant_origin(attributes, projection, warnings)
    return projection, y_factor
