"""What all projections share.

A projection's own module gives only its bare formulas. The frame around them checks the
parameters, wraps longitudes, applies the false origin and the unit, reports points that have no
result, and derives the scale factors.
"""
