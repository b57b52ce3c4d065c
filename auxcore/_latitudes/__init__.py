"""How the six latitudes relate: by series, by the direct formulas, and to distances and radii."""
