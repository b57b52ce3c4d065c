"""What the command writes to standard error: warnings, errors, bad rows and progress."""

import stat
import sys
import time
from typing import TextIO

from projections._cli.streams import file_status

_SECONDS_BEFORE_PROGRESS = 0.5
_SECONDS_BETWEEN_UPDATES = 0.1

_COMMAND_LINE_ADVICE = {
    "use Transformer": "use auxproj transform with EPSG:4326",
    " See Transformer.missing": "",
    ". To give a projection its datum, read it with from_crs": "",
    ": read it with Transformer.from_pipeline": ", and a coordinate system is needed",
    "as grids=": "with --grids",
    "ballpark='allow'": "--ballpark allow",
    "ballpark='raise' gives NaN": "--ballpark raise gives bad rows",
}
"""The library's advice to a Python caller, and the same advice for the command line."""


def _for_command_line(message: object) -> str:
    """Return the text of a message, with any advice in the terms of the command line."""
    text = str(message)
    for python_advice, command_advice in _COMMAND_LINE_ADVICE.items():
        text = text.replace(python_advice, command_advice)
    return text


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
