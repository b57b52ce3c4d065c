"""Why ρ_χ and ρ_ξ matter: error against distance from the pole, beside the textbook and PROJ."""

import mpmath
import numpy as np
import pyproj
from common import figure, save, size
from truth import exact

from auxcore import WGS84
from projections import LambertAzimuthalEqualArea, PolarStereographic

A, E = WGS84.a, np.sqrt(WGS84.e2)


def textbook_stereographic(phi):
    """Return ρ as in Snyder's Map Projections: A Working Manual, in doubles."""
    t = np.tan(np.pi / 4 - phi / 2) * ((1 + E * np.sin(phi)) / (1 - E * np.sin(phi))) ** (E / 2)
    return 2 * A * t / np.sqrt((1 + E) ** (1 + E) * (1 - E) ** (1 - E))


def textbook_equal_area(phi):
    """Return ρ from the same book."""
    s = np.append(np.sin(phi), 1)
    q = (1 - E * E) * (s / (1 - (E * s) ** 2) + np.arctanh(E * s) / E)
    return A * np.sqrt(abs(q[-1] - q[:-1]))


MAPS = {
    "Polar stereographic, by ρ_χ": (PolarStereographic(), textbook_stereographic),
    "Polar equal-area, by ρ_ξ": (LambertAzimuthalEqualArea(lat_0=90), textbook_equal_area),
}
lat = 90 - np.logspace(-11, 1.5, size(600, 20))
fig = figure(9, 3.8)
for ax, (title, (p, textbook)) in zip(fig.subplots(1, 2, sharey=True), MAPS.items(), strict=True):
    radii = {
        "textbook formula": textbook(np.radians(lat)),
        f"PROJ {pyproj.proj_version_str}": pyproj.Proj(p.to_proj())(0 * lat + 90, lat)[0],
        "auxproj": p.forward(90, lat)[0],
    }
    with mpmath.workdps(30):
        true = exact(p).forward(90, lat)[0]
        for label, rho in radii.items():
            ax.loglog(
                true.astype(float), abs(rho - true).astype(float), ".", markersize=2.5, label=label
            )
    ax.set(title=title, xlabel="distance from the pole, m")
fig.axes[0].set_ylabel("error, m")
ax.legend(markerscale=3)
save(fig, "poles")
