"""Coordinates as people and spreadsheets write them."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from projections._definitions.angles import parse_angle, parse_number

# With the degree sign and the no-break space of the usual code pages, as undecoded bytes.
_PLAIN = str.maketrans("−’º\udcb0\udcba\udca0\u00a0\u202f", "-'°°°   ")
_EITHER_WAY = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
"""1,234 may be a little over one, or over a thousand."""
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([., '])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d*)?")


def _with_point(text: str) -> str:
    return text.replace(",", ".") if text.count(",") == 1 else text


class Column(NamedTuple):
    """A coordinate: the headers that it goes by, the usual one first, and how it is written."""

    names: tuple[str, ...]
    hemispheres: str = ""
    """For an angle in degrees, "EW" or "NS"."""
    units: tuple[str, ...] = ()
    """What a header may add to a name, as in "lon (deg)"."""


class Numerals:
    """Reads and writes numbers with the decimal mark of one file."""

    def __init__(self, mark: str | None, delimiter: str | None, decimals: int | None) -> None:
        self._mark, self._decimals = mark, decimals
        # Spreadsheets turn to semicolons where the comma is the decimal mark.
        self._presumed = "," if delimiter == ";" else "."
        self._written: str | None = None

    def learn(self, cells: Iterable[tuple[str, Column]]) -> None:
        """Find the decimal mark from the first cell that leaves no doubt, unless it is known."""
        for cell, column in cells if self._mark is None else ():
            text = cell.strip().translate(_PLAIN)
            marks = re.findall("[.,]", text)
            if not marks or re.search("[A-Za-z]{2}", text) or not re.search(r"\d", text):
                continue
            if column.hemispheres or not _EITHER_WAY.fullmatch(text):
                groups = marks.count(marks[-1]) > 1
                self._mark = ".,".replace(marks[-1], "") if groups else marks[-1]
                break
        self._written = self._written or self._mark

    def read(self, cell: str, column: Column) -> float:
        """Return the value in a cell, or raise a `ValueError` that says what is wrong with it."""
        text = cell.strip() if cell.isascii() else cell.translate(_PLAIN).strip()
        if not text:
            raise ValueError("it is empty")
        if column.hemispheres:  # an angle has no thousands
            return parse_angle(_with_point(text), column.hemispheres)
        if grouped := _GROUPED.fullmatch(text):
            separator = grouped[1]
            doubtful = _EITHER_WAY.fullmatch(text)
            if doubtful and self._mark is None and separator != self._presumed:
                raise ValueError(
                    f"{text!r} is ambiguous, as {separator!r} may mark decimals or thousands: "
                    "give --decimal-mark"
                )
            if not doubtful or separator != (self._mark or self._presumed):
                text = text.replace(separator, "")
        return parse_number(_with_point(text))

    def write(self, value: float) -> str:
        """Return a result as text, by default with just the digits that give the double back."""
        text = repr(value) if self._decimals is None else f"{value:z.{self._decimals}f}"
        return text.replace(".", ",") if self._written == "," else text
