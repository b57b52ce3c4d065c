"""The height of the geoid above the ellipsoid. It needs NGA's EGM96, which is not included."""

import sys
import warnings

import numpy as np
from drawing import OPTIONS, base_map, choose, figure, save, stipple_land

from projections import EqualEarth, MissingGridWarning, Transformer

try:
    with warnings.catch_warnings(action="error", category=MissingGridWarning):
        sea_level_to_gps = Transformer("EPSG:4326+5773", "EPSG:4979", grids=OPTIONS.grids)
except MissingGridWarning:
    sys.exit(
        "This map needs the geoid EGM96. Run `pyproj sync --file us_nga_egm96_15.tif`, "
        "or give the file or its folder as --grids."
    )

step = choose(0.25, quick=10)
lon, lat = np.arange(-180, 180, step), np.arange(-90, 90 + step, step)
_, _, heights = sea_level_to_gps.forward(lon, lat[:, None], 0)

fig = figure(8, 4.9)
world = base_map(EqualEarth(), fig.add_subplot(), labels=False)
limit = abs(heights).max()
image = world.field(
    lon, lat, heights, cmap="RdBu_r", vmin=-limit, vmax=limit, pixels=choose(1000, quick=50)
)
stipple_land(world)
label = "height of the geoid above the WGS 84 ellipsoid, in metres"
fig.colorbar(image, location="bottom", shrink=0.6, aspect=35, pad=0.03, label=label)
world.ax.set_title("The GPS height of sea level (geoid: EGM96, by NGA)")
save(fig, "geoid")
