"""The 30 conversions between latitudes. pyproj has none, so one tangent in NumPy is the peer."""

import itertools
from functools import partial

import numpy as np

from auxcore import convert
from gallery.benchmarks.timer import best_times, rounded, span
from gallery.reports import table

KINDS = "geographic", "parametric", "geocentric", "rectifying", "conformal", "authalic"


def measure(settings):
    """Return one row, with the range over the conversions."""
    count = settings.choose(10**6, quick=100)
    lat = np.random.default_rng(0).uniform(-90, 90, count)
    conversions = [
        partial(convert, lat, source, target, engine=settings.engine)
        for source, target in itertools.permutations(KINDS, 2)
    ]
    times = best_times(lambda: np.tan(np.radians(lat)), *conversions) / count * 1e9
    row = ["`convert`, in degrees", rounded(times[0]), span(times[0] / times[1:])]
    return table([f"{count:,} latitudes", "NumPy's `tan(radians(x))`, ns", "Numba, ×"], [row])
