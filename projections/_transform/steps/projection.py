"""A projection as a step, forward and inverse."""

from typing import NamedTuple

from auxcore._formula_api import Namespace, Scalars, Split
from projections._frame.formulas import INVERSE, Frame
from projections._frame.parameters import frame_of
from projections._projection import Projection
from projections._transform.steps.point import Point


class Project(NamedTuple):
    """From longitude and latitude to x and y."""

    frame: Frame

    @staticmethod
    def of(projection: Projection, xp: Scalars) -> "Project":
        """Return the step of a projection."""
        return Project(frame_of(projection, not projection.over, xp))

    def apply(self, xp: Namespace, point: Point) -> Point:
        lon = point.lam if point.x is None else point.x
        x, y = self.frame.project(xp, lon, point.latitude(xp))
        return point.moved_to(x, y, point.z)


class Unproject(NamedTuple):
    """From x and y to longitude and latitude."""

    frame: Frame
    to_degrees: bool
    """Whether the result is wanted in degrees, which then have the bits of `Projection.inverse`."""

    @staticmethod
    def of(projection: Projection, xp: Scalars, to_degrees: bool = False) -> "Unproject":
        """Return the inverse step of a projection."""
        return Unproject(frame_of(projection, not projection.over, xp), to_degrees)

    def apply(self, xp: Namespace, point: Point) -> Point:
        x, y, z = point.numbers(xp)
        if self.to_degrees:
            lon, lat = INVERSE.function(xp, self.frame, x, y)
            return point.moved_to(lon, lat, z)
        lon, phi = self.frame.unproject_to_angles(xp, x, y)
        if isinstance(lon, Split):
            return point._replace(x=lon, y=None, z=z, lam=None, phi=phi)
        return point._replace(x=None, y=None, z=z, lam=lon, phi=phi)
