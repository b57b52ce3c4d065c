"""The vocabulary of PROJ strings, of EPSG and of CF, and the writers of these three forms.

A definition is a text or a set of attributes by which other software describes a projection. The
readers, in `_readers`, build on this package.
"""
