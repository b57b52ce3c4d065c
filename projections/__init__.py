"""Map projections."""
