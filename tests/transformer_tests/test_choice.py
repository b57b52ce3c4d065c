"""Each point takes the operation that PROJ would, and no accuracy is lost in silence."""

import json
import math
import random
import subprocess
import sys
import warnings
from functools import partial

import numpy as np
import pyproj
import pytest

from projections import (
    BallparkWarning,
    Mercator,
    MissingGridWarning,
    Transformer,
    TransverseMercator,
    from_crs,
    from_proj,
)
from projections._transform.steps.area_ranking import AreaOfUse, stacked
from projections._transform.steps.choice import NO_OPERATION
from tests.grid_files import patch, write_geotiff
from tests.shared import shared

make = partial(Transformer, engine="numpy")
SHIFTED = "+ellps=intl +towgs84=-87,-98,-121,1,2,3,4"


def quietly(*ends, **options):
    with warnings.catch_warnings(action="ignore"):
        return make(*ends, ballpark="allow", **options)


def theirs(source, target):
    return pyproj.Transformer.from_crs(source, target, always_xy=True).transform


def agree(ours, expected, crs):
    """Tell whether two results are within 0.1 mm."""
    differences = np.abs(np.subtract(ours, expected[: len(ours)]))
    differences[:2] *= 111_700 if pyproj.CRS(crs).is_geographic else 1
    return differences.max() < 1e-4


def scan(areas, x, y):
    """PROJ's rule, as a walk down its list."""
    best = None
    for area in areas:
        west, south, east, north = area.bounds
        if not (west <= x <= east and south <= y <= north):
            continue
        if best is None:
            best = area
        elif area.offshore:
            continue
        elif area.accuracy < best.accuracy:
            best = area
        elif area.accuracy == best.accuracy and area.size < best.size:
            keeps = best.preferred or (best.named and not area.named)
            best = best if keeps else area
    return NO_OPERATION if best is None else best.operation


@pytest.mark.parametrize("keep_hidden", [False, True])
def test_the_stack_of_boxes_gives_what_a_scan_gives(keep_hidden):
    rng = random.Random(1)
    for _ in range(300):
        areas = []
        for k in range(rng.randint(1, 9)):
            (west, east), (south, north) = (sorted(rng.choices(range(7), k=2)) for _ in "xy")
            flags = (rng.random() < chance for chance in (0.25, 0.8, 0.2))
            accuracy = rng.choice([1, 2, 2, math.inf])
            operation = areas[-1].operation if areas and rng.random() < 0.1 else k
            bounds = west, south, east, north
            areas.append(AreaOfUse(operation, bounds, accuracy, rng.randint(1, 4), *flags))
        layers = stacked(areas, keep_hidden=keep_hidden)
        for x in np.arange(-0.5, 7, 0.5).tolist():  # on every edge, and between them
            for y in np.arange(-0.5, 7, 0.5).tolist():
                holders = [k for k, (w, s, e, n) in layers if w <= x <= e and s <= y <= n]
                assert [NO_OPERATION, *holders][-1] == scan(areas, x, y), (areas, x, y)


@pytest.mark.parametrize(
    ("source", "target", "box"),
    [
        (4326, 27700, (-12, 47, 5, 63)),
        (4326, 23031, (-8, 34, 12, 66)),  # many operations, some offshore
        (4326, 4223, (6, 29, 14, 39)),
        (4326, 3460, (175, -22, 184, -11)),  # across the antimeridian
        (4267, 4326, (170, 48, 200, 60)),
        (4326, 3396, (5, 47, 15, 55)),  # by a third datum, inside its area and outside
        (4326, 5667, (5, 47, 15, 55)),
        (4267, 4269, (-170, 10, -50, 80)),
        (4326, 20002, (-4, 53, -2, 54)),  # its one operation lacks its grid
    ],
)
def test_each_point_takes_projs_operation(source, target, box):
    rng = np.random.default_rng(2)
    lon, lat = rng.uniform(box[:2], box[2:], (1000, 2)).T
    lon = (lon + 180) % 360 - 180
    t, expected = quietly(source, target), theirs(source, target)
    there = t.forward(lon, lat)
    assert agree(there, expected(lon, lat), target)
    assert agree(t.inverse(*there), expected(*there, direction="INVERSE"), source)


@pytest.mark.parametrize(
    ("source", "target", "point", "epoch"),
    [
        (4978, 27700, (3934000, -68000, 5003000), None),
        (4936, 4277, (3934000, -68000, 5003000), None),
        (4979, "+proj=geocent +datum=WGS84 +units=km", (10, 50, 100), None),
        (4979, 2263, (-74, 40.7, 100), None),  # x and y are in feet, and the height is not
        ("EPSG:2263+6360", "EPSG:4269+5703", (984250, 194305, 100), None),
        ("EPSG:4326+5715", "EPSG:4326+5714", (3, 55, 100), None),
        (4979, "EPSG:4326+5715", (3, 55, 100), None),
        (4979, "EPSG:4326+8051", (3, 55, 100), None),
        (4979, "+proj=utm +zone=32 +datum=WGS84 +vunits=ft", (10, 50, 100), None),
        (4979, f"+proj=utm +zone=32 {SHIFTED}", (10, 50, 100), None),
        (pyproj.CRS(f"+proj=utm +zone=32 {SHIFTED}").to_wkt(), 31467, (5e5, 55e5), None),
        (4326, "+proj=utm +zone=30 +datum=OSGB36", (-1, 52), None),
        (4277, "+proj=merc +a=6378137 +b=6378137 +nadgrids=@null", (-1, 52), None),
        (4326, "ESRI:102013", (10, 50), None),
        (4326, "IGNF:LAMB93", (2, 47), None),
        ("IAU_2015:30100", "IAU_2015:30130", (10, 80), None),
        (4326, "+proj=longlat +datum=WGS84 +lon_wrap=180", (-10, 50), None),
        (7789, 8401, (4045520, 713333, 4862865), 2024.5),
        (7912, 7843, (140, -30, 50), 2024.5),
        (7912, 7843, (140, -30, 50), None),
        (9000, 25832, (10, 50, 0), 2031.0),
    ],
    ids=lambda value: str(value)[:30],
)
def test_other_kinds_of_system_and_their_pipelines(source, target, point, epoch):
    t, date = quietly(source, target, epoch=epoch), [epoch] * (epoch is not None)
    there = t.forward(*point)
    back = t.inverse(*there)
    assert agree(there, theirs(source, target)(*point, *date), target)
    assert agree(back, theirs(source, target)(*there, *date, direction="INVERSE"), source)

    def serves(pipeline):
        ours = Transformer.from_pipeline(pipeline, engine="numpy")
        run = pyproj.Transformer.from_pipeline(pipeline).transform
        assert agree(ours.forward(*point), run(*point), target)
        assert agree(ours.inverse(*there), run(*there, direction="INVERSE"), source)
        return agree(there, run(*point), target)

    assert sum(serves(operation.pipeline) for operation in t.operations) >= 1


@pytest.mark.parametrize("units", ["+units=us-ft", "+to_meter=2", "+units=km +vunits=m"])
def test_a_pipelines_heights_have_the_unit_that_proj_gives_them(units):
    pipeline = f"+proj=pipeline +step +proj=utm +zone=32 +ellps=GRS80 {units}"
    t = Transformer.from_pipeline(pipeline, engine="numpy")
    expected = pyproj.Transformer.from_pipeline(pipeline).transform(10, 50, 100)
    assert t.forward(10, 50, 100) == pytest.approx(expected, abs=1e-7)
    assert t.inverse(*expected) == pytest.approx((10, 50, 100), abs=1e-10)


def test_geocentric_latitudes_become_geodetic():
    ellipsoid = pyproj.CRS("IAU_2015:49901").ellipsoid
    ratio = (ellipsoid.semi_major_metre / ellipsoid.semi_minor_metre) ** 2
    geodetic = math.degrees(math.atan(ratio * math.tan(math.radians(40))))
    t = make("IAU_2015:49902", "IAU_2015:49901")
    assert t.forward(10, 40) == pytest.approx((10, geodetic), abs=1e-12)


def test_angles_are_degrees_from_greenwich():
    grads, paris = theirs(4326, 4807)(3, 47), 2 + 20 / 60 + 14.025 / 3600
    assert agree(make(4326, 4807).forward(3, 47), (grads[0] * 0.9 + paris, grads[1] * 0.9), 4326)
    assert agree(make(4326, "+proj=longlat +datum=WGS84 +pm=paris").forward(3, 47), (3, 47), 4326)


@pytest.mark.parametrize("word", ["+lon_wrap=180", "+over"])
def test_a_range_of_longitudes_does_not_cost_the_datum_shift(word):
    t = make(f"+proj=longlat +datum=WGS84 {word}", 27700)
    assert agree(t.forward(359, 52), theirs(4326, 27700)(-1, 52), 27700)


@pytest.mark.parametrize(
    "projection",
    [from_crs(27700), from_proj("+proj=utm +zone=30 +datum=OSGB36")],
    ids=["crs", "string"],
)
def test_a_projection_remembers_its_datum(projection):
    expected = projection.forward(*theirs(4326, 4277)(-1, 52))
    assert make(4326, projection).forward(-1, 52) == pytest.approx(expected, abs=1e-4)


def test_a_projection_without_a_datum_warns_only_on_another_ellipsoid():
    bare = TransverseMercator(lon_0=3)
    assert make(4326, bare).forward(2, 50) == pytest.approx(bare.forward(2, 50), abs=1e-8)
    assert make(Mercator(), bare).operations[0].accuracy == 0
    with pytest.warns(UserWarning, match="ballpark guess.*read it with from_crs"):
        make(4277, bare)


def test_an_area_fixes_one_operation():
    t = make(4326, 4230, area=(-9, 38, -8, 39))
    assert [operation.name for operation in t.operations] == ["Inverse of ED50 to WGS 84 (34)"]
    assert agree(t.forward(-8.5, 38.5), theirs(4326, 4230)(-8.5, 38.5), 4230)
    fixed = pyproj.Transformer.from_pipeline(t.operations[0].pipeline)
    assert agree(t.forward(10, 55), fixed.transform(10, 55), 4230)
    assert make(4326, 3460, area=(179, -18, -179, -17)).operations[0].accuracy == 2


WITH_GRIDS = """
import json, sys, pyproj
pyproj.datadir.append_data_dir(sys.argv[1])
for source, target, points in json.load(sys.stdin):
    t = pyproj.Transformer.from_crs(source, target, always_xy=True)
    there = t.transform(*points)
    print(json.dumps([there, t.transform(*there, direction="INVERSE")]))
"""


def with_substitutes(t, points, by_proj, ours, direction):
    """Return PROJ's results. Where it guesses and auxproj does not, give PROJ's without grids."""
    guesses = [each.pipeline for each in t.operations if "Ballpark" in each.name]
    if not guesses:
        return by_proj
    unshifted = pyproj.Transformer.from_pipeline(guesses[0]).transform(*points, direction=direction)

    def is_guess(results):
        return np.isclose(results, unshifted, rtol=1e-10, atol=1e-9).all(axis=0)

    without_grids = theirs(t.source, t.target)(*points, direction=direction)
    return np.where(is_guess(by_proj) & ~is_guess(ours), without_grids, by_proj)


def assert_as_in_proj(grids, folder, cases):
    """Compare, in and around boxes, with a PROJ that has the grids."""
    rng, jobs = np.random.default_rng(3), []
    for source, target, (west, south, east, north) in cases:
        points = rng.uniform((west - 1, south - 1), (east + 1, north + 1), (300, 2))
        jobs.append((source, target, points.T.tolist()))
    # In a process of its own, since PROJ remembers which grids it has seen.
    command = [sys.executable, "-c", WITH_GRIDS, folder]
    lines = subprocess.check_output(command, input=json.dumps(jobs), text=True).splitlines()
    for (source, target, points), (there, back) in zip(jobs, map(json.loads, lines), strict=True):
        t = quietly(source, target, grids=grids)
        forward, inverse = t.forward(*points), t.inverse(*there)
        assert agree(forward, with_substitutes(t, points, there, forward, "FORWARD"), target), t
        assert agree(inverse, with_substitutes(t, there, back, inverse, "INVERSE"), source), t
        assert any("hgridshift" in operation.pipeline for operation in t.operations)


def test_a_grid_under_its_agencys_name_serves_as_it_does_in_proj():
    grid, pairs = shared("grids/BETA2007.gsb"), [(4314, 4258), (4314, 4326), (4326, 3396)]
    assert_as_in_proj(grid, grid.parent, [(*pair, (5, 47, 16, 56)) for pair in pairs])


NATIONAL_GRIDS = {
    "uk_os_OSTN15_NTv2_OSGBtoETRS.tif": ((-9, 49, 2, 61), (4326, 27700), (4277, 4258)),
    "ca_nrc_ntv2_0.tif": ((-142, 40, -44, 84), (4267, 4269)),
    "fr_ign_ntf_r93.tif": ((-6, 41, 10, 52), (4326, 4275), (4275, 2154)),
    "es_ign_SPED2ETV2.tif": ((-10, 35, 5, 44), (4230, 25830)),
    "es_cat_icgc_100800401.tif": ((0, 40, 4, 43), (4258, 23031)),
    "nz_linz_nzgd2kgrid0005.tif": ((166, -48, 179, -34), (4272, 2193), (4326, 4272)),
    "au_icsm_A66_National_13_09_01.tif": ((112, -44, 154, -9), (4202, 4283)),
    "au_icsm_GDA94_GDA2020_conformal_and_distortion.tif": ((112, -44, 154, -9), (4203, 7844)),
    "au_icsm_National_84_02_07_01.tif": ((112, -39, 154, -9), (4326, 4203)),
    "nl_nsgi_rdtrans2018.tif": ((2, 50, 8, 56), (4258, 28992)),
    "de_geosn_NTv2_SN.tif": ((11, 50, 16, 52), (4326, 4745), (4745, 32633)),  # by way of ETRS89
}


def test_with_national_grids_each_point_takes_projs_operation(tmp_path):
    cases = []
    for seed, (name, (box, *pairs)) in enumerate(NATIONAL_GRIDS.items()):
        write_geotiff(tmp_path / name, patch(*box, 1, seed=seed))
        cases += [(*pair, box) for pair in pairs]
    assert_as_in_proj(tmp_path, tmp_path, cases)


@pytest.mark.parametrize("code", ["ESRI:53025", "ESRI:54025"])
def test_a_projection_that_proj_refuses_still_serves(code):
    expected = from_crs(code, engine="numpy").forward(10, 50)
    assert quietly(4326, code).forward(10, 50) == pytest.approx(expected, abs=1e-8)
    assert quietly(code, 4326).forward(*expected) == pytest.approx((10, 50), abs=1e-12)


@pytest.mark.parametrize("code", ["ESRI:53025", "EPSG:2218"])
def test_such_a_system_keeps_its_heights_and_its_bound_shift(code):
    crs, project = pyproj.CRS(code), from_crs(code, engine="numpy").forward
    in_feet = pyproj.crs.CompoundCRS("in feet", [crs, pyproj.CRS(6360)])
    assert quietly("EPSG:4326+5703", in_feet).forward(-25, 70, 1200)[2] == pytest.approx(3937)
    shift = pyproj.crs.coordinate_operation.ToWGS84Transformation(crs.geodetic_crs, 100, 200, 300)
    bound, base = (pyproj.crs.BoundCRS(c, "EPSG:4326", shift) for c in (crs, crs.geodetic_crs))
    expected = project(*theirs(4326, base)(-25, 70))
    assert math.dist(expected, project(-25, 70)) > 100
    assert quietly(4326, bound).forward(-25, 70) == pytest.approx(expected, abs=1e-4)


def test_a_point_outside_its_grid_takes_the_next_operation(tmp_path):
    # This grid lies far from Germany, so it fails on every point of the operation's area.
    (tmp_path / "BETA2007.gsb").write_bytes(shared("grids/ntv2_0_downsampled.gsb").read_bytes())
    t = make(4314, 4326, grids=tmp_path)
    assert not t.missing
    assert agree(t.forward([8, 13], [50, 52]), theirs(4314, 4326)([8, 13], [50, 52]), 4326)


def test_a_missing_grid_is_named_with_its_gain_and_its_source():
    message = r"good to 1.5 m, but .*https://\S+us_noaa_conus.tif.*in use is good to 7 m"
    with pytest.warns(UserWarning, match=message):
        t = make(4267, 4326, area=(-100, 40, -99, 41))
    assert all("is not found" in operation.lacks for operation in t.missing)


def test_the_warning_is_of_the_grid_that_helps_most_widely():
    with pytest.warns(UserWarning, match="ca_nrc_ntv2_0.tif"):  # and not Alaska's
        make(4267, 4269)


def test_a_small_gain_is_listed_in_silence():
    assert [operation.accuracy for operation in make(4314, 4326).missing] == [1]


@pytest.mark.parametrize(
    ("target", "geoid"),
    [
        ("EPSG:4326+5773", "us_nga_egm96_15.tif"),
        (7405, "uk_os_OSGM15_GB.tif"),
        ("+proj=utm +zone=32 +datum=WGS84 +geoidgrids=egm96_15.gtx", "us_nga_egm96_15.tif"),
    ],
)
def test_a_geoid_is_said_to_be_lacking(target, geoid):
    with pytest.warns(MissingGridWarning, match=f"`pyproj sync --file {geoid}`"):
        make(4979, target, ballpark="allow")
    with pytest.raises(ValueError, match=f"treats the two heights as the same.*{geoid}"):
        make(4979, target, ballpark="raise")


def test_a_geoid_that_cannot_be_downloaded_is_only_listed():
    with pytest.warns(BallparkWarning, match="treats the two heights as the same"):
        t = make(4979, "EPSG:4326+5715")
    assert ["no public source" in operation.lacks for operation in t.missing] == [True]
    with pytest.raises(ValueError, match="treats the two heights as the same"):
        make(4979, "EPSG:4326+5715", ballpark="raise")


@pytest.mark.parametrize(
    ("source", "target"), [(4326, 3857), (32633, 4326), (4979, 4978), (5703, 6360)]
)
def test_a_conversion_is_exact(source, target):
    assert [operation.accuracy for operation in make(source, target).operations] == [0]


@pytest.mark.parametrize(
    ("source", "target", "reason"),
    [
        (4326, "+proj=utm +zone=32 +ellps=bessel +nadgrids=absent.gsb", "absent.gsb is not found"),
        (9019, 6318, "ITRF2014 to IGS14.*PROJ has no formula"),
    ],
)
def test_where_nothing_can_run_the_error_says_why(source, target, reason):
    with pytest.raises(ValueError, match=f"no operation can run.*{reason}"):
        make(source, target)


def test_a_guess_for_all_points_warns_or_raises_at_once():
    with pytest.warns(UserWarning, match="only a ballpark guess") as caught:
        make(4326, "ESRI:53004")
    assert "from_crs" not in str(caught[0].message)
    with pytest.raises(ValueError, match="only a ballpark guess"):
        make(4326, "ESRI:53004", ballpark="raise")
    assert make(4326, "ESRI:53004", ballpark="allow").operations[0].accuracy is None


def test_a_guess_for_some_points_warns_when_one_takes_it():
    t, points = make(4326, 4277), ([-1, 100], [52, 0])
    inside = t.forward(-1, 52)
    with pytest.warns(UserWarning, match="for some points"):
        t.forward(*points)
    assert make(4326, 4277, ballpark="allow").forward(100, 0) == pytest.approx((100, 0))
    lon, _ = make(4326, 4277, ballpark="raise").forward(*points)
    assert lon[0] == inside[0]
    assert np.isnan(lon[1])
