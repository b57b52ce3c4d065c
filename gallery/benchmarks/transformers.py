"""Transformers on points scattered over an area of use, beside pyproj.Transformer."""

import contextlib
import tempfile
from pathlib import Path

import numpy as np
import pyproj

from gallery.benchmarks.timer import best_times, geometric_mean, require_agreement, rounded
from gallery.examples import Region
from gallery.reports import table
from projections import Transformer
from tests.grid_files import patch, write_ntv2


def area_of_use(code):
    """Return the region in which one of EPSG's systems is used."""
    area = pyproj.CRS(code).area_of_use
    return Region((area.west, area.east), (area.south, area.north))


@contextlib.contextmanager
def german_grid():
    """Offer made-up shifts with the name, the extent and about the spacing of Germany's grid."""
    folders = pyproj.datadir.get_data_dir()
    with tempfile.TemporaryDirectory() as folder:
        write_ntv2(Path(folder, "BETA2007.gsb"), patch(5.5, 47, 15.5, 55.5, 0.125))
        pyproj.datadir.append_data_dir(folder)
        try:
            yield
        finally:
            pyproj.datadir.set_data_dir(folders)


def time_pair(source, target, region, count, engine):
    """Return the row for a pair of systems, and how many times as fast we are."""
    title = f"EPSG:{source} to {target}"
    ours = Transformer(source, target, ballpark="allow", engine=engine)
    theirs = pyproj.Transformer.from_crs(source, target, always_xy=True)
    to_source = Transformer(pyproj.CRS(source).geodetic_crs, source, engine="numpy")
    x, y = to_source.forward(*region.random_points(count))
    require_agreement(title, np.subtract(ours.forward(x, y), theirs.transform(x, y)), 1e-4)
    our_time, their_time = best_times(lambda: ours.forward(x, y), lambda: theirs.transform(x, y))
    nanoseconds, ratio = their_time / count * 1e9, their_time / our_time
    return [title, len(ours.operations), rounded(nanoseconds), rounded(ratio)], ratio


def measure(settings):
    """Return a row for each pair of systems. The last pair has a grid shift."""
    count = settings.choose(10**6, quick=100)
    flat_rows, ratios = zip(
        time_pair(32633, 3857, area_of_use(32633), count, settings.engine),
        time_pair(4326, 27700, area_of_use(27700), count, settings.engine),
        time_pair(4326, 31370, area_of_use(31370), count, settings.engine),
        time_pair(23031, 3035, area_of_use(23031), count, settings.engine),
        strict=True,
    )
    rows = [*flat_rows, ["Geometric mean", "", "", rounded(geometric_mean(ratios))]]
    with german_grid():
        western_germany = Region((7.5, 10.5), (47.5, 55))
        rows.append(time_pair(31467, 25832, western_germany, count, settings.engine)[0])
    return table([f"{count:,} points", "Operations", "`pyproj.Transformer`, ns", "Numba, ×"], rows)
