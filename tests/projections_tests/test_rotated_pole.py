"""The rotated pole, whose x and y are a longitude and a latitude."""

import numpy as np
import pyproj
import pytest

from projections import RotatedPole, Transformer, crosscheck, from_cf
from tests.definition_tests.samples import CORDEX

ROTATED = "+proj=ob_tran +o_proj=longlat +o_lat_p=39.25 +o_lon_p=10 +lon_0=18"


def test_a_rotated_grid_takes_any_longitude_and_keeps_exact_places(engine):
    p = from_cf(CORDEX, engine=engine)
    assert p == RotatedPole(o_lat_p=39.25, lon_0=18)
    assert p.inverse([353, 360e12 - 7], 5)[0] == pytest.approx([p.inverse(-7, 5)[0]] * 2, 1e-15)
    assert p.forward(-162, 39.25)[1] == 90
    assert p.forward(18, 50.75) == pytest.approx((0, 0), abs=1e-14)
    assert np.isnan(p.inverse(0, [90.0001, -1e200])).all()


def test_a_models_wind_keeps_its_angle_to_the_grid():
    p, step = from_cf(CORDEX | {"earth_radius": 6371229}, engine="numpy"), 1e-6
    x, y, u, v = 20, -25, 3, 4
    lon, lat = p.inverse([x, x + step * u / np.cos(np.radians(y))], [y, y + step * v])
    expected = np.diff(lon)[0] * np.cos(np.radians(lat[0])) / step, np.diff(lat)[0] / step
    on_map = u / np.cos(np.radians(y)), v
    east, north = p.vectors_from_grid(lon[0], lat[0], *on_map)
    scale = np.hypot(u, v) / np.hypot(*on_map)
    assert (east * scale, north * scale) == pytest.approx(expected, abs=1e-5)


def rotation(method, **parameters):
    """Return the WKT of a rotated grid whose pole is given by another convention than CF's."""
    tree = pyproj.CRS.from_cf(CORDEX).to_json_dict()
    values = [
        {"name": f"{name.replace('_', ' ')} ({method})", "value": value, "unit": "degree"}
        for name, value in parameters.items()
    ]
    name = f"Pole rotation ({method})"
    tree["conversion"] = {"name": name, "method": {"name": name}, "parameters": values}
    return pyproj.CRS.from_json_dict(tree).to_wkt()


@pytest.mark.parametrize(
    "definition",
    [
        f"{ROTATED} +datum=WGS84",
        f"{ROTATED} +to_meter=0.0174532925199433 +datum=WGS84".replace("longlat", "latlon"),
        f"{ROTATED} +to_meter=111319.4907932736 +datum=WGS84",
        pyproj.CRS(f"{ROTATED} +datum=OSGB36").to_wkt(),
        pyproj.CRS(f"{ROTATED} +ellps=intl +towgs84=-87,-98,-121").to_wkt(),
        pyproj.CRS.from_cf(CORDEX | {"north_pole_grid_longitude": -33}).to_wkt(),
        rotation(
            "GRIB convention",
            Latitude_of_the_southern_pole=-30,
            Longitude_of_the_southern_pole=15,
            Axis_rotation=7,
        ),
    ],
    ids=range(7),
)
def test_a_rotated_grid_in_a_transformer(definition):
    ours = Transformer("EPSG:4326", definition, engine="numpy")
    theirs = pyproj.Transformer.from_crs("EPSG:4326", definition, always_xy=True)
    x, y = theirs.transform(-2, 52)
    assert ours.forward(-2, 52) == pytest.approx((x, y), rel=0, abs=1e-10)
    assert ours.inverse(x, y) == pytest.approx(theirs.transform(x, y, direction="INVERSE"), 1e-11)
    pipeline = ours.operations[0].pipeline
    expected = pyproj.Transformer.from_pipeline(pipeline).transform(-2, 52)
    assert expected == pytest.approx((x, y), abs=1e-3)
    again = Transformer.from_pipeline(pipeline, engine="numpy")
    assert again.forward(-2, 52) == pytest.approx(expected, rel=0, abs=1e-10)


def test_crosscheck_measures_a_rotated_grid_in_metres():
    report = crosscheck(from_cf(CORDEX, engine="numpy"), [10, -20], [50, 30])
    assert report.forward.largest < 1e-7
