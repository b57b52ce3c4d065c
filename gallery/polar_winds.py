"""A made-up global field of the height of the 500 hPa surface, with its winds, on a polar map."""

import numpy as np
from drawing import choose, figure, save, stipple_land

from projections import PolarStereographic
from projections.plot import Map

GRAVITY, EARTH_RADIUS, EARTH_ROTATION = 9.81, 6.371e6, 7.292e-5
PIXELS = choose(1000, quick=50)

step = choose(0.5, quick=10)
lon, lat = np.arange(0, 360, step), np.linspace(90, -90, round(180 / step) + 1)


def height(lam, phi):
    """Return the height in metres: a vortex that lies off the pole, with four waves round it."""
    vortex = 5880 - 720 * np.sin(phi) ** 4 + 260 * np.cos(phi) * np.sin(phi) ** 8 * np.sin(lam)
    return vortex + 110 * np.sin(2 * phi) ** 6 * np.cos(4 * lam + 3 * phi)


# The geostrophic wind blows along the contours. It has no meaning near the equator.
lam, phi, delta = np.radians(lon), np.radians(lat)[:, None], 1e-4
coriolis = np.where(abs(phi) > 0.2, 2 * EARTH_ROTATION * np.sin(phi), np.nan)
factor = GRAVITY / (coriolis * EARTH_RADIUS * 2 * delta)
inner_phi = phi.clip(delta - np.pi / 2, np.pi / 2 - delta)
east = -factor * (height(lam, phi + delta) - height(lam, phi - delta))
north = factor * (height(lam + delta, inner_phi) - height(lam - delta, inner_phi))
north /= np.cos(inner_phi)

fig = figure(6.6, 5.6)
arctic = Map(PolarStereographic(), fig.add_subplot(), lat=(30, 90))
levels = np.arange(5040, 5941, 60)
bands = arctic.contourf(lon, lat, height(lam, phi), levels=levels, cmap="RdYlBu_r", pixels=PIXELS)
stipple_land(arctic)
arctic.graticule(30, color="0.3")
arctic.outline(zorder=2.8)
arrows = arctic.quiver(lon, lat, east, north, pivot="middle", scale=600, width=0.003)
arctic.ax.quiverkey(arrows, 0.92, 0.02, 25, "25 m/s")
fig.colorbar(bands, shrink=0.7, label="height of the 500 hPa surface, m")
save(fig, "polar_winds")
