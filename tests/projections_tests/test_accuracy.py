"""Every projection against the oracle."""

import numpy as np
import pytest
from mpmath import mp

import projections as P
from tests.projections_tests.cases import (
    FIRST_EIGHT,
    JUPITER,
    PROLATE,
    example,
    sample_points,
    with_engine,
)
from tests.projections_tests.oracle import errors, exact_point

TERRESTRIAL = {name: example(name) for name in FIRST_EIGHT} | {
    "merc by scale": example("merc", lat_ts=None, k_0=0.997, units="us-ft"),
    "stere south by scale": example("stere", lat_0=-90, lat_ts=None, k_0=0.994),
    "stere south": example("stere", lat_0=-90, lat_ts=-71, units="km"),
    "lcc touching": example("lcc", lat_1=46.8, lat_2=None, lat_0=None, k_0=0.99987742),
    "lcc south": example("lcc", lat_1=-18, lat_2=-36, lat_0=0),
    "lcc from the apex": example("lcc", lat_1=-72.5, lat_2=-75.5, lat_0=-90),
    "lcc close parallels": example("lcc", lat_1=45, lat_2=45.00000001, lat_0=45),
    "lcc adjacent doubles": example("lcc", lat_1=45, lat_2=np.nextafter(45, 90), lat_0=45),
    "lcc nearly a cylinder": example("lcc", lat_1=-30, lat_2=30.00001, lat_0=0),
    "lcc nearly a plane": example("lcc", lat_1=89.9999, lat_2=89.99999, lat_0=80),
    "laea north": example("laea", lat_0=90),
    "laea south": example("laea", lat_0=-90),
    "laea equator": example("laea", lat_0=0),
    "laea nearly polar": example("laea", lat_0=89.999999),
    "tmerc south-oriented": example("tmerc", lat_0=-22, k_0=0.9996, axis="wsu", units="ft"),
    "aea south": example("aea", lat_1=-18, lat_2=-36, lat_0=0),
    "aea close parallels": example("aea", lat_1=45, lat_2=45.00000001, lat_0=45),
    "aea nearly a cylinder": example("aea", lat_1=-30, lat_2=30.00001, lat_0=0),
    "aea with a polar parallel": example("aea", lat_1=90, lat_2=60, lat_0=90),
    "cea by scale": example("cea", lat_ts=None, k_0=0.9),
}
OTHER_BODIES = {
    f"{name} {body}": example(name, ellipsoid=ellipsoid)
    for name in FIRST_EIGHT
    for body, ellipsoid in {"sphere": "sphere", "jupiter": JUPITER, "prolate": PROLATE}.items()
} | {
    f"{name} f={f}": example(name, ellipsoid=P.Ellipsoid(6378137, f))
    for name in ("merc", "stere", "lcc", "laea", "aea", "cea")
    for f in (0.4, -0.3)
}
COMPILED_EXTREMES = "stere f=0.4", "stere f=-0.3", "cea f=0.4", "cea f=-0.3"


def cases(table):
    return pytest.mark.parametrize("p", table.values(), ids=table)


def on_engines(table):
    """Each map compiles anew for a figure far beyond the series, so there two stand for all."""
    return pytest.mark.parametrize(
        ("p", "engine"),
        [
            pytest.param(p, engine, id=f"{engine}-{title}")
            for engine in ("numba", "numpy")
            for title, p in table.items()
            if engine == "numpy" or "f=" not in title or title in COMPILED_EXTREMES
        ],
    )


@cases(TERRESTRIAL)
def test_within_5_nm_on_the_earth(p, engine):
    assert np.max(errors(with_engine(p, engine), *sample_points(p, 30))) <= 5e-9


@on_engines(OTHER_BODIES)
def test_within_10_nm_on_other_ellipsoids(p, engine):
    assert np.max(errors(with_engine(p, engine), *sample_points(p, 15))) <= 10e-9


@pytest.mark.parametrize("name", FIRST_EIGHT)
def test_near_the_poles_and_the_equator(name, engine):
    p = example(name, engine=engine)
    offsets = 10.0 ** -np.arange(0, 6)
    lat = np.concatenate([90 - offsets, offsets - 90, offsets, -offsets])
    assert np.max(errors(p, np.full_like(lat, -50.25), lat)) <= 5e-9


def test_near_an_antipode(engine):
    p = example("laea", engine=engine)
    offsets = 10.0 ** -np.arange(0, 5)
    assert np.max(errors(p, p.lon_0 + 180 - offsets, offsets / 3 - p.lat_0)) <= 5e-9


@pytest.mark.parametrize("pole", [90, -90])
@pytest.mark.parametrize("kind", [P.PolarStereographic, P.LambertAzimuthalEqualArea])
def test_polar_maps_keep_relative_accuracy_at_the_centre(kind, pole, engine):
    p, random = kind(lat_0=pole, lon_0=-45, engine=engine), np.random.default_rng(1)
    for colatitude in 10 ** random.uniform(-11, 0, 60):
        exact = exact_point(p, random.uniform(-180, 180), pole - np.sign(pole) * colatitude)
        error = exact.forward_error(*p.forward(exact.lon, exact.lat))
        assert error <= 12 * 2.0**-53 * mp.hypot(exact.x, exact.y)


@pytest.mark.parametrize("ellipsoid", ["WGS84", JUPITER, PROLATE, P.Ellipsoid(6378137, 0.2)])
def test_transverse_mercator_is_within_a_micrometre_or_refuses(ellipsoid, engine):
    p = P.TransverseMercator(ellipsoid=ellipsoid, engine=engine)
    for lat in (0.001, 3, 7, 20):
        lon = np.linspace(0, 90, 1801)
        answered = np.isfinite(p.forward(lon, lat)[0])
        last = lon[answered][-1]
        assert answered[lon <= last].all()
        exact = exact_point(p, float(last), lat)
        assert exact.forward_error(*p.forward(last, lat)) * exact.major <= 1e-6
        assert np.max(errors(p, [last - 0.01], [lat])) <= 1e-6
    assert np.isnan(p.forward(90, 0)).all()


MIRRORED = {"omerc mirrored": example("omerc", gamma=None, no_rot=True)}


@on_engines(TERRESTRIAL | MIRRORED | {k: p for k, p in OTHER_BODIES.items() if "sphere" not in k})
def test_factors_are_the_derivatives_of_the_map(p, engine):
    for lon, lat in zip(*sample_points(p, 30 if p in TERRESTRIAL.values() else 15), strict=True):
        exact, factors = (
            exact_point(p, float(lon), float(lat)),
            with_engine(p, engine).factors(lon, lat),
        )
        (x_e, x_n), (y_e, y_n) = np.array(exact.jacobian.tolist(), dtype=float)
        a, b = exact.major, exact.minor
        scales = np.hypot(x_n, y_n), np.hypot(x_e, y_e), a * b, a, b
        assert (*factors[:3], *factors[5:]) == pytest.approx(scales, rel=1e-12, abs=0)
        omega = 2 * np.arctan2(a - b, 2 * np.sqrt(a * b))
        assert np.radians(factors.angular_distortion) == pytest.approx(omega, rel=0, abs=1e-12)
        turn = np.exp(1j * np.radians(factors.meridian_convergence)) / complex(y_n, -x_n)
        assert abs(np.angle(turn)) <= 1e-12


@cases(TERRESTRIAL | MIRRORED)
def test_a_vector_points_along_the_image_of_its_path(p):
    # The turning is one formula for all maps, so one that shears and one mirror image are compiled.
    p = with_engine(p, "numba" if p in (TERRESTRIAL["laea"], *MIRRORED.values()) else "numpy")
    for lon, lat in zip(*(column[:5] for column in sample_points(p, 30)), strict=True):
        exact = exact_point(p, float(lon), float(lat))
        image = np.array(exact.jacobian.tolist(), dtype=float) @ [3, -4] * exact.axis_signs
        expected = 5 * image / np.hypot(*image)
        assert p.vectors_to_grid(lon, lat, 3, -4) == pytest.approx(expected, abs=1e-11)
        assert p.vectors_from_grid(lon, lat, *expected) == pytest.approx((3, -4), abs=1e-9)


@pytest.mark.parametrize("ellipsoid", ["WGS84", PROLATE])
@pytest.mark.parametrize("name", FIRST_EIGHT)
def test_the_mpmath_engine_gives_the_digits_asked_for(name, ellipsoid):
    p = example(name, ellipsoid=ellipsoid, engine="mpmath")
    exact = exact_point(p, -68.5, 41.25)
    with mp.workdps(35):
        assert exact.forward_error(*p.forward(-68.5, 41.25)) <= 1e-27
        lon, lat = p.inverse(exact.x, exact.y)
        assert max(abs(lon + 68.5), abs(lat - 41.25)) <= 1e-32


LIMITS = {
    "lcc is a cylinder": (example("lcc", lat_1=20, lat_2=-20, lat_0=0), example("merc")),
    "lcc is a plane": (
        example("lcc", lat_1=90, lat_2=90, lat_0=90),
        example("stere", lat_ts=None),
    ),
    "aea is a cylinder": (example("aea", lat_1=20, lat_2=-20, lat_0=0), example("cea")),
    "aea is a plane": (example("aea", lat_1=-90, lat_2=-90, lat_0=-90), example("laea", lat_0=-90)),
}


@pytest.mark.parametrize(("cone", "limit"), LIMITS.values(), ids=LIMITS)
def test_cones_at_their_limits(cone, limit, engine):
    cone = with_engine(cone, engine)
    for lon, lat in zip(*sample_points(limit, 30), strict=True):
        exact = exact_point(limit, float(lon), float(lat))
        assert exact.forward_error(*cone.forward(lon, lat)) <= 5e-9
        assert exact.inverse_error(*cone.inverse(float(exact.x), float(exact.y))) <= 5e-9
