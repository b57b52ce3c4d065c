"""Noticing that rows with no header may start with a point's number, and not with a coordinate."""

import itertools
import re
from collections.abc import Sequence

from projections._cli.messages import print_warning

_WHOLE_NUMBER = re.compile(r"(\d{1,18})\.?", re.ASCII)
_DOTTED_NUMBER = re.compile(r"(\d{1,3})\.\d{1,2}", re.ASCII)
"""A point's number within a group, such as 1.12."""
_NUMBER = re.compile(r"[-+]?(\d*)([.,]\d+)?(?<=\d)(?:[eE][-+]?\d+)?")
_ANGLE = re.compile(r"[-+]?\d+[d°:]\d.*")
_EXTRA_DIGITS = 2
"""Coordinates that are longer than the first number by so many digits are unlike it."""


def _is_unlike_first(cell: str, first: str) -> bool:
    """Tell whether a coordinate has decimals or minutes, or is far longer than a whole number."""
    match = _NUMBER.fullmatch(cell)
    return not match or bool(match[2]) or len(match[1]) >= len(first) + _EXTRA_DIGITS


def _is_far_longer(cell: str, first: str) -> bool:
    match = _NUMBER.fullmatch(cell)
    return match is not None and len(match[1]) >= len(first) + 2 * _EXTRA_DIGITS


def _point_number(first: str, coordinates: Sequence[str]) -> str | None:
    """Return the whole part of a row's first cell, if that could be the point's number."""
    if match := _WHOLE_NUMBER.fullmatch(first):
        return match[1]
    match = _DOTTED_NUMBER.fullmatch(first)
    if match and all(_is_far_longer(cell, match[1]) for cell in coordinates):
        return match[1]
    return None


def _start_with_point_numbers(rows: Sequence[Sequence[str]], coordinate_count: int) -> bool:
    """Tell whether most rows are a whole number and then a point, and the numbers stand apart."""
    numbered = []
    for row in rows:
        if len(row) <= coordinate_count:
            continue
        first, *cells = (cell.strip() for cell in row[: coordinate_count + 1])
        number = _point_number(first, cells)
        if number and all(_NUMBER.fullmatch(cell) or _ANGLE.fullmatch(cell) for cell in cells):
            numbered.append([number, *cells])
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
