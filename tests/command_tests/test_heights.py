"""`auxproj transform` with geoids, vertical systems and velocity grids."""

import pytest
from pyproj.crs import BoundCRS
from pyproj.crs.coordinate_operation import ToWGS84Transformation

from tests.command_tests.run_command import auxproj, numbers
from tests.transformer_tests.stand_ins import (
    EGM96,
    NORDIC_VELOCITIES,
    US_FOOT,
    by_proj,
    folder_with,
    undulation,
)


@pytest.mark.parametrize("target", ["EPSG:4326+5773", "EPSG:5773"])
def test_a_geoid(tmp_path, target):
    grids = "--grids", str(folder_with(tmp_path, EGM96))
    status, output, errors = auxproj("transform", "4979", target, *grids, given="10 50 100\n")
    assert (status, errors) == (0, "")
    assert numbers(output, 3) == pytest.approx([10, 50, 100 - undulation(10, 50)])


def test_two_vertical_systems():
    status, output, errors = auxproj("transform", "5703", "6360", given="-100 40 100\n")
    assert (status, errors) == (0, "")
    assert numbers(output, 3) == pytest.approx([-100, 40, 100 / US_FOOT])


def test_a_velocity_grid_needs_the_epoch(tmp_path):
    grids = "--grids", str(folder_with(tmp_path, NORDIC_VELOCITIES))
    words = "transform", "7912", "4977", *grids, "--point", "15", "60", "100"
    assert "as the option epoch" in auxproj(*words)[2]
    status, output, errors = auxproj(*words, "--epoch", "2030")
    assert (status, errors) == (0, "")
    expected = by_proj(7912, 4977, (15, 60, 100), tmp_path, epoch=2030)
    assert numbers(output, 3) == pytest.approx(expected, abs=1e-8)


HEIGHTS, DEPTHS = "EPSG:4326+5714", "EPSG:4326+5715"


@pytest.mark.parametrize(
    "given", ["lon,lat,Depth (m)\n3,54,20", "# lon lat depth\n3 54 20", "3 54 20"]
)
def test_depths_are_read(given):
    status, output, errors = auxproj("transform", DEPTHS, HEIGHTS, given=given)
    assert (status, numbers(output, 3), errors) == (0, [3, 54, -20], "")


def test_depths_are_written_under_their_name():
    output = auxproj("transform", HEIGHTS, DEPTHS, given="lon,lat,height\n3,54,-20")[1]
    assert output == "lon,lat,height,lon_2,lat_2,depth\n3,54,-20,3.0,54.0,20.0\n"


@pytest.mark.parametrize(
    ("words", "header", "said"),
    [
        ([DEPTHS, HEIGHTS], "lon,lat,elevation", "'elevation' is read as a depth"),
        ([DEPTHS, HEIGHTS], "lon,lat,z,depth", "could each be depth"),
        ([HEIGHTS, DEPTHS], "lon,lat,depth", "To read 'depth', name a source that has depths"),
        ([HEIGHTS, DEPTHS, "--columns", "1", "2", "3"], "lon,lat,depth", "is read as a height"),
        ([HEIGHTS, DEPTHS], "lon,lat,height_ft", "The unit of 'height_ft' is not that of"),
        (["6360", "5703"], "lon,lat,height_m", "The unit of 'height_m' is not that of"),
    ],
)
def test_a_name_that_does_not_fit_the_vertical_axis(words, header, said):
    assert said in auxproj("transform", *words, given=f"{header}\n3,54,20\n")[2]


def test_heights_in_the_unit_of_their_system():
    _, output, errors = auxproj("transform", "6360", "5703", given="lon,lat,h (ft)\n-100,40,100")
    assert (numbers(output, 1), errors) == (pytest.approx([100 * US_FOOT]), "")


def test_a_comment_that_names_the_third_number_as_something_else():
    errors = auxproj("transform", "4979", "4978", given="# lon lat speed\n3 54 20\n")[2]
    assert "'speed' is read as the third coordinate" in errors


@pytest.mark.parametrize(("name", "is_misread"), [("h_msl", False), ("ellipsoidal_height", True)])
def test_a_bound_system_keeps_its_vertical_datum(name, is_misread):
    source = BoundCRS("EPSG:4277+5701", 4326, ToWGS84Transformation(4277, 375, -111, 431)).to_wkt()
    words = "transform", source, source, "--columns", "1", "2", "3"
    status, _, errors = auxproj(*words, given=f"lon,lat,{name}\n-1,52,20\n")
    assert status == 0
    assert ("is read as a height above" in errors) == is_misread
