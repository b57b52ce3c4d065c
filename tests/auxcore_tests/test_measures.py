"""The ellipsoid's derived values, and the functions of latitude that are not angles."""

import math
import pickle

import numpy as np
import pyproj
import pytest
from mpmath import mp

import auxcore
from auxcore import WGS84, Ellipsoid
from auxcore._ellipsoid import NAMED_ELLIPSOIDS
from tests.auxcore_tests import definitions
from tests.doubles import floats

ELLIPSOIDS = [WGS84, Ellipsoid(3, 0.5), Ellipsoid(3, -1)]
DEGREES = [1e-200, 1e-9, 10, 45, 80, 90 - 1e-9, -30, -89.999]


def third_flattening(ellipsoid):
    return ellipsoid.f / (2 - mp.mpf(ellipsoid.f))


@pytest.mark.parametrize("ellipsoid", [*ELLIPSOIDS, Ellipsoid.sphere(2)])
def test_figures_are_correctly_rounded(ellipsoid):
    with mp.workdps(40):
        a, b = mp.mpf(ellipsoid.a), ellipsoid.a * (1 - mp.mpf(ellipsoid.f))

        def speed(beta):
            return mp.hypot(a * mp.sin(beta), b * mp.cos(beta))

        quarter = mp.quad(speed, [0, mp.pi / 2])
        area = 4 * mp.pi * mp.quad(lambda beta: a * mp.cos(beta) * speed(beta), [0, mp.pi / 2])
        expected = definitions.parameters(third_flattening(ellipsoid)) | {
            "b": b,
            "quarter_meridian": quarter,
            "rectifying_radius": 2 * quarter / mp.pi,
            "area": area,
            "authalic_radius": mp.sqrt(area / (4 * mp.pi)),
        }
    assert {k: getattr(ellipsoid, k) for k in expected} == {
        k: float(v) for k, v in expected.items()
    }


def test_named_ellipsoids_are_those_of_proj():
    known = pyproj.get_ellps_map()
    assert known.keys() == NAMED_ELLIPSOIDS.keys()
    for name, figures in known.items():
        a = figures["a"]
        f = 1 / figures["rf"] if "rf" in figures else (a - figures["b"]) / a
        assert Ellipsoid.named(name.upper()) == Ellipsoid(a, f)


@pytest.mark.parametrize(
    ("a", "f", "message"),
    [
        (0, 0, "a=0"),
        (1, 298.257, "not its inverse"),
        (math.nan, 0, "finite"),
        ("1", 0, "real number"),
    ],
)
def test_bad_ellipsoids(a, f, message):
    with pytest.raises(ValueError, match=message):
        Ellipsoid(a, f)


def test_a_stored_ellipsoid_holds_only_public_parameters():
    stored = b"cauxcore._stored\nrestore\n(Vauxcore\nVEllipsoid\n(dVa\nF3.0\nsVf\nF0.5\nstR."
    assert pickle.loads(stored) == Ellipsoid(3, 0.5)
    assert b"_ellipsoid" not in pickle.dumps(WGS84)


@pytest.mark.parametrize("ellipsoid", ELLIPSOIDS)
def test_measures_keep_their_relative_accuracy(ellipsoid, engine):
    for degrees in DEGREES:
        with mp.workdps(60):
            phi, n = mp.radians(degrees), third_flattening(ellipsoid)
            at, e2 = definitions.latitudes(phi, n), definitions.parameters(n)["e2"]
            w = mp.sqrt(1 - e2 * mp.sin(phi) ** 2)
            psi = float(mp.asinh(mp.tan(at["conformal"])))
            arc = float(ellipsoid.a * mp.ellipe(e2) * at["rectifying"] * 2 / mp.pi)
            expected = {
                auxcore.isometric_latitude: psi,
                auxcore.meridian_distance: arc,
                auxcore.rho_chi: 2 * mp.tan(mp.pi / 4 - at["conformal"] / 2),
                auxcore.rho_xi: 2 * mp.sin(mp.pi / 4 - at["authalic"] / 2),
                auxcore.radii_of_curvature: (ellipsoid.a * (1 - e2) / w**3, ellipsoid.a / w),
            }
        for function, value in expected.items():
            result = function(degrees, ellipsoid, engine=engine)
            assert result == pytest.approx(np.array(value, float), rel=16 * 2.0**-53, abs=0), (
                function
            )
        for function, value in (
            (auxcore.latitude_from_isometric, psi),
            (auxcore.latitude_from_meridian_distance, arc),
        ):
            assert function(value, ellipsoid, engine=engine) == pytest.approx(
                degrees, rel=2e-15, abs=0
            )


@pytest.mark.parametrize("any_engine", ["numba", "numpy", "mpmath"])
@pytest.mark.parametrize("ellipsoid", ELLIPSOIDS)
def test_measures_at_and_beyond_the_poles(ellipsoid, any_engine):
    def call(function, values, **options):
        return floats(function(values, ellipsoid, engine=any_engine, **options)).tolist()

    quarter, inf = ellipsoid.quarter_meridian, math.inf
    assert call(auxcore.isometric_latitude, [90, -90, 0]) == [inf, -inf, 0]
    assert call(auxcore.latitude_from_isometric, [inf, -inf, 800, 0]) == [90, -90, 90, 0]
    assert call(auxcore.latitude_from_isometric, [inf], unit="tangent") == [inf]
    assert call(auxcore.meridian_distance, [90, -90]) == [quarter, -quarter]
    assert call(auxcore.latitude_from_meridian_distance, [quarter, -quarter]) == [90, -90]
    assert call(auxcore.rho_chi, [90, -90]) == [0, inf]
    assert call(auxcore.rho_xi, [90, -90]) == [0, 2]
    assert np.isnan(
        call(auxcore.latitude_from_meridian_distance, [1.001 * quarter, 4 * quarter, inf])
    ).all()
    for function in (
        auxcore.isometric_latitude,
        auxcore.meridian_distance,
        auxcore.rho_chi,
        auxcore.rho_xi,
    ):
        assert np.isnan(call(function, [90.001, math.nan])).all()


@pytest.mark.parametrize(("k_0", "phase"), [(1, 0), (0, 90), (0.5, 0), (0.5, 90), (2, 17)])
def test_clenshaw_sums_stay_accurate_where_the_plain_recurrence_does_not(k_0, phase, engine):
    terms = np.random.default_rng(7).uniform(0.5, 1, 400).tolist()
    for angle in 1e-3, 0.05, 33, 89.95, 179.99:
        with mp.workdps(40):
            arguments = (mp.radians(2 * (k + k_0) * mp.mpf(angle) + phase) for k in range(400))
            expected = float(mp.fdot(terms, map(mp.sin, arguments)))
        result = auxcore.clenshaw_sum(terms, angle, k_0=k_0, phase=phase, engine=engine)
        assert abs(result - expected) <= 20 * 2.0**-53 * sum(terms)
