"""Where in the source each pixel of the target lies.

The target is divided into tiles, which are anchored to its first pixel. Where the route is smooth,
a tile's positions are a polynomial, which is fitted to exact ones at 10 × 10 Chebyshev points. It
is used only if its two highest orders, and any more that it drops, are far below 10⁻⁶ of a pixel.
Other tiles, as by a pole, a seam or a horizon, have every position computed. A tile is always
worked out whole and in the same way, so its positions do not depend on chunks or threads.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial.chebyshev import chebpts2, chebvander

from projections.raster._pixels import PixelGrid
from projections.raster._route import RouteToSource
from projections.raster._types import Array, Box

TILE_SIDE = 256
_ORDER = 10
_NODES = chebpts2(_ORDER)
"""They include the tile's edges, so no kink can lie beyond the outermost."""
_TO_COEFFICIENTS = np.linalg.inv(chebvander(_NODES, _ORDER - 1))
_ORDER_OF_TERM = np.maximum.outer(np.arange(_ORDER), np.arange(_ORDER)).reshape(-1, 1)
_IS_LEFT_OUT = (np.arange(1, _ORDER - 1) <= _ORDER_OF_TERM).astype(float)
"""Which terms a polynomial leaves out if it has 1, 2, … orders. The last two are never kept."""
_MAX_HIGH_ORDERS = 2e-7
"""In pixels of the source."""


class TargetTile(NamedTuple):
    """Some pixels of the target, and their polynomial if one serves."""

    box: Box
    coefficients: Array | None
    """For the even columns, and for the even rows."""
    bounds: tuple[float, float, float, float] | None
    """The least and greatest row, and then column, that the polynomial can give."""


class Mapping(NamedTuple):
    """From positions in the target to positions in the source."""

    source: PixelGrid
    target: PixelGrid
    route: RouteToSource

    def exact(self, columns: Array, rows: Array) -> tuple[Array, Array]:
        """Return the source's columns and rows at the target's, which broadcast."""
        return positions_at(self.source, self.route, *self.target.xy_at(columns, rows))

    def tiles(self, boxes: list[Box]) -> list[TargetTile]:
        """Fit the polynomial of each box, from edge to edge, and check it."""
        target, source = self.target, self.source
        if not (self.route.is_smooth and target.is_even):
            return [TargetTile(box, None, None) for box in boxes]

        row_start, row_stop, column_start, column_stop = np.transpose(boxes)[..., None, None]
        shares = (_NODES + 1) / 2
        columns = column_start + (column_stop - column_start) * shares
        rows = row_start + (row_stop - row_start) * shares[:, None]
        at_nodes = source.even_positions(*self.route.to_source(*target.xy_at(columns, rows)))
        nodes = np.stack(at_nodes, axis=1)
        # The fit is made about one node, so that its rounding errors are those of small numbers.
        origin = nodes[..., :1, :1]
        with np.errstate(invalid="ignore"):
            coefficients = _TO_COEFFICIENTS @ (nodes - origin) @ _TO_COEFFICIENTS.T
            coefficients[..., :1, :1] += origin
            sizes = abs(coefficients)
            sizes[..., 0, 0] = 0
            left_out = (sizes.reshape(-1, 2, _ORDER**2) @ _IS_LEFT_OUT).max(axis=1)
            suffices = left_out <= self._allowed_error
            middles, reaches = coefficients[..., 0, 0], sizes.sum(axis=(-2, -1))
            ranges = np.stack([middles - reaches, middles + reaches], axis=-1)
        bounds = np.hstack(
            [source.rows.from_even(ranges[:, 1]), source.columns.from_even(ranges[:, 0])]
        )
        tiles = [TargetTile(box, None, None) for box in boxes]
        # A linear polynomial is kept whole, however small its terms, since it costs nothing.
        orders = np.maximum(suffices.argmax(axis=1) + 1, 2).tolist()
        for k in np.flatnonzero(suffices[:, -1]).tolist():
            kept = np.ascontiguousarray(coefficients[k, :, : orders[k], : orders[k]])
            tiles[k] = TargetTile(boxes[k], kept, tuple(bounds[k].tolist()))
        return tiles

    @property
    def _allowed_error(self) -> float:
        """The limit on the highest orders, in even pixels. The true ones may be smaller."""
        axes = self.source.rows, self.source.columns
        spacings = [np.diff(axis.centres).min() for axis in axes if axis.centres is not None]
        return _MAX_HIGH_ORDERS * float(min([1, *spacings]))

    def positions(self, tile: TargetTile, *, of_corners: bool = False) -> tuple[Array, Array]:
        """Return the source's columns and rows at a tile's centres, or at its pixels' corners."""
        box = tile.box
        height, width = box.shape
        if tile.coefficients is None:
            columns = box.column_start + _offsets(width, of_corners)
            return self.exact(columns, box.row_start + _offsets(height, of_corners)[:, None])
        order = tile.coefficients.shape[-1]
        along_rows = _basis(height, order, of_corners)[0] @ tile.coefficients
        columns, rows = along_rows @ _basis(width, order, of_corners)[1]
        return self.source.columns.from_even(columns), self.source.rows.from_even(rows)


def positions_at(
    source: PixelGrid, route: RouteToSource, x: Array, y: Array
) -> tuple[Array, Array]:
    """Return the source's columns and rows at the x and y of a route's other end."""
    with np.errstate(invalid="ignore", over="ignore"):
        columns, rows = source.even_positions(*route.to_source(x, y))
    return source.columns.from_even(columns), source.rows.from_even(rows)


def _offsets(count: int, of_corners: bool) -> Array:
    return np.arange(0 if of_corners else 0.5, count + 0.5, dtype=np.float64)


@lru_cache(maxsize=2 * TILE_SIDE)
def _basis(count: int, order: int, of_corners: bool) -> tuple[Array, Array]:
    """Return the Chebyshev polynomials along one side of a tile, and their transpose."""
    basis = chebvander(2 * _offsets(count, of_corners) / count - 1, order - 1)
    return np.ascontiguousarray(basis), np.ascontiguousarray(basis.T)
