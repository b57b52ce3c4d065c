"""Shapely's geometries as Matplotlib's collections. Importing this needs Shapely."""

from typing import Any

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.cbook import normalize_kwargs
from matplotlib.collections import Collection, LineCollection, PolyCollection
from matplotlib.colors import is_color_like, to_rgba_array
from matplotlib.path import Path

from auxcore._runtime import is_instance_of, plain_doubles
from projections._definitions.axis_conventions import AxisConvention
from projections._definitions.crs_parameters import horizontal_crs, is_rotated
from projections.geometry import transform
from projections.geometry._containers import Given
from projections.geometry._paths import Indices, Shapes, gathered, parts_of, repaired
from projections.plot._region import Array, Region

_FINENESS = 20_000
"""Edges follow their curves to one part in so many of the map, which leaves room to zoom."""
_PER_SHAPE = ("array", "color", "facecolor", "edgecolor", "linewidth", "alpha", "s")


def _near(region: Region, shapes: Shapes, dimension: int) -> Shapes:
    """Return shapes in degrees less what is far from the region, which need not be divided."""
    (west, east), (south, north) = region.lon, region.lat
    margin = 0.05 + min(east - west, north - south) / 20
    if east - west + 2 * margin >= 360:
        west, east = -3600, 3600
    turns = 360 * np.arange(-10, 11)
    window = shapely.union_all(
        shapely.box(west - margin + turns, south - margin, east + margin + turns, north + margin)
    )
    shapely.prepare(window)
    # What cannot be degrees is left for `transform` to refuse.
    points, owner = shapely.get_coordinates(shapes, return_index=True)
    cut = np.ones(len(shapes), bool)
    cut[owner[~(abs(points) <= (3600, 90 + 1e-9)).all(axis=1)]] = False
    cut[cut] = ~shapely.contains(window, shapely.envelope(shapes[cut]))
    shapes, whole = shapes.copy(), repaired(shapes[cut]) if dimension == 2 else shapes[cut]
    left = shapely.intersection(whole, window)
    shapes[cut] = gathered(left, np.arange(len(left)), len(left), dimension)
    return shapes


def _projected(region: Region, given: Given) -> dict[int, Shapes]:
    """Return, for each dimension that there is, that part of every shape on the map."""
    shapes, crs = shapely.force_2d(given.shapes), given.crs
    way: Any = region.on_numpy
    in_degrees = crs is None
    if crs is not None:
        way = region.transformer(crs, way)
        in_degrees = horizontal_crs(crs).is_geographic and not is_rotated(horizontal_crs(crs))
        shapes = shapely.transform(shapes, AxisConvention.of(crs, True).to_ours, interleaved=False)
    parts, owner = parts_of(shapes)
    images = {}
    for dimension in sorted(set(shapely.get_dimensions(parts).tolist()), reverse=True) or [2]:
        some = gathered(parts, owner, len(shapes), dimension)
        some = _near(region, some, dimension) if in_degrees else some
        images[dimension] = transform(some, way, tolerance=region.size / _FINENESS)
    return images


def _paths(shapes: Shapes, dimension: int) -> tuple[list[Array], list[Any]]:
    """Return the vertices and Matplotlib's codes of each shape."""
    lines, owner = parts_of(shapes)
    if dimension == 2:  # a hole is a ring that runs the other way
        lines, index = shapely.get_rings(shapely.orient_polygons(lines), return_index=True)
        owner = owner[index]
    points, line = shapely.get_coordinates(lines, return_index=True)
    codes = np.where(np.diff(line, prepend=-1), Path.MOVETO, Path.LINETO)
    if dimension == 2:
        codes[np.diff(line, append=-1) != 0] = Path.CLOSEPOLY
    starts = np.searchsorted(owner[line], np.arange(1, len(shapes)))
    return np.split(points, starts), np.split(codes, starts)


def _lines(shapes: Shapes, style: dict[str, Any]) -> LineCollection:
    """Return lines in the colour that a polygon would be filled with, or else edged with."""
    colours = [style.pop(name) for name in ("color", "facecolor", "edgecolor") if name in style]
    visible = [colour for colour in colours if to_rgba_array(colour)[:, 3].any()]
    if "array" not in style and visible:
        style["color"] = visible[0]
    segments = [
        np.insert(points, np.flatnonzero(codes == Path.MOVETO)[1:], np.nan, axis=0)
        for points, codes in zip(*_paths(shapes, 1), strict=True)
    ]
    return LineCollection(segments, **{"zorder": 2, **style})


def _of_each(style: dict[str, Any], owner: Indices, count: int) -> dict[str, Any]:
    """Return a style that is given shape by shape, for the points of those shapes."""
    each = {}
    for name in style.keys() & _PER_SHAPE:
        value = style[name]
        if name.endswith("color"):
            if is_color_like(value) or isinstance(value, str):
                continue
            value = to_rgba_array(value)
        if np.ndim(value) and len(value) == count:
            each[name] = np.asanyarray(value)[owner]
    return style | each


def _values(given: Given, values: Any) -> Any:
    """Return a number for each shape, masked where there is none."""
    frame = given.container
    if isinstance(values, str):
        if values not in getattr(frame, "columns", ()):
            raise ValueError(f"values={values!r} is not a column of the geometries")
        values = frame[values]
    labelled = is_instance_of(values, "pandas", "Series") and is_instance_of(
        frame, "pandas", "Series", "DataFrame"
    )
    if labelled and not values.index.equals(frame.index):
        if not frame.index.isin(values.index).any():
            raise ValueError("the values' index has no label of the geometries' index")
        values = values.reindex(frame.index)
    values = plain_doubles(values)
    if values.size != len(given.shapes):
        raise ValueError(f"{values.size} values do not fit {len(given.shapes)} geometries")
    return np.ma.masked_invalid(values.ravel())


def draw(
    ax: Axes, region: Region, geometries: Any, values: Any, style: dict[str, Any]
) -> list[Collection]:
    """Add a collection for the polygons, the lines and the points, of those that there are."""
    given, style = Given.of(geometries), normalize_kwargs(style, Collection)
    values = style.pop("array", values)
    limits = style.pop("vmin", None), style.pop("vmax", None)
    if values is not None:
        style["array"] = _values(given, values)
        scale = Collection(norm=style.get("norm"))  # one scale, so that one colorbar serves all
        scale.set_array(style["array"])
        scale.set_clim(*limits)
        scale.autoscale_None()
        style["norm"] = scale.norm
    markers: dict[str, Any] = {name: style.pop(name) for name in ("marker", "s") if name in style}
    drawn: list[Collection] = []
    for dimension, shapes in _projected(region, given).items():
        if dimension == 2:
            polygons = PolyCollection([], **style)
            polygons.set_verts_and_codes(*_paths(shapes, 2))
            drawn.append(ax.add_collection(polygons, autolim=False))
        elif dimension == 1:
            drawn.append(ax.add_collection(_lines(shapes, dict(style)), autolim=False))
        else:
            points, owner = shapely.get_coordinates(shapes, return_index=True)
            own = _of_each({"zorder": 3, **style, **markers}, owner, len(shapes))
            if "array" in own:
                own["c"] = own.pop("array")
            drawn.append(ax.scatter(*points.T, **own))
        style.pop("label", None)  # one entry in a legend
    return drawn
