"""Points and vectors that carry a unit."""

import astropy.units as u
import numpy as np
import pint
import pytest
import xarray as xr

from projections import Transformer
from projections.raster import Grid, reproject, sample

WORLD = Grid.from_bounds(4326, (0, -90, 360, 90), resolution=1)
LONGITUDES = np.arange(0.5, 360) + np.zeros((180, 1))


def longitude_at(x, y, **options):
    return sample(LONGITUDES, x, y, source=WORLD, method="bilinear", **options)


def test_points_are_converted_to_the_unit_of_their_system():
    radian = pint.UnitRegistry().rad
    for x in [1.0] * u.rad, [1.0 * u.rad], np.ones(1) * radian, xr.DataArray(np.ones(1) * radian):
        assert longitude_at(x, 0) == pytest.approx([180 / np.pi])
    # On Web Mercator's map, one radius along the equator is one radian.
    for options in {"crs": 3857}, {"transformer": Transformer(3857, 4326)}:
        assert longitude_at(6378.137 * u.km, 0, **options) == pytest.approx(180 / np.pi)


def test_a_unit_that_cannot_be_converted_is_refused():
    with pytest.raises(TypeError, match="cannot be converted to degrees"):
        longitude_at(1 * u.km, 0)
    with pytest.raises(TypeError, match="would be lost"):
        longitude_at(1 * u.deg, 50, crs=4807)  # which is in grads


def test_a_units_attribute_that_disagrees_warns():
    with pytest.warns(UserWarning, match="says 'radians', but its values were taken as degrees"):
        longitude_at(xr.DataArray([1.0], attrs={"units": "radians"}), 0)

    def component(units):
        return ("lat", "lon"), np.ones((2, 2)), {"units": units}

    wind = xr.Dataset(
        {"u": component("m s-1"), "v": component("knots")}, {"lat": [1, 0], "lon": [0, 1]}
    )
    with pytest.warns(UserWarning, match="say 'm s-1' and 'knots'"):
        reproject(wind, 3857, vectors=[("u", "v")])
