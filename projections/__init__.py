"""Map projections at full double precision, built on the auxiliary latitudes of `auxcore`.

The names below, and those of `projections.plot`, are the whole public interface.
"""

from auxcore import Ellipsoid
from projections._frame.distortion import Factors
from projections._frame.errors import DomainError
from projections._frame.projection import Projection
from projections._maps import (
    AlbersEqualArea,
    CylindricalEqualArea,
    LambertAzimuthalEqualArea,
    LambertConformalConic,
    Mercator,
    PolarStereographic,
    TransverseMercator,
    WebMercator,
)

__all__ = [
    "AlbersEqualArea",
    "CylindricalEqualArea",
    "DomainError",
    "Ellipsoid",
    "Factors",
    "LambertAzimuthalEqualArea",
    "LambertConformalConic",
    "Mercator",
    "PolarStereographic",
    "Projection",
    "TransverseMercator",
    "WebMercator",
]
