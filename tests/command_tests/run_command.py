"""Running the command inside the test's process, which is much faster than starting a new one."""

import signal
import sys
import tempfile
import warnings
from unittest.mock import patch

from projections._cli import main
from projections._cli.commands import ENDING_SIGNALS

PROCESS = [sys.executable, "-m", "projections"]
"""The start of a command line, for the tests that need a real process."""


def auxproj(*words, given=""):
    """Return the exit status, the output and the messages."""
    handlers = {number: signal.getsignal(number) for number in ENDING_SIGNALS}
    options = {"encoding": "utf-8", "errors": "surrogateescape", "newline": ""}
    with (
        tempfile.TemporaryFile() as stdin,
        tempfile.TemporaryFile("w+", **options) as stdout,
        tempfile.TemporaryFile("w+", **options) as stderr,
        patch.multiple(sys, argv=["auxproj", *words], stdin=stdin, stdout=stdout, stderr=stderr),
        warnings.catch_warnings(action="default", category=UserWarning),
    ):
        stdin.write(given.encode() if isinstance(given, str) else given)
        stdin.seek(0)
        try:
            status = main()
        except SystemExit as exit:
            status = exit.code
        finally:
            for number, handler in handlers.items():
                signal.signal(number, handler)
        stdout.reconfigure(errors="surrogateescape")
        stdout.seek(0)
        stderr.seek(0)
        return status, stdout.read(), stderr.read()


def numbers(output, count=2):
    """Return the last numbers of the output."""
    return [float(word) for word in output.replace(",", " ").replace(";", " ").split()[-count:]]
