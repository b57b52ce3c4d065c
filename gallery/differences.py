"""Where PROJ's inverse projections differ from ours."""

import numpy as np
import pyproj
from drawing import choose, example_map, figure, panels, save, stipple_land
from examples import EXAMPLES, MAIN_FIVE
from matplotlib.colors import LogNorm

from projections._crosscheck import distance


def pixel_centres(low, high):
    """Divide a range of angles into equal pixels, and return their centres."""
    edges = np.linspace(low, high, choose(120, quick=10) + 1)
    return (edges[:-1] + edges[1:]) / 2


fig = figure(11, 7)
for ax, name in zip(fig.subplots(2, 3).flat, panels([*MAIN_FIVE, "aea"]), strict=False):
    example = EXAMPLES[name]
    world = example_map(name, ax, labels=False)
    projection = world.projection
    lon, lat = (pixel_centres(*span) for span in example.pictured)
    x, y = projection.forward(lon, lat[:, None])
    ours = projection.inverse(x, y)
    theirs = pyproj.Proj(example.definition)(x, y, inverse=True)
    gap = distance(projection, True, ours, ours, theirs)
    image = world.field(lon, lat, np.maximum(gap, 1e-10), cmap="YlOrRd", norm=LogNorm(1e-9, 1e-2))
    stipple_land(world)
    ax.set_title(example.title)
label = f"difference from the inverse of PROJ {pyproj.proj_version_str}, m"
fig.colorbar(image, ax=fig.axes, shrink=0.6, label=label, extend="both")
save(fig, "differences")
