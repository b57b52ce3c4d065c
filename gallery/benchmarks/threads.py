"""The five main projections on all threads, beside themselves on one, and beside a mere copy."""

from functools import partial

import numpy as np

from gallery.benchmarks.timer import best_times, limited_threads, rounded, span
from gallery.examples import EXAMPLES, MAIN_FIVE
from gallery.reports import table
from projections import from_proj

HEADINGS = ["Points", "One thread, ns", "All threads, ×", "Copying, ns"]


def call_on_threads(thread_count, function, arrays):
    """Call a function with a limit on its threads."""
    with limited_threads(thread_count):
        function(*arrays)


def time_direction(function, arrays):
    """Return the seconds on one thread, on all, and for copying the two arrays."""
    return best_times(
        partial(call_on_threads, 1, function, arrays),
        partial(call_on_threads, None, function, arrays),
        partial(np.array, arrays),
    )


def measure(settings):
    """Return a row for each number of points."""
    rows = []
    for count in settings.choose((10**5, 10**6, 10**7), quick=(100,)):
        times = []
        for name in MAIN_FIVE:
            projection = from_proj(EXAMPLES[name].definition, engine=settings.engine)
            places = EXAMPLES[name].random_points(count)
            times.append(time_direction(projection.forward, places))
            times.append(time_direction(projection.inverse, projection.forward(*places)))
        on_one, on_all, copying = np.transpose(times) / count * 1e9
        rows.append([f"{count:,}", span(on_one), span(on_one / on_all), rounded(copying.min())])
    return table(HEADINGS, rows, text_columns=())
