"""`to_proj`, `to_crs` and `to_cf`: auxproj and pyproj must read what they write as the same map."""

import dataclasses
import warnings

import numpy as np
import pyproj
import pytest

import projections as P
from projections import (
    DefinitionWarning,
    EquidistantCylindrical,
    PolarStereographic,
    Stereographic,
    from_cf,
    from_crs,
    from_proj,
)
from projections._frame.interface import metres_per_unit
from projections._frame.units import DEGREES
from tests.definition_tests.samples import as_in_pyproj
from tests.projections_tests.cases import JUPITER, NAMES, example, with_engine
from tests.projections_tests.variations import OBLIQUE_GRIDS, oblique_grid

CF_MAPPINGS = {
    "AlbersEqualArea": "albers_conical_equal_area",
    "AzimuthalEquidistant": "azimuthal_equidistant",
    "CylindricalEqualArea": "lambert_cylindrical_equal_area",
    "Geostationary": "geostationary",
    "LambertAzimuthalEqualArea": "lambert_azimuthal_equal_area",
    "LambertConformalConic": "lambert_conformal_conic",
    "Mercator": "mercator",
    "ObliqueMercator": "oblique_mercator",
    "Orthographic": "orthographic",
    "PolarStereographic": "polar_stereographic",
    "RotatedPole": "rotated_latitude_longitude",
    "Sinusoidal": "sinusoidal",
    "Stereographic": "stereographic",
    "SwissObliqueMercator": "oblique_mercator",
    "TransverseMercator": "transverse_mercator",
    "VerticalPerspective": "vertical_perspective",
    "WebMercator": "mercator",
}
"""The 15 projections of CF's Appendix F."""


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"ellipsoid": JUPITER, "units": "us-ft"},
        {"ellipsoid": "clrk66", "units": 0.7},
        {"axis": "wsu"},
        {"axis": "wnu"},
        {"over": True},
        {"ellipsoid": "sphere"},
    ],
    ids=str,
)
@pytest.mark.filterwarnings("ignore:.*9[.]8:projections.DefinitionWarning")  # eqc changed in PROJ
@pytest.mark.parametrize("name", NAMES)
def test_definitions_give_the_projection_back(name, changes):
    if name == "ob_tran" and "units" in changes:
        with pytest.raises(ValueError, match="needs a sphere"):
            example(name, **changes)
        changes = changes | {"units": DEGREES}
    p = example(name, engine="numpy", **changes)
    if name == "krovak" and "ellipsoid" in changes:
        for write in p.to_proj, p.to_crs:
            with pytest.raises(ValueError, match="always uses Bessel's"):
                write()
        p = dataclasses.replace(p, ellipsoid="bessel")
    if name == "nzmg":  # which PROJ has only at its own origin
        p = P.NewZealandMapGrid(engine="numpy", **changes)
    if name not in ("tunisia", "zoned"):  # which PROJ lacks
        assert from_proj(p.to_proj()) == p
    elif p.over:
        with pytest.raises(ValueError, match="no CRS has a place for over"):
            p.to_crs()
        return
    copies = [from_crs(p.to_crs()), from_crs(p.to_crs().to_wkt())]
    mapping = CF_MAPPINGS.get(type(p).__name__)
    if mapping is None:
        with pytest.raises(ValueError, match="CF has no grid mapping"):
            p.to_cf()
    elif changes.keys() & {"axis", "over"}:
        with pytest.raises(ValueError, match="CF has no attribute"):
            p.to_cf()
    else:
        assert p.to_cf()["grid_mapping_name"] == mapping
        copies.append(from_cf(p.to_cf()))
    place = (175, -37) if name == "nzmg" else (-60, 45)
    for twin in copies:
        image = with_engine(twin, "numpy").forward(*place)
        assert image == pytest.approx(
            p.forward(*place), rel=0, abs=1e-7 / max(metres_per_unit(p), 1)
        )


def test_the_readers_choose_the_stereographic_map_by_its_aspect():
    for lat_0, kind in (90, PolarStereographic), (-90, PolarStereographic), (89, Stereographic):
        p = Stereographic(lat_0=lat_0, k_0=0.99)
        for twin in from_proj(p.to_proj()), from_cf(p.to_cf()), from_crs(p.to_crs().to_wkt()):
            assert twin == kind(lat_0=lat_0, k_0=0.99)


@pytest.mark.parametrize(
    ("shape", "attribute", "value"),
    [("rf", "inverse_flattening", 298.279411123), ("b", "semi_minor_axis", 6356889.449)],
)
def test_an_ellipsoid_is_written_by_the_figure_that_defines_it(shape, attribute, value):
    p = from_proj(f"+proj=merc +a=6378273 +{shape}={value} +over")
    assert p.to_proj().endswith(f"+a=6378273 +{shape}={value} +units=m +over")
    assert dataclasses.replace(p, over=False).to_cf()[attribute] == value


def test_a_flattening_with_no_short_form_keeps_its_digits():
    for f in (k / 10007 for k in np.linspace(30, 60, 41).tolist()):
        p = P.Mercator(ellipsoid=P.Ellipsoid(6378137, f))
        written = p.to_cf()
        rf = written.get("inverse_flattening") or 1 / (1 - written["semi_minor_axis"] / 6378137)
        assert rf == pytest.approx(1 / f, rel=1e-12)
        assert from_proj(p.to_proj()).ellipsoid.f == f


@pytest.mark.parametrize("axis", ["wnu", "esu", "wsu"])
@pytest.mark.parametrize("origin", ["+x_0=1000", "+y_0=2000"])
def test_turned_axes_keep_their_false_origin(axis, origin):
    plain = f"+proj=tmerc +lon_0=9 +ellps=GRS80 {origin}"
    p = from_proj(f"{plain} +axis={axis}")
    x, y = pyproj.Proj(plain)(10, 50)
    expected = pytest.approx((-x if "w" in axis else x, -y if "s" in axis else y), rel=0, abs=1e-3)
    crs = p.to_crs()
    assert p.forward(10, 50) == expected
    assert pyproj.Transformer.from_crs(crs.geodetic_crs, crs).transform(10, 50) == expected
    assert f"+axis={axis}" in p.to_proj()


@pytest.mark.parametrize("axis", ["enu", "wsu", "wnu", "esu"])
@pytest.mark.parametrize("kind", [P.TransverseMercator, P.Mercator])
def test_pyproj_reads_our_crs_as_we_mean_it(kind, axis):
    p = kind(lon_0=15, x_0=1000, y_0=-50, axis=axis, units="ft", ellipsoid="intl")
    crs = p.to_crs()
    theirs = pyproj.Transformer.from_crs(crs.geodetic_crs, crs, always_xy=True).transform(17, -30)
    assert theirs == pytest.approx(p.forward(17, -30), rel=0, abs=1e-7)


def test_no_crs_is_given_that_would_mean_another_map():
    with pytest.raises(ValueError, match="PROJ cannot represent"):
        P.PolarStereographic(lat_0=-90, lat_ts=0).to_crs()


@pytest.mark.parametrize(
    ("version", "warned"), [("9.5.1", [DefinitionWarning]), ("9.8.0", []), ("10.0.0", [])]
)
def test_to_crs_names_the_method_and_warns_of_a_proj_without_it(version, warned, monkeypatch):
    monkeypatch.setattr(pyproj, "proj_version_str", version)
    p = EquidistantCylindrical(lat_ts=30, lat_0=5)
    with warnings.catch_warnings(record=True, action="always") as caught:
        crs = p.to_crs()
    assert [warning.category for warning in caught] == warned
    assert crs.coordinate_operation.method_code == "1028"
    assert from_crs(crs) == p
    assert (
        dataclasses.replace(p, spherical=True).to_crs().coordinate_operation.method_code == "1029"
    )


@pytest.mark.parametrize("code", [3395, 3388, 3995, 5042, 2154, 3035, 27700, 3577, 6933, 3408])
def test_pyproj_reads_the_grid_mappings_of_epsg_systems(code):
    p = from_crs(code)
    theirs = pyproj.Proj(pyproj.CRS.from_cf(p.to_cf()))(p.lon_0 + 3, 40)
    assert theirs == pytest.approx(p.forward(p.lon_0 + 3, 40), rel=0, abs=1e-6)


@pytest.mark.parametrize(
    "p",
    [
        P.LambertConformalConic(lat_1=50, lat_0=40),
        P.LambertConformalConic(lat_1=50),
        P.AlbersEqualArea(lat_1=50, lat_2=50, lat_0=40),
        P.AlbersEqualArea(lat_1=50, lat_2=50, lat_0=50),
    ],
    ids=repr,
)
def test_pyproj_reads_our_tangent_cones(p):
    crs = pyproj.CRS.from_cf(p.to_cf() | {"longitude_of_prime_meridian": 0})
    assert p.forward(12, 50) == as_in_pyproj(crs, 12, 50)


@pytest.mark.parametrize("p", [oblique_grid("omerc", gamma=90), oblique_grid("somerc")], ids=repr)
def test_cf_is_written_so_that_every_pyproj_reads_it(p):
    attributes = p.to_cf()
    assert from_cf(attributes) == p
    theirs = pyproj.Proj(pyproj.CRS.from_cf(attributes))
    assert p.forward(20, 50) == pytest.approx(theirs(20, 50), rel=0, abs=1e-6)


@pytest.mark.parametrize("name", ["ortho", "nsper", "geos", "ob_tran"])
def test_pyproj_reads_our_grid_mappings_as_we_do(name):
    p = example(name, engine="numpy")
    crs = pyproj.CRS.from_cf(p.to_cf())
    theirs = pyproj.Transformer.from_crs(crs.source_crs, crs, always_xy=True)
    assert p.forward(-60, 45) == pytest.approx(theirs.transform(-60, 45), rel=1e-13)
    assert from_cf(p.to_cf()) == p


def test_cf_names_the_pole_of_a_polar_map():
    assert from_crs(3995).to_cf()["latitude_of_projection_origin"] == 90


def test_a_scaled_cone_cannot_be_written():
    with pytest.raises(ValueError, match="no attribute for k_0"):
        from_crs(27572).to_cf()


@pytest.mark.parametrize("name", sorted(OBLIQUE_GRIDS.keys() - {"stere", "somerc"}))
def test_cf_lacks_most_oblique_grids(name):
    with pytest.raises(ValueError, match="CF has no"):
        OBLIQUE_GRIDS[name].to_cf()


def test_cf_has_no_westings():
    with pytest.raises(ValueError, match="CF has no attribute for axis='wnu'"):
        from_crs(3173).to_cf()
