"""Which points a projection says that it leaves out."""

import numpy as np

from auxcore import convert
from projections._frame.interface import domain_of


def left_out(p, lam, lat):
    """Return two masks: the points that the declared domain leaves out, and those on a cap's rim.

    `lam` is in degrees from the central meridian. A point on a rim may fall on either side.
    """
    domain = domain_of(p)
    outside, on_rim = abs(lam) > domain.max_longitude, False
    eta = np.radians(convert(lat, "geographic", domain.latitude, p.ellipsoid, engine="numpy"))
    b, k = domain.gauss

    def on_gauss_sphere(eta):
        return eta if (b, k) == (1, 0) else np.arctan(np.sinh(b * np.arcsinh(np.tan(eta)) + k))

    eta = on_gauss_sphere(eta)
    for cap in domain.excluded_caps:
        cap_lat, east = on_gauss_sphere(np.radians(cap.lat)), b * np.radians(lam - cap.lam)
        haversine = np.sin((eta - cap_lat) / 2) ** 2
        haversine = haversine + np.cos(eta) * np.cos(cap_lat) * np.sin(east / 2) ** 2
        beyond = np.degrees(2 * np.arcsin(np.sqrt(np.clip(haversine, 0, 1)))) - cap.radius
        outside = outside | (beyond <= 1e-9)
        on_rim = on_rim | ((abs(beyond) <= 1e-9) & (cap.radius > 0))
        if cap.at_infinity and cap.radius > 0:  # the true horizon is somewhere in this ring
            on_rim = on_rim | ((beyond <= 0) & (beyond >= -2 * (cap.radius - 90)))
    return outside, on_rim
