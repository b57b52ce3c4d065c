"""Looking at an input's first rows before any result is written."""

import itertools
from collections.abc import Sequence
from typing import NamedTuple

from projections._cli.columns import CoordinateColumn
from projections._cli.layout import InputLayout, first_record
from projections._cli.plain_lines import split_plain_line
from projections._cli.rows import columns_in_line_order, is_blank_or_comment, parse_table_row
from projections._cli.streams import LineReader

_MAX_ROWS = 20
_MAX_LINES = 1000
_MAX_CHARACTERS = 2**20
_MAX_FIELDS = 200


class Sample(NamedTuple):
    """The first rows, without comments and blank lines."""

    rows: list[list[str]]
    """The fields of each row. On a plain line they are the coordinates, and then the words."""
    points: list[Sequence[str]]
    """The text of the coordinates, for each row that has digits in all of them."""


def first_lines(reader: LineReader, layout: InputLayout) -> list[str]:
    """Return the first rows under the heading, and leave all the lines to be read again."""
    has_header_row = bool(layout.header) and layout.delimiter is not None
    skipped = layout.title_lines + has_header_row
    lines, rows = [], []
    characters = 0
    # At a terminal, to read further than the layout needed would hold back the first result.
    limit = reader.waiting_line_count if reader.interactive else skipped + _MAX_LINES
    for line in itertools.islice(reader, limit):
        lines.append(line)
        characters += len(line)
        if len(lines) > skipped and not is_blank_or_comment(line):
            rows.append(line)
        if len(rows) == _MAX_ROWS or characters > _MAX_CHARACTERS:
            break
    reader.put_back(lines)
    return rows


def sample_rows(
    lines: Sequence[str], layout: InputLayout, columns: Sequence[CoordinateColumn]
) -> Sample:
    """Split the lines that `first_lines` returned into their fields."""
    sample = Sample([], [])
    for line in lines:
        if layout.delimiter is None:
            indices = [index for (index,) in layout.field_indices]
            fields, remark = split_plain_line(line, columns_in_line_order(layout, columns))
            cells: Sequence[str] = [fields[i] for i in indices if i < len(fields)]
            fields = [*fields, *remark.split()]
        else:
            fields = first_record([line], layout.delimiter)
            cells = parse_table_row(0, line, fields, layout).cells or ()
        sample.rows.append(fields[:_MAX_FIELDS])
        if cells and all(any(map(str.isdigit, cell)) for cell in cells):
            sample.points.append(cells)
    return sample
