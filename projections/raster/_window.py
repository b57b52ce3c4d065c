"""How a formula reads the source's pixels: across its seam and its poles, with NaN for missing ones.

The pixels at hand are a window on the source, which is all of it unless the data is in chunks.
A band is one two-dimensional layer of them, and is given by the index of its first pixel.
"""

from typing import NamedTuple

from auxcore._formula_api import CallersArrayRef, Mask, Namespace, Real

TIE = 1e-9
"""In pixels. A position so little before the edge of a pixel belongs to it, whatever the rounding."""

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
    """The window may run on past the source's last column, to its first."""
    rows: Real
    columns: Real
    row_stride: Real
    column_stride: Real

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
        return column + xp.where(column < 0, self.grid_columns, 0), row - self.first_row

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
    has_odd_turn: bool

    def _read(self, xp: Namespace, index: Real, count: int) -> tuple[Real, ...]:
        """Return some pixels that follow each other in a row."""
        if count > 1 and not self.has_unit_stride:
            stride = self.layout.column_stride
            return tuple(self._read(xp, index + k * stride, 1)[0] for k in range(count))
        values = xp.gather(self.values, index, count)
        for nodata in self.nodata:
            values = tuple(xp.where(value == nodata, xp.nan, value) for value in values)
        if self.mask is not None:
            masks = zip(xp.gather(self.mask, index, count), values, strict=True)
            values = tuple(xp.where(masked > 0, xp.nan, value) for masked, value in masks)
        return values

    def pixel(self, xp: Namespace, band: Real, column: Real, row: Real) -> Real:
        """Return a pixel, whose column may be up to a turn beyond the source's sides."""
        layout = self.layout
        column = layout.wrapped(xp, column)
        u, v = layout.in_window(xp, column, row)
        in_source = (column >= 0) & (column < layout.grid_columns)
        is_at_hand = in_source & (u < layout.columns) & (v >= 0) & (v < layout.rows)
        (value,) = self._read(xp, band + layout.offset(u, v), 1)
        return xp.nan_unless(is_at_hand, value)

    def _pixel_over_poles(self, xp: Namespace, band: Real, column: Real, row: Real) -> Real:
        """Return a pixel, whose row may also be beyond a pole."""
        layout = self.layout
        is_beyond = (row < 0) | (row >= layout.grid_rows)
        row = xp.where(is_beyond, xp.where(row < 0, *self.mirrors) - row, row)
        column = layout.wrapped(xp, column)
        to_opposite = xp.where(is_beyond, layout.turn / 2, 0)
        if self.has_odd_turn:  # the opposite meridian lies between two columns
            half = xp.where(is_beyond, 0.5, 0)
            sides = [self.pixel(xp, band, column + to_opposite + k * half, row) for k in (-1, 1)]
            value = xp.where(is_beyond, (sides[0] + sides[1]) / 2, sides[0])
        else:
            value = self.pixel(xp, band, column + to_opposite, row)
        return xp.where(is_beyond, value * self.sign_over_pole, value)

    def square(self, xp: Namespace, band: Real, column: Real, row: Real, side: int) -> Taps:
        """Return a square of pixels, from its first column and row. Both are NaN for no square."""
        layout = self.layout
        u, v = layout.in_window(xp, column, row)
        first = band + layout.offset(u, v)
        taps = tuple(self._read(xp, first + k * layout.row_stride, side) for k in range(side))

        def one_by_one(band: Real, column: Real, row: Real) -> Taps:
            return tuple(
                tuple(self._pixel_over_poles(xp, band, column + i, row + j) for i in range(side))
                for j in range(side)
            )

        leaves_source = (column < 0) | (column > layout.grid_columns - side)
        leaves_window = (u > layout.columns - side) | (v < 0) | (v > layout.rows - side)
        return xp.amend(taps, leaves_source | leaves_window, one_by_one, band, column, row)
