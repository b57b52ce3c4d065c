"""Noticing that rows with no header may start with a point's number, and not with a coordinate."""

import itertools
import re
from collections.abc import Sequence

from projections._cli.messages import print_warning

_WHOLE_NUMBER = re.compile(r"\d{1,18}", re.ASCII)
_NUMBER = re.compile(r"[-+]?(\d*)([.,]\d+)?(?<=\d)(?:[eE][-+]?\d+)?")
_ANGLE = re.compile(r"[-+]?\d+[d°:]\d.*")
_EXTRA_DIGITS = 2
"""Coordinates that are longer than the first number by so many digits are unlike it."""


def _is_unlike_first(cell: str, first: str) -> bool:
    """Tell whether a coordinate has decimals or minutes, or is far longer than a whole number."""
    match = _NUMBER.fullmatch(cell)
    return not match or bool(match[2]) or len(match[1]) >= len(first) + _EXTRA_DIGITS


def _start_with_point_numbers(rows: Sequence[Sequence[str]], coordinate_count: int) -> bool:
    """Tell whether most rows are a whole number and then a point, and the numbers stand apart."""
    numbered = []
    for row in rows:
        cells = [cell.strip() for cell in row[: coordinate_count + 1]]
        if len(cells) <= coordinate_count or not _WHOLE_NUMBER.fullmatch(cells[0]):
            continue
        if all(_NUMBER.fullmatch(cell) or _ANGLE.fullmatch(cell) for cell in cells[1:]):
            numbered.append(cells)
    if 2 * len(numbered) <= len(rows):
        return False
    for first, *others in numbered:
        if all(_is_unlike_first(cell, first) for cell in others):
            return True
    steps = {int(after[0]) - int(before[0]) for before, after in itertools.pairwise(numbered)}
    return steps == {1}


def warn_of_point_numbers(
    rows: Sequence[Sequence[str]], required_count: int, column_count: int
) -> None:
    """Warn if the first rows may be numbered. `column_count` includes an optional height."""
    if not _start_with_point_numbers(rows, required_count):
        return
    count = min(column_count, max(map(len, rows)) - 1)
    shifted = " ".join(str(number + 2) for number in range(count))
    as_read = " ".join(str(number + 1) for number in range(column_count))
    print_warning(
        "the first column is read as a coordinate, but it looks like point numbers. If it is, "
        f"give --columns {shifted}; if not, give --columns {as_read}"
    )
