"""The NTv2 format: records of 16 bytes, with angles in seconds and longitudes positive west."""

import struct
from functools import partial
from typing import BinaryIO

import numpy as np

from projections._transform.grids.grid import Lattice, Nodes, SubgridHeader

_RECORD = 16
_HEADER = 11 * _RECORD
_OVERVIEW = "8xi4x 16x 8xi4x 8x8s"  # NUM_OREC, NUM_FILE, GS_TYPE
_SUBGRID = "8s8s 8x8s 32x" + " 8xd" * 6 + " 8xi"


def read_ntv2(file: BinaryIO, size: int) -> list[SubgridHeader]:
    """Read the headers of the sub-grids in a file of `size` bytes, in either byte order."""

    def require_bytes(count: int, what: str) -> None:
        left = size - file.tell()
        if count > left:
            raise ValueError(f"it is truncated: {what} needs {count:,} bytes, and {left:,} remain")

    require_bytes(_HEADER, "its header")
    header = file.read(_HEADER)
    byte_order = "<" if header[8] == 11 else ">"
    records, count, unit = struct.unpack_from(byte_order + _OVERVIEW, header)
    if records != 11:
        raise ValueError("its NUM_OREC is not 11 in either byte order")
    if not unit.startswith(b"SECONDS"):
        raise ValueError(f"its GS_TYPE is {_text(unit)!r}, and only 'SECONDS' is supported")
    if count < 1:
        raise ValueError(f"its header counts {count} sub-grids")

    subgrids: list[SubgridHeader] = []
    index_by_name: dict[bytes, int] = {}
    for index in range(count):
        require_bytes(_HEADER, f"the header of sub-grid {index + 1} of {count}")
        fields = struct.unpack_from(byte_order + _SUBGRID, file.read(_HEADER))
        key, name, parent, *extent, node_count = fields
        if key != b"SUB_NAME":
            raise ValueError(f"sub-grid {index + 1} of {count} does not start with SUB_NAME")
        lattice = _lattice(*extent, node_count=node_count)
        require_bytes(node_count * _RECORD, f"sub-grid {_text(name)!r}")
        read_into = partial(_read_nodes, file.tell(), byte_order)
        subgrids.append(SubgridHeader(lattice, index_by_name.get(parent), "arc-second", read_into))
        index_by_name[name] = index
        file.seek(node_count * _RECORD, 1)
    return subgrids


def _read_nodes(offset: int, byte_order: str, file: BinaryIO, nodes: Nodes) -> None:
    file.seek(offset)
    for row in nodes:
        # A row runs from east to west. A node is the shift north, the shift west, and their errors.
        records = np.frombuffer(file.read(len(row) * _RECORD), byte_order + "f4").reshape(-1, 4)
        row[::-1, 0] = -records[:, 1]
        row[::-1, 1] = records[:, 0]
        row[np.isinf(row)] = np.nan


def _text(field: bytes) -> str:
    return field.decode("latin-1").strip(" \0")


def _lattice(
    south: float,
    north: float,
    east: float,
    west: float,
    lat_step: float,
    lon_step: float,
    *,
    node_count: int,
) -> Lattice:
    def count(span: float, step: float) -> int:
        if not (step > 0 and 0 <= span / step < 2**31):
            raise ValueError(f"a sub-grid spans {span:g}″ in steps of {step:g}″")
        return round(span / step) + 1

    columns, rows = count(west - east, lon_step), count(north - south, lat_step)
    if columns * rows != node_count:
        raise ValueError(f"a sub-grid of {columns} by {rows} nodes has a GS_COUNT of {node_count}")
    lattice = Lattice(-west / 3600, south / 3600, lon_step / 3600, lat_step / 3600, columns, rows)
    lattice.check()
    return lattice
