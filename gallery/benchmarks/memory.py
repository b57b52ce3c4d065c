"""The memory that a call on all threads needs beyond its inputs and outputs. There is no peer."""

import tracemalloc
from functools import partial

import numpy as np

from gallery.benchmarks.timer import best_times, limited_threads, rounded
from gallery.examples import EXAMPLES
from gallery.reports import table
from projections import Transformer, from_proj


def doubles(count):
    """Return arrays that need no conversion."""
    return np.full(count, -1.0), np.full(count, 52.0)


def singles(count):
    """Return arrays of single precision."""
    return np.full(count, -1, np.float32), np.full(count, 52, np.float32)


def columns(count):
    """Return the two columns of one array."""
    return np.tile([-1.0, 52.0], (count, 1)).T


def row_and_column(count):
    """Return a row and a column that broadcast to so many points."""
    return np.full(1000, -1.0), np.full((count // 1000, 1), 52.0)


def measure_call(function, make_inputs, count):
    """Return the nanoseconds for a point, and the extra megabytes."""
    call = partial(function, *make_inputs(count))
    (seconds,) = best_times(call, rounds=2)
    tracemalloc.start()
    x, y = call()
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return rounded(seconds / count * 1e9), f"{(peak - x.nbytes - y.nbytes) / 1e6:.1f}"


def measure(settings):
    """Return a row for each kind of input."""
    count = settings.choose(10**8, quick=1000)
    projection = from_proj(EXAMPLES["tmerc"].definition, engine=settings.engine)
    transformer = Transformer(4326, 27700, engine=settings.engine)
    with limited_threads(None):
        rows = [
            ["float64", *measure_call(projection.forward, doubles, count)],
            ["float32", *measure_call(projection.forward, singles, count)],
            ["Strided", *measure_call(projection.forward, columns, count)],
            ["Broadcast", *measure_call(projection.forward, row_and_column, count)],
            ["float32, EPSG:4326 to 27700", *measure_call(transformer.forward, singles, count)],
        ]
    return table([f"{count:,} points", "ns a point", "MB beyond inputs and outputs"], rows)
