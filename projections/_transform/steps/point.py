"""A point on its way from one step to the next."""

from collections.abc import Callable
from typing import Any, NamedTuple, Protocol

from auxcore._formula_api import (
    Angle,
    Namespace,
    Real,
    Scalars,
    Split,
    checked_latitude,
    wrap_longitude,
)
from projections._frame.formulas import latitude_angle

Vector = tuple[Real, ...]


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
    stacks: tuple[tuple[Any, ...], ...] = ((), (), (), ())
    """What `push` steps have saved of each coordinate."""
    epoch: Real = None
    """The point's own date as a decimal year, if the call gave dates."""

    def moved_to(self, x: Real, y: Real, z: Real) -> "Point":
        """Return the point with new coordinates."""
        return self._replace(x=x, y=y, z=z, lam=None, phi=None)

    def moved_on_globe(self, xp: Namespace, lon: Real, lat: Real, z: Real) -> "Point":
        """Do `moved_to` with a longitude to wrap, and a latitude that is NaN beyond a pole."""
        return self.moved_to(wrap_longitude(xp, lon), checked_latitude(xp, lat), z)

    def numbers(self, xp: Namespace) -> tuple[Real, Real, Real]:
        """Return the coordinates as three plain numbers."""
        x, y = self.x, self.y
        if x is None and self.lam is not None:
            x = self.lam.degrees(xp)
        if y is None and self.phi is not None:
            y = self.phi.degrees(xp).value
        return x.value if isinstance(x, Split) else x, y, self.z

    def latitude(self, xp: Namespace) -> Angle:
        """Return φ as a sine and a cosine."""
        return latitude_angle(xp, self.y) if self.phi is None else self.phi

    def longitude(self, xp: Namespace) -> Angle:
        """Return λ as a sine and a cosine."""
        if self.lam is not None:
            return self.lam
        whole, rest = self.x if isinstance(self.x, Split) else (self.x, 0)
        sin, cos = xp.sincosd(whole, rest)
        # The sign of a zero keeps −180° apart from 180°.
        return Angle(xp.where(sin == 0, xp.copysign(0, whole), sin), cos)

    def with_sines_and_cosines(self, xp: Namespace) -> "Point":
        """Return the point with both its angles in that form too."""
        return self._replace(lam=self.longitude(xp), phi=self.latitude(xp))


class Step(Protocol):
    """A step's constants, as a tuple, and its formula."""

    def apply(self, xp: Namespace, point: Point) -> Point:
        """Return the point after this step. NaN in any coordinate means that it has no result."""


Steps = tuple[Any, ...]
"""Each is a `Step`, or a `GridStep`."""

StepFactory = Callable[[Scalars], Any]
"""Works out a step's constants in the numbers of an engine."""
