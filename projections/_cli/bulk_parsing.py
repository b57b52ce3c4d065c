"""The bulk path's input: finding and parsing the simple numbers in a block of lines, with NumPy.

It accepts only rows that the row-by-row path would read in the same way, and leaves the others to
that path. Text is held as ASCII codes, and an "offset" is a position in the block's text.
"""

import contextlib
import functools
import string
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from projections._cli.layout import InputLayout

Offsets = NDArray[np.intp]
Mask = NDArray[np.bool_]
Codes = NDArray[np.uint8]

_MAX_NUMBER_LENGTH = 32
"""In characters."""
_POWERS_OF_TEN = np.array([float(10**k) for k in range(_MAX_NUMBER_LENGTH + 1)])
_OTHER_WHITE_SPACE = "?\v\f\x1c\x1d\x1e\x1f"
"""Any character outside ASCII, which is a "?" here, may be white space too."""
_NEWLINE, _CARRIAGE_RETURN, _TAB, _QUOTE = b'\n\r\t"'


@functools.cache
def _membership_table(characters: str) -> bytes:
    """Return a table for `bytes.translate` that gives 1 for these characters, and 0 for others."""
    return bytes(chr(code) in characters for code in range(256))


def _is_among(codes: Codes, characters: str) -> Mask:
    """Tell which codes are those of some characters."""
    flags = codes.tobytes().translate(_membership_table(characters))
    return np.frombuffer(flags, np.bool_).reshape(codes.shape)


def _parse_short_decimals(codes: Codes, lengths: Offsets) -> tuple[NDArray[np.float64], Mask]:
    """Parse the cells that are like -12.345 with up to 15 digits, and say which those are.

    Each column of `codes` is one cell, padded with spaces. Fifteen digits and their power of ten
    are exact doubles, so that the one division rounds as `float` does (W. D. Clinger, *How to read
    floating point numbers accurately*, 1990).
    """
    digits = codes - np.uint8(ord("0"))
    is_digit, is_point = digits < 10, codes == ord(".")
    digits *= is_digit
    is_negative = codes[0] == ord("-")

    mantissa = np.zeros(len(lengths))
    digit_count, point_count, decimals = np.zeros((3, len(lengths)), np.uint8)
    for position in range(len(codes)):
        # The factor is 10 at a digit and 1 elsewhere.
        mantissa *= is_digit[position] * np.uint8(9) + np.uint8(1)
        mantissa += digits[position]
        digit_count += is_digit[position]
        point_count += is_point[position]
        decimals += is_digit[position] & (point_count > 0)

    has_nothing_else = digit_count + point_count + is_negative == lengths
    is_parsed = has_nothing_else & (point_count <= 1) & (digit_count > 0) & (digit_count <= 15)
    return mantissa / _POWERS_OF_TEN[decimals] * np.where(is_negative, -1.0, 1.0), is_parsed


def _parse_cells(codes: Codes, lengths: Offsets, wanted: Mask) -> tuple[NDArray[np.float64], Mask]:
    """Parse cells, one in each column of `codes`. Say which of the wanted ones were parsed."""
    values, is_parsed = _parse_short_decimals(codes, lengths)

    # The others go to `float`. Among these characters, it accepts just what the row-by-row path
    # takes as a number.
    others = np.flatnonzero(wanted & ~is_parsed)
    other_codes = codes[:, others]
    has_digit = _is_among(other_codes, string.digits).any(axis=0)
    is_numeric = has_digit & _is_among(other_codes, f"{string.digits}.+-eE ").all(axis=0)
    texts = np.ascontiguousarray(other_codes.T[is_numeric]).view(f"S{len(codes)}").ravel()
    with contextlib.suppress(ValueError):  # One cell such as 48-51-24 leaves them all unparsed.
        values[others[is_numeric]] = list(map(float, texts.tolist()))
        is_parsed[others[is_numeric]] = True
    return values, is_parsed & wanted


class TextSpans(NamedTuple):
    """Pieces of a block's text. Piece i is ``text[starts[i]:stops[i]]``."""

    starts: Offsets
    stops: Offsets


class TextBlock:
    """A block of whole lines, each of which is one row. Call `find_cells`, then `parse_numbers`."""

    def __init__(self, text: str) -> None:
        self.text = text if text.endswith("\n") else f"{text}\n"
        self._has_lone_carriage_return = "\r" in text and text.count("\r") != text.count("\r\n")
        # A character outside ASCII becomes one "?", so offsets hold for the text and the codes.
        self._codes = np.frombuffer(self.text.encode("ascii", "replace"), np.uint8)
        newlines = np.flatnonzero(self._codes == _NEWLINE)
        self.line_stops = newlines + 1
        self.line_starts = np.r_[0, self.line_stops[:-1]]
        self.content_stops = newlines - (self._codes[newlines - 1] == _CARRIAGE_RETURN)
        """Where each line stops, without its line ending."""
        self.cells: list[TextSpans | None] = []
        """For each coordinate and any date, its span in every line. It is None if it is absent."""
        self._is_regular = np.ones(len(newlines), np.bool_)
        """Which lines have the expected fields, and nothing that needs the row-by-row path."""

    def substrings(self, starts: Offsets, stops: Offsets, suffix: str = "") -> list[str]:
        """Return one piece of each line, with a suffix added."""
        if not suffix and (starts == self.line_stops - 1).all():  # Only the newlines are left.
            return ["\n"] * len(starts)
        text = self.text
        if (starts == self.line_starts).all() and (stops == self.line_stops - 1).all():
            return text.replace("\n", f"{suffix}\n").split("\n")[:-1]  # These are whole lines.
        return [text[i:j] + suffix for i, j in zip(starts.tolist(), stops.tolist(), strict=True)]

    def find_cells(self, layout: InputLayout, last_is_optional: bool) -> bool:
        """Find the coordinates in each line. Return False if the bulk path cannot read the block.

        That is so if an angle is spread over several fields, or if a row may not be one line.
        """
        has_minute_fields = any(len(indices) > 1 for indices in layout.field_indices)
        has_hemisphere_fields = any(index is not None for index in layout.hemisphere_indices)
        if has_minute_fields or has_hemisphere_fields:
            return False
        if self.text.isspace() or self._has_lone_carriage_return:
            return False
        indices = [each[0] if each else None for each in layout.field_indices]
        if layout.date_index is not None:
            indices.append(layout.date_index)
            last_is_optional = False
        if layout.delimiter is None:
            self._find_cells_in_plain_lines(indices, last_is_optional)
            if layout.tabbed_cells:  # A tab after white space may end an empty cell.
                tabs = np.flatnonzero(self._codes == _TAB)
                self._mark_irregular(tabs[_is_among(self._codes[tabs - 1], " \t\n")])
            return True
        return self._find_cells_in_table(indices, layout.delimiter, layout.field_count)

    def parse_numbers(self, decimal_mark: str | None) -> tuple[NDArray[np.float64], Mask]:
        """Return the values, with a row for each coordinate, and which lines were fully parsed.

        If the decimal mark is None, numbers that have either mark are not parsed.
        """
        values = np.zeros((len(self.cells), len(self.line_starts)))
        is_parsed = self._is_regular.copy()
        for k, spans in enumerate(self.cells):
            if spans is None:
                continue
            lengths = spans.stops - spans.starts
            is_parsed &= lengths <= _MAX_NUMBER_LENGTH
            positions = np.arange(lengths.max(initial=1, where=is_parsed))[:, None]
            codes = self._codes.take(spans.starts + positions, mode="clip")
            codes[positions >= lengths] = ord(" ")
            if decimal_mark != ".":  # A point may then separate thousands.
                codes[codes == ord(".")] = ord("?")
            if decimal_mark == ",":
                codes[codes == ord(",")] = ord(".")
            values[k], is_parsed = _parse_cells(codes, lengths, is_parsed)
        return values, is_parsed

    def has_padded_digits(self, k: int) -> Mask:
        """Tell which cells of coordinate `k` may be NMEA's longitudes, such as 00033.9.

        Only those that would pass for degrees are found. They start with two zeros.
        """
        spans = self.cells[k]
        assert spans is not None
        starts = spans.starts
        for _ in range(_MAX_NUMBER_LENGTH):
            is_before_digits = _is_among(self._codes.take(starts, mode="clip"), " +-")
            if not is_before_digits.any():
                break
            starts = starts + is_before_digits
        first, second, sixth = (self._codes.take(starts + i, mode="clip") for i in (0, 1, 5))
        has_zeros: Mask = (first == ord("0")) & (second == ord("0"))
        return has_zeros & _is_among(sixth, ".,")

    def _mark_irregular(self, offsets: Offsets) -> None:
        """Leave the lines that contain these offsets to the row-by-row path."""
        self._is_regular[np.searchsorted(self.line_stops, offsets, "right")] = False

    def _select_cells(self, fields: TextSpans, indices: list[int | None]) -> Offsets:
        """Fill `cells` from all the fields of the block. Return how many fields each line has."""
        total = len(fields.starts)
        first_of_line = np.searchsorted(fields.starts, self.line_starts)
        for index in indices:
            if index is None:
                self.cells.append(None)
            else:
                # A short line gets a wrong field, but the caller marks that line as irregular.
                chosen = np.minimum(first_of_line + index, total - 1)
                self.cells.append(TextSpans(fields.starts[chosen], fields.stops[chosen]))
        return np.diff(first_of_line, append=total)

    def _words(self) -> TextSpans:
        """Return the runs of characters between white space."""
        is_space = _is_among(self._codes, " \t\r\n")
        boundaries = np.flatnonzero(np.diff(is_space, prepend=True))
        return TextSpans(boundaries[::2], boundaries[1::2])

    def _find_cells_in_plain_lines(self, indices: list[int | None], last_is_optional: bool) -> None:
        word_counts = self._select_cells(self._words(), indices)
        needed = max(index or 0 for index in indices) + 1
        if needed > len(indices):  # Words that are not read come before the date.
            self._mark_irregular(np.flatnonzero(_is_among(self._codes, _OTHER_WHITE_SPACE)))
        if last_is_optional and word_counts.max() < needed:  # No line has a height.
            self.cells[-1] = None
            needed -= 1
        self._is_regular &= word_counts >= needed

        # A lone letter may be a hemisphere, which would make minutes of the number before it.
        codes = self._codes
        letters = np.flatnonzero(_is_among(codes, "NSEWnsew"))
        joins_previous = _is_among(codes[letters - 1], string.ascii_letters)
        joins_next = _is_among(codes[letters + 1], f"{string.ascii_letters}{string.digits}+-")
        self._mark_irregular(letters[~(joins_previous | joins_next)])

    def _quotes_are_simple(self, quotes: Offsets, delimiter: str) -> bool:
        """Tell whether the quotes only enclose whole fields, each within one line."""
        quotes_before_line_stop = np.searchsorted(quotes, self.line_stops)
        if (quotes_before_line_stop % 2).any():
            return False
        opening, closing = quotes[::2], quotes[1::2]
        return bool(
            _is_among(self._codes[opening - 1], f'{delimiter}\n"').all()
            and _is_among(self._codes[closing + 1], f'{delimiter}\r\n"').all()
        )

    def _delimited_fields(self, delimiter: str, quotes: Offsets) -> TextSpans:
        """Return all the fields of the block, without their quotes and line endings."""
        codes = self._codes
        stops = np.flatnonzero(_is_among(codes, f"{delimiter}\n"))
        if len(quotes):
            is_outside_quotes = np.searchsorted(quotes, stops) % 2 == 0
            stops = stops[is_outside_quotes]
        starts = np.r_[0, stops[:-1] + 1]
        is_quoted = codes[starts] == _QUOTE
        has_carriage_return = codes[stops - 1] == _CARRIAGE_RETURN
        return TextSpans(starts + is_quoted, stops - has_carriage_return - is_quoted)

    def _find_cells_in_table(
        self, indices: list[int | None], delimiter: str, field_count: int
    ) -> bool:
        codes = self._codes
        quotes = np.flatnonzero(codes == _QUOTE)
        if len(quotes) and (delimiter == " " or not self._quotes_are_simple(quotes, delimiter)):
            return False
        if delimiter == " ":
            fields = self._words()
            # Other white space, such as a tab, is trimmed from a line but does not divide it.
            self._mark_irregular(np.flatnonzero(_is_among(codes, f"\t{_OTHER_WHITE_SPACE}")))
        else:
            fields = self._delimited_fields(delimiter, quotes)
        self._is_regular &= self._select_cells(fields, indices) == field_count
        self._is_regular &= codes[self.line_starts] != ord("#")
        return True
