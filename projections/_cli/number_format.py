"""Reading and writing one number, with the marks and separators of people and spreadsheets."""

import math
import re
from collections.abc import Iterable

from projections._cli.columns import CoordinateColumn
from projections._cli.dates import parse_date
from projections._cli.messages import quoted
from projections._cli.references import is_reference
from projections._definitions.angles import parse_number, parse_written_angle
from projections._definitions.quoting import shortened
from projections._transform.interface import EPOCH_RANGE

NUMBER_START = re.compile(r"[-+−]?[.,]?\d")
"""Matches the start of any text that begins like a number."""

_MAX_LONGITUDE = 540
"""In degrees. It leaves a whole turn beyond ±180°, and shuts out nodata values such as −999."""

# The characters from \udc80 up are undecoded bytes: the same signs in the usual code pages.
_TO_KEYBOARD_SIGNS = str.maketrans(
    dict.fromkeys("−–\udc96", "-")
    | dict.fromkeys("’‘´′\udc91\udc92\udcb4", "'")
    | dict.fromkeys("”“″\udc93\udc94", '"')
    | dict.fromkeys("º˚\udcb0\udcba", "°")
    | dict.fromkeys("\udca0\u00a0\u202f\u2009", " ")
    | {chr(code + 0xFEE0): chr(code) for code in range(0x21, 0x7F)}  # East Asia's full-width forms
)
_AMBIGUOUS_NUMBER = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
"""A number such as 1,234, which may be a little over one or over a thousand."""
_GROUPED_NUMBER = re.compile(r"[-+]?[1-9]\d{0,2}([., '])\d{3}(?:\1\d{3})*+(?:(?!\1)[.,]\d*+)?")
"""A number with groups of three digits, such as 6.651.411,19. Group 1 is the separator."""


def normalize_signs(cell: str) -> str:
    """Strip a cell, and replace typographic dashes, quotes and spaces by those of a keyboard."""
    if cell.isascii():
        return cell.strip()
    return cell.translate(_TO_KEYBOARD_SIGNS).strip()


def _with_decimal_point(text: str) -> str:
    return text.replace(",", ".") if text.count(",") == 1 else text


def _decimal_mark_of(cell: str, column: CoordinateColumn) -> str | None:
    """Return the decimal mark that a cell shows the file to use, or None if it leaves a doubt."""
    text = normalize_signs(cell)
    marks: list[str] = re.findall("[.,]", text)
    has_word = re.search("[A-Za-z]{2}", text)
    if column.is_mgrs or column.is_date or not marks or has_word or not re.search(r"\d", text):
        return None
    if not column.hemispheres and _AMBIGUOUS_NUMBER.fullmatch(text):
        return None
    last = marks[-1]
    if marks.count(last) == 1:
        return last
    # A mark that is repeated separates thousands, so the other one marks decimals.
    return "," if last == "." else "."


def value_range(column: CoordinateColumn) -> tuple[float, float]:
    """Return the least and the greatest number that a column may hold.

    Latitudes have no limits here, since each conversion refuses those beyond a pole.
    """
    if column.is_date:
        return EPOCH_RANGE
    if column.hemispheres == "EW":
        return -_MAX_LONGITUDE, _MAX_LONGITUDE
    return -math.inf, math.inf


class NumberFormat:
    """Reads and writes numbers with the decimal mark of one file."""

    def __init__(
        self, decimal_mark: str | None, delimiter: str | None, decimals: int | None
    ) -> None:
        self.decimal_mark = decimal_mark
        """A point or a comma. It is None until the user or the file has shown which."""
        self.presumed_mark = "," if delimiter == ";" else "."
        """The likelier mark. Spreadsheets use semicolons where the comma marks decimals."""
        self.decimals = decimals
        """How many decimals to write. None writes just enough digits to give the double back."""

    def detect_decimal_mark(self, cells: Iterable[tuple[str, CoordinateColumn]]) -> None:
        """Take the decimal mark from the first cell that leaves no doubt, unless it is known."""
        if self.decimal_mark is not None:
            return
        for cell, column in cells:
            self.decimal_mark = _decimal_mark_of(cell, column)
            if self.decimal_mark is not None:
                return

    def parse(self, cell: str, column: CoordinateColumn) -> float:
        """Return the value in a cell, or raise a `ValueError` that says what is wrong with it."""
        text = normalize_signs(cell)
        if not text:
            raise ValueError("it is empty")
        if column.is_date:
            return parse_date(text)
        if column.hemispheres:  # An angle has no thousands.
            return parse_written_angle(_with_decimal_point(text), column.hemispheres)
        grouped = _GROUPED_NUMBER.fullmatch(text)
        if grouped and self._separates_thousands(grouped[1], text):
            text = text.replace(grouped[1], "")
        return parse_number(_with_decimal_point(text))

    def parse_in_range(self, cell: str, column: CoordinateColumn) -> float:
        """Do as `parse`, and also refuse a number that cannot be a longitude."""
        value = self.parse(cell, column)
        if column.hemispheres == "EW" and abs(value) > _MAX_LONGITUDE:
            raise ValueError(
                f"{quoted(cell)} is not a longitude in degrees, which lies within "
                f"±{_MAX_LONGITUDE}°"
            )
        return value

    def _separates_thousands(self, separator: str, text: str) -> bool:
        """Tell whether the sign before a group of three digits is not the decimal mark."""
        if not _AMBIGUOUS_NUMBER.fullmatch(text):
            return True
        if self.decimal_mark is not None:
            return separator != self.decimal_mark
        if separator == self.presumed_mark:
            return False
        raise ValueError(
            f"{shortened(text)!r} is ambiguous, as {separator!r} may mark decimals or "
            "thousands: give --decimal-mark"
        )

    def format(self, value: float) -> str:
        """Return a result as text."""
        text = repr(value) if self.decimals is None else f"{value:z.{self.decimals}f}"
        return text.replace(".", ",") if self.decimal_mark == "," else text


def is_coordinate(cell: str, column: CoordinateColumn) -> bool:
    """Tell whether a cell can be read as a column's coordinate, with either decimal mark."""
    if column.is_mgrs:
        return is_reference(cell)
    try:
        NumberFormat(".", None, None).parse(cell, column)
    except ValueError:
        return False
    return True
