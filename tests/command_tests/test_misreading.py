"""Inputs that could pass for other points: each is refused, or its second reading is named."""

import random
import re

import pytest

from tests.command_tests.run_command import auxproj, numbers
from tests.command_tests.samples import ANGLES


@pytest.mark.parametrize(
    ("words", "given"),
    [
        (ANGLES, "lon,lat\n-9999,60\n"),
        (ANGLES, "540 0\n540.1 0\n"),
        (ANGLES, "999d0'W 60dN\n"),
        ([*ANGLES, "--point", "-999", "60"], ""),
        (["transform", "4326", "MGRS"], "-9999 60\n"),
        (["distance"], "0 0 9999 60\n"),
        (["check", "+proj=merc", "-"], "1 2\n-9999 60\n"),
    ],
)
def test_a_longitude_lies_within_540_degrees(words, given):
    status, _, errors = auxproj(*words, given=given)
    assert (status, errors.count("within ±540°")) == (1, 1)


def test_a_row_of_totals():
    status, _, errors = auxproj(*ANGLES, given="id,lon,lat\na,1,2\nb,3,4\nTotal,4,6\n\n")
    assert (status, "line 4: the row 'Total' is read as a point" in errors) == (0, True)


def test_a_length_that_may_be_nodata():
    status, _, errors = auxproj("transform", "4979", "4978", given="1 2 3\n1 2 -9999\n" * 2)
    assert (status, errors.count("line 2: -9999 is read as a coordinate")) == (0, 1)


@pytest.mark.parametrize(
    ("source", "given", "advice"),
    [
        ("27700", "1 530000.1 180000.2 12.1\n2 530010.1 180020.2 12.3\n", "2 3"),
        ("27700", "105\t530000\t180000\n", "2 3"),
        ("7405", "1 530000.1 180000.2 12.1 kerb\n", "2 3 4"),
        ("7405", "1,530000.1,180000.2\n", "2 3"),
        ("4277", "1 0 51\n2 0 52\n", "2 3"),
    ],
)
def test_point_numbers(source, given, advice):
    words = ["transform", source, "4277", "--decimals", "0"]
    assert f"point numbers. If it is, give --columns {advice};" in auxproj(*words, given=given)[2]
    _, output, errors = auxproj(*words, "--columns", *advice.split(), given=given)
    assert "point numbers" not in errors
    assert re.search(r"\b0[\s,]52\b", output)


@pytest.mark.parametrize(
    "given", ["530000 180000 12.1\n530010 180000 12.3\n", "530000.1 180000.2 12\n", "1 2\n2 3\n"]
)
def test_what_are_no_point_numbers(given):
    assert "point numbers" not in auxproj("inverse", "27700", given=given)[2]


def test_krovak_whose_x_is_the_southing():
    words, given = ["transform", "5513", "4326"], "X,Y\n1058147.27,703011.88\n"
    errors = auxproj(*words, given=given)[2]
    assert "'X' is read as the westing" in errors
    assert "If it holds the southing, give --columns Y X" in errors
    for options, text in (["--columns", "Y", "X"], given), ([], "southing,westing" + given[3:]):
        _, output, errors = auxproj(*words, *options, given=text)
        assert numbers(output) == pytest.approx([15, 50], abs=1e-6)
        assert "is read" not in errors


@pytest.mark.parametrize(
    ("words", "given", "said"),
    [
        (["5513"], "1058147.27 703011.88", "If the southing is first, give --columns 2 1"),
        (["5513", "--point", "1058147", "703011"], "", "the westing is read first"),
        (["2180"], "POINT_X,POINT_Y\n244636,213458", "calls the northing X"),
        (["2053"], "E,N\n1000,3000000", "'E' is read as the westing"),
        (["2263"], "x_m,y_m\n300000,60000", "'x_m' is read in ft"),
        (["32633"], "x (km),y (km)\n500,6000", "'x (km)' is read in m"),
    ],
)
def test_names_that_do_not_fit_the_axes(words, given, said):
    assert said in auxproj("inverse", *words, given=given)[2]


@pytest.mark.parametrize(
    ("code", "given"),
    [("5514", "X,Y\n-703011,-1058147"), ("2180", "E,N\n213458,244636"), ("2180", "213458 244636")],
)
def test_names_that_fit_the_axes(code, given):
    assert "is read" not in auxproj("inverse", code, given=given)[2]


@pytest.mark.parametrize(
    "given",
    [
        "lat,NS,lon,EW\n0012.62977,N,00033.94743,W\n",
        "lat,NS,lon,EW\n,,,\n4807.038,N,01131.000,E\n",
        "lat;lon\n0012,62977;-00033,94743\n",
        "00033.94743W 0012.62977N\n",
        "$GPGGA,123519,4807.038,N,01131.000,E,1,08\n",
    ],
)
def test_nmea_is_refused(given):
    status, output, errors = auxproj(*ANGLES, given=given)
    assert (status, output, "NMEA" in errors) == (2, "", True)


def test_an_nmea_latitude_alone():
    given = "lat,NS\n0012.62977,N\n"
    status, _, errors = auxproj("latitude", "geographic", "conformal", given=given)
    assert (status, "NMEA" in errors) == (2, True)


def test_nmea_among_degrees_is_a_bad_row():
    status, output, errors = auxproj(*ANGLES, given="0033.5 0012.5\n-00033.9 0012.6\n")
    assert (status, output) == (1, "33.500000\t12.500000\n*\t*\t-00033.9 0012.6\n")
    assert "NMEA" in errors


@pytest.mark.parametrize(
    ("given", "name"),
    [
        (b"SQLite format 3\0\x10\0", "GeoPackage"),
        (b"PAR1\x15\x04\x15", "Parquet"),
        (b"\0\0\x27\x0a" + bytes(20), "shapefile"),
        (b"\x03\x7c\x0a\x05\x01\0\0\0", "dBASE"),
        (b'{\n"type": "FeatureCollection",\n"features": []}', "GeoJSON"),
        ('{"type": "Point", "coordinates": [1, 2]}'.encode("utf-16"), "GeoJSON"),
        (b'[{"lon": 1, "lat": 2}]', "JSON"),
        (b'<?xml version="1.0"?>\n<gpx>', "GPX"),
        (random.Random(0).randbytes(500), "binary data"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_other_formats_are_refused_by_name(given, name):
    status, output, errors = auxproj(*ANGLES, given=given)
    assert (status, output, name in errors) == (2, "", True)


@pytest.mark.parametrize("name", ["PAR1", "LASF", "{3F2504E0}", "[1]"])
def test_a_table_may_start_as_another_format_does(name):
    assert auxproj(*ANGLES, "--columns", "2", "3", given=f"{name},1.5,2.5\n")[::2] == (0, "")


@pytest.mark.parametrize(
    ("title", "header", "row"),
    [
        ("", "Nr;Rechtswert;Hochwert", "1;3500000,12;5500000,34"),
        ("Aufnahme 12 2024, Nord;;\n\n", "Nr;Rechtswert;Hochwert", "P1;3500000,12;5500000,34"),
        ("Aufnahme Nord\n", "Nr Rechtswert Hochwert", "P1 3500000.12 5500000.34"),
    ],
)
def test_an_unknown_header_is_quoted(title, header, row):
    status, _, errors = auxproj("inverse", "+proj=merc", given=f"{title}{header}\n{row}\n")
    assert (status, f"columns x and y; the header seems to be {header!r}" in errors) == (2, True)


def test_distance_names_its_columns_plainly():
    errors = auxproj("distance", given="a,b,c,d\n1,2,3,4\n")[2]
    assert "the columns lon1, lat1, lon2 and lat2;" in errors


@pytest.mark.parametrize("options", [[], ["--columns", "1", "2"]])
@pytest.mark.parametrize("row", ["3.2\t\t12", "\t54.3\t14", "3.2\t \t12"])
@pytest.mark.parametrize("is_first", [False, True])
def test_an_empty_cell_between_tabs_does_not_shift_the_others(options, row, is_first):
    rows = [row, "3.1\t54.2\t10"] if is_first else ["3.1\t54.2\t10", row]
    status, output, errors = auxproj(*ANGLES, *options, given="\n".join(rows) + "\n")
    assert (status, errors.count("a cell between its tabs is empty")) == (1, 1)
    assert f"*\t*\t{row}\n" in output


def test_tabs_that_only_align_are_no_empty_cell():
    given = "3.1234567\t54.2\tLeeds\n3.2\t\t54.3\tYork\n\t3.3\t54.4\tHull\n"
    status, _, errors = auxproj(*ANGLES, given=given)
    assert (status, errors) == (0, "")


@pytest.mark.parametrize("height", ["NA", "nan", "NULL", "N/A", "-", "\t8"])
def test_a_missing_height_on_a_line_is_not_zero(height):
    given = f"3\t54\t100\t7\n3\t54\t{height}\n"
    status, output, _ = auxproj("transform", "4979", "4978", given=given)
    assert (status, output.count("*")) == (1, 3)


@pytest.mark.parametrize(
    ("words", "given", "warns"),
    [
        ("7912 7931", "10.1 50.2 2024.5\n", True),
        ("9000 9067 --columns lon lat date", "lon,lat,date\n10,50,2024.5\n", True),
        ("7912 7931 --columns 1 2 3", "10.1 50.2 2024.5\n", False),
        ("7912 7931", "lon,lat,height\n10,50,2024.5\n", False),
        ("4979 4978", "10.1 50.2 2024.5\n", False),
    ],
)
def test_years_where_a_height_is_expected(words, given, warns):
    status, _, errors = auxproj("transform", *words.split(), given=given)
    assert (status, "--epoch-column" in errors) == (0, warns)


@pytest.mark.parametrize("number", ["1.", "1.1", "12.10"])
def test_point_numbers_with_a_dot(number):
    _, _, errors = auxproj("transform", "27700", "4277", given=f"{number} 530000.1 180000.2\n")
    assert "looks like point numbers" in errors


@pytest.mark.parametrize(
    ("source", "name", "warns"),
    [
        ("4326+5773", "ellipsoidal_height", True),
        ("4979", "ellipsoidal_height", False),
        ("4979", "orthometric_height", True),
        ("4326+5773", "orthometric_height", False),
    ],
)
def test_a_height_named_for_another_surface(source, name, warns):
    words = ["transform", f"EPSG:{source}", f"EPSG:{source}", "--columns", "lon", "lat", name]
    status, _, errors = auxproj(*words, given=f"lon,lat,{name}\n3,54,100\n")
    assert (status, "is read as a height above" in errors) == (0, warns)


WEB_MAP = "forward", "+proj=webmerc", "--decimals", "1"
AT_10_EAST_50_NORTH = [1113194.9, 6446275.8]  # a λ and a asinh tan φ


@pytest.mark.parametrize(
    "given",
    [
        "# lat lon\n50,10\n",
        "# lat lon\n50.0, 10.0\n",
        "# lat lon h\n50.0;10.0;5\n",
        "# name lat lon\nNew York,50,10\n",
        "id,X,Y,lat_sd,lon_sd\n1,10,50,0.5,0.2\n",
        "sigma_lat,sigma_lon,site_lat,site_lon\n0.5,0.2,50,10\n",
    ],
)
def test_columns_that_only_their_names_tell_apart(given):
    status, output, errors = auxproj(*WEB_MAP, given=given)
    assert (status, numbers(output), errors) == (0, AT_10_EAST_50_NORTH, "")


def test_decimal_commas_under_a_comment_do_not_make_a_table():
    _, output, _ = auxproj(*WEB_MAP, given="# lat lon h\n50,0 10,0 5\n")
    assert output.splitlines()[1] == "1113194,9\t6446275,8 5"


def test_errors_of_coordinates_are_not_coordinates():
    status, _, errors = auxproj(*WEB_MAP, given="id,lat_error,lon_error\n1,0.5,0.2\n")
    assert (status, "no header names the columns" in errors) == (2, True)


@pytest.mark.parametrize(
    ("given", "warning", "columns"),
    [
        ("# lat and lon of a site\n50 10\n", "a comment has them in the other order", "2 1"),
        ("# latitud longitud\n50 10\n", "a comment has them in the other order", "2 1"),
        ("# 1: latitude\n# 2: longitude\n50 10\n", "a comment has them in the other order", "2 1"),
        ("# lat lon\n50.0,10.0,5\n", "a comment has them in the other order", "2 1"),
        ("Station ID lat lon elev\nA 50 10 30\nB 50 10 30\n", "fewer than the 5 fields", "3 2"),
        ("id,X,Y,dLat,dLon\n1,10,50,0.5,0.2\n", "not as a difference", "X Y"),
    ],
)
def test_a_heading_with_two_readings(given, warning, columns):
    status, _, errors = auxproj(*WEB_MAP, given=given)
    assert (status, errors.count(warning)) == (0, 1)
    status, output, errors = auxproj(*WEB_MAP, "--columns", *columns.split(), given=given)
    assert (status, numbers(output), errors) == (0, AT_10_EAST_50_NORTH, "")


@pytest.mark.parametrize(
    "given", ["% lon lat height\n10 50 30\n", "name lat lon elev\nOslo 60 11 23\n     50 10 21\n"]
)
def test_spaces_do_not_show_which_field_is_missing(given):
    assert "fewer than the 4 fields of the header" in auxproj(*WEB_MAP, given=given)[2]


def test_stray_quotes_that_join_rows():
    given = 'name\tlat\tlon\n"Old Joe\t52\t-2\nC\t50\t1\nPier 6"\t49\t2\n'
    assert "make one row of 3 lines" in auxproj(*WEB_MAP, given=given)[2]
    assert auxproj(*WEB_MAP, given='name,lat,lon\n"Old\nJoe, Sr",52,-2\n')[2] == ""
