"""The warnings that a header or a comment suggests other columns than those that are read."""

import string
import warnings
from collections.abc import Sequence

from projections._cli.columns import CoordinateColumn, name_words
from projections._cli.messages import quoted


def _first_mention(words: Sequence[str], column: CoordinateColumn) -> int | None:
    """Return the index of the first word that names a column, or None if none does."""
    names = [name.rstrip(string.digits) for name in column.names]
    for index, word in enumerate(words):
        if word in names or f"{word}e" in names:  # Spanish has "latitud" and "longitud".
            return index
    return None


def warn_of_order_in_comments(lines: Sequence[str], columns: Sequence[CoordinateColumn]) -> None:
    """Warn if the comments among the lines mention the second coordinate before the first."""
    if len(columns) < 2 or columns[1].optional:
        return
    words = [word for line in lines if line.startswith("#") for word in name_words(line)]
    first, second = _first_mention(words, columns[0]), _first_mention(words, columns[1])
    if first is not None and second is not None and second < first:
        warnings.warn(
            f"{words[first]} is read first and {words[second]} second, although a comment has "
            "them in the other order. Give the numbers of their columns with --columns",
            stacklevel=1,
        )


def warn_of_difference(name: str) -> None:
    """Warn that a coordinate's column, such as "dLat", may hold a difference."""
    # It is not refused as "lat_diff" is, since it may as well be a destination or a river's delta.
    words = name_words(name)
    if len(words) > 1 and words[0] in ("d", "delta"):
        warnings.warn(
            f"the column {quoted(name)} is read as a coordinate, and not as a difference. "
            "Name the coordinates with --columns",
            stacklevel=1,
        )
