"""Making maps, and reading back what is drawn on them."""

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from projections.plot import Map


def new_map(projection, **region):
    return Map(projection, Figure().add_subplot(), **region)


def area(path):
    loops = [np.transpose(loop) for loop in path.to_polygons()]
    return abs(sum(x @ np.roll(y, 1) - y @ np.roll(x, 1) for x, y in loops)) / 2


def colours_at(world, lon, lat):
    """Return the colours that are rendered at some places."""
    return colours_at_xy(world, *world.projection.forward(np.atleast_1d(lon), lat))


def colours_at_xy(world, x, y):
    """Return the colours that are rendered at some points of the map."""
    canvas = FigureCanvasAgg(world.ax.figure)
    canvas.draw()
    xy = np.column_stack([x, y])
    column, row = world.ax.transData.transform(xy).astype(int).T
    return np.asarray(canvas.buffer_rgba())[::-1][row, column] / 255


def value_at(image, x, y):
    (left, right, bottom, top), pixels = image.get_extent(), image.get_array()
    row, column = (y - bottom) / (top - bottom), (x - left) / (right - left)
    return pixels[int(row * pixels.shape[0]), int(column * pixels.shape[1])]


def tilted(lon, lat):
    """Return a field that is smooth on the whole sphere, and has a slope at the poles."""
    lam, phi = np.radians(lon), np.radians(lat)
    return 0.8 * np.cos(phi) * np.cos(lam - 2) + 0.6 * np.sin(phi)
