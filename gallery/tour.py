"""Send the world's coastline through the five main projections and back, beside pyproj."""

import os

import numpy as np
import pyproj
from common import COASTLINE, EXAMPLES, MAIN_FIVE, example_map, figure, save, seconds, size

from projections import crosscheck, from_proj
from projections._crosscheck import distance, length_text

os.environ["AUXPROJ_THREADS"] = "1"
print(f"Natural Earth's coastline, in each map's region, beside PROJ {pyproj.proj_version_str}")
print(f"{'':30}{'':>7}{'worst':>12}{'from PROJ':>22}{'times as fast':>20}")
print(f"{'':30}{'points':>7}{'round trip':>12}" + "    forward    inverse" + "   forward   inverse")

fig = figure(11, 6.4)
axes = fig.subplot_mosaic(
    [["merc", "stere", "tmerc"], ["lcc", "laea", "tmerc"]], width_ratios=[4, 3, 2]
)
for name in MAIN_FIVE:
    title, definition, (west, east), (south, north) = EXAMPLES[name]
    p, proj = from_proj(definition), pyproj.Proj(definition)
    lon, lat = COASTLINE
    lon, lat = COASTLINE[:, ((lon - west) % 360 <= east - west) & (lat >= south) & (lat <= north)]
    round_trip = distance(p, True, (lon, lat), p.inverse(*p.forward(lon, lat)), (lon, lat)).max()
    report = crosscheck(p, lon, lat)

    many = [np.resize(column, size(1_000_000, 1000)) for column in (lon, lat)]
    image = p.forward(*many)
    forward = seconds(proj, *many, repeat=2) / seconds(p.forward, *many)
    inverse = seconds(proj, *image, inverse=True, repeat=2) / seconds(p.inverse, *image)
    print(
        f"{title:30}{len(lon):7}{length_text(round_trip):>12}{length_text(report.forward.largest):>11}"
        f"{length_text(report.inverse.largest):>11}{forward:10.1f}{inverse:10.1f}"
    )
    example_map(name, axes[name], labels=False).tissot()
    axes[name].set_title(title)
save(fig, "tour")
