"""A projection as a step, forward and inverse."""

import math
from typing import NamedTuple

from auxcore._formula_api import Angle, Namespace, Real, Scalars, Split
from projections._frame.formulas import INVERSE, Frame
from projections._frame.parameters import frame_of
from projections._projection import Projection
from projections._transform.steps.point import Point


def _frame_and_meridian(projection: Projection, xp: Scalars) -> tuple[Frame, Angle]:
    frame = frame_of(projection, not projection.over, xp)
    return frame, Angle.from_degrees(xp, *frame.lon_0)


class Project(NamedTuple):
    """From longitude and latitude to x and y."""

    frame: Frame
    lam_0: Angle
    """The central meridian, as a sine and a cosine."""

    @staticmethod
    def of(projection: Projection, xp: Scalars) -> "Project":
        """Return the step of a projection."""
        return Project(*_frame_and_meridian(projection, xp))

    def apply(self, xp: Namespace, point: Point) -> Point:
        frame, phi = self.frame, point.latitude(xp)
        forward_sincos = getattr(frame.raw, "forward_sincos", None)
        if point.x is not None:
            x, y = frame.project(xp, point.x, phi)
        elif forward_sincos is None:
            x, y = frame.project(xp, point.longitude(xp).degrees(xp), phi)
        else:
            lam = point.longitude(xp).minus(self.lam_0)
            x, y = frame.placed(xp, *forward_sincos(xp, lam, phi))
        return point.moved_to(x, y, point.z)


class Unproject(NamedTuple):
    """From x and y to longitude and latitude."""

    frame: Frame
    lam_0: Angle
    """The central meridian, as a sine and a cosine."""
    to_degrees: bool
    """Whether the result is wanted in degrees, which then have the bits of `Projection.inverse`."""

    @staticmethod
    def of(projection: Projection, xp: Scalars, to_degrees: bool = False) -> "Unproject":
        """Return the inverse step of a projection."""
        return Unproject(*_frame_and_meridian(projection, xp), to_degrees)

    def _to_angles(self, xp: Namespace, x: Real, y: Real) -> tuple[Split | Angle, Angle]:
        """Return the longitude and φ of x and y, for a next step that does not need degrees.

        The longitude stays in the form in which the raw inverse finds it. Off the map, φ is NaN.
        """
        frame = self.frame
        (lam, eta, latitude, _), magnitude = frame.raw_inverse(xp, x, y)
        lon: Split | Angle
        if isinstance(lam, Split):
            lon = frame.wrap_longitude(xp, lam.plus(frame.lon_0))
            on_map = (magnitude + abs(lon.value) < math.inf) & (abs(lon.value) * frame.wrap < 181)
        else:
            lon = _normalised(xp, lam).plus(self.lam_0)
            on_map = magnitude + abs(lon.cos) < math.inf
        return lon, xp.nan_unless(on_map, latitude.geographic(xp, eta))

    def apply(self, xp: Namespace, point: Point) -> Point:
        x, y, z = point.numbers(xp)
        if self.to_degrees:
            lon, lat = INVERSE.function(xp, self.frame, x, y)
            return point.moved_to(lon, lat, z)
        lon, phi = self._to_angles(xp, x, y)
        if isinstance(lon, Split):
            return point._replace(x=lon, y=None, z=z, lam=None, phi=phi)
        return point._replace(x=None, y=None, z=z, lam=lon, phi=phi)


def _normalised(xp: Namespace, lam: Angle) -> Angle:
    """Scale a direction to a true sine and cosine. At a pole, where it has no length, λ is 0.

    `Angle.towards_or_zero` does the same. This form takes the very square root that most
    projections have already taken for cos φ, so that it is computed only once.
    """
    length = xp.norm(*lam)
    at_pole = length < xp.epsilon**8
    length = xp.where(at_pole, 1, length)
    return Angle(lam.sin / length, xp.where(at_pole, 1, lam.cos) / length)
