"""Factors by dual numbers, against the maps' own closed forms and against textbook ones."""

import dataclasses
import math
from functools import cache
from typing import NamedTuple

import numpy as np
import pytest
from mpmath import mp

from auxcore._formula_api import auxiliary, meridian_degree, meridian_ellipse
from projections import Ellipsoid, TransverseMercator, WebMercator
from tests.projections_tests.cases import PROLATE, Region, example, same_bits, sample_points

WITH_CLOSED_FORM = ["aea", "cea", "laea", "lcc", "merc", "stere", "tmerc", "webmerc"]
EXAMPLES = [(name, {}) for name in WITH_CLOSED_FORM]
MAPS = [
    *EXAMPLES,
    ("aea", {"lat_1": 90, "lat_2": 90, "lat_0": 90}),
    ("aea", {"lat_1": -90, "lat_2": -30}),
    ("aea", {"lat_1": -30, "lat_2": 30}),
    ("laea", {"lat_0": 0}),
    ("laea", {"lat_0": -90}),
    ("lcc", {"lat_1": 90, "lat_2": 90, "lat_0": 90}),
    ("lcc", {"lat_1": -89.99, "lat_2": -89.99}),
    ("stere", {"lat_0": -90, "lat_ts": -71}),
]
# The last two are beyond the series, so their latitudes come from the direct formulas.
ELLIPSOIDS = {
    "WGS84": "WGS84",
    "sphere": "sphere",
    "prolate": PROLATE,
    "flat": Ellipsoid(6378137, 0.3),
    "very flat": Ellipsoid(6378137, 0.7),
    "very prolate": Ellipsoid(6378137, -2),
}
NORTH = [0.0, 1e-310, 1e-9, 30.0, 60.0, 89.0, 90 - 1e-6, 90 - 1e-11, math.nextafter(90, 0), 90.0]
LATS = [*NORTH, *(-lat for lat in NORTH), 91.0, math.nan]
LONS = [0.0, -0.0, 1e-300, -1e-9, 20.0, -90.0, 90.0, 135.0, 180.0, -180.0, math.inf]


class ForwardOnly(NamedTuple):
    """A raw projection with no factors of its own, so that dual numbers must give them."""

    map: object

    def forward(self, xp, lam, phi):
        return self.map.forward(xp, lam, phi)


@cache
def _without_closed_form(kind):
    return type(
        kind.__name__,
        (kind,),
        {"_map": lambda self, xp: ForwardOnly(kind._raw_projection(self, xp))},
    )


def by_duals(p):
    """Return the same projection, with its closed form hidden."""
    parameters = {field.name: getattr(p, field.name) for field in dataclasses.fields(p)}
    return _without_closed_form(type(p))(**parameters)


def grid(lons=LONS, lats=LATS):
    return tuple(axis.ravel() for axis in np.meshgrid(lons, lats))


def differences(p, lon, lat):
    """Return the largest difference at each point: relative in scales, and in radians in angles.

    Where the closed form has no result, dual numbers must have none, and the difference is 0.
    """
    ours, closed = (np.array(q.factors(lon, lat)) for q in (by_duals(p), p))
    with np.errstate(invalid="ignore"):
        gap, closed = np.array(abs(ours - closed), float), np.array(closed, float)
    gap[4] = np.minimum(gap[4], abs(gap[4] - 360))
    gap[[3, 4]] = np.radians(gap[[3, 4]])
    gap[[0, 1, 2, 5, 6]] /= closed[[0, 1, 2, 5, 6]]
    assert np.array_equal(np.isnan(np.array(ours, float)), np.isnan(closed))
    return np.nan_to_num(gap).max(axis=0)


def assert_same_factors(p, lon, lat, tolerance):
    if type(p).__name__ == "LambertAzimuthalEqualArea":
        # Towards the antipode both lose digits, as the square of the scale along the rim.
        lam = abs(lon) if abs(p.lat_0) < 90 else 180
        degrees = np.hypot(180 - lam, lat + p.lat_0)
        beside = (degrees > 0) & (degrees < 0.1)
        lon, lat = lon[~beside], lat[~beside]
        scale = np.array(p.factors(lon, lat).tissot_semimajor, float)
        tolerance = tolerance * np.fmax(scale * scale / 4, 1)
    assert np.all(differences(p, lon, lat) <= tolerance)


def cases(maps, ellipsoids):
    return [
        pytest.param(
            name, own | {"ellipsoid": ELLIPSOIDS[key]}, id=f"{name}{[*own.values()]}-{key}"
        )
        for name, own in maps
        for key in ellipsoids
        if name != "tmerc" or not key.startswith("very")
    ]


def assert_same_factors_everywhere(p):
    inside = sample_points(p, 500)
    if isinstance(p, TransverseMercator) and p.ellipsoid.f > 0.2:
        inside = sample_points(p, 500, Region((-3, 3)))  # all that it shows of so flat a body
    assert np.isfinite(p.factors(*inside)).all()
    assert_same_factors(p, *np.concatenate([grid(), inside], axis=1), 1e-13)


@pytest.mark.parametrize(("name", "own"), cases(MAPS, ELLIPSOIDS))
def test_closed_forms_on_numpy(name, own):
    assert_same_factors_everywhere(example(name, **own, lon_0=0, engine="numpy"))


# Each map compiles anew for an ellipsoid beyond the series, so two stand for all.
@pytest.mark.parametrize(
    ("name", "own"),
    cases(MAPS, ["WGS84", "sphere", "prolate"])
    + cases([("cea", {}), ("stere", {})], ["very flat"]),
)
def test_closed_forms_on_compiled_code(name, own):
    assert_same_factors_everywhere(example(name, **own, lon_0=0, engine="numba"))


@pytest.mark.parametrize(("name", "own"), cases(EXAMPLES, ["WGS84", "sphere", "prolate", "flat"]))
def test_closed_forms_on_mpmath(name, own):
    with mp.workdps(25):
        p = example(name, **own, lon_0=0, engine="mpmath")
        assert_same_factors(
            p, *grid([0.0, 20.0, 180.0], [-90.0, 0.0, 50.0, 90 - 1e-9, 90.0]), 1e-24
        )


@pytest.mark.parametrize(
    ("name", "own"),
    cases([("lcc", {}), ("tmerc", {})], ["WGS84"]) + cases([("cea", {})], ["very flat"]),
)
def test_the_same_bits_alone_and_in_arrays(name, own, engine):
    p = by_duals(example(name, **own, lon_0=0, engine=engine))
    lon, lat = grid([0.0, -0.0, 20.0, 75.0, 180.0], [0.0, -0.0, 5.0, -60.0, 90.0, -90.0, 91.0])
    alone = [p.factors(*point) for point in zip(lon.tolist(), lat.tolist(), strict=True)]
    assert same_bits(np.transpose(alone), p.factors(lon, lat))


class Sinusoid(NamedTuple):
    """The sinusoidal projection as a new map would first be written: with `forward` alone."""

    rectifying: object
    shape: object
    a: object
    degree: object

    def forward(self, xp, lam, phi):
        parallel = self.a * phi.cos / self.shape.w(xp, phi)
        mu = self.rectifying.from_geographic(xp, phi)
        return parallel * xp.degree * lam.value, self.degree * mu.degrees(xp).value


class Sinusoidal(WebMercator):
    def _raw_projection(self, xp):
        ellipsoid, a = self.ellipsoid, xp.number(self.ellipsoid.a)
        degree = meridian_degree(xp, ellipsoid)
        return Sinusoid(
            auxiliary(xp, ellipsoid, "rectifying"), meridian_ellipse(xp, ellipsoid), a, degree
        )


@pytest.mark.parametrize("engine", ["numba", "numpy", "mpmath"])
@pytest.mark.parametrize("ellipsoid", ["WGS84", "very flat"])
def test_a_map_whose_limit_at_the_pole_depends_on_the_meridian(ellipsoid, engine):
    # On any ellipsoid the sinusoidal map is a shear by λ sin φ. On a very flat one, its μ comes
    # from elliptic integrals, by iteration.
    lon, lat = grid([0.0, -1e-9, 20.0, -180.0], LATS[:-2])
    shear = np.radians(lon) * np.sin(np.radians(lat))
    factors = Sinusoidal(ellipsoid=ELLIPSOIDS[ellipsoid], engine=engine).factors(lon, lat)
    h, k, area, omega, convergence, *_ = np.array(factors, float)
    np.testing.assert_allclose(h, np.hypot(1, shear), rtol=1e-14)
    np.testing.assert_allclose([k, area], 1, rtol=1e-14)
    np.testing.assert_allclose(omega, np.degrees(2 * np.arctan(abs(shear) / 2)), atol=5e-13, rtol=0)
    np.testing.assert_allclose(convergence, np.degrees(np.arctan(shear)), atol=5e-13, rtol=0)


def test_vectors_turn_as_by_the_closed_form():
    p = example("laea", engine="numpy")
    lon, lat = grid([-71.3, 0.0, 40.0], [0.0, 50.0, 90.0])
    for method in "vectors_to_grid", "vectors_from_grid":
        ours, closed = (getattr(q, method)(lon, lat, 3, -4) for q in (by_duals(p), p))
        np.testing.assert_allclose(ours, closed, atol=1e-13, rtol=0, equal_nan=False)
