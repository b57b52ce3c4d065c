"""The outline of what a map shows."""

from typing import NamedTuple


class Cap(NamedTuple):
    """A disc on the globe that a map leaves out, in degrees. A radius of 0 is a single point."""

    lam: float
    """The longitude of its centre, from the central meridian."""
    lat: float
    radius: float = 0.0
    remote: bool = False
    """Whether it is a point that lies infinitely far away on the map."""


NORTH_POLE, SOUTH_POLE = Cap(0, 90, remote=True), Cap(0, -90, remote=True)


class GreatCircleCut(NamedTuple):
    """Half a great circle along which a map is cut open. Each place is a λ and a latitude."""

    start: tuple[float, float]
    middle: tuple[float, float]


class GraticuleCut(NamedTuple):
    """Part of a meridian or a parallel along which a map is cut open, from one end to the other."""

    start: tuple[float, float]
    end: tuple[float, float]


FAR_EQUATOR = GraticuleCut((90, 0), (270, 0))
"""The cut of a transverse cylinder."""


class Domain(NamedTuple):
    """The globe less some caps and perhaps a lune, and how the map is cut open."""

    gaps: tuple[Cap, ...] = ()
    latitude: str = "geographic"
    """The kind of latitude on whose sphere the caps are round."""
    gauss: tuple[float, float] = (1, 0)
    """B and K, if they are round only on the Gauss sphere that is made from that one."""
    cuts: tuple[GreatCircleCut | GraticuleCut, ...] = ()
    """Where the map is cut open, beside its seam."""
    reach: float = 180
    """How many degrees of longitude the map shows on each side of its central meridian."""
    seam: bool = False
    """Whether the meridian opposite the central one makes two edges of the map."""
    repeats: bool = False
    """Whether the map starts again beyond those edges, as a cylinder's does."""
    outside_domain: str = "it is outside the projection's domain"
    """What to say of a place that the map does not show."""
    off_map: str = "it is too far from the origin"
    """What to say of an x and y that are not on the map."""
