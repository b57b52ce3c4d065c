"""Packing a formula's constants for the machine code.

The numbers among the constants are passed as one array of doubles. Only their structure, the
"layout", is compiled in, so new parameters need no new compilation.
"""

from dataclasses import dataclass
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from auxcore._engines.doubles import NUMBER_TYPES
from auxcore._engines.namespace import SHARED_TYPES, Signal, Table


class Packed(NamedTuple):
    """A formula's constants, split into the data and the structure that is compiled in."""

    values: NDArray[np.float64]
    """Each number in turn, followed by the entries of the tables. In its turn, a table is given by
    its offset and length, and a signal by its address and length."""
    layout: Any
    """The same tuples with ``float`` for each number, and a marker for each table and signal."""
    kinds: tuple[type, ...]
    """The class of each tuple. Layouts that differ only in these classes compare equal."""


@dataclass(frozen=True, eq=False)
class TableLayout:
    """The marker for a table in a layout. It is compared by identity."""

    entry: Any
    """The layout of each entry."""


@cache
def _table_layout(entry: Any, kinds: tuple[type, ...]) -> TableLayout:
    """Return the same marker for all tables of one structure, so that layouts compare quickly."""
    return TableLayout(entry)


class _Packer:
    """A walk over nested constants, which collects their numbers, tuple classes and tables."""

    def __init__(self) -> None:
        self.numbers: list[Any] = []
        self.kinds: list[type] = []
        self.tables: list[tuple[int, list[Any]]] = []
        """Where each table's offset belongs among the numbers, and its entries."""

    def visit(self, item: Any) -> Any:
        """Add an item's numbers, and return its layout."""
        if isinstance(item, Table):
            return self._table(item)
        if isinstance(item, tuple):
            return self._shared(item) if type(item) in SHARED_TYPES else self._parts(item)
        if type(item) in NUMBER_TYPES:
            self.numbers.append(item)
            return float
        if isinstance(item, Signal):
            # An address has 47 bits, so a double holds it exactly.
            self.numbers += item.array.ctypes.data, len(item.array)
            return type(item)
        return item

    def _parts(self, item: tuple[Any, ...]) -> Any:
        self.kinds.append(type(item))
        parts: list[Any] = []
        for part in item:  # most are numbers, and a call for each would double the time
            if type(part) in NUMBER_TYPES:
                self.numbers.append(part)
                parts.append(float)
            else:
                parts.append(self.visit(part))
        return tuple.__new__(type(item), parts)

    def _table(self, table: Table) -> TableLayout:
        rows = _Packer()
        entry_layout = rows.visit(table[0]) if table else float
        layout = _table_layout(entry_layout, tuple(rows.kinds))
        for entry in table[1:]:
            rows.visit(entry)
        self.tables.append((len(self.numbers), rows.numbers))
        self.numbers += 0, len(table)  # `pack` fills in the offset
        return layout

    def _shared(self, item: tuple[Any, ...]) -> Any:
        """Add the numbers of a `shared` tuple, which is walked only when it is first met."""
        known = _SHARED_CACHE.get(id(item))
        if known is None:
            if len(_SHARED_CACHE) > 1024:
                _SHARED_CACHE.clear()
            packer = _Packer()
            layout = packer._parts(item)
            packer.numbers = list(map(float, packer.numbers))
            known = _SHARED_CACHE[id(item)] = packer, layout, item
        packer, layout, _ = known
        self.tables += [(len(self.numbers) + at, entries) for at, entries in packer.tables]
        self.numbers += packer.numbers
        self.kinds += packer.kinds
        return layout


_SHARED_CACHE: dict[int, tuple[_Packer, Any, object]] = {}
"""The packer and layout of each `shared` tuple by its id, and the tuple, so the id stays taken."""


def pack(constants: Any) -> Packed:
    """Flatten constants, so that new parameters are new data for the same machine code.

    The caller must keep the constants, since the data points into their signals.
    """
    packer = _Packer()
    layout, values = packer.visit(constants), packer.numbers
    for position, entries in packer.tables:
        values[position] = len(values)
        values += entries
    return Packed(np.fromiter(values, np.float64, len(values)), layout, tuple(packer.kinds))
