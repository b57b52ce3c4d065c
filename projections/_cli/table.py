"""An input as batches of numbers, and the same rows written out with their results."""

import argparse
import itertools
import math
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple, TextIO

import numpy as np
from numpy.typing import NDArray

from projections._cli.layout import find_header
from projections._cli.numerals import Column, Numerals
from projections._cli.rows import Row, bare_rows, table_rows
from projections._cli.streams import Messages

_BATCH_ROWS = 10_000
_BATCH_CHARACTERS = 2**22


class Batch(NamedTuple):
    """Some rows, and their coordinates: NaN where there are none."""

    rows: list[Row]
    values: NDArray[np.float64]
    faults: dict[int, str]
    """By place in `rows`."""


class Table:
    """The points of a text, read a batch at a time."""

    def __init__(
        self,
        source: TextIO,
        columns: Sequence[Column],
        new_names: Sequence[str],
        options: argparse.Namespace,
    ) -> None:
        if options.columns:
            columns = [
                c._replace(names=(name,)) for c, name in zip(columns, options.columns, strict=True)
            ]
        header, head = find_header(iter(source), columns, required=bool(options.columns))
        lines = itertools.chain(head, source)
        self._rows = (
            table_rows(lines, header, new_names) if header else bare_rows(lines, len(columns))
        )
        self._delimiter = header.delimiter if header else None
        mark = {"point": ".", "comma": ","}.get(options.decimal_mark)
        self._numerals = Numerals(mark, self._delimiter, getattr(options, "decimals", None))
        self._columns = columns
        self._batch_rows = 1 if source.isatty() else _BATCH_ROWS

    def _next_rows(self) -> list[Row]:
        rows, characters = [], 0
        for row in itertools.islice(self._rows, self._batch_rows):
            rows.append(row)
            characters += len(row.before) + len(row.after)
            if characters > _BATCH_CHARACTERS:
                break
        return rows

    def batches(self) -> Iterator[Batch]:
        """Yield all the rows."""
        columns, read = self._columns, self._numerals.read
        while rows := self._next_rows():
            self._numerals.learn(
                pair for row in rows for pair in zip(row.cells or (), columns, strict=False)
            )
            values = [[math.nan] * len(rows) for _ in columns]
            faults = {i: row.fault for i, row in enumerate(rows) if row.fault}
            for k, column in enumerate(columns):
                for i, row in enumerate(rows):
                    if row.cells and i not in faults:
                        try:
                            values[k][i] = read(row.cells[k], column)
                        except ValueError as error:
                            faults[i] = f"{column.names[0]}: {error}"
            yield Batch(rows, np.array(values), faults)

    def _result(self, value: float) -> str:
        text = self._numerals.write(value)
        return f'"{text}"' if self._delimiter == "," and "," in text else text

    def text(
        self,
        batch: Batch,
        results: NDArray[np.float64],
        explain: Callable[..., str],
        messages: Messages,
    ) -> str:
        """Return the rows with their results, and complain of those that have none."""
        delimiter = self._delimiter or "\t"
        nothing = delimiter.join(
            ["" if delimiter != " " and self._delimiter else "*"] * len(results)
        )
        pieces = []
        for i, (row, result) in enumerate(zip(batch.rows, results.T.tolist(), strict=True)):
            if row.cells is None:
                pieces.append(row.before)
            elif math.isnan(result[0]):
                messages.complain(
                    row.line, batch.faults.get(i) or explain(*batch.values[:, i].tolist())
                )
                pieces += row.before, nothing, row.after_failure or row.after
            else:
                pieces += row.before, delimiter.join(map(self._result, result)), row.after
        return "".join(pieces)
