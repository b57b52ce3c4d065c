"""Shapes that are coloured by category."""

import geopandas
import numpy as np
import pandas as pd
import pytest
import shapely
from matplotlib.colors import to_rgba_array

import projections as P
from tests.plot_tests.pictures import colours_at, new_map

WEST = np.array([0, 30, 60, 90])
BOXES = shapely.box(WEST, 0, WEST + 20, 20)
COVER = ["wood", "field", None, "wood"]


@pytest.mark.parametrize(
    ("column", "names", "colours"),
    [
        (pd.Series(COVER, dtype=object), ["field", "wood"], ["C1", "C0", "white", "C1"]),
        (pd.Series(COVER, dtype="string"), ["field", "wood"], ["C1", "C0", "white", "C1"]),
        (
            pd.Categorical(COVER, ["wood", "ice", "field"]),
            ["wood", "ice", "field"],
            ["C0", "C2", "white", "C0"],
        ),
        ([True, False, False, True], ["False", "True"], ["C1", "C0", "C0", "C1"]),
        (pd.Categorical([80, 10, None, 80]), ["10", "80"], ["C1", "C0", "white", "C1"]),
    ],
)
def test_the_legend_and_the_colorbar_name_each_colour(column, names, colours):
    world = new_map(P.Robinson())
    shapes = world.fill(geopandas.GeoDataFrame({"cover": column}, geometry=BOXES), "cover")
    found = colours_at(world, WEST + 10, [10] * 4)
    assert found == pytest.approx(to_rgba_array(colours), abs=0.01)

    legend = world.ax.legend()
    assert [text.get_text() for text in legend.get_texts()] == names
    in_legend = np.array([handle.get_facecolor() for handle in legend.legend_handles])
    assert in_legend == pytest.approx(to_rgba_array([f"C{k}" for k in range(len(names))]))
    bar = world.ax.figure.colorbar(shapes)
    assert [text.get_text() for text in bar.ax.get_yticklabels()] == names
    assert shapes.to_rgba(bar.get_ticks()) == pytest.approx(in_legend)


@pytest.mark.parametrize("count", [11, 60])
def test_no_two_categories_share_a_colour(count):
    shapes = new_map(P.Robinson()).fill([BOXES[0]] * count, [str(k) for k in range(count)])
    assert len(np.unique(shapes.to_rgba(shapes.get_array()), axis=0)) == count


def test_bad_categories_are_refused():
    world = new_map(P.Robinson())
    with pytest.raises(ValueError, match="no norm"):
        world.fill(BOXES, COVER, vmin=0)
    with pytest.raises(ValueError, match="too few for 9"):
        world.fill([BOXES[0]] * 9, list("abcdefghi"), cmap="Set2")


@pytest.mark.parametrize("cmap", [None, "Set1", "viridis"])
def test_a_category_has_one_colour_of_its_own_in_all_calls(cmap):
    world = new_map(P.Robinson())
    for box, name in zip(BOXES, ["wood", "ice", "wood", "field"], strict=True):
        world.fill([box], [name], cmap=cmap)
    wood, ice, wood_again, field = map(tuple, colours_at(world, WEST + 10, [10] * 4))
    assert wood == wood_again
    assert len({wood, ice, field}) == 3
    assert world.ax.get_legend_handles_labels()[1] == ["wood", "ice", "field"]


@pytest.mark.parametrize(
    ("values", "cmap"),
    [
        (COVER, {"wood": "g", "field": "y", "ice": "c"}),
        (COVER, ["y", "g"]),
        ([80, 10, np.nan, 80], {10: "y", 80: "g"}),
        ([80, 10, np.nan, 80], ["y", "g"]),
    ],
)
def test_the_colours_may_be_stated(values, cmap):
    world = new_map(P.Robinson())
    world.fill(BOXES, values, cmap=cmap)
    assert colours_at(world, WEST + 10, [10] * 4) == pytest.approx(
        to_rgba_array(list("gywg")), abs=0.01
    )


def test_too_few_stated_colours_are_refused():
    for cmap, message in ({"wood": "g"}, "category 'field'"), (["g"], "too few for 2"):
        with pytest.raises(ValueError, match=message):
            new_map(P.Robinson()).fill(BOXES, COVER, cmap=cmap)
