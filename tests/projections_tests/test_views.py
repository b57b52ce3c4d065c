"""The three views and the rotated pole, beside their defining formulas and PROJ."""

import pickle

import numpy as np
import pyproj
import pytest
import xarray as xr
from mpmath import mp

from projections import (
    DomainError,
    Ellipsoid,
    Geostationary,
    Orthographic,
    RotatedPole,
    Transformer,
    VerticalPerspective,
    crosscheck,
    from_cf,
    from_crs,
    from_proj,
)
from projections._readers.cf.attributes import MAPPING_NAMES
from tests.projections_tests.cases import JUPITER, PROLATE, example, sample_points, with_engine
from tests.projections_tests.oracle import exact_point
from tests.projections_tests.test_world import assert_exact

CASES = ["ortho", "nsper", "geos", "ob_tran"]
A, H = 6378137.0, 35786023.0
GOES = {
    "grid_mapping_name": "geostationary",
    "perspective_point_height": H,
    "semi_major_axis": A,
    "semi_minor_axis": 6356752.31414,
    "inverse_flattening": 298.2572221,
    "latitude_of_projection_origin": 0.0,
    "longitude_of_projection_origin": -75.0,
    "sweep_angle_axis": "x",
}
CORDEX = {
    "grid_mapping_name": "rotated_latitude_longitude",
    "grid_north_pole_latitude": 39.25,
    "grid_north_pole_longitude": -162.0,
}
VIEWS = [
    Orthographic(lat_0=50, k_0=0.9, alpha=27.8),
    Orthographic(lat_0=-90),
    Orthographic(ellipsoid=JUPITER, lat_0=20),
    VerticalPerspective(h=100, lat_0=-33),
    VerticalPerspective(h=1e12, lat_0=90),
    Geostationary(h=H),
    Geostationary(h=H, sweep="x", ellipsoid=PROLATE),
    Geostationary(h=4e5),
]


def near_the_limb(p, count):
    """Return map points from the middle of a view's disc to just inside its outline."""
    random = np.random.default_rng(3)
    way = np.exp(2j * np.pi * random.random(count))
    inside, outside = np.zeros(count), np.full(count, 3 * A)
    for _ in range(70):
        middle = (inside + outside) / 2
        found = np.isfinite(p.inverse(middle * way.real, middle * way.imag)[0])
        inside, outside = np.where(found, middle, inside), np.where(found, outside, middle)
    return (inside - 0.002) * (1 - 10 ** random.uniform(-12, 0, count)) * way, inside * way


@pytest.mark.parametrize("name", CASES)
def test_the_earth_agrees_with_the_defining_formulas(name, engine):
    p = example(name, engine=engine)
    assert_exact(p, *sample_points(p, 15))


@pytest.mark.parametrize("name", CASES)
@pytest.mark.parametrize("ellipsoid", [Ellipsoid.sphere(A), JUPITER, PROLATE], ids=str)
def test_so_do_other_figures(name, ellipsoid):
    p = example(name, ellipsoid=ellipsoid, engine="numpy")
    assert_exact(p, *sample_points(p, 4))


@pytest.mark.parametrize(
    "p", [RotatedPole(o_lat_p=lat, o_lon_p=-100.5, lon_0=200) for lat in (-30, 0, 90)], ids=repr
)
def test_so_do_other_poles(p):
    assert_exact(with_engine(p, "numpy"), *sample_points(p, 6))


@pytest.mark.parametrize("p", VIEWS, ids=repr)
def test_accuracy_holds_up_to_the_horizon(p):
    p = with_engine(p, "numpy")
    points = near_the_limb(p, 12)[0]
    for lon, lat in np.transpose(p.inverse(points.real, points.imag)).tolist():
        t = exact_point(p, lon, lat)
        assert t.forward_error(*p.forward(lon, lat)) < 5e-9
        assert t.inverse_error(*p.inverse(float(t.x), float(t.y))) < 5e-9


@pytest.mark.parametrize("p", VIEWS, ids=repr)
def test_the_outline_is_a_millimetre_thick_and_projects_back(p):
    p = with_engine(p, "numpy")
    edge = near_the_limb(p, 2000)[1]
    x, y = p.forward(*p.inverse(edge.real, edge.imag))
    assert abs(x + 1j * y - edge).min() > 2e-5
    assert abs(x + 1j * y - edge).max() < 1.05e-3


@pytest.mark.parametrize("name", ["ortho", "nsper", "geos"])
def test_the_hidden_side_is_where_the_surface_faces_away(name):
    p = example(name, engine="numpy", lon_0=0)
    lam, phi = np.radians(np.random.default_rng(1).uniform([-180, -90], [180, 90], (50_000, 2)).T)
    e2, phi_0 = 0 if name == "nsper" else p.ellipsoid.e2, np.radians(p._centre()[1])
    normal = np.array([np.cos(phi) * np.cos(lam), np.cos(phi) * np.sin(lam), np.sin(phi)])
    point = A * normal * [[1], [1], [1 - e2]] / np.sqrt(1 - e2 * np.sin(phi) ** 2)
    eye = (A + getattr(p, "h", 1e30)) * np.array([[np.cos(phi_0)], [0], [np.sin(phi_0)]])
    seen = ((eye - point) * normal).sum(axis=0) > 0
    assert np.array_equal(np.isfinite(p.forward(np.degrees(lam), np.degrees(phi))[0]), seen)
    with pytest.raises(DomainError, match="behind the horizon"):
        p.forward(170, -30, errors="raise")
    with pytest.raises(DomainError, match="outside the disc"):
        p.inverse(7e6, 7e6, errors="raise")


def test_a_scan_that_looks_away_from_the_earth_meets_nothing(engine):
    turns = np.array([0.25, 0.5, 1, -1, 1e6, 1e200]) * 2 * np.pi * H
    p = example("geos", engine=engine, x_0=0, y_0=0)
    assert np.isnan([p.inverse(turns, 0), p.inverse(0, turns), p.inverse(turns, turns)]).all()


@pytest.mark.parametrize("name", CASES)
def test_mpmath_keeps_its_digits(name):
    p = example(name, engine="mpmath")
    t = exact_point(p, -40.0, 23.0)
    with mp.workdps(40):
        assert mp.norm(mp.matrix(p.forward(-40, 23)) - mp.matrix([t.x, t.y])) < 1e-30
        assert mp.norm(mp.matrix(p.inverse(t.x, t.y)) - mp.matrix([-40, 23])) < 1e-34


@pytest.mark.parametrize(
    "definition",
    [
        *("ESRI:54049", "ESRI:102035", "ESRI:102498", "IAU_2015:49965"),
        "+proj=ortho +lat_0=37.6 +lon_0=-60 +k_0=0.99 +alpha=27.8 +x_0=10 +y_0=20 +ellps=GRS80",
        "+proj=geos +h=35786023 +sweep=x +lon_0=-75 +units=km +datum=WGS84",
        "+proj=nsper +h=3e7 +lat_0=40 +x_0=500 +units=us-ft +datum=WGS84",
    ],
)
def test_views_agree_with_pyproj_in_every_form(definition):
    crs, p = pyproj.CRS(definition), from_crs(definition, engine="numpy")
    forms = from_crs(crs.to_wkt()), from_proj(p.to_proj()), from_cf(crs.to_cf())
    expected = pyproj.Transformer.from_crs(crs.source_crs, crs, always_xy=True).transform(-50, 42)
    for twin in p, *forms, from_crs(p.to_crs()):
        assert with_engine(twin, "numpy").forward(-50, 42) == pytest.approx(
            expected, rel=0, abs=1e-6
        )


def test_every_projection_of_cfs_appendix_f_has_a_mapping():
    assert set(MAPPING_NAMES) >= {
        *("albers_conical_equal_area", "azimuthal_equidistant", "geostationary", "mercator"),
        *("lambert_azimuthal_equal_area", "lambert_conformal_conic", "oblique_mercator"),
        *("lambert_cylindrical_equal_area", "orthographic", "polar_stereographic", "sinusoidal"),
        *("rotated_latitude_longitude", "stereographic", "transverse_mercator"),
        "vertical_perspective",
    }


@pytest.mark.parametrize("name", CASES)
def test_pyproj_reads_our_grid_mappings_as_we_do(name):
    p = example(name, engine="numpy")
    crs = pyproj.CRS.from_cf(p.to_cf())
    theirs = pyproj.Transformer.from_crs(crs.source_crs, crs, always_xy=True)
    assert p.forward(-60, 45) == pytest.approx(theirs.transform(-60, 45), rel=1e-13)
    assert from_cf(p.to_cf()) == p


@pytest.mark.parametrize(("units", "size"), [("rad", 1), ("radians", 1), ("microradian", 1e-6)])
@pytest.mark.parametrize("whole", [False, True])
def test_scan_angles(units, size, whole):
    # The example of the GOES-R Product User's Guide.
    attributes = pyproj.CRS.from_cf(GOES).to_cf() if whole else GOES
    p = from_cf(attributes | {"units": units}, engine="numpy")
    place = p.inverse(-0.024052 / size, 0.095340 / size)
    assert place == pytest.approx((-84.690932, 33.846162), abs=1e-6)
    assert from_cf(p.to_cf()).forward(*place) == pytest.approx(p.forward(*place), rel=1e-13)
    assert (p.to_cf()["units"] == "rad") is (size == 1)


def test_labels_of_angles_are_checked():
    rad, metres = (xr.DataArray([0.01], attrs={"units": label}) for label in ("rad", "m"))
    p = Geostationary(h=H, units="rad", engine="numpy")
    assert p == pickle.loads(pickle.dumps(p)) == Geostationary(h=H, units=H)
    assert np.isfinite(p.inverse(rad, rad)).all()
    micro = xr.DataArray([1e4], attrs={"units": "microradian"})
    small = from_cf(p.to_cf() | micro.attrs, engine="numpy")
    assert np.allclose(small.inverse(micro, micro), p.inverse(rad, rad), rtol=1e-14, atol=0)
    with pytest.warns(UserWarning, match="taken as radians"):
        p.inverse(metres, metres)
    with pytest.warns(UserWarning, match="taken as metres"):
        Geostationary(h=H, engine="numpy").inverse(rad, rad)
    with pytest.warns(UserWarning, match="taken as degrees"):
        from_cf(CORDEX, engine="numpy").inverse(rad, rad)


def test_both_ways_to_name_the_sweep():
    bare = {name: value for name, value in GOES.items() if name != "sweep_angle_axis"}
    assert from_cf(bare | {"fixed_angle_axis": b"Y"}) == from_cf(GOES)
    assert from_cf(GOES | {"fixed_angle_axis": "y"}).sweep == "x"
    assert from_cf(bare | {"fixed_angle_axis": "x"}).sweep == "y"
    written = from_cf(GOES).to_cf()
    assert (written["sweep_angle_axis"], written["fixed_angle_axis"]) == ("x", "y")
    for attributes, message in (
        (bare, "sweep_angle_axis or fixed_angle_axis is missing"),
        (GOES | {"fixed_angle_axis": "x"}, "contradicts"),
        (GOES | {"sweep_angle_axis": "z"}, "sweep_angle_axis='z'"),
    ):
        with pytest.raises(ValueError, match=message):
            from_cf(attributes)


@pytest.mark.parametrize(
    ("attributes", "wrong"),
    [
        (GOES, {"sweep_angle_axis": "y"}),
        (GOES, {"perspective_point_height": H + A}),
        (CORDEX, {"grid_north_pole_longitude": 18}),
        (CORDEX, {"grid_north_pole_latitude": 40}),
    ],
)
def test_an_attribute_that_contradicts_the_wkt_earns_a_warning(attributes, wrong):
    whole = attributes | {"crs_wkt": pyproj.CRS.from_cf(attributes).to_wkt()}
    with pytest.warns(UserWarning, match=f"{min(wrong)}=.* contradicts crs_wkt"):
        assert from_cf(whole | wrong).to_proj() == from_cf(whole).to_proj()


def rotation(method, **parameters):
    tree = pyproj.CRS.from_cf(CORDEX).to_json_dict()
    values = [
        {"name": f"{name.replace('_', ' ')} ({method})", "value": value, "unit": "degree"}
        for name, value in parameters.items()
    ]
    name = f"Pole rotation ({method})"
    tree["conversion"] = {"name": name, "method": {"name": name}, "parameters": values}
    return pyproj.CRS.from_json_dict(tree).to_wkt()


ROTATED = "+proj=ob_tran +o_proj=longlat +o_lat_p=39.25 +o_lon_p=10 +lon_0=18"


@pytest.mark.parametrize(
    "definition",
    [
        f"{ROTATED} +datum=WGS84",
        f"{ROTATED} +to_meter=0.0174532925199433 +datum=WGS84".replace("longlat", "latlon"),
        f"{ROTATED} +to_meter=111319.4907932736 +datum=WGS84",
        pyproj.CRS(f"{ROTATED} +datum=OSGB36").to_wkt(),
        pyproj.CRS(f"{ROTATED} +ellps=intl +towgs84=-87,-98,-121").to_wkt(),
        pyproj.CRS.from_cf(CORDEX | {"north_pole_grid_longitude": -33}).to_wkt(),
        rotation(
            "GRIB convention",
            Latitude_of_the_southern_pole=-30,
            Longitude_of_the_southern_pole=15,
            Axis_rotation=7,
        ),
    ],
    ids=range(7),
)
def test_a_rotated_grid_in_a_transformer(definition):
    ours = Transformer("EPSG:4326", definition, engine="numpy")
    theirs = pyproj.Transformer.from_crs("EPSG:4326", definition, always_xy=True)
    x, y = theirs.transform(-2, 52)
    assert ours.forward(-2, 52) == pytest.approx((x, y), rel=0, abs=1e-10)
    assert ours.inverse(x, y) == pytest.approx(theirs.transform(x, y, direction="INVERSE"), 1e-11)
    pipeline = ours.operations[0].pipeline
    expected = pyproj.Transformer.from_pipeline(pipeline).transform(-2, 52)
    assert expected == pytest.approx((x, y), abs=1e-3)
    again = Transformer.from_pipeline(pipeline, engine="numpy")
    assert again.forward(-2, 52) == pytest.approx(expected, rel=0, abs=1e-10)


def test_a_rotated_grid_takes_any_longitude_and_keeps_exact_places(engine):
    p = from_cf(CORDEX, engine=engine)
    assert p == RotatedPole(o_lat_p=39.25, lon_0=18)
    assert p.inverse([353, 360e12 - 7], 5)[0] == pytest.approx([p.inverse(-7, 5)[0]] * 2, 1e-15)
    assert p.forward(-162, 39.25)[1] == 90
    assert p.forward(18, 50.75) == pytest.approx((0, 0), abs=1e-14)
    assert np.isnan(p.inverse(0, [90.0001, -1e200])).all()


def test_a_models_wind_keeps_its_angle_to_the_grid():
    p, step = from_cf(CORDEX | {"earth_radius": 6371229}, engine="numpy"), 1e-6
    x, y, u, v = 20, -25, 3, 4
    lon, lat = p.inverse([x, x + step * u / np.cos(np.radians(y))], [y, y + step * v])
    expected = np.diff(lon)[0] * np.cos(np.radians(lat[0])) / step, np.diff(lat)[0] / step
    on_map = u / np.cos(np.radians(y)), v
    east, north = p.vectors_from_grid(lon[0], lat[0], *on_map)
    scale = np.hypot(u, v) / np.hypot(*on_map)
    assert (east * scale, north * scale) == pytest.approx(expected, abs=1e-5)


def test_crosscheck_measures_a_rotated_grid_in_metres():
    report = crosscheck(from_cf(CORDEX, engine="numpy"), [10, -20], [50, 30])
    assert report.forward.largest < 1e-7


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (Geostationary, "h is missing"),
        (lambda: VerticalPerspective(h=-5), "h=-5"),
        (lambda: Geostationary(h=H, sweep="z"), "sweep='z'"),
        (lambda: Orthographic(units="rad"), "units='rad'"),
        (RotatedPole, "o_lat_p is missing"),
        (lambda: RotatedPole(o_lat_p=30, x_0=5), "no x_0"),
        (lambda: RotatedPole(o_lat_p=30, units="km"), "always in degrees"),
        (lambda: from_cf(CORDEX | {"units": "rad"}), "only in degrees"),
        (lambda: from_proj("+proj=ob_tran +o_proj=moll +o_lat_p=45"), "only as a rotated pole"),
    ],
)
def test_bad_parameters_are_refused(make, message):
    with pytest.raises(ValueError, match=message):
        make()
