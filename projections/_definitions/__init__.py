"""Reading and writing the definitions of other software: PROJ strings, CRS objects, CF attributes."""
