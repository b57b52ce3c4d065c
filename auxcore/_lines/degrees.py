"""Exact arithmetic on the longitudes and azimuths of lines, in degrees."""

from auxcore._angles import Angle, Split, wrap_longitude
from auxcore._engines.namespace import Namespace, Real


def _wrapped(xp: Namespace, angle: Split) -> Split:
    return Split(angle.whole - 360 * xp.rint(angle.value / 360), angle.rest)


def longitude_between(xp: Namespace, lon_1: Real, lon_2: Real) -> Split:
    """Return lon_2 − lon_1 exactly, reduced to the range from −180° to 180°."""
    return _wrapped(xp, Split.longitude(xp, lon_2).minus(Split.longitude(xp, lon_1)))


def longitude_after(xp: Namespace, lon: Real, change: Split) -> Real:
    """Return a longitude plus a change, from −180° to 180°."""
    return wrap_longitude(xp, _wrapped(xp, Split.longitude(xp, lon).plus(change)).value)


def azimuth(xp: Namespace, direction: Angle) -> Real:
    """Return a direction in degrees clockwise from north, above −180 and up to 180."""
    degrees = direction.degrees(xp).value
    return xp.where(degrees == -180, 180, degrees + xp.zero)
