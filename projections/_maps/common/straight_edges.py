"""The rules for an edge of a map at which one coordinate has a fixed value."""

from auxcore._formula_api import Namespace, Real


def within_edges(xp: Namespace, value: Real, limit: Real, tolerance: Real) -> Real:
    """Return a value from −limit to limit. One just beyond is moved in, and any other is NaN."""
    return xp.nan_unless(abs(value) <= limit + tolerance, xp.clip(value, -limit, limit))


def last_bit_of_longitude(xp: Namespace) -> Real:
    """Return the degrees by which a longitude must miss a cut, to stay on its side when rounded."""
    return 256 * xp.input_epsilon
