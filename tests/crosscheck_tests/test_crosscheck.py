"""Agreement with pyproj, and the report of `crosscheck`."""

import pickle

import numpy as np
import pyproj
import pytest

import projections as P
from projections import crosscheck
from projections._crosscheck import merged
from tests.grid_files import patch, write_ntv2
from tests.projections_tests.cases import example

# Metres, forward and inverse. Above 0.1 µm it is PROJ that is off, as the tests confirm.
TOLERANCES = {
    "merc": (2e-8, 2e-8),
    "webmerc": (2e-8, 2e-8),
    "lcc": (3e-8, 3e-8),
    "tmerc": (2e-8, 2e-8),
    "stere": (2e-8, 1e-5),  # PROJ stops its iteration early
    "aea": (1e-7, 1e-6),
    "laea": (1e-7, 2e-3),  # before 9.8, its series for the authalic latitude has three terms
    "cea": (2e-8, 2e-3),
}


@pytest.mark.parametrize("name", TOLERANCES)
def test_agreement_with_pyproj(name, engine):
    p = example(name, engine=engine)
    lon, lat = np.meshgrid(p.lon_0 + np.linspace(-30, 30, 21), np.linspace(-20, 80, 21))
    proj, (forward, inverse) = pyproj.Proj(p.to_proj()), TOLERANCES[name]
    x, y = p.forward(lon, lat)
    assert np.hypot(*np.subtract(proj(lon, lat), (x, y))).max() <= forward
    assert (
        np.radians(np.abs(np.subtract(proj(x, y, inverse=True), (lon, lat)))).max() * 6.4e6
        <= inverse
    )
    if name != "webmerc":  # where PROJ gives the factors of a sphere
        ours, theirs = p.factors(lon, lat), proj.get_factors(lon, lat)
        for field in "meridional_scale", "parallel_scale", "areal_scale", "meridian_convergence":
            assert getattr(ours, field) == pytest.approx(getattr(theirs, field), rel=1e-7, abs=1e-7)


@pytest.mark.parametrize("name", TOLERANCES)
def test_over_the_globe_the_worst_difference_is_not_ours(name):
    report = crosscheck(example(name, units="ft", axis="wsu"))
    assert report.proj_version == pyproj.proj_version_str
    for side in report.forward, report.inverse:
        assert side.compared > 10_000
        assert side.typical <= side.largest <= side.our_error + side.proj_error + 1e-9
        assert side.our_error <= (1e-6 if name == "tmerc" else 5e-9)


def test_either_edge_will_do_for_a_point_on_the_seam():
    assert crosscheck(P.Mercator(lon_0=110), [290, -70], 0).forward.largest < 1e-6


def test_a_fault_of_ours_is_found_and_blamed_on_us(monkeypatch):
    forward = P.Mercator.forward

    def faulty(self, lon, lat, **options):
        x, y = forward(self, lon, lat, **options)
        return (x, y) if self.engine == "mpmath" else (x + (lon == 20), y)

    monkeypatch.setattr(P.Mercator, "forward", faulty)
    side = crosscheck(P.Mercator(), [10, 20, 30], 0).forward
    assert side.worst_point == (20, 0)
    assert (side.largest, side.our_error, side.proj_error) == pytest.approx((1, 1, 0), abs=1e-8)
    assert "auxproj is further off" in str(side)


def test_refusals_and_missing_points():
    lat = np.ma.array([90, 90, 10, np.nan, 95], mask=[0, 1, 0, 0, 0])
    report = crosscheck(P.Mercator(), 0, lat)
    assert (report.forward.compared, report.forward.only_we_refuse.tolist()) == (1, [[0, 90]])
    cone = crosscheck(P.LambertAzimuthalEqualArea(), 179.9999999, 0)
    assert cone.forward.only_proj_refuses.tolist() == [[179.9999999, 0]]
    assert np.isnan(cone.forward.largest)


def test_reports_merge():
    p, lat = P.LambertAzimuthalEqualArea(lat_0=90), [10, 89.999999, 50]
    whole, parts = (
        crosscheck(p, 0, lat),
        merged(crosscheck(p, 0, lat[:1]), crosscheck(p, 0, lat[1:])),
    )
    for field in "compared", "largest", "worst_point", "proj_error":
        assert getattr(parts.forward, field) == getattr(whole.forward, field)


def test_what_cannot_be_checked():
    with pytest.raises(ValueError, match="both lon and lat"):
        crosscheck(P.Mercator(), [1])
    with pytest.raises(ValueError, match="takes no z"):
        crosscheck(P.Mercator(), 1, 2, 3)
    with pytest.raises(ValueError, match="PROJ cannot run"):
        crosscheck(P.LambertConformalConic(lat_1=10, lat_2=-10))


def transformer(*ends, **options):
    make = P.Transformer if len(ends) == 2 else P.Transformer.from_pipeline
    return make(*ends, **options, engine="numpy")


@pytest.mark.filterwarnings("ignore::projections.MissingGridWarning")
@pytest.mark.parametrize(
    ("ends", "options"),
    [
        ((4326, 27700), {"ballpark": "allow"}),
        ((23031, 4326), {"area": (1, 41, 2, 42)}),
        ((4807, 27572), {}),
        ((4269, 2263), {}),
        ((4326, 3832), {}),
        ((4979, 4978), {}),
        ((5332, 4938), {"epoch": 2013.9, "ballpark": "allow"}),
        ((P.Mercator(units="km"), P.WebMercator()), {}),
        (("+proj=pipeline +step +inv +proj=merc +units=ft +step +proj=axisswap +order=2,1",), {}),
        (("+proj=cart +ellps=intl",), {}),
    ],
    ids=str,
)
def test_a_transformer_over_its_area(ends, options):
    report = crosscheck(transformer(*ends, **options))
    for side in report.forward, report.inverse:
        assert side.compared == 10_000
        assert side.largest < 1e-5
        assert side.our_error < 1e-8
    assert b"projections._" not in pickle.dumps(report)


@pytest.mark.parametrize(
    ("ends", "step"),
    [
        ((4269, 2263), 3937 / 1200),
        ((4258, 4326), 1 / 84135.2),  # a degree of longitude at 41°
        (("+proj=tmerc +lon_0=-74 +units=km",), 1e-3),
    ],
)
def test_a_transformers_fault_is_in_metres_and_blamed_on_it(ends, step, monkeypatch):
    forward = P.Transformer.forward

    def faulty(self, lon, lat):
        x, y = forward(self, lon, lat)
        return x + step * (lon == -74), y

    monkeypatch.setattr(P.Transformer, "forward", faulty)
    side = crosscheck(transformer(*ends), [-73, -74, np.nan], 41).forward
    assert (side.compared, side.worst_point) == (2, (-74, 41))
    assert (side.largest, side.our_error, side.proj_error) == pytest.approx((1, 1, 0), abs=1e-4)


def test_a_transformer_on_the_seam():
    assert crosscheck(transformer(4326, 3832), [-30, 330, -390], 0).forward.largest < 1e-6


def test_what_cannot_be_checked_of_a_transformer():
    with pytest.raises(ValueError, match="three coordinates"):
        crosscheck(transformer(4978, 4979), 0, 0)
    with pytest.raises(ValueError, match="give points"):
        crosscheck(transformer("+proj=helmert +x=1"))
    with pytest.raises(ValueError, match="known unit"):
        crosscheck(transformer("+proj=noop"), 0, 0)


def largest(report):
    assert min(report.forward.compared, report.inverse.compared) > 0
    return max(report.forward.largest, report.inverse.largest)


@pytest.mark.filterwarnings("ignore::projections.DefinitionWarning")
@pytest.mark.parametrize(
    ("definition", "lon", "lat"),
    [
        (5513, 15, 50),  # a southing, then a westing
        (2065, 15, 50),  # the same, from the meridian of Ferro
        (31467, 9, 50),  # the northing first
        (27572, 2, 47),  # on a base in grads from Paris
        (2053, 29, -26),  # a westing and a southing
        (32661, 30, 85),  # at a pole, the northing first
        (2263, -74, 41),  # on NAD83, to which pyproj.Proj would shift by 0.1 mm
        (7415, 5, 52),  # compound
        ("+proj=utm +zone=33 +ellps=intl +towgs84=-87,-98,-121", 15, 50),
        ("+proj=tmerc +lon_0=-2 +datum=OSGB36", -1, 52),
        ("+proj=utm +zone=33 +axis=neu", 15, 50),
        ("+proj=merc +x_0=1000 +axis=wsu", 15, 50),
    ],
)
def test_proj_is_asked_the_same_question_of_a_projection(definition, lon, lat):
    assert largest(crosscheck(P.from_crs(definition, engine="numpy"), lon, lat)) < 1e-6


@pytest.mark.filterwarnings("ignore::projections.MissingGridWarning")
@pytest.mark.parametrize(
    "ends", [(4326, 5513), (5513, 4326), (2065, 5514), (4326, 31467), (4326, 32661), (4807, 4275)]
)
def test_proj_is_asked_the_same_question_of_a_transformer(ends):
    report = crosscheck(transformer(*ends, ballpark="allow"))
    assert largest(report) < 1e-5


def test_agreement_is_not_worded_as_blame():
    assert str(crosscheck(P.from_crs(5513), 15, 50)).count("so they agree") == 2
    assert str(crosscheck(P.from_crs(5513))).count("so they agree") == 2


def test_a_system_is_sampled_over_its_area_of_use_with_its_pole():
    report = crosscheck(P.from_crs(6931, engine="numpy"))
    assert report.forward.worst_point[1] > 89.999
    assert 0.1 < report.forward.proj_error < 0.2


def test_either_edge_will_do_beside_the_far_pole_of_a_cone():
    assert crosscheck(P.from_crs(2154), 183, -89.999999).forward.largest < 1e-6


@pytest.mark.filterwarnings("ignore::projections.MissingGridWarning")
def test_another_operation_is_not_an_error_of_proj():
    # `area` fixes Portugal's operation, but in the north of Spain PROJ takes a Spanish one.
    fixed = transformer(4230, 4326, area=(-9, 38, -6, 43.5))
    side = crosscheck(fixed).forward
    assert side.largest > 0.1
    assert side.other_operation.startswith("ED50 to WGS 84")
    assert not side.proj_error > 1e-6
    assert "further off" not in str(side)


def test_heights_are_compared(monkeypatch):
    to_geocentric = transformer(4979, 4978)
    side = crosscheck(to_geocentric, [10, 20], 50, [100, 8000]).forward
    assert (side.compared, len(side.worst_point)) == (2, 3)
    assert largest(crosscheck(transformer(4978, 4979), 4e6, 1e6, 4.85e6)) < 1e-4

    forward = P.Transformer.forward

    def faulty(self, *point):
        x, y, z = forward(self, *point)
        return x, y, z + 2

    monkeypatch.setattr(P.Transformer, "forward", faulty)
    side = crosscheck(transformer(4937, 4979)).forward
    assert (side.largest, side.our_error) == pytest.approx((2, 2))


@pytest.mark.parametrize("as_folder", [False, True])
def test_proj_gets_the_grids_for_that_call_alone(tmp_path, as_folder):
    path = write_ntv2(tmp_path / "BETA2007.gsb", patch(5, 47, 16, 56))
    usual = pyproj.Transformer.from_crs(4314, 4258).transform(50, 10)
    report = crosscheck(transformer(4314, 4258, grids=tmp_path if as_folder else path), 10, 50)
    assert largest(report) < 1e-4
    assert report.forward.other_operation is None
    assert pyproj.Transformer.from_crs(4314, 4258).transform(50, 10) == usual


@pytest.mark.parametrize("code", [49922, 49932])
def test_proj_gets_geographic_latitudes_for_a_planetocentric_system(code):
    with pytest.warns(P.DefinitionWarning, match="planetocentric"):
        mars = P.from_crs(f"IAU_2015:{code}", engine="numpy")
    report = crosscheck(mars, [10, 100], [80, 60])
    assert report.forward.compared == report.inverse.compared == 2
    assert max(report.forward.largest, report.inverse.largest) < 1e-5


@pytest.mark.parametrize("ellipsoid", ["+ellps=WGS84 +f=0", "+ellps=clrk66 +a=6378000"])
def test_a_string_that_pyproj_reads_differently_shows_its_difference(ellipsoid):
    string = f"+proj=merc {ellipsoid}"
    p = P.from_proj(string, engine="numpy")
    on_the_map = abs(p.forward(0, 10)[1] - pyproj.Proj(string)(0, 10)[1])
    assert on_the_map > 10
    # The report gives the distance on the ground, and the map's scale at 10° N is 1.015.
    assert crosscheck(p, 0, 10).forward.largest == pytest.approx(on_the_map / 1.015, rel=0.01)
