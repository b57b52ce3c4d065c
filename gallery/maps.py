"""Each projection with land, a graticule, its standard parallels and Tissot's indicatrices."""

from drawing import distortion_map, figure, panels, save
from examples import EXAMPLES

for name in panels(EXAMPLES):
    fig = figure(6, 4.4)
    distortion_map(name, fig.add_subplot())
    save(fig, name)
