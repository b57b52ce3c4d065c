"""`projections.compat` beside pyproj on a few points, and beside our own interface on a million.

A job is three functions: that of `compat`, pyproj's, and our own. The first two take the same
arguments. Our own takes the longitude first, so its arguments are given separately.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
import pyproj

from auxcore import geodesic_direct, geodesic_inverse
from gallery.benchmarks.call_sizes import ENGLAND, random_lines
from gallery.benchmarks.timer import best_times, require_agreement, span
from gallery.examples import EXAMPLES, MAIN_FIVE
from gallery.reports import table
from projections import Transformer, compat, from_proj

HEADINGS = [
    "Call",
    "1 float, ×",
    "10 in arrays, ×",
    "10 in lists, ×",
    "100 in arrays, ×",
    "100 in lists, ×",
    "1,000,000, beside our own, ×",
]
SMALL_CALLS = (1, float), (10, np.ndarray), (10, list), (100, np.ndarray), (100, list)


class Job(NamedTuple):
    """One call in the three interfaces."""

    compat: Callable
    pyproj: Callable
    arguments: tuple
    own: Callable
    own_arguments: tuple


def proj_jobs(count, inverse):
    """Yield the five main projections."""
    for name in MAIN_FIVE:
        example = EXAMPLES[name]
        projection, points = from_proj(example.definition), example.random_points(count)
        if inverse:
            points = projection.forward(*points)
        pair = (
            partial(module.Proj(example.definition), inverse=inverse) for module in (compat, pyproj)
        )
        yield Job(*pair, points, projection.inverse if inverse else projection.forward, points)


def transformer_jobs(count, inverse):
    """Yield two transformers without a datum shift, and one with a choice, latitude first."""
    for target in 3857, 32630, 27700:
        own, points = Transformer(4326, target), ENGLAND.random_points(count)
        pair = [module.Transformer.from_crs(4326, target).transform for module in (compat, pyproj)]
        if inverse:
            points = own.forward(*points)
            pair = [partial(function, direction="INVERSE") for function in pair]
            yield Job(*pair, points, own.inverse, points)
        else:
            yield Job(*pair, points[::-1], own.forward, points)


def geod_jobs(count, inverse):
    """Yield the direct problem, or the inverse."""
    ours, theirs = (module.Geod(ellps="WGS84") for module in (compat, pyproj))
    ends, starts = random_lines(count)
    if inverse:
        yield Job(ours.inv, theirs.inv, ends, geodesic_inverse, ends)
    else:
        yield Job(ours.fwd, theirs.fwd, starts, geodesic_direct, starts)


ROWS = {
    "`Proj`": partial(proj_jobs, inverse=False),
    "`Proj`, inverse": partial(proj_jobs, inverse=True),
    "`Transformer`": partial(transformer_jobs, inverse=False),
    "`Transformer`, inverse": partial(transformer_jobs, inverse=True),
    "`Geod.fwd`": partial(geod_jobs, inverse=False),
    "`Geod.inv`": partial(geod_jobs, inverse=True),
}


def beside_pyproj(name, job, count, container, settings):
    """Return how many times as fast as pyproj `compat` does a job on its first few points."""
    arguments = [np.array(array[:count]) for array in job.arguments]
    if container is float:
        arguments = [array.item() for array in arguments]
    elif container is list:
        arguments = [array.tolist() for array in arguments]
    ours, theirs = partial(job.compat, *arguments), partial(job.pyproj, *arguments)
    require_agreement(name, np.subtract(ours(), theirs()), tolerance=1e-3)
    rounds, calls = settings.choose((40, 50), quick=(1, 1))
    our_time, their_time = best_times(ours, theirs, rounds=rounds, calls=calls)
    return their_time / our_time


def beside_own(job, settings):
    """Return how many times as fast as our own interface `compat` does a job."""
    functions = partial(job.compat, *job.arguments), partial(job.own, *job.own_arguments)
    compat_time, own_time = best_times(*functions, rounds=settings.choose(9, quick=1))
    return own_time / compat_time


def measure(settings):
    """Return a row for each kind of call, with the range over its jobs."""
    rows = []
    for name, make_jobs in ROWS.items():
        ratios = []
        for job in make_jobs(settings.choose(1_000_000, quick=100)):
            small = [beside_pyproj(name, job, *call, settings) for call in SMALL_CALLS]
            ratios.append([*small, beside_own(job, settings)])
        rows.append([name, *map(span, np.transpose(ratios))])
    return table(HEADINGS, rows)
