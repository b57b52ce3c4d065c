"""Any text gives a reader's result or a ValueError, with work in proportion to its length."""

import contextlib
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from projections import Projection, from_cf, from_proj
from projections._definitions.angles import parse_angle
from projections._definitions.cf_names import ELLIPSOID_ATTRIBUTES, ORIGIN_ATTRIBUTES
from projections._readers.cf.attributes import MAPPING_NAMES
from projections._readers.proj import projection_methods

pytestmark = pytest.mark.filterwarnings("ignore::projections.DefinitionWarning")

NUMBERS = st.one_of(
    st.sampled_from([0, 1, -1, 45, 90, -90, 180, 6378137, 298.25, 1e-300, 1e308, 10**400]),
    st.floats(),
    st.floats(-90, 90),
)
ANGLES = st.text("0123456789.+-eEdD°'\"′″rNSEW ,/", max_size=12)
VALUES = st.one_of(NUMBERS.map(str), ANGLES, st.sampled_from(["WGS84", "km", "wsu", "@null"]))
NAMES = (
    "lat_0 lat_1 lat_2 lat_ts lon_0 k k_0 x_0 y_0 zone south ellps datum a b rf f e es R R_A pm "
    "units to_meter axis over towgs84 nadgrids title lon_wrap approx"
)
WORDS = st.builds(
    lambda name, value: f"+{name}" if value is None else f"+{name}={value}",
    st.sampled_from(NAMES.split()),
    st.one_of(NUMBERS.map(str), VALUES, st.none()),
)
ATTRIBUTES = sorted(
    {"standard_parallel", "units", "towgs84", "proj4", "prime_meridian_name"}.union(
        *ELLIPSOID_ATTRIBUTES.values(), *ORIGIN_ATTRIBUTES.values(), ["reference_ellipsoid_name"]
    )
)


def read_and_run(read, definition):
    try:
        p = read(definition, engine="numpy")
    except ValueError:
        return
    assert isinstance(p, Projection)
    with contextlib.suppress(ValueError):  # an ellipsoid too extreme for doubles
        result = p.forward(p.lon_0 + 1, 10)
        assert np.isfinite(result).all() or np.isnan(result).all()


@settings(max_examples=600)
@given(st.sampled_from(projection_methods()), st.lists(WORDS, max_size=4))
def test_proj_strings(method, words):
    read_and_run(from_proj, " ".join([f"+proj={method}", *words]))


@given(st.text(), st.text())
def test_any_text_round_a_method(before, after):
    read_and_run(from_proj, f"{before} +proj=merc {after}")


@settings(max_examples=400)
@given(
    st.sampled_from(MAPPING_NAMES),
    st.dictionaries(
        st.sampled_from(ATTRIBUTES),
        st.one_of(NUMBERS, VALUES, st.lists(NUMBERS, max_size=3), st.binary(), st.none(), WORDS),
        max_size=3,
    ),
)
def test_grid_mappings(name, changes):
    whole = {"grid_mapping_name": name, "standard_parallel": 45, ORIGIN_ATTRIBUTES["lon_0"][0]: 0}
    whole |= {
        ORIGIN_ATTRIBUTES["lat_0"][0]: 90 if "stereo" in name else 0,
        ORIGIN_ATTRIBUTES["k_0"][0]: 1,
    }
    read_and_run(from_cf, whole | changes)


@settings(max_examples=500)
@given(st.one_of(ANGLES, st.text()))
def test_angles(text):
    with contextlib.suppress(ValueError):
        assert isinstance(parse_angle(text, "NS"), float)


@given(st.integers(0, 179), st.integers(0, 59), st.integers(0, 5999), st.sampled_from("EW"))
def test_an_angle_is_read_to_its_last_digit(degrees, minutes, hundredths, side):
    text = f"{degrees}d{minutes}'{hundredths / 100:.2f}\"{side}"
    whole = (degrees * 60 + minutes) * 6000 + hundredths
    assert parse_angle(text, "EW") == (whole if side == "E" else -whole) / 360_000


LONG_TEXTS = """
import contextlib, warnings
from projections import from_cf, from_proj
from projections._definitions.angles import parse_angle
warnings.simplefilter("ignore")
cone = from_proj("+proj=aea +lat_1=30").to_cf()
for unit in "1", " ", "=", "= ", ", ", '="', "1.", "1d ", "a ", "+k=1 ", "proj ", "é", "[":
    text = unit * (200_000 // len(unit)) + "x"
    for read, given in [
        (lambda text: parse_angle(text, "NS"), text),
        *((from_proj, f"+proj=merc {start}{text}") for start in ("", "+lon_0=", "+title=")),
        *((from_cf, cone | {k: text}) for k in ("false_easting", "units", "proj4", text)),
        (from_cf, cone | {"horizontal_datum_name": text}),
    ]:
        try:
            read(given)
        except ValueError as error:
            assert len(str(error)) < 1000, str(error)[:200]
"""


def test_long_texts_end():
    """This takes seconds. Work that grew as the square of the length would pass the timeout."""
    root = Path(__file__).parents[2]
    subprocess.run([sys.executable, "-c", LONG_TEXTS], cwd=root, check=True, timeout=300)
