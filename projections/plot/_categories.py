"""Giving each category of a column its own colour, and its name in a legend or a colorbar."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.collections import PolyCollection
from matplotlib.colors import ListedColormap, Normalize, to_rgba
from matplotlib.scale import LinearScale
from matplotlib.ticker import FixedFormatter, FixedLocator

_MAX_PALETTE = 20
"""A listed colormap with no more colours than this is a palette, and a longer one is a gradient."""


_Colour = tuple[float, float, float, float]


class _LegendEntry(PolyCollection):
    """An empty collection that names a category in a legend, and remembers its colour."""

    def __init__(self, name: str, colour: _Colour, cmap: Any, style: dict[str, Any]) -> None:
        super().__init__([], facecolor=colour, label=name, **style)
        self.category, self.colour, self.given_cmap = name, colour, cmap


def is_list_of_colours(cmap: Any) -> bool:
    """Tell whether a `cmap` is a sequence of colours, and not a colormap or the name of one."""
    return isinstance(cmap, list | tuple | np.ndarray)


def are_categories(values: Any, cmap: Any, *, has_scale: bool) -> bool:
    """Tell whether values are strings, booleans, a pandas categorical, or the keys of `cmap`.

    `has_scale` is whether the caller gave `norm`, `vmin` or `vmax`, which only numbers can take.
    """
    if values is None:
        return False
    entries = np.asarray(values)
    is_text = entries.dtype.kind in "OU" and any(isinstance(each, str) for each in entries.flat)
    are_labels = is_text or entries.dtype.kind == "b" or isinstance(cmap, Mapping)
    if are_labels and has_scale:
        raise ValueError("these values are categories, which take no norm, vmin or vmax")
    return are_labels or (_declared_categories(values) is not None and not has_scale)


def category_style(ax: Axes, values: Any, style: dict[str, Any]) -> dict[str, Any]:
    """Return the array, cmap and norm that colour by category, and add the entries for a legend."""
    entries: list[Any] = np.ma.asarray(values, dtype=object).ravel().tolist()
    categories = _declared_categories(values)
    if categories is None:
        categories = sorted({each for each in entries if not _is_missing(each)}, key=str)
    code_of = {category: code for code, category in enumerate(categories)}
    codes = np.ma.masked_less([code_of.get(each, -1) for each in entries], 0)

    names = [str(category) for category in categories]
    cmap = style.get("cmap")
    earlier = [each for each in ax.collections if isinstance(each, _LegendEntry)]
    if isinstance(cmap, Mapping) or is_list_of_colours(cmap):
        colours, cmap = _stated_colours(cmap, categories), None
    else:
        colours = _chosen_colours(cmap, names, earlier)
    shared = {key: style[key] for key in ("alpha", "hatch") if np.ndim(style.get(key, [])) == 0}
    in_legend = {(entry.category, entry.colour) for entry in earlier}
    for name, colour in zip(names, colours, strict=True):
        if (name, colour) not in in_legend:
            ax.add_collection(_LegendEntry(name, colour, cmap, shared), autolim=False)
    palette = ListedColormap(colours or ["none"])
    return {"array": codes, "cmap": palette, "norm": _CategoryNorm(names)}


def _stated_colours(cmap: Any, categories: list[Any]) -> list[_Colour]:
    """Return the categories' colours from a dictionary, or from a list in their order."""
    if isinstance(cmap, Mapping):
        for category in categories:
            if category not in cmap:
                raise ValueError(f"cmap has no colour for the category {category!r}")
        return [to_rgba(cmap[category]) for category in categories]
    if len(cmap) < len(categories):
        raise _too_few_colours_error(len(cmap), len(categories))
    return [to_rgba(colour) for colour in cmap[: len(categories)]]


def _chosen_colours(cmap: Any, names: list[str], earlier: list[_LegendEntry]) -> list[_Colour]:
    """Return the colour that each category already has on the axes, or else one that none has."""
    colour_of = {
        entry.category: entry.colour for entry in earlier if cmap in (None, entry.given_cmap)
    }
    new_names = [name for name in names if name not in colour_of]
    taken = {entry.colour for entry in earlier}
    candidates = [to_rgba(colour) for colour in _colours(cmap, len(taken) + len(new_names))]
    free = [colour for colour in candidates if colour not in taken]
    if len(free) < len(new_names):
        count = len(candidates) - len(free) + len(new_names)
        raise _too_few_colours_error(len(candidates), count)
    unused = iter(free)
    return [colour_of[name] if name in colour_of else next(unused) for name in names]


def _too_few_colours_error(colours: int, categories: int) -> ValueError:
    return ValueError(f"cmap has {colours} colours, which is too few for {categories} categories")


def _declared_categories(values: Any) -> list[Any] | None:
    """Return the categories of a pandas categorical in their order, or None for other values."""
    categories = getattr(getattr(values, "dtype", None), "categories", None)
    return None if categories is None else list(categories)


def _is_missing(entry: Any) -> bool:
    """Tell whether an entry is None, NaN, or pandas' NA, which is not even equal to itself."""
    equals_itself = entry == entry
    return entry is None or not isinstance(equals_itself, bool | np.bool_) or not equals_itself


def _colours(cmap: Any, count: int) -> Any:
    """Return all the colours of a palette, or so many evenly along a gradient."""
    if cmap is None:
        cmap = next((f"tab{size}" for size in (10, 20) if count <= size), "turbo")
    cmap = colormaps.get_cmap(cmap)
    if not isinstance(cmap, ListedColormap) or cmap.N > _MAX_PALETTE:
        return cmap(np.linspace(0, 1, count))
    return cmap(np.arange(cmap.N))


class _CategoryScale(LinearScale):
    """The scale of a colorbar, with the name of each category at its number."""

    def __init__(self, names: list[str]) -> None:
        self._names = names

    def set_default_locators_and_formatters(self, axis: Axis) -> None:
        """Put a tick at each category."""
        super().set_default_locators_and_formatters(axis)
        axis.set_major_locator(FixedLocator(range(len(self._names))))
        axis.set_major_formatter(FixedFormatter(self._names))


class _CategoryNorm(Normalize):
    """Takes the number of each category to the middle of its colour."""

    def __init__(self, names: list[str]) -> None:
        super().__init__(-0.5, max(len(names), 1) - 0.5)
        self._scale = _CategoryScale(names)  # a colorbar takes its ticks from this
