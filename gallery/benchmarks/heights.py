"""Transformers with real geoids and datum grids, beside pyproj.Transformer with the same grids.

They need the folder of PROJ-data, as --grids. A trial needs only the first case's grid.
"""

import json
import sys
import tempfile
import warnings
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pyproj

from gallery.benchmarks import processes
from gallery.benchmarks.timer import best_times, geometric_mean, require_agreement, rounded
from gallery.examples import GLOBE, METRES_PER_DEGREE, Region
from gallery.reports import table
from gallery.validation.random_pairs import random_pairs
from projections import Transformer
from projections._crosscheck.peer import proj_with_grids
from projections._transform.grid_search import GridSearch

BRITAIN = Region((-7.06, 1.8), (49.93, 58.71))
CONTERMINOUS_USA = Region((-124.79, -66.91), (24.41, 49.38))
CANADA = Region((-141.01, -47.74), (40.04, 83.17))


class Case(NamedTuple):
    """Two of EPSG's systems, of which the source is geographic, and where the points lie."""

    source: int
    target: int
    place: str
    region: Region
    has_heights: bool
    grid: str
    """A grid without which the case would measure something else."""

    @property
    def title(self):
        """The first cell of the case's rows."""
        return f"EPSG:{self.source} to {self.target}, {self.place}"

    def random_points(self, count):
        """Return longitudes, latitudes, and any heights."""
        lon, lat = self.region.random_points(count)
        if self.has_heights:
            return lon, lat, np.linspace(0, 1000, count)
        return lon, lat


CASES = (
    Case(4979, 9707, "world", GLOBE, True, "us_nga_egm96_15.tif"),
    Case(4937, 7405, "Britain", BRITAIN, True, "uk_os_OSGM15_GB.tif"),
    Case(4267, 4269, "USA", CONTERMINOUS_USA, False, "us_noaa_nadcon5_nad27_nad83_1986_conus.tif"),
    Case(4267, 4269, "Canada", CANADA, False, "ca_nrc_ntv2_0.tif"),
    Case(6319, 6349, "USA", CONTERMINOUS_USA, True, "us_noaa_g2018u0.tif"),
)
OTHER_PAIRS = (4283, 7844), (4267, 4326), (2393, 3067)
"""These have a very large grid, many operations, and a triangulation."""


def gaps_in_metres(case, ours, theirs):
    """Return the differences between results. They are NaN where only one side has a result."""
    ours, theirs = np.array(ours), np.array(theirs)
    has_result = np.isfinite(ours[0]) | np.isfinite(theirs[0])
    gaps = ours[:, has_result] - theirs[:, has_result]
    if pyproj.CRS(case.target).is_geographic:
        gaps[:2] *= METRES_PER_DEGREE
    return gaps


def sorted_by_place(points):
    """Return the points in order of their one-degree squares, and still scattered within each."""
    order = np.lexsort(np.floor(points[:2]))
    return tuple(column[order] for column in points)


def time_points(case, count, settings, in_pyproj_thread):
    """Return the seconds for a point: ours if scattered, ours if sorted, and pyproj's if sorted.

    PROJ keeps only a few decoded tiles of a grid. So it can take milliseconds for each point that
    is scattered over a large one, which would be no fair measure of it.
    """
    scattered = case.random_points(count)
    in_order = sorted_by_place(scattered)
    ours = Transformer(case.source, case.target, grids=settings.grids, engine=settings.engine)
    theirs = in_pyproj_thread(
        partial(pyproj.Transformer.from_crs, case.source, case.target, always_xy=True)
    )
    our_call = partial(ours.forward, *in_order)
    their_call = partial(in_pyproj_thread, theirs.transform, *in_order)
    require_agreement(case.title, gaps_in_metres(case, our_call(), their_call()), 1e-4)
    return best_times(partial(ours.forward, *scattered), our_call, their_call) / count


def points_table(cases, count, settings, in_pyproj_thread):
    """Return the table of the time for a point."""
    rows, ratios = [], []
    for case in cases:
        scattered, in_order, theirs = time_points(case, count, settings, in_pyproj_thread)
        ratios.append((theirs / in_order, theirs / scattered))
        rows.append([case.title, rounded(theirs * 1e9), *map(rounded, ratios[-1])])
    columns = np.transpose(ratios)
    rows.append(["Geometric mean", "", *(rounded(geometric_mean(each)) for each in columns)])
    rows.append(["Least", "", *(rounded(min(each)) for each in columns)])
    headings = "`pyproj.Transformer`, sorted, ns", "Numba, sorted, ×", "Numba, scattered, ×"
    return table([f"{count:,} points", *headings], rows)


def making_table(cases, settings, in_pyproj_thread):
    """Return the table of the time to make a transformer. Only one round can be the first."""
    named_pairs = [(case.source, case.target) for case in cases]
    named_pairs += settings.choose(OTHER_PAIRS, quick=())

    # Each library has a new thread, in which pyproj's caches are empty.
    with ThreadPoolExecutor(1) as our_thread:

        def time_making(source, target):
            make = partial(Transformer, source, target, grids=settings.grids)
            return 1000 * best_times(
                lambda: our_thread.submit(make).result(),
                lambda: in_pyproj_thread(pyproj.Transformer.from_crs, source, target),
                rounds=1,
            )

        time_making(4979, 4978)  # this opens the databases
        named = {pair: time_making(*pair) for pair in dict.fromkeys(named_pairs)}
        sample = {}
        for pair in random_pairs(settings.choose(60, quick=2), seed=1):
            try:
                sample[f"{pair.source} to {pair.target}"] = time_making(pair.source, pair.target)
            except (ValueError, pyproj.exceptions.ProjError):  # one library cannot run this pair
                continue

    rows = []
    for (source, target), (ours, theirs) in named.items():
        rows.append([f"EPSG:{source} to {target}", *map(rounded, (ours, theirs, theirs / ours))])
    ours, theirs = np.transpose(list(sample.values()))
    medians = np.median([ours, theirs, theirs / ours], axis=1)
    rows.append([f"{len(sample)} random pairs: medians", *map(rounded, medians)])
    worst = np.argmin(theirs / ours)
    figures = ours[worst], theirs[worst], theirs[worst] / ours[worst]
    rows.append([f"The worst ratio: {list(sample)[worst]}", *map(rounded, figures)])
    return table(["Making a transformer", "auxproj, ms", "pyproj, ms", "auxproj, ×"], rows)


def memory_row(case, count, settings):
    """Return the megabytes that a new process needs for a case."""
    with tempfile.TemporaryDirectory() as folder:
        points, report = Path(folder, "points.npy"), Path(folder, "report.json")
        np.save(points, case.random_points(count))
        arguments = map(str, (case.source, case.target, settings.grids, settings.engine, points))
        command = [sys.executable, "-m", "gallery.benchmarks.peak_memory", *arguments]
        # The first run may have to compile something.
        for _ in range(settings.choose(2, quick=1)):
            processes.run(command, report)
        sizes = json.loads(report.read_text(encoding="utf-8"))
    figures = sizes["peak"], sizes["peak"] - sizes["before"], sizes["grids"]
    return [case.title, *(rounded(size / 1e6) for size in figures)]


def measure(settings):
    """Return the tables for points, for making a transformer, and for memory. None if no grids."""
    if settings.grids is None:
        return None
    cases, count = settings.choose(CASES, quick=CASES[:1]), settings.choose(10**6, quick=100)
    for case in cases:
        if GridSearch((settings.grids,)).find(case.grid) is None:
            raise SystemExit(f"{settings.grids} lacks the grid {case.grid}")

    with (
        proj_with_grids([settings.grids]) as in_pyproj_thread,
        warnings.catch_warnings(action="ignore", category=UserWarning),
    ):
        making = making_table(cases, settings, in_pyproj_thread)  # first, while the pairs are new
        points = points_table(cases, count, settings, in_pyproj_thread)
    memory = table(
        ["Memory", "Peak, MB", "Of that, this transformer's, MB", "Grids read, MB"],
        [memory_row(case, count, settings) for case in cases],
    )
    return f"{points}\n\n{making}\n\n{memory}"
