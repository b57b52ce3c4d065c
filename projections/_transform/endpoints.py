"""The CRS that PROJ is asked about for each end of a transformer.

Where PROJ can run a system's projection, it is asked about the system itself, since some operations
start from projected coordinates. Otherwise it is asked about the geographic system underneath.
"""

import contextlib
import dataclasses
from functools import lru_cache
from typing import Any

from auxcore._runtime import cached_property, require
from projections._definitions.axis_conventions import AxisConvention
from projections._definitions.crs_parameters import embedded_proj_string, horizontal_crs
from projections._definitions.ellipsoids import ellipsoid_parameters
from projections._definitions.write_crs import without_pole_rotation
from projections._frame.parameters import definition_of
from projections._frame.units import DEGREES
from projections._readers.crs import look_up_crs
from projections._transform.pipeline_text import StepDefinition, parse_pipeline
from projections._transform.systems import System

NOT_PROJECTIONS = frozenset(["axisswap", "geoc", "longlat", "noop", "unitconvert"])
"""The steps that PROJ puts round a projection."""


@dataclasses.dataclass(frozen=True, eq=False)
class Endpoint:
    """A system, and the CRS in whose coordinates PROJ's pipelines start or end."""

    system: System
    crs: Any
    projection_step: StepDefinition | None = None
    """PROJ's step for the system's projection. None if `crs` is not projected."""

    @property
    def is_on_base(self) -> bool:
        """Whether the system is projected, but `crs` is not."""
        return self.system.projection is not None and self.projection_step is None

    @cached_property
    def axes(self) -> AxisConvention:
        """The order, the unit and the prime meridian of the coordinates in PROJ's pipelines."""
        if horizontal_crs(self.crs).is_vertical:
            return AxisConvention()
        return AxisConvention.of(self.crs, always_xy=False)

    def without_heights(self) -> "Endpoint":
        """Return the horizontal part."""
        crs = self.crs
        while crs.is_compound:
            crs = crs.sub_crs_list[0]
        return dataclasses.replace(self, crs=crs if self.system.geocentric else crs.to_2d())


def _projection_step(crs: Any) -> StepDefinition | None:
    """Return PROJ's step for a CRS's projection. None if it has none, or keeps a string whole."""
    projected = horizontal_crs(crs)
    if not projected.is_projected or embedded_proj_string(projected) is not None:
        return None
    pipeline = projected.coordinate_operation.to_proj4()
    steps = parse_pipeline(pipeline or "+proj=noop")
    projections = [step for step in steps if step.name not in NOT_PROJECTIONS]
    return projections[0] if len(projections) == 1 else None


def _base_of_bare_projection(system: System) -> Any:
    parameters = list(system.datum_parameters)
    others: dict[str, Any] = dict(system.vertical_parameters)
    if not any(parameter.startswith("+datum=") for parameter in parameters):
        others |= ellipsoid_parameters(system.ellipsoid)
    parameters += (f"+{name}={value}" for name, value in others.items())
    return look_up_crs(" ".join(["+proj=longlat", *parameters]))


@lru_cache(maxsize=256)
def _endpoint_of(system: System) -> Endpoint:
    projection, crs = system.projection, system.crs
    if projection is None:
        return Endpoint(system, crs)
    if crs is None:
        definition = definition_of(projection)
        is_plain = projection.axis == "enu" and not projection.over and projection.units != DEGREES
        if definition is not None and is_plain:
            with contextlib.suppress(ValueError):
                crs = look_up_crs(definition)
                if (step := _projection_step(crs)) is not None:
                    return Endpoint(system, crs, step)
        return Endpoint(system, _base_of_bare_projection(system))
    step = _projection_step(crs)
    if step is not None or not system.horizontal_crs.is_projected:
        return Endpoint(system, crs, step)
    if system.horizontal_crs is crs:
        return Endpoint(system, crs.geodetic_crs)
    return Endpoint(system, without_pole_rotation(crs))  # which keeps heights and a bound shift


def _placed(vertical: Endpoint, other: Endpoint) -> Endpoint:
    """Give a vertical system the longitudes and latitudes of the other end's datum."""
    pyproj = require("pyproj")
    geodetic = horizontal_crs(other.crs).geodetic_crs
    geographic = pyproj.crs.GeographicCRS(name=geodetic.name, datum=geodetic.datum)
    if geodetic.is_geographic:
        geographic = geodetic.to_2d()
    compound = pyproj.crs.CompoundCRS(vertical.crs.name, [geographic, vertical.crs])
    system = dataclasses.replace(vertical.system, ellipsoid=other.system.ellipsoid)
    return Endpoint(system, pyproj.CRS(compound.to_wkt()))


def endpoints_of(source: System, target: System) -> tuple[Endpoint, Endpoint]:
    """Return the two ends as PROJ is asked about them."""
    start, end = _endpoint_of(source), _endpoint_of(target)
    if source.vertical and not target.vertical:
        return _placed(start, end), end
    if target.vertical and not source.vertical:
        return start, _placed(end, start)
    return start, end
