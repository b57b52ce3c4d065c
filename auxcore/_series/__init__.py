"""The series in the third flattening n: their coefficients, their sums and their errors.

"The paper" in these modules is C. F. F. Karney, *On auxiliary latitudes* (2024). It converts a
latitude ζ to another, η, by η = ζ + Σ Fₗ sin 2lζ. Each Fourier coefficient Fₗ is a power series in
n, and row l of the matrix C holds the coefficients of that power series.
"""
