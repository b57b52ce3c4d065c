"""A date for each point, in tables and on plain lines."""

import pyproj
import pytest

from projections._cli.date_column import EPOCH
from projections._cli.dates import parse_date
from projections._cli.number_format import value_range
from projections._transform.plan import EPOCH_RANGE
from tests.command_tests.run_command import auxproj, numbers

ITRF_TO_ETRF = ["transform", "7789", "8401", "--decimals", "3"]
ONSALA = "3496737.2679 743254.4507 5264462.962"
IN_2019 = ["3496737.758", "743253.994", "5264462.701"]
"""From pyproj 3.7.2."""
ROW = ONSALA.replace(" ", ",")


@pytest.mark.parametrize(
    ("options", "given"),
    [
        ("", f"x,y,z,epoch\n{ROW},2019.0"),
        ("", f"Epoch;X;Y;Z\n01.01.2019;1;2;3\n2019,0;{ONSALA.replace(' ', ';')}"),
        ("", f"x,y,z,epoch\n{ROW},2019-01-01"),
        ("", f"# x y z epoch\n{ONSALA} 2019.0"),
        ("--columns a b c", f"a,b,c,epoch\n{ROW},2019"),
        ("--columns a b c d", f"a,b,c,d\n{ROW},2019"),
        ("--columns 1 2 3 4", f"{ONSALA} 2019.0"),
        ("--columns 2 3 4 1", f"2019.0 {ONSALA}"),
        ("--epoch-column date", f"date,x,y,z,epoch\n2019-01-01T01:00+01:00,{ROW},7"),
        ("--epoch-column 4", f"{ROW},2019"),
        ("--epoch-column 5", f"{ONSALA} ONSA 2019.0"),
        (f"--point {ONSALA} 2019", ""),
        (f"--point {ONSALA} --epoch 2019", ""),
    ],
)
def test_the_ways_to_give_a_date(options, given):
    _, output, errors = auxproj(*ITRF_TO_ETRF, *options.split(), given=given)
    assert all(value in output.splitlines()[-1] for value in IN_2019)
    assert "warning" not in errors


def test_each_line_has_its_own_date_and_keeps_it():
    words = ["transform", "9000", "9067", "--epoch-column", "3"]
    status, output, errors = auxproj(*words, given="10 50 2000 A\n10 50 2025 B\n")
    assert (status, errors) == (0, "")
    by_proj = pyproj.Transformer.from_crs(9000, 9067, always_xy=True)
    for line, year, name in zip(output.splitlines(), (2000, 2025), "AB", strict=True):
        lon, lat, *remark = line.split()
        expected = by_proj.transform(10, 50, 0, year)[:2]
        assert [float(lon), float(lat)] == pytest.approx(expected, abs=1e-11)
        assert remark == [str(year), name]


@pytest.mark.parametrize(
    ("options", "given"),
    [
        ("", "# lon lat epoch\n90 0 2019"),
        ("--epoch-column 3", "90 0 2019"),
        ("--columns lon lat epoch", "lon,lat,epoch\n90,0,2019"),
        ("--point 90 0 2019-01-01", ""),
    ],
)
def test_a_date_is_not_taken_for_a_height(options, given):
    words = ["transform", "4979", "4978", "--decimals", "0", *options.split()]
    assert "6378137" in auxproj(*words, given=given)[1]


def test_a_reference_with_a_date():
    words = ["transform", "MGRS", "4326", "--epoch-column", "t"]
    assert auxproj(*words, given="mgrs,t\n33UXP0501439495,2019\n")[::2] == (0, "")


@pytest.mark.parametrize(
    ("options", "given", "said"),
    [
        ("", f"{ONSALA} 2019.0", "give --epoch-column 4"),
        ("", f"x,y,z,obs date\n{ROW},1/2/2019", "give --epoch-column 'obs date'"),
        ("--epoch 2000", f"x,y,z,epoch\n{ROW},2019", "the column of epochs is not read"),
    ],
)
def test_dates_that_are_not_read_are_pointed_out(options, given, said):
    status, _, errors = auxproj(*ITRF_TO_ETRF, *options.split(), given=given)
    assert (status, said in errors) == (0, True)


def test_dates_are_left_alone_where_time_plays_no_part():
    given = "lon,lat,epoch,date\n0,0,1700000000,2019-01-01\n"
    status, output, errors = auxproj("transform", "4326", "3857", given=given)
    assert (status, numbers(output), errors) == (0, [0, 0], "")


@pytest.mark.parametrize("cell", ["", "01/02/2019", "20190101", "19", "2019-02-30", "2019-01"])
def test_a_date_that_is_not_clear_is_a_bad_row(cell):
    status, output, errors = auxproj(*ITRF_TO_ETRF, given=f"x,y,z,epoch\n{ROW},{cell}\n")
    assert (status, output.endswith(",,,\n"), "line 2: epoch: " in errors) == (1, True, True)


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ("--epoch 2000 --epoch-column t", "given twice"),
        ("--columns x y z t --epoch 2000", "given twice"),
        ("--epoch-column when", "no header names the column 'when'"),
        ("--epoch-column 5", "there is no column 5"),
        ("--epoch-column x", "both a coordinate and the epoch"),
    ],
)
def test_refusals(options, said):
    status, output, errors = auxproj(*ITRF_TO_ETRF, *options.split(), given=f"x,y,z,t\n{ROW},2019")
    assert (status, output, said in errors) == (2, "", True)


def test_bare_codes_may_follow_a_height():
    result = auxproj("transform", "--point", "90", "0", "3", "4979", "4978")
    assert numbers(result[1], 3) == [0, 6378140, 0]


def test_calendar_dates_as_decimal_years():
    assert parse_date("2024-07-02") == parse_date("2023/7/2 12:00") + 1 == 2024.5
    assert value_range(EPOCH) == EPOCH_RANGE == (1000, 3000)
