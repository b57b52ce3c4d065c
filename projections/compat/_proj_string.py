"""Expanding the PROJ string of a `Proj` into the pipeline that PROJ runs for it."""

from typing import NamedTuple

from auxcore import Ellipsoid
from projections._definitions.angles import parse_prime_meridian
from projections._definitions.ellipsoids import ellipsoid_parameters
from projections._definitions.proj_strings import (
    GEOGRAPHIC_METHODS,
    ProjParameters,
    parameters_by_name,
    split_parameters,
)
from projections._definitions.write_proj import to_proj
from projections._frame.parameters import remember_definition
from projections._projection import Projection
from projections._readers.proj import read_ellipsoid, read_projection
from projections._transform.interface import (
    HELMERT_PARAMETERS,
    SWAP_XY,
    StepDefinition,
    StepParameters,
    format_pipeline,
    parse_pipeline,
)
from projections._warnings import is_about_shift, warn_of_each

_GEOCENTRIC_METHODS = ("geocent", "cart")
_VERTICAL_PARAMETERS = ("vunits", "vto_meter", "geoidgrids")


class ParsedProjString(NamedTuple):
    """What a PROJ string defines."""

    pipeline: str
    method: str
    """The value of +proj."""
    projection: Projection | None
    """None for geographic and geocentric coordinates."""
    ellipsoid: Ellipsoid
    prime_meridian: float
    """In degrees east of Greenwich."""


def _step_parameters_of(ellipsoid: Ellipsoid) -> StepParameters:
    return tuple((name, str(value)) for name, value in ellipsoid_parameters(ellipsoid).items())


def _datum_shift_steps(given: dict[str, str | None], ellipsoid: Ellipsoid) -> list[StepDefinition]:
    """Return the shift from WGS 84 that +nadgrids or +towgs84 defines. PROJ runs it first."""
    grids, towgs84 = given.get("nadgrids"), given.get("towgs84")
    if grids in ("@null", "null"):
        return []
    if grids:
        return [StepDefinition("hgridshift", True, (("grids", grids),))]
    if not towgs84:
        return []
    terms = towgs84.split(",")
    if len(terms) not in (3, 7):
        raise ValueError(f"+towgs84={towgs84} must have 3 or 7 terms")
    helmert_parameters = (
        *zip(HELMERT_PARAMETERS, terms, strict=False),
        ("convention", "position_vector"),
        ("exact", None),
    )
    return [
        StepDefinition("cart", False, (("ellps", "WGS84"),)),
        StepDefinition("helmert", True, helmert_parameters),
        StepDefinition("cart", True, _step_parameters_of(ellipsoid)),
    ]


def _unprojected_steps(
    method: str, parameters: ProjParameters, ellipsoid: Ellipsoid
) -> list[StepDefinition]:
    """Return the steps to geographic or geocentric coordinates, and refuse unknown parameters."""
    shape = _step_parameters_of(ellipsoid)
    longitudes = {
        name: parameters.text(name) for name in ("pm", "lon_wrap") if name in parameters.unread
    }
    if not parameters.flag("over"):
        longitudes.setdefault("lon_wrap", "0")
    steps = [StepDefinition("longlat", False, (*shape, *longitudes.items()))]
    unit = parameters.text("units") or parameters.text("to_meter") or "m"
    if method in _GEOCENTRIC_METHODS:
        units = ("xy_in", "m"), ("xy_out", unit), ("z_in", "m"), ("z_out", unit)
        steps.append(StepDefinition("cart", False, shape))
        steps.append(StepDefinition("unitconvert", False, units))
    elif height_unit := parameters.text("vunits") or parameters.text("vto_meter"):
        steps.append(StepDefinition("unitconvert", False, (("z_in", "m"), ("z_out", height_unit))))
    # The caller deals with these, or they have no effect.
    for name in "proj", "type", "no_defs", "wktext", "title", "towgs84", "nadgrids", "axis":
        parameters.unread.pop(name, None)
    parameters.refuse_unread(method)
    return steps


def _projection_step(projection: Projection, given: dict[str, str | None]) -> StepDefinition:
    """Return a projection's step, with the vertical parameters of the string that defined it."""
    (step,) = parse_pipeline(to_proj(projection))
    parameters = dict(step.parameters)
    for name in _VERTICAL_PARAMETERS:
        if name in given:
            parameters[name] = given[name]
    return step._replace(parameters=tuple(parameters.items()))


def parse_proj_string(proj_string: str) -> ParsedProjString:
    """Read a PROJ string, and warn of any parameter that is ignored."""
    warnings: list[Warning] = []
    given = parameters_by_name(proj_string)
    method = given["proj"] or ""
    axis = given.get("axis") or "enu"
    parameters = ProjParameters(split_parameters(proj_string), warnings)
    if method in (*GEOGRAPHIC_METHODS, *_GEOCENTRIC_METHODS):
        projection = None
        ellipsoid = read_ellipsoid(parameters)
        steps = _unprojected_steps(method, parameters, ellipsoid)
        if axis != "enu":
            steps.append(StepDefinition("axisswap", False, (("axis", axis),)))
    else:
        projection = read_projection(parameters, None)
        remember_definition(projection, proj_string)
        ellipsoid = projection.ellipsoid
        steps = [_projection_step(projection, given)]
        if axis[0] in "ns":  # A projection takes the directions from +axis, but not the order.
            steps.append(SWAP_XY)
    # Unlike a bare projection, the pipeline does apply the datum shift.
    warn_of_each(warning for warning in warnings if not is_about_shift(warning))
    prime_meridian = parse_prime_meridian(given.get("pm") or "0")
    pipeline = format_pipeline([*_datum_shift_steps(given, ellipsoid), *steps])
    return ParsedProjString(pipeline, method, projection, ellipsoid, prime_meridian)
