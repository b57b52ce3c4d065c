"""The footprints of the target's pixels in the source, over which `average` takes its means.

A footprint is the quadrilateral of the pixel's corners. A pixel that is too bent for that, as round
a pole or across the edge of a map, is cut into quarters, again and again.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from auxcore._formula_api import Namespace, Real
from auxcore._runtime import Formula, Kernel
from projections.raster._overlaps import FOOTPRINT_SUMS, near_centre
from projections.raster._positions import Mapping, TargetTile
from projections.raster._types import Array

_MAX_TWIST, _MAX_BEND = 0.02, 0.003
"""As shares of a footprint's size: how far it may be from a parallelogram, and its centre from the
middle of its corners."""
_MAX_HALVINGS = 5
_SPECK = 1e-4
"""In source pixels. The smallest pieces, if still bent, shrink to a square of this size."""
_NO_OVERLAP = 1e-7
"""A footprint that has values in a smaller share than this only touches them."""


def _centre_if_flat(xp: Namespace, constants: tuple[Real], *points: Real) -> tuple[Real]:
    """Return the centre's column if a footprint is nearly a parallelogram, and else NaN."""
    centre_u, centre_v, *corners = points
    u, v = near_centre(xp, *constants, centre_u, tuple(corners[:4])), corners[4:]
    size = xp.norm(u[2] - u[0], v[2] - v[0]) + xp.norm(u[3] - u[1], v[3] - v[1])
    is_flat = size > 0
    for centre, (first, second, third, fourth) in (centre_u, u), (centre_v, v):
        # Each axis is also judged by its own extent, since a footprint may be long and thin.
        extent = xp.minimum(size / 2, abs(third - first) + abs(fourth - second)) + 1e-5
        is_flat &= abs(first - second + third - fourth) <= _MAX_TWIST * extent
        is_flat &= abs((first + second + third + fourth) / 4 - centre) <= _MAX_BEND * extent
    return (xp.nan_unless(is_flat, centre_u),)


CENTRE_IF_FLAT = Formula(_centre_if_flat, 10, 1)


def _is_all_flat(mapping: Mapping, tile: TargetTile) -> bool:
    """Tell whether a tile's polynomial shows that all its pixels would pass `_centre_if_flat`."""
    if tile.coefficients is None or not mapping.source.is_even:
        return False
    # By Markov's inequalities, no slope or curvature of a Chebyshev polynomial exceeds these.
    squares = np.arange(tile.coefficients.shape[-1]) ** 2
    down, across = (
        np.array([squares**0, squares * step, squares * (squares - 1) / 3 * step**2])
        for step in 2 / np.array(tile.box.shape)
    )
    sizes = abs(tile.coefficients)
    # For the column and the row, [i, j] bounds the derivative of order i down and j across.
    most = down @ sizes @ across.T
    least_down = 2 * sizes[:, 1, 0] * down[1, 1] - most[:, 1, 0]
    least_across = 2 * sizes[:, 0, 1] * across[1, 1] - most[:, 0, 1]
    extent = np.maximum(least_down, least_across)
    twist, bend = most[:, 1, 1], (most[:, 2, 0] + most[:, 0, 2]) / 8
    return bool(np.all((twist < _MAX_TWIST * extent) & (bend < _MAX_BEND * extent)))


class Footprints(NamedTuple):
    """The footprints of a tile's pixels. Each set is the points of `FOOTPRINT_SUMS`."""

    shape: tuple[int, int]
    whole: list[Array]
    """One for each corner of the tile's pixels, up to the last pixel's first. The centre's column
    is NaN for those that are bent or are not pixels."""
    pieces: list[Array]
    """The pieces of the bent ones."""
    owners: Any
    """For each piece, the index of its pixel in `whole`."""
    shares: Array
    """For each piece, its share of its pixel."""

    @staticmethod
    def of(mapping: Mapping, tile: TargetTile, centre_if_flat: Kernel) -> "Footprints":
        """Work out a tile's footprints. The kernel is that of `CENTRE_IF_FLAT`."""
        height, width = tile.box.shape
        # With a spare column, each corner of all the pixels is a plain slice of one flat array.
        count = height * (width + 1) - 1
        corners = [
            positions.ravel()[first : first + count]
            for positions in mapping.positions(tile, of_corners=True)
            for first in (0, 1, width + 2, width + 1)
        ]
        if _is_all_flat(mapping, tile):
            flat, bent = (corners[0] + corners[2]) / 2, np.empty(0, np.intp)
            flat[width :: width + 1] = np.nan
        else:
            centres = np.full((2, height, width + 1), np.nan)
            centres[0, :, :width], centres[1, :, :width] = mapping.positions(tile)
            centre_u, centre_v = centres.reshape(2, -1)[:, :count]
            flat = np.empty(count)
            centre_if_flat.block([centre_u, centre_v, *corners], [flat])
            bent = np.flatnonzero(np.isnan(flat) & ~np.isnan(centre_u))
        rows, columns = np.divmod(bent, width + 1)
        first_corners = columns + tile.box.column_start, rows + tile.box.row_start
        pieces = _pieces(mapping, centre_if_flat, bent, *first_corners)
        return Footprints((height, width), [flat, *corners], *pieces)

    def best_run_length(self) -> int:
        """Return the key of `FOOTPRINT_SUMS` that reads a typical footprint's rows the fastest."""
        height, width = self.shape
        middle = height // 2 * (width + 1) + width // 2
        first, second, _, fourth = np.reshape([each[middle] for each in self.whole[1:]], (2, 4)).T
        (across_u, across_v), (down_u, down_v) = second - first, fourth - first
        area, rise = abs(across_u * down_v - across_v * down_u), max(abs(across_v), abs(down_v))
        columns = math.ceil(area / rise) + 1 if 0 < area < math.inf else 1
        # Starting a run costs about as much as one more pixel.
        return min(FOOTPRINT_SUMS, key=lambda length: math.ceil(columns / length) * (length + 1))

    def means(self, sums: Kernel, band: float) -> Array:
        """Return each pixel's mean in a band. The kernel is one of `FOOTPRINT_SUMS`."""
        height, width = self.shape
        results = np.zeros((2, height * (width + 1)))
        count = len(self.whole[0])
        sums.block([np.full(count, band), *self.whole], list(results[:, :count]))
        if len(self.owners):
            of_pieces = np.empty((2, len(self.owners)))
            sums.block([np.full(len(self.owners), band), *self.pieces], list(of_pieces))
            for result, part in zip(results, of_pieces, strict=True):
                result += np.bincount(self.owners, part * self.shares, len(result))
        totals, shares = results.reshape(2, height, width + 1)[:, :, :width]
        shares[shares <= _NO_OVERLAP] = np.nan
        return np.asarray(totals / shares)

    def corner_positions(self, turn: int) -> tuple[Array, Array]:
        """Return the columns and the rows of the corners, with a row of four for each footprint."""
        centre, *corners = (
            np.concatenate(pair) for pair in zip(self.whole, self.pieces, strict=True)
        )
        counts = ~np.isnan(centre)
        columns, rows = np.stack(corners)[:, counts].reshape(2, 4, -1)
        if turn:
            columns -= turn * np.rint((columns - centre[counts]) / turn)
        return columns.T, rows.T


def _pieces(
    mapping: Mapping, centre_if_flat: Kernel, owners: Any, columns: Any, rows: Any
) -> tuple[list[Array], Any, Array]:
    """Cut pixels, given by their first corners, into pieces that are flat enough."""
    found, found_owners, shares = [np.empty((9, 0))], [owners[:0]], [np.empty(0)]
    across, down = np.array([[0.5, 0, 1, 1, 0], [0.5, 0, 0, 1, 1]])[..., None]
    for halvings in range(1, _MAX_HALVINGS + 1):
        if not len(owners):
            break
        side = 0.5**halvings
        columns = (columns + side * across[1:]).ravel()
        rows = (rows + side * down[1:]).ravel()
        owners = np.tile(owners, 4)
        u, v = map(np.ascontiguousarray, mapping.exact(columns + side * across, rows + side * down))
        flat = np.empty(len(owners))
        centre_if_flat.block([u[0], v[0], *u[1:], *v[1:]], [flat])
        is_bent = np.isnan(flat)
        if halvings == _MAX_HALVINGS:
            u[1:, is_bent] = u[0, is_bent] + _SPECK * across[1:]
            v[1:, is_bent] = v[0, is_bent] + _SPECK * down[1:]
            is_bent[:] = False
        found.append(np.vstack([u, v[1:]])[:, ~is_bent])
        found_owners.append(owners[~is_bent])
        shares.append(np.full(len(found_owners[-1]), side * side))
        # A piece that is wholly off the map is dropped.
        again = is_bent & ~np.isnan(u).all(axis=0)
        columns, rows, owners = columns[again], rows[again], owners[again]
    pieces = np.ascontiguousarray(np.hstack(found))
    return list(pieces), np.concatenate(found_owners), np.concatenate(shares)
