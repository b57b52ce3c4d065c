"""Tables such as CSV files: their delimiters, titles, headers and numbers."""

import re

import pytest

from tests.command_tests.run_command import auxproj
from tests.command_tests.samples import FORWARD, POINT, UTM, UTM_31, X, Y


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        (
            "LAT;Longitude\r\n60,0;5,0\r\n",
            f"LAT;Longitude;x;y\r\n60,0;5,0;{X};{Y}\r\n".replace(".", ","),
        ),
        (
            "Sites by lon and lat,,\n\nid,lon,lat\n,,\n007,5,60",
            f"Sites by lon and lat,,\n\nid,lon,lat,x,y\n,,\n007,5,60,{X},{Y}\n",
        ),
        (
            "lat (deg)\tlon (deg)\tx\r60\t5\r",
            f"lat (deg)\tlon (deg)\tx\tx_2\ty\r60\t5\t\t{X}\t{Y}\r",
        ),
        ("lat  lon\n60   5\n", f"lat  lon x y\n60   5 {X} {Y}\n"),
        ('lon,lat\n"5,0", 60\n', f'lon,lat,x,y\n"5,0", 60,"{X}","{Y}"\n'.replace(".", ",")),
        ("", ""),
    ],
)
def test_tables_keep_their_own_form(given, expected):
    assert auxproj(*FORWARD, given=given) == (0, expected, "")


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ("lat\n90,0\n", "lat;conformal\n90,0;90,0\n"),
        ('"lat" \n90\n', '"lat"  conformal\n90 90.0\n'),
    ],
)
def test_a_table_of_one_column(given, expected):
    assert auxproj("latitude", "geographic", "conformal", given=given) == (0, expected, "")


@pytest.mark.parametrize(
    ("given", "options"),
    [
        ("x;y\n500.000;6.651.411,19\n", []),
        ("x;y\n500 000;6651411,19\n", []),
        ('x,y\n"500,000","6,651,411.19"\n', []),
        ("x\ty\n500,000\t6651411\n", ["--decimal-mark", "point"]),
        ("E,N\n500000,6651411.19\n", ["--columns", "e", "n"]),
    ],
)
def test_thousands_and_named_columns(given, options):
    status, output, _ = auxproj("inverse", *UTM, "--decimals", "0", *options, given=given)
    assert (status, re.split("[;,\t]", output.strip())[-2:]) == (0, ["15", "60"])


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ("# lat lon\n48.1 2.1\n", "# lat lon\n{x}\t{y}\n"),
        ("# lon lat\n2.1 48.1\n", "# lon lat\n{x}\t{y}\n"),
        ("# lat (deg), lon (deg)\n#\n48.1 2.1 A\n", "# lat (deg), lon (deg)\n#\n{x}\t{y} A\n"),
        ("# id lat lon\n7 48.1 2.1\n# a b\n", "# id lat lon x y\n7 48.1 2.1 {x} {y}\n# a b\n"),
        ("# lon and lat of a site\n2.1 48.1\n", "# lon and lat of a site\n{x}\t{y}\n"),
        ("2.1,48.1\n", "2.1,48.1,{x},{y}\n"),
        ("Sites\n2.1, 48.1, 35, A 1\n", "Sites\n2.1, 48.1, 35, A 1,{x},{y}\n"),
        ("2024 10 Survey\nlon,lat\n2.1,48.1\n", "2024 10 Survey\nlon,lat,x,y\n2.1,48.1,{x},{y}\n"),
        ("2024,10,Survey\nlon,lat\n2.1,48.1\n", "2024,10,Survey\nlon,lat,x,y\n2.1,48.1,{x},{y}\n"),
        ("2.1 48.1 lon lat\n", "{x}\t{y} lon lat\n"),
    ],
)
def test_comments_titles_and_no_header(given, expected):
    x, y = POINT.split(",")
    assert auxproj(*UTM_31, given=given) == (0, expected.format(x=x, y=y), "")


def test_a_point_above_a_stray_header_is_no_title():
    status, output, _ = auxproj(*UTM_31, given="2.1 48.1 Sablé\nlon lat\n2.1 48.1\n")
    assert (status, output.count("432994.19")) == (1, 2)


@pytest.mark.parametrize(
    "header",
    [
        *("stop_lat,stop_lon", "decimalLatitude,decimalLongitude", "N,E", "Y,X", "POINT_Y,POINT_X"),
        *("Lat WGS84,Lon WGS84", "gpslatitude,gpslongitude", "lat,lon,stop_lat,stop_lon,X,Y"),
        "site_lat,site_lon,max_lat",
    ],
)
def test_headers_where_only_one_pair_fits(header):
    status, output, _ = auxproj(*UTM_31, given=f"{header}\n48.1,2.1\n")
    assert (status, output.endswith(f",{POINT}\n")) == (0, True)


def test_a_row_of_units_does_not_pass_for_the_header():
    _, output, _ = auxproj(*UTM_31, given="s_lat,s_lon\ndegrees_north,degrees_east\n48.1,2.1\n")
    assert output.splitlines()[::2] == ["s_lat,s_lon,x,y", f"48.1,2.1,{POINT}"]


@pytest.mark.parametrize(
    ("given", "options", "expected"),
    [
        ("1001,5327806.62,432994.19,35.2,CP", "3 2", "1001,5327806.62,432994.19,35.2,CP,2.1,48.1"),
        ("1001 5327806.62 432994.19", "3 2", "1001 5327806.62 432994.19 2.1 48.1"),
        ("5327806.62 432994.19 CP", "2 1", "2.1\t48.1 CP"),
        ("Hoch;Rechts\n5327807;432994", "2 1", "Hoch;Rechts;lon;lat\n5327807;432994;2.1;48.1"),
        ("0,1\n432994,5327807", "0 1", "0,1,lon,lat\n432994,5327807,2.1,48.1"),
        ("P,N,E\n1,5327807,432994", "", "P,N,E,lon,lat\n1,5327807,432994,2.1,48.1"),
    ],
)
def test_a_surveyors_columns(given, options, expected):
    columns = ["--columns", *options.split()] if options else []
    words = ["inverse", "+proj=utm +zone=31", "--decimals", "1", *columns]
    assert auxproj(*words, given=given) == (0, f"{expected}\n", "")


def test_a_table_with_no_header_may_have_words_in_every_row():
    given = "15,0,Congo\n15,0,again\n"
    status, output, _ = auxproj("forward", "+proj=utm", "+zone=33", given=given)
    assert (status, output) == (0, "15,0,Congo,500000.0,0.0\n15,0,again,500000.0,0.0\n")
