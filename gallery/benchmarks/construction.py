"""Making a projection or a transformer, beside making pyproj's."""

import itertools
import re
import warnings
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np
import pyproj
from pyproj.database import query_crs_info

from gallery.benchmarks.timer import best_times, span
from gallery.examples import EXAMPLES, MAIN_FIVE
from gallery.reports import table
from projections import MissingGridWarning, Transformer, from_crs, from_proj

SERIAL_NUMBERS = itertools.count(100_001)
"""These make each definition a new one, which no cache has seen."""


def with_new_easting(definition):
    """Add a new false easting to a PROJ string."""
    return f"{definition} +x_0={next(SERIAL_NUMBERS)}"


def with_new_latitudes(definition):
    """Also add new decimals to each of its latitudes, which are whole numbers, but for a pole."""
    changed = re.sub(r"(lat_\w+=(?!90)\d+)", rf"\1.{next(SERIAL_NUMBERS)}", definition)
    return with_new_easting(changed)


def time_making(definition, calls):
    """Return our time and pyproj's for making a projection."""
    return best_times(
        lambda: from_proj(with_new_easting(definition)),
        lambda: pyproj.Proj(with_new_easting(definition)),
        calls=calls,
    )


def time_first_point(definition, renew, engine, calls):
    """Return our time and pyproj's for making a projection and projecting one point."""
    return best_times(
        lambda: from_proj(renew(definition), engine=engine).forward(10.0, 50.0),
        lambda: pyproj.Proj(renew(definition))(10.0, 50.0),
        calls=calls,
    )


def sample_systems(step):
    """Yield the codes of some projected systems that both libraries have, and a point in each."""
    for system in query_crs_info("EPSG", pj_types="PROJECTED_CRS")[::step]:
        crs = pyproj.CRS.from_epsg(system.code)
        try:
            from_crs(crs)
            pyproj.Proj(crs)
        except (ValueError, pyproj.exceptions.ProjError):
            continue
        yield int(system.code), (system.area_of_use.west, system.area_of_use.south)


def time_first_transformer(target, point):
    """Return our time and pyproj's from two codes to a first result. Only one round can be first.

    Each library gets a new thread, in which PROJ's caches are empty.
    """

    def ours():
        with warnings.catch_warnings(action="ignore", category=MissingGridWarning):
            Transformer(4326, target, ballpark="allow", engine="numpy").forward(*point)

    def theirs():
        pyproj.Transformer.from_crs(4326, target, always_xy=True).transform(*point)

    with ThreadPoolExecutor(1) as our_thread, ThreadPoolExecutor(1) as their_thread:
        for thread in our_thread, their_thread:
            thread.submit(pyproj.Transformer.from_crs, 4978, 4979).result()  # opens the database
        return best_times(
            lambda: our_thread.submit(ours).result(),
            lambda: their_thread.submit(theirs).result(),
            rounds=1,
        )


def time_transformer_again(target):
    """Return our time and pyproj's for making a transformer that was made before."""
    return best_times(
        partial(Transformer, 4326, target, ballpark="allow"),
        partial(pyproj.Transformer.from_crs, 4326, target, always_xy=True),
    )


def row(title, times):
    """Return the row for pairs of our time and pyproj's."""
    ours, theirs = np.transpose(times) * 1e6
    return [title, span(ours), span(theirs), span(theirs / ours)]


def measure(settings):
    """Return a row for each job."""
    calls = settings.choose(100, quick=1)
    definitions = [EXAMPLES[name].definition for name in MAIN_FIVE]
    rows = [row("`from_proj`", [time_making(definition, calls) for definition in definitions])]
    for title, renew in (
        ("The same, and a first point", with_new_easting),
        ("The same, with new latitudes", with_new_latitudes),
    ):
        times = [time_first_point(text, renew, settings.engine, calls) for text in definitions]
        rows.append(row(title, times))

    # This does the imports, which would otherwise count against the first system.
    Transformer(4979, 4978, engine="numpy").forward(0, 0, 0)
    systems = list(sample_systems(settings.choose(100, quick=3000)))
    times = [time_first_transformer(code, point) for code, point in systems]
    rows.append(row(f"`Transformer` and a first point, {len(systems)} pairs", times))
    rows.append(
        row("`Transformer` again", [time_transformer_again(code) for code in (3857, 27700)])
    )
    return table(["Job", "auxproj, µs", "`pyproj.Proj` or `Transformer`, µs", "auxproj, ×"], rows)
