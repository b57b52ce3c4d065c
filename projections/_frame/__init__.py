"""What all projections share: parameters, wrapping, origin, units, bad points and factors."""
