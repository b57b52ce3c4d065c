"""The list of all projections. A program that names its projection's class need not import it."""

from projections._maps.aitoff import Aitoff
from projections._maps.albers_equal_area import AlbersEqualArea
from projections._maps.azimuthal_equidistant import AzimuthalEquidistant
from projections._maps.bonne import Bonne
from projections._maps.cassini import Cassini
from projections._maps.colombia_urban import ColombiaUrban
from projections._maps.cylindrical_equal_area import CylindricalEqualArea
from projections._maps.eckert_iv import EckertIV
from projections._maps.eckert_vi import EckertVI
from projections._maps.equal_earth import EqualEarth
from projections._maps.equidistant_conic import EquidistantConic
from projections._maps.equidistant_cylindrical import EquidistantCylindrical
from projections._maps.geostationary import Geostationary
from projections._maps.gnomonic import Gnomonic
from projections._maps.goode_homolosine import GoodeHomolosine
from projections._maps.hammer import Hammer
from projections._maps.krovak import Krovak
from projections._maps.laborde import Laborde
from projections._maps.lambert_azimuthal_equal_area import LambertAzimuthalEqualArea
from projections._maps.lambert_conformal_conic import LambertConformalConic
from projections._maps.lambert_near_conformal_conic import LambertNearConformalConic
from projections._maps.mercator import Mercator
from projections._maps.miller import Miller
from projections._maps.mollweide import Mollweide
from projections._maps.natural_earth import NaturalEarth
from projections._maps.new_zealand_map_grid import NewZealandMapGrid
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
from projections._maps.tunisia_mining_grid import TunisiaMiningGrid
from projections._maps.vertical_perspective import VerticalPerspective
from projections._maps.web_mercator import WebMercator
from projections._maps.winkel_tripel import WinkelTripel
from projections._maps.zoned_transverse_mercator import ZonedTransverseMercator
from projections._projection import Projection

PROJECTIONS: tuple[type[Projection], ...] = (
    Mercator,
    WebMercator,
    PolarStereographic,
    LambertConformalConic,
    LambertAzimuthalEqualArea,
    TransverseMercator,
    AlbersEqualArea,
    CylindricalEqualArea,
    Stereographic,
    ObliqueStereographic,
    SwissObliqueMercator,  # It shares EPSG methods with ObliqueMercator, and must be tried first.
    ObliqueMercator,
    Krovak,
    Cassini,
    Polyconic,
    ColombiaUrban,
    Bonne,
    Laborde,
    LambertNearConformalConic,
    NewZealandMapGrid,
    TunisiaMiningGrid,
    ZonedTransverseMercator,
    AzimuthalEquidistant,
    Sinusoidal,
    EquidistantConic,
    EquidistantCylindrical,
    EqualEarth,
    Mollweide,
    Robinson,
    NaturalEarth,
    EckertIV,
    EckertVI,
    GoodeHomolosine,
    Miller,
    Aitoff,
    Hammer,
    WinkelTripel,
    Gnomonic,
    Orthographic,
    VerticalPerspective,
    Geostationary,
    RotatedPole,
)
"""Every projection. The readers and the contract tests work from this list."""
