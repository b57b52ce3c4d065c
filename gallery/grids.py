"""The scale error of four grids in daily use."""

import numpy as np
from drawing import MARK, base_map, choose, figure, mark_defining_lines, panels, save, stipple_land
from matplotlib.colors import CenteredNorm

from projections import from_crs

GRIDS = {
    "UTM zone 33N": (32633, (9, 21), (44, 56)),
    "Lambert-93": (2154, (-6, 10), (41, 52)),
    "NSIDC polar stereographic": (3413, (-225, 135), (50, 90)),
    "LAEA Europe": (3035, (-25, 45), (30, 72)),
}

fig = figure(10, 8)
for ax, (title, (code, lons, lats)) in zip(
    fig.subplots(2, 2).flat, panels(GRIDS.items()), strict=False
):
    projection = from_crs(code)
    lon, lat = (np.linspace(*span, choose(400, quick=20)) for span in (lons, lats))
    error = 1000 * (projection.factors(lon, lat[:, None]).tissot_semimajor - 1)
    world = base_map(projection, ax, lon=lons, lat=lats)
    image = world.field(
        lon, lat, error, cmap="RdBu_r", norm=CenteredNorm(), pixels=choose(1000, quick=50)
    )
    stipple_land(world)
    mark_defining_lines(world)
    if code == 3035:
        centre = projection.lon_0, projection.lat_0
        world.points(*centre, color=MARK, marker="+", label="centre: 10°E, 52°N")
    ax.legend(loc="upper center", bbox_to_anchor=(0.5, -0.03), fontsize="small")
    fig.colorbar(image, shrink=0.7, label="greatest scale − 1, in m per km")
    ax.set_title(f"{title}, EPSG:{code}")
save(fig, "grids")
