"""Input in the form of PROJ's `proj`: lines that start with the coordinates.

The projected points are from pyproj 3.7.2.
"""

import re

import pytest

from tests.command_tests.run_command import auxproj
from tests.command_tests.samples import ANGLES, FORWARD, X, Y


def test_lines_as_for_proj():
    text = "# places\n5 60  west of Bergen\n\n5dE\t60d00'N\nnowhere\n60 95 x\n"
    status, output, errors = auxproj(*FORWARD, given=text)
    lines = [
        "# places",
        f"{X}\t{Y}  west of Bergen",
        "",
        f"{X}\t{Y}",
        "*\t*\tnowhere",
        "*\t*\t60 95 x",
    ]
    assert (status, output.splitlines()) == (1, lines)
    assert re.findall(r"line (\d)", errors) == ["5", "6"]
    assert "swapped" in errors


@pytest.mark.parametrize(
    "line",
    [
        "70º01'W 32º39' S",
        "70°01' W 32°39' S",
        "70° 01' 00\" W  32° 39' 00\" S",
        "W 70°01' S 32°39'",
        "W70 01 S32 39",
        "70 01 W 32 39 S",
        "70 01 00W\t32 39 00S",
        "70d01'W 32.65 s",
        "-70°01' 32°39' S",
    ],
)
@pytest.mark.parametrize("remark", ["", "  Aconcagua", " 6961 m"])
def test_angles_with_spaces_on_a_line(line, remark):
    result = auxproj("forward", "+proj=merc", "--decimals", "2", given=f"{line}{remark}\n")
    assert result == (0, f"-7794219.68\t-3825888.31{remark}\n", "")


@pytest.mark.parametrize("remark", [" S of Oslo", " N", " E 12", " W of town", " 12 m", " 10 20"])
def test_a_remark_is_not_part_of_plain_numbers(remark):
    assert auxproj(*ANGLES, given=f"15 30{remark}") == (0, f"15.000000\t30.000000{remark}\n", "")


def test_a_letter_that_may_be_a_hemisphere_is_pointed_out_once():
    status, output, errors = auxproj(*ANGLES, given="15 30 S\n" * 2)
    assert (status, output, errors.count("lone S")) == (0, "15.000000\t30.000000 S\n" * 2, 1)


@pytest.mark.parametrize("line", ["32°39' S 70°01' W", "48 51 24 N 2 21 08 E", "N 48 E 2"])
def test_a_latitude_first_is_refused_unless_it_is_announced(line):
    status, output, _ = auxproj(*ANGLES, given=f"1 2\n{line}\n")
    assert (status, output.splitlines()[1]) == (1, f"*\t*\t{line}")
    assert auxproj(*ANGLES, "--columns", "2", "1", given=line)[::2] == (0, "")
