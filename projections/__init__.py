"""Map projections at full double precision, built on the auxiliary latitudes of `auxcore`.

The public interface is the names below, and those of `projections.geometry`, `projections.plot`
and `projections.compat`.
"""

from auxcore import Ellipsoid
from auxcore import __version__ as __version__
from projections._crosscheck import Comparison, CrossCheck, crosscheck
from projections._frame.distortion import Factors
from projections._frame.errors import DomainError
from projections._maps.albers_equal_area import AlbersEqualArea
from projections._maps.azimuthal_equidistant import AzimuthalEquidistant
from projections._maps.cassini import Cassini
from projections._maps.colombia_urban import ColombiaUrban
from projections._maps.cylindrical_equal_area import CylindricalEqualArea
from projections._maps.equal_earth import EqualEarth
from projections._maps.equidistant_conic import EquidistantConic
from projections._maps.equidistant_cylindrical import EquidistantCylindrical
from projections._maps.geostationary import Geostationary
from projections._maps.krovak import Krovak
from projections._maps.lambert_azimuthal_equal_area import LambertAzimuthalEqualArea
from projections._maps.lambert_conformal_conic import LambertConformalConic
from projections._maps.mercator import Mercator
from projections._maps.mollweide import Mollweide
from projections._maps.oblique_mercator import ObliqueMercator
from projections._maps.oblique_stereographic import ObliqueStereographic
from projections._maps.orthographic import Orthographic
from projections._maps.polar_stereographic import PolarStereographic
from projections._maps.polyconic import Polyconic
from projections._maps.robinson import Robinson
from projections._maps.rotated_pole import RotatedPole
from projections._maps.sinusoidal import Sinusoidal
from projections._maps.stereographic import Stereographic
from projections._maps.swiss_oblique_mercator import SwissObliqueMercator
from projections._maps.transverse_mercator import TransverseMercator
from projections._maps.vertical_perspective import VerticalPerspective
from projections._maps.web_mercator import WebMercator
from projections._projection import Projection
from projections._readers.cf.read import from_cf
from projections._readers.crs import from_crs
from projections._readers.proj import from_proj
from projections._transform.operation import Operation
from projections._transform.transformer import Transformer
from projections._warnings import BallparkWarning, DefinitionWarning, MissingGridWarning
from projections._zones import ZonedPoints, from_utm, to_utm, ups, utm
from projections.raster._lonlat import add_lonlat

__all__ = [
    "AlbersEqualArea",
    "AzimuthalEquidistant",
    "BallparkWarning",
    "Cassini",
    "ColombiaUrban",
    "Comparison",
    "CrossCheck",
    "CylindricalEqualArea",
    "DefinitionWarning",
    "DomainError",
    "Ellipsoid",
    "EqualEarth",
    "EquidistantConic",
    "EquidistantCylindrical",
    "Factors",
    "Geostationary",
    "Krovak",
    "LambertAzimuthalEqualArea",
    "LambertConformalConic",
    "Mercator",
    "MissingGridWarning",
    "Mollweide",
    "ObliqueMercator",
    "ObliqueStereographic",
    "Operation",
    "Orthographic",
    "PolarStereographic",
    "Polyconic",
    "Projection",
    "Robinson",
    "RotatedPole",
    "Sinusoidal",
    "Stereographic",
    "SwissObliqueMercator",
    "Transformer",
    "TransverseMercator",
    "VerticalPerspective",
    "WebMercator",
    "ZonedPoints",
    "add_lonlat",
    "crosscheck",
    "from_cf",
    "from_crs",
    "from_proj",
    "from_utm",
    "to_utm",
    "ups",
    "utm",
]
