"""The steps that only rearrange coordinates: their order, their units, and the stacks."""

from typing import NamedTuple

from auxcore._formula_api import Namespace, Real, checked_latitude, wrap_longitude
from projections._transform.steps.point import Point


class ChangeAxes(NamedTuple):
    """A new order, signs and units."""

    order: str
    """The coordinate that each takes its value from, such as "yxz"."""
    scales: tuple[Real | None, ...]
    """None leaves a coordinate as it is."""

    def apply(self, xp: Namespace, point: Point) -> Point:
        if self.order == "xyz" and self.scales[0] is None and self.scales[1] is None:
            return point._replace(z=point.z * self.scales[2])
        values = dict(zip("xyz", point.numbers(xp), strict=True))
        scaled = [
            values[axis] if scale is None else values[axis] * scale
            for axis, scale in zip(self.order, self.scales, strict=True)
        ]
        return point.moved_to(*scaled)


class CheckLatitude(NamedTuple):
    """Refuses a latitude beyond a pole, where no other step would look at it."""

    def apply(self, xp: Namespace, point: Point) -> Point:
        return point._replace(y=checked_latitude(xp, point.y))


class WrapLongitude(NamedTuple):
    """Brings a longitude within 180° of a middle, as from 0° to 360°."""

    middle: Real

    def apply(self, xp: Namespace, point: Point) -> Point:
        lon, lat, z = point.numbers(xp)
        wrapped = self.middle + wrap_longitude(xp, lon - self.middle)
        return point.moved_to(xp.where(abs(lon - self.middle) > 180, wrapped, lon), lat, z)


class SetHeight(NamedTuple):
    """Replaces the third coordinate by a constant."""

    height: Real

    def apply(self, xp: Namespace, point: Point) -> Point:
        return point._replace(z=0 * point.z + self.height)  # NaN stays NaN


class Push(NamedTuple):
    """Saves a coordinate, as a two-dimensional datum shift does with the height."""

    axis: str

    def apply(self, xp: Namespace, point: Point) -> Point:
        forms = {"x": (point.x, point.lam), "y": (point.y, point.phi), "z": (point.z, None)}
        stacks = list(point.stacks)
        stacks["xyz".index(self.axis)] += (forms[self.axis],)
        return point._replace(stacks=tuple(stacks))


class Pop(NamedTuple):
    """Puts a saved coordinate back."""

    axis: str

    def apply(self, xp: Namespace, point: Point) -> Point:
        stacks, k = list(point.stacks), "xyz".index(self.axis)
        (number, angle), stacks[k] = stacks[k][-1], stacks[k][:-1]
        point = point._replace(stacks=tuple(stacks))
        if self.axis == "z":
            return point._replace(z=number)
        # The steps since the push may have failed in this coordinate alone, and that must show.
        value = point.x if self.axis == "x" else point.y
        if not isinstance(value, tuple | None):
            point = point._replace(z=xp.nan_unless(value == value, point.z))
        if self.axis == "x":
            return point._replace(x=number, lam=angle)
        return point._replace(y=number, phi=angle)


class SetHeightAside(NamedTuple):
    """Moves the height into the fourth coordinate, whose stack is otherwise unused."""

    replacement: Real
    """The number that the fourth coordinate held."""

    def apply(self, xp: Namespace, point: Point) -> Point:
        point = point._replace(stacks=(*point.stacks[:3], (point.z,)))
        return SetHeight(self.replacement).apply(xp, point)


class TakeHeightBack(NamedTuple):
    """Undoes `SetHeightAside`."""

    def apply(self, xp: Namespace, point: Point) -> Point:
        (height,) = point.stacks[3]
        # A step since then may have shown its failure in the height alone.
        return point._replace(z=0 * point.z + height, stacks=(*point.stacks[:3], ()))
