"""The layout of an input: its delimiter, its header, and the fields that hold the coordinates."""

import csv
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from projections._cli.streams import MAX_LINE_LENGTH


class InputLayout(NamedTuple):
    """Where an input has its coordinates."""

    delimiter: str | None
    """The delimiter of a table, or None for plain lines."""
    field_indices: list[list[int]]
    """For each coordinate, the index of its field, from 0.

    An angle may have up to three, for its degrees, minutes and seconds. An optional coordinate that
    the input lacks has none. While the layout is being detected, the lists hold all candidates.
    """
    title_lines: int = 0
    """How many lines come before the table and its header."""
    header: Sequence[str] = ()
    """The names of a table's fields, or those that a comment gives to plain lines."""
    field_count: int = 0
    """How many fields each row of a table should have."""
    hemisphere_indices: Sequence[int | None] = ()
    """For each coordinate, the index of a separate field for its hemisphere, or None."""
    hash_starts_comment: bool = False
    """Whether every row that starts with # is a comment, even if it has several fields."""
    date_index: int | None = None
    """The index of the field that holds the point's date. On a plain line it is in the remark."""
    tabbed_cells: int = 0
    """How many cells plain lines have, if single tabs separate them."""


def csv_records(lines: Iterator[str], delimiter: str) -> Iterator[list[str]]:
    """Return an iterator over the fields of each record. A run of spaces is one delimiter."""
    csv.field_size_limit(MAX_LINE_LENGTH)
    if delimiter == " ":
        lines = (line.strip() for line in lines)
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)


def first_record(lines: Sequence[str], delimiter: str) -> list[str]:
    """Return the fields of the record that starts the lines, or none if its quotes do not pair."""
    try:
        return next(csv_records(iter(lines), delimiter), [])
    except csv.Error:
        return []
