"""The definitions of other software, read and written: PROJ strings, CRSs and CF attributes."""
