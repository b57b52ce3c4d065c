"""A grid's projection, in the unit of its coordinates."""

import dataclasses
import math

from auxcore._runtime import length_in_metres
from projections._definitions.declarations import (
    contradiction_warning,
    grid_mappings_of,
)
from projections._frame.parameters import values_of
from projections._frame.units import DEGREES, unit_in_metres
from projections._projection import Projection
from projections._readers.cf.grids import Grid, geographic_kind, is_unprojected
from projections._readers.cf.precedence import has_definition, read_cf
from projections._readers.cf.values import NO_UNIT, Attributes, quote, read_units
from projections._readers.cf.variables import Variable
from projections._warnings import (
    DefinitionWarning,
)

_FARTHEST_ORIGIN = 1e8
"""Metres that no false origin reaches. Gauss-Krüger's zone 64 has 64,500 km."""


def _stated(coordinate: Variable) -> str:
    """Return the unit that a coordinate's attributes state, or no text."""
    if (text := coordinate.text("units")).lower() not in NO_UNIT:
        return text
    return "rad" if coordinate.text("standard_name").endswith("angular_coordinate") else ""


def _length(coordinate: Variable, plain: Projection) -> float:
    """Return the metres of map in a coordinate's unit."""
    if (kind := geographic_kind(coordinate)) and plain.units != DEGREES:
        raise ValueError(
            f"{coordinate.name} is labelled as a {kind}, but the grid mapping is projected: "
            "correct its standard_name and units, or the grid mapping"
        )
    try:
        unit = read_units({"units": _stated(coordinate)}, grid_mappings_of(plain), values_of(plain))
    except ValueError as error:
        raise ValueError(f"{coordinate.name}: {error}") from None
    return float(unit_in_metres(unit or plain.units))


def _without_units(
    grid: Grid, attributes: Attributes, plain: Projection, notes: list[Warning]
) -> None:
    """Object to coordinates whose unit nothing gives."""
    names = " and ".join(str(axis.name) for axis in (grid.x, grid.y) if axis)
    if not names or plain.units == DEGREES or has_definition(attributes):
        return
    missing = f"the units attribute is missing from {names}"
    if any(mapping.angular_unit for mapping in grid_mappings_of(plain)):
        raise ValueError(f"{missing}, which may be in radians or in metres: set it to 'rad' or 'm'")
    notes.append(DefinitionWarning(f"{missing}, so metres are assumed"))


def _compare_units(
    grid: Grid, coordinate: Variable, plain: Projection, notes: list[Warning]
) -> None:
    """Object to a grid mapping that has another unit than a coordinate's."""
    mapping, attributes, length = grid.mapping, grid.mapping.attributes, _length(coordinate, plain)
    winner = f"units={_stated(coordinate)!r} of {coordinate.name}"
    own = length_in_metres(grid.mapping_units())
    if own and not math.isclose(own, length, rel_tol=1e-10):
        loser = f"{quote(attributes, 'units')} of {mapping.name}"
        if (plain.x_0 or plain.y_0) and not has_definition(attributes):
            raise ValueError(
                f"the false origin may be in {loser} or in {winner}: give it in the unit of the "
                "coordinates, and remove the other attribute"
            )
        notes.append(contradiction_warning(loser, winner))
    # Metres are a definition's default, but any other unit was meant for the coordinates.
    elif plain.units != "m" and not math.isclose(
        unit_in_metres(plain.units), length, rel_tol=1e-10
    ):
        notes.append(
            contradiction_warning(
                f"the unit {plain.units!r} in {mapping.name}'s definition", winner
            )
        )


def _note_far_origin(attributes: Attributes, projection: Projection, notes: list[Warning]) -> None:
    for name, value in ("false_easting", projection.x_0), ("false_northing", projection.y_0):
        if (
            name in attributes
            and abs(value) >= _FARTHEST_ORIGIN
            and unit_in_metres(projection.units) > 1
        ):
            notes.append(
                DefinitionWarning(
                    f"{quote(attributes, name)} looks like metres, but is read in the unit of the "
                    "coordinates, as CF defines it"
                )
            )


def read_grid(grid: Grid, engine: str | None, notes: list[Warning]) -> tuple[Projection, float]:
    """Return the projection in the unit of x, and the factor that brings y to that unit."""
    mapping = grid.mapping
    bare = {name: value for name, value in mapping.attributes.items() if name != "units"}
    try:
        plain = read_cf(bare, engine, [])
    except ValueError as error:
        if is_unprojected(mapping):
            raise ValueError(
                f"{mapping.name} is not a projection: its coordinates are longitudes and latitudes"
            ) from None
        raise ValueError(f"{mapping.name}: {error}") from None

    stated = [axis for axis in (grid.x, grid.y) if axis and _stated(axis)]
    if not stated:
        if grid.mapping_units().lower() not in NO_UNIT:
            return read_cf(mapping.attributes, engine, notes), 1.0
        _without_units(grid, bare, plain, notes)
        return read_cf(bare, engine, notes), 1.0

    first, last = stated[0], stated[-1]
    x_length, y_length = _length(first, plain), _length(last, plain)
    _compare_units(grid, first, plain, notes)
    projection = read_cf(bare | {"units": _stated(first)}, engine, notes)
    for axis in grid.x, grid.y:
        if axis and not _stated(axis) and projection.units != plain.units:
            notes.append(
                DefinitionWarning(
                    f"{axis.name} has no units attribute, so that of {first.name} is used"
                )
            )
    factor = 1.0 if math.isclose(x_length, y_length, rel_tol=1e-14) else y_length / x_length
    if factor != 1:  # the false northing is in y's unit
        y_0 = read_cf(bare | {"units": _stated(last)}, engine, []).y_0
        projection = dataclasses.replace(projection, y_0=y_0)
    _note_far_origin(bare, projection, notes)
    return projection, factor
