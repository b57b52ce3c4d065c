"""Calls on one point and on ever more, beside pyproj's Proj, Transformer and Geod.

A job is our function, pyproj's, and the arrays that both are given. The sections on large arrays
check that the results agree.
"""

from functools import partial

import numpy as np
import pyproj

from auxcore import geodesic_direct, geodesic_inverse
from gallery.benchmarks.timer import best_times, geometric_mean, rounded
from gallery.examples import EXAMPLES, MAIN_FIVE, Region
from gallery.reports import table
from projections import Transformer, from_proj

ENGLAND = Region((-2, 0), (51, 53))
HEADINGS = [
    "Points",
    "NumPy beside `Proj`, ×",
    "Numba beside `Proj`, ×",
    "Numba beside `Transformer`, ×",
    "Numba beside `Geod`, ×",
]


def projection_jobs(count, engine):
    """Yield the five main projections, each way."""
    for name in MAIN_FIVE:
        example = EXAMPLES[name]
        projection = from_proj(example.definition, engine=engine)
        proj = pyproj.Proj(example.definition)
        places = example.random_points(count)
        yield projection.forward, proj, places
        yield projection.inverse, partial(proj, inverse=True), projection.forward(*places)


def transformer_jobs(count, engine):
    """Yield two transformers without a datum shift, and one with a choice of shifts."""
    for target in 3857, 32630, 27700:
        ours = Transformer(4326, target, engine=engine)
        theirs = pyproj.Transformer.from_crs(4326, target, always_xy=True)
        yield ours.forward, theirs.transform, ENGLAND.random_points(count)


def random_lines(count):
    """Return the arguments of the inverse problem, and those of the direct one."""
    random = np.random.default_rng(0)
    lon, lat, other_lon, other_lat, azimuth = random.uniform(-80, 80, (5, count))
    distance = random.uniform(0, 8e6, count)
    return (lon, lat, other_lon, other_lat), (lon, lat, azimuth, distance)


def geodesic_jobs(count, engine):
    """Yield the inverse and the direct problem."""
    geod = pyproj.Geod(ellps="WGS84")
    ends, starts = random_lines(count)
    yield partial(geodesic_inverse, engine=engine), geod.inv, ends
    yield partial(geodesic_direct, engine=engine), geod.fwd, starts


def mean_ratio(jobs, count, settings):
    """Return how many times as fast as pyproj we do some jobs, as a geometric mean."""
    calls = settings.choose(max(1, min(200, 10_000 // count)), quick=1)
    ratios = []
    for ours, theirs, arguments in jobs:
        if count == 1:
            arguments = [float(array[0]) for array in arguments]
        our_time, their_time = best_times(
            partial(ours, *arguments), partial(theirs, *arguments), calls=calls
        )
        ratios.append(their_time / our_time)
    return geometric_mean(ratios)


def measure(settings):
    """Return a row for each number of points."""
    rows = []
    for count in settings.choose((1, 2, 10, 100, 1000, 10_000, 100_000), quick=(1, 10)):
        columns = (
            projection_jobs(count, "numpy"),
            projection_jobs(count, settings.engine),
            transformer_jobs(count, settings.engine),
            geodesic_jobs(count, settings.engine),
        )
        ratios = [mean_ratio(jobs, count, settings) for jobs in columns]
        rows.append([f"{count:,}", *map(rounded, ratios)])
    return table(HEADINGS, rows, text_columns=())
