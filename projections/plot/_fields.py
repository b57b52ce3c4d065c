"""Gridded values as an image or a mesh on a map."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from projections.plot._region import Array, Region


def _edges(centres: Array, axis: int = 0) -> Array:
    """Return the points half way between centres, and half a step beyond the first and the last."""
    c = np.moveaxis(centres, axis, 0)
    edges = np.concatenate(
        [1.5 * c[:1] - c[1:2] / 2, (c[:-1] + c[1:]) / 2, 1.5 * c[-1:] - c[-2:-1] / 2]
    )
    return np.moveaxis(edges, 0, axis)


def _cells(name: str, centres: Array, values: Array, period: bool) -> NDArray[np.intp]:
    """Return the index of the cell that holds each value, or −1."""
    centres = np.unwrap(centres, period=360) if period else centres
    sign = np.sign(centres[-1] - centres[0])
    if not (sign * np.diff(centres) > 0).all():
        raise ValueError(f"{name} must rise or fall steadily")
    edges, values = _edges(sign * centres), sign * values
    if period:
        values = edges[0] + (values - edges[0]) % 360
    index = np.searchsorted(edges, values, side="right") - 1
    return np.where(index < len(centres), index, -1)


def image(region: Region, lon: Array, lat: Array, values: Any, pixels: int) -> Any:
    """Look each pixel of the map up in a grid of meridians and parallels: nothing can streak."""
    x, y = region.pixels(pixels)
    pixel_lon, pixel_lat = region.places(x, y[:, None])
    row, column = _cells("lat", lat, pixel_lat, False), _cells("lon", lon, pixel_lon, True)
    return np.ma.masked_where((row < 0) | (column < 0), values[row, column])


def mesh(region: Region, lon: Array, lat: Array, values: Any) -> tuple[Array, Array, Any]:
    """Return the corners of a curvilinear grid's cells, and its values less those that are cut."""
    p = region.projection
    # Corners are found on the unit sphere, where longitude has no seam and the pole is no edge.
    lam, phi = np.radians(lon), np.radians(lat)
    centres = np.cos(phi) * np.cos(lam), np.cos(phi) * np.sin(lam), np.sin(phi)
    u, v, w = (_edges(_edges(part), axis=1) for part in centres)
    x, y = p.forward(np.degrees(np.arctan2(v, u)), np.degrees(np.arctan2(w, np.hypot(u, v))))

    def corners(a: Array) -> Array:
        return np.stack([a[:-1, :-1], a[:-1, 1:], a[1:, :-1], a[1:, 1:]])

    # A whole cell spans about what its scale says; one that is cut spans the map.
    ground = np.sqrt(sum(np.ptp(corners(part), axis=0) ** 2 for part in (u, v, w))) * p.ellipsoid.a
    expected = ground * p.factors(lon, lat).tissot_semimajor / region.metres_per_unit
    whole = np.hypot(np.ptp(corners(x), axis=0), np.ptp(corners(y), axis=0)) <= 3 * expected
    return np.nan_to_num(x), np.nan_to_num(y), np.ma.masked_where(~whole, values)
