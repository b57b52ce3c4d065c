"""The inverse of a bilinear grid shift, by iteration, with PROJ's rules at the edges of grids."""

from collections.abc import Callable
from typing import NamedTuple

from auxcore._formula_api import Mask, Namespace, Real
from projections._transform.grids.index import MARGIN
from projections._transform.grids.interpolation import Values, cell_at, is_beyond
from projections._transform.grids.tables import SubgridRow

_SETTLED = 2e-14
"""A change in the shift, in degrees, that is too small to matter: 2 nm."""
_PROJ_STEPS, _PROJ_SETTLED = 9, 5.7295779513e-11
"""PROJ refuses a point whose inverse still changes by 10⁻¹² radians after so many steps."""
_MOST_STEPS = 24


class _Estimate(NamedTuple):
    """How far the search has come: the shift to take away, and the sub-grid that gave it."""

    shift: Values
    subgrid: SubgridRow
    steps: Real


class ShiftInverter(NamedTuple):
    """Finds the shift that brought a point to where it is: source = point − shift(source)."""

    xp: Namespace
    subgrid_at: Callable[[Real, Real, Real], SubgridRow]
    """Takes the number of a list of grids, and an x and a y."""
    components: int
    units_per_degree: int
    """1 for a geographic grid. For a projected one, about as many metres as a degree has."""

    def shift_to(self, list_number: Real, x: Real, y: Real) -> Values:
        """Return the shift. It is NaN outside the grids, and where the search does not settle."""
        xp = self.xp
        subgrid = self.subgrid_at(list_number, x, y)
        first, settled, in_doubt = self._within_cell(subgrid, x, y, (x, y))

        def search(list_number: Real, x: Real, y: Real, start: _Estimate) -> Values:
            def step(estimate: _Estimate) -> tuple[_Estimate, Mask]:
                return self._step(list_number, x, y, estimate)

            return xp.iterate(step, start, _MOST_STEPS).shift

        start = _Estimate(first, subgrid, xp.zero)
        return xp.amend(settled, in_doubt, search, list_number, x, y, start)

    def _within_cell(
        self, subgrid: SubgridRow, x: Real, y: Real, source: tuple[Real, Real]
    ) -> tuple[Values, Values, Mask]:
        """Return the shift at an estimate of the source, a better one, and if that is in doubt.

        The next steps mostly stay in the same cell, where they need no search and no new nodes. If
        they settle there, the better shift is the answer.
        """
        cell, s, t = cell_at(self.xp, subgrid, self.components, *source)
        shifts, places = [cell.at(s, t)], []
        u, v = subgrid.in_cells(x, y)
        s, t = u - cell.column, v - cell.row
        s_per_unit, t_per_unit = -subgrid.unit * subgrid.per_x, -subgrid.unit * subgrid.per_y
        for _ in range(4):
            places.append((shifts[-1][0] * s_per_unit + s, shifts[-1][1] * t_per_unit + t))
            shifts.append(cell.at(*places[-1]))
        change = abs(shifts[-1][0] - shifts[-2][0]) + abs(shifts[-1][1] - shifts[-2][1])
        in_doubt = change * subgrid.unit > _SETTLED * self.units_per_degree
        for fraction in *places[0], *places[-1]:
            in_doubt = in_doubt | (fraction * fraction > fraction)  # it is not from 0 to 1
        return subgrid.scaled(shifts[0]), subgrid.scaled(shifts[-1]), in_doubt

    def _step(
        self, list_number: Real, x: Real, y: Real, estimate: _Estimate
    ) -> tuple[_Estimate, Mask]:
        """Take one step, which keeps to its sub-grid until the source falls off the edge."""
        xp, (last_shift, last_subgrid, steps) = self.xp, estimate

        def change_subgrid(
            list_number: Real, x: Real, y: Real, old: SubgridRow, steps: Real
        ) -> tuple[SubgridRow, Real]:
            new = self.subgrid_at(list_number, x, y)
            is_real_grid = new.per_x > 0
            is_other = is_real_grid & (abs(new.nodes.address - old.nodes.address) > 0)
            return xp.either(is_other, new, old), steps + 1

        source = x - last_shift[0], y - last_shift[1]
        fell_off = is_beyond(last_subgrid, *last_subgrid.in_cells(*source))
        subgrid, steps = xp.amend(
            (last_subgrid, steps),
            fell_off,
            change_subgrid,
            list_number,
            *source,
            last_subgrid,
            steps,
        )
        plain, settled, in_doubt = self._within_cell(subgrid, x, y, source)
        # PROJ takes just one step in a new sub-grid that lies east or west of the point itself, and
        # keeps its last estimate if no sub-grid takes over.
        is_aside = xp.amend(xp.zero, fell_off, _distance_aside, last_subgrid, subgrid, x) > 0
        is_lost = is_beyond(subgrid, *subgrid.in_cells(*source))
        shift = xp.either(is_lost, last_shift, xp.either(in_doubt | is_aside, plain, settled))
        east, north = shift[0] - last_shift[0], shift[1] - last_shift[1]
        change = xp.where(is_aside, 0, east * east + north * north) / self.units_per_degree**2
        refused = (steps + 1 >= _PROJ_STEPS) & (change > _PROJ_SETTLED**2)
        shift = tuple(xp.where(refused, xp.nan, part) for part in shift)
        return _Estimate(shift, subgrid, steps + 1), in_doubt & (change > _SETTLED**2)


def _distance_aside(old: SubgridRow, new: SubgridRow, x: Real) -> Real:
    """Return how far east or west of the new sub-grid a point is, less the old one's margin."""
    half_width = new.cells_across / new.per_x / 2
    return abs(x - new.west - half_width) - half_width - MARGIN * (1 / old.per_x + 1 / old.per_y)
