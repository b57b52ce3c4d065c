"""Grids and triangulations of datum shifts and geoid heights.

`files` opens a file with the reader of its format, which gives a `grid.ShiftGrid`. `tables` lays a
transformer's grids out as constants, and `interpolation` holds the formulas that look values up.
"""
