"""Angles in degrees, minutes and seconds, with hemispheres, and over several columns.

The projected points are from pyproj 3.7.2.
"""

import re

import pyproj
import pytest

from projections._definitions.angles import parse_written_angle
from tests.command_tests.run_command import auxproj, numbers
from tests.command_tests.samples import ANGLES

ROTATED = "+proj=ob_tran +o_proj=longlat +o_lat_p=39.25 +lon_0=18"


@pytest.mark.parametrize(
    "cell",
    [
        "４８：５１：２４Ｎ",
        *("N 48°51.400'", "48 51 24 N", "48:51:24", "48-51-24N", "48d51m24s", "48°51’24”N"),
        *("48D51M24S", "48d 51m 24s N", "48 deg 51' 24\" N", "n48 51,4", "48°51′24″", "+48 51 24"),
    ],
)
def test_angles_in_a_cell_and_in_a_point(cell):
    status, output, _ = auxproj(*ANGLES, given=f"lon|lat\n2.5|{cell}\n")
    assert (status, output.split("|")[-1]) == (0, "48.856667\n")
    assert auxproj(*ANGLES, "--point", "2.5", cell)[1] == "2.500000\t48.856667\n"


@pytest.mark.parametrize(
    "text", ["S 0 30", "-0:30", "0d30m0sS", "0d30m0S", "0d30'0s", "0-30S", "S0.5", "-0 30 00"]
)
def test_south(text):
    assert parse_written_angle(text, "NS") == -0.5


@pytest.mark.parametrize(
    "text", ["N 48 S", "48 61", "10-20", "2024-10-05", "48.5 30", "E 48", "S -48", "1 2 3 4", "N"]
)
def test_what_is_no_latitude(text):
    with pytest.raises(ValueError, match=re.escape(text)):
        parse_written_angle(text, "NS")


@pytest.mark.parametrize(
    "given",
    [
        "lat,NS,lon,EW\n48.39,N,4.49,W",
        "lat,,lon,\n48.39,n,4.49,w",
        "a,lat,b,lon\nNorth,48.39,West,4.49",
        "lat,lon,N/S,E/W\n48.39,4.49,N,W",
        "lat,lon,lon_dir\n48.39,-4.49,W",
        "GPSLatitude,GPSLongitude,GPSLatitudeRef,GPSLongitudeRef\n48.39,4.49,N,W",
        "lat_deg,lat_min,lat_sec,NS,lon_deg,lon_min,EW\n48,23,24,N,4,29.4,W",
        "lat,wind,lon,ns\n48.39,S,-4.49,12",
        "lat,lat_min,lon,lon_min\n48.39,40,-4.49,-10",
    ],
)
def test_an_angle_over_several_columns(given):
    status, output, errors = auxproj("forward", "+proj=utm +zone=30", given=given)
    assert (status, errors) == (0, "")
    assert numbers(output) == pytest.approx([389694.45, 5360721.08], abs=0.005)


def test_a_wrong_hemisphere_in_its_own_column_is_a_bad_row():
    status, _, errors = auxproj(*ANGLES, given="lat,NS,lon,EW\n1,N,2,W\n1,E,2,W\n-1,N,2,W\n1,?,2,W")
    assert (status, re.findall(r"line (\d)", errors)) == (1, ["3", "4", "5"])


@pytest.mark.parametrize(
    "given",
    [
        "-5.133 -0.472",
        "5°07'58.8\"W 0°28'19.2\"S",
        "rlat\trlon\n-0,472\t-5,133",
        "x,y\n-5.133,-.472",
    ],
)
def test_a_rotated_grid_is_in_degrees(given):
    systems = f"{ROTATED} +type=crs", "+proj=longlat +type=crs"
    expected = pyproj.Transformer.from_crs(*systems, always_xy=True).transform(-5.133, -0.472)
    status, output, errors = auxproj("inverse", ROTATED, "--decimals", "5", given=given)
    assert (status, errors) == (0, "")
    assert re.findall(r"(\d+)[.,](\d{5})\b", output) == [
        tuple(f"{angle:.5f}".split(".")) for angle in expected
    ]
