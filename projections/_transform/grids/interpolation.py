"""Interpolation between the nodes of a sub-grid. Values are in the unit of the nodes."""

from typing import NamedTuple

from auxcore._formula_api import Mask, Namespace, Real
from projections._transform.grids.tables import SubgridRow

Values = tuple[Real, ...]
"""One number for each component of a grid."""

_FRINGE = 1e-4
"""How far beyond a sub-grid, in cells, the values of its edge still serve."""


def is_beyond(subgrid: SubgridRow, u: Real, v: Real) -> Mask:
    """Tell whether a place, counted in cells, is too far outside a sub-grid to take its values."""
    past_east, past_north = u - subgrid.cells_across, v - subgrid.cells_up
    return (u < -_FRINGE) | (v < -_FRINGE) | (past_east > _FRINGE) | (past_north > _FRINGE)


class Cell(NamedTuple):
    """The four nodes round a point."""

    column: Real
    row: Real
    corners: tuple[Values, ...]
    """For each component, its value at the south-west, south-east, north-west and north-east."""

    def at(self, s: Real, t: Real) -> Values:
        """Interpolate bilinearly. From the south-west corner, s runs east and t north, up to 1."""
        return tuple(
            t * (s * ((ne - nw) - (se - sw)) + (nw - sw)) + (s * (se - sw) + sw)
            for sw, se, nw, ne in self.corners
        )


def _rows_of_nodes(
    xp: Namespace, subgrid: SubgridRow, components: int, column: Real, row: Real, size: int
) -> list[Values]:
    """Return a square of nodes, as `size` rows from the south, each with all its numbers."""
    width = subgrid.cells_across + 1
    first, stride = (row * width + column) * components, width * components
    return [xp.gather(subgrid.nodes, first + k * stride, size * components) for k in range(size)]


def _onto_edge(xp: Namespace, subgrid: SubgridRow, u: Real, v: Real) -> tuple[Real, Real]:
    """Bring a place in the fringe of a sub-grid onto its edge. One beyond the fringe gives NaN."""
    u = xp.where(is_beyond(subgrid, u, v), xp.nan, xp.clip(u, 0, subgrid.cells_across))
    return u, xp.clip(v, 0, subgrid.cells_up)


def cell_at(
    xp: Namespace, subgrid: SubgridRow, components: int, x: Real, y: Real
) -> tuple[Cell, Real, Real]:
    """Return the cell round a point, and the point's s and t in it."""

    def on_edge(subgrid: SubgridRow, u: Real, v: Real) -> Values:
        u, v = _onto_edge(xp, subgrid, u, v)
        column = xp.minimum(xp.rint(u - 0.5), subgrid.cells_across - 1)
        return u, v, column, xp.minimum(xp.rint(v - 0.5), subgrid.cells_up - 1)

    u, v = subgrid.in_cells(x, y)
    near_edge = (u < 0) | (v < 0) | (u >= subgrid.cells_across) | (v >= subgrid.cells_up)
    usual: Values = u, v, xp.rint(u - 0.5), xp.rint(v - 0.5)
    u, v, column, row = xp.amend(usual, near_edge, on_edge, subgrid, u, v)
    south, north = _rows_of_nodes(xp, subgrid, components, column, row, 2)
    corners = tuple((*south[k::components], *north[k::components]) for k in range(components))
    return Cell(column, row, corners), u - column, v - row


def bilinear(xp: Namespace, subgrid: SubgridRow, components: int, x: Real, y: Real) -> Values:
    """Interpolate between the four nodes round a point. Any nodata among them gives NaN."""
    cell, s, t = cell_at(xp, subgrid, components, x, y)
    return cell.at(s, t)


def bilinear_height(xp: Namespace, subgrid: SubgridRow, x: Real, y: Real) -> Real:
    """Interpolate a height. As in PROJ, nodes with data share the weight of those without."""

    def from_valid_nodes(corners: Values, s: Real, t: Real) -> Real:
        weights = (1 - s) * (1 - t), s * (1 - t), (1 - s) * t, s * t
        total, total_weight = xp.zero, xp.zero
        for value, weight in zip(corners, weights, strict=True):
            total = total + xp.where(value == value, value * weight, 0)
            total_weight = total_weight + xp.where(value == value, weight, 0)
        return total / xp.where(total_weight > 0, total_weight, xp.nan)

    cell, s, t = cell_at(xp, subgrid, 1, x, y)
    (height,) = cell.at(s, t)
    meets_nodata = (xp.where(height == height, 0, 1) > 0) & (s == s)
    return xp.amend(height, meets_nodata, from_valid_nodes, cell.corners[0], s, t)


def _on_parabola(s: Real, before: Real, middle: Real, after: Real) -> Real:
    """Return the value at s of the parabola through three values at −1, 0 and 1."""
    return middle + s / 2 * ((after - before) + s * ((after - middle) + (before - middle)))


def biquadratic(xp: Namespace, subgrid: SubgridRow, components: int, x: Real, y: Real) -> Values:
    """Interpolate among the nine nodes nearest to a point, as NOAA's NADCON5 does."""
    u, v = subgrid.in_cells(x, y)
    outside = (u < 0) | (v < 0) | (u > subgrid.cells_across) | (v > subgrid.cells_up)
    u, v = xp.amend((u, v), outside, lambda *place: _onto_edge(xp, *place), subgrid, u, v)

    def middle_node(place: Real, cells: Real) -> Real:
        # Half-way between two nodes the surface has a small step, and PROJ takes the lower side.
        nearest = xp.rint(place)
        return xp.clip(xp.where(nearest - place == 0.5, nearest - 1, nearest), 1, cells - 1)

    column, row = middle_node(u, subgrid.cells_across), middle_node(v, subgrid.cells_up)
    rows = _rows_of_nodes(xp, subgrid, components, column - 1, row - 1, 3)
    return tuple(
        _on_parabola(v - row, *(_on_parabola(u - column, *nodes[k::components]) for nodes in rows))
        for k in range(components)
    )
