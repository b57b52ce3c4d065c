"""Put every country through every projection, and time geometries beside GeoPandas."""

import dataclasses
import os
import time
import tracemalloc

import geopandas
import numpy as np
import shapely
from common import EXAMPLES, FURTHER_EXAMPLES, machine, row, seconds, size

from projections import AlbersEqualArea, Ellipsoid, PolarStereographic, from_proj, geometry
from projections._frame.interface import metres_per_unit
from projections.plot._natural_earth import countries

os.environ["AUXPROJ_THREADS"] = "1"
MAPS = EXAMPLES | FURTHER_EXAMPLES
EQUAL_AREA = "laea", "aea", "cea", "sinu", "eqearth", "moll"
CENTRES = size([(0, 0), (-71.3, 35), (100, -62), (180, 89), (-152, 29.5)], [(100, -62)])
"""The last has its antipode in Lesotho."""


def centred(p, lon, lat):
    """Return a projection moved to a centre, as far as its parameters allow."""
    changes = {"lonc" if hasattr(p, "lonc") else "lon_0": lon, "engine": "numpy"}
    if isinstance(p, PolarStereographic):
        changes |= {"lat_0": np.copysign(90, lat), "lat_ts": None}
    elif hasattr(p, "o_lat_p"):
        changes["o_lat_p"] = lat
    elif hasattr(p, "lat_0") and not hasattr(p, "modified"):  # Krovak's cone is fixed
        changes["lat_0"] = lat
    return dataclasses.replace(p, **changes)


def sweep():
    """Count the valid countries, and find the worst area on the equal-area maps."""
    shapes, valid, tried, worst = countries()[1], 0, 0, 0.0
    fine = shapely.segmentize(shapes, size(0.01, 0.1))
    for name in size(MAPS, ["sinu", "ortho"]):
        p = from_proj(MAPS[name][-3], engine="numpy")
        if name == "moll":
            p = dataclasses.replace(p, ellipsoid=Ellipsoid.sphere(p.ellipsoid.a))
        true = geometry.area(fine, p.ellipsoid) if name in EQUAL_AREA else None
        for centre in CENTRES:
            tolerance = (100 if true is None else 0.5) / metres_per_unit(p)
            images = geometry.transform(shapes, centred(p, *centre), tolerance=tolerance)
            valid, tried = valid + shapely.is_valid(images).sum(), tried + len(images)
            if true is not None:
                worst = max(worst, abs(shapely.area(images) / true - 1).max())
    print(f"{valid} of {tried} images are valid. The worst area is off by {worst:.1e}.")


def blobs(count, corners, lon, lat, radius):
    """Return wavy polygons about random centres in a box."""
    random, turn = np.random.default_rng(0), np.linspace(0, 2 * np.pi, corners, endpoint=False)
    ring = radius * (1 + 0.1 * np.sin(9 * turn)) * np.array([np.cos(turn), np.sin(turn)])
    return shapely.polygons(random.uniform(*zip(lon, lat, strict=True), (count, 1, 2)) + ring.T)


def beside_geopandas():
    """Time `to_crs` with no tolerance."""
    places = np.random.default_rng(0).uniform((-3, 51.5), (-1, 53.5), (size(10**6, 100), 2))
    polygons = blobs(size(100, 2), size(10**4, 200), (-3, -1), (52, 53), 0.5)
    row("Shapes", "To", "GeoPandas, ms", "auxproj, ms", "Times as fast", "Gap, nm")
    for name, shapes in ("points", shapely.points(places)), ("polygons", polygons):
        series = geopandas.GeoSeries(shapes, crs=4326)
        for crs in size((3857, 32630, 27700), (3857,)):
            calls = series.to_crs, lambda crs, series=series: geometry.to_crs(series, crs)
            one, other = (shapely.get_coordinates(call(crs)) for call in calls)
            theirs, ours = (seconds(call, crs, repeat=3) * 1e3 for call in calls)
            row(name, f"EPSG:{crs}", theirs, ours, theirs / ours, abs(one - other).max() * 1e9)


def growth():
    """Time polygons of which some cross a cone's seam, and find the peak of NumPy's memory."""
    cone = AlbersEqualArea(lat_1=20, lat_2=60)
    row("Polygons", "Vertices", "ns a vertex", "Bytes a vertex")
    for vertices in size((10**6, 10**7), (2000,)):
        for count, lons in (vertices // 1000, (-180, 180)), (1, (179, 181)):
            shapes = blobs(count, vertices // count, lons, (-60, 60), 5)
            geometry.transform(shapely.box(0, 0, 1, 1), cone, tolerance=10)
            tracemalloc.start()
            start = time.perf_counter()
            geometry.transform(shapes, cone, tolerance=10)
            elapsed, peak = time.perf_counter() - start, tracemalloc.get_traced_memory()[1]
            tracemalloc.stop()
            row(count, vertices, elapsed / vertices * 1e9, peak / vertices)


print(machine())
sweep()
beside_geopandas()
growth()
