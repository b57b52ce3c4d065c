"""Reading a projection from a PROJ string, a CRS or a CF grid mapping.

Most functions here take a list `warnings`, and append to it. The public functions give those
warnings only after the whole definition has been read without an error.
"""
