"""Transverse Mercator's error over the globe, and its domain, beside PROJ's."""

import mpmath
import numpy as np
import pyproj
from drawing import base_map, choose, figure, panels, save, stipple_land
from matplotlib.colors import LogNorm

from projections import CylindricalEqualArea, TransverseMercator
from projections._crosscheck import distance

STEP = choose(1, quick=15)


def mirrored_over_globe(eighth):
    """Extend values for longitudes and latitudes of 0° to 90° by the map's symmetries."""
    northern_quarter = np.hstack([eighth, np.fliplr(eighth)])
    eastern_half = np.vstack([np.flipud(northern_quarter), northern_quarter])
    return np.hstack([eastern_half, eastern_half])


projection = TransverseMercator()
forward_functions = {
    "auxproj": projection.forward,
    f"PROJ {pyproj.proj_version_str}": pyproj.Proj(projection.to_proj()),
}
centres = np.arange(STEP / 2, 90, STEP)
places = np.meshgrid(centres, centres)

fig = figure(9, 7)
for ax, (library, forward) in zip(fig.subplots(2), panels(forward_functions.items()), strict=False):
    with mpmath.workdps(25):
        exact = TransverseMercator(engine="mpmath").forward(*places)
        errors = distance(projection, False, places, forward(*places), exact)
    world = base_map(CylindricalEqualArea(lat_ts=25), ax)
    image = world.field(
        np.arange(STEP / 2 - 180, 180, STEP),
        np.arange(STEP / 2 - 90, 90, STEP),
        np.maximum(mirrored_over_globe(errors), 1e-10),
        cmap="YlOrRd",
        norm=LogNorm(1e-10, 1e2),
        pixels=choose(1000, quick=50),
    )
    world.outline(facecolor="0.6", zorder=-0.25)
    stipple_land(world)
    ax.set_title(f"{library}: transverse Mercator about 0°; grey is outside auxproj's domain")
fig.colorbar(image, ax=fig.axes, shrink=0.7, label="forward error, m")
save(fig, "transverse")
