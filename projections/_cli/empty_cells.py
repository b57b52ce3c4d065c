"""Noticing a missing value on a plain line, where the next word would take its place.

Any white space separates the words of a plain line, so two tabs in a row may only align them. They
are an empty cell if the line then has no more cells than another, which has one tab between each.
"""

from collections.abc import Iterable

MISSING_WORDS = frozenset(["-", "na", "n/a", "#n/a", "nan", "-nan", "none", "null"])
"""What programs write for a missing number, in lower case."""


def _has_values(cells: Iterable[str]) -> bool:
    return all(map(str.strip, cells))


def count_tabbed_cells(lines: Iterable[str]) -> int:
    """Return the most cells on any line that has one tab between each. It is 0 if none has."""
    rows = (line.rstrip().split("\t") for line in lines)
    return max((len(row) for row in rows if len(row) > 1 and _has_values(row)), default=0)


def has_empty_cell(line: str, tabbed_cells: int, cells_read: int) -> bool:
    """Tell whether one of a line's first cells is empty, given `count_tabbed_cells`."""
    row = line.rstrip().split("\t")
    return len(row) <= tabbed_cells and not _has_values(row[:cells_read])
