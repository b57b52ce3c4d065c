"""A geodesic beside its rhumb line, on two projections."""

import numpy as np
from drawing import base_map, figure, panels, save

from auxcore import geodesic_direct, geodesic_inverse, rhumb_direct, rhumb_inverse
from projections import from_proj

LONDON, SEATTLE = (-0.45, 51.47), (-122.31, 47.45)
MAPS = {"Mercator": "+proj=merc", "Polar stereographic": "+proj=stere +lat_0=90 +lon_0=-60"}
LINES = (
    ("geodesic", geodesic_inverse, geodesic_direct, "#d1495b"),
    ("rhumb line", rhumb_inverse, rhumb_direct, "#00798c"),
)

fig = figure(9, 3.8)
for ax, (title, definition) in zip(fig.subplots(1, 2), panels(MAPS.items()), strict=False):
    world = base_map(from_proj(definition), ax, lon=(-140, 20), lat=(30, 78))
    for name, inverse, direct, colour in LINES:
        distance, azimuth, _ = inverse(*LONDON, *SEATTLE)
        lon, lat, _ = direct(*LONDON, azimuth, np.linspace(0, distance, 200))
        world.line(lon, lat, color=colour, linewidth=2, label=f"{name}, {distance / 1e3:,.0f} km")
    world.points(*np.transpose([LONDON, SEATTLE]), color="black", s=16)
    ax.set_title(f"London to Seattle: {title}")
fig.legend(*ax.get_legend_handles_labels(), loc="outside lower center", ncols=2)
save(fig, "lines")
