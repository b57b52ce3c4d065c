"""Every projection, forward and inverse, on a large array, beside pyproj.Proj."""

from functools import partial

import numpy as np

from gallery.benchmarks.timer import best_times, geometric_mean, require_agreement, rounded
from gallery.examples import EXAMPLES, MAIN_FIVE
from gallery.reports import table
from projections._crosscheck import distance


def check(example, engine, places, image):
    """Stop unless our results are pyproj's, at a sample of the points of a whole call."""
    projection = example.projection(engine)
    on_numpy = example.projection("numpy")  # `distance` then compiles nothing
    sample = np.s_[:, ::100]
    our_image = np.array(projection.forward(*places))[sample]
    our_places = np.array(projection.inverse(*image))[sample]
    places, image = np.array(places)[sample], np.array(image)[sample]
    for gaps in (
        distance(on_numpy, False, places, our_image, image),
        distance(on_numpy, True, places, our_places, places),
    ):
        # The first bound allows for PROJ's Robinson map, whose cubics miss each other by metres.
        require_agreement(example.title, gaps, 5)
        require_agreement(example.title, np.median(gaps), example.proj_error)


def time_example(example, count, settings):
    """Return the nanoseconds for a point on pyproj, Numba and NumPy, each forward and inverse."""
    their_forward, their_inverse = example.in_pyproj()
    places = example.random_points(count)
    image = their_forward(*places)
    functions = [partial(their_forward, *places), partial(their_inverse, *image)]
    for engine in settings.engine, "numpy":
        check(example, engine, places, image)
        projection = example.projection(engine)
        functions += [partial(projection.forward, *places), partial(projection.inverse, *image)]
    return best_times(*functions).reshape(3, 2) / count * 1e9


def both_ways(values):
    """Write a forward and an inverse figure."""
    return ", ".join(rounded(value) for value in values)


def measure(settings):
    """Return a row for each projection that PROJ has, and the means."""
    count = settings.choose(10**6, quick=200)
    rows, ratios = [], {}
    for name, example in EXAMPLES.items():
        if not example.is_in_proj:
            continue
        theirs, numba, numpy = time_example(example, count, settings)
        ratios[name] = theirs / numba
        cells = [both_ways(values) for values in (theirs, theirs / numba, theirs / numpy)]
        rows.append([example.title, *cells])
    headings = ["Projection", "`pyproj.Proj`, ns", "Numba, ×", "NumPy, ×"]
    main_mean = geometric_mean([ratios[name] for name in MAIN_FIVE])
    whole_mean = geometric_mean(list(ratios.values()))
    return (
        f"{table(headings, rows)}\n\nOn {count:,} points, Numba's geometric mean is "
        f"{rounded(main_mean)} for the five main projections and {rounded(whole_mean)} for all."
    )
