"""The steps of a pipeline, each a tuple of constants with a formula over `xp`.

`route` joins them into the one formula that a transformer runs.
"""
