"""Finding out, from its first lines, how an input is laid out."""

import contextlib
import csv
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from projections._cli.numerals import Column

_DELIMITERS = ",;\t| "
_LOOK_AHEAD = 100
_NUMERAL = r"[-+−]?[.,]?\d[^\s;|]*"


class Header(NamedTuple):
    """The row of a table that names its columns."""

    line: int
    """Its first line, from 1. What comes before is a title."""
    delimiter: str
    fields: list[str]
    places: list[list[int]]
    """For each coordinate, the fields that could be it."""


def _key(name: str) -> str:
    """Return a header without its case, spaces and punctuation."""
    with contextlib.suppress(UnicodeError):
        if re.search("[\udc80-\udcff]", name):  # the commonest code page, to compare names only
            name = name.encode("utf-8", "surrogateescape").decode("cp1252")
    return re.sub(r"[\W_]", "", name.casefold()) or name.strip()


def _places(fields: list[str], column: Column) -> list[int]:
    exact = [i for i, field in enumerate(fields) if (field.strip(),) == column.names]
    keys = {_key(name + unit) for name in column.names for unit in ("", *column.units)}
    return exact or [i for i, field in enumerate(fields) if _key(field) in keys]


def split(lines: Iterator[str], delimiter: str) -> Iterator[list[str]]:
    """Return a reader of records, for which a run of spaces counts as one."""
    if delimiter == " ":
        lines = (line.strip() for line in lines)
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)


def _header(head: list[str], start: int, columns: Sequence[Column]) -> Header | None:
    """Return the header that begins on a line, if one does."""
    found = []
    for delimiter in _DELIMITERS:
        with contextlib.suppress(csv.Error):
            fields = next(split(iter(head[start:]), delimiter))
            places = [_places(fields, column) for column in columns]
            if all(places) and not (delimiter == " " and head[start].startswith("#")):
                found.append(Header(start + 1, delimiter, fields, places))
    if found and all(len(header.fields) == 1 for header in found):
        # A lone column is not split at its decimal commas.
        return next((header for header in found if header.delimiter == ";"), found[0])
    return next((header for header in found if len(header.fields) > 1), None)


def _is_data(line: str, header: Header) -> bool:
    with contextlib.suppress(csv.Error, IndexError):
        fields = next(split(iter([line]), header.delimiter))
        return all(re.match(_NUMERAL, fields[places[0]].strip()) for places in header.places)
    return False


def _no_header(head: list[str], columns: Sequence[Column]) -> ValueError:
    wanted = " and ".join("/".join(column.names) for column in columns)
    rows = [line.strip() for line in head if line.strip()]
    widest = max(rows[:5], key=lambda row: len(re.findall("[,;\t|]", row)))
    return ValueError(
        f"no header names the column{'s' * (len(columns) > 1)} {wanted}; the input has "
        f"{widest[:100]!r}. Name the columns with --columns, add a header, or start each line "
        "with the coordinates, separated by spaces"
    )


def find_header(
    lines: Iterator[str], columns: Sequence[Column], required: bool
) -> tuple[Header | None, list[str]]:
    """Return the header, or None for lines that start with coordinates; and the lines read."""
    bare = re.compile(r"\s*" + r"(?<!,)\s+".join([_NUMERAL] * len(columns)) + r"(\s|$)")
    head: list[str] = []
    content: list[str] = []
    header = None
    for line in lines:
        head.append(line)
        # Of two candidates the later wins, since a title may well mention the coordinates.
        starts = range(len(head) - 1, max(len(head) - 4, -1), -1)
        header = next(filter(None, (_header(head, i, columns) for i in starts)), header)
        if header and len(head) > header.line and _is_data(line, header):
            break
        if not header and not required and bare.match(line):
            before = head[-2] if len(head) > 1 and not head[-2].startswith("#") else ""
            if before.count("\t") == line.count("\t") > 0 and not re.search(r"\d", before):
                raise _no_header(head, columns)  # a table, whose columns may be in any order
            return None, head
        if line.strip() and not line.startswith("#"):
            content.append(line)
        if len(content) == _LOOK_AHEAD:
            break
    if header is None:
        if content and (required or len(content) > 1 or re.search("[,;|]", content[0])):
            raise _no_header(head, columns)
        return None, head
    for column, places in zip(columns, header.places, strict=True):
        if len(places) > 1:
            rivals = " and ".join(repr(header.fields[i]) for i in places)
            raise ValueError(
                f"line {header.line}: the columns {rivals} could each be {column.names[0]}: "
                "choose one with --columns, or rename the other"
            )
    if len({places[0] for places in header.places}) < len(columns):
        raise ValueError("--columns names the same column twice")
    return header, head
