"""Bad rows, and inputs or options that are refused."""

import csv
import io
import re

import pytest

from projections._cli import streams
from tests.command_tests.run_command import auxproj
from tests.command_tests.samples import ANGLES, CLEAN, FORWARD, UTM, UTM_31, X


def test_bad_rows_are_reported_and_kept():
    text = 'id,lon,lat\na,,60\n"b,5,60\nc,5,60\nd,x,5,60\ne,5,n/a\nf\ng,105,0\n'
    status, output, errors = auxproj(*FORWARD, given=text)
    rows = list(csv.reader(io.StringIO(output)))[1:]
    assert (status, re.findall(r"line (\d)", errors)) == (1, ["2", "3", "5", "6", "7", "8"])
    assert [row[0] for row in rows] == ["a", '"b,5,60', *"cdefg"]
    assert [row[3] for row in rows] == ["", "", X, "", "", "", ""]
    assert rows[3] == ["d", "x", "5", "", "", "60"]


@pytest.mark.parametrize(
    ("words", "given", "status", "message"),
    [
        (["inverse", *UTM], "x\ty\n500,000\t6651411\n", 1, "line 2: x: '500,000' is ambiguous"),
        (FORWARD, "a,b\n5,60\n", 2, "--columns"),
        (FORWARD, "Breite\tLänge\n60\t5\n", 2, "--columns"),
        (FORWARD, "lon,long,lat\n5,5,60\n", 2, "could each be lon"),
        (FORWARD, b"PK\x03\x04", 2, "save it as CSV"),
        ([*FORWARD, "--encoding", "ascii"], CLEAN, 2, "not in the encoding ascii"),
        ([*FORWARD, "--encoding", "klingon"], CLEAN, 2, "klingon"),
        ([*FORWARD, "absent.csv"], "", 2, "absent.csv: No such file"),
        ([*FORWARD, "-o", "no/out.csv"], CLEAN, 2, "no folder"),
        (["forward", "+proj=nonesuch"], "", 2, "nonesuch"),
        (["check", *UTM, "-"], "", 2, "no point"),
    ],
)
def test_messages_name_the_cause(words, given, status, message):
    result = auxproj(*words, given=given)
    assert result[0] == status
    assert message in result[2]


@pytest.mark.parametrize(
    ("words", "given", "message"),
    [
        ([], "1001,48.1,2.1,35.2,CP\n", "numbers, from 1, with --columns"),
        ([], "start_lat,start_lon,end_lat,end_lon\n1,2,3,4\n", "could each be lon"),
        (["--columns", "5", "6"], "1,2\n", "no row has coordinates in the columns 5 and 6"),
        (["--columns", "2", "2"], "1.5,2.5\n", "the same column twice"),
        (["-o", "out.xlsx"], "1 2\n", "plain text"),
        (["-o", "out.CSV.GZ"], "1 2\n", "plain text"),
    ],
)
def test_refusals(words, given, message, tmp_path):
    status, output, errors = auxproj(*UTM_31, *words, given=given)
    assert (status, output, message in errors) == (2, "", True)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("command", ["forward", "inverse"])
@pytest.mark.parametrize("unit", ["1", "1,", "1.", "111 ", "1d", "1:", "N "])
def test_a_huge_cell_is_a_bad_row_and_is_quoted_in_short(command, unit):
    cell = unit * 100_000 + "x"  # so long that a square law would never end
    for given in f"x;y\n1;2\n{cell};2\n", f"1 2\n{cell.replace(' ', '')}\n":
        status, output, errors = auxproj(command, "+proj=merc", given=given)
        assert (status, len(errors) < 200, len(output) > 100_000) == (1, True, True)


@pytest.mark.parametrize("start", ["", "1 2\n"])
def test_a_line_beyond_the_limit_is_refused_before_it_is_read(start):
    given = start + "1" * (2 * streams.MAX_LINE_LENGTH)
    status, _, errors = auxproj(*ANGLES, given=given)
    assert (status, "limit of 20,000,000 characters" in errors) == (2, True)
    source = io.StringIO(given)
    with pytest.raises(ValueError, match="limit"):
        streams.LineReader(source).read_block()
    assert source.tell() < 1.01 * streams.MAX_LINE_LENGTH
