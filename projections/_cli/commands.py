"""Running a command: streaming its rows, reporting its errors, and choosing its exit status."""

import argparse
import contextlib
import io
import signal
import sys
import warnings
from typing import TextIO

import numpy as np

from auxcore._runtime import integer, number
from projections._cli.area_of_use import OutOfAreaCounter
from projections._cli.arguments import parse_arguments
from projections._cli.conversions import CONVERSION_BUILDERS, Conversion, read_projection
from projections._cli.messages import RowReporter, print_error, print_warning
from projections._cli.name_warnings import missing_height_warning, name_warnings
from projections._cli.nodata import nodata_warning
from projections._cli.point_file import PointFile
from projections._cli.streams import open_input, open_output
from projections._cli.system_columns import LAT, LON
from projections._cli.totals import totals_warning
from projections._crosscheck import CrossCheck, crosscheck, merged
from projections._projection import Projection, failure_reason

# The exit statuses. As in a shell, a signal gives 128 plus its number.
_SUCCESS = 0
_BAD_ROWS_OR_FAILED_CHECK = 1
_ERROR = 2
_INTERRUPTED = 130
_BROKEN_PIPE = 141

ENDING_SIGNALS = [
    getattr(signal, name)
    for name in ("SIGTERM", "SIGHUP", "SIGQUIT", "SIGXCPU", "SIGBREAK")
    if hasattr(signal, name)
]


def _open_source(options: argparse.Namespace) -> contextlib.AbstractContextManager[TextIO]:
    """Open the input. With --point it is empty, and standard input is not read."""
    if options.point:
        return io.StringIO()
    return open_input(options.file, options.encoding)


def _warn_of_names(conversion: Conversion, points: PointFile, options: argparse.Namespace) -> None:
    """Warn where the input's names for its columns do not fit the source system."""
    system, names = conversion.source, points.coordinate_names
    if system is None:
        return
    if conversion.columns[0].is_mgrs:  # A reference stands for two coordinates.
        names = ["", "", *names[1:]]
    for warning in name_warnings(
        system, names, chosen_by_user=bool(options.columns), is_point=bool(options.point)
    ):
        print_warning(warning)
    lacks_height = points.coordinate_count < len(conversion.columns)
    if lacks_height and not options.point and not options.columns:
        print_warning(missing_height_warning(system, points.header))


def _run_conversion(conversion: Conversion, options: argparse.Namespace) -> int:
    """Convert the input to the output, and return the exit status."""
    if options.decimals is not None:
        integer("--decimals", options.decimals, 0, 30)
    out_of_area = OutOfAreaCounter(conversion.areas_of_use)
    about_nodata = about_totals = None
    with _open_source(options) as source, open_output(options.output, source) as output:
        points = PointFile(source, conversion.columns, options, conversion.depends_on_time)
        _warn_of_names(conversion, points, options)
        if points.coordinate_count < len(conversion.columns):
            conversion = conversion.without_height()
        if points.has_dates:
            conversion = conversion.with_dates()
        names = conversion.result_names
        reporter = RowReporter(source, show_progress=not output.isatty())
        output.write(points.read_heading(names))
        try:
            for batch in points.read_batches():
                results = np.array(conversion.compute(*batch.values), dtype=np.float64)
                results = results[: conversion.result_count]
                if conversion.areas_of_use:
                    lon, lat, *_ = conversion.get_lonlat(batch.values, results)
                    out_of_area.add(lon, lat, ~np.isnan(results[0]), batch.line_numbers)
                if about_nodata is None:
                    about_nodata = nodata_warning(batch.values, batch.line_numbers)
                about_totals = totals_warning(batch) or about_totals
                references = conversion.references_of(results)
                text = points.format_batch(
                    batch, results, conversion.explain_failure, reporter, references
                )
                output.write(text)
                output.flush()
                reporter.show_progress(batch.line_numbers[-1])
        finally:
            reporter.clear_progress()
    for warning in about_nodata, out_of_area.summary() or about_totals:
        if warning:
            print_warning(warning)
    return _BAD_ROWS_OR_FAILED_CHECK if reporter.bad_row_count else _SUCCESS


def _check_points(projection: Projection, options: argparse.Namespace) -> tuple[CrossCheck, int]:
    """Cross-check the input's points. Return the report and the number of bad rows."""
    with _open_source(options) as source:
        reporter = RowReporter(source, show_progress=True)
        report = crosscheck(projection, [], [])
        points = PointFile(source, (LON, LAT), options)
        points.read_heading(())
        for batch in points.read_batches():
            beyond_poles = np.flatnonzero(abs(batch.values[1]) > 90)
            for i in beyond_poles.tolist():
                batch.errors[i] = failure_reason(projection, tuple(batch.values[:, i]))
            for i, reason in sorted(batch.errors.items()):
                reporter.report_bad_row(batch.line_numbers[i], reason)
            report = merged(report, crosscheck(projection, *batch.values))
            reporter.show_progress(batch.line_numbers[-1])
        reporter.clear_progress()
    return report, reporter.bad_row_count


def _run_check(options: argparse.Namespace) -> int:
    """Compare a projection with PROJ, print the report, and return the exit status."""
    if options.tolerance is not None:
        number("--tolerance", options.tolerance, 0)
    projection = read_projection(options)
    if options.file or options.point or options.columns:
        report, bad_row_count = _check_points(projection, options)
    else:
        report, bad_row_count = crosscheck(projection), 0
    print(report)
    largest = np.fmax(report.forward.largest, report.inverse.largest)
    if np.isnan(largest):
        raise ValueError("there is no point for which both sides give a result")
    if options.tolerance is not None and largest > options.tolerance:
        print_error(f"{largest:.3g} m is beyond the tolerance of {options.tolerance:g} m")
        return _BAD_ROWS_OR_FAILED_CHECK
    return _BAD_ROWS_OR_FAILED_CHECK if bad_row_count else _SUCCESS


def _exit_cleanly_on_signals() -> None:
    """Turn the signals that end a process into an exception, so that a partial file is deleted."""
    for signal_number in ENDING_SIGNALS:
        if signal.getsignal(signal_number) != signal.SIG_IGN:  # `nohup` ignores SIGHUP.
            signal.signal(signal_number, lambda received, _: sys.exit(128 + received))


def main() -> int:
    """Run the command, and return its exit status."""
    options = parse_arguments(sys.argv[1:])
    _exit_cleanly_on_signals()
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_: print_warning(message)
            if options.command == "check":
                return _run_check(options)
            conversion = CONVERSION_BUILDERS[options.command](options)
            return _run_conversion(conversion, options)
    except BrokenPipeError:  # The reader of the output, such as `head`, has stopped.
        return _BROKEN_PIPE
    except KeyboardInterrupt:
        return _INTERRUPTED
    except OSError as error:
        if error.strerror:
            print_error(f"{error.filename or 'input or output'}: {error.strerror}")
        else:
            print_error(error)
    except MemoryError:
        print_error("there is not enough memory")
    except (ValueError, ImportError) as error:
        print_error(error)
    return _ERROR
