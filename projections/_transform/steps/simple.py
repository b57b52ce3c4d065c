"""The steps that need no more than a line or two: axes, offsets, stacks, grids and projections."""

from typing import NamedTuple

from auxcore._formula_api import Angle, Namespace, Real, Split, checked_latitude, wrap_longitude
from projections._frame.formulas import INVERSE, Frame
from projections._transform.grids import Atlas
from projections._transform.steps.point import Point


class Axes(NamedTuple):
    """A new order, signs and units."""

    order: str
    """The coordinate that each takes its value from, such as "yxz"."""
    scales: tuple[Real | None, ...]
    """None leaves one as it is."""

    def apply(self, xp: Namespace, point: Point) -> Point:
        if self.order == "xyz" and self.scales[0] is None and self.scales[1] is None:
            return point._replace(z=point.z * self.scales[2])
        plain = dict(zip("xyz", point.plain(xp), strict=True))
        pairs = zip(self.order, self.scales, strict=True)
        return point.moved(*(plain[k] if scale is None else plain[k] * scale for k, scale in pairs))


def _shifted(xp: Namespace, point: Point, lon: Real, lat: Real, z: Real) -> Point:
    return point.moved(wrap_longitude(xp, lon), checked_latitude(xp, lat), z)


class OnGlobe(NamedTuple):
    """Refuses a latitude beyond a pole, where no other step would look at it."""

    def apply(self, xp: Namespace, point: Point) -> Point:
        return point._replace(y=checked_latitude(xp, point.y))


class Offset(NamedTuple):
    """Degrees and metres to add: a geographic offset, or a change of prime meridian."""

    lon: Real
    lat: Real
    height: Real

    def apply(self, xp: Namespace, point: Point) -> Point:
        lon, lat, z = point.plain(xp)
        lon, lat = wrap_longitude(xp, lon), checked_latitude(xp, lat)
        return _shifted(xp, point, lon + self.lon, lat + self.lat, z + self.height)


class Wrap(NamedTuple):
    """Brings a longitude within 180° of a middle, as from 0° to 360°."""

    middle: Real

    def apply(self, xp: Namespace, point: Point) -> Point:
        lon, lat, z = point.plain(xp)
        wrapped = self.middle + wrap_longitude(xp, lon - self.middle)
        return point.moved(xp.where(abs(lon - self.middle) > 180, wrapped, lon), lat, z)


class GridShift(NamedTuple):
    """A horizontal shift by one of the route's lists of grids."""

    which: Real
    inverse: bool
    atlas: Atlas | None = None
    """The route lends it, since rows of constants cannot each hold one."""

    def apply(self, xp: Namespace, point: Point) -> Point:
        assert self.atlas is not None
        lon, lat, z = point.plain(xp)
        shift = self.atlas.unshift if self.inverse else self.atlas.shift
        east, north = shift(xp, self.which, lon, lat)
        return _shifted(xp, point, lon + east, lat + north, z)


class Push(NamedTuple):
    """Saves a coordinate, as a two-dimensional datum shift does with the height."""

    axis: str

    def apply(self, xp: Namespace, point: Point) -> Point:
        stacks, k = list(point.saved), "xyz".index(self.axis)
        stacks[k] += (((point.x, point.lam), (point.y, point.phi), (point.z, None))[k],)
        return point._replace(saved=tuple(stacks))


class Pop(NamedTuple):
    """Puts a saved coordinate back."""

    axis: str

    def apply(self, xp: Namespace, point: Point) -> Point:
        stacks, k = list(point.saved), "xyz".index(self.axis)
        (value, pair), stacks[k] = stacks[k][-1], stacks[k][:-1]
        restored = ({"x": value, "lam": pair}, {"y": value, "phi": pair}, {"z": value})[k]
        return point._replace(**restored, saved=tuple(stacks))


class Project(NamedTuple):
    """A projection."""

    frame: Frame

    def apply(self, xp: Namespace, point: Point) -> Point:
        lon = point.lam if point.x is None else point.x
        x, y = self.frame.project(xp, lon, point.latitude(xp))
        return point.moved(x, y, point.z)


class Unproject(NamedTuple):
    """The inverse of a projection."""

    frame: Frame
    to_degrees: bool
    """Whether the next step works in degrees, which then have the bits of `Projection.inverse`."""

    def apply(self, xp: Namespace, point: Point) -> Point:
        x, y, z = point.plain(xp)
        if self.to_degrees:
            lon, lat = INVERSE.function(xp, self.frame, x, y)
            return point.moved(lon, lat, z)
        lon, phi = self.frame.unproject_to_angles(xp, x, y)
        forms: tuple[Split | None, Angle | None] = (
            (lon, None) if isinstance(lon, Split) else (None, lon)
        )
        return Point(forms[0], None, z, forms[1], phi, point.saved)
