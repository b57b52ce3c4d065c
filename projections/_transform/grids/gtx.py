"""NOAA's GTX format: a header, then big-endian float32 heights in rows from the south."""

import struct
from typing import BinaryIO

import numpy as np

from projections._transform.grids.grid import Lattice, Nodes, SubgridHeader

_HEADER = struct.Struct(">ddddii")
_NODATA = np.float32(-88.8888)
_LARGEST_HEIGHT = 1000
"""Metres. PROJ takes a larger value for nodata too, as some agencies' files need."""


def read_gtx(file: BinaryIO, size: int, multiplier: float) -> list[SubgridHeader]:
    """Read the header of a file of `size` bytes, whose values times `multiplier` are metres."""
    if size < _HEADER.size:
        raise ValueError(
            f"it is truncated: its header needs {_HEADER.size} bytes, and it has {size}"
        )
    south, west, lat_step, lon_step, rows, columns = _HEADER.unpack(file.read(_HEADER.size))
    lattice = Lattice(west, south, lon_step, lat_step, columns, rows)
    lattice.check()
    needed = _HEADER.size + 4 * rows * columns
    if size != needed:
        fault = "truncated" if size < needed else "damaged"
        raise ValueError(
            f"it is {fault}: {columns} by {rows} nodes take {needed:,} bytes, and it has {size:,}"
        )

    def read_into(file: BinaryIO, nodes: Nodes) -> None:
        file.seek(_HEADER.size)
        for row in nodes[..., 0]:
            row[:] = np.frombuffer(file.read(4 * columns), ">f4")
            with np.errstate(all="ignore"):
                valid = (abs(row * multiplier) <= _LARGEST_HEIGHT) & (row != _NODATA)
            row[~valid] = np.nan

    return [SubgridHeader(lattice, None, "metre", read_into)]
