"""The error of two polar maps against the distance from the pole, beside the textbook and PROJ.

auxproj computes that distance directly: ρ_χ on the conformal map and ρ_ξ on the equal-area one.
"""

import dataclasses

import mpmath
import numpy as np
import pyproj
from drawing import choose, figure, save

from auxcore import WGS84
from projections import LambertAzimuthalEqualArea, PolarStereographic

A, E = WGS84.a, np.sqrt(WGS84.e2)


def textbook_stereographic(phi):
    """Return ρ as in Snyder's Map Projections: A Working Manual, in doubles."""
    t = np.tan(np.pi / 4 - phi / 2) * ((1 + E * np.sin(phi)) / (1 - E * np.sin(phi))) ** (E / 2)
    return 2 * A * t / np.sqrt((1 + E) ** (1 + E) * (1 - E) ** (1 - E))


def snyders_q(sin_phi):
    """Return q, which is proportional to the area between the equator and a parallel."""
    return (1 - E * E) * (sin_phi / (1 - (E * sin_phi) ** 2) + np.arctanh(E * sin_phi) / E)


def textbook_equal_area(phi):
    """Return ρ from the same book."""
    return A * np.sqrt(abs(snyders_q(1.0) - snyders_q(np.sin(phi))))


MAPS = {
    "Polar stereographic, by ρ_χ": (PolarStereographic(), textbook_stereographic),
    "Polar equal-area, by ρ_ξ": (LambertAzimuthalEqualArea(lat_0=90), textbook_equal_area),
}
lat = 90 - np.logspace(-11, 1.5, choose(600, quick=20))
lon = np.full_like(lat, 90)
fig = figure(9, 3.8)
for ax, title in zip(fig.subplots(1, 2, sharey=True), MAPS, strict=True):
    projection, textbook = MAPS[title]
    proj = pyproj.Proj(projection.to_proj())
    # On the meridian 90°E, x is the distance ρ from the pole.
    radii = {
        "textbook formula": textbook(np.radians(lat)),
        f"PROJ {pyproj.proj_version_str}": proj(lon, lat)[0],
        "auxproj": projection.forward(lon, lat)[0],
    }
    with mpmath.workdps(30):
        exact = dataclasses.replace(projection, engine="mpmath").forward(lon, lat)[0]
        for label, rho in radii.items():
            errors = abs(rho - exact).astype(float)
            ax.loglog(exact.astype(float), errors, ".", markersize=2.5, label=label)
    ax.set(title=title, xlabel="distance from the pole, m")
fig.axes[0].set_ylabel("error, m")
ax.legend(markerscale=3)
save(fig, "poles")
