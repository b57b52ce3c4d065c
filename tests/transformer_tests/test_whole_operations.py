"""Each operation runs as PROJ's whole pipeline, with the grids that the caller or PROJ has."""

import math
import os

import numpy as np
import pyproj
import pytest

import projections as P
from projections import BallparkWarning, MissingGridWarning, Transformer, from_crs
from projections._crosscheck.peer import proj_with_grids
from projections._transform import libproj, operation_steps
from projections._transform.grids import files
from tests.grid_files import patch, sampled, write_geotiff, write_ntv2
from tests.transformer_tests.stand_ins import (
    BETA2007,
    CANADA,
    EGM96,
    FINLAND,
    GEOID18,
    NADCON5,
    NLGEO,
    NTF,
    OSGM15,
    OSTN15,
    RDTRANS,
    across_finland,
    arc_seconds,
    by_proj,
    folder_with,
    make,
    messages,
    metres_apart,
    quietly,
    shifted,
    undulation,
)

WITHOUT_GRIDS = {
    "offsets on the map": (24500, 3414, (30000, 30000), (30000, 30000), 1e-9),
    "Slovenia": (3912, 3794, (460000, 100000), (459629.061, 100486.466), 5e-4),
    "a bound shift to geocentric": (
        "+proj=utm +zone=33 +ellps=intl +towgs84=-87,-98,-121",
        4978,
        (5e5, 6e6, 100),
        (3616527.068, 968970.819, 5146381.289),
        5e-4,
    ),
    "geocentric kilometres": (
        "+proj=geocent +datum=WGS84 +units=km",
        4277,
        (3978.609, -8.652, 4968.45),
        (-0.122990, 51.500190),
        5e-7,
    ),
}


@pytest.mark.parametrize("case", WITHOUT_GRIDS)
def test_no_step_is_lost(case):
    source, target, point, expected, tolerance = WITHOUT_GRIDS[case]
    with messages() as said:
        result = make(source, target).forward(*point)
    assert BallparkWarning not in said
    assert result[: len(expected)] == pytest.approx(expected, abs=tolerance)


def test_a_unit_of_height_in_a_proj_string_makes_it_three_dimensional():
    t = make("+proj=utm +zone=30 +datum=OSGB36 +vunits=m", 4979)
    assert t.forward(5e5, 6e6, 100)[2] == pytest.approx(151.621, abs=5e-4)


def test_each_of_slovenias_operations_is_taken_where_proj_takes_it():
    points = np.random.default_rng(0).uniform((380e3, 30e3), (620e3, 190e3), (500, 2)).T
    t = quietly(3912, 3794)
    result = t.forward(*points)
    assert metres_apart(result, by_proj(3912, 3794, points), 3794) < 1e-4
    assert metres_apart(t.inverse(*result), by_proj(3912, 3794, result, inverse=True), 3912) < 1e-4


def test_nadcon5_is_used(tmp_path):
    t = quietly(4267, 4269, grids=folder_with(tmp_path, NADCON5[0]))
    place = -106.72, 41.09
    assert t.forward(*place) == pytest.approx(shifted(*place), abs=1e-11)
    assert by_proj(4267, 4269, place, tmp_path) == pytest.approx(shifted(*place), abs=1e-10)


def test_a_triangulation_is_used_and_a_point_outside_it_takes_the_next_operation(tmp_path):
    t = make(2393, 3067, grids=folder_with(tmp_path, FINLAND))
    inside, outside = (3385000, 6672000), (3500000, 7500000)
    assert t.forward(*inside) == pytest.approx(across_finland(*inside), abs=1e-7)
    assert t.inverse(*across_finland(*inside)) == pytest.approx(inside, abs=1e-7)
    assert t.forward(*inside) == pytest.approx(by_proj(2393, 3067, inside, tmp_path), abs=1e-6)
    assert t.forward(*outside) == pytest.approx(by_proj(2393, 3067, outside), abs=1e-4)


@pytest.mark.parametrize("whose", ["the caller's", "PROJ's"])
def test_grids_serve_alike_in_the_callers_folder_and_in_projs(tmp_path, monkeypatch, whose):
    options = {"grids": folder_with(tmp_path, NLGEO, RDTRANS, *NADCON5)}
    if whose == "PROJ's":
        monkeypatch.setattr(pyproj.datadir, "get_user_data_dir", lambda: str(tmp_path))
        options = {}
    on_wgs84 = shifted(5, 52)
    expected = *from_crs(28992, engine="numpy").forward(5, 52), 50 - undulation(*on_wgs84)
    assert make(4979, 7415, **options).forward(*on_wgs84, 50) == pytest.approx(expected, abs=1e-5)

    expected = -111, 39
    for _ in NADCON5:
        expected = shifted(*expected)
    assert quietly(4267, 6318, **options).forward(-111, 39) == pytest.approx(expected, abs=1e-11)
    assert by_proj(4267, 6318, (-111, 39), tmp_path) == pytest.approx(expected, abs=1e-10)


def test_an_optional_grid_with_a_relative_path(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_ntv2("my.gsb", sampled(arc_seconds, 5, 47, 16, 56))
    t = make("+proj=longlat +ellps=bessel +nadgrids=@./my.gsb,null", 4326)
    assert t.forward(10, 50) == pytest.approx(shifted(10, 50), abs=1e-11)
    assert t.forward(30, 50) == pytest.approx((30, 50), abs=1e-12)


def test_a_grid_of_another_country_moves_nothing(tmp_path):
    with messages() as said:
        t = make(4979, "EPSG:4326+5773", grids=folder_with(tmp_path, NTF) / NTF)
    assert t.forward(-5.25, 42, 100) == (-5.25, 42, 100)
    assert f"{NTF!r} is not used" in said[MissingGridWarning]
    assert "two heights" in said[BallparkWarning]


def test_a_file_under_an_unknown_name_is_said_to_be_unused(tmp_path):
    path = write_ntv2(tmp_path / "BETA2007 (1).gsb", patch(5, 47, 16, 56))
    with pytest.warns(MissingGridWarning, match=r"'BETA2007 \(1\).gsb' is not used"):
        t = make(31467, 25832, grids=path)
    assert t.forward(3.5e6, 5.5e6) == make(31467, 25832).forward(3.5e6, 5.5e6)
    # A folder may hold anything, and a file under its agency's name is used.
    make(31467, 25832, grids=tmp_path)
    make(31467, 25832, grids=write_ntv2(tmp_path / "BETA2007.gsb", patch(5, 47, 16, 56)))


def test_the_warning_names_the_grids_of_the_users_region():
    with pytest.warns(MissingGridWarning, match=f"--file us_noaa_.*--file {CANADA}"):
        make(26713, 26913)
    with messages() as said:
        make(4267, 4269, area=(-110, 55, -100, 60))
    assert f"`pyproj sync --file {CANADA}`" in said[MissingGridWarning]
    assert "us_noaa" not in said[MissingGridWarning]


def test_a_grid_for_one_region_does_not_silence_the_warning_for_another(tmp_path):
    with messages() as said:
        make(26713, 26913, grids=folder_with(tmp_path, CANADA))
    assert "--file us_noaa_" in said[MissingGridWarning]
    assert CANADA not in said[MissingGridWarning]


@pytest.fixture
def subgrids_read(monkeypatch):
    """A list that gets the file's name whenever the nodes of a sub-grid are read."""
    names, fill = [], files._fill

    def noting(version, *arguments):
        names.append(os.path.basename(version.path))
        fill(version, *arguments)

    monkeypatch.setattr(files, "_fill", noting)
    return names


def test_a_subgrid_is_read_when_a_point_needs_it_and_is_held_once(tmp_path, subgrids_read):
    west, east = patch(5, 47, 10, 56, name="WEST"), patch(10.5, 47, 16, 56, name="EAST")
    path = write_geotiff(tmp_path / BETA2007, west, east)
    t = make(4314, 4258, grids=tmp_path)
    assert t.operations
    assert subgrids_read == []
    t.forward(8, 50)
    assert subgrids_read == [BETA2007]
    make(31467, 25832, grids=path).inverse([4e5, 7e5], 5.5e6)  # in the west and in the east
    t.inverse([8, 13], 50)
    assert subgrids_read == [BETA2007] * 2


def test_grids_that_no_point_takes_are_not_read(tmp_path, subgrids_read):
    name = "au_icsm_GDA94_GDA2020_conformal_and_distortion.tif"
    write_geotiff(tmp_path / name, patch(112, -44, 154, -9, 1))
    t = make(4283, 7844, grids=tmp_path)
    assert any(name in operation.pipeline for operation in t.operations)
    # The Helmert shift has the better accuracy.
    assert metres_apart(t.forward(140, -30), by_proj(4283, 7844, (140, -30), tmp_path), 7844) < 1e-4
    assert subgrids_read == []


def test_a_folder_that_proj_no_longer_searches_is_forgotten(tmp_path, monkeypatch):
    with monkeypatch.context() as patched:
        patched.setenv("PROJ_DATA", str(folder_with(tmp_path, EGM96)))
        assert make(4979, 9707).forward(10, 50, 100)[2] == pytest.approx(100 - undulation(10, 50))
    assert quietly(4979, 9707, ballpark="warn").forward(10, 50, 100)[2] == 100


def test_a_date_in_the_name_of_a_system_is_refused_with_advice():
    with pytest.raises(ValueError, match=r"'EPSG:9989', and the date as epoch=2024\.67"):
        make("EPSG:9989@2024.67", 7912)


def test_an_area_fixes_one_operation_with_its_grids(tmp_path):
    folder_with(tmp_path, CANADA, NADCON5[0])
    for area, grid in ((-110, 55, -100, 60), CANADA), ((-110, 30, -100, 35), NADCON5[0]):
        t = make(4267, 4269, grids=tmp_path, area=area)
        assert [grid in operation.pipeline for operation in t.operations] == [True]
        assert t.forward(*area[:2]) == pytest.approx(shifted(*area[:2]), abs=1e-11)
        assert math.isnan(t.forward(-100, 20)[0])


def test_an_area_without_the_grid_keeps_its_own_shift(tmp_path):
    t = quietly(4267, 4269, grids=folder_with(tmp_path, CANADA), area=(-110, 30, -100, 35))
    without = quietly(4267, 4269, area=t.area)
    assert t.operations == without.operations
    assert t.operations[0].accuracy is not None


PIPELINES = [
    (24500, 3414, (30000, 30000), ()),
    (3912, 3794, (460000, 100000), ()),
    (2393, 3067, (3385000, 6672000), (FINLAND,)),
    (4979, 7405, (-0.1246, 51.5007, 50), (OSGM15, OSTN15)),
    (7415, 4979, (128410, 445806, 7), (NLGEO,)),
    (6319, "EPSG:6539+6358", (-74, 40.7, 50), (GEOID18,)),
    (4979, 5773, (10, 50, 100), (EGM96,)),
    (5703, 6358, (-100, 40, 100), ()),
    (4807, 2154, (2, 47), (NTF,)),
    ("EPSG:4314+5715", 4978, (8, 54, 20), (BETA2007,)),
]


@pytest.mark.parametrize(("source", "target", "point", "names"), PIPELINES, ids=str)
def test_each_pipeline_runs_alike_here_and_in_proj(
    tmp_path, monkeypatch, source, target, point, names
):
    monkeypatch.setenv("PROJ_DATA", str(folder_with(tmp_path, *names)))
    t = quietly(source, target, grids=tmp_path)
    result, distances = t.forward(*point), []

    def both_ways(pipeline):
        transform = pyproj.Transformer.from_pipeline(pipeline).transform
        return transform(*point), transform(*result, direction="INVERSE")

    with proj_with_grids([str(tmp_path)]) as call:
        for operation in t.operations:
            ours = Transformer.from_pipeline(operation.pipeline, engine="numpy")
            forward, inverse = call(both_ways, operation.pipeline)
            assert metres_apart(ours.forward(*point), forward, target) < 1e-4, operation.name
            assert metres_apart(ours.inverse(*result), inverse, source) < 1e-4, operation.name
            distances.append(metres_apart(result, forward, target))
    assert min(distances) < 1e-4


class TestWithoutProjsLibrary:
    """pyproj then lists the operations. Each test has its own folder, so no plan is reused."""

    @pytest.fixture(autouse=True)
    def _no_library(self, monkeypatch):
        monkeypatch.setattr(libproj, "library", lambda: None)

    @pytest.mark.parametrize(
        ("source", "target", "point", "names"),
        [(4326, 27700, (-1, 52), ()), (4326, 23031, (3, 42), ()), *PIPELINES[:4], PIPELINES[5]],
        ids=str,
    )
    def test_results_are_those_of_proj(self, tmp_path, source, target, point, names):
        t = quietly(source, target, grids=folder_with(tmp_path, *names))
        expected = by_proj(source, target, point, tmp_path)
        assert metres_apart(t.forward(*point), expected, target) < 1e-4

    def test_a_missing_grid_is_named(self, tmp_path):
        with messages() as said:
            t = make(4979, 7415, grids=tmp_path)
        assert f"`pyproj sync --file {NLGEO}`" in said[MissingGridWarning]
        assert "two heights" in said[BallparkWarning]
        assert t.forward(5, 52, 50) == pytest.approx((128410.10, 445806.50, 50), abs=0.25)

    def test_a_route_that_is_not_found_is_not_lost_in_silence(self, tmp_path):
        with messages() as said:
            result = make(4267, 4269, grids=tmp_path).forward(-100, 35)
        is_as_in_proj = metres_apart(result, by_proj(4267, 4269, (-100, 35)), 4269) < 1e-4
        assert is_as_in_proj or BallparkWarning in said


@pytest.mark.parametrize("projection", [P.TunisiaMiningGrid(), P.NewZealandMapGrid(lon_0=170)])
def test_a_map_that_proj_lacks_is_listed_under_its_class(projection):
    (operation,) = Transformer(projection, P.Mercator(ellipsoid=projection.ellipsoid)).operations
    assert f"+inv +proj={type(projection).__name__} " in operation.pipeline


def test_a_fault_in_writing_a_step_is_not_taken_for_a_map_that_proj_lacks(monkeypatch):
    def fail(projection):
        raise ValueError("a fault")

    monkeypatch.setattr(operation_steps, "to_proj", fail)
    with pytest.raises(ValueError, match="a fault"):
        _ = Transformer(P.Mercator(lon_0=1.25), P.Mercator(lon_0=2.75)).operations
