"""`geometry.to_crs` beside GeoPandas, and the cost of densifying and cutting shapes."""

import tracemalloc
from functools import partial

import geopandas
import numpy as np
import shapely

from gallery.benchmarks.timer import best_times, require_agreement, rounded
from gallery.examples import Region
from gallery.reports import table
from projections import AlbersEqualArea, geometry

ENGLAND = Region((-3, -1), (52, 53))


def wavy_polygons(count, vertices, region, radius):
    """Return polygons about random centres in a region. The radius is in degrees."""
    angles = np.linspace(0, 2 * np.pi, vertices, endpoint=False)
    radii = radius * (1 + 0.1 * np.sin(9 * angles))
    ring = np.column_stack([radii * np.cos(angles), radii * np.sin(angles)])
    centres = np.column_stack(region.random_points(count))
    return shapely.polygons(centres[:, np.newaxis] + ring)


def beside_geopandas(settings):
    """Return the table for `to_crs` with no tolerance, which moves the vertices and no more."""
    points = settings.choose(100_000, quick=100)
    polygons, vertices = settings.choose((100, 10_000), quick=(2, 200))
    samples = {
        f"{points:,} points": shapely.points(*ENGLAND.random_points(points)),
        f"{polygons} polygons of {vertices:,} vertices": wavy_polygons(
            polygons, vertices, ENGLAND, radius=0.5
        ),
    }
    rows = []
    for title, shapes in samples.items():
        series = geopandas.GeoSeries(shapes, crs=4326)
        for target in 3857, 27700:
            ours, theirs = partial(geometry.to_crs, series, target), partial(series.to_crs, target)
            gaps = shapely.get_coordinates(ours()) - shapely.get_coordinates(theirs())
            require_agreement(title, gaps, 1e-7)
            our_time, their_time = best_times(ours, theirs)
            rows.append([title, target, rounded(their_time * 1e3), rounded(their_time / our_time)])
    return table(["From EPSG:4326", "To", "`GeoSeries.to_crs`, ms", "`geometry.to_crs`, ×"], rows)


def jittering_track(vertices):
    """Return a line that crosses the antimeridian at every other vertex."""
    lon = 180 + 0.001 * np.where(np.arange(vertices) // 2 % 2, -1, 1)
    return shapely.linestrings(lon, np.linspace(-17, -16, vertices))


def with_tolerance(settings):
    """Return the table for shapes that are densified, and of which a cone's seam cuts some."""
    cone = AlbersEqualArea(lat_1=20, lat_2=60, engine=settings.engine)
    anywhere, on_the_seam = Region((-180, 180), (-60, 60)), Region((179, 181), (-60, 60))
    makers = {
        "Polygons of 1,000 vertices": lambda total: wavy_polygons(total // 1000, 1000, anywhere, 5),
        "One polygon on the seam": lambda total: wavy_polygons(1, total, on_the_seam, 5),
        "A track that crosses at every other vertex": jittering_track,
    }
    totals, rows = settings.choose((10**5, 10**6), quick=(1000, 2000)), []
    for title, make in makers.items():
        nanoseconds, sizes = [], []
        for total in totals:
            transform = partial(geometry.transform, make(total), cone, tolerance=10)
            (seconds,) = best_times(transform, rounds=3)
            tracemalloc.start()
            transform()
            _, peak = tracemalloc.get_traced_memory()
            tracemalloc.stop()
            nanoseconds.append(rounded(seconds / total * 1e9))
            sizes.append(rounded(peak / total))
        rows.append([title, ", ".join(nanoseconds), ", ".join(sizes)])
    first_heading = f"{totals[0]:,} vertices, then {totals[1]:,}"
    return table([first_heading, "ns a vertex", "Bytes a vertex"], rows)


def measure(settings):
    """Return both tables."""
    return f"{beside_geopandas(settings)}\n\n{with_tolerance(settings)}"
