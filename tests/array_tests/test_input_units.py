"""Quantities are converted, and a `units` attribute that disagrees is reported."""

import math
import sys
from fractions import Fraction

import astropy.units as u
import dask.array as da
import netCDF4
import numpy as np
import pandas as pd
import pint
import pytest
import xarray as xr
from astropy.coordinates import Latitude, Longitude
from astropy.table import Column
from hypothesis import given
from hypothesis import strategies as st

from auxcore import clenshaw_sum, convert, latitude_from_isometric, latitude_from_meridian_distance
from auxcore._arrays import containers
from auxcore._arrays.unit_names import angle_in_degrees, speed_in_metres_per_second
from auxcore._runtime import length_in_metres
from projections import from_utm, to_utm, utm

LON, LAT = np.array([10.0, 12, 14]), np.array([40.0, 50, 60])
PINT = pint.UnitRegistry()


@pytest.fixture(params=[u.Quantity, PINT.Quantity], ids=["astropy", "pint"])
def quantity(request):
    return request.param


def received(values, units):
    """Return what a function that expects these units is given."""
    return containers.apply(lambda *v: tuple(map(np.asarray, v)), values, len(values), units=units)


def labelled(values, units):
    return xr.DataArray(values, attrs={"units": units})


@pytest.mark.parametrize(
    ("metres", "names"),
    [
        (1, ["m", "Meter", "METRES", " meters ", "1 m", "1.m"]),
        (1000, ["km", "kms", "Kilometer", "kilometres", "KM", "1e3 m", "1000*meter", "0.001 Mm"]),
        (100_000, ["100 km", "100km"]),
        ("0.7", ["0.7 m", ".7m", "700 mm", "70 cm"]),
        ("0.3048", ["ft", "feet", "Foot", "international_feet", "12 inches"]),
        ("1200/3937", ["US_survey_foot", "US survey feet", "Foot_US", "us-ft", "ftUS"]),
        ("1609.344", ["miles", "1760 yd"]),
        (1852, ["nautical_miles"]),
    ],
)
def test_names_of_lengths(metres, names):
    assert {length_in_metres(name) for name in names} == {Fraction(metres)}


def test_text_that_names_no_length():
    texts = ["", "1", "0 m", "-1 m", "ms", "m s-1", "m2", "rad", "nm", "1e999999999 m", None, 5]
    for text in *texts, "9" * 10**6 + " m":
        assert length_in_metres(text) is None


@given(st.text("0123456789.eE+-*/^ _kmsperdg°\n٣") | st.text())
def test_any_text_is_read_or_unknown(text):
    for reader in length_in_metres, angle_in_degrees, speed_in_metres_per_second:
        assert reader(text) is None or abs(reader(text)) > 0


def test_names_of_angles_and_speeds():
    for name in "degrees_north", "degree_E", "degreesN", "Degrees", "deg", "°", "60 arcmin":
        assert angle_in_degrees(name) == 1
    assert angle_in_degrees("degrees_west") == -1
    assert angle_in_degrees("100 grads") == 90
    assert float(angle_in_degrees("1e6 microradians")) == math.degrees(1)
    for name in "m/s", "m s-1", "m s**-1", "m.s^-1", "meters per second", "3.6 km/h", "100 cm/s":
        assert speed_in_metres_per_second(name) == 1
    assert speed_in_metres_per_second("knots") == Fraction(1852, 3600)
    assert speed_in_metres_per_second("m s") is speed_in_metres_per_second("K/s") is None


def test_quantities_in_the_right_unit_change_no_bit(quantity):
    assert np.array_equal(to_utm(quantity(LON, "deg"), quantity(LAT, "deg")), to_utm(LON, LAT))
    assert to_utm(quantity(10, "deg"), 50) == to_utm(10, 50)
    assert received([quantity(LON, "km")], [1000.0])[0].tolist() == LON.tolist()
    for unit in "", "rad":
        assert latitude_from_isometric(quantity(0.5, unit)) == latitude_from_isometric(0.5)


def test_a_unit_that_is_rounded_otherwise_is_the_same_unit(quantity):
    assert received([quantity(3.0, "m")], [1 + 2e-16])[0] == 3
    assert received([quantity(3.0, "m")], [1 + 1e-12])[0] < 3


def test_quantities_are_converted(quantity):
    points = to_utm(quantity(np.radians(LON), "rad"), quantity(LAT * 60, "arcmin"))
    assert np.array(points) == pytest.approx(np.array(to_utm(LON, LAT)), rel=1e-14)
    assert from_utm(quantity(400, "km"), 5e6, 33, False) == from_utm(4e5, 5e6, 33, False)
    assert latitude_from_meridian_distance(quantity(4984.944378, "km")) == pytest.approx(45)
    same = convert(quantity(45, "deg"), "conformal", "conformal", unit="radians")
    assert same == pytest.approx(math.pi / 4, rel=1e-15)
    assert received([quantity(3.048, "m")], [0.3048])[0] == pytest.approx(10, rel=1e-15)
    assert clenshaw_sum([1], quantity(math.pi / 12, "rad")) == pytest.approx(0.5)
    same = convert(quantity(0.06j, "arcmin"), "conformal", "conformal")
    assert same == pytest.approx(0.001j)
    single = np.float32([5432.1])
    assert received([quantity(single, "km")], [1.0])[0].tolist() == [float(single[0]) * 1000]


def test_quantities_with_out(quantity):
    out = np.empty(3), np.empty(3)
    run = utm(33).inverse
    containers.apply(run, (quantity(LON, "km"), LAT), 2, out, (1.0, 1.0))
    assert np.array_equal(out, run(LON * 1000, LAT))


def test_quantities_inside_data_arrays(quantity, monkeypatch):
    monkeypatch.delitem(sys.modules, "pint" if quantity is u.Quantity else "astropy.units")
    assert received([xr.Variable("x", quantity(LON, "km"))], [1.0])[0][0] == 10_000
    x = xr.DataArray(quantity(np.array([400.0, 500]), "km"), dims="x", attrs={"units": "km"})
    lon, _ = from_utm(x, xr.DataArray([5e6], dims="y"), 33, False)
    assert lon.dims == ("x", "y")
    assert np.array_equal(lon[:, 0], from_utm([4e5, 5e5], 5e6, 33, False)[0])


def test_quantities_inside_lists(quantity):
    assert received([[quantity(1, "km"), quantity(2, "m")]], [1.0])[0].tolist() == [1000, 2]
    assert received([[[quantity([1, 2], "km")]]], [1.0])[0].tolist() == [[[1000, 2000]]]
    assert received([[0.0] * 99 + [quantity(1, "km")]], [1.0])[0][-1] == 1000
    assert received([[quantity(1, "km")] * 99], [1.0])[0][-1] == 1000
    assert received([pd.Series([1]), [quantity(1, "km")]], [1.0, 1.0])[1].tolist() == [1000]


def test_other_forms_of_quantities():
    assert to_utm(Longitude(1, "hourangle"), Latitude(0, "rad")).x == pytest.approx(500_000)
    lon, _ = from_utm(PINT.Quantity(da.from_array([500.0]), "km"), 0, 33, False)
    assert lon.compute().tolist() == [15]
    assert received([PINT.Quantity(1e6 + 0.1, "survey_foot")], [1200 / 3937])[0] == 1e6 + 0.1


def test_quantities_of_the_wrong_kind_are_refused(quantity):
    for call, message in [
        (lambda: to_utm(quantity(LON, "m"), LAT), "'m(eter)?' cannot be converted to degrees"),
        (lambda: to_utm(LON, quantity(LAT, "")), "'dimensionless' cannot be converted to degrees"),
        (lambda: from_utm(quantity(LON, "deg"), 0, 33, False), "converted to metres"),
        (lambda: latitude_from_isometric(quantity(1, "deg")), "converted to pure numbers"),
        (lambda: received([quantity(1, "m/s"), quantity(1, "m")], [None, None]), "/ s.*' and 'm"),
    ]:
        with pytest.raises(TypeError, match=message):
            call()


def test_components_share_the_unit_of_the_first(quantity):
    winds = quantity(5, "m/s"), quantity(36, "km/h")
    assert received(winds, [None, None]) == pytest.approx((5, 10))
    received([labelled(LON, "m/s"), labelled(LON, "m s-1")], [None, None])
    received([labelled(LON, "m/s"), labelled(LON, "unknown")], [None, None])
    with pytest.warns(UserWarning, match="'m' and 'km'"):
        received([labelled(LON, "m"), labelled(LON, "km")], [None, None])
    with pytest.warns(UserWarning, match="'m/s' and 'knots'"):
        received([labelled(LON, "m/s"), labelled(LON, "knots")], [None, None])


@pytest.mark.parametrize(
    ("label", "expected", "used"),
    [
        ("km", 1.0, "metres"),
        (b"km", 1.0, "metres"),
        ("degrees_east", 1.0, "metres"),
        ("feet", 1200 / 3937, "US survey feet"),
        ("m", 0.7, "units of 0.7 m"),
        ("rad", "degrees", "degrees"),
        ("m", "degrees", "degrees"),
        ("degrees_west", "degrees", "degrees"),
        ("degrees", "radians", "radians"),
        ("degrees", "tangent", "pure numbers"),
    ],
)
def test_a_label_that_disagrees_warns_and_changes_nothing(label, expected, used):
    with pytest.warns(UserWarning, match=f"says '.+', but its values were taken as {used}\\."):
        assert np.array_equal(received([labelled(LON, label)], [expected])[0], LON)


def test_a_label_that_agrees_or_is_unknown_is_quiet():
    for label, expected in [("Meter", 1.0), ("degrees_N", "degrees"), ("rad", "radians"), (1, 1.0)]:
        assert np.array_equal(received([labelled(LON, label)], [expected])[0], LON)


def test_each_kind_of_label_warns_once_at_the_callers_line(tmp_path):
    with netCDF4.Dataset(tmp_path / "a.nc", "w") as file:
        file.createDimension("x", 3)
        variable = file.createVariable("x", "f8", "x")
        variable[:], variable.units = LON, "km"
        array = labelled(LON, "km")
        for x in variable, array, array.variable, array.chunk(1), Column(LON, unit="km"):
            with pytest.warns(UserWarning, match="'km'") as caught:
                from_utm(x, 0, 33, False)
            assert [warning.filename for warning in caught] == [__file__]
