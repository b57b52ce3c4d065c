"""How far a GPS position lands from its place on the British grid, if the datum is ignored."""

import numpy as np
from drawing import base_map, choose, figure, save, stipple_land

from projections import Transformer, from_crs

LONS, LATS = (-8.5, 1.9), (49.8, 60.9)
britain, gps_to_britain = from_crs(27700), Transformer(4326, 27700, area=(-8, 50, 1, 60))


def miss(lon, lat):
    """Return the metres east and north from the right place to the wrong one."""
    return np.subtract(britain.forward(lon, lat), gps_to_britain.forward(lon, lat))


fig = figure(6, 6.6)
world = base_map(britain, fig.add_subplot(), lon=LONS, lat=LATS)
lon, lat = (np.linspace(*span, choose(300, quick=20)) for span in (LONS, LATS))
image = world.field(
    lon, lat, np.hypot(*miss(lon, lat[:, None])), cmap="YlOrBr", pixels=choose(1000, quick=50)
)
stipple_land(world)
fig.colorbar(image, shrink=0.6, label="distance from the right place, in metres")
lon, lat = np.meshgrid(np.arange(-7.0, 2, 2), np.arange(51.0, 61, 1.5))
world.ax.quiver(*britain.forward(lon, lat), *miss(lon, lat), color="0.15", width=0.005, zorder=3)
world.ax.set_title("GPS positions on the British National Grid,\nprojected with no datum shift")
save(fig, "shift")
