"""The horizontal grid shift and its inverse, as in PROJ's ``hgridshift``."""

from collections.abc import Sequence
from typing import NamedTuple

from auxcore._formula_api import Mask, Namespace, PairArray, Real, Scalars, Table, wrap_longitude
from projections._transform.grids.grid import Grid
from projections._transform.grids.layout import MARGIN, STRIDE, Box, Sheet, lay_out

Pair = tuple[Real, Real]

_FRINGE = 1e-4
"""How far beyond a sub-grid, in cells, the shifts of its edge still serve."""
_SETTLED = 2e-14
"""A change in the inverse, in degrees, that is too small to matter: 2 nm."""
_PROJ_STEPS, _PROJ_SETTLED = 9, 5.7295779513e-11
"""PROJ refuses a point whose inverse still changes by 10⁻¹² radians after so many steps."""


class Cell(NamedTuple):
    """One cell of a sheet. Each shift is a + bs + ct + dst, where s and t run from 0 to 1."""

    column: Real
    row: Real
    eastward: tuple[Real, ...]
    northward: tuple[Real, ...]

    def at(self, s: Real, t: Real) -> Pair:
        """Return the two shifts, in the sheet's unit."""
        east, north = (t * (s * d + c) + (s * b + a) for a, b, c, d in self[2:])
        return east, north


class Guess(NamedTuple):
    """How far the inverse has come: the shift that it takes away, and the sheet that gave it."""

    dlon: Real
    dlat: Real
    sheet: Sheet
    steps: Real


class Atlas(NamedTuple):
    """Lists of grids, as constants of a formula. In each list the first to hold a point serves."""

    boxes: Table
    sheets: Table
    nodes: PairArray

    @classmethod
    def of(cls, xp: Scalars, lists: Sequence[Sequence[Grid]]) -> "Atlas":
        """Lay out the lists, each of which is one ``+grids=a,b,c``."""
        return cls(*lay_out(xp, lists))

    def shift(self, xp: Namespace, which: Real, lon: Real, lat: Real) -> Pair:
        """Return the degrees to add to a point, by list number `which`; NaN outside its grids."""
        lon = wrap_longitude(xp, lon)
        sheet = self._sheet(xp, which, lon, lat)
        _, (east, north) = self._interpolate(xp, sheet, lon, lat)
        return east * sheet.unit, north * sheet.unit

    def unshift(self, xp: Namespace, which: Real, lon: Real, lat: Real) -> Pair:
        """Return the degrees to add to undo `shift`; NaN also where they do not converge."""
        lon = wrap_longitude(xp, lon)
        sheet = self._sheet(xp, which, lon, lat)
        first, settled, doubt = self._improve(xp, sheet, lon, lat, (lon, lat))

        def slowly(which: Real, lon: Real, lat: Real, guess: Guess) -> Pair:
            return xp.iterate(lambda g: self._step(xp, which, lon, lat, g), guess, 24)[:2]

        guess = Guess(*first, sheet, xp.zero)
        dlon, dlat = xp.amend(settled, doubt, slowly, which, lon, lat, guess)
        return -dlon, -dlat

    def _sheet(self, xp: Namespace, which: Real, lon: Real, lat: Real) -> Sheet:
        """Find the finest sub-grid that holds a point, whose longitude is within ±180°."""
        key = lon + STRIDE * which

        def search(found: Real, box: Box) -> Real:
            inside = (key >= box.west) & (key <= box.east) & (lat >= box.south) & (lat <= box.north)
            return xp.where(inside, box.sheet, found)

        sheet: Sheet = xp.pick(self.sheets, xp.fold(search, xp.zero, self.boxes))
        return sheet

    def _interpolate(self, xp: Namespace, sheet: Sheet, lon: Real, lat: Real) -> tuple[Cell, Pair]:
        """Return the cell around a point, and the shifts at the point in the sheet's unit."""

        def on_edge(sheet: Sheet, u: Real, v: Real) -> tuple[Real, ...]:
            u = xp.where(_beyond(sheet, u, v), xp.nan, xp.clip(u, 0, sheet.across))
            v = xp.clip(v, 0, sheet.up)
            column, row = xp.rint(u - 0.5), xp.rint(v - 0.5)
            return u, v, xp.minimum(column, sheet.across - 1), xp.minimum(row, sheet.up - 1)

        u, v = _in_cells(sheet, lon, lat)
        edge = (u < 0) | (v < 0) | (u >= sheet.across) | (v >= sheet.up)
        usual: tuple[Real, ...] = u, v, xp.rint(u - 0.5), xp.rint(v - 0.5)
        u, v, column, row = xp.amend(usual, edge, on_edge, sheet, u, v)
        width = sheet.across + 1
        below = row * width + (sheet.first + column)
        above = below + width
        corners = (xp.gather(self.nodes, node) for node in (below, below + 1, above, above + 1))
        eastward, northward = (
            (sw, se - sw, nw - sw, (ne - nw) - (se - sw))
            for sw, se, nw, ne in zip(*corners, strict=True)
        )
        cell = Cell(column, row, eastward, northward)
        return cell, cell.at(u - column, v - row)

    def _improve(
        self, xp: Namespace, sheet: Sheet, lon: Real, lat: Real, source: Pair
    ) -> tuple[Pair, Pair, Mask]:
        """Return the shift at a guess of the source of (lon, lat), a better one, and any doubt.

        The inverse repeats source = point − shift(source). Its next steps mostly stay in the same
        cell, where they need no search and no new nodes. If they settle there, that is the answer.
        """
        cell, first = self._interpolate(xp, sheet, *source)
        u, v = _in_cells(sheet, lon, lat)
        s, t = u - cell.column, v - cell.row
        per_east, per_north = -sheet.unit * sheet.per_lon, -sheet.unit * sheet.per_lat
        shifts, places = [first], []
        for _ in range(4):
            places.append((shifts[-1][0] * per_east + s, shifts[-1][1] * per_north + t))
            shifts.append(cell.at(*places[-1]))
        doubt = _distance(shifts[-1], shifts[-2]) * sheet.unit > _SETTLED
        for fraction in *places[0], *places[-1]:
            doubt = doubt | (fraction * fraction > fraction)
        first, last = (
            (east * sheet.unit, north * sheet.unit) for east, north in (first, shifts[-1])
        )
        return first, last, doubt

    def _step(
        self, xp: Namespace, which: Real, lon: Real, lat: Real, guess: Guess
    ) -> tuple[Guess, Mask]:
        """Take one step of the inverse, which keeps to its sheet until it falls off the edge."""

        def move(which: Real, lon: Real, lat: Real, old: Sheet, steps: Real) -> tuple[Sheet, Real]:
            wrapped = wrap_longitude(xp, lon)
            new = self._sheet(xp, which, wrapped, lat)
            west = new.west + 360 * xp.rint((lon - wrapped) / 360)
            other = (new.first > 0) & (abs(new.first - old.first) > 0)
            return xp.either(other, new._replace(west=west), old), steps + 1

        before, source = guess[:2], (lon - guess.dlon, lat - guess.dlat)
        fallen = _beyond(guess.sheet, *_in_cells(guess.sheet, *source))
        sheet, steps = xp.amend(guess[2:], fallen, move, which, *source, *guess[2:])
        plain, settled, doubt = self._improve(xp, sheet, lon, lat, source)
        # PROJ takes just one step in a new sheet that lies east or west of the point itself, and
        # keeps its last guess if no sheet takes over.
        aside = xp.amend(xp.zero, fallen, _aside, guess.sheet, sheet, lon)
        lost = _beyond(sheet, *_in_cells(sheet, *source))
        dlon, dlat = xp.either(lost, before, xp.either(doubt | (aside > 0), plain, settled))
        east, north = dlon - guess.dlon, dlat - guess.dlat
        change = xp.where(aside > 0, 0, east * east + north * north)
        refused = (steps + 1 >= _PROJ_STEPS) & (change > _PROJ_SETTLED**2)
        dlon, dlat = (xp.where(refused, xp.nan, part) for part in (dlon, dlat))
        return Guess(dlon, dlat, sheet, steps + 1), doubt & (change > _SETTLED**2)


def _in_cells(sheet: Sheet, lon: Real, lat: Real) -> Pair:
    return (lon - sheet.west) * sheet.per_lon, (lat - sheet.south) * sheet.per_lat


def _beyond(sheet: Sheet, u: Real, v: Real) -> Mask:
    return (u < -_FRINGE) | (v < -_FRINGE) | (u - sheet.across > _FRINGE) | (v - sheet.up > _FRINGE)


def _aside(old: Sheet, new: Sheet, lon: Real) -> Real:
    """Return how far a longitude is from the new sheet, less the old one's margin, in degrees."""
    half = new.across / new.per_lon / 2
    return abs(lon - new.west - half) - half - MARGIN * (1 / old.per_lon + 1 / old.per_lat)


def _distance(one: Pair, other: Pair) -> Real:
    return abs(one[0] - other[0]) + abs(one[1] - other[1])
