"""How a formula reads the source's pixels: across its seam and its poles, with NaN for missing.

The pixels at hand are a window on the source, which is all of it unless the data is in chunks.
A band is one two-dimensional layer of them, and is given by the index of its first pixel.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

from auxcore._formula_api import CallersArrayRef, Mask, Namespace, Real, map_leaves

TIE = 1e-9
"""In pixels. A position so little before a pixel's edge belongs to it, whatever the rounding."""
LONGEST_RUN = 6
"""The most pixels of a row that a formula reads at once."""

Taps = tuple[tuple[Real, ...], ...]
"""The values of a square of pixels, row by row."""


def floor(xp: Namespace, position: Real) -> Real:
    """Return the pixel that holds a position."""
    return xp.rint(position + (TIE - 0.5))


class Layout(NamedTuple):
    """Where the window's pixels are in the source, and in memory."""

    grid_rows: Real
    grid_columns: Real
    turn: Real
    """The source's `columns_per_turn`."""
    first_row: Real
    first_column: Real
    rows: Real
    columns: Real
    row_stride: Real
    column_stride: Real
    crosses_seam: bool
    """Whether the window runs on past the source's last column, to its first."""

    def contains(self, column: Real, row: Real) -> Mask:
        """Tell whether a position lies in the source, or on its edge."""
        half_width, half_height = self.grid_columns / 2, self.grid_rows / 2
        in_columns = abs(column - half_width) <= half_width + self.turn + TIE
        return in_columns & (abs(row - half_height) <= half_height + TIE)

    def wrapped(self, xp: Namespace, column: Real) -> Real:
        """Return a column that is beyond the source's sides as the same one within them."""
        beyond_last = xp.where(column >= self.grid_columns, -self.turn, 0)
        return column + xp.where(column < 0, self.turn, beyond_last)

    def in_window(self, xp: Namespace, column: Real, row: Real) -> tuple[Real, Real]:
        """Return the window's column and row for the source's."""
        column = column - self.first_column
        if self.crosses_seam:
            column = column + xp.where(column < 0, self.grid_columns, 0)
        return column, row - self.first_row

    def overhang(self, xp: Namespace, column: Real, row: Real, width: int, height: int) -> Real:
        """Return how far a box of pixels, given by its first, reaches out of the window.

        The result is zero or negative if the box is inside, and does not cross the seam.
        """

        def beyond(first: Real, last_allowed: Real) -> Real:
            return abs(first - last_allowed / 2) - last_allowed / 2

        u, v = self.in_window(xp, column, row)
        overhang = xp.maximum(beyond(u, self.columns - width), beyond(v, self.rows - height))
        if self.crosses_seam:
            overhang = xp.maximum(overhang, beyond(column, self.grid_columns - width))
        return overhang

    def offset(self, column: Real, row: Real) -> Real:
        """Return how far in memory a pixel of the window is from the band's first."""
        return row * self.row_stride + column * self.column_stride


class Window(NamedTuple):
    """The window's numbers."""

    layout: Layout
    values: CallersArrayRef
    mask: CallersArrayRef | None
    """It has the same strides as the values."""
    nodata: tuple[Real, ...]
    has_unit_stride: bool
    """Whether the pixels of a row follow each other in memory."""
    mirrors: tuple[Real, Real]
    """The source's `mirrors`."""
    sign_over_pole: Real
    """−1 for an eastward or a northward component, and otherwise 1."""
    opposites: CallersArrayRef | None
    """The source's `opposite_columns`."""

    def _with_nan(self, xp: Namespace, read: Callable[[CallersArrayRef], Any]) -> Any:
        """Return the pixels that a function reads from an array, with NaN for the missing ones."""
        values = read(self.values)
        for nodata in self.nodata:
            values = map_leaves(lambda x, mark=nodata: xp.where(x == mark, xp.nan, x), values)
        if self.mask is None:
            return values
        return map_leaves(
            lambda x, masked: xp.where(masked > 0, xp.nan, x), values, read(self.mask)
        )

    def pixel(self, xp: Namespace, band: Real, column: Real, row: Real) -> Real:
        """Return a pixel, whose column may be up to a turn beyond the source's sides."""
        layout = self.layout
        column = layout.wrapped(xp, column)
        u, v = layout.in_window(xp, column, row)
        in_source = (column >= 0) & (column < layout.grid_columns)
        is_at_hand = in_source & (u >= 0) & (u < layout.columns) & (v >= 0) & (v < layout.rows)
        index = band + layout.offset(u, v)
        (value,) = self._with_nan(xp, lambda array: xp.gather(array, index, 1))
        return xp.nan_unless(is_at_hand, value)

    def run(self, xp: Namespace, band: Real, column: Real, row: Real, count: int) -> Any:
        """Return some pixels that follow each other in a row, as `pixel` would."""

        def one_by_one(band: Real, column: Real, row: Real) -> tuple[Real, ...]:
            return tuple(self.pixel(xp, band, column + k, row) for k in range(count))

        if not self.has_unit_stride:
            return one_by_one(band, column, row)
        first = band + self.layout.offset(*self.layout.in_window(xp, column, row))
        values = self._with_nan(xp, lambda array: xp.gather(array, first, count))
        is_at_edge = self.layout.overhang(xp, column, row, count, 1) > 0
        return xp.amend(values, is_at_edge, one_by_one, band, column, row)

    def _pixel_over_poles(self, xp: Namespace, band: Real, column: Real, row: Real) -> Real:
        """Return a pixel, whose row may also be beyond a pole."""
        layout = self.layout
        is_beyond = (row < 0) | (row >= layout.grid_rows)
        row = xp.where(is_beyond, xp.where(row < 0, *self.mirrors) - row, row)
        column = layout.wrapped(xp, column)
        if self.opposites is None:
            value = self.pixel(xp, band, column + xp.where(is_beyond, layout.turn / 2, 0), row)
        else:
            column = xp.where(is_beyond, xp.gather(self.opposites, column, 1)[0], column)
            before = floor(xp, column)
            first, second = (self.pixel(xp, band, before + k, row) for k in (0, 1))
            value = xp.where(is_beyond, first + (column - before) * (second - first), first)
        return xp.where(is_beyond, value * self.sign_over_pole, value)

    def inner_square(self, xp: Namespace, band: Real, column: Real, row: Real, side: int) -> Taps:
        """Return a square of pixels that has no `overhang`."""
        layout = self.layout
        first = band + layout.offset(*layout.in_window(xp, column, row))

        def read(array: CallersArrayRef) -> Taps:
            if self.has_unit_stride:
                return xp.gather_square(array, first, side, layout.row_stride)
            return _square_of(
                lambda i, j: xp.gather(array, first + layout.offset(i, j), 1)[0], side
            )

        taps: Taps = self._with_nan(xp, read)
        return taps

    def any_square(self, xp: Namespace, band: Real, column: Real, row: Real, side: int) -> Taps:
        """Return any square of pixels. This is several times as slow as `inner_square`."""
        return _square_of(lambda i, j: self._pixel_over_poles(xp, band, column + i, row + j), side)


def _square_of(pixel: Callable[[int, int], Real], side: int) -> Taps:
    return tuple(tuple(pixel(i, j) for i in range(side)) for j in range(side))
