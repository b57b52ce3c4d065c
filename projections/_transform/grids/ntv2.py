"""The NTv2 format: records of 16 bytes, with angles in seconds and longitudes positive west."""

import struct
from typing import BinaryIO

import numpy as np

from projections._transform.grids.grid import Lattice, Layer

_RECORD = 16
_HEADER = 11 * _RECORD
_OVERVIEW = "8xi4x 16x 8xi4x 8x8s"  # NUM_OREC, NUM_FILE, GS_TYPE
_SUBGRID = "8s8s 8x8s 32x" + " 8xd" * 6 + " 8xi"


def read_ntv2(file: BinaryIO, size: int) -> list[Layer]:
    """Read the sub-grids of a file of `size` bytes, in either byte order."""

    def take(count: int, what: str) -> bytes:
        left = size - file.tell()
        if count > left:
            raise ValueError(f"it is truncated: {what} needs {count:,} bytes, and {left:,} remain")
        return file.read(count)

    header = take(_HEADER, "its header")
    order = "<" if header[8] == 11 else ">"
    records, count, unit = struct.unpack_from(order + _OVERVIEW, header)
    if records != 11:
        raise ValueError("its NUM_OREC is not 11 in either byte order")
    if not unit.startswith(b"SECONDS"):
        raise ValueError(f"its GS_TYPE is {_text(unit)!r}, and only 'SECONDS' is supported")
    if count < 1:
        raise ValueError(f"its header counts {count} sub-grids")

    layers: list[Layer] = []
    indices: dict[bytes, int] = {}
    for index in range(count):
        header = take(_HEADER, f"the header of sub-grid {index + 1} of {count}")
        key, name, parent, *extent, nodes = struct.unpack_from(order + _SUBGRID, header)
        if key != b"SUB_NAME":
            raise ValueError(f"sub-grid {index + 1} of {count} does not start with SUB_NAME")
        lattice = _lattice(*extent, nodes=nodes)
        data = take(nodes * _RECORD, f"sub-grid {_text(name)!r}")
        # Rows run from east to west. A node is the shift north, the shift west, and their errors.
        table = np.frombuffer(data, order + "f4").reshape(lattice.rows, lattice.columns, 4)
        shifts = table[:, ::-1, 1::-1].astype(np.float32, order="C")
        shifts[..., 0] = -shifts[..., 0]
        layers.append(Layer(lattice, shifts, "arc-second", indices.get(parent)))
        indices[name] = index
    return layers


def _text(field: bytes) -> str:
    return field.decode("latin-1").strip(" \0")


def _lattice(
    south: float, north: float, east: float, west: float, dlat: float, dlon: float, *, nodes: int
) -> Lattice:
    def count(span: float, step: float) -> int:
        if not (step > 0 and 0 <= span / step < 2**31):
            raise ValueError(f"a sub-grid spans {span:g}″ in steps of {step:g}″")
        return round(span / step) + 1

    columns, rows = count(west - east, dlon), count(north - south, dlat)
    if columns * rows != nodes:
        raise ValueError(f"a sub-grid of {columns} by {rows} nodes has a GS_COUNT of {nodes}")
    lattice = Lattice(-west / 3600, south / 3600, dlon / 3600, dlat / 3600, columns, rows)
    lattice.check()
    return lattice
