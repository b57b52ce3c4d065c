"""The row-by-row path: splitting any row into its coordinates and the text round its results."""

import csv
import io
import itertools
import warnings
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from projections._cli.columns import CoordinateColumn, hemisphere_letter
from projections._cli.empty_cells import has_empty_cell
from projections._cli.layout import InputLayout, csv_records
from projections._cli.number_format import NUMBER_START, normalize_signs
from projections._cli.plain_lines import split_plain_line
from projections._cli.references import why_ambiguous
from projections._cli.streams import MAX_LINE_LENGTH, LineReader
from projections._definitions.quoting import shortened


class InputRow(NamedTuple):
    """One row of the input. It is written out as `prefix`, then its results, then `suffix`."""

    line_number: int
    prefix: str
    cells: Sequence[str] | None = None
    """The text of each coordinate, and then of any date. It is None if the row is only copied."""
    suffix: str = ""
    error: str | None = None
    """Why the coordinates could not be found, in a row that should have them."""
    suffix_on_failure: str | None = None
    """What replaces `suffix` if the row has no results."""


def _split_line_ending(text: str) -> tuple[str, str]:
    """Return a line without its ending, and the ending. A line that has none is given a newline."""
    body = text.removesuffix("\n").removesuffix("\r")
    return body, text[len(body) :] or "\n"


def _warn_if_remark_is_hemisphere(cell: str, column: CoordinateColumn, remark: str) -> None:
    """Warn of a line such as "15 60 S", where reading the S as a remark may lose a sign."""
    letter = remark.strip()
    if column.hemispheres and letter == column.hemispheres[1] and cell[0].isdigit():
        # This is about the data, not a definition or a datum, so it is a plain `UserWarning`.
        warnings.warn(
            f"a lone {letter} after plain numbers is copied as a remark. If it is a hemisphere, "
            f"write it with no space, as in 12.5{letter}",
            stacklevel=1,
        )


def is_blank_or_comment(line: str) -> bool:
    """Tell whether a line is empty or starts with #, after any white space."""
    return line.lstrip()[:1] in ("", "#")


def columns_in_line_order(
    layout: InputLayout, columns: Sequence[CoordinateColumn]
) -> list[CoordinateColumn]:
    """Return the coordinates' columns in the order in which a plain line has them."""
    return [column for _, column in sorted(zip(layout.field_indices, columns, strict=True))]


def parse_plain_line(
    line_number: int, line: str, layout: InputLayout, columns: Sequence[CoordinateColumn]
) -> InputRow:
    """Read a line as `proj` does: the coordinates, which the results replace, and then any text."""
    body, ending = _split_line_ending(line)
    if is_blank_or_comment(body):
        return InputRow(line_number, body + ending)
    indices = [index for (index,) in layout.field_indices]
    in_line_order = columns_in_line_order(layout, columns)
    cells, remark = split_plain_line(body, in_line_order)
    whole_line = f"\t{body}{ending}"
    required_count = sum(not column.optional for column in columns)
    last_index = max(*indices, layout.date_index or 0)
    if has_empty_cell(body, layout.tabbed_cells, last_index + 1):
        error = f"a cell between its tabs is empty: {shortened(body)!r}"
        return InputRow(line_number, "", (), ending, error, suffix_on_failure=whole_line)
    if len(cells) < required_count:
        error = f"{required_count} coordinates are needed, not {shortened(body)!r}"
        return InputRow(line_number, "", (), ending, error, suffix_on_failure=whole_line)
    if columns[0].is_mgrs and (doubt := why_ambiguous(cells[0])):
        return InputRow(line_number, "", (), ending, doubt, suffix_on_failure=whole_line)
    _warn_if_remark_is_hemisphere(cells[-1], in_line_order[len(cells) - 1], remark)
    values = [] if layout.date_index is None else [*cells, *remark.split()]
    cells.append("0")  # This stands for a height, if the line lacks one.
    cells = [cells[index] for index in indices]
    if layout.date_index is not None:
        cells.append(values[layout.date_index] if layout.date_index < len(values) else "")
    return InputRow(line_number, "", cells, remark + ending, suffix_on_failure=whole_line)


def read_record(reader: LineReader, delimiter: str) -> tuple[str, list[str] | None]:
    """Read one record of a table, which may span lines. Return its text and its fields.

    The fields are None if its quotes do not pair.
    """
    lines_read: list[str] = []

    def read_lines() -> Iterator[str]:
        length = 0
        for line in reader:
            lines_read.append(line)
            yield line
            length += len(line)
            if length > MAX_LINE_LENGTH:
                return

    try:
        fields = next(csv_records(read_lines(), delimiter), [])
    except csv.Error:
        # A stray quote spoils its own line, and must not swallow those after it.
        reader.put_back(lines_read[1:])
        return lines_read[0], None
    return "".join(lines_read), fields


def _join_fields(fields: Sequence[str], delimiter: str) -> str:
    """Return fields as one record with no line ending, quoted where they need it."""
    text = io.StringIO()
    # Without the extra field, the writer would put quotes round a single empty field.
    csv.writer(text, delimiter=delimiter).writerow([*fields, "."])
    return text.getvalue().removesuffix(f"{delimiter}.\r\n")


def _unique_name(name: str, header: Sequence[str]) -> str:
    """Return a name that the header does not have yet: "x", or else "x_2", "x_3" and so on."""
    taken = {field.strip().casefold() for field in header}
    candidate, number = name, 1
    while candidate in taken:
        number += 1
        candidate = f"{name}_{number}"
    return candidate


def read_heading(reader: LineReader, layout: InputLayout, result_names: Sequence[str]) -> str:
    """Read a table's title and header, and return them with the results' names added."""
    title = "".join(itertools.islice(reader, layout.title_lines))
    if not layout.header or layout.delimiter is None:
        return title
    header_text, _ = read_record(reader, layout.delimiter)
    body, ending = _split_line_ending(header_text)
    new_names = [_unique_name(name, layout.header) for name in result_names]
    return title + layout.delimiter.join([body, *new_names]) + ending


def _with_hemisphere(angle: str, hemisphere_cell: str) -> str:
    """Append the hemisphere from its own field to an angle, unless the angle already says it."""
    angle = normalize_signs(angle)
    # Text that is no hemisphere is appended as it is, so that the angle is refused.
    letter = hemisphere_letter(hemisphere_cell) or hemisphere_cell.strip()
    if not angle or NUMBER_START.match(letter):
        return angle
    has_letter = letter in (angle[0].upper(), angle[-1].upper())
    has_minus_sign = letter in ("S", "W") and angle.startswith("-")
    if has_letter or has_minus_sign:
        return angle
    return f"{angle} {letter}"


def _coordinate_cells(fields: list[str], layout: InputLayout) -> list[str]:
    """Return the text of each coordinate, put together from all the fields that belong to it."""
    cells = []
    for indices in layout.field_indices:
        if indices:
            cells.append(" ".join([fields[i] for i in indices]))
        else:
            cells.append("0")
    for k, index in enumerate(layout.hemisphere_indices):
        if index is not None:
            cells[k] = _with_hemisphere(cells[k], fields[index])
    if layout.date_index is not None:
        cells.append(fields[layout.date_index])
    return cells


def _warn_if_quotes_join_rows(body: str, layout: InputLayout) -> None:
    """Warn of a record whose lines each look like a whole row, which two stray quotes may join."""
    lines = [line for line in body.splitlines() if line.strip()]
    if len(lines) < 2 or layout.field_count < 2:
        return
    if all(line.count(layout.delimiter or " ") + 1 >= layout.field_count for line in lines):
        warnings.warn(
            f"the quotes from {shortened(lines[0])!r} on make one row of {len(lines)} lines, "
            "though each has the fields of a whole row. If they are rows, remove the quotes",
            stacklevel=1,
        )


def _warn_of_short_row(layout: InputLayout) -> None:
    """Warn that a row lacks fields, where spaces separate them and so do not show which."""
    warnings.warn(
        f"a row has fewer than the {layout.field_count} fields of the {_model_row(layout)}, and "
        "the last are taken to be missing. If a name is two words, or follows a mark, give the "
        "coordinates' numbers with --columns; if a cell is blank, fill it",
        stacklevel=1,
    )


def _model_row(layout: InputLayout) -> str:
    """Name the row that says how many fields a table has."""
    return "header" if layout.header else "first row"


def parse_table_row(
    line_number: int, text: str, fields: list[str] | None, layout: InputLayout
) -> InputRow:
    """Read a record of a table. It keeps its text, and gains the results as columns on the right.

    `fields` is None if the record's quotes do not pair.
    """
    delimiter, field_count = layout.delimiter or " ", layout.field_count
    body, ending = _split_line_ending(text)
    if body.startswith("#") and (layout.hash_starts_comment or len(fields or ()) == 1):
        return InputRow(line_number, body + ending)
    if fields is None:
        prefix = _join_fields([body], delimiter) + delimiter * field_count
        return InputRow(line_number, prefix, (), ending, "its quotes do not pair")

    first_index = layout.field_indices[0][0]
    repeats_header = fields == layout.header and not NUMBER_START.match(fields[first_index])
    is_blank = not any(map(str.strip, fields))
    if repeats_header or is_blank:
        return InputRow(line_number, body + ending)

    _warn_if_quotes_join_rows(body, layout)
    if len(fields) > field_count:
        body = _join_fields(fields[:field_count], delimiter)
        extra_fields = fields[field_count:]
        if any(map(str.strip, extra_fields)):
            # The extra fields go after the results, which thus stay under their names.
            error = f"it has {len(fields)} fields, and the {_model_row(layout)} has {field_count}"
            suffix = delimiter + _join_fields(extra_fields, delimiter) + ending
            return InputRow(line_number, body + delimiter, (), suffix, error)
    elif len(fields) < field_count:
        has_coordinates = all(i < len(fields) for each in layout.field_indices for i in each[:1])
        if delimiter == " " and has_coordinates:  # Otherwise it is a bad row.
            _warn_of_short_row(layout)
        missing_count = field_count - len(fields)
        fields = fields + [""] * missing_count
        body += delimiter * missing_count
    return InputRow(line_number, body + delimiter, _coordinate_cells(fields, layout), ending)
