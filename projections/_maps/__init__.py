"""One module for each projection: its parameters, its constants and its formulas."""

from projections._maps.albers import AlbersEqualArea
from projections._maps.azimuthal import LambertAzimuthalEqualArea
from projections._maps.conformal_conic import LambertConformalConic
from projections._maps.cylindrical import CylindricalEqualArea
from projections._maps.mercator import Mercator, WebMercator
from projections._maps.stereographic import PolarStereographic
from projections._maps.transverse import TransverseMercator

BY_PROJ_NAME = {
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
