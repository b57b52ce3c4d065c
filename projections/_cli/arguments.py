"""The command line's grammar and its help."""

import argparse
import os
import re
from collections.abc import Sequence

from auxcore import __version__
from auxcore._runtime import LATITUDES, UNITS

_INPUT = """\
input:
  Either lines that start with the coordinates, as for `proj`, or a table such as a CSV file.
  A table keeps all its columns, and gains new ones. Angles may be written as 45d30'N or 45:30N.
  A bad row is reported with its line number and kept, with no result.

exit status: 0 if all is well, 1 for bad rows or a failed check, 2 if the work could not be done
"""
_EXAMPLES = {
    None: """\
  echo 15 60 | auxproj forward +proj=utm +zone=33
  auxproj inverse EPSG:3035 grid.csv -o places.csv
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
  auxproj inverse EPSG:3035 grid.csv -o places.csv""",
    "transform": """\
  auxproj transform EPSG:4326 EPSG:27700 --point -0.1246 51.5007 --decimals 2
  auxproj transform EPSG:4326 +proj=utm +zone=33 places.csv -o grid.csv
  echo 15 60 120.5 | auxproj transform EPSG:4979 EPSG:4978""",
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
    "check": "compare a projection with PROJ, on given points or on the whole globe",
}
_COORDINATES = {
    "inverse": ("X", "Y"),
    "transform": ("X", "Y"),
    "distance": ("LON1", "LAT1", "LON2", "LAT2"),
    "latitude": ("LAT",),
}
_SYSTEM = "a PROJ string, EPSG:code, WKT or PROJJSON; or a file, such as a .prj, that holds one"


class _Parser(argparse.ArgumentParser):
    def __init__(self, *, command: str | None = None, **options: object) -> None:
        super().__init__(
            epilog=f"examples:\n{_EXAMPLES[command]}\n\n{_INPUT}",
            formatter_class=argparse.RawDescriptionHelpFormatter,
            allow_abbrev=False,
            **options,  # type: ignore[arg-type]
        )
        # Before Python 3.13, argparse takes -1e5 and -3d30' for options.
        self._negative_number_matcher = re.compile(r"-\.?\d")


def _has_height(words: Sequence[str], flag: str) -> bool:
    """Tell whether a third value follows a flag's two, and not a file, a system or an option."""
    third = "".join(words[words.index(flag) + 3 :][:1]) if flag in words else ""
    if flag == "--point":
        return bool(re.fullmatch(r"[-+]?\.?\d[\d.,eE+-]*", third))
    other = re.search(r"^$|^-|[:=]|\.(csv|tsv|txt|prj)$", third, re.IGNORECASE)
    return not other and not os.path.exists(third)


def _transform_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("source", metavar="SOURCE", help=_SYSTEM)
    add("target", metavar="TARGET", help="another of the same")
    add(
        "--area",
        nargs=4,
        type=float,
        metavar=("WEST", "SOUTH", "EAST", "NORTH"),
        help="in degrees: use the one operation that suits this box (default: the best for each "
        "point)",
    )
    add("--epoch", type=float, metavar="YEAR", help="for shifts that change with time, as 2024.5")
    add("--grids", action="append", metavar="PATH", help="a datum grid, or a folder; repeatable")
    add(
        "--ballpark",
        choices=("warn", "raise", "allow"),
        default="warn",
        help="what to do where no shift between the datums is known (default: warn)",
    )


def _command(name: str, words: Sequence[str]) -> argparse.ArgumentParser:
    parser = _Parser(command=name, prog=f"auxproj {name}", description=_SUMMARIES[name])
    add = parser.add_argument
    if name in ("latitude", "distance"):
        add("--ellipsoid", default="WGS84", help="a name in PROJ, or as in '+a=6378137 +rf=297'")
    if name == "distance":
        add("--rhumb", action="store_true", help="keep one course (default: the shortest line)")
    elif name == "transform":
        _transform_options(parser)
    elif name == "latitude":
        add("source", choices=LATITUDES, metavar="SOURCE", help=", ".join(LATITUDES))
        add("target", choices=LATITUDES, metavar="TARGET", help="another of the same")
        add(
            "--unit",
            choices=UNITS,
            default="degrees",
            help="of input and output (default: degrees)",
        )
    else:
        add("definition", metavar="DEFINITION", help=_SYSTEM)
    add("file", metavar="FILE", nargs="?", help="the input (default: standard input)")
    for flag, meaning in (
        ("--point", "one point, in place of a file"),
        ("--columns", "their headers, or their numbers from 1 (default: found from the header)"),
    ):
        names = _COORDINATES.get(name, ("LON", "LAT"))
        if name == "transform":
            names += ("Z",) * _has_height(words, flag)
            meaning += "; a third value is the height, or Z"
        add(flag, nargs=len(names), metavar=names, help=meaning)
    add("--encoding", help="of the input (default: found from its first bytes)")
    add("--decimal-mark", choices=("point", "comma"), help="of the input (default: found from it)")
    if name == "check":
        add("--tolerance", type=float, metavar="METRES", help="fail if the two differ by more")
    else:
        add("-o", "--output", metavar="FILE", help="where to write (default: standard output)")
        add("--decimals", type=int, metavar="N", help="round the results (default: every digit)")
    parser.set_defaults(command=name)
    return parser


def _two_definitions(words: Sequence[str]) -> list[str]:
    """Join the words of each PROJ string. One ends at +to, or where the next +proj begins."""
    joined: list[str] = []
    start, is_open = re.compile(r"\+(proj|init)="), False
    for word in words:
        plus = bool(re.match(r"\+[A-Za-z]", word)) and word != "+to"
        if plus and is_open and not (start.search(word) and start.search(joined[-1])):
            joined[-1] += f" {word}"
        elif word != "+to":
            joined.append(word)
        is_open = plus
    return joined


def parse(words: Sequence[str]) -> argparse.Namespace:
    """Return the options, or exit with help or with a complaint."""
    if not words or words[0] not in _SUMMARIES:
        top = _Parser(
            prog="auxproj",
            description="Map projections, datum shifts, distances and auxiliary latitudes.",
        )
        top.add_argument("--version", action="version", version=f"auxproj {__version__}")
        commands = top.add_subparsers(required=True, metavar="COMMAND", title="commands")
        for name, summary in _SUMMARIES.items():
            commands.add_parser(name, help=summary)
        top.parse_args(words[:1])
    name, *rest = words
    # As for `proj`, a definition needs no quotes: its words are those with a plus sign.
    pluses = [word for word in rest if re.match(r"\+[A-Za-z]", word)]
    if name == "transform":
        rest = _two_definitions(rest)
    elif pluses and name not in ("latitude", "distance"):
        rest = [" ".join(pluses), *(word for word in rest if word not in pluses)]
    parser = _command(name, rest)
    options = parser.parse_intermixed_args(rest)
    if options.point and (options.file or options.columns):
        parser.error("--point takes the place of a file, and of --columns")
    return options
