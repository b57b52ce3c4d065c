"""A regional model's made-up forecast, on the model's own projection and on a satellite's view."""

import numpy as np
import xarray as xr
from drawing import base_map, choose, figure, panels, save

from projections import Geostationary, from_cf

PIXELS = choose(1000, quick=50)
MAPPING = {
    "grid_mapping_name": "lambert_conformal_conic",
    "standard_parallel": 38.5,
    "longitude_of_central_meridian": -97.5,
    "latitude_of_projection_origin": 38.5,
    "earth_radius": 6371229.0,
}


def axis(name, reach):
    """Return one of the model's coordinates, which runs so many metres to each side."""
    values = np.linspace(-reach, reach, choose(400, quick=20))
    labels = {"standard_name": f"projection_{name}_coordinate", "units": "m"}
    return xr.DataArray(values, {name: (name, values, labels)}, name)


x, y = axis("x", 2.7e6), axis("y", 1.6e6)


def bell(x_0, y_0, radius):
    """Return a round hill of height 1."""
    return np.exp(-((y - y_0) ** 2 + (x - x_0) ** 2) / radius**2)


def on_model_grid(values):
    """Return values with the grid mapping that a netCDF file would give them."""
    return values.assign_coords(x=x.x, y=y.y, crs=((), 0, MAPPING)).assign_attrs(grid_mapping="crs")


low, high = bell(6e5, 4e5, 8e5), bell(-1.4e6, 2e5, 1.1e6)
pressure = on_model_grid(1014 - 26 * low + 15 * high + 8 * bell(2.2e6, -9e5, 1e6))
# The low draws warm air north on its eastern side, and cold air south on its western.
temperature = on_model_grid(11 - y / 1.1e5 + 14 * bell(6e5, 2e5, 1.2e6) * (x - 6e5) / 8e5)

views = [
    ("On the model's own projection", from_cf(pressure), (-2.7e6, 2.7e6, -1.6e6, 1.6e6)),
    (
        "From GOES-East",
        Geostationary(h=35786023, lon_0=-75, sweep="x"),
        (-4.4e6, 1.4e6, 1.7e6, 5.14e6),
    ),
]
fig = figure(10, 3.9)
for (title, projection, extent), ax in panels(zip(views, fig.subplots(1, 2), strict=True)):
    world = base_map(projection, ax, step=10, extent=extent)
    style = {"levels": np.arange(-6, 28, 3), "cmap": "RdYlBu_r", "pixels": PIXELS}
    bands = world.contourf(temperature, **style)
    style = {"levels": np.arange(980, 1040, 4), "colors": "0.1", "linewidths": 0.7}
    world.contour(pressure, pixels=PIXELS, **style).clabel(fontsize="x-small")
    ax.set_title(title)
label = "temperature, °C, with isobars in hPa"
fig.colorbar(bands, ax=fig.axes, location="bottom", shrink=0.5, aspect=35, label=label)
save(fig, "regional_model")
