"""A point on its way from one step to the next."""

from typing import Any, NamedTuple, Protocol

from auxcore._formula_api import Angle, Namespace, Real, Split
from projections._frame.formulas import latitude_angle


class Point(NamedTuple):
    """Three lengths; or a longitude and a latitude in degrees, and a height.

    An angle may travel as a sine and a cosine instead, or as well. Each step asks for the form
    that it needs, so an angle passes through degrees only where a step works in degrees.
    """

    x: Real
    """None if only `lam` is known. A longitude may be a `Split`."""
    y: Real
    """None if only `phi` is known."""
    z: Real
    lam: Angle | None = None
    phi: Angle | None = None
    saved: tuple[tuple[Any, ...], ...] = ((), (), ())
    """A stack for each coordinate."""

    def moved(self, x: Real, y: Real, z: Real) -> "Point":
        """Return a point with new coordinates."""
        return Point(x, y, z, saved=self.saved)

    def plain(self, xp: Namespace) -> tuple[Real, Real, Real]:
        """Return the coordinates as three numbers."""
        x = self.lam.degrees(xp) if self.x is None and self.lam else self.x
        y = self.phi.degrees(xp).value if self.y is None and self.phi else self.y
        return x.value if isinstance(x, Split) else x, y, self.z

    def latitude(self, xp: Namespace) -> Angle:
        """Return φ."""
        return self.phi or latitude_angle(xp, self.y)

    def longitude(self, xp: Namespace) -> Angle:
        """Return λ."""
        if self.lam:
            return self.lam
        whole, rest = self.x if isinstance(self.x, Split) else (self.x, 0)
        sin, cos = xp.sincosd(whole, rest)
        # The sign of a zero keeps −180° apart from 180°.
        return Angle(xp.where(sin == 0, xp.copysign(0, whole), sin), cos)

    def paired(self, xp: Namespace) -> "Point":
        """Return the point with both its angles as pairs too."""
        return self._replace(lam=self.longitude(xp), phi=self.latitude(xp))


class Step(Protocol):
    """A step's constants, as a tuple, and its formula."""

    def apply(self, xp: Namespace, point: Point) -> Point:
        """Return the point after this step. NaN in any coordinate means that it has no result."""
