"""Projecting the cells of a curvilinear grid, and dividing those that a seam or a horizon cuts.

Places are vectors from the Earth's centre, which have no antimeridian and no pole. The first axis
of an array holds their three components. Any further entries there, such as a value, are
interpolated along with them.
"""

import numpy as np
from numpy.typing import NDArray

from projections.plot._region import Array, Mask, Region

_MAX_BULGE = 0.15
"""How far a whole cell's centre may lie from the mean of its corners, as a share of its size. If a
seam cuts the cell, the share is about a quarter or more."""
_MAX_HALVINGS = 10
_RESOLUTION = 3000
"""A piece that is smaller than one part in so many of the map is not divided further."""


def unit_vectors(lon: Array, lat: Array) -> Array:
    """Return the vectors of some longitudes and latitudes."""
    lam, phi = np.radians(lon), np.radians(lat)
    return np.stack([np.cos(phi) * np.cos(lam), np.cos(phi) * np.sin(lam), np.sin(phi)])


def corners_of(nodes: Array, chosen: Mask) -> Array:
    """Return the corners of some of a mesh's cells, along the axes entry, corner and cell."""
    return np.stack([corner[:, chosen] for corner in _four_corners(nodes)], axis=1)


def project_cells(region: Region, nodes: Array, tolerance: float) -> tuple[Array, Mask]:
    """Return the x and y of a mesh's nodes, and which of its cells are whole on the map.

    A whole cell is not cut, and is within the tolerance of having straight sides there.
    """
    xy = _project(region, nodes)
    centres = _project(region, np.sum(_four_corners(nodes[:3]), axis=0))
    return xy, _is_whole(region, np.stack(_four_corners(xy), axis=1), centres, tolerance)


def pieces_of(region: Region, cells: Array, tolerance: float) -> tuple[Array, NDArray[np.intp]]:
    """Quarter cells again and again, and return the pieces that are whole and the cell of each.

    The cells are as `corners_of` gives them. The pieces have x and y in place of the vectors. This
    needs no knowledge of where a projection is cut, and leaves only a sliver there.
    """
    owners = np.arange(cells.shape[-1])
    pieces, piece_owners = [], []
    for _ in range(_MAX_HALVINGS):
        cells, owners = _quarters(cells), np.tile(owners, 4)
        xy = _project(region, cells)
        is_whole = _is_whole(region, xy, _project(region, cells.sum(axis=1)), tolerance)
        pieces.append(np.concatenate([xy, cells[3:]])[..., is_whole])
        piece_owners.append(owners[is_whole])

        diagonal = np.linalg.norm(np.ptp(cells[:3], axis=1), axis=0)
        size = diagonal * region.projection.ellipsoid.a / region.metres_per_unit
        low, high = region.xy_min[:, None, None], region.xy_max[:, None, None]
        is_near_picture = (abs(xy - xy.clip(low, high)) <= 10 * size).all(axis=0).any(axis=0)
        goes_on = ~is_whole & is_near_picture & (size > region.size / _RESOLUTION)
        if not goes_on.any():
            break
        cells, owners = cells[..., goes_on], owners[goes_on]
    return np.concatenate(pieces, axis=-1), np.concatenate(piece_owners)


def _four_corners(nodes: Array) -> list[Array]:
    """Return the corners of every cell of a mesh, in order round the cell."""
    return [nodes[:, :-1, :-1], nodes[:, :-1, 1:], nodes[:, 1:, 1:], nodes[:, 1:, :-1]]


def _quarters(cells: Array) -> Array:
    """Return the first quarter of every cell, then the second of every cell, and so on."""
    after = (cells + np.roll(cells, -1, axis=1)) / 2
    before = np.roll(after, 1, axis=1)
    centre = np.broadcast_to(cells.mean(axis=1, keepdims=True), cells.shape)
    return np.stack([cells, after, centre, before], axis=1).reshape(len(cells), 4, -1)


def _project(region: Region, vectors: Array) -> Array:
    u, v, w = vectors[:3]
    lon, lat = np.degrees(np.arctan2(v, u)), np.degrees(np.arctan2(w, np.hypot(u, v)))
    return np.stack(region.projection.forward(lon, lat))


def _is_whole(region: Region, corners: Array, centres: Array, tolerance: float) -> Mask:
    """Tell which cells can be drawn with straight sides, from their x and y on the map."""
    bulge = np.hypot(*(corners.mean(axis=1) - centres))
    size = np.hypot(*np.ptp(corners, axis=1))
    allowed = np.clip(_MAX_BULGE * size, region.size * 1e-6, tolerance)
    return np.asarray(bulge <= allowed)
