"""The two ends of a transformer: projected, geographic and geocentric systems."""

import dataclasses
import math
from typing import Any, NamedTuple

import numpy as np

from auxcore import Ellipsoid
from projections._definitions.crs_parameters import (
    ellipsoid_from_pyproj,
    horizontal_crs,
    is_rotated,
    prime_meridian,
)
from projections._definitions.ellipsoids import ellipsoid_parameters
from projections._definitions.proj_strings import (
    GEOGRAPHIC_METHODS,
    is_proj_string,
    split_parameters,
    tidy_definition,
)
from projections._definitions.write_crs import datum_parameters, without_pole_rotation
from projections._frame.parameters import definition_of
from projections._projection import Projection
from projections._readers.crs import expand_init, look_up_crs, read_crs
from projections._readers.proj import PROJECTION_METHODS
from projections._transform.areas import WORLD, area_of_use
from projections._transform.pipeline import parse_lon_wrap
from projections._transform.stages import StepDefinition
from projections._transform.steps.choice import Bounds
from projections._warnings import (
    is_about_shift,
)

_UNNAMED = ("unknown", "undefined", "unnamed", "not specified", "not_specified")
_HEIGHTS = ("vunits", "vto_meter", "geoidgrids", "geoid_crs")
_EDGE = np.arange(21.0)
"""PROJ takes the box round so many points on each side of an area."""


def has_datum(crs: Any) -> bool:
    """Tell whether more is known of a `pyproj.CRS` than its ellipsoid."""
    return bool(crs.is_bound) or not horizontal_crs(crs).datum.name.lower().startswith(_UNNAMED)


class System(NamedTuple):
    """One end, as we compute with it."""

    name: str
    projection: Projection | None
    ellipsoid: Ellipsoid
    geocentric: bool
    crs: Any
    """What pyproj is asked about. None for a projection that no CRS stands behind."""
    lon_wrap: float | None = None
    """The middle of the range of its longitudes, if its PROJ string gives one."""

    @property
    def geographic(self) -> bool:
        """Whether its coordinates are angles."""
        return self.projection is None and not self.geocentric

    @property
    def has_third_axis(self) -> bool:
        """Whether it has heights, depths or a geocentric Z."""
        if self.crs is None:
            return bool(self.vertical_parameters)
        return len(self.crs.axis_info) > 2

    @property
    def area(self) -> Bounds | None:
        """Its area of use."""
        return (
            None if self.crs is None else area_of_use(self.crs) or area_of_use(self.horizontal_crs)
        )

    @property
    def horizontal_crs(self) -> Any:
        """Its CRS without heights or a bound shift."""
        return horizontal_crs(self.crs)

    @property
    def meridian(self) -> float:
        """Where PROJ's pipelines count its longitudes from."""
        return (
            0.0
            if self.geocentric or self.horizontal_crs.is_projected
            else prime_meridian(self.horizontal_crs)
        )

    @property
    def datum_parameters(self) -> list[str]:
        """The datum of a projection that has no CRS, as PROJ's words."""
        assert self.projection is not None
        definition = definition_of(self.projection)
        given = dict(split_parameters(definition or "")).keys() & {"ellps", "datum", "a", "R"}
        # To pyproj, a string without an ellipsoid is on WGS 84.
        implied = ["+datum=WGS84"] * (definition is not None and not given)
        return datum_parameters(self.projection) or implied

    @property
    def vertical_parameters(self) -> list[str]:
        """What the PROJ string of a projection says of heights, unless that is just metres."""
        definition = self.projection and definition_of(self.projection)
        pairs = split_parameters(definition) if definition and is_proj_string(definition) else ()
        return [f"+{name}={value}" for name, value in pairs if name in _HEIGHTS and value != "m"]

    @property
    def has_datum(self) -> bool:
        """Whether more is known of it than its ellipsoid."""
        return bool(self.datum_parameters) if self.crs is None else has_datum(self.crs)

    def with_crs(self) -> "System":
        """Return the system with a CRS. For a bare projection, its geographic system serves."""
        if self.crs is not None:
            return self
        words = self.datum_parameters
        if not any(word.startswith("+datum=") for word in words):
            words += (f"+{k}={value}" for k, value in ellipsoid_parameters(self.ellipsoid).items())
        return self._replace(
            crs=look_up_crs(" ".join(["+proj=longlat", *words, *self.vertical_parameters]))
        )

    def on_its_base(self) -> "System":
        """Return the system with its geographic CRS, for a method that PROJ cannot run."""
        if not self.horizontal_crs.is_projected:
            return self
        plain = self.horizontal_crs is self.crs  # else its heights and its bound shift must stay
        return self._replace(
            crs=self.crs.geodetic_crs if plain else without_pole_rotation(self.crs)
        )

    def coordinates(self, lon: Any, lat: Any) -> tuple[Any, Any]:
        """Return x and y if the system is projected, else the same longitudes and latitudes."""
        if self.projection is None:
            return lon, lat
        return dataclasses.replace(self.projection, engine="numpy").forward(lon, lat)

    def boxes(self, areas: list[Bounds]) -> list[Bounds | None]:
        """Return the box of each area in these `coordinates`; None if the map does not show it."""
        west, south, east, north = np.transpose(areas)[..., None]
        along, up = west + _EDGE * ((east - west) / 20), south + _EDGE * ((north - south) / 20)
        x, y = self.coordinates(
            np.hstack(np.broadcast_arrays(along, along, west, east)),
            np.hstack(np.broadcast_arrays(south, north, up, up)),
        )
        boxes = np.transpose(
            [f.reduce(part, axis=1) for f in (np.fmin, np.fmax) for part in (x, y)]
        )
        everywhere = -math.inf, -math.inf, math.inf, math.inf
        return [
            everywhere if area == WORLD else None if math.isnan(box[0]) else tuple(box)
            for area, box in zip(areas, boxes.tolist(), strict=True)
        ]


def as_given(system: Any) -> Projection | str:
    """Return a system in a form that can be hashed, compared and pickled."""
    if isinstance(system, Projection):
        return system
    if isinstance(system, str):
        return tidy_definition(system)
    if type(system) is int:
        return f"EPSG:{system}"
    return str(look_up_crs(system).srs)


def _is_projected_string(text: Any) -> bool:
    return (
        isinstance(text, str)
        and is_proj_string(text)
        and dict(split_parameters(text))["proj"] in PROJECTION_METHODS
    )


def _without_range(definition: Any) -> tuple[Any, float | None]:
    """Take +over and +lon_wrap off a geographic PROJ string, and return the latter's value.

    With either, PROJ keeps the string whole as one step, and looks for no datum shift.
    """
    pairs = list(split_parameters(definition)) if is_proj_string(definition) else []
    words = dict(reversed(pairs))
    if words.get("proj") not in GEOGRAPHIC_METHODS or words.keys().isdisjoint(("over", "lon_wrap")):
        return definition, None
    rest = tuple(pair for pair in pairs if pair[0] not in ("proj", "over", "lon_wrap"))
    middle = parse_lon_wrap(words["lon_wrap"] or "") if "lon_wrap" in words else None
    return str(StepDefinition("longlat", False, rest)), middle


def system_of(given: Projection | str, notes: list[Warning]) -> System:
    """Read one end."""
    if not isinstance(given, Projection):
        definition, lon_wrap = _without_range(expand_init(given))
        crs = None if _is_projected_string(definition) else look_up_crs(definition)
        if crs is not None and not (
            (plane := horizontal_crs(crs)).is_projected or is_rotated(plane)
        ):
            if plane.ellipsoid is None or "Derived" in plane.type_name:
                raise ValueError(
                    f"cannot use {crs.name!r}: it is a {plane.type_name}, and a projected, "
                    "geographic or geocentric one is needed"
                )
            ellipsoid = ellipsoid_from_pyproj(plane.ellipsoid)
            name = definition if is_proj_string(definition) else crs.name
            return System(name, None, ellipsoid, plane.is_geocentric, crs, lon_wrap)
        own_notes: list[Warning] = []
        given = read_crs(definition if crs is None else crs, None, own_notes)
        notes.extend(note for note in own_notes if not is_about_shift(note))
    elif (definition := definition_of(given)) is None or is_proj_string(definition):
        crs = None
    else:
        crs = look_up_crs(definition)
    if crs is not None and is_proj_string(definition_of(given) or ""):
        crs = None  # the string is all that is known
    name = definition_of(given) or repr(given) if crs is None else crs.name
    if crs is not None and is_rotated(horizontal_crs(crs)):
        crs = without_pole_rotation(crs)
    return System(name, given, given.ellipsoid, False, crs)
