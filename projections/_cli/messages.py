"""What the command writes to standard error: warnings, errors, bad rows and progress."""

import stat
import sys
import time
from collections.abc import Sequence
from typing import TextIO

from projections._cli.streams import file_status
from projections._definitions.quoting import shortened
from projections._warnings import Advice, message_parts

_SECONDS_BEFORE_PROGRESS = 0.5
_SECONDS_BETWEEN_UPDATES = 0.1

_COMMAND_LINE_ADVICE = {
    Advice.USE_TRANSFORMER: "use auxproj transform with EPSG:4326",
    Advice.SEE_MISSING: "",
    Advice.READ_WITH_FROM_CRS: "",
    Advice.READ_AS_PIPELINE: ", and a coordinate system is needed",
    Advice.PASS_GRIDS: " Pass the grid file, or its folder, with --grids.",
    Advice.ALLOW_BALLPARK: ". Pass --ballpark allow to accept the guess",
    Advice.REFUSE_BALLPARK: ". --ballpark raise gives bad rows there",
}


def _for_command_line(message: object) -> str:
    """Return the text of a message, with any advice in the terms of the command line."""
    text = ""
    for part in message_parts(message):
        text += _COMMAND_LINE_ADVICE[part] if isinstance(part, Advice) else part
    return text


def quoted(text: str) -> str:
    """Return a name or a cell as a message quotes it: stripped, and shortened if it is long."""
    return repr(shortened(text.strip()))


def listed(words: Sequence[str]) -> str:
    """Return words as they are listed in a sentence: "x, y and z"."""
    if len(words) == 1:
        return words[0]
    return f"{', '.join(words[:-1])} and {words[-1]}"


def print_error(message: object) -> None:
    """Print an exception or a text."""
    print(f"auxproj: {_for_command_line(message)}", file=sys.stderr)


def print_warning(message: object) -> None:
    """Print a warning or a text, marked as a warning."""
    print(f"auxproj: warning: {_for_command_line(message)}", file=sys.stderr)


class RowReporter:
    """Reports bad rows, and on a terminal keeps a line of progress below the reports."""

    def __init__(self, source: TextIO, show_progress: bool) -> None:
        self.bad_row_count = 0
        self._source = source
        self._source_status = file_status(source)
        self._shows_progress = show_progress and sys.stderr.isatty() and not source.isatty()
        self._next_update = time.monotonic() + _SECONDS_BEFORE_PROGRESS
        self._progress_width = 0

    def report_bad_row(self, line_number: int, reason: str) -> None:
        """Print why a row has no result, and count it."""
        self.clear_progress()
        self.bad_row_count += 1
        print(f"auxproj: line {line_number}: {reason}", file=sys.stderr)

    def show_progress(self, line_number: int) -> None:
        """Show how far the input has been read, if that is taking a while."""
        if not self._shows_progress or time.monotonic() < self._next_update:
            return
        text = f"{line_number:,} lines"
        status = self._source_status
        if status and stat.S_ISREG(status.st_mode):
            text += f", {self._source.buffer.tell() / status.st_size:.0%}"
        print(f"\r{text}", end="", file=sys.stderr, flush=True)
        self._progress_width = len(text)
        self._next_update = time.monotonic() + _SECONDS_BETWEEN_UPDATES

    def clear_progress(self) -> None:
        """Erase the line of progress, if there is one."""
        if self._progress_width:
            print("\r" + " " * self._progress_width, end="\r", file=sys.stderr, flush=True)
            self._progress_width = 0
