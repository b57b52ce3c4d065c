"""The command's arguments and options, and their help."""

import argparse
import contextlib
import io
import itertools
import os
import re
from collections.abc import Sequence

from auxcore import __version__
from auxcore._runtime import LATITUDES, UNITS
from projections._cli.columns import match_names
from projections._cli.date_column import EPOCH
from projections._cli.dates import CALENDAR_DATE, parse_date
from projections._cli.references import is_mgrs, leading_reference

_INPUT_HELP = """\
input:
  Either lines that start with the coordinates, as for `proj`, or a table such as a CSV file.
  A table keeps all its columns, and gains new ones. Angles may be written as 45d30'N or 45:30N.
  A bad row is reported with its line number and kept, with no result.

exit status: 0 if all is well, 1 for bad rows or a failed check, 2 if the work could not be done
"""
# The examples under None are those of `auxproj --help`.
_EXAMPLES = {
    None: """\
  echo 15 60 | auxproj forward +proj=utm +zone=33
  auxproj inverse EPSG:3857 grid.csv -o places.csv
  auxproj transform EPSG:4326 EPSG:3035 places.csv -o grid.csv
  auxproj distance --point -73.78 40.64 103.99 1.36
  auxproj latitude geographic authalic --point 45
  auxproj check EPSG:2154 --tolerance 1e-3""",
    "forward": """\
  auxproj forward +proj=utm +zone=33 --point 15 60
  echo "2d20'E 48d51'N Paris" | auxproj forward EPSG:2154 --decimals 3
  auxproj forward EPSG:3413 buoys.csv --columns buoy_lon buoy_lat -o grid.csv""",
    "inverse": """\
  auxproj inverse +proj=utm +zone=33 --point 500000 6651411.19
  auxproj inverse EPSG:3035 grid.csv --columns x y -o places.csv""",
    "transform": """\
  auxproj transform EPSG:4326 EPSG:27700 --point -0.1246 51.5007 --decimals 2
  auxproj transform EPSG:4326 +proj=utm +zone=33 places.csv -o grid.csv
  echo 15 60 120.5 | auxproj transform EPSG:4979 EPSG:4978
  echo 10 50 2024-07-02 | auxproj transform EPSG:9000 EPSG:9067 --epoch-column 3
  auxproj transform EPSG:4326 MGRS places.csv --digits 4
  auxproj transform MGRS EPSG:27700 --point 30U XC 99567 09427""",
    "distance": """\
  auxproj distance --point -73.78 40.64 103.99 1.36
  auxproj distance legs.csv --rhumb --decimals 1""",
    "latitude": """\
  auxproj latitude geographic authalic --point 45
  echo 0.5 | auxproj latitude conformal geographic --unit radians --ellipsoid intl""",
    "check": """\
  auxproj check EPSG:2154 --tolerance 1e-3
  auxproj check +proj=laea +lat_0=90 --point 0 89.999999
  auxproj check EPSG:32633 places.csv --tolerance 1e-6""",
}
_SUMMARIES = {
    "forward": "project longitudes and latitudes, in degrees, to x and y",
    "inverse": "turn x and y back into longitudes and latitudes",
    "transform": "go from one coordinate system to another, with the shift between their datums",
    "distance": "find the distance, in metres, and the azimuths between pairs of points",
    "latitude": "convert among the six kinds of latitude",
    "check": "compare a projection with PROJ, on given points or over its area of use",
}
_COORDINATE_NAMES = {
    "forward": ("LON", "LAT"),
    "inverse": ("X", "Y"),
    "transform": ("X", "Y"),
    "distance": ("LON1", "LAT1", "LON2", "LAT2"),
    "latitude": ("LAT",),
    "check": ("LON", "LAT"),
}
_DEFINITION_HELP = (
    "a PROJ string, EPSG:code, WKT or PROJJSON; or a file, such as a .prj, that holds one"
)

_PROJ_PARAMETER = re.compile(r"\+[A-Za-z]")
_PROJ_METHOD = re.compile(r"\+(proj|init)=")
_NUMBER = re.compile(r"[-+]?\.?\d[\d.,eE+-]*")
_BARE_CODE = re.compile(r"\d{4,}")
_OPTION_CRS_OR_FILE = re.compile(r"^-|[:=]|\.(csv|tsv|txt|prj)$", re.IGNORECASE)


class _CommandParser(argparse.ArgumentParser):
    """A parser that takes negative numbers as values, and ends its help with examples."""

    def __init__(self, *, command: str | None = None, **options: object) -> None:
        super().__init__(
            epilog=f"examples:\n{_EXAMPLES[command]}\n\n{_INPUT_HELP}",
            formatter_class=argparse.RawDescriptionHelpFormatter,
            allow_abbrev=False,
            **options,  # type: ignore[arg-type]
        )
        # Before Python 3.13, argparse takes -1e5 and -3d30' for options.
        self._negative_number_matcher = re.compile(r"-\.?\d")


def _has_further_value(arguments: Sequence[str], flag: str, count: int) -> bool:
    """Tell whether --point or --columns has one more value after its first `count`.

    argparse cannot decide this, since that argument may also be a file, a CRS or an option.
    """
    if flag not in arguments:
        return False
    index = arguments.index(flag) + count + 1
    if index >= len(arguments) or not arguments[index]:
        return False
    value = arguments[index]
    if flag == "--point":
        return bool(_NUMBER.fullmatch(value) or CALENDAR_DATE.fullmatch(value))
    return not (_OPTION_CRS_OR_FILE.search(value) or is_mgrs(value) or os.path.exists(value))


def _has_date(arguments: Sequence[str], flag: str, count: int) -> bool:
    """Tell whether --point or --columns has a date after its `count` values, height included."""
    if not _has_further_value(arguments, flag, count):
        return False
    value = arguments[arguments.index(flag) + count + 1]
    systems_come_first = not any(argument.startswith("-") for argument in arguments[:2])
    return systems_come_first or not _BARE_CODE.fullmatch(value)


def _add_transform_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("source", metavar="SOURCE", help=f"{_DEFINITION_HELP}; or MGRS")
    add("target", metavar="TARGET", help="another of the same")
    add(
        "--digits",
        type=int,
        metavar="N",
        help="of an MGRS easting and northing, from 0 to 11 (default: 5, for squares of 1 m)",
    )
    add(
        "--area",
        nargs=4,
        type=float,
        metavar=("WEST", "SOUTH", "EAST", "NORTH"),
        help="in degrees: use the one operation that suits this box (default: the best for each "
        "point)",
    )
    add(
        "--epoch",
        type=float,
        metavar="YEAR",
        help="of all the points, for shifts that change with time, such as 2024.5",
    )
    add(
        "--epoch-column",
        metavar="COLUMN",
        help="the header, or the number from 1, of each point's date (default: a column 'epoch')",
    )
    add("--grids", action="append", metavar="PATH", help="a datum grid, or a folder; repeatable")
    add(
        "--ballpark",
        choices=("warn", "raise", "allow"),
        default="warn",
        help="what to do where no shift between the datums is known (default: warn)",
    )


def _add_latitude_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("source", choices=LATITUDES, metavar="SOURCE", help=", ".join(LATITUDES))
    add("target", choices=LATITUDES, metavar="TARGET", help="another of the same")
    add("--unit", choices=UNITS, default="degrees", help="of input and output (default: degrees)")


def _add_input_arguments(
    parser: argparse.ArgumentParser, command: str, arguments: Sequence[str], reads_mgrs: bool
) -> None:
    add = parser.add_argument
    file_help = "the input (default: standard input)"
    if command == "check":
        file_help = "the points, or - for standard input (default: a sample of the area of use)"
    add("file", metavar="FILE", nargs="?", help=file_help)
    for flag, help_text in (
        ("--point", "one point, in place of a file"),
        ("--columns", "their headers, or their numbers from 1 (default: found from the header)"),
    ):
        names = ("MGRS",) if reads_mgrs else _COORDINATE_NAMES[command]
        if command == "transform":
            help_text += (
                "; an MGRS reference is one value; further values are the height, depth or Z, "
                "and then the epoch"
            )
            if _has_further_value(arguments, flag, len(names)):
                names += ("Z",)
                if _has_date(arguments, flag, len(names)):
                    names += ("EPOCH",)
        add(flag, nargs=len(names), metavar=names, help=help_text)
    add("--encoding", help="of the input (default: found from its first bytes)")
    add("--decimal-mark", choices=("point", "comma"), help="of the input (default: found from it)")


def _build_parser(
    command: str, arguments: Sequence[str], reads_mgrs: bool
) -> argparse.ArgumentParser:
    """Return a command's parser. `arguments` show how many values --point and --columns take."""
    parser = _CommandParser(
        command=command, prog=f"auxproj {command}", description=_SUMMARIES[command]
    )
    add = parser.add_argument
    if command in ("latitude", "distance"):
        add("--ellipsoid", default="WGS84", help="a name in PROJ, or as in '+a=6378137 +rf=297'")
    if command == "distance":
        add("--rhumb", action="store_true", help="keep one course (default: the shortest line)")
    elif command == "transform":
        _add_transform_arguments(parser)
    elif command == "latitude":
        _add_latitude_arguments(parser)
    else:
        add("definition", metavar="DEFINITION", help=_DEFINITION_HELP)
    _add_input_arguments(parser, command, arguments, reads_mgrs)
    if command == "check":
        add("--tolerance", type=float, metavar="METRES", help="fail if the two differ by more")
    else:
        add("-o", "--output", metavar="FILE", help="where to write (default: standard output)")
        add("--decimals", type=int, metavar="N", help="round the results (default: every digit)")
    parser.set_defaults(command=command)
    return parser


def _build_top_level_parser() -> argparse.ArgumentParser:
    """Return the parser that serves --help and --version, and refuses an unknown command."""
    parser = _CommandParser(
        prog="auxproj",
        description="Map projections, datum shifts, distances and auxiliary latitudes.",
    )
    parser.add_argument("--version", action="version", version=f"auxproj {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND", title="commands")
    for command, summary in _SUMMARIES.items():
        commands.add_parser(command, help=summary)
    return parser


def _join_one_proj_string(arguments: Sequence[str]) -> list[str]:
    """Join all the PROJ parameters, such as +zone=33, into one argument, which comes first."""
    parameters = [argument for argument in arguments if _PROJ_PARAMETER.match(argument)]
    others = [argument for argument in arguments if not _PROJ_PARAMETER.match(argument)]
    if not parameters:
        return others
    return [" ".join(parameters), *others]


def _join_two_proj_strings(arguments: Sequence[str]) -> list[str]:
    """Join each run of PROJ parameters into one argument. A +to or a second +proj ends a run."""
    joined: list[str] = []
    in_proj_string = False
    for argument in arguments:
        if argument == "+to":
            in_proj_string = False
        elif not _PROJ_PARAMETER.match(argument):
            joined.append(argument)
            in_proj_string = False
        elif not in_proj_string:
            joined.append(argument)
            in_proj_string = True
        elif _PROJ_METHOD.search(argument) and _PROJ_METHOD.search(joined[-1]):
            joined.append(argument)
        else:
            joined[-1] += f" {argument}"
    return joined


def _join_reference(arguments: Sequence[str]) -> list[str]:
    """Join the words of the MGRS reference after --point, so that it needs no quotes."""
    if "--point" not in arguments:
        return list(arguments)
    start = arguments.index("--point") + 1
    words = list(itertools.takewhile(_is_word_of_reference, arguments[start:]))
    if not words:
        return list(arguments)
    reference = leading_reference(words)
    return [*arguments[:start], reference, *arguments[start + len(reference.split()) :]]


def _is_word_of_reference(argument: str) -> bool:
    is_one_word = argument.split() == [argument]
    return is_one_word and not is_mgrs(argument) and not _OPTION_CRS_OR_FILE.search(argument)


def _source_is_mgrs(arguments: Sequence[str]) -> bool:
    """Tell whether `transform` reads MGRS, so that --point and --columns take one value fewer."""
    if not any(map(is_mgrs, arguments)):
        return False
    if not arguments[0].startswith("-"):
        return is_mgrs(arguments[0])
    # Options may come before the source, so only a trial can tell which argument that is.
    arguments = _join_reference(arguments)
    parser = _build_parser("transform", arguments, reads_mgrs=True)
    silence = io.StringIO()
    with (
        contextlib.redirect_stdout(silence),
        contextlib.redirect_stderr(silence),
        contextlib.suppress(SystemExit),
    ):
        return is_mgrs(parser.parse_intermixed_args(arguments).source)
    return False


def _move_date_to_its_option(
    parser: argparse.ArgumentParser, options: argparse.Namespace, horizontal_count: int
) -> None:
    """Turn a date that ends --point into --epoch, and one in --columns into --epoch-column."""
    date_count = (options.epoch is not None) + (options.epoch_column is not None)
    further = (options.point or options.columns or [])[horizontal_count:]
    if options.point and options.epoch_column is not None:
        parser.error("--point has no columns: give its date with --epoch")
    # A date that is plainly one needs no height before it.
    if options.point and further and (further[1:] or CALENDAR_DATE.fullmatch(further[0])):
        try:
            options.epoch = parse_date(options.point.pop())
        except ValueError as error:
            parser.error(f"the epoch of --point: {error}")
        date_count += 1
    elif options.columns and (further[1:] or match_names(further, EPOCH)):
        options.epoch_column = options.columns.pop()
        date_count += 1
    if date_count > 1:
        parser.error("the epoch is given twice: give either one date, or one column of dates")


def parse_arguments(command_line: Sequence[str]) -> argparse.Namespace:
    """Return the options of a command line, or exit with the help or with an error."""
    if not command_line or command_line[0] not in _SUMMARIES:
        _build_top_level_parser().parse_args(command_line[:1])  # This always exits.
    command, *arguments = command_line
    # As for `proj`, a PROJ string needs no quotes, so the shell may have split it up.
    if command == "transform":
        arguments = _join_two_proj_strings(arguments)
    elif command in ("forward", "inverse", "check"):
        arguments = _join_one_proj_string(arguments)
    reads_mgrs = command == "transform" and _source_is_mgrs(arguments)
    if reads_mgrs:
        arguments = _join_reference(arguments)
    parser = _build_parser(command, arguments, reads_mgrs)
    options = parser.parse_intermixed_args(arguments)
    if options.point and (options.file or options.columns):
        parser.error("--point takes the place of a file, and of --columns")
    if command == "transform":
        _move_date_to_its_option(parser, options, horizontal_count=1 if reads_mgrs else 2)
    return options
