"""Data on a satellite's grid and on a climate model's, in its own x and y and on another map."""

import numpy as np
from drawing import base_map, choose, figure, panels, save, stipple_land
from matplotlib.colors import BoundaryNorm

from projections import Geostationary, LambertAzimuthalEqualArea, Robinson, RotatedPole

PIXELS = choose(1000, quick=50)

# The ground that each pixel of a geostationary satellite covers.
goes = Geostationary(h=35786023, lon_0=-75, sweep="x")
x = y = np.linspace(-5.43e6, 5.43e6, choose(1000, quick=20))
area = 2**2 / goes.factors(*goes.inverse(x, y[:, None])).areal_scale
style = {"cmap": "YlOrBr", "norm": BoundaryNorm([4, 4.5, 5, 6, 8, 12, 20, 40], 220, extend="max")}

fig = figure(10, 4)
own, other = fig.subplots(1, 2, width_ratios=[1, 1.8])
for projection, ax in panels([(goes, own), (Robinson(lon_0=-75), other)]):
    world = base_map(projection, ax, labels=False)
    image = world.field(x, y, area, projection=goes, pixels=PIXELS, **style)
    stipple_land(world)
own.set_title("GOES-East's full disc, in its own x and y")
other.set_title("The same grid on Robinson's map")
label = "ground covered by a pixel that is 2 km square below the satellite, km²"
fig.colorbar(image, ax=fig.axes, location="bottom", shrink=0.5, aspect=35, label=label, format="%g")
save(fig, "satellite")

# The length of the longest day, on a regional climate model's grid.
cordex = RotatedPole(o_lat_p=39.25, lon_0=18)
x, y = np.arange(-28, 18.1, 1), np.arange(-23, 22.1, 1)
lon, lat = cordex.inverse(x, y[:, None])
# This is the hour angle of sunset when the Sun is 23.44° north of the equator.
sunset = np.arccos(np.clip(-np.tan(np.radians(lat)) * np.tan(np.radians(23.44)), -1, 1))
hours = 24 * sunset / np.pi

fig = figure(10, 4.6)
own, other = fig.subplots(1, 2, width_ratios=[1, 1.3])
style = {"cmap": "YlOrBr", "vmin": 10, "vmax": 26}
world = base_map(cordex, own, labels=False, step=choose(10, quick=30), lon=(-90, 100), lat=(10, 90))
world.field(x, y, hours, projection=cordex, pixels=PIXELS, **style)
stipple_land(world)
own.set_axis_on()
own.set(xlim=(-33, 23), ylim=(-28, 27), title="A 1° grid over Europe, in its own x and y")
own.set(xlabel="rotated longitude, degrees", ylabel="rotated latitude, degrees")
world = base_map(LambertAzimuthalEqualArea(lon_0=10, lat_0=52), other, lon=(-50, 70), lat=(15, 80))
image = world.field(lon, lat, hours, **style)
stipple_land(world)
other.set_title("The same grid on an equal-area map")
bar = fig.colorbar(image, ax=fig.axes, shrink=0.7, label="hours of sun at the June solstice")
bar.ax.set_ylim(hours.min(), 24)
save(fig, "rotated")
