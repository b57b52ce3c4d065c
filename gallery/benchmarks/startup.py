"""New processes: importing the package, and reaching a first result on Numba."""

import sys
import tempfile
from functools import partial

from gallery.benchmarks.processes import run
from gallery.benchmarks.timer import best_times, rounded
from gallery.reports import table


def python(code, **variables):
    """Run some code in a new process."""
    run([sys.executable, "-c", code], **variables)


def python_with_empty_cache(code):
    """Run some code in a new process, in which Numba must compile everything."""
    with tempfile.TemporaryDirectory() as cache:
        python(code, NUMBA_CACHE_DIR=cache)


def row(title, our_time, peer, their_time):
    """Return the row for one of our processes and its peer."""
    return [title, rounded(our_time * 1e3), peer, rounded(our_time / their_time)]


def first_results(engine):
    """Return the title, our code and pyproj's code for each way to a first result."""
    arrays, options = "numpy.ones(1), numpy.ones(1)", f"engine={engine!r}"
    jobs = [
        ("`TransverseMercator`", f"TransverseMercator({options})", "Proj('+proj=tmerc')"),
        ("`from_proj`", f"from_proj('+proj=tmerc', {options})", "Proj('+proj=tmerc')"),
        (
            "`Transformer`",
            f"Transformer(4326, 32631, {options})",
            "Transformer.from_crs(4326, 32631).transform",
        ),
    ]
    return [
        (
            title,
            f"import numpy, projections; projections.{ours}.forward({arrays})",
            f"import numpy, pyproj; pyproj.{theirs}({arrays})",
        )
        for title, ours, theirs in jobs
    ]


def measure(settings):
    """Return a row for each kind of process."""
    rounds = settings.choose(15, quick=1)
    import_projections, import_numpy = best_times(
        partial(python, "import projections"), partial(python, "import numpy"), rounds=rounds
    )
    rows = [row("`import projections`", import_projections, "`import numpy`", import_numpy)]
    jobs = first_results(settings.engine)
    with tempfile.TemporaryDirectory() as cache:
        for title, ours, theirs in jobs:
            our_time, their_time = best_times(
                partial(python, ours, NUMBA_CACHE_DIR=cache),  # its first round fills the cache
                partial(python, theirs),
                rounds=rounds,
            )
            rows.append(row(f"{title} and a first result", our_time, "pyproj", their_time))
    title, ours, theirs = jobs[0]
    compiling, their_time = best_times(
        partial(python_with_empty_cache, ours),
        partial(python, theirs),
        rounds=settings.choose(4, quick=1),
    )
    rows.append(row(f"{title}, with an empty cache", compiling, "pyproj", their_time))
    return table(["New process", "ms", "Peer", "Times as long"], rows, text_columns=(0, 2))
