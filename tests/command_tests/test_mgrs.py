"""MGRS at either end of `transform`. The expected references and centres are GeoConvert's."""

import pyproj
import pytest

from tests.command_tests.run_command import auxproj, numbers

READ = "transform", "MGRS", "EPSG:4326", "--decimals", "5"
WRITE = "transform", "EPSG:4326", "MGRS"
VIENNA = "16.41327\t48.20000"
"""The centre of 33UXP0501439495."""


def test_lines_are_written():
    status, output, errors = auxproj(*WRITE, given="16.3725 48.2083 Wien\n# x\n0 91\n6 10\n0 90\n")
    assert output == "33UXP0196840362 Wien\n# x\n*\t0 91\n32PJS7107106908\nZAH0000000000\n"
    assert status == 1
    assert errors.startswith("auxproj: line 3: the latitude is beyond")


def test_a_table_is_written_with_chosen_digits():
    status, output, _ = auxproj(*WRITE, "--digits", "4", given="lat;lon\n48,2083;16,3725\n;1\n")
    assert (status, output) == (1, "lat;lon;mgrs\n48,2083;16,3725;33UXP01964036\n;1;\n")


@pytest.mark.parametrize("remark", ["", " Wien", " 120", "\t-3.5 m", " 20241224 # x"])
@pytest.mark.parametrize("text", ["33UXP0501439495", "33u xp 05014 39495", "33 U XP 0501439495"])
def test_a_line_is_read(text, remark):
    assert auxproj(*READ, given=f"{text}{remark}\n") == (0, f"{VIENNA}{remark}\n", "")


@pytest.mark.parametrize(
    ("line", "reason"),
    [
        ("33U XP 050 39495", "have 3 and 5"),
        ("33U XP 0501 39495", "have 4 and 5"),
        ("33U XP 050143 39495", "have 6 and 5"),
        ("33UXP0539 120", "have 4 and 3"),
        ("33U XP O5014 39495", "three letters"),
        ("33U XP 0501 3949x", "three letters"),
        ("33UXP050394 123456", "may be part of the reference"),
        ("33UAP0539", "no column A"),
        ("All points", "three letters"),
        ("16.4 48.2", "character '.'"),
    ],
)
def test_a_bad_line_is_kept_and_reported(line, reason):
    status, output, errors = auxproj(*READ, given=f"33UXP0501439495\n{line}\nZAH\n")
    assert (status, output) == (1, f"{VIENNA}\n*\t*\t{line}\n135.00000\t89.36311\n")
    assert errors.startswith("auxproj: line 2: ")
    assert reason in errors


@pytest.mark.parametrize("name", ["mgrs", "MGRS Reference", "site_mgrs", "Grid ref"])
def test_a_table_is_read(name):
    given = f"MGRS of sites\nid,{name}\n1,ZAH\n2,\n3,33U XP 05014 39495\n4,33UXP050\n"
    status, output, errors = auxproj(*READ, given=given)
    assert (status, output) == (
        1,
        f"MGRS of sites\nid,{name},lon,lat\n1,ZAH,135.00000,89.36311\n2,,,\n"
        "3,33U XP 05014 39495,16.41327,48.20000\n4,33UXP050,,\n",
    )
    assert "line 4: mgrs: it is empty" in errors
    assert "line 6: mgrs: '33UXP050': " in errors


@pytest.mark.parametrize(
    ("given", "options", "ending"),
    [
        ("mgrs\n33U XP 05014 39495\n", (), "39495,16.41327,48.20000\n"),
        ("ZAH,Pole\n33U XP 05014 39495,Wien\n", (), "Wien,16.41327,48.20000\n"),
        ("a;b\n1;33U XP 05014 39495\n", ("--columns", "b"), "39495;16.41327;48.20000\n"),
        ("1\t33U XP 05014 39495\n", ("--columns", "2"), f"39495\t{VIENNA}\n"),
        ("# MGRS of sites\n33U XP 05014 39495 Wien\n", (), f"sites\n{VIENNA} Wien\n"),
    ],
)
def test_other_layouts(given, options, ending):
    status, output, errors = auxproj(*READ, *options, given=given)
    assert (status, errors) == (0, "")
    assert output.endswith(ending)


@pytest.mark.parametrize(
    "words", [["33UXP0501439495"], ["33U XP 05014 39495"], ["33U", "XP", "05014", "39495"]]
)
def test_a_point_needs_no_quotes_and_may_come_first(words):
    assert auxproj(*READ, "--point", *words) == (0, f"{VIENNA}\n", "")
    assert auxproj("transform", "--point", *words, *READ[1:]) == (0, f"{VIENNA}\n", "")


@pytest.mark.parametrize("given", ["MGRS of sites\n33UXP 05014 39495\n", "33UXP,05014,39495\n"])
def test_a_reference_that_runs_over_several_fields_is_not_cut_short(given):
    status, _, errors = auxproj(*READ, given=given)
    assert status == 1
    assert "'05014' may be part of the reference '33UXP'" in errors
    assert auxproj(*READ, "--columns", "1", given="33UXP,05014\n")[0] == 0


def test_a_height_goes_with_a_reference():
    point = "--point", "16.3725", "48.2083", "171"
    assert auxproj("transform", *point, "EPSG:4979", "mgrs")[1] == "33UXP0196840362\t171.0\n"
    output = auxproj("transform", "MGRS", "EPSG:4978", given="33U XP 05014 39495 171\n")[1]
    geocentric = pyproj.Transformer.from_crs(4979, 4978)
    expected = geocentric.transform(48.2000010396724, 16.4132728113898, 171)
    assert numbers(output, 3) == pytest.approx(expected, rel=0, abs=1e-7)


def test_the_datum_is_shifted_both_ways():
    # In Vienna, the Austrian datum MGI is about 100 m from WGS 84.
    shift = pyproj.Transformer.from_crs(4326, 31287, always_xy=True)
    x, y = shift.transform(16.4132728113898, 48.2000010396724)
    output = auxproj("transform", "MGRS", "EPSG:31287", "--point", "33UXP0501439495")[1]
    assert numbers(output) == pytest.approx([x, y], rel=0, abs=1e-4)
    assert auxproj("transform", "EPSG:31287", "MGRS", given=f"{x} {y}\n")[1] == "33UXP0501439495\n"


@pytest.mark.parametrize(
    ("source", "given", "expected"),
    [
        ("MGRS", "33UXP0539", "33UXP0550039500"),
        ("MGRS", "33UXP050394", "33UXP0505039450"),
        ("MGRS", "ZAH", "ZAH5000050000"),
        ("EPSG:32633", "605500 5339500", "33UXP0550039500"),
        ("EPSG:32633", "605499.999999 5339499.999999", "33UXP0549939499"),
    ],
)
def test_a_point_on_a_grid_line_is_in_the_square_that_starts_there(source, given, expected):
    assert auxproj("transform", source, "MGRS", given=f"{given}\n") == (0, f"{expected}\n", "")


@pytest.mark.parametrize(
    ("code", "x", "y"),
    [(32660, 450000, 7200000), (32701, 450000, 3300000), (32761, 2100000, 1900000)],
)
def test_whole_metres_keep_their_digits(code, x, y):
    offsets = [(97 * k, 89 * k) for k in range(1000)]
    given = "".join(f"{x + east} {y + north}\n" for east, north in offsets)
    references = auxproj("transform", f"EPSG:{code}", "MGRS", given=given)[1].split()
    expected = [f"{(x + east) % 10**5:05}{(y + north) % 10**5:05}" for east, north in offsets]
    assert [reference[-10:] for reference in references] == expected


def test_a_place_far_outside_the_other_system_is_warned_of():
    errors = auxproj("transform", "MGRS", "EPSG:32620", "--point", "33UXP")[2]
    assert "far outside the area of use" in errors


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ((*WRITE, "--digits", "12"), "from 0 to 11"),
        ((*WRITE, "--decimals", "2"), "Use --digits"),
        ((*READ, "--digits", "2"), "use --decimals"),
        (("forward", "MGRS"), "Use auxproj transform"),
    ],
)
def test_options_that_do_not_apply_are_refused(words, message):
    status, output, errors = auxproj(*words)
    assert (status, output) == (2, "")
    assert message in errors
