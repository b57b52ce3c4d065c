"""The source and the target of a transformer: projected, geographic, geocentric or vertical."""

import dataclasses
import math
import re
from functools import lru_cache
from typing import Any

import numpy as np

from auxcore import WGS84, Ellipsoid
from auxcore._runtime import cached_property
from projections._definitions.crs_parameters import (
    ellipsoid_from_pyproj,
    horizontal_crs,
    is_rotated,
)
from projections._definitions.proj_strings import (
    GEOGRAPHIC_METHODS,
    is_proj_string,
    parameters_by_name,
    split_parameters,
    tidy_definition,
)
from projections._definitions.write_crs import datum_parameters, without_pole_rotation
from projections._frame.interface import unit_of
from projections._frame.parameters import definition_of
from projections._frame.units import LENGTH_UNITS
from projections._projection import Projection
from projections._readers.crs import expand_init, look_up_crs, read_crs
from projections._readers.proj import is_projection_method, parse_ratio
from projections._transform.areas import WORLD, Bounds, area_of_use
from projections._transform.compiler import CoordinateKind
from projections._transform.pipeline_text import StepDefinition
from projections._transform.step_readers import parse_lon_wrap
from projections._warnings import is_about_shift

_UNNAMED_DATUMS = ("unknown", "undefined", "unnamed", "not specified", "not_specified")
_VERTICAL_PARAMETERS = ("vunits", "vto_meter", "geoidgrids", "geoid_crs")
_POINTS_ALONG_EDGE = np.arange(21.0)
"""PROJ takes the box round so many points on each side of an area of use."""


def has_datum(crs: Any) -> bool:
    """Tell whether more is known of a `pyproj.CRS` than its ellipsoid."""
    if crs.is_bound:
        return True
    return not horizontal_crs(crs).datum.name.lower().startswith(_UNNAMED_DATUMS)


@dataclasses.dataclass(frozen=True, eq=False)
class System:
    """One end of a transformer, as auxproj computes with it."""

    name: str
    projection: Projection | None
    ellipsoid: Ellipsoid
    crs: Any
    """Its `pyproj.CRS`. None for a projection that has only parameters or a PROJ string."""
    geocentric: bool = False
    vertical: bool = False
    """Whether it has only heights. Its x and y are then taken for longitude and latitude."""
    lon_wrap: float | None = None
    """The middle of the range of its longitudes, if its PROJ string gives one."""

    @property
    def geographic(self) -> bool:
        """Whether its x and y are a longitude and a latitude."""
        return self.projection is None and not self.geocentric

    @cached_property
    def horizontal_crs(self) -> Any:
        """Its CRS without heights or a bound shift."""
        return horizontal_crs(self.crs)

    @cached_property
    def area(self) -> Bounds | None:
        """Its area of use."""
        if self.crs is None:
            return None
        return area_of_use(self.crs) or area_of_use(self.horizontal_crs)

    @cached_property
    def datum_parameters(self) -> list[str]:
        """What the PROJ string of a projection says of its datum."""
        assert self.projection is not None
        stated, definition = datum_parameters(self.projection), definition_of(self.projection)
        if stated or definition is None:
            return stated
        has_ellipsoid = parameters_by_name(definition).keys() & {"ellps", "datum", "a", "R"}
        return [] if has_ellipsoid else ["+datum=WGS84"]  # which is pyproj's default

    @cached_property
    def vertical_parameters(self) -> dict[str, str | None]:
        """What the PROJ string of a projection says of heights."""
        definition = None if self.projection is None else definition_of(self.projection)
        if definition is None or not is_proj_string(definition):
            return {}
        given = parameters_by_name(definition)
        return {name: given[name] for name in _VERTICAL_PARAMETERS if name in given}

    @cached_property
    def has_datum(self) -> bool:
        """Whether more is known of it than its ellipsoid."""
        return bool(self.datum_parameters) if self.crs is None else has_datum(self.crs)

    @cached_property
    def has_third_axis(self) -> bool:
        """Whether it has heights, depths or a geocentric Z."""
        if self.crs is None:
            return bool(self.vertical_parameters)
        return self.vertical or len(self.crs.axis_info) > 2

    @cached_property
    def has_vertical_datum(self) -> bool:
        """Whether its heights count from a geoid or a sea level, and not from the ellipsoid."""
        if self.crs is None:
            return "geoidgrids" in self.vertical_parameters
        crs = self.crs.source_crs if self.crs.is_bound else self.crs
        return bool(crs.is_vertical or crs.is_compound)

    @cached_property
    def has_depths(self) -> bool:
        """Whether its third axis points down."""
        return self.crs is not None and self.crs.axis_info[-1].direction == "down"

    @cached_property
    def third_unit(self) -> float:
        """The unit of its heights, its depths or its geocentric Z, in metres."""
        if not self.has_third_axis:
            return 1.0
        if self.crs is not None:
            return float(self.crs.axis_info[-1].unit_conversion_factor)
        if name := self.vertical_parameters.get("vunits"):
            return float(LENGTH_UNITS.get(name, 1))  # PROJ refuses any other name
        return parse_ratio(self.vertical_parameters.get("vto_meter") or "1")

    @cached_property
    def coordinate_kind(self) -> CoordinateKind:
        """What its coordinates are, as a transformer takes and gives them."""
        unit: str | float = "degrees"
        if self.projection is not None:
            unit = unit_of(self.projection)
        elif self.geocentric:
            unit = self.crs.axis_info[0].unit_conversion_factor
        latitude_index = 1 if self.geographic else None
        units = unit, unit, self.third_unit
        return CoordinateKind(units, latitude_index, self.geocentric, self.lon_wrap or 0)

    def coordinates(self, lon: Any, lat: Any) -> tuple[Any, Any]:
        """Return x and y if the system is projected, else the same longitudes and latitudes."""
        if self.projection is None:
            return lon, lat
        return dataclasses.replace(self.projection, engine="numpy").forward(lon, lat)

    def boxes(self, areas: list[Bounds]) -> list[Bounds | None]:
        """Return the box of each area in these `coordinates`; None if the map does not show it."""
        if not areas:
            return []
        west, south, east, north = np.transpose(areas)[..., None]
        lons = west + _POINTS_ALONG_EDGE * ((east - west) / 20)
        lats = south + _POINTS_ALONG_EDGE * ((north - south) / 20)
        x, y = self.coordinates(
            np.hstack(np.broadcast_arrays(lons, lons, west, east)),
            np.hstack(np.broadcast_arrays(south, north, lats, lats)),
        )
        sides = [extreme.reduce(part, axis=1) for extreme in (np.fmin, np.fmax) for part in (x, y)]
        boxes: list[Bounds | None] = []
        for area, box in zip(areas, np.transpose(sides).tolist(), strict=True):
            if area == WORLD:
                boxes.append(EVERYWHERE)
            else:
                boxes.append(None if math.isnan(box[0]) else tuple(box))
        return boxes


EVERYWHERE: Bounds = (-math.inf, -math.inf, math.inf, math.inf)
"""The box that holds every point, in any coordinates."""


def hashable_definition(system: Any) -> Projection | str:
    """Return a system in a form that can be hashed, compared and pickled."""
    if isinstance(system, Projection):
        return system
    if isinstance(system, str):
        return tidy_definition(system)
    if type(system) is int:
        return f"EPSG:{system}"
    return str(look_up_crs(system).srs)


def system_of(given: Projection | str, warnings: list[Warning]) -> System:
    """Read one end of a transformer, and append any warnings about its definition."""
    if isinstance(given, Projection):
        definition = definition_of(given)
        has_crs = definition is not None and not is_proj_string(definition)
        return _projected_system(given, look_up_crs(definition) if has_crs else None)
    system, own_warnings = _system_of_definition(given)
    warnings.extend(own_warnings)
    return system


@lru_cache(maxsize=256)
def _system_of_definition(text: str) -> tuple[System, list[Warning]]:
    if match := re.fullmatch(r"([^@\[+]{1,200})@\s*(\d{4}(?:\.\d*)?)", text):
        raise ValueError(
            f"{text!r} has a date in it: give the system as {match[1].strip()!r}, "
            f"and the date as epoch={match[2]}"
        )
    definition, lon_wrap = _without_longitude_range(expand_init(text))
    crs = None if _is_projected_string(definition) else look_up_crs(definition)
    if crs is not None:
        horizontal = horizontal_crs(crs)
        if not horizontal.is_projected and not is_rotated(horizontal):
            name = definition if is_proj_string(definition) else crs.name
            return _unprojected_system(name, crs, lon_wrap), []
    warnings: list[Warning] = []
    projection = read_crs(definition if crs is None else crs, None, warnings)
    if is_proj_string(definition_of(projection) or ""):
        crs = None  # the string is all that is known
    return _projected_system(projection, crs), [w for w in warnings if not is_about_shift(w)]


def _unprojected_system(name: str, crs: Any, lon_wrap: float | None) -> System:
    horizontal = horizontal_crs(crs)
    if horizontal.is_vertical:
        return System(name, None, WGS84, crs, vertical=True)
    if horizontal.ellipsoid is None or "Derived" in horizontal.type_name:
        raise ValueError(
            f"cannot use {crs.name!r}: it is a {horizontal.type_name}, and a projected, "
            "geographic, geocentric or vertical one is needed"
        )
    ellipsoid = ellipsoid_from_pyproj(horizontal.ellipsoid)
    return System(name, None, ellipsoid, crs, horizontal.is_geocentric, lon_wrap=lon_wrap)


def _projected_system(projection: Projection, crs: Any) -> System:
    if crs is None:
        name = definition_of(projection) or repr(projection)
        return System(name, projection, projection.ellipsoid, None)
    unrotated = without_pole_rotation(crs) if is_rotated(horizontal_crs(crs)) else crs
    return System(crs.name, projection, projection.ellipsoid, unrotated)


def _is_projected_string(text: Any) -> bool:
    if not isinstance(text, str) or not is_proj_string(text):
        return False
    return is_projection_method(parameters_by_name(text)["proj"])


def _without_longitude_range(definition: Any) -> tuple[Any, float | None]:
    """Take +over and +lon_wrap off a geographic PROJ string, and return the latter's value.

    With either, PROJ keeps the string whole as one step, and looks for no datum shift.
    """
    values = parameters_by_name(definition) if is_proj_string(definition) else {}
    has_range = "over" in values or "lon_wrap" in values
    if values.get("proj") not in GEOGRAPHIC_METHODS or not has_range:
        return definition, None
    pairs = split_parameters(definition)
    others = tuple(pair for pair in pairs if pair[0] not in ("proj", "over", "lon_wrap"))
    lon_wrap = parse_lon_wrap(values["lon_wrap"] or "") if "lon_wrap" in values else None
    return str(StepDefinition("longlat", False, others)), lon_wrap
