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
    """Return the row for one of our processes and the import that it cannot avoid."""
    return [title, rounded(our_time * 1e3), f"`{peer}`", rounded(our_time / their_time)]


def measure(settings):
    """Return a row for each kind of process."""
    import_projections, import_numpy = best_times(
        partial(python, "import projections"),
        partial(python, "import numpy"),
        rounds=settings.choose(15, quick=1),
    )
    first_result = (
        "from projections import TransverseMercator\n"
        f"TransverseMercator(engine={settings.engine!r}).inverse([1.0], [2.0])"
    )
    with tempfile.TemporaryDirectory() as cache:
        compiling, cached, import_numba = best_times(
            partial(python_with_empty_cache, first_result),
            partial(python, first_result, NUMBA_CACHE_DIR=cache),  # its first round fills the cache
            partial(python, "import numba"),
            rounds=settings.choose(4, quick=1),
        )
    rows = [
        row("`import projections`", import_projections, "import numpy", import_numpy),
        row("A first result, compiling", compiling, "import numba", import_numba),
        row("A first result, from Numba's cache", cached, "import numba", import_numba),
    ]
    return table(["New process", "ms", "Peer", "Times as long"], rows, text_columns=(0, 2))
