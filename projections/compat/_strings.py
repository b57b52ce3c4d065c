"""The one PROJ string of a `Proj`, as the pipeline that PROJ runs for it."""

from typing import NamedTuple

from auxcore import Ellipsoid
from projections._definitions.angles import parse_prime_meridian
from projections._definitions.ellipsoids import ellipsoid_parameters
from projections._definitions.proj_strings import (
    GEOGRAPHIC_METHODS,
    ProjParameters,
    split_parameters,
)
from projections._definitions.write_proj import to_proj
from projections._projection import Projection
from projections._readers.proj import read_ellipsoid, read_proj
from projections._transform.interface import (
    HELMERT_PARAMETERS,
    StepDefinition,
    StepParameters,
    format_pipeline,
    parse_pipeline,
)
from projections._warnings import (
    is_about_shift,
    warn_of_each,
)

_GEOCENTRIC = ("geocent", "cart")
_HEIGHTS = ("vunits", "vto_meter", "geoidgrids")


class Meaning(NamedTuple):
    """What a string says."""

    pipeline: str
    method: str
    projection: Projection | None
    ellipsoid: Ellipsoid
    meridian: float


def _figure(ellipsoid: Ellipsoid) -> StepParameters:
    return tuple((name, str(value)) for name, value in ellipsoid_parameters(ellipsoid).items())


def _from_wgs84(given: dict[str, str | None], ellipsoid: Ellipsoid) -> list[StepDefinition]:
    """Return the datum shift of +nadgrids or +towgs84, with which PROJ starts."""
    if grids := given.get("nadgrids"):
        return [StepDefinition("hgridshift", True, (("grids", grids),))] * (
            grids not in ("@null", "null")
        )
    if not (shift := given.get("towgs84")):
        return []
    if len(terms := shift.split(",")) not in (3, 7):
        raise ValueError(f"+towgs84={shift} must have 3 or 7 terms")
    words = (
        *zip(HELMERT_PARAMETERS, terms, strict=False),
        ("convention", "position_vector"),
        ("exact", None),
    )
    return [
        StepDefinition("cart", False, (("ellps", "WGS84"),)),
        StepDefinition("helmert", True, words),
        StepDefinition("cart", True, _figure(ellipsoid)),
    ]


def _unprojected(method: str, words: ProjParameters, ellipsoid: Ellipsoid) -> list[StepDefinition]:
    """Return the steps to longitudes and latitudes, or to geocentric coordinates."""
    own = {name: words.text(name) for name in ("pm", "lon_wrap") if name in words.left}
    if not words.flag("over"):
        own.setdefault("lon_wrap", "0")
    stages = [StepDefinition("longlat", False, (*_figure(ellipsoid), *own.items()))]
    unit = words.text("units") or words.text("to_meter") or "m"
    if method in _GEOCENTRIC:
        units = ("xy_in", "m"), ("xy_out", unit), ("z_in", "m"), ("z_out", unit)
        stages += [
            StepDefinition("cart", False, _figure(ellipsoid)),
            StepDefinition("unitconvert", False, units),
        ]
    elif heights := words.text("vunits") or words.text("vto_meter"):
        stages.append(StepDefinition("unitconvert", False, (("z_in", "m"), ("z_out", heights))))
    for name in "proj", "type", "no_defs", "wktext", "title", "towgs84", "nadgrids", "axis":
        words.left.pop(name, None)
    words.refuse_the_rest(method)
    return stages


def meaning_of(string: str) -> Meaning:
    """Read a string, and warn of what it overrules."""
    notes: list[Warning] = []
    given = dict(reversed(list(split_parameters(string))))
    method, axis, projection = given["proj"] or "", given.get("axis") or "enu", None
    if method in (*GEOGRAPHIC_METHODS, *_GEOCENTRIC):
        words = ProjParameters(split_parameters(string), notes)
        stages = _unprojected(method, words, ellipsoid := read_ellipsoid(words))
        stages += [StepDefinition("axisswap", False, (("axis", axis),))] * (axis != "enu")
    else:
        projection = read_proj(string, None, notes)
        ellipsoid, (stage,) = projection.ellipsoid, parse_pipeline(to_proj(projection))
        pairs = dict(stage.pairs) | {name: given[name] for name in _HEIGHTS if name in given}
        if method == "ob_tran" and "to_meter" not in given:  # which asks for degrees
            pairs.pop("to_meter", None)
        stages = [stage._replace(pairs=tuple(pairs.items()))]
        stages += [StepDefinition("axisswap", False, (("order", "2,1"),))] * (axis[0] in "ns")
    warn_of_each(note for note in notes if not is_about_shift(note))
    meridian = parse_prime_meridian(given.get("pm") or "0")
    pipeline = format_pipeline([*_from_wgs84(given, ellipsoid), *stages])
    return Meaning(pipeline, method, projection, ellipsoid, meridian)
