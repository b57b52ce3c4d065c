"""One module for each projection: its parameters, its constants and its formulas."""

from projections._frame.projection import Projection
from projections._maps.albers import AlbersEqualArea
from projections._maps.azimuthal import LambertAzimuthalEqualArea
from projections._maps.conformal_conic import LambertConformalConic
from projections._maps.cylindrical import CylindricalEqualArea
from projections._maps.mercator import Mercator, WebMercator
from projections._maps.stereographic import PolarStereographic
from projections._maps.transverse import TransverseMercator

BY_PROJ_NAME: dict[str, type[Projection]] = {
    "merc": Mercator,
    "webmerc": WebMercator,
    "stere": PolarStereographic,
    "lcc": LambertConformalConic,
    "laea": LambertAzimuthalEqualArea,
    "tmerc": TransverseMercator,
    "aea": AlbersEqualArea,
    "cea": CylindricalEqualArea,
}
"""Every projection. Those listed here are read from PROJ strings and put to the contract tests."""


def proj_name(projection: Projection) -> str:
    """Return the name in PROJ of a projection's method."""
    return next(name for name, kind in BY_PROJ_NAME.items() if isinstance(projection, kind))
