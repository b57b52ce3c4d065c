"""The series in the third flattening: their coefficients, their sums and their errors."""
