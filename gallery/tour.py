"""Send the world's coastline through the five main projections and back, beside pyproj."""

import numpy as np
import pyproj
import shapely
from benchmarks.timer import best_times, limited_threads
from drawing import choose, distortion_map, figure, panels, save
from examples import EXAMPLES, MAIN_FIVE

from projections import crosscheck, from_proj
from projections._crosscheck import distance, length_text
from projections.plot._natural_earth import coastlines


def coastline_in(region):
    """Return the longitudes and latitudes of the coastline's vertices in a region."""
    lon, lat = shapely.get_coordinates(coastlines()).T
    (west, east), (south, north) = region
    inside = ((lon - west) % 360 <= east - west) & (lat >= south) & (lat <= north)
    return lon[inside], lat[inside]


def worst_differences(projection, places):
    """Return the metres by which a round trip misses, and by which PROJ differs each way."""
    back = projection.inverse(*projection.forward(*places))
    round_trip = distance(projection, True, places, back, places).max()
    report = crosscheck(projection, *places)
    return round_trip, report.forward.largest, report.inverse.largest


def times_as_fast(projection, proj, places):
    """Return the ratios to pyproj, forward and inverse, on one thread and a million points."""
    lon, lat = (np.resize(array, choose(1_000_000, quick=1000)) for array in places)
    x, y = projection.forward(lon, lat)
    with limited_threads(1):
        our_forward, their_forward, our_inverse, their_inverse = best_times(
            lambda: projection.forward(lon, lat),
            lambda: proj(lon, lat),
            lambda: projection.inverse(x, y),
            lambda: proj(x, y, inverse=True),
            rounds=4,
        )
    return their_forward / our_forward, their_inverse / our_inverse


print(f"Natural Earth's coastline, in each map's region, beside PROJ {pyproj.proj_version_str}")
print(f"{'worst':>49}{'from PROJ':>22}{'times as fast':>20}")
ROW = "{:30}{:>7}{:>12}{:>11}{:>11}{:>10}{:>10}"
print(ROW.format("", "points", "round trip", "forward", "inverse", "forward", "inverse"))

fig = figure(10.5, 6.8)
axes = fig.subplot_mosaic(
    [["merc", "stere", "tmerc"], ["lcc", "laea", "tmerc"]], width_ratios=[4, 3, 2]
)
for name in panels(MAIN_FIVE):
    example = EXAMPLES[name]
    projection, proj = from_proj(example.definition), pyproj.Proj(example.definition)
    places = coastline_in(example.pictured)
    lengths = [length_text(metres) for metres in worst_differences(projection, places)]
    ratios = [f"{ratio:.1f}" for ratio in times_as_fast(projection, proj, places)]
    print(ROW.format(example.title, len(places[0]), *lengths, *ratios))
    distortion_map(name, axes[name], labels=False)
    axes[name].set_title(example.title)
save(fig, "tour")
