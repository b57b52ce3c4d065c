"""A map whose scale is given by a parallel of true scale, or by a factor: the rules for both."""

import math

from projections._definitions.cf_names import PARALLEL, SCALE
from projections._definitions.declarations import ParsedDefinition, Values


def _contradicts(reading: ParsedDefinition) -> bool:
    """Tell whether k_0 stands beside lat_ts and is another scale; drop it if it says no more."""
    if "lat_ts" not in reading or "k_0" not in reading:
        return False
    if reading["k_0"] != 1:
        names = reading.kind.__dataclass_fields__.keys() & {"lat_ts", "lat_0", "ellipsoid"}
        p = reading.kind(**{name: reading[name] for name in names}, engine="numpy")
        implied = p.factors(0, getattr(p, "lat_0", 0)).parallel_scale
        if not math.isclose(reading["k_0"], implied, rel_tol=reading.precision):
            return True
    del reading["k_0"]
    return False


def parallel_first(reading: ParsedDefinition) -> None:
    """Apply the rule of PROJ strings, where lat_ts has precedence."""
    if _contradicts(reading):
        reading.overrule("k_0", reading.quote("lat_ts"))


def one_scale(reading: ParsedDefinition) -> None:
    """Apply the rule of WKT and CF, where other software differs on which has precedence."""
    if reading.get("lat_ts") == reading.get("lat_0", 0) and "k_0" in reading:
        del reading["lat_ts"]  # it only names the place where the factor holds
    if _contradicts(reading):
        raise ValueError(
            f"{reading.quote('lat_ts')} and {reading.quote('k_0')} both set the scale: keep one"
        )
    if not reading.keys() & {"lat_ts", "k_0"}:
        raise ValueError(f"{PARALLEL} or {SCALE} is missing from {reading.method}")


def write_one_scale(values: Values) -> None:
    """Leave out the one that is not in use."""
    del values["lat_ts" if values["lat_ts"] is None else "k_0"]
