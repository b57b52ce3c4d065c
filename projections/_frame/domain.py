"""How a projection describes its domain: the part of the globe that it shows, and its cuts.

All angles here are in degrees, and all longitudes are counted from the central meridian.
"""

from typing import NamedTuple


class Cap(NamedTuple):
    """A spherical cap that a projection leaves out. With a radius of 0 it is a single point."""

    lam: float
    """The longitude of its centre."""
    lat: float
    """The latitude of its centre."""
    radius: float = 0.0
    at_infinity: bool = False
    """Whether its centre projects to infinity or, if it has a radius, a line just within its rim.

    In the second case the thin ring outside that line does have an image, very far away.
    """


NORTH_POLE = Cap(0, 90, at_infinity=True)
SOUTH_POLE = Cap(0, -90, at_infinity=True)


class GreatCircleCut(NamedTuple):
    """Half of a great circle along which a map is cut open.

    It runs from `start`, through `middle`, to the antipode of `start`. Each of the two is a
    longitude and a latitude.
    """

    start: tuple[float, float]
    middle: tuple[float, float]


class GraticuleCut(NamedTuple):
    """Part of a meridian or of a parallel along which a map is cut open.

    Each end is a longitude and a latitude.
    """

    start: tuple[float, float]
    end: tuple[float, float]


FAR_EQUATOR = GraticuleCut((90, 0), (270, 0))
"""The half of the equator behind the globe, along which a transverse cylinder is cut open."""


class Domain(NamedTuple):
    """The part of the globe that a projection shows, and the lines along which its map is cut open.

    It is the whole globe, but for the `excluded_caps` and the longitudes beyond `max_longitude`.
    """

    excluded_caps: tuple[Cap, ...] = ()
    """The caps that are left out."""
    latitude: str = "geographic"
    """The kind of auxiliary latitude on whose sphere the caps are circles."""
    gauss: tuple[float, float] = (1, 0)
    """The constants B and K of a Gauss sphere, if the caps are circles only on such a sphere.

    A point (λ, ψ) on the sphere of `latitude` is at (Bλ, Bψ + K) on it, where ψ is the isometric
    latitude.
    """
    cuts: tuple[GreatCircleCut | GraticuleCut, ...] = ()
    """The lines along which the map is cut open, other than its `seam`."""
    max_longitude: float = 180
    """How many degrees of longitude the map shows on each side of its central meridian."""
    seam: bool = False
    """Whether the map is cut open along the meridian opposite the central one."""
    repeats: bool = False
    """Whether the map starts again beyond the seam, as that of a cylindrical projection does."""
    outside_domain: str = "it is outside the projection's domain"
    """The reason that an error gives for a longitude and latitude that the map does not show."""
    off_map: str = "it is too far from the origin"
    """The reason that an error gives for an x and y that are not on the map."""


WHOLE_GLOBE_CYLINDER = Domain(seam=True, repeats=True, off_map="it lies beyond the line of a pole")
"""The domain of a cylindrical map that shows the poles as lines."""
