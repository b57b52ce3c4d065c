"""The list of all projections, from which the readers import only as many as they need."""

from collections.abc import Iterator
from functools import cache
from typing import Any

from projections._moved_modules import public_object
from projections._projection import Projection

_FAMILIES = (
    ("TransverseMercator",),
    ("Mercator", "WebMercator"),
    ("LambertConformalConic",),
    ("LambertAzimuthalEqualArea",),
    ("AlbersEqualArea",),
    ("PolarStereographic", "Stereographic"),
    ("ObliqueStereographic",),
    ("SwissObliqueMercator", "ObliqueMercator"),
    ("CylindricalEqualArea",),
    ("Krovak",),
    ("Cassini",),
    ("Polyconic",),
    ("ColombiaUrban",),
    ("Bonne",),
    ("Laborde",),
    ("LambertNearConformalConic",),
    ("NewZealandMapGrid",),
    ("TunisiaMiningGrid",),
    ("ZonedTransverseMercator",),
    ("AzimuthalEquidistant",),
    ("Sinusoidal",),
    ("EquidistantConic",),
    ("EquidistantCylindrical",),
    ("EqualEarth",),
    ("Mollweide",),
    ("Robinson",),
    ("NaturalEarth",),
    ("EckertIV",),
    ("EckertVI",),
    ("GoodeHomolosine",),
    ("Miller",),
    ("Aitoff",),
    ("Hammer",),
    ("WinkelTripel",),
    ("Gnomonic",),
    ("Orthographic",),
    ("VerticalPerspective",),
    ("Geostationary",),
    ("RotatedPole",),
)
"""The names of all projection classes, with the most used first.

Classes that share a name in PROJ, EPSG or CF form a family, within which they are tried in order.
So a reader can stop at the first family that has the name which it seeks.
"""


@cache
def _imported(names: tuple[str, ...]) -> tuple[Any, ...]:
    return tuple(map(public_object, names))


def families() -> Iterator[tuple[type[Projection], ...]]:
    """Yield the classes of each family, which are imported only then."""
    return map(_imported, _FAMILIES)


def projection_classes() -> Iterator[type[Projection]]:
    """Yield every projection class."""
    for family in families():
        yield from family
