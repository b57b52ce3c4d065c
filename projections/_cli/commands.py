"""Running a command: its rows in and out, its messages and its exit status."""

import argparse
import contextlib
import io
import signal
import sys
import warnings
from collections.abc import Iterator
from typing import TextIO

import numpy as np

from auxcore._runtime import integer, number
from projections._cli import arguments, streams
from projections._cli.cautions import Strays
from projections._cli.jobs import JOBS, LAT, LON, Job, projection_of
from projections._cli.table import Table
from projections._crosscheck import CrossCheck, crosscheck, merged
from projections._projection import Projection, failure_reason

_WORDING = {
    "use Transformer": "use auxproj transform with EPSG:4326",
    " See Transformer.missing": "",
    ". To give a projection its datum, read it with from_crs": "",
    ": read it with Transformer.from_pipeline": ", and a coordinate system is needed",
    "as grids=": "with --grids",
    "ballpark='allow'": "--ballpark allow",
    "ballpark='raise' gives NaN": "--ballpark raise gives bad rows",
}
"""The library's advice, and the same for the command line."""


def _say(message: object, kind: str = "") -> None:
    text = str(message)
    for theirs, ours in _WORDING.items():
        text = text.replace(theirs, ours)
    print(f"auxproj: {kind}{text}", file=sys.stderr)


@contextlib.contextmanager
def _source(options: argparse.Namespace) -> Iterator[TextIO]:
    if options.point:
        yield io.StringIO()
    else:
        with streams.reading(options.file, options.encoding) as source:
            yield source


def _convert(job: Job, options: argparse.Namespace) -> int:
    if options.decimals is not None:
        integer("--decimals", options.decimals, 0, 30)
    strays = Strays(job.areas)
    with _source(options) as source, streams.writing(options.output, source) as output:
        table = Table(source, job.columns, options)
        names = job.new_names if table.dimensions == len(job.columns) else job.without_heights
        if table.dimensions < len(job.columns) and not (options.point or options.columns):
            _say("no column holds heights, so they are taken as 0. See --columns", "warning: ")
        messages = streams.Messages(source, show_progress=not output.isatty())
        output.write(table.heading(names))
        try:
            for batch in table.batches():
                results = np.array(job.function(*batch.values), dtype=np.float64)[: len(names)]
                if job.areas:
                    lon, lat, *_ = job.locate(batch.values, results)
                    strays.add(lon, lat, ~np.isnan(results[0]), batch.lines)
                output.write(table.text(batch, results, job.explain_failure, messages))
                output.flush()
                messages.progress(batch.lines[-1])
        finally:
            messages.clear()
    if caution := strays.caution():
        _say(caution, "warning: ")
    return 1 if messages.complaints else 0


def _check_points(projection: Projection, options: argparse.Namespace) -> tuple[CrossCheck, int]:
    """Return the report on the input's points, and the number of bad rows."""
    with _source(options) as source:
        messages = streams.Messages(source, show_progress=True)
        report, table = crosscheck(projection, [], []), Table(source, (LON, LAT), options)
        table.heading(())
        for batch in table.batches():
            for i in np.flatnonzero(abs(batch.values[1]) > 90).tolist():
                batch.faults[i] = failure_reason(projection, tuple(batch.values[:, i]))
            for i, fault in sorted(batch.faults.items()):
                messages.complain(batch.lines[i], fault)
            report = merged(report, crosscheck(projection, *batch.values))
            messages.progress(batch.lines[-1])
        messages.clear()
    return report, messages.complaints


def _check(options: argparse.Namespace) -> int:
    if options.tolerance is not None:
        number("--tolerance", options.tolerance, 0)
    projection = projection_of(options)
    given = options.file or options.point or options.columns
    report, bad_rows = _check_points(projection, options) if given else (crosscheck(projection), 0)
    print(report)
    largest = np.fmax(report.forward.largest, report.inverse.largest)
    if np.isnan(largest):
        raise ValueError("there is no point for which both sides give a result")
    failed = options.tolerance is not None and largest > options.tolerance
    if failed:
        _say(f"{largest:.3g} m is beyond the tolerance of {options.tolerance:g} m")
    return 1 if failed or bad_rows else 0


def main() -> int:
    """Run the command, and return its exit status."""
    options = arguments.parse(sys.argv[1:])
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))  # to clear a draft away
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_: _say(message, "warning: ")
            if options.command == "check":
                return _check(options)
            return _convert(JOBS[options.command](options), options)
    except BrokenPipeError:
        return 141  # as for any filter whose reader, such as `head`, has had enough
    except KeyboardInterrupt:
        return 130
    except OSError as error:
        place = error.filename or "input or output"
        _say(f"{place}: {error.strerror}" if error.strerror else error)
    except MemoryError:
        _say("there is not enough memory")
    except (ValueError, ImportError) as error:
        _say(error)
    return 2
