"""A projection shifts no datum, but remembers the one in its definition and writes it back."""

import copy
import dataclasses
import pickle
import sys

import pyproj
import pytest

import projections as P
from projections import DefinitionWarning, crosscheck, from_cf, from_crs, from_proj
from tests.definition_tests.samples import CONE, SHIFTED, as_in_pyproj

ignore_the_shift_warning = pytest.mark.filterwarnings(
    "ignore:.*is a datum shift:projections.DefinitionWarning"
)


def test_no_datum_is_shifted():
    # pyproj.Proj would take both inputs for WGS84, and move them by 0.1 mm and by 100 m.
    with pytest.warns(DefinitionWarning, match="Transformer"):
        shifted = from_proj("+proj=merc +ellps=intl +towgs84=-87,-98,-121")
    assert shifted == P.Mercator(ellipsoid="intl")
    assert from_proj("+proj=merc +datum=NAD83") == P.Mercator(ellipsoid="GRS80")


@pytest.mark.parametrize(
    "shift", ["+towgs84=-87,-98,-121", "+towgs84=0,0,0", "+nadgrids=BETA2007.gsb"]
)
def test_an_ignored_datum_shift_is_named(shift):
    with pytest.warns(DefinitionWarning, match=rf"\{shift} is a datum shift.*Transformer"):
        assert from_proj(f"+proj=merc +ellps=intl {shift}") == P.Mercator(ellipsoid="intl")


def test_a_shift_inside_a_compound_system_is_named():
    parts = pyproj.CRS(pyproj.CRS(SHIFTED).to_wkt()), pyproj.CRS(5703)
    with pytest.warns(DefinitionWarning, match="TOWGS84.*datum shift"):
        from_crs(pyproj.crs.CompoundCRS("both", parts).to_wkt())


@ignore_the_shift_warning
def test_the_cross_check_leaves_an_ignored_shift_out_on_both_sides():
    string = "+proj=utm +zone=31 +ellps=intl +towgs84=-87,-98,-121"
    report = crosscheck(from_proj(string), 2, 41)
    assert report.definition == string
    assert report.forward.largest < 1e-6
    assert crosscheck(from_crs(pyproj.CRS(string).to_wkt()), 2, 41).forward.largest < 1e-6


@pytest.mark.parametrize("code", [27700, 2100, 2263, 31467, 3857, 6539, 7405])
def test_a_projection_remembers_its_system(code):
    p, crs = from_crs(code), pyproj.CRS(code)
    assert p == eval(repr(p), vars(P))
    assert hash(p) == hash(eval(repr(p), vars(P)))
    twins = pickle.loads(pickle.dumps(p)), copy.copy(p), dataclasses.replace(p, engine="numpy")
    for twin in p, *twins, from_cf(p.to_cf()):
        assert twin == p
        assert twin.to_crs().to_epsg() == code
    assert pyproj.CRS.from_cf(p.to_cf()) == crs


@pytest.mark.parametrize("change", [{"x_0": 1}, {"ellipsoid": "intl"}, {"over": True}], ids=str)
def test_a_changed_projection_forgets_its_system(change):
    changed = dataclasses.replace(from_crs(27700), **change)
    assert "Ordnance" not in changed.to_crs().datum.name
    assert "crs_wkt" not in dataclasses.replace(changed, over=False).to_cf()


@ignore_the_shift_warning
@pytest.mark.parametrize(
    "string",
    [
        "+proj=tmerc +lon_0=-2 +datum=OSGB36",
        "+proj=tmerc +lon_0=-2 +datum=OSGB36 +lon_wrap=0",
        "+proj=tmerc +lon_0=-2 +ellps=intl +towgs84=-87,-98,-121",
        "+proj=tmerc +pm=paris +ellps=intl +towgs84=-87,-98,-121 +axis=wsu",
    ],
)
def test_a_strings_datum_is_kept(string, monkeypatch):
    def from_gps(crs):
        return pyproj.Transformer.from_crs(4326, crs, always_xy=True).transform(-1, 52)

    p = from_proj(string)
    expected = pytest.approx(from_gps(string.removesuffix(" +lon_wrap=0")), rel=0, abs=1e-3)
    assert from_gps(p.to_crs()) == expected
    if p.axis == "enu":
        assert from_gps(pyproj.CRS.from_cf(p.to_cf())) == expected
        with monkeypatch.context() as patch:
            patch.setitem(sys.modules, "pyproj", None)
            attributes = p.to_cf()
        assert from_gps(from_cf(attributes).to_crs()) == expected


def test_a_string_that_pyproj_misreads_is_not_handed_on():
    p = from_proj("+proj=merc +datum=OSGB36 +f=0")
    for meaning in p.to_crs(), "+proj=merc +R=6377563.396":
        assert p.forward(10, 50) == as_in_pyproj(meaning, 10, 50)


def attributes_without_wkt(code):
    return {k: value for k, value in pyproj.CRS(code).to_cf().items() if k != "crs_wkt"}


@pytest.mark.parametrize("code", [27700, 23031, 25832])
def test_a_datum_that_cf_names_is_kept(code):
    crs = from_cf(attributes_without_wkt(code)).to_crs()
    assert crs.geodetic_crs.equals(pyproj.CRS(code).geodetic_crs, ignore_axis_order=True)


def test_cfs_own_datum_shift_is_kept():
    with pytest.warns(DefinitionWarning, match="datum shift"):
        p = from_cf(CONE | {"towgs84": [1, 2, 3, 4, 5, 6]})
    assert p.to_crs().coordinate_operation.towgs84 == [1, 2, 3, 4, 5, 6, 0]


@ignore_the_shift_warning
@pytest.mark.parametrize("terms", [[1, 2, 3], [1, 2, 3, 4, 5, 6, 7]])
def test_a_shift_of_three_or_seven_terms_is_kept(terms):
    assert from_cf(CONE | {"towgs84": terms}).to_crs().coordinate_operation.towgs84 == [
        *terms,
        *[0] * (7 - len(terms)),
    ]


@ignore_the_shift_warning
@pytest.mark.parametrize(
    "crs", [pyproj.CRS(27700), pyproj.CRS(7405), pyproj.CRS(SHIFTED)], ids=lambda crs: crs.type_name
)
def test_a_system_in_another_unit_loses_its_code_and_keeps_the_rest(crs):
    def from_gps(target):
        return pyproj.Transformer.from_crs(4326, target, always_xy=True).transform(-1, 52)

    scaled = from_cf({"crs_wkt": crs.to_wkt(), "units": "km"}).to_crs()
    assert scaled.type_name == crs.type_name
    assert "id" not in scaled.to_json_dict()
    assert [1000 * km for km in from_gps(scaled)] == pytest.approx(from_gps(crs), rel=0, abs=1e-3)


def test_a_height_keeps_its_unit():
    scaled = from_cf({"crs_wkt": pyproj.CRS(25832).to_3d().to_wkt(), "units": "km"}).to_crs()
    assert [axis.unit_conversion_factor for axis in scaled.axis_info] == [1000, 1000, 1]


def test_without_pyproj_a_lost_datum_is_reported(monkeypatch):
    p = from_crs(27700)
    monkeypatch.setitem(sys.modules, "pyproj", None)
    with pytest.warns(DefinitionWarning, match="datum is left out"):
        assert from_cf(p.to_cf()) == p


def test_the_warning_of_a_lost_datum_points_at_the_caller(monkeypatch):
    p = from_crs(27700)
    monkeypatch.setitem(sys.modules, "pyproj", None)
    with pytest.warns(DefinitionWarning, match="datum is left out") as caught:
        p.to_cf()
    assert caught[0].filename == __file__
