"""The rules `nearest`, `bilinear` and `cubic`, as formulas for every engine.

A result is missing exactly where the nearest pixel is. Elsewhere `bilinear` shares out the weight
of missing neighbours among the others, and `cubic` gives way to it if any of its 16 pixels is
missing. Those are GDAL's rules too.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from auxcore._formula_api import CallersArrayRef, Mask, Namespace, Real
from auxcore._runtime import Formula
from projections.raster._window import TIE, Layout, Taps, Window, floor

OFFSET_BIAS = 1.5 * 2**52
"""Whole numbers near this one have bits that count on one by one, as those of integers do. So a
subtraction turns them into indices, several times as fast as NumPy's cast."""


class Interpolation(NamedTuple):
    """The constants of `bilinear` and `cubic`."""

    window: Window
    column_spacings: CallersArrayRef | None
    """On an uneven axis, the gaps between the centres of pixels, from pixel −2 on."""
    row_spacings: CallersArrayRef | None


def _nearest_offset(xp: Namespace, layout: Layout, column: Real, row: Real) -> tuple[Real]:
    """Return the offset in a band of the pixel that holds a position, plus `OFFSET_BIAS`.

    It is NaN if there is no such pixel.
    """
    nearest_column = xp.clip(layout.wrapped(xp, floor(xp, column)), 0, layout.grid_columns - 1)
    nearest_row = xp.clip(floor(xp, row), 0, layout.grid_rows - 1)
    offset = layout.offset(*layout.in_window(xp, nearest_column, nearest_row))
    return (xp.nan_unless(layout.contains(column, row), offset + OFFSET_BIAS),)


def _with_missing(xp: Namespace, taps: Taps, s: Real, t: Real) -> Real:
    """Return the bilinear mean of those of four pixels that are not missing."""
    total, weights = 0, 0
    for row_weight, row in zip((1 - t, t), taps, strict=True):
        for column_weight, value in zip((1 - s, s), row, strict=True):
            weight = row_weight * column_weight
            # An infinity is a value, but must not count where it has no weight.
            counts = (value == value) & (weight > TIE)
            total += xp.where(counts, weight * value, 0)
            weights += xp.where(counts, weight, 0)
    nearest_row = xp.either(t < 0.5 - TIE, *taps)
    nearest = xp.where(s < 0.5 - TIE, *nearest_row)
    return xp.nan_unless(nearest == nearest, xp.quotient(total, weights))


class _Place(NamedTuple):
    """A position in a band, from the centre of the pixel before it."""

    band: Real
    column: Real
    row: Real
    s: Real
    """The fraction of the way to the next column."""
    t: Real


_Square = Callable[[Namespace, Real, Real, Real, int], Taps]
_Rule = Callable[[Namespace, Interpolation, _Square, _Place], Real]


def _interpolate(
    rule: _Rule, side: int, xp: Namespace, c: Interpolation, band: Real, column: Real, row: Real
) -> tuple[Real]:
    """Apply a rule that takes a square of so many pixels on a side."""
    window, before = c.window, side // 2 - 1
    first_column, first_row = floor(xp, column - 0.5), floor(xp, row - 0.5)
    place = _Place(
        band, first_column, first_row, column - 0.5 - first_column, row - 0.5 - first_row
    )

    def unless_spoilt(value: Real, square: _Square, place: _Place) -> Real:
        def from_four_nearest(place: _Place) -> Real:
            return _with_missing(xp, square(xp, *place[:3], 2), place.s, place.t)

        is_spoilt = _is_not(xp, value - value == 0) & (place.s == place.s)
        return xp.amend(value, is_spoilt, from_four_nearest, place)

    def at_edge(place: _Place) -> Real:
        return unless_spoilt(rule(xp, c, window.any_square, place), window.any_square, place)

    def with_care(value: Real, overhang: Real, column: Real, row: Real, place: _Place) -> Real:
        is_inside = window.layout.contains(column, row)
        value, s = xp.nan_unless(is_inside, (value, place.s))
        value = unless_spoilt(value, window.inner_square, place._replace(s=s))
        return xp.amend(value, is_inside & (overhang > 0), at_edge, place)

    # Most squares are in the window and have only finite pixels, which one comparison can tell.
    value = rule(xp, c, window.inner_square, place)
    overhang = window.layout.overhang(xp, first_column - before, first_row - before, side, side)
    needs_care = _is_not(xp, overhang <= value - value)
    return (xp.amend(value, needs_care, with_care, value, overhang, column, row, place),)


def _is_not(xp: Namespace, condition: Mask) -> Mask:
    """Return the opposite of a comparison, which unlike a reversed one holds for NaN."""
    return xp.where(condition, 0, 1) > 0


def _bilinear(xp: Namespace, c: Interpolation, square: _Square, place: _Place) -> Real:
    taps = square(xp, place.band, place.column, place.row, 2)
    top, bottom = (left + place.s * (right - left) for left, right in taps)
    return top + place.t * (bottom - top)


def _cubic_weights(
    xp: Namespace, spacings: CallersArrayRef | None, first: Real, t: Real
) -> tuple[Real, Real, Real]:
    """Return the weights of the differences from the second of four pixels to the other three.

    The curve is Hermite's, with the slope of a parabola through each pixel and its neighbours. On
    an even axis that is the spline of Catmull and Rom, which GDAL has too.
    """
    of_first_slope, of_second_slope = t * (1 - t) * (1 - t), t * t * (t - 1)
    if spacings is None:
        before, after = of_first_slope / 2, of_second_slope / 2
        return -before, t * t * (3 - 2 * t) + before, after
    gap_before, gap, gap_after = xp.gather(spacings, first + 1, 3)
    p, q = gap_before / gap, gap_after / gap
    before, after = of_first_slope / (p * (1 + p)), of_second_slope / (q * (1 + q))
    return -before, t * t * (3 - 2 * t) + p * p * before + (q * q - 1) * after, after


def _along(weights: tuple[Real, Real, Real], values: tuple[Real, ...]) -> Real:
    # Differences keep a constant field exactly constant.
    before, second, third, after = values
    return second + (
        weights[0] * (before - second)
        + weights[1] * (third - second)
        + weights[2] * (after - second)
    )


def _cubic(xp: Namespace, c: Interpolation, square: _Square, place: _Place) -> Real:
    across = _cubic_weights(xp, c.column_spacings, place.column, place.s)
    taps = square(xp, place.band, place.column - 1, place.row - 1, 4)
    in_rows = tuple(_along(across, pixels) for pixels in taps)
    return _along(_cubic_weights(xp, c.row_spacings, place.row, place.t), in_rows)


NEAREST_OFFSET = Formula(_nearest_offset, 2, 1)
BILINEAR_VALUE = Formula(partial(_interpolate, _bilinear, 2), 3, 1)
CUBIC_VALUE = Formula(partial(_interpolate, _cubic, 4), 3, 1)
