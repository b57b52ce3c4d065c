"""Data on grids."""
