"""The scale error of four grids in daily use."""

import numpy as np
from common import base_map, figure, save, size
from matplotlib.colors import CenteredNorm

from projections import from_crs

GRIDS = {
    "UTM zone 33N": (32633, (6, 24), (36, 66)),
    "Lambert-93": (2154, (-6, 10), (41, 52)),
    "NSIDC polar stereographic": (3413, (-225, 135), (50, 90)),
    "LAEA Europe": (3035, (-25, 45), (30, 72)),
}

fig = figure(10, 8)
for ax, (title, (code, lons, lats)) in zip(fig.subplots(2, 2).flat, GRIDS.items(), strict=True):
    p = from_crs(code)
    lon, lat = (np.linspace(*span, size(400, 20)) for span in (lons, lats))
    error = 1000 * (p.factors(lon, lat[:, None]).tissot_semimajor - 1)
    image = base_map(p, ax, lon=lons, lat=lats).field(
        lon, lat, error, cmap="RdBu_r", norm=CenteredNorm()
    )
    fig.colorbar(image, shrink=0.7, label="greatest scale − 1, in m per km")
    ax.set_title(f"{title}, EPSG:{code}")
save(fig, "grids")
