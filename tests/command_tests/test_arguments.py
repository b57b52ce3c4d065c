"""The command line: --point, --version, and the ways to give a definition."""

import re
import subprocess
import sys
from pathlib import Path

import pyproj
import pytest

import auxcore
import projections
from tests.command_tests.run_command import auxproj
from tests.command_tests.samples import FORWARD, POINT, X, Y


def test_one_point_each_way_and_a_latitude():
    assert (
        auxproj("inverse", "EPSG:32633", "--point", X, Y, "--decimals", "7")[1]
        == "5.0000000\t60.0000000\n"
    )
    assert (
        auxproj("forward", "+proj=merc +R=1", "--point", "-1.8e2", "0")[1]
        == "-3.141592653589793\t0.0\n"
    )
    options = ["--unit", "tangent", "--ellipsoid", "+a=2 +b=1"]
    assert auxproj("latitude", "geographic", "geocentric", *options, given="8\n")[1] == "2.0\n"


def test_a_proj_string_needs_neither_a_compiler_nor_pyproj():
    loaded = "sys.modules.keys() & {'numba', 'pyproj'}"
    code = f"import sys, projections._cli as c; c.main(); print({loaded})"
    done = subprocess.run(
        [sys.executable, "-c", code, *FORWARD, "--point", "5", "60"], capture_output=True
    )
    assert done.stdout.split() == [X.encode(), Y.encode(), b"set()"]


def test_the_version():
    assert re.fullmatch(r"\d+\.\d+\.\d+.*", auxcore.__version__)
    assert projections.__version__ == auxcore.__version__
    assert auxproj("--version") == (0, f"auxproj {auxcore.__version__}\n", "")


@pytest.mark.parametrize(
    "systems",
    [
        ["+proj=longlat", "+datum=WGS84", "+to", "+proj=utm", "+zone=33"],
        ["+proj=longlat", "+datum=WGS84", "+proj=utm", "+zone=33"],
        ["+proj=longlat +datum=WGS84", "+zone=33 +proj=utm"],
        ["4326", "+proj=utm", "+zone=33"],
    ],
)
def test_two_definitions_need_no_quotes(systems):
    result = auxproj("transform", *systems, "--decimals", "3", given="5 60\n")
    assert result == (0, "-56351.260\t6693618.351\n", "")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_definition_in_a_file(encoding):
    Path("sites.prj").write_text(pyproj.CRS(32631).to_wkt("WKT1_ESRI") + "\n", encoding=encoding)
    point = ["--point", "2.1", "48.1", "--decimals", "2"]
    expected = (0, POINT.replace(",", "\t") + "\n", "")
    assert auxproj("forward", "sites.prj", *point) == expected
    assert auxproj("transform", "EPSG:4326", "sites.prj", *point) == expected
    assert "absent.prj: No such file" in auxproj("forward", "absent.prj", *point)[2]
