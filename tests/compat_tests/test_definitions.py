"""Definitions that pyproj reads differently from auxproj's own interface."""

import numpy as np
import pyproj
import pytest

from projections import DefinitionWarning, compat
from tests.compat_tests.comparison import assert_alike
from tests.compat_tests.transformer_pairs import METRE, both

MAKERS = {
    "Proj": lambda module, text: module.Proj(text),
    "from_crs": lambda module, text: module.Transformer.from_crs("OGC:CRS84", text),
    "one step": lambda module, text: module.Transformer.from_pipeline(text),
    "pipeline": lambda module, text: module.Transformer.from_pipeline(
        f"+proj=pipeline +step +proj=noop +step {text}"
    ),
}


def assert_same_map(make, text, point=(12, 42)):
    ours, theirs = (make(module, text).transform(*point) for module in (compat, pyproj))
    assert_alike(ours, theirs, METRE)


@pytest.mark.parametrize("maker", MAKERS)
def test_a_misspelt_parameter_warns_and_is_ignored(maker):
    with pytest.warns(DefinitionWarning, match="ignored, as pyproj") as caught:
        assert_same_map(MAKERS[maker], "+proj=merc +lon0=9 +ellps=WGS84 +x0=5")
    assert [str(warning.message).split()[0] for warning in caught] == ["+lon0=9", "+x0=5"]


@pytest.mark.parametrize("maker", MAKERS)
def test_a_parameter_that_proj_heeds_is_never_ignored(maker):
    with pytest.raises(pyproj.exceptions.ProjError, match="R_V"):
        MAKERS[maker](compat, "+proj=merc +ellps=WGS84 +R_V")


@pytest.mark.parametrize("maker", MAKERS)
@pytest.mark.parametrize(
    "text", ["merc +lon_0=378", "omerc +lat_0=40 +lonc=-710 +alpha=30", "wintri", "wintri +over"]
)
def test_whole_turns_and_winkels_parallel(maker, text):
    assert_same_map(MAKERS[maker], f"+proj={text} +ellps=WGS84")


@pytest.mark.parametrize(
    "text",
    [
        *("aitoff", "hammer", "eck4", "eck6", "natearth", "igh", "wintri", "wintri +lon_wrap=0"),
        *("mill", "mill +lon_wrap=0", "bonne +lat_1=40", "lcca +lat_0=40"),
    ],
)
def test_maps_and_their_factors(text):
    text = f"+proj={text} +ellps=intl"
    assert_same_map(MAKERS["Proj"], text)
    ours, theirs = (module.Proj(text).get_factors(12, 42) for module in (compat, pyproj))
    np.testing.assert_allclose(ours, theirs, rtol=1e-7, atol=2e-5)


@pytest.mark.parametrize("method", ["longlat", "eqc", "merc"])
def test_factors_stay_one_step_from_the_poles(method):
    factors = compat.Proj(f"+proj={method} +R=6371229").get_factors([10] * 3, [90, -90, 91])
    assert factors.parallel_scale == pytest.approx([1e5, 1e5, np.inf])


@pytest.mark.parametrize("always_xy", [False, True])
def test_an_axis_order_inside_a_proj_string_that_is_kept_whole(always_xy):
    text = "+proj=hammer +datum=WGS84 +axis=neu"
    for target in text, pyproj.CRS(text).to_wkt("WKT1_GDAL"):
        pair = both("OGC:CRS84", target, always_xy=always_xy)
        assert_alike(*(transformer.transform(12, 42) for transformer in pair), METRE)
