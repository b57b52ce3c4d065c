"""Detecting an input's layout from its first lines.

Lines are read one at a time until one of these is found:

- a header that names the coordinates, with a row of numbers under it;
- a comment that names them, such as "# lat lon", above a line of numbers;
- a line that is a point, with no header above it.
"""

import re
from collections.abc import Sequence
from typing import NamedTuple

from projections._cli.columns import (
    CoordinateColumn,
    find_hemisphere_indices,
    match_names,
    match_names_loosely,
    minute_and_second_indices,
)
from projections._cli.heading_warnings import warn_of_difference, warn_of_order_in_comments
from projections._cli.layout import InputLayout, first_record
from projections._cli.messages import listed
from projections._cli.number_format import NUMBER_START, is_coordinate
from projections._cli.plain_lines import split_plain_line
from projections._cli.streams import MAX_LINE_LENGTH, LineReader
from projections._definitions.quoting import shortened

_DELIMITERS = ",;\t| "
_MAX_LINES_SEARCHED = 100
_MAX_POINT_LIKE_TITLES = 3
"""So many lines of a title may look like points, as "2024 10 Survey" does."""
_MAX_HEADER_LINES = 3
"""A header spans several lines if its quoted names contain line breaks."""
_MAX_HEADER_LENGTH = 2**20
"""In characters."""
_MAX_QUOTED_LENGTH = 200

_FRACTIONAL_FIELD = re.compile(r"[-+]?\d*[.,]\d+\s*")
_FRACTIONAL_START = re.compile(r"\s*[-+]?\d*(?:[.°d]\d|,\d+\s)")
"""Matches a line whose first number has decimals or minutes."""
_REFERENCE_START = re.compile(r"\s*\d\d?\s*[A-Za-z]\s*[A-Za-z]{2}\s*\d")
"""Matches a line that starts with an MGRS reference which has a zone and digits."""
_TWO_LETTERS = re.compile(r"[^\W\d_]{2}")
_COMMENT_DECORATION = re.compile(r"^#+([\w ]*:)?|\([^()]*\)|\[[^][]*\]")
"""What is not a name in "# Columns: lat (deg), lon [deg]"."""


class _PointLine(NamedTuple):
    """A line that reads as a point, and the layout that it implies. It may yet prove a title."""

    layout: InputLayout
    text: str


def _is_content(line: str) -> bool:
    """Tell whether a line is neither blank nor a comment."""
    return bool(line.strip()) and not line.startswith("#")


def _header_or_points(header: InputLayout, points_above: Sequence[_PointLine]) -> InputLayout:
    """Choose between a header and the lines above it, which are either points or a title."""
    for point in points_above:
        is_comparable = (
            point.layout.delimiter == header.delimiter
            or header.delimiter in (" ", "\t")
            or header.field_count == 1
        )
        # The numbers in a title, such as a year, are whole.
        if is_comparable and (
            _FRACTIONAL_START.match(point.text) or _REFERENCE_START.match(point.text)
        ):
            return points_above[0].layout
    return header


def _best_delimiter(candidates: Sequence[InputLayout], has_numbers: bool) -> InputLayout:
    """Choose among the layouts that different delimiters give to one header."""
    for layout in candidates:
        if layout.field_count > 1:
            return layout
    # The table has one column. With a semicolon, its rows are not split at their decimal commas.
    for layout in candidates:
        if has_numbers and layout.delimiter == ";":
            return layout
    return candidates[0]


def _have_same_shape(one: InputLayout, other: InputLayout | None) -> bool:
    if other is None:
        return False
    return one.delimiter == other.delimiter and one.field_count == other.field_count


def _count_leading_numbers(row: Sequence[str]) -> int:
    for i, cell in enumerate(row):
        if not NUMBER_START.match(cell):
            return i
    return len(row)


def _is_row_of_numbers(fields: Sequence[str]) -> bool:
    """Tell whether several fields are numbers, or else at least half the words of a lone field."""
    cells = fields[0].split() if len(fields) == 1 else fields
    number_count = sum(1 for cell in cells if NUMBER_START.match(cell.lstrip(' "')))
    return number_count > 1 and (len(fields) > 1 or 2 * number_count >= len(cells))


def _likeliest_header(lines: Sequence[str]) -> str | None:
    """Return the line to quote in a message: the one with most fields, above the first numbers."""
    header, most_fields = None, 0
    for line in filter(_is_content, lines):
        fields = re.findall(r"[^,;|\t]+", line[:_MAX_QUOTED_LENGTH].strip())
        field_count = len(fields)
        if field_count >= most_fields and _is_row_of_numbers(fields):
            break
        # A title comes before a header that has only spaces, and a row of units after any header.
        if field_count > most_fields or field_count == most_fields == 1:
            header, most_fields = line, field_count
    return header


class _LayoutDetector:
    """Holds the first lines of an input, and tests what they may be."""

    def __init__(self, columns: Sequence[CoordinateColumn], chosen_by_user: bool) -> None:
        self.lines: list[str] = []
        """The lines read so far. The "last line" below is the last of these."""
        self._columns = columns
        self._required = [column for column in columns if not column.optional]
        self._is_mgrs = columns[0].is_mgrs
        self._chosen_by_user = chosen_by_user
        self._chosen_by_number = chosen_by_user and all(
            re.fullmatch("[1-9][0-9]*", column.names[0]) for column in columns
        )
        # The index of each coordinate's field, if no header says otherwise.
        if self._chosen_by_number:
            self._default_indices = [int(column.names[0]) - 1 for column in columns]
        else:
            self._default_indices = list(range(len(columns)))

    def detect(self, reader: LineReader) -> InputLayout:
        """Read lines until the layout is clear. A coordinate may still have several candidates."""
        header: InputLayout | None = None
        loose_header: InputLayout | None = None
        points: list[_PointLine] = []
        content_lines = characters = 0
        for line in reader:
            self.lines.append(line)

            # Of two headers the later wins, since a title may well mention the coordinates.
            header = self._find_header(loosely=False) or header
            if header and self._last_line_is_row_of(header):
                return _header_or_points(header, points)

            # A row of units, such as degrees_east, must not replace the header above it.
            found = self._find_header(loosely=True)
            if found and not any(_have_same_shape(found, old) for old in (header, loose_header)):
                loose_header = found
            if loose_header and self._last_line_is_row_of(loose_header):
                return _header_or_points(loose_header, points)

            if header:
                if self._is_comment_above_plain_line(header):
                    layout = self._layout_from_comment()
                    if layout:
                        return layout
            elif layout := self._layout_without_header():
                points.append(_PointLine(layout, line))
                # A line with words may be a title, so read on, unless someone is typing the lines.
                may_be_title = _TWO_LETTERS.search(line) and not reader.interactive
                if not may_be_title or len(points) > _MAX_POINT_LIKE_TITLES:
                    return points[0].layout

            if _is_content(line):
                content_lines += 1
            characters += len(line)
            if content_lines == _MAX_LINES_SEARCHED or characters > MAX_LINE_LENGTH:
                break

        if header:
            return _header_or_points(header, points)
        if points:
            return points[0].layout
        if loose_header and loose_header.delimiter != " ":
            return loose_header
        return self._fall_back_to_plain_lines()

    def resolve(self, layout: InputLayout) -> InputLayout:
        """Check that each coordinate has one field, and add its minutes, seconds and hemisphere."""
        if layout.delimiter is None:
            return layout
        header = layout.header
        field_indices = []
        for column, candidates in zip(self._columns, layout.field_indices, strict=True):
            if len(candidates) > 1:
                names = " and ".join(repr(shortened(header[i])) for i in candidates[:5])
                raise ValueError(
                    f"line {layout.title_lines + 1}: the columns {names} could each be "
                    f"{column.names[0]}: choose one with --columns, or rename the other"
                )
            indices = list(candidates)
            if header and candidates:
                indices += minute_and_second_indices(header, candidates[0], column)
            field_indices.append(indices)
        first_indices = [indices[0] for indices in field_indices if indices]
        if len(set(first_indices)) < len(first_indices):
            raise ValueError("--columns names the same column twice")

        if header:
            sample_line = self.lines[layout.title_lines + 1 :][-1:]  # There may be no row at all.
        else:
            sample_line = [self.lines[layout.title_lines]]
        sample_row = first_record(sample_line, layout.delimiter)
        hemispheres = find_hemisphere_indices(header, sample_row, field_indices, self._columns)
        return layout._replace(field_indices=field_indices, hemisphere_indices=hemispheres)

    # Inputs with a header.

    def _match_header(self, fields: list[str], loosely: bool) -> list[list[int]] | None:
        """Return each coordinate's candidate fields, or None if a required one has none."""
        if loosely and (self._chosen_by_user or any(map(_FRACTIONAL_FIELD.fullmatch, fields))):
            return None
        required_count = len(self._required)
        candidates = [match_names(fields, column) for column in self._columns]
        if loosely:
            candidates[:required_count] = match_names_loosely(fields, self._required)
        return candidates if all(candidates[:required_count]) else None

    def _find_header(self, loosely: bool) -> InputLayout | None:
        """Return the layout of the latest header that starts among the last few lines."""
        for start in reversed(range(len(self.lines))[-_MAX_HEADER_LINES:]):
            line = self.lines[start]
            if len(line) >= _MAX_HEADER_LENGTH:
                continue
            layouts = []
            for delimiter in _DELIMITERS:
                if delimiter == " " and (
                    line.startswith("#") or self._starts_with_point(line, self._required)
                ):
                    continue
                fields = first_record(self.lines[start:], delimiter)
                if self._is_mgrs and loosely and line.startswith("#") and len(fields) == 1:
                    continue  # It is a comment that mentions MGRS.
                if candidates := self._match_header(fields, loosely):
                    layouts.append(InputLayout(delimiter, candidates, start, fields, len(fields)))
            if layouts:
                return _best_delimiter(layouts, has_numbers=not self._is_mgrs)
        return None

    def _last_line_is_row_of(self, table: InputLayout) -> bool:
        """Tell whether the last line is under a header, with numbers where that has coordinates."""
        if len(self.lines) <= table.title_lines + 1:
            return False
        row = first_record(self.lines[-1:], table.delimiter or " ")
        if self._is_mgrs:
            index = table.field_indices[0][0]
            return index < len(row) and is_coordinate(row[index], self._columns[0])
        for candidates in table.field_indices[: len(self._required)]:
            index = candidates[0]
            if index >= len(row) or not NUMBER_START.match(row[index].strip().lstrip("NSEW ")):
                return False
        return True

    # Inputs whose names are in a comment.

    def _is_comment_above_plain_line(self, header: InputLayout) -> bool:
        """Tell whether a header is a comment such as "# lat, lon", over a line with no comma."""
        if self._chosen_by_user or not self.lines[header.title_lines].startswith("#"):
            return False
        return len(first_record(self.lines[-1:], header.delimiter or " ")) <= 1

    def _layout_from_comment(self) -> InputLayout | None:
        """Return the layout that a comment gives the last line, as NumPy's "# lat lon" does."""
        line = self.lines[-1]
        delimiter = "\t" if "\t" in line else " "
        row = first_record([line], delimiter)
        if not re.search(r"\d", line) or not _is_content(line):
            return None
        lines_above = range(len(self.lines))[-_MAX_LINES_SEARCHED + 1 : -1]
        for start in reversed(lines_above):
            comment = self.lines[start][:_MAX_HEADER_LENGTH]
            if _is_content(comment):
                break
            names = re.findall(r"[^\s,;|]+", _COMMENT_DECORATION.sub(" ", comment))
            candidates = self._match_header(names, loosely=False)
            if not candidates:
                candidates = self._match_header(names, loosely=True)
            if not candidates or max(map(len, candidates)) > 1:
                continue
            table = InputLayout(
                delimiter, candidates, start, names, len(names), hash_starts_comment=True
            )
            if punctuation := self._punctuation_between_fields(table):
                return table._replace(delimiter=punctuation)
            if len(names) > len(line.split()) or not any(map(NUMBER_START.match, row)):
                continue
            plain = self._as_plain_lines(candidates)
            if plain and NUMBER_START.match(line.lstrip("NSEW \t")):
                return plain._replace(header=names)
            if len(names) == len(row) and self._last_line_is_row_of(table):
                return table
        return None

    def _punctuation_between_fields(self, table: InputLayout) -> str | None:
        """Return the delimiter, other than white space, that makes the last line a table's row."""
        for delimiter in ";|,":
            row = first_record(self.lines[-1:], delimiter)
            if len(row) != table.field_count or len(row) < 2:
                continue
            cells = [row[index] for (index,) in table.field_indices[: len(self._required)]]
            # A cell of several words is what decimal commas leave of a line such as "40,4 3,7".
            are_single_words = all(len(cell.split()) == 1 for cell in cells)
            if are_single_words and all(map(is_coordinate, cells, self._required)):
                return delimiter
        return None

    def _as_plain_lines(self, field_indices: list[list[int]]) -> InputLayout | None:
        """Return the layout of plain lines, if the coordinates come first and any height last."""
        count = len(self._required)
        required = field_indices[:count]
        # A height that the comment does not name may still follow the other coordinates.
        optional = [indices or [count] for indices in field_indices[count:]]
        if sorted(required) + optional != [[i] for i in range(len(field_indices))]:
            return None
        return InputLayout(None, required + optional)

    # Inputs with no header that names the coordinates.

    @staticmethod
    def _starts_with_point(line: str, columns: Sequence[CoordinateColumn]) -> bool:
        """Tell whether a line starts with these coordinates, separated by spaces alone."""
        cells, _ = split_plain_line(line, columns)
        return (
            len(cells) == len(columns)
            and not any(cell.endswith(",") for cell in cells[:-1])
            and all(map(is_coordinate, cells, columns))
        )

    def _layout_without_header(self) -> InputLayout | None:
        """Return the layout that the last line implies, if it is a point."""
        line = self.lines[-1]
        if not _is_content(line) or (self._chosen_by_user and not self._chosen_by_number):
            return None
        if not self._chosen_by_user and (layout := self._layout_from_comment()):
            return layout

        indices = self._default_indices
        if sorted(indices) == list(range(len(indices))):  # The coordinates are the first fields.
            in_line_order = [self._required[indices.index(i)] for i in range(len(self._required))]
            if self._starts_with_point(line, in_line_order):
                if not self._is_under_tabbed_header():
                    return InputLayout(None, [[i] for i in indices])
                if not self._chosen_by_number:
                    # It is a table with unknown names, whose columns may be in any order.
                    raise self._no_coordinates_error()

        delimiters = ";\t|, " if self._chosen_by_number else ";|,"
        for delimiter in delimiters:
            if layout := self._table_without_header(delimiter):
                return layout
        return None

    def _is_under_tabbed_header(self) -> bool:
        """Tell whether the line above the last has as many tabs as the last, and no digit."""
        if len(self.lines) < 2 or not _is_content(self.lines[-2]):
            return False
        above, line = self.lines[-2:]
        return (
            "\t" in line and above.count("\t") == line.count("\t") and not re.search(r"\d", above)
        )

    def _has_coordinates_in_default_fields(self, row: Sequence[str]) -> bool:
        indices = self._default_indices[: len(self._required)]
        if len(row) < 2 or max(indices) >= len(row):
            return False
        return all(map(is_coordinate, [row[index] for index in indices], self._required))

    def _table_without_header(self, delimiter: str) -> InputLayout | None:
        """Return the layout of a table whose coordinates are in the default fields.

        The last line is its first good row. It may have a header, whose names are not known.
        """
        row = first_record(self.lines[-1:], delimiter)
        if not self._has_coordinates_in_default_fields(row):
            return None
        required_indices = self._default_indices[: len(self._required)]

        records_above = {}
        for line_index, line in enumerate(self.lines[:-1]):
            if _is_content(line) and len(fields := first_record([line], delimiter)) > 1:
                records_above[line_index] = fields
        if self._is_mgrs:
            number_count = 1 + _count_leading_numbers(row[1:])
        else:
            number_count = _count_leading_numbers(row)
        # A whole number in front of the coordinates is most likely the point's name.
        starts_with_id = number_count > len(self._columns) and row[0].isdecimal()
        # Rows above that are points too, as "15,60,Vienna" is, are not a header of unknown names.
        may_have_header = any(
            len(fields) != len(row) or not self._has_coordinates_in_default_fields(fields)
            for fields in records_above.values()
        )
        if not self._chosen_by_number and (may_have_header or starts_with_id):
            raise self._no_coordinates_error()

        field_indices = []
        for index in self._default_indices:
            is_present = self._chosen_by_number or index < max(number_count, len(required_indices))
            field_indices.append([index] if is_present else [])
        table = InputLayout(
            delimiter, field_indices, len(self.lines) - 1, (), len(row), hash_starts_comment=True
        )
        for line_index, fields in records_above.items():
            if len(fields) != len(row):
                continue
            cells = [fields[i] for i in required_indices]
            if any(map(NUMBER_START.match, cells)):  # This is a row too, though a bad one.
                return table._replace(title_lines=min(line_index, table.title_lines))
            if not table.header and any(cells):
                table = table._replace(title_lines=line_index, header=fields)
        return table

    # Inputs in which nothing was recognized.

    def _starts_with_numbers(self, line: str) -> bool:
        """Tell whether a line's first words look like the coordinates, even if they are bad."""
        count = len(self._required)
        words = line.split(maxsplit=count)[:count]
        return len(words) == count and all(
            NUMBER_START.match(word) and not re.search("[;|]|,$", word) for word in words
        )

    def _fall_back_to_plain_lines(self) -> InputLayout:
        """Return the layout of plain lines, or raise if the input does not look like them.

        Bad lines are then reported one by one. That suits lines of numbers that are all bad, and
        a single line without delimiters.
        """
        content = [line for line in self.lines if _is_content(line)]
        if content:
            may_be_table = len(content) > 1 or re.search("[,;|]", content[0])
            has_numbers = any(map(self._starts_with_numbers, content))
            if self._chosen_by_user or (may_be_table and not has_numbers):
                raise self._no_coordinates_error()
        return InputLayout(None, [[i] for i in range(len(self._columns))])

    def _no_coordinates_error(self) -> ValueError:
        """Return the error that the coordinates cannot be found. It quotes the likeliest header."""
        wanted = listed([column.names[0] for column in self._required])
        noun = "columns" if len(self._required) > 1 else "column"
        header = _likeliest_header(self.lines)
        sample = (header or next(filter(_is_content, self.lines))).strip()[:_MAX_QUOTED_LENGTH]
        if self._chosen_by_number:
            return ValueError(f"no row has coordinates in the {noun} {wanted}: {sample!r}")
        found = "the header seems to be" if header else "the first row is"
        return ValueError(
            f"no header names the {noun} {wanted}; {found} {sample!r}. Give the names of the "
            "coordinates' columns, or their numbers, from 1, with --columns"
        )


def detect_layout(
    reader: LineReader, columns: Sequence[CoordinateColumn], chosen_by_user: bool
) -> InputLayout:
    """Return the layout of an input, and put back the lines that were read to find it.

    `chosen_by_user` says that the names of the columns come from --columns.
    """
    detector = _LayoutDetector(columns, chosen_by_user)
    layout = detector.resolve(detector.detect(reader))
    if not chosen_by_user:
        if layout.header:
            warn_of_difference(layout.header[layout.field_indices[0][0]])
        else:
            warn_of_order_in_comments(detector.lines, columns)
    reader.put_back(detector.lines)
    return layout
