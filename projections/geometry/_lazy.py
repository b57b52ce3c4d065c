"""Dask's series and frames, such as those of dask-geopandas, whose results stay lazy."""

from collections.abc import Callable
from typing import Any

from auxcore._runtime import is_instance_of, require


def is_lazy(container: Any) -> bool:
    """Tell whether a container is a series or a frame of dask's."""
    return is_instance_of(container, "dask.dataframe", "Series", "DataFrame")


def map_partitions(function: Callable[[Any], Any], container: Any) -> Any:
    """Return the lazy result of a function for each partition. The function must pickle."""
    # An empty partition has the columns and the CRS. So a bad argument is refused here and now.
    empty = require("dask.dataframe.utils").make_meta(container)
    return container.map_partitions(function, meta=function(empty))
