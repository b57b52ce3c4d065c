"""`Proj`, `Transformer` and `Geod` with pyproj's signatures and behaviour, computed by auxproj.

>>> from projections.compat import Transformer
>>> [round(metres) for metres in Transformer.from_crs(4326, 32633).transform(50, 15)]
[500000, 5538631]
"""

from auxcore._runtime import SETUP_LOCK as _SETUP_LOCK

with _SETUP_LOCK:  # so that no other thread forks in the middle of the import
    from projections.compat._geod import Geod
    from projections.compat._proj import Proj
    from projections.compat._transformer import Transformer

__all__ = ["Geod", "Proj", "Transformer"]

# Pickles name them by the public package, so that their modules are free to move.
Geod.__module__ = Proj.__module__ = Transformer.__module__ = __name__
