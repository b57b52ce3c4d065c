"""The scale factors of the five main projections, beside pyproj's get_factors."""

from functools import partial

import numpy as np
import pyproj

from gallery.benchmarks.timer import best_times, require_agreement, span
from gallery.examples import EXAMPLES, MAIN_FIVE
from gallery.reports import table
from projections import from_proj


def measure(settings):
    """Return one row, with the range over the projections."""
    count = settings.choose(10**6, quick=100)
    times = []
    for name in MAIN_FIVE:
        example = EXAMPLES[name]
        places = example.random_points(count)
        ours = partial(from_proj(example.definition, engine=settings.engine).factors, *places)
        theirs = partial(pyproj.Proj(example.definition).get_factors, *places)
        # PROJ differentiates numerically, which fails near a pole, so the median is compared.
        gaps = np.abs(ours().areal_scale / theirs().areal_scale - 1)
        require_agreement(example.title, np.median(gaps), 1e-8)
        times.append(best_times(ours, theirs, rounds=3))
    our_times, their_times = np.transpose(times) / count * 1e9
    row = ["`factors`", span(their_times), span(their_times / our_times)]
    return table([f"{count:,} points", "`Proj.get_factors`, ns", "Numba, ×"], [row])
