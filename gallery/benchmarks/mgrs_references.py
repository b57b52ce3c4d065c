"""Writing and reading MGRS references, beside a loop over the package `mgrs`."""

import os
import warnings
from functools import partial
from unittest import mock

import mgrs
import numpy as np

from auxcore import geodesic_inverse
from gallery.benchmarks.timer import best_times, require_agreement, rounded
from gallery.examples import anywhere
from gallery.reports import table
from projections import from_mgrs, to_mgrs


def on_engine(engine, function, *arguments):
    """Call a function that takes its engine from the environment."""
    with mock.patch.dict(os.environ, AUXPROJ_ENGINE=engine):
        return function(*arguments)


def measure(settings):
    """Return a row for writing, and one for reading each form of input."""
    count = settings.choose(200_000, quick=100)
    lon, lat = anywhere(np.random.default_rng(0), count)
    points = list(zip(lat.tolist(), lon.tolist(), strict=True))
    references = on_engine("numpy", to_mgrs, lon, lat)
    texts = references.tolist()
    peer = mgrs.MGRS()

    def peer_writes():
        return [peer.toMGRS(*point) for point in points]

    def peer_reads():
        return [peer.toLatLon(text) for text in texts]

    # The peer gives a square's corner, and may put a point near an edge in the next square.
    with warnings.catch_warnings(action="ignore"):
        centres = on_engine("numpy", from_mgrs, references)
        for job, theirs in [
            ("to_mgrs", on_engine("numpy", from_mgrs, peer_writes())),
            ("from_mgrs", np.transpose(peer_reads())[::-1]),
        ]:
            require_agreement(job, geodesic_inverse(*centres, *theirs, engine="numpy")[0], 1.5)

        rows = []
        for title, theirs, ours in [
            ("`to_mgrs`", peer_writes, (to_mgrs, lon, lat)),
            ("`from_mgrs`, an array", peer_reads, (from_mgrs, references)),
            ("`from_mgrs`, a list", peer_reads, (from_mgrs, texts)),
        ]:
            calls = [partial(on_engine, engine, *ours) for engine in (settings.engine, "numpy")]
            times = best_times(theirs, *calls, rounds=3) / count * 1e9
            rows.append([title, rounded(times[0]), *map(rounded, times[0] / times[1:])])
    return table([f"{count:,} points", "`mgrs`, ns", "Numba, ×", "NumPy, ×"], rows)
