"""`geometry.to_crs` beside GeoPandas, and the cost of densifying and cutting polygons."""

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


def with_tolerance(settings):
    """Return the table for polygons that are densified, and of which a cone's seam cuts some."""
    cone = AlbersEqualArea(lat_1=20, lat_2=60, engine=settings.engine)
    anywhere, on_the_seam = Region((-180, 180), (-60, 60)), Region((179, 181), (-60, 60))
    rows = []
    for total in settings.choose((10**5, 10**6), quick=(2000,)):
        for count, region in (total // 1000, anywhere), (1, on_the_seam):
            shapes = wavy_polygons(count, total // count, region, radius=5)
            transform = partial(geometry.transform, shapes, cone, tolerance=10)
            (seconds,) = best_times(transform, rounds=3)
            tracemalloc.start()
            transform()
            _, peak = tracemalloc.get_traced_memory()
            tracemalloc.stop()
            figures = seconds / total * 1e9, peak / total
            rows.append([f"{count:,}", f"{total:,}", *map(rounded, figures)])
    headings = ["Polygons, with `tolerance=10`", "Vertices", "ns a vertex", "Bytes a vertex"]
    return table(headings, rows, text_columns=())


def measure(settings):
    """Return both tables."""
    return f"{beside_geopandas(settings)}\n\n{with_tolerance(settings)}"
