"""Every script of the gallery runs, on few points, and the manual shows what they make."""

import os
import re
import runpy
import shutil
import sys
from collections import Counter
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

from gallery import reports
from gallery.benchmarks import timer
from gallery.examples import EXAMPLES
from gallery.redraw import SCRIPTS
from projections._maps.catalogue import projection_classes
from tests.grid_files import sampled, write_gtx

ROOT = Path(__file__).parents[1]

BENCHMARK_ROWS = {
    "projections": r"\| Rotated pole \| \d",
    "call-sizes": r"\| 10 \| \d",
    "compat": r"\| `Geod.inv` \| \d",
    "threads": r"\| 100 \| \d",
    "transformers": r"\| EPSG:31467 to 25832 \| \d",
    "heights": r"Skipped: it needs --grids",
    "lines": r"\| Direct \| \d",
    "factors": r"\| `factors` \| \d",
    "latitudes": r"\| `convert`, in degrees \| \d",
    "mgrs": r"\| `from_mgrs`, a list \| \d",
    "geometries": r"\| 100 points \| 27700 \| \d",
    "rasters": r"\| Geometric mean \|  \| \d",
    "contours": r"\| Robinson \| \d",
    "command": r"\| CSV \| pandas with pyproj \| \d",
    "construction": r"\| `Transformer` again \| \d",
    "startup": r"\| `import projections` \| \d",
    "memory": r"\| Strided \| \d",
}
ACCURACY_ROWS = {
    "projections": r"\| Rotated pole \| [\d.]+ nm",
    "hard-cases": r"\| Conformal conic, nearly a cylinder \| [\d.]+ nm",
    "lines": r"\| WGS84 \| 17 \| \d",
    "distances": r"Of 1,700 such geodesics",
    "areas": r"\| 10 m from a cusp \| \d",
    "latitudes": r"\| WGS84, direct \| \d",
}


@pytest.fixture
def run(monkeypatch, capsys):
    """Return a function that runs a script with --quick, and gives its output and its names."""

    def run_script(name, *arguments):
        path = ROOT / "gallery" / f"{name}.py"
        monkeypatch.syspath_prepend(path.parent)
        monkeypatch.setattr(sys, "argv", [str(path), "--quick", *map(str, arguments)])
        monkeypatch.setenv("AUXPROJ_ENGINE", "numpy")
        monkeypatch.delitem(sys.modules, "drawing", raising=False)  # it reads the options on import
        names = runpy.run_path(str(path), run_name="__main__")
        return SimpleNamespace(output=capsys.readouterr().out, names=names)

    return run_script


def made_up_geoid(lon, lat):
    return np.sin(lon / 30) * (90 - abs(lat))


@pytest.fixture
def geoid_folder(tmp_path_factory):
    """Return a folder with a small made-up geoid, under the name that EGM96 has as a GTX file."""
    folder = tmp_path_factory.mktemp("grids")
    write_gtx(folder / "egm96_15.gtx", sampled(made_up_geoid, -180, -90, 170, 90, step=10))
    return folder


def page_text(name):
    return (ROOT / "docs" / name).read_text(encoding="utf-8")


def sections_of(page):
    return re.findall(r"<!-- begin (\S+) -->", page_text(page))


@pytest.mark.parametrize("name", SCRIPTS)
def test_a_script_draws_pictures_of_the_gallery_page(name, run, tmp_path, geoid_folder):
    run(name, "--output", tmp_path, "--grids", geoid_folder)
    page = page_text("gallery.md")
    assert f"gallery/{name}.py" in page
    pictures = list(tmp_path.iterdir())
    assert pictures
    for picture in pictures:
        assert f"pictures/{picture.name}" in page
        assert picture.stat().st_size > 1000


def test_the_map_of_the_geoid_shows_the_heights_of_its_grid(run, tmp_path, geoid_folder):
    names = run("geoid", "--output", tmp_path, "--grids", geoid_folder).names
    expected = made_up_geoid(names["lon"], names["lat"][:, None])
    np.testing.assert_allclose(names["heights"], expected, rtol=0, atol=1e-5)


def test_the_map_of_the_geoid_says_how_to_fetch_its_grid(run, tmp_path):
    with pytest.raises(SystemExit, match="pyproj sync --file us_nga_egm96_15"):
        run("geoid", "--output", tmp_path)


@pytest.mark.parametrize("section", BENCHMARK_ROWS)
def test_a_benchmark_prints_its_table(section, run):
    result = run("benchmarks/run", section)
    assert re.search(BENCHMARK_ROWS[section], result.output)
    assert re.search(r"Python \d.*pyproj \d", result.output)
    assert list(result.names["SECTIONS"]) == list(BENCHMARK_ROWS)


@pytest.mark.skipif(sys.platform != "linux", reason="the peak of memory is read from /proc")
def test_the_benchmark_of_heights_prints_its_tables_if_it_has_grids(run, geoid_folder):
    output = run("benchmarks/run", "heights", "--grids", geoid_folder).output
    assert re.search(r"\| Geometric mean \|  \| \d", output)
    assert re.search(r"\| \d random pairs: medians \| \d", output)
    # The geoid has 19 rows of 37 nodes, with the column that closes it, and 4 bytes a node.
    assert re.search(r"\| EPSG:4979 to 9707, world \| \d+ \| \S+ \| 0.0028 \|", output)


def test_the_benchmark_of_heights_stops_if_a_grid_is_missing(run, tmp_path):
    with pytest.raises(SystemExit, match="lacks the grid us_nga_egm96_15"):
        run("benchmarks/run", "heights", "--grids", tmp_path)


@pytest.mark.parametrize("section", ACCURACY_ROWS)
def test_a_section_on_accuracy_prints_its_table(section, run):
    result = run("validation/accuracy", section)
    assert re.search(ACCURACY_ROWS[section], result.output)
    assert list(result.names["SECTIONS"]) == list(ACCURACY_ROWS)


def test_the_pages_have_a_place_for_each_section():
    assert sections_of("speed.md") == ["machine", *BENCHMARK_ROWS]
    assert sections_of("accuracy.md") == list(ACCURACY_ROWS)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("natural_earth_shapes", r"354 of 354 images of polygons are valid"),
        ("crosscheck_epsg", r"As a transformer: agrees to 10 µm: \d+"),
        ("crs_formats", r"\| agrees \| [6-9] \|"),
        ("epsg_operations", r"\| within 0.1 mm, both ways \| [1-9]"),
        ("epsg_projections", r"\| within 10 µm both ways \| [45]\d \|"),
        ("epsg_transformers", r"\| within 0.1 mm \| [1-9]"),
        ("random_pairs", r"\| within 1 mm \| [1-9]"),
    ],
)
def test_a_sweep_prints_its_results(name, expected, run):
    assert re.search(expected, run(f"validation/{name}").output)


@pytest.mark.skipif(not shutil.which("GeoConvert"), reason="it needs GeographicLib's GeoConvert")
def test_the_sweep_of_mgrs_prints_its_results(run):
    assert "| 5 | 500 | 0 |" in run("validation/mgrs_geoconvert").output


@pytest.mark.parametrize("argument", ["--write", "no-such-section"])
def test_a_report_refuses_to_write_a_trial_or_to_run_an_unknown_section(argument, run):
    with pytest.raises(SystemExit, match="2"):
        run("benchmarks/run", argument)


def test_writing_a_section_changes_nothing_else(tmp_path):
    page = tmp_path / "page.md"
    page.write_text("a\n<!-- begin x -->\nold\n<!-- end x -->\nb\n")
    markdown = reports.table(["Job", "ns"], [["copy", 2]])
    reports.write_section(page, "x", markdown)
    assert page.read_text() == (
        "a\n<!-- begin x -->\n\n| Job | ns |\n|---|--:|\n| copy | 2 |\n\n<!-- end x -->\nb\n"
    )
    assert reports.read_table(reports.read_section(page, "x")) == [{"Job": "copy", "ns": "2"}]
    with pytest.raises(SystemExit, match="begin y"):
        reports.write_section(page, "y", markdown)


def test_the_timer_calls_both_sides_equally_often_in_turns_and_takes_the_best(monkeypatch):
    calls, durations = [], {"ours": [9, 9, 1, 3], "theirs": [4, 6, 8, 8]}
    clock = SimpleNamespace(now=0, perf_counter=lambda: clock.now)
    monkeypatch.setattr(timer, "time", clock)

    def call(side):
        calls.append(side)
        clock.now += durations[side].pop(0)

    times = timer.best_times(lambda: call("ours"), lambda: call("theirs"), rounds=2, calls=2)
    assert calls == ["ours", "ours", "theirs", "theirs"] * 2
    assert times.tolist() == [2, 5]


def test_a_limit_on_threads_is_undone(monkeypatch):
    monkeypatch.setenv("AUXPROJ_THREADS", "3")
    with timer.limited_threads(1):
        with timer.limited_threads(None):
            assert "AUXPROJ_THREADS" not in os.environ
        assert os.environ["AUXPROJ_THREADS"] == "1"
    assert os.environ["AUXPROJ_THREADS"] == "3"


@pytest.mark.parametrize("gap", [-2, np.nan])
def test_a_benchmark_stops_at_a_wrong_result(gap):
    with pytest.raises(SystemExit, match="differs from its peer"):
        timer.require_agreement("a job", [0, gap], tolerance=1)


def test_every_projection_has_one_example_and_one_place_on_the_sheet(run, tmp_path):
    kinds = [type(example.projection()) for example in EXAMPLES.values()]
    assert Counter(kinds) == Counter(projection_classes())

    sheet = run("sheet", "--output", tmp_path).names["ROWS"]
    assert sorted(name for row in sheet for name in row) == sorted(EXAMPLES)


def test_the_manual_gives_the_errors_of_every_projection():
    rows = reports.read_table(reports.read_section(ROOT / "docs" / "accuracy.md", "projections"))
    titles = [next(iter(row.values())) for row in rows]
    assert titles == [example.title for example in EXAMPLES.values()]


def test_the_manuals_links_lead_somewhere_and_its_pictures_are_small():
    for page in ROOT / "README.md", *(ROOT / "docs").rglob("*.md"):
        for link in re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text(encoding="utf-8")):
            assert (page.parent / link).exists(), (page, link)
    assert sum(picture.stat().st_size for picture in (ROOT / "docs" / "pictures").iterdir()) < 3e6
