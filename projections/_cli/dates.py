"""Reading a date as a decimal year, which is the form that a transformer's epoch takes."""

import calendar
import datetime
import re

from projections._definitions.angles import parse_number
from projections._definitions.quoting import shortened
from projections._transform.interface import EPOCH_RANGE

CALENDAR_DATE = re.compile(r"(\d{4})([-/.])(\d\d?)\2(\d\d?)(?:[T ](\d\d?:.{2,30}))?", re.ASCII)
"""A date with the year first, and perhaps a time. Any other order has two readings."""
_SECONDS_PER_DAY = 86400


def _decimal_year(match: re.Match[str]) -> float:
    """Return the year of a `CALENDAR_DATE`, with the share of it that has passed."""
    year = int(match[1])
    date = datetime.date(year, int(match[3]), int(match[4]))
    clock = re.sub(r"^(?=\d:)", "0", match[5] or "00:00").removesuffix(" UTC")
    time = datetime.time.fromisoformat(clock)
    moment = datetime.datetime.combine(date, time, time.tzinfo or datetime.UTC)
    elapsed = moment - datetime.datetime(year, 1, 1, tzinfo=datetime.UTC)
    days_in_year = 366 if calendar.isleap(year) else 365
    return year + elapsed.total_seconds() / (days_in_year * _SECONDS_PER_DAY)


def parse_date(text: str) -> float:
    """Return the decimal year of 2024.5, 2024-07-02 or 2024-07-02T12:00Z, or raise `ValueError`."""
    try:
        match = CALENDAR_DATE.fullmatch(text)
        year = _decimal_year(match) if match else parse_number(text.replace(",", "."))
        if EPOCH_RANGE[0] <= year <= EPOCH_RANGE[1]:
            return year
    except ValueError:
        pass
    raise ValueError(
        f"{shortened(text)!r} is neither a decimal year, such as 2024.5, nor a date with the year "
        "first, such as 2024-07-02"
    )


def is_date(text: str) -> bool:
    """Tell whether `parse_date` can read a text."""
    try:
        parse_date(text)
    except ValueError:
        return False
    return True
