"""Splitting a plain line into its coordinates and the remark that follows them.

Spaces separate the coordinates, but an angle may contain spaces too, as in "48 51 24 N".
"""

import re
from collections.abc import Sequence

from projections._cli.columns import CoordinateColumn
from projections._cli.empty_cells import MISSING_WORDS
from projections._cli.number_format import NUMBER_START, is_coordinate, normalize_signs
from projections._cli.references import leading_reference

_DECIMAL_NUMBER = re.compile(r"[-+−]?[\d.,]++(?:[eE][-+]?\d++)?")
_LONE_HEMISPHERE_LETTER = re.compile(r"(?<![A-Za-z])[NSEWnsew](?![A-Za-z0-9+-])")
_HEMISPHERE_LETTERS = "NSEWnsew"
_ANGLE_ENDINGS = tuple("NSEWnsewm'\"°")
"""A word that ends in one of these is not a bare number: it has a hemisphere or a unit of angle."""
_MAX_WORDS_PER_ANGLE = 4
"""They are degrees, minutes, seconds and a hemisphere."""


def _starts_with_hemisphere(angle: str) -> bool:
    return angle[0] in _HEMISPHERE_LETTERS


def _has_hemisphere(angle: str) -> bool:
    return angle[0] in _HEMISPHERE_LETTERS or angle[-1] in _HEMISPHERE_LETTERS


def _could_be_one_angle(words: Sequence[str], first_angle: str | None) -> bool:
    """Tell whether several words look like one angle, in the style of the line's first angle."""
    has_ending = normalize_signs(words[-1]).endswith(_ANGLE_ENDINGS)
    if not _starts_with_hemisphere(words[0]):
        # A final "m" is more likely a height in metres than minutes.
        return has_ending and not words[-1].endswith("m")
    if first_angle is None:
        return True
    if not _starts_with_hemisphere(first_angle):
        return False
    # After "N 48", a bare number is minutes only if the first angle had minutes too.
    return has_ending or len(words) <= len(first_angle.split())


def _leading_angle(words: Sequence[str], column: CoordinateColumn, first_angle: str | None) -> str:
    """Return the longest run of words at the start that is one angle, or else the first word."""
    for count in range(min(len(words), _MAX_WORDS_PER_ANGLE), 1, -1):
        angle = " ".join(words[:count])
        if _could_be_one_angle(words[:count], first_angle) and is_coordinate(angle, column):
            return angle
    return words[0]


def _group_words(words: Sequence[str], columns: Sequence[CoordinateColumn]) -> list[str]:
    """Return a cell for each column, until the words run out. An angle may take several words."""
    cells: list[str] = []
    for column in columns:
        if not words:
            break
        if column.is_mgrs:
            cell = leading_reference(words)
        elif column.hemispheres:
            cell = _leading_angle(words, column, first_angle=cells[0] if cells else None)
        else:
            cell = words[0]
        cells.append(cell)
        words = words[len(cell.split()) :]
    return cells


def _coordinate_cells(line: str, columns: Sequence[CoordinateColumn]) -> list[str]:
    """Return the text of each coordinate at the start of a line."""
    if columns[0].is_mgrs:
        return _group_words(line.split(), columns)
    max_words = _MAX_WORDS_PER_ANGLE * len(columns)
    words = line.split(maxsplit=max_words)[:max_words]
    angle_count = sum(1 for column in columns if column.hemispheres)
    are_decimal = all(map(_DECIMAL_NUMBER.fullmatch, words[:angle_count]))
    if angle_count == 0 or (are_decimal and not _LONE_HEMISPHERE_LETTER.search(line)):
        return words[: len(columns)]

    # The angles are tried in the opposite order too. If their letters show that they are swapped,
    # the row must be refused later, and not be read as bare numbers with a remark.
    swapped = [*reversed(columns[:angle_count]), *columns[angle_count:]]
    for order in columns, swapped:
        cells = _group_words(words, order)
        angles = cells[:angle_count]
        all_have_letters = len(angles) == angle_count and all(map(_has_hemisphere, angles))
        if all_have_letters and all(map(is_coordinate, angles, order)):
            return cells
    if are_decimal:
        # After bare numbers, a letter on one angle alone is the start of a remark.
        return words[: len(columns)]
    return _group_words(words, columns)


def _starts_remark(word: str) -> bool:
    """Tell whether the word where a height may be is neither a number nor a missing one."""
    return not NUMBER_START.match(word) and word.lower() not in MISSING_WORDS


def split_plain_line(line: str, columns: Sequence[CoordinateColumn]) -> tuple[list[str], str]:
    """Return the coordinates at the start of a line, and the rest of it with its leading space.

    There are fewer coordinates than columns if the line is too short, or lacks an optional one.
    """
    cells = _coordinate_cells(line, columns)
    if len(cells) == len(columns) and columns[-1].optional and _starts_remark(cells[-1]):
        cells.pop()
    word_count = sum(len(cell.split()) for cell in cells)
    pieces = line.split(maxsplit=word_count)
    remark = pieces[word_count] if len(pieces) > word_count else ""
    end_of_coordinates = len(line.removesuffix(remark).rstrip())
    return cells, line[end_of_coordinates:]
