"""Reproject and sample data on grids: NumPy, masked, dask and xarray."""

from auxcore._runtime import SETUP_LOCK as _SETUP_LOCK

with _SETUP_LOCK:  # so that no other thread forks in the middle of the import
    from projections.raster._calls import reproject, sample
    from projections.raster._grid import Grid

__all__ = ["Grid", "reproject", "sample"]
