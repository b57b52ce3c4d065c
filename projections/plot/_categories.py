"""Giving each category of a column its own colour, and its name in a legend or a colorbar."""

from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.collections import PolyCollection
from matplotlib.colors import ListedColormap, Normalize
from matplotlib.scale import LinearScale
from matplotlib.ticker import FixedFormatter, FixedLocator

_MAX_PALETTE = 20
"""A listed colormap with no more colours than this is a palette, and a longer one is a gradient."""


def are_categories(values: Any, *, has_scale: bool) -> bool:
    """Tell whether values are strings, booleans or a pandas categorical.

    `has_scale` is whether the caller gave `norm`, `vmin` or `vmax`, which only numbers can take.
    """
    if values is None:
        return False
    entries = np.asarray(values)
    is_text = entries.dtype.kind in "OU" and any(isinstance(each, str) for each in entries.flat)
    are_labels = is_text or entries.dtype.kind == "b"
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
    colours = _colours(style.get("cmap"), max(len(names), 1))
    shared = {key: style[key] for key in ("alpha", "hatch") if np.ndim(style.get(key, [])) == 0}
    for name, colour in zip(names, colours, strict=False):
        entry = PolyCollection([], facecolor=colour, label=name, **shared)
        ax.add_collection(entry, autolim=False)
    return {"array": codes, "cmap": ListedColormap(colours), "norm": _CategoryNorm(names)}


def _declared_categories(values: Any) -> list[Any] | None:
    """Return the categories of a pandas categorical in their order, or None for other values."""
    categories = getattr(getattr(values, "dtype", None), "categories", None)
    return None if categories is None else list(categories)


def _is_missing(entry: Any) -> bool:
    """Tell whether an entry is None, NaN, or pandas' NA, which is not even equal to itself."""
    equals_itself = entry == entry
    return entry is None or not isinstance(equals_itself, bool | np.bool_) or not equals_itself


def _colours(cmap: Any, count: int) -> Any:
    """Return so many different colours: the first of a palette, or evenly along a gradient."""
    if cmap is None:
        cmap = next((f"tab{size}" for size in (10, 20) if count <= size), "turbo")
    cmap = colormaps.get_cmap(cmap)
    if not isinstance(cmap, ListedColormap) or cmap.N > _MAX_PALETTE:
        return cmap(np.linspace(0, 1, count))
    if count > cmap.N:
        raise ValueError(f"cmap has {cmap.N} colours, which is too few for {count} categories")
    return cmap(np.arange(count))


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
