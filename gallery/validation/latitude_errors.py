"""The rounding errors of the conversions between latitudes, beside the mpmath engine."""

from functools import partial

import mpmath
import numpy as np

from auxcore import WGS84, Ellipsoid, convert
from gallery.reports import table

AUXILIARY_LATITUDES = "parametric", "geocentric", "rectifying", "conformal", "authalic"
THIRD_FLATTENINGS = 0.5, 0.99, -0.5, -0.69, -0.9, -0.99
ULP = 2.0**-53


def sample_tangents(settings):
    """Return the tangents of evenly spread angles, and of some near the equator and the pole."""
    random = np.random.default_rng(1)
    spread = np.tan(random.uniform(0, np.pi / 2, settings.choose(400, quick=1)))
    extreme = 10 ** random.uniform(-8, 8, settings.choose(100, quick=1))
    return np.append(spread, extreme)


def exact_conversions(ellipsoid, tangents):
    """Yield the ten conversions to and from φ, as functions, each with its exact results."""
    for kind in AUXILIARY_LATITUDES:
        forward = partial(convert, tangents, "geographic", kind, ellipsoid, unit="tangent")
        backward = partial(convert, forward(), kind, "geographic", ellipsoid, unit="tangent")
        yield forward, forward(engine="mpmath")
        yield backward, backward(engine="mpmath")


def worst_errors(conversions, method, settings):
    """Return the worst relative error of a tangent and absolute error of an angle, in ulps."""
    relative_errors, absolute_errors = [], []
    for conversion, exact in conversions:
        for engine in settings.engine, "numpy":
            relative = abs(conversion(method=method, engine=engine) / exact - 1)
            relative_errors.append(relative)
            absolute_errors.append(relative * exact / (1 + exact * exact))
    errors = np.array([relative_errors, absolute_errors], dtype=float)
    return errors.max(axis=(1, 2)) / ULP


def conversions(settings):
    """Return a row for each ellipsoid and each method that serves it."""
    cases = [
        ("WGS84", WGS84, ["series", "direct"]),
        ("f = 1/150", Ellipsoid(1, 1 / 150), ["series", "direct"]),
    ]
    for n in settings.choose(THIRD_FLATTENINGS, quick=[0.5]):
        cases.append((f"n = {n}", Ellipsoid(1, 2 * n / (1 + n)), ["direct"]))
    tangents = sample_tangents(settings)
    rows = []
    with mpmath.workdps(25):
        for title, ellipsoid, methods in cases:
            exact = list(exact_conversions(ellipsoid, tangents))
            for method in methods:
                relative, absolute = worst_errors(exact, method, settings)
                rows.append([f"{title}, {method}", f"{relative:.1f}", f"{absolute:.1f}"])
    return table([f"Worst of {len(tangents)} tangents", "Relative, ulps", "Absolute, ulps"], rows)
