"""The rows of an input, each with its coordinates and the text that goes round its results."""

import csv
import io
import itertools
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from projections._cli.layout import Header, split

_LONGEST_FIELD = 2**24


class Row(NamedTuple):
    """A row is written out as `before`, then its results, then `after`."""

    line: int
    before: str
    cells: Sequence[str] | None = None
    """The coordinates; None for a row that is only copied, such as a title or a blank."""
    after: str = ""
    fault: str | None = None
    """Why it has no coordinates, if it should have."""
    after_failure: str | None = None
    """What takes the place of `after` if there are no results."""


def _ending(text: str) -> tuple[str, str]:
    """Split the end of the line off, and supply one if it has none."""
    body = text.removesuffix("\n").removesuffix("\r")
    return body, text[len(body) :] or "\n"


def bare_rows(lines: Iterable[str], count: int) -> Iterator[Row]:
    """Read lines as `proj` does: coordinates, which the results replace, and then anything."""
    for number, line in enumerate(lines, start=1):
        body, ending = _ending(line)
        words = body.split(maxsplit=count)
        if not words or words[0].startswith("#"):
            yield Row(number, body + ending)
            continue
        rest = words[count] if len(words) > count else ""
        rest = body[len(body.removesuffix(rest).rstrip()) :]
        fault = None if len(words) >= count else f"{count} coordinates are needed, not {body!r}"
        yield Row(number, "", words[:count], rest + ending, fault, f"\t{body}{ending}")


def _records(
    lines: Iterator[str], first: int, delimiter: str
) -> Iterator[tuple[int, str, list[str] | None]]:
    """Yield each record's line, its text, and its fields; or None if its quotes do not pair."""
    csv.field_size_limit(_LONGEST_FIELD)
    again: deque[str] = deque()
    taken: list[str] = []

    def feed() -> Iterator[str]:
        while line := again.popleft() if again else next(lines, ""):
            taken.append(line)
            yield line

    reader = split(feed(), delimiter)
    while True:
        try:
            fields: list[str] | None = next(reader)
        except StopIteration:
            return
        except csv.Error:
            # A stray quote spoils its own line, and must not swallow those after it.
            again.extendleft(reversed(taken[1:]))
            del taken[1:]
            fields, reader = None, split(feed(), delimiter)
        yield first, "".join(taken), fields
        first += len(taken)
        taken.clear()


def _joined(fields: Sequence[str], delimiter: str) -> str:
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerow([*fields, "."])
    return text.getvalue().removesuffix(f"{delimiter}.\r\n")


def _unused(name: str, fields: Sequence[str]) -> str:
    taken = {field.strip().casefold() for field in fields}
    candidates = itertools.chain([name], (f"{name}_{k}" for k in itertools.count(2)))
    return next(candidate for candidate in candidates if candidate not in taken)


def table_rows(lines: Iterator[str], header: Header, new_names: Sequence[str]) -> Iterator[Row]:
    """Read a table. Each row keeps its text, and gains the results as columns on the right."""
    for number in range(1, header.line):
        yield Row(number, next(lines))
    delimiter, width = header.delimiter, len(header.fields)
    places = [candidates[0] for candidates in header.places]
    records = _records(lines, header.line, delimiter)
    number, text, _ = next(records)
    body, last_ending = _ending(text)
    yield Row(
        number,
        delimiter.join([body, *(_unused(n, header.fields) for n in new_names)]) + last_ending,
    )

    for number, text, fields in records:
        body, ending = _ending(text)
        if fields is None:
            filler = delimiter * width
            yield Row(
                number, _joined([body], delimiter) + filler, (), ending, "its quotes do not pair"
            )
        elif not any(map(str.strip, fields)) or (fields == header.fields):
            yield Row(number, body + ending)
        elif any(map(str.strip, fields[width:])):
            fault = f"it has {len(fields)} fields, and the header has {width}"
            before, after = (_joined(part, delimiter) for part in (fields[:width], fields[width:]))
            yield Row(number, before + delimiter, (), delimiter + after + ending, fault)
        else:
            if len(fields) > width:
                body = _joined(fields[:width], delimiter)
            missing = [""] * (width - len(fields))
            fields += missing
            yield Row(
                number, body + delimiter * (len(missing) + 1), [fields[i] for i in places], ending
            )
