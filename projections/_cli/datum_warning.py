"""The warning that a projection's datum is not WGS 84.

The commands `forward` and `inverse` make no datum shift. GPS positions then land in the wrong
place, and no row fails to show it.
"""

import math
import warnings

from auxcore import WGS84, geodesic_inverse
from projections._definitions.ellipsoids import axis_difference
from projections._definitions.quoting import shortened
from projections._frame.interface import centre_of
from projections._projection import Projection
from projections._transform.interface import System, Transformer, areas, system_of
from projections._warnings import BallparkWarning

_NEGLIGIBLE_SHIFT_METRES = 1.0
_ADVICE = (
    "longitudes and latitudes are taken to be on that datum. For WGS 84 or GPS positions, use "
    "auxproj transform with EPSG:4326"
)


def _shift_to_wgs84(projection: Projection, system: System) -> float | None:
    """Return the datum shift in metres, in the middle of the area of use. None means unknown."""
    if system.area:
        larger_part = max(areas.split_at_antimeridian(system.area), key=areas.size)
        middle = areas.middle(larger_part)
    else:
        middle = centre_of(projection)
    try:
        with warnings.catch_warnings(action="ignore"):
            to_wgs84 = Transformer(projection, "EPSG:4326", ballpark="raise", engine="numpy")
    except ValueError:
        return None
    shifted = to_wgs84.forward(*system.coordinates(*middle))
    metres = float(geodesic_inverse(*middle, *shifted, engine="numpy").distance)
    return None if math.isnan(metres) else metres


def _describe_proj_datum(system: System) -> str | None:
    """Say that the +datum of a PROJ string is far from WGS 84, or return None if it is not."""
    datums = [parameter for parameter in system.datum_parameters if parameter.startswith("+datum=")]
    # PROJ's other named datums are all 50 m from WGS 84, or more.
    if not datums or datums[0] in ("+datum=WGS84", "+datum=NAD83"):
        return None
    return f"{datums[0]} is over a metre from WGS 84"


def _describe_crs_datum(projection: Projection, system: System) -> str | None:
    """Say how far the datum of a CRS is from WGS 84, or return None if that does not matter."""
    name = system.horizontal_crs.geodetic_crs.datum.name
    ellipsoid_difference = axis_difference(system.ellipsoid, WGS84)
    is_on_earth = ellipsoid_difference < 0.01 * WGS84.a
    if name.startswith("World Geodetic System 1984") or not is_on_earth or not system.has_datum:
        return None
    metres = _shift_to_wgs84(projection, system)
    if metres is None:
        if ellipsoid_difference <= _NEGLIGIBLE_SHIFT_METRES:
            return None
        return f"the datum {shortened(name)!r} is an unknown distance from WGS 84"
    if metres <= _NEGLIGIBLE_SHIFT_METRES:
        return None
    two_digits = float(f"{metres:.2g}")
    return f"the datum {shortened(name)!r} is about {two_digits:g} m from WGS 84"


def datum_warning(projection: Projection) -> BallparkWarning | None:
    """Return a warning if the projection's datum is over a metre from WGS 84."""
    system = system_of(projection, [])
    if system.crs is None:
        description = _describe_proj_datum(system)
    else:
        description = _describe_crs_datum(projection, system)
    if description is None:
        return None
    return BallparkWarning(f"{description}, and {_ADVICE}")
