"""The examples in the help, the README and the manual."""

import re
import shlex
from pathlib import Path

import pytest

from projections._cli.arguments import _EXAMPLES
from tests.command_tests.run_command import auxproj

ROOT = Path(__file__).parents[2]


def manual_blocks(language):
    page = (ROOT / "docs/command-line.md").read_text(encoding="utf-8")
    return re.findall(rf"```{language}\n(.*?)```", page, re.S)


def test_the_manuals_csv_file():
    given, written, complaint = manual_blocks("text")
    (command,) = (block for block in manual_blocks("sh") if "stops.csv" in block)
    Path("stops.csv").write_text(given, encoding="utf-8")
    assert auxproj(*command.split()[1:]) == (1, "", complaint)
    assert Path("grid.csv").read_text(encoding="utf-8") == written


def documented_commands():
    manual = "".join(
        page.read_text(encoding="utf-8")
        for page in (ROOT / "README.md", ROOT / "docs/command-line.md")
    )
    text = "\n".join([manual, *_EXAMPLES.values()])
    return sorted(set(re.findall(r"^ *((?:echo .* \| )?auxproj \w+ .*)$", text, re.M)))


@pytest.mark.parametrize("line", documented_commands())
def test_the_examples_in_the_help_and_the_manual(line):
    Path("grid.csv").write_text("x,y\n4321000,3210000\n")
    Path("places.csv").write_text("lon,lat\n15,60\n")
    Path("buoys.csv").write_text("buoy_lon,buoy_lat\n15,80\n")
    Path("stops.csv").write_text("stop_lat,stop_lon\n52,-1\n")
    Path("legs.csv").write_text("lon1,lat1,lon2,lat2\n15,60,16,61\n")
    echo, _, command = line.rpartition(" | ")
    status, _, errors = auxproj(*shlex.split(command)[1:], given=" ".join(shlex.split(echo)[1:]))
    assert (status, errors) == (0, "")
