"""Reading an input as batches of coordinates, and writing the same rows with their results."""

import argparse
import io
import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple, TextIO

import numpy as np
from numpy.typing import NDArray

from projections._cli.bulk_formatting import format_results
from projections._cli.bulk_parsing import TextBlock
from projections._cli.columns import CoordinateColumn, match_names
from projections._cli.date_column import EPOCH, find_date_index, warn_of_unread_dates
from projections._cli.empty_cells import count_tabbed_cells
from projections._cli.layout import csv_records
from projections._cli.layout_detection import detect_layout
from projections._cli.messages import RowReporter
from projections._cli.nmea import why_nmea
from projections._cli.number_format import NumberFormat, value_range
from projections._cli.point_numbers import warn_of_point_numbers
from projections._cli.references import read_cells, why_ambiguous, why_cut_short
from projections._cli.rows import (
    InputRow,
    parse_plain_line,
    parse_table_row,
    read_heading,
    read_record,
)
from projections._cli.sampling import first_lines, sample_rows
from projections._cli.streams import LineReader

_DECIMAL_MARKS = {"point": ".", "comma": ","}


class RowBatch(NamedTuple):
    """Consecutive rows of the input, and their coordinates."""

    values: NDArray[np.float64]
    """The shape is (coordinates, rows). A row that has no coordinates has NaN.

    An MGRS reference gives two coordinates, the longitude and the latitude. Any dates are last.
    """
    errors: dict[int, str]
    """Why a row could not be read, by its index in the batch."""
    line_numbers: Sequence[int]
    prefixes: list[str]
    """The text that goes before each row's results."""
    suffixes: list[str]
    """The text that goes after each row's results."""
    get_row: Callable[[int], InputRow]
    """Returns the row at an index, as the row-by-row path reads it."""


class PointFile:
    """The points of a text input, or of --point, which are read a batch at a time."""

    def __init__(
        self,
        source: TextIO,
        columns: Sequence[CoordinateColumn],
        options: argparse.Namespace,
        depends_on_time: Callable[[], bool] | None = None,
    ) -> None:
        """Find the layout. Dates are looked for only if `depends_on_time` is given."""
        if options.columns:
            columns = [
                column._replace(names=(name,), optional=False)
                for column, name in zip(columns, options.columns, strict=False)
            ]
        self._reader = LineReader(source)
        self._columns = columns
        """The coordinates."""
        self._point = options.point
        self._layout = detect_layout(self._reader, columns, chosen_by_user=bool(options.columns))
        lines = first_lines(self._reader, self._layout)
        if self._layout.delimiter is None:
            self._layout = self._layout._replace(tabbed_cells=count_tabbed_cells(lines))
        if depends_on_time and not options.point:
            self._take_dates_from(find_date_index(self._layout, options, depends_on_time))
        self._cell_columns = [*self._columns, EPOCH] if self.has_dates else self._columns
        """The coordinates, and then the date if the points have one."""
        # Unless a header or the user says otherwise, a reference may run on into the next field.
        has_clear_fields = options.columns or (
            self._layout.header and self._layout.delimiter != " "
        )
        self._may_split_references = columns[0].is_mgrs and not has_clear_fields
        self._number_format = NumberFormat(
            _DECIMAL_MARKS.get(options.decimal_mark),
            self._layout.delimiter,
            getattr(options, "decimals", None),  # The command `check` has no such option.
        )
        self._check_first_rows(lines, options, depends_on_time)

    def _take_dates_from(self, index: int | None) -> None:
        """Add the field of the dates to the layout. It may be where a height was expected."""
        layout, columns = self._layout, self._columns
        date_indices = [index, *match_names(layout.header, EPOCH)]
        if columns[-1].optional and any(i in date_indices for i in layout.field_indices[-1]):
            self._columns = columns[:-1]
            layout = layout._replace(
                field_indices=layout.field_indices[:-1],
                hemisphere_indices=layout.hemisphere_indices[:-1],
            )
        if index is not None and any(index in indices for indices in layout.field_indices):
            raise ValueError(
                f"the column {index + 1} cannot hold both a coordinate and the epoch. Give the "
                "coordinates' columns with --columns"
            )
        self._layout = layout._replace(date_index=index)

    def _check_first_rows(
        self,
        lines: Sequence[str],
        options: argparse.Namespace,
        depends_on_time: Callable[[], bool] | None,
    ) -> None:
        """Refuse an input in NMEA's form, and warn of one that has a second reading."""
        layout, columns = self._layout, self._columns
        rows, points = sample_rows(lines, layout, columns)
        faults = [why_nmea(cells, columns) for cells in points]
        if faults and all(faults):
            raise ValueError(faults[0])
        if not (options.columns or layout.header or columns[0].is_mgrs):
            required_count = sum(not column.optional for column in columns)
            warn_of_point_numbers(rows, required_count, self.coordinate_count)
        if depends_on_time and not self.has_dates and options.epoch is None:
            warn_of_unread_dates(layout, rows, depends_on_time, bool(options.columns))

    @property
    def has_dates(self) -> bool:
        """Whether each point has its own date."""
        return self._layout.date_index is not None

    @property
    def header(self) -> Sequence[str]:
        """The names of all the fields. It is empty if the input gives none."""
        return self._layout.header

    @property
    def coordinate_names(self) -> list[str]:
        """The input's name for each coordinate that it has, or "" where it gives none."""
        if not self.header:
            return [""] * self.coordinate_count
        indices = [each[0] for each in self._layout.field_indices if each]
        return [self.header[i] if i < len(self.header) else "" for i in indices]

    @property
    def coordinate_count(self) -> int:
        """How many of the columns the input has. It may lack an optional one."""
        if self._point:
            return len(self._point)
        return sum(1 for indices in self._layout.field_indices if indices)

    def read_heading(self, result_names: Sequence[str]) -> str:
        """Read the title and the header, and return them with the results' names added."""
        return read_heading(self._reader, self._layout, result_names)

    def read_batches(self) -> Iterator[RowBatch]:
        """Yield all the rows under the heading, which must have been read."""
        if self._point:
            cells = [*self._point, "0"][: len(self._columns)]  # A height that is not given is 0.
            as_given = f"\t{' '.join(self._point)}\n"
            doubt = why_ambiguous(cells[0]) if self._columns[0].is_mgrs else None
            yield self._batch_of([InputRow(1, "", cells, "\n", doubt, suffix_on_failure=as_given)])
        while text := self._reader.read_block():
            batch = None if self._columns[0].is_mgrs else self._read_in_bulk(text)
            if batch is None:
                batch = self._read_row_by_row(text)
            yield batch

    def format_batch(
        self,
        batch: RowBatch,
        results: NDArray[np.float64],
        explain_failure: Callable[..., str],
        reporter: RowReporter,
        references: Sequence[str] | None = None,
    ) -> str:
        """Return the text of the rows with their results, and report the rows that have none.

        `references`, if given, are written in place of the first two results.
        """
        number_format = self._number_format
        delimiter = self._layout.delimiter or "\t"
        # Where spaces separate the fields, an empty result would not be seen.
        placeholder = "*" if self._layout.delimiter in (" ", None) else ""
        if references is None:
            no_results = delimiter.join([placeholder] * len(results))
            texts, is_done = format_results(
                results, number_format.decimals, number_format.decimal_mark or ".", delimiter
            )
        else:
            no_results = delimiter.join([placeholder] * (len(results) - 1))
            heights = [map(self._format_field, values) for values in results[2:].tolist()]
            texts = list(map(delimiter.join, zip(references, *heights, strict=True)))
            is_done = ~np.isnan(results[0])
        for i in np.flatnonzero(~is_done).tolist():
            if not math.isnan(results[0, i]):
                texts[i] = delimiter.join(map(self._format_field, results[:, i].tolist()))
                continue
            row = batch.get_row(i)
            batch.prefixes[i] = row.prefix
            batch.suffixes[i] = row.suffix_on_failure or row.suffix
            if row.cells is None:  # The row is only copied.
                texts[i] = ""
            else:
                texts[i] = no_results
                reason = batch.errors.get(i) or explain_failure(*batch.values[:, i].tolist())
                reporter.report_bad_row(row.line_number, reason)

        pieces = [""] * (3 * len(texts))
        pieces[0::3], pieces[1::3], pieces[2::3] = batch.prefixes, texts, batch.suffixes
        return "".join(pieces)

    def _format_field(self, value: float) -> str:
        text = self._number_format.format(value)
        if self._layout.delimiter == "," and "," in text:
            return f'"{text}"'
        return text

    def _cells_with_columns(
        self, rows: Iterable[InputRow]
    ) -> Iterator[tuple[str, CoordinateColumn]]:
        for row in rows:
            if row.cells:
                yield from zip(row.cells, self._cell_columns, strict=False)

    def _parse_row_into(self, batch: RowBatch, i: int, row: InputRow) -> None:
        """Store a row at index `i` of a batch: its coordinates and its text, or else its error."""
        batch.values[:, i] = math.nan
        if row.error:
            batch.errors[i] = row.error
        elif row.cells and (fault := why_nmea(row.cells, self._columns)):
            batch.errors[i] = fault
        elif row.cells:
            values = []
            for cell, column in zip(row.cells, self._cell_columns, strict=True):
                if column.is_mgrs:  # `_read_references` reads these for the whole batch.
                    values.append(math.nan)
                    continue
                try:
                    values.append(self._number_format.parse_in_range(cell, column))
                except ValueError as error:
                    batch.errors[i] = f"{column.names[0]}: {error}"
                    return
            batch.values[:, i] = values
        batch.prefixes[i], batch.suffixes[i] = row.prefix, row.suffix

    def _batch_of(self, rows: list[InputRow]) -> RowBatch:
        self._number_format.detect_decimal_mark(self._cells_with_columns(rows))
        batch = RowBatch(
            values=np.empty((len(self._cell_columns), len(rows))),
            errors={},
            line_numbers=[row.line_number for row in rows],
            prefixes=[""] * len(rows),
            suffixes=[""] * len(rows),
            get_row=rows.__getitem__,
        )
        for i, row in enumerate(rows):
            self._parse_row_into(batch, i, row)
        if self._columns[0].is_mgrs:
            return self._read_references(batch, rows)
        return batch

    def _read_references(self, batch: RowBatch, rows: list[InputRow]) -> RowBatch:
        """Return a batch with a longitude and a latitude in place of its first column."""
        cells = {
            i: row.cells[0] for i, row in enumerate(rows) if row.cells and i not in batch.errors
        }
        indices = list(cells)
        values = np.insert(batch.values, 0, math.nan, axis=0)
        values[0, indices], values[1, indices], faults = read_cells(list(cells.values()))
        for k, fault in faults.items():
            batch.errors[indices[k]] = f"{self._columns[0].names[0]}: {fault}"
        return batch._replace(values=values)

    def _read_row_by_row(self, text: str) -> RowBatch:
        """Read a block's rows one at a time."""
        reader, layout = self._reader, self._layout
        # The lines go back to the reader, since the last record may continue beyond the block.
        lines = io.StringIO(text, newline="").readlines()
        reader.line_count += len(lines)
        last_line_number = reader.line_count
        reader.put_back(lines)
        rows = []
        while reader.line_count < last_line_number:
            line_number = reader.line_count + 1
            if layout.delimiter is None:
                rows.append(parse_plain_line(line_number, next(reader), layout, self._columns))
            else:
                record, fields = read_record(reader, layout.delimiter)
                row = parse_table_row(line_number, record, fields, layout)
                if self._may_split_references and fields and row.cells and row.cells[0]:
                    row = row._replace(error=why_cut_short(fields[layout.field_indices[0][0] :]))
                rows.append(row)
        return self._batch_of(rows)

    def _read_in_bulk(self, text: str) -> RowBatch | None:
        """Read a block's simple rows with NumPy, and the others one at a time.

        Return None if the whole block needs the row-by-row path.
        """
        layout, number_format = self._layout, self._number_format
        block = TextBlock(text)
        if not block.find_cells(layout, last_is_optional=self._columns[-1].optional):
            return None
        first_line_number = self._reader.line_count + 1
        line_numbers = range(first_line_number, first_line_number + len(block.line_starts))
        self._reader.line_count += len(line_numbers)

        def get_row(i: int) -> InputRow:
            line = block.text[block.line_starts[i] : block.line_stops[i]]
            if layout.delimiter is None:
                return parse_plain_line(line_numbers[i], line, layout, self._columns)
            fields = next(csv_records(iter([line]), layout.delimiter))
            return parse_table_row(line_numbers[i], line, fields, layout)

        values, is_parsed = block.parse_numbers(number_format.decimal_mark)
        if number_format.decimal_mark is None and not is_parsed.all():
            unparsed_rows = map(get_row, np.flatnonzero(~is_parsed).tolist())
            number_format.detect_decimal_mark(self._cells_with_columns(unparsed_rows))
            decimal_mark = number_format.decimal_mark or number_format.presumed_mark
            values, is_parsed = block.parse_numbers(decimal_mark)

        # The row-by-row path says what is wrong with these rows.
        for k, column in enumerate(self._cell_columns):
            least, greatest = value_range(column)
            is_parsed &= (least <= values[k]) & (values[k] <= greatest)
            if column.hemispheres == "EW":
                is_parsed &= ~block.has_padded_digits(k)

        if layout.delimiter is None:
            prefixes = [""] * len(line_numbers)
            coordinates = block.cells[: len(self._columns)]  # A date stays in the remark.
            cell_stops = [spans.stops for spans in coordinates if spans is not None]
            suffix_starts = np.max(cell_stops, axis=0)
        else:
            prefixes = block.substrings(block.line_starts, block.content_stops, layout.delimiter)
            suffix_starts = block.content_stops
        suffixes = block.substrings(suffix_starts, block.line_stops)
        batch = RowBatch(values, {}, line_numbers, prefixes, suffixes, get_row)
        for i in np.flatnonzero(~is_parsed).tolist():
            self._parse_row_into(batch, i, get_row(i))
        return batch
