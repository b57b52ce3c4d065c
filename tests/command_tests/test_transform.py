"""`auxproj transform`, against pyproj."""

import re
from pathlib import Path

import pyproj
import pytest

from tests.command_tests.run_command import auxproj, numbers
from tests.grid_files import patch, write_ntv2


def pyproj_transform(source, target, *point):
    return pyproj.Transformer.from_crs(source, target, always_xy=True).transform(*point)


@pytest.mark.parametrize(
    ("source", "target", "header", "point", "new"),
    [
        (4326, 27700, "lon,lat", (-0.1246, 51.5007), "x,y"),
        (23031, 4326, "Easting,Northing", (432994, 4600000), "lon,lat"),
        (32633, 3035, "x,y", (500000, 6651411), "x_2,y_2"),
        (4979, 4978, "lon,lat,height (m)", (15, 60, 120.5), "x,y,z"),
        (4978, 4979, "X,Y,Z", (3088220, 827486, 5500581), "lon,lat,height"),
        (4978, 32633, "X,Y,Z", (3088220, 827486, 5500581), "x_2,y_2,z_2"),
    ],
)
def test_points_lines_and_tables_agree_with_pyproj(source, target, header, point, new):
    words, cells = ["transform", f"EPSG:{source}", f"EPSG:{target}"], list(map(str, point))
    status, line, errors = auxproj(*words, "--point", *cells)
    assert (status, errors) == (0, "")
    expected = pyproj_transform(source, target, *point)
    assert numbers(line, len(point)) == pytest.approx(expected, rel=1e-9, abs=1e-7)
    assert auxproj(*words, given=" ".join(cells) + " A\n")[1] == line.replace("\n", " A\n")
    row = ",".join(cells)
    table = f"{header},{new}\n{row},{','.join(line.split())}\n"
    assert auxproj(*words, given=f"{header}\n{row}\n") == (0, table, "")


@pytest.mark.parametrize(
    "given", ["# lat lon h\n0 90 3", "# lat lon\n0 90 3", "# h lat lon\n3 0 90", "90,0,3"]
)
def test_heights_under_a_comment_or_no_header(given):
    status, output, errors = auxproj("transform", "EPSG:4979", "EPSG:4978", given=given)
    assert (status, numbers(output, 3), errors) == (0, [0, 6378140, 0], "")


def test_heights_that_are_absent_or_of_no_use():
    words = ["transform", "EPSG:4326", "EPSG:4978", "--decimals", "0"]
    on_the_ellipsoid = "0\t6378137\t0"
    assert auxproj(*words, "--point", "90", "0") == (0, f"{on_the_ellipsoid}\n", "")
    assert auxproj(*words, given="90 0\n90 0 A\n90 0 3\n90 0 3m\n")[:2] == (
        1,
        f"{on_the_ellipsoid}\n{on_the_ellipsoid} A\n0\t6378140\t0\n*\t*\t*\t90 0 3m\n",
    )
    _, output, errors = auxproj(*words, given="lon,lat,up\n90,0,3\n")
    assert (numbers(output, 3), "taken as 0" in errors) == ([0, 6378137, 0], True)
    Path("in.csv").write_text("lon,lat,up\n90,0,3\n")
    _, output, errors = auxproj(*words, "--columns", "lon", "lat", "up", "in.csv")
    assert (numbers(output, 3), errors) == ([0, 6378140, 0], "")
    assert auxproj(*words, "--columns", "lon", "lat", "in.csv")[1].endswith(",0,6378137,0\n")
    flat = auxproj("transform", "EPSG:4326", "EPSG:3857", "--decimals", "0", given="0 0 3.5\n")
    assert flat[1] == "0\t0 3.5\n"
    status, _, errors = auxproj("transform", "EPSG:4978", "EPSG:4326", "--point", "1", "2")
    assert (status, "give X, Y and Z" in errors) == (2, True)


@pytest.mark.filterwarnings("ignore:Best transformation")
def test_an_area_and_an_epoch():
    words = ["transform", "EPSG:4230", "EPSG:4326", "--point", "2", "48"]
    spain = pyproj.aoi.AreaOfInterest(-4, 39, -3, 40)
    fixed = pyproj.transformer.TransformerGroup(4230, 4326, always_xy=True, area_of_interest=spain)
    result = numbers(auxproj(*words, "--area", "-4", "39", "-3", "40")[1])
    assert result == pytest.approx(fixed.transformers[0].transform(2, 48), abs=1e-10)
    assert result != pytest.approx(pyproj_transform(4230, 4326, 2, 48), abs=1e-6)
    point = -4052052, 4212836, -2545105
    words = ["transform", "EPSG:7789", "EPSG:7842", "--point", *map(str, point), "--epoch", "2030"]
    expected = pyproj_transform(7789, 7842, *point, 2030)[:3]
    assert numbers(auxproj(*words)[1], 3) == pytest.approx(expected, abs=1e-6)


def test_a_grid(tmp_path):
    write_ntv2(grid := tmp_path / "BETA2007.gsb", patch(5.5, 47, 15.5, 55.5, 0.5))
    words = ["transform", "EPSG:4314", "EPSG:4258", "--point", "9", "50", "--grids", str(grid)]
    expected = pyproj.Transformer.from_pipeline(f"+proj=hgridshift +grids={grid}").transform(9, 50)
    assert numbers(auxproj(*words)[1]) == pytest.approx(expected, abs=1e-9)


def test_a_point_that_cannot_be_transformed():
    status, output, errors = auxproj("transform", "EPSG:4326", "EPSG:3857", given="0 0\n60 95\n")
    assert (status, output) == (1, "0.0\t0.0\n*\t*\t60 95\n")
    assert re.fullmatch("auxproj: line 2: .*swapped.*\n", errors)


def test_input_without_heights_is_not_refused_for_its_heights():
    words = ["transform", "EPSG:4326", "EPSG:7405", "--ballpark", "raise", "--decimals", "0"]
    big_ben = "530270", "179641"
    assert auxproj(*words, "--point", "-0.1246", "51.5007") == (0, "\t".join(big_ben) + "\n", "")
    status, output, errors = auxproj(*words, given="lon,lat\n-0.1246,51.5007\n0,95\n")
    assert (status, output.splitlines()[1].split(",")[2:]) == (1, list(big_ben))
    assert "beyond ±90°" in errors
    assert "z is not shifted" not in errors
    assert "z is not shifted" in auxproj(*words, "--point", "-0.1246", "51.5007", "50")[2]
