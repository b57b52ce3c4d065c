"""Each projection with coastlines, a graticule and Tissot's indicatrices."""

from common import EXAMPLES, example_map, figure, save

for name in EXAMPLES:
    fig = figure(6.4, 5.2)
    example_map(name, fig.add_subplot()).tissot()
    save(fig, name)
