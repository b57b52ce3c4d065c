"""The warnings about datums, grids and areas of use, and their advice."""

import re

import pytest

from tests.command_tests.run_command import auxproj


@pytest.mark.parametrize(
    ("words", "advice"),
    [
        (["EPSG:4267", "EPSG:4269"], "with --grids"),
        (["4326", "3857", "--grids", "x"], "auxproj: grids"),
        (["+proj=pipeline +step +proj=noop", "4326"], "a coordinate system is needed"),
        (["+proj=merc +ellps=intl", "4326"], "Pass --ballpark allow to accept"),
        (["+proj=merc +ellps=intl", "4326", "--ballpark", "raise"], "only a ballpark guess"),
        (["4326", "27700", "--point", "10", "10"], "--ballpark raise gives bad rows"),
        (["4979", "9707"], "`pyproj sync --file us_nga_egm96_15.tif`"),
        (["4326", "9707", "--point", "10", "50", "100"], "EPSG:4979 in its place. Pass --ballpark"),
    ],
)
def test_advice_is_for_the_command_line(words, advice):
    errors = auxproj("transform", *words)[2]
    assert advice in errors
    assert not re.search("Transformer|from_crs|grids=|ballpark=", errors)


def test_a_ballpark_guess():
    words = ["transform", "+proj=longlat +ellps=intl", "EPSG:4326", "--point", "2", "48"]
    status, _, errors = auxproj(*words)
    assert (status, "--ballpark allow" in errors) == (0, True)
    assert auxproj(*words, "--ballpark", "allow")[::2] == (0, "")
    assert auxproj(*words, "--ballpark", "raise")[0] == 2


@pytest.mark.parametrize("command", ["forward", "inverse"])
@pytest.mark.parametrize(
    ("definition", "said"),
    [
        ("EPSG:27700", "about 86 m"),
        ("EPSG:2100", r"about 3\d0 m"),  # on GRS 80
        ("+proj=utm +zone=14 +datum=NAD27", "NAD27"),
        ("+proj=utm +zone=31 +ellps=intl +towgs84=-87,-98,-121", "towgs84"),
        *((code, None) for code in ("EPSG:32631", "EPSG:3035", "EPSG:3857", "ESRI:54009")),
        *((f"+proj=merc {w}", None) for w in ("+ellps=intl", "+datum=NAD83", "+datum=WGS84")),
    ],
)
def test_a_datum_that_is_not_that_of_gps(command, definition, said):
    status, _, errors = auxproj(command, definition)
    assert status == 0
    assert re.fullmatch(
        f"auxproj: warning: .*{said}.*auxproj transform.*\n" if said else "", errors
    )


@pytest.mark.parametrize(
    ("words", "given", "said"),
    [
        (["forward", "EPSG:2154"], "2 48\n2 21 08 48 51 24\n", "1 point is .* line 2"),
        (["forward", "EPSG:2154"], "id,lon,lat\na,2,43\nb,3,44\nTotal,5,87\n", "1 point .* line 4"),
        (["inverse", "+proj=utm +zone=31"], "5411717 452482\n" * 3, "3 points are .* line 1"),
        (["transform", "EPSG:4326", "EPSG:32631"], "48.86 2.35\n", "1 point"),
        (["transform", "EPSG:32631", "EPSG:3857"], "5411717 452482\n", "1 point .*zone 31N"),
        (["forward", "EPSG:32633"], "31 70\n5 58\n", None),
        (["forward", "EPSG:3832"], "179 0\n-179 0\n200 0\n", None),
    ],
)
def test_points_far_outside_the_area_of_use(words, given, said):
    status, _, errors = auxproj(*words, given=given)
    assert status == 0
    assert re.fullmatch(f"auxproj: warning: {said}.*\n" if said else "", errors)
