"""Reading the grid mappings of the CF conventions (their section 5.6 and appendix F).

A grid mapping may describe its projection in two ways. A *whole definition* is one attribute that
holds WKT, a PROJ string or an EPSG code. The *individual attributes* are `grid_mapping_name` and
one attribute for each parameter.
"""
