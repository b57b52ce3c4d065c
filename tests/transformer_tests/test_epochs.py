"""A date for each point."""

import datetime
import pickle

import dask.array as da
import numpy as np
import pandas as pd
import pytest
import xarray as xr

from projections import BallparkWarning, DomainError, Transformer
from tests.transformer_tests.stand_ins import (
    NORDIC_VELOCITIES,
    by_proj,
    folder_with,
    make,
    messages,
    metres_apart,
    quietly,
)

DATES = np.array([1995.5, 2020, 2031.25])
LON, LAT = np.array([120.0, 140, 150]), np.array([-20.0, -30, -35])
DRIFT = "+proj=helmert +x=1 +dx=0.125 +dz=-0.25 +t_epoch=2010"


@pytest.fixture
def t():
    """From ITRF2014 to GDA2020, which drift apart by 7 cm a year."""
    return make(7912, 7843)


@pytest.mark.parametrize("engine", ["numpy", "numba", "mpmath"])
def test_a_shift_grows_with_the_date(engine):
    drift = Transformer.from_pipeline(DRIFT, engine=engine)
    years = DATES - 2010
    expected = [11 + years / 8, [20] * 3, 30 - years / 4]
    assert np.array(drift.forward(10, 20, 30, epoch=DATES), float) == pytest.approx(
        np.array(expected), abs=1e-12
    )


def test_each_point_is_as_in_proj_and_as_with_a_fixed_date(t):
    together = np.transpose(t.forward(LON, LAT, 50, epoch=DATES))
    for lon, lat, date, result in zip(LON, LAT, DATES.tolist(), together, strict=True):
        point = float(lon), float(lat), 50
        assert metres_apart(result, by_proj(7912, 7843, point, epoch=date), 7843) < 1e-5
        assert metres_apart(result, make(7912, 7843, epoch=date).forward(*point), 7843) < 1e-8
        assert t.forward(*point, epoch=date) == tuple(result)
        assert metres_apart(t.inverse(*result, epoch=date), point, 7912) < 1e-6
    assert metres_apart(together[0], (LON[0], LAT[0], 50), 7843) > 1


def test_a_calls_date_takes_the_place_of_the_transformers(t):
    dated = make(7912, 7843, epoch=2000)
    before = dated.forward(140, -30)
    assert dated.forward(140, -30, epoch=2030) == t.forward(140, -30, epoch=2030) != before
    assert dated.forward(140, -30) == before


def test_dates_broadcast_and_are_not_returned(t):
    assert [type(part) for part in t.forward(140, -30, epoch=2020)] == [float] * 2
    assert [part.shape for part in t.forward(140, -30, 0, epoch=[2020, 2021])] == [(2,)] * 3
    table = t.forward(LON[:, None], LAT[:, None], epoch=DATES[:2])
    np.testing.assert_array_equal(np.array(table)[..., 1], t.forward(LON, LAT, epoch=DATES[1]))
    assert t.forward([], [], epoch=2020)[0].shape == (0,)
    with pytest.raises(ValueError, match=r"broadcast|shape"):
        t.forward(LON, LAT, epoch=DATES[:2])


@pytest.mark.parametrize("wrap", [pd.Series, xr.DataArray, da.from_array, np.ma.array])
def test_dates_may_be_in_any_container(t, wrap):
    expected = t.forward(LON, LAT, epoch=DATES)
    for lon in LON, wrap(LON):
        results = t.forward(lon, LAT, epoch=wrap(DATES), errors="raise")
        assert {type(part) for part in results} == {type(wrap(DATES))}
        np.testing.assert_array_equal(pickle.loads(pickle.dumps(results)), expected)


def test_a_masked_date_masks_its_point(t):
    dates = np.ma.array([2020, -9999, 2021], mask=[0, 1, 0])
    for part in t.forward(LON, LAT, epoch=dates, errors="raise"):
        assert part.mask.tolist() == [False, True, False]


def test_out_may_be_the_inputs_or_the_dates(t):
    expected = t.forward(LON, LAT, epoch=DATES)
    lon, dates = LON.copy(), DATES.copy()
    results = t.forward(lon, LAT, epoch=dates, out=(dates, lon))
    assert results[0] is dates
    assert results[1] is lon
    np.testing.assert_array_equal(results, expected)


@pytest.mark.parametrize("ends", [(7912, 7843), (4326, 3857)], ids=str)
@pytest.mark.parametrize("date", [20240101, 24.5, 0, -np.inf, np.inf, 1.7e9])
def test_a_number_that_is_no_year(ends, date):
    t = make(*ends)
    with pytest.raises(ValueError, match="epoch"):
        t.forward(140, -30, epoch=date)
    lon, lat = t.forward(140, -30, epoch=[2020, date])
    assert np.isnan([lon, lat]).tolist() == [[False, True]] * 2
    with pytest.raises(DomainError, match=r"index 1: its epoch, .* is not a decimal year"):
        t.inverse(lon[0], lat[0], epoch=[2020, date], errors="raise")


def test_a_missing_date_is_a_missing_point(t):
    assert np.isnan(t.forward(140, -30, 0, epoch=np.nan, errors="raise")).all()
    results = t.forward(140, -30, 0, epoch=[2020, np.nan], errors="raise")
    assert np.isnan(results).tolist() == [[False, True]] * 3


@pytest.mark.parametrize(
    "date",
    [
        np.datetime64("2024-01-01"),
        np.array(["2024"], "datetime64[Y]"),
        pd.Series(pd.to_datetime(["2024-01-01"])),
        xr.DataArray(np.array(["2024-01-01"], "datetime64[ns]")),
        datetime.date(2024, 1, 1),
        pd.Timestamp("2024-01-01"),
        "2024.5",
    ],
    ids=lambda date: type(date).__name__,
)
def test_a_date_in_another_form_is_refused_with_advice(t, date):
    with pytest.raises(TypeError, match=r"epoch.*decimal year"):
        t.forward(140, -30, epoch=date)


def test_a_good_date_is_not_blamed_for_a_bad_point():
    with pytest.raises(DomainError, match="cannot show a pole"):
        make(4326, 3857).forward(0, 90, epoch=2020, errors="raise")


def test_a_velocity_grid_takes_each_points_date(tmp_path):
    folder_with(tmp_path, NORDIC_VELOCITIES)
    t = quietly(7912, 4977, grids=tmp_path, ballpark="raise")
    results = np.transpose(t.forward(15, 60, 100, epoch=DATES))
    for date, result in zip(DATES.tolist(), results, strict=True):
        expected = by_proj(7912, 4977, (15, 60, 100), tmp_path, epoch=date)
        assert metres_apart(result, expected, 4977) < 1e-4
        assert metres_apart(t.inverse(*result, epoch=date), (15, 60, 100), 7912) < 1e-4
        fixed = quietly(7912, 4977, grids=tmp_path, epoch=date)
        assert metres_apart(fixed.forward(15, 60, 100), expected, 4977) < 1e-4
    # The land rises by 8 mm a year, which the shift takes off. The plate's own motion adds little.
    assert results[2, 2] - results[0, 2] == pytest.approx(-0.008 * np.ptp(DATES), abs=0.01)


def test_an_operation_that_needs_a_date_says_so(tmp_path):
    folder_with(tmp_path, NORDIC_VELOCITIES)
    with messages() as said:
        make(7912, 4977, grids=tmp_path).forward(15, 60, 100)
    assert "needs their date as the option epoch" in said[BallparkWarning]
    with pytest.raises(ValueError, match="needs their date as the option epoch"):
        quietly(7912, 4977, grids=tmp_path, ballpark="raise").forward(15, 60, 100)


def test_a_velocity_grid_does_not_have_a_published_shift_refused(tmp_path):
    t = make(7912, 4937, grids=folder_with(tmp_path, NORDIC_VELOCITIES), ballpark="raise")
    with pytest.warns(BallparkWarning, match="needs their date"):
        result = t.forward(10, 45, 100)
    assert metres_apart(result, by_proj(7912, 4937, (10, 45, 100)), 4937) < 1e-4
