"""Map projections at full double precision, built on the auxiliary latitudes of `auxcore`.

The public interface is the names in `__all__`, and those of `projections.geometry`,
`projections.raster`, `projections.plot` and `projections.compat`. Each name is imported when it is
first used.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING

from auxcore import Ellipsoid as Ellipsoid
from auxcore import __version__ as __version__
from auxcore._runtime import SETUP_LOCK as _SETUP_LOCK
from projections import _moved_modules

if TYPE_CHECKING:
    from projections._crosscheck import Comparison as Comparison
    from projections._crosscheck import CrossCheck as CrossCheck
    from projections._crosscheck import crosscheck as crosscheck
    from projections._frame.distortion import Factors as Factors
    from projections._frame.errors import DomainError as DomainError
    from projections._maps.aitoff import Aitoff as Aitoff
    from projections._maps.albers_equal_area import AlbersEqualArea as AlbersEqualArea
    from projections._maps.azimuthal_equidistant import AzimuthalEquidistant as AzimuthalEquidistant
    from projections._maps.bonne import Bonne as Bonne
    from projections._maps.cassini import Cassini as Cassini
    from projections._maps.colombia_urban import ColombiaUrban as ColombiaUrban
    from projections._maps.cylindrical_equal_area import (
        CylindricalEqualArea as CylindricalEqualArea,
    )
    from projections._maps.eckert_iv import EckertIV as EckertIV
    from projections._maps.eckert_vi import EckertVI as EckertVI
    from projections._maps.equal_earth import EqualEarth as EqualEarth
    from projections._maps.equidistant_conic import EquidistantConic as EquidistantConic
    from projections._maps.equidistant_cylindrical import (
        EquidistantCylindrical as EquidistantCylindrical,
    )
    from projections._maps.geostationary import Geostationary as Geostationary
    from projections._maps.gnomonic import Gnomonic as Gnomonic
    from projections._maps.goode_homolosine import GoodeHomolosine as GoodeHomolosine
    from projections._maps.hammer import Hammer as Hammer
    from projections._maps.krovak import Krovak as Krovak
    from projections._maps.laborde import Laborde as Laborde
    from projections._maps.lambert_azimuthal_equal_area import (
        LambertAzimuthalEqualArea as LambertAzimuthalEqualArea,
    )
    from projections._maps.lambert_conformal_conic import (
        LambertConformalConic as LambertConformalConic,
    )
    from projections._maps.lambert_near_conformal_conic import (
        LambertNearConformalConic as LambertNearConformalConic,
    )
    from projections._maps.mercator import Mercator as Mercator
    from projections._maps.miller import Miller as Miller
    from projections._maps.mollweide import Mollweide as Mollweide
    from projections._maps.natural_earth import NaturalEarth as NaturalEarth
    from projections._maps.new_zealand_map_grid import NewZealandMapGrid as NewZealandMapGrid
    from projections._maps.oblique_mercator import ObliqueMercator as ObliqueMercator
    from projections._maps.oblique_stereographic import ObliqueStereographic as ObliqueStereographic
    from projections._maps.orthographic import Orthographic as Orthographic
    from projections._maps.polar_stereographic import PolarStereographic as PolarStereographic
    from projections._maps.polyconic import Polyconic as Polyconic
    from projections._maps.robinson import Robinson as Robinson
    from projections._maps.rotated_pole import RotatedPole as RotatedPole
    from projections._maps.sinusoidal import Sinusoidal as Sinusoidal
    from projections._maps.stereographic import Stereographic as Stereographic
    from projections._maps.swiss_oblique_mercator import (
        SwissObliqueMercator as SwissObliqueMercator,
    )
    from projections._maps.transverse_mercator import TransverseMercator as TransverseMercator
    from projections._maps.tunisia_mining_grid import TunisiaMiningGrid as TunisiaMiningGrid
    from projections._maps.vertical_perspective import VerticalPerspective as VerticalPerspective
    from projections._maps.web_mercator import WebMercator as WebMercator
    from projections._maps.winkel_tripel import WinkelTripel as WinkelTripel
    from projections._maps.zoned_transverse_mercator import (
        ZonedTransverseMercator as ZonedTransverseMercator,
    )
    from projections._projection import Projection as Projection
    from projections._readers.cf.read import from_cf as from_cf
    from projections._readers.crs import from_crs as from_crs
    from projections._readers.proj import from_proj as from_proj
    from projections._transform.local_frame import local_frame as local_frame
    from projections._transform.operation import Operation as Operation
    from projections._transform.transformer import Transformer as Transformer
    from projections._warnings import BallparkWarning as BallparkWarning
    from projections._warnings import DefinitionWarning as DefinitionWarning
    from projections._warnings import MissingGridWarning as MissingGridWarning
    from projections._zones import ZonedPoints as ZonedPoints
    from projections._zones import from_mgrs as from_mgrs
    from projections._zones import from_utm as from_utm
    from projections._zones import to_mgrs as to_mgrs
    from projections._zones import to_utm as to_utm
    from projections._zones import ups as ups
    from projections._zones import utm as utm
    from projections.raster._lonlat import add_lonlat as add_lonlat

_MODULE_OF = {
    "Aitoff": "_maps.aitoff",
    "AlbersEqualArea": "_maps.albers_equal_area",
    "AzimuthalEquidistant": "_maps.azimuthal_equidistant",
    "BallparkWarning": "_warnings",
    "Bonne": "_maps.bonne",
    "Cassini": "_maps.cassini",
    "ColombiaUrban": "_maps.colombia_urban",
    "Comparison": "_crosscheck",
    "CrossCheck": "_crosscheck",
    "CylindricalEqualArea": "_maps.cylindrical_equal_area",
    "DefinitionWarning": "_warnings",
    "DomainError": "_frame.errors",
    "EckertIV": "_maps.eckert_iv",
    "EckertVI": "_maps.eckert_vi",
    "EqualEarth": "_maps.equal_earth",
    "EquidistantConic": "_maps.equidistant_conic",
    "EquidistantCylindrical": "_maps.equidistant_cylindrical",
    "Factors": "_frame.distortion",
    "Geostationary": "_maps.geostationary",
    "Gnomonic": "_maps.gnomonic",
    "GoodeHomolosine": "_maps.goode_homolosine",
    "Hammer": "_maps.hammer",
    "Krovak": "_maps.krovak",
    "Laborde": "_maps.laborde",
    "LambertAzimuthalEqualArea": "_maps.lambert_azimuthal_equal_area",
    "LambertConformalConic": "_maps.lambert_conformal_conic",
    "LambertNearConformalConic": "_maps.lambert_near_conformal_conic",
    "Mercator": "_maps.mercator",
    "Miller": "_maps.miller",
    "MissingGridWarning": "_warnings",
    "Mollweide": "_maps.mollweide",
    "NaturalEarth": "_maps.natural_earth",
    "NewZealandMapGrid": "_maps.new_zealand_map_grid",
    "ObliqueMercator": "_maps.oblique_mercator",
    "ObliqueStereographic": "_maps.oblique_stereographic",
    "Operation": "_transform.operation",
    "Orthographic": "_maps.orthographic",
    "PolarStereographic": "_maps.polar_stereographic",
    "Polyconic": "_maps.polyconic",
    "Projection": "_projection",
    "Robinson": "_maps.robinson",
    "RotatedPole": "_maps.rotated_pole",
    "Sinusoidal": "_maps.sinusoidal",
    "Stereographic": "_maps.stereographic",
    "SwissObliqueMercator": "_maps.swiss_oblique_mercator",
    "Transformer": "_transform.transformer",
    "TransverseMercator": "_maps.transverse_mercator",
    "TunisiaMiningGrid": "_maps.tunisia_mining_grid",
    "VerticalPerspective": "_maps.vertical_perspective",
    "WebMercator": "_maps.web_mercator",
    "WinkelTripel": "_maps.winkel_tripel",
    "ZonedPoints": "_zones",
    "ZonedTransverseMercator": "_maps.zoned_transverse_mercator",
    "add_lonlat": "raster._lonlat",
    "crosscheck": "_crosscheck",
    "from_cf": "_readers.cf.read",
    "from_crs": "_readers.crs",
    "from_mgrs": "_zones",
    "from_proj": "_readers.proj",
    "from_utm": "_zones",
    "local_frame": "_transform.local_frame",
    "to_mgrs": "_zones",
    "to_utm": "_zones",
    "ups": "_zones",
    "utm": "_zones",
}
"""The module that defines each public name."""

# Type checkers skip this block. They go by the imports above, and so still catch a misspelt name.
if not TYPE_CHECKING:
    __all__ = sorted(["Ellipsoid", *_MODULE_OF])

    def __getattr__(name: str) -> object:
        if name not in _MODULE_OF:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        with _SETUP_LOCK:  # so that no other thread forks in the middle of the import
            module = _import_module(f"{__name__}.{_MODULE_OF[name]}")
        value = globals()[name] = getattr(module, name)
        return value

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__} - {"TYPE_CHECKING"})


_moved_modules.install()
