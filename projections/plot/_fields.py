"""Gridded values as an image or a mesh on a map."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from auxcore._runtime import is_instance_of, plain_doubles
from projections._frame.interface import centre_of, domain_of
from projections._frame.parameters import definition_of
from projections._frame.units import DEGREES
from projections._projection import Projection
from projections.plot._region import Array, Region


def _by_name(lon: Any, lat: Any, values: Any) -> tuple[Any, Any, Any]:
    """Return xarray's arrays with their dimensions in one order, and any others as they are."""
    if not (
        is_instance_of(lon, "xarray", "DataArray") and is_instance_of(lat, "xarray", "DataArray")
    ):
        return lon, lat, values
    lon, lat = lon.squeeze(), lat.squeeze()
    dims = tuple(dict.fromkeys(lat.dims + lon.dims))
    if len(dims) != 2:
        return lon, lat, values
    named = is_instance_of(values, "xarray", "DataArray") and set(dims) <= set(values.dims)
    if max(lon.ndim, lat.ndim) == 2:
        dims = (lon if lon.ndim == 2 else lat).dims
        lat = _in_order_of(lat, lon)
        lon, lat = (a.transpose(*dims) for a in (lon.broadcast_like(lat), lat.broadcast_like(lon)))
    if named:
        others = [name for name in values.dims if name not in dims]
        if longer := [name for name in others if values.sizes[name] != 1]:
            raise ValueError(f"values have a further dimension, {longer[0]!r}: select one of it")
        values = _in_order_of(_in_order_of(values.squeeze(others), lon), lat).transpose(*dims)
    return lon, lat, values


def _in_order_of(array: Any, other: Any) -> Any:
    """Return a DataArray sorted as another is, along dimensions where they have the same labels."""
    for name in set(array.dims) & set(array.indexes) & set(other.indexes):
        ours, theirs = array.indexes[name], other.indexes[name]
        if not ours.equals(theirs) and ours.is_unique and set(ours) == set(theirs):
            array = array.sel({name: theirs})
    return array


def checked(lon: Any, lat: Any, values: Any) -> tuple[Array, Array, Any]:
    """Return a grid's coordinates, both with one dimension or both with two, and its values."""
    lon, lat, values = map(plain_doubles, _by_name(lon, lat, values))
    regular = lon.ndim == lat.ndim == 1
    fits = (
        values.shape == (*lat.shape, *lon.shape)
        if regular
        else values.shape == lon.shape == lat.shape
    )
    if not fits or values.ndim != 2 or min(values.shape) < 2:
        raise ValueError(
            f"values of shape {values.shape} do not fit lon {lon.shape} and lat {lat.shape}: "
            "give at least 2 × 2, with a row for each latitude and a column for each longitude"
        )
    return lon, lat, np.ma.masked_invalid(values)


def _edges(centres: Array, axis: int = 0) -> Array:
    """Return the points half way between centres, and half a step beyond an end or into a gap."""
    c = np.moveaxis(centres, axis, 0)
    c = np.pad(c, [(2, 2)] + [(0, 0)] * (c.ndim - 1), constant_values=np.nan)
    edges = (c[1:-2] + c[2:-1]) / 2
    for last, before in (c[1:-2], c[:-3]), (c[2:-1], c[3:]):
        edges = np.where(np.isnan(edges), 1.5 * last - before / 2, edges)
    return np.moveaxis(edges, 0, axis)


def _cells(name: str, centres: Array, values: Array, period: float = 0) -> NDArray[np.intp]:
    """Return the index of the cell that holds each value, or −1."""
    centres = np.unwrap(centres, period=period) if period else centres
    sign = np.sign(centres[-1] - centres[0])
    if not (sign * np.diff(centres) > 0).all():
        raise ValueError(f"{name} must rise or fall steadily")
    edges, values = _edges(sign * centres), sign * values
    if period:
        values = edges[0] + (values - edges[0]) % period
    index = np.searchsorted(edges, values, side="right") - 1
    return np.where(index < len(centres), index, -1)


def _period(grid: Projection) -> float:
    """Return the step in x after which a grid shows the same places again, or 0."""
    if grid.units == DEGREES:
        return 360
    if not domain_of(grid).repeats:
        return 0
    return 2 * float(np.ptp(grid.forward(centre_of(grid)[0] + np.array([-90, 90]), 0)[0]))


def _may_shift(region: Region, grid: Projection) -> bool:
    """Tell whether a grid and the map were read from definitions that may differ in datum."""
    ours, theirs = definition_of(region.projection), definition_of(grid)
    return None not in (ours, theirs) and ours != theirs


def image(
    region: Region, grid: Projection | None, x: Array, y: Array, values: Any, pixels: int
) -> Any:
    """Look each pixel of the map up in a grid of rows and columns: nothing can streak."""
    pixel_x, pixel_y = region.pixels(pixels)
    lon, lat = region.places(pixel_x, pixel_y[:, None])
    if grid is None:
        row, column = _cells("lat", y, lat), _cells("lon", x, lon, 360)
    else:
        if _may_shift(region, grid):
            shown = np.where(np.isnan(lon), np.nan, pixel_x), pixel_y[:, None]
            grid_x, grid_y = region.transformer(region.projection, grid).forward(*shown)
        else:
            grid_x, grid_y = grid.forward(lon, lat)
        row, column = _cells("y", y, grid_y), _cells("x", x, grid_x, _period(grid))
    return np.ma.masked_where((row < 0) | (column < 0), values[row, column])


def mesh(
    region: Region, grid: Projection | None, lon: Array, lat: Array, values: Any
) -> tuple[Array, Array, Any]:
    """Return the corners of a curvilinear grid's cells, and its values less those that are cut."""
    p = region.projection
    if grid is not None and _may_shift(region, grid):
        lon, lat = p.inverse(*region.transformer(grid, p).forward(lon, lat))
    elif grid is not None:
        lon, lat = grid.inverse(lon, lat)
    # Files mark a pixel that is off the Earth with NaN, infinity or a number such as −999.
    lon, lat = np.where(np.isfinite(lon) & (abs(lat) <= 90), (lon, lat), np.nan)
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
