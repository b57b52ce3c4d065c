"""A filled contour map of a global field, from the empty figure to its pixels, beside Cartopy."""

from functools import partial

import numpy as np
from cartopy import crs as ccrs
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from gallery.benchmarks.timer import best_times, require_agreement, rounded
from gallery.reports import table
from projections import Robinson, from_proj
from projections.plot import Map

LEVELS = np.arange(-40, 41, 5)


def temperature(lon, lat):
    """Return a field with the gradient, the waves and some of the detail of a real one."""
    lam, phi = np.radians(lon), np.radians(lat)[:, None]
    waves = sum(
        8 / k**0.8 * np.sin(k * lam + k) * np.cos(1.3 * k * phi + 2 * k) for k in (2, 5, 13, 34, 89)
    )
    return 55 * np.cos(phi) - 28 + waves * np.cos(phi)


def rendered(figure):
    """Draw a figure on the Agg canvas, and return its RGB."""
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    return np.asarray(canvas.buffer_rgba())[..., :3].astype(int)


def draw_ours(projection, lon, lat, values):
    """Return the picture, and the axes that it has."""
    world = Map(projection, Figure().add_subplot())
    world.contourf(lon, lat, values, levels=LEVELS)
    world.outline()
    return rendered(world.ax.figure), world.ax


def draw_cartopys(crs, data_crs, lon, lat, values):
    """Return the picture, and the axes that it has."""
    ax = Figure().add_subplot(projection=crs)
    ax.set_global()
    ax.contourf(lon, lat, values, levels=LEVELS, transform=data_crs)
    return rendered(ax.figure), ax


def colours_at(picture, ax, x, y):
    """Return a picture's colours at some points of the map."""
    columns, rows = ax.transData.transform(np.column_stack([x, y])).astype(int).T
    return picture[::-1][rows, columns]


def measure(settings):
    """Return the table."""
    step = settings.choose(0.25, quick=10)
    lon, lat = np.arange(0, 360, step), np.linspace(90, -90, round(180 / step) + 1)
    values = temperature(lon, lat)
    maps = {
        "Robinson": (Robinson(engine=settings.engine), ccrs.Robinson()),
        "Orthographic": (
            from_proj("+proj=ortho +lat_0=60 +R=6378137", engine=settings.engine),
            ccrs.Orthographic(central_latitude=60),
        ),
    }
    rows = []
    for title, (projection, crs) in maps.items():
        ours = partial(draw_ours, projection, lon, lat, values)
        theirs = partial(draw_cartopys, crs, ccrs.PlateCarree(), lon, lat, values)
        # The two pictures differ in size, so a point by a contour may fall in the next band.
        x, y = projection.forward(*np.mgrid[-60:61:5, 20:81:5].reshape(2, -1))
        differs = (colours_at(*ours(), x, y) != colours_at(*theirs(), x, y)).any(axis=1)
        require_agreement(title, differs.mean(), settings.choose(0.15, quick=0.3))
        our_time, their_time = best_times(ours, theirs, rounds=settings.choose(2, quick=1))
        rows.append([title, rounded(their_time), rounded(our_time), rounded(their_time / our_time)])
    return table([f"`contourf` of a {step}° field", "Cartopy, s", "auxproj, s", "auxproj, ×"], rows)
