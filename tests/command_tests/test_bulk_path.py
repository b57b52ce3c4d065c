"""The bulk path gives the bytes and the messages of the row-by-row path, in constant memory."""

import random
import tracemalloc
from pathlib import Path

import numpy as np
import pytest

from projections._cli import point_file, streams
from projections._cli.bulk_formatting import format_results
from projections._cli.bulk_parsing import TextBlock
from projections._cli.layout import InputLayout
from tests.command_tests.run_command import auxproj

ODD_NUMBERS = [
    *("", " ", "NA", "nan", "inf", "1_0", "0x1", "٣", "1e400", "-0", "+.5", "5.", "1e1", "1E-2"),
    *("12.345", "12,345", "1,234.5", "5d30'", "5\xa0", "5\0", "\x1f5", "0" * 40 + "1", "95", " 7"),
    *("#", "4.5W", "N", "S", "W", "−3", "-9999", "540", "00033.9", "0012.6", "2019.5"),
]
# Any one of these can send a whole block to the row-by-row path.
SPOILERS = ["-", "1-2", "1 234", "1.2.3", '"', 'a"b', '"a\nb"', '"5"x', ' "5"', "\r", "e5"]
REMARKS = [
    "A",
    "Øy",
    "12",
    "3.5",
    "30 W 32 39 10 S",
    "S",
    "N12",
    "",
    "#",
    "\t",
    "a\u2028b",
    "\udcb0",
]
COMMANDS = [
    (["forward", "+proj=utm +zone=31"], ["lon", "lat"]),
    (["inverse", "+proj=merc +R=100"], ["x", "y"]),
    (["latitude", "geographic", "conformal"], ["lat"]),
    (["transform", "EPSG:4979", "EPSG:4978"], ["lon", "lat", "z"]),
    (["transform", "EPSG:4979", "EPSG:4978"], ["lon", "lat"]),
    (["distance"], ["lon1", "lat1", "lon2", "lat2"]),
]


def sample(rng):
    """Return the words of a command, and an input that is clean or has a few odd rows."""
    words, names = rng.choice(COMMANDS)
    delimiter, is_table = rng.choice(",;\t| "), rng.random() < 0.65
    mark, style = rng.choice("..,"), rng.choice([".0f", ".3f", ".7f", ".17g", ".18e"])
    odd_share, ending = rng.choice([0, 0.02, 0.1]), rng.choice(["\n", "\n", "\r\n"])
    odd = ODD_NUMBERS + SPOILERS if rng.random() < 0.3 else ODD_NUMBERS
    header = rng.sample([*names, "id", "note"], len(names) + 2) if is_table else names
    header = header if is_table or rng.random() < 0.5 else [*names, "note"]
    delimiter = delimiter if is_table else rng.choice([" ", "\t", "  "])
    quoting = is_table and delimiter != " " and (mark == delimiter or rng.random() < 0.3)

    odd_remarks = [*REMARKS, f'a{delimiter}""b'] if quoting else REMARKS

    def cell(name, odd_share):
        if name not in names:
            text = rng.choice(odd_remarks if odd_share else REMARKS[:4])
        elif rng.random() < odd_share:
            text = rng.choice(odd)
        else:
            text = format(rng.uniform(-60, 60), style).replace(".", mark)
        return f'"{text}"' if quoting else text

    rows = [header] if is_table else []
    rows.append([cell(name, 0) for name in header])
    for _ in range(60):
        row = [cell(name, odd_share) for name in header]
        shapes = [], [""] * len(row), row[:-1], [*row, ""], [*row, "x"], header, ["#", *row]
        rows.append(rng.choice(shapes) if rng.random() < odd_share else row)
    text = ending.join(map(delimiter.join, rows)) + rng.choice([ending, ""])
    decimals = rng.choice([None, 0, 3, 9, 15, 20])
    if decimals is not None:
        words = [*words, "--decimals", str(decimals)]
    return words, text.encode("utf-8", "surrogateescape")


def format_nothing(results, *_):
    point_count = results.shape[1]
    return [""] * point_count, np.zeros(point_count, bool)


def run_row_by_row(words, given):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(point_file.PointFile, "_read_in_bulk", lambda *_: None)
        patch.setattr(point_file, "format_results", format_nothing)
        return auxproj(*words, given=given)


@pytest.mark.parametrize("seed", range(80))
def test_both_paths_give_the_same(seed, monkeypatch):
    rng = random.Random(seed)
    words, given = sample(rng)
    monkeypatch.setattr(streams, "_READ_SIZE", rng.choice([300, 2**14]))
    monkeypatch.setattr(streams, "_BLOCK_LINES", rng.choice([20, 10_000]))
    assert auxproj(*words, given=given) == run_row_by_row(words, given)


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("", "2.5 48.25\n"),
        ("", " 2.5e+00\t4.8e+01 Saint-Étienne\r\n"),
        ("id,lon,lat\n", '"a, ""b""",2.5,"48"\n'),
        ("lat;lon\r\n", "48,25;2,5\r\n"),
        ("id lat lon\n", "a  48 2.5\n"),
    ],
)
def test_only_odd_rows_are_read_one_by_one(header, row, monkeypatch):
    seen = []
    parse_row_into = point_file.PointFile._parse_row_into

    def record_and_parse(self, batch, i, input_row):
        seen.append(input_row.line_number)
        parse_row_into(self, batch, i, input_row)

    monkeypatch.setattr(point_file.PointFile, "_parse_row_into", record_and_parse)
    auxproj("forward", "+proj=merc", given=header + row * 5 + "NA\n" + row * 5)
    assert seen == [7 if header else 6]


@pytest.mark.parametrize(
    ("header", "delimiter", "column"),
    [("lon,lat,h,note,epoch\n", ",", "epoch"), ("", " ", "5"), ("", " ", "4"), ("", " ", "3")],
)
def test_both_paths_give_the_same_with_dates(header, delimiter, column):
    rng = random.Random(0)
    cells = [*["2019.5", "2001"] * 4, "2024-07-02", "19", "", "x", "a\xa0b", "2019,5", "S"]
    rows = [["10.5", "50", "2000", "2010", "2020"]]
    rows += [["10.5", "50", *rng.choices(cells, k=rng.choice([0, 2, 3, 3, 3]))] for _ in range(60)]
    rows += [[" 00033.9", "0012.6", "2000", "2010", "2020"]]
    given = header + "\n".join(map(delimiter.join, rows))
    words = ["transform", "7912", "7931", "--epoch-column", column]
    assert auxproj(*words, given=given) == run_row_by_row(words, given)


def test_a_record_may_span_two_blocks(monkeypatch):
    given = "lon,lat,note\n" + '0,0,"a\nb\nc"\n0,x,\n' * 6
    whole = auxproj("forward", "+proj=merc", given=given)
    monkeypatch.setattr(streams, "_READ_SIZE", 7)
    monkeypatch.setattr(streams, "_BLOCK_LINES", 2)
    assert auxproj("forward", "+proj=merc", given=given) == whole
    assert whole[1].count('c",0.0,0.0\n') == 6
    assert "line 25: lat" in whole[2]


@pytest.mark.parametrize("decimals", range(16))
def test_digits_are_those_of_python(decimals):
    rng = np.random.default_rng(decimals)
    halves = (rng.integers(0, 10**4, 500) + 0.5) / 10**decimals
    values = np.r_[halves, 10 ** rng.uniform(-20, 20, 2000), 10.0 ** np.arange(17), 0, np.inf]
    values = np.r_[values, np.nextafter(values, 0), np.nextafter(values, np.inf)]
    values = np.r_[values, -values]
    texts, sure = format_results(values[None], decimals, ".", ",")
    assert np.array(texts)[sure].tolist() == [f"{v:z.{decimals}f}" for v in values[sure].tolist()]
    assert sure.mean() > 0.6


def test_numbers_are_those_of_python():
    rng = random.Random(0)
    cells = [f"{rng.uniform(-1, 1) * 10 ** rng.randrange(17):.{k % 18}f}" for k in range(5000)]
    block = TextBlock("\n".join([*cells, "-0", "-.5", "5.", "+1E-2"]))
    assert block.find_cells(InputLayout(None, [[0]]), last_is_optional=False)
    values, clean = block.parse_numbers(".")
    expected = [float(cell).hex() for cell in block.text.split() if len(cell) <= 32]
    assert [value.hex() for value in values[0, clean]] == expected


def test_memory_does_not_grow_with_the_input(monkeypatch):
    monkeypatch.setattr(streams, "_BLOCK_LINES", 1000)
    peaks = []
    for count in 1, 6_000, 24_000:
        Path("in.txt").write_text("2.5 48.25\n" * count)
        tracemalloc.start()
        assert (
            auxproj("forward", "+proj=merc", "in.txt", "-o", "out.txt", "--decimals", "1")[0] == 0
        )
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[2] < 1.1 * peaks[1]
