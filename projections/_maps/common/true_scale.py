"""The rules for a definition that may give its scale in two ways.

The Mercator, cylindrical equal-area and polar stereographic projections take either a latitude of
true scale, `lat_ts`, or a scale factor, `k_0`. Some definitions have both.
"""

import math

from projections._definitions.cf_names import PARALLEL, SCALE
from projections._definitions.declarations import ParameterValues, ParsedDefinition


def _implied_scale_factor(definition: ParsedDefinition) -> float:
    """Return the k_0 that gives the same map as the definition's lat_ts."""
    names = definition.projection_class.__dataclass_fields__.keys() & {
        "lat_ts",
        "lat_0",
        "ellipsoid",
    }
    projection = definition.projection_class(
        **{name: definition[name] for name in names}, engine="numpy"
    )
    return float(projection.factors(0, getattr(projection, "lat_0", 0)).parallel_scale)


def _drop_redundant_scale_factor(definition: ParsedDefinition) -> None:
    """Remove a k_0 that is given with lat_ts, if it is 1 or agrees with lat_ts."""
    if not _has_both_scales(definition):
        return
    k_0 = definition["k_0"]
    if k_0 == 1 or math.isclose(
        k_0, _implied_scale_factor(definition), rel_tol=definition.precision
    ):
        del definition["k_0"]


def _has_both_scales(definition: ParsedDefinition) -> bool:
    return "lat_ts" in definition and "k_0" in definition


def prefer_lat_ts(definition: ParsedDefinition) -> None:
    """Apply PROJ's rule that +lat_ts overrides +k_0, with a warning if the two disagree."""
    _drop_redundant_scale_factor(definition)
    if _has_both_scales(definition):
        definition.overrule("k_0", definition.quote("lat_ts"))


def require_one_scale(definition: ParsedDefinition) -> None:
    """Refuse WKT or CF attributes that give no scale, or two scales that disagree.

    Neither can be preferred, because other software differs on which has precedence.
    """
    if "k_0" in definition and definition.get("lat_ts") == definition.get("lat_0", 0):
        del definition["lat_ts"]  # It only names the latitude at which k_0 applies.
    _drop_redundant_scale_factor(definition)
    if _has_both_scales(definition):
        raise ValueError(
            f"{definition.quote('lat_ts')} and {definition.quote('k_0')} both set the scale: "
            "keep one"
        )
    if "lat_ts" not in definition and "k_0" not in definition:
        raise ValueError(f"{PARALLEL} or {SCALE} is missing from {definition.method}")


def write_one_scale(values: ParameterValues) -> None:
    """Write only lat_ts if the projection has one, and otherwise only k_0."""
    if values["lat_ts"] is None:
        del values["lat_ts"]
    else:
        del values["k_0"]
