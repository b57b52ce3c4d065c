"""MGRS. The expected references and centres are the output of GeographicLib's GeoConvert 2.1.2."""

import pickle
import subprocess
import sys
from pathlib import Path

import astropy.units as u
import dask.array as da
import numpy as np
import pandas as pd
import polars as pl
import pytest
import xarray as xr
from astropy.utils.masked import Masked

from auxcore import geodesic_inverse
from projections import DomainError, from_mgrs, to_mgrs

POINTS = [
    (16.3725, 48.2083, "33UXP0196840362"),
    (151.21, -33.87, "56HLH3443550816"),
    (-157.92, 21.41, "04QFJ1193867909"),
    # The equator, and the edges of zones and bands.
    (15, 0, "33NWA0000000000"),
    (15, -1e-20, "33MWV0000099999"),
    (180, 0, "01NAA6602100000"),
    (-180, 0, "01NAA6602100000"),
    (6, 10, "32PJS7107106908"),
    (5.999999999, 10, "31PHM2892806908"),
    (10, 8, "32PPP1020484431"),
    (10, 7.999999999, "32NPP1020484431"),
    # Norway and Svalbard.
    (3, 56, "32VJH2604922336"),
    (3, 55.999999999, "31UEC0000006079"),
    (2.999999999, 60, "31VDG9999951411"),
    (5, 63.999999999, "32VLS0444903152"),
    (5, 64, "31WEL9781298548"),
    (8.999999999, 72, "31XGV0663699233"),
    (9, 72, "33XTV9336399233"),
    (9, 71.999999999, "32WNE0000088932"),
    (21, 78, "35XLG6097365496"),
    (33, 78, "37XCG6097365496"),
    (42, 78, "38XMM3039960152"),
    # The poles.
    (0, 83.999999999, "31XDP6500529005"),
    (0, 84, "ZAA0000033272"),
    (0, 90, "ZAH0000000000"),
    (180, 85, "ZAN0000055457"),
    (-90, 85, "YSH4454200000"),
    (10, -80, "32CNS1938418247"),
    (10, -80.000000001, "BBY9326196042"),
    (0, -90, "BAN0000000000"),
    (-135, -85, "AUJ0723207232"),
]
LON, LAT, REFERENCES = (np.array(column) for column in zip(*POINTS, strict=True))
CENTRES = {
    "33UXP0501439495": (16.4132728113898, 48.2000010396724),
    "33UXP": (17.0220709723903, 48.2854157779006),
    "4QFJ12346789": (-157.9160808410751, 21.4098418401455),
    "56HLH3443650816": (151.2100085983722, -33.8699992033817),
    "ZAH": (135, 89.3631098063961),
    "YZG1234": (-53.1825229978214, 89.0155493679905),
    "ATN": (-83.6598082540901, -85.9235236114212),
    "BAN0000000000": (45, -89.9999936310351),
    "33MWV0000099999": (15.0000044933738, -0.0000045236568),
    "33UXP0196803612340362081234": (16.3724945020064, 48.2082919534282),
    "32XNJ": (10.7572295543120, 75.2299059218575),
}
GOOD = "33UXP0501439495"


def assert_centres(results, *references):
    """Check results against `CENTRES`. None stands for NaN."""
    expected = np.transpose([CENTRES.get(text, (np.nan, np.nan)) for text in references])
    actual = np.array([np.asarray(result, float).ravel() for result in results])
    np.testing.assert_allclose(actual, expected, rtol=0, atol=2e-13)


@pytest.mark.parametrize("name", ["numba", "numpy", "mpmath"])
def test_references_and_centres_on_each_engine(name, monkeypatch):
    monkeypatch.setenv("AUXPROJ_ENGINE", name)
    assert to_mgrs(LON, LAT).tolist() == REFERENCES.tolist()
    assert to_mgrs(np.nan, 0) == ""
    assert_centres(from_mgrs([*CENTRES, None], errors="raise"), *CENTRES, None)


def test_scalars_give_scalars():
    for lon, lat, reference in POINTS:
        assert to_mgrs(lon, lat) == reference
    assert type(to_mgrs(0, 0)) is str
    for reference in CENTRES:
        assert_centres(from_mgrs(reference), reference)
    for scalar in GOOD, GOOD.encode(), np.str_(GOOD), np.array(GOOD), None:
        assert [type(value) for value in from_mgrs(scalar)] == [float, float]


@pytest.mark.parametrize(
    "expected",
    ["33UXP", "33UXP04", "33UXP01964036", "33UXP0196842840362982", "33UXP0196842860640362982878"],
)
def test_digits_are_truncated(expected):
    assert to_mgrs(16.3725, 48.2083, (len(expected) - 5) // 2) == expected


@pytest.mark.parametrize("digits", [-1, 12, 2.5, True, "5", None])
def test_bad_digits_are_refused(digits):
    with pytest.raises(ValueError, match="must be an integer from 0 to 11"):
        to_mgrs(0, 0, digits)


def test_a_bad_point_gives_an_empty_string():
    references = to_mgrs([np.nan, np.inf, 0, 0, 0, 375], [0, 0, 90.1, -np.inf, 1e300, -0.0])
    assert references.tolist() == ["", "", "", "", "", "33NWA0000000000"]


def test_a_centre_is_within_half_a_diagonal_of_any_point_in_its_square():
    random = np.random.default_rng(0)
    lon, lat = random.uniform(-180, 180, (3, 20_000)), random.uniform(-90, 90, (3, 20_000))
    references = to_mgrs(lon, lat)
    for form in references, references.tolist(), np.asfortranarray(references):
        back_lon, back_lat = from_mgrs(form, errors="raise")
        assert geodesic_inverse(lon, lat, back_lon, back_lat, engine="numpy")[0].max() < 0.72


@pytest.mark.parametrize(
    "text",
    [
        "33uxp0501439495",
        "33U XP 05014 39495",
        " 33 U X P 0501439495\r\n",
        "33UXP05014\t39495",
        "33U\u00a0XP\u202f05014\u300039495",
        "33UXP 05014 39495".center(200),
    ],
)
def test_any_case_and_spacing(text):
    for form in [text, "ZAH"], np.array([text, "ZAH"]):
        assert_centres(from_mgrs(form), GOOD, "ZAH")


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("33U XP 050 39495", "have 3 and 5"),
        ("33UXP050", "even count"),
        ("33UXP" + "1" * 24, "at most 11"),
        ("33UXP" + "1" * 1000, "at most 11"),
        ("33U XP 05 01 43 94", "has a zone, three letters"),
        ("3 3UXP", "has a zone, three letters"),
        ("033UXP", "has a zone, three letters"),
        ("33U", "has a zone, three letters"),
        ("33UXP05O1", "has a zone, three letters"),
        ("33UXP٠٥", "character '٠'"),
        ("３３UXP", "character '３'"),
        ("33UſP", "character 'ſ'"),
        ("33UXP\u01305", "character"),
        ("33UXP05\x0039", "character"),
        ("33UXP-5-3", "character '-'"),
        ("61UXP", "from 1 to 60"),
        ("00ZAH", "from 1 to 60"),
        ("UXP", "number of a zone"),
        ("33ZAH", "no band Z"),
        ("33IXP", "no band I"),
        ("33UAP", "no column A"),
        ("33UXZ", "no row Z"),
        ("YQA", "no column Q"),
        ("33NWV", "outside zone 33N"),
    ],
)
def test_an_invalid_reference_gives_nan_or_an_error(text, reason):
    for form in [GOOD, text, GOOD], np.array([GOOD, text, GOOD]):
        assert_centres(from_mgrs(form), GOOD, None, GOOD)
        with pytest.raises(DomainError, match=reason) as caught:
            from_mgrs(form, errors="raise")
        assert (caught.value.reference, caught.value.index) == (text, (1,))
        assert repr(text[:30])[:-1] in str(caught.value)
    assert_centres(from_mgrs([text, GOOD, text]), None, GOOD, None)


def test_a_final_nul_is_not_padding():
    for form in GOOD + "\0", [GOOD + "\0"], [GOOD.encode() + b"\0"]:
        assert_centres(from_mgrs(form), None)


def test_a_square_must_reach_its_band():
    valid = "33VSM 33VUM 33WSA 33WTA 33WUL 33WVL 33XTV 33XUV 33CWL 33XWQ"
    invalid = "33VVM 33WSL 33WTL 33WUA 33WVA 33XSV 33XUU 33MWA 33CWK 33XWR ZKA ZAQ"
    assert np.isfinite(from_mgrs(valid.split())).all()
    assert np.isnan(from_mgrs(invalid.split())).all()


def test_the_error_gives_the_index_in_a_large_array_and_survives_pickling():
    references = np.full((3, 20_000), GOOD)
    references[2, 17_000] = "33UAP"
    with pytest.raises(DomainError, match=r"'33UAP' at index \(2, 17000\)") as caught:
        from_mgrs(references, errors="raise")
    assert str(pickle.loads(pickle.dumps(caught.value))) == str(caught.value)


@pytest.mark.parametrize(
    "references",
    [
        [GOOD, None],
        (GOOD, np.nan),
        [GOOD, pd.NA],
        [GOOD, np.ma.masked],
        [GOOD, " "],
        [GOOD.encode(), b""],
        [[GOOD], [None]],
        [np.ma.array([GOOD, "bad"], mask=[0, 1])],
        np.array([GOOD, ""]),
        np.array([GOOD, "ZAH", ""])[::2],
        np.array([GOOD, ""], "S"),
        np.array([GOOD, ""], ">U15"),
        np.array([GOOD, ""], "U100"),
        np.ma.array([GOOD, "bad"], mask=[0, 1]),
        np.ma.array([GOOD, "bad"], "S", mask=[0, 1]),
        np.ma.array([GOOD, "bad"], object, mask=[0, 1]),
        Masked(np.array([GOOD, "ZAH"]), mask=[False, True]),
        *(pd.Series([GOOD, None], dtype=dtype) for dtype in (None, object, "string", "category")),
        pd.Index([GOOD, None]),
        pd.array([GOOD, None], "string"),
        pd.DataFrame({"mgrs": [GOOD, None]}),
        pl.Series([GOOD, None]),
        xr.DataArray(np.array([GOOD, np.nan], object)),
        da.from_array(np.array([GOOD, None]), 1),
    ],
)
def test_missing_values_pass_through(references):
    assert_centres(from_mgrs(references, errors="raise"), GOOD, None)


@pytest.mark.skipif(not hasattr(np.dtypes, "StringDType"), reason="it needs NumPy 2")
def test_numpys_strings_of_any_length():
    references = np.array([GOOD, None], np.dtypes.StringDType(na_object=None))
    assert_centres(from_mgrs(references, errors="raise"), GOOD, None)


def test_wrong_types_are_refused():
    for references in 33, [GOOD, 33], np.array([1.5]), np.array([True]), {GOOD}:
        with pytest.raises(TypeError, match="must be strings or bytes"):
            from_mgrs(references)
    for lon in "15", True, 1j:
        with pytest.raises(TypeError, match="must be real numbers"):
            to_mgrs(lon, 0)
    with pytest.raises(ValueError, match="is not one of"):
        from_mgrs(GOOD, errors="ignore")


@pytest.mark.parametrize("wrap", [pd.Series, xr.DataArray, da.from_array, np.ma.array, np.array])
def test_containers_are_kept(wrap):
    references = to_mgrs(wrap(LON), wrap(LAT))
    assert np.asarray(references).tolist() == REFERENCES.tolist()
    results = from_mgrs(references)
    assert {type(value) for value in (references, *results)} == {type(wrap(LON))}
    assert np.array_equal(results, from_mgrs(REFERENCES))


def test_labels_masks_and_units():
    lon, lat = pd.Series([15, 0], ["a", "b"]), pd.Series([90, 0], ["b", "a"], "Int64")
    assert to_mgrs(lon, lat, 0).to_dict() == {"a": "33NWA", "b": "ZAH"}
    assert from_mgrs(to_mgrs(lon, lat))[0].index.tolist() == ["a", "b"]
    masked = to_mgrs(np.ma.array([15, 15], mask=[0, 1]), 0, 0)
    assert masked.tolist() == ["33NWA", None]
    assert from_mgrs(masked)[0].mask.tolist() == [False, True]
    assert to_mgrs((16.3725 * u.deg).to(u.rad), 48.2083 * u.deg) == "33UXP0196840362"


def test_inputs_broadcast_and_may_be_empty():
    assert np.diagonal(to_mgrs(LON[:, None], LAT)).tolist() == REFERENCES.tolist()
    assert to_mgrs(xr.DataArray(LON, dims="x"), xr.DataArray(LAT, dims="y")).dims == ("x", "y")
    assert to_mgrs([], []).shape == from_mgrs([])[0].shape == (0,)
    assert from_mgrs(np.empty((2, 0), str))[0].shape == (2, 0)


def test_dask_stays_lazy():
    references = to_mgrs(da.from_array(LON, 7), da.from_array(LAT, 7), digits=2)
    assert references.dtype == references.compute().dtype == "U9"
    lon, _ = from_mgrs(xr.DataArray(np.array([GOOD, "wrong"])).chunk(1), errors="raise")
    assert lon[0].compute() == from_mgrs(GOOD)[0]
    with pytest.raises(DomainError, match="'wrong'"):
        lon.compute()


def test_numpy_alone_is_enough():
    script = (
        "import sys; sys.modules.update(dict.fromkeys(['numba', 'pyproj', 'mpmath', 'pandas']));"
        "from projections import from_mgrs, to_mgrs;"
        f"assert to_mgrs(*from_mgrs([{GOOD!r}, None])).tolist() == [{GOOD!r}, '']"
    )
    subprocess.run([sys.executable, "-c", script], check=True, cwd=Path(__file__).parents[2])
