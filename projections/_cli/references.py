"""MGRS references in the command's input: finding where one ends on a line, and reading them."""

import re
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from projections._cli.engine import command_engine
from projections._definitions.quoting import shortened
from projections._zones.mgrs import read_references, why_invalid

_MAX_WORDS = 6
"""They are the zone, three letters, the easting and the northing."""
_START_OF_SQUARE = re.compile(r"\d*[A-Za-z]{0,2}")
_SQUARE_AND_DIGITS = re.compile(r"\d*[A-Za-z]{3}(\d*)")
_SIGNED_OR_DECIMAL_NUMBER = re.compile(r"[-+−]\d+|[-+−]?\d*[.,]\d+")
_LONG_WORD_AND_NUMBER = re.compile(r"\d*[A-Za-z]{3}((?:\d\d){3,}) (\d+)")
_MIN_WHOLE_DIGITS = 6
"""A group of fewer digits may well be an easting alone."""


def is_mgrs(argument: str) -> bool:
    """Tell whether the source or the target on a command line is MGRS."""
    return argument.upper() == "MGRS"


def _looks_like_digits(word: str) -> bool:
    """Tell whether a word may be an easting or a northing, even a mistyped one such as O5014."""
    return word[0].isdigit() or 2 * sum(map(str.isdigit, word)) > len(word)


def _continues(words: Sequence[str], next_word: str) -> bool:
    """Tell whether the next word on a line belongs to the reference that some words begin.

    In doubt it does. That makes a bad row, where a reference cut short would give a wrong place.
    """
    joined = "".join(words)
    if _START_OF_SQUARE.fullmatch(joined):
        return True
    match = _SQUARE_AND_DIGITS.fullmatch(joined)
    if not match:
        return False
    digits = match[1]
    if not words[-1].endswith(digits):  # The digits came in two groups, and so are complete.
        return False
    if len(words) == 1 and _SIGNED_OR_DECIMAL_NUMBER.fullmatch(next_word):
        return False
    if not _looks_like_digits(next_word):
        return False
    may_be_whole = len(digits) >= _MIN_WHOLE_DIGITS and len(digits) % 2 == 0
    return not may_be_whole or abs(len(next_word) - len(digits)) <= 1


def leading_reference(words: Sequence[str]) -> str:
    """Return the words at the start of a line that make up a reference, be it good or bad."""
    if words[0].isalpha() and len(words) > 1 and words[1].isalpha() and len(words[0]) == 3:
        return " ".join(words[:2])  # In "All points", ALL is not meant as a square at the pole.
    count = 1
    while count < min(len(words), _MAX_WORDS) and _continues(words[:count], words[count]):
        count += 1
    return " ".join(words[:count])


def why_ambiguous(reference: str) -> str | None:
    """Describe the doubt about a line such as "33UXP050394 123456", or return None if it has none.

    Its second word may be the northing, or may be a height or a remark.
    """
    match = _LONG_WORD_AND_NUMBER.fullmatch(reference)
    if not match or len(match[1]) != len(match[2]):
        return None
    return (
        f"in {shortened(reference)!r}, the second word may be part of the reference or follow it. "
        "Write the reference in a column of a table"
    )


def why_cut_short(fields: Sequence[str]) -> str | None:
    """Describe the doubt about fields such as "33UXP", "05014", or return None if there is none.

    The first field is a reference, which may have been split at a space.
    """
    words, next_words = fields[0].split(), " ".join(fields[1:2]).split()
    if not words or not next_words or not _continues(words, next_words[0]):
        return None
    return (
        f"{shortened(next_words[0])!r} may be part of the reference {shortened(fields[0])!r}. "
        "Put the whole reference in one field, or give its column with --columns"
    )


def is_reference(cell: str) -> bool:
    """Tell whether a cell names a square."""
    lon, _, _ = read_cells([cell])
    return not np.isnan(lon[0])


def read_cells(
    cells: Sequence[str],
) -> tuple[NDArray[np.float64], NDArray[np.float64], dict[int, str]]:
    """Return the longitudes and latitudes of references, and the fault of each bad one by index."""
    # The first character is a code page's no-break space, which is an undecoded byte here.
    texts = [cell.replace("\udca0", " ").strip() for cell in cells]
    lon, lat = np.array(
        read_references("nan", command_engine(), np.array(texts, object)), np.float64
    )
    faults = {}
    for i in np.flatnonzero(np.isnan(lon)).tolist():
        faults[i] = (
            f"{shortened(texts[i])!r}: {why_invalid(texts[i])}" if texts[i] else "it is empty"
        )
    return lon, lat, faults
