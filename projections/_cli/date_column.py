"""Choosing the column that holds the date of each point.

Only a column that the user names, or one called "epoch", is read. Other dates may be those of a
record and not of its coordinates, so they are pointed out and left alone.
"""

import argparse
import itertools
import re
import shlex
from collections.abc import Callable, Sequence

from projections._cli.columns import CoordinateColumn, match_names, name_words
from projections._cli.dates import is_date
from projections._cli.layout import InputLayout
from projections._cli.messages import print_warning
from projections._cli.system_columns import is_vertical
from projections._definitions.quoting import shortened

EPOCH = CoordinateColumn(
    ("epoch", "coordinate_epoch", "coord_epoch"),
    unit_suffixes=("y", "yr", "year", "years"),
    is_date=True,
)
_DATE_WORDS = frozenset(("epoch", "date", "datetime", "time", "timestamp", "year", "t"))


def _only_index(header: Sequence[str], column: CoordinateColumn) -> int | None:
    indices = match_names(header, column)
    if len(indices) > 1:
        raise ValueError(
            f"the columns {indices[0] + 1} and {indices[1] + 1} could each be the epoch: choose "
            "one with --epoch-column"
        )
    return indices[0] if indices else None


def _chosen_index(layout: InputLayout, name: str) -> int:
    """Return the index of the column that the user gave by its header or its number."""
    index = _only_index(layout.header, EPOCH._replace(names=(name,), unit_suffixes=()))
    if index is not None:
        return index
    if not re.fullmatch("[1-9][0-9]{0,8}", name):
        raise ValueError(
            f"no header names the column {shortened(name)!r}, which is to hold the epochs. Give "
            "its name, or its number from 1"
        )
    if layout.delimiter is not None and int(name) > layout.field_count:
        raise ValueError(
            f"there is no column {name} to hold the epochs: the table has {layout.field_count}"
        )
    return int(name) - 1


def find_date_index(
    layout: InputLayout, options: argparse.Namespace, depends_on_time: Callable[[], bool]
) -> int | None:
    """Return the index of the field that holds the dates, or None if the points have none."""
    if options.epoch_column is not None:
        return _chosen_index(layout, options.epoch_column)
    # Where time plays no part, "epoch" may as well be a counter or a Unix time.
    if not match_names(layout.header, EPOCH) or not depends_on_time():
        return None
    if options.epoch is not None:
        print_warning("--epoch is used for all points, and the column of epochs is not read")
        return None
    return _only_index(layout.header, EPOCH)


def _known_coordinates(layout: InputLayout, chosen_by_user: bool) -> set[int]:
    """Return the fields that surely hold coordinates. A third one may be a year, and no height."""
    known = {index for indices in layout.field_indices for index in indices}
    for index in itertools.chain(*layout.field_indices[2:]):
        is_sure = chosen_by_user
        if index < len(layout.header):
            is_sure = is_vertical(layout.header[index])
        if not is_sure:
            known.remove(index)
    return known


def _possible_date_column(
    layout: InputLayout, rows: Sequence[Sequence[str]], used: set[int]
) -> str | None:
    """Return the name or the number of a column that may hold dates, other than those `used`."""
    for i, field in enumerate(layout.header):
        if i not in used and _DATE_WORDS.intersection(name_words(field)):
            return shortened(field.strip())
    for i in range(len(rows[0]) if rows else 0):
        cells = [row[i].strip() for row in rows if i < len(row)]
        if i not in used and 2 * sum(map(is_date, cells)) > len(rows):
            return str(i + 1)
    return None


def warn_of_unread_dates(
    layout: InputLayout,
    rows: Sequence[Sequence[str]],
    depends_on_time: Callable[[], bool],
    chosen_by_user: bool,
) -> None:
    """Warn if the first rows seem to have dates that would change the results."""
    name = _possible_date_column(layout, rows, _known_coordinates(layout, chosen_by_user))
    if name is not None and depends_on_time():
        print_warning(
            f"this shift changes with time, and the column {name!r} is not read as a date. If it "
            f"holds the dates of the coordinates, give --epoch-column {shlex.quote(name)}; or give "
            "one date with --epoch"
        )
