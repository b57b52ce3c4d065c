"""Grids of horizontal datum shifts: their files, and the formulas that apply them."""

from projections._transform.grids.atlas import Atlas
from projections._transform.grids.files import read_grid
from projections._transform.grids.grid import NULL_GRID, Grid

__all__ = ["NULL_GRID", "Atlas", "Grid", "read_grid"]
