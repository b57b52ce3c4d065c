"""Drawing Shapely geometries as Matplotlib collections. This needs Shapely."""

from typing import Any

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.cbook import normalize_kwargs
from matplotlib.collections import Collection, LineCollection, PolyCollection
from matplotlib.colors import ListedColormap, is_color_like, to_rgba_array
from matplotlib.path import Path

from auxcore._runtime import is_instance_of, plain_doubles
from projections.geometry._input import GeometryInput
from projections.geometry._paths import Paths
from projections.geometry._types import LINES, POLYGONS, Geometries, Indices
from projections.plot._categories import are_categories, category_style, is_list_of_colours
from projections.plot._geometries import project_geometries
from projections.plot._region import Array, Region

_Style = dict[str, Any]
_COLOUR_KEYS = "color", "facecolor", "edgecolor"
_PER_GEOMETRY_KEYS = *_COLOUR_KEYS, "array", "linewidth", "alpha", "s"
"""The style keywords that may have a value for each geometry."""


def draw_geometries(
    ax: Axes, region: Region, geometries: Any, values: Any, style: _Style
) -> list[Collection]:
    """Add one collection each for the polygons, the lines and the points, if there are any."""
    data = GeometryInput.from_container(geometries)
    style = normalize_kwargs(style, Collection)
    values = style.pop("array", values)
    vmin, vmax = style.pop("vmin", None), style.pop("vmax", None)
    norm = style.get("norm")
    if values is not None:
        values = _match_values(data, values)
    has_scale = any(each is not None for each in (vmin, vmax, norm))
    if are_categories(values, style.get("cmap"), has_scale=has_scale):
        style |= category_style(ax, values, style)
    elif values is not None:
        style["array"] = np.ma.masked_invalid(plain_doubles(values).ravel())
        style["norm"] = _shared_norm(style["array"], norm, vmin, vmax)
        if is_list_of_colours(style.get("cmap")):
            style["cmap"] = ListedColormap(to_rgba_array(style["cmap"]))
    marker_style = {key: style.pop(key) for key in ("marker", "s") if key in style}

    collections: list[Collection] = []
    for dimension, projected in project_geometries(region, data).items():
        if dimension == POLYGONS:
            collections.append(_draw_polygons(ax, projected, style))
        elif dimension == LINES:
            collections.append(_draw_lines(ax, projected, style))
        else:
            collections.append(_draw_points(ax, projected, style | marker_style))
        style.pop("label", None)  # only the first collection gets an entry in a legend
    return collections


def _match_values(data: GeometryInput, values: Any) -> Any:
    """Return a value for each geometry, in their order, from the values or a column's name."""
    frame = data.container
    if isinstance(values, str):
        if values not in getattr(frame, "columns", ()):
            raise ValueError(f"values={values!r} is not a column of the geometries")
        values = frame[values]
    frame_has_index = is_instance_of(frame, "pandas", "Series", "DataFrame")
    both_have_index = frame_has_index and is_instance_of(values, "pandas", "Series")
    if both_have_index and not values.index.equals(frame.index):
        if not frame.index.isin(values.index).any():
            raise ValueError("the values' index has no label of the geometries' index")
        values = values.reindex(frame.index)
    if np.size(values) != len(data.geometries):
        raise ValueError(f"{np.size(values)} values do not fit {len(data.geometries)} geometries")
    return values


def _shared_norm(values: Any, norm: Any, vmin: Any, vmax: Any) -> Any:
    """Return a norm scaled to all the values, so that one colorbar serves every collection."""
    scaled = Collection(norm=norm)
    scaled.set_array(values)
    scaled.set_clim(vmin, vmax)
    scaled.autoscale_None()
    return scaled.norm


def _draw_polygons(ax: Axes, polygons: Geometries, style: _Style) -> Collection:
    collection = PolyCollection([], **style)
    collection.set_verts_and_codes(*_vertices_and_codes(polygons, POLYGONS))
    return ax.add_collection(collection, autolim=False)


def _draw_lines(ax: Axes, lines: Geometries, style: _Style) -> Collection:
    """Draw lines in the colour that a polygon would be filled with, or else edged with."""
    style = {"zorder": 2, **style}
    colours = [style.pop(key) for key in _COLOUR_KEYS if key in style]
    visible = [colour for colour in colours if to_rgba_array(colour)[:, 3].any()]
    if "array" not in style and visible:
        style["color"] = visible[0]
    # A LineCollection takes no codes, so a row of NaN separates the parts of each geometry.
    segments = []
    for vertices, codes in zip(*_vertices_and_codes(lines, LINES), strict=True):
        part_starts = np.flatnonzero(codes == Path.MOVETO)
        segments.append(np.insert(vertices, part_starts[1:], np.nan, axis=0))
    return ax.add_collection(LineCollection(segments, **style), autolim=False)


def _draw_points(ax: Axes, points: Geometries, style: _Style) -> Collection:
    coordinates, owner = shapely.get_coordinates(points, return_index=True)
    style = _style_per_point({"zorder": 3, **style}, owner, len(points))
    if "array" in style:
        style["c"] = style.pop("array")  # the name that `scatter` has for it
    return ax.scatter(*coordinates.T, **style)


def _style_per_point(style: _Style, owner: Indices, geometry_count: int) -> _Style:
    """Where a style has a value for each geometry, repeat it for each point of that geometry."""
    result = dict(style)
    for key in style.keys() & _PER_GEOMETRY_KEYS:
        value = style[key]
        if key in _COLOUR_KEYS:
            if is_color_like(value) or isinstance(value, str):
                continue  # one colour for all
            value = to_rgba_array(value)
        if np.ndim(value) > 0 and len(value) == geometry_count:
            result[key] = np.asanyarray(value)[owner]
    return result


def _vertices_and_codes(geometries: Geometries, dimension: int) -> tuple[list[Array], list[Any]]:
    """Return the vertices and the codes of a Matplotlib path for each geometry."""
    if dimension == POLYGONS:
        # Matplotlib leaves a hole unfilled only if it runs the opposite way to its exterior.
        geometries = shapely.orient_polygons(geometries)
    paths = Paths.from_geometries(geometries, dimension, include_z=False)
    offsets, codes = paths.offsets, np.full(len(paths.coordinates), Path.LINETO)
    codes[offsets[:-1]] = Path.MOVETO
    if dimension == POLYGONS:
        codes[offsets[1:] - 1] = Path.CLOSEPOLY
    starts = offsets[np.searchsorted(paths.geometry_of_path, np.arange(1, len(geometries)))]
    return np.split(paths.coordinates, starts), np.split(codes, starts)
