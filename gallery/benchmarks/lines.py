"""Geodesics and the areas of rings, beside pyproj.Geod."""

from functools import partial

import numpy as np
import pyproj

from auxcore import geodesic_direct, geodesic_inverse, polygon_area
from gallery.benchmarks.timer import best_times, require_agreement, rounded
from gallery.examples import anywhere
from gallery.reports import table

GEOD = pyproj.Geod(ellps="WGS84")
VERTICES = 8


def compare(title, ours, theirs, tolerance, settings):
    """Return the row for two functions with the same results. Ours takes the engine."""
    on_numba, on_numpy = partial(ours, engine=settings.engine), partial(ours, engine="numpy")
    expected = theirs()
    require_agreement(title, on_numba() - expected, tolerance)
    require_agreement(title, on_numpy() - expected, tolerance)
    their_time, numba_time, numpy_time = best_times(theirs, on_numba, on_numpy, rounds=3)
    figures = their_time / len(expected) * 1e9, their_time / numba_time, their_time / numpy_time
    return [title, *map(rounded, figures)]


def inverse_problem(title, start, end, settings):
    """Return the row for the distances between pairs of points."""
    return compare(
        title,
        lambda engine: geodesic_inverse(*start, *end, engine=engine).distance,
        lambda: GEOD.inv(*start, *end)[2],
        2e-8,
        settings,
    )


def direct_problem(start, azimuth, distance, settings):
    """Return the row for the ends of lines."""
    return compare(
        "Direct",
        lambda engine: geodesic_direct(*start, azimuth, distance, engine=engine).lat,
        lambda: GEOD.fwd(*start, azimuth, distance)[1],
        2e-13,
        settings,
    )


def areas(random, count, settings):
    """Return the row for small rings. pyproj takes one ring in a call."""
    angles = np.linspace(0, 2 * np.pi, VERTICES, endpoint=False)
    radii = random.uniform(1e-3, 1e-2, (count, VERTICES))
    lon = random.uniform(-180, 180, (count, 1)) + radii * np.cos(angles)
    lat = random.uniform(-80, 80, (count, 1)) + radii * np.sin(angles)
    return compare(
        f"Area of a ring of {VERTICES} vertices",
        partial(polygon_area, lon.ravel(), lat.ravel(), offsets=np.arange(count + 1) * VERTICES),
        lambda: [GEOD.polygon_area_perimeter(*ring)[0] for ring in zip(lon, lat, strict=True)],
        0.1,
        settings,
    )


def some_antipodes(random, lon, lat):
    """Return random points, of which every thousandth is nearly opposite the given one."""
    far_lon, far_lat = anywhere(random, len(lon))
    east, north = random.uniform(-0.5, 0.5, (2, len(lon) // 1000))
    far_lon[::1000] = lon[::1000] + 180 + east
    far_lat[::1000] = np.clip(north - lat[::1000], -90, 90)
    return far_lon, far_lat


def measure(settings):
    """Return a row for each job."""
    count = settings.choose(10**6, quick=1000)
    random = np.random.default_rng(0)
    start = anywhere(random, count)
    azimuth = random.uniform(-180, 180, count)
    nearby = GEOD.fwd(*start, azimuth, random.uniform(0, 1e4, count))[:2]
    antipodes = some_antipodes(random, *start)
    rows = [
        inverse_problem("Inverse", start, anywhere(random, count), settings),
        inverse_problem("Inverse, up to 10 km", start, nearby, settings),
        inverse_problem("Inverse, 0.1% nearly antipodal", start, antipodes, settings),
        direct_problem(start, azimuth, random.uniform(0, 2e7, count), settings),
        areas(random, count // 10, settings),
    ]
    headings = [f"{count:,} lines or {count // 10:,} rings", "`pyproj.Geod`, ns"]
    return table([*headings, "Numba, ×", "NumPy, ×"], rows)
